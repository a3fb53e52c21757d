//! Reads an input in SAS as the card does.

use super::spelling::{listed, name, text, text_declaration};
use crate::card::Input;
use crate::data::date::DayCount;
use crate::data::{Kind, Reading};
use crate::error::Result;
use crate::export::program::{Program, respellings};
use crate::text::exact;

const DATETIME_FORMATS: &str = "/^(DATETIME|DATEAMPM|DT|NLDATM|MDYAMPM|(E|B|IS)8601D[TZNX])/";
/// No count of days is this large.
const LEAST_DATETIME: &str = "3e6";
const DROP_ZERO_DECIMALS: &str = r"s/^(-?(0|[1-9][0-9]*))\.00? *$/$1/";

pub fn read(program: &Program, symbol: &str, input: &Input, results: &[String]) -> Result<String> {
    let is_renamed = results.iter().any(|result| result.eq_ignore_ascii_case(&input.name));
    let column = name(&input.name)? + if is_renamed { "_input" } else { "" };
    let reading = &input.reading;
    Ok(match reading.kind {
        Kind::Date => read_date(symbol, &column, reading),
        Kind::Numeric => read_number(symbol, &column, reading),
        Kind::Categorical => read_category(program, symbol, &column, reading),
    })
}

fn read_date(symbol: &str, column: &str, reading: &Reading) -> String {
    if let Some(count) = reading.day_count {
        let shift = exact(count.origin() - DayCount::Sas.origin());
        return format!("  {symbol} = floor({column}) + ({shift});\n");
    }
    format!(
        "  if prxmatch('{DATETIME_FORMATS}', vformatn({column})) \
         or abs({column}) > {LEAST_DATETIME}\n    \
         then {symbol} = datepart({column}); else {symbol} = floor({column});\n"
    )
}

fn read_number(symbol: &str, column: &str, reading: &Reading) -> String {
    if reading.bounds.is_empty() {
        return format!("  {symbol} = {column};\n");
    }
    let mut out = format!("  {symbol} = input(cats({column}), ?? best32.);\n");
    for (bound, value) in reading.bound_values() {
        out +=
            &format!("  if cats({column}) = {} then {symbol} = {};\n", text(bound), exact(value));
    }
    out
}

fn read_category(program: &Program, symbol: &str, column: &str, reading: &Reading) -> String {
    // The first of the missing texts is the empty one.
    let markers = listed(reading.missing_texts().skip(1).map(text));
    let mut out = text_declaration(symbol);
    out += &format!("  {symbol} = cats({column});\n");
    out += &format!("  if {symbol} in ({markers}) then {symbol} = '';\n");
    if program.has_numeric_categories(symbol) {
        out += &format!("  {symbol} = prxchange('{DROP_ZERO_DECIMALS}', 1, {symbol});\n");
    }
    for (form, usual) in respellings(reading) {
        let (form, usual) = (text(&form), text(usual));
        out += &format!("  if klowcase({symbol}) = klowcase({form}) then {symbol} = {usual};\n");
    }
    out
}
