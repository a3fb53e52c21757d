//! A PMML 4.4 Scorecard.

mod expression;
mod fields;
mod outputs;
mod reading;
mod terms;
mod xml;

use super::program::{Program, Scorer, Test, caveat};
use crate::card::{Card, Input};
use crate::data::Kind;
use crate::error::{Result, input};
use crate::text::exact;
use xml::Element;

/// The results that no input may be named after.
const RESULT_NAMES: [&str; 3] = ["score", "decision", "grade"];

pub fn write(card: &Card) -> Result<String> {
    check_inputs(&card.inputs)?;
    let program = Program::of(card, |_| true);
    let parts = [
        header(card),
        Element::new("DataDictionary").holding(card.inputs.iter().map(data_field)),
        fields::transformations(card, &program),
        scorecard(card, &program),
    ];
    Element::new("PMML")
        .with("xmlns", "http://www.dmg.org/PMML-4_4")
        .with("version", "4.4")
        .holding(parts)
        .document()
}

fn check_inputs(inputs: &[Input]) -> Result<()> {
    if let Some(Input { name, .. }) = inputs.iter().find(|input| input.reading.day_count.is_some())
    {
        return Err(input!("PMML cannot read {name} as a count of days; develop on real dates"));
    }
    for Input { name, .. } in inputs {
        if RESULT_NAMES.contains(&name.as_str()) {
            return Err(input!(
                "PMML cannot have both an input and a result called {name}; rename the column"
            ));
        }
    }
    Ok(())
}

fn header(card: &Card) -> Element {
    let mut header = Element::new("Header");
    if let Some(caveat) = caveat(card) {
        header = header.with("description", caveat);
    }
    let application = Element::new("Application").with("name", "scoredesk");
    header.holding([application.with("version", env!("CARGO_PKG_VERSION"))])
}

fn data_field(input: &Input) -> Element {
    let is_text = input.reading.kind == Kind::Date || !input.reading.bounds.is_empty();
    let kind = if is_text { Kind::Categorical } else { input.reading.kind };
    Element::new("DataField").with("name", &input.name).of_kind(kind)
}

fn mining_field(input: &Input) -> Element {
    Element::new("MiningField").with("name", &input.name).with("invalidValueTreatment", "asMissing")
}

fn scorecard(card: &Card, program: &Program) -> Element {
    let parts = [
        Element::new("MiningSchema").holding(card.inputs.iter().map(mining_field)),
        outputs::output(card),
        Element::new("Characteristics").holding(program.scorers.iter().map(characteristic)),
    ];
    Element::new("Scorecard")
        .with("functionName", "regression")
        .with("initialScore", exact(card.base_points))
        .with("useReasonCodes", "true")
        .with("reasonCodeAlgorithm", "pointsBelow")
        .with("baselineMethod", "other")
        .holding(parts)
}

fn characteristic(scorer: &Scorer) -> Element {
    let Scorer { symbol, variable, .. } = scorer;
    let attributes = scorer.tests().into_iter().map(|(test, slot)| {
        let points = exact(variable.slots[slot].points);
        Element::new("Attribute").with("partialScore", points).holding([predicate(symbol, test)])
    });
    Element::new("Characteristic")
        .with("name", &variable.name)
        .with("reasonCode", &variable.reason)
        .with("baselineScore", exact(variable.baseline))
        .holding(attributes)
}

fn predicate(symbol: &str, test: Test) -> Element {
    let simple = |operator: &str| {
        Element::new("SimplePredicate").with("field", symbol).with("operator", operator)
    };
    let equal = |value: &String| simple("equal").with("value", value);
    match test {
        Test::Missing => simple("isMissing"),
        Test::Equals(code) => equal(&exact(code)),
        Test::Below(cut) => simple("lessThan").with("value", exact(cut)),
        Test::Among([only]) => equal(only),
        Test::Among(categories) => Element::new("CompoundPredicate")
            .with("booleanOperator", "or")
            .holding(categories.iter().map(equal)),
        Test::Otherwise => Element::new("True"),
    }
}
