//! What the cursor is on, and the commands that keys make of it. `None` means that the key does
//! not apply there.

use super::intent::Intent;
use crate::analysis::sample::target::CountsAs;
use crate::session::words::{self, value, word};
use crate::text::{Named, exact};
use crate::view::subject::{Bin, Bins, Candidate, PolicyRule, Term};
use crate::view::{Subject, Topic};

pub struct Cursor<'a> {
    /// The nearest first: a row's, its pane's, then those of a pane that follows it.
    pub subjects: Vec<&'a Subject>,
    /// Of marked rows the first, whose way they all go, so that one key does one thing to all.
    pub first_marked: Option<&'a Subject>,
}

impl<'a> Cursor<'a> {
    pub(super) fn find<T>(&self, pick: impl Fn(&'a Subject) -> Option<T>) -> Option<T> {
        self.subjects.iter().copied().find_map(pick)
    }

    /// The subject that decides which way a key goes.
    fn leading(&self) -> Option<&'a Subject> {
        self.first_marked.or(self.subjects.first().copied())
    }

    pub fn is_in(&self, topic: Topic) -> bool {
        self.subjects.contains(&&Subject::Topic(topic))
    }

    /// As a word of a command.
    fn variable(&self) -> Option<String> {
        self.find(|subject| match subject {
            Subject::Candidate(Candidate { name, .. })
            | Subject::Variable(name)
            | Subject::Bins(Bins { variable: name, .. }) => Some(word(name)),
            _ => None,
        })
    }

    /// As a word of a command.
    fn column(&self) -> Option<String> {
        self.find(|subject| match subject {
            Subject::Column { name, .. } => Some(value(name)),
            _ => None,
        })
    }

