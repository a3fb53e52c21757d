//! A link in the form that code starts from: each row's values under safe names, and the steps
//! from them to what the aggregates measure.

use hashbrown::HashMap;

use super::{Assignment, Program, tag};
use crate::card::Input;
use crate::card::expression::{Expr, Op};
use crate::card::links::{Aggregate, Link};
use crate::data::Kind;

pub struct LinkProgram<'a> {
    pub columns: Vec<LinkedColumn<'a>>,
    pub steps: Vec<Assignment<'a>>,
    /// The symbol of the rows' date.
    pub date: Option<String>,
    pub operands: Vec<Operand<'a>>,
}

pub struct LinkedColumn<'a> {
    pub symbol: String,
    pub input: &'a Input,
    /// It is blank where it lies after the application.
    pub hides_later: bool,
}

/// What one aggregate takes from each row, as symbols.
pub struct Operand<'a> {
    pub aggregate: &'a Aggregate,
    pub value: String,
    pub kind: Kind,
    pub condition: Option<String>,
}

impl<'a> LinkProgram<'a> {
    /// `repeats` is as for [`Program::of`].
    pub fn of(link: &'a Link, repeats: fn(Op) -> bool) -> Self {
        let mut program = Program::default();
        let mut symbols = HashMap::new();
        let mut columns = Vec::new();
        for (input, number) in link.columns.iter().zip(1..) {
            let (name, kind) = (input.name.as_str(), input.reading.kind);
            let symbol = format!("sd_x{}", tag(number, name));
            let hides_later = link.dating.as_ref().is_some_and(|it| it.hides_later(name, kind));
            program.kinds.insert(symbol.clone(), kind);
            symbols.insert(name, symbol.clone());
            columns.push(LinkedColumn { symbol, input, hides_later });
        }

        let symbol_of = |program: &mut Program<'a>, expression: &Expr| {
            let expression = expression.with_columns(&|name| Expr::Column(symbols[name].clone()));
            match program.in_parts(expression, repeats, 0) {
                Expr::Column(symbol) => symbol,
                expression => program.symbol_of_part(expression),
            }
        };
        let mut operands = Vec::new();
        for aggregate in &link.aggregates {
            let value = symbol_of(&mut program, &aggregate.measured(link));
            let condition = aggregate.condition.as_ref().map(|it| symbol_of(&mut program, it));
            operands.push(Operand { aggregate, kind: program.kinds[&value], value, condition });
        }
        let date = link.dating.as_ref().map(|dating| symbols[dating.column.as_str()].clone());
        Self { columns, steps: program.steps, date, operands }
    }
}
