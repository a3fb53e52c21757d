//! The gains table.

use super::measures::{band_label, distributions};
use crate::analysis::evidence::validation::{deciles, rank_breaks};
use crate::error::Result;
use crate::stats::{Counts, ratio};
use crate::view::pane::{count, decimal, percent};
use crate::view::{Context, Pane, Tone, columns, row};

pub fn gains(context: &Context) -> Result<Pane> {
    let (mut rows, mut breaks) = (Vec::new(), 0);
    for (name, distribution) in distributions(context)? {
        let bands = deciles(&distribution);
        let mut reached = Counts::default();
        for (band, is_break) in
            bands.iter().zip(rank_breaks(&bands.iter().map(|band| band.counts).collect::<Vec<_>>()))
        {
            reached += band.counts;
            breaks += usize::from(is_break);
            let (goods, bads) = (
                ratio(reached.goods, distribution.total.goods),
                ratio(reached.bads, distribution.total.bads),
            );
            let lift = band
                .counts
                .bad_rate()
                .zip(distribution.total.bad_rate())
                .and_then(|(rate, overall)| ratio(rate, overall));
            let line = row![
                &name,
                band_label(band),
                count(band.counts.total()),
                percent(band.counts.bad_rate()),
                if is_break { "break" } else { "" },
                percent(bads),
                percent(goods),
                decimal(lift, 2)
            ];
            rows.push(line.with([count(band.counts.bads)]).toned(is_break, Tone::Warning));
        }
    }
    let title = format!("Gains table · {}", crate::text::plural(breaks, "rank-order break"));
    Ok(Pane::table(
        title,
        columns![sample: "Sample", band: "Band", rows: "Rows", bad_rate: "Bad rate", order: "Order", cum_bads: "Cum bads", cum_goods: "Cum goods", lift: "Lift", bads: "Bads"],
        rows,
    ).grouped().picturing("bad_rate"))
}
