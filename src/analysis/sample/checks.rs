//! Data checks: what needs the analyst's eye before the numbers are trusted.

use foldhash::HashMap;

use rayon::prelude::*;

use super::cleaning::{Specials, spelling_variants};
use super::duplicates::repeated_columns;
use super::leaks::Suspicion;
use super::population::Population;
use super::roles::{Purpose, Role, Roles};
use super::samples::REJECT;
use super::screening::{ScreeningFailure, is_named_like_a_key};
use crate::analysis::finding::{Finding, Kind, Remedy, Severity, Subject};
use crate::binning::{WoeTable, likely_codes_in};
use crate::data::{Column, Values};
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Outcomes};
use crate::text::{Named, brief, exact, percent, plural, some_of};

const MUCH_MISSING: f64 = 0.2;
const NEARLY_CONSTANT: f64 = 0.95;

/// What binning has shown of a predictor, once there is a target.
pub struct Screened<'a> {
    pub name: &'a str,
    pub flaw: Option<&'a ScreeningFailure>,
    pub woe_table: &'a WoeTable,
    /// The codes that were not declared, and have a bin of their own even so.
    pub found_codes: &'a [f64],
}

/// The most urgent come first.
pub fn findings(
    population: &Population,
    roles: &Roles,
    specials: &Specials,
    screened: &[Screened],
    inspects_values: bool,
) -> Vec<Finding> {
    let table = &population.table;
    let weights = population.training_weights();
    let outcomes: Outcomes = weights.iter().map(|&weight| Counts::new(weight, 0.0)).collect();
    let predictors: Vec<_> =
        table.columns.iter().filter(|column| roles.of(&column.name).is_none()).collect();
    let of_column = |column: &&Column| {
        let screened = screened.iter().find(|screened| screened.name == column.name);
        let failure = match screened {
            Some(screened) => screened.flaw.cloned(),
            None => ScreeningFailure::of_values(
                &column.name,
                &column.values,
                &outcomes,
                inspects_values,
            ),
        };
        let mut found = Findings { column: &column.name, inspects_values, list: Vec::new() };
        match failure {
            _ if population.weight.is_none() && looks_like_a_weight(column) => {
                let detail =
                    "named like a sample weight; if it is one, the bad rate is wrong without it";
                found.add(Kind::Weight, detail.into(), Remedy::Weight);
            }
            Some(failure) => found.set_aside(&failure),
            None => found.examine(column, &weights, specials.of(&column.name), screened),
        }
        found.list
    };
    let mut findings: Vec<_> = predictors.par_iter().flat_map_iter(of_column).collect();
    findings.extend(duplicate_columns(&predictors));
    findings.extend(table.columns.iter().filter_map(|column| repeated_keys(column, roles)));
    findings.extend(duplicate_rows(population));
    findings.extend(only_in_rejects(population, roles));
    findings.extend(population.remarks().cloned());
    findings.sort_by_key(|finding| {
        let urgency =
            Kind::URGENT.iter().position(|&kind| kind == finding.kind).unwrap_or(usize::MAX);
        (urgency, !finding.is_set_aside(), finding.kind.name())
    });
    findings
}

/// Categories that no known outcome speaks for.
pub fn only_in_rejects(population: &Population, roles: &Roles) -> Vec<Finding> {
    const MOST_LEVELS: usize = 100;
    let finding = |column: &Column| {
        let Values::Text(text) = &*column.values else { return None };
        let mut met = vec![(false, 0); text.levels.len()];
        for (code, &sample) in text.codes.iter().zip(&population.samples) {
            if let Some((is_known, rejects)) = met.get_mut(code as usize) {
                *is_known |= sample < REJECT;
                *rejects += usize::from(sample == REJECT);
            }
        }
        let theirs: Vec<_> = text
            .levels
            .iter()
            .zip(met)
            .filter(|&(_, (is_known, rejects))| !is_known && rejects > 0)
            .collect();
        (!theirs.is_empty() && text.levels.len() <= MOST_LEVELS).then(|| {
            let names = some_of(theirs.iter().map(|(name, _)| format!("\"{name}\"")), 3);
            let rejects = plural(theirs.iter().map(|(_, (_, rejects))| rejects).sum(), "reject");
            Finding::on_column(
                &column.name,
                Kind::OnlyInRejects,
                format!("{names} is in {rejects} and no accept, so its risk is unknown"),
            )
        })
    };
    let has_rejects = population.rows_in(REJECT).next().is_some();
    population
        .table
        .columns
        .iter()
        .filter(|column| has_rejects && roles.of(&column.name).is_none())
        .filter_map(finding)
        .collect()
}

fn looks_like_a_weight(column: &Column) -> bool {
    let name = column.name.to_lowercase();
    ["_freq_", "freq", "weight", "wgt", "sample_weight"].contains(&name.as_str())
        && column.values.numbers().is_some()
}

fn duplicate_rows(population: &Population) -> Option<Finding> {
    let applications = &population.applications;
    let repeats =
        applications.repeated_rows().into_iter().filter(|&row| population.samples[row] < REJECT);
    let lines: Vec<_> = repeats.map(|row| applications.line_of(row)).collect();
    if lines.is_empty() {
        return None;
    }
    let detail = format!(
        "{} the same as an earlier row: line {}",
        plural(lines.len(), "row"),
        some_of(&lines, 3)
    );
    Some(Finding::new(Subject::Rows, Kind::DuplicateRows, detail).mended_by(Remedy::Deduplicate))
}

