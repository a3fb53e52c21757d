//! A points table that was made elsewhere, as a card.

use std::collections::BTreeMap;

use super::points::{Points, PointsSettings, set_own_points, with_lineage};
use super::points_file::{Holds, Row, steps_text};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::target::spelled;
use crate::binning::{Bin, Bins};
use crate::card::expression::Expr;
use crate::card::{MOST_DECIMALS, Scale, Slot, Variable};
use crate::data::{Column, Kind, number};
use crate::error::{Result, input};

/// The table's points are kept exactly. The probability comes from its log-odds where they agree
/// with the points, and otherwise from the scale.
pub fn points(
    rows: &[Row],
    population: &Population,
    points_settings: &PointsSettings,
) -> Result<Points> {
    let mut scale = points_settings.scaling.scale();
    let fits = |decimals: &u32| {
        rows.iter().all(|row| {
            crate::card::Scale { decimals: *decimals, ..scale }.round(row.points) == row.points
        })
    };
    scale.decimals = (0..=MOST_DECIMALS)
        .find(fits)
        .ok_or_else(|| input!("points may have {MOST_DECIMALS} decimals at most"))?;
    let (steps, rows): (Vec<_>, Vec<_>) =
        rows.iter().cloned().partition(|row| matches!(row.holds, Holds::Steps(_)));
    for row in &steps {
        check_steps(row, population)?;
    }
    let has_log_odds = log_odds_agree(&rows, scale);
    let mut variables: Vec<Variable> = Vec::new();
    for row in rows.iter().filter(|row| row.holds != Holds::Base) {
        let column = population.table.find(&row.variable)?;
        if variables.iter().all(|variable| variable.name != column.name) {
            let own = rows
                .iter()
                .filter(|other| other.variable == row.variable && other.holds != Holds::Base);
            variables.push(variable(column, own.collect(), scale.factor, has_log_odds)?);
        }
    }
    let mut card = with_lineage(variables, population);
    card.base_points =
        scale.round(rows.iter().filter(|row| row.holds == Holds::Base).map(|row| row.points).sum());
    card.scale = scale;
    card.intercept = if has_log_odds { 0.0 } else { scale.log_odds_of_bad(card.base_points) };
    if card.variables.is_empty() {
        return Err(input!("the points table has no variable"));
    }
    set_own_points(&mut card, points_settings);
    let scored = card.score(&population.table)?;
    for (variable, slots) in card.variables.iter_mut().zip(&scored.slots) {
        let evidence =
            crate::binning::WoeTable::new(population.training.by_code(slots, variable.slots.len()));
        for (slot, woe) in variable.slots.iter_mut().zip(evidence.woe) {
            slot.woe = woe;
        }
    }
    Ok(Points::new(card, scored, population))
}

/// Points for cleaned values would be wrong for raw ones. A derived variable may come ready in the
/// file.
fn check_steps(row: &Row, population: &Population) -> Result<()> {
    let Holds::Steps(expected) = &row.holds else { return Ok(()) };
    let (formulas, _) = population.lineage([row.variable.as_str()]);
    let is_derived = !expected.starts_with(&format!("{} = ", row.variable))
        || Expr::parse(&expected[row.variable.len() + 3..])
            .is_ok_and(|only| !only.columns().contains(&row.variable.as_str()));
    let is_ready =
        formulas.is_empty() && is_derived && population.table.get(&row.variable).is_some();
    if is_ready || steps_text(&formulas) == *expected {
        return Ok(());
    }
    Err(input!(
        "the points of {} are for its values after the step {expected}; give that step too",
        row.variable
    ))
}

/// Whether the rows have log-odds, and their points still are those on this scale, but for
/// rounding.
fn log_odds_agree(rows: &[Row], scale: Scale) -> bool {
    let mut origins = BTreeMap::<_, Vec<_>>::new();
    for row in rows {
        let Some(log_odds) = row.log_odds else { return false };
        origins.entry(&row.variable).or_default().push(row.points + scale.factor * log_odds);
    }
    let slack = 2.0 / scale.units_per_point();
    let is_level = origins
        .values()
        .all(|origins| origins.iter().all(|origin| (origin - origins[0]).abs() <= slack));
    is_level
        && (origins.values().map(|origins| origins[0]).sum::<f64>() - scale.offset).abs()
            <= slack * origins.len() as f64 / 2.0
}

fn variable(
    column: &Column,
    mut rows: Vec<&Row>,
    factor: f64,
    has_log_odds: bool,
) -> Result<Variable> {
    let name = &column.name;
    let low = |row: &Row| {
        if let Holds::Range(range) = row.holds {
            range.low.unwrap_or(f64::MIN)
        } else {
            f64::INFINITY
        }
    };
    rows.sort_by(|a, b| low(a).total_cmp(&low(b)));
    // An applicant whom the table does not foresee gets the least, unless the table says otherwise.
    let slot_of = |row: &Row| Slot {
        points: row.points,
        log_odds: row.log_odds.filter(|_| has_log_odds).unwrap_or(-row.points / factor),
        ..Slot::default()
    };
    let least = rows.iter().min_by(|a, b| a.points.total_cmp(&b.points));
    let unseen = rows
        .iter()
        .find(|row| row.holds == Holds::Unseen)
        .or(least)
        .map(|row| slot_of(row))
        .unwrap_or_default();
    let (mut bins, mut slots) = (Bins::default(), Vec::new());
    for row in rows {
        let bin = match (&row.holds, column.kind()) {
            (Holds::Range(range), Kind::Numeric) => Bin { range: Some(*range), ..Bin::default() },
            (Holds::Value(value), Kind::Categorical) => {
                Bin { categories: vec![spelled(column, value)], ..Bin::default() }
            }
            (Holds::Value(value), Kind::Numeric) => {
                let code = number::dressed(value, false)
                    .ok_or_else(|| input!("{name} is numeric, so it has no value \"{value}\""))?;
                Bin { codes: vec![code], ..Bin::default() }
            }
            (Holds::Range(_) | Holds::Value(_), kind) => {
                return Err(input!(
                    "{name} is {kind}, which does not suit its rows in the points table"
                ));
            }
            (Holds::Missing, _) => Bin { missing: true, ..Bin::default() },
            (Holds::Unseen | Holds::Base | Holds::Steps(_), _) => continue,
        };
        // Categories with equal points are one group.
        match bins.bins.iter_mut().zip(&slots).find(|(other, earlier)| {
            **earlier == slot_of(row) && !other.categories.is_empty() && !bin.categories.is_empty()
        }) {
            Some((group, _)) => group.categories.extend(bin.categories),
            None => {
                bins.bins.push(bin);
                slots.push(slot_of(row));
            }
        }
    }
    bins.fault().map_or(Ok(()), |fault| Err(input!("{name} in the points table: {fault}")))?;
    slots.push(unseen);
    Ok(Variable { name: name.clone(), reason: name.clone(), baseline: unseen.points, bins, slots })
}
