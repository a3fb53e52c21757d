//! Works out an expression for every row of a table.

use std::sync::Arc;

use chrono::Datelike;

use super::{CROSS_JOINT, CROSS_MISSING, DENOISED_DECIMALS, DENOISED_SIZES, Expr, Op};
use crate::binning::Range;
use crate::data::{Categories, Numbers, Table, Values, date};
use crate::error::Result;
use crate::math::ln;

const MISSING: f64 = f64::NAN;

impl Expr {
    pub fn evaluate(&self, table: &Table) -> Result<Arc<Values>> {
        let used = self.columns().into_iter().filter_map(|name| table.get(name));
        let kinds = used.map(|column| (column.name.clone(), column.kind())).collect();
        self.kind(&kinds)?;
        self.values(table)
    }

    fn values(&self, table: &Table) -> Result<Arc<Values>> {
        let rows = table.rows;
        Ok(Arc::new(match self {
            Self::Column(name) => return Ok(table.find(name)?.values.clone()),
            Self::Number(number) => Values::Numbers(vec![*number; rows].into()),
            Self::Date(days) => Values::Dates(vec![*days; rows].into()),
            Self::Text(text) => Values::Text(Categories {
                levels: vec![text.clone()],
                codes: std::iter::repeat_n(0, rows).collect(),
            }),
            Self::Call(op @ (Op::In | Op::Band | Op::Recode), arguments) => {
                look_up(*op, &*arguments[0].values(table)?, &arguments[1..])
            }
            Self::Call(op, arguments) => {
                let values = arguments.iter().map(|argument| argument.values(table));
                let values = values.collect::<Result<Vec<_>>>()?;
                apply(*op, &values.iter().map(Arc::as_ref).collect::<Vec<_>>(), rows)
            }
        }))
    }
}

fn truth(holds: bool) -> f64 {
    f64::from(u8::from(holds))
}

pub fn holds(condition: f64) -> bool {
    condition != 0.0 && !condition.is_nan()
}

fn apply(op: Op, arguments: &[&Values], rows: usize) -> Values {
    let numbers = |value: &dyn Fn(usize) -> f64| Values::Numbers((0..rows).map(value).collect());
    match (op, arguments) {
        (Op::Missing, [value]) => numbers(&|row| truth(value.is_missing(row))),
        (Op::Fill, [value, other]) => choose(|row| !value.is_missing(row), value, other),
        (Op::If, [Values::Numbers(condition), yes, no]) => {
            choose(|row| holds(condition.at(row)), yes, no)
        }
        (Op::Cross, [Values::Text(a), Values::Text(b)]) => Values::Text(crossed(a, b)),
        // Only `=` and `!=` are left that take two texts.
        (_, [Values::Text(a), Values::Text(b)]) => numbers(&|row| match (a.get(row), b.get(row)) {
            (Some(a), Some(b)) => truth((a == b) == (op == Op::Equal)),
            _ => MISSING,
        }),
        _ => {
            let operands: Vec<_> = arguments.iter().filter_map(|values| values.numbers()).collect();
            match operands[..] {
                [a] if op == Op::Denoise => numbers(&|row| calculate(op, a.at(row), a.at(row))),
                [a] => numbers(&|row| calculate(op, a.at(row), 0.0)),
                [a, b] => numbers(&|row| calculate(op, a.at(row), b.at(row))),
                _ => numbers(&|_| MISSING),
            }
        }
    }
}

fn crossed(a: &Categories, b: &Categories) -> Categories {
    let part = |text: &Categories, code: u32| {
        text.levels.get(code as usize).map_or(CROSS_MISSING.into(), String::clone)
    };
    let pairs = a.codes.iter().zip(b.codes.iter());
    Categories::from_keys(pairs, |(first, second)| {
        Some(part(a, first) + CROSS_JOINT + &part(b, second))
    })
}

