//! From findings to a verdict. A change counts only if it is both material and beyond chance.

use std::cmp::Reverse;

use super::booking::Booking;
use super::findings::Findings;
use super::ranking::Ranking;
use super::verdict::{Ground, Stability, Thresholds, Verdict};
use crate::card::Card;
use crate::ordering::ShortSort;
use crate::text::{exact, fixed, percent, some_of};

/// Bads under this share of those due look like outcomes that have not had their time.
const IMMATURE_SHARE: f64 = 0.6;
/// Above this, the booked met their PDs at development, near enough.
pub const NOTABLE_SHARE_DUE: f64 = 0.95;
/// The PSI and the TPSI. Each variable has one more stability index.
const INDICES_OF_THE_SCORE: usize = 2;
pub const MOST_NAMED: usize = 4;

/// How often each kind of test may raise a false alarm.
#[derive(Clone, Copy)]
pub struct Levels {
    pub ranking: f64,
    pub bad_rate: f64,
    pub stability: f64,
    /// Of the single variables.
    pub power: f64,
}

/// Whether a group's outcomes have had their time.
#[derive(Clone, Copy, PartialEq)]
pub enum Maturity {
    Immature,
    /// They are the oldest of periods that are still maturing, so more bads may come.
    Unproven,
    /// Unless its own bads say otherwise.
    Presumed,
    /// The bads are level over many periods, so no more are coming.
    Shown,
}

pub struct Judge<'a> {
    pub card: &'a Card,
    pub thresholds: &'a Thresholds,
    pub levels: Levels,
}

impl Levels {
    pub fn shared_by(self, groups: usize) -> Self {
        let share = |level: f64| level / groups as f64;
        Self {
            ranking: share(self.ranking),
            bad_rate: share(self.bad_rate),
            stability: share(self.stability),
            power: share(self.power),
        }
    }

    /// For when the ranking is tested both with the immature outcomes and without.
    pub fn ranking_twice(self) -> Self {
        Self { ranking: self.ranking / 2.0, power: self.power / 2.0, ..self }
    }
}

