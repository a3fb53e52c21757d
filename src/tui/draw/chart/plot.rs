//! The inside of a chart: bars in blocks, and lines in braille dots.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line, Points};

use crate::tui::config::theme::Theme;
use crate::view::{Across, Axis, Chart, Deck, Place, Series, Stroke};

const SIGNS: [&str; 4] = ["o", "x", "+", "#"];
/// For more lines than that.
const NUMBERED: [&str; 15] =
    ["1", "2", "3", "4", "5", "6", "7", "8", "9", "a", "b", "c", "d", "e", "f"];
const SOLID: &str = "█";
/// For a second series of bars, where there are no colours.
const HATCHED: &str = "▒";
const EIGHTHS: [&str; 8] = ["", "▁", "▂", "▃", "▄", "▅", "▆", "▇"];
const NO_DOTS: u32 = 0x2800;

/// How one series is drawn.
pub struct Pen {
    pub sign: &'static str,
    pub ink: Style,
}

impl Pen {
    pub fn for_each_series(chart: &Chart, theme: &Theme) -> Vec<Self> {
        let is_in_columns = chart.across == Across::Columns;
        let pen = |(index, series): (usize, &Series)| {
            let alike = |others: &[Series]| {
                others.iter().filter(|other| other.stroke == series.stroke).count()
            };
            let (place, count) = (alike(&chart.series[..index]), alike(&chart.series));
            let sign = match series.stroke {
                Stroke::Line if count > SIGNS.len() => NUMBERED[place % NUMBERED.len()],
                Stroke::Line if count > 1 => SIGNS[place],
                Stroke::Line if is_in_columns => "●",
                Stroke::Line => "─",
                Stroke::Dots if is_in_columns => "○",
                Stroke::Dots | Stroke::Guide => "·",
                Stroke::Bars if place % 2 == 1 && theme.series[0].fg.is_none() => HATCHED,
                Stroke::Bars => SOLID,
            };
            let is_backdrop = series.stroke == Stroke::Guide
                || series.stroke == Stroke::Bars && series.deck == Deck::Lower;
            Self {
                sign,
                ink: if is_backdrop {
                    theme.faint
                } else {
                    theme.series[index % theme.series.len()]
                },
            }
        };
        chart.series.iter().enumerate().map(pen).collect()
    }
}

pub struct Plot {
    pub area: Rect,
    pub x: Axis,
    pub y: Axis,
}

/// The cell that a canvas puts a dot in.
fn cell_of(share: f64, cells: u16, dots: f64) -> u16 {
    ((share * (f64::from(cells) * dots - 1.0)).round() / dots) as u16
}

fn dots_in(symbol: &str) -> Option<u32> {
    symbol
        .chars()
        .next()
        .and_then(|character| u32::from(character).checked_sub(NO_DOTS))
        .filter(|&dots| dots <= 0xff)
}

impl Plot {
    pub fn column_of(&self, x: f64) -> u16 {
        self.area.x + cell_of(self.x.share(x), self.area.width, 2.0)
    }

    pub fn row_of(&self, y: f64) -> u16 {
        self.area.y + cell_of(1.0 - self.y.share(y), self.area.height, 4.0)
    }

    fn set(&self, buffer: &mut Buffer, column: u16, row: u16, symbol: &str, ink: Style) {
        if self.area.contains((column, row).into()) {
            buffer[(column, row)]
                .set_symbol(symbol)
                .set_style(Style::new().remove_modifier(Modifier::all()).patch(ink));
        }
    }

