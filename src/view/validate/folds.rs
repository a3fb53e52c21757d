//! The card's own cross-validation.

use crate::analysis::evidence::validation::sample_measures::FoldSpread;
use crate::analysis::model::fitted::Model;
use crate::error::Result;
use crate::text::{self, fixed};
use crate::view::pane::{decimal, whole};
use crate::view::{Context, Pane, Tone, columns, row};

const MOST_NAMED: usize = 4;

pub fn cross_validation(context: &Context) -> Result<Pane> {
    let folds = context.folds()?;
    let model = context.model()?;
    let rows = folds.iter().enumerate().map(|(index, fold)| {
        row![
            whole(index + 1),
            whole(fold.variables),
            decimal(fold.fitted_gini, 3),
            decimal(fold.held_out.gini(), 3),
            decimal(fold.held_out.ks(), 3)
        ]
    });
    let summary = FoldSpread::of(&folds).map(|spread| {
        let mean = fixed(spread.mean, 3);
        let deviation = fixed(spread.standard_deviation, 3);
        format!("Held-out Gini: mean {mean}, standard deviation {deviation}")
    });
    let title = "Cross-validation of binning, selection and fit, on training accepts";
    let columns = columns![
        fold: "Fold",
        variables: "Variables",
        fitted_gini: "Fitted Gini",
        held_out_gini: "Held-out Gini",
        held_out_ks: "Held-out KS",
    ];
    Ok(Pane::table(title, columns, rows)
        .noting(Tone::Plain, summary)
        .warn(hindsight(context, &model)))
}

/// What the analyst decided is not decided again in each fold.
fn hindsight(context: &Context, model: &Model) -> Option<String> {
    let pruning = &context.plan.card.fitting.pruning;
    let variables = model.members.iter().map(|member| &member.variable);
    let decided =
        variables.filter(|variable| variable.spec.manual.is_typed() || pruning.is_forced(variable));
    let names = text::some_of(decided.map(|variable| &variable.name), MOST_NAMED);
    if names.is_empty() {
        return None;
    }
    Some(format!(
        "Hindsight flatters these figures: the bins or the place of {names} were fixed with all \
         folds in sight."
    ))
}
