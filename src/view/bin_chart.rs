//! The picture that a variable is judged by: each bin's volume, with its bad rate over it.

use super::{Body, Context, Pane, Series, Stroke};
use crate::analysis::sample::samples::VALIDATION;
use crate::error::Result;
use crate::stats::{Counts, ratio};

pub fn bad_rates(context: &Context) -> Result<Pane> {
    let variable = context.focused_variable()?;
    let (bins, trained) = (variable.bins.unseen(), &variable.evidence);
    let held = variable.evidence_in(&context.population()?.sample(VALIDATION));
    let series = |name, stroke, counts: &[Counts], share: &dyn Fn(Counts) -> Option<f64>| {
        Series::new(
            name,
            stroke,
            (1..)
                .zip(&counts[..bins])
                .filter_map(|(place, &counts)| Some((f64::from(place), 100.0 * share(counts)?))),
        )
    };
    let series = [
        series("share of rows", Stroke::Bars, &trained.counts, &|counts| {
            ratio(counts.total(), trained.total.total())
        }),
        series("bad rate", Stroke::Line, &trained.counts, &Counts::bad_rate),
        series("in validation", Stroke::Dots, &held.counts, &Counts::bad_rate),
    ];
    let mut pane = Pane::chart(format!("{} · bad rate by bin", variable.name), ["bin", "%"], series);
    if let Body::Chart(chart) = &mut pane.body {
        chart.x_names = (0..bins).map(|slot| variable.bins.label(slot)).collect();
    }
    Ok(pane)
}
