//! Grades from a master scale of PDs, from an ordinal model's thresholds, or found in the scores.

use std::fmt;
use std::path::Path;

use crate::analysis::model::fitted::Threshold;
use crate::binning::{self, BinningOptions, Classes, Manual, Trend};
use crate::card::{Grade, Scale};
use crate::data::{self, Column, ReadOptions, Source, Values, number};
use crate::error::{Result, input};
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::text::exact_percent;

const LEVEL_BETWEEN_GRADES: f64 = 0.05;

/// A grade of a master scale, which lists them best first.
#[derive(Clone, Debug, PartialEq)]
pub struct MasterGrade {
    pub name: String,
    /// The highest PD in it.
    pub bound: f64,
    /// The PD that it states, if any.
    pub pd: Option<f64>,
}

/// The first column has the grades, and one called `pd` may have their PDs.
pub fn read_master_scale(path: &Path, progress: &Progress) -> Result<Vec<MasterGrade>> {
    let options = ReadOptions { header: Some(1), ..ReadOptions::default() };
    let table = data::load(&Source::open(path)?, &options, progress)?.table;
    let Some(bounds) = column_of_bounds(&table.columns[1..]) else {
        return Err(input!(
            "{}: a master scale has the columns grade, upper and perhaps pd",
            path.display()
        ));
    };
    let is_pd =
        |column: &&Column| column.name.eq_ignore_ascii_case("pd") && column.name != bounds.name;
    let stated = table.columns.iter().find(is_pd);

    let mut grades = Vec::new();
    for row in 0..table.rows {
        // The last grade takes all the rest, so it needs no bound.
        let bound = share_at(bounds, row).or((row + 1 == table.rows).then_some(1.0));
        let Some((name, bound)) = table.columns[0].values.text(row).zip(bound) else {
            return Err(input!("{}: row {} lacks its grade or its bound", path.display(), row + 1));
        };
        grades.push(MasterGrade {
            name,
            bound,
            pd: stated.and_then(|column| share_at(column, row)),
        });
    }
    grades.sort_by(|a, b| a.bound.total_cmp(&b.bound));
    Ok(grades)
}

/// One that is named like an upper bound, or else the last.
fn column_of_bounds(columns: &[Column]) -> Option<&Column> {
    let is_named_so = |column: &&Column| {
        let name = column.name.to_lowercase();
        name.split(['_', ' ', '-']).any(|word| ["upper", "max", "high", "to"].contains(&word))
    };
    columns.iter().rfind(is_named_so).or(columns.last())
}

fn share_at(column: &Column, row: usize) -> Option<f64> {
    let figure = column.values.text(row)?;
    number::finite(&if column.reading.percent { format!("{figure}e-2") } else { figure })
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

/// The grades of an ordinal card, whose `boundaries` are in log-odds of bad. A score predicts its
/// median grade: the chance of that grade or a better one is a half or more.
pub fn between(thresholds: &[Threshold], boundaries: &[f64], scale: Scale) -> Vec<Grade> {
    let mut grades = Vec::new();
    for (threshold, &boundary) in thresholds.iter().zip(boundaries) {
        let from = Some(lowest_score_within(boundary, scale));
        grades.push(Grade { name: threshold.better.clone(), from, pd: None });
    }
    if let Some(last) = thresholds.last() {
        grades.push(Grade { name: last.worse.clone(), from: None, pd: None });
    }
    grades
}

/// What grades are found for: bad rates that rise from each to the next, beyond chance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GradesGoal {
    pub most: usize,
    pub least_share: f64,
}

impl GradesGoal {
    /// The lowest score of each grade but the last, best first.
    pub fn find(self, scores: &[f64], outcomes: &Outcomes) -> Result<Vec<f64>> {
        let options = BinningOptions {
            trend: Trend::Falling,
            max_bins: Some(self.most),
            min_bin_size: Some(self.least_share),
            max_p_value: Some(LEVEL_BETWEEN_GRADES),
            ..BinningOptions::default()
        };
        let scores = Values::Numbers(scores.to_vec().into());
        let classes = Classes::of(&scores, outcomes, &[], &[], options.grain(outcomes.total));
        let mut cuts = binning::design(&classes, &options, &Manual::default()).cuts();
        if cuts.is_empty() {
            return Err(input!("no two grades of that size differ in bad rate"));
        }
        cuts.reverse();
        Ok(cuts)
    }
}

/// As it is typed.
impl fmt::Display for GradesGoal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} {}", self.most, exact_percent(self.least_share))
    }
}
