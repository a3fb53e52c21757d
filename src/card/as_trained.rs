//! Reads one column of new data as it was read in training, and words what did not fit.

use super::Input;
use crate::data::{Cells, Lines, ReadOptions, Strays, Values, advice};
use crate::error::{Error, Result, input};

/// When more than one row in this many reads only the other way, the whole column is written so.
const CONTRARY_SHARE: usize = 20;

/// The options may change how an input is written, but not its kind.
pub fn as_read_with(options: &ReadOptions, input: &Input) -> Input {
    let mut reading = input.reading.clone();
    if let Some(&year) = options.last_years.get(&input.name) {
        reading.last_year = Some(year);
    }
    let alike = || options.retyped.iter().find(|(name, _)| name.eq_ignore_ascii_case(&input.name));
    if let Some((_, retyped)) = options.retyped.get_key_value(&input.name).or_else(alike)
        && retyped.kind == reading.kind
    {
        reading = reading.restated(retyped);
    }
    Input { name: input.name.clone(), reading }
}

/// Fails on a column that is written by the other convention, such as with the month first.
pub fn read_as_trained(
    input: &Input,
    cells: Cells,
    lines: &Lines,
    is_the_cards: bool,
) -> Result<(Values, Strays)> {
    let (values, strays) = input.reading.convert(cells);
    match &strays.contrary {
        Some(text) if strays.count * CONTRARY_SHARE > values.len() => {
            Err(written_otherwise(input, text, is_the_cards))
        }
        _ => Ok((values, strays.located(lines))),
    }
}

pub fn reading_warnings(input: &Input, strays: &Strays) -> impl Iterator<Item = String> {
    [strays.note(&input.name), respelling(input, strays), ambiguity(input, strays)]
        .into_iter()
        .flatten()
}

fn written_otherwise(input: &Input, example: &str, is_the_cards: bool) -> Error {
    let name = &input.name;
    let [used, other] = input.reading.conventions();
    let read =
        if is_the_cards { format!("was {used} in training") } else { format!("is read {used}") };
    input!(
        "{name} {read}, but has values like \"{example}\"; {}",
        advice::retype_option(name, other)
    )
}

fn respelling(input: &Input, strays: &Strays) -> Option<String> {
    let (other, usual) = strays.respelled.as_ref()?;
    let name = &input.name;
    Some(format!(
        "{name}: other spellings are read as the usual one, such as \"{other}\" as \"{usual}\""
    ))
}

fn ambiguity(input: &Input, strays: &Strays) -> Option<String> {
    let text = strays.ambiguous.as_ref()?;
    let name = &input.name;
    let [used, other] = input.reading.conventions();
    Some(format!(
        "{name}: values like \"{text}\" are read {used}; if that is wrong, {}",
        advice::retype_option(name, other)
    ))
}
