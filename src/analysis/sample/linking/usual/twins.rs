//! Leaves out the candidates that only repeat a simpler one.
//!
//! The selection would keep whichever of two twins chance favours, and an applicant might be told
//! of a sum of loan numbers in place of the number of their loans.

use crate::parallel::InParallel;

/// Of the ranks.
const TWIN_CORRELATION: f64 = 0.98;

/// Centred ranks of length 1, so that a product of two is their correlation. Missing values rank
/// highest. `None` if all values are the same.
fn unit_ranks(values: &[f64]) -> Option<Vec<f64>> {
    let key = |row: usize| if values[row].is_nan() { f64::INFINITY } else { values[row] };
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));

    let mut ranks = vec![0.0; values.len()];
    let mut below = 0;
    for tied in order.chunk_by(|&a, &b| key(a) == key(b)) {
        let above = values.len() - below - tied.len();
        for &row in tied {
            ranks[row] = below as f64 - above as f64;
        }
        below += tied.len();
    }
    let length = product(&ranks, &ranks).sqrt();
    (length > 0.0).then(|| ranks.iter().map(|rank| rank / length).collect())
}

fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The places of the first so many columns that vary, and are no twin of an earlier one.
pub fn first_distinct(columns: &[Vec<f64>], most: usize) -> Vec<usize> {
    let ranked = columns.iter().map_in_parallel(|values| unit_ranks(values));
    let mut kept: Vec<(usize, &Vec<f64>)> = Vec::new();
    for (place, ranks) in ranked.iter().enumerate() {
        let Some(ranks) = ranks else { continue };
        let is_twin =
            |(_, other): &(usize, &Vec<f64>)| product(ranks, other).abs() > TWIN_CORRELATION;
        if kept.len() < most && !kept.iter().any(is_twin) {
            kept.push((place, ranks));
        }
    }
    kept.into_iter().map(|(place, _)| place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_and_any_function_of_an_earlier_column_are_left_out() {
        let rising = vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
        let inverse = rising.iter().map(|value| 1.0 / value).collect();
        let other = vec![2.0, f64::NAN, 1.0, 2.0, 1.0, 3.0];
        let columns = [vec![7.0; 6], rising, inverse, other];
        assert_eq!(first_distinct(&columns, 9), [1, 3]);
        assert_eq!(first_distinct(&columns, 1), [1]);
    }
}
