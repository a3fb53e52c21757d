//! The proportional-odds model of an ordinal outcome, on the variables that the selection chose.

use super::fitted::{Estimate, Model, Threshold};
use crate::analysis::sample::grades::Grades;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::error::{Error, Result, input, usage};
use crate::progress::Progress;
use crate::stats::WeightKind;
use crate::stats::fit::ordinal::{self, Graded, Terms};

/// A grade without training rows has no threshold, and is never predicted.
pub fn refit(
    model: &Model,
    grades: &Grades,
    population: &Population,
    progress: &Progress,
) -> Result<Model> {
    let holds_any = model.members.iter().any(|member| member.is_held);
    if model.has_dummies() || model.shrinkage().is_some() || holds_any {
        return Err(usage!("an ordinal target takes no dummy coding, penalty or offset"));
    }
    let known = population.sample(TRAIN);
    let known = match population.weight_kind {
        WeightKind::Frequency => known,
        WeightKind::Sampling => known.as_evidence(known.effective()),
    };

    let weights = grades.weights(&known);
    let present: Vec<_> = (0..weights.len()).filter(|&grade| weights[grade] > 0.0).collect();
    let place = |grade: usize| present.partition_point(|&other| other < grade);
    let renumbered = |row: Graded| Graded { grade: place(row.grade), ..row };
    let rows: Vec<_> = grades.rows(&known).into_iter().map(renumbered).collect();

    // A sound card gets one coefficient for all its variables. Their own could turn a sign, or
    // flatten a step.
    let has_one_term = model.is_sound() && !model.members.is_empty();
    let of_row = |row: usize| {
        let variables = model.members.iter().map(|member| &member.variable);
        let values = variables.map(|variable| variable.scores()[usize::from(variable.codes[row])]);
        if has_one_term { vec![values.sum()] } else { values.collect() }
    };
    let count = if has_one_term { 1 } else { model.members.len() };
    let fit = ordinal::fit(Terms { count, of_row: &of_row }, &rows, present.len(), progress)?;
    let fit = fit.ok_or_else(|| no_convergence(model))?;

    // The estimates of the thresholds come first, and then those of the terms.
    let estimate = |index: usize| Estimate {
        value: fit.estimates[index],
        std_error: Some(fit.std_errors[index]),
    };
    let threshold = |(index, pair): (usize, &[usize])| Threshold {
        better: grades.names[pair[0]].clone(),
        worse: grades.names[pair[1]].clone(),
        estimate: estimate(index),
    };
    let mut model = model.clone();
    model.log_likelihood = fit.log_likelihood;
    model.total = known.total;
    model.thresholds = present.windows(2).enumerate().map(threshold).collect();
    for (at, member) in model.members.iter_mut().enumerate() {
        let term = if has_one_term { 0 } else { at };
        member.estimate = estimate(model.thresholds.len() + term);
    }

    // Its log-odds are then those of being one of the grades that count as bad.
    let middle = estimate(place(grades.first_bad).saturating_sub(1));
    model.intercept = Estimate { value: -middle.value, ..middle };
    Ok(model)
}

fn no_convergence(model: &Model) -> Error {
    let variables = model.members.iter().map(|member| &member.variable);
    let strongest = variables.min_by(|a, b| a.by_strength(b));
    let name = strongest.map_or("a variable", |variable| &variable.name);
    input!("the ordinal model does not converge: {name} may give the grade away, and be a leak")
}
