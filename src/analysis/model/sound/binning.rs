//! The bins that a variable enters the programme with.

use std::sync::Arc;

use crate::analysis::model::curve::Curve;
use crate::analysis::model::smooth::shaping;
use crate::analysis::model::variables::Binned;
use crate::binning::sound_steps::{self, CurveClass};
use crate::binning::{self, Manual, Method, Trend};
use crate::stats::Size;
use crate::stats::isotonic::Point;

/// `classic` is the variable as the WOE fit would have it. Its bins stay if the analyst chose them, or chose
/// the method. So they do if it is kept, and the curve has no step.
pub fn first_bins(classic: &Binned, curve: &Arc<Curve>, is_kept: bool) -> Binned {
    let recipe = &classic.recipe;
    if recipe.manual.is_typed() || recipe.limits.method != Method::Optimal {
        return classic.clone();
    }
    let (order, classes) = shaped_classes(classic, curve);
    let starts = sound_steps::starts(&classes, classic.evidence.total, &recipe.limits);
    if starts.is_empty() && is_kept {
        return classic.clone();
    }
    with_manual(classic, &shaping::manual_of(classic, curve, &order, starts)).without_thin_bins()
}

/// In the cuts or groups of `other`, with the variable's own placements.
pub fn in_bins_of(classic: &Binned, other: &Binned) -> Binned {
    with_manual(classic, &other.stated_bins(&classic.recipe.manual)).without_thin_bins()
}

fn with_manual(classic: &Binned, manual: &Manual) -> Binned {
    classic.with_bins(binning::design(&classic.classes, &classic.recipe.limits, manual))
}

/// The ordinary classes in the order that steps follow, with the curve projected on its trend.
fn shaped_classes(classic: &Binned, curve: &Curve) -> (Vec<usize>, Vec<CurveClass>) {
    let sizes = if classic.known.are_counted_by(&classic.outcomes) {
        curve.counts.iter().map(|&counts| Size::counted(classic.outcomes.weighed(counts))).collect()
    } else {
        classic.known.sizes(&curve.classes.assign(&classic.values), curve.counts.len())
    };
    let mut order: Vec<_> = (0..curve.regular).collect();
    if !curve.is_ordered {
        order.sort_by(|&a, &b| curve.effects[a].total_cmp(&curve.effects[b]));
    }
    let class = |&at: &usize| CurveClass {
        point: Point { value: curve.effects[at], weight: curve.information[at], fixed: None },
        counts: curve.counts[at],
        size: sizes[at],
    };
    let mut classes: Vec<_> = order.iter().map(class).collect();
    if curve.is_ordered {
        let trend = match classic.recipe.limits.trend {
            Trend::Auto => sound_steps::observed_trend(&classes),
            stated => stated,
        };
        let points: Vec<_> = classes.iter().map(|class| class.point).collect();
        let projected = trend.project(&points, points.len(), &[]).unwrap_or_default();
        for (class, value) in classes.iter_mut().zip(projected) {
            class.point.value = value;
        }
    }
    (order, classes)
}
