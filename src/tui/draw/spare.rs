//! What fills the room that a view's tables leave: a picture of one column, or else how to read the view.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, Widget};

use super::{chart, put, put_lines, wrap};
use crate::tui::state::app::App;
use crate::tui::state::sheet::Sheet;
use crate::view::{Cell, Chart, Place, Series, Stroke, Style};

const LOWEST_PICTURE: u16 = 8;

/// The underlined column if it has figures, and else the one that the view prefers.
fn picture(sheet: &Sheet) -> Option<(String, Chart)> {
    let table = sheet.table().filter(|table| table.rows.len() > 1)?;
    let preferred = || {
        table.columns.iter().position(|column| {
            Some(column.key.as_str()) == sheet.pane().and_then(|pane| pane.pictured)
        })
    };
    let column = Some(sheet.column)
        .filter(|&column| column > 0 && table.is_numeric(column))
        .or_else(preferred)?;
    let is_percent =
        table.rows.iter().any(|row| matches!(row.cells[column], Cell::Number(_, Style::Percent)));
    let values = sheet.rows().map(|row| {
        row.cells[column].value().map(|value| if is_percent { 100.0 * value } else { value })
    });
    let heading = &table.columns[column].heading;
    let places =
        sheet.rows().map(|row| Place::named(row.cells[usize::from(table.is_grouped)].bare_text()));
    let chart = Chart::new(
        ["", if is_percent { "%" } else { "" }],
        [Series::in_columns(heading, Stroke::Bars, values)],
    )
    .in_columns(places);
    Some((format!(" {heading}, row by row · h and l choose another column "), chart))
        .filter(|(_, chart)| !chart.series.is_empty())
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &App) {
    let (page, theme) = (&app.page, &app.config.theme);
    let pictured = std::iter::once(page.active)
        .chain(0..page.sheets.len())
        .find_map(|index| Some((index, picture(&page.sheets[index])?)));
    match pictured.filter(|_| area.height >= LOWEST_PICTURE) {
        Some((index, (title, drawn))) => {
            Block::bordered().border_style(theme.border).render(area, buffer);
            put(buffer, Rect { height: 1, ..area.inner(Margin::new(1, 0)) }, &title, theme.faint);
            let cursor = drawn.places.get(page.sheet().cursor).filter(|_| index == page.active);
            chart::draw(buffer, area.inner(Margin::new(1, 1)), &drawn, cursor, theme);
        }
        None => explain(buffer, area, app),
    }
}

/// Whole or not at all.
pub fn explain(buffer: &mut Buffer, area: Rect, app: &App) {
    let area = area.inner(Margin::new(2, 0));
    let lines = wrap(app.page.view.about, area.width.min(100));
    if lines.len() < area.height.into() {
        let below = Rect { y: area.y + 1, height: area.height - 1, ..area };
        put_lines(buffer, below, lines.into_iter().map(|line| (line, app.config.theme.faint)));
    }
}
