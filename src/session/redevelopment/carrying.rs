//! Gives an earlier session's commands again on new data, and notes each that cannot stand.

use super::lending::{Restated, is_restated, restated};
use super::standing::{Line, lines_of, why_left_behind, why_to_check};
use crate::analysis::evidence::champion::{Fate, Remark};
use crate::error::{Error, Result, optional};
use crate::ordering::ShortSort;
use crate::progress::Progress;
use crate::session::plan::{Origin, Plan};
use crate::session::words::{self, next_word, value, word};
use crate::session::{Session, Trial, commands};
use crate::text::some_of;

const REASON: &str = "carried over";
const MOST_NAMED: usize = 8;

pub struct Carrying<'a> {
    old: &'a Session,
    new: Session,
    progress: &'a Progress,
    /// The old plan, as far as its commands have been gone through.
    so_far: Plan,
    /// Each with the key of its command.
    remarks: Vec<(String, Remark)>,
    /// The keys of the commands that the analyst has given for the new data.
    given: Vec<String>,
    /// Their links. Each takes the place of the old one of its name, whose date it may need.
    links: Vec<Line>,
}

impl<'a> Carrying<'a> {
    /// `first` are the analyst's commands on the new files.
    pub fn run(
        old: &'a Session,
        new: Session,
        first: &[String],
        progress: &'a Progress,
    ) -> Result<(Session, Vec<Remark>)> {
        let (remarks, given) = (Vec::new(), Vec::new());
        let (links, first): (Vec<_>, Vec<_>) = first.iter().partition(|it| it.starts_with("link "));
        let links = links.into_iter().map(|line| Line::typed(line)).collect();
        let so_far = Plan::default();
        let mut carrying = Self { old, new, progress, so_far, remarks, given, links };
        let lines = lines_of(&old.history)?;
        let (reading, rest): (Vec<_>, Vec<_>) = lines.iter().partition(|it| it.name() == "read");
        let (own_reading, first): (Vec<_>, Vec<_>) =
            first.into_iter().partition(|line| line.starts_with("read "));

        carrying.give(&own_reading)?;
        carrying.carry_reading(&reading)?;
        carrying.new.derive(progress).loaded()?;
        carrying.give(&first)?;
        for line in rest {
            carrying.carry(line)?;
        }
        carrying.check_inference(&lines)?;
        carrying.carry_policy(&lines)?;
        carrying.note_new_columns()?;

        let mut remarks: Vec<_> = carrying.remarks.into_iter().map(|(_, it)| it).collect();
        remarks.order_by_key(|remark| remark.fate);
        Ok((carrying.new, remarks))
    }

    /// One that fails may need a later one. All are given again at the end, where a fault counts.
    fn give(&mut self, lines: &[&String]) -> Result<()> {
        for &line in lines {
            let lines = std::slice::from_ref(line);
            if optional(self.new.execute(lines, Trial::Names, self.progress))?.is_some() {
                self.given.push(Line::typed(line).key());
            }
        }
        Ok(())
    }

    fn remark(&mut self, line: &Line, fate: Fate, why: impl Into<String>) {
        let decision = match line.name() {
            "expert" => "import-points".into(),
            _ => line.command.clone(),
        };
        self.forget(line);
        self.remarks.push((line.key(), Remark { decision, fate, why: why.into() }));
    }

    fn forget(&mut self, line: &Line) {
        let key = line.key();
        self.remarks.retain(|(other, _)| *other != key);
    }

    /// Gives `command` in the place of the old line. Returns whether it was taken.
    fn attempt(&mut self, line: &Line, command: &str) -> Result<bool> {
        let steps = self.new.history.done.len();
        match self.new.execute(&[command.into()], Trial::Names, self.progress) {
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => {
                // The advice at the end of a message is for someone who has just typed.
                let message = error.to_string();
                let cause = message.split("; ").next().unwrap_or_default();
                self.remark(line, Fate::LeftBehind, cause);
                return Ok(false);
            }
            Ok(_) => self.forget(line),
        }
        for entry in &mut self.new.history.done[steps..] {
            entry.is_carried = true;
            entry.reason = match line.reason.trim_start_matches(REASON).trim_start_matches(": ") {
                "" => REASON.into(),
                reason => format!("{REASON}: {reason}"),
            };
        }
        Ok(true)
    }

