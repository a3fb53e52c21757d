//! Queries for data that stays in its warehouse: counts for monitoring, and a sample for
//! development.

use super::Dialect;
use super::expression::repeats;
use super::layers::{Carriage, Layers, column};
use super::links::Linked;
use super::policy::{RULE_KEY, add_policy_layers};
use super::scoring::{log_odds, score_layers};
use crate::analysis::evidence::monitor::{COUNT_COLUMNS, EXPECTED_COLUMN, card_stamp};
use crate::analysis::sample::weighting::{
    DRAWN_STRATUM_COLUMN as STRATUM, DRAWN_WEIGHT_COLUMN as WEIGHT,
};
use crate::card::expression::Truth;
use crate::card::links::Link;
use crate::card::{Card, Input, InputProfile, InputTally, USUAL_CODES};
use crate::data::{Kind, Reading, number, spelling};
use crate::error::{Result, usage};
use crate::export::program::Program;
use crate::export::{Options, caveats};

/// A draw is a whole number below this.
const DRAWS: f64 = (1u64 << 32) as f64;

/// The column's value as the card would read it, in one expression.
fn read(options: &Options, name: &str, reading: Reading) -> Result<String> {
    let input = Input { name: name.into(), reading };
    let cell = options.dialect.cell(&column(options, name)?, &input, true);
    Ok(options.dialect.read(&cell, &input, true))
}

/// A column of outcomes or decisions, as a test for each of some values and for being filled.
struct Labels {
    dialect: Dialect,
    value: String,
    kind: Kind,
}

impl Labels {
    fn new(options: &Options, name: &str, usual: Option<&Input>) -> Result<Self> {
        let mut reading = match usual {
            Some(usual) if usual.name.eq_ignore_ascii_case(name) => usual.reading.clone(),
            _ => Reading::plain(Kind::Categorical),
        };
        reading.spellings.clear();
        let kind = reading.kind;
        Ok(Self { dialect: options.dialect, value: read(options, name, reading)?, kind })
    }

    fn among(&self, values: &[String]) -> String {
        if self.kind == Kind::Numeric {
            let literal = |value: &String| match number::dressed(value, false) {
                Some(number) => self.dialect.bound(number),
                None => "NULL".into(),
            };
            let numbers: Vec<_> = values.iter().map(literal).collect();
            return format!("{} IN ({})", self.value, numbers.join(", "));
        }
        let forms = |value: &String| match number::truth(value) {
            Some(truth) => number::TRUTHS[usize::from(truth)].map(String::from).into(),
            None => spelling::likely_forms(value, &[]),
        };
        let listed: Vec<_> =
            values.iter().flat_map(forms).map(|form| self.dialect.lowered(&form)).collect();
        format!("LOWER({}) IN ({})", self.dialect.as_text(&self.value), listed.join(", "))
    }
}

/// 1 for bad, 0 for good, and null for neither.
fn bad_flag(card: &Card, options: &Options, target: &str) -> Result<String> {
    let rule = card.reference.outcome.as_ref();
    let given = &options.columns;
    let (bad, good) = match rule {
        Some(rule) if given.bad.is_empty() => (&rule.bad, &rule.good),
        _ => (&given.bad, &given.good),
    };
    if bad.is_empty() {
        return Err(usage!(
            "say which values of {target} mean bad, with --bad VALUE in batch, or bad VALUE \
             after :monitor FILE in the workbench"
        ));
    }
    let labels = Labels::new(options, target, rule.map(|rule| &rule.column))?;
    let is_good =
        if good.is_empty() { format!("{} IS NOT NULL", labels.value) } else { labels.among(good) };
    Ok(format!("CASE WHEN {} THEN 1 WHEN {is_good} THEN 0 END", labels.among(bad)))
}

/// 1 for booked, and 0 for rejected.
fn booked_flag(card: &Card, options: &Options, decision: &str) -> Result<String> {
    let usual = card.reference.decision.as_ref().map(|rule| &rule.column);
    let labels = Labels::new(options, decision, usual)?;
    let is_rejected = labels.among(&options.columns.rejected_or_usual(card));
    Ok(format!("CASE WHEN {is_rejected} THEN 0 ELSE 1 END"))
}

fn weight(options: &Options) -> Result<String> {
    let Some(name) = &options.columns.weight else { return Ok("1".into()) };
    let weight = read(options, name, Reading::plain(Kind::Numeric))?;
    Ok(format!("COALESCE({weight}, 1)"))
}

