//! A SAS data step that scores.

mod check;
mod expression;
mod guards;
mod policy;
mod reading;
mod spelling;

use super::caveats;
use super::program::{Program, Scorer, Test, refuse_twins, result_names, wordings};
use crate::card::Card;
use crate::error::{Result, input};
use crate::text::exact;
pub use check::check;
use reading::Source;
use spelling::{LONGEST_NAME, Names, RESTORE_OPTIONS, is_among, listed, text};

const LONGEST_LINE: usize = 120;
/// What follows a break in a line is indented so far.
const CONTINUATION: usize = 6;

/// A column of the table that has the name of a result is kept under this one.
fn kept_name(result: &str) -> String {
    const ENDING: &str = "_input";
    result.chars().take(LONGEST_NAME - ENDING.len()).collect::<String>() + ENDING
}

fn require_distinct(results: &[String]) -> Result<()> {
    let mut taken: Vec<_> = results.iter().map(|name| name.to_ascii_lowercase()).collect();
    for name in results {
        let kept = kept_name(name).to_ascii_lowercase();
        if taken.contains(&kept) {
            return Err(input!(
                "SAS would keep a column {name} as {kept}, and that name is taken; rename the offer"
            ));
        }
        taken.push(kept);
    }
    Ok(())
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

fn heading(card: &Card) -> String {
    let caveats = [caveats::finished_columns(card), caveats::spellings(card)].into_iter().flatten();
    let caveat: String = caveats.map(|caveat| format!("\n   {caveat}")).collect();
    format!(
        "/* Scores every row. Made by scoredesk.
   It stops at an absent column, or a number or a date that it cannot read.{caveat} */
"
    )
}

/// Takes a row, and reads each input from it.
fn reading_statements(
    card: &Card,
    program: &Program,
    table: &str,
    names: &mut Names,
) -> Result<String> {
    let results = result_names(card);
    require_distinct(&results)?;
    let mut renamed = Vec::new();
    for name in &results {
        renamed.push(format!("{}={}", names.column(name)?, names.column(&kept_name(name))?));
    }
    let mut out = format!("  set {} (rename=({}));\n", names.table(table)?, renamed.join(" "));
    for (symbol, input) in &program.inputs {
        let is_renamed = results.iter().any(|result| result.eq_ignore_ascii_case(&input.name));
        let column =
            names.column(&if is_renamed { kept_name(&input.name) } else { input.name.clone() })?;
        out += &Source { input, column: &column, symbol }.read(card, program);
    }
    Ok(out + "\n")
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
                let categories: Vec<_> = categories.iter().map(|category| text(category)).collect();
                format!("when ({})", is_among(symbol, &categories))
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
    let count = rank_count(card, program);
    let mut out = format!("\n  array sd_rank[{count}] sd_rank1-sd_rank{count};\n");
    out += "  call missing(of sd_rank[*]);\n";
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

/// The rule that declines a row has the last place in the array, and takes that of its wording.
fn rule_reason_statements(card: &Card, program: &Program) -> String {
    let keys = program.rule_keys(card);
    if keys.is_empty() {
        return String::new();
    }
    let rank = format!("sd_rank[{}]", rank_count(card, program));
    let mut out = policy::first_of(program, &keys, |key| format!("{rank} = {key};"));
    for wording in 0..program.reasons.len() {
        let sharing = listed(program.keys_sharing(card, wording).iter().map(u64::to_string));
        if !sharing.is_empty() {
            out += &format!("  if {rank} in ({sharing}) then sd_rank[{}] = 0;\n", wording + 1);
        }
    }
    // `largest` passes over missing values, and complains when it runs out of others.
    format!("  {rank} = 0;\n{out}")
}

/// One for each wording of the variables, and one for the rules.
fn rank_count(card: &Card, program: &Program) -> usize {
    program.reasons.len() + usize::from(!program.rule_keys(card).is_empty())
}

fn reason_statements(card: &Card, program: &Program) -> String {
    let reasons = card.most_reasons;
    let places = reasons.min(rank_count(card, program));
    let base = program.reason_base();
    let longest = wordings(card).into_iter().map(str::len).max().unwrap_or(1);
    let wordings: Vec<_> = wordings(card).into_iter().map(text).collect();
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

/// The variables that the step uses and then drops.
fn working_names(card: &Card, program: &Program) -> Vec<String> {
    let mut names: Vec<_> = program.inputs.iter().map(|(symbol, _)| symbol.clone()).collect();
    names.extend(program.all_steps().map(|step| step.symbol.clone()));
    names.extend(program.policy.results.iter().map(|(_, symbol)| symbol.clone()));
    names.extend((1..=rank_count(card, program)).map(|number| format!("sd_rank{number}")));
    names.extend(["sd_log_odds", "sd_place", "sd_key"].map(String::from));
    names.extend(guards::WORKING_NAMES.map(String::from));
    names
}

fn check_names(card: &Card, working: &[String]) -> Result<()> {
    let mut names = card.inputs.iter().map(|input| &input.name);
    if let Some(name) = names.find(|name| working.contains(&name.to_ascii_lowercase())) {
        return Err(input!(
            "SAS cannot have both an input and a working variable called {name}; rename the column"
        ));
    }
    refuse_twins(card, "SAS")
}

pub fn write(card: &Card, table: &str) -> Result<String> {
    let program = Program::of(card, |_| true);
    let working = working_names(card, &program);
    check_names(card, &working)?;
    let mut names = Names::default();
    let reading = reading_statements(card, &program, table, &mut names)?;
    let policy = policy::statements(card, &program, &mut names)?;

    let mut out = heading(card) + &names.opening() + "\ndata scored;\n";
    out += &guards::before_first_row(card, table)?;
    out += &reading;
    out += &policy::assignments(&program, &program.steps);
    out += &score_statements(card, &program);
    out += &policy;
    out += &rule_reason_statements(card, &program);
    out += &reason_statements(card, &program);
    out += &format!("  drop {};\nrun;\n{RESTORE_OPTIONS}", working.join(" "));
    Ok(wrapped(&out))
}