impl Judge<'_> {
    /// Fills in the verdict and its grounds. `further` are grounds from beyond these findings.
    pub fn judge(&self, findings: &mut Findings, maturity: Maturity, further: Vec<Ground>) {
        let indices = INDICES_OF_THE_SCORE + findings.variables.len();
        findings.stability_level = self.levels.stability / indices as f64;
        findings.power_level = self.levels.power / findings.variables.len() as f64;
        findings.maturity = maturity;
        findings.is_immature = maturity == Maturity::Immature || self.looks_immature(findings);
        if !findings.faults.is_empty() {
            findings.verdict = Verdict::CheckData;
            findings.grounds = of_faults(findings);
            return;
        }

        let mut grounds = Vec::new();
        if findings.is_tiny() {
            let rows = findings.rows - findings.ruled_out;
            let note = format!("only {rows} rows: too few to judge any but a large change");
            grounds.push((Verdict::Stable, note));
        }
        let (of_outcomes, ranking) = self.of_outcomes(findings, maturity);
        grounds.extend(of_outcomes);
        grounds.extend(self.of_scores(findings, ranking));
        grounds.extend(self.of_variables(findings));
        grounds.extend(self.of_powers(findings));
        let of_rules = findings.rules.grounds(self.card, findings.stability_level);
        grounds.extend(of_rules.into_iter().map(|(_, ground)| ground));
        grounds.extend(further);

        grounds.order_by_key(|(verdict, _)| Reverse(*verdict as u8));
        findings.verdict = grounds.first().map_or(Verdict::Stable, |(verdict, _)| *verdict);
        findings.grounds = grounds;
    }

    fn of_outcomes(&self, findings: &Findings, maturity: Maturity) -> (Vec<Ground>, Ranking) {
        let Some(factor) = findings.actual_to_expected() else {
            // Every period that has outcomes may be immature.
            let young = findings.with_immature.as_ref().filter(|all| all.known.total.has_both());
            return young.map_or((Vec::new(), Ranking::InDoubt), |_| self.of_ranking(findings));
        };
        let (mut grounds, ranking) = self.of_ranking(findings);
        if maturity == Maturity::Immature {
            let note = "the outcomes are immature, so only their ranking is judged";
            grounds.insert(0, (Verdict::Stable, note.into()));
        } else if findings.is_immature {
            let doubt = format!(
                "bads are only {} of those expected: the outcomes look immature, so only their \
                 ranking is judged (set immature-periods 0 if they are mature)",
                percent(factor)
            );
            grounds.push((Verdict::Watch, doubt));
        } else {
            let (verdict, text) = self.of_bads(findings, factor);
            grounds.push((verdict, text));
            if verdict == Verdict::Stable {
                grounds.extend(self.of_grades(findings));
            }
        }
        (grounds, ranking)
    }

    /// `factor` is the actual bads over the expected.
    fn of_bads(&self, findings: &Findings, factor: f64) -> Ground {
        let miss = findings.actual_to_due().map_or(0.0, |to_due| (to_due - 1.0).abs());
        let is_material = miss > self.thresholds.bad_rate_alert;
        let is_short = factor < 1.0;
        let (verdict, doubt) = match findings.maturity {
            _ if !is_material || !self.is_off_beyond_chance(findings) => {
                (Verdict::Stable, if_chance(is_material))
            }
            Maturity::Unproven if is_short => {
                (Verdict::Stable, ", but even these outcomes may not be mature yet")
            }
            Maturity::Shown if factor < IMMATURE_SHARE => {
                (Verdict::Recalibrate, ", and level over the periods, so they are not maturing")
            }
            _ => (Verdict::Recalibrate, ""),
        };
        let mut text = format!("actual bads are {} of those expected{doubt}", percent(factor));
        if is_short && findings.share_due < NOTABLE_SHARE_DUE {
            text += &format!(
                "; the PDs allow for {}, and the booked had {} at development",
                findings.allowed_for,
                percent(findings.share_due)
            );
        }
        (verdict, text)
    }

    fn is_off_beyond_chance(&self, findings: &Findings) -> bool {
        findings.bad_rate_p_value(self.card).is_some_and(|p_value| p_value < self.levels.bad_rate)
    }

    fn looks_immature(&self, findings: &Findings) -> bool {
        self.thresholds.immature_periods.is_none()
            && findings.maturity == Maturity::Presumed
            && findings.actual_to_due().is_some_and(|factor| factor < IMMATURE_SHARE)
            && self.is_off_beyond_chance(findings)
    }

    /// The grades of an ordinal card can shift while its bads are as expected.
    fn of_grades(&self, findings: &Findings) -> Option<Ground> {
        let level = self.levels.bad_rate / findings.splits.len() as f64;
        let shifted = findings.splits.iter().filter(|split| {
            split.miss() > self.thresholds.bad_rate_alert
                && findings.split_p_value(self.card, split).is_some_and(|p_value| p_value < level)
        });
        let worst = shifted.max_by(|a, b| a.miss().total_cmp(&b.miss()))?;
        let text = format!(
            "the grades have shifted: {} are {} or worse, where {} are expected",
            percent(worst.actual.bad_rate()?),
            worst.worse,
            percent(worst.expected.bad_rate()?)
        );
        Some((Verdict::Recalibrate, text))
    }

    fn of_scores(&self, findings: &Findings, ranking: Ranking) -> Vec<Ground> {
        let ground = |name: &str, index: f64, p_value: f64| {
            let (verdict, how) = self.read_index(index, p_value, findings.stability_level, ranking);
            (verdict, format!("{name} {} {how}", fixed(index, 3)))
        };
        let mut grounds = Vec::new();
        if let Some(psi) = findings.psi {
            grounds.push(ground("PSI", psi, findings.psi_p_value));
        }
        if let Some(tpsi) = findings.tpsi_of_applicants()
            && findings.applicants != findings.booked
        {
            grounds.push(ground("TPSI", tpsi, findings.tpsi_p_value));
        }
        grounds
    }

    /// A shifted population needs a new card, unless outcomes show that this one still ranks.
    fn read_index(
        &self,
        index: f64,
        p_value: f64,
        level: f64,
        ranking: Ranking,
    ) -> (Verdict, String) {
        let watch = exact(self.thresholds.psi_watch);
        match self.thresholds.reading(index) {
            Stability::Stable => (Verdict::Stable, format!("is below {watch}")),
            _ if p_value >= level => (Verdict::Stable, "is within chance for so few rows".into()),
            Stability::Watch => (Verdict::Watch, format!("is above {watch}")),
            Stability::Shifted => {
                let verdict = match ranking {
                    Ranking::Holds => Verdict::Recalibrate,
                    Ranking::InDoubt => Verdict::Rebuild,
                };
                let alert = exact(self.thresholds.psi_alert);
                (verdict, format!("is above {alert}: scores have shifted"))
            }
        }
    }

    /// For when no cut-off shows in the rows, though the card has one.
    pub fn of_cutoff(&self, findings: &Findings) -> Option<Ground> {
        let cutoff = self.card.cutoff.filter(|_| findings.then.booking == Booking::AsBefore)?;
        let share = findings.share_declined.filter(|&share| share > 0.0)?;
        let text = format!(
            "the rows do not follow the card's cut-off: {} score under {}, so they are set beside \
             all of development",
            percent(share),
            exact(cutoff.refer.unwrap_or(cutoff.approve))
        );
        Some((Verdict::Stable, text))
    }

    fn of_variables(&self, findings: &Findings) -> Vec<Ground> {
        let mut grounds = Vec::new();
        for (variable, drift) in self.card.variables.iter().zip(&findings.variables) {
            let Some(csi) = drift.csi else { continue };
            if csi >= self.thresholds.psi_watch && drift.p_value < findings.stability_level {
                let text = format!(
                    "{} drifts: CSI {}, moving the mean score by {:+.1}",
                    variable.name,
                    fixed(csi, 3),
                    drift.score_shift
                );
                grounds.push((Verdict::Watch, text));
            }
        }
        grounds
    }
}

/// Whatever else the figures say may come from the fault, so they call for nothing.
fn of_faults(findings: &Findings) -> Vec<Ground> {
    let mut grounds = Vec::new();
    for (fault, groups) in &findings.faults {
        let text = match &groups[..] {
            [] => fault.text.clone(),
            [only] => format!("in {only}, {}", fault.text),
            [first, others @ ..] => {
                format!("in {first}, {}; also in {}", fault.text, some_of(others, MOST_NAMED))
            }
        };
        grounds.push((Verdict::CheckData, text));
    }
    let advice = "the card is not judged until the data is mended or explained";
    grounds.push((Verdict::CheckData, advice.into()));
    grounds
}

pub fn if_chance(is_within_chance: bool) -> &'static str {
    if is_within_chance { ", which is within chance" } else { "" }
}
