//! One variable from the linked rows of each application.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Link;
use crate::card::expression::{Expr, Kinds, Op};
use crate::data::Kind;
use crate::error::{Result, usage};
use crate::text::{Named, exact, named, plural};

named! {
    Measure as "measure" {
        Count = "count",
        Sum = "sum",
        Mean = "mean",
        Min = "min",
        Max = "max",
        /// Of several rows of the latest day, the greatest value, since a table has no order.
        Last = "last",
        Distinct = "distinct",
        MonthsSince = "months-since",
    }
}

/// A row whose value is missing takes no part in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Aggregate {
    pub name: String,
    pub measure: Measure,
    /// Without one, `count` counts the rows, and `months-since` takes their date.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value: Option<Expr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub condition: Option<Expr>,
    /// Only the rows from so many calendar months before the application, that day included.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub months: Option<u32>,
}

impl Measure {
    pub fn needs_value(self) -> bool {
        !matches!(self, Self::Count | Self::MonthsSince)
    }

    /// What it is where no row takes part.
    pub fn is_zero_without_rows(self) -> bool {
        matches!(self, Self::Count | Self::Sum)
    }

    /// Whether its result is one of the values, and so has their kind.
    pub fn picks_a_value(self) -> bool {
        matches!(self, Self::Min | Self::Max | Self::Last)
    }

    /// Whether a special code among the values would pass for an amount.
    pub fn takes_amounts(self) -> bool {
        matches!(self, Self::Sum | Self::Mean | Self::Min | Self::Max)
    }

    /// `None` if it takes values of this kind, and otherwise what it takes.
    fn misfit(self, kind: Kind) -> Option<&'static str> {
        match (self, kind) {
            (Self::Sum | Self::Mean, Kind::Date | Kind::Categorical) => Some("numbers"),
            (Self::Min | Self::Max, Kind::Categorical) => Some("numbers or dates"),
            (Self::MonthsSince, Kind::Numeric | Kind::Categorical) => Some("dates"),
            _ => None,
        }
    }
}

impl Aggregate {
    /// A column of a table that has one row for each key.
    pub fn joined(name: String, column: &str) -> Self {
        let value = Some(Expr::Column(column.into()));
        Self { name, measure: Measure::Last, value, condition: None, months: None }
    }

    /// The column that it takes as it stands, if it does.
    pub fn picked_column(&self) -> Option<&str> {
        match &self.value {
            Some(Expr::Column(name)) if self.measure.picks_a_value() => Some(name),
            _ => None,
        }
    }

    pub fn is_joined_column(&self, link: &Link) -> bool {
        let is_its = |column| *self == Self::joined(self.name.clone(), column);
        link.is_joined && self.picked_column().is_some_and(is_its)
    }

    pub fn columns(&self) -> Vec<&str> {
        self.value.iter().chain(&self.condition).flat_map(Expr::columns).collect()
    }

    /// What is measured, also where the analyst has left it out.
    pub fn measured(&self, link: &Link) -> Expr {
        match (&self.value, &link.dating) {
            (Some(value), _) => value.clone(),
            (None, Some(dating)) if self.measure == Measure::MonthsSince => {
                Expr::Column(dating.column.clone())
            }
            (None, _) => Expr::Number(1.0),
        }
    }

    /// The kind of its result. Fails where its parts do not fit together.
    pub fn kind(&self, kinds: &Kinds, is_dated: bool) -> Result<Kind> {
        let measure = self.measure;
        if !is_dated && (self.months.is_some() || measure == Measure::MonthsSince) {
            let part = if self.months.is_some() { "within" } else { measure.name() };
            return Err(usage!("{part} needs a link that is dated"));
        }
        if let Some(condition) = &self.condition
            && condition.kind(kinds)? != Kind::Numeric
        {
            return Err(usage!("{condition} is not a condition"));
        }
        let Some(value) = &self.value else {
            if measure.needs_value() {
                return Err(usage!("say what to take the {measure} of"));
            }
            return Ok(Kind::Numeric);
        };
        let kind = value.kind(kinds)?;
        if let Some(wanted) = measure.misfit(kind) {
            return Err(usage!("{measure} takes {wanted}, and {value} is {kind}"));
        }
        Ok(if measure.picks_a_value() { kind } else { Kind::Numeric })
    }

