//! Data checks: what needs the analyst's eye before the numbers are trusted.

use std::sync::Arc;

use foldhash::HashMap;

use rayon::prelude::*;

use super::cleaning::{Specials, spelling_variants};
use super::duplicates::{repeated_columns, repeated_rows};
use super::population::Population;
use super::roles::Roles;
use super::screening::{Flaw, is_named_like_a_key};
use crate::analysis::model::variables::Binned;
use crate::data::{Column, Values};
use crate::stats::summary::Distribution;
use crate::stats::{Counts, Outcomes};
use crate::text::{brief, exact, fixed, percent, plural, some_of};

const MUCH_MISSING: f64 = 0.2;
const NEARLY_CONSTANT: f64 = 0.95;
/// Legitimate bureau variables reach the "suspicious" band often, but this level rarely.
pub const LEAKING_IV: f64 = 1.5;

#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    Ignore,
    Weight,
    Drop(&'static str),
    Fill,
    Cap,
    Special(Vec<f64>),
    Tidy,
    Elapsed,
    Customer,
    Deduplicate,
}

pub struct Finding {
    /// Empty for a finding on whole rows.
    pub column: String,
    pub check: &'static str,
    pub detail: String,
    /// Whether the column is kept from the model because of it.
    pub is_set_aside: bool,
    pub remedy: Remedy,
}

/// `variables` are the binned predictors, once there is a target.
pub fn findings(
    population: &Population,
    roles: &Roles,
    specials: &Specials,
    variables: &[Arc<Binned>],
) -> Vec<Finding> {
    let table = &population.table;
    let weights = population.training_weights();
    let outcomes: Outcomes = weights.iter().map(|&weight| Counts::new(weight, 0.0)).collect();
    let predictors: Vec<_> = table.columns.iter().filter(|column| roles.of(&column.name).is_none()).collect();
    let of_column = |column: &&Column| {
        let binned = variables.iter().find(|variable| variable.name == column.name);
        let flaw = binned.map_or_else(
            || Flaw::of_values(&column.name, &column.values, &outcomes),
            |binned| binned.flaw.clone(),
        );
        let mut found = Findings { column: &column.name, list: Vec::new() };
        let is_named_like_a_weight = ["_freq_", "freq", "weight", "wgt", "sample_weight"]
            .contains(&column.name.to_lowercase().as_str());
        match flaw {
            _ if is_named_like_a_weight
                && population.weight.is_none()
                && column.values.numbers().is_some() =>
            {
                found.add(
                    "weight",
                    "named like a sample weight; if it is one, the bad rate is wrong without it".into(),
                    Remedy::Weight,
                );
            }
            Some(flaw) => found.set_aside(&flaw),
            None => found.examine(column, &weights, specials.of(&column.name), binned.map(Arc::as_ref)),
        }
        found.list
    };
    let mut findings: Vec<_> = predictors.par_iter().flat_map_iter(of_column).collect();
    findings.extend(duplicate_columns(&predictors));
    findings.extend(table.columns.iter().filter_map(|column| repeated_keys(column, roles)));
    let repeats = repeated_rows(&population.applications.table)
        .into_iter()
        .filter(|&row| population.samples[row] < super::samples::REJECT);
    let lines: Vec<_> = repeats.map(|row| population.applications.lines.line_of(row)).collect();
    if !lines.is_empty() {
        let detail =
            format!("{} the same as an earlier row: line {}", plural(lines.len(), "row"), some_of(&lines, 3));
        findings.push(Finding {
            column: String::new(),
            check: "duplicate rows",
            detail,
            is_set_aside: false,
            remedy: Remedy::Deduplicate,
        });
    }
    let order = [
        "weight",
        "leak",
        "special code",
        "duplicate rows",
        "duplicate identifier",
        "duplicate column",
        "spelling",
    ];
    findings.sort_by_key(|finding| {
        (
            order.iter().position(|check| *check == finding.check).unwrap_or(order.len()),
            !finding.is_set_aside,
            finding.check,
        )
    });
    findings
}

struct Findings<'a> {
    column: &'a str,
    list: Vec<Finding>,
}

