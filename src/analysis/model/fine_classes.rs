//! A variable beneath its bins: its fine classes or single categories, and its smooth curve.

use crate::analysis::model::variables::Binned;
use crate::binning::{BinRef, Members};
use crate::data::{Categories, Values};
use crate::ordering::ShortSort;
use crate::stats::{Counts, ratio};
use crate::text::exact;

/// A fine class of a number, or a single category.
pub struct FineClass {
    pub label: String,
    /// Its lowest value.
    pub least: String,
    pub counts: Counts,
    /// The bin that it is in.
    pub slot: Option<usize>,
}

impl FineClass {
    pub fn all(variable: &Binned) -> Vec<Self> {
        match &*variable.values {
            Values::Text(categories) => Self::of_categories(variable, categories),
            _ => Self::of_numbers(variable),
        }
    }

    fn new(variable: &Binned, label: String, least: String, counts: Counts) -> Self {
        let slot = variable.bins.find(&BinRef::Value(least.clone()));
        Self { label, least, counts, slot }
    }

    fn of_numbers(variable: &Binned) -> Vec<Self> {
        let mut classes = Vec::new();
        for fine in &variable.classes.ordered {
            let Members::Span(least, greatest) = fine.members else { continue };
            let label = if least == greatest {
                exact(least)
            } else {
                format!("{} to {}", exact(least), exact(greatest))
            };
            classes.push(Self::new(variable, label, exact(least), fine.counts));
        }
        classes
    }

    /// Those that training has met: bin by bin, then in their own order, then by bad rate.
    fn of_categories(variable: &Binned, categories: &Categories) -> Vec<Self> {
        let empty =
            |level: &String| Self::new(variable, level.clone(), level.clone(), Counts::default());
        let mut classes: Vec<_> = categories.levels.iter().map(empty).collect();
        for (code, &counts) in categories.codes.iter().zip(&variable.outcomes.rows) {
            if let Some(class) = classes.get_mut(code as usize) {
                class.counts += counts;
            }
        }
        classes.retain(|class| class.counts.total() > 0.0);

        let order = &variable.classes.order;
        let rank = |class: &Self| (class.slot, order.iter().position(|name| *name == class.label));
        classes.order_by(|a, b| {
            let by_risk = a.counts.bad_rate().partial_cmp(&b.counts.bad_rate());
            rank(a).cmp(&rank(b)).then(by_risk.unwrap_or(a.label.cmp(&b.label)))
        });
        classes
    }

    /// The smooth fit's curve at each class, on the scale of WOE and with the mean of the bins.
    pub fn on_curve(classes: &[Self], variable: &Binned) -> Vec<Option<f64>> {
        let curve = variable.curve.as_ref().zip(level_of_curve(variable));
        let at = |class: &Self| {
            let (curve, level) = curve?;
            let place = curve.classes.find(&BinRef::Value(class.least.clone()))?;
            Some(level - curve.effects.get(place)?)
        };
        classes.iter().map(at).collect()
    }
}

fn weighted_sum(values: &[f64], weights: &[f64]) -> f64 {
    values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}

/// The WOE that an effect of 0 is drawn at.
fn level_of_curve(variable: &Binned) -> Option<f64> {
    let curve = variable.curve.as_ref()?;
    let curve_weights: Vec<_> = curve.counts.iter().map(|counts| counts.total()).collect();
    let curve_mean =
        ratio(weighted_sum(&curve.effects, &curve_weights), curve_weights.iter().sum())?;

    let woe_table = &variable.woe_table;
    let bins_mean =
        ratio(weighted_sum(variable.scores(), &woe_table.weights()), woe_table.total.total())?;
    Some(bins_mean + curve_mean)
}
