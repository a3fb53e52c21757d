//! The part of a program that follows the score: the rules and the offers.

use hashbrown::HashMap;

use super::{Assignment, Program, tag};
use crate::card::expression::{Expr, Op};
use crate::card::{Card, CardResult, Clause, Decision};
use crate::text::Named;

/// The rules and the offers, which are worked out after the score.
#[derive(Default)]
pub struct Policy<'a> {
    /// Those of the card's own results that the steps use, each with its symbol. The export gives
    /// them their values.
    pub results: Vec<(CardResult, String)>,
    pub steps: Vec<Assignment<'a>>,
    /// For each rule, the symbol of its condition. That is missing where it cannot be told, and
    /// the rule fires where it is any number but 0.
    pub rules: Vec<String>,
    /// For each offer, the symbol of its value, which a declined applicant has too.
    pub offers: Vec<String>,
    /// For each rule, the place of the variables' wording that it shares, if any.
    namesakes: Vec<Option<usize>>,
}

impl<'a> Program<'a> {
    /// `symbols` are those of the inputs and the formulas. `namesakes` has, for each rule, the
    /// first variable with its wording.
    pub(super) fn policy_of(
        &mut self,
        card: &'a Card,
        mut symbols: HashMap<&'a str, String>,
        namesakes: &[Option<usize>],
        repeats: fn(Op) -> bool,
    ) -> Policy<'a> {
        let place_of = |first: usize| self.reasons.iter().position(|it| it[0] == first);
        let namesakes = namesakes.iter().map(|&first| place_of(first?)).collect();
        let mut policy = Policy { namesakes, ..Policy::default() };

        let used: Vec<_> = card.policy_expressions().flat_map(Expr::columns).collect();
        for &result in CardResult::ALL.iter().filter(|result| used.contains(&result.name())) {
            let symbol = format!("sd_card_{}", result.short_name());
            self.kinds.insert(symbol.clone(), result.kind());
            symbols.insert(result.name(), symbol.clone());
            policy.results.push((result, symbol));
        }

        let scoring_steps = self.steps.len();
        let mut add = |symbol: &str, name, expression: &Expr, symbols: &HashMap<&str, String>| {
            let expression = expression.with_columns(&|name| Expr::Column(symbols[name].clone()));
            let expression = self.in_parts(expression, repeats, 0);
            self.add_step(symbol.into(), Some(name), expression);
        };
        for (rule, number) in card.rules.iter().zip(1..) {
            let symbol = format!("sd_rule{}", tag(number, &rule.name));
            add(&symbol, rule.name.as_str(), &rule.condition, &symbols);
            policy.rules.push(symbol);
        }
        for (offer, number) in card.offers.iter().zip(1..) {
            let symbol = format!("sd_offer{}", tag(number, &offer.name));
            add(&symbol, offer.name.as_str(), &offer.expression, &symbols);
            symbols.insert(&offer.name, symbol.clone());
            policy.offers.push(symbol);
        }
        Policy { steps: self.steps.split_off(scoring_steps), ..policy }
    }

    /// As a reason, a rule that declines comes before every variable.
    fn rule_key(&self, rule: usize) -> u64 {
        let highest = self.scorers.iter().flat_map(|scorer| &scorer.ranks).max();
        let rank = u64::from(highest.copied().unwrap_or(0)) + 1;
        rank * self.reason_base() + (self.scorers.len() + rule + 1) as u64
    }

    /// The key of the rule that declines a row. No clause holds for a row that no rule declines.
    pub fn rule_keys(&self, card: &Card) -> Vec<Clause<u64>> {
        let key_of = |Clause { when, then }| Clause { when, then: self.rule_key(then) };
        declining_rules(card).into_iter().map(key_of).collect()
    }

    /// The keys of the rules that have the wording at this place, which is then not given again.
    pub fn keys_sharing(&self, card: &Card, wording: usize) -> Vec<u64> {
        let rules = declining_rules(card).into_iter().map(|clause| clause.then);
        let sharing = rules.filter(|&rule| self.policy.namesakes[rule] == Some(wording));
        sharing.map(|rule| self.rule_key(rule)).collect()
    }
}

pub fn texts_compared_with<'e>(symbol: &str, expression: &'e Expr) -> Vec<&'e String> {
    let Expr::Call(Op::Equal | Op::Unequal | Op::In, sides) = expression else { return Vec::new() };
    if !sides.contains(&Expr::Column(symbol.into())) {
        return Vec::new();
    }
    sides
        .iter()
        .filter_map(|side| if let Expr::Text(text) = side { Some(text) } else { None })
        .collect()
}

/// The clauses that decline by a rule, each with its rule. They come before all others.
pub fn declining_rules(card: &Card) -> Vec<Clause<usize>> {
    let declining = card.verdicts().into_iter().filter(|it| it.then.decision == Decision::Decline);
    declining.filter_map(|Clause { when, then }| Some(Clause { when, then: then.rule? })).collect()
}
