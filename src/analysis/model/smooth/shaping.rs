//! From a variable's curve to its bins and their fitted values.

use std::sync::Arc;

use super::bin_means::bin_means;
use super::curves::Curves;
use crate::analysis::model::curve::Curve;
use crate::analysis::model::variables::{Binned, Variables};
use crate::binning::{self, Manual, Method, Trend, steps};
use crate::error::Result;
use crate::math::ln;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::stats::fit::isotonic::{Point, squared_error};
use crate::stats::{Counts, shift_to_rate};

/// A turn must lower the curve's weighted squared error by this much.
const TURN_GAIN: f64 = 0.5;

/// Gives each variable that has a curve its bins. Those of `earlier` are reused where the curve and
/// the spec are the same.
pub fn shape_all(
    variables: &[Arc<Binned>],
    curves: &Curves,
    earlier: &[Arc<Binned>],
) -> Result<Variables> {
    let shaped = variables.iter().zip(&curves.curves).try_map_in_parallel(|(variable, curve)| {
        let Some(curve) = curve else { return Ok(variable.clone()) };
        let is_same = |other: &&Arc<Binned>| {
            other.curve.as_ref().is_some_and(|other| Arc::ptr_eq(other, curve))
                && other.spec == variable.spec
        };
        match earlier.iter().find(is_same) {
            Some(same) => Ok(same.clone()),
            None => shape(variable, curve, &curves.chances).map(Arc::new),
        }
    });
    shaped.map(Arc::new)
}

/// `classic` is the variable as the WOE fit would have it. Its bins stay if the analyst chose them.
fn shape(classic: &Binned, curve: &Arc<Curve>, chances: &[f64]) -> Result<Binned> {
    let spec = &classic.spec;
    let points = points_of(&curve.effects, &curve.information);
    let trend = match spec.limits.trend {
        Trend::Auto if curve.is_ordered => trend_of(&points[..curve.regular]),
        stated => stated,
    };
    let mut variable = if spec.manual.is_typed() || spec.limits.method != Method::Optimal {
        classic.clone()
    } else {
        let manual = steps_of(curve, &points[..curve.regular], trend, classic);
        classic.with_bins(binning::design(&classic.classes, &spec.limits, &manual))
    };

    let means: Vec<_> =
        bin_means(&variable, curve, chances).into_iter().map(|mean| mean.point).collect();
    let risks = trend.project(&means, variable.ordered_bins(), &[]).unwrap_or_default();
    variable.curve = Some(curve.clone());
    variable.fit_to(as_woe(&risks, &variable.woe_table.counts), Vec::new())?;
    Ok(variable)
}

fn points_of(values: &[f64], weights: &[f64]) -> Vec<Point> {
    let point = |(&value, &weight)| Point { value, weight, fixed: None };
    values.iter().zip(weights).map(point).collect()
}

fn trend_of(curve: &[Point]) -> Trend {
    let error = |trend: Trend| {
        squared_error(curve, &trend.project(curve, curve.len(), &[]).unwrap_or_default())
    };
    let better = |a: Trend, b: Trend| if error(b) < error(a) { b } else { a };
    let straight = better(Trend::Rising, Trend::Falling);
    let turning = better(Trend::Peak, Trend::Valley);
    if error(straight) - error(turning) > TURN_GAIN { turning } else { straight }
}

/// The cuts or groups that follow the curve, with the analyst's other decisions on the bins.
fn steps_of(curve: &Curve, points: &[Point], trend: Trend, classic: &Binned) -> Manual {
    let mut order: Vec<_> = (0..points.len()).collect();
    let points = if curve.is_ordered {
        let shaped = trend.project(points, points.len(), &[]).unwrap_or_default();
        points_of(&shaped, &curve.information)
    } else {
        order.order_by(|&a, &b| points[a].value.total_cmp(&points[b].value));
        order.iter().map(|&class| points[class]).collect()
    };
    let counts: Vec<_> = order.iter().map(|&class| curve.counts[class]).collect();
    let starts = steps::starts(&points, &counts, classic.woe_table.total, &classic.spec.limits);
    manual_of(classic, curve, &order, starts)
}

/// The cuts or groups of steps that start at these places in an `order` of the curve's classes.
pub fn manual_of(classic: &Binned, curve: &Curve, order: &[usize], starts: Vec<usize>) -> Manual {
    let mut manual = classic.spec.manual.clone();
    if classic.classes.is_numeric {
        let cuts = curve.classes.cuts();
        manual.cuts =
            (!order.is_empty()).then(|| starts.iter().map(|start| cuts[start - 1]).collect());
    } else {
        let edges = [vec![0], starts, vec![order.len()]].concat();
        let group = |edge: &[usize]| categories_of(curve, &order[edge[0]..edge[1]]);
        manual.groups = Some(edges.windows(2).map(group).collect());
    }
    manual
}

/// In the order of the classes if that has a meaning, and otherwise by name.
fn categories_of(curve: &Curve, classes: &[usize]) -> Vec<String> {
    let mut names = Vec::new();
    for &class in classes {
        names.extend_from_slice(&curve.classes.bins[class].categories);
    }
    if !curve.is_ordered {
        names.sort();
    }
    names
}

/// Puts risks on the scale of WOE, where higher is safer and zero is the bad rate of all rows.
fn as_woe(risks: &[f64], counts: &[Counts]) -> Vec<f64> {
    let total: Counts = counts.iter().copied().sum();
    let shift =
        shift_to_rate(risks, counts, total.bads / total.total()) - ln(total.bads / total.goods);
    let woe =
        |(risk, counts): (&f64, &Counts)| if counts.total() > 0.0 { -(risk + shift) } else { 0.0 };
    risks.iter().zip(counts).map(woe).collect()
}
