//! The structure of a correlation matrix: components, rotated factors and clusters of variables.

use crate::math::{atan2, sin_cos};
use crate::ordering::ShortSort;
use crate::stats::kernel::matrix::{self, Matrix, dot};

/// A cluster is split while its second component explains more than this many variables' worth.
const MOST_SECOND_EIGENVALUE: f64 = 1.0;
/// The rotation ends with a sweep that turns no pair of factors by this angle.
const LEAST_ANGLE: f64 = 1e-10;
const MOST_SWEEPS: usize = 200;
/// Keeps a variable that another cluster explains wholly from dividing by zero.
const LEAST_UNEXPLAINED: f64 = 1e-12;

pub struct Component {
    pub eigenvalue: f64,
    /// Each variable's correlation with the component.
    pub loadings: Vec<f64>,
}

pub fn components(correlations: &Matrix) -> Vec<Component> {
    let component = |(eigenvalue, vector): (f64, Vec<f64>)| Component {
        eigenvalue,
        loadings: vector.iter().map(|element| element * eigenvalue.sqrt()).collect(),
    };
    matrix::eigen(correlations).into_iter().map(component).collect()
}

/// Rotates pairs of factors until each variable loads on few of them. Strongest factor first.
pub fn varimax(components: &[Component]) -> Vec<Vec<f64>> {
    let mut factors: Vec<_> =
        components.iter().map(|component| component.loadings.clone()).collect();
    for _ in 0..MOST_SWEEPS {
        let mut widest: f64 = 0.0;
        for second in 1..factors.len() {
            let (earlier, later) = factors.split_at_mut(second);
            for first in earlier {
                widest = widest.max(rotate(first, &mut later[0]));
            }
        }
        if widest < LEAST_ANGLE {
            break;
        }
    }
    for factor in &mut factors {
        matrix::point_upwards(factor);
    }
    factors.order_by(|a, b| dot(b, b).total_cmp(&dot(a, a)));
    factors
}

/// Turns two factors by Kaiser's angle, and returns its size.
fn rotate(first: &mut [f64], second: &mut [f64]) -> f64 {
    let (u, v): (Vec<f64>, Vec<f64>) =
        first.iter().zip(&*second).map(|(x, y)| (x * x - y * y, 2.0 * x * y)).unzip();
    let (sum_u, sum_v) = (u.iter().sum::<f64>(), v.iter().sum::<f64>());
    let count = u.len() as f64;
    let across = 2.0 * (dot(&u, &v) - sum_u * sum_v / count);
    let along = dot(&u, &u) - dot(&v, &v) - (sum_u * sum_u - sum_v * sum_v) / count;
    let angle = atan2(across, along) / 4.0;
    let (sin, cos) = sin_cos(angle);
    for (x, y) in first.iter_mut().zip(second) {
        (*x, *y) = (*x * cos + *y * sin, *y * cos - *x * sin);
    }
    angle.abs()
}

pub struct Membership {
    pub cluster: usize,
    /// The squared correlation with the own cluster's first component, and with the nearest
    /// other's.
    pub own: f64,
    pub next: f64,
}

impl Membership {
    /// Lowest for the variable that best stands for its cluster.
    pub fn ratio(&self) -> f64 {
        (1.0 - self.own).max(0.0) / (1.0 - self.next).max(LEAST_UNEXPLAINED)
    }
}

struct Cluster {
    members: Vec<usize>,
    first: Component,
}

impl Cluster {
    /// The squared correlation of any variable with the first component.
    fn explains(&self, variable: usize, correlations: &Matrix) -> f64 {
        let with_members: Vec<_> =
            self.members.iter().map(|&member| correlations[(variable, member)]).collect();
        (dot(&with_members, &self.first.loadings) / self.first.eigenvalue).powi(2)
    }
}

/// Parts the members by which of their first two rotated components they load on more. `None` if
/// they are one cluster.
fn halves(members: &[usize], components: &[Component]) -> Option<[Vec<usize>; 2]> {
    let needs_split = components.get(1)?.eigenvalue > MOST_SECOND_EIGENVALUE;
    if !needs_split {
        return None;
    }
    let factors = varimax(&components[..2]);
    let (mut on_first, mut on_second) = (Vec::new(), Vec::new());
    for (at, &member) in members.iter().enumerate() {
        if factors[0][at].abs() >= factors[1][at].abs() {
            on_first.push(member);
        } else {
            on_second.push(member);
        }
    }
    (!on_first.is_empty() && !on_second.is_empty()).then_some([on_second, on_first])
}

fn divide(correlations: &Matrix) -> Vec<Cluster> {
    let mut open = vec![(0..correlations.nrows()).collect::<Vec<_>>()];
    let mut done = Vec::new();
    while let Some(members) = open.pop() {
        let parts = components(&matrix::select(correlations, &members));
        if let Some(halves) = halves(&members, &parts) {
            open.extend(halves);
        } else if let Some(first) = parts.into_iter().next() {
            done.push(Cluster { members, first });
        }
    }
    done
}

/// Divides the variables into clusters, and says how well each belongs to its own.
pub fn clusters(correlations: &Matrix) -> Vec<Membership> {
    let clusters = divide(correlations);
    let membership = |variable: usize| {
        let cluster = clusters.iter().position(|cluster| cluster.members.contains(&variable))?;
        let explained_by = |cluster: usize| clusters[cluster].explains(variable, correlations);
        let others = (0..clusters.len()).filter(|&other| other != cluster);
        let next = others.map(explained_by).fold(0.0, f64::max);
        Some(Membership { cluster, own: explained_by(cluster), next })
    };
    (0..correlations.nrows()).filter_map(membership).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_blocks_give_their_known_eigenvalues_and_two_clusters() {
        let correlations = Matrix::from_fn(4, 4, |a, b| {
            if a == b {
                1.0
            } else if a / 2 == b / 2 {
                0.8
            } else {
                0.1
            }
        });
        let parts = components(&correlations);
        for (part, expected) in parts.iter().zip([2.0, 1.6, 0.2, 0.2]) {
            assert!((part.eigenvalue - expected).abs() < 1e-12);
        }
        let found = clusters(&correlations);
        assert!(found[0].cluster == found[1].cluster && found[1].cluster != found[2].cluster);
        assert!((found[0].own - 0.9).abs() < 1e-12);
    }
}