/// What the rows are grouped and weighed by. A column that is not named is null.
fn counted_columns(card: &Card, options: &Options) -> Result<[String; 4]> {
    let Options { dialect, columns: given, .. } = options;
    let period = match &given.by {
        Some(name) => column(options, name)?,
        None => "NULL".into(),
    };
    let bad = match &given.target {
        Some(target) => bad_flag(card, options, target)?,
        None => dialect.as_integer("NULL"),
    };
    let booked = match &given.decision {
        Some(decision) => booked_flag(card, options, decision)?,
        None => dialect.as_integer("NULL"),
    };
    Ok([
        format!("{} AS sd_period", dialect.as_iso_text(&period)),
        format!("{booked} AS sd_booked"),
        format!("{bad} AS sd_bad"),
        format!("{} AS sd_weight", weight(options)?),
    ])
}

/// The result's columns, under the names that `monitor` knows.
fn count_columns(card: &Card) -> Vec<String> {
    let of_outcome = |flag| format!("SUM(CASE WHEN sd_bad = {flag} THEN sd_weight ELSE 0 END)");
    let values = [
        format!("'{}'", card_stamp(card)),
        "sd_period".into(),
        "sd_booked".into(),
        "sd_item".into(),
        "sd_level".into(),
        "COUNT(*)".into(),
        "SUM(sd_weight)".into(),
        of_outcome(0),
        of_outcome(1),
        "SUM(CASE WHEN sd_bad >= 0 THEN sd_weight / (1 + EXP(-sd_log_odds)) ELSE 0 END)".into(),
    ];
    let names = COUNT_COLUMNS.into_iter().chain([EXPECTED_COLUMN]);
    values.iter().zip(names).map(|(value, name)| format!("{value} AS {name}")).collect()
}

/// The place of an input in its profile, and which of the usual codes it is.
fn level(dialect: Dialect, symbol: &str, profile: &InputProfile) -> String {
    let blank = format!("WHEN {symbol} IS NULL THEN {}", InputProfile::BLANK);
    let cuts = profile.cuts();
    if cuts.is_empty() {
        return format!("CASE {blank} ELSE {} END", InputProfile::SIZELESS);
    }
    let mut arms = format!("{blank} WHEN {symbol} = 0 THEN {}", InputProfile::SIZELESS);
    for (&cut, level) in cuts.iter().zip(InputProfile::SMALLEST..) {
        arms += &format!(" WHEN ABS({symbol}) < {} THEN {level}", dialect.bound(cut));
    }
    let mut parts = vec![format!("CASE {arms} ELSE {} END", InputProfile::LEVELS - 1)];

    if let Some(extent) = &profile.extent {
        let [low, high] = extent.limits.map(|limit| dialect.bound(limit));
        let [under, over] = InputProfile::OUTSIDE;
        parts.push(format!(
            "CASE WHEN {symbol} < {low} THEN {under} WHEN {symbol} > {high} THEN {over} ELSE 0 END"
        ));
    }
    let arm = |(index, &code): (usize, &f64)| {
        format!(" WHEN {} THEN {}", dialect.bound(code), InputTally::offset_of_code(index))
    };
    let codes: String = USUAL_CODES.iter().enumerate().map(arm).collect();
    parts.push(format!("CASE {symbol}{codes} ELSE 0 END"));
    parts.join("\n        + ")
}

/// A condition as the number of its [`Truth`].
fn truth_level(symbol: &str) -> String {
    let [no, untold, yes] = [Truth::No, Truth::Untold, Truth::Yes].map(|truth| truth as u8);
    format!("CASE WHEN {symbol} <> 0 THEN {yes} WHEN {symbol} = 0 THEN {no} ELSE {untold} END")
}

