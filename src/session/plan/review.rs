//! The decisions on how the card is looked at. They do not change it, but for two: a benchmark
//! under `reserve-benchmark`, and the payoffs behind a cut-off for the best profit.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::evidence::champion::Champion;
use crate::analysis::evidence::monitor::{Monitoring, Thresholds};
use crate::analysis::scale::strategy::Payoffs;
use crate::card::verification::OtherScores;
use crate::text::named;

#[derive(Clone, Debug, PartialEq)]
pub struct Review {
    pub woe_display: WoeDisplay,
    pub bin_chart: BinChart,
    pub benchmark: Option<Benchmark>,
    pub champion: Option<Arc<Champion>>,
    /// The champion was chosen after the benchmark. That stays, since it may keep a column out.
    pub is_champion_later: bool,
    /// The snapshots that were taken before the data changed.
    pub refitted_snapshots: BTreeSet<String>,
    pub segment: Option<String>,
    pub bootstraps: usize,
    pub payoffs: Payoffs,
    pub monitoring: Option<Monitoring>,
    /// Another system's scores.
    pub verified: Option<PathBuf>,
    pub other_scores: OtherScores,
    pub thresholds: Thresholds,
    /// Between defaults, for the binomial test of grades.
    pub asset_correlation: f64,
}

impl Default for Review {
    fn default() -> Self {
        Self {
            woe_display: WoeDisplay::Plain,
            bin_chart: BinChart::BadRate,
            benchmark: None,
            champion: None,
            is_champion_later: false,
            refitted_snapshots: BTreeSet::new(),
            segment: None,
            bootstraps: 30,
            payoffs: Payoffs::default(),
            monitoring: None,
            verified: None,
            other_scores: OtherScores::default(),
            thresholds: Thresholds::default(),
            asset_correlation: 0.0,
        }
    }
}

impl Review {
    pub fn compares_champion(&self) -> bool {
        self.champion.is_some() && (self.is_champion_later || self.benchmark.is_none())
    }

    /// A snapshot holds decisions, which give another card on other data.
    pub fn refit_warning(&self, snapshot: &str) -> Option<String> {
        self.refitted_snapshots.contains(snapshot).then(|| {
            format!(
                "{snapshot} was taken on other data and is refitted on this, so it is not the \
                 card that it was. To compare with that card, frozen: champion FILE, with a \
                 session saved before the relink."
            )
        })
    }
}

/// What the card is compared with.
#[derive(Clone, Debug, PartialEq)]
pub enum Benchmark {
    Snapshot(String),
    Column(String),
}

named! {
    WoeDisplay as "way to show WOE" {
        Plain = "plain",
        Flipped = "flipped",
        Hundred = "x100",
        FlippedHundred = "flipped-x100",
    }
}

named! {
    BinChart as "measure" {
        BadRate = "bad-rate",
        Woe = "woe",
    }
}

impl WoeDisplay {
    pub fn factor(self) -> f64 {
        match self {
            Self::Plain => 1.0,
            Self::Flipped => -1.0,
            Self::Hundred => 100.0,
            Self::FlippedHundred => -100.0,
        }
    }
}

impl Review {
    /// Those that go with the monitored and the verified file.
    pub fn linked_files(&self) -> impl Iterator<Item = &PathBuf> {
        let monitored = self.monitoring.iter().flat_map(|monitoring| monitoring.links.values());
        monitored.chain(self.other_scores.links.values())
    }
}
