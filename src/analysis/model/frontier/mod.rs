//! The best card of each size, and other sets of variables that do about as well.
//!
//! Every card is developed in full. Its Gini comes from folds in which the bins, the selection and
//! the search for the best set are all repeated, so the choice of variables does not flatter it.

mod search;

use std::sync::atomic::{AtomicUsize, Ordering};

use super::development;
use super::fitted::Model;
use super::fitting::Fitting;
use super::resampling::{Folding, rebinned, training_on};
use super::training::Training;
use super::variables::Variables;
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::{Outcomes, ScoreDistribution, paired_auc_test, ratio};
use search::Search;

const CHANCE_LEVEL: f64 = 0.05;
const MOST_ALTERNATIVES: usize = 3;
/// A set that loses less Gini than this does about as well, even where the loss is beyond chance.
const SMALL_LOSS: f64 = 0.005;

pub struct Frontier {
    /// From the smallest. The last is the card that the selection gives.
    pub cards: Vec<SmallerCard>,
    /// The place of the smallest that is as good as the best, within chance.
    pub suggested: usize,
    whole: Development,
    folds: Vec<(Development, Outcomes)>,
    fitting: Fitting,
}

pub struct SmallerCard {
    pub variables: Vec<String>,
    pub bins: usize,
    /// The mean over the folds.
    pub gini: f64,
    /// How often chance would put it so far behind the card that it is compared with. The best has
    /// none.
    pub p_value: Option<f64>,
}

/// The full card on some rows, with what its smaller ones are made from.
struct Development {
    classic: Variables,
    training: Training,
    model: Model,
    search: Search,
    /// The best set of each size.
    sets: Vec<Vec<String>>,
}

/// A kind of card, as the folds have it.
struct Tested {
    gini: f64,
    /// Each row's log-odds of good, from the fold that held it out.
    safety: Vec<f64>,
}

impl Development {
    fn of(
        classic: Variables,
        training: Training,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Self> {
        let model = development::fit(classic.clone(), &training, fitting, progress)?;
        let search = Search::of(&model, &training.outcomes, &fitting.pruning);
        Ok(Self { sets: search.best_of_each_size(), classic, training, model, search })
    }

    fn with_only(&self, names: &[String], fitting: &Fitting, progress: &Progress) -> Result<Model> {
        let fitting = fitting.with_only(names.to_vec());
        development::fit(self.classic.clone(), &self.training, &fitting, progress)
    }

    /// Its best card of so many variables, or the full one if that has no more.
    fn of_size(&self, size: usize, fitting: &Fitting, progress: &Progress) -> Result<Model> {
        match self.sets.iter().find(|set| set.len() == size) {
            Some(set) if size < self.model.members.len() => self.with_only(set, fitting, progress),
            _ => Ok(self.model.clone()),
        }
    }
}

impl SmallerCard {
    fn of(model: &Model, gini: f64, p_value: Option<f64>) -> Self {
        let variables = model.members.iter().map(|member| member.variable.name.clone()).collect();
        let bins = model.members.iter().map(|member| member.variable.bins.unseen()).sum();
        Self { variables, bins, gini, p_value }
    }

