//! A SAS data step. SAS takes a missing number for the smallest, so every comparison is guarded.

use super::program::{Program, Scorer, Test, caveat, respellings};
use crate::binning::Range;
use crate::card::expression::{
    CROSS_JOINT, CROSS_MISSING, DENOISED_DECIMALS, DENOISED_SIZES, Expr, Op,
};
use crate::card::probes::{Probe, Probes, Row};
use crate::card::{Card, Clause, Condition, Input, PolicyColumn};
use crate::data::date::DayCount;
use crate::data::{Kind, Reading};
use crate::error::{Result, input};
use crate::text::{Named, exact, printable};

const LONGEST_LINE: usize = 120;
/// What follows a break in a line is indented so far.
const CONTINUATION: usize = 6;
/// In bytes.
const LONGEST_TEXT: usize = 1024;
const DATETIME_FORMATS: &str = "/^(DATETIME|DATEAMPM|DT|NLDATM|MDYAMPM|(E|B|IS)8601D[TZNX])/";
/// No count of days is this large.
const LEAST_DATETIME: &str = "3e6";
const DROP_ZERO_DECIMALS: &str = r"s/^(-?(0|[1-9][0-9]*))\.00? *$/$1/";
const LONGEST_NAME: usize = 32;

/// Single quotes keep macros from running. Text with a control character is spelled in
/// hexadecimal.
fn text(text: &str) -> String {
    if text.contains(char::is_control) {
        let digits: String = text.bytes().map(|byte| format!("{byte:02X}")).collect();
        return format!("'{digits}'x");
    }
    format!("'{}'", text.replace('\'', "''"))
}

fn name(name: &str) -> Result<String> {
    if name.len() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(input!(
            "SAS cannot have the name {}: it allows {LONGEST_NAME} bytes and no control \
             characters",
            printable(name)
        ));
    }
    let is_plain = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|part| part.is_ascii_alphanumeric() || part == '_');
    Ok(if is_plain { name.into() } else { text(name) + "n" })
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn value(program: &Program, expression: &Expr) -> String {
    match expression {
        Expr::Number(number) => exact(*number),
        Expr::Date(days) => exact(days - DayCount::Sas.origin()),
        Expr::Text(literal) => text(literal),
        Expr::Column(symbol) => symbol.clone(),
        Expr::Call(op, arguments) => call(program, *op, arguments, program.kind_of(expression)),
    }
}

fn call(program: &Program, op: Op, arguments: &[Expr], kind: Kind) -> String {
    let is_text = kind == Kind::Categorical;
    let values: Vec<_> = arguments.iter().map(|argument| value(program, argument)).collect();
    let if_known = |result: String| format!("ifn(cmiss({}), ., {result})", values.join(", "));
    match (op, &values[..]) {
        (Op::Or, [a, b]) => format!("ifn({a} or {b}, 1, {})", if_known("0".into())),
        (Op::And, [a, b]) => format!("ifn({a} = 0 or {b} = 0, 0, {})", if_known("1".into())),
        (Op::Not, [a]) => if_known(format!("{a} = 0")),
        (Op::Unequal, [a, b]) => if_known(format!("{a} ne {b}")),
        (_, [a, b]) if op.is_comparison() => if_known(format!("{a} {} {b}", op.name())),
        (Op::In, [a, list @ ..]) => format!("ifn(missing({a}), ., {a} in ({}))", list.join(", ")),
        (Op::Add | Op::Subtract | Op::Multiply, [a, b]) => format!("({a} {} {b})", op.name()),
        (Op::Divide, [a, b]) => format!("({a} / ifn({b} = 0, ., {b}))"),
        (Op::Log, [a]) => format!("log(ifn({a} > 0, {a}, .))"),
        (Op::Sqrt, [a]) => format!("sqrt(ifn({a} >= 0, {a}, .))"),
        (Op::Square, [a]) => format!("({a} * {a})"),
        (Op::Abs | Op::Missing, [a]) => format!("{}({a})", op.name()),
        (Op::Min | Op::Max, [a, b]) => if_known(format!("{}({a}, {b})", op.name())),
        (Op::Denoise, [a, size]) => denoised(a, size),
        (Op::Days, [from, to]) => format!("({to} - {from})"),
        (Op::Months, [from, to]) => {
            format!("(intck('month', {from}, {to}) - (day({to}) < day({from})))")
        }
        (Op::Cross, [a, b]) => {
            let part = |side| format!("coalescec({side}, '{CROSS_MISSING}')");
            format!("catx('{CROSS_JOINT}', {}, {})", part(a), part(b))
        }
        (Op::Fill, [a, b]) if is_text => format!("coalescec({a}, {b})"),
        (Op::Fill, [a, b]) => format!("coalesce({a}, {b})"),
        (Op::If, [condition, yes, no]) if is_text => format!("ifc({condition}, {yes}, {no}, {no})"),
        (Op::If, [condition, yes, no]) => format!("ifn({condition}, {yes}, {no}, {no})"),
        (Op::Recode, [a, pairs @ ..]) => {
            let old = listed(pairs.iter().step_by(2).cloned());
            let new = listed(pairs.iter().skip(1).step_by(2).cloned());
            format!("choosec(1 + max(0, whichc({a}, {old})), {a}, {new})")
        }
        (Op::Band, [a, cuts @ ..]) => {
            let passed: String = cuts.iter().map(|cut| format!(" + ({a} >= {cut})")).collect();
            let numbers: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            let labels = listed(Range::between(&numbers).map(|range| text(&range.label())));
            format!("ifc(missing({a}), '', choosec(1{passed}, {labels}))")
        }
        _ => ".".into(),
    }
}

