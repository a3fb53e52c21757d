//! What a validator would not sign for. An alert stands until its cause is gone, or the analyst accepts it with a reason.
//!
//! Its name has no figure that each edit would move, so that an acceptance lasts.

use super::validation::FEWEST_TO_JUDGE;
use crate::analysis::model::fitted::{Member, Model};
use crate::analysis::model::fragility;
use crate::analysis::model::lasting::Lasting;
use crate::analysis::sample::leaks::Suspicion;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::{REJECT, Sampling, TRAIN, VALIDATION};
use crate::analysis::sample::screening::ScreeningFailure;
use crate::analysis::sample::target::reads_as_bad;
use crate::analysis::scale::points::Points;
use crate::analysis::scale::strategy::Outcome;
use crate::binning::Bin;
use crate::card::{Cutoff, Variable};
use crate::data::Values;
use crate::error::Result;
use crate::stats::measure::significance::Z_95;
use crate::text::{count, exact, percent, plural, some_of};

/// A larger fall in Gini from training to validation is an overfit, if it is also beyond chance.
const WIDEST_GINI_GAP: f64 = 0.1;
/// A WOE coefficient is near -1. One this far beyond works only by cancelling another variable.
const STEEPEST_COEFFICIENT: f64 = -3.0;
/// Of the rarer outcome.
const FEWEST_IN_TRAINING: f64 = 100.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub id: String,
    pub text: String,
    pub cause: Cause,
    /// The analyst's reason.
    pub accepted: Option<String>,
}

/// Where to look.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// A variable that may know the outcome, which puts every measure of the card in doubt.
    Leak(String),
    Variable(String),
    /// A variable that changes with time.
    OverTime(String),
    Target,
    Columns,
    Samples,
    Points,
    Validation,
    Score(ScoreThreshold),
}

/// A score that the analyst types, which means something else on another scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ScoreThreshold {
    Cutoff,
    Grades,
    BadBelow,
}

impl Alert {
    fn new(id: impl Into<String>, text: String, cause: Cause) -> Self {
        Self { id: id.into(), text, cause, accepted: None }
    }

    pub fn is_open_leak(&self) -> bool {
        matches!(self.cause, Cause::Leak(_)) && self.accepted.is_none()
    }
}

pub fn of_model(model: &Model) -> Vec<Alert> {
    model.members.iter().flat_map(of_member).collect()
}

fn of_member(member: &Member) -> Vec<Alert> {
    let (variable, name) = (&member.variable, &member.variable.name);
    let is_too_strong = member.estimate.value < STEEPEST_COEFFICIENT
        || ScreeningFailure::of_woe_table(&variable.woe_table).is_some();
    let suspicion =
        Suspicion::of(name, Some(&variable.woe_table)).map(|suspicion| suspicion.to_string());
    let mut found = Vec::new();
    if let Some(why) = suspicion
        .or(is_too_strong.then(|| "it is very strong".into()))
        .filter(|_| !variable.is_offset())
    {
        let text = format!("{name} is perhaps leaking the outcome: {why}.");
        found.push(Alert::new(format!("leak:{name}"), text, Cause::Leak(name.clone())));
    }
    if let Some(how) = member.wrong_sign() {
        let text = format!("{name} has a wrong sign: {how}.");
        found.push(Alert::new(format!("wrong-sign:{name}"), text, Cause::Variable(name.clone())));
    }
    if !variable.spec.own_woe.is_empty() {
        let text = format!("A WOE of {name} is an override by the analyst.");
        found.push(Alert::new(format!("own-woe:{name}"), text, Cause::Variable(name.clone())));
    }
    found
}

pub fn of_fragile(member: &Member, population: &Population) -> Result<Option<Alert>> {
    let name = &member.variable.name;
    Ok(fragility::share_moved(member, population)?.map(|moved| {
        let (noise, moved) = (percent(fragility::NOISE), percent(moved));
        let text = format!(
            "{name} is fragile: {noise} of noise in its inputs moves {moved} of the rows to another bin."
        );
        Alert::new(format!("fragile:{name}"), text, Cause::Variable(name.clone()))
    }))
}

pub fn of_lasting(name: &str, lasting: &Lasting) -> Option<Alert> {
    let text = format!("{name} {}.", lasting.fault()?);
    Some(Alert::new(format!("unstable:{name}"), text, Cause::OverTime(name.into())))
}

pub fn of_points(points: &Points, cutoff: Option<Cutoff>) -> Vec<Alert> {
    let overridden = points
        .card
        .variables
        .iter()
        .filter(|variable| variable.slots.iter().any(|slot| slot.is_own));
    let overrides = overridden.map(|variable| {
        let text = format!("Points of {} are an override by the analyst.", variable.name);
        Alert::new(format!("override:{}", variable.name), text, Cause::Points)
    });
    overrides
        .chain(points.card.variables.iter().filter_map(paying_blank))
        .chain(cutoff.and_then(|cutoff| idle_cutoff(points, cutoff)))
        .chain(overfit(points))
        .chain(few_bads(points))
        .collect()
}

/// An applicant could raise their score by leaving the field empty. Where only one bin is filled, the blank is
/// all that the variable says.
fn paying_blank(variable: &Variable) -> Option<Alert> {
    let is_filled = |bin: &Bin| bin.range.is_some() || !bin.categories.is_empty();
    let bins = || variable.bins.bins.iter().zip(variable.points());
    let filled: Vec<_> =
        bins().filter(|(bin, _)| is_filled(bin)).map(|(_, points)| points).collect();
    let best = filled.iter().copied().reduce(f64::max).filter(|_| filled.len() > 1)?;
    let (_, blank) = bins().find(|&(bin, points)| bin.missing && points > best)?;
    let name = &variable.name;
    let text = format!(
        "A blank {name} gets {} points, and the best answer {}.",
        exact(blank),
        exact(best)
    );
    Some(Alert::new(format!("blank-pays:{name}"), text, Cause::Variable(name.clone())))
}

