//! Which columns may be predictors.

use std::collections::BTreeMap;
use std::fmt;

use super::behaviour;
use super::population::Population;
use super::samples::Sampling;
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
    /// `reserved` are further columns that must stay out, such as an existing score to compare with.
    pub fn new(
        population: &Population,
        sampling: &Sampling,
        stated: &BTreeMap<String, Role>,
        reserved: &[(&String, Purpose)],
        needs_rejects: bool,
    ) -> Self {
        let with_role = |role: Role| {
            stated
                .iter()
                .filter(move |(_, stated)| **stated == role)
                .map(move |(name, _)| (name.clone(), Purpose::Stated(role)))
        };
        let applications = &population.applications;
        let unshared = applications
            .unshared
            .iter()
            .filter(|name| needs_rejects || !applications.lacking_in_rejects.contains(name))
            .map(|name| (name.clone(), Purpose::Unshared));
        let structural = [
            (sampling.date.as_ref(), Purpose::ApplicationDate),
            (sampling.customer_in(&population.table), Purpose::Customer),
            (
                behaviour::accounts_in(&population.table)
                    .map(|_| &population.table.columns[1].name),
                Purpose::ObservationMonth,
            ),
            (sampling.sample_column.as_ref().map(|(name, _)| name), Purpose::Sample),
            (sampling.weight.as_ref(), Purpose::Weight),
        ];
        let outcomes = [
            (sampling.decision.as_ref().map(|(name, _)| name), Purpose::Decision),
            (sampling.target.as_ref().map(|target| &target.column), Purpose::Target),
        ];
        let named = |(name, purpose): (Option<&String>, Purpose)| Some((name?.clone(), purpose));

        // What is derived from these is barred too.
        let barred: BTreeMap<_, _> = unshared
            .chain(with_role(Role::Protected))
            .chain(outcomes.clone().into_iter().filter_map(named))
            .collect();
        let mut roles: BTreeMap<_, _> = with_role(Role::Ignored)
            .chain(with_role(Role::Identifier))
            .chain(barred.clone())
            .collect();
        roles.extend(
            structural
                .into_iter()
                .chain(reserved.iter().map(|(name, purpose)| (Some(*name), purpose.clone())))
                .filter_map(named),
        );
        roles.extend(outcomes.into_iter().filter_map(named));
        let mut tainted: BTreeMap<_, _> = barred
            .into_iter()
            .map(|(name, purpose)| (name.clone(), Purpose::DerivedFrom(name, Box::new(purpose))))
            .collect();
        for formula in population.formulas() {
            if let Some(cause) = formula
                .expression
                .columns()
                .into_iter()
                .find_map(|source| tainted.get(source))
                .cloned()
            {
                roles.entry(formula.name.clone()).or_insert(cause.clone());
                tainted.entry(formula.name).or_insert(cause);
            }
        }
        Self(roles)
    }

    /// Lets a column that was only put aside be a predictor after all.
    pub fn admit(&mut self, column: &str) {
        self.0.retain(|name, purpose| name != column || !purpose.is_put_aside());
    }

    pub fn of(&self, column: &str) -> Option<&Purpose> {
        self.0.get(column)
    }
}
