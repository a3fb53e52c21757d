//! The method in words, for a reader who has not seen a scorecard.

use crate::analysis::model::fitting::Fit;
use crate::error::Result;
use crate::text::{exact, fixed, percent};
use crate::view::Context;

pub fn method(context: &Context) -> Result<Vec<String>> {
    let (plan, scale) = (context.plan, context.card()?.scale);
    let points = format!(
        "Each variable is divided into bins, and each bin has points. An applicant's score is the sum of their points. Higher is safer: \
         {} more points double the odds of good, and at {} half go bad.",
        fixed(scale.pdo(), 1),
        fixed(scale.offset, 0)
    );
    if plan.card.is_imported() {
        return Ok(vec![
            points,
            "The points were made elsewhere, and are taken as they are.".into(),
        ]);
    }
    let samples = match plan.data.sampling.validation {
        _ if plan.data.sampling.sample_column.is_some() => {
            "The file says which rows are for training. All else is kept for testing.".into()
        }
        0.0 => "All rows are used for training, so the card is tested by cross-validation.".into(),
        share => format!(
            "A random {} of the accounts is held out. Nothing is learned from them, so they show how the card does on new ones.",
            percent(share)
        ),
    };
    let pruning = &plan.card.fitting.pruning;
    let screening = format!(
        "A bin's weight of evidence (WOE) says how much safer it is than the average, and a variable's information value (IV) how well its bins \
         tell goods from bads. Variables with an IV under {} were left out, as was the weaker of any two that correlate above {}.",
        exact(pruning.min_iv),
        exact(pruning.max_corr)
    );
    let model = context.model()?;
    let fit = match model.fit() {
        Fit::Smooth if model.sound.is_some() => {
            "The effects of the remaining variables were estimated together by logistic regression, each as a curve that bends only as far as \
            the data supports. The selection asked of each curve whether the data is likelier with it. The points are the nearest to that model \
            that keep four rules within each variable: points follow the observed risk, a blank never pays, thin bins earn nothing, and every \
            step is worth having. A bin table marks with ^ the bins that a rule holds, and says where a rule gave way to the analyst."
        }
        Fit::Smooth => {
            "The effects of the remaining variables were estimated together by logistic regression, each as a curve that bends only as far as \
            the data supports. The selection asked of each curve whether the data is likelier with it. The bins are the few steps that follow a curve best, and \
            the points come from their fitted values."
        }
        Fit::Woe => {
            "Each remaining variable was binned by itself. A logistic regression then weighed the variables' WOE against each other, and the \
            points come from the WOE and those weights."
        }
    };
    let method = plan.card.inference.method;
    let gini = "The Gini measures how well scores rank: 0 is no better than chance, and 1 puts every bad below every good.";
    Ok(vec![
        points,
        samples,
        screening,
        if plan.data.sampling.is_ordinal() {
            format!(
                "{fit} The outcome is a grade, so WOE is pooled over the splits of their order, and the last fit is a proportional-odds logit."
            )
        } else {
            fit.into()
        },
        format!("Reject inference: {method}. {}", method.assumption()),
        gini.into(),
    ])
}