/// A result that is not a finite number, such as a ratio to zero, is missing.
fn calculate(op: Op, a: f64, b: f64) -> f64 {
    let result = match op {
        Op::Or if holds(a) || holds(b) => 1.0,
        Op::And if a == 0.0 || b == 0.0 => 0.0,
        _ if a.is_nan() || b.is_nan() => MISSING,
        Op::Or => 0.0,
        Op::And => 1.0,
        Op::Not => truth(a == 0.0),
        Op::Equal => truth(a == b),
        Op::Unequal => truth(a != b),
        Op::Less => truth(a < b),
        Op::AtMost => truth(a <= b),
        Op::Greater => truth(a > b),
        Op::AtLeast => truth(a >= b),
        Op::Add => a + b,
        Op::Subtract => a - b,
        Op::Multiply => a * b,
        Op::Divide => a / b,
        Op::Log => ln(a),
        Op::Sqrt => a.sqrt(),
        Op::Square => a * a,
        Op::Abs => a.abs(),
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::Days => b - a,
        Op::Denoise => denoised(a, b.abs()),
        Op::Months => whole_months(a, b).map_or(MISSING, f64::from),
        _ => MISSING,
    };
    // Adding zero turns -0 into 0.
    if result.is_finite() { result + 0.0 } else { MISSING }
}

/// Each step is one that every export takes to the same bit.
pub fn denoised(value: f64, size: f64) -> f64 {
    // A whole number within the size would come out as it is, at the cost of a logarithm.
    let is_whole = value.abs() <= size && value == value as i64 as f64;
    if is_whole || !DENOISED_SIZES.contains(&size) {
        return value;
    }
    let scale = 10f64.powi((DENOISED_DECIMALS - size.log10().floor()) as i32);
    (value * scale + 0.5).floor() / scale
}

pub fn whole_months(from: f64, to: f64) -> Option<i32> {
    let is_short = date::calendar(to)?.day() < date::calendar(from)?.day();
    Some(date::month_index(to)? - date::month_index(from)? - i32::from(is_short))
}

fn choose(is_first: impl Fn(usize) -> bool, first: &Values, second: &Values) -> Values {
    let pick = |a: &Numbers, b: &Numbers| {
        (0..a.len()).map(|row| if is_first(row) { a.at(row) } else { b.at(row) }).collect()
    };
    match (first, second) {
        (Values::Numbers(a), Values::Numbers(b)) => Values::Numbers(pick(a, b)),
        (Values::Dates(a), Values::Dates(b)) => Values::Dates(pick(a, b)),
        _ => {
            let sides = [second.categories(), first.categories()];
            let keys = (0..first.len()).map(|row| {
                let side = usize::from(is_first(row));
                (side, sides[side].codes.at(row))
            });
            Values::Text(Categories::from_keys(keys, |(side, code)| {
                sides[side].levels.get(code as usize).cloned()
            }))
        }
    }
}

/// The functions whose further arguments are a list of constants.
fn look_up(op: Op, values: &Values, list: &[Expr]) -> Values {
    match values {
        Values::Text(text) if op == Op::In => Values::Numbers(texts_among(text, list)),
        Values::Text(text) => Values::Text(recoded(text, list)),
        Values::Numbers(numbers) | Values::Dates(numbers) => {
            let listed: Vec<_> = list.iter().filter_map(Expr::as_number).collect();
            if op == Op::In {
                Values::Numbers(numbers_among(numbers, &listed))
            } else {
                Values::Text(banded(numbers, &listed))
            }
        }
    }
}

fn texts_among(text: &Categories, list: &[Expr]) -> Numbers {
    let is_listed = |level: &String| list.iter().any(|item| item.as_text() == Some(level));
    let by_level: Vec<_> = text.levels.iter().map(|level| truth(is_listed(level))).collect();
    text.codes.iter().map(|code| by_level.get(code as usize).copied().unwrap_or(MISSING)).collect()
}

fn numbers_among(numbers: &Numbers, listed: &[f64]) -> Numbers {
    let test =
        |number: f64| if number.is_nan() { MISSING } else { truth(listed.contains(&number)) };
    numbers.iter().map(test).collect()
}

/// `pairs` has each old text before its new one.
fn recoded(text: &Categories, pairs: &[Expr]) -> Categories {
    Categories::from_keys(text.codes.iter(), |code| {
        let level = text.levels.get(code as usize)?;
        let pair = pairs.chunks_exact(2).find(|pair| pair[0].as_text() == Some(level));
        Some(pair.and_then(|pair| pair[1].as_text()).unwrap_or(level).into())
    })
}

fn banded(numbers: &Numbers, cuts: &[f64]) -> Categories {
    let band_of = |number: f64| {
        if number.is_nan() { None } else { Some(cuts.partition_point(|&cut| cut <= number)) }
    };
    let label = |band: Option<usize>| Range::between(cuts).nth(band?).map(Range::label);
    Categories::from_keys(numbers.iter().map(band_of), label)
}
