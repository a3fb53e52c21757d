//! A PMML 4.4 Scorecard.

use super::markup;
use super::program::{Program, Scorer, Test, decisions, grades};
use crate::binning::Range;
use crate::card::expression::{CROSS_JOINT, CROSS_MISSING, Expr, Op};
use crate::card::{Card, Input};
use crate::data::Kind;
use crate::error::{Result, input};
use crate::text::{Named, exact, printable};

fn types(kind: Kind) -> &'static str {
    if kind == Kind::Categorical {
        r#"optype="categorical" dataType="string""#
    } else {
        r#"optype="continuous" dataType="double""#
    }
}

fn apply<T: AsRef<str>>(function: &str, arguments: impl IntoIterator<Item = T>) -> String {
    element(
        "Apply",
        &format!(r#" function="{function}""#),
        arguments.into_iter().map(|argument| argument.as_ref().to_owned()),
    )
}

fn number(number: f64) -> String {
    format!(r#"<Constant dataType="double">{}</Constant>"#, exact(number))
}

/// A field that is always missing.
const NOTHING: &str = "sd_nothing";

/// Some engines trim an element's content, or cut it at an entity or a bracket. An attribute is safe.
fn text(text: &str) -> String {
    match markup(text) {
        escaped if escaped == text.trim() && !text.contains(['[', ']']) => {
            format!(r#"<Constant dataType="string">{text}</Constant>"#)
        }
        escaped => format!(r#"<FieldRef field="{NOTHING}" mapMissingTo="{escaped}"/>"#),
    }
}

fn never(value: String) -> String {
    only_if(apply("equal", [number(0.0), number(1.0)]), value)
}

fn field(name: &str) -> String {
    format!(r#"<FieldRef field="{}"/>"#, markup(name))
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
fn value(expression: &Expr) -> Result<String> {
    let (op, arguments) = match expression {
        Expr::Number(literal) | Expr::Date(literal) => return Ok(number(*literal)),
        Expr::Text(literal) => return Ok(text(literal)),
        Expr::Column(symbol) => return Ok(field(symbol)),
        Expr::Call(op, arguments) => (*op, arguments),
    };
    let values: Vec<_> = arguments.iter().map(value).collect::<Result<_>>()?;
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
    Ok(match (op, &values[..]) {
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
        (Op::Days, [from, to]) => apply("-", [to, from]),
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
        (Op::Blank, _) => never(number(0.0)),
        _ => {
            return Err(input!(
                "PMML has no function for {op}(); derive it with days(), or export another format"
            ));
        }
    })
}

fn bands(value: &str, cuts: &[f64]) -> String {
    Range::between(cuts).fold(String::new(), |lower, range| match range.low {
        Some(low) => {
            apply("if", [apply("greaterOrEqual", [value, &number(low)]), text(&range.label()), lower])
        }
        None => text(&range.label()),
    })
}

fn read(program: &Program, symbol: &str, input: &Input) -> String {
    let column = field(&input.name);
    let known = match input.reading.kind {
        Kind::Numeric => {
            only_if(apply("lessOrEqual", [apply("abs", [&column]), number(f64::MAX)]), column.clone())
        }
        Kind::Date => {
            apply("dateDaysSinceYear", [&column, r#"<Constant dataType="integer">1970</Constant>"#])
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

fn characteristic(scorer: &Scorer) -> String {
    let Scorer { symbol, variable, .. } = scorer;
    let predicate = |operator: &str, value: &str| {
        format!(r#"<SimplePredicate field="{symbol}" operator="{operator}" value="{}"/>"#, markup(value))
    };
    let attribute = |(test, slot): (Test, usize)| {
        let predicate = match test {
            Test::Missing => format!(r#"<SimplePredicate field="{symbol}" operator="isMissing"/>"#),
            Test::Equals(code) => predicate("equal", &exact(code)),
            Test::Below(cut) => predicate("lessThan", &exact(cut)),
            Test::Among([only]) => predicate("equal", only),
            Test::Among(categories) => {
                let each: String = categories
                    .iter()
                    .map(|category| format!("\n  {}", predicate("equal", category)))
                    .collect();
                format!("<CompoundPredicate booleanOperator=\"or\">{each}\n</CompoundPredicate>")
            }
            Test::Otherwise => "<True/>".into(),
        };
        element(
            "Attribute",
            &format!(r#" partialScore="{}""#, exact(variable.slots[slot].points)),
            [predicate],
        )
    };
    let attributes = format!(
        r#" name="{}" reasonCode="{}" baselineScore="{}""#,
        markup(&variable.name),
        markup(&variable.reason),
        exact(variable.baseline)
    );
    element("Characteristic", &attributes, scorer.tests().into_iter().map(attribute))
}

fn element(name: &str, attributes: &str, children: impl IntoIterator<Item = String>) -> String {
    let indented = |child: String| child.lines().map(|line| format!("  {line}\n")).collect::<String>();
    format!("<{name}{attributes}>\n{}</{name}>", children.into_iter().map(indented).collect::<String>())
}

fn outputs(card: &Card) -> Vec<String> {
    let computed = |name: &str, kind: Kind, expression: String| {
        element(
            "OutputField",
            &format!(r#" name="{name}" {} feature="transformedValue""#, types(kind)),
            [expression],
        )
    };
    let numeric = types(Kind::Numeric);
    let units = || number(card.scale.units_per_point());
    let mut outputs = match card.scale.decimals {
        0 => vec![format!(r#"<OutputField name="score" {numeric} feature="predictedValue"/>"#)],
        _ => vec![
            format!(
                r#"<OutputField name="sd_sum" {numeric} feature="predictedValue" isFinalResult="false"/>"#
            ),
            computed(
                "score",
                Kind::Numeric,
                apply("/", [apply("round", [apply("*", [field("sd_sum"), units()])]), units()]),
            ),
        ],
    };
    for (name, found) in [("decision", decisions(card)), ("grade", grades(card))]
        .into_iter()
        .filter(|(_, found)| !found.is_empty())
    {
        let margin = |side: &str, score: Option<f64>| {
            score.map_or(String::new(), |score| format!(r#" {side}Margin="{}""#, exact(score)))
        };
        let bins = found.iter().enumerate().map(|(index, (band, from))| {
            let (left, right) =
                (margin("left", *from), margin("right", found[..index].last().and_then(|(_, from)| *from)));
            element(
                "DiscretizeBin",
                &format!(r#" binValue="{}""#, markup(band)),
                [format!(r#"<Interval closure="closedOpen"{left}{right}/>"#)],
            )
        });
        outputs.push(computed(
            name,
            Kind::Categorical,
            element("Discretize", r#" field="score" dataType="string""#, bins),
        ));
    }
    let reason = |rank| {
        format!(
            r#"<OutputField name="reason_{rank}" {} feature="reasonCode" rank="{rank}"/>"#,
            types(Kind::Categorical)
        )
    };
    outputs.into_iter().chain((1..=card.most_reasons).map(reason)).collect()
}

pub fn write(card: &Card) -> Result<String> {
    let program = Program::of(card);
    if let Some(input) =
        card.inputs.iter().find(|input| ["score", "decision", "grade"].contains(&input.name.as_str()))
    {
        return Err(input!(
            "PMML cannot have both an input and a result called {}; rename the column",
            input.name
        ));
    }
    if let Some((_, twin)) = card.variables.iter().enumerate().find(|(index, variable)| {
        card.variables[..*index].iter().any(|other| other.reason == variable.reason)
    }) {
        return Err(input!(
            "PMML would add up the variables that share the wording \"{}\"; word them apart",
            twin.reason
        ));
    }
    let data_field = |input: &Input| {
        let types = if input.reading.kind == Kind::Date {
            r#"optype="continuous" dataType="date""#
        } else {
            types(input.reading.kind)
        };
        format!(r#"<DataField name="{}" {types}/>"#, markup(&input.name))
    };
    let derived = |symbol: &str, name: &str, kind, expression| {
        element(
            "DerivedField",
            &format!(r#" name="{symbol}" displayName="{}" {}"#, markup(name), types(kind)),
            [expression],
        )
    };
    let mut fields: Vec<_> = program
        .inputs
        .iter()
        .map(|(symbol, input)| {
            derived(symbol, &input.name, input.reading.kind, read(&program, symbol, input))
        })
        .collect();
    fields.insert(0, derived(NOTHING, "always missing", Kind::Categorical, never(text("nothing"))));
    for step in &program.steps {
        fields.push(derived(
            &step.symbol,
            step.name,
            step.kind,
            value(&step.expression).map_err(|error| error.at(step.name))?,
        ));
    }
    let mining_field = |input: &Input| {
        format!(r#"<MiningField name="{}" invalidValueTreatment="asMissing"/>"#, markup(&input.name))
    };
    let parts = [
        element("MiningSchema", "", card.inputs.iter().map(mining_field)),
        element("Output", "", outputs(card)),
        element("Characteristics", "", program.scorers.iter().map(characteristic)),
    ];
    let attributes = format!(
        r#" functionName="regression" initialScore="{}" useReasonCodes="true" reasonCodeAlgorithm="pointsBelow" baselineMethod="other""#,
        exact(card.base_points)
    );
    let document = [
        element(
            "Header",
            "",
            [format!(r#"<Application name="scoredesk" version="{}"/>"#, env!("CARGO_PKG_VERSION"))],
        ),
        element("DataDictionary", "", card.inputs.iter().map(data_field)),
        element("TransformationDictionary", "", fields),
        element("Scorecard", &attributes, parts),
    ];
    let xml = element("PMML", r#" xmlns="http://www.dmg.org/PMML-4_4" version="4.4""#, document);
    match xml
        .lines()
        .find(|line| line.contains(|character| matches!(character, '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}')))
    {
        Some(line) => Err(input!("XML cannot hold the control character in {}", printable(line.trim()))),
        None => Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{xml}\n")),
    }
}
