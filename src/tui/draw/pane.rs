//! A pane's frame, its notes, and what stands in for content that is not there.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};

use unicode_width::UnicodeWidthStr;

use super::text::{put, put_lines, put_right, wrap};
use super::{chart, table};
use crate::tui::state::app::App;
use crate::tui::state::sheet::Sheet;
use crate::tui::state::spots::Spot;
use crate::view::{Body, Chart, Place, Subject, Tone};

const DETAIL_LINES: u16 = 2;
/// A narrower pane cannot spare the lines.
const DETAIL_WIDTH: u16 = 60;

fn notes(sheet: &Sheet, width: u16) -> Vec<(String, Tone)> {
    let notes = sheet.pane().into_iter().flat_map(|pane| &pane.notes);
    let marked = notes.map(|(tone, note)| {
        (*tone, if *tone == Tone::Warning { format!("! {note}") } else { note.clone() })
    });
    marked
        .flat_map(|(tone, note)| wrap(&note, width).into_iter().map(move |line| (line, tone)))
        .collect()
}

/// The lines kept for the full text of the cursor's row, in a table that must cut some.
fn detail_height(sheet: &Sheet, width: u16) -> u16 {
    if width >= DETAIL_WIDTH && table::cuts_text(sheet, width) { DETAIL_LINES } else { 0 }
}

pub fn footer_height(sheet: &Sheet, outer_width: u16) -> u16 {
    let width = outer_width.saturating_sub(2);
    notes(sheet, width).len().min(100) as u16 + detail_height(sheet, width)
}

/// `hidden` is the number of the view's panes that have no room.
pub fn draw(
    buffer: &mut Buffer,
    area: Rect,
    app: &App,
    index: usize,
    is_slow: bool,
    hidden: usize,
) {
    let (sheet, theme, is_active) =
        (&app.page.sheets[index], &app.config.theme, index == app.page.active);
    let (border, kind) = if is_active {
        (theme.focus, BorderType::Thick)
    } else {
        (theme.border, BorderType::Plain)
    };
    Block::bordered().border_type(kind).border_style(border).render(area, buffer);
    app.spots.add(area, Spot::Pane(index, None));
    let inner = area.inner(Margin::new(1, 1));
    if inner.is_empty() {
        return;
    }
    let (mut top, mut bottom) =
        (Rect { y: area.y, height: 1, ..inner }, Rect { y: area.bottom() - 1, height: 1, ..inner });
    let is_outdated = sheet.is_stale && (is_slow || app.running.is_none());
    if is_outdated && sheet.content.is_some() {
        top = put_right(
            buffer,
            top,
            if app.running.is_some() { " updating " } else { " out of date " },
            theme.warning,
        );
    }
    let pane = match &sheet.content {
        Some(Ok(pane)) => pane,
        Some(Err(reason)) => {
            return put_lines(
                buffer,
                inner.inner(Margin::new(1, 0)),
                wrap(&sentence(reason), inner.width.saturating_sub(2))
                    .into_iter()
                    .map(|line| (line, Style::new())),
            );
        }
        None => {
            return put_lines(
                buffer,
                inner,
                is_outdated.then(|| {
                    (
                        if app.running.is_some() { " Working…" } else { " Cancelled" }.into(),
                        theme.faint,
                    )
                }),
            );
        }
    };
    let title = if is_active { theme.focus } else { theme.heading };
    put(
        buffer,
        top,
        &format!(" {} ", pane.title),
        title.remove_modifier(ratatui::style::Modifier::DIM),
    );

    let mut notes = notes(sheet, inner.width);
    let needed = sheet.table().map_or(inner.height / 2, |table| {
        (table.rows.len() + 1).min(usize::from(inner.height) * 2 / 3 + 1) as u16
    });
    let room = inner.height.saturating_sub(needed);
    if notes.len() > room.into() {
        notes.truncate(room.into());
        bottom = put(buffer, bottom, " z: more notes ", theme.warning);
    }
    let detail = detail_height(sheet, inner.width).min(room - notes.len() as u16);
    let body = Rect { height: inner.height - notes.len() as u16 - detail, ..inner };
    put_lines(
        buffer,
        Rect { y: body.bottom() + detail, height: notes.len() as u16, ..inner },
        notes.into_iter().map(|(line, tone)| (line, theme.tone(tone))),
    );
    match &pane.body {
        Body::Chart(drawn) => {
            let cursor = if is_active { sheet.place() } else { place_of_cursor_row(drawn, app) };
            for (place, strip) in
                chart::draw(buffer, body, drawn, cursor, theme).into_iter().enumerate()
            {
                app.spots.add(strip, Spot::Pane(index, Some(place)));
            }
            if let Some(place) = cursor.filter(|_| is_active) {
                let readings = [usize::MAX, 6, 3, 2]
                    .map(|name_width| format!(" {} ", drawn.reading(place, name_width)));
                let fitting =
                    readings.iter().find(|reading| reading.width() <= bottom.width.into());
                bottom = put_right(buffer, bottom, fitting.unwrap_or(&readings[3]), border);
            }
        }
        Body::Table(shown) => {
            let is_read_by_keys = app.page.consulted().any(|other| std::ptr::eq(other, sheet))
                || app.page.leader() == Some(index);
            let seen = table::draw(buffer, body, shown, sheet, theme, is_active, is_read_by_keys);
            for (line, row) in body.rows().skip(1).zip(sheet.window.get().0..sheet.order.len()) {
                app.spots.add(line, Spot::Pane(index, Some(row)));
            }
            let cut = wrap(&seen.cut_text, inner.width.saturating_sub(1))
                .into_iter()
                .map(|line| (format!(" {line}"), theme.faint));
            put_lines(buffer, Rect { y: body.bottom(), height: detail, ..inner }, cut);
            bottom = put_right(
                buffer,
                bottom,
                &seen.position,
                if is_active { border } else { theme.faint },
            );
        }
    }
    if is_active && hidden > 0 {
        put(buffer, bottom, &format!(" tab: {hidden} more "), border);
    }
    if is_outdated {
        buffer.set_style(inner, theme.faint);
    }
}

/// A chart follows the table that has the same rows.
fn place_of_cursor_row<'a>(chart: &'a Chart, app: &App) -> Option<&'a Place> {
    let subject =
        app.page.sheet().subject_at_cursor().filter(|subject| **subject != Subject::Nothing)?;
    chart.places.iter().find(|place| place.subject == *subject)
}

fn sentence(text: &str) -> String {
    let starts_with_word =
        ["there ", "no ", "the ", "odds ", "overrides "].iter().any(|word| text.starts_with(word));
    if starts_with_word { text[..1].to_uppercase() + &text[1..] } else { text.into() }
}
