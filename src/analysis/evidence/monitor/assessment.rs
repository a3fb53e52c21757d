//! From findings to verdicts. A change counts only if it is both material and beyond chance.

use super::findings::Findings;
use super::groups::Group;
use super::observed::Observed;
use super::verdict::{Stability, Thresholds, Verdict};
use crate::card::Card;
use crate::math::hypot;
use crate::stats::measure::significance::{binomial_p, two_sided_p};
use crate::stats::{Counts, ratio};
use crate::text::{count, exact, fixed, percent, some_of};

/// How often each kind of test may raise a false alarm. With the trend's, they add up to 1 in 20.
#[derive(Clone, Copy)]
struct Levels {
    ranking: f64,
    bad_rate: f64,
    stability: f64,
}

const OVERALL: Levels = Levels { ranking: 0.02, bad_rate: 0.005, stability: 0.005 };
/// Shared by all groups.
const GROUPS: Levels = Levels { ranking: 0.005, bad_rate: 0.005, stability: 0.005 };
const TREND_LEVEL: f64 = 0.005;
/// Of each outcome, for a Gini to be judged.
const FEWEST_OUTCOMES: f64 = 20.0;
/// Bads under this share of those due look like outcomes that have not had their time.
const IMMATURE_SHARE: f64 = 0.6;

type Ground = (Verdict, String);

pub struct Assessment {
    /// Without the outcomes that are immature.
    pub overall: Findings,
    pub groups: Vec<(String, Findings)>,
}

impl Assessment {
    pub fn of(card: &Card, observed: &Observed, thresholds: &Thresholds) -> Self {
        let findings = |group: &Group| Findings::of(card, group, observed.has_decisions);
        let mut groups: Vec<_> =
            observed.groups.iter().map(|(name, group)| (name.clone(), findings(group))).collect();
        let are_periods =
            groups.len() > 1 && groups.iter().all(|(name, _)| name.is_empty() || is_period(name));
        let periods: Vec<_> =
            (0..groups.len()).filter(|&at| are_periods && !groups[at].0.is_empty()).collect();
        let young = thresholds.immature_periods.unwrap_or_else(|| {
            falling_off(&periods.iter().map(|&at| &groups[at].1).collect::<Vec<_>>())
        });
        let immature = &periods[periods.len().saturating_sub(young)..];

        let mut all = Group::default();
        for (at, (_, group)) in observed.groups.iter().enumerate() {
            for (sum, mut side) in all.iter_mut().zip(group.clone()) {
                if immature.contains(&at) {
                    side.forget_outcomes();
                }
                sum.append(&side);
            }
        }
        let share = |level: f64| level / groups.len() as f64;
        let levels = Levels {
            ranking: share(GROUPS.ranking),
            bad_rate: share(GROUPS.bad_rate),
            stability: share(GROUPS.stability),
        };
        for (at, (_, group)) in groups.iter_mut().enumerate() {
            Judge { card, thresholds, levels }.judge(group, immature.contains(&at), Vec::new());
        }

        let mut further =
            of_periods(&periods.iter().map(|&at| &groups[at]).collect::<Vec<_>>(), thresholds);
        if !immature.is_empty() {
            let names = some_of(immature.iter().map(|&at| &groups[at].0), 4);
            further.push((
                Verdict::Stable,
                format!("the outcomes of {names} are taken as immature, and are not judged"),
            ));
        }
        let mut overall = findings(&all);
        let is_stated_immature =
            periods.is_empty() && thresholds.immature_periods.is_some_and(|periods| periods > 0);
        Judge { card, thresholds, levels: OVERALL }.judge(
            &mut overall,
            is_stated_immature,
            further,
        );
        Self { overall, groups }
    }
}

/// A name that starts with a year, such as `2024-03`, `202403` or `2024Q1`.
fn is_period(name: &str) -> bool {
    name.get(..4)
        .and_then(|year| year.parse::<u32>().ok())
        .is_some_and(|year| (1900..2200).contains(&year))
}

