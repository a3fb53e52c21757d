//! What lies over the panes: the prompt with its completions, and the help.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, Widget};
use unicode_width::UnicodeWidthStr;

use super::{bars, clear, put, put_right, wrap};
use crate::session::commands::GROUPS;
use crate::text::printable;
use crate::tui::app::App;
use crate::tui::keys::BINDINGS;
use crate::tui::orders::ORDERS;
use crate::tui::prompt::Prompt;

const MOST_CANDIDATES: usize = 7;
const WIDEST_HELP: u16 = 100;
/// The help is longest at this width.
pub const NARROWEST_HELP: u16 = 76;
const KEY_COLUMN: u16 = 16;

fn frame(buffer: &mut Buffer, area: Rect, title: &str, app: &App) -> Rect {
    clear(buffer, area, app);
    Block::bordered().border_style(app.config.theme.focus).render(area, buffer);
    put(buffer, Rect { height: 1, ..area.inner(Margin::new(1, 0)) }, title, app.config.theme.focus);
    area.inner(Margin::new(2, 1))
}

/// Returns where the caret is.
pub fn prompt(buffer: &mut Buffer, body: Rect, line: Rect, prompt: &Prompt, app: &App) -> Position {
    let theme = &app.config.theme;
    let shown = prompt.candidates.len().min(MOST_CANDIDATES).min(usize::from(body.height).saturating_sub(3));
    if shown > 0 {
        let usage_lines = bars::status_lines(app, body.width, false).len() as u16;
        let height = shown as u16 + 2;
        let area = Rect {
            y: (body.bottom() + 1).saturating_sub(height + usage_lines),
            height,
            width: body.width.min(WIDEST_HELP + 20),
            ..body
        };
        let inner = frame(buffer, area, &format!(" {} · Tab completes ", prompt.candidates.len()), app);
        let first = prompt.chosen.unwrap_or(0).saturating_sub(shown - 1);
        let names = prompt
            .candidates
            .iter()
            .map(|(name, _)| printable(name).width())
            .max()
            .unwrap_or(0)
            .min(inner.width.into()) as u16;
        for (row, (index, (name, meaning))) in
            inner.rows().zip(prompt.candidates.iter().enumerate().skip(first))
        {
            put(buffer, row, name, if prompt.chosen == Some(index) { theme.selection } else { Style::new() });
            put(buffer, Rect { x: row.x + names + 2, ..row }.intersection(row), meaning, theme.faint);
        }
    }
    let rest = put(buffer, line, if prompt.is_search { "/" } else { ":" }, theme.key);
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
pub fn help_lines(app: &App, width: u16) -> Vec<(String, String)> {
    let view = app.page.view;
    let mut lines: Vec<_> = wrap(&format!("{} {}", view.about, view.next), width)
        .into_iter()
        .map(|line| (String::new(), line))
        .collect();
    let mut section = |title: &str, entries: Vec<(String, String)>| {
        lines.extend(
            [Default::default(), (title.into(), String::new())].into_iter().filter(|_| !entries.is_empty()),
        );
        for (name, text) in entries {
            let names = std::iter::once(name).chain(std::iter::repeat(" ".into()));
            lines.extend(names.zip(wrap(&text, width.saturating_sub(KEY_COLUMN))));
        }
    };
    for (title, is_everywhere) in [("Keys here", false), ("Keys everywhere", true)] {
        let listed = BINDINGS.iter().filter(|binding| {
            binding.is_everywhere() == is_everywhere
                && !binding.help.is_empty()
                && bars::applies(app, binding)
        });
        section(
            title,
            listed
                .map(|binding| {
                    (app.config.keymap.keys_of(binding).collect::<Vec<_>>().join(" "), binding.help.into())
                })
                .collect(),
        );
    }
    let command = |(name, pattern, help): (&str, &str, &str)| {
        (format!(":{name}"), if pattern.is_empty() { help.into() } else { format!("{pattern} · {help}") })
    };
    section(
        "Your own keys and themes",
        vec![(" ".into(), format!("They go in the config file, {}", app.config.path().display()))],
    );
    section("Workbench", ORDERS.map(command).into());
    for (title, commands) in GROUPS {
        section(title, commands.iter().map(|each| command((each.name, each.pattern, each.help))).collect());
    }
    lines
}

pub fn help(buffer: &mut Buffer, area: Rect, first: usize, app: &App) {
    let theme = &app.config.theme;
    let area = area.inner(Margin::new(area.width.saturating_sub(WIDEST_HELP) / 2, 0));
    let inner = frame(buffer, area, &format!(" Help · {} ", app.page.view.name), app);
    let lines = help_lines(app, inner.width);
    let first = first.min(lines.len().saturating_sub(inner.height.into()));
    for (row, (name, text)) in inner.rows().zip(&lines[first..]) {
        put(buffer, row, name, if text.is_empty() { theme.heading } else { theme.key });
        put(
            buffer,
            Rect { x: row.x + if name.is_empty() { 0 } else { KEY_COLUMN }, ..row }.intersection(row),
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
