//! The card as it is saved and exported. `docs/formats.md` describes each field.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::expression::{Expr, Kinds};
use super::links::Link;
use super::scale::Scale;
use super::{Input, Offer, Reference, Rule};
use crate::binning::{Bin, Bins};
use crate::data::{Kind, Reading, truths_among};
use crate::error::{Result, input};
use crate::stats::ratio;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Card {
    /// The columns that scoring needs.
    pub inputs: Vec<Input>,
    /// How some of the inputs are made from further tables.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<Link>,
    /// The encoding of the development file.
    pub encoding: Option<String>,
    /// Run in order. One may replace an input or an earlier formula of its name.
    pub formulas: Vec<Formula>,
    pub variables: Vec<Variable>,
    /// The log-odds of bad before any variable's part.
    pub intercept: f64,
    pub base_points: f64,
    pub scale: Scale,
    /// Best first.
    pub grades: Vec<Grade>,
    /// Its grades are those of its outcome, and its PD is only the chance of being among the
    /// worse ones.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_ordinal: bool,
    pub cutoff: Option<Cutoff>,
    /// In the order in which they are named as the cause.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    /// Worked out in order. Each may use the earlier ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub offers: Vec<Offer>,
    pub most_reasons: usize,
    pub reference: Reference,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Formula {
    pub name: String,
    pub expression: Expr,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    /// What a declined applicant is told.
    pub reason: String,
    /// Points below this are a reason.
    pub baseline: f64,
    #[serde(flatten)]
    pub bins: Bins,
    /// One for each bin, and last the one for unseen values.
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Slot {
    pub woe: f64,
    /// What the model took in place of the WOE.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fitted: Option<f64>,
    /// The slot's part of the unrounded log-odds of bad.
    pub log_odds: f64,
    pub points: f64,
    /// The analyst set the points.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_own: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Grade {
    pub name: String,
    /// The lowest score of the grade. The last grade has none.
    pub from: Option<f64>,
    /// The mean probability of bad of its development rows.
    pub pd: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cutoff {
    /// Scores at or above this are approved.
    pub approve: f64,
    /// Lower scores at or above this are referred.
    pub refer: Option<f64>,
}

impl Variable {
    pub fn points(&self) -> impl Iterator<Item = f64> + '_ {
        self.slots.iter().map(|slot| slot.points)
    }

    pub fn most_points(&self) -> f64 {
        self.points().fold(f64::MIN, f64::max)
    }

    pub fn least_points(&self) -> f64 {
        self.points().fold(f64::MAX, f64::min)
    }

    /// The mean points of rows spread over the slots like this.
    pub fn mean_points(&self, weights: &[f64]) -> Option<f64> {
        let total = self.points().zip(weights).map(|(points, weight)| points * weight).sum();
        ratio(total, weights.iter().sum())
    }

    /// What keeps it from scoring a column of this kind, if there is one.
    fn fault(&self, kind: Option<Kind>, scale: Scale) -> Option<&str> {
        let Some(kind) = kind else { return Some("it is not among the inputs") };
        if self.slots.len() != self.bins.slots() {
            return Some("its points do not match its bins");
        }
        let is_misfit = |bin: &Bin| match kind {
            Kind::Categorical => bin.range.is_some() || !bin.codes.is_empty(),
            Kind::Numeric | Kind::Date => !bin.categories.is_empty(),
        };
        if self.bins.bins.iter().any(is_misfit) {
            return Some("its bins do not match the kind of its column");
        }
        if self.points().any(|points| scale.round(points) != points) {
            return Some("its points have too many decimals");
        }
        self.bins.fault()
    }
}

impl Card {
    pub fn input_kinds(&self) -> Kinds {
        self.inputs.iter().map(|input| (input.name.clone(), input.reading.kind)).collect()
    }

    /// A card of the first release does not say that an input is a boolean, but its bins do.
    pub fn reading_of(&self, input: &Input) -> Reading {
        let truths = input.reading.truths.clone().or_else(|| {
            let variable = self.variable_binning(input)?;
            truths_among(variable.bins.bins.iter().flat_map(|bin| &bin.categories))
        });
        Reading { truths, ..input.reading.clone() }
    }

    /// The variable that bins the input as it is read, with no formula between.
    fn variable_binning(&self, input: &Input) -> Option<&Variable> {
        if self.formulas.iter().any(|formula| formula.name == input.name) {
            return None;
        }
        self.variables.iter().find(|variable| variable.name == input.name)
    }

    /// The input that a variable is, or the first that it is derived from.
    pub fn source_of<'a>(&'a self, variable: &'a str) -> &'a str {
        let mut source = variable;
        for formula in self.formulas.iter().rev() {
            if formula.name == source
                && let Some(&first) = formula.expression.columns().first()
            {
                source = first;
            }
        }
        source
    }

    /// Refuses a card that was damaged or edited into something that cannot score soundly.
    pub fn verify(&self) -> Result<()> {
        self.verify_links()?;
        let mut kinds = self.input_kinds();
        for formula in &self.formulas {
            let kind = formula
                .expression
                .kind(&kinds)
                .map_err(|error| input!("formula {}: {error}", formula.name))?;
            kinds.insert(formula.name.clone(), kind);
        }
        for variable in &self.variables {
            if let Some(fault) = variable.fault(kinds.get(&variable.name).copied(), self.scale) {
                return Err(input!("variable {}: {fault}", variable.name));
            }
        }
        self.verify_policy(kinds)?;

        let slots: Vec<_> = self.variables.iter().map(|variable| variable.slots.len()).collect();
        let is_sound = self.scale.is_sound()
            && self.reference.fits(&slots, self.inputs.len())
            && !self.variables.is_empty();
        if is_sound {
            Ok(())
        } else {
            Err(input!("its scale or its development counts do not match its variables"))
        }
    }
}

/// The formulas that these columns need, in order, and the columns that those start from.
pub fn lineage<'a>(
    formulas: impl DoubleEndedIterator<Item = Formula>,
    columns: impl IntoIterator<Item = &'a str>,
) -> (Vec<Formula>, HashSet<String>) {
    let mut needed: HashSet<String> = columns.into_iter().map(String::from).collect();
    let mut used = Vec::new();
    for formula in formulas.rev() {
        if needed.remove(&formula.name) {
            needed.extend(formula.expression.columns().into_iter().map(String::from));
            used.insert(0, formula);
        }
    }
    (used, needed)
}
