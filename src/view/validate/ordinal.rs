//! A card for grades: its thresholds, and how its predictions compare with the actual grades.

use crate::analysis::evidence::validation::somers_d;
use crate::analysis::sample::grades::Grades;
use crate::analysis::sample::population::Population;
use crate::analysis::scale::points::Points;
use crate::error::{Result, usage};
use crate::stats::ratio;
use crate::view::pane::{count, decimal, exact, percent};
use crate::view::{Column, Context, Pane, columns, row};

fn grades_of(population: &Population) -> Result<&Grades> {
    population.grades.as_ref().ok_or_else(|| {
        usage!("the target has no grades; choose one that has with: ordinal COLUMN VALUE..")
    })
}

/// What the measures of goods and bads mean here.
pub fn meaning_of_bad(population: &Population) -> Option<String> {
    population.grades.as_ref().map(|grades| {
        format!(
            "The target is ordinal. Where a figure needs two outcomes, bad is {} or worse.",
            grades.names[grades.first_bad]
        )
    })
}

/// The weight of each actual grade with each predicted one.
fn crossed(points: &Points, population: &Population, sample: u8) -> Result<Vec<Vec<f64>>> {
    let grades = grades_of(population)?;
    let places: Vec<_> = points
        .card
        .grades
        .iter()
        .map(|grade| grades.names.iter().position(|name| *name == grade.name))
        .collect();
    let mut weights = vec![vec![0.0; grades.names.len()]; grades.names.len()];
    for row in grades.rows(&population.sample(sample)) {
        if let Some(predicted) =
            points.card.grade_of(points.scored.scores[row.row]).and_then(|grade| places[grade])
        {
            weights[row.grade][predicted] += row.weight;
        }
    }
    Ok(weights)
}

pub fn ranking(context: &Context) -> Result<Pane> {
    let (points, population) = (context.points()?, context.population()?);
    let line = |(sample, name): (u8, &str)| {
        let weights = crossed(&points, &population, sample)?;
        let within = |notches: usize| -> f64 {
            let cells = weights.iter().enumerate().flat_map(|(actual, row)| {
                row.iter()
                    .enumerate()
                    .map(move |(predicted, weight)| (actual.abs_diff(predicted), weight))
            });
            cells.filter(|(gap, _)| *gap <= notches).map(|(_, weight)| weight).sum()
        };
        let all = within(usize::MAX);
        Ok(row![
            name,
            count(all),
            decimal(somers_d(&points, &population, sample), 3),
            percent(ratio(within(0), all)),
            percent(ratio(within(1), all))
        ])
    };
    let rows: Vec<_> = population.filled_samples().map(line).collect::<Result<_>>()?;
    Ok(Pane::table(
        "Ranking of the grades",
        columns![sample: "Sample", rows: "Rows", somers_d: "Somers' D", exact: "Right grade", within_one: "Within one"],
        rows,
    ))
}

pub fn confusion(context: &Context) -> Result<Pane> {
    let (points, population) = (context.points()?, context.population()?);
    let (names, (sample, name)) = (&grades_of(&population)?.names, population.judging_sample());
    let rows = names
        .iter()
        .zip(crossed(&points, &population, sample)?)
        .map(|(actual, weights)| row![actual].with(weights.into_iter().map(count)));
    // A key from the name would make A and A+ alike.
    let predicted = names.iter().map(|name| Column::new(format!("as {name}"), name));
    Ok(Pane::table(
        format!("Actual against predicted grade, on {name} rows"),
        columns![actual: "Actual"].into_iter().chain(predicted),
        rows,
    ))
}

pub fn thresholds(context: &Context) -> Result<Pane> {
    grades_of(&*context.population()?)?;
    let (model, points) = (context.model()?, context.points()?);
    let rows = model.thresholds.iter().zip(&points.card.grades).map(|(threshold, grade)| {
        row![
            &threshold.better,
            &threshold.worse,
            exact(grade.from),
            decimal(threshold.estimate.value, 3),
            decimal(threshold.estimate.std_error, 3)
        ]
    });
    Ok(Pane::table(
        "Thresholds",
        columns![grade: "Grade", above: "Above", from: "From score", threshold: "Threshold", se: "SE"],
        rows,
    )
    .picturing("from"))
}
