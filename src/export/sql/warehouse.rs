//! Queries for data that stays in its warehouse: counts for monitoring, and a sample for development.

use super::Dialect;
use super::expression::repeats;
use super::layers::{Carriage, Layers, column};
use super::scoring::{log_odds, score_layers};
use crate::analysis::evidence::monitor::{COUNT_COLUMNS, EXPECTED_COLUMN, card_stamp};
use crate::card::{Card, Input};
use crate::data::{Kind, Reading, number, spelling};
use crate::error::{Result, usage};
use crate::export::Options;
use crate::export::program::{Program, caveat};

/// The column's value as the card would read it, in one expression.
fn read(dialect: Dialect, name: &str, reading: &Reading) -> Result<String> {
    Ok(dialect.read(&dialect.cell(&column(dialect, name)?, reading, true), reading, true))
}

/// A column of outcomes or decisions, as a test for each of some values and for being filled.
struct Labels {
    dialect: Dialect,
    value: String,
    kind: Kind,
}

impl Labels {
    fn new(dialect: Dialect, name: &str, usual: Option<&Input>) -> Result<Self> {
        let reading = usual
            .filter(|usual| usual.name.eq_ignore_ascii_case(name))
            .map_or(Reading::plain(Kind::Categorical), |usual| usual.reading.clone());
        Ok(Self {
            dialect,
            value: read(
                dialect,
                name,
                &Reading { spellings: Default::default(), ..reading.clone() },
            )?,
            kind: reading.kind,
        })
    }

