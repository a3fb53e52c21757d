//! A document gives no advice on what to type.

use crate::view::{Body, Cell, Pane};

/// Without advice on what to type, which the workbench's notes give in brackets or after "undo with".
pub fn plain(text: &str) -> String {
    let mut text = ["; undo with: ", "; see: "]
        .iter()
        .fold(text, |text, hint| text.split(hint).next().unwrap_or(text))
        .to_owned();
    for opening in [" (set ", " (retype ", " (--"] {
        while let Some((start, length)) =
            text.find(opening).and_then(|start| Some((start, text[start..].find(')')?)))
        {
            text.replace_range(start..=start + length, "");
        }
    }
    text
}

pub fn without_hints(mut pane: Pane) -> Pane {
    for (_, note) in &mut pane.notes {
        *note = plain(note);
    }
    if let Body::Table(table) = &mut pane.body
        && let Some(column) = table
            .columns
            .iter()
            .position(|column| ["found", "finding", "ground"].contains(&column.key.as_str()))
    {
        for row in &mut table.rows {
            row.cells[column] = Cell::Text(plain(&row.cells[column].text()));
        }
    }
    pane
}