/// One pass gives the counts of every score and every bin, which `monitor` reads in place of the
/// rows.
pub fn counts(card: &Card, options: &Options) -> Result<String> {
    let program = Program::of(card, repeats);
    let mut layers = score_layers(card, &program, options, &counted_columns(card, options)?, "")?;
    layers.add("sd_rows", [log_odds(card, &program, options.dialect)]);
    if !card.rules.is_empty() {
        add_policy_layers(&mut layers, card, &program);
    }

    // Each row is counted once for each item: 0 is the score, then come the variables, the inputs,
    // the rules, and whether a rule declines. A row that one does has no score and no bins.
    let mut truths: Vec<_> = program.policy.rules.iter().map(|rule| truth_level(rule)).collect();
    let mut counted = String::new();
    if !program.rule_keys(card).is_empty() {
        truths.push(truth_level(RULE_KEY));
        counted = format!("\n  WHERE sd_item > {} OR {RULE_KEY} = 0", card.variables.len());
    }
    let mut items = "SELECT 0 AS sd_item".to_owned();
    let mut levels = "WHEN 0 THEN sd_score".to_owned();
    let bins = program.scorers.iter().map(|scorer| format!("sd_bin{}", scorer.tag));
    let profiles = program.inputs.iter().zip(&card.reference.inputs);
    let sizes = profiles.map(|((symbol, _), profile)| level(options.dialect, symbol, profile));
    for (level, item) in bins.chain(sizes).chain(truths).zip(1..) {
        items += &format!(" UNION ALL SELECT {item} AS sd_item");
        levels += &format!("\n      WHEN {item} THEN {level}");
    }
    let columns = count_columns(card).join(",\n  ");
    let source = &layers.source;
    let select = format!(
        "SELECT
  {columns}
FROM (
  SELECT sd_period, sd_booked, sd_bad, sd_weight, sd_log_odds, sd_item,
    CASE sd_item {levels} END AS sd_level
  FROM {source} CROSS JOIN ({items}) AS sd_items{counted}
) AS sd_levels
GROUP BY sd_period, sd_booked, sd_item, sd_level"
    );
    Ok(layers.finish("Counts for `scoredesk monitor`", caveats::spellings(card), &select))
}

/// A text that tells a row from the others.
fn row_key(options: &Options) -> Result<String> {
    let dialect = options.dialect;
    if let Some(name) = &options.columns.id {
        return Ok(dialect.as_iso_text(&column(options, name)?));
    }
    dialect.row_as_text().ok_or_else(|| {
        usage!(
            "{dialect} cannot draw by the whole row; name a column that tells the rows apart, \
             with --id COLUMN in batch, or id COLUMN in the workbench"
        )
    })
}

/// Takes about as many goods, bads and others as asked, with weights that add up to each one's
/// total. The rows come with the finished columns of these `links`.
pub fn sample(card: &Card, links: &[Link], options: &Options, seed: u64) -> Result<String> {
    let dialect = options.dialect;
    let usual_target = card.reference.outcome.as_ref().map(|rule| &rule.column.name);
    let Some(target) = options.columns.target.as_ref().or(usual_target) else {
        return Err(usage!(
            "name the outcome to stratify by, with --target COLUMN in batch, or target COLUMN \
             after :monitor FILE in the workbench"
        ));
    };
    let flag = bad_flag(card, options, target)?;
    let key = row_key(options)?;

    let linked = Linked::of(links, options)?;
    let mut finished = Vec::new();
    let mut named = String::new();
    for (name, value) in &linked.values {
        let name = options.sql_name(name)?;
        finished.push(format!("{value} AS {name}"));
        named += &format!(", src.{name}");
    }

    let (row, returned) = match dialect.carriage() {
        Carriage::Packed { row, unpacked } => (
            format!("{row} AS sd_row"),
            format!("{unpacked}{named}, src.{STRATUM}, src.sd_draw, src.sd_weight"),
        ),
        Carriage::Beside | Carriage::Joined => ("sd_table.*".into(), "src.*".into()),
    };
    // Of two columns with one name SQLite takes the first, so the table's come last.
    let cells = [
        format!("COALESCE({flag}, -1) AS {STRATUM}"),
        format!("{} AS sd_draw", dialect.draw(&key, seed)),
        format!("{} AS sd_weight", dialect.as_double(&weight(options)?)),
    ];
    let cells = [&cells[..], &finished, &[row]].concat();
    let mut layers = Layers::from_table(options, &linked, &cells, "")?;
    layers.define(
        "sd_totals",
        &format!(
            "SELECT {STRATUM}, COUNT(*) AS sd_count, SUM(sd_weight) AS sd_total \
         FROM sd_cells GROUP BY {STRATUM}"
        ),
    );

    let drawn_weight = format!("SUM(src.sd_weight) OVER (PARTITION BY src.{STRATUM})");
    let draws = dialect.double(DRAWS);
    let rows = options.rows;
    let select = format!(
        "SELECT {returned},
  src.sd_weight * sd_totals.sd_total / {drawn_weight} AS {WEIGHT}
FROM sd_cells AS src JOIN sd_totals ON src.{STRATUM} = sd_totals.{STRATUM}
WHERE src.sd_draw < {draws} * {rows} / sd_totals.sd_count"
    );
    let purpose = format!(
        "A stratified sample. Develop with --weight {WEIGHT} --ignore {STRATUM},sd_draw,sd_weight"
    );
    Ok(layers.finish(&purpose, None, &select))
}
