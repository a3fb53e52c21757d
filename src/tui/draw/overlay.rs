//! What lies over the panes: the prompt with its completions, and the help.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, Widget};
use unicode_width::UnicodeWidthStr;

use super::bars;
use super::text::{clear, put, put_right, wrap};
use crate::text::printable;
use crate::tui::state::app::App;
use crate::tui::state::help::{Entry, Help, Section};
use crate::tui::state::prompt::Prompt;

const MOST_CANDIDATES: usize = 9;
const WIDEST_HELP: u16 = 100;
/// The help is longest at this width.
const NARROWEST_HELP: u16 = 76;
const KEY_COLUMN: u16 = 20;

fn frame(buffer: &mut Buffer, area: Rect, title: &str, app: &App) -> Rect {
    clear(buffer, area, &app.config.theme);
    Block::bordered().border_style(app.config.theme.focus).render(area, buffer);
    put(buffer, Rect { height: 1, ..area.inner(Margin::new(1, 0)) }, title, app.config.theme.focus);
    area.inner(Margin::new(2, 1))
}

/// Returns where the caret is.
pub fn prompt(buffer: &mut Buffer, body: Rect, line: Rect, prompt: &Prompt, app: &App) -> Position {
    let theme = &app.config.theme;
    let shown = prompt
        .candidates
        .len()
        .min(MOST_CANDIDATES)
        .min(usize::from(body.height).saturating_sub(3));
    if shown > 0 {
        let usage_lines = bars::status_lines(app, body.width, false).len() as u16;
        let height = shown as u16 + 2;
        let area = Rect {
            y: (body.bottom() + 1).saturating_sub(height + usage_lines),
            height,
            width: body.width.min(WIDEST_HELP + 20),
            ..body
        };
        let inner = frame(
            buffer,
            area,
            &format!(
                " {} · Tab completes{} ",
                prompt.candidates.len(),
                if prompt.found().is_some() { " · Enter takes it" } else { "" }
            ),
            app,
        );
        let first = prompt.chosen.unwrap_or(0).saturating_sub(shown - 1);
        let names = prompt
            .candidates
            .iter()
            .map(|candidate| printable(&candidate.name).width())
            .max()
            .unwrap_or(0)
            .min(inner.width.into()) as u16;
        for (row, (index, candidate)) in
            inner.rows().zip(prompt.candidates.iter().enumerate().skip(first))
        {
            put(
                buffer,
                row,
                &candidate.name,
                if prompt.chosen.or(prompt.found()) == Some(index) {
                    theme.selection
                } else {
                    Style::new()
                },
            );
            put(
                buffer,
                Rect { x: row.x + names + 2, ..row }.intersection(row),
                &candidate.meaning,
                theme.faint,
            );
        }
    }
    let rest = put(buffer, line, if prompt.is_search() { "/" } else { ":" }, theme.key);
    // A long line scrolls, to keep the caret in sight.
    let before = printable(&prompt.before);
    let mut used = 0;
    let start = before.char_indices().rev().find(|(_, character)| {
        used += unicode_width::UnicodeWidthChar::width(*character).unwrap_or(0);
        used + 2 > rest.width.into()
    });
    let rest = put(
        buffer,
        rest,
        &before[start.map_or(0, |(at, character)| at + character.len_utf8())..],
        Style::new(),
    );
    put(buffer, rest, &prompt.after, Style::new());
    rest.as_position()
}

/// Each line's key or command, if it has one, and its text. A line with only the first is a heading.
fn help_lines(help: &Help, app: &App, width: u16) -> Vec<(String, String)> {
    let (view, mut lines) = (app.page.view, Vec::new());
    if help.search.is_none() {
        lines.extend(
            wrap(&format!("{} {}", view.about, view.next), width)
                .into_iter()
                .map(|line| (String::new(), line)),
        );
    }
    for Section { title, entries } in help
        .sections(&app.page, &app.config)
        .into_iter()
        .filter(|section| !section.entries.is_empty())
    {
        lines.extend((!lines.is_empty()).then(Default::default));
        lines.push((title.into(), String::new()));
        for Entry { name, text } in entries {
            let names = std::iter::once(name).chain(std::iter::repeat(" ".into()));
            lines.extend(names.zip(wrap(&text, width.saturating_sub(KEY_COLUMN))));
        }
    }
    if lines.is_empty() {
        lines.push((String::new(), "Nothing has these words.".into()));
    }
    lines
}

/// How far the help can be scrolled, on any screen.
pub fn most_help_lines(help: &Help, app: &App) -> usize {
    help_lines(help, app, NARROWEST_HELP).len()
}

pub fn help(buffer: &mut Buffer, area: Rect, help: &Help, app: &App) {
    let theme = &app.config.theme;
    let area = area.inner(Margin::new(area.width.saturating_sub(WIDEST_HELP) / 2, 0));
    let inner = frame(buffer, area, &format!(" Help · {} ", app.page.view.name), app);
    let lines = help_lines(help, app, inner.width);
    let first = help.line.min(lines.len().saturating_sub(inner.height.into()));
    for (row, (name, text)) in inner.rows().zip(&lines[first..]) {
        put(buffer, row, name, if text.is_empty() { theme.heading } else { theme.key });
        put(
            buffer,
            Rect { x: row.x + if name.is_empty() { 0 } else { KEY_COLUMN }, ..row }
                .intersection(row),
            text,
            Style::new(),
        );
    }
    put_right(
        buffer,
        Rect { y: inner.bottom(), height: 1, ..inner },
        &format!(" {}/{} ", first + 1, lines.len()),
        theme.focus,
    );
}
