//! Tests each effect of a model through time, and takes out those that fade.

use std::sync::Arc;

use super::record::Lasting;
use super::slopes::Standing;
use super::timeline::Timeline;
use crate::analysis::model::estimate::Estimate;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::member::Member;
use crate::analysis::model::training::Training;
use crate::analysis::model::variables::Binned;
use crate::error::Result;
use crate::parallel::InParallel;
use crate::stats::measure::significance::{chi_square_p, stability_index, two_sided_p};
use crate::stats::{Outcomes, Term};

const HIGHEST_CSI: f64 = 0.25;
/// Over both tests of all variables together.
const CHANCE_LEVEL: f64 = 0.05;

/// One variable of a model.
pub struct Effect {
    pub variable: Arc<Binned>,
    pub codes: Arc<Vec<u8>>,
    /// Each code's part of the log-odds of bad.
    pub log_odds: Vec<f64>,
}

impl Effect {
    pub fn of(member: &Member) -> Self {
        Self {
            variable: member.variable.clone(),
            codes: member.variable.codes.clone(),
            log_odds: member.log_odds(),
        }
    }

    fn term(&self) -> Term<'_> {
        Term { codes: &self.codes, values: self.log_odds.clone() }
    }
}

/// The mean of some periods' slopes, each weighted by its precision.
fn pooled(slopes: &[Option<Estimate>]) -> Option<Estimate> {
    let weighted = || {
        slopes.iter().flatten().filter_map(|slope| Some((slope.value, slope.std_error?.powi(-2))))
    };
    let precision: f64 = weighted().map(|(_, precision)| precision).sum();
    let sum: f64 = weighted().map(|(value, precision)| value * precision).sum();
    (precision > 0.0)
        .then(|| Estimate { value: sum / precision, std_error: Some(1.0 / precision.sqrt()) })
}

/// The CSI of the latest third against the rest, and how often chance gives one as high.
fn shift_of(term: &Term, outcomes: &Outcomes, timeline: &Timeline) -> (f64, f64) {
    let mut weights = [vec![0.0; term.values.len()], vec![0.0; term.values.len()]];
    for &(row, stretch) in &timeline.rows {
        let is_late = timeline.stretches[usize::from(stretch)].period >= timeline.first_late;
        let slot = usize::from(term.codes[row as usize]);
        weights[usize::from(is_late)][slot] += outcomes.rows[row as usize].total();
    }
    let [earlier, latest] = &weights;
    let csi = stability_index(earlier, latest).unwrap_or_default();
    let filled = earlier.iter().zip(latest).filter(|&(a, b)| a + b > 0.0).count();

    // Weights can add up to far more than the rows, and are never worth more than those.
    let rows_per_weight = (timeline.rows.len() as f64 / outcomes.total.total()).min(1.0);
    let rows_of = |weights: &[f64]| weights.iter().sum::<f64>() * rows_per_weight;
    let (early_rows, late_rows) = (rows_of(earlier), rows_of(latest));
    let chi_square = csi * early_rows * late_rows / (early_rows + late_rows);
    (csi, chi_square_p(chi_square, filled.max(2) as f64 - 1.0))
}

impl Lasting {
    /// For each effect. `None` without dates, or with too few.
    pub(super) fn of_all(effects: &[Effect], training: &Training) -> Option<Vec<Arc<Self>>> {
        let outcomes = &training.known.outcomes;
        let timeline = Timeline::of(training.days.as_ref()?.numbers()?, outcomes)?;
        let terms: Vec<_> = effects.iter().map(Effect::term).collect();
        let standing = Standing::of(&terms, outcomes, &timeline);
        let level = CHANCE_LEVEL / (2 * effects.len()) as f64;
        let judge = |term: &Term| {
            let slopes = standing.slopes(term);
            let (earlier, latest) = slopes.split_at(timeline.first_late);
            let (csi, chance_of_shift) = shift_of(term, outcomes, &timeline);
            let mut lasting = Self {
                earlier: pooled(earlier),
                latest: pooled(latest),
                periods: timeline.starts.iter().copied().zip(slopes).collect(),
                first_late: timeline.first_late,
                csi,
                fades: false,
                is_unsteady: csi > HIGHEST_CSI && chance_of_shift < level,
            };
            lasting.fades = lasting.fall().is_some_and(|z| two_sided_p(z) / 2.0 < level);
            Arc::new(lasting)
        };
        Some(terms.iter().map_in_parallel(judge))
    }
}

/// Fits again without the variable that fades most clearly, until none does. They leave one at a
/// time, since one that fades can make a similar one seem to.
pub fn without_fading<T>(
    training: &Training,
    fitting: &Fitting,
    fit: impl Fn(&Fitting) -> Result<T>,
    effects_of: impl Fn(&T) -> Vec<Effect>,
) -> Result<T> {
    let mut fitting = fitting.clone();
    let is_checked =
        fitting.drops_fading && training.days.is_some() && fitting.pruning.only.is_none();
    loop {
        let fitted = fit(&fitting)?;
        if !is_checked {
            return Ok(fitted);
        }
        let Some((name, lasting)) = clearest_fading(&effects_of(&fitted), training, &fitting)
        else {
            return Ok(fitted);
        };
        fitting.pruning.barred.insert(name, Exclusion::Fades(lasting));
    }
}

/// With its variable's name. One that the analyst wants in is passed over.
fn clearest_fading(
    effects: &[Effect],
    training: &Training,
    fitting: &Fitting,
) -> Option<(String, Arc<Lasting>)> {
    let judged = effects.iter().zip(Lasting::of_all(effects, training)?);
    let fading = judged
        .filter(|(effect, lasting)| lasting.fades && !fitting.pruning.is_forced(&effect.variable));
    let fall = |lasting: &Lasting| lasting.fall().unwrap_or_default();
    let (effect, lasting) = fading.max_by(|a, b| fall(&a.1).total_cmp(&fall(&b.1)))?;
    Some((effect.variable.name.clone(), lasting))
}
