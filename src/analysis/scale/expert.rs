//! A points table that was made elsewhere, as a card.

use std::path::Path;

use super::points::{Allocation, Points, set_own_points, with_lineage};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::target::spelled;
use crate::binning::{Bin, Bins, Range};
use crate::card::MOST_DECIMALS;
use crate::card::{Slot, Variable};
use crate::data::{self, Column, Kind, ReadOptions, Source, Table, number};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::text::{Named, named};

named! {
    /// What a row of a points table is about.
    Part as "kind of row" {
        Range = "range",
        Value = "value",
        Missing = "missing",
        Unseen = "unseen",
        Base = "base",
    }
}

/// The columns of a points table, in the order that `export --format csv` writes them.
pub const COLUMNS: [&str; 7] = ["variable", "bin", "kind", "from", "to", "value", "points"];

#[derive(Clone, Debug, PartialEq)]
pub enum Holds {
    Range(Range),
    Value(String),
    Missing,
    Unseen,
    Base,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub variable: String,
    pub holds: Holds,
    pub points: f64,
}

/// Reads a points table. Without a `kind`, a row is a range if it has an end, a value if it has one,
/// the base if it has no variable, and otherwise for missing values.
pub fn read(path: &Path, progress: &Progress) -> Result<Vec<Row>> {
    let mut options = ReadOptions { header: Some(1), ..ReadOptions::default() };
    for column in &["variable", "kind", "value", "from", "to", "points"] {
        options.retype(column, "keep-na")?;
    }
    let loaded = data::load(&Source::open(path)?, &options, progress)?;
    let table = &loaded.table;
    if ["from", "to", "value", "kind"].iter().all(|column| table.find(column).is_err())
        || table.find("variable").and(table.find("points")).is_err()
    {
        return Err(input!(
            "{}: a points table has the columns variable, from, to, value and points",
            path.display()
        ));
    }
    let rows = (0..table.rows).map(|row| {
        read_row(table, row).map_err(|error| {
            error.at(format!("{} line {}", path.display(), loaded.import.lines.line_of(row)))
        })
    });
    rows.collect()
}

fn read_row(table: &Table, row: usize) -> Result<Row> {
    // The export guards text that a spreadsheet would run.
    let unguarded = |text: String| {
        text.strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .map_or(text.clone(), String::from)
    };
    let text =
        |column: &str| table.find(column).ok().and_then(|column| column.values.text(row)).map(unguarded);
    let number = |column: &str| {
        let parse = |text: String| {
            number::finite(&text.replace(',', "."))
                .ok_or_else(|| input!("{column} is \"{text}\", not a number"))
        };
        text(column).filter(|text| !text.to_lowercase().ends_with("inf")).map(parse).transpose()
    };
    let range = Range { low: number("from")?, high: number("to")? };
    let part = text("kind").map(|kind| Part::named(&kind)).transpose()?.unwrap_or(match () {
        () if text("from").or(text("to")).is_some() => Part::Range,
        () if text("value").is_some() => Part::Value,
        () if text("variable").is_none() => Part::Base,
        () => Part::Missing,
    });
    let holds = match part {
        Part::Range => Holds::Range(range),
        Part::Value => Holds::Value(text("value").ok_or_else(|| input!("the value is blank"))?),
        Part::Missing => Holds::Missing,
        Part::Unseen => Holds::Unseen,
        Part::Base => Holds::Base,
    };
    Ok(Row {
        variable: text("variable").unwrap_or_default(),
        holds,
        points: number("points")?.ok_or_else(|| input!("the points are blank"))?,
    })
}

/// The table's points are kept exactly. The scale only gives them a probability.
pub fn points(rows: &[Row], population: &Population, allocation: &Allocation) -> Result<Points> {
    let mut scale = allocation.scaling.scale();
    let fits = |decimals: &u32| {
        rows.iter()
            .all(|row| crate::card::Scale { decimals: *decimals, ..scale }.round(row.points) == row.points)
    };
    scale.decimals = (0..=MOST_DECIMALS)
        .find(fits)
        .ok_or_else(|| input!("points may have {MOST_DECIMALS} decimals at most"))?;
    let mut variables: Vec<Variable> = Vec::new();
    for row in rows.iter().filter(|row| row.holds != Holds::Base) {
        let column = population.table.find(&row.variable)?;
        if variables.iter().all(|variable| variable.name != column.name) {
            let own =
                rows.iter().filter(|other| other.variable == row.variable && other.holds != Holds::Base);
            variables.push(variable(column, own.collect(), scale.factor)?);
        }
    }
    let mut card = with_lineage(variables, population);
    card.base_points =
        scale.round(rows.iter().filter(|row| row.holds == Holds::Base).map(|row| row.points).sum());
    (card.scale, card.intercept) = (scale, scale.log_odds_of_bad(card.base_points));
    if card.variables.is_empty() {
        return Err(input!("the points table has no variable"));
    }
    set_own_points(&mut card, allocation);
    let scored = card.score(&population.table)?;
    for (variable, slots) in card.variables.iter_mut().zip(&scored.slots) {
        let evidence =
            crate::binning::Evidence::new(population.training.by_code(slots, variable.slots.len()));
        for (slot, woe) in variable.slots.iter_mut().zip(evidence.woe) {
            slot.woe = woe;
        }
    }
    Ok(Points::new(card, scored, population))
}

fn variable(column: &Column, mut rows: Vec<&Row>, factor: f64) -> Result<Variable> {
    let name = &column.name;
    let low = |row: &Row| {
        if let Holds::Range(range) = row.holds { range.low.unwrap_or(f64::MIN) } else { f64::INFINITY }
    };
    rows.sort_by(|a, b| low(a).total_cmp(&low(b)));
    // An applicant whom the table does not foresee gets the least, unless the table says otherwise.
    let least = rows.iter().map(|row| row.points).fold(f64::MAX, f64::min);
    let unseen = rows.iter().find(|row| row.holds == Holds::Unseen).map_or(least, |row| row.points);
    let (mut bins, mut points) = (Bins::default(), Vec::new());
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
                return Err(input!("{name} is {kind}, which does not suit its rows in the points table"));
            }
            (Holds::Missing, _) => Bin { missing: true, ..Bin::default() },
            (Holds::Unseen | Holds::Base, _) => continue,
        };
        // Categories with equal points are one group.
        match bins.bins.iter_mut().zip(&points).find(|(other, earlier)| {
            **earlier == row.points && !other.categories.is_empty() && !bin.categories.is_empty()
        }) {
            Some((group, _)) => group.categories.extend(bin.categories),
            None => {
                bins.bins.push(bin);
                points.push(row.points);
            }
        }
    }
    bins.fault().map_or(Ok(()), |fault| Err(input!("{name} in the points table: {fault}")))?;
    let slots = points.into_iter().chain([unseen]).map(|points| Slot {
        points,
        log_odds: -points / factor,
        ..Slot::default()
    });
    Ok(Variable { name: name.clone(), reason: name.clone(), baseline: unseen, bins, slots: slots.collect() })
}
