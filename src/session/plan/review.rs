//! The decisions on how the card is looked at. They do not change it, but for two: a benchmark
//! under `reserve-benchmark`, and the payoffs behind a cut-off for the best profit.

use std::path::PathBuf;

use crate::analysis::evidence::monitor::{Monitoring, Thresholds};
use crate::analysis::scale::strategy::Payoffs;
use crate::text::named;

#[derive(Clone, Debug, PartialEq)]
pub struct Review {
    pub woe_display: WoeDisplay,
    pub bin_chart: BinChart,
    pub benchmark: Option<Benchmark>,
    pub segment: Option<String>,
    pub bootstraps: usize,
    pub payoffs: Payoffs,
    pub monitoring: Option<Monitoring>,
    /// Another system's scores.
    pub verified: Option<PathBuf>,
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
            segment: None,
            bootstraps: 30,
            payoffs: Payoffs::default(),
            monitoring: None,
            verified: None,
            thresholds: Thresholds::default(),
            asset_correlation: 0.0,
        }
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
