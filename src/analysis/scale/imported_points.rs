//! A points table that was made elsewhere, as a card.

use std::collections::{BTreeMap, BTreeSet};

use super::points::{Points, PointsSettings, set_own_points, with_lineage};
use super::points_file::{Holds, Row, steps_text};
use super::table_misfits;
use super::vocabulary::Vocabulary;
use crate::analysis::sample::population::Population;
use crate::binning::{Bin, Bins, WoeTable};
use crate::card::expression::Expr;
use crate::card::{MOST_DECIMALS, Scale, Slot, Variable};
use crate::data::{Column, Kind, Table, category_of, number};
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::text::exact;

/// The table's points are kept exactly. The probability comes from its log-odds where they agree
/// with the points, and otherwise from the scale.
pub fn points(rows: &[Row], population: &Population, settings: &PointsSettings) -> Result<Points> {
    let scale = with_enough_decimals(settings.scaling.scale(), rows)?;
    let (steps, rows): (Vec<_>, Vec<_>) =
        rows.iter().cloned().partition(|row| matches!(row.holds, Holds::Steps(_)));
    for row in &steps {
        check_steps(row, population)?;
    }
    let has_log_odds = log_odds_agree(&rows, scale);
    let (base, bins): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.holds == Holds::Base);

    for row in &bins {
        population.table.find(&row.variable).map_err(|error| error.at("the points table"))?;
    }
    let mut variables = Vec::new();
    for (column, rows) in by_column(bins, &population.table) {
        variables.push(variable(column, rows, scale.factor, has_log_odds)?);
    }
    if variables.is_empty() {
        return Err(input!("the points table has no variable"));
    }

    let mut card = with_lineage(variables, population);
    card.scale = scale;
    card.base_points = scale.round(base.iter().map(|row| row.points).sum());
    card.intercept = if has_log_odds { 0.0 } else { scale.log_odds_of_bad(card.base_points) };
    set_own_points(&mut card, settings);

    let scored = card.score(&population.table)?;
    for (variable, slots) in card.variables.iter_mut().zip(&scored.slots) {
        let observed = WoeTable::new(population.training.by_code(slots, variable.slots.len()));
        for (slot, woe) in variable.slots.iter_mut().zip(observed.woe) {
            slot.woe = woe;
        }
    }
    Ok(Points::new(card, scored, population))
}

/// Where the rows and the data do not seem to be made for each other.
pub fn misfits(rows: &[Row], data: &Table) -> Vec<String> {
    let is_of_a_bin = |row: &&Row| !matches!(row.holds, Holds::Base | Holds::Steps(_));
    let mut found = Vec::new();
    for (column, rows) in by_column(rows.iter().filter(is_of_a_bin).collect(), data) {
        // A fault is told when the card is made, since a later command may still mend it.
        if let Ok(variable) = variable(column, rows, 1.0, false) {
            found.extend(table_misfits::of(&variable, &column.values));
        }
    }
    found
}

/// The rows of each column, however they spell its name. Those of no column are left out.
fn by_column<'a>(rows: Vec<&'a Row>, data: &'a Table) -> Vec<(&'a Column, Vec<&'a Row>)> {
    let mut groups: Vec<(&Column, Vec<&Row>)> = Vec::new();
    for row in rows {
        let Ok(column) = data.find(&row.variable) else { continue };
        match groups.iter_mut().find(|(other, _)| other.name == column.name) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((column, vec![row])),
        }
    }
    groups
}

fn with_enough_decimals(scale: Scale, rows: &[Row]) -> Result<Scale> {
    let mut scales = (0..=MOST_DECIMALS).map(|decimals| Scale { decimals, ..scale });
    let found = scales.find(|scale| rows.iter().all(|row| scale.round(row.points) == row.points));
    found.ok_or_else(|| input!("points may have {MOST_DECIMALS} decimals at most"))
}

