//! The columns that monitoring reads beyond the card's own.

use super::request::Monitoring;
use crate::analysis::sample::target::spelled;
use crate::card::{Card, DecisionRule, Input, Intake, OutcomeRule};
use crate::data::{Column, Kind, Reader, Reading, Values};
use crate::error::{Result, usage};

/// Each has its place among the further columns that the intake returns.
pub struct Extras {
    pub outcome: Option<(usize, OutcomeRule)>,
    pub decision: Option<(usize, DecisionRule)>,
    pub weight: Option<usize>,
    pub by: Option<usize>,
    pub id: Option<usize>,
}

impl Extras {
    pub fn find(
        card: &Card,
        monitoring: &Monitoring,
        intake: &mut Intake,
        reader: &Reader,
    ) -> Result<Self> {
        let reference = &card.reference;
        let mut add = |named: &Option<String>, usual: Option<&Input>, kind: Kind| {
            add_column(intake, reader, named.as_deref(), usual, kind)
        };

        let usual = reference.outcome.as_ref();
        let found = add(&monitoring.target, usual.map(|rule| &rule.column), Kind::Categorical)?;
        let outcome = match found {
            Some((at, column)) => Some((at, outcome_rule(column, monitoring, usual)?)),
            None => None,
        };

        let usual = reference.decision.as_ref();
        let found = add(&monitoring.decision, usual.map(|rule| &rule.column), Kind::Categorical)?;
        let decision = found.map(|(at, column)| {
            let rejected = spelled_for(&column, &monitoring.rejected_or_usual(card));
            (at, DecisionRule { column, rejected })
        });

        let place = |(at, _): (usize, Input)| at;
        let weight = add(&monitoring.weight, reference.weight.as_ref(), Kind::Numeric)?.map(place);
        let by = add(&monitoring.by, None, Kind::Categorical)?.map(place);
        let id = add(&monitoring.id, None, Kind::Categorical)?.map(place);
        Ok(Self { outcome, decision, weight, by, id })
    }
}

/// A column that the user names must be there. The usual one, from development, is used if it is.
fn add_column(
    intake: &mut Intake,
    reader: &Reader,
    named: Option<&str>,
    usual: Option<&Input>,
    kind: Kind,
) -> Result<Option<(usize, Input)>> {
    let Some(name) = named else {
        let Some(usual) = usual else { return Ok(None) };
        return Ok(intake.add(reader, usual).ok().map(|at| (at, usual.clone())));
    };
    let input = match usual {
        Some(usual) if usual.name.eq_ignore_ascii_case(name) => usual.clone(),
        _ => Input { name: name.into(), reading: Reading::plain(kind) },
    };
    Ok(Some((intake.add(reader, &input)?, input)))
}

/// Typed values replace those of development. Its goods are not kept beside other bads.
fn outcome_rule(
    column: Input,
    monitoring: &Monitoring,
    usual: Option<&OutcomeRule>,
) -> Result<OutcomeRule> {
    let mut bad = spelled_for(&column, &monitoring.bad);
    let mut good = spelled_for(&column, &monitoring.good);
    if let Some(usual) = usual
        && bad.is_empty()
    {
        bad.clone_from(&usual.bad);
        if good.is_empty() {
            good.clone_from(&usual.good);
        }
    }
    if bad.is_empty() {
        return Err(usage!("say which values of {} mean bad, with --bad", column.name));
    }
    Ok(OutcomeRule { column, bad, good })
}

/// Typed values, as a column of this kind spells them.
fn spelled_for(input: &Input, typed: &[String]) -> Vec<String> {
    let column = Column::new("", Values::missing(input.reading.kind, 0));
    typed.iter().map(|value| spelled(&column, value)).collect()
}
