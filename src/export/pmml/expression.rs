//! The card's inputs and formulas in PMML. A date is the number yyyymmdd, since engines differ on real dates.

use super::xml::{apply, element, field, number, text, types};
use crate::binning::Range;
use crate::card::Input;
use crate::card::expression::{
    CROSS_JOINT, CROSS_MISSING, DENOISED_DECIMALS, DENOISED_SIZES, Expr, Op,
};
use crate::data::{Kind, Reading, date};
use crate::export::program::{Program, Scorer, Test, respellings};
use crate::text::{Named, exact};

pub fn never(value: String) -> String {
    only_if(apply("equal", [number(0.0), number(1.0)]), value)
}

/// Missing unless the condition holds.
fn only_if(condition: String, value: String) -> String {
    apply("if", [condition, value])
}

fn choose(condition: String, value: String, otherwise: String) -> String {
    apply("if", [condition, value, otherwise])
}

fn fill(value: String, otherwise: String) -> String {
    apply("if", [apply("isMissing", [&value]), otherwise, value])
}

/// Conditions are numbers here too, since engines differ on a missing boolean.
pub fn value(expression: &Expr) -> String {
    let (op, arguments) = match expression {
        Expr::Number(literal) => return number(*literal),
        Expr::Date(days) => {
            return number(date::format(*days).replace('-', "").parse().unwrap_or_default());
        }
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
        // JPMML refuses to compare a missing value.
        (Op::Or | Op::And, [a, b]) => {
            let (test, decided, otherwise) =
                if op == Op::Or { ("notEqual", 1.0, 0.0) } else { ("equal", 0.0, 1.0) };
            let decides = |side: &String| is(&fill(side.clone(), number(otherwise)), test);
            choose(
                apply("or", [decides(a), decides(b)]),
                number(decided),
                if_known(&values, number(otherwise)),
            )
        }
        (Op::Denoise, [a, size]) => {
            let size = apply("abs", [size]);
            let decimals =
                apply("-", [number(DENOISED_DECIMALS), apply("floor", [apply("log10", [&size])])]);
            let scale = apply("pow", [number(10.0), decimals]);
            let units = apply("+", [apply("*", [a, &scale]), number(0.5)]);
            // Engines floor to a 32-bit integer, so the fraction is taken away.
            let fraction = apply("modulo", [units.clone(), number(1.0)]);
            let rounded = apply("/", [apply("-", [units, fraction]), scale]);
            let limits =
                [("greaterOrEqual", DENOISED_SIZES.start), ("lessThan", DENOISED_SIZES.end)];
            let is_in_reach = apply(
                "and",
                limits.map(|(test, limit)| apply(test, [size.clone(), number(limit)])),
            );
            if_known(&values, choose(is_in_reach, rounded, a.clone()))
        }
        (Op::Not, [a]) => if_known(&values, flag(is(a, "equal"))),
        (Op::Missing, [a]) => flag(apply("isMissing", [a])),
        (Op::Add | Op::Subtract | Op::Multiply | Op::Abs | Op::Min | Op::Max, _) => {
            if_known(&values, apply(op.name(), &values))
        }
        (Op::Divide, [_, b]) => if_known(&values, only_if(is(b, "notEqual"), apply("/", &values))),
        (Op::Log, [a]) => if_known(&values, only_if(is(a, "greaterThan"), apply("ln", [a]))),
        (Op::Sqrt, [a]) => if_known(&values, only_if(is(a, "greaterOrEqual"), apply("sqrt", [a]))),
        (Op::Square, [a]) => if_known(&values, apply("*", [a, a])),
        (Op::Days, [from, to]) => {
            if_known(&values, apply("-", [to, from].map(|date| apply("sd_days", [date]))))
        }
        (Op::Months, [from, to]) => if_known(
            &values,
            apply("floor", [apply("-", [to, from].map(|date| apply("sd_months", [date])))]),
        ),
        (Op::Cross, [a, b]) => apply(
            "concat",
            [
                fill(a.clone(), text(CROSS_MISSING)),
                text(CROSS_JOINT),
                fill(b.clone(), text(CROSS_MISSING)),
            ],
        ),
        (Op::Fill, [a, b]) => fill(a.clone(), b.clone()),
        (Op::If, [condition, yes, no]) => apply(
            "if",
            [is(&fill(condition.clone(), number(0.0)), "notEqual"), yes.clone(), no.clone()],
        ),
        (Op::Recode, [a, pairs @ ..]) => {
            let pairs: Vec<_> =
                pairs.chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect();
            if_known(&values[..1], looked_up(a, &pairs, a))
        }
        (Op::Band, [a, ..]) => {
            let cuts: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            if_known(&values[..1], bands(a, &cuts))
        }
        _ => never(number(0.0)),
    }
}

/// The second of the first pair that starts with `key`. Halving keeps a long list shallow.
fn looked_up(key: &str, pairs: &[(String, String)], otherwise: &str) -> String {
    let (front, back) = pairs.split_at(pairs.len().div_ceil(2));
    let found = match front {
        [] => return otherwise.into(),
        [(_, only)] => only.clone(),
        _ => looked_up(key, front, otherwise),
    };
    let is_in_front =
        apply("isIn", std::iter::once(key).chain(front.iter().map(|(from, _)| from.as_str())));
    choose(is_in_front, found, looked_up(key, back, otherwise))
}

