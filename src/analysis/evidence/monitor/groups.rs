//! New data as counts by group, score and bin, in memory that does not grow with its rows.

use std::collections::BTreeMap;

use crate::card::Card;
use crate::data::date;
use crate::stats::{Counts, ScoreDistribution};
use crate::text::natural_order;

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
    pub slots: Vec<Vec<f64>>,
}

/// The declined, then the booked.
pub type Group = [Side; 2];

pub type Groups = BTreeMap<String, Group>;

impl Side {
    pub fn new(card: &Card) -> Self {
        Self {
            scores: BTreeMap::new(),
            slots: card.variables.iter().map(|variable| vec![0.0; variable.slots.len()]).collect(),
        }
    }

    fn add_units(&mut self, units: i64, more: Mass) {
        let mass = self.scores.entry(units).or_default();
        *mass = Mass {
            rows: mass.rows + more.rows,
            weight: mass.weight + more.weight,
            known: mass.known + more.known,
            expected_bads: mass.expected_bads + more.expected_bads,
        };
    }

    pub fn add_score(&mut self, card: &Card, score: f64, more: Mass) {
        self.add_units((score * card.scale.units_per_point()).round() as i64, more);
    }

    pub fn append(&mut self, more: &Self) {
        for (&units, &mass) in &more.scores {
            self.add_units(units, mass);
        }
        if self.slots.is_empty() {
            return self.slots.clone_from(&more.slots);
        }
        for (sum, more) in self.slots.iter_mut().flatten().zip(more.slots.iter().flatten()) {
            *sum += more;
        }
    }

    pub fn forget_outcomes(&mut self) {
        for mass in self.scores.values_mut() {
            (mass.known, mass.expected_bads) = Default::default();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.scores.is_empty()
    }

    pub fn rows(&self) -> f64 {
        self.scores.values().fold(0.0, |sum, mass| sum + mass.rows)
    }

    pub fn distribution(&self, card: &Card, counts: fn(&Mass) -> Counts) -> ScoreDistribution {
        self.scores
            .iter()
            .map(|(&units, mass)| (units as f64 / card.scale.units_per_point(), counts(mass)))
            .collect()
    }
}

pub fn merge(groups: &mut Groups, name: String, more: &Group) {
    for (side, more) in groups.entry(name).or_default().iter_mut().zip(more) {
        side.append(more);
    }
}

/// If every group is a date, joins them into months.
pub fn into_periods(groups: Groups) -> Vec<(String, Group)> {
    let month = |name: &str, day_first| {
        date::month_index(date::parse(name, day_first)?).map(date::format_month)
    };
    let order = [true, false].into_iter().find(|&day_first| {
        groups.keys().all(|name| name.is_empty() || month(name, day_first).is_some())
    });
    let mut periods = Groups::new();
    for (name, group) in groups {
        merge(
            &mut periods,
            order.and_then(|day_first| month(&name, day_first)).unwrap_or(name),
            &group,
        );
    }
    let mut periods: Vec<_> = periods.into_iter().collect();
    periods.sort_by(|a, b| natural_order(&a.0, &b.0));
    periods
}
