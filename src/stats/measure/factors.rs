//! The structure of a correlation matrix: components, rotated factors and clusters of variables.

use crate::math::{atan2, sin_cos};
use crate::stats::kernel::matrix::{self, Matrix, dot};

/// A cluster is split while its second component explains more than this many variables' worth.
const MOST_SECOND_EIGENVALUE: f64 = 1.0;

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
    for _ in 0..200 {
        let mut widest: f64 = 0.0;
        for second in 1..factors.len() {
            let (earlier, later) = factors.split_at_mut(second);
            widest = earlier
                .iter_mut()
                .fold(widest, |widest, first| widest.max(rotate(first, &mut later[0])));
        }
        if widest < 1e-10 {
            break;
        }
    }
    for factor in &mut factors {
        matrix::point_upwards(factor);
    }
    factors.sort_by(|a, b| dot(b, b).total_cmp(&dot(a, a)));
    factors
}

/// Turns two factors by Kaiser's angle, and returns its size.
fn rotate(first: &mut [f64], second: &mut [f64]) -> f64 {
    let (u, v): (Vec<f64>, Vec<f64>) =
        first.iter().zip(&*second).map(|(x, y)| (x * x - y * y, 2.0 * x * y)).unzip();
    let (sum_u, sum_v, count) = (u.iter().sum::<f64>(), v.iter().sum::<f64>(), u.len() as f64);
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
    /// The squared correlation with the own cluster's first component, and with the nearest other's.
    pub own: f64,
    pub next: f64,
}

impl Membership {
    /// Lowest for the variable that best stands for its cluster.
    pub fn ratio(&self) -> f64 {
        (1.0 - self.own).max(0.0) / (1.0 - self.next).max(1e-12)
    }
}

/// Divides the variables, splitting each cluster along its first two rotated components.
pub fn clusters(correlations: &Matrix) -> Vec<Membership> {
    let size = correlations.nrows();
    let mut open = vec![(0..size).collect::<Vec<_>>()];
    let mut done = Vec::new();
    while let Some(members) = open.pop() {
        let parts = components(&matrix::select(correlations, &members));
        if parts.get(1).is_some_and(|second| second.eigenvalue > MOST_SECOND_EIGENVALUE) {
            let factors = varimax(&parts[..2]);
            let side = |is_first: bool| {
                let chosen = (0..members.len())
                    .filter(|&at| (factors[0][at].abs() >= factors[1][at].abs()) == is_first);
                chosen.map(|at| members[at]).collect::<Vec<_>>()
            };
            let halves = [side(false), side(true)];
            if halves.iter().all(|half| !half.is_empty()) {
                open.extend(halves);
                continue;
            }
        }
        done.extend(parts.into_iter().next().map(|first| (members, first)));
    }
    let explained = |variable: usize, (members, first): &(Vec<usize>, Component)| {
        let with_members: Vec<_> =
            members.iter().map(|&member| correlations[(variable, member)]).collect();
        (dot(&with_members, &first.loadings) / first.eigenvalue).powi(2)
    };
    let membership = |variable: usize| {
        let cluster = done.iter().position(|(members, _)| members.contains(&variable))?;
        let others = (0..done.len())
            .filter(|&other| other != cluster)
            .map(|other| explained(variable, &done[other]));
        Some(Membership {
            cluster,
            own: explained(variable, &done[cluster]),
            next: others.fold(0.0, f64::max),
        })
    };
    (0..size).filter_map(membership).collect()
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
