//! Whether a variable's effect is another in the group than in the rest. It needs no new card, so
//! it also sifts the splits of a search.

use super::OneCard;
use super::group::Group;
use super::observations::Observations;
use super::residuals::Residuals;
use super::search::{MOST_VARIABLES, commonest_categories, ordinary_numbers};
use crate::analysis::model::variables::Binned;
use crate::data::Values;
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::measure::significance::chi_square_p;
use crate::stats::{Design, Term};

/// These keep a fit finite where the group is also a bin of the card.
const NEAR_ONE: Prior = Prior::Near { centre: 1.0, strength: 1.0 };
const NEAR_ZERO: Prior = Prior::Near { centre: 0.0, strength: 1.0 };
const RANK_CLASSES: usize = 16;

/// The effect that differs most clearly.
pub struct Difference {
    /// Absent where it is the score as a whole that is steeper on one side.
    pub variable: Option<String>,
    /// It allows for all the effects that were tested.
    pub p_value: f64,
    pub(super) chi_square: f64,
}

pub struct Contrast {
    pub difference: Option<Difference>,
    /// What an intercept for the group adds to the log-likelihood.
    pub gain_by_level: f64,
}

/// One way in which a variable may bear on the risk.
struct Effect {
    variable: String,
    /// Of the observed rows.
    codes: Vec<u8>,
    values: Vec<f64>,
}

pub struct Effects<'a> {
    observed: &'a Observations,
    /// Each variable's part of the card's log-odds.
    of_card: Vec<Effect>,
    others: Vec<Effect>,
    log_likelihood: f64,
}

pub struct Refitted {
    pub log_odds: Vec<f64>,
    log_likelihood: f64,
}

/// With a multiplier for each term, and given the rows' sides, with an intercept for each.
pub fn refitted(design: &Design, sides: Option<&[u8]>, progress: &Progress) -> Result<Refitted> {
    let mut priors = vec![NEAR_ONE; design.terms.len()];
    let mut design = design.clone();
    if let Some(sides) = sides {
        design.terms.push(Group::indicator(sides));
        priors.push(NEAR_ZERO);
    }
    let fit = ridge::fit(&design, &priors, progress)?
        .ok_or_else(|| input!("the group's level of risk cannot be estimated"))?;
    Ok(Refitted { log_odds: design.predict(&fit.coefficients), log_likelihood: fit.log_likelihood })
}

impl Effect {
    fn term(&self) -> Term<'_> {
        Term { codes: &self.codes, values: self.values.clone() }
    }

    fn at(&self, place: usize) -> f64 {
        self.values[usize::from(self.codes[place])]
    }

    /// Those that its points would not show. Opposite effects on the two sides cancel out, and the
    /// card then has no points for the variable at all.
    fn beside_points(variable: &Binned, is_in_card: bool, observed: &Observations) -> Vec<Self> {
        let effect = |code: &dyn Fn(usize) -> u8, values| Self {
            variable: variable.name.clone(),
            codes: observed.rows.iter().map(|&row| code(row)).collect(),
            values,
        };
        let flag = |holds: &dyn Fn(usize) -> bool| effect(&|row| holds(row).into(), vec![0.0, 1.0]);

        let mut effects = Vec::new();
        if observed.rows.iter().any(|&row| variable.values.is_missing(row)) {
            effects.push(flag(&|row| variable.values.is_missing(row)));
        }
        match &*variable.values {
            Values::Text(text) => {
                for level in commonest_categories(text, observed) {
                    effects.push(flag(&|row| text.codes.at(row) as usize == level));
                }
            }
            // Its rank would only pick up the slope that is left within the card's bins.
            _ if is_in_card => {}
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                let Some(spread) = ordinary_numbers(variable, observed) else { return effects };
                let cuts = spread.equal_cuts(RANK_CLASSES);
                let special = variable.classes.codes();
                let class = |row: usize| match numbers.at(row) {
                    number if number.is_nan() || special.contains(&number) => cuts.len() as u8 + 1,
                    number => cuts.partition_point(|&cut| cut < number) as u8,
                };
                let mut ranks: Vec<_> = (0..=cuts.len()).map(|rank| rank as f64).collect();
                ranks.push(cuts.len() as f64 / 2.0);
                effects.push(effect(&class, ranks));
            }
        }
        effects
    }
}

fn design_of<'a>(effects: &'a [Effect], observed: &'a Observations) -> Design<'a> {
    Design { terms: effects.iter().map(Effect::term).collect(), outcomes: &observed.outcomes }
}

impl<'a> Effects<'a> {
    pub fn new(card: &OneCard, observed: &'a Observations, progress: &Progress) -> Result<Self> {
        let mut of_card = Vec::new();
        for member in &card.model.members {
            let variable = member.variable.name.clone();
            let codes = observed.select(&member.variable.codes);
            of_card.push(Effect { variable, codes, values: member.log_odds() });
        }
        let others = card.usable.iter().take(MOST_VARIABLES).map_in_parallel(|variable| {
            Effect::beside_points(variable, card.model.member(&variable.name).is_some(), observed)
        });
        let fit = refitted(&design_of(&of_card, observed), None, progress)?;
        Ok(Self {
            observed,
            of_card,
            others: others.into_iter().flatten().collect(),
            log_likelihood: fit.log_likelihood,
        })
    }

    pub fn between(&self, group: &Group, progress: &Progress) -> Result<Contrast> {
        let sides = self.observed.select(group.sides());
        let fit = refitted(&design_of(&self.of_card, self.observed), Some(&sides), progress)?;
        let residuals = Residuals::new(self.observed, sides, &fit.log_odds);

        // One card can give the variable of the split another slope on either side, by its bins.
        let of_split = group.condition.columns();
        let is_tested = |effect: &&Effect| !of_split.contains(&effect.variable.as_str());

        let mut tests = Vec::new();
        for effect in self.of_card.iter().chain(&self.others).filter(is_tested) {
            progress.check()?;
            let chi_square = residuals.chi_square(|place| effect.at(place));
            tests.extend(chi_square.map(|chi_square| (Some(&effect.variable), chi_square)));
        }
        let parts: Vec<_> = self.of_card.iter().filter(is_tested).collect();
        if parts.len() > 1 {
            let score = |place: usize| parts.iter().map(|part| part.at(place)).sum();
            let scores: Vec<f64> = (0..self.observed.rows.len()).map(score).collect();
            let chi_square = residuals.chi_square(|place| scores[place]);
            tests.extend(chi_square.map(|chi_square| (None, chi_square)));
        }

        let clearest = tests.iter().max_by(|(_, a), (_, b)| a.total_cmp(b));
        let difference = clearest.map(|&(variable, chi_square)| Difference {
            variable: variable.cloned(),
            p_value: (chi_square_p(chi_square, 1.0) * tests.len() as f64).min(1.0),
            chi_square,
        });
        Ok(Contrast { difference, gain_by_level: fit.log_likelihood - self.log_likelihood })
    }
}
