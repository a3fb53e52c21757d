//! The query that scores.

use super::Dialect;
use super::expression::repeats;
use super::layers::{Carriage, Layers, column};
use crate::card::{Card, Clause, Condition, PolicyColumn, Slot};
use crate::error::Result;
use crate::export::Options;
use crate::export::program::{Program, Scorer, Test, caveat};
use crate::text::{exact, printable};

/// PostgreSQL returns 1,664 columns at most and SQLite 2,000, and the table's own come first.
const MOST_WORKING_COLUMNS: usize = 240;

/// Reads the inputs, runs the formulas, and finds each variable's bin and the score. `carried` are further columns of
/// the first layer, and `clause` ends it.
pub(super) fn score_layers(
    card: &Card,
    program: &Program,
    options: &Options,
    carried: &[String],
    clause: &str,
) -> Result<Layers> {
    let dialect = options.dialect;
    let (mut cells, mut inputs) = (carried.to_vec(), Vec::new());
    for ((symbol, input), number) in program.inputs.iter().zip(1..) {
        let (cell, is_numbered) =
            (format!("sd_cell{number}"), program.has_numeric_categories(symbol));
        cells.push(format!(
            "{} AS {cell}",
            dialect.cell(&column(dialect, &input.name)?, &input.reading, is_numbered)
        ));
        inputs.push(format!("{} AS {symbol}", dialect.read(&cell, &input.reading, is_numbered)));
    }
    let mut layers = Layers::from_table(dialect, &options.table, &cells, clause)?;
    layers.add("sd_inputs", inputs);
    layers.add_steps(&program.steps);
    layers.add("sd_bins", program.scorers.iter().map(|scorer| bin_case(dialect, scorer)));
    let points = |scorer: &Scorer| {
        format!(
            "{} AS sd_points{}",
            by_bin(scorer, scorer.variable.points().map(exact)),
            scorer.tag
        )
    };
    layers.add("sd_points", program.scorers.iter().map(points));
    let sum = program
        .scorers
        .iter()
        .fold(exact(card.base_points), |sum, scorer| format!("{sum} + sd_points{}", scorer.tag));
    layers.add(
        "sd_scores",
        [if card.scale.decimals == 0 {
            format!("{sum} AS sd_score")
        } else {
            format!("ROUND({sum}, {}) AS sd_score", card.scale.decimals)
        }],
    );
    Ok(layers)
}

fn bin_case(dialect: Dialect, scorer: &Scorer) -> String {
    let Scorer { symbol, variable, tag, .. } = scorer;
    let arm = |(test, slot): (Test, usize)| {
        let test = match test {
            Test::Missing => format!("WHEN {symbol} IS NULL THEN"),
            Test::Equals(code) => format!("WHEN {symbol} = {} THEN", dialect.bound(code)),
            Test::Below(cut) => format!("WHEN {symbol} < {} THEN", dialect.bound(cut)),
            Test::Among(categories) => {
                format!("WHEN {symbol} IN ({}) THEN", dialect.list(categories))
            }
            Test::Otherwise => "ELSE".into(),
        };
        format!("\n      {test} {slot} -- {} points", exact(variable.slots[slot].points))
    };
    // Only letters reach a comment, so that no tool can find a quote or a variable in one.
    let name: String = printable(&variable.name)
        .chars()
        .map(|character| if character.is_alphanumeric() { character } else { '_' })
        .collect();
    format!(
        "CASE -- {name}{}\n    END AS sd_bin{tag}",
        scorer.tests().into_iter().map(arm).collect::<String>()
    )
}

fn by_bin(scorer: &Scorer, values: impl Iterator<Item = String>) -> String {
    format!(
        "CASE sd_bin{}{} END",
        scorer.tag,
        values
            .enumerate()
            .map(|(slot, value)| format!(" WHEN {slot} THEN {value}"))
            .collect::<String>()
    )
}

fn policy_case(dialect: Dialect, column: &PolicyColumn) -> String {
    let mut arms = String::new();
    for &Clause { when, then } in &column.clauses {
        let test = match when {
            Condition::ScoreAtLeast(lowest) => format!("sd_score >= {}", exact(lowest)),
            Condition::Otherwise => "sd_score IS NOT NULL".into(),
        };
        arms += &format!(" WHEN {test} THEN {}", dialect.text(then));
    }
    format!("CASE{arms} END")
}

pub(super) fn log_odds(card: &Card, program: &Program, dialect: Dialect) -> String {
    let part = |scorer: &Scorer| {
        format!(
            "\n      + {}",
            by_bin(
                scorer,
                scorer.variable.slots.iter().map(|slot: &Slot| dialect.bound(slot.log_odds))
            )
        )
    };
    format!(
        "{}{} AS sd_log_odds",
        dialect.double(card.intercept),
        program.scorers.iter().map(part).collect::<String>()
    )
}