    fn is_within_chance(&self) -> bool {
        self.p_value.is_none_or(|p_value| p_value > CHANCE_LEVEL)
    }
}

impl Frontier {
    /// `classic` has each variable binned by itself.
    pub fn of(
        classic: Variables,
        folding: &Folding,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Self> {
        let quiet = progress.quiet();
        progress.report("developing the folds", None)?;
        let whole =
            Development::of(classic.clone(), Training::of(folding.population), fitting, &quiet)?;
        if whole.sets.is_empty() {
            return Err(input!("no variable is in the card"));
        }
        let fold = |fold: usize| {
            let (others, held_out) = folding.part(fold);
            let training = training_on(others, folding.population)?;
            let classic = rebinned(&classic, &training, &quiet)?;
            Ok((Development::of(classic, training, fitting, &quiet)?, held_out))
        };
        let folds = (0..folding.count).try_map_in_parallel(fold)?;
        let mut frontier =
            Self { cards: Vec::new(), suggested: 0, whole, folds, fitting: fitting.clone() };

        let (mut cards, tests) = frontier.cards_of_each_size(progress)?;

        // Of several that are as good, the smallest is the best.
        let by_gini = |&a: &usize, &b: &usize| tests[a].gini.total_cmp(&tests[b].gini);
        let best = (0..tests.len()).rev().max_by(by_gini).unwrap_or_default();
        cards.iter_mut().enumerate().for_each_in_parallel(|(at, card)| {
            if at != best {
                card.p_value = frontier.chance_of_gap(&tests[at], &tests[best]);
            }
        });
        frontier.suggested = cards.iter().position(SmallerCard::is_within_chance).unwrap_or(best);
        frontier.cards = cards;
        Ok(frontier)
    }

    /// From the smallest, and beside them how each does in the folds.
    fn cards_of_each_size(&self, progress: &Progress) -> Result<(Vec<SmallerCard>, Vec<Tested>)> {
        let quiet = progress.quiet();
        let sizes: Vec<_> = self.whole.sets.iter().map(Vec::len).collect();
        let done = AtomicUsize::new(0);
        let of_size = |&size: &usize| {
            let share = done.fetch_add(1, Ordering::Relaxed) as f64 / sizes.len() as f64;
            progress.report("fitting smaller cards", Some(share))?;
            // The full card is tested by the full card of each fold, whatever size that has.
            let in_folds = if Some(&size) == sizes.last() { usize::MAX } else { size };
            let tested = self.test(|fold| fold.of_size(in_folds, &self.fitting, &quiet))?;
            let model = self.whole.of_size(size, &self.fitting, &quiet)?;
            Ok((SmallerCard::of(&model, tested.gini, None), tested))
        };
        Ok(sizes.iter().try_map_in_parallel(of_size)?.into_iter().unzip())
    }

    /// Up to three sets that differ from a card's in one variable, and do about as well.
    pub fn alternatives_to(
        &self,
        card: &SmallerCard,
        progress: &Progress,
    ) -> Result<Vec<SmallerCard>> {
        progress.report("trying other variables", None)?;
        let quiet = progress.quiet();
        let test =
            |names: &[String]| self.test(|fold| fold.with_only(names, &self.fitting, &quiet));
        // A set that was picked on all rows looks better in the folds than it is. Only the gap
        // between two is fair.
        let original = test(&card.variables)?;
        let judge = |names: &Vec<String>| {
            let tested = test(names)?;
            let model = self.whole.with_only(names, &self.fitting, &quiet)?;
            let gini = card.gini + tested.gini - original.gini;
            Ok(SmallerCard::of(&model, gini, self.chance_of_gap(&tested, &original)))
        };
        let sets: Vec<_> =
            self.whole.search.neighbours_of(&card.variables).take(MOST_ALTERNATIVES).collect();
        let mut others = sets.iter().try_map_in_parallel(judge)?;
        others.retain(|other| {
            other.variables.len() == card.variables.len()
                && (other.is_within_chance() || card.gini - other.gini < SMALL_LOSS)
        });
        others.order_by(|a, b| b.gini.total_cmp(&a.gini));
        Ok(others)
    }

    fn test(&self, card_of: impl Fn(&Development) -> Result<Model> + Sync) -> Result<Tested> {
        let held_out = |(fold, rows): &(Development, Outcomes)| {
            let log_odds = card_of(fold)?.predict(rows);
            Ok(rows.weights().map(|(row, _)| (row, -log_odds[row])).collect::<Vec<_>>())
        };
        let parts = self.folds.iter().try_map_in_parallel(held_out)?;
        let outcomes = &self.whole.training.outcomes.rows;
        let gini_of = |part: &Vec<(usize, f64)>| {
            let scored = part.iter().map(|&(row, safety)| (safety, outcomes[row]));
            scored.collect::<ScoreDistribution>().gini()
        };
        let ginis: Vec<_> = parts.iter().filter_map(gini_of).collect();
        let mut safety = vec![0.0; outcomes.len()];
        for (row, held) in parts.into_iter().flatten() {
            safety[row] = held;
        }
        let Some(gini) = ratio(ginis.iter().sum(), ginis.len() as f64) else {
            return Err(input!("there are too few goods or bads to resample"));
        };
        Ok(Tested { gini, safety })
    }

    /// DeLong's paired test, of one side.
    fn chance_of_gap(&self, behind: &Tested, ahead: &Tested) -> Option<f64> {
        let known = &self.whole.training.known;
        let (gain, p_value) = paired_auc_test(
            &ahead.safety,
            &behind.safety,
            &known.outcomes.rows,
            known.weight_kind,
        )?;
        Some(if gain > 0.0 { p_value / 2.0 } else { 1.0 - p_value / 2.0 })
    }
}
