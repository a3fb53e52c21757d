//! How the columns that are not predictors are read: outcome, decision and weight.

use serde::{Deserialize, Serialize};

use super::Input;
use crate::data::{Column, Values};
use crate::error::{Result, input};
use crate::stats::Counts;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Good,
    Bad,
    Indeterminate,
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OutcomeRule {
    pub column: Input,
    pub bad: Vec<String>,
    /// If empty, every other value that is not blank is good.
    pub good: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DecisionRule {
    pub column: Input,
    /// The values that mean declined. Every other row was booked.
    pub rejected: Vec<String>,
}

fn by_level<T: Copy>(values: &Values, blank: T, meaning: impl Fn(&String) -> T) -> Vec<T> {
    let text = values.categories();
    let meanings: Vec<_> = text.levels.iter().map(meaning).collect();
    text.codes.look_up(&meanings, blank)
}

/// `BAD` among outcomes spelled `Bad` must not pass for good, unless the rule tells the two apart.
fn is_among(level: &str, listed: &[String], others: &[String]) -> bool {
    listed.iter().any(|value| value.to_lowercase() == level.to_lowercase())
        && !others.iter().any(|other| other == level)
}

impl Label {
    pub fn counts(self, weight: f64) -> Counts {
        match self {
            Self::Good => Counts::new(weight, 0.0),
            Self::Bad => Counts::new(0.0, weight),
            Self::Indeterminate | Self::Unknown => Counts::default(),
        }
    }
}

impl OutcomeRule {
    /// The rule with its good values listed, so that a value new to it, such as `pending`, is not
    /// taken as good.
    pub fn closed_over(&self, values: &Values) -> Self {
        const MOST_LISTED: usize = 50;
        let mut good = values.categories().levels.clone();
        good.retain(|level| !is_among(level, &self.bad, &[]));
        good.sort();
        if self.good.is_empty() && good.len() <= MOST_LISTED {
            Self { good, ..self.clone() }
        } else {
            self.clone()
        }
    }

    pub fn labels(&self, values: &Values) -> Vec<Label> {
        by_level(values, Label::Unknown, |level| self.label(level))
    }

    fn label(&self, level: &str) -> Label {
        if is_among(level, &self.bad, &self.good) {
            Label::Bad
        } else if self.good.is_empty() || is_among(level, &self.good, &[]) {
            Label::Good
        } else {
            Label::Indeterminate
        }
    }
}

impl DecisionRule {
    pub fn are_rejected(&self, values: &Values) -> Vec<bool> {
        by_level(values, false, |level| is_among(level, &self.rejected, &[]))
    }
}

/// The column's weights. `may_be_blank` says which rows need none, and those then weigh 1.
pub fn weights_of(
    column: &Column,
    line_of: impl Fn(usize) -> u64,
    may_be_blank: impl Fn(usize) -> bool,
) -> Result<Vec<f64>> {
    const HEAVIEST: f64 = 1e15;
    let name = &column.name;
    let Values::Numbers(numbers) = &*column.values else {
        return Err(input!("the weight column {name} is not numeric"));
    };
    let checked = numbers.iter().enumerate().map(|(row, weight)| match weight {
        0.0..=HEAVIEST => Ok(weight),
        ..0.0 => Err(input!("line {} has a negative weight, {weight}, in {name}", line_of(row))),
        _ if !weight.is_nan() => {
            Err(input!("line {} has a weight above 1e15 in {name}", line_of(row)))
        }
        _ if may_be_blank(row) => Ok(1.0),
        _ => Err(input!("line {} has no weight in {name}", line_of(row))),
    });
    checked.collect()
}
