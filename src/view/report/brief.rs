//! A card at a glance, as a notebook shows it.

use super::{for_each_variable, panes};
use crate::error::Result;
use crate::view::bins::bin_chart;
use crate::view::scale::points;
use crate::view::{Context, Pane};

/// The points, and a chart of each variable's bins. Without the data there are only the points.
pub fn brief(context: &Context) -> Result<Vec<Pane>> {
    let card = context.card()?;
    let names = card.variables.iter().map(|variable| &variable.name);
    let charts = for_each_variable("", context, names, &[bin_chart::bad_rates])?;
    Ok([panes(context, &[points::points])?, charts.panes].concat())
}