    /// How the old file was laid out says little of the new one, so it is only a last resort.
    fn carry_reading(&mut self, lines: &[&Line]) -> Result<()> {
        let (lenient, layout): (Vec<&Line>, Vec<&Line>) =
            lines.iter().partition(|line| ["ragged", "quotes"].contains(&&*line.argument(0)));
        for line in lenient {
            if !self.given.contains(&line.key()) {
                self.attempt(line, &line.command)?;
            }
        }
        if layout.is_empty() {
            return Ok(());
        }
        let card = self.old.derive(self.progress).deployed_card()?;
        let loaded = optional(self.new.derive(self.progress).loaded())?;
        let is_read = loaded.is_some_and(|loaded| {
            card.inputs.iter().any(|input| loaded.table.find(&input.name).is_ok())
        });
        for line in layout {
            if is_read || self.given.contains(&line.key()) {
                self.remark(line, Fate::LeftBehind, "the new file is read without it");
            } else {
                self.attempt(line, &line.command)?;
            }
        }
        Ok(())
    }

    fn carry(&mut self, line: &Line) -> Result<()> {
        let steps = self.so_far.data.steps.clone();
        commands::run(&line.command, &mut self.so_far, None)?;

        if self.given.contains(&line.key()) {
            return Ok(());
        }
        if let Some(new) = self.links.iter().find(|new| new.key() == line.key()) {
            let command = with_terms_of(line, new).unwrap_or(new.command.clone());
            self.attempt(line, &command)?;
            return Ok(());
        }
        if let Some(command) = self.on_the_new_data(line) {
            if self.attempt(line, &command)? {
                self.remark(line, Fate::Changed, format!("it is now: {command}"));
            }
            return Ok(());
        }
        if let Some(why) = why_left_behind(line, &self.old.plan) {
            self.remark(line, Fate::LeftBehind, why);
            if line.is_withdrawal() {
                self.forget(line);
            }
            return Ok(());
        }
        match line.name() {
            // They rest on the finished model, so they come last.
            "cutoff" | "grades" | "grades-by-pd" => {}
            _ if is_restated(line, &self.old.plan) => {}
            // A step has another number here if an earlier one was left behind.
            "remove-step" => {
                let removed = steps.iter().find(|step| !self.so_far.data.steps.contains(step));
                let here = &self.new.plan.data.steps;
                if let Some(place) = here.iter().position(|step| Some(step) == removed) {
                    self.attempt(line, &format!("remove-step {}", place + 1))?;
                }
            }
            _ => self.carry_as_it_stands(line)?,
        }
        Ok(())
    }

    fn carry_as_it_stands(&mut self, line: &Line) -> Result<()> {
        if self.attempt(line, &line.command)? {
            if let Some(why) = why_to_check(line) {
                self.remark(line, Fate::ToCheck, why);
            }
        } else if let Some((command, lacking)) = self.without_what_is_gone(line)?
            && self.attempt(line, &command)?
        {
            let lacking = some_of(lacking, MOST_NAMED);
            self.remark(
                line,
                Fate::Changed,
                format!("without {lacking}, which the new data lacks"),
            );
        }
        Ok(())
    }

    /// A command on a panel, as it must read now.
    fn on_the_new_data(&self, line: &Line) -> Option<String> {
        let (_, rest) = next_word(&line.command).ok()??;
        match line.name() {
            "panel" if self.old.files.data.as_os_str() == &*line.argument(0) => {
                let (_, rest) = next_word(rest).ok()??;
                Some(format!("panel {}{rest}", value(&self.new.files.data.to_string_lossy())))
            }
            // Without months, it takes the latest.
            "behaviour" => {
                let (before, months) = rest.split_once(" as-of ")?;
                let end = [" arrears ", " for-scoring"].map(|word| months.find(word));
                let after = &months[end.into_iter().flatten().min().unwrap_or(months.len())..];
                Some(format!("behaviour{before}{after}"))
            }
            _ => None,
        }
    }

    /// A command that lists columns or values, without those that the new data lacks, and those.
    fn without_what_is_gone(&self, line: &Line) -> Result<Option<(String, Vec<String>)>> {
        let Some(table) = optional(self.new.derive(self.progress).columns())? else {
            return Ok(None);
        };
        let (lead, known): (usize, Vec<String>) = match line.name() {
            "only" => (1, table.names().map(String::from).collect()),
            "group" | "order" | "target" | "decision" => match table.find(&line.argument(0)) {
                Ok(column) => (2, column.values.categories().levels.clone()),
                Err(_) => return Ok(None),
            },
            _ => return Ok(None),
        };
        let (mut kept, mut lacking) = (Vec::new(), Vec::new());
        let mut rest = line.command.as_str();
        while let Some((next, after)) = next_word(rest)? {
            rest = after;
            // A value that could be taken for a keyword is recorded in quotes.
            let is_keyword =
                next.is("|") || (!next.is_quoted && value(&next.text) != word(&next.text));
            if kept.len() < lead || is_keyword || known.contains(&next.text) {
                kept.push(if next.is_quoted { words::value(&next.text) } else { next.text });
            } else {
                lacking.push(next.text);
            }
        }
        Ok((!lacking.is_empty()).then(|| (kept.join(" "), lacking)))
    }