/// The usual spelling of a category that has been read as `given`, if it can have others.
pub fn respelled(
    program: &Program,
    symbol: &str,
    given: &str,
    reading: &Reading,
) -> Option<String> {
    // An engine that is given a code as a double spells it as Java does.
    let with_exponent = |code: &String| {
        Some(format!("{:e}", crate::data::number::plain(code).filter(|code| code.abs() >= 1e7)?))
    };
    let with_point =
        |form: String| if form.contains('.') { form } else { form.replace('e', ".0e") };
    let codes = program
        .categories_of(symbol)
        .filter_map(|code| Some((with_point(with_exponent(code)?), code.as_str())));
    let pairs = respellings(reading).into_iter().chain(codes);
    let pairs: Vec<_> =
        pairs.map(|(form, usual)| (text(&form.to_lowercase()), text(usual))).collect();
    let category = field(given);
    let usual = looked_up(&apply("lowercase", [&category]), &pairs, &category);
    (reading.kind == Kind::Categorical && !pairs.is_empty())
        .then(|| only_if(apply("isNotMissing", [&category]), usual))
}

fn bands(value: &str, cuts: &[f64]) -> String {
    Range::between(cuts).fold(String::new(), |lower, range| match range.low {
        Some(low) => apply(
            "if",
            [apply("greaterOrEqual", [value, &number(low)]), text(&range.label()), lower],
        ),
        None => text(&range.label()),
    })
}

pub fn read(program: &Program, symbol: &str, input: &Input) -> String {
    let column = field(&input.name);
    let known = match input.reading.kind {
        Kind::Numeric if !input.reading.bounds.is_empty() => {
            let pairs: Vec<_> = input
                .reading
                .bound_values()
                .map(|(bound, value)| (text(bound), text(&exact(value))))
                .collect();
            let digits = looked_up(&column, &pairs, &column);
            only_if(apply("matches", [digits.clone(), text(r"\A-?\d+\.?\d*(?:E-?\d+)?\z")]), digits)
        }
        Kind::Numeric => only_if(
            apply("lessOrEqual", [apply("abs", [&column]), number(f64::MAX)]),
            column.clone(),
        ),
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
            let markers = std::iter::once(trimmed.clone())
                .chain(input.reading.missing_texts().skip(1).map(text));
            let category = if program.has_numeric_categories(symbol) {
                replace(&trimmed, r"\A(-?(0|[1-9][0-9]{0,14}))[.]00?\z", "$1")
            } else {
                trimmed
            };
            only_if(
                apply(
                    "and",
                    [
                        apply("matches", [column.clone(), text("(?s).*[^ ].*")]),
                        apply("isNotIn", markers),
                    ],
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
    let month =
        || apply("sum", [over(date(), 100.0), times(over(date(), 10_000.0), -88.0), number(-3.0)]);
    let year = || apply("sd_year", [date()]);
    let in_year = over(
        apply("+", [times(apply("-", [month(), times(year(), 12.0)]), 153.0), number(2.0)]),
        5.0,
    );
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

/// The value of the variable's slot.
pub fn by_slot(scorer: &Scorer, values: &[f64]) -> String {
    let binned = || field(&scorer.symbol);
    scorer.tests().into_iter().rfold(String::new(), |otherwise, (test, slot)| {
        let condition = match test {
            Test::Missing => apply("isMissing", [binned()]),
            Test::Equals(code) => apply("equal", [binned(), number(code)]),
            Test::Below(cut) => apply("lessThan", [binned(), number(cut)]),
            Test::Among(categories) => apply(
                "isIn",
                std::iter::once(binned()).chain(categories.iter().map(|category| text(category))),
            ),
            Test::Otherwise => return number(values[slot]),
        };
        choose(condition, number(values[slot]), otherwise)
    })
}

/// Each reason's variable, by number, as `sd_reason_1` onwards. Engines that rank reason codes themselves
/// differ on ties, and also name variables that are above their baseline.
pub fn reason_fields(program: &Program, reasons: usize) -> Vec<(String, String)> {
    let mut fields = Vec::new();
    for (index, scorer) in program.scorers.iter().enumerate() {
        let keys: Vec<_> = program.reason_keys(index).map(|key| key as f64).collect();
        fields.push((format!("sd_rank{}", scorer.tag), by_slot(scorer, &keys)));
    }
    let rank = |sharing: &Vec<usize>| match sharing[..] {
        [only] => field(&fields[only].0),
        _ => apply("max", sharing.iter().map(|&index| field(&fields[index].0))),
    };
    let ranks: Vec<_> = program.reasons.iter().map(rank).collect();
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
            [
                field(&top),
                apply("*", [apply("floor", [apply("/", [field(&top), base()])]), base()]),
            ],
        );
        fields.extend([
            (top, apply("max", ranks.iter().map(open).chain([number(0.0)]))),
            (format!("sd_reason_{place}"), variable),
        ]);
    }
    fields
}
