//! Draws the app. Nothing here changes it, apart from remembering how far each table is scrolled.

mod ascii;
mod bars;
mod chart;
mod layout;
mod overlay;
mod pane;
mod spare;
mod table;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

pub use overlay::{NARROWEST_HELP, help_lines};

use super::state::app::{App, Overlay};
use crate::text::{clip, printable};

const SMALLEST: (u16, u16) = (40, 12);

/// `is_slow` once the work under way has taken long enough to be shown.
pub fn screen(frame: &mut Frame, app: &App, is_slow: bool) {
    let area = frame.area();
    let buffer = frame.buffer_mut();
    buffer.set_style(area, app.config.theme.text);
    app.spots.clear();
    let mut caret = None;
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        put_lines(
            buffer,
            area,
            wrap("Terminal too small", area.width).into_iter().map(|line| (line, Style::new())),
        );
    } else {
        let status = bars::status_lines(app, area.width, is_slow);
        let [steps, views, body, notice, keys] = Layout::vertical([
            Constraint::Length(1),
            Constraint::Length(1),
            Constraint::Fill(1),
            Constraint::Length(1),
            Constraint::Length(1),
        ])
        .areas(area);
        bars::steps(buffer, steps, app);
        let placed = layout::place(&app.page, body);
        bars::views(buffer, views, app);
        for &(index, place) in &placed.panes {
            pane::draw(
                buffer,
                place,
                app,
                index,
                is_slow,
                app.page.sheets.len() - placed.panes.len(),
            );
        }
        spare::draw(buffer, placed.spare, app);
        spare::explain(buffer, placed.below_list, app);
        // A long message covers the panes' last lines, so that the layout does not jump.
        let more = status.len().saturating_sub(1) as u16;
        let notice = Rect { y: notice.y - more, height: 1 + more, ..notice };
        clear(buffer, notice, app);
        put_lines(buffer, notice, status);
        match &app.overlay {
            Some(Overlay::Prompt(prompt)) => {
                caret = Some(overlay::prompt(buffer, body, keys, prompt, app))
            }
            Some(Overlay::Help(help)) => {
                overlay::help(buffer, Rect { height: area.height - 1, ..area }, help, app);
            }
            None => {}
        }
        if caret.is_none() {
            bars::keys(buffer, keys, app);
        }
    }
    if !app.config.abilities.has_unicode {
        ascii::convert(buffer);
    }
    if let Some(caret) = caret {
        frame.set_cursor_position(caret);
    }
}

fn clear(buffer: &mut Buffer, area: Rect, app: &App) {
    ratatui::widgets::Widget::render(ratatui::widgets::Clear, area, buffer);
    buffer.set_style(area, app.config.theme.text);
}

/// The only way that text reaches the screen, so that none can steer the terminal or overrun its place.
/// Returns the area that is left.
fn put(buffer: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    if area.is_empty() {
        return area;
    }
    let (x, _) = buffer.set_stringn(
        area.x,
        area.y,
        clip(&printable(text), area.width.into()),
        area.width.into(),
        style,
    );
    Rect { x, width: area.right() - x, ..area }
}

/// Returns the area that is left before the text.
fn put_right(buffer: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    let width = printable(text).width().min(area.width.into()) as u16;
    put(buffer, Rect { x: area.right() - width, width, ..area }, text, style);
    Rect { width: area.width - width, ..area }
}

fn put_lines(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = (String, Style)>) {
    for (row, (line, style)) in area.rows().zip(lines) {
        put(buffer, row, &line, style);
    }
}

/// Breaks at spaces, and inside a word that is longer than a line.
fn wrap(text: &str, width: u16) -> Vec<String> {
    let (width, mut lines, mut line) = (usize::from(width.max(2)), Vec::new(), String::new());
    for word in printable(text).split(' ') {
        if !line.is_empty() && line.width() + 1 + word.width() > width && word.width() <= width {
            lines.push(std::mem::take(&mut line));
        }
        for character in (!line.is_empty()).then_some(' ').into_iter().chain(word.chars()) {
            if line.width() + unicode_width::UnicodeWidthChar::width(character).unwrap_or(0) > width
            {
                lines.push(std::mem::take(&mut line));
            }
            line.push(character);
        }
    }
    lines.push(line);
    lines
}
