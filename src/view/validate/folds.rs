//! The card's own cross-validation.

use crate::analysis::model::fitted::Member;
use crate::error::Result;
use crate::text::{self, fixed};
use crate::view::pane::{decimal, whole};
use crate::view::{Context, Pane, Tone, columns, row};

pub fn cross_validation(context: &Context) -> Result<Pane> {
    let (folds, model) = (context.folds()?, context.model()?);
    let is_chosen = |member: &&Member| {
        member.variable.spec.manual.is_typed()
            || context.plan.card.fitting.pruning.is_forced(&member.variable)
    };
    let chosen = text::some_of(
        model.members.iter().filter(is_chosen).map(|member| &member.variable.name),
        4,
    );
    let hindsight = (!chosen.is_empty()).then(|| format!("Hindsight flatters these figures: the bins or the place of {chosen} were fixed with all folds in sight."));
    let rows = folds.iter().enumerate().map(|(index, fold)| {
        row![
            whole(index + 1),
            whole(fold.variables),
            decimal(fold.fitted.gini(), 3),
            decimal(fold.held_out.gini(), 3),
            decimal(fold.held_out.ks(), 3)
        ]
    });
    let ginis: Vec<_> = folds.iter().filter_map(|fold| fold.held_out.gini()).collect();
    let summary = (ginis.len() > 1).then(|| {
        use statrs::statistics::Statistics;
        format!(
            "Held-out Gini: mean {}, standard deviation {}",
            fixed((&ginis).mean(), 3),
            fixed((&ginis).std_dev(), 3)
        )
    });
    Ok(Pane::table(
        "Cross-validation of binning, selection and fit, on training accepts",
        columns![fold: "Fold", variables: "Variables", fitted_gini: "Fitted Gini", held_out_gini: "Held-out Gini", held_out_ks: "Held-out KS"],
        rows,
    ).picturing("held_out_gini")
    .noting(Tone::Plain, summary).warn(hindsight))
}
