//! What is worth a look among a model's variables, short of an alert.

use crate::analysis::finding::{Finding, Kind};
use crate::analysis::model::fitted::Model;
use crate::binning::Trend;

/// What needs the analyst's eye among the model's variables, and among those with typed bins.
pub fn warnings(model: &Model, expected_trend: impl Fn(&str) -> Option<Trend>) -> Vec<Finding> {
    let mut warnings = Vec::new();
    for (variable, exclusion) in model.verdicts() {
        let name = &variable.name;
        let expected = expected_trend(name);
        let is_in = model.member(name).is_some();
        if is_in || variable.spec.manual.is_typed() || expected.is_some() {
            warnings.extend(variable.warnings(expected));
        } else if let Some(wasted) = variable.wasted_by_trend() {
            warnings.push(Finding::on_column(name, Kind::Trend, wasted));
        }

        if let Some(exclusion) = exclusion
            && exclusion.is_suspect()
        {
            warnings.push(Finding::on_column(name, Kind::Excluded, format!("out, {exclusion}")));
        }
    }
    warnings
}