/// How many periods, from the last, have far fewer bads than the earlier half of the periods would lead one to expect.
fn falling_off(periods: &[&Findings]) -> usize {
    let (earlier, later) = periods.split_at(periods.len().div_ceil(2));
    let expected = |findings: &Findings| findings.expected_bads.iter().sum::<f64>();
    let usual = ratio(
        earlier.iter().map(|period| period.known.total.bads).sum(),
        earlier.iter().map(|period| expected(period)).sum(),
    );
    let due = |period: &Findings| expected(period) * usual.unwrap_or(1.0).min(1.0) / period.unit;
    let is_short = |period: &&&Findings| period.observations().bads <= 0.8 * due(period);
    let last: Vec<_> = later.iter().rev().take_while(is_short).collect();
    let (observed, due): (Counts, f64) = (
        last.iter().map(|period| period.observations()).sum(),
        last.iter().map(|period| due(period)).sum(),
    );
    let p_value = ratio(due, observed.total()).and_then(|rate| binomial_p(observed, rate));
    if p_value.is_some_and(|p_value| p_value < 0.01) { last.len() } else { 0 }
}

/// What the latest period and the run of periods add to the whole.
fn of_periods(periods: &[&(String, Findings)], thresholds: &Thresholds) -> Vec<Ground> {
    let mut grounds = Vec::new();
    let latest = periods.iter().rfind(|(_, period)| !period.is_tiny());
    let latest_known = periods
        .iter()
        .rfind(|(_, period)| period.known.total.total() > 0.0)
        .filter(|(name, _)| latest.is_none_or(|(other, _)| other != name));
    for (name, period) in latest.into_iter().chain(latest_known) {
        let worst = period.grounds.first().filter(|(verdict, _)| *verdict != Verdict::Stable);
        // One period is a warning, and the whole must bear out anything more.
        grounds.extend(worst.map(|(_, ground)| (Verdict::Watch, format!("in {name}, {ground}"))));
    }
    let indices: Vec<_> = periods
        .iter()
        .filter(|(_, period)| !period.is_tiny())
        .filter_map(|(_, period)| period.psi)
        .collect();
    let pairs =
        (0..indices.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    let rises: f64 =
        pairs.map(|(earlier, later)| (indices[later] - indices[earlier]).signum()).sum();
    let size = indices.len() as f64;
    // The test of Mann and Kendall.
    let is_trend = rises > 0.0
        && two_sided_p(rises / (size * (size - 1.0) * (2.0 * size + 5.0) / 18.0).sqrt()) / 2.0
            < TREND_LEVEL;
    if let [first, .., last] = indices[..]
        && is_trend
        && last >= thresholds.psi_watch
    {
        grounds.push((
            Verdict::Watch,
            format!(
                "PSI climbs from period to period, from {} to {}",
                fixed(first, 3),
                fixed(last, 3)
            ),
        ));
    }
    grounds
}

struct Judge<'a> {
    card: &'a Card,
    thresholds: &'a Thresholds,
    levels: Levels,
}

