//! The order of a panel's statuses, from the mildest to the worst.

use std::cmp::Ordering;

use super::panel::{BadDefinition, is_listed};
use crate::binning::arrears::{Lateness, figure_of};
use crate::ordering::ShortSort;
use crate::text::{natural_order, some_of};

const MOST_NAMED: usize = 20;

/// What the analyst's lists make of a status, from the mildest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Class {
    InOrder,
    Late,
    Indeterminate,
    Bad,
}

struct Status<'a> {
    name: &'a str,
    class: Class,
    /// Of the first entry that has it, in the list of its class.
    listed_at: Option<usize>,
    lateness: Option<Lateness>,
}

/// Each list is by level of the statuses.
pub(super) struct Severities {
    /// From 0 for the mildest.
    pub ranks: Vec<usize>,
    pub is_late: Vec<bool>,
    /// How words were put in order. Numbers need no word.
    pub notes: Vec<String>,
}

impl<'a> Status<'a> {
    fn of(name: &'a str, definition: &BadDefinition, arrears: &[String]) -> Self {
        let lateness = Lateness::of(name);
        for (class, list) in [
            (Class::Bad, &definition.bad[..]),
            (Class::Indeterminate, &definition.indeterminate),
            (Class::Late, arrears),
        ] {
            let listed_at = list.chunks(1).position(|entry| is_listed(name, entry));
            if listed_at.is_some() {
                return Self { name, class, listed_at, lateness };
            }
        }
        let is_late = arrears.is_empty() && lateness.is_some_and(Lateness::is_late);
        let class = if is_late { Class::Late } else { Class::InOrder };
        Self { name, class, listed_at: None, lateness }
    }
}

impl Severities {
    /// Within a class, the names decide if all of them tell. Otherwise the analyst's list does.
    pub fn of(names: &[String], definition: &BadDefinition, arrears: &[String]) -> Self {
        let statuses: Vec<_> =
            names.iter().map(|name| Status::of(name, definition, arrears)).collect();
        let untold: Vec<_> = statuses.iter().filter(|status| status.lateness.is_none()).collect();
        let key = |status: &Status| {
            let goes_by_list = untold.iter().any(|other| other.class == status.class);
            (status.class, status.listed_at.filter(|_| goes_by_list), status.lateness)
        };
        let keys: Vec<_> = statuses.iter().map(key).collect();
        let mut in_order: Vec<_> = (0..names.len()).collect();
        in_order.order_by(|&a, &b| {
            let by_key = keys[a].partial_cmp(&keys[b]).unwrap_or(Ordering::Equal);
            by_key.then_with(|| natural_order(&names[a], &names[b]))
        });

        let mut ranks = vec![0; names.len()];
        for (rank, &level) in in_order.iter().enumerate() {
            ranks[level] = rank;
        }
        let ordered: Vec<_> = in_order.iter().map(|&level| &statuses[level]).collect();
        Self {
            ranks,
            is_late: statuses.iter().map(|status| status.class > Class::InOrder).collect(),
            notes: notes_on(&ordered, arrears),
        }
    }
}

fn notes_on(ordered: &[&Status], arrears: &[String]) -> Vec<String> {
    if ordered.iter().all(|status| figure_of(status.name).is_some()) {
        return Vec::new();
    }
    let names = |test: &dyn Fn(&Status) -> bool| {
        some_of(ordered.iter().filter(|status| test(status)).map(|status| status.name), MOST_NAMED)
    };
    let mut order = format!("the statuses, from the mildest, are {}", names(&|_| true));
    if let Some(first) = ordered.iter().find(|status| status.class > Class::InOrder) {
        order += &format!("; arrears start at {}", first.name);
    }
    let mut notes = vec![order];

    let unplaced = names(&|status| status.class == Class::InOrder && status.lateness.is_none());
    if arrears.is_empty() && !unplaced.is_empty() {
        notes.push(format!(
            "taken as not late, since their names do not tell: {unplaced}; list those that are \
             late, the mildest first (--arrears, or: behaviour arrears STATUS..)"
        ));
    }
    notes
}
