//! A chart in braille dots. Each series also carries a letter-like sign, so colour is never the only signal.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line, Points};

use super::{put, put_right};
use crate::text::brief;
use crate::tui::theme::Theme;
use crate::view::{Chart, Series, Stroke};

const SIGNS: [&str; 8] = ["o", "x", "+", "#", "%", "@", "&", "="];

fn ink(theme: &Theme, index: usize, series: &Series) -> Style {
    if matches!(series.stroke, Stroke::Guide | Stroke::Bars) {
        theme.faint
    } else {
        theme.series[index % theme.series.len()]
    }
}

fn label(value: f64) -> String {
    brief(if value.abs() < 1e-12 { 0.0 } else { value })
}

pub fn draw(buffer: &mut Buffer, area: Rect, chart: &Chart, theme: &Theme) {
    if area.height < 4 || area.width < 20 {
        put(buffer, area, " z shows the chart", theme.faint);
        return;
    }
    let [x, y] = chart.bounds();
    let line = |row: u16| Rect { y: area.y + row, height: 1, ..area };
    let is_signed = chart.series.iter().filter(|series| series.stroke == Stroke::Line).count() > 1;
    let mut legend = put(buffer, line(0), &format!("{} ", chart.y_label), theme.faint);
    for (index, series) in chart.series.iter().enumerate() {
        let sign = match series.stroke {
            Stroke::Line if is_signed => SIGNS[index % SIGNS.len()],
            Stroke::Line => "─",
            Stroke::Bars => "█",
            Stroke::Dots if !chart.x_names.is_empty() => "○",
            Stroke::Dots | Stroke::Guide => "·",
        };
        legend = put(buffer, legend, &format!(" {sign} {}", series.name), ink(theme, index, series));
    }

    let height = area.height - 2;
    let ticks: Vec<_> = [0, height / 2, height - 1]
        .into_iter()
        .filter(|&row| row != height / 2 || height > 6)
        .map(|row| {
            (row, label(y[1] - (y[1] - y[0]) * if row == height / 2 { 0.5 } else { f64::from(row.min(1)) }))
        })
        .collect();
    let margin = ticks.iter().map(|(_, text)| text.len()).max().unwrap_or(0).min(10) as u16 + 1;
    for row in 0..height {
        let tick =
            ticks.iter().find(|(at, _)| *at == row).map_or("│".into(), |(_, text)| format!("{text}┤"));
        put_right(buffer, Rect { width: margin, ..line(row + 1) }, &tick, theme.faint);
    }
    let plot = Rect { x: area.x + margin, y: area.y + 1, width: area.width - margin, height };
    let axis = Rect { y: plot.bottom(), height: 1, ..plot };
    if !chart.x_names.is_empty() {
        return by_name(buffer, plot, axis, chart, theme);
    }
    let between = put(buffer, axis, &label(x[0]), theme.faint);
    let between = put_right(buffer, between, &label(x[1]), theme.faint);
    let middle = if between.width > 50 {
        format!("{}  {}", label(x[0].midpoint(x[1])), chart.x_label)
    } else {
        chart.x_label.into()
    };
    let centred = if between.width > 50 { label(x[0].midpoint(x[1])).len() } else { middle.len() } as u16;
    let start = (axis.x + axis.width.saturating_sub(centred) / 2).max(between.x + 1);
    put(buffer, Rect { x: start, ..between }.intersection(between), &middle, theme.faint);

    // Guides go first, so that the data covers them.
    let mut order: Vec<_> = chart.series.iter().enumerate().collect();
    order.sort_by_key(|(_, series)| series.stroke != Stroke::Guide);
    for &(index, series) in &order {
        trace(buffer, plot, [x, y], series, ink(theme, index, series));
    }
    for (index, series) in order.into_iter().filter(|(_, series)| is_signed && series.stroke == Stroke::Line)
    {
        for third in 0..3 {
            let along = (f64::from(third) + (index % 4 + 1) as f64 / 5.0) / 3.0;
            let (at_x, at_y) = series.points[(along * series.points.len() as f64) as usize];
            let cell = |share: f64, cells: u16, dots: f64| {
                ((share.clamp(0.0, 1.0) * (f64::from(cells) * dots - 1.0)).round() / dots) as u16
            };
            let (column, row) = (
                cell((at_x - x[0]) / (x[1] - x[0]), plot.width, 2.0),
                cell((y[1] - at_y) / (y[1] - y[0]), plot.height, 4.0),
            );
            put(
                buffer,
                Rect::new(plot.x + column, plot.y + row, 1, 1),
                SIGNS[index % SIGNS.len()],
                ink(theme, index, series),
            );
        }
    }
}

