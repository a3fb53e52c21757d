//! Which of the variables that passed the IV filter tell the same story.

use crate::analysis::model::fitted::Model;
use crate::analysis::model::selection::pool::Pruned;
use crate::ordering::ShortSort;
use crate::stats::measure::factors::{self, Component, Membership};

const MOST_FACTORS: usize = 20;

/// Two variables by their places in the pool, where the first ranks higher.
pub struct CorrelatedPair {
    pub first: usize,
    pub second: usize,
    pub correlation: f64,
}

impl CorrelatedPair {
    /// The closest first.
    pub fn all(pruned: &Pruned) -> Vec<Self> {
        let correlations = &pruned.correlations;
        let mut pairs = Vec::new();
        for second in 0..correlations.nrows() {
            for first in 0..second {
                pairs.push(Self { first, second, correlation: correlations[(first, second)] });
            }
        }
        pairs.order_by(|a, b| b.correlation.abs().total_cmp(&a.correlation.abs()));
        pairs
    }

    /// They are closer than the limit, and the second is out.
    pub fn is_pruned(&self, pruned: &Pruned, limit: f64) -> bool {
        self.correlation.abs() > limit && !pruned.survivors.contains(&self.second)
    }
}

pub struct Clustered {
    /// Its place in the pool.
    pub at: usize,
    pub membership: Membership,
    /// It stands best for its cluster.
    pub is_suggested: bool,
}

impl Clustered {
    /// Cluster by cluster, each with its suggested member first.
    pub fn all(model: &Model) -> Vec<Self> {
        let memberships = factors::clusters(&model.pruned.correlations);
        let mut members: Vec<_> = memberships.into_iter().enumerate().collect();
        members.order_by(|(_, a), (_, b)| {
            a.cluster.cmp(&b.cluster).then(a.ratio().total_cmp(&b.ratio()))
        });

        let mut all = Vec::new();
        let mut previous = None;
        for (at, membership) in members {
            let is_suggested = previous != Some(membership.cluster);
            previous = Some(membership.cluster);
            all.push(Self { at, membership, is_suggested });
        }
        all
    }
}

/// The share of the variance that a principal component explains.
pub struct Explained {
    pub eigenvalue: f64,
    pub share: f64,
    /// With all the components before it.
    pub cumulative: f64,
}

impl Explained {
    pub fn by_each(components: &[Component]) -> Vec<Self> {
        let mut all = Vec::new();
        let mut cumulative = 0.0;
        for &Component { eigenvalue, .. } in components {
            let share = eigenvalue / components.len() as f64;
            cumulative += share;
            all.push(Self { eigenvalue, share, cumulative });
        }
        all
    }
}

/// Each factor's loadings. A component is kept if it explains more than one variable does.
pub fn rotated_factors(components: &[Component]) -> Vec<Vec<f64>> {
    let strong = components.iter().filter(|component| component.eigenvalue > 1.0).count();
    factors::varimax(&components[..strong.clamp(1, MOST_FACTORS)])
}
