//! A SAS data step. SAS takes a missing number for the smallest, so every comparison is guarded.

use super::program::{Program, Scorer, Test, caveat, respellings};
use crate::binning::Range;
use crate::card::expression::{
    CROSS_JOINT, CROSS_MISSING, DENOISED_DECIMALS, DENOISED_SIZES, Expr, Op,
};
use crate::card::probes::{Probe, Probes};
use crate::card::{Card, Clause, Condition, Input, PolicyColumn};
use crate::data::Kind;
use crate::data::date::DayCount;
use crate::error::{Result, input};
use crate::text::{Named, exact, printable};

const LONGEST_LINE: usize = 120;
const DATETIME_FORMATS: &str = "/^(DATETIME|DATEAMPM|DT|NLDATM|MDYAMPM|(E|B|IS)8601D[TZNX])/";
/// No count of days is this large.
const LEAST_DATETIME: &str = "3e6";
const LONGEST_NAME: usize = 32;

/// Single quotes keep macros from running. Text with a control character is spelled in hexadecimal.
fn text(text: &str) -> String {
    if text.contains(char::is_control) {
        return format!(
            "'{}'x",
            text.bytes().map(|byte| format!("{byte:02X}")).collect::<String>()
        );
    }
    format!("'{}'", text.replace('\'', "''"))
}