    /// From the back to the front.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        chart: &Chart,
        deck: Deck,
        pens: &[Pen],
        cursor: Option<&Place>,
        theme: &Theme,
    ) {
        let with = |strokes: &[Stroke]| -> Vec<_> {
            chart
                .series
                .iter()
                .zip(pens)
                .filter(|(series, _)| series.deck == deck && strokes.contains(&series.stroke))
                .collect()
        };
        for mark in &chart.marks {
            let [low, high] = mark.span.unwrap_or([self.y.low, self.y.high]);
            let (symbol, ink) =
                if mark.span.is_some() { ("┃", theme.heading) } else { ("┊", theme.faint) };
            for row in self.row_of(high)..=self.row_of(low) {
                self.set(buffer, self.column_of(mark.x), row, symbol, ink);
            }
        }
        if let Some(place) = cursor {
            for row in self.area.top()..self.area.bottom() {
                self.set(buffer, self.column_of(place.x), row, "│", theme.focus);
            }
        }
        let bars = with(&[Stroke::Bars]);
        for (place, (series, pen)) in (0..).zip(&bars) {
            self.bars(buffer, series, pen, (place, bars.len() as u16));
        }
        let curves =
            [with(&[Stroke::Guide]), with(&[Stroke::Dots]), with(&[Stroke::Line])].concat();
        for (series, pen) in &curves {
            self.trace(buffer, series, pen.ink);
        }
        let mut signed = Vec::new();
        for (index, (series, pen)) in
            curves.iter().enumerate().rev().filter(|(_, (_, pen))| !["─", "·"].contains(&pen.sign))
        {
            for (x, y) in Self::signed_points(series, index, chart.across) {
                // A sign that would cover another stands beside it.
                let (column, row) = (self.column_of(x), self.row_of(y));
                let free = [column, column + 1, column.saturating_sub(1)]
                    .into_iter()
                    .find(|&column| !signed.contains(&(column, row)));
                if let Some(column) = free {
                    self.set(buffer, column, row, pen.sign, pen.ink);
                    signed.push((column, row));
                }
            }
        }
    }

    /// Every point in columns, and otherwise three, at other places on each line.
    fn signed_points(series: &Series, index: usize, across: Across) -> Vec<(f64, f64)> {
        if across == Across::Columns {
            return series.points.clone();
        }
        let along = |third: u8| (f64::from(third) + (index % 4 + 1) as f64 / 5.0) / 3.0;
        (0..3)
            .map(|third| series.points[(along(third) * series.points.len() as f64) as usize])
            .collect()
    }

    /// Series of bars share each column, side by side.
    fn bars(&self, buffer: &mut Buffer, series: &Series, pen: &Pen, (place, count): (u16, u16)) {
        const WIDEST_BAR: u16 = 11;
        let room = f64::from(self.area.width) / (self.x.high - self.x.low);
        let width = ((0.8 * room).min(room - 1.0) as u16 / count).clamp(1, WIDEST_BAR);
        let eighths = |y: f64| (self.y.share(y) * f64::from(self.area.height) * 8.0).round() as u16;
        for &(x, y) in &series.points {
            let left = self.column_of(x).saturating_sub(width * count / 2) + width * place;
            let length = eighths(y).abs_diff(eighths(0.0)).max(u16::from(y != 0.0));
            // Blocks grow from the edge of a cell, so zero is moved to one.
            let zero_row = self.area.bottom() - (eighths(0.0) + 4) / 8;
            for cell in 0..length.div_ceil(8) {
                let rest = usize::from(length - 8 * cell);
                let (row, symbol) = match rest {
                    ..3 if y < 0.0 => (zero_row + cell, "▔"),
                    ..6 if y < 0.0 => (zero_row + cell, "▀"),
                    _ if y < 0.0 => (zero_row + cell, pen.sign),
                    _ => {
                        let part = EIGHTHS.get(rest).filter(|_| pen.sign == SOLID || rest < 4);
                        (zero_row.saturating_sub(cell + 1), *part.unwrap_or(&pen.sign))
                    }
                };
                for column in left..left + width {
                    self.set(buffer, column, row, symbol, pen.ink);
                }
            }
        }
    }

    /// Draws on a layer of its own, and adds its dots to those that are there.
    fn trace(&self, buffer: &mut Buffer, series: &Series, ink: Style) {
        let shares = |(x, y): (f64, f64)| (self.x.share(x), self.y.share(y));
        let (points, joined): (Vec<_>, Vec<_>) = (
            series.points.iter().copied().map(shares).collect(),
            series.joined().map(shares).collect(),
        );
        let mut layer = Buffer::empty(self.area);
        let canvas = Canvas::default().x_bounds([0.0, 1.0]).y_bounds([0.0, 1.0]).paint(|context| {
            context.draw(&Points { coords: &points, color: Color::Reset });
            for pair in joined.windows(2) {
                context.draw(&Line::new(pair[0].0, pair[0].1, pair[1].0, pair[1].1, Color::Reset));
            }
        });
        canvas.render(self.area, &mut layer);
        for position in self.area.positions() {
            let Some(dots) = dots_in(layer[position].symbol()) else { continue };
            let all =
                char::from_u32(NO_DOTS + (dots | dots_in(buffer[position].symbol()).unwrap_or(0)))
                    .unwrap_or(' ');
            self.set(buffer, position.x, position.y, &all.to_string(), ink);
        }
    }
}
