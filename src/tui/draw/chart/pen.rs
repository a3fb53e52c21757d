//! The sign and the colour of each series.

use ratatui::style::Style;

use crate::tui::config::theme::Theme;
use crate::view::{Across, Chart, Deck, Series, Stroke};

const SIGNS: [&str; 4] = ["o", "x", "+", "#"];
/// For more lines than that.
const NUMBERED: [&str; 15] =
    ["1", "2", "3", "4", "5", "6", "7", "8", "9", "a", "b", "c", "d", "e", "f"];
const PLAIN_LINE: &str = "─";
const PLAIN_DOTS: &str = "·";
const SOLID: &str = "█";
/// For a second series of bars, where there are no colours.
const HATCHED: &str = "▒";

pub struct Pen {
    pub sign: &'static str,
    pub ink: Style,
}

impl Pen {
    pub fn for_each_series(chart: &Chart, theme: &Theme) -> Vec<Self> {
        let pen = |index| Self { sign: sign(chart, index, theme), ink: ink(chart, index, theme) };
        (0..chart.series.len()).map(pen).collect()
    }

    /// Whether the sign is drawn on the curve, and not only in the legend.
    pub fn signs_curve(&self) -> bool {
        self.sign != PLAIN_LINE && self.sign != PLAIN_DOTS
    }

    pub fn is_solid(&self) -> bool {
        self.sign == SOLID
    }
}

fn sign(chart: &Chart, index: usize, theme: &Theme) -> &'static str {
    let stroke = chart.series[index].stroke;
    let alike = |others: &[Series]| others.iter().filter(|other| other.stroke == stroke).count();
    let place = alike(&chart.series[..index]);
    let count = alike(&chart.series);
    let is_in_columns = chart.across == Across::Columns;
    let has_colours = theme.series[0].fg.is_some();
    match stroke {
        Stroke::Line if count > SIGNS.len() => NUMBERED[place % NUMBERED.len()],
        Stroke::Line if count > 1 => SIGNS[place],
        Stroke::Line if is_in_columns => "●",
        Stroke::Line => PLAIN_LINE,
        Stroke::Dots if is_in_columns => "○",
        Stroke::Dots | Stroke::Guide => PLAIN_DOTS,
        Stroke::Bars if place % 2 == 1 && !has_colours => HATCHED,
        Stroke::Bars => SOLID,
    }
}

fn ink(chart: &Chart, index: usize, theme: &Theme) -> Style {
    let series = &chart.series[index];
    let is_backdrop = series.stroke == Stroke::Guide
        || series.stroke == Stroke::Bars && series.deck == Deck::Lower;
    if is_backdrop { theme.faint } else { theme.series[index % theme.series.len()] }
}
