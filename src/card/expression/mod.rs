//! The small language of derived variables, exclusions and remedies.
//!
//! A condition is a number: 1, 0, or missing where it cannot be told, as in SQL.

mod check;
mod evaluate;
mod parse;
mod truths;

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::data::date;
use crate::error::Error;
use crate::quoting::quoted;
use crate::text::{Named, exact, named};

pub use check::Kinds;
pub(super) use evaluate::{denoised, holds, whole_months};
pub use parse::unquote;
pub use truths::Truth;

named! {
    Op as "function" {
        Or = "or",
        And = "and",
        Not = "not",
        Equal = "=",
        Unequal = "!=",
        Less = "<",
        AtMost = "<=",
        Greater = ">",
        AtLeast = ">=",
        In = "in",
        Add = "+",
        Subtract = "-",
        Multiply = "*",
        Divide = "/",
        Log = "log",
        Sqrt = "sqrt",
        Square = "square",
        Abs = "abs",
        Min = "min",
        Max = "max",
        Months = "months",
        Days = "days",
        Cross = "cross",
        Band = "band",
        Missing = "missing",
        Fill = "fill",
        If = "if",
        Recode = "recode",
        Blank = "blank",
        Denoise = "denoise",
    }
}

/// What joins the two parts of a crossing, and what stands for a missing part.
pub const CROSS_JOINT: &str = " & ";
pub const CROSS_MISSING: &str = "Missing";
/// `denoise` keeps this many digits after the first.
pub const DENOISED_DECIMALS: f64 = 11.0;
/// `denoise` leaves other sizes as they are, since their scale is no exact double.
pub const DENOISED_SIZES: Range<f64> = 1e-10..1e12;

/// The operators that bind no more tightly than this give conditions.
const COMPARISON_LEVEL: u8 = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum Expr {
    Number(f64),
    Text(String),
    Date(f64),
    Column(String),
    Call(Op, Vec<Expr>),
}

impl Op {
    /// How tightly an operator binds. A function has no level.
    fn level(self) -> Option<u8> {
        match self {
            Self::Or => Some(1),
            Self::And => Some(2),
            Self::Not => Some(3),
            _ if self.is_comparison() || self == Self::In => Some(COMPARISON_LEVEL),
            Self::Add | Self::Subtract => Some(5),
            Self::Multiply | Self::Divide => Some(6),
            _ => None,
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Equal | Self::Unequal | Self::Less | Self::AtMost | Self::Greater | Self::AtLeast
        )
    }

    /// Whether it calculates with amounts.
    pub fn is_arithmetic(self) -> bool {
        self.can_round() || matches!(self, Self::Abs | Self::Min | Self::Max)
    }

    /// Whether its result may be off in the last binary digit.
    pub fn can_round(self) -> bool {
        matches!(
            self,
            Self::Add
                | Self::Subtract
                | Self::Multiply
                | Self::Divide
                | Self::Log
                | Self::Sqrt
                | Self::Square
        )
    }

    pub fn is_condition(self) -> bool {
        self == Self::Missing || self.level().is_some_and(|level| level <= COMPARISON_LEVEL)
    }

    pub fn of<const N: usize>(self, arguments: [Expr; N]) -> Expr {
        Expr::Call(self, arguments.into())
    }
}

impl Expr {
    pub fn columns(&self) -> Vec<&str> {
        match self {
            Self::Column(name) => vec![name],
            Self::Call(_, arguments) => arguments.iter().flat_map(Self::columns).collect(),
            _ => Vec::new(),
        }
    }

    pub fn with_columns(&self, replacement: &impl Fn(&str) -> Self) -> Self {
        match self {
            Self::Column(name) => replacement(name),
            Self::Call(op, arguments) => {
                let replaced = arguments.iter().map(|argument| argument.with_columns(replacement));
                Self::Call(*op, replaced.collect())
            }
            literal => literal.clone(),
        }
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) | Self::Date(number) = self { Some(*number) } else { None }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// An operation that binds less tightly than `least_level` gets brackets.
    fn write(&self, out: &mut fmt::Formatter, least_level: u8) -> fmt::Result {
        let list =
            |items: &[Self]| items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Self::Number(number) => out.write_str(&exact(*number)),
            Self::Text(text) => out.write_str(&quoted(text, '\'')),
            Self::Date(days) => write!(out, "date('{}')", date::format(*days)),
            Self::Column(name) if parse::is_bare_name(name) => out.write_str(name),
            Self::Column(name) => out.write_str(&quoted(name, '"')),
            Self::Call(op, arguments) => match (op.level(), &arguments[..]) {
                (Some(level), _) if level < least_level => write!(out, "({self})"),
                (Some(level), [only]) => {
                    out.write_str("not ")?;
                    only.write(out, level)
                }
                (Some(level), [first, rest @ ..]) if *op == Op::In => {
                    first.write(out, level)?;
                    write!(out, " in ({})", list(rest))
                }
                (Some(level), [left, right]) => {
                    left.write(out, level)?;
                    write!(out, " {} ", op.name())?;
                    right.write(out, level + 1)
                }
                _ => write!(out, "{}({})", op.name(), list(arguments)),
            },
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.write(out, 0)
    }
}

impl From<Expr> for String {
    fn from(expression: Expr) -> Self {
        expression.to_string()
    }
}

impl TryFrom<String> for Expr {
    type Error = Error;
    fn try_from(text: String) -> Result<Self, Error> {
        Self::parse(&text)
    }
}

#[cfg(test)]
mod tests;
