//! A query that needs no table: it scores its own test rows, and returns those that differ from
//! the card.

use super::Dialect;
use super::expression::repeats;
use super::scoring::{log_odds, score_layers};
use crate::card::Card;
use crate::card::probes::{Probe, Probes};
use crate::data::{Kind, Reading, date};
use crate::error::Result;
use crate::export::Options;
use crate::export::program::Program;

const TABLE: &str = "sd_test_rows";
const TOLERANCE: &str = "1e-8";

fn literal(dialect: Dialect, probe: &Probe, reading: &Reading) -> String {
    let is_date = reading.kind == Kind::Date && reading.day_count.is_none();
    match probe {
        Probe::Text(text) => dialect.text(text),
        Probe::Number(days) if is_date => dialect.as_date(&dialect.text(&date::format(*days))),
        Probe::Number(number) => {
            dialect.double(number - reading.day_count.map_or(0.0, date::DayCount::origin))
        }
        Probe::Blank if is_date => dialect.as_date("NULL"),
        Probe::Blank if reading.kind == Kind::Categorical => dialect.as_text("NULL"),
        Probe::Blank => dialect.as_double("NULL"),
    }
}

/// The heading and the body of a layer that holds these rows.
fn table_of(dialect: Dialect, names: &[String], rows: &[Vec<String>]) -> (String, String) {
    let lines = |rows: &[Vec<String>], joint: &str| {
        rows.iter().map(|row| row.join(", ")).collect::<Vec<_>>().join(joint)
    };
    let heading = format!("{TABLE} ({})", names.join(", "));
    let values = format!("VALUES\n    ({})", lines(rows, "),\n    ("));
    match dialect {
        Dialect::Spark | Dialect::Postgres | Dialect::DuckDb | Dialect::Sqlite => (heading, values),
        Dialect::Snowflake | Dialect::SqlServer => {
            (TABLE.into(), format!("SELECT * FROM ({values}) AS {heading}"))
        }
        // MySQL and MariaDB do not agree on VALUES.
        Dialect::MySql => (heading, format!("SELECT {}", lines(rows, "\n    UNION ALL SELECT "))),
        // The first row names the fields.
        Dialect::BigQuery => {
            let mut rows = rows.to_vec();
            for (value, name) in rows.iter_mut().take(1).flatten().zip(names) {
                *value += &format!(" AS {name}");
            }
            let structs = lines(&rows, "),\n    STRUCT(");
            (TABLE.into(), format!("SELECT * FROM UNNEST([\n    STRUCT({structs})])"))
        }
    }
}

/// Each row's number, its expected score and log-odds, and its inputs.
fn literal_rows(card: &Card, probes: &Probes, dialect: Dialect) -> Vec<Vec<String>> {
    let log_odds = card.log_odds(&probes.scored);
    let mut rows = Vec::new();
    for (at, row) in probes.rows.iter().enumerate() {
        let mut literals = vec![
            (at + 1).to_string(),
            dialect.double(probes.scored.scores[at]),
            dialect.double(log_odds[at]),
        ];
        for (probe, input) in row.iter().zip(&card.inputs) {
            literals.push(literal(dialect, probe, &input.reading));
        }
        rows.push(literals);
    }
    rows
}

pub fn check(card: &Card, probes: &Probes, options: &Options) -> Result<String> {
    let program = Program::of(card, repeats);
    let dialect = options.dialect;
    let carried = ["sd_test_row", "sd_expected_score", "sd_expected_log_odds"].map(String::from);
    let options = Options { table: TABLE.into(), ..options.clone() };
    let mut layers = score_layers(card, &program, &options, &carried, "")?;
    layers.add("sd_results", [log_odds(card, &program, dialect)]);

    let mut names = Vec::from(carried);
    for input in &card.inputs {
        names.push(dialect.name_of(&input.name)?);
    }
    let (heading, body) = table_of(dialect, &names, &literal_rows(card, probes, dialect));
    layers.define_first(&heading, &body);

    let inputs: String = program.inputs.iter().map(|(symbol, _)| format!(", {symbol}")).collect();
    let gap = "ABS(sd_score - sd_expected_score) + ABS(sd_log_odds - sd_expected_log_odds)";
    let select = format!(
        "SELECT sd_test_row AS test_row, sd_expected_score AS expected_score, \
         sd_score AS score{inputs}\n\
         FROM sd_results\n\
         WHERE COALESCE({gap}, 1) > {TOLERANCE}\n\
         ORDER BY 1"
    );
    let count = probes.rows.len();
    let purpose =
        format!("Returns those of {count} test rows whose score or PD differs from the card");
    Ok(layers.finish(&purpose, None, &select))
}
