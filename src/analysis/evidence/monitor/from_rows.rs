//! Scores new rows, and counts them.

use std::collections::BTreeMap;

use super::groups::{Group, Groups, Mass, Side, into_periods, merge};
use super::observed::Observed;
use super::request::Monitoring;
use crate::analysis::sample::target::spelled;
use crate::card::{
    Card, DecisionRule, Input, Intake, Label, OutcomeRule, Scored, ScoredBatch, Surprises,
    weights_of,
};
use crate::data::{Batch, Column, Kind, Reader, Reading, Source, Values, date};
use crate::error::{Result, usage};
use crate::progress::Progress;
use crate::text::{plural, some_of};

const MOST_GROUPS: usize = 5000;

/// What some rows came to.
#[derive(Default)]
struct Counted {
    groups: Groups,
    accounts: Vec<(String, usize)>,
    indeterminate: usize,
}

/// Where the columns beyond the card's own are, among those that the intake returns.
#[derive(Default)]
struct Extras {
    outcome: Option<(usize, OutcomeRule)>,
    decision: Option<(usize, DecisionRule)>,
    weight: Option<usize>,
    by: Option<usize>,
    id: Option<usize>,
}

impl Extras {
    fn find(
        card: &Card,
        monitoring: &Monitoring,
        intake: &mut Intake,
        reader: &Reader,
    ) -> Result<Self> {
        let reference = &card.reference;
        // A column that the user names must be there. One from development is used if it is.
        let mut add =
            |named: &Option<String>, usual: Option<&Input>, kind: Kind| match (named, usual) {
                (Some(name), usual) => {
                    let input = usual
                        .filter(|usual| usual.name.eq_ignore_ascii_case(name))
                        .cloned()
                        .unwrap_or(Input { name: name.clone(), reading: Reading::plain(kind) });
                    intake.add(reader, &input).map(|at| Some((at, input)))
                }
                (None, usual) => {
                    Ok(usual
                        .and_then(|usual| Some((intake.add(reader, usual).ok()?, usual.clone()))))
                }
            };
        let listed =
            |input: &Input, typed: &[String], usual: Option<&Vec<String>>| -> Vec<String> {
                let column = Column::new("", Values::missing(input.reading.kind, 0));
                if typed.is_empty() {
                    usual.cloned().unwrap_or_default()
                } else {
                    typed.iter().map(|value| spelled(&column, value)).collect()
                }
            };
        let (outcome, decision) = (reference.outcome.as_ref(), reference.decision.as_ref());
        let mut extras = Self::default();
        if let Some((at, column)) =
            add(&monitoring.target, outcome.map(|rule| &rule.column), Kind::Categorical)?
        {
            let bad = listed(&column, &monitoring.bad, outcome.map(|rule| &rule.bad));
            let good = listed(
                &column,
                &monitoring.good,
                outcome.filter(|_| monitoring.bad.is_empty()).map(|rule| &rule.good),
            );
            if bad.is_empty() {
                return Err(usage!("say which values of {} mean bad, with --bad", column.name));
            }
            extras.outcome = Some((at, OutcomeRule { column, bad, good }));
        }
        if let Some((at, column)) =
            add(&monitoring.decision, decision.map(|rule| &rule.column), Kind::Categorical)?
        {
            let rejected = listed(&column, &monitoring.rejected_or_usual(card), None);
            extras.decision = Some((at, DecisionRule { column, rejected }));
        }
        extras.weight =
            add(&monitoring.weight, reference.weight.as_ref(), Kind::Numeric)?.map(|(at, _)| at);
        extras.by = add(&monitoring.by, None, Kind::Categorical)?.map(|(at, _)| at);
        extras.id = add(&monitoring.id, None, Kind::Categorical)?.map(|(at, _)| at);
        Ok(extras)
    }

