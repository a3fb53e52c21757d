//! The query that scores.

use super::Dialect;
use super::expression::repeats;
use super::layers::{Carriage, Layers, column};
use super::links::Linked;
use super::policy::{PD, RULE_KEY, add_policy_layers, decision_values, policy_case};
use crate::card::Card;
use crate::card::links::Link;
use crate::error::Result;
use crate::export::program::{Program, Scorer, Test, refuse_twins, wordings};
use crate::export::{Options, caveats, widening};
use crate::text::{Named, exact};

/// PostgreSQL returns 1,664 columns at most and SQLite 2,000, and the table's own come first.
const MOST_WORKING_COLUMNS: usize = 240;

/// Reads the inputs, runs the formulas, and finds each variable's bin and the score. `carried` are
/// further columns of the first layer, and `clause` ends it.
pub(super) fn score_layers(
    card: &Card,
    program: &Program,
    options: &Options,
    carried: &[String],
    clause: &str,
) -> Result<Layers> {
    let dialect = options.dialect;
    if dialect != Dialect::Postgres && !(dialect == Dialect::Snowflake && options.has_exact_names) {
        refuse_twins(card, dialect.name())?;
    }
    let linked = Linked::of(&card.links, options)?;
    let mut cells = carried.to_vec();
    let mut inputs = Vec::new();
    for ((symbol, input), number) in program.inputs.iter().zip(1..) {
        let cell = format!("sd_cell{number}");
        let is_numbered = program.has_numeric_categories(symbol);
        let mends = widening::mends(card, input);
        let (value, read) = match linked.value_of(&input.name) {
            Some(value) => (value.clone(), cell.clone()),
            None => (
                dialect.cell(&column(options, &input.name)?, input, is_numbered),
                dialect.read(&cell, input, is_numbered),
            ),
        };
        cells.push(format!("{value} AS {cell}"));
        inputs.push(format!("{} AS {symbol}", dialect.mended(&cell, &mends, read)));
    }

    let mut layers = Layers::from_table(options, &linked, &cells, clause)?;
    layers.add("sd_inputs", inputs);
    layers.add_steps("sd_step", &program.steps);
    layers.add("sd_bins", program.scorers.iter().map(|scorer| bin_case(dialect, scorer)));
    layers.add("sd_points", program.scorers.iter().map(points));
    layers.add("sd_scores", [score(card, program)]);
    Ok(layers)
}

fn bin_case(dialect: Dialect, scorer: &Scorer) -> String {
    let Scorer { symbol, variable, tag, .. } = scorer;
    let mut arms = String::new();
    for (test, slot) in scorer.tests() {
        let test = match test {
            Test::Missing => format!("WHEN {symbol} IS NULL THEN"),
            Test::Equals(code) => format!("WHEN {symbol} = {} THEN", dialect.bound(code)),
            Test::Below(cut) => format!("WHEN {symbol} < {} THEN", dialect.bound(cut)),
            Test::Among(categories) => {
                format!("WHEN {symbol} IN ({}) THEN", dialect.list(categories))
            }
            Test::Otherwise => "ELSE".into(),
        };
        arms += &format!("\n      {test} {slot} -- {} points", exact(variable.slots[slot].points));
    }
    // Only ASCII letters reach a comment, so that no tool can find a quote or a variable in one.
    let name = variable.name.replace(|part: char| !part.is_ascii_alphanumeric(), "_");
    format!("CASE -- {name}{arms}\n    END AS sd_bin{tag}")
}

fn by_bin(scorer: &Scorer, values: impl Iterator<Item = String>) -> String {
    let arms: String =
        values.enumerate().map(|(slot, value)| format!(" WHEN {slot} THEN {value}")).collect();
    format!("CASE sd_bin{}{arms} END", scorer.tag)
}

fn points(scorer: &Scorer) -> String {
    let points = by_bin(scorer, scorer.variable.points().map(exact));
    format!("{points} AS sd_points{}", scorer.tag)
}

