//! The last step of the smooth fit: one multiplier for each variable's fitted values.

use super::curves::Curves;
use crate::analysis::model::estimation;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::{Estimate, Member, Model};
use crate::analysis::model::variables::Variables;
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::Outcomes;

/// `variables` have the bins that their curves gave them.
pub fn fit(variables: Variables, curves: &Curves, outcomes: &Outcomes, progress: &Progress) -> Result<Model> {
    let (mut pruned, mut members) = (curves.pruned.clone(), Vec::new());
    for &index in curves.pruned.pool.iter().filter(|&&index| curves.pruned.exclusions[index].is_none()) {
        if variables[index].is_level() {
            pruned.exclusions[index] = Some(Exclusion::Level);
        } else {
            members.push(Member::new(variables[index].clone()));
        }
    }
    let removals =
        curves.removals.iter().map(|&(index, support)| (variables[index].name.clone(), support)).collect();
    let mut model = Model {
        thresholds: Vec::new(),
        variables,
        pruned,
        members,
        intercept: Estimate::default(),
        log_likelihood: 0.0,
        total: outcomes.total,
        steps: Vec::new(),
        shrinkage: None,
        removals: Some(removals),
    };
    estimation::estimate(&mut model, outcomes, progress)?;
    Ok(model)
}
