//! A PMML 4.4 Scorecard.

mod dates;
mod expression;
mod fields;
mod outputs;
mod policy;
mod reading;
mod terms;
mod xml;

use super::caveats;
use super::program::{Program, Scorer, Test};
use crate::card::{Card, Input};
use crate::data::Kind;
use crate::error::{Result, input};
use crate::text::exact;
pub use outputs::renamings;
use xml::Element;

pub fn write(card: &Card) -> Result<String> {
    let program = Program::of(card, |_| true);
    let transformations = fields::transformations(card, &program);
    check_inputs(&card.inputs, &transformations)?;
    let parts = [
        header(card),
        Element::new("DataDictionary").holding(card.inputs.iter().map(data_field)),
        transformations,
        scorecard(card, &program),
    ];
    Element::new("PMML")
        .with("xmlns", "http://www.dmg.org/PMML-4_4")
        .with("version", "4.4")
        .holding(parts)
        .document()
}

fn check_inputs(inputs: &[Input], transformations: &Element) -> Result<()> {
    if let Some(Input { name, .. }) = inputs.iter().find(|input| input.reading.day_count.is_some())
    {
        return Err(input!("PMML cannot read {name} as a count of days; develop on real dates"));
    }
    for Input { name, .. } in inputs {
        if transformations.has_child_named(name) || name == outputs::UNROUNDED_SCORE {
            return Err(input!(
                "PMML cannot have both an input and a working field called {name}; \
                 rename the column"
            ));
        }
    }
    Ok(())
}

fn header(card: &Card) -> Element {
    let mut header = Element::new("Header");
    let caveats = [caveats::finished_columns(card), caveats::spellings(card)];
    let caveats: Vec<_> = caveats.into_iter().flatten().collect();
    if !caveats.is_empty() {
        header = header.with("description", caveats.join(" "));
    }
    let application = Element::new("Application").with("name", "scoredesk");
    header.holding([application.with("version", env!("CARGO_PKG_VERSION"))])
}

fn data_field(input: &Input) -> Element {
    let field = Element::new("DataField").with("name", &input.name);
    if input.reading.kind == Kind::Categorical || reading::is_parsed(&input.reading) {
        return field.of_kind(Kind::Categorical);
    }
    let missing = |text| Element::new("Value").with("value", text).with("property", "missing");
    field.of_kind(Kind::Numeric).holding(input.reading.missing_texts().map(missing))
}

fn mining_field(input: &Input) -> Element {
    let field = Element::new("MiningField").with("name", &input.name);
    field.with("invalidValueTreatment", "returnInvalid")
}

/// It gives no points. A row with an unreadable input fits none of its attributes, and so has no
/// score.
fn guard() -> Element {
    let is_clear = [fields::STOP, fields::FAULT].map(|field| predicate(field, Test::Missing));
    let are_clear =
        Element::new("CompoundPredicate").with("booleanOperator", "and").holding(is_clear);
    Element::new("Characteristic")
        .with("name", fields::FAULT)
        .with("reasonCode", fields::FAULT)
        .with("baselineScore", "0")
        .holding([Element::new("Attribute").with("partialScore", "0").holding([are_clear])])
}

fn scorecard(card: &Card, program: &Program) -> Element {
    let is_guarded = card.inputs.iter().any(|input| reading::is_parsed(&input.reading));
    let characteristics = program.scorers.iter().map(characteristic).chain(is_guarded.then(guard));
    let parts = [
        Element::new("MiningSchema").holding(card.inputs.iter().map(mining_field)),
        outputs::output(card, program),
        Element::new("Characteristics").holding(characteristics),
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