fn score(card: &Card, program: &Program) -> String {
    let mut sum = exact(card.base_points);
    for scorer in &program.scorers {
        sum += &format!(" + sd_points{}", scorer.tag);
    }
    match card.scale.decimals {
        0 => format!("{sum} AS sd_score"),
        decimals => format!("ROUND({sum}, {decimals}) AS sd_score"),
    }
}

pub(super) fn log_odds(card: &Card, program: &Program, dialect: Dialect) -> String {
    let mut sum = dialect.double(card.intercept);
    for scorer in &program.scorers {
        let parts = scorer.variable.slots.iter().map(|slot| dialect.bound(slot.log_odds));
        sum += &format!("\n      + {}", by_bin(scorer, parts));
    }
    format!("{sum} AS sd_log_odds")
}

fn ranks(program: &Program) -> impl Iterator<Item = String> {
    program.scorers.iter().enumerate().map(|(index, scorer)| {
        let keys = program.reason_keys(index).map(|key| key.to_string());
        format!("{} AS sd_rank{}", by_bin(scorer, keys), scorer.tag)
    })
}

/// The number of the variable or rule that gives each reason. They have a layer of their own, since
/// some engines work out a CASE's value again for each of its arms.
fn reason_numbers(card: &Card, program: &Program, dialect: Dialect) -> Vec<String> {
    let rank = |&index: &usize| format!("sd_rank{}", program.scorers[index].tag);
    let mut keys = Vec::new();
    for (wording, sharing) in program.reasons.iter().enumerate() {
        let ranks: Vec<_> = sharing.iter().map(rank).collect();
        let key = dialect.greatest(&ranks);
        let rules: Vec<_> =
            program.keys_sharing(card, wording).iter().map(u64::to_string).collect();
        keys.push(match rules[..] {
            [] => key,
            _ => format!("CASE WHEN {RULE_KEY} IN ({}) THEN 0 ELSE {key} END", rules.join(", ")),
        });
    }
    if !program.rule_keys(card).is_empty() {
        keys.push(RULE_KEY.into());
    }
    keys.resize(keys.len().max(card.most_reasons), "0".into());

    let number = |place: usize| {
        let number = dialect.remainder(&dialect.largest(&keys, place), program.reason_base());
        format!("{number} AS sd_reason{}", place + 1)
    };
    (0..card.most_reasons).map(number).collect()
}

fn working_columns(program: &Program, dialect: Dialect) -> Vec<String> {
    let each = |prefix: &'static str| {
        program.scorers.iter().map(move |scorer| format!("{prefix}{}", scorer.tag))
    };
    let formulas = program.steps.iter().filter(|step| step.name.is_some());

    let mut all: Vec<_> = program.inputs.iter().map(|(symbol, _)| symbol.clone()).collect();
    all.extend(formulas.map(|step| step.symbol.clone()));
    all.extend(each("sd_bin"));
    all.extend(each("sd_points"));
    all.push("sd_score".into());
    all.extend(each("sd_rank"));
    all.push("sd_log_odds".into());
    all.extend(program.policy.rules.iter().cloned());

    let is_limited = matches!(dialect, Dialect::Postgres | Dialect::Sqlite);
    if is_limited && all.len() > MOST_WORKING_COLUMNS { each("sd_points").collect() } else { all }
}

struct ResultColumn {
    name: String,
    sql: String,
}

/// Those of the decision, the rule and the offers. `rule` and `limit` are keywords.
fn decision_names(card: &Card, options: &Options) -> Result<Vec<String>> {
    // Like the other results, they are in upper case in Snowflake.
    let options = Options { has_exact_names: false, ..options.clone() };
    let mut names = Vec::new();
    for column in card.decision_columns() {
        let is_keyword = column.name == "rule";
        names.push(if is_keyword { options.sql_name(column.name)? } else { column.name.into() });
    }
    for offer in &card.offers {
        names.push(options.sql_name(&offer.name)?);
    }
    Ok(names)
}