fn denoised(value: &str, size: &str) -> String {
    let least = exact(DENOISED_SIZES.start);
    let most = exact(DENOISED_SIZES.end);
    let scale = format!("10 ** ({DENOISED_DECIMALS} - floorz(log10(max(abs({size}), {least}))))");
    let rounded = format!("floorz({value} * {scale} + 0.5) / {scale}");
    format!("ifn({least} <= abs({size}) < {most}, {rounded}, {value})")
}

/// Without it, the first value would set the length.
fn text_declaration(name: &str) -> String {
    format!("  length {name} $ {LONGEST_TEXT};\n")
}

/// The names that the step writes. A column of the table with one of them is kept with `_input`
/// added.
fn result_names(card: &Card) -> Vec<String> {
    let mut names = vec!["score".to_owned(), "pd".to_owned()];
    names.extend(card.policy().iter().map(|column| column.name.to_owned()));
    names.extend((1..=card.most_reasons).map(|place| format!("reason_{place}")));
    names
}

fn read(program: &Program, symbol: &str, input: &Input, results: &[String]) -> Result<String> {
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

/// Breaks long lines at spaces outside quotes, since SAS cuts a line short without a word.
fn wrapped(code: &str) -> String {
    let mut out = String::new();
    let mut length = 0;
    let mut is_quoted = false;
    for character in code.chars() {
        is_quoted ^= character == '\'';
        length = if character == '\n' { 0 } else { length + character.len_utf8() };
        if character == ' ' && !is_quoted && length > LONGEST_LINE {
            out.push('\n');
            out += &" ".repeat(CONTINUATION);
            length = CONTINUATION;
        } else {
            out.push(character);
        }
    }
    out
}

fn opening(card: &Card, table: &str, results: &[String]) -> String {
    let caveat = caveat(card).map_or(String::new(), |caveat| format!("\n   {caveat}"));
    let renamed: Vec<_> = results.iter().map(|name| format!("{name}={name}_input")).collect();
    let renamed = renamed.join(" ");
    format!(
        "/* Scores every row. Made by scoredesk. Dates must be SAS dates or datetimes.
   This file is UTF-8: run it in a UTF-8 session, or include it with the option \
   encoding=\"utf-8\".{caveat} */
%let sd_dkricond = %sysfunc(getoption(dkricond));
options validvarname=any dkricond=nowarn;

data scored;
  set {table} (rename=({renamed}));
"
    )
}

/// Finds one variable's bin, and takes its points, its log-odds and its rank as a reason.
fn select(program: &Program, index: usize) -> String {
    let scorer = &program.scorers[index];
    let Scorer { symbol, tag, variable, .. } = scorer;
    let wording = program.reasons.iter().position(|sharing| sharing.contains(&index));
    let rank = format!("sd_rank[{}]", 1 + wording.unwrap_or_default());
    let keys: Vec<_> = program.reason_keys(index).collect();

    let mut out = "\n  select;\n".to_owned();
    for (test, slot) in scorer.tests() {
        let test = match test {
            Test::Missing => format!("when (missing({symbol}))"),
            Test::Equals(code) => format!("when ({symbol} = {})", exact(code)),
            Test::Below(cut) => format!("when ({symbol} < {})", exact(cut)),
            Test::Among(categories) => {
                let categories = listed(categories.iter().map(|category| text(category)));
                format!("when ({symbol} in ({categories}))")
            }
            Test::Otherwise => "otherwise".into(),
        };
        let points = exact(variable.slots[slot].points);
        let log_odds = exact(variable.slots[slot].log_odds);
        let key = keys[slot];
        out += &format!(
            "    {test} do;\n      \
             points_{tag} = {points}; sd_log_odds = sum(sd_log_odds, {log_odds}); \
             {rank} = max({rank}, {key});\n    \
             end;\n"
        );
    }
    out + "  end;\n"
}

fn score_statements(card: &Card, program: &Program) -> String {
    let count = program.reasons.len();
    let mut out = format!("\n  array sd_rank[{count}] sd_rank1-sd_rank{count};\n");
    out += &format!("  sd_log_odds = {};\n", exact(card.intercept));

    let mut sum = exact(card.base_points);
    for (index, scorer) in program.scorers.iter().enumerate() {
        out += &select(program, index);
        sum += &format!("\n    + points_{}", scorer.tag);
    }
    let unit = exact(1.0 / card.scale.units_per_point());
    out += &format!("\n  score = round({sum}, {unit});\n");
    out + "  pd = 1 / (1 + exp(-sd_log_odds));\n"
}

fn policy_statements(column: &PolicyColumn) -> String {
    let PolicyColumn { name, clauses } = column;
    let arm = |&Clause { when, then }: &Clause<&str>| match when {
        Condition::ScoreAtLeast(lowest) => {
            format!("if score >= {} then {name} = {};", exact(lowest), text(then))
        }
        Condition::Otherwise => format!("{name} = {};", text(then)),
    };
    let arms: Vec<_> = clauses.iter().map(arm).collect();
    let longest = clauses.iter().map(|clause| clause.then.len()).max().unwrap_or(1);
    format!("  length {name} $ {longest};\n  {}\n", arms.join("\n  else "))
}

fn reason_statements(card: &Card, program: &Program) -> String {
    let reasons = card.most_reasons;
    let places = reasons.min(program.reasons.len());
    let base = program.reason_base();
    let longest = card.variables.iter().map(|variable| variable.reason.len()).max().unwrap_or(1);
    let wordings: Vec<_> = card.variables.iter().map(|variable| text(&variable.reason)).collect();
    let wordings = wordings.join(",\n      ");
    format!(
        "
  array sd_reason[{reasons}] $ {longest} reason_1-reason_{reasons};
  do sd_place = 1 to {places};
    sd_key = largest(sd_place, of sd_rank[*]);
    if sd_key > 0 then sd_reason[sd_place] = choosec(mod(sd_key, {base}),
      {wordings});
  end;
"
    )
}

fn closing(program: &Program) -> String {
    let mut symbols: Vec<_> = program.inputs.iter().map(|(symbol, _)| symbol.as_str()).collect();
    symbols.extend(program.steps.iter().map(|step| step.symbol.as_str()));
    let symbols = symbols.join(" ");
    let count = program.reasons.len();
    format!(
        "  drop {symbols} sd_rank1-sd_rank{count} sd_log_odds sd_place sd_key;\n\
         run;\n\
         options dkricond=&sd_dkricond;\n"
    )
}

pub fn write(card: &Card, table: &str) -> Result<String> {
    let program = Program::of(card, |_| true);
    let results = result_names(card);
    let table = table.split('.').map(name).collect::<Result<Vec<_>>>()?.join(".");

    let mut out = opening(card, &table, &results);
    for (symbol, input) in &program.inputs {
        out += &read(&program, symbol, input, &results)?;
    }
    for step in &program.steps {
        if step.kind == Kind::Categorical {
            out += &text_declaration(&step.symbol);
        }
        out += &format!("  {} = {};\n", step.symbol, value(&program, &step.expression));
    }
    out += &score_statements(card, &program);
    for column in card.policy() {
        out += &policy_statements(&column);
    }
    out += &reason_statements(card, &program);
    out += &closing(&program);
    Ok(wrapped(&out))
}

fn literal(probe: &Probe, reading: &Reading) -> String {
    match (probe, reading.kind) {
        (Probe::Text(literal), _) => text(literal),
        (Probe::Number(days), Kind::Date) => {
            exact(days - reading.day_count.unwrap_or(DayCount::Sas).origin())
        }
        (Probe::Number(number), _) => exact(*number),
        (Probe::Blank, Kind::Categorical) => "''".into(),
        (Probe::Blank, _) => ".".into(),
    }
}

fn test_rows(card: &Card, probes: &Probes) -> Result<String> {
    let mut out = String::new();
    for input in &card.inputs {
        if input.reading.kind == Kind::Categorical {
            out += &text_declaration(&name(&input.name)?);
        }
    }
    let mut last: Option<&Row> = None;
    for (number, (row, &score)) in (1..).zip(probes.rows.iter().zip(&probes.scored.scores)) {
        for (at, input) in card.inputs.iter().enumerate() {
            // A value stays from one row to the next.
            if last.is_none_or(|last| last[at] != row[at]) {
                let value = literal(&row[at], &input.reading);
                out += &format!("  {} = {value};\n", name(&input.name)?);
            }
        }
        out += &format!("  test_row = {number}; expected_score = {}; output;\n", exact(score));
        last = Some(row);
    }
    Ok(out)
}

/// Scores its own test rows, and writes those that differ from the card to `differing`.
pub fn check(card: &Card, probes: &Probes) -> Result<String> {
    const TABLE: &str = "sd_test_rows";
    let rows = test_rows(card, probes)?;
    let step = write(card, TABLE)?;
    Ok(format!(
        "/* Test rows for the step below. Made by scoredesk. */
options validvarname=any;
data {TABLE};
{rows}run;

{step}
data differing;
  set scored;
  if missing(score) or abs(score - expected_score) > 1e-6;
  put 'ERROR: a score differs from the card: ' test_row= expected_score= score=;
run;
"
    ))
}
