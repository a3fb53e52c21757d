//! What a cut-off does: to approvals, losses and profit, and to protected groups.

use super::points::Points;
use crate::analysis::sample::population::Population;
use crate::binning::Range;
use crate::data::Values;
use crate::stats::{Counts, Outcomes, ScoreDistribution, ratio};

/// A group approved at under this share of the best group's rate is flagged: the four-fifths rule.
pub const FOUR_FIFTHS: f64 = 0.8;
const MOST_GROUPS: usize = 12;

/// What a good account earns and a bad one costs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Payoffs {
    pub gain: f64,
    pub loss: f64,
}

impl Default for Payoffs {
    fn default() -> Self {
        Self { gain: 1.0, loss: 5.0 }
    }
}

/// The rows that a cut-off is weighed on.
pub struct Portfolio {
    pub distribution: ScoreDistribution,
    /// Says which rows they are.
    pub rows: String,
}

impl Portfolio {
    /// A calibrated card is meant for other outcomes than these rows had, so it goes by its PDs.
    pub fn of(
        points: &Points,
        population: &Population,
        with_rejects: Option<&Outcomes>,
        is_calibrated: bool,
    ) -> Self {
        let (sample, name) = population.judging_sample();
        let (outcomes, rows) = match with_rejects {
            Some(outcomes) => (outcomes, "training rows with inferred rejects".into()),
            None => (&population.sample(sample), format!("{name} rows")),
        };
        let (distribution, rows) = if is_calibrated {
            (points.expected_distribution(outcomes), rows + ", by the card's PDs")
        } else {
            (points.distribution(outcomes), rows)
        };
        Self { distribution: distribution.scaled(outcomes.unit), rows }
    }
}

#[derive(Clone, Copy)]
pub struct Outcome {
    pub cutoff: f64,
    pub approved: Counts,
    pub declined: Counts,
}

impl Outcome {
    pub fn at(distribution: &ScoreDistribution, cutoff: f64) -> Self {
        let bands = distribution.bands(&[cutoff]);
        Self { cutoff, declined: bands[0].counts, approved: bands[1].counts }
    }

    /// With each distinct score as the cut-off, lowest first.
    pub fn all(distribution: &ScoreDistribution) -> impl Iterator<Item = Self> + '_ {
        distribution.ascending().map(move |(cutoff, _, declined)| Self {
            cutoff,
            declined,
            approved: distribution.total - declined,
        })
    }

    pub fn approval_rate(self) -> Option<f64> {
        ratio(self.approved.total(), (self.approved + self.declined).total())
    }

    pub fn profit(self, payoffs: Payoffs) -> f64 {
        self.approved.goods * payoffs.gain - self.approved.bads * payoffs.loss
    }
}

/// The highest cut-off that approves at least this share.
pub fn for_approval_rate(distribution: &ScoreDistribution, rate: f64) -> Option<f64> {
    Outcome::all(distribution)
        .filter(|outcome| outcome.approval_rate().is_some_and(|reached| reached >= rate - 1e-12))
        .last()
        .map(|outcome| outcome.cutoff)
}

/// The lowest cut-off that keeps the bad rate among the approved within this.
pub fn for_bad_rate(distribution: &ScoreDistribution, rate: f64) -> Option<f64> {
    Outcome::all(distribution)
        .find(|outcome| outcome.approved.bad_rate().is_some_and(|reached| reached <= rate))
        .map(|outcome| outcome.cutoff)
}

pub fn for_best_profit(distribution: &ScoreDistribution, payoffs: Payoffs) -> Option<f64> {
    Outcome::all(distribution)
        .max_by(|a, b| a.profit(payoffs).total_cmp(&b.profit(payoffs)))
        .map(|outcome| outcome.cutoff)
}

/// Any column as a few named groups: its values, its months, or the quintiles of a number.
pub struct Groups {
    pub names: Vec<String>,
    pub of_row: Vec<usize>,
}

impl Groups {
    pub fn of(values: &Values) -> Self {
        let mut names: Vec<String>;
        let of_row: Vec<Option<usize>> = match values {
            Values::Numbers(numbers) if values.distinct_count() > MOST_GROUPS => {
                let cuts = numbers
                    .iter()
                    .map(|number| (number, Counts::new(1.0, 0.0)))
                    .collect::<ScoreDistribution>()
                    .equal_cuts(5);
                names = Range::between(&cuts).map(Range::label).collect();
                numbers
                    .iter()
                    .map(|number| {
                        (!number.is_nan()).then(|| cuts.partition_point(|&cut| cut <= number))
                    })
                    .collect()
            }
            _ => {
                let text = match values {
                    Values::Dates(days) => {
                        let months = days.iter().map(crate::data::date::month_index);
                        std::borrow::Cow::Owned(crate::data::Categories::from_keys(
                            months,
                            |month| month.map(crate::data::date::format_month),
                        ))
                    }
                    _ => values.categories(),
                };
                names = text.levels.clone();
                names.sort_by(|a, b| crate::text::natural_order(a, b));
                let places: foldhash::HashMap<_, _> = names.iter().zip(0..).collect();
                let places: Vec<_> = text.levels.iter().map(|level| places[level]).collect();
                text.codes.iter().map(|code| places.get(code as usize).copied()).collect()
            }
        };
        let missing = names.len();
        names.extend(of_row.contains(&None).then(|| "Missing".into()));
        Self { names, of_row: of_row.into_iter().map(|group| group.unwrap_or(missing)).collect() }
    }
}