impl Findings<'_> {
    fn add(&mut self, check: &'static str, detail: String, remedy: Remedy) {
        self.list.push(Finding { column: self.column.into(), check, detail, is_set_aside: false, remedy });
    }

    fn set_aside(&mut self, flaw: &Flaw) {
        let (check, remedy) = match flaw {
            Flaw::Blank | Flaw::Constant => ("no variation", Remedy::Ignore),
            Flaw::Date => ("date", Remedy::Elapsed),
            Flaw::Identifier | Flaw::RowNumber | Flaw::ManyLevels(_) => ("identifier", Remedy::Ignore),
            Flaw::Separates | Flaw::Leaks(_) => ("leak", Remedy::Ignore),
        };
        self.list.push(Finding {
            column: self.column.into(),
            check,
            detail: flaw.to_string(),
            is_set_aside: true,
            remedy,
        });
    }

    fn examine(&mut self, column: &Column, weights: &[f64], specials: &[f64], binned: Option<&Binned>) {
        let values = &*column.values;
        let total: f64 = weights.iter().sum();
        if let Some(iv) = binned.map(|binned| binned.evidence.iv).filter(|&iv| iv > LEAKING_IV) {
            self.add(
                "leak",
                format!("IV {} is very high: was it known at application?", fixed(iv, 2)),
                Remedy::Drop("leaks the outcome"),
            );
        }
        let mut by_value = HashMap::<u64, f64>::default();
        (0..values.len()).for_each(|row| *by_value.entry(values.key(row)).or_default() += weights[row]);
        let missing = by_value.remove(&u64::MAX).unwrap_or_default() / total;
        if missing > MUCH_MISSING {
            self.add(
                "missing",
                format!("{} missing; they have a bin of their own", percent(missing)),
                Remedy::Fill,
            );
        }
        let commonest = by_value.values().copied().fold(0.0, f64::max) / total;
        if commonest.max(missing) > NEARLY_CONSTANT {
            self.add(
                "low variability",
                format!("{} of rows are alike", percent(commonest.max(missing))),
                Remedy::Drop("hardly varies"),
            );
        }
        let variants = spelling_variants(values, weights);
        if !variants.is_empty() {
            let pairs =
                some_of(variants.iter().map(|(variant, usual)| format!("\"{variant}\" and \"{usual}\"")), 2);
            self.add("spelling", format!("{pairs} differ only by case or spaces"), Remedy::Tidy);
        }
        if let Values::Numbers(_) = values {
            let regular = by_value
                .into_iter()
                .map(|(bits, weight)| (f64::from_bits(bits), weight))
                .filter(|(value, _)| !specials.contains(value));
            Distribution::of(regular).into_iter().for_each(|spread| self.examine_numbers(&spread, specials));
        }
    }

    fn examine_numbers(&mut self, spread: &Distribution, specials: &[f64]) {
        let codes = likely_codes(spread);
        let share_of = |test: &dyn Fn(f64) -> bool| {
            spread.points.iter().filter(|(value, _)| test(*value)).map(|(_, weight)| weight).sum::<f64>()
                / spread.weight
        };
        if !codes.is_empty() {
            let (listed, share) = (
                some_of(codes.iter().map(|&code| exact(code)), 5),
                percent(share_of(&|value| codes.contains(&value))),
            );
            return self.add(
                "special code",
                format!("{listed} ({share} of rows) may be a code and not an amount"),
                Remedy::Special([specials, &codes].concat()),
            );
        }
        let Some((low, high)) = spread.fences() else { return };
        let share = share_of(&|value| value < low || value > high);
        if share > 0.0 {
            self.add(
                "outliers",
                format!(
                    "{} lie outside {} to {}",
                    if share < 0.001 { "a few".into() } else { percent(share) },
                    brief(low),
                    brief(high)
                ),
                Remedy::Cap,
            );
        }
    }
}

/// Repeated whole numbers at either end that stand apart: a few negatives below amounts, or a top
/// value far beyond the rest.
fn likely_codes(spread: &Distribution) -> Vec<f64> {
    let points = &spread.points;
    let is_repeated =
        |&(value, weight): &(f64, f64)| value.fract() == 0.0 && weight >= (0.002 * spread.weight).max(3.0);
    let negatives = points.partition_point(|(value, _)| *value < 0.0);
    let is_apart_below = (1..=4).contains(&negatives)
        && points.len() > negatives + 2
        && points[..negatives].iter().all(is_repeated)
        && (points[0].0 <= -7.0 || points.len() > 20);
    let mut codes: Vec<_> =
        points[..if is_apart_below { negatives } else { 0 }].iter().map(|(value, _)| *value).collect();
    let least = points[codes.len()].0;
    for first in (points.len().saturating_sub(3).max(codes.len() + 2)..points.len())
        .filter(|&first| points[first..].iter().all(is_repeated))
    {
        let (top, below) = (points[first].0, points[first - 1].0);
        let is_nines = top >= 97.0 && exact(points[points.len() - 1].0).bytes().all(|digit| digit == b'9');
        if top - below > (below - least) * if is_nines { 0.2 } else { 10.0 } {
            codes.extend(points[first..].iter().map(|(value, _)| *value));
            break;
        }
    }
    codes
}

fn duplicate_columns(columns: &[&Column]) -> Vec<Finding> {
    let finding = |(column, first): (&Column, &Column)| Finding {
        column: column.name.clone(),
        check: "duplicate column",
        detail: format!("the same as {} in every row", first.name),
        is_set_aside: false,
        remedy: Remedy::Ignore,
    };
    repeated_columns(columns).into_iter().map(finding).collect()
}

fn repeated_keys(column: &Column, roles: &Roles) -> Option<Finding> {
    let is_key =
        roles.of(&column.name).map_or(is_named_like_a_key(&column.name), |role| role == "identifier");
    let (filled, distinct) = is_key
        .then(|| (column.values.len() - column.values.missing_count(), column.values.distinct_count()))?;
    (distinct < filled && distinct * 4 > filled).then(|| Finding {
        column: column.name.clone(),
        check: "duplicate identifier",
        detail: format!(
            "{} with a value already seen; one customer could be in two samples",
            plural(filled - distinct, "row")
        ),
        is_set_aside: false,
        remedy: Remedy::Customer,
    })
}
