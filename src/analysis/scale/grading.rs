//! Grades from a master scale of PDs, from an ordinal model's thresholds, or found in the scores.

use std::path::Path;

use crate::analysis::model::fitted::Threshold;
use crate::binning::{self, BinningOptions, Classes, Manual, Trend};
use crate::card::{Card, Grade, Scale};
use crate::data::{self, ReadOptions, Source, Values, number};
use crate::error::{Result, input};
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::Outcomes;

/// A grade of a master scale, which lists them best first.
#[derive(Clone, Debug, PartialEq)]
pub struct MasterGrade {
    pub name: String,
    /// The highest PD in it.
    pub bound: f64,
    /// The PD that it states, if any.
    pub pd: Option<f64>,
}

/// The first column has the grades, one named like `upper` or else the last their bounds, and perhaps another `pd`.
pub fn read_master_scale(path: &Path, progress: &Progress) -> Result<Vec<MasterGrade>> {
    let table = data::load(
        &Source::open(path)?,
        &ReadOptions { header: Some(1), ..ReadOptions::default() },
        progress,
    )?
    .table;
    let named = |words: &[&str]| {
        table.columns[1..].iter().rfind(|column| {
            column.name.to_lowercase().split(['_', ' ', '-']).any(|word| words.contains(&word))
        })
    };
    let bounds = named(&["upper", "max", "high", "to"]).or(table.columns[1..].last());
    let bounds = bounds.ok_or_else(|| {
        input!("{}: a master scale has the columns grade, upper and perhaps pd", path.display())
    })?;
    let stated = table
        .columns
        .iter()
        .find(|column| column.name.eq_ignore_ascii_case("pd") && column.name != bounds.name);
    let share = |column: &data::Column, row: usize| {
        let figure = column.values.text(row)?;
        number::finite(&if column.reading.percent { format!("{figure}e-2") } else { figure })
    };
    let grade = |row: usize| {
        let bound = share(bounds, row).or((row + 1 == table.rows).then_some(1.0));
        let (name, bound) = table.columns[0].values.text(row).zip(bound).ok_or_else(|| {
            input!("{}: row {} lacks its grade or its bound", path.display(), row + 1)
        })?;
        Ok(MasterGrade { name, bound, pd: stated.and_then(|column| share(column, row)) })
    };
    let mut grades: Vec<_> = (0..table.rows).map(grade).collect::<Result<_>>()?;
    grades.sort_by(|a, b| a.bound.total_cmp(&b.bound));
    Ok(grades)
}

/// Each grade starts at the lowest score whose PD is within its bound. The last takes all the rest.
pub fn on_scale(master: &[MasterGrade], scale: Scale) -> Vec<Grade> {
    let grade = |(index, grade): (usize, &MasterGrade)| {
        let from = (index + 1 < master.len())
            .then(|| lowest_score_within(ln(grade.bound / (1.0 - grade.bound)), scale));
        Grade { name: grade.name.clone(), from, pd: grade.pd }
    };
    master.iter().enumerate().map(grade).collect()
}

fn lowest_score_within(log_odds: f64, scale: Scale) -> f64 {
    (scale.score(log_odds) * scale.units_per_point() - 1e-9).ceil() / scale.units_per_point()
}

/// A score predicts its median grade: the chance of that grade or a better one is a half or more.
pub fn at_thresholds(thresholds: &[Threshold], card: &Card, slope: f64) -> Vec<Grade> {
    let grade = |name: &String, from| Grade { name: name.clone(), from, pd: None };
    let from = |threshold: &Threshold| {
        lowest_score_within(card.intercept + slope * threshold.estimate.value, card.scale)
    };
    let upper = thresholds.iter().map(|threshold| grade(&threshold.better, Some(from(threshold))));
    upper.chain(thresholds.last().map(|last| grade(&last.worse, None))).collect()
}

/// The lowest scores, best first, of grades whose bad rates rise and differ at p < 0.05.
pub fn find_cuts(scores: &[f64], outcomes: &Outcomes, most: usize, least_share: f64) -> Vec<f64> {
    let limits = BinningOptions {
        trend: Trend::Falling,
        max_bins: Some(most),
        min_bin_size: Some(least_share),
        max_p_value: Some(0.05),
        ..BinningOptions::default()
    };
    let classes = Classes::of(
        &Values::Numbers(scores.to_vec().into()),
        outcomes,
        &[],
        &[],
        limits.grain(outcomes.total),
    );
    binning::design(&classes, &limits, &Manual::default()).cuts().into_iter().rev().collect()
}
