//! A card in the form that every code export starts from: values with safe, unique names, and for
//! each variable its tests in the order they apply.

mod links;
mod policy;

use hashbrown::HashMap;

use super::widening::parts_of;
use crate::card::expression::{Expr, Kinds, Op};
use crate::card::{Card, Input, Reasons, Variable};
use crate::data::{Kind, Reading, number, spelling};
use crate::error::{Result, input};
pub use links::{LinkProgram, LinkedColumn, Operand};
pub use policy::declining_rules;
use policy::{Policy, texts_compared_with};

pub struct Assignment<'a> {
    pub symbol: String,
    /// Absent for a part of a formula, which has a step so that it is written only once.
    pub name: Option<&'a str>,
    pub kind: Kind,
    /// Its columns are symbols.
    pub expression: Expr,
}

pub struct Scorer<'a> {
    pub variable: &'a Variable,
    /// The value that it bins.
    pub symbol: String,
    /// For naming what belongs to it.
    pub tag: String,
    /// Each slot's rank as a reason.
    pub ranks: Vec<u32>,
}

pub enum Test<'a> {
    Missing,
    Equals(f64),
    Below(f64),
    Among(&'a [String]),
    Otherwise,
}

#[derive(Default)]
pub struct Program<'a> {
    /// Each with its symbol.
    pub inputs: Vec<(String, Input)>,
    pub steps: Vec<Assignment<'a>>,
    pub scorers: Vec<Scorer<'a>>,
    pub kinds: Kinds,
    /// The variables that share each wording of a reason.
    pub reasons: Vec<Vec<usize>>,
    pub policy: Policy<'a>,
}

/// Some engines' parsers stop at a few dozen brackets.
const MOST_NESTING: usize = 8;
/// Short enough for a name in SAS, also with a prefix.
const LETTERS_IN_TAG: usize = 18;

fn tag(number: usize, name: &str) -> String {
    let plain = |character: char| {
        if character.is_ascii_alphanumeric() { character.to_ascii_lowercase() } else { '_' }
    };
    let letters: String = name.chars().map(plain).take(LETTERS_IN_TAG).collect();
    format!("{number}_{letters}").trim_end_matches('_').into()
}

impl<'a> Program<'a> {
    /// `repeats` tells the operations whose code spells an argument more than once. Nested, they
    /// would double in size at each level.
    pub fn of(card: &'a Card, repeats: fn(Op) -> bool) -> Self {
        let mut program = Self::default();
        let symbol_of = |number, name| format!("sd_x{}", tag(number, name));
        // A formula may take over a name, so this holds the latest symbol of each.
        let mut symbols = HashMap::new();

        for (input, number) in card.inputs.iter().zip(1..) {
            let symbol = symbol_of(number, &input.name);
            let as_read = Input { name: input.name.clone(), reading: card.reading_of(input) };
            program.kinds.insert(symbol.clone(), input.reading.kind);
            program.inputs.push((symbol.clone(), as_read));
            symbols.insert(input.name.as_str(), symbol);
        }
        for (formula, number) in card.formulas.iter().zip(card.inputs.len() + 1..) {
            let symbol = symbol_of(number, &formula.name);
            let expression =
                formula.expression.with_columns(&|name| Expr::Column(symbols[name].clone()));
            let expression = program.in_parts(expression, repeats, 0);
            program.add_step(symbol.clone(), Some(&formula.name), expression);
            symbols.insert(&formula.name, symbol);
        }

        let Reasons { ranks, namesakes, namesakes_of_rules, .. } = Reasons::of(card);
        for (index, (variable, ranks)) in card.variables.iter().zip(ranks).enumerate() {
            let symbol = symbols[variable.name.as_str()].clone();
            let tag = tag(index + 1, &variable.name);
            program.scorers.push(Scorer { variable, symbol, tag, ranks });
            if namesakes[index] == index {
                let sharing = (0..namesakes.len()).filter(|&other| namesakes[other] == index);
                program.reasons.push(sharing.collect());
            }
        }
        program.policy = program.policy_of(card, symbols, &namesakes_of_rules, repeats);
        program
    }

