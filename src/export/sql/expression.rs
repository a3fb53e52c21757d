//! The card's formulas in SQL, whose nulls behave as their missing values do.

use super::Dialect;
use crate::binning::Range;
use crate::card::expression::{
    CROSS_JOINT, CROSS_MISSING, DENOISED_DECIMALS, DENOISED_SIZES, Expr, Op,
};
use crate::data::date;
use crate::text::Named;

/// Whether the operation's SQL spells an argument more than once.
pub(super) fn repeats(op: Op) -> bool {
    matches!(
        op,
        Op::Log
            | Op::Sqrt
            | Op::Square
            | Op::Min
            | Op::Max
            | Op::Months
            | Op::Recode
            | Op::Band
            | Op::Denoise
    )
}

impl Dialect {
    pub(super) fn value(self, expression: &Expr) -> String {
        let (op, arguments) = match expression {
            Expr::Number(number) => return self.double(*number),
            Expr::Text(text) => return self.as_own_text(self.text(text)),
            Expr::Date(days) => return self.as_date(&self.text(&date::format(*days))),
            Expr::Column(symbol) => return symbol.clone(),
            Expr::Call(op, _) if op.is_condition() => {
                return self.either(
                    &self.condition(expression),
                    &self.double(1.0),
                    &self.double(0.0),
                );
            }
            Expr::Call(Op::If, arguments) => {
                return format!(
                    "CASE WHEN {} THEN {} ELSE {} END",
                    self.condition(&arguments[0]),
                    self.value(&arguments[1]),
                    self.value(&arguments[2])
                );
            }
            Expr::Call(op, arguments) => (*op, arguments),
        };
        let values: Vec<_> = arguments.iter().map(|argument| self.value(argument)).collect();
        match (op, &values[..]) {
            (Op::Divide, [a, b]) => format!("({a} / NULLIF({b}, 0))"),
            (Op::Add | Op::Subtract | Op::Multiply, [a, b]) => format!("({a} {} {b})", op.name()),
            (Op::Log, [a]) => format!("CASE WHEN {a} > 0 THEN {} END", self.natural_log(a)),
            (Op::Sqrt, [a]) => format!("CASE WHEN {a} >= 0 THEN SQRT({a}) END"),
            (Op::Square, [a]) => format!("({a} * {a})"),
            (Op::Abs, [a]) => format!("ABS({a})"),
            (Op::Min, [a, b]) => self.either(&format!("({a} < {b})"), a, b),
            (Op::Max, [a, b]) => self.either(&format!("({a} > {b})"), a, b),
            (Op::Denoise, [a, size]) => {
                let (least, most) =
                    (self.bound(DENOISED_SIZES.start), self.bound(DENOISED_SIZES.end));
                let scale = format!(
                    "POWER({}, {DENOISED_DECIMALS} - FLOOR({}))",
                    self.double(10.0),
                    self.common_log(&format!("ABS({size})"))
                );
                format!(
                    "CASE WHEN ABS({size}) >= {least} AND ABS({size}) < {most} THEN FLOOR({a} * {scale} + {}) / {scale} ELSE {a} END",
                    self.double(0.5)
                )
            }
            (Op::Days, [from, to]) => self.days_between(from, to),
            (Op::Months, [from, to]) => {
                let gap = |part| {
                    format!("({} - {})", self.date_part(part, to), self.date_part(part, from))
                };
                self.as_double(&format!(
                    "12 * {} + {} - CASE WHEN {} < 0 THEN 1 ELSE 0 END",
                    gap("YEAR"),
                    gap("MONTH"),
                    gap("DAY")
                ))
            }
            (Op::Cross, [a, b]) => {
                let part = |value| format!("COALESCE({value}, {})", self.text(CROSS_MISSING));
                self.joined(&[&part(a), &self.text(CROSS_JOINT), &part(b)])
            }
            (Op::Fill, [a, b]) => format!("COALESCE({a}, {b})"),
            (Op::Recode, [a, pairs @ ..]) => {
                format!(
                    "CASE {a}{} ELSE {a} END",
                    pairs
                        .chunks_exact(2)
                        .map(|pair| format!(" WHEN {} THEN {}", pair[0], pair[1]))
                        .collect::<String>()
                )
            }
            (Op::Band, [a, ..]) => {
                let cuts: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
                let test = |range: Range| {
                    range
                        .high
                        .map_or("IS NOT NULL".into(), |high| format!("< {}", self.bound(high)))
                };
                let arm = |range: Range| {
                    format!(" WHEN {a} {} THEN {}", test(range), self.text(&range.label()))
                };
                self.as_own_text(format!(
                    "CASE{} END",
                    Range::between(&cuts).map(arm).collect::<String>()
                ))
            }
            _ => self.as_double("NULL"),
        }
    }

    /// Null where the condition is.
    fn either(self, condition: &str, yes: &str, no: &str) -> String {
        match self {
            // Its conditions are not values.
            Self::SqlServer => {
                format!("CASE WHEN {condition} THEN {yes} WHEN NOT {condition} THEN {no} END")
            }
            _ => format!("CASE {condition} WHEN TRUE THEN {yes} WHEN FALSE THEN {no} END"),
        }
    }

    fn condition(self, expression: &Expr) -> String {
        let Expr::Call(op, arguments) = expression else {
            return format!("({} <> 0)", self.value(expression));
        };
        let values = |some: &[Expr]| {
            some.iter().map(|argument| self.value(argument)).collect::<Vec<_>>().join(", ")
        };
        match (op, &arguments[..]) {
            (Op::Missing, [a]) => format!("({} IS NULL)", self.value(a)),
            (Op::Not, [a]) => format!("(NOT {})", self.condition(a)),
            (Op::And | Op::Or, [a, b]) => {
                format!(
                    "({} {} {})",
                    self.condition(a),
                    op.name().to_uppercase(),
                    self.condition(b)
                )
            }
            (Op::In, [a, list @ ..]) => format!("({} IN ({}))", self.value(a), values(list)),
            (_, [a, b]) if op.is_comparison() => {
                format!("({} {} {})", self.value(a), op.name(), self.value(b))
            }
            _ => format!("({} <> 0)", self.value(expression)),
        }
    }
}
