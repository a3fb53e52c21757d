//! Policy rules and offers, as a card carries them.

use serde::{Deserialize, Serialize};

use super::Card;
use super::expression::{Expr, Kinds};
use super::links::links_for;
use crate::data::Kind;
use crate::error::{Result, input};
use crate::text::{Named, named};

named! {
    RuleAction as "action" {
        Decline = "decline",
        Refer = "refer",
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    pub name: String,
    pub action: RuleAction,
    /// It fires only where this holds, and not where it cannot be told.
    pub condition: Expr,
    /// What an applicant whom it declines is told.
    pub reason: String,
}

/// A result for the applicants who are not declined, such as a limit or a rate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub name: String,
    pub expression: Expr,
}

named! {
    /// What the card itself gives, by the name of its column in a rule or an offer.
    CardResult as "result" {
        Score = "card.score",
        Pd = "card.pd",
        Grade = "card.grade",
    }
}

impl CardResult {
    /// As `score` writes it, and as it may be typed where the data has no such column.
    pub fn short_name(self) -> &'static str {
        match self {
            Self::Score => "score",
            Self::Pd => "pd",
            Self::Grade => "grade",
        }
    }

    /// The one that a column of an expression stands for.
    pub fn in_column(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|result| result.name() == name)
    }

    pub fn kind(self) -> Kind {
        match self {
            Self::Score | Self::Pd => Kind::Numeric,
            Self::Grade => Kind::Categorical,
        }
    }
}

impl Card {
    pub fn has_rules_or_offers(&self) -> bool {
        !self.rules.is_empty() || !self.offers.is_empty()
    }

    /// The conditions of the rules, and then the expressions of the offers.
    pub fn policy_expressions(&self) -> impl Iterator<Item = &Expr> {
        let conditions = self.rules.iter().map(|rule| &rule.condition);
        conditions.chain(self.offers.iter().map(|offer| &offer.expression))
    }

    /// The card that only scores, and needs no input for a rule or an offer.
    pub fn without_rules_and_offers(&self) -> Self {
        let names = self.variables.iter().map(|variable| variable.name.as_str());
        let (formulas, needed) = super::lineage(self.formulas.iter().cloned(), names);
        let mut card = Self { formulas, rules: Vec::new(), offers: Vec::new(), ..self.clone() };
        card.reference.under_rules = None;
        card.inputs.retain(|input| needed.contains(&input.name));
        card.links = links_for(&self.links, &card.inputs);
        let mut inputs = self.inputs.iter();
        card.reference.inputs.retain(|_| inputs.next().is_some_and(|it| needed.contains(&it.name)));
        card
    }

    /// The card was verified when it was made or read, so every expression has a kind.
    pub fn offer_kinds(&self) -> Vec<Kind> {
        let mut kinds = self.input_kinds();
        kinds.extend(CardResult::ALL.iter().map(|result| (result.to_string(), result.kind())));
        let formulas = self.formulas.iter().map(|formula| (&formula.name, &formula.expression));
        let offers = self.offers.iter().map(|offer| (&offer.name, &offer.expression));
        for (name, expression) in formulas.chain(offers) {
            kinds.insert(name.clone(), expression.kind(&kinds).unwrap_or_default());
        }
        self.offers.iter().map(|offer| kinds[&offer.name]).collect()
    }

    /// `kinds` are those of the inputs and the formulas.
    pub(super) fn verify_policy(&self, mut kinds: Kinds) -> Result<()> {
        let counted = self.reference.under_rules.as_ref().map(|under| under.rules.len());
        if counted.is_some_and(|counted| counted != self.rules.len()) {
            return Err(input!("its development counts do not match its rules"));
        }
        for result in [CardResult::Score, CardResult::Pd, CardResult::Grade] {
            kinds.insert(result.to_string(), result.kind());
        }
        for Rule { name, condition, .. } in &self.rules {
            let kind = condition.kind(&kinds).map_err(|error| input!("rule {name}: {error}"))?;
            if kind != Kind::Numeric {
                return Err(input!("rule {name}: {condition} is not a condition"));
            }
        }
        for Offer { name, expression } in &self.offers {
            let kind = expression.kind(&kinds).map_err(|error| input!("offer {name}: {error}"))?;
            if kind == Kind::Date || kinds.insert(name.clone(), kind).is_some() {
                return Err(input!("offer {name}: it is a date, or its name is taken"));
            }
        }
        Ok(())
    }
}