fn working_columns(program: &Program, dialect: Dialect) -> Vec<String> {
    let steps =
        program.steps.iter().filter(|step| step.name.is_some()).map(|step| step.symbol.clone());
    let values = program.inputs.iter().map(|(symbol, _)| symbol.clone()).chain(steps).collect();
    let each = |prefix: &str| {
        program.scorers.iter().map(|scorer| format!("{prefix}{}", scorer.tag)).collect::<Vec<_>>()
    };
    let all = [
        values,
        each("sd_bin"),
        each("sd_points"),
        vec!["sd_score".into()],
        each("sd_rank"),
        vec!["sd_log_odds".into()],
    ]
    .concat();
    let is_limited = matches!(dialect, Dialect::Postgres | Dialect::Sqlite);
    if is_limited && all.len() > MOST_WORKING_COLUMNS { each("sd_points") } else { all }
}

/// Each result with its name.
fn results(card: &Card, program: &Program, dialect: Dialect) -> Vec<(String, String)> {
    let mut results = vec![
        ("sd_score".into(), "score".into()),
        ("1 / (1 + EXP(-sd_log_odds))".into(), "pd".into()),
    ];
    for column in card.policy() {
        results.push((policy_case(dialect, &column), column.name.into()));
    }

    let wording = |(scorer, number): (&Scorer, usize)| {
        format!("\n      WHEN {number} THEN {}", dialect.text(&scorer.variable.reason))
    };
    let wordings: String = program.scorers.iter().zip(1..).map(wording).collect();
    for place in 1..=card.most_reasons {
        results
            .push((format!("CASE sd_reason{place}{wordings}\n    END"), format!("reason_{place}")));
    }
    results
}

/// The number of the variable that gives each reason. They have a layer of their own, since some engines work out a
/// CASE's value again for each of its arms.
fn reason_numbers(card: &Card, program: &Program, dialect: Dialect) -> Vec<String> {
    let rank = |&index: &usize| format!("sd_rank{}", program.scorers[index].tag);
    let key =
        |sharing: &Vec<usize>| dialect.greatest(&sharing.iter().map(rank).collect::<Vec<_>>());
    let mut keys: Vec<_> = program.reasons.iter().map(key).collect();
    keys.resize(keys.len().max(card.most_reasons), "0".into());
    let number = |place: usize| {
        format!(
            "{} AS sd_reason{}",
            dialect.remainder(&dialect.largest(&keys, place), program.reason_base()),
            place + 1
        )
    };
    (0..card.most_reasons).map(number).collect()
}

pub fn scoring(card: &Card, options: &Options) -> Result<String> {
    let (program, dialect) = (Program::of(card, repeats), options.dialect);

    let quoted =
        |input: &crate::card::Input| Ok(format!("QUOTE({})", column(dialect, &input.name)?));
    let inputs_key =
        card.inputs.iter().map(quoted).collect::<Result<Vec<_>>>()?.join(" || ',' || ");
    let (carried, clause) = match dialect.carriage() {
        Carriage::Packed { row, .. } => (format!("{row} AS sd_row"), ""),
        Carriage::Beside => ("sd_table.*".into(), ""),
        // Each distinct set of inputs is scored once.
        Carriage::Joined => (format!("{inputs_key} AS sd_row"), " GROUP BY 1"),
    };
    let mut layers = score_layers(card, &program, options, &[carried], clause)?;
    let key = |(index, scorer): (usize, &Scorer)| {
        format!(
            "{} AS sd_rank{}",
            by_bin(scorer, program.reason_keys(index).map(|key| key.to_string())),
            scorer.tag
        )
    };

    layers.add(
        "sd_ranks",
        program.scorers.iter().enumerate().map(key).chain([log_odds(card, &program, dialect)]),
    );

    layers.add("sd_reasons", reason_numbers(card, &program, dialect));

    let results = results(card, &program, dialect);
    let named = results.iter().map(|(sql, name)| format!("{sql} AS {name}"));
    let returned = working_columns(&program, dialect)
        .into_iter()
        .chain(results.iter().map(|(_, name)| name.clone()));
    let returned: String = returned.map(|name| format!(",\n  src.{name}")).collect();
    let select = match dialect.carriage() {
        // Only the last select may have a name twice, and the table may well have a score.
        Carriage::Beside => {
            format!(
                "SELECT src.*,\n  {}\nFROM sd_reasons AS src",
                named.collect::<Vec<_>>().join(",\n  ")
            )
        }
        Carriage::Packed { unpacked, .. } => {
            layers.add("sd_results", named);
            format!("SELECT {unpacked}{returned}\nFROM sd_results AS src")
        }
        Carriage::Joined => {
            layers.add("sd_results", named);
            // The grouping changes no row. Without it, SQLite 3.40 makes no index, and compares every row with every other.
            format!(
                "SELECT sd_table.*{returned}\nFROM {} AS sd_table\n\
                 LEFT JOIN (SELECT * FROM sd_results GROUP BY sd_row) AS src ON src.sd_row = {inputs_key}",
                layers.table
            )
        }
    };
    Ok(layers.finish("Scores every row", caveat(card), &select))
}
