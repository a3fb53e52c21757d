//! The bins that a variable enters the programme with.

use std::sync::Arc;

use crate::analysis::model::curve::Curve;
use crate::analysis::model::smooth::shaping;
use crate::analysis::model::variables::Binned;
use crate::binning::sound_steps::{self, CurveClass, ObservedTrend};
use crate::binning::{self, Manual, Method, Trend};
use crate::ordering::ShortSort;
use crate::stats::Size;
use crate::stats::fit::isotonic::Point;

/// `classic` is the variable as the WOE fit would have it. Its bins stay if the analyst chose them,
/// or chose the method. So they do if it is kept, and the curve has no step.
pub fn first_bins(classic: &Binned, curve: &Arc<Curve>, is_kept: bool) -> Binned {
    let spec = &classic.spec;
    if spec.manual.is_typed() || spec.limits.method != Method::Optimal {
        return classic.clone();
    }
    let (order, classes) = classes_in_order(classic, curve);
    let trend = if curve.is_ordered { spec.limits.trend } else { Trend::Free };
    let starts = starts_of_steps(classic, &classes, trend);
    if starts.is_empty() && is_kept {
        return classic.clone();
    }
    with_manual(classic, &shaping::manual_of(classic, curve, &order, starts)).without_thin_bins()
}

/// The classes at which a step starts.
fn starts_of_steps(classic: &Binned, classes: &[CurveClass], trend: Trend) -> Vec<usize> {
    let steps_with = |trend: Trend| {
        let shaped = projected(classes, trend);
        sound_steps::starts(&shaped, classic.woe_table.total, &classic.spec.limits)
    };
    if trend != Trend::Auto {
        return steps_with(trend);
    }
    let ObservedTrend { straight, turning } = sound_steps::observed_trend(classes);
    if let Some(turning) = turning {
        let starts = steps_with(turning);
        // Steps on the lesser leg of a turn alone would say the opposite of most of the data.
        if shape_of(classes, &starts).is_some_and(|shape| shape == straight || shape == turning) {
            return starts;
        }
    }
    steps_with(straight)
}

/// In the cuts or groups of `other`, with the variable's own placements.
pub fn in_bins_of(classic: &Binned, other: &Binned) -> Binned {
    with_manual(classic, &other.stated_bins(&classic.spec.manual)).without_thin_bins()
}

fn with_manual(classic: &Binned, manual: &Manual) -> Binned {
    classic.with_bins(binning::design(&classic.classes, &classic.spec.limits, manual))
}

/// The ordinary classes in the order that steps follow.
fn classes_in_order(classic: &Binned, curve: &Curve) -> (Vec<usize>, Vec<CurveClass>) {
    let sizes = if classic.known.are_counted_by(&classic.outcomes) {
        curve.counts.iter().map(|&counts| Size::counted(classic.outcomes.weighed(counts))).collect()
    } else {
        classic.known.sizes(&curve.classes.assign(&classic.values), curve.counts.len())
    };
    let mut order: Vec<_> = (0..curve.regular).collect();
    if !curve.is_ordered {
        order.order_by(|&a, &b| curve.effects[a].total_cmp(&curve.effects[b]));
    }
    let class = |&at: &usize| CurveClass {
        point: Point { value: curve.effects[at], weight: curve.information[at], fixed: None },
        counts: curve.counts[at],
        size: sizes[at],
        follows_gap: curve.gaps.contains(&at),
    };
    let classes = order.iter().map(class).collect();
    (order, classes)
}

/// With the nearest curve that has this trend.
fn projected(classes: &[CurveClass], trend: Trend) -> Vec<CurveClass> {
    let points: Vec<_> = classes.iter().map(|class| class.point).collect();
    let values = trend.project(&points, points.len(), &[]).unwrap_or_default();
    let with_value = |(class, value): (&CurveClass, f64)| CurveClass {
        point: Point { value, ..class.point },
        ..*class
    };
    classes.iter().zip(values).map(with_value).collect()
}

/// Of the bad rates of the steps that start at these classes.
fn shape_of(classes: &[CurveClass], starts: &[usize]) -> Option<Trend> {
    let edges = [&[0], starts, &[classes.len()]].concat();
    let step = |edge: &[usize]| classes[edge[0]..edge[1]].iter().map(|class| class.counts).sum();
    Trend::of(&edges.windows(2).map(step).collect::<Vec<_>>())
}
