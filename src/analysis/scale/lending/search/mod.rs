//! Searches the approved training rows for pockets with far more bads than the card expects.

mod expected;
mod scan;
mod tally;

use std::sync::Arc;

use super::bands::{Bands, Fineness, MOST_CODES, all_of};
use super::{Grounds, Ruled};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::leaks::Suspicion;
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::sample::sensitive::attribute_in;
use crate::analysis::scale::points::Points;
use crate::card::expression::{Expr, Truth};
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::measure::significance::chi_square_at;
use crate::text::named;
use scan::{Pocket, Predictor, Scan};

pub use tally::Tally;

/// A cut lies between each two of these shares of the rows, from either end. Pockets are mostly in
/// the tails, so the cuts are closest there.
const SHARES: [f64; 14] =
    [0.002, 0.007, 0.015, 0.025, 0.04, 0.06, 0.085, 0.125, 0.175, 0.225, 0.275, 0.325, 0.375, 0.45];
const MOST_CATEGORIES: usize = 60;
pub const MOST_PAIRED: usize = 70;
/// "Far more" is so many times the expected odds of bad.
const FAR_MORE: f64 = 1.5;
/// Two pockets are one if they share more than this of the smaller's rows.
const MOST_OVERLAP: f64 = 0.5;
const MOST_OFFERS: usize = 6;
/// Some pockets are mild or repeat an offer, and are passed over.
const MOST_POCKETS: usize = 12;
/// On two sides, and so 5% on the one that counts.
const CHANCE_IN_HELD_OUT_ROWS: f64 = 0.1;

named! {
    /// What the held-out rows say of an offer.
    Confirmation as "confirmation" {
        Holds = "holds",
        /// They have more bads than expected, but chance could give that.
        Unproven = "not proven",
        Fails = "does not hold",
        NoRows = "no rows",
    }
}

pub struct RuleSearch {
    /// The strongest first.
    pub offers: Vec<OfferedRule>,
    pub tried: usize,
    pub predictors: usize,
    /// The predictors that took no part, since they look protected or like a leak.
    pub left_out: Vec<String>,
    /// All the approved rows of each sample.
    pub training: Caught,
    pub held_out: Caught,
}

pub struct OfferedRule {
    pub condition: Expr,
    pub training: Caught,
    pub held_out: Caught,
    pub confirmation: Confirmation,
}

#[derive(Clone, Copy)]
pub struct Caught {
    pub rows: usize,
    pub tally: Tally,
}

/// What is searched.
pub struct Setting<'a> {
    pub grounds: Grounds<'a>,
    pub points: &'a Points,
    pub ruled: &'a Ruled,
    /// Without one, the rules decide alone.
    pub cutoff: Option<f64>,
    /// All predictors, the strongest first.
    pub variables: &'a [Arc<Binned>],
}

/// The approved rows of one sample.
#[derive(Default)]
struct Approved {
    rows: Vec<usize>,
    tallies: Vec<Tally>,
}

impl Approved {
    fn caught(&self, fires: impl Fn(usize) -> bool) -> Caught {
        let hits = self.rows.iter().zip(&self.tallies).filter(|(row, _)| fires(**row));
        let tallies: Vec<_> = hits.map(|(_, &tally)| tally).collect();
        Caught { rows: tallies.len(), tally: tallies.into_iter().sum() }
    }

    fn are_alike(&self, a: &[Truth], b: &[Truth]) -> bool {
        let rows = |a: &[Truth], b: &[Truth]| {
            self.caught(|row| a[row].min(b[row]) == Truth::Yes).rows as f64
        };
        rows(a, b) > MOST_OVERLAP * rows(a, a).min(rows(b, b))
    }
}

