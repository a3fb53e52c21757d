//! The verdict on each group of new data, and on the whole.

use super::findings::Findings;
use super::groups::Group;
use super::judge::{Judge, Levels, Maturity};
use super::observed::Observed;
use super::periods::{self, Period};
use super::verdict::{Ground, Thresholds, Verdict};
use crate::card::Card;
use crate::text::{percent, some_of};

/// With those of the groups and that of the trend, these add up to 1 in 20.
const OVERALL: Levels = Levels { ranking: 0.02, bad_rate: 0.005, stability: 0.005 };
/// Shared by all groups.
const GROUPS: Levels = Levels { ranking: 0.005, bad_rate: 0.005, stability: 0.005 };
const MOST_NAMED: usize = 4;

pub struct Assessment {
    /// Without the outcomes that are immature.
    pub overall: Findings,
    pub groups: Vec<(String, Findings)>,
    /// The names of the latest periods, whose outcomes are left out of `overall`.
    pub immature_periods: Vec<String>,
}

impl Assessment {
    pub fn of(card: &Card, observed: &Observed, thresholds: &Thresholds) -> Self {
        let findings_of = |group: &Group| Findings::of(card, group, observed.has_decisions);
        let mut groups = Vec::new();
        for (name, group) in &observed.groups {
            groups.push((name.clone(), findings_of(group)));
        }

        let periods = periods::places(&groups);
        let young = match thresholds.immature_periods {
            Some(stated) => stated,
            None => periods::falling_off(&periods_at(&periods, &groups)),
        };
        let immature = &periods[periods.len().saturating_sub(young)..];

        let judge = Judge { card, thresholds, levels: GROUPS.shared_by(groups.len()) };
        for (at, (_, findings)) in groups.iter_mut().enumerate() {
            let maturity =
                if immature.contains(&at) { Maturity::Immature } else { Maturity::Presumed };
            judge.judge(findings, maturity, Vec::new());
        }

        let mut further = periods::grounds(&periods_at(&periods, &groups), thresholds);
        if !immature.is_empty() {
            further.push(note_on_immature(&periods_at(immature, &groups)));
        }
        // Without periods, the analyst's word that some are immature can only mean the whole.
        let maturity =
            if periods.is_empty() && young > 0 { Maturity::Immature } else { Maturity::Presumed };
        let mut overall = findings_of(&pooled(observed, immature));
        Judge { card, thresholds, levels: OVERALL }.judge(&mut overall, maturity, further);
        let immature_periods = immature.iter().map(|&at| groups[at].0.clone()).collect();
        Self { overall, groups, immature_periods }
    }

    /// Undivided data is one group with no name. Beside other groups, that one is the blanks.
    pub fn with_the_blank_group_named(mut self) -> Self {
        if self.groups.len() > 1
            && let Some((name, _)) = self.groups.iter_mut().find(|(name, _)| name.is_empty())
        {
            *name = "(blank)".into();
        }
        self
    }

    /// For an analyst who recalibrates on these outcomes.
    pub fn doubts_of_maturity(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        if !self.immature_periods.is_empty() {
            doubts.push(format!(
                "the outcomes of {} are taken as immature, and are left out \
                 (if they are mature: set immature-periods 0, and recalibrate again)",
                some_of(&self.immature_periods, MOST_NAMED)
            ));
        }
        if let Some(factor) = self.overall.actual_to_expected()
            && self.overall.is_immature
        {
            doubts.push(format!(
                "bads are {} of those expected, and the outcomes look immature; \
                 if they are, the PDs are now too low",
                percent(factor)
            ));
        }
        doubts
    }
}

fn periods_at<'a>(places: &[usize], groups: &'a [(String, Findings)]) -> Vec<Period<'a>> {
    let period = |&at: &usize| {
        let (name, findings) = &groups[at];
        Period { name, findings }
    };
    places.iter().map(period).collect()
}

/// All groups as one. Those at the places `immature` bring their rows, but not their outcomes.
fn pooled(observed: &Observed, immature: &[usize]) -> Group {
    let mut all = Group::default();
    for (at, (_, group)) in observed.groups.iter().enumerate() {
        for (sum, mut side) in all.iter_mut().zip(group.clone()) {
            if immature.contains(&at) {
                side.forget_outcomes();
            }
            sum.append(&side);
        }
    }
    all
}

fn note_on_immature(periods: &[Period]) -> Ground {
    let names = some_of(periods.iter().map(|period| period.name), MOST_NAMED);
    (Verdict::Stable, format!("the outcomes of {names} are taken as immature, and are not judged"))
}