    fn among(&self, values: &[String]) -> String {
        if self.kind == Kind::Numeric {
            let numbers: Vec<_> = values
                .iter()
                .map(|value| {
                    number::dressed(value, false)
                        .map_or("NULL".into(), |number| self.dialect.bound(number))
                })
                .collect();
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
    let (rule, given) = (card.reference.outcome.as_ref(), &options.columns);
    let (bad, good) = rule
        .filter(|_| given.bad.is_empty())
        .map_or((&given.bad, &given.good), |rule| (&rule.bad, &rule.good));
    if bad.is_empty() {
        return Err(usage!("say which values of {target} mean bad, with --bad"));
    }
    let labels = Labels::new(options.dialect, target, rule.map(|rule| &rule.column))?;
    let is_good =
        if good.is_empty() { format!("{} IS NOT NULL", labels.value) } else { labels.among(good) };
    Ok(format!("CASE WHEN {} THEN 1 WHEN {is_good} THEN 0 END", labels.among(bad)))
}

fn weight(options: &Options) -> Result<String> {
    let weight = options
        .columns
        .weight
        .as_ref()
        .map(|name| read(options.dialect, name, &Reading::plain(Kind::Numeric)))
        .transpose()?;
    Ok(weight.map_or("1".into(), |weight| format!("COALESCE({weight}, 1)")))
}

/// One pass gives the counts of every score and every bin, which `monitor` reads in place of the rows.
pub fn counts(card: &Card, options: &Options) -> Result<String> {
    let (program, dialect, given) = (Program::of(card, repeats), options.dialect, &options.columns);

    let period = given.by.as_ref().map(|name| column(dialect, name)).transpose()?;
    let booked = given.decision.as_ref().map(|name| {
        let rule = card.reference.decision.as_ref();
        let labels = Labels::new(dialect, name, rule.map(|rule| &rule.column))?;
        Ok::<_, crate::Error>(format!(
            "CASE WHEN {} THEN 0 ELSE 1 END",
            labels.among(&given.rejected_or_usual(card))
        ))
    });
    let bad = given.target.as_ref().map(|target| bad_flag(card, options, target)).transpose()?;
    let nothing = || dialect.as_integer("NULL");
    let extras = [
        format!("{} AS sd_period", dialect.as_iso_text(period.as_deref().unwrap_or("NULL"))),
        format!("{} AS sd_booked", booked.transpose()?.unwrap_or_else(nothing)),
        format!("{} AS sd_bad", bad.unwrap_or_else(nothing)),
        format!("{} AS sd_weight", weight(options)?),
    ];
    let mut layers = score_layers(card, &program, options, &extras, "")?;
    layers.add("sd_rows", [log_odds(card, &program, dialect)]);
    let items: Vec<_> =
        (0..=program.scorers.len()).map(|item| format!("SELECT {item} AS sd_item")).collect();
    let levels: String = program
        .scorers
        .iter()
        .zip(1..)
        .map(|(scorer, item)| format!(" WHEN {item} THEN sd_bin{}", scorer.tag))
        .collect();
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
    let named: Vec<_> = values
        .iter()
        .zip(COUNT_COLUMNS.into_iter().chain([EXPECTED_COLUMN]))
        .map(|(value, name)| format!("{value} AS {name}"))
        .collect();
    let select = format!(
        "SELECT\n  {}\nFROM (\n  SELECT sd_period, sd_booked, sd_bad, sd_weight, sd_log_odds, sd_item,\n    CASE sd_item WHEN 0 THEN sd_score{levels} END AS sd_level\n  \
         FROM sd_rows CROSS JOIN ({}) AS sd_items\n) AS sd_levels\nGROUP BY sd_period, sd_booked, sd_item, sd_level",
        named.join(",\n  "),
        items.join(" UNION ALL ")
    );
    Ok(layers.finish("Counts for `scoredesk monitor`", caveat(card), &select))
}

/// Takes about as many goods, bads and others as asked, with weights that add up to each one's total.
pub fn sample(card: &Card, options: &Options, seed: u64) -> Result<String> {
    let (dialect, given) = (options.dialect, &options.columns);
    let target =
        given.target.as_ref().or(card.reference.outcome.as_ref().map(|rule| &rule.column.name));
    let flag = bad_flag(
        card,
        options,
        target.ok_or_else(|| usage!("name the outcome to stratify by, with --target"))?,
    )?;
    let identifier = given.id.as_ref().map(|name| column(dialect, name)).transpose()?;
    let key = identifier
        .map(|identifier| dialect.as_iso_text(&identifier))
        .or_else(|| dialect.row_as_text())
        .ok_or_else(|| {
            usage!(
                "{dialect} cannot draw by the whole row; name a column that tells the rows apart, \
                 with --id COLUMN in batch, or id COLUMN in the workbench"
            )
        })?;
    // Of two columns with one name SQLite takes the first, so there the table's come last.
    let (row, returned) = match dialect.carriage() {
        Carriage::Packed { row, unpacked } => (
            format!("{row} AS sd_row"),
            format!("{unpacked}, src.sd_stratum, src.sd_draw, src.sd_weight"),
        ),
        Carriage::Beside | Carriage::Joined => ("sd_table.*".into(), "src.*".into()),
    };
    let cells = [
        format!("COALESCE({flag}, -1) AS sd_stratum"),
        format!("{} AS sd_draw", dialect.draw(&key, seed)),
        format!("{} AS sd_weight", dialect.as_double(&weight(options)?)),
        row,
    ];
    let mut layers = Layers::from_table(dialect, &options.table, &cells, "")?;
    layers.define("sd_totals", "SELECT sd_stratum, COUNT(*) AS sd_count, SUM(sd_weight) AS sd_total FROM sd_cells GROUP BY sd_stratum");
    let select = format!(
        "SELECT {returned},\n  src.sd_weight * sd_totals.sd_total / SUM(src.sd_weight) OVER (PARTITION BY src.sd_stratum) AS sample_weight\n\
         FROM sd_cells AS src JOIN sd_totals ON src.sd_stratum = sd_totals.sd_stratum\nWHERE src.sd_draw < {} * {} / sd_totals.sd_count",
        dialect.double(4_294_967_296.0),
        options.rows
    );
    Ok(layers.finish(
        "A stratified sample. Develop with --weight sample_weight --ignore sd_stratum,sd_draw,sd_weight",
        None,
        &select,
    ))
}
