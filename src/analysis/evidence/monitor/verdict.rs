//! What the findings come to.

use super::Findings;
use crate::card::Card;
use crate::stats::significance::Z_95;
use crate::text::{exact, fixed, named, percent};

named! {
    /// From best to worst.
    Verdict as "verdict" {
        Stable = "stable",
        Watch = "watch",
        Recalibrate = "recalibrate",
        Rebuild = "rebuild",
    }
}

named! {
    /// What a stability index says.
    Stability as "stability" {
        Stable = "stable",
        Watch = "watch",
        Shifted = "shifted",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Thresholds {
    pub psi_watch: f64,
    pub psi_alert: f64,
    /// Shares of the development Gini that may be lost.
    pub gini_watch: f64,
    pub gini_alert: f64,
    /// How far actual bads may stray from expected, as a share.
    pub bad_rate_alert: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self { psi_watch: 0.1, psi_alert: 0.25, gini_watch: 0.1, gini_alert: 0.2, bad_rate_alert: 0.2 }
    }
}

impl Thresholds {
    pub fn reading(&self, index: f64) -> Stability {
        match index {
            _ if index > self.psi_alert => Stability::Shifted,
            _ if index >= self.psi_watch => Stability::Watch,
            _ => Stability::Stable,
        }
    }

    /// The verdict, and each ground with the verdict it calls for, worst first.
    /// A change in outcomes counts only if it is beyond chance.
    pub fn judge(&self, card: &Card, findings: &Findings) -> (Verdict, Vec<(Verdict, String)>) {
        if findings.is_tiny() {
            return (
                Verdict::Watch,
                vec![(Verdict::Watch, format!("only {} rows: too few to judge", findings.rows))],
            );
        }
        let mut grounds = Vec::new();
        let ginis = card.reference.gini.zip(findings.known.gini());
        let mut ranking = Verdict::Stable;
        if let Some((before, now)) = ginis {
            let is_real = findings.known.auc_error().is_some_and(|error| before - now > Z_95 * 2.0 * error);
            ranking = match (before - now) / before {
                lost if is_real && lost > self.gini_alert => Verdict::Rebuild,
                lost if is_real && lost > self.gini_watch => Verdict::Watch,
                _ => Verdict::Stable,
            };
            grounds.push((
                ranking,
                format!("Gini is {}, against {} at development", fixed(now, 3), fixed(before, 3)),
            ));
        }
        if let Some(factor) = findings.actual_to_expected() {
            let is_off = (factor - 1.0).abs() > self.bad_rate_alert
                && findings.bad_rate_p_value().is_some_and(|p_value| p_value < 0.01);
            grounds.push((
                if is_off { Verdict::Recalibrate } else { Verdict::Stable },
                format!("actual bads are {} of those expected", percent(factor)),
            ));
        }
        // A shifted population needs a new card, unless outcomes show that this one still ranks.
        let shifted = if ginis.is_some() && ranking == Verdict::Stable {
            Verdict::Recalibrate
        } else {
            Verdict::Rebuild
        };
        let of_applicants = findings.tpsi.filter(|_| findings.applicants != findings.booked);
        for (name, index) in [("PSI", findings.psi), ("TPSI", of_applicants)] {
            grounds.extend(index.map(|index| match self.reading(index) {
                Stability::Shifted => (
                    shifted,
                    format!(
                        "{name} {} is above {}: scores have shifted",
                        fixed(index, 3),
                        exact(self.psi_alert)
                    ),
                ),
                Stability::Watch => {
                    (Verdict::Watch, format!("{name} {} is above {}", fixed(index, 3), exact(self.psi_watch)))
                }
                Stability::Stable => (
                    Verdict::Stable,
                    format!("{name} {} is below {}", fixed(index, 3), exact(self.psi_watch)),
                ),
            }));
        }
        for (variable, drift) in card.variables.iter().zip(&findings.variables) {
            if let Some(csi) = drift.csi.filter(|&csi| csi >= self.psi_watch) {
                grounds.push((
                    Verdict::Watch,
                    format!(
                        "{} drifts: CSI {}, moving the mean score by {:+.1}",
                        variable.name,
                        fixed(csi, 3),
                        drift.score_shift
                    ),
                ));
            }
        }
        grounds.sort_by_key(|(verdict, _)| std::cmp::Reverse(*verdict as u8));
        (grounds.first().map_or(Verdict::Stable, |(verdict, _)| *verdict), grounds)
    }
}
