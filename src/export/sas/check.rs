//! A SAS program that needs no table: it scores its own test rows.

use super::spelling::{name, text, text_declaration};
use super::write;
use crate::card::Card;
use crate::card::probes::{Probe, Probes, Row};
use crate::data::date::DayCount;
use crate::data::{Kind, Reading};
use crate::error::Result;
use crate::text::exact;

fn literal(probe: &Probe, reading: &Reading) -> String {
    match (probe, reading.kind) {
        (Probe::Text(literal), _) => text(literal),
        (Probe::Number(days), Kind::Date) => {
            exact(days - reading.day_count.unwrap_or(DayCount::Sas).origin())
        }
        (Probe::Number(number), _) => exact(*number),
        (Probe::Blank, Kind::Categorical) => "''".into(),
        (Probe::Blank, _) => ".".into(),
    }
}

fn test_rows(card: &Card, probes: &Probes) -> Result<String> {
    let mut out = String::new();
    for input in &card.inputs {
        if input.reading.kind == Kind::Categorical {
            out += &text_declaration(&name(&input.name)?);
        }
    }
    let mut last: Option<&Row> = None;
    for (number, (row, &score)) in (1..).zip(probes.rows.iter().zip(&probes.scored.scores)) {
        for (at, input) in card.inputs.iter().enumerate() {
            // A value stays from one row to the next.
            if last.is_none_or(|last| last[at] != row[at]) {
                let value = literal(&row[at], &input.reading);
                out += &format!("  {} = {value};\n", name(&input.name)?);
            }
        }
        out += &format!("  test_row = {number}; expected_score = {}; output;\n", exact(score));
        last = Some(row);
    }
    Ok(out)
}

/// Scores its own test rows, and writes those that differ from the card to `differing`.
pub fn check(card: &Card, probes: &Probes) -> Result<String> {
    const TABLE: &str = "sd_test_rows";
    let rows = test_rows(card, probes)?;
    let step = write(card, TABLE)?;
    Ok(format!(
        "/* Test rows for the step below. Made by scoredesk. */
options validvarname=any;
data {TABLE};
{rows}run;

{step}
data differing;
  set scored;
  if missing(score) or abs(score - expected_score) > 1e-6;
  put 'ERROR: a score differs from the card: ' test_row= expected_score= score=;
run;
"
    ))
}
