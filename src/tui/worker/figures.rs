//! The figures that a change is measured by, and the words for how they moved.

use std::collections::HashMap;

use crate::analysis::model::exclusion::Exclusion;
use crate::session::Derived;
use crate::text::{fixed, signed, some_of};

const DECIMALS: usize = 3;
/// Of the variables that have left the card, so many are named.
const MOST_NAMED: usize = 2;

#[derive(Default)]
pub struct Figures {
    gini: Option<Gini>,
    ivs: HashMap<String, f64>,
    /// The card's variables.
    members: Vec<String>,
}

struct Gini {
    sample: String,
    value: f64,
}

impl Figures {
    /// `None` while there is no card.
    pub fn of(derived: &Derived) -> Option<Self> {
        let population = derived.population();
        let points = derived.points().ok()?;
        let population = population.ok()?;

        let (sample, name) = population.judging_sample();
        let gini = points.distribution_of(sample).gini();
        let variables = derived.variables().unwrap_or_default();
        let ivs = variables.iter().map(|variable| (variable.name.clone(), variable.woe_table.iv));
        Some(Self {
            gini: gini.map(|value| Gini { sample: name.to_owned(), value }),
            ivs: ivs.collect(),
            members: points.card.variables.iter().map(|variable| variable.name.clone()).collect(),
        })
    }

    /// `None` if nothing moved, or if the Ginis are of different samples and cannot be compared.
    pub fn change_from(&self, before: &Self, derived: &Derived) -> Option<String> {
        let now = self.gini.as_ref()?;
        let earlier = before.gini.as_ref()?;
        let of_iv = self.change_in_iv(before);
        if now.sample != earlier.sample || now.value == earlier.value && of_iv.is_none() {
            return None;
        }

        let of_gini =
            format!("{} Gini {}", now.sample, moved(now.value, now.value - earlier.value));
        let parts = [ousted_among(&before.members, derived), of_iv, Some(of_gini)];
        Some(parts.into_iter().flatten().collect::<Vec<_>>().join(" · "))
    }

    /// Only where a single variable's has moved, since the message does not say whose it is.
    fn change_in_iv(&self, before: &Self) -> Option<String> {
        let mut changes = Vec::new();
        for (name, &iv) in &self.ivs {
            if let Some(earlier) = before.ivs.get(name)
                && iv - earlier != 0.0
            {
                changes.push((iv, iv - earlier));
            }
        }
        let [(iv, change)] = changes[..] else { return None };
        Some(format!("IV {}", moved(iv, change)))
    }
}

fn moved(value: f64, change: f64) -> String {
    format!("{} ({})", fixed(value, DECIMALS), signed(change, DECIMALS))
}

/// Names those that have left the card without being told to.
fn ousted_among(earlier: &[String], derived: &Derived) -> Option<String> {
    let model = derived.quick_only().model().ok()?;
    let is_ousted = |name: &&String| {
        !matches!(
            model.exclusion_of(name),
            None | Some(Exclusion::Dropped(_) | Exclusion::NotChosen)
        )
    };
    let names = some_of(earlier.iter().filter(is_ousted), MOST_NAMED);
    (!names.is_empty()).then(|| format!("{names} left"))
}
