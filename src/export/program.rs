//! A card in the form that every code export starts from: values with safe, unique names, and for
//! each variable its tests in the order they apply.

use crate::card::expression::Expr;
use crate::card::{Card, Input, Reasons, Variable};
use crate::data::{Kind, WHOLE_NUMBER_ENDINGS, category_of};

pub struct Step<'a> {
    pub symbol: String,
    pub name: &'a str,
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

pub struct Program<'a> {
    pub inputs: Vec<(String, &'a Input)>,
    pub steps: Vec<Step<'a>>,
    pub scorers: Vec<Scorer<'a>>,
    pub kinds: crate::card::expression::Kinds,
}

/// Short enough for SAS, also with a prefix.
fn tag(number: usize, name: &str) -> String {
    let letters = name.chars().map(|character| {
        if character.is_ascii_alphanumeric() { character.to_ascii_lowercase() } else { '_' }
    });
    format!("{number}_{}", letters.take(18).collect::<String>()).trim_end_matches('_').into()
}

fn renamed(expression: &Expr, symbols: &foldhash::HashMap<&str, String>) -> Expr {
    match expression {
        Expr::Column(name) => Expr::Column(symbols[name.as_str()].clone()),
        Expr::Call(op, arguments) => {
            Expr::Call(*op, arguments.iter().map(|argument| renamed(argument, symbols)).collect())
        }
        literal => literal.clone(),
    }
}

impl<'a> Program<'a> {
    pub fn of(card: &'a Card) -> Self {
        let mut program =
            Self { inputs: Vec::new(), steps: Vec::new(), scorers: Vec::new(), kinds: Default::default() };
        let mut symbols = foldhash::HashMap::default();
        for input in &card.inputs {
            let symbol = program.declare(&input.name, input.reading.kind);
            program.inputs.push((symbol.clone(), input));
            symbols.insert(input.name.as_str(), symbol);
        }
        for formula in &card.formulas {
            let expression = renamed(&formula.expression, &symbols);
            let kind = program.kind_of(&expression);
            let symbol = program.declare(&formula.name, kind);
            program.steps.push(Step { symbol: symbol.clone(), name: &formula.name, kind, expression });
            symbols.insert(&formula.name, symbol);
        }
        for (index, (variable, ranks)) in card.variables.iter().zip(Reasons::of(card).ranks).enumerate() {
            let symbol = symbols[variable.name.as_str()].clone();
            program.scorers.push(Scorer { variable, symbol, tag: tag(index + 1, &variable.name), ranks });
        }
        program
    }

    fn declare(&mut self, name: &str, kind: Kind) -> String {
        let symbol = format!("sd_x{}", tag(self.kinds.len() + 1, name));
        self.kinds.insert(symbol.clone(), kind);
        symbol
    }

    /// The card was verified when it was made or read, so every expression has a kind.
    pub fn kind_of(&self, expression: &Expr) -> Kind {
        expression.kind(&self.kinds).unwrap_or_default()
    }

    /// Whether reading `1.0` as `1` could change what this text input scores.
    pub fn has_whole_categories(&self, symbol: &str) -> bool {
        let is_whole = |text: &String| category_of(&format!("{text}{}", WHOLE_NUMBER_ENDINGS[0])) == text;
        let binned = self
            .scorers
            .iter()
            .filter(|scorer| scorer.symbol == symbol)
            .flat_map(|scorer| &scorer.variable.bins.bins);
        binned.flat_map(|bin| &bin.categories).any(is_whole)
            || self.steps.iter().any(|step| step.expression.columns().contains(&symbol))
    }

    /// A slot's rank times this, plus its variable's number, is one whole number that sorts as the
    /// reasons do and still tells the variable.
    pub fn reason_base(&self) -> u64 {
        10u64.pow(self.scorers.len().ilog10() + 1)
    }

    pub fn reason_keys(&self, index: usize) -> impl Iterator<Item = u64> + '_ {
        self.scorers[index].ranks.iter().map(move |&rank| {
            if rank == 0 { 0 } else { u64::from(rank) * self.reason_base() + index as u64 + 1 }
        })
    }
}

impl<'a> Scorer<'a> {
    /// The first test that holds gives the slot.
    pub fn tests(&self) -> Vec<(Test<'a>, usize)> {
        let bins = &self.variable.bins;
        let mut tests = vec![(Test::Missing, bins.missing_slot())];
        tests.extend(bins.special_slots().into_iter().map(|(code, slot)| (Test::Equals(code), slot)));
        tests.extend(bins.cuts().into_iter().map(Test::Below).zip(0..));
        tests.extend(
            bins.bins
                .iter()
                .zip(0..)
                .filter(|(bin, _)| !bin.categories.is_empty())
                .map(|(bin, slot)| (Test::Among(&bin.categories), slot)),
        );
        tests.push((Test::Otherwise, bins.ranges().checked_sub(1).unwrap_or(bins.unseen())));
        tests
    }
}

/// The bands that a score falls in, best first: each name with its lowest score.
pub fn decisions(card: &Card) -> Vec<(&str, Option<f64>)> {
    let Some(cutoff) = card.cutoff else { return Vec::new() };
    let referred = cutoff.refer.map(|refer| ("refer", Some(refer)));
    [("approve", Some(cutoff.approve))].into_iter().chain(referred).chain([("decline", None)]).collect()
}

pub fn grades(card: &Card) -> Vec<(&str, Option<f64>)> {
    card.grades.iter().map(|grade| (grade.name.as_str(), grade.from)).collect()
}
