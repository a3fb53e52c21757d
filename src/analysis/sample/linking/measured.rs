//! The columns that a link adds to the applications.

use std::sync::Arc;

use super::{Matched, disguised};
use crate::analysis::sample::arithmetic::Arithmetic;
use crate::card::expression::Expr;
use crate::card::links::{Aggregate, Link, measure};
use crate::data::{Column, Kind, Values};
use crate::error::Result;
use crate::progress::Progress;

pub struct Measured {
    pub link: Link,
    /// One for each of its aggregates.
    pub columns: Vec<Column>,
    pub lacks_in_rejects: bool,
}

/// The columns of a table with one row for each key. One whose name is `taken` gets the link's
/// name before it.
pub fn joined_columns(link: &Link, taken: &[String]) -> Vec<Aggregate> {
    let is_among =
        |name: &str, names: &[String]| names.iter().any(|it| it.eq_ignore_ascii_case(name));
    let mut in_use = taken.to_vec();
    in_use.extend(link.columns.iter().map(|column| column.name.clone()));

    let mut joined = Vec::new();
    for column in link.columns.iter().filter(|it| link.is_joined && it.name != link.their_key.name)
    {
        let mut name = column.name.clone();
        if is_among(&name, taken) {
            while is_among(&name, &in_use) {
                name = format!("{}_{name}", link.name);
            }
            in_use.push(name.clone());
        }
        joined.push(Aggregate::joined(name, &column.name));
    }
    joined
}

/// With its expressions guarded against special codes and rounding, as those of `derive` are.
pub fn calculated(
    aggregate: &Aggregate,
    link: &Link,
    arithmetic: Arithmetic,
    specials: &[f64],
) -> Result<Aggregate> {
    let numeric = link.columns.iter().filter(|column| column.reading.kind == Kind::Numeric);
    let coded = numeric.filter(|_| !specials.is_empty());
    let codes: Vec<_> = coded.map(|column| (column.name.clone(), specials.to_vec())).collect();
    let of_value = |value: &Expr| match aggregate.measure.takes_amounts() {
        true => arithmetic.apply_to_amount(value, &codes),
        false => arithmetic.apply(value, &codes),
    };
    let of_condition = |condition| arithmetic.apply(condition, &codes);
    Ok(Aggregate {
        value: aggregate.value.as_ref().map(of_value).transpose()?,
        condition: aggregate.condition.as_ref().map(of_condition).transpose()?,
        ..aggregate.clone()
    })
}

impl Measured {
    /// `earlier` is of the same matches. The columns that it has are not worked out again.
    pub fn of(
        matched: &Matched,
        aggregates: &[Aggregate],
        earlier: Option<&Self>,
        progress: &Progress,
    ) -> Result<Self> {
        let mut read = aggregates.iter().flat_map(Aggregate::columns);
        if let Some(name) = read.find(|name| matched.disguised.iter().any(|it| it == name)) {
            return Err(disguised::refusal(name));
        }
        let link = Link { aggregates: aggregates.to_vec(), ..matched.link.clone() };
        let known = |aggregate: &Aggregate| {
            let earlier = earlier?;
            let place = earlier.link.aggregates.iter().position(|other| other == aggregate)?;
            Some(earlier.columns[place].clone())
        };
        let mut new = link.clone();
        new.aggregates.retain(|aggregate| known(aggregate).is_none());
        let mut columns = Vec::new();
        if !new.aggregates.is_empty() {
            progress.report("aggregating", None)?;
            let values = measure(&new, &matched.linked.table, matched.lookup(), progress)?;
            let named = new.aggregates.iter().zip(values);
            columns.extend(named.map(|(aggregate, values)| column(matched, aggregate, values)));
        }

        let mut columns = columns.into_iter();
        let columns = aggregates.iter().filter_map(|it| known(it).or_else(|| columns.next()));
        Ok(Self { columns: columns.collect(), link, lacks_in_rejects: matched.lacks_in_rejects })
    }
}

/// Where the finished column is scored, one that is taken as it stands is read as its source was.
fn column(matched: &Matched, aggregate: &Aggregate, values: Values) -> Column {
    let source = aggregate.picked_column().and_then(|name| matched.linked.table.get(name));
    let mut column = Column::sharing(&aggregate.name, Arc::new(values));
    column.label = Some(aggregate.wording(&matched.link.name));
    match source {
        Some(source) if aggregate.is_joined_column(&matched.link) => {
            Column { label: source.label.clone(), reading: source.reading.clone(), ..column }
        }
        Some(source) if source.kind() == Kind::Categorical => {
            Column { reading: source.reading.clone(), ..column }
        }
        _ => column,
    }
}
