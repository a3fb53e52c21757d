//! What each variable gives to a card's power.
//!
//! A card works by scoring goods above bads. The gap between their mean scores is the sum of the
//! gaps between their mean points, so it parts among the variables exactly and in no chosen order.
//! For one variable scored by its WOE, the gap is its IV times the scale's factor.

use crate::binning::Trend;
use crate::card::{Card, Scored, Variable};
use crate::ordering::ShortSort;
use crate::stats::{Counts, Outcomes};

pub struct Contribution<'a> {
    pub variable: &'a Variable,
    /// The goods' mean points less the bads'.
    pub gap: f64,
    /// Of the whole gap. `None` unless the card scores goods above bads.
    pub share: Option<f64>,
}

pub struct Contributions<'a> {
    /// The goods' mean score less the bads'.
    pub gap: f64,
    /// The largest first.
    pub parts: Vec<Contribution<'a>>,
}

impl<'a> Contributions<'a> {
    /// `None` unless the rows have both outcomes.
    pub fn of(card: &'a Card, scored: &Scored, outcomes: &Outcomes) -> Option<Self> {
        let mut parts = Vec::new();
        for (variable, slots) in card.variables.iter().zip(&scored.slots) {
            let counts = outcomes.by_code(slots, variable.slots.len());
            let mean = |part: fn(&Counts) -> f64| {
                variable.mean_points(&counts.iter().map(part).collect::<Vec<_>>())
            };
            let gap = mean(|counts| counts.goods)? - mean(|counts| counts.bads)?;
            parts.push(Contribution { variable, gap, share: None });
        }
        let gap: f64 = parts.iter().map(|part| part.gap).sum();
        for part in &mut parts {
            part.share = (gap > 0.0).then(|| part.gap / gap);
        }
        parts.order_by(|a, b| b.gap.total_cmp(&a.gap));
        Some(Self { gap, parts })
    }
}

impl Contribution<'_> {
    /// How risk moves along the ranges of a number, by their points. `None` if those are level.
    pub fn shape(&self) -> Option<Trend> {
        let of_ranges = self.variable.points().take(self.variable.bins.ranges());
        Trend::of_risks(&of_ranges.map(|points| -points).collect::<Vec<_>>())
    }
}
