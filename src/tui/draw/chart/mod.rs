//! A chart's legend and axes. Each series has a sign of its own, so colour is never the only
//! signal.

mod pen;
mod plot;

use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};
use unicode_width::UnicodeWidthStr;

use super::text::{put, put_right};
use crate::text::{brief, clip, printable};
use crate::tui::config::theme::Theme;
use crate::view::{Across, Axis, Chart, Deck, Place};
use pen::Pen;
use plot::Plot;

const SMALLEST: Size = Size::new(20, 4);
/// The cells that a tick needs.
const TICK_SPACING: Size = Size::new(7, 2);
const MOST_TICKS_ACROSS: u16 = 12;
const MOST_TICKS_UP: u16 = 10;
const WIDEST_TICK: usize = 10;
const MOST_LEGEND_LINES: u16 = 3;
const WIDEST_NAME: usize = 22;
/// A lower plot has no room for a second deck.
const TWO_DECKS_HEIGHT: u16 = 5;
/// Where labels would be shorter than this, fewer and longer ones are shown.
const SHORTEST_LABEL: usize = 4;
const SPARSE_LABEL: usize = 10;

/// Returns for each place the area from its start to the right edge.
pub fn draw(
    buffer: &mut Buffer,
    area: Rect,
    chart: &Chart,
    cursor: Option<&Place>,
    theme: &Theme,
) -> Vec<Rect> {
    if area.height < SMALLEST.height || area.width < SMALLEST.width {
        put(buffer, area, " z shows the chart", theme.faint);
        return Vec::new();
    }
    let pens = Pen::for_each_series(chart, theme);
    let for_legend = Rect { height: (area.height / 4).min(MOST_LEGEND_LINES), ..area };
    let legend_height = legend(buffer, for_legend, chart, &pens, theme);

    let decks = deck_heights(chart, area.height - legend_height - 1);
    let ticks = decks.iter().flat_map(|&(deck, height)| ticks_up(chart, deck, height));
    let widest_tick = ticks.map(|tick| brief(tick).len()).max().unwrap_or(0);
    let margin = widest_tick.min(WIDEST_TICK) as u16 + 1;
    let across =
        Rect { x: area.x + margin, width: area.width - margin, y: area.bottom() - 1, height: 1 };

    let mut y = area.y + legend_height;
    for (deck, height) in decks.into_iter().filter(|&(_, height)| height > 0) {
        let plot = Plot {
            area: Rect { y, height, ..across },
            x: chart.x_axis(),
            y: chart.y_axis(Some(deck)),
        };
        label_up(buffer, &plot, margin, &ticks_up(chart, deck, height), theme);
        plot.draw(buffer, chart, deck, &pens, cursor, theme);
        y += height;
    }

    let ruler = Plot { area: across, x: chart.x_axis(), y: Axis { low: 0.0, high: 1.0 } };
    label_across(buffer, &ruler, chart, cursor, theme);
    let starts = chart.places.windows(2).map(|pair| ruler.column_of(pair[0].x.midpoint(pair[1].x)));
    std::iter::once(across.x)
        .chain(starts)
        .map(|x| Rect { x, width: area.right() - x, ..area })
        .collect()
}

/// The lower deck, if there is one, takes a third.
fn deck_heights(chart: &Chart, height: u16) -> [(Deck, u16); 2] {
    let has_lower = chart.series.iter().any(|series| series.deck == Deck::Lower);
    let lower = if has_lower && height >= TWO_DECKS_HEIGHT { (height / 3).max(2) } else { 0 };
    [(Deck::Upper, height - lower), (Deck::Lower, lower)]
}

fn ticks_up(chart: &Chart, deck: Deck, height: u16) -> Vec<f64> {
    chart.y_axis(Some(deck)).ticks((height / TICK_SPACING.height).clamp(2, MOST_TICKS_UP))
}

/// Draws the vertical axis in the margin. Of the ticks in one row, the first is shown.
fn label_up(buffer: &mut Buffer, plot: &Plot, margin: u16, ticks: &[f64], theme: &Theme) {
    let in_margin = |y: u16| Rect::new(plot.area.x - margin, y, margin, 1);
    for y in plot.area.top()..plot.area.bottom() {
        put_right(buffer, in_margin(y), "│", theme.faint);
    }
    let mut last_row = None;
    for &tick in ticks {
        let row = plot.row_of(tick);
        if last_row != Some(row) {
            put_right(buffer, in_margin(row), &format!("{}┤", brief(tick)), theme.faint);
        }
        last_row = Some(row);
    }
}

/// Returns the lines that it took.
fn legend(buffer: &mut Buffer, area: Rect, chart: &Chart, pens: &[Pen], theme: &Theme) -> u16 {
    let axes = match (chart.across, chart.y_label) {
        (Across::Numbers, y_label) => format!("{y_label} by {} ", chart.x_label),
        (_, "") => String::new(),
        (_, y_label) => format!("{y_label} "),
    };
    let mut rest = put(buffer, Rect { height: 1, ..area }, &axes, theme.faint);
    let mut lines = 1;
    for (series, pen) in chart.series.iter().zip(pens) {
        let entry = format!(" {} {}", pen.sign, clip(&printable(&series.name), WIDEST_NAME));
        if entry.width() > rest.width.into() && lines < area.height {
            rest = Rect { y: area.y + lines, height: 1, ..area };
            lines += 1;
        }
        rest = put(buffer, rest, &entry, pen.ink);
    }
    lines
}

/// The labels of the horizontal axis, the most wanted first.
fn labels(chart: &Chart, width: u16) -> Vec<(f64, String)> {
    let room = (usize::from(width) / chart.places.len().max(1)).saturating_sub(1);
    let do_names_fit = chart.places.iter().all(|place| printable(&place.name).width() <= room);
    let name_width = if room >= SHORTEST_LABEL { room } else { SPARSE_LABEL };
    let of_place = |place: &Place| match &place.tick {
        Some(tick) if !do_names_fit => (place.x, tick.clone()),
        _ => (place.x, clip(&printable(&place.name), name_width)),
    };
    match chart.across {
        Across::Numbers => {
            let ticks = chart.x_axis().ticks((width / TICK_SPACING.width).min(MOST_TICKS_ACROSS));
            ticks.into_iter().map(|tick| (tick, brief(tick))).collect()
        }
        Across::Columns => chart.places.iter().map(of_place).collect(),
        Across::Ranks => {
            let ends = chart.places.first().into_iter().chain(chart.places.last());
            let marks = chart.marks.iter().map(|mark| (mark.x, mark.name.clone()));
            marks.chain(ends.map(of_place)).collect()
        }
    }
}

/// A label that would touch another is left out.
fn label_across(
    buffer: &mut Buffer,
    plot: &Plot,
    chart: &Chart,
    cursor: Option<&Place>,
    theme: &Theme,
) {
    let line = plot.area;
    let mut taken: Vec<Rect> = Vec::new();
    for (x, text) in labels(chart, line.width) {
        let width = (text.width() as u16).min(line.width);
        let start = plot.column_of(x).saturating_sub(width / 2).clamp(line.x, line.right() - width);
        let place = Rect { x: start, width, ..line };
        if taken.iter().all(|other| place.x > other.right() || other.x > place.right()) {
            let is_at_cursor = cursor.is_some_and(|cursor| cursor.x == x);
            put(buffer, place, &text, if is_at_cursor { theme.selection } else { theme.faint });
            taken.push(place);
        }
    }
}
