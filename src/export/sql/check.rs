//! A query that needs no table: it scores its own test rows, and returns those that differ from
//! the card.

use std::collections::BTreeMap;

use super::Dialect;
use super::expression::repeats;
use super::layers::Layers;
use super::policy::{add_policy_layers, decision_values};
use super::scoring::{log_odds, score_layers};
use crate::card::Card;
use crate::card::probes::{Expected, Probes};
use crate::data::form::widened_and_printed;
use crate::data::{Kind, number};
use crate::error::Result;
use crate::export::Options;
use crate::export::program::Program;
use crate::export::typed_rows::ColumnType;
use crate::text::exact;

const TEXTS: &str = "sd_test_texts";
const TABLE: &str = "sd_test_rows";
const TOLERANCE: &str = "1e-8";

/// A column of the test rows. Its cells are written as text, and then cast, since Snowflake takes
/// only simple constants in VALUES, and rounds the numbers there to one scale.
struct TestColumn {
    name: String,
    kind: ColumnType,
    cells: Vec<Option<String>>,
}

impl Dialect {
    /// The nearest type that the engine has.
    fn as_type(self, text: &str, kind: ColumnType) -> String {
        let cast = |name: &str| format!("CAST({text} AS {name})");
        match (kind, self) {
            (ColumnType::Text, _) => text.into(),
            (ColumnType::Float, Self::Spark | Self::MySql) => cast("FLOAT"),
            (ColumnType::Float, Self::Postgres | Self::DuckDb | Self::SqlServer) => cast("REAL"),
            (ColumnType::Float | ColumnType::Double, _) => self.as_double(text),
            (ColumnType::Integer, Self::MySql | Self::BigQuery)
            | (ColumnType::Boolean, Self::MySql | Self::Sqlite) => self.as_integer(text),
            (ColumnType::Integer, _) => cast("BIGINT"),
            (ColumnType::Boolean, Self::SqlServer) => cast("BIT"),
            (ColumnType::Boolean, _) => format!("({text} = '1')"),
            (ColumnType::Instant(_), Self::Spark | Self::BigQuery) => cast("TIMESTAMP"),
            (ColumnType::Instant(_), Self::Snowflake) => cast("TIMESTAMP_TZ"),
            (ColumnType::Instant(_), _) => cast("TIMESTAMPTZ"),
            (ColumnType::Date, _) => self.as_date(text),
        }
    }

    /// The others hold a timestamp in local time.
    fn has_instants(self) -> bool {
        !matches!(self, Self::Sqlite | Self::MySql | Self::SqlServer)
    }
}

/// The heading and the body of a layer that holds these rows.
fn table_of(dialect: Dialect, names: &[String], rows: &[Vec<String>]) -> (String, String) {
    let lines = |rows: &[Vec<String>], joint: &str| {
        rows.iter().map(|row| row.join(", ")).collect::<Vec<_>>().join(joint)
    };
    let heading = format!("{TEXTS} ({})", names.join(", "));
    let values = format!("VALUES\n    ({})", lines(rows, "),\n    ("));
    match dialect {
        Dialect::Spark | Dialect::Postgres | Dialect::DuckDb | Dialect::Sqlite => (heading, values),
        Dialect::Snowflake | Dialect::SqlServer => {
            (TEXTS.into(), format!("SELECT * FROM ({values}) AS {heading}"))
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
            (TEXTS.into(), format!("SELECT * FROM UNNEST([\n    STRUCT({structs})])"))
        }
    }
}

fn input_columns(card: &Card, probes: &Probes, options: &Options) -> Result<Vec<TestColumn>> {
    let dialect = options.dialect;
    let mut columns = Vec::new();
    for (at, input) in card.inputs.iter().enumerate() {
        let kind = match ColumnType::of(&input.reading) {
            ColumnType::Instant(_) if !dialect.has_instants() => ColumnType::Date,
            kind => kind,
        };
        let mut cells = Vec::new();
        for (place, row) in probes.rows.iter().enumerate() {
            let mut cell = kind.cell(&row[at], &input.reading, place);
            if kind == ColumnType::Float && dialect.widens() {
                let number = cell.as_deref().and_then(number::finite);
                cell = number.map(|number| exact(widened_and_printed(number).0));
            }
            cells.push(cell);
        }
        columns.push(TestColumn { name: options.sql_name(&input.name)?, kind, cells });
    }
    Ok(columns)
}

/// Each row's number, and its expected score and log-odds.
fn answer_columns(card: &Card, probes: &Probes) -> Vec<TestColumn> {
    let column = |name: &str, kind, numbers: &[f64]| TestColumn {
        name: name.into(),
        kind,
        cells: numbers.iter().map(|&number| Some(exact(number))).collect(),
    };
    let numbers: Vec<_> = (1..=probes.rows.len()).map(|row| row as f64).collect();
    vec![
        column("sd_test_row", ColumnType::Integer, &numbers),
        column("sd_expected_score", ColumnType::Double, &probes.scored.scores),
        column("sd_expected_log_odds", ColumnType::Double, &card.log_odds(&probes.scored)),
    ]
}

