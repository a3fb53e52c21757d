//! A chart's legend and axes. Each series has a sign of its own, so colour is never the only signal.

mod plot;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::text::{put, put_right};
use crate::text::{brief, clip, printable};
use crate::tui::config::theme::Theme;
use crate::view::{Across, Axis, Chart, Deck, Place};
use plot::{Pen, Plot};

/// The cells that a tick needs, across and down.
const TICK_SPACING: (u16, u16) = (7, 2);
const WIDEST_NAME: usize = 22;

/// Returns for each place the area from its start to the right edge.
pub fn draw(
    buffer: &mut Buffer,
    area: Rect,
    chart: &Chart,
    cursor: Option<&Place>,
    theme: &Theme,
) -> Vec<Rect> {
    if area.height < 4 || area.width < 20 {
        put(buffer, area, " z shows the chart", theme.faint);
        return Vec::new();
    }
    let pens = Pen::for_each_series(chart, theme);
    let legend_height =
        legend(buffer, Rect { height: (area.height / 4).min(3), ..area }, chart, &pens, theme);
    let height = area.height - legend_height - 1;
    let has_lower = chart.series.iter().any(|series| series.deck == Deck::Lower);
    let lower_height = if has_lower && height >= 5 { (height / 3).max(2) } else { 0 };
    let decks = [
        (Deck::Upper, 0, height - lower_height),
        (Deck::Lower, height - lower_height, lower_height),
    ];

    let ticks = |deck: Deck, height: u16| {
        chart.y_axis(Some(deck)).ticks((height / TICK_SPACING.1).clamp(2, 10))
    };
    let widest = decks
        .iter()
        .flat_map(|&(deck, _, height)| ticks(deck, height))
        .map(|tick| brief(tick).len())
        .max();
    let margin = widest.unwrap_or(0).min(10) as u16 + 1;
    let across =
        Rect { x: area.x + margin, width: area.width - margin, y: area.bottom() - 1, height: 1 };
    for (deck, offset, height) in decks.into_iter().filter(|&(.., height)| height > 0) {
        let area = Rect { y: area.y + legend_height + offset, height, ..across };
        let plot = Plot { area, x: chart.x_axis(), y: chart.y_axis(Some(deck)) };
        let rule = |y: u16| Rect::new(area.x - margin, y, margin, 1);
        for y in area.top()..area.bottom() {
            put_right(buffer, rule(y), "│", theme.faint);
        }
        let mut last_row = None;
        for tick in ticks(deck, height) {
            let row = plot.row_of(tick);
            if last_row.replace(row) != Some(row) {
                put_right(buffer, rule(row), &format!("{}┤", brief(tick)), theme.faint);
            }
        }
        plot.draw(buffer, chart, deck, &pens, cursor, theme);
    }
    let ruler = Plot { area: across, x: chart.x_axis(), y: Axis { low: 0.0, high: 1.0 } };
    label_across(buffer, &ruler, chart, cursor, theme);
    let starts = chart.places.windows(2).map(|pair| ruler.column_of(pair[0].x.midpoint(pair[1].x)));
    std::iter::once(across.x)
        .chain(starts)
        .map(|x| Rect { x, width: area.right() - x, ..area })
        .collect()
}

/// Returns the lines that it took.
fn legend(buffer: &mut Buffer, area: Rect, chart: &Chart, pens: &[Pen], theme: &Theme) -> u16 {
    let axes = match (chart.across, chart.y_label) {
        (Across::Numbers, y_label) => format!("{y_label} by {} ", chart.x_label),
        (_, "") => String::new(),
        (_, y_label) => format!("{y_label} "),
    };
    let (mut rest, mut lines) = (put(buffer, Rect { height: 1, ..area }, &axes, theme.faint), 1);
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
    let of_place = |place: &Place| match &place.tick {
        Some(tick) if !do_names_fit => (place.x, tick.clone()),
        _ => (place.x, clip(&printable(&place.name), if room >= 4 { room } else { 10 })),
    };
    match chart.across {
        Across::Numbers => chart
            .x_axis()
            .ticks((width / TICK_SPACING.0).min(12))
            .into_iter()
            .map(|tick| (tick, brief(tick)))
            .collect(),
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
