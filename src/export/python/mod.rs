//! A Python module with no dependencies: a fixed runtime, followed by the card.

mod links;

use super::program::{Program, Scorer, Test, declining_rules, respellings};
use crate::binning::Range;
use crate::card::expression::{Expr, Op};
use crate::card::{Card, CardResult, Clause, Condition, Decision, Input, PolicyColumn, Verdict};
use crate::data::{Kind, Reading, date, spelling};
use crate::error::{Result, input};
use crate::text::{Named, exact, printable};

const PD: &str = "1 / (1 + math.exp(-log_odds))";
/// The keys of the result that no other export has, so that an offer may have their names.
const OWN_KEYS: [&str; 2] = ["points", "reasons"];

fn text(text: &str) -> String {
    let spelled = |character: char| match character {
        '\\' | '"' => format!("\\{character}"),
        _ if printable(&character.to_string()).starts_with('\\') => {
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

fn optional_text(given: Option<&str>) -> String {
    given.map_or("None".into(), text)
}

fn value(expression: &Expr) -> String {
    match expression {
        Expr::Number(number) => format!("{number:?}"),
        Expr::Text(literal) => text(literal),
        Expr::Date(days) => format!("date.fromisoformat(\"{}\")", date::format(*days)),
        Expr::Column(symbol) => symbol.clone(),
        Expr::Call(Op::Blank, _) => "None".into(),
        Expr::Call(Op::Band, arguments) => {
            let cuts: Vec<_> = arguments[1..].iter().filter_map(Expr::as_number).collect();
            let labels = listed(Range::between(&cuts).map(|range| text(&range.label())));
            format!("band({}, {cuts:?}, [{labels}])", value(&arguments[0]))
        }
        Expr::Call(op, arguments) => {
            format!("{}({})", function(*op), listed(arguments.iter().map(value)))
        }
    }
}

/// Its name in the runtime.
fn function(op: Op) -> &'static str {
    match op {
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
    }
}

/// The call that reads an input from the variable `row`.
fn read(input: &Input, row: &str) -> String {
    let name = text(&input.name);
    let reading = &input.reading;
    match reading.kind {
        Kind::Numeric => {
            let decimal_comma = truth(reading.decimal_comma);
            let is_flag = truth(reading.truths.is_some());
            format!("read_number({row}, {name}, decimal_comma={decimal_comma}, is_flag={is_flag})")
        }
        Kind::Categorical => {
            let keeps_na = truth(reading.keeps_na);
            let usual = usual_spellings(reading);
            format!("read_text({row}, {name}, keeps_na={keeps_na}, usual={usual})")
        }
        Kind::Date => {
            let zone = optional_text(reading.zone.as_deref());
            let origin = reading.day_count.map(|count| date::format(count.origin()));
            let origin = optional_text(origin.as_deref());
            format!("read_date({row}, {name}, zone={zone}, origin={origin})")
        }
    }
}

/// A dictionary by folded text. The runtime folds as `score` does, so it needs no list of forms.
fn usual_spellings(reading: &Reading) -> String {
    let pairs = if reading.truths.is_some() {
        respellings(reading)
    } else {
        reading.spellings.keys().map(|usual| (spelling::folded(usual), usual.as_str())).collect()
    };
    let entries = pairs.iter().map(|(form, usual)| format!("{}: {}", text(form), text(usual)));
    format!("{{{}}}", listed(entries))
}

fn bin_function(scorer: &Scorer) -> String {
    let mut out = format!("\n\ndef bin_{}(value: Any) -> tuple[float, float, int]:\n", scorer.tag);
    for (test, slot) in scorer.tests() {
        let found = &scorer.variable.slots[slot];
        let result =
            format!("return {}, {:?}, {}", exact(found.points), found.log_odds, scorer.ranks[slot]);
        let guarded = |test: &str| format!("    if {test}:\n        {result}\n");
        out += &match test {
            Test::Missing => guarded("value is None"),
            Test::Equals(code) => guarded(&format!("value == {code:?}")),
            Test::Below(cut) => guarded(&format!("value < {cut:?}")),
            Test::Among(categories) => {
                let categories = listed(categories.iter().map(|category| text(category)));
                guarded(&format!("value in {{{categories}}}"))
            }
            Test::Otherwise => format!("    {result}\n"),
        };
    }
    out
}

/// What the first clause that holds gives, or `otherwise`.
fn choice<T>(
    program: &Program,
    clauses: &[Clause<T>],
    value: impl Fn(&T) -> String,
    otherwise: &str,
) -> String {
    let mut choice = String::new();
    for Clause { when, then } in clauses {
        choice += &value(then);
        let test = match *when {
            Condition::ScoreAtLeast(lowest) => format!("total >= {}", exact(lowest)),
            Condition::ScoreBelow(lowest) => format!("total < {}", exact(lowest)),
            Condition::Fires(rule) => program.policy.rules[rule].clone(),
            Condition::Otherwise => return choice,
        };
        choice += &format!(" if {test} else ");
    }
    choice + otherwise
}

fn text_of(program: &Program, column: &PolicyColumn) -> String {
    let value = |&given: &&str| optional_text(Some(given).filter(|given| !given.is_empty()));
    choice(program, &column.clauses, value, "None")
}

/// Works out the rules and the offers, once the score is known.
fn policy_statements(card: &Card, program: &Program) -> String {
    let mut out = String::new();
    let mut assign = |name: &str, value: String| out += &format!("    {name} = {value}\n");
    for (result, symbol) in &program.policy.results {
        let grade = || card.grade_column().map_or("None".into(), |it| text_of(program, &it));
        match result {
            CardResult::Score => assign(symbol, "float(total)".into()),
            CardResult::Pd => assign(symbol, PD.into()),
            CardResult::Grade => assign(symbol, grade()),
        }
    }
    for step in &program.policy.steps {
        assign(&step.symbol, value(&step.expression));
    }
    if !card.offers.is_empty() {
        let declines = |verdict: &Verdict| truth(verdict.decision == Decision::Decline).into();
        assign("is_declined", choice(program, &card.verdicts(), declines, "False"));
    }
    let declining = declining_rules(card);
    if !declining.is_empty() {
        let wording = |&rule: &usize| format!("[{}]", text(&card.rules[rule].reason));
        assign("by_rule: list[str]", choice(program, &declining, wording, "[]"));
    }
    out
}

fn policy_entries(card: &Card, program: &Program) -> String {
    let entry = |name: &str, value: String| format!("        {}: {value},\n", text(name));
    let of_column = |column: PolicyColumn| entry(column.name, text_of(program, &column));
    let mut out: String = card.decision_columns().into_iter().map(of_column).collect();
    for (offer, symbol) in card.offers.iter().zip(&program.policy.offers) {
        out += &entry(&offer.name, format!("None if is_declined else {symbol}"));
    }
    out.extend(card.grade_column().map(of_column));
    out
}

fn wordings(card: &Card) -> String {
    let mut out = "\n\nWORDINGS = {\n".to_owned();
    for variable in &card.variables {
        out += &format!("    {}: {},\n", text(&variable.name), text(&variable.reason));
    }
    out + "}\n"
}

fn score_function(card: &Card, program: &Program) -> String {
    let links = if card.links.is_empty() { "" } else { ", links: Links | None = None" };
    let mut out = format!("\n\ndef score(row: Row{links}) -> dict[str, Any]:\n");
    out += &links::statements(card);
    for (symbol, input) in &program.inputs {
        out += &format!("    {symbol} = {}\n", read(input, "row"));
    }
    for step in &program.steps {
        out += &format!("    {} = {}\n", step.symbol, value(&step.expression));
    }
    out += "    bins = {\n";
    for Scorer { variable, tag, symbol, .. } in &program.scorers {
        out += &format!("        {}: bin_{tag}({symbol}),\n", text(&variable.name));
    }
    out += "    }\n";

    let Card { intercept, most_reasons, .. } = card;
    let base = exact(card.base_points);
    let decimals = card.scale.decimals;
    let mut reasons = "WORDINGS[name] for name in ranked if bins[name][2]".to_owned();
    if !declining_rules(card).is_empty() {
        reasons = format!("by_rule + [{reasons}]");
    }
    let statements = policy_statements(card, program);
    let policy = policy_entries(card, program);
    out + &format!(
        r#"    total = round({base} + sum(found[0] for found in bins.values()), {decimals})
    log_odds = {intercept:?} + sum(found[1] for found in bins.values())
    ranked = sorted(bins, key=lambda name: -bins[name][2])
{statements}    return {{
        "score": total,
        "pd": {PD},
        "points": {{name: found[0] for name, found in bins.items()}},
        "reasons": list(dict.fromkeys({reasons}))[:{most_reasons}],
{policy}    }}
"#
    )
}

pub fn write(card: &Card) -> Result<String> {
    if let Some(offer) = card.offers.iter().find(|offer| OWN_KEYS.contains(&offer.name.as_str())) {
        let name = &offer.name;
        return Err(input!("the Python module has a result called {name}; rename the offer"));
    }
    let program = Program::of(card, |op| op == Op::Denoise);
    let mut out = include_str!("runtime.py").to_owned() + &links::functions(card);
    out += "\n\n# Each bin gives its points, its part of the log-odds of bad, \
            and its rank as a reason.";
    out.extend(program.scorers.iter().map(bin_function));
    Ok(out + &wordings(card) + &score_function(card, &program))
}
