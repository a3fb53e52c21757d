//! Finds an expression's columns, and checks that its parts fit together.

use super::{Expr, Op};
use crate::data::Kind::{Categorical, Date, Numeric};
use crate::data::{Kind, Table, category_of, date};
use crate::error::{Error, Result, usage};
use crate::text::{clip, exact};

/// In a message.
const WIDEST_CALL: usize = 50;

/// The kind of each column in reach.
pub type Kinds = hashbrown::HashMap<String, Kind>;

impl Expr {
    /// Spells columns as the table does, and lets a literal take the kind of what it is compared
    /// with.
    pub fn bind(self, table: &Table) -> Result<Self> {
        let kinds =
            table.columns.iter().map(|column| (column.name.clone(), column.kind())).collect();
        let bound = self.bind_with(table, &kinds)?;
        bound.kind(&kinds)?;
        Ok(bound)
    }

    fn bind_with(self, table: &Table, kinds: &Kinds) -> Result<Self> {
        match self {
            Self::Column(name) => match table.find(&name) {
                Ok(column) => Ok(Self::Column(column.name.clone())),
                Err(error) => Err(usage!("{error} (text goes in single quotes)")),
            },
            Self::Call(op, arguments) => {
                let bound = arguments.into_iter().map(|argument| argument.bind_with(table, kinds));
                let bound = bound.collect::<Result<Vec<_>>>()?;
                let wanted = kind_of_literals(op, &bound, kinds)?;
                let coerced = bound.into_iter().map(|argument| argument.coerced(wanted));
                Ok(Self::Call(op, coerced.collect()))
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
        match self {
            Self::Number(_) => Ok(Numeric),
            Self::Text(_) => Ok(Categorical),
            Self::Date(_) => Ok(Date),
            Self::Column(name) => {
                kinds.get(name).copied().ok_or_else(|| usage!("there is no column \"{name}\""))
            }
            Self::Call(op, arguments) => {
                let given = arguments.iter().map(|argument| argument.kind(kinds));
                let given = given.collect::<Result<Vec<_>>>()?;
                kind_of_call(*op, arguments, &given).ok_or_else(|| self.misfit(*op, &given))
            }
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
        let call = clip(&self.to_string(), WIDEST_CALL);
        usage!("{call} has ({}), but \"{op}\" takes {takes}", given.join(", "))
    }
}

/// The kind that the literals among these arguments are meant to have, if the others tell.
fn kind_of_literals(op: Op, arguments: &[Expr], kinds: &Kinds) -> Result<Option<Kind>> {
    if matches!(op, Op::Months | Op::Days) {
        return Ok(Some(Date));
    }
    let takes_one_kind = op.is_comparison() || matches!(op, Op::In | Op::Fill);
    match arguments.iter().find(|argument| !argument.is_literal()) {
        Some(other) if takes_one_kind => Ok(Some(other.kind(kinds)?)),
        _ => Ok(None),
    }
}

/// `None` if the operation does not take arguments of the `given` kinds.
fn kind_of_call(op: Op, arguments: &[Expr], given: &[Kind]) -> Option<Kind> {
    // A value, and then constants of its kind.
    let is_list = given.len() > 1
        && given.iter().all(|&kind| kind == given[0])
        && arguments[1..].iter().all(Expr::is_literal);
    let list_rises = || arguments[1..].is_sorted_by(|a, b| a.as_number() < b.as_number());

    let kind = match (op, given) {
        (Op::Blank, []) | (Op::Missing, [_]) | (Op::Months | Op::Days, [Date, Date]) => Numeric,
        (Op::Not | Op::Log | Op::Sqrt | Op::Square | Op::Abs, [Numeric]) => Numeric,
        (Op::Or | Op::And | Op::Min | Op::Max, [Numeric, Numeric]) => Numeric,
        (Op::Add | Op::Subtract | Op::Multiply | Op::Divide, [Numeric, Numeric]) => Numeric,
        (Op::Denoise, [Numeric] | [Numeric, Numeric]) => Numeric,
        (Op::Equal | Op::Unequal, [Categorical, Categorical]) => Numeric,
        (_, [Numeric, Numeric] | [Date, Date]) if op.is_comparison() => Numeric,
        (Op::In, _) if is_list => Numeric,
        (Op::Cross, [Categorical, Categorical]) => Categorical,
        (Op::Band, [Numeric, ..]) if is_list && list_rises() => Categorical,
        (Op::Recode, [Categorical, pairs @ ..]) if is_list && pairs.len().is_multiple_of(2) => {
            Categorical
        }
        (Op::Fill, [a, b]) | (Op::If, [Numeric, a, b]) if a == b => *a,
        _ => return None,
    };
    Some(kind)
}
