//! The points table, and any other table, as CSV.

use crate::analysis::scale::points_file::{COLUMNS, Holds, Part, steps_text};
use crate::binning::{BinRef, Bins};
use crate::card::expression::{Expr, Op};
use crate::card::{Card, Formula, Slot, Variable, lineage};
use crate::data::{formula_guard, push_csv_text};
use crate::text::{exact, printable, significant};
use crate::view::{Body, Cell, Pane};

pub(super) fn csv<R: IntoIterator<Item = T>, T: AsRef<str>>(
    rows: impl IntoIterator<Item = R>,
) -> Vec<u8> {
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
    let line = |variable: &str, label: String, holds: Holds, slot: Slot, steps: &str| {
        let end = |end: Option<f64>| end.map_or_else(String::new, exact);
        let (part, range, value) = match holds {
            Holds::Range(range) => (Part::Range, [range.low, range.high], String::new()),
            Holds::Value(text) | Holds::Steps(text) => (Part::Value, [None; 2], text),
            Holds::Missing => (Part::Missing, [None; 2], String::new()),
            Holds::Unseen => (Part::Unseen, [None; 2], String::new()),
            Holds::Base => (Part::Base, [None; 2], String::new()),
        };
        let [points, log_odds, pdo, offset] =
            [slot.points, slot.log_odds, significant(card.scale.pdo(), 14), card.scale.offset]
                .map(exact);
        [
            variable.into(),
            label,
            part.to_string(),
            end(range[0]),
            end(range[1]),
            value,
            points,
            log_odds,
            pdo,
            offset,
            steps.into(),
        ]
    };
    let mut rows = vec![COLUMNS.map(String::from)];
    if card.base_points != 0.0 {
        rows.push(line(
            "",
            "Base".into(),
            Holds::Base,
            Slot { points: card.base_points, ..Slot::default() },
            "",
        ));
    }
    for (index, variable) in card.variables.iter().enumerate() {
        let (formulas, _) = lineage(card.formulas.iter().cloned(), [variable.name.as_str()]);
        let filled = slot_of_blanks(variable, &formulas);
        let steps = if filled.is_some() { String::new() } else { steps_text(&formulas) };
        for (at, slot) in variable.slots.iter().enumerate() {
            // Every applicant has one bin of the first variable, so its log-odds can carry the intercept.
            let slot = Slot {
                log_odds: slot.log_odds + if index == 0 { card.intercept } else { 0.0 },
                ..*slot
            };
            for holds in contents(&variable.bins, at)
                .into_iter()
                .chain((filled == Some(at)).then_some(Holds::Missing))
            {
                rows.push(line(&variable.name, variable.bins.label(at), holds, slot, &steps));
            }
        }
    }
    csv(rows)
}

fn contents(bins: &Bins, slot: usize) -> Vec<Holds> {
    let code = |&code: &f64| Holds::Value(exact(code));
    let Some(bin) = bins.bins.get(slot) else {
        return bins.unseen_codes.iter().map(code).chain([Holds::Unseen]).collect();
    };
    let values = bin.categories.iter().cloned().map(Holds::Value).chain(bin.codes.iter().map(code));
    bin.range
        .map(Holds::Range)
        .into_iter()
        .chain(values)
        .chain(bin.missing.then_some(Holds::Missing))
        .collect()
}

/// Where blanks end up, if filling them is all that is done to the variable. A row for missing then says it all.
fn slot_of_blanks(variable: &Variable, formulas: &[Formula]) -> Option<usize> {
    let [Formula { expression: Expr::Call(Op::Fill, arguments), .. }] = formulas else {
        return None;
    };
    let filler =
        arguments[1].as_text().map(String::from).or(arguments[1].as_number().map(exact))?;
    let is_plain = arguments[0] == Expr::Column(variable.name.clone())
        && variable.bins.missing_slot() == variable.bins.unseen();
    variable.bins.find(&BinRef::Value(filler)).filter(|_| is_plain)
}

/// The headings and the rows, with unrounded numbers. A chart gives its points.
fn grid(pane: &Pane) -> Vec<Vec<String>> {
    match &pane.body {
        Body::Table(table) => {
            let columns = table.data_columns();
            let field = |cell: &Cell| cell.value().map_or_else(|| cell.bare_text(), exact);
            let rows = table
                .rows
                .iter()
                .map(|row| columns.iter().map(|&column| field(&row.cells[column])).collect());
            std::iter::once(
                columns.iter().map(|&column| table.columns[column].heading.clone()).collect(),
            )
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
    grid(pane)
        .iter()
        .map(|row| row.iter().map(field).collect::<Vec<_>>().join("\t") + "\n")
        .collect()
}
