//! The functions that make a card's linked inputs from one applicant's rows.

use super::{listed, read, text, truth, value};
use crate::card::Card;
use crate::card::expression::Op;
use crate::card::links::Link;
use crate::export::program::{LinkProgram, LinkedColumn, Operand};

/// In `links.py`. What comes before it is there for the type checker.
const START: &str = "# ----\n";

/// Empty for a card without links.
pub fn functions(card: &Card) -> String {
    let Some((_, runtime)) = include_str!("links.py").split_once(START) else {
        return String::new();
    };
    let functions = card.links.iter().zip(1..).map(|(link, number)| function(link, number));
    match card.links.is_empty() {
        true => String::new(),
        false => format!("\n\n{runtime}{}", functions.collect::<String>()),
    }
}

/// The first statements of `score`. They put the finished columns into the row.
pub fn statements(card: &Card) -> String {
    let statement = |(link, number): (&Link, usize)| {
        let name = text(&link.name);
        format!(
            "    if links is not None and {name} in links:\n        \
             row = {{**row, **link_{number}(row, links[{name}])}}\n"
        )
    };
    card.links.iter().zip(1..).map(statement).collect()
}

fn function(link: &Link, number: usize) -> String {
    let program = LinkProgram::of(link, |op| op == Op::Denoise);
    let names = || link.aggregates.iter().map(|aggregate| text(&aggregate.name));
    let mut lines =
        vec![format!("def link_{number}(row: Row, rows: list[Row]) -> dict[str, Any]:")];
    match &link.dating {
        Some(dating) => {
            lines.push(format!("    today = {}", read(&dating.day, "row")));
            lines.push("    if today is None:".into());
            lines.push(format!("        return dict.fromkeys([{}])", listed(names())));
        }
        None => lines.push("    today = None".into()),
    }

    let [key, their_key] = [&link.key, &link.their_key].map(|key| text(&key.name));
    let keeps_na = truth(link.key.reading.keeps_na);
    lines.push("    known: list[Any] = []".into());
    lines.push(format!("    for linked in own_rows(row, {key}, rows, {their_key}, {keeps_na}):"));
    lines.extend(of_one_row(link, &program).into_iter().map(|line| format!("        {line}")));
    if link.is_joined {
        lines.push(format!("    known = only_row(known, {})", text(&link.name)));
    }

    lines.push("    return {".into());
    for ((aggregate, name), place) in link.aggregates.iter().zip(names()).zip(1..) {
        let measure = text(&aggregate.measure.to_string());
        let within = aggregate.months.map_or("None".into(), |months| months.to_string());
        lines.push(format!(
            "        {name}: aggregate({measure}, known, {place}, today, {within}),"
        ));
    }
    format!("\n\n{}\n    }}\n", lines.join("\n"))
}

fn of_one_row(link: &Link, program: &LinkProgram) -> Vec<String> {
    let mut lines = Vec::new();
    for LinkedColumn { symbol, input, hides_later } in &program.columns {
        let read = read(input, "linked");
        lines.push(match hides_later {
            true => format!("{symbol} = if_known({read}, today)"),
            false => format!("{symbol} = {read}"),
        });
    }
    if let Some((date, dating)) = program.date.as_ref().zip(link.dating.as_ref()) {
        let later = if dating.takes_same_day { ">" } else { ">=" };
        lines.push(format!("if {date} is None or {date} {later} today:"));
        lines.push("    continue".into());
    }
    let steps = program.steps.iter();
    lines.extend(steps.map(|step| format!("{} = {}", step.symbol, value(&step.expression))));

    let taken = |Operand { value, condition, .. }: &Operand| match condition {
        Some(condition) => format!("{value} if {condition} else None"),
        None => value.clone(),
    };
    let day = program.date.as_deref().unwrap_or("0");
    lines.push(format!("known.append([{day}, {}])", listed(program.operands.iter().map(taken))));
    lines
}