    pub fn all_steps(&self) -> impl Iterator<Item = &Assignment<'a>> {
        self.steps.iter().chain(&self.policy.steps)
    }

    /// Gives a step of its own to each part that would be repeated, or nested too deeply.
    fn in_parts(&mut self, expression: Expr, repeats: fn(Op) -> bool, depth: usize) -> Expr {
        let Expr::Call(op, arguments) = expression else { return expression };
        let mut parts = Vec::new();
        for argument in arguments {
            let is_a_call = matches!(&argument, Expr::Call(_, inner) if !inner.is_empty());
            if is_a_call && (repeats(op) || depth == MOST_NESTING) {
                let part = self.in_parts(argument, repeats, 0);
                parts.push(Expr::Column(self.symbol_of_part(part)));
            } else {
                parts.push(self.in_parts(argument, repeats, depth + 1));
            }
        }
        // With one argument, the value is its own size. The exports then need know only one form.
        if op == Op::Denoise && parts.len() == 1 {
            parts.push(parts[0].clone());
        }
        Expr::Call(op, parts)
    }

    fn symbol_of_part(&mut self, part: Expr) -> String {
        if let Some(same) = self.steps.iter().find(|step| step.expression == part) {
            return same.symbol.clone();
        }
        let symbol = format!("sd_part{}", self.steps.len() + 1);
        self.add_step(symbol.clone(), None, part);
        symbol
    }

    fn add_step(&mut self, symbol: String, name: Option<&'a str>, expression: Expr) {
        let kind = self.kind_of(&expression);
        self.kinds.insert(symbol.clone(), kind);
        self.steps.push(Assignment { symbol, name, kind, expression });
    }

    /// The card was verified when it was made or read, so every expression has a kind.
    pub fn kind_of(&self, expression: &Expr) -> Kind {
        expression.kind(&self.kinds).unwrap_or_default()
    }

    /// Those that a bin lists, or that a rule or an offer compares it with.
    pub fn categories_of<'s>(&'s self, symbol: &'s str) -> impl Iterator<Item = &'s String> {
        let scorers = self.scorers.iter().filter(move |scorer| scorer.symbol == symbol);
        let bins = scorers.flat_map(|scorer| &scorer.variable.bins.bins);
        let parts = self.policy.steps.iter().flat_map(|step| parts_of(&step.expression));
        let compared = parts.flat_map(move |part| texts_compared_with(symbol, part));
        bins.flat_map(|bin| &bin.categories).chain(compared)
    }

    /// Whether the way that a number is spelled could change what this text input scores.
    pub fn has_numeric_categories(&self, symbol: &str) -> bool {
        let is_a_number = |text: &String| {
            number::plain(text).is_some() || number::is_code(text) || number::truth(text).is_some()
        };
        self.categories_of(symbol).any(is_a_number)
            || self.all_steps().any(|step| step.expression.columns().contains(&symbol))
    }

    /// A slot's rank times this, plus its variable's number, is one whole number that sorts as the
    /// reasons do and still tells the variable. The rules are numbered on from the variables.
    pub fn reason_base(&self) -> u64 {
        10u64.pow((self.scorers.len() + self.policy.rules.len()).ilog10() + 1)
    }

    /// That number for each slot of a variable, or 0 where the slot is no reason.
    pub fn reason_keys(&self, index: usize) -> impl Iterator<Item = u64> + '_ {
        let number = index as u64 + 1;
        self.scorers[index].ranks.iter().map(move |&rank| match rank {
            0 => 0,
            _ => u64::from(rank) * self.reason_base() + number,
        })
    }
}

/// The wording of each reason, by its number less one.
pub fn wordings(card: &Card) -> Vec<&str> {
    let of_variables = card.variables.iter().map(|variable| variable.reason.as_str());
    of_variables.chain(card.rules.iter().map(|rule| rule.reason.as_str())).collect()
}

/// The names of all the results that code gives, in order.
pub fn result_names(card: &Card) -> Vec<String> {
    let mut names = vec!["score".to_owned(), "pd".to_owned()];
    names.extend(card.decision_columns().iter().map(|column| column.name.to_owned()));
    names.extend(card.offers.iter().map(|offer| offer.name.clone()));
    names.extend(card.grade_column().map(|column| column.name.to_owned()));
    names.extend((1..=card.most_reasons).map(|place| format!("reason_{place}")));
    names
}

impl<'a> Scorer<'a> {
    /// The first test that holds gives the slot.
    pub fn tests(&self) -> Vec<(Test<'a>, usize)> {
        let bins = &self.variable.bins;
        let mut tests = vec![(Test::Missing, bins.missing_slot())];
        for (code, slot) in bins.special_slots() {
            tests.push((Test::Equals(code), slot));
        }
        for (slot, cut) in bins.cuts().into_iter().enumerate() {
            tests.push((Test::Below(cut), slot));
        }
        for (slot, bin) in bins.bins.iter().enumerate() {
            if !bin.categories.is_empty() {
                tests.push((Test::Among(&bin.categories), slot));
            }
        }
        tests.push((Test::Otherwise, self.last_slot()));
        tests
    }

    /// The slot of a value that passes no other test: the highest range, or else the unseen.
    pub fn last_slot(&self) -> usize {
        let bins = &self.variable.bins;
        bins.ranges().checked_sub(1).unwrap_or(bins.unseen())
    }
}

/// Each text that, in any letter case, is read as a category of another spelling, with that
/// category.
pub fn respellings(reading: &Reading) -> Vec<(String, &str)> {
    let mut pairs = Vec::new();
    if let Some(truths) = &reading.truths {
        for (words, truth) in number::TRUTHS.iter().zip(truths) {
            pairs.extend(words.map(|word| (word.to_owned(), truth.as_str())));
        }
    } else {
        for (usual, others) in &reading.spellings {
            for form in spelling::likely_forms(usual, others) {
                pairs.push((form.to_ascii_lowercase(), usual.as_str()));
            }
        }
    }
    pairs
}

/// For a target that ignores the case of names, and would read one column for both.
pub fn refuse_twins(card: &Card, target: &str) -> Result<()> {
    let mut met = HashMap::new();
    for Input { name, .. } in &card.inputs {
        if let Some(twin) = met.insert(name.to_ascii_lowercase(), name) {
            return Err(input!("{target} cannot tell {twin} and {name} apart; rename a column"));
        }
    }
    Ok(())
}
