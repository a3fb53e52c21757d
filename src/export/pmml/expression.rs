//! The card's inputs and formulas in PMML. A date is the number yyyymmdd, since engines differ on real dates.

use super::xml::{apply, element, field, number, text, types};
use crate::binning::Range;
use crate::card::Input;
use crate::card::expression::{CROSS_JOINT, CROSS_MISSING, Expr, Op};
use crate::data::{Kind, date};
use crate::export::program::{Program, Test};
use crate::text::Named;

pub fn never(value: String) -> String {
    only_if(apply("equal", [number(0.0), number(1.0)]), value)
}

/// Missing unless the condition holds.
fn only_if(condition: String, value: String) -> String {
    apply("if", [condition, value])
}

/// Gives `otherwise` also when the condition cannot be told.
fn choose(condition: String, value: String, otherwise: String) -> String {
    apply(
        "if",
        [
            apply(
                "if",
                [
                    apply("isMissing", [&condition]),
                    r#"<Constant dataType="boolean">false</Constant>"#.into(),
                    condition,
                ],
            ),
            value,
            otherwise,
        ],
    )
}

fn fill(value: String, otherwise: String) -> String {
    apply("if", [apply("isMissing", [&value]), otherwise, value])
}

/// Conditions are numbers here too, since engines differ on a missing boolean.
pub fn value(expression: &Expr) -> String {
    let (op, arguments) = match expression {
        Expr::Number(literal) => return number(*literal),
        Expr::Date(days) => return number(date::format(*days).replace('-', "").parse().unwrap_or_default()),
        Expr::Text(literal) => return text(literal),
        Expr::Column(symbol) => return field(symbol),
        Expr::Call(op, arguments) => (*op, arguments),
    };
    let values: Vec<_> = arguments.iter().map(value).collect();
    let if_known = |known: &[String], result: String| {
        known.iter().fold(result, |result, value| only_if(apply("isNotMissing", [value]), result))
    };
    let flag = |condition: String| apply("if", [condition, number(1.0), number(0.0)]);
    let is = |value: &String, function: &str| apply(function, [value.clone(), number(0.0)]);
    let comparison = match op {
        Op::Equal => "equal",
        Op::Unequal => "notEqual",
        Op::Less => "lessThan",
        Op::AtMost => "lessOrEqual",
        Op::Greater => "greaterThan",
        Op::AtLeast => "greaterOrEqual",
        _ => "isIn",
    };
    match (op, &values[..]) {
        (Op::In, _) => if_known(&values[..1], flag(apply(comparison, &values))),
        _ if op.is_comparison() => if_known(&values, flag(apply(comparison, &values))),
        (Op::Or, [a, b]) => choose(
            is(a, "notEqual"),
            number(1.0),
            choose(is(b, "notEqual"), number(1.0), if_known(&values, number(0.0))),
        ),
        (Op::And, [a, b]) => choose(
            is(a, "equal"),
            number(0.0),
            choose(is(b, "equal"), number(0.0), if_known(&values, number(1.0))),
        ),
        (Op::Not, [a]) => if_known(&values, flag(is(a, "equal"))),
        (Op::Missing, [a]) => flag(apply("isMissing", [a])),
        (Op::Add | Op::Subtract | Op::Multiply | Op::Abs, _) => apply(op.name(), &values),
        (Op::Min | Op::Max, _) => if_known(&values, apply(op.name(), &values)),
        (Op::Divide, [_, b]) => if_known(&values, only_if(is(b, "notEqual"), apply("/", &values))),
        (Op::Log, [a]) => if_known(&values, only_if(is(a, "greaterThan"), apply("ln", [a]))),
        (Op::Sqrt, [a]) => if_known(&values, only_if(is(a, "greaterOrEqual"), apply("sqrt", [a]))),
        (Op::Square, [a]) => apply("*", [a, a]),
        (Op::Days, [from, to]) => {
            if_known(&values, apply("-", [to, from].map(|date| apply("sd_days", [date]))))
        }
        (Op::Months, [from, to]) => {
            if_known(&values, apply("floor", [apply("-", [to, from].map(|date| apply("sd_months", [date])))]))
        }
        (Op::Cross, [a, b]) => apply(
            "concat",
            [fill(a.clone(), text(CROSS_MISSING)), text(CROSS_JOINT), fill(b.clone(), text(CROSS_MISSING))],
        ),
        (Op::Fill, [a, b]) => fill(a.clone(), b.clone()),
        (Op::If, [condition, yes, no]) => {
            apply("if", [is(&fill(condition.clone(), number(0.0)), "notEqual"), yes.clone(), no.clone()])
        }
        (Op::Recode, [a, pairs @ ..]) => if_known(
            &values[..1],
            pairs.chunks_exact(2).rfold(a.clone(), |rest, pair| {
                apply("if", [apply("equal", [a, &pair[0]]), pair[1].clone(), rest])
            }),
        ),
        (Op::Band, [a, ..]) => {
            let cuts: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            if_known(&values[..1], bands(a, &cuts))
        }
        _ => never(number(0.0)),
    }
}

