//! The rows that a model learns from.

use std::sync::Arc;

use crate::analysis::sample::population::Population;
use crate::data::Values;
use crate::stats::{Outcomes, Size, WeightKind};

#[derive(Clone)]
pub struct Training {
    /// With any inferred rejects.
    pub outcomes: Arc<Outcomes>,
    pub known: Known,
    /// The application date of every row, if there is one.
    pub days: Option<Arc<Values>>,
}

/// The training rows whose outcome was observed. Only they are evidence.
#[derive(Clone)]
pub struct Known {
    pub outcomes: Arc<Outcomes>,
    pub weight_kind: WeightKind,
}

impl Training {
    pub fn of(population: &Population) -> Self {
        Self::drawn_from(population, population.training.clone())
    }

    /// For a fold or a bootstrap sample, whose outcomes all count as known.
    pub fn drawn_from(population: &Population, outcomes: Arc<Outcomes>) -> Self {
        let known = Known { outcomes: outcomes.clone(), weight_kind: population.weight_kind };
        Self { outcomes, known, days: population.days.clone() }
    }

    pub fn with_inferred(self, outcomes: Arc<Outcomes>) -> Self {
        Self { outcomes, ..self }
    }
}

/// Large parts are compared by identity, which costs nothing.
impl PartialEq for Training {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.outcomes, &other.outcomes)
            && Arc::ptr_eq(&self.known.outcomes, &other.known.outcomes)
            && self.known.weight_kind == other.known.weight_kind
            && self.days.as_ref().map(Arc::as_ptr) == other.days.as_ref().map(Arc::as_ptr)
    }
}

impl Known {
    /// Whether these outcomes are the known ones, and their weights are counts of rows.
    pub fn are_counted_by(&self, outcomes: &Arc<Outcomes>) -> bool {
        self.weight_kind == WeightKind::Frequency && Arc::ptr_eq(&self.outcomes, outcomes)
    }

    /// Of each of the codes `0..slots`.
    pub fn sizes(&self, codes: &[u8], slots: usize) -> Vec<Size> {
        if self.weight_kind == WeightKind::Frequency {
            let size = |counts| Size::counted(self.outcomes.weighed(counts));
            return self.outcomes.by_code(codes, slots).into_iter().map(size).collect();
        }
        let mut sizes = [Size::default(); 1 << u8::BITS];
        for (&code, &row) in codes.iter().zip(&self.outcomes.rows) {
            sizes[usize::from(code)] = sizes[usize::from(code)] + Size::sampled(row);
        }
        sizes[..slots].to_vec()
    }
}
