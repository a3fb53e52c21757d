//! Data checks: what needs the analyst's eye before the numbers are trusted.

use super::cleaning::{Specials, spelling_variants};
use super::coded;
use super::duplicates::repeated_columns;
use super::leaks::Suspicion;
use super::population::Population;
use super::roles::{Purpose, Role, Roles};
use super::samples::REJECT;
use super::screening::{ROWS_PER_KEY, ScreeningFailure, is_named_like_a_key};
use crate::analysis::finding::{Finding, Kind, Remedy, Severity, Subject};
use crate::binning::{Bins, WoeTable, likely_codes_in};
use crate::data::{Column, Table, Tally, Values};
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Outcomes};
use crate::text::{Named, brief, exact, percent, plural, some_of};

/// Shares of the training rows.
const MUCH_MISSING: f64 = 0.2;
const NEARLY_CONSTANT: f64 = 0.95;
/// A smaller share would be printed as none.
const FEW_OUTLIERS: f64 = 0.001;
/// In a column with more categories, some are bound to occur only among the rejects.
const MOST_LEVELS: usize = 100;
const WEIGHT_NAMES: [&str; 5] = ["_freq_", "freq", "weight", "wgt", "sample_weight"];

/// What binning has shown of a predictor, once there is a target.
pub struct Screened<'a> {
    pub name: &'a str,
    pub flaw: Option<&'a ScreeningFailure>,
    pub bins: &'a Bins,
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
        let mut found = Findings {
            table: &population.table,
            column: &column.name,
            total_weight: outcomes.total.total(),
            inspects_values,
            list: Vec::new(),
        };
        if population.weight.is_none() && looks_like_a_weight(column) {
            let detail =
                "named like a sample weight; if it is one, the bad rate is wrong without it";
            found.add(Kind::Weight, detail.into(), Remedy::Weight);
        } else if let Some(failure) = failure {
            found.set_aside(&failure);
        } else {
            let declared = specials.of(&column.name);
            found.examine(column, &weights, declared, screened);
            let codes = [declared, screened.map_or(&[], |screened| screened.found_codes)].concat();
            // A derived column cannot be read as another kind.
            if population.applications.is_read(&column.name) {
                found.list.extend(coded::finding(column, &population.training, &codes));
            }
        }
        found.list
    };

    let mut findings = predictors.iter().map_in_parallel(of_column).concat();
    findings.extend(duplicate_columns(&predictors));
    findings.extend(table.columns.iter().filter_map(|column| repeated_keys(column, roles)));
    findings.extend(duplicate_rows(population));
    findings.extend(only_in_rejects(population, roles));
    findings.extend(super::old_rules::findings(population, &predictors, specials, &findings));
    findings.extend(population.remarks().cloned());
    findings.order_by_key(|finding| {
        let urgency =
            Kind::URGENT.iter().position(|&kind| kind == finding.kind).unwrap_or(usize::MAX);
        (urgency, !finding.is_set_aside(), finding.kind.name())
    });
    findings
}

/// Categories that no known outcome speaks for.
pub fn only_in_rejects(population: &Population, roles: &Roles) -> Vec<Finding> {
    if population.rows_in(REJECT).next().is_none() {
        return Vec::new();
    }
    let predictors =
        population.table.columns.iter().filter(|column| roles.of(&column.name).is_none());
    predictors.filter_map(|column| categories_of_rejects(column, &population.samples)).collect()
}

fn categories_of_rejects(column: &Column, samples: &[u8]) -> Option<Finding> {
    let Values::Text(text) = &*column.values else { return None };
    if text.levels.len() > MOST_LEVELS {
        return None;
    }
    let mut met = vec![Met::default(); text.levels.len()];
    for (code, &sample) in text.codes.iter().zip(samples) {
        if let Some(met) = met.get_mut(code as usize) {
            met.is_known |= sample < REJECT;
            met.rejects += usize::from(sample == REJECT);
        }
    }

    let mut theirs: Vec<_> = text.levels.iter().zip(met).collect();
    theirs.retain(|(_, met)| !met.is_known && met.rejects > 0);
    if theirs.is_empty() {
        return None;
    }
    let names = some_of(theirs.iter().map(|(name, _)| format!("\"{name}\"")), 3);
    let rejects = plural(theirs.iter().map(|(_, met)| met.rejects).sum(), "reject");
    let detail = format!("{names} is in {rejects} and no accept, so its risk is unknown");
    Some(Finding::on_column(&column.name, Kind::OnlyInRejects, detail))
}

/// Where one category occurs.
#[derive(Clone, Default)]
struct Met {
    /// In a row whose outcome is known.
    is_known: bool,
    rejects: usize,
}

