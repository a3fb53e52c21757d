//! A new intercept and slope for the whole model, which leave its bins and its ranking as they are.

use sha2::{Digest, Sha256};

use crate::card::{Card, Scale};
use crate::error::{Error, Result, input};
use crate::ordering::ShortSort;
use crate::progress::Progress;
use crate::stats::fit::ordinal::{self, Graded, Terms};
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::{Band, Design, Outcomes, ScoreDistribution, Term};
use crate::text::significant;

const FEWEST_OF_EACH: f64 = 20.0;
/// A fit reads a band's number from one byte.
const MOST_BANDS: usize = 250;
/// Below this, the scores say next to nothing of the outcomes.
pub const LEAST_SLOPE: f64 = 0.01;
/// The line is a decision in the history, where more digits would only be noise.
const RECORDED_DIGITS: usize = 6;
/// Typing the bins that a variable already has may move its log-odds in the last bits.
const SAME_LOG_ODDS: f64 = 1e-3;
pub const STAMP_DIGITS: usize = 8;

/// The card's log-odds are `shift + slope` times the model's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    pub shift: f64,
    pub slope: f64,
}

impl Default for Calibration {
    fn default() -> Self {
        Self { shift: 0.0, slope: 1.0 }
    }
}

impl Calibration {
    /// The line from the log-odds that scores stand for to those that their outcomes show.
    pub fn fit(outcomes: &ScoreDistribution, scale: Scale) -> Result<Self> {
        let counts = outcomes.effective();
        if counts.goods.min(counts.bads) < FEWEST_OF_EACH {
            return Err(input!(
                "a recalibration needs {FEWEST_OF_EACH} goods and {FEWEST_OF_EACH} bads at least"
            ));
        }
        let bands = fine_bands(outcomes);
        let codes: Vec<_> = (0..bands.len() as u8).collect();
        let log_odds = |band: &Band| scale.log_odds_of_bad(band.mean_score.unwrap_or_default());
        let term = Term { codes: &codes, values: bands.iter().map(log_odds).collect() };
        let outcomes: Outcomes = bands.iter().map(|band| band.counts).collect();

        let design = Design { terms: vec![term], outcomes: &outcomes };
        let fit = ridge::fit(&design, &[Prior::FREE], &Progress::default())?;
        let line = fit.map(|fit| Self { shift: fit.coefficients[0], slope: fit.coefficients[1] });
        line.filter(|line| line.slope > LEAST_SLOPE).ok_or_else(does_not_rank)
    }

    /// The line that a card has, with any alignment to a bad rate.
    pub fn of_card(card: &Card, slope: f64, neutral_log_odds: f64) -> Self {
        Self { shift: card.intercept - slope * neutral_log_odds, slope }
    }

    pub fn after(self, first: Self) -> Self {
        Self { shift: self.shift + self.slope * first.shift, slope: self.slope * first.slope }
    }

    pub fn rounded(self) -> Self {
        Self {
            shift: significant(self.shift, RECORDED_DIGITS),
            slope: significant(self.slope, RECORDED_DIGITS),
        }
    }

    pub fn of(self, log_odds: f64) -> f64 {
        self.shift + self.slope * log_odds
    }

    pub fn apply(self, card: &mut Card) {
        card.intercept = self.of(card.intercept);
        for slot in card.variables.iter_mut().flat_map(|variable| &mut variable.slots) {
            slot.log_odds *= self.slope;
        }
    }
}

/// Rows of one score and one actual grade of an ordinal card, from 0 for the best.
#[derive(Clone, Copy)]
pub struct GradedScore {
    pub score: f64,
    pub grade: usize,
    pub weight: f64,
}

/// Fits the proportional-odds model again, on the score alone. Returns the line, and each
/// boundary between two grades as the log-odds of bad under that line.
pub fn fit_to_grades(rows: &[GradedScore], card: &Card) -> Result<(Calibration, Vec<f64>)> {
    for (place, grade) in card.grades.iter().enumerate() {
        if !rows.iter().any(|row| row.grade == place && row.weight > 0.0) {
            return Err(input!(
                "a recalibration needs rows of every grade, and {} has none",
                grade.name
            ));
        }
    }
    let graded = rows.iter().enumerate().map(|(row, &GradedScore { grade, weight, .. })| Graded {
        row,
        grade,
        weight,
    });
    let log_odds = |row: usize| vec![card.scale.log_odds_of_bad(rows[row].score)];
    let terms = Terms { count: 1, of_row: &log_odds };
    let fit =
        ordinal::fit(terms, &graded.collect::<Vec<_>>(), card.grades.len(), &Progress::default())?;
    let estimates = fit.ok_or_else(does_not_rank)?.estimates;
    let (&slope, thresholds) = estimates.split_last().ok_or_else(does_not_rank)?;
    if slope <= LEAST_SLOPE {
        return Err(does_not_rank());
    }

    let bad = card.reference.outcome.as_ref().map_or(&[][..], |rule| &rule.bad);
    let first_bad = card.grades.iter().position(|grade| bad.contains(&grade.name));
    let to_bad = thresholds[first_bad.unwrap_or(thresholds.len()).saturating_sub(1)];
    let boundary = |threshold: &f64| significant(threshold - to_bad, RECORDED_DIGITS);
    Ok((Calibration { shift: -to_bad, slope }, thresholds.iter().map(boundary).collect()))
}

fn does_not_rank() -> Error {
    input!("the card does not rank these outcomes, so it needs a rebuild and not a new slope")
}

/// One for each score, if there are few enough.
fn fine_bands(outcomes: &ScoreDistribution) -> Vec<Band> {
    if outcomes.scores.len() > MOST_BANDS {
        return outcomes.bands(&outcomes.equal_cuts(MOST_BANDS));
    }
    let cuts: Vec<_> = outcomes.scores[1..].iter().map(|(score, _)| *score).collect();
    outcomes.bands(&cuts)
}

/// The same for two cards that give every applicant the same log-odds, whatever their scales.
/// `more` is whatever else a line depends on.
pub fn model_stamp(card: &Card, more: &str) -> String {
    let in_steps = |log_odds: f64| (log_odds / SAME_LOG_ODDS).round() as i64;
    let mut variables = Vec::new();
    for variable in &card.variables {
        let slots: Vec<_> = variable.slots.iter().map(|slot| in_steps(slot.log_odds)).collect();
        variables.push((&variable.name, &variable.bins, slots));
    }
    variables.order_by_key(|(name, ..)| *name);
    let model = (in_steps(card.intercept), variables, &card.formulas, more);
    let text = serde_json::to_vec(&model).unwrap_or_default();
    format!("{:.STAMP_DIGITS$x}", Sha256::digest(text))
}
