//! Which columns may be predictors.

use std::collections::BTreeMap;

use super::population::Population;
use super::samples::Sampling;
use crate::text::named;

named! {
    Role as "role" {
        Predictor = "predictor",
        Ignored = "ignored",
        Identifier = "identifier",
        /// Never enters a model, and is checked for adverse impact.
        Protected = "protected",
    }
}

/// The role of each column that is not a predictor, in words.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Roles(BTreeMap<String, String>);

impl Roles {
    /// `reserved` are further columns that must stay out, such as an existing score to compare with.
    pub fn new(
        population: &Population,
        sampling: &Sampling,
        stated: &BTreeMap<String, Role>,
        reserved: &[(&String, &str)],
    ) -> Self {
        let with_role = |role: Role| {
            stated
                .iter()
                .filter(move |(_, stated)| **stated == role)
                .map(move |(name, _)| (name.clone(), role.to_string()))
        };
        let unshared = population
            .applications
            .unshared
            .iter()
            .map(|name| (name.clone(), "not in both data and rejects".to_owned()));
        let structural = [
            (sampling.date.as_ref(), "application date"),
            (sampling.customer.as_ref(), "customer"),
            (sampling.sample_column.as_ref().map(|(name, _)| name), "sample"),
            (sampling.weight.as_ref(), "weight"),
        ];
        let outcomes = [
            (sampling.decision.as_ref().map(|(name, _)| name), "decision"),
            (sampling.target.as_ref().map(|target| &target.column), "target"),
        ];
        let named = |(name, role): (Option<&String>, &str)| Some((name?.clone(), role.to_owned()));

        // What is derived from these is barred too.
        let barred: BTreeMap<_, _> = unshared
            .chain(with_role(Role::Protected))
            .chain(outcomes.into_iter().filter_map(named))
            .collect();
        let mut roles: BTreeMap<_, _> =
            with_role(Role::Ignored).chain(with_role(Role::Identifier)).chain(barred.clone()).collect();
        roles.extend(
            structural
                .into_iter()
                .chain(reserved.iter().map(|&(name, role)| (Some(name), role)))
                .filter_map(named),
        );
        roles.extend(outcomes.into_iter().filter_map(named));
        let mut tainted: BTreeMap<_, _> = barred
            .into_iter()
            .map(|(name, role)| (name.clone(), format!("derived from {name} ({role})")))
            .collect();
        for formula in population.formulas() {
            if let Some(cause) =
                formula.expression.columns().into_iter().find_map(|source| tainted.get(source)).cloned()
            {
                roles.entry(formula.name.clone()).or_insert(cause.clone());
                tainted.entry(formula.name).or_insert(cause);
            }
        }
        Self(roles)
    }

    pub fn of(&self, column: &str) -> Option<&str> {
        self.0.get(column).map(String::as_str)
    }
}
