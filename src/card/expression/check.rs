//! Finds an expression's columns, and checks that its parts fit together.

use super::{Expr, Op};
use crate::data::Kind::{Categorical, Date, Numeric};
use crate::data::{Kind, Table, category_of, date};
use crate::error::{Error, Result, usage};
use crate::text::{clip, exact};

/// The kind of each column in reach.
pub type Kinds = foldhash::HashMap<String, Kind>;

impl Expr {
    /// Spells columns as the table does, and lets a literal take the kind of what it is compared with.
    pub fn bind(self, table: &Table) -> Result<Self> {
        let kinds =
            table.columns.iter().map(|column| (column.name.clone(), column.kind())).collect();
        let bound = self.bind_with(table, &kinds)?;
        bound.kind(&kinds).map(|_| bound)
    }

    fn bind_with(self, table: &Table, kinds: &Kinds) -> Result<Self> {
        match self {
            Self::Column(name) => match table.find(&name) {
                Ok(column) => Ok(Self::Column(column.name.clone())),
                Err(error) => Err(usage!("{error} (text goes in single quotes)")),
            },
            Self::Call(op, arguments) => {
                let arguments: Vec<_> = arguments
                    .into_iter()
                    .map(|argument| argument.bind_with(table, kinds))
                    .collect::<Result<_>>()?;
                let wanted = match op {
                    Op::Months | Op::Days => Some(Date),
                    _ if op.is_comparison() || matches!(op, Op::In | Op::Fill) => arguments
                        .iter()
                        .find(|argument| !argument.is_literal())
                        .map(|other| other.kind(kinds))
                        .transpose()?,
                    _ => None,
                };
                Ok(Self::Call(
                    op,
                    arguments.into_iter().map(|argument| argument.coerced(wanted)).collect(),
                ))
            }
            literal => Ok(literal),
        }
    }

    fn coerced(self, wanted: Option<Kind>) -> Self {
        match (&self, wanted) {
            (Self::Text(text), Some(Date)) => date::parse(text, true).map_or(self, Self::Date),
            (Self::Text(text), Some(Categorical)) => Self::Text(category_of(text).into()),
            (Self::Number(number), Some(Categorical)) => Self::Text(exact(*number)),
            _ => self,
        }
    }

    fn is_literal(&self) -> bool {
        !matches!(self, Self::Column(_) | Self::Call(..))
    }

    pub fn kind(&self, kinds: &Kinds) -> Result<Kind> {
        let (op, arguments) = match self {
            Self::Number(_) => return Ok(Numeric),
            Self::Text(_) => return Ok(Categorical),
            Self::Date(_) => return Ok(Date),
            Self::Column(name) => {
                return kinds
                    .get(name)
                    .copied()
                    .ok_or_else(|| usage!("there is no column \"{name}\""));
            }
            Self::Call(op, arguments) => (*op, arguments),
        };
        let given: Vec<_> =
            arguments.iter().map(|argument| argument.kind(kinds)).collect::<Result<_>>()?;
        let is_list = given.len() > 1
            && given.iter().all(|&kind| kind == given[0])
            && arguments[1..].iter().all(Self::is_literal);
        match (op, &given[..]) {
            (Op::Blank, []) | (Op::Missing, [_]) | (Op::Months | Op::Days, [Date, Date]) => {
                Ok(Numeric)
            }
            (Op::Not | Op::Log | Op::Sqrt | Op::Square | Op::Abs, [Numeric]) => Ok(Numeric),
            (
                Op::Or
                | Op::And
                | Op::Add
                | Op::Subtract
                | Op::Multiply
                | Op::Divide
                | Op::Min
                | Op::Max,
                [Numeric, Numeric],
            ) => Ok(Numeric),
            (Op::Denoise, [Numeric] | [Numeric, Numeric]) => Ok(Numeric),
            (Op::Equal | Op::Unequal, [Categorical, Categorical]) => Ok(Numeric),
            (_, [Numeric, Numeric] | [Date, Date]) if op.is_comparison() => Ok(Numeric),
            (Op::In, _) if is_list => Ok(Numeric),
            (Op::Cross, [Categorical, Categorical]) => Ok(Categorical),
            (Op::Band, [Numeric, ..])
                if is_list && arguments[1..].is_sorted_by(|a, b| a.as_number() < b.as_number()) =>
            {
                Ok(Categorical)
            }
            (Op::Recode, [Categorical, pairs @ ..]) if is_list && pairs.len().is_multiple_of(2) => {
                Ok(Categorical)
            }
            (Op::Fill, [a, b]) | (Op::If, [Numeric, a, b]) if a == b => Ok(*a),
            _ => Err(self.misfit(op, &given)),
        }
    }

    fn misfit(&self, op: Op, given: &[Kind]) -> Error {
        let takes = match op {
            Op::Blank => "nothing",
            Op::Missing => "one value",
            Op::Denoise => "one number or two",
            Op::Months | Op::Days => "two dates",
            Op::Not | Op::Log | Op::Sqrt | Op::Square | Op::Abs => "one number",
            Op::Equal | Op::Unequal | Op::Fill => "two values of one kind",
            _ if op.is_comparison() => "two numbers or two dates",
            Op::In => "a value and a list of constants of its kind",
            Op::Cross => "two categories; band(x, 10, 20) makes categories of a number",
            Op::Band => "a number and rising cuts",
            Op::Recode => "a category and pairs of old and new text",
            Op::If => "a condition and two values of one kind",
            _ => "two numbers",
        };
        let given: Vec<_> = given.iter().map(Kind::to_string).collect();
        usage!(
            "{} has ({}), but \"{op}\" takes {takes}",
            clip(&self.to_string(), 50),
            given.join(", ")
        )
    }
}
