//! A points table as a file holds it.

use std::path::Path;

use crate::binning::Range;
use crate::card::{Formula, Scale};
use crate::data::{self, ReadOptions, Source, Table, number};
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
        Steps = "steps",
    }
}

/// The columns of a points table, in the order that `export --format csv` writes them.
pub const COLUMNS: [&str; 11] = [
    "variable", "bin", "kind", "from", "to", "value", "points", "log_odds", "pdo", "offset",
    "steps",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Holds {
    Range(Range),
    Value(String),
    Missing,
    Unseen,
    Base,
    /// The formulas that the variable's values have been through.
    Steps(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub variable: String,
    pub holds: Holds,
    pub points: f64,
    pub log_odds: Option<f64>,
}

pub struct PointsFile {
    pub rows: Vec<Row>,
    pub scale: Option<Scale>,
}

pub fn steps_text(formulas: &[Formula]) -> String {
    formulas
        .iter()
        .map(|formula| format!("{} = {}", formula.name, formula.expression))
        .collect::<Vec<_>>()
        .join("; ")
}

/// Reads a points table. Without a `kind`, a row is a range if it has an end, a value if it has
/// one, the base if it has no variable, and otherwise for missing values.
pub fn read(path: &Path, progress: &Progress) -> Result<PointsFile> {
    let mut options = ReadOptions { header: Some(1), ..ReadOptions::default() };
    for column in &["variable", "kind", "value", "from", "to", "points", "steps"] {
        options.retype(column, "keep-na")?;
    }
    let loaded = data::load(&Source::open(path)?, &options, progress)?;
    let table = &loaded.table;
    let has = |column: &str| table.find(column).is_ok();
    let names_bins = ["from", "to", "value", "kind"].into_iter().any(has);
    if !(has("variable") && has("points") && names_bins) {
        return Err(input!(
            "{}: a points table has the columns variable, from, to, value and points",
            path.display()
        ));
    }

    let mut rows = Vec::new();
    for row in 0..table.rows {
        let place = || format!("{} line {}", path.display(), loaded.import.lines.line_of(row));
        rows.push(read_row(table, row).map_err(|error| error.at(place()))?);
    }
    // Each row of a variable repeats its steps, which are needed once.
    for index in 0..table.rows {
        let Some(text) = table.get("steps").and_then(|column| column.values.text(index)) else {
            continue;
        };
        let variable = rows[index].variable.clone();
        let steps = Row { variable, holds: Holds::Steps(text), points: 0.0, log_odds: None };
        if !rows.contains(&steps) {
            rows.push(steps);
        }
    }
    Ok(PointsFile { rows, scale: stated_scale(table) })
}

fn stated_scale(table: &Table) -> Option<Scale> {
    let factor = figure(table, "pdo", 0)? / std::f64::consts::LN_2;
    Some(Scale { factor, offset: figure(table, "offset", 0)?, decimals: 0 })
}

fn figure(table: &Table, column: &str, row: usize) -> Option<f64> {
    Some(table.get(column)?.values.numbers()?.at(row)).filter(|number| !number.is_nan())
}

fn read_row(table: &Table, row: usize) -> Result<Row> {
    // The export guards text that a spreadsheet would run.
    let unguarded = |text: String| {
        text.strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .map_or(text.clone(), String::from)
    };
    let text = |column: &str| {
        table.find(column).ok().and_then(|column| column.values.text(row)).map(unguarded)
    };
    let number = |column: &str| {
        let parse = |text: String| {
            number::finite(&text.replace(',', "."))
                .ok_or_else(|| input!("{column} is \"{text}\", not a number"))
        };
        text(column).filter(|text| !text.to_lowercase().ends_with("inf")).map(parse).transpose()
    };
    let range = Range { low: number("from")?, high: number("to")? };
    let part = match text("kind") {
        Some(kind) => Part::named(&kind)?,
        None if text("from").or(text("to")).is_some() => Part::Range,
        None if text("value").is_some() => Part::Value,
        None if text("variable").is_none() => Part::Base,
        None => Part::Missing,
    };
    let holds = match part {
        Part::Range => Holds::Range(range),
        Part::Value => Holds::Value(text("value").ok_or_else(|| input!("the value is blank"))?),
        Part::Missing => Holds::Missing,
        Part::Unseen => Holds::Unseen,
        Part::Base => Holds::Base,
        Part::Steps => Holds::Steps(text("value").unwrap_or_default()),
    };
    Ok(Row {
        log_odds: figure(table, "log_odds", row),
        variable: text("variable").unwrap_or_default(),
        holds,
        points: number("points")?.ok_or_else(|| input!("the points are blank"))?,
    })
}
