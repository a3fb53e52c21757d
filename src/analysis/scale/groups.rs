//! What a cut-off and the card's variables do to groups of applicants, such as protected ones.

use super::lending::Ruled;
use super::points::Points;
use crate::binning::Range;
use crate::card::Variable;
use crate::data::{Categories, Numbers, Values, date};
use crate::ordering::ShortSort;
use crate::stats::measure::significance::{chi_square_between, chi_square_p};
use crate::stats::{Counts, ScoreDistribution, WeightKind, ratio};
use crate::text::natural_order;

/// A group approved at under this share of the best group's rate is flagged: the four-fifths rule.
const FOUR_FIFTHS: f64 = 0.8;
const LEVEL_OF_IMPACT: f64 = 0.01;
/// From this Cramér's V, a variable tells much of an applicant's group.
const CLOSE_PROXY: f64 = 0.5;
/// A number with more values than this is cut into quintiles.
const MOST_GROUPS: usize = 12;
const QUINTILES: usize = 5;
/// A handful of applicants must not set the bar for everyone else.
const LEAST_SHARE_TO_SET_THE_BAR: f64 = 0.02;

/// Any column as a few named groups: its values, its months, or the quintiles of a number.
pub struct Groups {
    pub names: Vec<String>,
    pub of_row: Vec<usize>,
}

impl Groups {
    pub fn of(values: &Values) -> Self {
        match values {
            Values::Numbers(numbers) if values.distinct_count() > MOST_GROUPS => {
                Self::by_quintile(numbers)
            }
            Values::Dates(days) => {
                let months = days.iter().map(date::month_index);
                let name = |month: Option<_>| month.map(date::format_month);
                Self::by_category(&Categories::from_keys(months, name))
            }
            _ => Self::by_category(&values.categories()),
        }
    }

    fn by_quintile(numbers: &Numbers) -> Self {
        let spread: ScoreDistribution =
            numbers.iter().map(|number| (number, Counts::new(1.0, 0.0))).collect();
        let cuts = spread.equal_cuts(QUINTILES);
        let group =
            |number: f64| (!number.is_nan()).then(|| cuts.partition_point(|&cut| cut <= number));
        Self::with_missing(
            Range::between(&cuts).map(Range::label).collect(),
            numbers.iter().map(group).collect(),
        )
    }

    fn by_category(text: &Categories) -> Self {
        let mut names = text.levels.clone();
        names.order_by(|a, b| natural_order(a, b));
        let places: hashbrown::HashMap<_, _> = names.iter().zip(0..).collect();
        let of_level: Vec<usize> = text.levels.iter().map(|level| places[level]).collect();
        drop(places);
        let of_row = text.codes.iter().map(|code| of_level.get(code as usize).copied()).collect();
        Self::with_missing(names, of_row)
    }

    fn with_missing(mut names: Vec<String>, of_row: Vec<Option<usize>>) -> Self {
        let missing = names.len();
        if of_row.contains(&None) {
            names.push("Missing".into());
        }
        Self { names, of_row: of_row.into_iter().map(|group| group.unwrap_or(missing)).collect() }
    }
}

pub struct Impact {
    pub group: String,
    pub applicants: f64,
    pub mean_score: Option<f64>,
    pub approval_rate: Option<f64>,
    /// The share that a rule declines or refers.
    pub stopped_by_rules: Option<f64>,
    /// The approval rate over that of the most approved group.
    pub ratio: Option<f64>,
    /// Whether it is approved less often than that group beyond chance.
    pub is_lower_beyond_chance: bool,
}

/// Of the rules and the cut-off together, on all applicants of the development period, with the
/// rejects.
pub fn adverse_impact(
    groups: &Groups,
    points: &Points,
    ruled: &Ruled,
    weights: &[f64],
    weight_kind: WeightKind,
    cutoff: f64,
) -> Vec<Impact> {
    let mut tallies = vec![GroupTally::default(); groups.names.len()];
    for (row, &weight) in weights.iter().enumerate() {
        tallies[groups.of_row[row]].add(
            points.scored.scores[row],
            ruled.passes(row),
            weight,
            cutoff,
        );
    }
    let all: f64 = tallies.iter().map(|group| group.weight).sum();
    let large = tallies.iter().filter(|group| group.weight >= LEAST_SHARE_TO_SET_THE_BAR * all);
    let by_approval = |a: &&GroupTally, b: &&GroupTally| {
        a.approval_rate().unwrap_or_default().total_cmp(&b.approval_rate().unwrap_or_default())
    };
    let best = large.max_by(by_approval).copied().unwrap_or_default();

    // The best of many groups is high by luck too, so the level is shared among all pairs.
    let pairs = (tallies.len() * tallies.len().saturating_sub(1) / 2).max(1) as f64;
    let impact = |(name, group): (&String, &GroupTally)| {
        let gap = chi_square_between(group.decisions(weight_kind), best.decisions(weight_kind));
        Impact {
            group: name.clone(),
            applicants: group.weight,
            mean_score: ratio(group.scores, group.weight),
            approval_rate: group.approval_rate(),
            stopped_by_rules: ratio(group.stopped, group.weight),
            ratio: group.approval_rate().zip(best.approval_rate()).and_then(|(a, b)| ratio(a, b)),
            is_lower_beyond_chance: chi_square_p(gap, 1.0) < LEVEL_OF_IMPACT / pairs,
        }
    };
    groups.names.iter().zip(&tallies).filter(|(_, group)| group.weight > 0.0).map(impact).collect()
}