    fn bins(&self) -> Option<&'a Bins> {
        self.find(|subject| match subject {
            Subject::Bins(bins) => Some(bins),
            _ => None,
        })
    }

    fn bin(&self) -> Option<&'a Bin> {
        self.find(|subject| match subject {
            Subject::Bin(bin) => Some(bin),
            Subject::Class { bin, .. } | Subject::Category { bin, .. } => bin.as_ref(),
            _ => None,
        })
    }

    /// `command COLUMN`.
    pub fn on_column(&self, command: &str) -> Option<String> {
        Some(format!("{command} {}", self.column()?))
    }

    /// `command VARIABLE`.
    pub fn on_variable(&self, command: &str) -> Option<String> {
        Some(format!("{command} {}", self.variable()?))
    }

    /// `command VARIABLE N`.
    pub fn on_bin(&self, command: &str) -> Option<String> {
        Some(format!("{command} {} {}", self.variable()?, self.bin()?.number))
    }

    /// `command VARIABLE BIN`, naming the bin by a value in it.
    pub fn on_bin_ref(&self, command: &str) -> Option<String> {
        let bin = words::anchor(self.bin()?.anchor.as_ref()?);
        Some(format!("{command} {} {bin}", self.variable()?))
    }

    pub fn nudge(&self, direction: &str) -> Option<String> {
        let line = self.on_bin("nudge")?;
        self.bin()?.has_range.then(|| format!("{line} {direction}"))
    }

    pub fn detach(&self) -> Option<String> {
        let line = self.on_bin("detach")?;
        self.bin()?.has_extras.then_some(line)
    }

    pub fn state_bins(&self) -> Option<String> {
        Some(self.bins()?.stated.clone())
    }

    pub fn flip_chart(&self) -> Option<String> {
        self.bins().map(|_| "flip-chart".into())
    }

    pub fn neutral_or_not(&self) -> Option<String> {
        let line = self.on_bin_ref("neutral")?;
        Some(if self.bin()?.is_neutral { line + " off" } else { line })
    }

    pub fn tie_or_untie(&self) -> Option<String> {
        let bin = self.bin()?;
        if bin.is_tied {
            return self.on_bin_ref("untie");
        }
        let neighbour = words::anchor(bin.neighbour.as_ref()?);
        Some(format!("{} {neighbour}", self.on_bin_ref("tie")?))
    }

    pub fn go_there(&self) -> Option<String> {
        let Subject::Elsewhere(view) = self.leading()? else { return None };
        Some(format!("show {view}"))
    }

    pub fn see_cause(&self) -> Option<String> {
        let Subject::Alert { view, .. } = self.leading()? else { return None };
        Some(format!("show {view}"))
    }

    /// To accept an alert takes a reason.
    pub fn accept_or_reopen(&self) -> Option<Intent> {
        let Subject::Alert { id, is_accepted, .. } = self.leading()? else { return None };
        Some(if *is_accepted {
            Intent::Run(format!("reopen {}", word(id)))
        } else {
            Intent::ask(&format!("accept {}", word(id)))
        })
    }

    pub fn release(&self) -> Option<String> {
        let Subject::Held { release } = self.leading()? else { return None };
        Some(release.clone())
    }

    pub fn choose(&self) -> Option<Intent> {
        match self.leading()? {
            Subject::Choice(line) => Some(Intent::Run(line.clone())),
            Subject::Question(words) => Some(Intent::ask(words)),
            Subject::SmallerCard { command, .. } => Some(Intent::Run(command.clone())),
            Subject::Split(number) => Some(Intent::Run(format!("show splits {number}"))),
            _ => self.target().map(Intent::Run),
        }
    }

    /// Not on marked rows, where each command would replace the one before.
    pub fn target(&self) -> Option<String> {
        let Subject::Target { column, value: bad, .. } = self.subjects.first()? else {
            return None;
        };
        self.first_marked.is_none().then(|| format!("target {} bad {}", word(column), value(bad)))
    }

    pub fn count_as(&self, outcome: CountsAs) -> Option<String> {
        let Subject::Target { column, value: level, .. } = self.subjects.first()? else {
            return None;
        };
        Some(format!("count-as {} {} {outcome}", word(column), value(level)))
    }

    pub fn count_as_next(&self) -> Option<String> {
        let Subject::Target { counts_as, .. } = self.leading()? else { return None };
        self.count_as(match counts_as {
            Some(CountsAs::Good) => CountsAs::Indeterminate,
            Some(CountsAs::Bad) => CountsAs::Good,
            Some(CountsAs::Indeterminate) | None => CountsAs::Bad,
        })
    }

    pub fn remedy(&self) -> Option<String> {
        self.find(|subject| match subject {
            Subject::Finding { remedy, .. } => remedy.clone(),
            _ => None,
        })
    }

    /// `command CHECK`.
    pub fn on_check(&self, command: &str) -> Option<String> {
        let Subject::Check { kind, .. } = self.subjects.first()? else { return None };
        Some(format!("{command} {}", word(kind.name())))
    }

    pub fn review_or_not(&self) -> Option<String> {
        let (Subject::Check { is_reviewed, .. } | Subject::Finding { is_reviewed, .. }) =
            self.leading()?
        else {
            return None;
        };
        let command = if *is_reviewed { "unreview" } else { "review" };
        match self.subjects.first()? {
            Subject::Finding { kind, column, .. } => {
                Some(format!("{command} {} {}", word(kind.name()), value(column)))
            }
            _ => self.on_check(command),
        }
    }

    pub fn remove_step(&self) -> Option<String> {
        let Subject::Step(number) = self.leading()? else { return None };
        Some(format!("remove-step {number}"))
    }

    pub fn ignore_or_use(&self) -> Option<String> {
        let Subject::Column { is_ignored, .. } = self.leading()? else { return None };
        let role = if *is_ignored { "predictor" } else { "ignored" };
        Some(format!("role {} {role}", self.column()?))
    }

    /// Marked variables are only ever dropped, since those that are out may be out for good
    /// reasons.
    pub fn drop_or_keep(&self) -> Option<String> {
        let Subject::Candidate(candidate) = self.leading()? else { return None };
        let drops = candidate.is_in || self.first_marked.is_some();
        self.on_candidate(if drops { "drop" } else { "toggle" })
    }

    /// `command VARIABLE`, in a list where the analyst can rule on variables.
    pub fn on_candidate(&self, command: &str) -> Option<String> {
        let Subject::Candidate(candidate) = self.subjects.first()? else { return None };
        Some(format!("{command} {}", word(&candidate.name)))
    }

    pub fn keep_or_renew_bins(&self) -> Option<String> {
        let Subject::OldBins { is_kept, .. } = self.leading()? else { return None };
        self.on_old_bins(if *is_kept { "renew-bins" } else { "keep-bins" })
    }

    /// `command VARIABLE`, on a variable of the champion.
    pub fn on_old_bins(&self, command: &str) -> Option<String> {
        let Subject::OldBins { variable, .. } = self.subjects.first()? else { return None };
        Some(format!("{command} {}", word(variable)))
    }

    pub fn lock_or_unlock(&self) -> Option<String> {
        let Subject::Candidate(candidate) = self.leading()? else { return None };
        self.on_variable(if candidate.is_locked { "unlock" } else { "lock" })
    }

    pub fn cut_here(&self) -> Option<String> {
        let Subject::Class { cut, .. } = self.leading()? else { return None };
        Some(cut.clone())
    }

    pub fn move_category(&self) -> Option<String> {
        let Subject::Category { name, .. } = self.leading()? else { return None };
        Some(format!("move {} {}", self.variable()?, value(name)))
    }

    /// With the codes that the variable has already.
    pub fn declare_specials(&self) -> Option<String> {
        let mut line = self.on_variable("special")?;
        for &code in &self.bins()?.specials {
            line += &format!(" {}", exact(code));
        }
        Some(line)
    }

    /// `dial FIELD`.
    pub fn on_field(&self) -> Option<String> {
        let Subject::Field(name) = self.leading()? else { return None };
        Some(format!("dial {name}"))
    }

    pub fn step_field(&self, direction: &str) -> Option<String> {
        Some(format!("{} {direction}", self.on_field()?))
    }

    pub fn prefer_second(&self) -> Option<String> {
        let Subject::Pair(first, second) = self.leading()? else { return None };
        Some(format!("prefer {} {}", word(second), word(first)))
    }

    pub fn own_points(&self) -> Option<String> {
        let Subject::ScoredBin { variable, anchor } = self.leading()? else { return None };
        Some(format!("points {} {}", word(variable), words::anchor(anchor)))
    }

    fn rule(&self) -> Option<&'a PolicyRule> {
        let Subject::Rule(rule) = self.subjects.first()? else { return None };
        Some(rule)
    }

    /// `rule NAME VERB`.
    pub fn on_rule(&self, verb: &str) -> Option<String> {
        Some(format!("rule {} {verb}", word(&self.rule()?.name)))
    }

    pub fn edit_rule(&self) -> Option<Intent> {
        Some(Intent::Ask { before: self.rule()?.stated.clone(), after: "" })
    }

    pub fn switch_rule(&self) -> Option<String> {
        self.on_rule(if self.rule()?.is_on { "off" } else { "on" })
    }

    pub fn word_rule(&self) -> Option<String> {
        Some(format!("wording {}", word(&self.rule()?.name)))
    }

    fn term(&self) -> Option<&'a Term> {
        let Subject::Term(term) = self.subjects.first()? else { return None };
        Some(term)
    }

    /// One grade's amount, or else the whole term.
    pub fn type_term(&self) -> Option<Intent> {
        self.term()?.cell.as_deref().map(Intent::ask).or_else(|| self.edit_term())
    }

    pub fn edit_term(&self) -> Option<Intent> {
        let Term { command, stated, .. } = self.term()?;
        Some(Intent::Ask { before: format!("{command} {stated}"), after: "" })
    }

    /// One grade's amount, or else the whole term.
    pub fn remove_term(&self) -> Option<String> {
        let Term { command, cell, .. } = self.term()?;
        Some(format!("{} none", cell.as_ref().unwrap_or(command)))
    }

    pub fn see_matrix(&self) -> Option<String> {
        (self.is_in(Topic::Rules) || self.is_in(Topic::Cutoff)).then(|| "show matrix".into())
    }

    /// `band-cutoff COLUMN VALUE`.
    pub fn on_band(&self) -> Option<String> {
        let Subject::Band(command) = self.leading()? else { return None };
        Some(command.clone())
    }

    pub fn step_band(&self, direction: &str) -> Option<String> {
        Some(format!("{} {direction}", self.on_band()?))
    }

    pub fn change_input(&self) -> Option<Intent> {
        let Subject::Input { asked, column } = self.leading()? else { return None };
        let change = word(&format!("{column}="));
        Some(Intent::ask_within(&format!("show what-if {asked}{change}")))
    }

    pub fn other_applicant(&self, by: isize) -> Option<String> {
        let row = self.find(|subject| match subject {
            Subject::Applicant(row) => Some(row.unwrap_or(0)),
            _ => None,
        })?;
        Some(format!("show what-if {}", row.saturating_add_signed(by).max(1)))
    }
}