/// Points for cleaned values would be wrong for raw ones. A derived variable may come ready in the
/// file.
fn check_steps(row: &Row, population: &Population) -> Result<()> {
    let Holds::Steps(expected) = &row.holds else { return Ok(()) };
    let (formulas, _) = population.lineage([row.variable.as_str()]);
    let reads_others_only = |formula: Expr| !formula.columns().contains(&row.variable.as_str());
    let is_derived = match expected.strip_prefix(&format!("{} = ", row.variable)) {
        Some(formula) => Expr::parse(formula).is_ok_and(reads_others_only),
        None => true,
    };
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
    rows.order_by(|a, b| low(a).total_cmp(&low(b)));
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
    let vocabulary = Vocabulary::of(column);
    let listed: Vec<_> = rows.iter().filter_map(|row| value_of(row)).collect();
    for row in rows {
        let categories = |value: &str| vocabulary.meant_by(value, &listed);
        let Some(bin) = bin_of(row, column, categories)? else { continue };
        // Categories with equal points are one group.
        let is_alike = |(other, slot): &(&mut Bin, &Slot)| {
            **slot == slot_of(row) && !other.categories.is_empty()
        };
        match bins.bins.iter_mut().zip(&slots).find(is_alike) {
            Some((group, _)) if !bin.categories.is_empty() => {
                group.categories.extend(bin.categories);
            }
            _ => {
                bins.bins.push(bin);
                slots.push(slot_of(row));
            }
        }
    }
    if let Some(fault) = bins.fault() {
        let place = place_of_fault(&bins).or_else(|| twice_listed(&bins));
        let place = place.map(|place| format!(" ({place})")).unwrap_or_default();
        return Err(input!("{name} in the points table: {fault}{place}"));
    }
    slots.push(unseen);
    Ok(Variable { name: name.clone(), reason: name.clone(), baseline: unseen.points, bins, slots })
}

/// The first place at which the ranges do not meet.
fn place_of_fault(bins: &Bins) -> Option<String> {
    let ranges: Vec<_> = bins.bins.iter().filter_map(|bin| bin.range).collect();
    if let Some(low) = ranges.first()?.low {
        return Some(format!("none is for those below {}", exact(low)));
    }
    if let Some(pair) = ranges.windows(2).find(|pair| pair[0].high != pair[1].low) {
        return Some(format!("{} is followed by {}", pair[0].label(), pair[1].label()));
    }
    ranges.last()?.high.map(|high| format!("none is for those from {}", exact(high)))
}

fn twice_listed(bins: &Bins) -> Option<String> {
    let codes = bins.special_slots().into_iter().map(|(code, _)| exact(code));
    let mut listed = BTreeSet::new();
    bins.groups().into_iter().flatten().chain(codes).find(|value| !listed.insert(value.clone()))
}

fn value_of(row: &Row) -> Option<&str> {
    match &row.holds {
        Holds::Value(value) => Some(category_of(value)),
        _ => None,
    }
}

/// `None` for a row that is about no bin.
fn bin_of(
    row: &Row,
    column: &Column,
    categories: impl Fn(&str) -> Vec<String>,
) -> Result<Option<Bin>> {
    let name = &column.name;
    Ok(Some(match (&row.holds, column.kind()) {
        (Holds::Range(range), Kind::Numeric) => Bin { range: Some(*range), ..Bin::default() },
        (Holds::Value(value), Kind::Categorical) => {
            Bin { categories: categories(value), ..Bin::default() }
        }
        (Holds::Value(value), Kind::Numeric) => {
            let Some(code) = number::dressed(value, false) else {
                return Err(input!(
                    "{name} is numeric, so it has no value \"{value}\"; a range is written like \
                     [30, 40), to show which end it includes"
                ));
            };
            Bin { codes: vec![code], ..Bin::default() }
        }
        (Holds::Range(_) | Holds::Value(_), kind) => {
            return Err(input!(
                "{name} is {kind}, which does not suit its rows in the points table"
            ));
        }
        (Holds::Missing, _) => Bin { missing: true, ..Bin::default() },
        (Holds::Unseen | Holds::Base | Holds::Steps(_), _) => return Ok(None),
    }))
}
