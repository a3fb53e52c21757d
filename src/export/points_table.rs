//! The points table, and any other table, as CSV.

use crate::analysis::scale::expert::{COLUMNS, Part};
use crate::card::Card;
use crate::data::{formula_guard, push_csv_text};
use crate::text::{exact, printable};
use crate::view::{Body, Cell, Pane};

fn csv<R: IntoIterator<Item = T>, T: AsRef<str>>(rows: impl IntoIterator<Item = R>) -> Vec<u8> {
    let mut out = Vec::new();
    for row in rows {
        for field in row {
            push_csv_text(&mut out, field.as_ref());
            out.push(b',');
        }
        out.pop();
        out.push(b'\n');
    }
    out
}

/// One row for each thing a bin holds, so that no label has to be parsed. `import-points` reads it back.
pub fn write(card: &Card) -> Vec<u8> {
    let end = |end: Option<f64>| end.map_or_else(String::new, exact);
    let bare = |part: Part| (part, String::new(), String::new(), String::new());
    let line =
        |variable: &str,
         label: String,
         (part, from, to, value): (Part, String, String, String),
         points: f64| [variable.into(), label, part.to_string(), from, to, value, exact(points)];
    let mut rows = vec![COLUMNS.map(String::from)];
    rows.extend(
        (card.base_points != 0.0).then(|| line("", "Base".into(), bare(Part::Base), card.base_points)),
    );
    for variable in &card.variables {
        let value = |text: String| (Part::Value, String::new(), String::new(), text);
        for (slot, points) in variable.points().enumerate() {
            let parts: Vec<_> = match variable.bins.bins.get(slot) {
                Some(bin) => (bin
                    .range
                    .map(|range| (Part::Range, end(range.low), end(range.high), String::new()))
                    .into_iter())
                .chain(bin.categories.iter().cloned().chain(bin.codes.iter().copied().map(exact)).map(value))
                .chain(bin.missing.then(|| bare(Part::Missing)))
                .collect(),
                None => variable
                    .bins
                    .unseen_codes
                    .iter()
                    .copied()
                    .map(exact)
                    .map(value)
                    .chain([bare(Part::Unseen)])
                    .collect(),
            };
            rows.extend(
                parts.into_iter().map(|part| line(&variable.name, variable.bins.label(slot), part, points)),
            );
        }
    }
    csv(rows)
}

/// The headings and the rows, with unrounded numbers. A chart gives its points.
fn grid(pane: &Pane) -> Vec<Vec<String>> {
    match &pane.body {
        Body::Table(table) => {
            let columns = table.data_columns();
            let field = |cell: &Cell| {
                cell.value().map_or_else(|| cell.text().trim_start_matches(['●', '○', ' ']).into(), exact)
            };
            let rows = table
                .rows
                .iter()
                .map(|row| columns.iter().map(|&column| field(&row.cells[column])).collect());
            std::iter::once(columns.iter().map(|&column| table.columns[column].heading.clone()).collect())
                .chain(rows)
                .collect()
        }
        Body::Chart(chart) => {
            let points = chart.series.iter().flat_map(|series| {
                series.points.iter().map(|&(x, y)| vec![series.name.clone(), exact(x), exact(y)])
            });
            std::iter::once(["series", chart.x_label, chart.y_label].map(String::from).into())
                .chain(points)
                .collect()
        }
    }
}

pub fn pane_csv(pane: &Pane) -> Vec<u8> {
    csv(grid(pane))
}

/// For the clipboard: a spreadsheet takes tabs as columns.
pub fn pane_tabbed(pane: &Pane) -> String {
    let field = |text: &String| format!("{}{}", formula_guard(text), printable(text));
    grid(pane).iter().map(|row| row.iter().map(field).collect::<Vec<_>>().join("\t") + "\n").collect()
}
