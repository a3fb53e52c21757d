//! Which columns may be predictors.

use std::collections::BTreeMap;
use std::fmt;

use super::behaviour;
use super::population::Population;
use super::samples::Sampling;
use crate::card::links::{Aggregate, Link};
use crate::text::{Named, named};

named! {
    Role as "role" {
        Predictor = "predictor",
        Ignored = "ignored",
        Identifier = "identifier",
        /// Never enters a model, and is checked for adverse impact.
        Protected = "protected",
    }
}

/// What a column is for, if it is not a predictor.
#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Stated(Role),
    Target,
    Decision,
    ApplicationDate,
    Customer,
    ObservationMonth,
    Sample,
    Weight,
    /// Reject inference reads it.
    KnownLater,
    ExistingScore,
    /// Only one of the data file and the rejects file has it.
    Unshared,
    DerivedFrom(String, Box<Self>),
}

impl Purpose {
    /// Nothing bars it from a model.
    pub fn is_put_aside(&self) -> bool {
        matches!(self, Self::Stated(Role::Ignored) | Self::ExistingScore)
    }
}

impl fmt::Display for Purpose {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Stated(role) => role.name(),
            Self::Target => "target",
            Self::Decision => "decision",
            Self::ApplicationDate => "application date",
            Self::Customer => "customer",
            Self::ObservationMonth => "observation month",
            Self::Sample => "sample",
            Self::Weight => "weight",
            Self::KnownLater => "known only later",
            Self::ExistingScore => "existing score",
            Self::Unshared => "not in both data and rejects",
            Self::DerivedFrom(source, purpose) => {
                return write!(out, "derived from {source} ({purpose})");
            }
        })
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roles(BTreeMap<String, Purpose>);

impl Roles {
    /// `reserved` are further columns that must stay out, such as those of a reject inference.
    /// With `needs_rejects`, a column that the rejects lack is no predictor.
    pub fn new(
        population: &Population,
        stated: &BTreeMap<String, Role>,
        reserved: &[(&String, Purpose)],
        needs_rejects: bool,
    ) -> Self {
        let with_role = |role: Role| {
            let columns = stated.iter().filter(move |(_, stated)| **stated == role);
            columns.map(move |(name, _)| (name.clone(), Purpose::Stated(role)))
        };

        // What is derived from these is barred too.
        let mut barred = BTreeMap::new();
        let applications = &population.applications;
        for name in &applications.unshared {
            if needs_rejects || !applications.lacking_in_rejects.contains(name) {
                barred.insert(name.clone(), Purpose::Unshared);
            }
        }
        barred.extend(with_role(Role::Protected));
        barred.extend(outcome_columns(&population.sampling));

        // Of two purposes of one column, the later stands.
        let mut roles = Self::default();
        roles.0.extend(with_role(Role::Ignored).chain(with_role(Role::Identifier)));
        roles.0.extend(barred.clone());
        roles.0.extend(structural_columns(population));
        roles
            .0
            .extend(reserved.iter().map(|(name, purpose)| (String::clone(name), purpose.clone())));
        roles.0.extend(outcome_columns(&population.sampling));
        roles.bar_derived(population, barred);
        roles
    }

    fn bar_derived(&mut self, population: &Population, barred: BTreeMap<String, Purpose>) {
        let mut tainted = BTreeMap::new();
        for (name, purpose) in barred {
            tainted.insert(name.clone(), Purpose::DerivedFrom(name, Box::new(purpose)));
        }
        for link in &population.applications.links {
            for aggregate in &link.aggregates {
                let of_column = |column| cause_in(link, column, &tainted);
                if let Some(cause) = aggregate.columns().into_iter().find_map(of_column).cloned() {
                    self.0.entry(aggregate.name.clone()).or_insert(cause.clone());
                    tainted.entry(aggregate.name.clone()).or_insert(cause);
                }
            }
        }
        for formula in population.formulas() {
            let sources = formula.expression.columns();
            let cause = sources.into_iter().find_map(|source| tainted.get(source)).cloned();
            if let Some(cause) = cause {
                self.0.entry(formula.name.clone()).or_insert(cause.clone());
                tainted.entry(formula.name).or_insert(cause);
            }
        }
    }

    /// Lets a column that was only put aside be a predictor after all.
    pub fn admit(&mut self, column: &str) {
        self.0.retain(|name, purpose| name != column || !purpose.is_put_aside());
    }

    pub fn of(&self, column: &str) -> Option<&Purpose> {
        self.0.get(column)
    }
}

/// What bars a column of a linked table: its role where it is joined, or else a protected
/// attribute of its name.
fn cause_in<'a>(
    link: &Link,
    column: &str,
    tainted: &'a BTreeMap<String, Purpose>,
) -> Option<&'a Purpose> {
    let is_it = |it: &&Aggregate| it.is_joined_column(link) && it.picked_column() == Some(column);
    let of_joined = link.aggregates.iter().find(is_it).and_then(|it| tainted.get(&it.name));
    let protected = Purpose::Stated(Role::Protected);
    let is_protected =
        |it: &&Purpose| matches!(it, Purpose::DerivedFrom(_, of) if **of == protected);
    of_joined.or(tainted.get(column).filter(is_protected))
}

fn outcome_columns(sampling: &Sampling) -> impl Iterator<Item = (String, Purpose)> {
    let decision = sampling.decision.iter().map(|(name, _)| (name.clone(), Purpose::Decision));
    let target = sampling.target.iter().map(|target| (target.column.clone(), Purpose::Target));
    decision.chain(target)
}

/// The columns that place and weigh the rows.
fn structural_columns(population: &Population) -> impl Iterator<Item = (String, Purpose)> {
    let (sampling, table) = (&population.sampling, &population.table);
    let observation_month = behaviour::accounts_in(table).map(|_| &table.columns[1].name);
    let columns = [
        (sampling.date.as_ref(), Purpose::ApplicationDate),
        (sampling.customer_in(table), Purpose::Customer),
        (observation_month, Purpose::ObservationMonth),
        (sampling.sample_column.as_ref().map(|(name, _)| name), Purpose::Sample),
        (sampling.weight.as_ref(), Purpose::Weight),
    ];
    columns.into_iter().filter_map(|(name, purpose)| Some((name?.clone(), purpose)))
}
