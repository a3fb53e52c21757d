//! A coefficient with its standard error.

use crate::stats::fit::logit;
use crate::stats::measure::significance::{Z_95, two_sided_p};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// Absent for a penalised fit.
    pub std_error: Option<f64>,
}

impl Estimate {
    pub fn of(fit: &logit::Fit, index: usize) -> Self {
        Self {
            value: fit.coefficients[index],
            std_error: fit.std_errors.as_ref().map(|errors| errors[index]),
        }
    }

    pub fn interval(self) -> [Option<f64>; 2] {
        [-Z_95, Z_95].map(|z| self.std_error.map(|error| self.value + z * error))
    }

    pub fn z(self) -> Option<f64> {
        self.std_error.map(|error| self.value / error)
    }

    pub fn p_value(self) -> Option<f64> {
        self.z().map(two_sided_p)
    }
}