impl Judge<'_> {
    fn judge(&self, findings: &mut Findings, is_immature: bool, mut further: Vec<Ground>) {
        findings.stability_level = self.levels.stability / (2 + findings.variables.len()) as f64;
        let (mut grounds, mut still_ranks) = (Vec::new(), false);
        let is_off = findings
            .bad_rate_p_value(self.card)
            .is_some_and(|p_value| p_value < self.levels.bad_rate);
        match findings.actual_to_expected() {
            None => {}
            Some(_) if is_immature => grounds.push((Verdict::Stable, "the outcomes are immature, and are not judged".into())),
            Some(factor) if is_off && factor < IMMATURE_SHARE && self.thresholds.immature_periods.is_none() => grounds.push((
                Verdict::Watch,
                format!("bads are only {} of those expected: the outcomes look immature, and are not judged (set immature-periods 0 if they are mature)", percent(factor)),
            )),
            Some(factor) => {
                let ranking = self.of_ranking(findings);
                still_ranks = ranking.as_ref().is_ok_and(|(verdict, _)| *verdict == Verdict::Stable);
                grounds.push(ranking.unwrap_or_else(|why| (Verdict::Stable, why)));
                let is_material = (factor - 1.0).abs() > self.thresholds.bad_rate_alert;
                let verdict = if is_material && is_off { Verdict::Recalibrate } else { Verdict::Stable };
                grounds.push((verdict, format!("actual bads are {} of those expected{}", percent(factor), if_chance(is_material && !is_off))));
            }
        }
        grounds.extend(self.of_stability(findings, still_ranks));
        if findings.is_tiny() {
            grounds.insert(
                0,
                (
                    Verdict::Stable,
                    format!("only {} rows: too few to judge any but a large change", findings.rows),
                ),
            );
        }
        grounds.append(&mut further);
        grounds.sort_by_key(|(verdict, _)| std::cmp::Reverse(*verdict as u8));
        (findings.verdict, findings.grounds) =
            (grounds.first().map_or(Verdict::Stable, |(verdict, _)| *verdict), grounds);
    }

    /// Or why it is not judged.
    fn of_ranking(&self, findings: &Findings) -> Result<Ground, String> {
        let (reference, Counts { goods, bads }) = (&self.card.reference, findings.observations());
        let now = findings
            .known
            .gini()
            .zip(findings.gini_error())
            .filter(|_| goods.min(bads) >= FEWEST_OUTCOMES);
        let (now, error) = now.ok_or_else(|| {
            format!(
                "too few outcomes to judge the Gini: {} goods and {} bads",
                count(goods),
                count(bads)
            )
        })?;
        let before = reference.gini.ok_or_else(|| {
            format!("Gini is {}, with none from development to set beside it", fixed(now, 3))
        })?;
        // A small hold-out that was lucky also understates its own error. With no change, its rows vary as the new ones do.
        let size_ratio =
            ratio(findings.observations().information(), reference.curve().total.information());
        let error_before = reference
            .gini_error()
            .unwrap_or_default()
            .max(error * size_ratio.unwrap_or_default().sqrt());
        let is_real =
            two_sided_p((before - now) / hypot(error, error_before)) / 2.0 < self.levels.ranking;
        let lost = (before - now) / before.abs();
        let verdict = match lost {
            _ if is_real && lost > self.thresholds.gini_alert => Verdict::Rebuild,
            _ if is_real && lost > self.thresholds.gini_watch => Verdict::Watch,
            _ => Verdict::Stable,
        };
        let doubt = if_chance(!is_real && lost > self.thresholds.gini_watch);
        Ok((
            verdict,
            format!(
                "Gini is {}, against {} on {} at development{doubt}",
                fixed(now, 3),
                fixed(before, 3),
                reference.gini_on()
            ),
        ))
    }

    /// A shifted population needs a new card, unless outcomes show that this one still ranks.
    fn of_stability(&self, findings: &Findings, still_ranks: bool) -> Vec<Ground> {
        let Thresholds { psi_watch, psi_alert, .. } = *self.thresholds;
        let mut grounds = Vec::new();
        let of_applicants = findings.tpsi.filter(|_| findings.applicants != findings.booked);
        for ((name, index), p_value) in
            [("PSI", findings.psi), ("TPSI", of_applicants)].into_iter().zip(findings.shift_p)
        {
            let Some(index) = index else { continue };
            let (verdict, how) = match self.thresholds.reading(index) {
                Stability::Stable => (Verdict::Stable, format!("is below {}", exact(psi_watch))),
                _ if p_value >= findings.stability_level => {
                    (Verdict::Stable, "is within chance for so few rows".into())
                }
                Stability::Watch => (Verdict::Watch, format!("is above {}", exact(psi_watch))),
                Stability::Shifted => (
                    if still_ranks { Verdict::Recalibrate } else { Verdict::Rebuild },
                    format!("is above {}: scores have shifted", exact(psi_alert)),
                ),
            };
            grounds.push((verdict, format!("{name} {} {how}", fixed(index, 3))));
        }
        for (variable, drift) in self.card.variables.iter().zip(&findings.variables) {
            if let Some(csi) = drift
                .csi
                .filter(|&csi| csi >= psi_watch && drift.p_value < findings.stability_level)
            {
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
        grounds
    }
}

fn if_chance(is_within_chance: bool) -> &'static str {
    if is_within_chance { ", which is within chance" } else { "" }
}
