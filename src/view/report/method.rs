//! The method in words, for a reader who has not seen a scorecard.

use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::Fit;
use crate::card::Scale;
use crate::error::Result;
use crate::session::plan::Plan;
use crate::text::{exact, fixed, percent};
use crate::view::Context;

const CURVES: &str = "The effects of the remaining variables were estimated together by logistic \
    regression, each as a curve that bends only as far as the data supports. The selection asked \
    of each curve whether the data is likelier with it.";
const SOUND_POINTS: &str = "The points are the nearest to that model that keep four rules within \
    each variable: points follow the observed risk, a blank never pays, thin bins earn nothing, \
    and every step is worth having. A bin table marks with ^ the bins that a rule holds, and says \
    where a rule gave way to the analyst.";
const SMOOTH_POINTS: &str = "The bins are the few steps that follow a curve best, and the points \
    come from their fitted values.";
const WOE_FIT: &str = "Each remaining variable was binned by itself. A logistic regression then \
    weighed the variables' WOE against each other, and the points come from the WOE and those \
    weights.";
const ORDINAL_FIT: &str = "The outcome is a grade, so WOE is pooled over the splits of their \
    order, and the last fit is a proportional-odds logit.";
const IMPORTED: &str = "The points were made elsewhere, and are taken as they are.";
const GINI: &str = "The Gini measures how well scores rank: 0 is no better than chance, and 1 \
    puts every bad below every good.";

/// The paragraphs of the section.
pub fn method(context: &Context) -> Result<Vec<String>> {
    let plan = context.plan;
    let points = of_points(context.card()?.scale);
    if plan.card.is_imported() {
        return Ok(vec![points, IMPORTED.into()]);
    }
    let inference = plan.card.inference.method;
    Ok(vec![
        points,
        of_samples(plan),
        of_screening(plan),
        of_fit(plan, &*context.model()?),
        format!("Reject inference: {inference}. {}", inference.assumption()),
        GINI.into(),
    ])
}

fn of_points(scale: Scale) -> String {
    let pdo = fixed(scale.pdo(), 1);
    let even_odds = fixed(scale.offset, 0);
    format!(
        "Each variable is divided into bins, and each bin has points. An applicant's score is the \
         sum of their points. Higher is safer: {pdo} more points double the odds of good, and at \
         {even_odds} half go bad."
    )
}

fn of_samples(plan: &Plan) -> String {
    let sampling = &plan.data.sampling;
    if sampling.sample_column.is_some() {
        return "The file says which rows are for training. All else is kept for testing.".into();
    }
    if sampling.validation == 0.0 {
        return "All rows are used for training, so the card is tested by cross-validation.".into();
    }
    let share = percent(sampling.validation);
    format!(
        "A random {share} of the accounts is held out. Nothing is learned from them, so they show \
         how the card does on new ones."
    )
}

fn of_screening(plan: &Plan) -> String {
    let pruning = &plan.card.fitting.pruning;
    let least_iv = exact(pruning.min_iv);
    let most_correlation = exact(pruning.max_corr);
    format!(
        "A bin's weight of evidence (WOE) says how much safer it is than the average, and a \
         variable's information value (IV) how well its bins tell goods from bads. Variables with \
         an IV under {least_iv} were left out, as was the weaker of any two that correlate above \
         {most_correlation}."
    )
}

fn of_fit(plan: &Plan, model: &Model) -> String {
    let mut parts = match model.fit() {
        Fit::Smooth if model.is_sound() => vec![CURVES, SOUND_POINTS],
        Fit::Smooth => vec![CURVES, SMOOTH_POINTS],
        Fit::Woe => vec![WOE_FIT],
    };
    if plan.data.sampling.is_ordinal() {
        parts.push(ORDINAL_FIT);
    }
    parts.join(" ")
}
