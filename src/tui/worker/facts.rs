//! Gathers what the screen's frame and the prompt need to know of the session.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::messages::{Facts, Names, Outcome};
use crate::data::Values;
use crate::ordering::ShortSort;
use crate::session::autosave::Autosave;
use crate::session::{DEMO_DATA, Derived};
use crate::text::{natural_order, percent, some_of};
use crate::view::VIEWS;

/// The prompt completes the values of a column that has no more than these.
const MOST_CATEGORIES: usize = 50;
const MOST_NUMBERS: usize = 25;
/// Of numbers only the first rows are looked at, since this follows every edit.
const FIRST_ROWS: usize = 500;

pub fn gather(derived: &Derived, autosave: &Autosave) -> Facts {
    let outcome = outcome(derived);
    Facts {
        file: file_name(autosave.name().unwrap_or(derived.data_path())),
        has_data: derived.columns().is_ok(),
        has_many_outcomes: has_many_outcomes(derived),
        is_named: autosave.name().is_some(),
        applying_views: VIEWS.iter().map(|view| (view.applies)(derived.plan)).collect(),
        place: autosave.place().cloned(),
        names: names(derived, outcome.is_some()),
        plan: Arc::new(derived.plan.clone()),
        outcome,
        ..Facts::default()
    }
}

fn file_name(path: &Path) -> String {
    if path == Path::new(DEMO_DATA) {
        return "synthetic demo".into();
    }
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn outcome(derived: &Derived) -> Option<Outcome> {
    let population = derived.population().ok()?;
    let rule = population.outcome.as_ref()?;
    let bad = match &population.grades {
        Some(grades) => format!("{} or worse", grades.names[grades.first_bad]),
        None => some_of(&rule.bad, 1),
    };
    let bad_rate = percent(population.known.total.bad_rate()?);
    Some(Outcome { column: rule.column.name.clone(), bad, bad_rate })
}

fn has_many_outcomes(derived: &Derived) -> bool {
    let Ok(population) = derived.population() else { return false };
    population.target().is_some_and(|(_, values)| few_values(values).len() > 2)
}

/// Without a target there are no bins, so no column counts as a predictor.
fn names(derived: &Derived, has_target: bool) -> Names {
    let table = derived.columns();
    let roles = derived.roles();
    let is_demo = derived.data_path() == Path::new(DEMO_DATA);
    let mut names = Names { is_demo, ..Names::default() };
    let mut values = HashMap::new();
    for column in table.iter().flat_map(|table| &table.columns) {
        let name = &column.name;
        names.columns.push(name.clone());
        if has_target && roles.as_ref().is_ok_and(|roles| roles.of(name).is_none()) {
            names.predictors.push(name.clone());
        }
        values.insert(name.clone(), few_values(&column.values));
    }

    for link in &derived.plan.data.links {
        let Ok(file) = derived.linked_file(link) else { continue };
        names.links.insert(link.name.clone(), file.table.names().map(String::from).collect());
    }

    let snapshots = derived.plan.paperwork.snapshots.iter().map(|(name, _)| name.clone());
    Names { values: Arc::new(values), snapshots: snapshots.collect(), ..names }
}

/// Nothing, if there are many.
fn few_values(values: &Values) -> Vec<String> {
    if let Values::Text(text) = values {
        return if text.levels.len() <= MOST_CATEGORIES { text.levels.clone() } else { Vec::new() };
    }
    let mut first_rows = HashMap::new();
    for row in 0..values.len().min(FIRST_ROWS) {
        first_rows.entry(values.key(row)).or_insert(row);
        if first_rows.len() > MOST_NUMBERS {
            return Vec::new();
        }
    }
    let mut few: Vec<_> = first_rows.into_values().filter_map(|row| values.text(row)).collect();
    few.order_by(|a, b| natural_order(a, b));
    few
}
