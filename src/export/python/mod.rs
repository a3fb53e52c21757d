//! A Python module with no dependencies: a fixed runtime, followed by the card.

use super::program::{Program, Scorer, Test, respellings};
use crate::binning::Range;
use crate::card::expression::{Expr, Op};
use crate::card::{Card, Clause, Condition, PolicyColumn};
use crate::data::{Kind, date, spelling};
use crate::text::{Named, exact};

fn text(text: &str) -> String {
    let spelled = |character: char| match character {
        '\\' | '"' => format!("\\{character}"),
        _ if crate::text::printable(&character.to_string()).starts_with('\\') => {
            format!("\\u{:04x}", u32::from(character))
        }
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(spelled).collect::<String>())
}

fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

fn truth(holds: bool) -> &'static str {
    if holds { "True" } else { "False" }
}

fn value(expression: &Expr) -> String {
    let (op, arguments) = match expression {
        Expr::Number(number) => return format!("{number:?}"),
        Expr::Text(literal) => return text(literal),
        Expr::Date(days) => return format!("date.fromisoformat(\"{}\")", date::format(*days)),
        Expr::Column(symbol) => return symbol.clone(),
        Expr::Call(op, arguments) => (op, arguments),
    };
    let function = match op {
        Op::Blank => return "None".into(),
        Op::Band => {
            let cuts: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            return format!(
                "band({}, {cuts:?}, [{}])",
                value(&arguments[0]),
                listed(Range::between(&cuts).map(|range| text(&range.label())))
            );
        }
        Op::Or => "either",
        Op::And => "both",
        Op::Not => "negate",
        Op::Equal => "equal",
        Op::Unequal => "unequal",
        Op::Less => "less",
        Op::AtMost => "at_most",
        Op::Greater => "greater",
        Op::AtLeast => "at_least",
        Op::In => "among",
        Op::Add => "add",
        Op::Subtract => "subtract",
        Op::Multiply => "multiply",
        Op::Divide => "divide",
        Op::Abs => "size",
        Op::Min => "least",
        Op::Max => "most",
        Op::If => "choose",
        same => same.name(),
    };
    format!("{function}({})", listed(arguments.iter().map(value)))
}

fn bin_function(scorer: &Scorer) -> String {
    let arm = |(test, slot): (Test, usize)| {
        let found = &scorer.variable.slots[slot];
        let result =
            format!("return {}, {:?}, {}", exact(found.points), found.log_odds, scorer.ranks[slot]);
        let test = match test {
            Test::Missing => "value is None".into(),
            Test::Equals(code) => format!("value == {code:?}"),
            Test::Below(cut) => format!("value < {cut:?}"),
            Test::Among(categories) => {
                format!("value in {{{}}}", listed(categories.iter().map(|category| text(category))))
            }
            Test::Otherwise => return format!("    {result}\n"),
        };
        format!("    if {test}:\n        {result}\n")
    };
    format!(
        "\n\ndef bin_{}(value: Any) -> tuple[float, float, int]:\n{}",
        scorer.tag,
        scorer.tests().into_iter().map(arm).collect::<String>()
    )
}

fn policy_entry(column: &PolicyColumn) -> String {
    let mut choice = String::new();
    for &Clause { when, then } in &column.clauses {
        choice += &text(then);
        match when {
            Condition::ScoreAtLeast(lowest) => {
                choice += &format!(" if total >= {} else ", exact(lowest));
            }
            Condition::Otherwise => {}
        }
    }
    format!("        \"{}\": {choice},\n", column.name)
}

pub fn write(card: &Card) -> String {
    let program = Program::of(card, |op| op == Op::Denoise);
    let mut out = format!(
        "{}\n\n# Each bin gives its points, its part of the log-odds of bad, and its rank as a reason.",
        include_str!("runtime.py")
    );
    out.extend(program.scorers.iter().map(bin_function));
    out += "\n\nWORDINGS = {\n";
    out.extend(
        card.variables
            .iter()
            .map(|variable| format!("    {}: {},\n", text(&variable.name), text(&variable.reason))),
    );
    out += "}\n\n\ndef score(row: Row) -> dict[str, Any]:\n";
    for (symbol, input) in &program.inputs {
        let (name, reading) = (text(&input.name), &input.reading);
        out += &match reading.kind {
            Kind::Numeric => format!(
                "    {symbol} = read_number(row, {name}, decimal_comma={}, is_flag={})\n",
                truth(reading.decimal_comma),
                truth(reading.truths.is_some())
            ),
            Kind::Categorical => {
                let pair =
                    |(form, usual): (String, &str)| format!("{}: {}", text(&form), text(usual));
                let spellings =
                    reading.spellings.keys().map(|usual| (spelling::folded(usual), usual.as_str()));
                let usual = listed(
                    if reading.truths.is_some() {
                        respellings(reading)
                    } else {
                        spellings.collect()
                    }
                    .into_iter()
                    .map(pair),
                );
                format!(
                    "    {symbol} = read_text(row, {name}, keeps_na={}, usual={{{usual}}})\n",
                    truth(reading.keeps_na)
                )
            }
            Kind::Date => {
                let given =
                    |value: Option<String>| value.map_or("None".into(), |value| text(&value));
                let origin = given(reading.day_count.map(|count| date::format(count.origin())));
                format!(
                    "    {symbol} = read_date(row, {name}, zone={}, origin={origin})\n",
                    given(reading.zone.clone())
                )
            }
        };
    }
    out.extend(
        program
            .steps
            .iter()
            .map(|step| format!("    {} = {}\n", step.symbol, value(&step.expression))),
    );
    out += "    bins = {\n";
    out.extend(program.scorers.iter().map(|scorer| {
        format!("        {}: bin_{}({}),\n", text(&scorer.variable.name), scorer.tag, scorer.symbol)
    }));
    let policy: String = card.policy().iter().map(policy_entry).collect();
    out + &format!(
        "    }}
    total = round({base} + sum(found[0] for found in bins.values()), {decimals})
    log_odds = {intercept:?} + sum(found[1] for found in bins.values())
    ranked = sorted(bins, key=lambda name: -bins[name][2])
    return {{
        \"score\": total,
        \"pd\": 1 / (1 + math.exp(-log_odds)),
        \"points\": {{name: found[0] for name, found in bins.items()}},
        \"reasons\": list(dict.fromkeys(WORDINGS[name] for name in ranked if bins[name][2]))[:{reasons}],
{policy}    }}\n",
        base = exact(card.base_points),
        decimals = card.scale.decimals,
        intercept = card.intercept,
        reasons = card.most_reasons,
    )
}