fn idle_cutoff(points: &Points, cutoff: Cutoff) -> Option<Alert> {
    let who = match Outcome::at(&points.distribution_of(TRAIN), cutoff.approve).approval_rate()? {
        0.0 => "no one",
        1.0 => "everyone",
        _ => return None,
    };
    Some(Alert::new(
        "idle-cutoff",
        format!("The cut-off {} approves {who}.", exact(cutoff.approve)),
        Cause::Score(ScoreThreshold::Cutoff),
    ))
}

fn overfit(points: &Points) -> Option<Alert> {
    let validation = points.distribution_of(VALIDATION);
    let gap = points.distribution_of(TRAIN).gini()? - validation.gini()?;
    let is_real = gap > WIDEST_GINI_GAP && gap > Z_95 * 2.0 * validation.auc_error()?;
    is_real.then(|| {
        Alert::new(
            "overfit",
            "The card overfits: validation Gini is far below training. Fewer variables or bins may help."
                .into(),
            Cause::Validation,
        )
    })
}

fn few_bads(points: &Points) -> Option<Alert> {
    let shortage = |(sample, name, fewest): (u8, &str, f64)| {
        let has = points.distribution_of(sample).effective();
        let (rarer, outcome) =
            if has.bads <= has.goods { (has.bads, "bads") } else { (has.goods, "goods") };
        (has.total() > 0.0 && rarer < fewest).then(|| {
            format!(
                "Too few {outcome} to trust: {} in {name}, where {fewest} are the least.",
                count(rarer.round())
            )
        })
    };
    let samples =
        [(TRAIN, "training", FEWEST_IN_TRAINING), (VALIDATION, "validation", FEWEST_TO_JUDGE)];
    Some(Alert::new("few-bads", samples.into_iter().find_map(shortage)?, Cause::Samples))
}

pub fn of_stale(score: ScoreThreshold) -> Alert {
    let (id, what) = match score {
        ScoreThreshold::Cutoff => ("stale-cutoff", "The cut-off was"),
        ScoreThreshold::Grades => ("stale-grades", "The grades were"),
        ScoreThreshold::BadBelow => ("stale-bad-below", "The score bad-below was"),
    };
    Alert::new(
        id,
        format!("{what} set on another scale than the present one."),
        Cause::Score(score),
    )
}

/// Values of the outcome that count as good, though their words say otherwise.
pub fn of_target(population: &Population) -> Option<Alert> {
    let (rule, values) = population.target().filter(|_| population.grades.is_none())?;
    let Values::Text(_) = values else { return None };
    let doubtful: Vec<_> =
        rule.closed_over(values).good.into_iter().filter(|value| reads_as_bad(value)).collect();
    let text = format!(
        "These count as good, but read like bad: {}.",
        some_of(doubtful.iter().map(|value| format!("\"{value}\"")), 4)
    );
    (!doubtful.is_empty()).then(|| Alert::new("doubtful-goods", text, Cause::Target))
}

pub fn of_lost(names: &[&String]) -> Option<Alert> {
    let text =
        format!("Out of the model because the rejects file lacks them: {}.", some_of(names, 20));
    (!names.is_empty()).then(|| Alert::new("lost-to-rejects", text, Cause::Columns))
}

/// `units` are the rows' customers.
pub fn of_samples(
    population: &Population,
    sampling: &Sampling,
    units: Option<&[u32]>,
) -> Vec<Alert> {
    let mut found = Vec::new();
    for (index, (name, period)) in sampling.out_of_time.iter().enumerate() {
        let earlier = sampling.out_of_time[..index]
            .iter()
            .map(|(name, period)| (format!("the sample {name}"), *period));
        let mut others = earlier.chain(sampling.window.map(|window| ("the window".into(), window)));
        let overlap = others.find(|(_, other)| other.from <= period.to && period.from <= other.to);
        let is_empty = population.outcome.is_some()
            && population.filled_samples().all(|(_, filled)| filled != name);
        let text = match (overlap, is_empty) {
            (Some((other, _)), true) => {
                format!("The sample {name} is empty: its dates overlap {other}.")
            }
            (Some((other, _)), false) => {
                format!("The dates of the sample {name} overlap {other}, and a row is in only one.")
            }
            (None, true) => format!("The sample {name} is empty."),
            (None, false) => continue,
        };
        found.push(Alert::new(format!("sample:{name}"), text, Cause::Samples));
    }
    let mut trained = vec![false; population.table.rows];
    let placed = || {
        units
            .into_iter()
            .flatten()
            .map(|&unit| unit as usize)
            .zip(population.samples.iter().copied())
    };
    for (unit, sample) in placed() {
        trained[unit] |= sample == TRAIN;
    }
    let shared = placed()
        .filter(|&(unit, sample)| {
            (VALIDATION..REJECT).contains(&sample) && std::mem::take(&mut trained[unit])
        })
        .count();
    if shared > 0 {
        let text = format!(
            "Training shares {} with another sample, which flatters that sample.",
            plural(shared, "customer")
        );
        found.push(Alert::new("shared-customers", text, Cause::Samples));
    }
    found
}