fn results(card: &Card, program: &Program, options: &Options) -> Result<Vec<ResultColumn>> {
    let dialect = options.dialect;
    let mut results = Vec::new();
    let mut add = |name: &str, sql: &str| {
        results.push(ResultColumn { name: name.into(), sql: sql.into() });
    };
    add("score", "sd_score");
    add("pd", PD);
    let values = decision_values(card, program, dialect);
    for (name, value) in decision_names(card, options)?.iter().zip(values) {
        add(name, &value);
    }
    if let Some(column) = card.grade_column() {
        add(column.name, &policy_case(program, dialect, &column));
    }

    let mut arms = String::new();
    for (wording, number) in wordings(card).into_iter().zip(1..) {
        arms += &format!("\n      WHEN {number} THEN {}", dialect.text(wording));
    }
    for place in 1..=card.most_reasons {
        add(&format!("reason_{place}"), &format!("CASE sd_reason{place}{arms}\n    END"));
    }
    Ok(results)
}

/// A text that is the same for rows with the same inputs, in SQLite.
fn inputs_key(card: &Card, options: &Options) -> Result<String> {
    let mut quoted = Vec::new();
    let linked = || card.links.iter().filter(|link| options.links.contains_key(&link.name));
    let own = card.inputs.iter().filter(|input| !linked().any(|link| link.gives(&input.name)));
    for input in own.chain(linked().flat_map(Link::own_inputs)) {
        quoted.push(format!("QUOTE({})", column(options, &input.name)?));
    }
    Ok(quoted.join(" || ',' || "))
}

pub fn scoring(card: &Card, options: &Options) -> Result<String> {
    let program = Program::of(card, repeats);
    let dialect = options.dialect;
    let inputs_key = inputs_key(card, options)?;
    let (carried, clause) = match dialect.carriage() {
        Carriage::Packed { row, .. } => (format!("{row} AS sd_row"), ""),
        Carriage::Beside => ("sd_table.*".into(), ""),
        // Each distinct set of inputs is scored once.
        Carriage::Joined => (format!("{inputs_key} AS sd_row"), " GROUP BY 1"),
    };
    let mut layers = score_layers(card, &program, options, &[carried], clause)?;
    layers.add("sd_ranks", ranks(&program).chain([log_odds(card, &program, dialect)]));
    add_policy_layers(&mut layers, card, &program);
    layers.add("sd_reasons", reason_numbers(card, &program, dialect));

    let mut named = Vec::new();
    let mut returned = working_columns(&program, dialect);
    for ResultColumn { name, sql } in results(card, &program, options)? {
        named.push(format!("{sql} AS {name}"));
        returned.push(name);
    }
    let returned: String = returned.iter().map(|name| format!(",\n  src.{name}")).collect();

    let select = match dialect.carriage() {
        // Only the last select may have a name twice, and the table may well have a score.
        Carriage::Beside => {
            format!("SELECT src.*,\n  {}\nFROM sd_reasons AS src", named.join(",\n  "))
        }
        Carriage::Packed { unpacked, .. } => {
            layers.add("sd_results", named);
            format!("SELECT {unpacked}{returned}\nFROM sd_results AS src")
        }
        Carriage::Joined => {
            layers.add("sd_results", named);
            // The grouping changes no row. Without it, SQLite 3.40 makes no index, and compares
            // every row with every other.
            format!(
                "SELECT sd_table.*{returned}\n\
                 FROM {} AS sd_table\n\
                 LEFT JOIN (SELECT * FROM sd_results GROUP BY sd_row) AS src \
                 ON src.sd_row = {inputs_key}",
                layers.table
            )
        }
    };
    Ok(layers.finish("Scores every row", caveats::spellings(card), &select))
}