/// Sums over the applicants of one group, each by their weight.
#[derive(Clone, Copy, Default)]
struct GroupTally {
    weight: f64,
    squared_weight: f64,
    approved: f64,
    stopped: f64,
    scores: f64,
}

impl GroupTally {
    fn add(&mut self, score: f64, passes_rules: bool, weight: f64, cutoff: f64) {
        self.weight += weight;
        self.squared_weight += weight * weight;
        self.scores += weight * score;
        if !passes_rules {
            self.stopped += weight;
        } else if score >= cutoff {
            self.approved += weight;
        }
    }

    fn approval_rate(&self) -> Option<f64> {
        ratio(self.approved, self.weight)
    }

    /// The approved as goods and the others as bads, in the observations that they are worth.
    fn decisions(&self, weight_kind: WeightKind) -> Counts {
        let counts = Counts::new(self.approved, self.weight - self.approved);
        match weight_kind {
            WeightKind::Frequency => counts,
            WeightKind::Sampling => {
                counts.scaled(ratio(self.weight, self.squared_weight).unwrap_or_default())
            }
        }
    }
}

impl Impact {
    pub fn is_below_four_fifths(&self) -> bool {
        self.ratio.is_some_and(|ratio| ratio < FOUR_FIFTHS)
    }

    /// A small group is often below four fifths by luck.
    pub fn is_adverse(&self) -> bool {
        self.is_below_four_fifths() && self.is_lower_beyond_chance
    }
}

/// How far a variable stands in for a protected attribute.
pub struct Proxy<'a> {
    pub variable: &'a Variable,
    pub cramers_v: f64,
    /// The widest gap between two groups' mean points.
    pub points_gap: f64,
}

impl<'a> Proxy<'a> {
    /// For each variable of the card, the closest first.
    pub fn all(groups: &Groups, points: &'a Points, weights: &[f64]) -> Vec<Self> {
        let mut proxies = Vec::new();
        for (variable, slots) in points.card.variables.iter().zip(&points.scored.slots) {
            let mut table = vec![vec![0.0; variable.slots.len()]; groups.names.len()];
            for (row, weight) in weights.iter().enumerate() {
                table[groups.of_row[row]][usize::from(slots[row])] += weight;
            }
            let means = || table.iter().filter_map(|group| variable.mean_points(group));
            let points_gap = means().fold(f64::MIN, f64::max) - means().fold(f64::MAX, f64::min);
            proxies.push(Self { variable, cramers_v: cramers_v(&table), points_gap });
        }
        proxies.order_by(|a, b| b.cramers_v.total_cmp(&a.cramers_v));
        proxies
    }

    pub fn is_close(&self) -> bool {
        self.cramers_v >= CLOSE_PROXY && self.points_gap > 0.0
    }
}

fn cramers_v(table: &[Vec<f64>]) -> f64 {
    let row_sums: Vec<f64> = table.iter().map(|row| row.iter().sum()).collect();
    let column_sum = |column: usize| table.iter().map(|row| row[column]).sum();
    let column_sums: Vec<f64> = (0..table[0].len()).map(column_sum).collect();

    let mut sum = 0.0;
    for (row, row_sum) in table.iter().zip(&row_sums) {
        for (cell, column_sum) in row.iter().zip(&column_sums) {
            sum += ratio(cell * cell, row_sum * column_sum).unwrap_or_default();
        }
    }
    let phi_squared = (sum - 1.0).max(0.0);
    let filled = |sums: &[f64]| sums.iter().filter(|&&sum| sum > 0.0).count();
    let freedom = filled(&row_sums).min(filled(&column_sums)) as f64 - 1.0;
    ratio(phi_squared, freedom).unwrap_or_default().sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cramers_v_of_a_two_by_two_table_is_its_phi() {
        assert!((cramers_v(&[vec![30.0, 10.0], vec![10.0, 30.0]]) - 0.5).abs() < 1e-12);
    }
}
