//! New data as counts by group, score and bin, in memory that does not grow with its rows.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use crate::analysis::scale::calibration::GradedScore;
use crate::card::{Card, InputTally, RuleTally};
use crate::data::date;
use crate::ordering::ShortSort;
use crate::stats::{Counts, ScoreDistribution};
use crate::text::natural_order;

/// What some rows add up to.
#[derive(Clone, Copy, Default)]
pub struct Mass {
    pub rows: f64,
    pub weight: f64,
    pub known: Counts,
    /// The sum of the card's PDs over those with a known outcome.
    pub expected_bads: f64,
}

/// The booked or the declined of one group.
#[derive(Clone, Default)]
pub struct Side {
    /// By score, in the card's whole units.
    scores: BTreeMap<i64, Mass>,
    /// For each variable, the weight in each of its slots.
    pub slots: Vec<Vec<f64>>,
    /// The known outcomes in each of those slots.
    pub outcomes: Vec<Vec<Counts>>,
    /// For each input that the card has a profile of.
    pub inputs: Vec<InputTally>,
    /// For each rule of the card.
    pub rules: Vec<RuleTally>,
    /// The rows that a rule declines. They count only in `inputs` and `rules`.
    pub ruled_out: f64,
    /// Only for an ordinal card: the weight by score and actual grade.
    graded: BTreeMap<(i64, usize), f64>,
}

/// The declined, then the booked.
pub type Group = [Side; 2];

pub type Groups = BTreeMap<String, Group>;

impl Side {
    fn new(card: &Card) -> Self {
        let sizes = || card.variables.iter().map(|variable| variable.slots.len());
        Self {
            scores: BTreeMap::new(),
            graded: BTreeMap::new(),
            slots: sizes().map(|size| vec![0.0; size]).collect(),
            outcomes: sizes().map(|size| vec![Counts::default(); size]).collect(),
            inputs: vec![InputTally::default(); card.reference.inputs.len()],
            rules: vec![RuleTally::default(); card.rules.len()],
            ruled_out: 0.0,
        }
    }

    fn add_units(&mut self, units: i64, more: Mass) {
        let mass = self.scores.entry(units).or_default();
        mass.rows += more.rows;
        mass.weight += more.weight;
        mass.known += more.known;
        mass.expected_bads += more.expected_bads;
    }

    pub fn add_score(&mut self, card: &Card, score: f64, more: Mass) {
        self.add_units(in_units(card, score), more);
    }

    pub fn add_grade(&mut self, card: &Card, GradedScore { score, grade, weight }: GradedScore) {
        *self.graded.entry((in_units(card, score), grade)).or_default() += weight;
    }

    pub fn graded(&self, card: &Card) -> Vec<GradedScore> {
        let in_points = |(&(units, grade), &weight): (&(i64, usize), &f64)| GradedScore {
            score: units as f64 / card.scale.units_per_point(),
            grade,
            weight,
        };
        self.graded.iter().map(in_points).collect()
    }

    pub fn append(&mut self, more: &Self) {
        for (&units, &mass) in &more.scores {
            self.add_units(units, mass);
        }
        for (&key, weight) in &more.graded {
            *self.graded.entry(key).or_default() += weight;
        }
        self.ruled_out += more.ruled_out;
        self.rules.resize(more.rules.len().max(self.rules.len()), RuleTally::default());
        for (sum, &more) in self.rules.iter_mut().zip(&more.rules) {
            *sum += more;
        }
        if self.slots.is_empty() {
            self.slots.clone_from(&more.slots);
            self.outcomes.clone_from(&more.outcomes);
            self.inputs.clone_from(&more.inputs);
            return;
        }
        add_to(&mut self.slots, &more.slots);
        add_to(&mut self.outcomes, &more.outcomes);
        for (sum, more) in self.inputs.iter_mut().zip(&more.inputs) {
            sum.append(more);
        }
    }

    pub fn forget_outcomes(&mut self) {
        self.graded.clear();
        for outcomes in &mut self.outcomes {
            outcomes.fill(Counts::default());
        }
        for mass in self.scores.values_mut() {
            mass.known = Counts::default();
            mass.expected_bads = 0.0;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.scores.is_empty()
    }

    pub fn rows(&self) -> f64 {
        self.scores.values().fold(0.0, |sum, mass| sum + mass.rows)
    }

    /// With those that a rule declines.
    pub fn all_rows(&self) -> f64 {
        self.rows() + self.ruled_out
    }

    pub fn weight(&self) -> f64 {
        self.scores.values().fold(0.0, |sum, mass| sum + mass.weight)
    }

    pub fn distribution(&self, card: &Card, counts: fn(&Mass) -> Counts) -> ScoreDistribution {
        self.scores
            .iter()
            .map(|(&units, mass)| (units as f64 / card.scale.units_per_point(), counts(mass)))
            .collect()
    }
}

fn add_to<T: Copy + AddAssign>(sums: &mut [Vec<T>], more: &[Vec<T>]) {
    for (sum, &more) in sums.iter_mut().flatten().zip(more.iter().flatten()) {
        *sum += more;
    }
}

pub fn by_weight(mass: &Mass) -> Counts {
    Counts::new(mass.weight, 0.0)
}

/// The declined and the booked together.
pub fn everyone([declined, booked]: &Group) -> Side {
    let mut everyone = booked.clone();
    everyone.append(declined);
    everyone
}

fn in_units(card: &Card, score: f64) -> i64 {
    (score * card.scale.units_per_point()).round() as i64
}

pub fn empty_group(card: &Card) -> Group {
    [Side::new(card), Side::new(card)]
}

pub fn merge(groups: &mut Groups, name: String, more: &Group) {
    for (side, more) in groups.entry(name).or_default().iter_mut().zip(more) {
        side.append(more);
    }
}

/// In the order of their names. If every group is a date, they are joined into months.
pub fn into_periods(groups: Groups) -> Vec<(String, Group)> {
    let reads_all = |&day_first: &bool| {
        groups.keys().all(|name| name.is_empty() || month_of(name, day_first).is_some())
    };
    let day_first = [true, false].into_iter().find(reads_all);

    let mut periods = Groups::new();
    for (name, group) in groups {
        let month = day_first.and_then(|day_first| month_of(&name, day_first));
        merge(&mut periods, month.unwrap_or(name), &group);
    }
    let mut periods: Vec<_> = periods.into_iter().collect();
    periods.order_by(|a, b| natural_order(&a.0, &b.0));
    periods
}

fn month_of(name: &str, day_first: bool) -> Option<String> {
    date::month_index(date::parse(name, day_first)?).map(date::format_month)
}