fn bands(value: &str, cuts: &[f64]) -> String {
    Range::between(cuts).fold(String::new(), |lower, range| match range.low {
        Some(low) => {
            apply("if", [apply("greaterOrEqual", [value, &number(low)]), text(&range.label()), lower])
        }
        None => text(&range.label()),
    })
}

pub fn read(program: &Program, symbol: &str, input: &Input) -> String {
    let column = field(&input.name);
    let known = match input.reading.kind {
        Kind::Numeric => {
            only_if(apply("lessOrEqual", [apply("abs", [&column]), number(f64::MAX)]), column.clone())
        }
        Kind::Date => {
            let iso = || text(r"\A(\d{4})-(\d\d)-(\d\d).*");
            only_if(
                apply("matches", [column.clone(), iso()]),
                apply("replace", [column.clone(), iso(), text("$1$2$3")]),
            )
        }
        Kind::Categorical => {
            let replace = |value: &str, pattern: &str, with: &str| {
                apply("replace", [value.into(), text(pattern), text(with)])
            };
            let trimmed = replace(&column, r"\A *((?s).*?) *\z", "$1");
            let markers =
                std::iter::once(trimmed.clone()).chain(input.reading.missing_texts().skip(1).map(text));
            let category = if program.has_whole_categories(symbol) {
                replace(&trimmed, r"\A(-?(0|[1-9][0-9]{0,14}))[.]00?\z", "$1")
            } else {
                trimmed
            };
            only_if(
                apply(
                    "and",
                    [apply("matches", [column.clone(), text("(?s).*[^ ].*")]), apply("isNotIn", markers)],
                ),
                category,
            )
        }
    };
    only_if(apply("isNotMissing", [column]), known)
}

/// `sd_months` and `sd_days` turn a date into a count whose differences are months and days.
pub fn date_functions() -> Vec<String> {
    let date = || field("date");
    let over = |value: String, divisor: f64| apply("floor", [apply("/", [value, number(divisor)])]);
    let times = |value: String, factor: f64| apply("*", [value, number(factor)]);
    let day = || apply("-", [date(), times(over(date(), 100.0), 100.0)]);
    // Counting from March puts the leap day at the end of the year.
    let month = || apply("sum", [over(date(), 100.0), times(over(date(), 10_000.0), -88.0), number(-3.0)]);
    let year = || apply("sd_year", [date()]);
    let in_year =
        over(apply("+", [times(apply("-", [month(), times(year(), 12.0)]), 153.0), number(2.0)]), 5.0);
    let days = [
        times(year(), 365.0),
        over(year(), 4.0),
        times(over(year(), 100.0), -1.0),
        over(year(), 400.0),
        in_year,
        day(),
    ];
    let functions = [
        ("sd_year", over(month(), 12.0)),
        ("sd_months", apply("+", [month(), apply("/", [day(), number(32.0)])])),
        ("sd_days", apply("sum", days)),
    ];
    let numeric = types(Kind::Numeric);
    let define = |(name, body)| {
        element(
            "DefineFunction",
            &format!(r#" name="{name}" {numeric}"#),
            [format!(r#"<ParameterField name="date" {numeric}/>"#), body],
        )
    };
    functions.map(define).into()
}

/// Each reason's variable, by number, as `sd_reason_1` onwards. Engines that rank reason codes themselves
/// differ on ties, and also name variables that are above their baseline.
pub fn reason_fields(program: &Program, reasons: usize) -> Vec<(String, String)> {
    let mut fields = Vec::new();
    for (index, scorer) in program.scorers.iter().enumerate() {
        let (keys, binned): (Vec<_>, _) = (program.reason_keys(index).collect(), || field(&scorer.symbol));
        let key = scorer.tests().into_iter().rfold(String::new(), |otherwise, (test, slot)| {
            let condition = match test {
                Test::Missing => apply("isMissing", [binned()]),
                Test::Equals(code) => apply("equal", [binned(), number(code)]),
                Test::Below(cut) => apply("lessThan", [binned(), number(cut)]),
                Test::Among(categories) => apply(
                    "isIn",
                    std::iter::once(binned()).chain(categories.iter().map(|category| text(category))),
                ),
                Test::Otherwise => return number(keys[slot] as f64),
            };
            apply("if", [condition, number(keys[slot] as f64), otherwise])
        });
        fields.push((format!("sd_rank{}", scorer.tag), key));
    }
    let ranks: Vec<_> = fields.iter().map(|(name, _)| field(name)).collect();
    let base = || number(program.reason_base() as f64);
    for place in 1..=reasons {
        let (top, above) = (format!("sd_top_{place}"), field(&format!("sd_top_{}", place - 1)));
        let open = |rank: &String| {
            if place == 1 {
                rank.clone()
            } else {
                apply("if", [apply("lessThan", [rank, &above]), rank.clone(), number(0.0)])
            }
        };
        let variable = apply(
            "-",
            [field(&top), apply("*", [apply("floor", [apply("/", [field(&top), base()])]), base()])],
        );
        fields
            .extend([(top, apply("max", ranks.iter().map(open))), (format!("sd_reason_{place}"), variable)]);
    }
    fields
}
