//! A SAS data step. SAS takes a missing number for the smallest, so every comparison is guarded.

use super::program::{Program, Scorer, Test, decisions, grades};
use crate::binning::Range;
use crate::card::expression::{CROSS_JOINT, CROSS_MISSING, Expr, Op};
use crate::card::{Card, Input};
use crate::data::Kind;
use crate::error::{Result, input};
use crate::text::{Named, exact, printable};

/// SAS counts days from 1960.
const DAYS_TO_1970: f64 = 3653.0;
const LONGEST_NAME: usize = 32;

/// Single quotes keep macros from running. Text with a control character is spelled in hexadecimal.
fn text(text: &str) -> String {
    if text.contains(char::is_control) {
        return format!("'{}'x", text.bytes().map(|byte| format!("{byte:02X}")).collect::<String>());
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
        Expr::Date(days) => return exact(days + DAYS_TO_1970),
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
        (Op::Days, [from, to]) => format!("({to} - {from})"),
        (Op::Months, [from, to]) => format!("(intck('month', {from}, {to}) - (day({to}) < day({from})))"),
        (Op::Cross, [a, b]) => format!(
            "catx('{CROSS_JOINT}', coalescec({a}, '{CROSS_MISSING}'), coalescec({b}, '{CROSS_MISSING}'))"
        ),
        (Op::Fill, [a, b]) => format!("{}({a}, {b})", if is_text { "coalescec" } else { "coalesce" }),
        (Op::If, [condition, yes, no]) => {
            format!("{}({condition}, {yes}, {no}, {no})", if is_text { "ifc" } else { "ifn" })
        }
        (Op::Recode, [a, pairs @ ..]) => pairs
            .chunks_exact(2)
            .rfold(a.clone(), |rest, pair| format!("ifc({a} = {}, {}, {rest})", pair[0], pair[1])),
        (Op::Band, [a, cuts @ ..]) => {
            let numbers: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            let place = cuts.iter().fold("1".to_owned(), |sum, cut| format!("{sum} + ({a} >= {cut})"));
            format!(
                "ifc(missing({a}), '', choosec({place}, {}))",
                listed(Range::between(&numbers).map(|range| text(&range.label())))
            )
        }
        _ => ".".into(),
    }
}

fn read(program: &Program, symbol: &str, input: &Input) -> Result<String> {
    let column = name(&input.name)?;
    if input.reading.kind != Kind::Categorical {
        return Ok(format!("  {symbol} = {column};\n"));
    }
    let whole = format!("  {symbol} = prxchange('s/^(-?(0|[1-9][0-9]*))\\.00? *$/$1/', 1, {symbol});\n");
    Ok(format!(
        "  length {symbol} $ 1024;\n  {symbol} = cats({column});\n  if {symbol} in ({}) then {symbol} = '';\n{}",
        listed(input.reading.missing_texts().skip(1).map(text)),
        if program.has_whole_categories(symbol) { &whole } else { "" }
    ))
}

fn select(program: &Program, index: usize) -> String {
    let Scorer { symbol, tag, variable, .. } = &program.scorers[index];
    let keys: Vec<_> = program.reason_keys(index).collect();
    let arm = |(test, slot): (Test, usize)| {
        let test = match test {
            Test::Missing => format!("when (missing({symbol}))"),
            Test::Equals(code) => format!("when ({symbol} = {})", exact(code)),
            Test::Below(cut) => format!("when ({symbol} < {})", exact(cut)),
            Test::Among(categories) => {
                format!("when ({symbol} in ({}))", listed(categories.iter().map(|category| text(category))))
            }
            Test::Otherwise => "otherwise".into(),
        };
        let (points, log_odds) = (exact(variable.slots[slot].points), exact(variable.slots[slot].log_odds));
        format!(
            "    {test} do;\n      points_{tag} = {points}; sd_log_odds = sum(sd_log_odds, {log_odds}); sd_rank[{}] = {};\n    end;\n",
            index + 1,
            keys[slot]
        )
    };
    format!(
        "\n  select;\n{}  end;\n",
        program.scorers[index].tests().into_iter().map(arm).collect::<String>()
    )
}

pub fn write(card: &Card, table: &str) -> Result<String> {
    let (program, count) = (Program::of(card), card.variables.len());
    let table = table.split('.').map(name).collect::<Result<Vec<_>>>()?.join(".");
    let mut out = format!(
        "/* Scores every row. Made by scoredesk. Dates must be SAS dates. */\noptions validvarname=any;\n\ndata scored;\n  set {table};\n"
    );
    out += &program
        .inputs
        .iter()
        .map(|(symbol, input)| read(&program, symbol, input))
        .collect::<Result<String>>()?;
    for step in &program.steps {
        out.extend((step.kind == Kind::Categorical).then(|| format!("  length {} $ 1024;\n", step.symbol)));
        out += &format!("  {} = {};\n", step.symbol, value(&program, &step.expression));
    }
    out += &format!(
        "\n  array sd_rank[{count}] sd_rank1-sd_rank{count};\n  sd_log_odds = {};\n",
        exact(card.intercept)
    );
    out.extend((0..count).map(|index| select(&program, index)));
    let sum = program
        .scorers
        .iter()
        .fold(exact(card.base_points), |sum, scorer| format!("{sum}\n    + points_{}", scorer.tag));
    out += &format!(
        "\n  score = round({sum}, {});\n  pd = 1 / (1 + exp(-sd_log_odds));\n",
        exact(1.0 / card.scale.units_per_point())
    );
    for (column, bands) in [("decision", decisions(card)), ("grade", grades(card))]
        .into_iter()
        .filter(|(_, bands)| !bands.is_empty())
    {
        let arms = bands.iter().map(|(band, from)| {
            format!(
                "{}{column} = {};",
                from.map_or(String::new(), |from| format!("if score >= {} then ", exact(from))),
                text(band)
            )
        });
        let longest = bands.iter().map(|(band, _)| band.len()).max().unwrap_or(1);
        out += &format!("  length {column} $ {longest};\n  {}\n", arms.collect::<Vec<_>>().join("\n  else "));
    }
    let (reasons, base) = (card.most_reasons, program.reason_base());
    let longest = card.variables.iter().map(|variable| variable.reason.len()).max().unwrap_or(1);
    let wordings =
        card.variables.iter().map(|variable| text(&variable.reason)).collect::<Vec<_>>().join(",\n      ");
    Ok(out
        + &format!(
            "\n  array sd_reason[{reasons}] $ {longest} reason_1-reason_{reasons};
  do sd_place = 1 to {places};
    sd_key = largest(sd_place, of sd_rank[*]);
    if sd_key > 0 then sd_reason[sd_place] = choosec(mod(sd_key, {base}),
      {wordings});
  end;
  drop sd_:;
run;\n",
            places = reasons.min(count)
        ))
}
