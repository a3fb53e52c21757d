//! What the findings of monitoring say of single variables, and of the accounts that are followed.

use std::cmp::Ordering;

use hashbrown::HashMap;

use crate::analysis::evidence::monitor::{Findings, Observed, Stability, Thresholds};
use crate::analysis::sample::vintage::{Account, Vintages};
use crate::binning::Range;
use crate::card::Card;
use crate::ordering::ShortSort;

/// Neighbouring monitoring bands are joined, to give a few vintage curves.
const BANDS_PER_CURVE: usize = 2;

/// How one variable of the card has moved.
pub struct DriftReading {
    /// Its place in the card.
    pub variable: usize,
    /// Absent where there is no index.
    pub stability: Option<Stability>,
    pub has_lost_power: bool,
    /// The data that it is made from looks broken.
    pub is_faulty: bool,
}

impl DriftReading {
    /// Those whose data is broken or whose power is lost come first, and then the highest index.
    pub fn all(findings: &Findings, thresholds: &Thresholds) -> Vec<Self> {
        let mut readings = Vec::new();
        for (variable, drift) in findings.variables.iter().enumerate() {
            // An index that chance could give is stable, however large.
            let is_real = drift.p_value < findings.stability_level;
            let read = |csi| if is_real { thresholds.reading(csi) } else { Stability::Stable };
            readings.push(Self {
                variable,
                stability: drift.csi.map(read),
                has_lost_power: findings.has_lost_power(variable),
                is_faulty: findings
                    .faults
                    .iter()
                    .any(|(fault, _)| fault.variables.contains(&variable)),
            });
        }
        readings.order_by(|a, b| by_csi(findings, b.variable, a.variable));
        readings.order_by_key(|reading| (!reading.is_faulty, !reading.has_lost_power));
        readings
    }
}

fn by_csi(findings: &Findings, a: usize, b: usize) -> Ordering {
    let csi = |variable: usize| findings.variables[variable].csi.unwrap_or_default();
    csi(a).total_cmp(&csi(b))
}

/// The highest index that there is.
pub struct TopCsi {
    /// Its place in the card.
    pub variable: usize,
    pub csi: f64,
}

impl TopCsi {
    pub fn of(findings: &Findings) -> Option<Self> {
        let drifts = findings.variables.iter().enumerate();
        let measured =
            drifts.filter_map(|(variable, drift)| Some(Self { variable, csi: drift.csi? }));
        measured.max_by(|a, b| a.csi.total_cmp(&b.csi))
    }
}

/// The change in mean score, which is the sum of the variables' shifts.
pub fn mean_score_shift(findings: &Findings) -> f64 {
    findings.variables.iter().map(|drift| drift.score_shift).sum()
}

/// The monitored accounts in a range of scores that the panel follows.
pub struct ScoreCohort<'a> {
    pub scores: Range,
    pub accounts: Vec<&'a Account>,
}

impl<'a> ScoreCohort<'a> {
    /// The lowest scores first.
    pub fn all(card: &Card, observed: &Observed, vintages: &'a Vintages) -> Vec<Self> {
        let inner_cuts = card.reference.cuts.iter().copied().skip(BANDS_PER_CURVE - 1);
        let cuts: Vec<_> = inner_cuts.step_by(BANDS_PER_CURVE).collect();
        let mut cohorts: Vec<_> =
            Range::between(&cuts).map(|scores| Self { scores, accounts: Vec::new() }).collect();

        let cohort_of: HashMap<_, _> =
            observed.accounts.iter().map(|(id, band)| (id, band / BANDS_PER_CURVE)).collect();
        for account in &vintages.accounts {
            if let Some(&cohort) = cohort_of.get(&account.id) {
                cohorts[cohort].accounts.push(account);
            }
        }
        cohorts
    }
}
