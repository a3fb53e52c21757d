//! Where exported code may score otherwise than `score`, and cannot notice it by itself.

use std::collections::BTreeSet;

use super::widening::is_at_risk;
use super::{Dialect, Options, pmml};
use crate::card::links::unused_links;
use crate::card::{Card, Input};
use crate::data::form::Form;
use crate::text::{sentence, some_of};

const MOST_INPUTS_NAMED: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Sql(Dialect),
    Sas,
    Pmml,
    Python,
}

/// The one caveat that the code itself carries, since it holds none of the user's text.
pub fn spellings(card: &Card) -> Option<&'static str> {
    const SPELLINGS: &str = "Categories match in any letter case and in the spellings of \
        development. Other Unicode forms, such as full width, are unseen here.";
    let has_spellings = card.inputs.iter().any(|input| !input.reading.spellings.is_empty());
    has_spellings.then_some(SPELLINGS)
}

/// Each is one or two sentences.
pub fn of(card: &Card, target: Target) -> Vec<String> {
    let mut caveats = Vec::new();
    if target != Target::Python {
        caveats.extend(spellings(card).map(String::from));
        caveats.extend(dressed(card));
        caveats.extend(durations(card));
    }
    caveats.extend(widened(card, target));
    if target == Target::Pmml {
        caveats.extend(pmml::renamings(card));
    }
    if target == Target::Sql(Dialect::Snowflake) {
        caveats.extend(templated(card));
    }
    caveats
}

/// The one for the code itself, where it cannot read a linked table.
pub fn finished_columns(card: &Card) -> Option<&'static str> {
    const FINISHED: &str = "Some inputs come from linked tables. This code takes them as finished \
        columns, and does not work them out.";
    (!card.links.is_empty()).then_some(FINISHED)
}

pub fn of_links(card: &Card, target: Target, options: &Options) -> Vec<String> {
    let mut caveats = Vec::new();
    for link in &card.links {
        let name = &link.name;
        let advice = match target {
            Target::Python => continue,
            Target::Sql(_) if options.links.contains_key(name) => continue,
            Target::Sql(_) => format!("name its table with --link {name}=TABLE to work them out"),
            Target::Sas | Target::Pmml => "the SQL and Python exports can work them out".into(),
        };
        let columns = some_of(link.aggregates.iter().map(|it| &it.name), MOST_INPUTS_NAMED);
        caveats.push(format!(
            "The code takes the finished columns {columns} of the link {name}; {advice}."
        ));
    }
    let unused = unused_links(&card.links, options.links.keys()).unwrap_or_default();
    caveats.extend(unused.iter().map(|warning| sentence(warning)));
    caveats
}

fn names_of(card: &Card, is_meant: impl Fn(&Input) -> bool) -> Option<String> {
    let of_links = card.links.iter().flat_map(|link| link.own_inputs().chain(&link.columns));
    let inputs = card.inputs.iter().chain(of_links);
    let mut names: Vec<_> =
        inputs.filter(|input| is_meant(input)).map(|input| &input.name).collect();
    let mut met = BTreeSet::new();
    names.retain(|&name| met.insert(name));
    Some(some_of(names, MOST_INPUTS_NAMED)).filter(|names| !names.is_empty())
}

fn dressed(card: &Card) -> Option<String> {
    let names = names_of(card, |input| input.reading.form == Some(Form::Dressed))?;
    Some(format!(
        "Load these as plain numbers or dates, with 83.7% as 83.7, since the code does not read \
         them as development wrote them: {names}."
    ))
}

fn durations(card: &Card) -> Option<String> {
    let names = names_of(card, |input| input.reading.form == Some(Form::Duration))?;
    Some(format!(
        "Load a duration as a number of days, and a time of day as seconds, since an engine may \
         give either in microseconds, and so misscore nearly every row: {names}."
    ))
}

fn widened(card: &Card, target: Target) -> Option<String> {
    let was_float = |input: &Input| input.reading.form == Some(Form::Float);
    let names = names_of(card, |input| match target {
        // Whatever is loaded there as a 4-byte float is widened.
        Target::Sql(Dialect::Snowflake | Dialect::BigQuery) => is_at_risk(card, input),
        Target::Sql(Dialect::Sqlite) | Target::Sas => was_float(input) && is_at_risk(card, input),
        Target::Sql(_) => false,
        Target::Pmml | Target::Python => was_float(input),
    })?;
    Some(format!(
        "A 4-byte float that is widened to a double may fall on the wrong side of a cut, as 0.7 \
         becomes 0.69999999. Pass these on as the numbers that they print as: {names}."
    ))
}

/// A quoted name has no escapes.
fn templated(card: &Card) -> Option<String> {
    let is_template =
        |input: &Input| ["&", "<%", "{#"].iter().any(|mark| input.name.contains(mark));
    let names = names_of(card, is_template)?;
    Some(format!("Turn off the templates of snow sql, which would rewrite the names {names}."))
}
