//! The last step of the smooth fit: one multiplier for each variable's fitted values.

use super::curves::Curves;
use crate::analysis::model::estimation;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::{FitKind, Member, Model};
use crate::analysis::model::variables::Variables;
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::Outcomes;

/// `variables` have the bins that their curves gave them.
pub fn fit(
    variables: Variables,
    curves: &Curves,
    outcomes: &Outcomes,
    progress: &Progress,
) -> Result<Model> {
    let mut pruned = curves.pruned.clone();
    let mut members = Vec::new();
    for index in curves.selected() {
        if variables[index].is_level() {
            pruned.exclusions[index] = Some(Exclusion::Level);
        } else {
            members.push(Member::new(variables[index].clone()));
        }
    }
    let kind = FitKind::Smooth { removals: curves.named_removals() };
    let mut model = Model::unestimated(variables, pruned, members, kind, outcomes.total);
    estimation::estimate(&mut model, outcomes, progress)?;
    Ok(model)
}
