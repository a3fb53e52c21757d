//! A table: as many columns as fit, and the rows around the cursor.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style as Ink};
use unicode_width::UnicodeWidthStr;

use super::text::{put, put_right};
use crate::text::printable;
use crate::tui::config::theme::Theme;
use crate::tui::state::sheet::{Sheet, cell_text};
use crate::view::{Cell, Style, Table, Tone};

const NARROW_TEXT: usize = 14;
const WIDEST_GAP: usize = 3;
const BAR_WIDTHS: (usize, usize) = (5, 41);
/// Correlations from these sizes on take the theme's next shade.
const HEAT_STEPS: [f64; 3] = [0.2, 0.5, 0.7];

/// What the frame says about the table.
pub struct Seen {
    /// The cursor row's text that did not fit.
    pub cut_text: String,
    pub position: String,
}

/// The columns that fit, with their widths. The first stays, and the others scroll to the cursor's.
fn fit(table: &Table, sheet: &Sheet, width: u16) -> Vec<(usize, usize)> {
    let room = usize::from(width).saturating_sub(1);
    let is_bar = |column: usize| table.columns[column].is_bar();
    let least = |column: usize| match sheet.widths[column] {
        _ if is_bar(column) => BAR_WIDTHS.0,
        natural if table.is_numeric(column) => natural.min(room),
        // A bin's label is what the analyst reads first.
        natural if sheet.binned_variable().is_some() && column < 2 => natural.min(room * 3 / 5),
        natural => natural.min(NARROW_TEXT.max(room / 4)).min(room),
    };
    let from = |first: usize| {
        let mut used = 0;
        let columns = std::iter::once(0)
            .chain(first..table.columns.len())
            .map(|column| (column, least(column)));
        let fitting = columns.take_while(|(_, width)| {
            used += width + 1;
            used <= room + 1
        });
        fitting.collect::<Vec<_>>()
    };
    let holds_cursor =
        |columns: &Vec<(usize, usize)>| columns.iter().any(|(column, _)| *column == sheet.column);
    let mut columns = (sheet.column.saturating_sub(room / 2).max(1)..=sheet.column.max(1))
        .map(from)
        .find(holds_cursor)
        .unwrap_or_else(|| vec![(sheet.column, room)]);
    let used: usize = columns.iter().map(|(_, width)| width + 1).sum();
    // A whole name says more than a bar at the end.
    columns.pop_if(|(last, _)| is_bar(*last) && used + sheet.widths[0] > room + 1 + least(0));
    // What is left goes to text that is cut, then to the gaps between columns, then to bars.
    let mut left = (room + 1).saturating_sub(columns.iter().map(|(_, width)| width + 1).sum());
    let mut grow = |columns: &mut [(usize, usize)], most: &dyn Fn(usize) -> usize| {
        while let Some((_, width)) = columns
            .iter_mut()
            .filter(|(column, width)| *width < most(*column) && left > 0)
            .min_by_key(|(_, width)| *width)
        {
            *width += 1;
            left -= 1;
        }
    };
    grow(&mut columns, &|column| sheet.widths[column]);
    let is_map = table
        .rows
        .first()
        .is_some_and(|row| matches!(row.cells.last(), Some(Cell::Number(_, Style::Heat))));
    grow(&mut columns, &|column| sheet.widths[column] + usize::from(!is_map));
    grow(&mut columns, &|column| if is_bar(column) { BAR_WIDTHS.1 } else { 0 });
    grow(&mut columns, &|column| if is_map { 0 } else { sheet.widths[column] + WIDEST_GAP });
    columns
}

pub fn cuts_text(sheet: &Sheet, width: u16) -> bool {
    sheet.table().is_some_and(|table| {
        fit(table, sheet, width).iter().any(|&(column, width)| width < sheet.widths[column])
    })
}

/// The width at which every column is whole.
pub fn natural_width(sheet: &Sheet) -> u16 {
    sheet
        .widths
        .iter()
        .map(|&width| if width == 0 { BAR_WIDTHS.0 + 2 } else { width + 2 })
        .sum::<usize>()
        .min(1000) as u16
}