impl Setting<'_> {
    fn is_approved(&self, row: usize) -> bool {
        let score = self.points.scored.scores[row];
        self.ruled.passes(row) && self.cutoff.is_none_or(|cutoff| score >= cutoff)
    }

    fn approved(&self, sample: u8, pds: &[f64]) -> Result<Approved> {
        let population = self.grounds.population;
        let counts =
            |&row: &usize| self.is_approved(row) && population.known.rows[row].total() > 0.0;
        let rows: Vec<_> = population.rows_in(sample).filter(counts).collect();
        Ok(Approved { tallies: Tally::of_rows(&rows, pds, population)?, rows })
    }

    fn is_in_card(&self, name: &str) -> bool {
        self.points.card.variables.iter().any(|variable| variable.name == name)
    }

    /// Whether it looks protected or like a leak. The analyst has trusted what is in the card.
    fn is_doubtful(&self, variable: &Binned) -> bool {
        let column = Expr::Column(variable.name.clone());
        let sources = self.grounds.sources(&column);
        let looks_protected = sources.iter().any(|it| attribute_in(&it.name, &it.values).is_some());
        let binned = (&variable.bins, &variable.woe_table);
        let suspicion = Suspicion::of(&self.grounds.population.table, &variable.name, Some(binned));
        looks_protected || suspicion.is_some() && !self.is_in_card(&variable.name)
    }

    /// Whether it is not set aside, and a rule may name it.
    fn is_usable(&self, variable: &Binned) -> bool {
        let column = Expr::Column(variable.name.clone());
        variable.has_bins()
            && variable.flaw.is_none()
            && self.grounds.protected_in(&column).is_empty()
            && self.grounds.require_known_at_application(&column).is_ok()
    }

    fn bands(&self, variable: &Binned, weights: &[f64]) -> Bands {
        let from_the_top = SHARES.iter().rev().map(|share| 1.0 - share);
        let shares: Vec<_> = SHARES.into_iter().chain(from_the_top).collect();
        let windows = shares.windows(2).map(|pair| (pair[0], pair[1])).collect();

        let mut codes = variable.classes.codes();
        codes.extend(variable.classes.unheeded_codes.iter().map(|(code, _)| code));
        codes.truncate(MOST_CODES);
        let fineness = Fineness { windows, most_categories: MOST_CATEGORIES };
        Bands::of(&variable.column(), weights, &codes, &fineness)
    }
}

impl RuleSearch {
    pub fn run(setting: &Setting, progress: &Progress) -> Result<Self> {
        progress.report("searching for rules", None)?;
        let population = setting.grounds.population;
        let outcomes = population.training.only(|row| setting.is_approved(row));
        if !outcomes.total.has_both() {
            return Err(input!("the policy must approve some good and some bad training rows"));
        }

        let mut variables: Vec<_> = setting.variables.iter().collect();
        variables.retain(|variable| setting.is_usable(variable));
        let doubtful = variables.iter().filter(|variable| setting.is_doubtful(variable));
        let left_out: Vec<_> = doubtful.map(|variable| variable.name.clone()).collect();
        let weights = population.training_weights();
        let bands = variables.iter().map_in_parallel(|it| setting.bands(it, &weights));

        let pds = expected::pds(setting.points, &bands, &outcomes, &weights, progress)?;
        let training = setting.approved(TRAIN, &pds)?;
        let held_out = match population.judging_sample() {
            (TRAIN, _) => Approved::default(),
            (sample, _) => setting.approved(sample, &pds)?,
        };

        let searched = bands.iter().filter(|bands| !left_out.contains(&bands.column.name));
        let predictors = searched.map_in_parallel(|bands| Predictor::of(bands, &training.rows));
        let mut scan = Scan::new(predictors, MOST_PAIRED, training.tallies.clone());
        let mut search = Self {
            offers: Vec::new(),
            tried: scan.tried,
            predictors: scan.predictors.len(),
            left_out,
            training: training.caught(|_| true),
            held_out: held_out.caught(|_| true),
        };

        let mut offered: Vec<Vec<Truth>> = Vec::new();
        for _ in 0..MOST_POCKETS {
            let Some(pocket) = scan.next_pocket(progress)? else { break };
            let condition = condition_of(&pocket, &scan);
            let truths = condition.truths(&population.table)?;
            let is_new = !offered.iter().any(|earlier| training.are_alike(earlier, &truths));
            if is_new && pocket.tally.exceeds(FAR_MORE) {
                let fires = |row: usize| truths[row] == Truth::Yes;
                let held_out = held_out.caught(fires);
                let confirmation = Confirmation::of(held_out, search.held_out);
                let training = training.caught(fires);
                search.offers.push(OfferedRule { condition, training, held_out, confirmation });
                offered.push(truths);
            }
            if offered.len() == MOST_OFFERS {
                break;
            }
        }
        Ok(search)
    }
}

fn condition_of(pocket: &Pocket, scan: &Scan) -> Expr {
    let parts = pocket.parts.iter();
    all_of(parts.flat_map(|(place, bands)| scan.predictors[*place].bands.tests(bands)))
}

impl Confirmation {
    fn of(caught: Caught, all: Caught) -> Self {
        let evidence = caught.tally.evidence_beyond(1.0, all.tally);
        if caught.rows == 0 {
            Self::NoRows
        } else if evidence > chi_square_at(CHANCE_IN_HELD_OUT_ROWS) {
            Self::Holds
        } else if caught.tally.exceeds(1.0) {
            Self::Unproven
        } else {
            Self::Fails
        }
    }
}
