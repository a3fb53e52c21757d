//! Values that nearly only rejects have, where low scores do not explain it: an old policy rule.
//!
//! In these files an accept counts as a good and a reject as a bad. Each row counts once, whatever
//! its weight, since the question is how many accepts speak for a value.

mod others;
mod suspects;

use self::others::OtherColumns;
use super::cleaning::Specials;
use super::population::Population;
use crate::analysis::finding::{Finding, Kind, Remedy};
use crate::card::expression::{Expr, Op};
use crate::data::{self, Column, Table};
use crate::parallel::InParallel;
use crate::stats::random::some_rows;
use crate::stats::{Counts, Outcomes};
use crate::text::{count, plural};

/// More rows would only take longer.
const MOST_ROWS: usize = 50_000;
const SEED: u64 = 1;
/// Of the rows under a rule, at most this share were accepted, by override.
const MOST_OVERRIDDEN: f64 = 0.05;
const FEWEST_REJECTS: f64 = 20.0;
/// The other columns must lead one to expect so many accepts, and so many times those there are.
const FEWEST_EXPECTED: f64 = 15.0;
const LEAST_SHORTFALL: f64 = 8.0;
/// What holds for this share of all rejects is the old decision itself, or follows from it.
const NEARLY_ALL: f64 = 0.9;

fn is_nearly_only_rejects(decisions: Counts) -> bool {
    decisions.bads >= FEWEST_REJECTS && decisions.goods <= MOST_OVERRIDDEN * decisions.total()
}

/// Some rows, with what was decided on each.
struct Decided {
    table: Table,
    decisions: Outcomes,
}

impl Decided {
    /// The applicants of the development period, whatever their outcome.
    fn of(population: &Population) -> Self {
        let decision = |row: usize| {
            let takes_part = population.is_in_window[row] && !population.is_excluded[row];
            Counts::of(f64::from(population.is_rejected[row]), f64::from(takes_part))
        };
        let decisions = (0..population.table.rows).map(decision).collect();
        Self { table: population.table.clone(), decisions }
    }

    fn some(&self, columns: &[&Column]) -> Self {
        let rows = some_rows(&self.decisions, MOST_ROWS, SEED);
        let columns = columns.iter().map(|column| column.of_rows(&rows)).collect();
        Self {
            table: Table { rows: rows.len(), columns },
            decisions: rows.iter().map(|&row| self.decisions.rows[row]).collect(),
        }
    }

    /// For each row, whether it meets the condition.
    fn meeting(&self, condition: &Expr) -> Option<Vec<bool>> {
        let truths = condition.evaluate(&self.table).ok()?;
        Some(truths.numbers()?.iter().map(|truth| truth == 1.0).collect())
    }

    fn count(&self, condition: &Expr) -> Counts {
        let meets = self.meeting(condition).unwrap_or_default();
        let rows = self.decisions.rows.iter().zip(meets);
        rows.filter_map(|(&decision, meets)| meets.then_some(decision)).sum()
    }

    fn is_of_nearly_all_rejects(&self, decisions: Counts) -> bool {
        is_nearly_only_rejects(decisions)
            && decisions.bads >= NEARLY_ALL * self.decisions.total.bads
    }
}

/// One finding for each column. Those that `earlier` findings set aside are passed over.
pub fn findings(
    population: &Population,
    predictors: &[&Column],
    specials: &Specials,
    earlier: &[Finding],
) -> Vec<Finding> {
    let all = Decided::of(population);
    if !all.decisions.total.has_both() {
        return Vec::new();
    }
    let is_usable = |column: &&Column| {
        let is_set_aside =
            |finding: &Finding| finding.is_set_aside() && finding.column() == column.name;
        column.kind() != data::Kind::Date
            && !population.applications.lacking_in_rejects.contains(&column.name)
            && !earlier.iter().any(is_set_aside)
    };

    let mut findings = Vec::new();
    let mut columns = Vec::new();
    for column in predictors.iter().copied().filter(is_usable) {
        match filled_after_acceptance(&all, column) {
            Some(finding) => findings.push(finding),
            None => columns.push(column),
        }
    }

    let some = all.some(&columns);
    let others = OtherColumns::of(&some);
    let of_column = |(place, column): (usize, &Column)| {
        let mut conditions =
            suspects::in_column(column, &some.decisions, specials.of(&column.name));
        conditions.retain(|condition| is_unexplained(&some, &others, place, condition));
        let rule = conditions.into_iter().reduce(|first, second| Op::Or.of([first, second]))?;
        Some(rule_finding(&all, &column.name, &rule))
    };
    let of_columns = some.table.columns.iter().enumerate().map_in_parallel(of_column);
    findings.extend(of_columns.into_iter().flatten());
    findings
}

/// Whether applicants who are like these in all else were accepted far more often.
fn is_unexplained(some: &Decided, others: &OtherColumns, column: usize, condition: &Expr) -> bool {
    let accepts = some.count(condition).goods;
    let expected =
        some.meeting(condition).and_then(|meets| others.expected_accepts(column, &meets));
    expected.is_some_and(|expected| expected >= FEWEST_EXPECTED.max(LEAST_SHORTFALL * accepts))
}

/// Such a column would seem to explain every decision.
fn filled_after_acceptance(all: &Decided, column: &Column) -> Option<Finding> {
    let blanks = all.count(&suspects::is_blank(column));
    if !all.is_of_nearly_all_rejects(blanks) {
        return None;
    }
    let detail = format!("blank for {}: is it known only once a loan is booked?", who(blanks));
    let finding = Finding::on_column(&column.name, Kind::OnlyInRejects, detail);
    Some(finding.mended_by(Remedy::Drop("blank for the rejects")))
}

fn rule_finding(all: &Decided, column: &str, rule: &Expr) -> Finding {
    let decisions = all.count(rule);
    let facts = format!("{rule} holds for {}", who(decisions));
    // To exclude these rows would leave no rejects.
    if all.is_of_nearly_all_rejects(decisions) {
        let detail = format!("looks like the old policy's one rule or cut-off: {facts}");
        return Finding::on_column(column, Kind::PolicyRule, detail);
    }
    let detail = format!(
        "looks like an old policy rule: {facts}. The card cannot learn their risk, so if the rule \
         stays, leave them out"
    );
    Finding::on_column(column, Kind::PolicyRule, detail)
        .mended_by(Remedy::Exclude(rule.to_string()))
}

fn who(decisions: Counts) -> String {
    format!("{} rejects and {}", count(decisions.bads), plural(decisions.goods as usize, "accept"))
}