struct Findings<'a> {
    column: &'a str,
    inspects_values: bool,
    list: Vec<Finding>,
}

impl Findings<'_> {
    fn add(&mut self, kind: Kind, detail: String, remedy: Remedy) {
        self.list.push(Finding::on_column(self.column, kind, detail).mended_by(remedy));
    }

    fn set_aside(&mut self, failure: &ScreeningFailure) {
        let (kind, remedy) = match failure {
            ScreeningFailure::Blank | ScreeningFailure::Constant => {
                (Kind::NoVariation, Remedy::Ignore)
            }
            ScreeningFailure::Date => (Kind::Date, Remedy::Elapsed),
            ScreeningFailure::Identifier
            | ScreeningFailure::RowNumber
            | ScreeningFailure::ManyLevels(_) => (Kind::Identifier, Remedy::Ignore),
            ScreeningFailure::Separates | ScreeningFailure::Leaks(_) => {
                (Kind::Leak, Remedy::Ignore)
            }
        };
        let finding = Finding::on_column(self.column, kind, failure.to_string()).mended_by(remedy);
        self.list.push(Finding { severity: Severity::SetAside, ..finding });
    }

    fn examine(
        &mut self,
        column: &Column,
        weights: &[f64],
        specials: &[f64],
        screened: Option<&Screened>,
    ) {
        let values = &*column.values;
        let total: f64 = weights.iter().sum();
        if let Some(suspicion) =
            Suspicion::of(&column.name, screened.map(|screened| screened.woe_table))
        {
            self.add(
                Kind::Leak,
                format!("{suspicion}: was it known at application?"),
                Remedy::Drop("leaks the outcome"),
            );
        }
        let mut by_value = HashMap::<u64, f64>::default();
        for (row, weight) in weights.iter().enumerate() {
            *by_value.entry(values.key(row)).or_default() += weight;
        }
        let missing = by_value.remove(&u64::MAX).unwrap_or_default() / total;
        if missing > MUCH_MISSING {
            self.add(
                Kind::Missing,
                format!("{} missing; they have a bin of their own", percent(missing)),
                Remedy::Fill,
            );
        }
        let commonest = by_value.values().copied().fold(0.0, f64::max) / total;
        if commonest.max(missing) > NEARLY_CONSTANT {
            self.add(
                Kind::LowVariability,
                format!("{} of rows are alike", percent(commonest.max(missing))),
                Remedy::Drop("hardly varies"),
            );
        }
        let variants = spelling_variants(values, weights);
        if !variants.is_empty() {
            let pairs = some_of(
                variants.iter().map(|(variant, usual)| format!("\"{variant}\" and \"{usual}\"")),
                2,
            );
            self.add(
                Kind::Spelling,
                format!("{pairs} differ only by case or spaces"),
                Remedy::Tidy,
            );
        }
        if let Values::Numbers(_) = values {
            let regular = by_value
                .into_iter()
                .map(|(bits, weight)| (f64::from_bits(bits), weight))
                .filter(|(value, _)| !specials.contains(value));
            if let Some(spread) = Distribution::of(regular) {
                self.examine_numbers(
                    &spread,
                    specials,
                    screened.map_or(&[], |screened| screened.found_codes),
                );
            }
        }
    }

    fn examine_numbers(&mut self, spread: &Distribution, specials: &[f64], found_codes: &[f64]) {
        let codes = likely_codes_in(spread, self.inspects_values);
        let share_of = |test: &dyn Fn(f64) -> bool| {
            spread
                .points
                .iter()
                .filter(|(value, _)| test(*value))
                .map(|(_, weight)| weight)
                .sum::<f64>()
                / spread.weight
        };
        if !codes.is_empty() {
            let (listed, share) = (
                some_of(codes.iter().map(|&code| exact(code)), 5),
                percent(share_of(&|value| codes.contains(&value))),
            );
            let verdict = if codes == found_codes {
                "is taken as a code, with a bin of its own"
            } else {
                "may be a code and not an amount"
            };
            return self.add(
                Kind::SpecialCode,
                format!("{listed} ({share} of rows) {verdict}"),
                Remedy::Special([specials, &codes].concat()),
            );
        }
        let Some((low, high)) = spread.fences() else { return };
        let share = share_of(&|value| value < low || value > high);
        if share > 0.0 {
            self.add(
                Kind::Outliers,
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

fn duplicate_columns(columns: &[&Column]) -> Vec<Finding> {
    let finding = |(column, first): (&Column, &Column)| {
        let detail = format!("the same as {} in every row", first.name);
        Finding::on_column(&column.name, Kind::DuplicateColumn, detail).mended_by(Remedy::Ignore)
    };
    repeated_columns(columns).into_iter().map(finding).collect()
}

fn repeated_keys(column: &Column, roles: &Roles) -> Option<Finding> {
    let is_key = roles.of(&column.name).map_or(is_named_like_a_key(&column.name), |role| {
        *role == Purpose::Stated(Role::Identifier)
    });
    let (filled, distinct) = is_key.then(|| {
        (column.values.len() - column.values.missing_count(), column.values.distinct_count())
    })?;
    (distinct < filled && distinct * 4 > filled).then(|| {
        let rows = plural(filled - distinct, "row");
        let detail =
            format!("{rows} with a value already seen; one customer could be in two samples");
        Finding::on_column(&column.name, Kind::DuplicateIdentifier, detail)
            .mended_by(Remedy::Customer)
    })
}
