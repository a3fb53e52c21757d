//! From log-odds to points.

use super::{Card, Scale, Variable};
use crate::math::ln;
use crate::text::named;

named! {
    /// Where the points of the intercept and the offset go.
    BasePoints as "place for base points" {
        Spread = "spread",
        Separate = "separate",
    }
}

named! {
    Preset as "preset" {
        Usual = "600-at-50",
        Riskier = "600-at-20",
        Bureau = "660-at-20",
        Low = "200-at-50",
        Subprime = "600-at-10",
        LowSubprime = "500-at-10",
    }
}

impl Preset {
    /// The base score and the base odds.
    pub fn anchor(self) -> (f64, f64) {
        match self {
            Self::Usual => (600.0, 50.0),
            Self::Riskier => (600.0, 20.0),
            Self::Bureau => (660.0, 20.0),
            Self::Low => (200.0, 50.0),
            Self::Subprime => (600.0, 10.0),
            Self::LowSubprime => (500.0, 10.0),
        }
    }
}

/// What the analyst asks of the points.
#[derive(Clone, Debug, PartialEq)]
pub struct Scaling {
    pub base_score: f64,
    pub base_odds: f64,
    pub pdo: f64,
    pub odds_multiple: f64,
    /// The lowest and highest possible score. It replaces the four figures above.
    pub range: Option<(f64, f64)>,
    pub base_points: BasePoints,
    pub no_negative: bool,
    pub decimals: u32,
}

impl Default for Scaling {
    fn default() -> Self {
        let (base_score, base_odds) = Preset::default().anchor();
        Self {
            base_score,
            base_odds,
            pdo: 20.0,
            odds_multiple: 2.0,
            range: None,
            base_points: BasePoints::Spread,
            no_negative: false,
            decimals: 0,
        }
    }
}

impl Scaling {
    pub fn scale(&self) -> Scale {
        let factor = self.pdo / ln(self.odds_multiple);
        Scale {
            factor,
            offset: self.base_score - factor * ln(self.base_odds),
            decimals: self.decimals,
        }
    }

    /// Gives the card its scale and points, from its log-odds. Each variable's baseline becomes
    /// its points at WOE 0.
    pub fn apply(&self, card: &mut Card) {
        let ends: Vec<_> = card.variables.iter().map(Ends::of).collect();
        let riskiest: f64 = ends.iter().map(|ends| ends.riskiest).sum();
        let safest: f64 = ends.iter().map(|ends| ends.safest).sum();
        let worst = card.intercept + riskiest;
        let ranged_scale = self.scale_of_range(worst, riskiest - safest);
        let scale = ranged_scale.unwrap_or(self.scale());

        // The base takes what the variables' origins leave, so the offset enters once.
        let total = scale.score(card.intercept);
        let origins = self.origins(&ends, scale, total, worst);
        let base = total - origins.iter().sum::<f64>();
        card.scale = scale;
        card.base_points = scale.round(base);

        // To meet a range exactly, each end carries its rounding error on to the next variable.
        let mut low_error = base - card.base_points;
        let mut high_error = low_error;
        for ((variable, ends), origin) in card.variables.iter_mut().zip(ends).zip(origins) {
            let exact = |log_odds: f64| origin - scale.factor * log_odds;
            let least = round_carrying(scale, exact(ends.riskiest), &mut low_error);
            let most = round_carrying(scale, exact(ends.safest), &mut high_error);
            for slot in &mut variable.slots {
                let rounded = scale.round(exact(slot.log_odds));
                slot.points = match ranged_scale {
                    Some(_) if slot.log_odds == ends.riskiest => least,
                    Some(_) if slot.log_odds == ends.safest => most.max(least),
                    Some(_) => rounded.min(most).max(least),
                    None => rounded,
                };
            }
            variable.baseline = scale.round(origin);
        }
    }

    /// The scale that stretches the card's log-odds over the range, if one is asked and they vary.
    fn scale_of_range(&self, worst: f64, spread: f64) -> Option<Scale> {
        let (low, high) = self.range?;
        let factor = (high - low) / spread;
        let scale = Scale { factor, offset: low + factor * worst, decimals: self.decimals };
        (spread > 0.0).then_some(scale)
    }

    /// Each variable's points at log-odds 0. `total` is the score there, and `worst` the highest
    /// log-odds of the card.
    fn origins(&self, ends: &[Ends], scale: Scale, total: f64, worst: f64) -> Vec<f64> {
        let count = ends.len() as f64;
        let origin = |ends: &Ends| {
            // From here, the riskiest bin has no points.
            let lift = scale.factor * ends.riskiest;
            match (self.base_points, self.no_negative) {
                (BasePoints::Spread, false) => total / count,
                (BasePoints::Spread, true) => lift + (scale.score(worst) / count).max(0.0),
                (BasePoints::Separate, false) => 0.0,
                (BasePoints::Separate, true) => lift,
            }
        };
        ends.iter().map(origin).collect()
    }
}

/// The highest and the lowest log-odds of a variable's slots.
struct Ends {
    riskiest: f64,
    safest: f64,
}

impl Ends {
    fn of(variable: &Variable) -> Self {
        let log_odds = || variable.slots.iter().map(|slot| slot.log_odds);
        Self {
            riskiest: log_odds().reduce(f64::max).unwrap_or(0.0),
            safest: log_odds().reduce(f64::min).unwrap_or(0.0),
        }
    }
}

/// Rounds the points with the error so far, and leaves the new error in its place.
fn round_carrying(scale: Scale, points: f64, error: &mut f64) -> f64 {
    let wanted = points + *error;
    let rounded = scale.round(wanted);
    *error = wanted - rounded;
    rounded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_matches_the_worked_examples() {
        let scale = Scaling::default().scale();
        assert!((scale.factor - 28.8539).abs() < 5e-5 && (scale.offset - 487.1229).abs() < 5e-5);
        assert_eq!(
            [100.0, 200.0].map(|odds: f64| scale.round(scale.score(-odds.ln()))),
            [620.0, 640.0]
        );
        let low = Scaling { base_score: 200.0, ..Scaling::default() }.scale();
        assert!((low.offset - 87.1229).abs() < 5e-5);
    }
}