fn name(name: &str) -> Result<String> {
    if name.len() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(input!(
            "SAS cannot have the name {}: it allows {LONGEST_NAME} bytes and no control characters",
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
    let (op, arguments) = match expression {
        Expr::Number(number) => return exact(*number),
        Expr::Date(days) => return exact(days - DayCount::Sas.origin()),
        Expr::Text(literal) => return text(literal),
        Expr::Column(symbol) => return symbol.clone(),
        Expr::Call(op, arguments) => (*op, arguments),
    };
    let is_text = program.kind_of(expression) == Kind::Categorical;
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
        (Op::Denoise, [a, size]) => {
            let (least, most) = (exact(DENOISED_SIZES.start), exact(DENOISED_SIZES.end));
            let scale =
                format!("10 ** ({DENOISED_DECIMALS} - floorz(log10(max(abs({size}), {least}))))");
            format!(
                "ifn({least} <= abs({size}) < {most}, floorz({a} * {scale} + 0.5) / {scale}, {a})"
            )
        }
        (Op::Days, [from, to]) => format!("({to} - {from})"),
        (Op::Months, [from, to]) => {
            format!("(intck('month', {from}, {to}) - (day({to}) < day({from})))")
        }
        (Op::Cross, [a, b]) => format!(
            "catx('{CROSS_JOINT}', coalescec({a}, '{CROSS_MISSING}'), coalescec({b}, '{CROSS_MISSING}'))"
        ),
        (Op::Fill, [a, b]) => {
            format!("{}({a}, {b})", if is_text { "coalescec" } else { "coalesce" })
        }
        (Op::If, [condition, yes, no]) => {
            format!("{}({condition}, {yes}, {no}, {no})", if is_text { "ifc" } else { "ifn" })
        }
        (Op::Recode, [a, pairs @ ..]) => {
            let side = |first: usize| listed(pairs.iter().skip(first).step_by(2).cloned());
            format!("choosec(1 + max(0, whichc({a}, {})), {a}, {})", side(0), side(1))
        }
        (Op::Band, [a, cuts @ ..]) => {
            let numbers: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            let place =
                cuts.iter().fold("1".to_owned(), |sum, cut| format!("{sum} + ({a} >= {cut})"));
            format!(
                "ifc(missing({a}), '', choosec({place}, {}))",
                listed(Range::between(&numbers).map(|range| text(&range.label())))
            )
        }
        _ => ".".into(),
    }
}

/// The names that the step writes. A column of the table with one of them is kept with `_input` added.
fn result_names(card: &Card) -> Vec<String> {
    let mut names = vec!["score".to_owned(), "pd".to_owned()];
    names.extend(card.policy().iter().map(|column| column.name.to_owned()));
    names.extend((1..=card.most_reasons).map(|place| format!("reason_{place}")));
    names
}

fn read(program: &Program, symbol: &str, input: &Input, results: &[String]) -> Result<String> {
    let is_renamed = results.iter().any(|result| result.eq_ignore_ascii_case(&input.name));
    let (column, reading) =
        (name(&input.name)? + if is_renamed { "_input" } else { "" }, &input.reading);
    Ok(match (reading.kind, reading.day_count) {
        (Kind::Date, Some(count)) => {
            format!(
                "  {symbol} = floor({column}) + ({});\n",
                exact(count.origin() - DayCount::Sas.origin())
            )
        }
        (Kind::Date, None) => format!(
            "  if prxmatch('{DATETIME_FORMATS}', vformatn({column})) or abs({column}) > {LEAST_DATETIME}\n    \
    then {symbol} = datepart({column}); else {symbol} = floor({column});\n"
        ),
        (Kind::Numeric, _) if reading.bounds.is_empty() => format!("  {symbol} = {column};\n"),
        (Kind::Numeric, _) => {
            let bound = |(bound, value)| {
                format!("  if cats({column}) = {} then {symbol} = {};\n", text(bound), exact(value))
            };
            format!(
                "  {symbol} = input(cats({column}), ?? best32.);\n{}",
                reading.bound_values().map(bound).collect::<String>()
            )
        }
        (Kind::Categorical, _) => {
            let mut out = format!(
                "  length {symbol} $ 1024;\n  {symbol} = cats({column});\n  if {symbol} in ({}) then {symbol} = '';\n",
                listed(reading.missing_texts().skip(1).map(text))
            );
            if program.has_numeric_categories(symbol) {
                out += &format!(
                    "  {symbol} = prxchange('s/^(-?(0|[1-9][0-9]*))\\.00? *$/$1/', 1, {symbol});\n"
                );
            }
            for (form, usual) in respellings(reading) {
                out += &format!(
                    "  if klowcase({symbol}) = klowcase({}) then {symbol} = {};\n",
                    text(&form),
                    text(usual)
                );
            }
            out
        }
    })
}

/// Breaks long lines at spaces outside quotes, since SAS cuts a line short without a word.
fn wrapped(code: &str) -> String {
    let (mut out, mut length, mut is_quoted) = (String::new(), 0, false);
    for character in code.chars() {
        is_quoted ^= character == '\'';
        length = if character == '\n' { 0 } else { length + character.len_utf8() };
        if character == ' ' && !is_quoted && length > LONGEST_LINE {
            out += "\n     ";
            length = 6;
        }
        out.push(character);
    }
    out
}

fn opening(card: &Card, table: &str, results: &[String]) -> String {
    let renamed: Vec<_> = results.iter().map(|name| format!("{name}={name}_input")).collect();
    format!(
        "/* Scores every row. Made by scoredesk. Dates must be SAS dates or datetimes.\n   \
   This file is UTF-8: run it in a UTF-8 session, or include it with the option encoding=\"utf-8\".{} */\n\
   %let sd_dkricond = %sysfunc(getoption(dkricond));\noptions validvarname=any dkricond=nowarn;\n\n\
   data scored;\n  set {table} (rename=({}));\n",
        caveat(card).map_or(String::new(), |caveat| format!("\n   {caveat}")),
        renamed.join(" ")
    )
}

fn select(program: &Program, index: usize) -> String {
    let reason =
        1 + program.reasons.iter().position(|sharing| sharing.contains(&index)).unwrap_or_default();
    let Scorer { symbol, tag, variable, .. } = &program.scorers[index];
    let keys: Vec<_> = program.reason_keys(index).collect();
    let arm = |(test, slot): (Test, usize)| {
        let test = match test {
            Test::Missing => format!("when (missing({symbol}))"),
            Test::Equals(code) => format!("when ({symbol} = {})", exact(code)),
            Test::Below(cut) => format!("when ({symbol} < {})", exact(cut)),
            Test::Among(categories) => {
                format!(
                    "when ({symbol} in ({}))",
                    listed(categories.iter().map(|category| text(category)))
                )
            }
            Test::Otherwise => "otherwise".into(),
        };
        let (points, log_odds) =
            (exact(variable.slots[slot].points), exact(variable.slots[slot].log_odds));
        format!(
            "    {test} do;\n      points_{tag} = {points}; sd_log_odds = sum(sd_log_odds, {log_odds}); sd_rank[{reason}] = max(sd_rank[{reason}], {});\n    end;\n",
            keys[slot]
        )
    };
    format!(
        "\n  select;\n{}  end;\n",
        program.scorers[index].tests().into_iter().map(arm).collect::<String>()
    )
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

pub fn write(card: &Card, table: &str) -> Result<String> {
    let (program, results) = (Program::of(card, |_| true), result_names(card));
    let count = program.reasons.len();
    let table = table.split('.').map(name).collect::<Result<Vec<_>>>()?.join(".");
    let mut out = opening(card, &table, &results);
    out += &program
        .inputs
        .iter()
        .map(|(symbol, input)| read(&program, symbol, input, &results))
        .collect::<Result<String>>()?;
    for step in &program.steps {
        out.extend(
            (step.kind == Kind::Categorical).then(|| format!("  length {} $ 1024;\n", step.symbol)),
        );
        out += &format!("  {} = {};\n", step.symbol, value(&program, &step.expression));
    }
    out += &format!(
        "\n  array sd_rank[{count}] sd_rank1-sd_rank{count};\n  sd_log_odds = {};\n",
        exact(card.intercept)
    );
    out.extend((0..program.scorers.len()).map(|index| select(&program, index)));
    let sum = program
        .scorers
        .iter()
        .fold(exact(card.base_points), |sum, scorer| format!("{sum}\n    + points_{}", scorer.tag));
    out += &format!(
        "\n  score = round({sum}, {});\n  pd = 1 / (1 + exp(-sd_log_odds));\n",
        exact(1.0 / card.scale.units_per_point())
    );
    for column in card.policy() {
        out += &policy_statements(&column);
    }
    let (reasons, base) = (card.most_reasons, program.reason_base());
    let longest = card.variables.iter().map(|variable| variable.reason.len()).max().unwrap_or(1);
    let wordings = card
        .variables
        .iter()
        .map(|variable| text(&variable.reason))
        .collect::<Vec<_>>()
        .join(",\n      ");
    let symbols = program
        .inputs
        .iter()
        .map(|(symbol, _)| symbol)
        .chain(program.steps.iter().map(|step| &step.symbol));
    let working = symbols.cloned().collect::<Vec<_>>().join(" ");
    out += &format!(
        "\n  array sd_reason[{reasons}] $ {longest} reason_1-reason_{reasons};
  do sd_place = 1 to {places};
    sd_key = largest(sd_place, of sd_rank[*]);
    if sd_key > 0 then sd_reason[sd_place] = choosec(mod(sd_key, {base}),
      {wordings});
  end;
  drop {working} sd_rank1-sd_rank{count} sd_log_odds sd_place sd_key;
run;
options dkricond=&sd_dkricond;\n",
        places = reasons.min(count)
    );
    Ok(wrapped(&out))
}

/// Scores its own test rows, and writes those that differ from the card to `differing`.
pub fn check(card: &Card, probes: &Probes) -> Result<String> {
    const TABLE: &str = "sd_test_rows";
    let mut out = format!(
        "/* Test rows for the step below. Made by scoredesk. */\noptions validvarname=any;\ndata {TABLE};\n"
    );
    for input in card.inputs.iter().filter(|input| input.reading.kind == Kind::Categorical) {
        out += &format!("  length {} $ 1024;\n", name(&input.name)?);
    }
    let mut last: Option<&Vec<Probe>> = None;
    for (number, (row, &score)) in (1..).zip(probes.rows.iter().zip(&probes.scored.scores)) {
        // A value stays from one row to the next.
        for (at, input) in card
            .inputs
            .iter()
            .enumerate()
            .filter(|(at, _)| last.is_none_or(|last| last[*at] != row[*at]))
        {
            let origin = input.reading.day_count.unwrap_or(DayCount::Sas).origin();
            let literal = match (&row[at], input.reading.kind) {
                (Probe::Text(literal), _) => text(literal),
                (Probe::Number(days), Kind::Date) => exact(days - origin),
                (Probe::Number(number), _) => exact(*number),
                (Probe::Blank, Kind::Categorical) => "''".into(),
                (Probe::Blank, _) => ".".into(),
            };
            out += &format!("  {} = {literal};\n", name(&input.name)?);
        }
        out += &format!("  test_row = {number}; expected_score = {}; output;\n", exact(score));
        last = Some(row);
    }
    Ok(format!(
        "{out}run;\n\n{}\ndata differing;\n  set scored;\n  if missing(score) or abs(score - expected_score) > 1e-6;\n  \
         put 'ERROR: a score differs from the card: ' test_row= expected_score= score=;\nrun;\n",
        write(card, TABLE)?
    ))
}
