//! The columns that could be the outcome, and what each of their values counts as.

use std::cmp::Reverse;

use crate::analysis::sample::target::{BAD_WORDS, CountsAs, evident_bad, likelihood, value_counts};
use crate::data::Column;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::stats::ratio;
use crate::text::Named;
use crate::view::pane::{percent, whole};
use crate::view::{Cell, Context, Pane, Row, Subject, Tone, columns, row};

const HINT: &str = "Enter takes this value as bad and all others as good. Space turns a value \
    from good to indeterminate, which is left out, and to bad.";

pub fn values(context: &Context) -> Result<Pane> {
    let loaded = context.loaded()?;
    let mut candidates = Vec::new();
    for column in &loaded.table.columns {
        if let Some(likelihood) = likelihood(column) {
            candidates.push((likelihood, column));
        }
    }
    candidates.order_by_key(|&(likelihood, _)| Reverse(likelihood));

    let rows = candidates.into_iter().flat_map(|(_, column)| value_rows(context, column));
    let title = "Which column is the outcome, and which value means bad?";
    let columns = columns![
        column: "Column",
        bad_value: "Value",
        counts_as: "Counts as",
        rows: "Rows",
        bad_rate: "Share",
        status: "Status",
        bar: "",
    ];
    Ok(Pane::table(title, columns, rows).grouped().noting(Tone::Faint, [HINT.into()]))
}

/// Each value with its rows. The likeliest to mean bad come first: by their name, then by rarity.
fn likeliest_bad_first(column: &Column) -> Vec<(String, usize)> {
    let evident = evident_bad(column).ok();
    let mut counts = value_counts(&column.values);
    counts.order_by_key(|(value, rows)| {
        let is_evident = Some(value) == evident.as_ref();
        let sounds_bad = BAD_WORDS.contains(&value.to_lowercase().as_str());
        (!is_evident, !sounds_bad, *rows)
    });
    counts
}

fn value_rows(context: &Context, column: &Column) -> Vec<Row> {
    let counts = likeliest_bad_first(column);
    let filled: usize = counts.iter().map(|(_, rows)| rows).sum();
    let target = context.plan.data.sampling.target.as_ref();
    let target = target.filter(|target| target.column == column.name);

    let line = |(value, rows): (String, usize)| {
        let counts_as = target.map(|target| target.counts(&value));
        let is_bad = counts_as == Some(CountsAs::Bad);
        row![
            &column.name,
            &value,
            counts_as.map_or("", CountsAs::name),
            whole(rows),
            percent(ratio(rows as f64, filled as f64)),
            if is_bad { "chosen" } else { "" },
            Cell::Bar(rows as f64 / filled as f64)
        ]
        .about(Subject::Target { column: column.name.clone(), value, counts_as })
        .toned(is_bad, Tone::Good)
        .toned(counts_as == Some(CountsAs::Indeterminate), Tone::Faint)
    };
    counts.into_iter().map(line).collect()
}
