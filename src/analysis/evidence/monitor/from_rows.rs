//! Scores new rows, and counts them.

use std::collections::BTreeMap;

use super::extras::Extras;
use super::groups::{Group, Groups, Mass, empty_group, into_periods, merge};
use super::observed::Observed;
use super::request::Monitoring;
use crate::analysis::sample::grades::grades_of_rows;
use crate::analysis::scale::calibration::GradedScore;
use crate::card::{Card, Intake, Label, NewData, ScoredBatch, Surprises, weights_of};
use crate::data::{Batch, Source, Values, date};
use crate::error::{Result, usage};
use crate::progress::Progress;
use crate::text::{plural, some_of};

const MOST_GROUPS: usize = 5000;
/// Of the values of an outcome, in a warning.
const MOST_NAMED: usize = 4;

/// What some rows came to.
#[derive(Default)]
struct Counted {
    groups: Groups,
    accounts: Vec<(String, usize)>,
    indeterminate: usize,
}

/// Each row's place among the grades of an ordinal card.
fn actual_grades(card: &Card, outcomes: &Values) -> Option<Vec<Option<u8>>> {
    if !card.is_ordinal {
        return None;
    }
    let names: Vec<_> = card.grades.iter().map(|grade| grade.name.clone()).collect();
    Some(grades_of_rows(outcomes, &names))
}

impl Counted {
    fn of(
        card: &Card,
        extras: &Extras,
        batch: &ScoredBatch,
        line_of: impl Fn(usize) -> u64,
    ) -> Result<Self> {
        let ScoredBatch { scored, further: columns, marks, table, .. } = batch;
        let decided = card.decide(table, scored)?;
        let values = |at: usize| &columns[at].values;
        let labels = extras.outcome.as_ref().map(|(at, rule)| rule.labels(values(*at)));
        let label = |row: usize| labels.as_ref().map_or(Label::Unknown, |labels| labels[row]);
        let rejected = extras.decision.as_ref().map(|(at, rule)| rule.are_rejected(values(*at)));
        let weights = match extras.weight {
            Some(at) => {
                Some(weights_of(&columns[at], line_of, |row| label(row) == Label::Unknown)?)
            }
            None => None,
        };
        let pds = if labels.is_some() { card.probabilities(scored) } else { Vec::new() };
        let grades = extras.outcome.as_ref().and_then(|(at, _)| actual_grades(card, values(*at)));
        let by = extras.by.map(|at| values(at).categories());

        let mut groups = BTreeMap::<&str, Group>::new();
        let mut accounts = Vec::new();
        let mut indeterminate = 0;
        for (row, &score) in scored.scores.iter().enumerate() {
            let name = by.as_ref().and_then(|by| by.get(row)).map_or("", date::without_time_of_day);
            let is_booked = rejected.as_ref().is_none_or(|rejected| !rejected[row]);
            let group = groups.entry(name).or_insert_with(|| empty_group(card));
            let side = &mut group[usize::from(is_booked)];

            let weight = weights.as_ref().map_or(1.0, |weights| weights[row]);
            for (tally, marks) in side.inputs.iter_mut().zip(marks) {
                tally.add_row(marks, row, weight);
            }
            for (tally, truths) in side.rules.iter_mut().zip(&decided.truths) {
                tally.add(truths[row], weight);
            }
            if decided.declining_rule(row).is_some() {
                side.ruled_out += 1.0;
                continue;
            }

            let known = label(row).counts(weight);
            let expected_bads = known.total() * pds.get(row).unwrap_or(&0.0);
            side.add_score(card, score, Mass { rows: 1.0, weight, known, expected_bads });
            if let Some(grade) = grades.as_ref().and_then(|grades| grades[row]) {
                side.add_grade(card, GradedScore { score, grade: grade.into(), weight });
            }
            for (variable, slot) in scored.slots_of(row).enumerate() {
                side.slots[variable][slot] += weight;
                side.outcomes[variable][slot] += known;
            }

            indeterminate += usize::from(label(row) == Label::Indeterminate);
            if is_booked && let Some(id) = extras.id.and_then(|at| values(at).text(row)) {
                accounts.push((id, card.reference.band_of(score)));
            }
        }
        let groups = groups.into_iter().map(|(name, group)| (name.to_owned(), group)).collect();
        Ok(Self { groups, accounts, indeterminate })
    }

    fn append(&mut self, more: Self) {
        for (name, group) in more.groups {
            merge(&mut self.groups, name, &group);
        }
        self.accounts.extend(more.accounts);
        self.indeterminate += more.indeterminate;
    }

    /// Where the rows may not have been read as the analyst meant.
    fn warnings(&self, card: &Card, extras: &Extras) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some((_, rule)) = &extras.outcome
            && self.indeterminate > 0
        {
            warnings.push(format!(
                "{}: {} neither bad ({}) nor good ({}), taken as without outcome",
                rule.column.name,
                plural(self.indeterminate, "row"),
                some_of(&rule.bad, MOST_NAMED),
                some_of(&rule.good, MOST_NAMED)
            ));
        }
        if let Some(weight) = &card.reference.weight
            && extras.weight.is_none()
        {
            warnings.push(format!(
                "development was weighted by {}, which this data lacks; each row counts once",
                weight.name
            ));
        }
        if let Some((_, rule)) = &extras.decision
            && self.groups.values().all(|[declined, _]| declined.all_rows() == 0.0)
        {
            warnings.push(format!(
                "no {} is {}, so every row counts as booked",
                rule.column.name,
                rule.rejected.join(" or ")
            ));
        }
        warnings
    }
}

impl Observed {
    pub(super) fn of_rows(
        card: &Card,
        source: &Source,
        monitoring: &Monitoring,
        progress: &Progress,
    ) -> Result<Self> {
        let data = NewData { source, reading: &monitoring.reading, links: &monitoring.links };
        let (mut intake, reader) = Intake::open(card, data, progress)?;
        let extras = Extras::find(card, monitoring, &mut intake, &reader)?;
        let count = |Batch { columns, lines }| {
            let batch = intake.score(columns, &lines)?;
            let counted = Counted::of(card, &extras, &batch, |row| lines.line_of(row))?;
            Ok((counted, batch.surprises))
        };

        let mut counted = Counted::default();
        let mut surprises = Surprises::default();
        let import = reader.stream(&intake.wanted, false, progress, count, |batches, _| {
            for (more, more_surprises) in batches {
                counted.append(more);
                surprises.append(more_surprises);
            }
            if counted.groups.len() > MOST_GROUPS {
                return Err(usage!(
                    "the --by column has over {MOST_GROUPS} values; choose a period or a segment"
                ));
            }
            Ok(())
        })?;

        let mut warnings = import.notes;
        warnings.extend(intake.warnings(&surprises)?);
        warnings.extend(counted.warnings(card, &extras));
        Ok(Self {
            groups: into_periods(counted.groups),
            has_decisions: extras.decision.is_some(),
            accounts: counted.accounts,
            warnings,
        })
    }
}
