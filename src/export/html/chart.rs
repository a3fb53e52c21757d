//! A chart as SVG, and its legend.

use std::error::Error;

use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::escaped;
use crate::text::{brief, clip};
use crate::view::{Across, Chart, Deck, Series, Stroke};

/// Told apart also without colour vision.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const BARS: RGBColor = RGBColor(205, 216, 228);
const GUIDE: RGBColor = RGBColor(150, 150, 150);
const GRID: RGBColor = RGBColor(230, 233, 237);
/// In pixels.
const CHART_SIZE: (u32, u32) = (480, 320);
const LABELS_ON_AXIS: usize = 7;
const MOST_COLUMN_LABELS: usize = 20;
/// A tick this near to zero is zero, but for rounding.
const TICK_NOISE: f64 = 1e-12;
/// The share of a column's width that its bars fill together.
const BARS_WIDTH: f64 = 0.8;
const WIDEST_SERIES_NAME: usize = 24;

fn colour(index: usize, series: &Series) -> RGBColor {
    match series.stroke {
        Stroke::Guide => GUIDE,
        Stroke::Bars if series.deck == Deck::Lower => BARS,
        Stroke::Line | Stroke::Dots | Stroke::Bars => COLOURS[index % COLOURS.len()],
    }
}

/// Below the chart, where it hides no curve.
pub fn legend(chart: &Chart) -> String {
    let mut entries = String::new();
    for (index, series) in chart.series.iter().enumerate() {
        let RGBColor(red, green, blue) = colour(index, series);
        let sign = match series.stroke {
            Stroke::Bars => "■",
            Stroke::Dots => "○",
            Stroke::Line | Stroke::Guide => "━",
        };
        let name = escaped(&clip(&series.name, WIDEST_SERIES_NAME));
        entries += &format!(
            r#"<span><b style="color:rgb({red},{green},{blue})">{sign}</b> {name}</span> "#
        );
    }
    format!("<figcaption>{entries}</figcaption>\n")
}

type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn<T> = Result<T, Box<dyn Error>>;

pub fn svg(chart: &Chart) -> Drawn<String> {
    let mut svg = String::new();
    draw(chart, SVGBackend::with_string(&mut svg, CHART_SIZE))?;
    Ok(svg)
}

fn draw(chart: &Chart, backend: SVGBackend) -> Drawn<()> {
    let area = backend.into_drawing_area();
    let (x, y) = (chart.x_axis(), chart.y_axis(None));
    let mut plot = ChartBuilder::on(&area)
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(52)
        .build_cartesian_2d(x.low..x.high, y.low..y.high)?;
    draw_axes(&mut plot, chart)?;
    for mark in &chart.marks {
        let ends = mark.span.unwrap_or([y.low, y.high]).map(|y| (mark.x, y));
        plot.draw_series(LineSeries::new(ends, GUIDE.stroke_width(2)))?;
    }
    draw_bars(&mut plot, chart)?;
    draw_curves(&mut plot, chart)?;
    Ok(area.present()?)
}

fn draw_axes(plot: &mut Plot, chart: &Chart) -> Drawn<()> {
    let label = |value: &f64| brief(if value.abs() < TICK_NOISE { 0.0 } else { *value });
    let place = |value: &f64| if value.fract() == 0.0 { label(value) } else { String::new() };
    let mut mesh = plot.configure_mesh();
    mesh.x_desc(chart.x_label).x_labels(LABELS_ON_AXIS).x_label_formatter(&label);
    mesh.y_desc(chart.y_label).y_labels(LABELS_ON_AXIS).y_label_formatter(&label);
    if chart.across == Across::Columns {
        let labels = chart.places.len().min(MOST_COLUMN_LABELS);
        mesh.x_labels(labels).x_label_formatter(&place).disable_x_mesh();
    }
    mesh.label_style(("sans-serif", 14)).max_light_lines(0).bold_line_style(GRID);
    Ok(mesh.draw()?)
}

fn draw_bars(plot: &mut Plot, chart: &Chart) -> Drawn<()> {
    let all = chart.series.iter().enumerate();
    let bars: Vec<_> = all.filter(|(_, series)| series.stroke == Stroke::Bars).collect();
    let width = BARS_WIDTH / bars.len() as f64;
    for (place, (index, series)) in bars.into_iter().enumerate() {
        let left = place as f64 * width - BARS_WIDTH / 2.0;
        let fill = colour(index, series).filled();
        let bar =
            |&(x, y): &(f64, f64)| Rectangle::new([(x + left, 0.0), (x + left + width, y)], fill);
        plot.draw_series(series.points.iter().map(bar))?;
    }
    Ok(())
}

fn draw_curves(plot: &mut Plot, chart: &Chart) -> Drawn<()> {
    for (index, series) in chart.series.iter().enumerate() {
        let width = match series.stroke {
            Stroke::Bars => continue,
            Stroke::Guide => 1,
            Stroke::Line | Stroke::Dots => 2,
        };
        let style = colour(index, series).stroke_width(width);
        plot.draw_series(LineSeries::new(series.joined(), style))?;

        let dots = |style| series.points.iter().map(move |&point| Circle::new(point, 3, style));
        if series.stroke == Stroke::Dots {
            plot.draw_series(dots(style))?;
        } else if chart.across == Across::Columns {
            plot.draw_series(dots(style.filled()))?;
        }
    }
    Ok(())
}
