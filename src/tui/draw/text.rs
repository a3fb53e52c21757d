//! Puts text on the screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::widgets::{Clear, Widget};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::{clip, printable};
use crate::tui::config::theme::Theme;

pub fn clear(buffer: &mut Buffer, area: Rect, theme: &Theme) {
    Clear.render(area, buffer);
    buffer.set_style(area, theme.text);
}

/// The only way that text reaches the screen, so that none can steer the terminal or overrun its
/// place. Returns the area that is left.
pub fn put(buffer: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    if area.is_empty() {
        return area;
    }
    let width = usize::from(area.width);
    let shown = clip(&printable(text), width);
    let (x, _) = buffer.set_stringn(area.x, area.y, shown, width, style);
    Rect { x, width: area.right() - x, ..area }
}

/// Returns the area that is left before the text.
pub fn put_right(buffer: &mut Buffer, area: Rect, text: &str, style: Style) -> Rect {
    let width = printable(text).width().min(area.width.into()) as u16;
    put(buffer, Rect { x: area.right() - width, width, ..area }, text, style);
    Rect { width: area.width - width, ..area }
}

pub fn put_lines(
    buffer: &mut Buffer,
    area: Rect,
    lines: impl IntoIterator<Item = (String, Style)>,
) {
    for (row, (line, style)) in area.rows().zip(lines) {
        put(buffer, row, &line, style);
    }
}

/// Breaks at spaces, and inside a word that is longer than a line.
pub fn wrap(text: &str, width: u16) -> Vec<String> {
    // A line must hold the widest character.
    let width = usize::from(width.max(2));
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in printable(text).split(' ') {
        let overruns = !line.is_empty() && line.width() + 1 + word.width() > width;
        if overruns && word.width() <= width {
            lines.push(std::mem::take(&mut line));
        }
        let space = if line.is_empty() { "" } else { " " };
        for character in space.chars().chain(word.chars()) {
            if line.width() + character.width().unwrap_or(0) > width {
                lines.push(std::mem::take(&mut line));
            }
            line.push(character);
        }
    }
    lines.push(line);
    lines
}
