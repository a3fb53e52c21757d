//! Two variables joined in a ratio, a difference or a crossing.

use super::gain::{Classed, Standing};
use super::part::{Part, in_classes, in_classes_of};
use crate::analysis::model::fragility;
use crate::card::expression::{Expr, Op};
use crate::stats::random::Random;

/// Amounts that differ more in size have other units, and their difference means nothing.
const MOST_SIZE_RATIO: f64 = 5.0;
/// The share of a divisor's values that are not positive must be under this.
const MOST_NOT_POSITIVE: f64 = 0.5;
/// Of an offer's effect, to a little noise in its parts. It is far under the share that raises an
/// alert, since the bins that an offer gets are finer than its classes here.
const MOST_LOST: f64 = 0.03;
/// Two columns are near-copies if a little noise decides which is larger in more rows than this.
const MOST_ROWS_ALIKE: f64 = 0.25;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Ratio,
    Difference,
    Crossing,
}

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    form: Form,
    pub parts: [&'a Part; 2],
}

pub struct Offer {
    pub name: String,
    pub expression: Expr,
    /// In cross-validated log-likelihood, beyond the model, the earlier offers and its parts alone.
    pub gain: f64,
}

impl<'a> Candidate<'a> {
    /// All that any two of the parts make.
    pub fn all_of(parts: &'a [Part]) -> Vec<Self> {
        let mut all = Vec::new();
        for (place, b) in parts.iter().enumerate() {
            for a in &parts[..place] {
                if a.is_amount() && b.is_amount() {
                    all.extend(Self::ratio(a, b));
                    all.extend(Self::difference(a, b));
                }
                if a.coarse.is_some() && b.coarse.is_some() {
                    all.push(Self { form: Form::Crossing, parts: [a, b] });
                }
            }
        }
        all
    }

    /// A ratio is usually a part over its whole, which is more often positive, or else larger.
    fn ratio(a: &'a Part, b: &'a Part) -> Option<Self> {
        let a_is_whole = (a.not_positive, b.size) < (b.not_positive, a.size);
        let (part, whole) = if a_is_whole { (b, a) } else { (a, b) };
        let can_divide = whole.not_positive < MOST_NOT_POSITIVE;
        can_divide.then_some(Self { form: Form::Ratio, parts: [part, whole] })
    }

    fn difference(a: &'a Part, b: &'a Part) -> Option<Self> {
        let (larger, smaller) = if a.size < b.size { (b, a) } else { (a, b) };
        let are_alike = larger.size <= MOST_SIZE_RATIO * smaller.size;
        are_alike.then_some(Self { form: Form::Difference, parts: [larger, smaller] })
    }

    pub fn classed(self) -> Classed {
        let [a, b] = self.parts;
        match (self.form, &a.coarse, &b.coarse) {
            (Form::Crossing, Some(a), Some(b)) => crossed(&a.classed, &b.classed),
            _ => in_classes(&self.combined(&a.numbers, &b.numbers)),
        }
    }

    /// The difference or the ratio.
    fn combined(self, first: &[f64], second: &[f64]) -> Vec<f64> {
        let pairs = first.iter().zip(second);
        if self.form == Form::Difference {
            pairs.map(|(a, b)| a - b).collect()
        } else {
            pairs.map(|(a, b)| a / b).collect()
        }
    }

    /// Whether its gain comes from the last digits of its parts.
    pub fn is_fragile(self, standing: &Standing, seed: u64) -> bool {
        if self.form == Form::Crossing {
            return false;
        }
        let mut random = Random::new(seed);
        let [a, b] = self.parts.map(|part| fragility::with_noise(&part.numbers, &mut random));
        let [exact_a, exact_b] = self.parts.map(|part| &part.numbers);
        let is_turned =
            |&row: &usize| a[row].partial_cmp(&b[row]) != exact_a[row].partial_cmp(&exact_b[row]);
        let turned = (0..a.len()).filter(is_turned).count();
        if turned as f64 > MOST_ROWS_ALIKE * a.len() as f64 {
            return true;
        }

        let exact = self.combined(exact_a, exact_b);
        let before = in_classes(&exact);
        let after = in_classes_of(&self.combined(&a, &b), &exact);
        let effects = standing.effects(&before, self.terms());
        let effects_of = |classed: Classed| -> Vec<f64> {
            classed.of_row.iter().map(|&class| effects[usize::from(class)]).collect()
        };
        fragility::share_lost(&effects_of(before), &effects_of(after)) > MOST_LOST
    }

    pub fn terms(self) -> [&'a [f64]; 2] {
        self.parts.map(|part| &part.term[..])
    }

    /// Whether it is made of the same two parts, in any form.
    pub fn has_parts_of(self, other: Self) -> bool {
        self.parts.iter().all(|part| other.parts.iter().any(|used| used.name == part.name))
    }

    pub fn offer(self, gain: f64) -> Offer {
        let columns = self.parts.map(|part| Expr::Column(part.name.clone()));
        let (joint, expression) = match self.form {
            Form::Ratio => ("per", Op::Divide.of(columns)),
            Form::Difference => ("less", Op::Subtract.of(columns)),
            Form::Crossing => {
                let coarse = self.parts.iter().filter_map(|part| part.coarse.as_ref());
                let arguments = coarse.map(|coarse| coarse.expression.clone()).collect();
                ("x", Expr::Call(Op::Cross, arguments))
            }
        };
        let [a, b] = self.parts;
        Offer { name: format!("{}_{joint}_{}", a.name, b.name), expression, gain }
    }
}

/// A class for each pair of classes.
fn crossed(a: &Classed, b: &Classed) -> Classed {
    let pairs = a.of_row.iter().zip(&b.of_row);
    let of_row = pairs.map(|(first, second)| first * b.classes as u8 + second).collect();
    Classed { of_row, classes: a.classes * b.classes, ordered: 0 }
}
