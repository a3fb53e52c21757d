//! A PMML 4.4 Scorecard.

mod expression;
mod xml;

use super::markup;
use super::program::{Program, Scorer, Test, caveat};
use crate::card::{Card, Condition, Input};
use crate::data::Kind;
use crate::error::{Result, input};
use crate::text::{exact, printable};
use expression::{by_slot, date_functions, never, read, reason_fields, respelled, value};
use xml::{NOTHING, apply, element, field, number, text, types};

fn characteristic(scorer: &Scorer) -> String {
    let Scorer { symbol, variable, .. } = scorer;
    let predicate = |operator: &str, value: &str| {
        format!(
            r#"<SimplePredicate field="{symbol}" operator="{operator}" value="{}"/>"#,
            markup(value)
        )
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
    if card.inputs.iter().all(|input| input.name != "pd") {
        let odds_of_good = apply("exp", [apply("-", [number(0.0), field("sd_log_odds")])]);
        outputs.push(computed(
            "pd",
            Kind::Numeric,
            apply("/", [number(1.0), apply("+", [number(1.0), odds_of_good])]),
        ));
    }
    for column in card.policy() {
        let lowest = |when| match when {
            Condition::ScoreAtLeast(lowest) => Some(lowest),
            Condition::Otherwise => None,
        };
        let name = column.name;
        let found: Vec<_> =
            column.clauses.iter().map(|clause| (clause.then, lowest(clause.when))).collect();
        let margin = |side: &str, score: Option<f64>| {
            score.map_or(String::new(), |score| format!(r#" {side}Margin="{}""#, exact(score)))
        };
        let bins = found.iter().enumerate().map(|(index, (band, from))| {
            let (left, right) = (
                margin("left", *from),
                margin("right", found[..index].last().and_then(|(_, from)| *from)),
            );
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
    let wordings = card.variables.iter().zip(1..).map(|(variable, number)| {
        let interval = format!(
            r#"<Interval closure="closedClosed" leftMargin="{number}" rightMargin="{number}"/>"#
        );
        element(
            "DiscretizeBin",
            &format!(r#" binValue="{}""#, markup(&variable.reason)),
            [interval],
        )
    });
    let reason = |place: usize| {
        let wording = element(
            "Discretize",
            &format!(r#" field="sd_reason_{place}" dataType="string""#),
            wordings.clone(),
        );
        computed(&format!("reason_{place}"), Kind::Categorical, wording)
    };
    outputs.into_iter().chain((1..=card.most_reasons).map(reason)).collect()
}

pub fn write(card: &Card) -> Result<String> {
    let program = Program::of(card, |_| true);
    if let Some(input) = card.inputs.iter().find(|input| input.reading.day_count.is_some()) {
        return Err(input!(
            "PMML cannot read {} as a count of days; develop on real dates",
            input.name
        ));
    }
    if let Some(input) = card
        .inputs
        .iter()
        .find(|input| ["score", "decision", "grade"].contains(&input.name.as_str()))
    {
        return Err(input!(
            "PMML cannot have both an input and a result called {}; rename the column",
            input.name
        ));
    }
    let data_field = |input: &Input| {
        let is_text = input.reading.kind == Kind::Date || !input.reading.bounds.is_empty();
        let types = types(if is_text { Kind::Categorical } else { input.reading.kind });
        format!(r#"<DataField name="{}" {types}/>"#, markup(&input.name))
    };
    let derived = |symbol: &str, name: &str, kind, expression| {
        element(
            "DerivedField",
            &format!(r#" name="{symbol}" displayName="{}" {}"#, markup(name), types(kind)),
            [expression],
        )
    };
    let mut fields =
        vec![derived(NOTHING, "always missing", Kind::Categorical, never(text("nothing")))];
    for (symbol, input) in &program.inputs {
        let (kind, mut value) = (input.reading.kind, read(&program, symbol, input));
        let as_given = format!("{symbol}_given");
        if let Some(usual) = respelled(&program, symbol, &as_given, &input.reading) {
            fields.push(derived(&as_given, &input.name, kind, value));
            value = usual;
        }
        fields.push(derived(symbol, &input.name, kind, value));
    }
    for step in &program.steps {
        fields.push(derived(
            &step.symbol,
            step.name.unwrap_or(&step.symbol),
            step.kind,
            value(&step.expression),
        ));
    }
    fields.extend(
        reason_fields(&program, card.most_reasons)
            .into_iter()
            .map(|(name, expression)| derived(&name, &name, Kind::Numeric, expression)),
    );
    let part = |scorer: &Scorer| {
        by_slot(scorer, &scorer.variable.slots.iter().map(|slot| slot.log_odds).collect::<Vec<_>>())
    };
    let log_odds = apply(
        "sum",
        std::iter::once(number(card.intercept)).chain(program.scorers.iter().map(part)),
    );
    fields.push(derived("sd_log_odds", "log-odds of bad", Kind::Numeric, log_odds));
    let functions = if program.kinds.values().any(|&kind| kind == Kind::Date) {
        date_functions()
    } else {
        Vec::new()
    };
    let mining_field = |input: &Input| {
        format!(
            r#"<MiningField name="{}" invalidValueTreatment="asMissing"/>"#,
            markup(&input.name)
        )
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
            &caveat(card).map_or(String::new(), |caveat| format!(r#" description="{caveat}""#)),
            [format!(r#"<Application name="scoredesk" version="{}"/>"#, env!("CARGO_PKG_VERSION"))],
        ),
        element("DataDictionary", "", card.inputs.iter().map(data_field)),
        element("TransformationDictionary", "", functions.into_iter().chain(fields)),
        element("Scorecard", &attributes, parts),
    ];
    let xml = element("PMML", r#" xmlns="http://www.dmg.org/PMML-4_4" version="4.4""#, document);
    match xml.lines().find(|line| {
        line.contains(|character| matches!(character, '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}'))
    }) {
        Some(line) => {
            Err(input!("XML cannot hold the control character in {}", printable(line.trim())))
        }
        None => Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{xml}\n")),
    }
}
