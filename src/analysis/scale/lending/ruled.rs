//! The rules, the offers and the money, worked out for every development row.

use std::collections::BTreeMap;

use super::{Checked, Development, Lending, Money};
use crate::analysis::sample::population::Population;
use crate::analysis::scale::live_counts::input_profile;
use crate::analysis::scale::points::Points;
use crate::card::expression::{Expr, Truth};
use crate::card::links::links_for;
use crate::card::{
    Card, Cutoff, Grade, Input, Rule, RuleAction, Verdict, add_offers, first_holding, verdicts,
};
use crate::data::Table;
use crate::error::Result;

pub struct Ruled {
    /// As they are worked out, in the order that they were written.
    pub lending: Lending,
    /// For each rule, on or off, what its condition is in each row.
    pub truths: Vec<Vec<Truth>>,
    /// What the rules that are on do to each row.
    pub rows: Vec<RuledRow>,
    /// The development rows with a column for each offer, in declined rows too.
    pub table: Table,
    pub money: Money,
}

/// What the rules do to a row, whatever the cut-off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RuledRow {
    Passes,
    Referred,
    Declined,
}

impl Ruled {
    pub fn of(
        Checked(lending): &Checked,
        points: &Points,
        grades: &[Grade],
        population: &Population,
    ) -> Result<Self> {
        let card = Card { grades: grades.to_vec(), ..points.card.clone() };
        let mut table = card.with_results(&population.table, &points.scored, lending.expressions());
        let truths = lending.rules.iter().map(|rule| rule.condition.truths(&table));
        let truths: Vec<_> = truths.collect::<Result<_>>()?;

        let mut rows = vec![RuledRow::Passes; table.rows];
        for (place, rule) in lending.rules_on() {
            let stopped = match rule.action {
                RuleAction::Decline => RuledRow::Declined,
                RuleAction::Refer => RuledRow::Referred,
            };
            for (row, &truth) in rows.iter_mut().zip(&truths[place]) {
                if truth == Truth::Yes {
                    *row = stopped.max(*row);
                }
            }
        }
        add_offers(&lending.offers, &mut table)?;
        let money = Money::of(lending, &table)?;
        Ok(Self { lending: lending.clone(), truths, rows, table, money })
    }

    /// Whether no rule declines or refers the row.
    pub fn passes(&self, row: usize) -> bool {
        self.rows[row] == RuledRow::Passes
    }

    pub fn fires(&self, rule: usize, row: usize) -> bool {
        self.truths[rule][row] == Truth::Yes
    }

    /// Each row's verdict, as `score` gives it, with the rule by its place among the written ones.
    /// With neither a rule nor a cut-off, everyone is approved.
    pub fn verdicts(&self, scores: &[f64], cutoff: Option<Cutoff>) -> Vec<Verdict> {
        let on: Vec<_> = self.lending.rules_on().map(|(place, _)| place).collect();
        let actions: Vec<_> = on.iter().map(|&place| self.lending.rules[place].action).collect();
        let truths: Vec<_> = on.iter().map(|&place| self.truths[place].clone()).collect();
        let clauses = verdicts(&actions, cutoff);
        let verdict = |place: u32| {
            let verdict = clauses.get(place as usize).map(|it| it.then).unwrap_or_default();
            Verdict { rule: verdict.rule.map(|rule| on[rule]), ..verdict }
        };
        first_holding(&clauses, scores, &truths).into_iter().map(verdict).collect()
    }

    /// The card with the rules that are on and the offers, and with the inputs that they need.
    pub fn added_to(
        &self,
        scoring: &Card,
        wordings: &BTreeMap<String, String>,
        development: &Development,
    ) -> Card {
        let Development { population, applicants, .. } = *development;
        let mut card = Card { offers: self.lending.offers.clone(), ..scoring.clone() };
        for (_, rule) in self.lending.rules_on() {
            card.rules.push(Rule {
                name: rule.name.clone(),
                action: rule.action,
                condition: rule.condition.clone(),
                reason: wordings.get(&rule.name).unwrap_or(&rule.name).clone(),
            });
        }

        let variables = card.variables.iter().map(|variable| variable.name.as_str());
        let (formulas, columns) =
            population.lineage(variables.chain(card.policy_expressions().flat_map(Expr::columns)));
        card.formulas = formulas;
        card.inputs = columns.iter().copied().map(Input::of).collect();
        card.links = links_for(&population.applications.links, &card.inputs);
        card.reference.under_rules = self.under_rules(development).map(Box::new);
        card.reference.inputs.clear();
        for column in columns {
            let place = scoring.inputs.iter().position(|input| input.name == column.name);
            let known = place.and_then(|place| scoring.reference.inputs.get(place)).cloned();
            let profile = known.unwrap_or_else(|| input_profile(&column.values, applicants));
            card.reference.inputs.push(profile);
        }
        card
    }
}