    fn count(
        &self,
        card: &Card,
        scored: &Scored,
        columns: &[Column],
        line_of: impl Fn(usize) -> u64,
    ) -> Result<Counted> {
        let labels = self.outcome.as_ref().map(|(at, rule)| rule.labels(&columns[*at].values));
        let are_rejected =
            self.decision.as_ref().map(|(at, rule)| rule.are_rejected(&columns[*at].values));
        let label = |row: usize| labels.as_ref().map_or(Label::Unknown, |labels| labels[row]);
        let weights = self
            .weight
            .map(|at| weights_of(&columns[at], line_of, |row| label(row) == Label::Unknown))
            .transpose()?;
        let pds = if labels.is_some() { card.probabilities(scored) } else { Vec::new() };
        let by = self.by.map(|at| columns[at].values.categories());
        let (mut groups, mut counted) = (BTreeMap::<&str, Group>::new(), Counted::default());
        for (row, &score) in scored.scores.iter().enumerate() {
            let is_booked = are_rejected.as_ref().is_none_or(|are_rejected| !are_rejected[row]);
            let name = by.as_ref().and_then(|by| by.get(row)).map_or("", date::without_time_of_day);
            let side = &mut groups
                .entry(name)
                .or_insert_with(|| [Side::new(card), Side::new(card)])[usize::from(is_booked)];
            let weight = weights.as_ref().map_or(1.0, |weights| weights[row]);
            let known = label(row).counts(weight);
            counted.indeterminate += usize::from(label(row) == Label::Indeterminate);
            side.add_score(
                card,
                score,
                Mass {
                    rows: 1.0,
                    weight,
                    known,
                    expected_bads: known.total() * pds.get(row).unwrap_or(&0.0),
                },
            );
            for (sums, slot) in side.slots.iter_mut().zip(scored.slots_of(row)) {
                sums[slot] += weight;
            }
            counted.accounts.extend(
                self.id
                    .filter(|_| is_booked)
                    .and_then(|at| columns[at].values.text(row))
                    .map(|id| (id, card.reference.band_of(score))),
            );
        }
        Ok(Counted {
            groups: groups.into_iter().map(|(name, group)| (name.to_owned(), group)).collect(),
            ..counted
        })
    }
}

impl Observed {
    pub(super) fn of_rows(
        card: &Card,
        source: &Source,
        monitoring: &Monitoring,
        progress: &Progress,
    ) -> Result<Self> {
        let (mut intake, reader) = Intake::open(card, source, &monitoring.reading)?;
        let extras = Extras::find(card, monitoring, &mut intake, &reader)?;
        let work = |Batch { columns, lines }| {
            let ScoredBatch { scored, further: columns, surprises, .. } =
                intake.score(columns, &lines)?;
            Ok((extras.count(card, &scored, &columns, |row| lines.line_of(row))?, surprises))
        };
        let (Counted { mut groups, mut accounts, mut indeterminate }, mut surprises) =
            (Counted::default(), Surprises::default());
        let import = reader.stream(&intake.wanted, false, progress, work, |batches, _| {
            for (more, more_surprises) in batches {
                indeterminate += more.indeterminate;
                for (name, group) in more.groups {
                    merge(&mut groups, name, &group);
                }
                accounts.extend(more.accounts);
                surprises.append(more_surprises);
            }
            if groups.len() > MOST_GROUPS {
                Err(usage!(
                    "the --by column has over {MOST_GROUPS} values; choose a period or a segment"
                ))
            } else {
                Ok(())
            }
        })?;
        let mut warnings = [import.notes, intake.warnings(&surprises)].concat();
        if let Some((_, OutcomeRule { column, bad, good })) =
            extras.outcome.as_ref().filter(|_| indeterminate > 0)
        {
            let (rows, bad, good) =
                (plural(indeterminate, "row"), some_of(bad, 4), some_of(good, 4));
            warnings.push(format!(
                "{}: {rows} neither bad ({bad}) nor good ({good}), taken as without outcome",
                column.name
            ));
        }
        if let Some(weight) = card.reference.weight.as_ref().filter(|_| extras.weight.is_none()) {
            warnings.push(format!(
                "development was weighted by {}, which this data lacks; each row counts once",
                weight.name
            ));
        }
        if let Some((_, rule)) = extras
            .decision
            .as_ref()
            .filter(|_| groups.values().all(|[declined, _]| declined.is_empty()))
        {
            warnings.push(format!(
                "no {} is {}, so every row counts as booked",
                rule.column.name,
                rule.rejected.join(" or ")
            ));
        }
        Ok(Self {
            groups: into_periods(groups),
            has_decisions: extras.decision.is_some(),
            accounts,
            warnings,
        })
    }
}
