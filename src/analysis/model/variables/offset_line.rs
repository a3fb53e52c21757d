//! The values of an offset: a straight line through the bands of its score.

use super::binned::Binned;
use crate::analysis::model::offset::Offset;
use crate::error::{Result, input};
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::{Design, Outcomes, Term, shift_to_rate};

/// The line's value in each band, on the scale of WOE. Missing and special scores keep their own WOE.
pub fn values(offset: Offset, score: &Binned) -> Result<Vec<f64>> {
    let means = band_means(score)?;
    let counts = &score.woe_table.counts[..means.len()];
    let slope = match offset.pdo {
        Some(pdo) => std::f64::consts::LN_2 / pdo,
        None => observed_slope(&means, &counts.iter().copied().collect(), &score.name)?,
    };
    let middle = means[means.len() / 2];
    let risks: Vec<_> = means.iter().map(|mean| -slope * (mean - middle)).collect();
    let (banded, all) =
        (counts.iter().copied().sum::<crate::stats::Counts>(), score.woe_table.total);
    let level =
        shift_to_rate(&risks, counts, banded.bads / banded.total()) - ln(all.bads / all.goods);
    let mut values = score.woe_table.woe.clone();
    for (value, risk) in values.iter_mut().zip(risks) {
        *value = -(risk + level);
    }
    Ok(values)
}

fn band_means(score: &Binned) -> Result<Vec<f64>> {
    let bands = score.bins.ranges();
    let Some(numbers) = score.values.numbers().filter(|_| bands > 1) else {
        return Err(input!(
            "{} cannot be an offset: it is not a score with several values",
            score.name
        ));
    };
    let mut sums = vec![0.0; bands];
    for (row, weight) in score.outcomes.weights() {
        if let Some(sum) = sums.get_mut(usize::from(score.codes[row])) {
            *sum += weight * numbers.at(row);
        }
    }
    let means: Vec<_> =
        sums.iter().zip(score.woe_table.weights()).map(|(sum, weight)| sum / weight).collect();
    if means.iter().all(|mean| mean.is_finite()) {
        Ok(means)
    } else {
        Err(input!(
            "{0} is the offset, so each band must hold scores and nothing else; try: auto {0}",
            score.name
        ))
    }
}

/// The gain in log-odds of good for one point.
fn observed_slope(means: &[f64], bands: &Outcomes, name: &str) -> Result<f64> {
    let (low, span) = (means[0], means[means.len() - 1] - means[0]);
    let codes: Vec<_> = (0..means.len() as u8).collect();
    let term =
        Term { codes: &codes, values: means.iter().map(|mean| (mean - low) / span).collect() };
    let fit = ridge::fit(
        &Design { terms: vec![term], outcomes: bands },
        &[Prior::FREE],
        &Progress::default(),
    )?;
    let fit = fit.ok_or_else(|| {
        input!("{name} separates goods from bads; state its slope: offset {name} pdo NUMBER")
    })?;
    Ok(-fit.coefficients[1] / span)
}
