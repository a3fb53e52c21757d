//! Does a group need its own card? For a split of the training rows, one card is set against one
//! with an intercept for each group, and against a card for each group.

mod designs;
mod effects;
mod group;
mod observations;
mod residuals;
mod search;

use std::sync::Arc;

use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::resampling::Folding;
use crate::analysis::model::variables::Binned;
use crate::error::{Result, optional};
use crate::ordering::ShortSort;
use crate::progress::Progress;
use effects::Effects;
use observations::Observations;

pub use designs::{Comparison, Design};
pub use effects::Difference;
pub use group::{Group, Side, check_columns};

/// Over all the splits that are tried.
const CHANCE_LEVEL: f64 = 0.05;

/// The card that a group would be split from.
pub struct OneCard<'a> {
    /// On the accepts.
    pub model: &'a Model,
    /// Every predictor, binned by itself.
    pub classic: &'a [Arc<Binned>],
    /// Those that are neither set aside nor dropped, the strongest first.
    pub usable: &'a [Arc<Binned>],
    pub fitting: &'a Fitting,
    pub folding: &'a Folding<'a>,
}

pub struct Splits {
    /// Those that were cross-validated, the most deserving first.
    pub judged: Vec<Split>,
    pub tried: usize,
    /// What was left out.
    pub notes: Vec<String>,
}

pub struct Split {
    pub group: Group,
    pub comparison: Comparison,
    /// Absent if no effect can be measured on both sides.
    pub difference: Option<Difference>,
    /// A p-value under this is beyond chance.
    pub level: f64,
}

impl Split {
    fn beats_simpler(&self, design: Design) -> bool {
        self.comparison.p_value_over_simpler(design).is_some_and(|p_value| p_value < self.level)
    }

    pub fn effects_differ(&self) -> bool {
        self.difference.as_ref().is_some_and(|difference| difference.p_value < self.level)
    }

    pub fn own_cards_fit_best(&self) -> bool {
        self.beats_simpler(Design::Own)
    }

    /// Two cards have twice the bins, and with enough rows that alone makes them fit better. So an
    /// effect must differ too.
    pub fn advice(&self) -> Design {
        if self.own_cards_fit_best() && self.effects_differ() {
            Design::Own
        } else if self.beats_simpler(Design::Intercept) {
            Design::Intercept
        } else {
            Design::Shared
        }
    }
}

impl Splits {
    /// For the one group that the analyst asks about.
    pub fn of_group(group: Group, card: &OneCard, progress: &Progress) -> Result<Self> {
        group.require_enough(card.folding.population)?;
        let judged = judge(vec![group], 1, card, progress)?.into_iter().collect::<Result<_>>()?;
        Ok(Self { judged, tried: 1, notes: Vec::new() })
    }

    pub fn search(card: &OneCard, progress: &Progress) -> Result<Self> {
        let search::Shortlist { groups, tried, mut notes } = search::shortlist(card, progress)?;
        let mut judged = Vec::new();
        for split in judge(groups, tried, card, progress)? {
            let fault = split.as_ref().err().map(|fault| format!("Left out: {fault}."));
            judged.extend(optional(split)?);
            notes.extend(fault);
        }

        let gain = |split: &Split| split.comparison.gain(split.advice(), Design::Shared);
        judged.order_by(|a, b| gain(b).total_cmp(&gain(a)));
        judged.order_by_key(|split| split.advice() != Design::Own);
        Ok(Self { judged, tried, notes })
    }
}

/// A group whose card cannot be developed fails by itself.
fn judge(
    groups: Vec<Group>,
    tried: usize,
    card: &OneCard,
    progress: &Progress,
) -> Result<Vec<Result<Split>>> {
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let population = card.folding.population;
    let rows = population.training.weights().map(|(row, _)| row).collect();
    let observations = Observations::of(population, rows)?;
    let comparisons = designs::compare(&groups, card, &observations, progress)?;
    let effects = Effects::new(card, &observations, progress)?;

    let level = CHANCE_LEVEL / tried as f64;
    let split = |(group, comparison): (Group, Result<Comparison>)| {
        let comparison = comparison.map_err(|error| error.at(&group.condition))?;
        let difference = effects.between(&group, progress)?.difference;
        Ok(Split { group, comparison, difference, level })
    };
    Ok(groups.into_iter().zip(comparisons).map(split).collect())
}
