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
        match expression {
            Expr::Number(number) => self.double(*number),
            Expr::Text(text) => self.as_own_text(self.text(text)),
            Expr::Date(days) => self.as_date(&self.text(&date::format(*days))),
            Expr::Column(symbol) => symbol.clone(),
            Expr::Call(op, _) if op.is_condition() => {
                self.either(&self.condition(expression), &self.double(1.0), &self.double(0.0))
            }
            Expr::Call(Op::If, arguments) => {
                let condition = self.condition(&arguments[0]);
                let yes = self.value(&arguments[1]);
                let no = self.value(&arguments[2]);
                format!("CASE WHEN {condition} THEN {yes} ELSE {no} END")
            }
            Expr::Call(op, arguments) => self.call(*op, arguments),
        }
    }

    fn call(self, op: Op, arguments: &[Expr]) -> String {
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
            (Op::Denoise, [a, size]) => self.denoised(a, size),
            (Op::Days, [from, to]) => self.days_between(from, to),
            (Op::Months, [from, to]) => self.months_between(from, to),
            (Op::Cross, [a, b]) => {
                let part = |value| format!("COALESCE({value}, {})", self.text(CROSS_MISSING));
                self.joined(&[&part(a), &self.text(CROSS_JOINT), &part(b)])
            }
            (Op::Fill, [a, b]) => format!("COALESCE({a}, {b})"),
            (Op::Recode, [a, pairs @ ..]) => {
                let arm = |pair: &[String]| format!(" WHEN {} THEN {}", pair[0], pair[1]);
                let arms: String = pairs.chunks_exact(2).map(arm).collect();
                format!("CASE {a}{arms} ELSE {a} END")
            }
            (Op::Band, [a, ..]) => {
                let cuts: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
                self.band_label(a, &cuts)
            }
            _ => self.as_double("NULL"),
        }
    }

    pub(super) fn denoised(self, value: &str, size: &str) -> String {
        let size = format!("ABS({size})");
        let least = self.bound(DENOISED_SIZES.start);
        let most = self.bound(DENOISED_SIZES.end);
        let decimals = format!("{DENOISED_DECIMALS} - FLOOR({})", self.common_log(&size));
        let scale = format!("POWER({}, {decimals})", self.double(10.0));
        let rounded = format!("FLOOR({value} * {scale} + {}) / {scale}", self.double(0.5));
        format!("CASE WHEN {size} >= {least} AND {size} < {most} THEN {rounded} ELSE {value} END")
    }

    fn band_label(self, value: &str, cuts: &[f64]) -> String {
        let mut arms = String::new();
        for range in Range::between(cuts) {
            let test = match range.high {
                Some(high) => format!("< {}", self.bound(high)),
                None => "IS NOT NULL".into(),
            };
            arms += &format!(" WHEN {value} {test} THEN {}", self.text(&range.label()));
        }
        self.as_own_text(format!("CASE{arms} END"))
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
                let word = op.name().to_uppercase();
                format!("({} {word} {})", self.condition(a), self.condition(b))
            }
            (Op::In, [a, list @ ..]) => format!("({} IN ({}))", self.value(a), values(list)),
            (_, [a, b]) if op.is_comparison() => {
                format!("({} {} {})", self.value(a), op.name(), self.value(b))
            }
            _ => format!("({} <> 0)", self.value(expression)),
        }
    }
}
