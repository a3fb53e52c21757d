//! Suggests the key and the date of a link.

use hashbrown::HashSet;

use crate::analysis::sample::screening::is_named_like_a_key;
use crate::data::{Column, Kind, Table};
use crate::stats::measure::totals::Totals;

/// Of each column. They are enough to see whether two share values.
const ROWS_LOOKED_AT: usize = 100_000;
/// With fewer values in common, two columns of different names meet by chance.
const FEWEST_SHARED: usize = 20;

fn values_in(column: &Column) -> HashSet<String> {
    let rows = 0..column.values.len().min(ROWS_LOOKED_AT);
    rows.filter_map(|row| column.values.text(row)).collect()
}

fn could_be_a_key(column: &&Column) -> bool {
    let is_whole = |number: f64| number.fract() == 0.0;
    match (column.kind(), column.values.numbers()) {
        (Kind::Numeric, Some(numbers)) => numbers.filled().take(ROWS_LOOKED_AT).all(is_whole),
        (kind, _) => kind == Kind::Categorical,
    }
}

/// The applications' column and the table's. Those of one name come first, and of several pairs
/// the one that shares most values.
pub fn keys<'a>(applications: &'a Table, table: &'a Table) -> Option<(&'a str, &'a str)> {
    let is_alike = |own: &Column, theirs: &Column| own.name.eq_ignore_ascii_case(&theirs.name);
    let is_telling = |it: &Column| is_named_like_a_key(&it.name) || it.kind() == Kind::Categorical;
    let worth_a_look = |one: &'a Table, other: &'a Table| {
        let has_twin = |column: &Column| other.columns.iter().any(|it| is_alike(column, it));
        let columns = one.columns.iter().filter(|it| is_telling(it) || has_twin(it));
        columns.filter(could_be_a_key).map(|it| (it, values_in(it))).collect::<Vec<_>>()
    };

    let candidates = worth_a_look(table, applications);
    let mut pairs = Vec::new();
    for (own, own_values) in worth_a_look(applications, table) {
        for (theirs, their_values) in &candidates {
            let shared = own_values.intersection(their_values).count();
            let is_likely = match is_alike(own, theirs) {
                true => shared > 0,
                false => is_telling(own) && is_telling(theirs) && shared >= FEWEST_SHARED,
            };
            if is_likely {
                // An amount of one name may share many values too, so a telling column wins.
                let rank =
                    (shared >= FEWEST_SHARED, is_telling(own), is_alike(own, theirs), shared);
                pairs.push((rank, (own.name.as_str(), theirs.name.as_str())));
            }
        }
    }
    pairs.into_iter().rev().max_by_key(|(rank, _)| *rank).map(|(_, names)| names)
}

/// The column that tells when a row came to be: the one called like the other table's date, or
/// else the earliest of those that are filled most.
pub fn date<'a>(table: &'a Table, other: Option<&str>) -> Option<&'a str> {
    let dates = || table.columns.iter().filter(|column| column.kind() == Kind::Date);
    let is_alike = |it: &&Column| other.is_some_and(|name| it.name.eq_ignore_ascii_case(name));
    let earliest = || {
        let rank = |column: &&Column| {
            let totals = Totals::of(column.values.numbers().into_iter().flat_map(|it| it.iter()));
            (table.rows - totals.count, totals.mean().unwrap_or_default() as i64)
        };
        dates().min_by_key(rank)
    };
    dates().find(is_alike).or_else(earliest).map(|column| column.name.as_str())
}