/// `shows_cursor` for a pane that is not active but whose cursor keys still act on.
pub fn draw(
    buffer: &mut Buffer,
    area: Rect,
    table: &Table,
    sheet: &Sheet,
    theme: &Theme,
    is_active: bool,
    shows_cursor: bool,
) -> Seen {
    let height = usize::from(area.height.saturating_sub(1)).max(1);
    // It scrolls by half a page, so that most moves of the cursor redraw two rows and not all.
    let top = match sheet.window.get().0 {
        top if (top..top + height).contains(&sheet.cursor) => top,
        _ => sheet.cursor.saturating_sub(height / 2),
    };
    let top = top.min(sheet.order.len().saturating_sub(height));
    sheet.window.set((top, height));
    let columns = fit(table, sheet, area.width);
    let alignments: Vec<_> = columns.iter().map(|(column, _)| table.is_numeric(*column)).collect();
    let places = |line: Rect| {
        columns.iter().zip(&alignments).scan(line.x + 1, move |x, (&(column, width), &is_right)| {
            // Text with room to spare keeps clear of the number before it.
            let indent = u16::from(
                !is_right
                    && column > 0
                    && width > sheet.widths[column]
                    && !table.columns[column].is_bar(),
            );
            let place =
                Rect { x: *x + indent, width: width as u16 - indent, ..line }.intersection(line);
            *x += width as u16 + 1;
            Some((column, place, if is_right { put_right } else { put }))
        })
    };
    let mut lines = area.rows();
    for (column, place, write) in lines.next().into_iter().flat_map(places) {
        let underline = if is_active && column == sheet.column {
            Modifier::UNDERLINED
        } else {
            Modifier::empty()
        };
        write(buffer, place, &table.columns[column].heading, theme.heading.add_modifier(underline));
    }
    let mut cut_text = Vec::new();
    let mut group = None;
    for (line, (at, row)) in lines.zip(sheet.rows().enumerate().skip(top)) {
        let continues_group =
            table.is_grouped && group.replace(&row.cells[0]) == Some(&row.cells[0]);
        let is_selected = at == sheet.cursor && is_active;
        let ink = if is_selected { theme.selection } else { theme.tone(row.tone) };
        buffer.set_style(line, if is_selected { ink } else { Ink::new() });
        let sign = match () {
            () if sheet.is_marked(row) => "+",
            () if at == sheet.cursor && shows_cursor => "▸",
            () if row.tone == Tone::Warning => "!",
            () => "",
        };
        put(buffer, line, sign, if is_selected { ink } else { theme.key });
        for (column, place, write) in places(line) {
            let (cell, text) = (&row.cells[column], cell_text(&row.cells[column]));
            if at == sheet.cursor && printable(&text).width() > place.width.into() {
                cut_text.push(text.clone());
            }
            match *cell {
                _ if column == 0 && continues_group => {}
                _ if column == 0 && table.is_grouped && !is_selected => {
                    write(buffer, place, &text, ink.patch(theme.heading));
                }
                Cell::Bar(_) | Cell::Balance(_) | Cell::Span(..) => {
                    bar(buffer, place, cell, theme, is_selected);
                }
                Cell::Number(Some(value), Style::Heat) if !is_selected => {
                    let shade = HEAT_STEPS
                        .iter()
                        .filter(|&&step| value.abs() >= step)
                        .count()
                        .min(theme.heat.len() - 1);
                    buffer.set_style(place, theme.heat[shade]);
                    write(buffer, place, &text, Ink::new());
                }
                _ => drop(write(buffer, place, &text, ink)),
            }
        }
    }
    if table.rows.is_empty() && area.height > 1 {
        put(buffer, Rect { y: area.y + 1, height: 1, ..area }, " None", theme.faint);
    }
    Seen { cut_text: cut_text.join(" · "), position: position(table, sheet, &columns, height) }
}

fn position(table: &Table, sheet: &Sheet, columns: &[(usize, usize)], height: usize) -> String {
    let hidden = table
        .data_columns()
        .into_iter()
        .filter(|column| columns.iter().all(|(shown, _)| shown != column))
        .count();
    let parts = [
        (!sheet.marks.is_empty()).then(|| format!("{} marked", sheet.marks.len())),
        sheet.sorting.and_then(|(column, falls)| {
            Some(format!("{}{}", table.columns.get(column)?.heading, if falls { '↓' } else { '↑' }))
        }),
        (hidden > 0).then(|| format!("‹h {hidden} more l›")),
        (sheet.order.len() > height).then(|| format!("{}/{}", sheet.cursor + 1, sheet.order.len())),
    ];
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    if parts.is_empty() { String::new() } else { format!(" {} ", parts.join(" · ")) }
}

fn bar(buffer: &mut Buffer, place: Rect, cell: &Cell, theme: &Theme, is_selected: bool) {
    // Lower than a line, so that the bars of neighbouring rows stay apart.
    const BLOCK: &str = "▆";
    let halves =
        |share: f64, width: u16| (share.clamp(0.0, 1.0) * f64::from(width) * 2.0).round() as usize;
    let blocks = |share: f64, width: u16| {
        BLOCK.repeat(halves(share, width) / 2) + ["", "▖"][halves(share, width) % 2]
    };
    // Reversed blocks would show the bar's negative.
    let ink =
        |style: Ink| if is_selected { style.remove_modifier(Modifier::REVERSED) } else { style };
    buffer.set_style(place, ink(Ink::new()));
    let half = place.width.saturating_sub(1) / 2;
    match *cell {
        Cell::Balance(value) => {
            let right = put(
                buffer,
                Rect { x: place.x + half, width: place.width - half, ..place },
                "│",
                ink(theme.faint),
            );
            let halves = halves(value.abs(), half);
            match value {
                ..0.0 => put_right(
                    buffer,
                    Rect { width: half, ..place },
                    &(["", "▗"][halves % 2].to_owned() + &BLOCK.repeat(halves / 2)),
                    ink(theme.bar_negative),
                ),
                _ => put(buffer, right, &blocks(value, half), ink(theme.bar)),
            }
        }
        Cell::Span(from, to) => put(
            buffer,
            place,
            &(" ".repeat(halves(from, place.width) / 2) + &blocks(to - from, place.width)),
            ink(theme.bar),
        ),
        _ => put(
            buffer,
            place,
            &blocks(cell.value().unwrap_or_default(), place.width),
            ink(theme.bar),
        ),
    };
}