pub struct Impact {
    pub group: String,
    pub applicants: f64,
    pub mean_score: Option<f64>,
    pub approval_rate: Option<f64>,
    /// The approval rate over that of the most approved group.
    pub ratio: Option<f64>,
}

/// On all applicants of the development period, with the rejects.
pub fn adverse_impact(
    groups: &Groups,
    points: &Points,
    weights: &[f64],
    cutoff: Option<f64>,
) -> Vec<Impact> {
    let mut members = vec![Vec::new(); groups.names.len()];
    for (row, &weight) in weights.iter().enumerate() {
        members[groups.of_row[row]].push((points.scored.scores[row], Counts::new(weight, 0.0)));
    }
    let distributions: Vec<ScoreDistribution> =
        members.into_iter().map(ScoreDistribution::from_iter).collect();
    let rate =
        |distribution: &ScoreDistribution| Outcome::at(distribution, cutoff?).approval_rate();
    // A handful of applicants must not set the bar for everyone else.
    let all: f64 = distributions.iter().map(|distribution| distribution.total.total()).sum();
    let best = distributions
        .iter()
        .filter(|distribution| distribution.total.total() >= 0.02 * all)
        .filter_map(rate)
        .fold(0.0, f64::max);
    let impact = |(group, distribution): (&String, &ScoreDistribution)| Impact {
        group: group.clone(),
        applicants: distribution.total.total(),
        mean_score: distribution.mean(),
        approval_rate: rate(distribution),
        ratio: rate(distribution).and_then(|rate| ratio(rate, best)),
    };
    groups.names.iter().zip(&distributions).map(impact).collect()
}

/// For each variable of the card: Cramér's V between its bins and the groups, and the widest gap
/// between two groups' mean points.
pub fn proxies(groups: &Groups, points: &Points, weights: &[f64]) -> Vec<(f64, f64)> {
    let proxy = |(variable, slots): (&crate::card::Variable, &std::sync::Arc<Vec<u8>>)| {
        let mut table = vec![vec![0.0; variable.slots.len()]; groups.names.len()];
        for (row, weight) in weights.iter().enumerate() {
            table[groups.of_row[row]][usize::from(slots[row])] += weight;
        }
        let means = || table.iter().filter_map(|group| variable.mean_points(group));
        (cramers_v(&table), means().fold(f64::MIN, f64::max) - means().fold(f64::MAX, f64::min))
    };
    points.card.variables.iter().zip(&points.scored.slots).map(proxy).collect()
}

fn cramers_v(table: &[Vec<f64>]) -> f64 {
    let rows: Vec<f64> = table.iter().map(|row| row.iter().sum()).collect();
    let columns: Vec<f64> =
        (0..table[0].len()).map(|column| table.iter().map(|row| row[column]).sum()).collect();
    let cells = table.iter().zip(&rows).flat_map(|(cells, row)| {
        cells
            .iter()
            .zip(&columns)
            .filter_map(move |(cell, column)| ratio(cell * cell, row * column))
    });
    let used = |sums: &[f64]| sums.iter().filter(|&&sum| sum > 0.0).count();
    ratio((cells.sum::<f64>() - 1.0).max(0.0), used(&rows).min(used(&columns)) as f64 - 1.0)
        .unwrap_or_default()
        .sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cutoffs_are_found_as_by_hand() {
        let distribution: ScoreDistribution =
            [(500.0, 10.0, 10.0), (550.0, 25.0, 5.0), (600.0, 49.0, 1.0)]
                .map(|(score, goods, bads)| (score, Counts::new(goods, bads)))
                .into_iter()
                .collect();
        assert_eq!(for_approval_rate(&distribution, 0.8), Some(550.0));
        assert_eq!(for_bad_rate(&distribution, 0.05), Some(600.0));
        assert_eq!(for_bad_rate(&distribution, 0.01), None);
        assert_eq!(for_best_profit(&distribution, Payoffs { gain: 1.0, loss: 3.0 }), Some(550.0));
        assert_eq!(
            Outcome::at(&distribution, 550.0).profit(Payoffs { gain: 1.0, loss: 3.0 }),
            56.0
        );
    }

    #[test]
    fn cramers_v_of_a_two_by_two_table_is_its_phi() {
        assert!((cramers_v(&[vec![30.0, 10.0], vec![10.0, 30.0]]) - 0.5).abs() < 1e-12);
    }
}
