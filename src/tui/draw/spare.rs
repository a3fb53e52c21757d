//! What fills the room that a view's tables leave: a picture of one column, or else how to read
//! the view.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::widgets::{Block, Widget};

use super::chart;
use super::text::{put, put_lines, wrap};
use crate::tui::state::app::App;
use crate::tui::state::sheet::Sheet;
use crate::view::{Cell, Chart, Place, Series, Stroke, Style, Table};

const LOWEST_PICTURE: u16 = 8;
/// Longer lines are hard to read.
const WIDEST_PROSE: u16 = 100;

/// The underlined column if it has figures, and else the one that the view prefers.
fn pictured_column(sheet: &Sheet, table: &Table) -> Option<usize> {
    if sheet.column > 0 && table.is_numeric(sheet.column) {
        return Some(sheet.column);
    }
    let preferred = sheet.pane()?.pictured?;
    table.columns.iter().position(|column| column.key == preferred)
}

/// With its title.
fn picture(sheet: &Sheet) -> Option<(String, Chart)> {
    let table = sheet.table().filter(|table| table.rows.len() > 1)?;
    let column = pictured_column(sheet, table)?;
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
    let title = format!(" {heading}, row by row · h and l choose another column ");
    (!chart.series.is_empty()).then_some((title, chart))
}

pub fn draw(buffer: &mut Buffer, area: Rect, app: &App) {
    let page = &app.page;
    let theme = &app.config.theme;
    if area.height >= LOWEST_PICTURE {
        for index in std::iter::once(page.active).chain(0..page.sheets.len()) {
            let Some((title, drawn)) = picture(&page.sheets[index]) else { continue };
            Block::bordered().border_style(theme.border).render(area, buffer);
            put(buffer, Rect { height: 1, ..area.inner(Margin::new(1, 0)) }, &title, theme.faint);
            let cursor =
                if index == page.active { drawn.places.get(page.sheet().cursor) } else { None };
            chart::draw(buffer, area.inner(Margin::new(1, 1)), &drawn, cursor, theme);
            return;
        }
    }
    explain(buffer, area, app);
}

/// Whole or not at all.
pub fn explain(buffer: &mut Buffer, area: Rect, app: &App) {
    let area = area.inner(Margin::new(2, 0));
    let lines = wrap(app.page.view.about, area.width.min(WIDEST_PROSE));
    if lines.len() < area.height.into() {
        let below = Rect { y: area.y + 1, height: area.height - 1, ..area };
        put_lines(buffer, below, lines.into_iter().map(|line| (line, app.config.theme.faint)));
    }
}
