//! Step 5: the two fits side by side.

use super::alternatives::{Alternative, side_by_side};
use super::{Column, Context, Pane};
use crate::analysis::model::fitting::Fit;
use crate::error::Result;
use crate::text::Named;

pub fn cards(context: &Context) -> Result<Pane> {
    let fitting = &context.plan.fitting;
    let fits = if fitting.asks_for_woe().is_some() { &[Fit::Woe][..] } else { &[Fit::Smooth, Fit::Woe] };
    let alternative = |&fit: &Fit| Alternative {
        name: fit.name(),
        command: format!("set fit {fit}"),
        is_in_use: fit == fitting.fit_in_use(),
    };
    let alternatives: Vec<_> = fits.iter().map(alternative).collect();
    let pane =
        side_by_side(context, "Your decisions under each fit", Column::new("fit", "Fit"), &alternatives)?;
    Ok(pane.warn(fitting.asks_for_woe().map(|setting| format!("The smooth fit has no \"{setting}\"."))))
}
