//! A report as one HTML file, with no script and nothing to fetch.

use plotters::prelude::*;

use crate::error::{Result, input};
use crate::text::{brief, clip, printable};
use crate::view::report::Report;
use crate::view::{Across, Body, Cell, Chart, Deck, Pane, Series, Stroke, Table, Tone};

/// Told apart also without colour vision.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
/// A table this short is kept on one page.
const SHORT_TABLE_ROWS: usize = 20;
const BARS: RGBColor = RGBColor(205, 216, 228);
const GUIDE: RGBColor = RGBColor(150, 150, 150);

fn escaped(text: &str) -> String {
    super::markup(&printable(text))
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Faint => r#" class="faint""#,
        Tone::Good => r#" class="good""#,
        Tone::Warning => r#" class="warning""#,
    }
}

fn table(table: &Table) -> String {
    let alignments: Vec<_> = (0..table.columns.len())
        .map(|column| if table.is_numeric(column) { r#" class="number""# } else { "" })
        .collect();
    let bar = |start: f64, length: f64, class: &str| {
        format!(
            r#"<td class="bar"><div{class} style="margin-left:{start:.0}%;width:{length:.0}%"></div></td>"#
        )
    };
    let cell = |(cell, alignment): (&Cell, &&str)| match *cell {
        Cell::Bar(share) => bar(0.0, 100.0 * share.clamp(0.0, 1.0), ""),
        Cell::Span(from, to) => bar(100.0 * from, 100.0 * (to - from), ""),
        Cell::Balance(value) => bar(
            50.0 + 50.0 * value.min(0.0),
            50.0 * value.abs(),
            if value < 0.0 { r#" class="below""# } else { "" },
        ),
        _ => format!("<td{alignment}>{}</td>", escaped(&cell.text())),
    };
    let headings: String = table
        .columns
        .iter()
        .zip(&alignments)
        .map(|(column, alignment)| format!("<th{alignment}>{}</th>", escaped(&column.heading)))
        .collect();
    let rows: String = table
        .rows
        .iter()
        .map(|row| {
            format!(
                "<tr{}>{}</tr>\n",
                class(row.tone),
                row.cells.iter().zip(&alignments).map(cell).collect::<String>()
            )
        })
        .collect();
    let class = if table.rows.len() <= SHORT_TABLE_ROWS { r#" class="short""# } else { "" };
    format!(
        "<table{class}>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table>\n"
    )
}

fn colour(index: usize, series: &Series) -> RGBColor {
    match series.stroke {
        Stroke::Guide => GUIDE,
        Stroke::Bars if series.deck == Deck::Lower => BARS,
        Stroke::Line | Stroke::Dots | Stroke::Bars => COLOURS[index % COLOURS.len()],
    }
}

/// Below the chart, where it hides no curve.
fn legend(chart: &Chart) -> String {
    let entry = |(index, series): (usize, &Series)| {
        let RGBColor(red, green, blue) = colour(index, series);
        let sign = match series.stroke {
            Stroke::Bars => "■",
            Stroke::Dots => "○",
            Stroke::Line | Stroke::Guide => "━",
        };
        format!(
            r#"<span><b style="color:rgb({red},{green},{blue})">{sign}</b> {}</span> "#,
            escaped(&clip(&series.name, 24))
        )
    };
    format!(
        "<figcaption>{}</figcaption>\n",
        chart.series.iter().enumerate().map(entry).collect::<String>()
    )
}

fn svg(chart: &Chart) -> Result<String, Box<dyn std::error::Error>> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (480, 320)).into_drawing_area();
        let (x, y) = (chart.x_axis(), chart.y_axis(None));
        let mut plot = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(40)
            .y_label_area_size(52)
            .build_cartesian_2d(x.low..x.high, y.low..y.high)?;
        let label = |value: &f64| brief(if value.abs() < 1e-12 { 0.0 } else { *value });
        let place = |value: &f64| if value.fract() == 0.0 { label(value) } else { String::new() };
        let mut mesh = plot.configure_mesh();
        mesh.x_desc(chart.x_label)
            .y_desc(chart.y_label)
            .x_labels(7)
            .y_labels(7)
            .x_label_formatter(&label)
            .y_label_formatter(&label);
        if chart.across == Across::Columns {
            mesh.x_labels(chart.places.len().min(20)).x_label_formatter(&place).disable_x_mesh();
        }
        mesh.label_style(("sans-serif", 14))
            .max_light_lines(0)
            .bold_line_style(RGBColor(230, 233, 237))
            .draw()?;
        for mark in &chart.marks {
            let ends = mark.span.unwrap_or([y.low, y.high]).map(|y| (mark.x, y));
            plot.draw_series(LineSeries::new(ends, GUIDE.stroke_width(2)))?;
        }
        let (bars, curves): (Vec<_>, Vec<_>) =
            chart.series.iter().enumerate().partition(|(_, series)| series.stroke == Stroke::Bars);
        let width = 0.8 / bars.len() as f64;
        for (place, &(index, series)) in bars.iter().enumerate() {
            let (left, fill) = (place as f64 * width - 0.4, colour(index, series).filled());
            plot.draw_series(
                series
                    .points
                    .iter()
                    .map(|&(x, y)| Rectangle::new([(x + left, 0.0), (x + left + width, y)], fill)),
            )?;
        }
        for (index, series) in curves {
            let style = colour(index, series).stroke_width(if series.stroke == Stroke::Guide {
                1
            } else {
                2
            });
            plot.draw_series(LineSeries::new(series.joined(), style))?;
            if series.stroke == Stroke::Dots || chart.across == Across::Columns {
                let style = if series.stroke == Stroke::Dots { style } else { style.filled() };
                plot.draw_series(series.points.iter().map(|&point| Circle::new(point, 3, style)))?;
            }
        }
        area.present()?;
    }
    Ok(svg)
}

fn pane(pane: &Pane) -> Result<String> {
    let title = format!("<h3>{}</h3>\n", escaped(&pane.title));
    let notes: String = pane
        .notes
        .iter()
        .map(|(tone, note)| format!("<p{}>{}</p>\n", class(*tone), escaped(note)))
        .collect();
    Ok(match &pane.body {
        Body::Table(body) => format!("{title}{}{notes}", table(body)),
        Body::Chart(chart) => format!(
            "<figure>\n{title}{}{}{notes}</figure>\n",
            svg(chart).map_err(|error| input!("cannot draw {}: {error}", pane.title))?,
            legend(chart)
        ),
    })
}

pub fn write(report: &Report) -> Result<String> {
    let title = escaped(&report.title);
    let mut out = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<ul>\n",
        include_str!("report.css")
    );
    out.extend(report.summary.iter().map(|line| format!("<li>{}</li>\n", escaped(line))));
    out += "</ul>\n";
    out += &report.front.iter().map(pane).collect::<Result<String>>()?;
    out += "<nav>\n<h2>Contents</h2>\n";
    out.extend(report.sections.iter().zip(1..).map(|(section, number)| {
        format!("<a href=\"#part-{number}\">{number}. {}</a>\n", section.title)
    }));
    out += "</nav>\n";
    for (section, number) in report.sections.iter().zip(1..) {
        out += &format!("<h2 id=\"part-{number}\">{number}. {}</h2>\n", section.title);
        out.extend(
            section.paragraphs.iter().map(|paragraph| format!("<p>{}</p>\n", escaped(paragraph))),
        );
        out += &section.panes.iter().map(pane).collect::<Result<String>>()?;
    }
    Ok(out + "</body>\n</html>\n")
}
