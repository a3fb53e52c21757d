//! SQL that scores, that counts for monitoring, and that samples for development.

mod dialect;
mod expression;

pub use dialect::Dialect;

use super::Options;
use super::program::{Program, Scorer, Test, decisions, grades};
use crate::analysis::evidence::monitor::{COUNT_COLUMNS, card_stamp};
use crate::card::{Card, Input, Slot};
use crate::data::{Kind, Reading, number};
use crate::error::{Result, usage};
use crate::text::{exact, printable};

/// A query as layers, each of which adds columns to the one before.
struct Layers {
    dialect: Dialect,
    text: Vec<String>,
    /// What the next layer selects from.
    source: String,
}

impl Layers {
    fn add(&mut self, name: &str, columns: impl IntoIterator<Item = String>) {
        let columns: String = columns.into_iter().map(|column| format!(",\n    {column}")).collect();
        self.text.push(format!(
            "{name} AS (\n  SELECT src.*{columns}\n  FROM {} AS src{}\n)",
            self.source,
            self.dialect.fence()
        ));
        self.source = name.into();
    }

    /// Reads the inputs, runs the formulas, and finds each variable's bin and the score.
    fn scoring(card: &Card, program: &Program, options: &Options) -> Result<Self> {
        let dialect = options.dialect;
        let mut layers = Self { dialect, text: Vec::new(), source: dialect.table(&options.table)? };
        let read = |(symbol, input): &(String, &Input)| {
            Ok(format!(
                "{} AS {symbol}",
                dialect.read(
                    &column(dialect, &input.name)?,
                    &input.reading,
                    program.has_whole_categories(symbol)
                )
            ))
        };
        layers.add("sd_inputs", program.inputs.iter().map(read).collect::<Result<Vec<_>>>()?);
        for (index, step) in program.steps.iter().enumerate() {
            layers.add(
                &format!("sd_step_{}", index + 1),
                [format!("{} AS {}", dialect.value(&step.expression), step.symbol)],
            );
        }
        layers.add("sd_bins", program.scorers.iter().map(|scorer| bin_case(dialect, scorer)));
        let points = |scorer: &Scorer| {
            format!("{} AS sd_points{}", by_bin(scorer, scorer.variable.points().map(exact)), scorer.tag)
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

    fn finish(self, purpose: &str, select: &str) -> String {
        format!(
            "-- {purpose}, for {}. Made by scoredesk.\n-- Numeric inputs must be numeric columns, and dates must be dates or ISO text.\nWITH {}\n{select}\n",
            self.dialect,
            self.text.join(",\n")
        )
    }
}

/// Qualified, because SQLite takes an unknown quoted name for a string.
fn column(dialect: Dialect, name: &str) -> Result<String> {
    Ok(format!("src.{}", dialect.name_of(name)?))
}

fn bin_case(dialect: Dialect, scorer: &Scorer) -> String {
    let Scorer { symbol, variable, tag, .. } = scorer;
    let arm = |(test, slot): (Test, usize)| {
        let test = match test {
            Test::Missing => format!("WHEN {symbol} IS NULL THEN"),
            Test::Equals(code) => format!("WHEN {symbol} = {} THEN", dialect.bound(code)),
            Test::Below(cut) => format!("WHEN {symbol} < {} THEN", dialect.bound(cut)),
            Test::Among(categories) => format!("WHEN {symbol} IN ({}) THEN", dialect.list(categories)),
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
        values.enumerate().map(|(slot, value)| format!(" WHEN {slot} THEN {value}")).collect::<String>()
    )
}

fn by_score(dialect: Dialect, bands: &[(&str, Option<f64>)]) -> String {
    let arm = |(name, from): &(&str, Option<f64>)| {
        format!(
            " WHEN {} THEN {}",
            from.map_or("TRUE".into(), |from| format!("sd_score >= {}", exact(from))),
            dialect.text(name)
        )
    };
    format!("CASE{} END", bands.iter().map(arm).collect::<String>())
}

pub fn scoring(card: &Card, options: &Options) -> Result<String> {
    let (program, dialect) = (Program::of(card), options.dialect);
    let mut layers = Layers::scoring(card, &program, options)?;
    let key = |(index, scorer): (usize, &Scorer)| {
        format!(
            "{} AS sd_rank{}",
            by_bin(scorer, program.reason_keys(index).map(|key| key.to_string())),
            scorer.tag
        )
    };
    let part = |scorer: &Scorer| {
        format!(
            "\n      + {}",
            by_bin(scorer, scorer.variable.slots.iter().map(|slot: &Slot| dialect.bound(slot.log_odds)))
        )
    };
    let log_odds = format!(
        "{}{} AS sd_log_odds",
        dialect.double(card.intercept),
        program.scorers.iter().map(part).collect::<String>()
    );
    layers.add("sd_ranks", program.scorers.iter().enumerate().map(key).chain([log_odds]));

    let mut results = vec!["sd_score AS score".to_owned(), "1 / (1 + EXP(-sd_log_odds)) AS pd".into()];
    for (name, bands) in [("decision", decisions(card)), ("grade", grades(card))] {
        results.extend((!bands.is_empty()).then(|| format!("{} AS {name}", by_score(dialect, &bands))));
    }
    let keys = program
        .scorers
        .iter()
        .map(|scorer| format!("sd_rank{}", scorer.tag))
        .chain(vec!["0".into(); card.most_reasons.saturating_sub(program.scorers.len())]);
    let keys = keys.collect::<Vec<_>>().join(", ");
    let wordings: String = card
        .variables
        .iter()
        .zip(1..)
        .map(|(variable, number)| format!("\n    WHEN {number} THEN {}", dialect.text(&variable.reason)))
        .collect();
    let reason = |place: usize| {
        format!(
            "CASE {} % {}{wordings}\n  END AS reason_{}",
            dialect.largest(&keys, place),
            program.reason_base(),
            place + 1
        )
    };
    results.extend((0..card.most_reasons).map(reason));
    let select = format!("SELECT src.*,\n  {}\nFROM {} AS src", results.join(",\n  "), layers.source);
    Ok(layers.finish("Scores every row", &select))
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
        Ok(Self { dialect, value: dialect.read(&column(dialect, name)?, &reading, true), kind: reading.kind })
    }

    fn among(&self, values: &[String]) -> String {
        if self.kind == Kind::Numeric {
            let numbers: Vec<_> = values
                .iter()
                .map(|value| {
                    number::dressed(value, false).map_or("NULL".into(), |number| self.dialect.bound(number))
                })
                .collect();
            return format!("{} IN ({})", self.value, numbers.join(", "));
        }
        format!(
            "LOWER({}) IN ({})",
            self.dialect.as_text(&self.value),
            self.dialect.list(values.iter().map(|value| value.to_lowercase()))
        )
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
    let is_good = if good.is_empty() { format!("{} IS NOT NULL", labels.value) } else { labels.among(good) };
    Ok(format!("CASE WHEN {} THEN 1 WHEN {is_good} THEN 0 END", labels.among(bad)))
}

fn weight(options: &Options) -> Result<String> {
    let dialect = options.dialect;
    let read = |name: &String| {
        Ok(format!(
            "COALESCE({}, 1)",
            dialect.read(&column(dialect, name)?, &Reading::plain(Kind::Numeric), false)
        ))
    };
    options.columns.weight.as_ref().map_or(Ok("1".into()), read)
}

/// One pass gives the counts of every score and every bin, which `monitor` reads in place of the rows.
pub fn counts(card: &Card, options: &Options) -> Result<String> {
    let (program, dialect, given) = (Program::of(card), options.dialect, &options.columns);
    let mut layers = Layers::scoring(card, &program, options)?;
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
    let nothing = || "CAST(NULL AS INTEGER)".to_owned();
    let extras = [
        format!("{} AS sd_period", dialect.as_text(period.as_deref().unwrap_or("NULL"))),
        format!("{} AS sd_booked", booked.transpose()?.unwrap_or_else(nothing)),
        format!("{} AS sd_bad", bad.unwrap_or_else(nothing)),
        format!("{} AS sd_weight", weight(options)?),
    ];
    layers.add("sd_rows", extras);
    let items: Vec<_> = (0..=program.scorers.len()).map(|item| format!("SELECT {item} AS sd_item")).collect();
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
    ];
    let named: Vec<_> =
        values.iter().zip(COUNT_COLUMNS).map(|(value, name)| format!("{value} AS {name}")).collect();
    let select = format!(
        "SELECT\n  {}\nFROM (\n  SELECT sd_period, sd_booked, sd_bad, sd_weight, sd_item,\n    CASE sd_item WHEN 0 THEN sd_score{levels} END AS sd_level\n  \
         FROM sd_rows CROSS JOIN ({}) AS sd_items\n) AS sd_levels\nGROUP BY sd_period, sd_booked, sd_item, sd_level",
        named.join(",\n  "),
        items.join(" UNION ALL ")
    );
    Ok(layers.finish("Counts for `scoredesk monitor`", &select))
}

/// Takes about as many goods, bads and others as asked, with weights that add up to each one's total.
pub fn sample(card: &Card, options: &Options, seed: u64) -> Result<String> {
    let (dialect, given) = (options.dialect, &options.columns);
    let target = given.target.as_ref().or(card.reference.outcome.as_ref().map(|rule| &rule.column.name));
    let flag = bad_flag(
        card,
        options,
        target.ok_or_else(|| usage!("name the outcome to stratify by, with --target"))?,
    )?;
    let identifier = given.id.as_ref().map(|name| column(dialect, name)).transpose()?;
    let mut layers = Layers { dialect, text: Vec::new(), source: dialect.table(&options.table)? };
    let draw = dialect.draw(identifier.as_deref(), seed);
    layers.add(
        "sd_rows",
        [
            format!("COALESCE({flag}, -1) AS sd_stratum"),
            format!("{draw} AS sd_draw"),
            format!("{} AS sd_weight", dialect.as_double(&weight(options)?)),
        ],
    );
    layers.text.push("sd_totals AS (\n  SELECT sd_stratum, COUNT(*) AS sd_count, SUM(sd_weight) AS sd_total FROM sd_rows GROUP BY sd_stratum\n)".into());
    let select = format!(
        "SELECT src.*,\n  src.sd_weight * sd_totals.sd_total / SUM(src.sd_weight) OVER (PARTITION BY src.sd_stratum) AS sample_weight\n\
         FROM sd_rows AS src JOIN sd_totals ON src.sd_stratum = sd_totals.sd_stratum\nWHERE src.sd_draw < {} * {} / sd_totals.sd_count",
        dialect.double(4_294_967_296.0),
        options.rows
    );
    Ok(layers.finish(
        "A stratified sample. Develop with --weight sample_weight --ignore sd_stratum,sd_draw,sd_weight",
        &select,
    ))
}