    /// An inference needs rejects, which may have stayed behind with their file.
    fn check_inference(&mut self, lines: &[Line]) -> Result<()> {
        let Some(line) = lines.iter().rfind(|line| line.name() == "infer") else { return Ok(()) };
        let population = self.new.derive(self.progress).population()?;
        let infers = self.new.plan.card.inference.method.changes_rows();
        if infers && !population.is_rejected.contains(&true) {
            self.attempt(line, "infer none")?;
            self.remark(line, Fate::LeftBehind, "the new data has no rejects");
        }
        Ok(())
    }

    /// A goal is met anew. A typed score stays, if it stands for the same odds as it did.
    fn carry_policy(&mut self, lines: &[Line]) -> Result<()> {
        let old = &self.old.plan;
        let grades_goal = old.origins.grades.as_ref().and_then(Origin::goal);
        let goals = [
            ("grades", grades_goal.map(|goal| format!("find-grades {goal}"))),
            ("cutoff", old.origins.cutoff_goal().map(|goal| format!("cutoff-for {goal}"))),
        ];
        let moves = old.card.points.scaling.range.is_some() || old.card.is_imported();
        for (key, goal) in goals {
            // Rules may use the grades, and the cut-off is found among those who pass them.
            if key == "cutoff" {
                self.carry_lending(lines, moves)?;
            }
            let Some(line) = lines.iter().rfind(|line| line.key() == key) else { continue };
            let is_typed = goal.is_none() && line.name() != "grades-by-pd" && !line.is_withdrawal();
            if is_typed && moves {
                self.remark(line, Fate::LeftBehind, "its scores mean other odds in the new card");
                continue;
            }
            // A refer band keeps its width from the old line.
            let has_band =
                key == "cutoff" && old.policy.cutoff.is_some_and(|it| it.refer.is_some());
            if goal.is_none() || has_band {
                let (command, _) = line
                    .command
                    .split_once(" for ")
                    .filter(|_| has_band)
                    .unwrap_or((&line.command, ""));
                self.attempt(line, command)?;
            }
            match goal {
                Some(goal) if self.attempt(line, &goal)? => {
                    self.remark(line, Fate::Changed, "it is found again for its goal");
                }
                None if is_typed && key == "cutoff" => {
                    self.remark(line, Fate::ToCheck, "the same odds may approve another share now");
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn carry_lending(&mut self, lines: &[Line], do_scores_move: bool) -> Result<()> {
        for Restated { line, then, uses_score } in restated(&self.old.plan, lines) {
            if uses_score && do_scores_move {
                self.remark(&line, Fate::LeftBehind, "its scores mean other odds in the new card");
            } else if self.attempt(&line, &line.command)? {
                for command in &then {
                    self.attempt(&line, command)?;
                }
                if let Some(why) = why_to_check(&line) {
                    self.remark(&line, Fate::ToCheck, why);
                }
            }
        }
        Ok(())
    }

    /// Nobody has looked at these yet, and one may be a leak or a protected attribute.
    fn note_new_columns(&mut self) -> Result<()> {
        let Some(before) = optional(self.old.derive(self.progress).columns())? else {
            return Ok(());
        };
        let derived = self.new.derive(self.progress);
        let roles = derived.roles()?;
        for name in derived.columns()?.names() {
            if before.get(name).is_none() && roles.of(name).is_none() {
                let decision = format!("role {} predictor", word(name));
                let why = "the column is new, and is a candidate".into();
                self.remarks
                    .push((decision.clone(), Remark { decision, fate: Fate::ToCheck, why }));
            }
        }
        Ok(())
    }
}

/// The `old` link with the file of the `new`, if that names nothing else.
fn with_terms_of(old: &Line, new: &Line) -> Option<String> {
    let [_, name, file] = &words::split(&new.command).ok()?[..] else { return None };
    let mut terms = old.command.as_str();
    for _ in ["link", "NAME", "FILE"] {
        (_, terms) = next_word(terms).ok()??;
    }
    Some(format!("link {} {}{terms}", word(name), value(file)))
}