/// For the result at this place among those of the policy.
fn expected_column(place: usize, expected: &Expected) -> TestColumn {
    let values = &expected.values;
    let is_text = values.kind() == Kind::Categorical;
    TestColumn {
        name: format!("sd_expected{place}"),
        kind: if is_text { ColumnType::Text } else { ColumnType::Double },
        cells: (0..values.len()).map(|row| values.text(row)).collect(),
    }
}

/// Whether the result at this place is not the expected one.
fn differs(dialect: Dialect, place: usize, expected: &Expected) -> String {
    let [found, due] = ["found", "expected"].map(|side| format!("sd_{side}{place}"));
    if expected.values.kind() == Kind::Categorical {
        let [found, due] = [found, due].map(|it| dialect.as_text(&format!("COALESCE({it}, '')")));
        return format!("{found} <> {due}");
    }
    format!(
        "CASE WHEN COALESCE({found}, {due}) IS NULL THEN 0\n    \
         ELSE COALESCE(ABS({found} - {due}) / (1 + ABS({due})), 1) END > {TOLERANCE}"
    )
}

/// Puts the table of the test rows before the other layers.
fn define_rows(layers: &mut Layers, columns: &[TestColumn]) {
    let dialect = layers.dialect;
    let names: Vec<_> = (1..=columns.len()).map(|number| format!("sd_text{number}")).collect();
    let typed = |(column, text): (&TestColumn, &String)| {
        format!("{} AS {}", dialect.as_type(text, column.kind), column.name)
    };
    let typed: Vec<_> = columns.iter().zip(&names).map(typed).collect();
    let select = format!("SELECT\n    {}\n  FROM {TEXTS}", typed.join(",\n    "));
    layers.define_first(&layers.table.clone(), &select);

    let literal = |cell: &Option<String>| match cell {
        Some(text) => dialect.text(text),
        None => dialect.as_any_text("NULL"),
    };
    let row = |row: usize| columns.iter().map(|column| literal(&column.cells[row])).collect();
    let rows: Vec<_> = (0..columns[0].cells.len()).map(row).collect();
    let (heading, body) = table_of(dialect, &names, &rows);
    layers.define_first(&heading, &body);
}

pub fn check(card: &Card, probes: &Probes, options: &Options) -> Result<String> {
    let program = Program::of(card, repeats);
    // The test rows have the finished columns.
    let options = Options { table: TABLE.into(), links: BTreeMap::new(), ..options.clone() };
    let expected = probes.expected(card);
    let mut columns = answer_columns(card, probes);
    columns.extend((1..).zip(&expected).map(|(place, one)| expected_column(place, one)));
    let carried: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
    columns.extend(input_columns(card, probes, &options)?);

    let mut layers = score_layers(card, &program, &options, &carried, "")?;
    layers.add("sd_results", [log_odds(card, &program, options.dialect)]);
    let (mut shown, mut tests, mut source) = (String::new(), String::new(), "sd_results");
    if !expected.is_empty() {
        add_policy_layers(&mut layers, card, &program);
        let values = decision_values(card, &program, options.dialect).into_iter().zip(1..);
        source = "sd_decided";
        layers.add(source, values.map(|(value, place)| format!("{value} AS sd_found{place}")));
    }
    for (place, one) in (1..).zip(&expected) {
        let [due, found] = ["expected", "found"].map(|side| format!("{side}_{}", one.name));
        let [due, found] = [options.sql_name(&due)?, options.sql_name(&found)?];
        shown += &format!(",\n  sd_expected{place} AS {due}, sd_found{place} AS {found}");
        tests += &format!("\n  OR {}", differs(options.dialect, place, one));
    }
    define_rows(&mut layers, &columns);

    let inputs: String = program.inputs.iter().map(|(symbol, _)| format!(", {symbol}")).collect();
    let gap = "ABS(sd_score - sd_expected_score) + ABS(sd_log_odds - sd_expected_log_odds)";
    let select = format!(
        "SELECT sd_test_row AS test_row, sd_expected_score AS expected_score, \
         sd_score AS score{shown}{inputs}\n\
         FROM {source}\n\
         WHERE COALESCE({gap}, 1) > {TOLERANCE}{tests}\n\
         ORDER BY 1"
    );
    let count = probes.rows.len();
    let results = if expected.is_empty() { "score or PD" } else { "score, PD, decision or offer" };
    let purpose =
        format!("Returns those of {count} test rows whose {results} differs from the card");
    Ok(layers.finish(&purpose, None, &select))
}
