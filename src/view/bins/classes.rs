//! The fine classes that bins are made of.

use super::bin_table::{rows_heading, widest};
use super::subjects::{about_bins, class_subject};
use crate::analysis::model::variables::Binned;
use crate::binning::{BinRef, Members};
use crate::data::Values;
use crate::error::Result;
use crate::stats::Counts;
use crate::text::exact;
use crate::view::pane::{count, percent};
use crate::view::{Cell, Context, Pane, columns, row};

/// A fine class of a number, or a single category.
pub struct Class {
    pub label: String,
    /// Its lowest value.
    pub least: String,
    pub counts: Counts,
    pub slot: Option<usize>,
}

pub fn fine_classes(variable: &Binned) -> Vec<Class> {
    let class = |label: String, least: String, counts| Class {
        slot: variable.bins.find(&BinRef::Value(least.clone())),
        label,
        least,
        counts,
    };
    if let Values::Text(text) = &*variable.values {
        let mut levels: Vec<_> = text
            .levels
            .iter()
            .map(|level| class(level.clone(), level.clone(), Counts::default()))
            .collect();
        for (code, &counts) in text.codes.iter().zip(&variable.outcomes.rows) {
            if let Some(level) = levels.get_mut(code as usize) {
                level.counts += counts;
            }
        }
        levels.retain(|level| level.counts.total() > 0.0);
        let rank = |level: &Class| {
            (level.slot, variable.classes.order.iter().position(|other| *other == level.label))
        };
        levels.sort_by(|a, b| {
            rank(a).cmp(&rank(b)).then(
                a.counts
                    .bad_rate()
                    .partial_cmp(&b.counts.bad_rate())
                    .unwrap_or(a.label.cmp(&b.label)),
            )
        });
        return levels;
    }
    let described = variable.classes.ordered.iter().filter_map(|fine| {
        let Members::Span(least, greatest) = fine.members else { return None };
        let label = if least == greatest {
            exact(least)
        } else {
            format!("{} to {}", exact(least), exact(greatest))
        };
        Some(class(label, exact(least), fine.counts))
    });
    described.collect()
}

pub fn classes(context: &Context) -> Result<Pane> {
    let variable = context.focused_variable()?;
    let classes = fine_classes(&variable);
    let woe: Vec<_> = classes.iter().map(|class| variable.woe_table.woe_of(class.counts)).collect();
    let line = |(index, class): (usize, &Class)| {
        let line = row![
            &class.label,
            count(variable.outcomes.weighed(class.counts).total()),
            percent(class.counts.bad_rate()),
            context.woe(woe[index]),
            count(class.slot.map(|slot| slot as f64 + 1.0)),
            context.woe(class.slot.map(|slot| variable.woe[slot])),
            Cell::Balance(woe[index] / widest(&woe))
        ];
        line.about(class_subject(&variable, index, class))
    };
    let columns = columns![class: "Class", rows: rows_heading(context), bad_rate: "Bad rate", woe: "WOE", bin: "Bin", bin_woe: "Bin WOE", bar: ""];
    let pane = Pane::table(
        format!("{} · fine classes", variable.name),
        columns,
        classes.iter().enumerate().map(line),
    );
    Ok(about_bins(pane, &variable))
}
