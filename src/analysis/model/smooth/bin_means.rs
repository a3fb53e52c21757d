//! A curve's mean over each of a variable's bins, also where a bin divides one of its classes.

use crate::analysis::model::curve::Curve;
use crate::analysis::model::variables::Binned;
use crate::binning::Bin;
use crate::stats::fit::additive::Roughness;
use crate::stats::fit::isotonic::Point;
use crate::stats::kernel::matrix::{self, Matrix};
use crate::stats::ratio;

/// The curve over one bin.
pub struct BinMean {
    /// Its mean effect, weighted by its information.
    pub point: Point,
    /// How much of that the curve's classes do not have, since the bin divides them.
    pub beyond_classes: f64,
}

/// The rows that share a class of the curve and a bin.
struct Piece {
    slot: usize,
    effect: f64,
    /// The effect of the whole class, which differs only where a bin divides it.
    class_effect: f64,
    information: f64,
}

/// A piece before its effect is known, with its sums under the smooth model.
struct Cell {
    class: usize,
    slot: usize,
    information: f64,
    /// The bads beyond those expected.
    residual: f64,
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

/// Where the analyst's bins divide a class, the curve is fitted again on the pieces: one Newton
/// step, at the same strength, with the other variables' curves held.
fn refitted_pieces(variable: &Binned, curve: &Curve, chances: &[f64]) -> Vec<Piece> {
    let cells = filled_cells(variable, curve, chances);
    let penalty = roughness_over(&cells, curve).penalty();

    // The last unknown is a shift of the intercept, since the pieces' level is not the classes'.
    let size = cells.len();
    let mut equations = Matrix::zeros(size + 1, size + 1);
    let mut targets = vec![0.0; size + 1];
    equations.view_range_mut(..size, ..size).copy_from(&(penalty * curve.strength));
    for (at, cell) in cells.iter().enumerate() {
        for entry in [(at, at), (at, size), (size, at), (size, size)] {
            equations[entry] += cell.information;
        }
        targets[at] = cell.information * curve.effects[cell.class] + cell.residual;
        targets[size] += targets[at];
    }
    let solved = matrix::inverse(&equations).map(|inverse| matrix::times(&inverse, &targets));

    let mut pieces = Vec::new();
    for (at, Cell { class, slot, information, .. }) in cells.into_iter().enumerate() {
        let class_effect = curve.effects[class];
        let effect = solved.as_ref().map_or(class_effect, |solved| solved[at]);
        pieces.push(Piece { slot, effect, class_effect, information });
    }
    pieces
}

/// In the order of the classes, and within one of the slots.
fn filled_cells(variable: &Binned, curve: &Curve, chances: &[f64]) -> Vec<Cell> {
    let slots = variable.bins.slots();
    let empty =
        |at: usize| Cell { class: at / slots, slot: at % slots, information: 0.0, residual: 0.0 };
    let mut cells: Vec<_> = (0..curve.classes.slots() * slots).map(empty).collect();

    let classes = curve.classes.assign(&variable.values);
    for ((row, weight), &bad) in variable.outcomes.weights().zip(chances) {
        let cell = &mut cells[usize::from(classes[row]) * slots + usize::from(variable.codes[row])];
        cell.information += weight * bad * (1.0 - bad);
        cell.residual += variable.outcomes.rows[row].bads;
        cell.residual -= weight * bad;
    }
    cells.retain(|cell| cell.information > 0.0);
    cells
}

/// The curve's own order and gaps, counted in cells.
fn roughness_over(cells: &[Cell], curve: &Curve) -> Roughness {
    let cells_before = |class: usize| cells.partition_point(|cell| cell.class < class);
    let ordered = cells_before(curve.ordered());
    let gaps = curve.gaps.iter().map(|&gap| cells_before(gap));
    let gaps = gaps.filter(|gap| (1..ordered).contains(gap)).collect();
    Roughness { ordered, others: cells.len() - ordered, gaps }
}