pub fn looks_like_a_weight(column: &Column) -> bool {
    let name = column.name.to_lowercase();
    WEIGHT_NAMES.contains(&name.as_str()) && column.values.numbers().is_some()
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

/// Those about one column.
struct Findings<'a> {
    table: &'a Table,
    column: &'a str,
    /// Of the training rows.
    total_weight: f64,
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
            ScreeningFailure::Leak(_) => (Kind::Leak, Remedy::Ignore),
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
        let binned = screened.map(|screened| (screened.bins, screened.woe_table));
        if let Some(suspicion) = Suspicion::of(self.table, &column.name, binned) {
            let detail = format!("{suspicion}: was it known at application?");
            self.add(Kind::Leak, detail, Remedy::Drop("leaks the outcome"));
        }

        let Tally { points, missing } = values.tally(|row| weights[row]);
        let commonest = points.iter().map(|(_, weight)| *weight).fold(0.0, f64::max);
        self.examine_shares(missing / self.total_weight, commonest / self.total_weight);
        self.examine_spellings(values, weights);

        let Values::Numbers(_) = values else { return };
        let regular = points.into_iter().filter(|(value, _)| !specials.contains(value));
        let Some(spread) = Distribution::of(regular) else { return };
        let codes = likely_codes_in(&spread, self.inspects_values);
        // Codes would pass for outliers, so those are looked for only once the codes are declared.
        if codes.is_empty() {
            self.examine_outliers(&spread);
        } else {
            let found_codes = screened.map_or(&[][..], |screened| screened.found_codes);
            self.report_codes(&spread, &codes, specials, found_codes);
        }
    }

    /// From the shares of the rows that are missing, and that have the commonest value.
    fn examine_shares(&mut self, missing: f64, commonest: f64) {
        if missing > MUCH_MISSING {
            let detail = format!("{} missing; they have a bin of their own", percent(missing));
            self.add(Kind::Missing, detail, Remedy::Fill);
        }
        let alike = commonest.max(missing);
        if alike > NEARLY_CONSTANT {
            let detail = format!("{} of rows are alike", percent(alike));
            self.add(Kind::LowVariability, detail, Remedy::Drop("hardly varies"));
        }
    }

    fn examine_spellings(&mut self, values: &Values, weights: &[f64]) {
        let variants = spelling_variants(values, weights);
        if variants.is_empty() {
            return;
        }
        let pairs =
            variants.iter().map(|(variant, usual)| format!("\"{variant}\" and \"{usual}\""));
        let detail = format!("{} differ only by case or spaces", some_of(pairs, 2));
        self.add(Kind::Spelling, detail, Remedy::Tidy);
    }

    fn report_codes(
        &mut self,
        spread: &Distribution,
        codes: &[f64],
        specials: &[f64],
        found_codes: &[f64],
    ) {
        let listed = some_of(codes.iter().map(|&code| exact(code)), 5);
        let share = percent(share_where(spread, |value| codes.contains(&value)));
        let verdict = if codes == found_codes {
            "is taken as a code, with a bin of its own"
        } else {
            "may be a code and not an amount"
        };
        let detail = format!("{listed} ({share} of rows) {verdict}");
        let finding = Finding::on_column(self.column, Kind::SpecialCode, detail)
            .mended_by(Remedy::Special([specials, codes].concat()));
        self.list.push(if codes == found_codes { finding.handled() } else { finding });
    }

    fn examine_outliers(&mut self, spread: &Distribution) {
        let Some((low, high)) = spread.fences() else { return };
        let share = share_where(spread, |value| value < low || value > high);
        if share > 0.0 {
            let how_many = if share < FEW_OUTLIERS { "a few".into() } else { percent(share) };
            let detail = format!("{how_many} lie outside {} to {}", brief(low), brief(high));
            self.add(Kind::Outliers, detail, Remedy::Cap);
        }
    }
}

fn share_where(spread: &Distribution, test: impl Fn(f64) -> bool) -> f64 {
    let passing = spread.points.iter().filter(|(value, _)| test(*value));
    passing.map(|(_, weight)| weight).sum::<f64>() / spread.weight
}

fn duplicate_columns(columns: &[&Column]) -> Vec<Finding> {
    let finding = |(column, first): (&Column, &Column)| {
        let detail = format!("the same as {} in every row", first.name);
        Finding::on_column(&column.name, Kind::DuplicateColumn, detail).mended_by(Remedy::Ignore)
    };
    repeated_columns(columns).into_iter().map(finding).collect()
}

fn repeated_keys(column: &Column, roles: &Roles) -> Option<Finding> {
    let is_key = match roles.of(&column.name) {
        Some(purpose) => *purpose == Purpose::Stated(Role::Identifier),
        None => is_named_like_a_key(&column.name),
    };
    if !is_key {
        return None;
    }
    let filled = column.values.len() - column.values.missing_count();
    let distinct = column.values.distinct_count();
    if distinct >= filled || distinct * ROWS_PER_KEY <= filled {
        return None;
    }

    let rows = plural(filled - distinct, "row");
    let detail = format!("{rows} with a value already seen; one customer could be in two samples");
    let finding = Finding::on_column(&column.name, Kind::DuplicateIdentifier, detail);
    Some(finding.mended_by(Remedy::Customer))
}
