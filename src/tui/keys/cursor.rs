//! What the cursor is on, and the commands that keys make of it.

use crate::analysis::sample::target::CountsAs;
use crate::session::words::{self, value, word};
use crate::text::{Named, exact};
use crate::view::subject::{Bin, Bins, Candidate};
use crate::view::{Subject, Topic};

/// A command that ends in a space or `=` opens the prompt for the rest.
pub struct Cursor<'a> {
    /// The nearest first: a row's, its pane's, then those of a pane that follows it.
    pub subjects: Vec<&'a Subject>,
    /// Of marked rows the first, whose way they all go, so that one key does one thing to all.
    pub first_marked: Option<&'a Subject>,
}

impl<'a> Cursor<'a> {
    fn find<T>(&self, pick: impl Fn(&'a Subject) -> Option<T>) -> Option<T> {
        self.subjects.iter().copied().find_map(pick)
    }

    fn leading(&self) -> Option<&'a Subject> {
        self.first_marked.or(self.subjects.first().copied())
    }

    pub fn is_in(&self, topic: Topic) -> bool {
        self.subjects.contains(&&Subject::Topic(topic))
    }

    /// As a word of a command, like the column and the anchor.
    pub fn variable(&self) -> Option<String> {
        self.find(|subject| match subject {
            Subject::Candidate(Candidate { name, .. })
            | Subject::Variable(name)
            | Subject::Bins(Bins { variable: name, .. }) => Some(word(name)),
            _ => None,
        })
    }

    pub fn column(&self) -> Option<String> {
        self.find(
            |subject| {
                if let Subject::Column { name, .. } = subject { Some(value(name)) } else { None }
            },
        )
    }

    pub fn bins(&self) -> Option<&'a Bins> {
        self.find(|subject| if let Subject::Bins(bins) = subject { Some(bins) } else { None })
    }

    fn bin(&self) -> Option<&'a Bin> {
        self.find(|subject| match subject {
            Subject::Bin(bin) => Some(bin),
            Subject::Class { bin, .. } | Subject::Category { bin, .. } => bin.as_ref(),
            _ => None,
        })
    }

    /// `command VARIABLE N`, where the bin suits it.
    pub fn on_bin(&self, command: &str, suits: fn(&Bin) -> bool) -> Option<String> {
        Some(format!(
            "{command} {} {}",
            self.variable()?,
            self.bin().filter(|bin| suits(bin))?.number
        ))
    }

    /// `command VARIABLE BIN`, naming the bin by a value in it.
    pub fn on_anchor(&self, command: &str) -> Option<String> {
        Some(format!(
            "{command} {} {}",
            self.variable()?,
            words::anchor(self.bin()?.anchor.as_ref()?)
        ))
    }

    pub fn neutral_or_not(&self) -> Option<String> {
        Some(self.on_anchor("neutral")? + if self.bin()?.is_neutral { " off" } else { "" })
    }

    pub fn tie_or_untie(&self) -> Option<String> {
        let bin = self.bin()?;
        if bin.is_tied {
            self.on_anchor("untie")
        } else {
            Some(format!("{} {}", self.on_anchor("tie")?, words::anchor(bin.neighbour.as_ref()?)))
        }
    }

    pub fn see_cause(&self) -> Option<String> {
        let Subject::Alert { view, .. } = self.leading()? else { return None };
        Some(format!("show {view}"))
    }

    pub fn accept_or_reopen(&self) -> Option<String> {
        let Subject::Alert { id, is_accepted, .. } = self.leading()? else { return None };
        Some(if *is_accepted {
            format!("reopen {}", word(id))
        } else {
            format!("accept {} ", word(id))
        })
    }

    pub fn release(&self) -> Option<String> {
        let Subject::Held { release } = self.leading()? else { return None };
        Some(release.clone())
    }

    pub fn choose(&self) -> Option<String> {
        match self.leading()? {
            Subject::Choice(command) | Subject::SmallerCard { command, .. } => {
                Some(command.clone())
            }
            _ => self.target(),
        }
    }

    pub fn target(&self) -> Option<String> {
        let Subject::Target { column, value: bad, .. } = self.subjects.first()? else {
            return None;
        };
        Some(format!("target {} bad {}", word(column), value(bad)))
            .filter(|_| self.first_marked.is_none())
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
        self.find(
            |subject| {
                if let Subject::Finding { remedy, .. } = subject { remedy.clone() } else { None }
            },
        )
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
        Some(format!(
            "role {} {}",
            self.column()?,
            if *is_ignored { "predictor" } else { "ignored" }
        ))
    }

    /// Marked variables are only ever dropped, since those that are out may be out for good reasons.
    pub fn drop_or_keep(&self) -> Option<String> {
        let Subject::Candidate(candidate) = self.leading()? else { return None };
        self.on_candidate(if candidate.is_in || self.first_marked.is_some() {
            "drop"
        } else {
            "keep"
        })
    }

    pub fn on_candidate(&self, command: &str) -> Option<String> {
        let Subject::Candidate(candidate) = self.subjects.first()? else { return None };
        Some(format!("{command} {}", word(&candidate.name)))
    }

    pub fn lock_or_unlock(&self) -> Option<String> {
        let Subject::Candidate(candidate) = self.leading()? else { return None };
        Some(format!(
            "{} {}",
            if candidate.is_locked { "unlock" } else { "lock" },
            self.variable()?
        ))
    }

    pub fn cut_here(&self) -> Option<String> {
        let Subject::Class { cut, .. } = self.leading()? else { return None };
        Some(cut.clone())
    }

    pub fn move_category(&self) -> Option<String> {
        let Subject::Category { name, .. } = self.leading()? else { return None };
        Some(format!("move {} {} ", self.variable()?, value(name)))
    }

    pub fn declare_specials(&self) -> Option<String> {
        let codes: String = self.bins()?.specials.iter().map(|&code| exact(code) + " ").collect();
        Some(format!("special {} {codes}", self.variable()?))
    }

    pub fn prefer_second(&self) -> Option<String> {
        let Subject::Pair(first, second) = self.leading()? else { return None };
        Some(format!("prefer {} {}", word(second), word(first)))
    }

    pub fn own_points(&self) -> Option<String> {
        let Subject::ScoredBin { variable, anchor } = self.leading()? else { return None };
        Some(format!("points {} {} ", word(variable), words::anchor(anchor)))
    }

    pub fn change_input(&self) -> Option<String> {
        let Subject::Input { asked, column } = self.leading()? else { return None };
        Some(format!("show what-if {asked}{}", word(&format!("{column}="))))
    }

    pub fn other_applicant(&self, step: isize) -> Option<String> {
        let row =
            self.find(
                |subject| if let Subject::Applicant(row) = subject { Some(*row) } else { None },
            )?;
        Some(format!("show what-if {}", row.unwrap_or(0).saturating_add_signed(step).max(1)))
    }
}
