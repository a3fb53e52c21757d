//! From a variable's curve to its bins and their fitted values.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::curves::Curves;
use crate::analysis::model::curve::Curve;
use crate::analysis::model::variables::{Binned, Variables};
use crate::binning::{self, Bin, Manual, Method, Trend, steps};
use crate::error::Result;
use crate::math::ln;
use crate::stats::fit::additive::Roughness;
use crate::stats::fit::isotonic::{Point, squared_error};
use crate::stats::kernel::matrix::{self, Matrix};
use crate::stats::{Counts, ratio, shift_to_rate};

/// A turn must lower the curve's weighted squared error by this much.
const TURN_GAIN: f64 = 0.5;

/// The rows that share a class of the curve and a bin.
struct Piece {
    slot: usize,
    effect: f64,
    /// The effect of the whole class, which differs only where a bin divides it.
    class_effect: f64,
    information: f64,
}

/// The curve over one bin.
pub struct BinMean {
    /// Its mean effect, weighted by its information.
    pub point: Point,
    /// How much of that the curve's classes do not have, since the bin divides them.
    pub beyond_classes: f64,
}

/// Gives each variable that has a curve its bins. `earlier` are reused where curve and recipe are the same.
pub fn shape_all(
    variables: &[Arc<Binned>],
    curves: &Curves,
    earlier: &[Arc<Binned>],
) -> Result<Variables> {
    let shaped = variables.par_iter().zip(&curves.curves).map(|(variable, curve)| {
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
    shaped.collect::<Result<_>>().map(Arc::new)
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

/// For each slot. `chances` are the smooth model's.
pub fn bin_means(variable: &Binned, curve: &Curve, chances: &[f64]) -> Vec<BinMean> {
    let mut sums = vec![[0.0; 3]; variable.bins.slots()];
    for piece in pieces(variable, curve, chances) {
        let [weight, effect, beyond] = &mut sums[piece.slot];
        *weight += piece.information;
        *effect += piece.information * piece.effect;
        *beyond += piece.information * (piece.effect - piece.class_effect);
    }
    let mean = |[weight, effect, beyond]: [f64; 3]| BinMean {
        point: Point { value: ratio(effect, weight).unwrap_or(0.0), weight, fixed: None },
        beyond_classes: ratio(beyond, weight).unwrap_or(0.0),
    };
    sums.into_iter().map(mean).collect()
}

fn points_of(values: &[f64], weights: &[f64]) -> Vec<Point> {
    values
        .iter()
        .zip(weights)
        .map(|(&value, &weight)| Point { value, weight, fixed: None })
        .collect()
}

fn trend_of(curve: &[Point]) -> Trend {
    let error = |trend: Trend| {
        squared_error(curve, &trend.project(curve, curve.len(), &[]).unwrap_or_default())
    };
    let better = |a: Trend, b: Trend| if error(b) < error(a) { b } else { a };
    let (straight, turning) =
        (better(Trend::Rising, Trend::Falling), better(Trend::Peak, Trend::Valley));
    if error(straight) - error(turning) > TURN_GAIN { turning } else { straight }
}

/// The cuts or groups that follow the curve, with the analyst's other decisions on the bins.
fn steps_of(curve: &Curve, points: &[Point], trend: Trend, classic: &Binned) -> Manual {
    let (mut order, mut points): (Vec<_>, _) = ((0..points.len()).collect(), points.to_vec());
    if curve.is_ordered {
        let shaped = trend.project(&points, points.len(), &[]).unwrap_or_default();
        points = points_of(&shaped, &curve.information);
    } else {
        order.sort_by(|&a, &b| points[a].value.total_cmp(&points[b].value));
        points = order.iter().map(|&class| points[class]).collect();
    }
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
        let group = |edge: &[usize]| {
            let mut names: Vec<_> = order[edge[0]..edge[1]]
                .iter()
                .flat_map(|&class| curve.classes.bins[class].categories.clone())
                .collect();
            if !curve.is_ordered {
                names.sort();
            }
            names
        };
        manual.groups =
            Some([vec![0], starts, vec![order.len()]].concat().windows(2).map(group).collect());
    }
    manual
}

/// The one bin that holds all of a class, unless the class is divided.
fn slot_of(class: &Bin, variable: &Binned) -> Option<usize> {
    let holds = |bin: &Bin| {
        let covers =
            class.range.is_none_or(|inner| bin.range.is_some_and(|outer| outer.covers(inner)));
        covers
            && class.codes.iter().all(|code| bin.codes.contains(code))
            && class.categories.iter().all(|name| bin.categories.contains(name))
            && (bin.missing || !class.missing)
    };
    variable.bins.bins.iter().position(holds)
}

fn pieces(variable: &Binned, curve: &Curve, chances: &[f64]) -> Vec<Piece> {
    let whole = |(class, bin): (usize, &Bin)| {
        Some(Piece {
            slot: slot_of(bin, variable)?,
            effect: curve.effects[class],
            class_effect: curve.effects[class],
            information: curve.information[class],
        })
    };
    let whole_classes: Option<Vec<_>> = curve.classes.bins.iter().enumerate().map(whole).collect();
    whole_classes.unwrap_or_else(|| refitted_pieces(variable, curve, chances))
}

/// Where the analyst's bins divide a class, the curve is fitted again on the pieces: one Newton step,
/// at the same strength, with the other variables' curves held.
fn refitted_pieces(variable: &Binned, curve: &Curve, chances: &[f64]) -> Vec<Piece> {
    let classes = curve.classes.assign(&variable.values);
    let slots = variable.bins.slots();
    let mut sums = vec![(0.0, 0.0); curve.classes.slots() * slots];
    for ((row, weight), &bad) in variable.outcomes.weights().zip(chances) {
        let sum = &mut sums[usize::from(classes[row]) * slots + usize::from(variable.codes[row])];
        *sum = (
            sum.0 + weight * bad * (1.0 - bad),
            sum.1 + variable.outcomes.rows[row].bads - weight * bad,
        );
    }
    let filled = sums.into_iter().enumerate().filter(|(_, (information, _))| *information > 0.0);
    let filled: BTreeMap<_, _> =
        filled.map(|(at, sums)| ((at / slots, at % slots), sums)).collect();
    let ordered =
        filled.keys().filter(|(class, _)| curve.is_ordered && *class < curve.regular).count();
    let gaps =
        curve.gaps.iter().map(|&gap| filled.keys().filter(|(class, _)| *class < gap).count());
    let gaps = gaps.filter(|piece| (1..ordered).contains(piece)).collect();
    let penalty = Roughness { ordered, others: filled.len() - ordered, gaps }.penalty();

    // The last unknown is a shift of the intercept, since the pieces' level is not the classes'.
    let size = filled.len();
    let (mut equations, mut targets) = (Matrix::zeros(size + 1, size + 1), vec![0.0; size + 1]);
    equations.view_range_mut(..size, ..size).copy_from(&(penalty * curve.strength));
    for (at, (&(class, _), &(information, residual))) in filled.iter().enumerate() {
        for cell in [(at, at), (at, size), (size, at), (size, size)] {
            equations[cell] += information;
        }
        targets[at] = information * curve.effects[class] + residual;
        targets[size] += targets[at];
    }
    let solved = matrix::inverse(&equations).map(|inverse| matrix::times(&inverse, &targets));
    let mut pieces = Vec::new();
    for (at, (&(class, slot), &(information, _))) in filled.iter().enumerate() {
        let effect = solved.as_ref().map_or(curve.effects[class], |solved| solved[at]);
        pieces.push(Piece { slot, effect, class_effect: curve.effects[class], information });
    }
    pieces
}

/// Puts risks on the scale of WOE, where higher is safer and zero is the bad rate of all rows.
fn as_woe(risks: &[f64], counts: &[Counts]) -> Vec<f64> {
    let total: Counts = counts.iter().copied().sum();
    let shift =
        shift_to_rate(risks, counts, total.bads / total.total()) - ln(total.bads / total.goods);
    risks
        .iter()
        .zip(counts)
        .map(|(risk, counts)| if counts.total() > 0.0 { -(risk + shift) } else { 0.0 })
        .collect()
}