    /// In words, such as `Highest balance of accounts, in the last 6 months`.
    pub fn wording(&self, link: &str) -> String {
        let rows = spaced(link);
        let value = self.value.as_ref().map(in_words);
        let mut words = match (self.measure, value) {
            (Measure::MonthsSince, None) => format!("Months since the latest of {rows}"),
            (_, None) => format!("Number of {rows}"),
            (Measure::Count, Some(value)) => format!("Number of {rows} that have {value}"),
            (Measure::Sum, Some(value)) => format!("Total {value} of {rows}"),
            (Measure::Mean, Some(value)) => format!("Average {value} of {rows}"),
            (Measure::Min, Some(value)) => format!("Lowest {value} of {rows}"),
            (Measure::Max, Some(value)) => format!("Highest {value} of {rows}"),
            (Measure::Last, Some(value)) => format!("Latest {value} of {rows}"),
            (Measure::Distinct, Some(value)) => format!("Kinds of {value} among {rows}"),
            (Measure::MonthsSince, Some(value)) => format!("Months since {value} of {rows}"),
        };
        if let Some(condition) = self.condition.as_ref().filter(|it| !only_leaves_out_codes(it)) {
            words += &format!(" where {}", in_words(condition));
        }
        if let Some(months) = self.months {
            words += &format!(" in the last {}", plural(months as usize, "month"));
        }
        words
    }
}

/// As the command has it, from the measure on.
impl fmt::Display for Aggregate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.measure.name())?;
        if let Some(value) = &self.value {
            // A column may be called like the words that come next.
            let is_keyword =
                |name: &str| ["where", "within"].contains(&name.to_lowercase().as_str());
            if value.columns().into_iter().any(is_keyword) {
                write!(out, " ({value})")?;
            } else {
                write!(out, " {value}")?;
            }
        }
        if let Some(condition) = &self.condition {
            write!(out, " where {condition}")?;
        }
        match self.months {
            Some(months) => write!(out, " within {months}"),
            None => Ok(()),
        }
    }
}

fn spaced(name: &str) -> String {
    name.replace('_', " ")
}

/// Such as `not balance in (-9)`, which tells an applicant nothing.
fn only_leaves_out_codes(condition: &Expr) -> bool {
    let Expr::Call(Op::Not, negated) = condition else { return false };
    matches!(&negated[..], [Expr::Call(Op::In, list)] if matches!(list[1..], [Expr::Number(_), ..]))
}

fn in_words(expression: &Expr) -> String {
    let Expr::Call(op, arguments) = expression else {
        return match expression {
            Expr::Column(name) => spaced(name),
            Expr::Text(text) => text.clone(),
            Expr::Number(number) => exact(*number),
            other => other.to_string(),
        };
    };
    let words: Vec<_> = arguments.iter().map(in_words).collect();
    let is_flat = arguments.iter().all(|argument| !matches!(argument, Expr::Call(..)));
    match (op, &arguments[..], &words[..]) {
        // What the program adds against rounding and special codes is not the analyst's.
        (Op::Denoise, _, [value, ..]) => value.clone(),
        (Op::If, [_, Expr::Call(Op::Blank, _), _], [_, _, value]) => value.clone(),
        (Op::Days | Op::Months, _, [from, to]) => format!("{op} from {from} to {to}"),
        (Op::Equal, _, [a, b]) if is_flat => format!("{a} is {b}"),
        (Op::Greater, [_, Expr::Number(_)], [a, b]) => format!("{a} is above {b}"),
        (Op::Greater, _, [a, b]) if is_flat => format!("{a} is past {b}"),
        (Op::AtMost, _, [a, b]) if is_flat => format!("{a} is not past {b}"),
        (Op::Missing, _, [value]) => format!("there is no {value}"),
        (Op::Divide, _, [a, b]) if is_flat => format!("{a} over {b}"),
        _ => expression.to_string(),
    }
}
