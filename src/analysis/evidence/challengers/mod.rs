//! What the card gives up for being simple: other kinds of model on its training rows, judged on
//! its hold-out.

mod gains;
mod inputs;

use std::sync::Arc;

use super::validation::FEWEST_TO_JUDGE;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::data::Memory;
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::learners::{linear, network, trees};
use crate::stats::random::some_rows;
use crate::stats::{Counts, Outcomes, ScoreDistribution, WeightKind, paired_auc_test};
use crate::text::{Named, count, named};
use inputs::Raw;

const MOST_TRAINING_ROWS: usize = 30_000;
const MOST_JUDGED_ROWS: usize = 50_000;
const MOST_VARIABLES: usize = 70;
/// A raw value, in all the forms that the learners take it in.
const BYTES_PER_CELL: f64 = 80.0;

/// With the special codes and the missing values, a tree's classes then still fit in a byte.
const TREE_CLASSES: usize = 248;
/// Over all challengers together.
const CHANCE_LEVEL: f64 = 0.05;

named! {
    Kind as "kind of model" {
        Card = "card",
        Tree = "tree",
        Boosting = "boosting",
        NeuralNet = "neural-net",
        Discriminant = "discriminant",
        Svm = "svm",
        Linear = "linear",
        Gam = "gam",
    }
}

pub struct Entry {
    pub kind: Kind,
    pub distribution: ScoreDistribution,
    /// Of the paired test against the card.
    pub p_value: Option<f64>,
}

pub struct Gain {
    /// One, or a pair.
    pub variables: Vec<String>,
    pub share: f64,
    pub gini: Option<f64>,
}

pub struct Challenge {
    /// The card first.
    pub entries: Vec<Entry>,
    pub sample: String,
    pub best: Kind,
    pub gains: Vec<Gain>,
    /// What was left out for the sake of time.
    pub notes: Vec<String>,
}

impl Challenge {
    /// `variables` are all that the card might have used, the strongest first. `scores` are
    /// the card's.
    pub fn run(
        variables: &[Arc<Binned>],
        training: &Outcomes,
        population: &Population,
        scores: &[f64],
        seed: u64,
        progress: &Progress,
    ) -> Result<Self> {
        let held_out = population.filled_samples().find(|(sample, _)| *sample != TRAIN);
        let Some((sample, name)) = held_out else {
            return Err(input!("challengers need a hold-out; try: set validation 0.3"));
        };
        let held = population.sample(sample);
        let trained = some_rows(training, MOST_TRAINING_ROWS, seed);
        let judged = some_rows(&held, MOST_JUDGED_ROWS, seed);
        let notes = [
            note(trained.len(), training.weights().count(), "training rows, drawn at random"),
            note(
                judged.len(),
                held.weights().count(),
                "hold-out rows, drawn at random, and so does the card's figure",
            ),
            note(MOST_VARIABLES, variables.len(), "variables, the highest in IV"),
        ];
        let variables = &variables[..variables.len().min(MOST_VARIABLES)];

        let total: Counts = trained.iter().map(|&row| training.rows[row]).sum();
        if variables.is_empty() || !total.has_both() {
            return Err(input!("challengers need a predictor, goods and bads"));
        }
        // The learners take rows whose mean weight is 1.
        let factor = trained.len() as f64 / total.total();
        let outcomes: Vec<_> =
            trained.iter().map(|&row| training.rows[row].scaled(factor)).collect();
        let rows = [&trained[..], &judged].concat();
        Memory::available().check((rows.len() * variables.len()) as f64 * BYTES_PER_CELL)?;
        let raw = variables.iter().map_in_parallel(|variable| Raw::of(variable, &rows, &outcomes));
        let of_card = rows.iter().map(|&row| -scores[row]).collect();
        let risks = fit_all(&raw, of_card, &outcomes, seed, progress)?;

        let known: Vec<_> = judged.iter().map(|&row| held.rows[row]).collect();
        let entries = judge_all(&risks, &known, population.weight_kind);
        let gini = |at: &usize| entries[*at].distribution.gini().unwrap_or_default();
        let best =
            (1..entries.len()).max_by(|a, b| gini(a).total_cmp(&gini(b))).unwrap_or_default();

        progress.report("finding where the best one gains", None)?;
        let named = |gain: gains::Gain| Gain {
            variables: gain.variables.iter().map(|&at| variables[at].name.clone()).collect(),
            share: gain.share,
            gini: gain.gini,
        };
        let gains = gains::find(&raw, &risks[0], &risks[best], &known);
        Ok(Self {
            best: entries[best].kind,
            entries,
            sample: name.into(),
            gains: gains.into_iter().map(named).collect(),
            notes: notes.into_iter().flatten().collect(),
        })
    }