/// A column for each name, with bars behind the lines and the marks.
fn by_name(buffer: &mut Buffer, plot: Rect, axis: Rect, chart: &Chart, theme: &Theme) {
    const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
    let (bounds @ [_, [_, top]], count) = (chart.bounds(), chart.x_names.len() as f64);
    let column_of = |place: f64| {
        let [left, right] =
            [place - 1.0, place].map(|edge| plot.x + (edge / count * f64::from(plot.width)) as u16);
        Rect { x: left, width: (right - left).saturating_sub(1).max(1), ..plot }.intersection(plot)
    };
    for (place, name) in (1..).zip(&chart.x_names) {
        let room = Rect { y: axis.y, height: 1, ..column_of(f64::from(place)) };
        let text = if name.len() <= room.width.into() { name.clone() } else { place.to_string() };
        put(buffer, room, &format!("{text:^0$}", room.width.into()), theme.faint);
    }
    for (index, series) in chart.series.iter().enumerate() {
        let ink = ink(theme, index, series);
        if series.stroke == Stroke::Line {
            trace(buffer, plot, bounds, series, ink);
        }
        for &(place, value) in &series.points {
            let (column, eighths) =
                (column_of(place), (value / top * f64::from(plot.height) * 8.0).round() as usize);
            for (height, row) in column.rows().collect::<Vec<_>>().into_iter().rev().enumerate() {
                let filled = eighths.saturating_sub(8 * height).min(8);
                let is_top = height == eighths.saturating_sub(1) / 8;
                let mark = |shift: u16| {
                    Rect { x: row.x + row.width / 2 + shift, width: 1, ..row }.intersection(plot)
                };
                match series.stroke {
                    Stroke::Bars => put(buffer, row, &EIGHTHS[filled].repeat(row.width.into()), ink),
                    Stroke::Line if is_top => {
                        put(buffer, mark(0), "●", ink.remove_modifier(ratatui::style::Modifier::DIM))
                    }
                    Stroke::Dots if is_top => {
                        put(buffer, mark(1), "○", ink.remove_modifier(ratatui::style::Modifier::DIM))
                    }
                    _ => row,
                };
            }
        }
    }
}

/// Draws on a buffer of its own, since a canvas knows colours but not the theme's other effects.
fn trace(buffer: &mut Buffer, plot: Rect, [x, y]: [[f64; 2]; 2], series: &Series, ink: Style) {
    let points: Vec<_> =
        series.points.iter().map(|point| (point.0.clamp(x[0], x[1]), point.1.clamp(y[0], y[1]))).collect();
    let mut layer = Buffer::empty(plot);
    let canvas = Canvas::default().x_bounds(x).y_bounds(y).paint(|context| {
        context.draw(&Points { coords: &points, color: Color::Reset });
        for pair in points.windows(2).filter(|_| series.stroke != Stroke::Dots) {
            context.draw(&Line::new(pair[0].0, pair[0].1, pair[1].0, pair[1].1, Color::Reset));
        }
    });
    canvas.render(plot, &mut layer);
    for position in plot.positions().filter(|&position| layer[position].symbol() != " ") {
        buffer[position]
            .set_symbol(layer[position].symbol())
            .set_style(Style::new().remove_modifier(ratatui::style::Modifier::all()).patch(ink));
    }
}
