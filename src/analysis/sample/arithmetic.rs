//! Keeps special codes and binary rounding out of the analyst's calculations.

use super::cleaning::{CleaningStep, Specials, is_one_of, spread_without};
use crate::analysis::finding::{Finding, Kind, Subject};
use crate::binning::likely_codes_in;
use crate::card::expression::{Expr, Op};
use crate::data::Table;
use crate::error::Result;
use crate::text::{exact, some_of};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Arithmetic {
    /// A special code makes the result missing.
    pub blanks_codes: bool,
    /// So does a likely code that nobody has declared.
    pub finds_codes: bool,
    pub inspects_values: bool,
    /// Results are rounded to 12 significant digits, so that 0.7 + 0.1 is 0.8.
    pub denoises: bool,
}

/// Special codes by column.
type Codes = [(String, Vec<f64>)];

impl Arithmetic {
    /// The codes of the columns that the expression calculates with. `weights` are zero outside
    /// training.
    pub fn codes_in(
        self,
        expression: &Expr,
        table: &Table,
        weights: &[f64],
        specials: &Specials,
    ) -> Vec<(String, Vec<f64>)> {
        let with_codes = |name: String| {
            let codes = self.codes_of(&name, table, weights, specials);
            (!codes.is_empty()).then_some((name, codes))
        };
        amounts(expression).into_iter().filter_map(with_codes).collect()
    }

    /// The declared codes of a column, and the likely ones if those are looked for.
    pub fn codes_of(
        self,
        name: &str,
        table: &Table,
        weights: &[f64],
        specials: &Specials,
    ) -> Vec<f64> {
        let Some(numbers) = table.get(name).and_then(|column| column.values.numbers()) else {
            return Vec::new();
        };
        let mut codes = specials.of(name).to_vec();
        if self.finds_codes
            && !specials.by_column.contains_key(name)
            && let Some(spread) = spread_without(&codes, numbers, weights)
        {
            codes.extend(likely_codes_in(&spread, self.inspects_values));
        }
        codes
    }

    /// Says what becomes of the codes, if any occurs.
    pub fn remark(self, step: &CleaningStep, codes: &Codes, table: &Table) -> Option<Finding> {
        let occurring = |(name, codes): &(String, Vec<f64>)| {
            let numbers = table.get(name)?.values.numbers()?;
            let code = numbers.iter().find(|value| codes.contains(value))?;
            Some(format!("{} in {name}", exact(code)))
        };
        let met = some_of(codes.iter().filter_map(occurring), 3);
        if met.is_empty() {
            return None;
        }

        let detail = if self.blanks_codes {
            format!("a special code makes the result missing: {met}")
        } else {
            format!(
                "a special code is calculated with as if it were an amount: {met}; \
                 see: set blank-codes on"
            )
        };
        let subject = match step {
            CleaningStep::Derive { name, .. } => Subject::Column(name.clone()),
            _ => Subject::Rows,
        };
        Some(Finding::new(subject, Kind::SpecialCode, detail))
    }

    pub fn apply(self, expression: &Expr, codes: &Codes) -> Result<Expr> {
        self.guarded(expression, false, codes)
    }

    /// For an expression whose own value is calculated with.
    pub fn apply_to_amount(self, expression: &Expr, codes: &Codes) -> Result<Expr> {
        self.guarded(expression, true, codes)
    }

    fn guarded(self, expression: &Expr, is_amount: bool, codes: &Codes) -> Result<Expr> {
        let codes = if self.blanks_codes { codes } else { &[] };
        let expression = without_codes(expression, is_amount, codes);
        let expression = if self.denoises { denoised(&expression) } else { expression };
        // A card holds it as text, which must not be too deep to read back.
        Expr::parse(&expression.to_string())?;
        Ok(expression)
    }
}

/// Replaces each column whose value is calculated with, and not only compared or tested.
fn with_amounts(
    expression: &Expr,
    is_amount: bool,
    replacement: &mut impl FnMut(&str) -> Expr,
) -> Expr {
    match expression {
        Expr::Column(name) if is_amount => replacement(name),
        Expr::Call(op, arguments) => {
            // These hand an argument on as their result.
            let passes_on = |place: usize| matches!((op, place), (Op::Fill, _) | (Op::If, 1..));
            let argument = |(place, argument)| {
                let is_amount = op.is_arithmetic() || is_amount && passes_on(place);
                with_amounts(argument, is_amount, replacement)
            };
            Expr::Call(*op, arguments.iter().enumerate().map(argument).collect())
        }
        other => other.clone(),
    }
}

/// The columns that are calculated with, each once.
fn amounts(expression: &Expr) -> Vec<String> {
    let mut names = Vec::new();
    with_amounts(expression, false, &mut |name| {
        names.push(name.to_owned());
        Expr::Column(name.into())
    });
    names.sort();
    names.dedup();
    names
}

fn without_codes(expression: &Expr, is_amount: bool, codes: &Codes) -> Expr {
    with_amounts(expression, is_amount, &mut |name| {
        let column = Expr::Column(name.into());
        let Some((_, codes)) = codes.iter().find(|(other, _)| other == name) else { return column };
        Op::If.of([is_one_of(column.clone(), codes), Op::Blank.of([]), column])
    })
}

/// The largest term of a sum, whose last digit is where the noise is.
fn size_of_terms(expression: &Expr) -> Expr {
    match expression {
        Expr::Call(Op::Add | Op::Subtract, terms) => {
            Expr::Call(Op::Max, terms.iter().map(size_of_terms).collect())
        }
        Expr::Number(number) => Expr::Number(number.abs()),
        term => Op::Abs.of([term.clone()]),
    }
}

/// Rounds each calculation once, where it is finished.
fn denoised(expression: &Expr) -> Expr {
    match expression {
        Expr::Call(Op::Denoise, _) => expression.clone(),
        Expr::Call(Op::Add | Op::Subtract, _) => {
            Op::Denoise.of([inside(expression), size_of_terms(expression)])
        }
        Expr::Call(op, _) if op.can_round() => Op::Denoise.of([inside(expression)]),
        other => inside(other),
    }
}

/// Rounds the calculations that are finished within the expression, and not the expression itself.
fn inside(expression: &Expr) -> Expr {
    let Expr::Call(op, arguments) = expression else { return expression.clone() };
    let argument =
        |argument: &Expr| if op.can_round() { inside(argument) } else { denoised(argument) };
    Expr::Call(*op, arguments.iter().map(argument).collect())
}
