//! Panes as aligned text, for standard output.

use unicode_width::UnicodeWidthStr;

use crate::text::{clip, plural, printable};
use crate::view::{Body, Pane, Table, Tone};

const WIDEST_CELL: usize = 60;

pub fn write(pane: &Pane) -> String {
    let body = match &pane.body {
        Body::Table(table) => aligned(table),
        Body::Chart(chart) => {
            let points = chart.series.iter().map(|series| series.points.len()).sum();
            format!(
                "(a chart of {} by {}; --json gives its {})\n",
                chart.y_label,
                chart.x_label,
                plural(points, "point")
            )
        }
    };
    let notes = pane.notes.iter().map(|(tone, note)| {
        format!("{}{}\n", if *tone == Tone::Warning { "! " } else { "" }, printable(note))
    });
    format!("{}\n{body}{}\n", printable(&pane.title), notes.collect::<String>())
}

fn aligned(table: &Table) -> String {
    let columns = table.data_columns();
    let shown = |at: usize, text: &str| {
        if at + 1 < columns.len() { clip(&printable(text), WIDEST_CELL) } else { printable(text) }
    };
    let line = |text: &dyn Fn(usize) -> String| {
        columns.iter().enumerate().map(|(at, &column)| shown(at, &text(column))).collect::<Vec<_>>()
    };
    let mut lines = vec![line(&|column| table.columns[column].heading.clone())];
    lines.extend(table.rows.iter().map(|row| line(&|column| row.cells[column].text())));
    let layout: Vec<_> = (0..columns.len())
        .map(|at| {
            (
                lines.iter().map(|line| line[at].width()).max().unwrap_or(0),
                table.is_numeric(columns[at]),
            )
        })
        .collect();
    let padded = |(cell, &(width, is_numeric)): (&String, &(usize, bool))| {
        let gap = " ".repeat(width - cell.width());
        if is_numeric { format!("  {gap}{cell}") } else { format!("  {cell}{gap}") }
    };
    lines
        .iter()
        .map(|line| {
            format!("{}\n", line.iter().zip(&layout).map(padded).collect::<String>().trim_end())
        })
        .collect()
}