    /// With fewer, the paired test cannot be trusted.
    pub fn has_enough_rows(&self) -> bool {
        let has = self.entries[0].distribution.effective();
        has.goods.min(has.bads) >= FEWEST_TO_JUDGE
    }

    /// Whether the best one's lead is beyond chance, given that it was picked from them all.
    pub fn is_card_beaten(&self) -> bool {
        let card = &self.entries[0];
        let level = CHANCE_LEVEL / (self.entries.len() - 1) as f64;
        let beats_card = |entry: &Entry| {
            entry.distribution.gini() > card.distribution.gini()
                && entry.p_value.is_some_and(|p_value| p_value / 2.0 < level)
        };
        self.has_enough_rows() && self.entries.iter().any(beats_card)
    }
}

/// Says so, if not all of something is used.
fn note(used: usize, all: usize, what: &str) -> Option<String> {
    (used < all).then(|| {
        format!("The challengers use {} of the {} {what}.", count(used as f64), count(all as f64))
    })
}

/// `risks` are of every kind, and `known` the outcomes of their last rows.
fn judge_all(risks: &[Vec<f64>], known: &[Counts], weight_kind: WeightKind) -> Vec<Entry> {
    let safety_of = |risks: &[f64]| -> Vec<f64> {
        risks[risks.len() - known.len()..].iter().map(|risk| -risk).collect()
    };
    let of_card = safety_of(&risks[0]);
    let mut entries = Vec::new();
    for (&kind, risks) in Kind::ALL.iter().zip(risks) {
        let safety = safety_of(risks);
        let test = match kind {
            Kind::Card => None,
            _ => paired_auc_test(&safety, &of_card, known, weight_kind),
        };
        let scored = safety.into_iter().zip(known.iter().copied());
        let distribution = ScoreDistribution::weighted(weight_kind, scored);
        entries.push(Entry { kind, distribution, p_value: test.map(|(_, p_value)| p_value) });
    }
    entries
}

/// The risks of every kind, in their order.
fn fit_all(
    raw: &[Raw],
    card: Vec<f64>,
    outcomes: &[Counts],
    seed: u64,
    progress: &Progress,
) -> Result<Vec<Vec<f64>>> {
    let codes = raw.iter().map_in_parallel(|variable| variable.ordered_codes(TREE_CLASSES));
    let standardised = inputs::standardised(raw);
    let fit = |(done, kind): (usize, &Kind)| {
        progress.report("fitting the challengers", Some(done as f64 / Kind::ALL.len() as f64))?;
        match kind {
            Kind::Card => Ok(card.clone()),
            Kind::Tree => Ok(trees::single(&codes, outcomes)),
            Kind::Boosting => trees::boosted(&codes, outcomes, seed, progress),
            Kind::NeuralNet => network::fit(&standardised, outcomes, seed, progress),
            Kind::Discriminant => linear::discriminant(&standardised, outcomes),
            Kind::Svm => linear::svm(&standardised, outcomes, progress),
            Kind::Linear => linear::regression(&standardised, outcomes),
            Kind::Gam => {
                let (inputs, curves) = inputs::on_knots(raw);
                linear::additive(&inputs, &curves, outcomes, progress)
            }
        }
    };
    Kind::ALL.iter().enumerate().map(fit).collect()
}
