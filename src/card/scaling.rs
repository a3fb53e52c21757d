//! From log-odds to points.

use super::{Card, Scale};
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
        let extreme = |pick: fn(f64, f64) -> f64| -> Vec<f64> {
            card.variables
                .iter()
                .map(|variable| {
                    variable.slots.iter().map(|slot| slot.log_odds).reduce(pick).unwrap_or(0.0)
                })
                .collect()
        };
        let (riskiest, safest) = (extreme(f64::max), extreme(f64::min));
        let worst = card.intercept + riskiest.iter().sum::<f64>();
        let spread = riskiest.iter().sum::<f64>() - safest.iter().sum::<f64>();
        let range = self.range.filter(|_| spread > 0.0);
        let scale = range.map_or(self.scale(), |(low, high)| {
            let factor = (high - low) / spread;
            Scale { factor, offset: low + factor * worst, decimals: self.decimals }
        });

        // Each variable's points at log-odds 0. The base takes what is left, so the offset enters once.
        let (total, count) = (scale.score(card.intercept), card.variables.len() as f64);
        let is_spread = self.base_points == BasePoints::Spread;
        let origin = |riskiest: &f64| match (self.no_negative, is_spread) {
            (false, true) => total / count,
            (false, false) => 0.0,
            (true, true) => scale.factor * riskiest + (scale.score(worst) / count).max(0.0),
            (true, false) => scale.factor * riskiest,
        };
        let origins: Vec<_> = riskiest.iter().map(origin).collect();
        let base = total - origins.iter().sum::<f64>();
        (card.scale, card.base_points) = (scale, scale.round(base));

        // To meet a range exactly, the extremes carry their rounding errors on to the next variable.
        let mut carried = [base - card.base_points; 2];
        for (index, variable) in card.variables.iter_mut().enumerate() {
            let exact = |log_odds: f64| origins[index] - scale.factor * log_odds;
            let [least, most] =
                [(0, riskiest[index]), (1, safest[index])].map(|(end, log_odds)| {
                    let wanted = exact(log_odds) + carried[end];
                    carried[end] = wanted - scale.round(wanted);
                    scale.round(wanted)
                });
            for slot in &mut variable.slots {
                slot.points = match range {
                    Some(_) if slot.log_odds == riskiest[index] => least,
                    Some(_) if slot.log_odds == safest[index] => most.max(least),
                    Some(_) => scale.round(exact(slot.log_odds)).min(most).max(least),
                    None => scale.round(exact(slot.log_odds)),
                };
            }
            variable.baseline = scale.round(origins[index]);
        }
    }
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
        assert!(
            (Scaling { base_score: 200.0, ..Scaling::default() }.scale().offset - 87.1229).abs()
                < 5e-5
        );
    }
}
