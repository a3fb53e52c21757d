//! Panes as aligned text, for standard output.

use unicode_width::UnicodeWidthStr;

use crate::text::{clip, plural, printable};
use crate::view::{Body, Chart, Pane, Table, Tone};

const WIDEST_CELL: usize = 60;

pub fn write(pane: &Pane) -> String {
    let mut out = printable(&pane.title) + "\n";
    out += &match &pane.body {
        Body::Table(table) => aligned(table),
        Body::Chart(chart) => in_place_of(chart),
    };
    for (tone, note) in &pane.notes {
        let sign = if *tone == Tone::Warning { "! " } else { "" };
        out += &format!("{sign}{}\n", printable(note));
    }
    out + "\n"
}

fn in_place_of(chart: &Chart) -> String {
    let points = plural(chart.series.iter().map(|series| series.points.len()).sum(), "point");
    format!("(a chart of {} by {}; --json gives its {points})\n", chart.y_label, chart.x_label)
}

fn aligned(table: &Table) -> String {
    let columns = table.data_columns();
    let mut lines = vec![String::new(); 1 + table.rows.len()];
    for (at, &column) in columns.iter().enumerate() {
        // The last column pushes no other aside, so it is never clipped.
        let is_last = at + 1 == columns.len();
        let shown = |text: &str| {
            if is_last { printable(text) } else { clip(&printable(text), WIDEST_CELL) }
        };
        let mut cells = vec![shown(&table.columns[column].heading)];
        cells.extend(table.rows.iter().map(|row| shown(&row.cells[column].text())));

        let width = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
        let is_numeric = table.is_numeric(column);
        for (line, cell) in lines.iter_mut().zip(cells) {
            let gap = " ".repeat(width - cell.width());
            *line += &if is_numeric { format!("  {gap}{cell}") } else { format!("  {cell}{gap}") };
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
