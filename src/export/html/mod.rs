//! A report as one HTML file, with no script and nothing to fetch.

mod chart;

use super::{by_lines, markup};
use crate::error::{Result, input};
use crate::text::printable;
use crate::view::report::Report;
use crate::view::{Body, Cell, Column, Meaning, Pane, Priority, Table, Tone};
use chart::{legend, svg};

/// A table this short is kept on one page.
const SHORT_TABLE_ROWS: usize = 20;

/// A table with more columns needs the whole width of a page for its figures.
const MOST_COLUMNS_WITH_BAR: usize = 10;
const WARM: &str = r#" class="warm""#;

fn escaped(text: &str) -> String {
    markup(&printable(text))
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Faint => r#" class="faint""#,
        Tone::Good => r#" class="good""#,
        Tone::Warning => r#" class="warning""#,
    }
}

/// The start and the length are percentages of the cell.
fn bar(start: f64, length: f64, class: &str) -> String {
    let style = format!("margin-left:{start:.0}%;width:{length:.0}%");
    format!(r#"<td class="bar"><div{class} style="{style}"></div></td>"#)
}

fn table_cell(cell: &Cell, column: &Column, alignment: &str) -> String {
    let fill = if column.meaning == Meaning::Bad { WARM } else { "" };
    match *cell {
        Cell::Bar(share) => bar(0.0, 100.0 * share.clamp(0.0, 1.0), fill),
        Cell::Span(from, to) => bar(100.0 * from, 100.0 * (to - from), fill),
        Cell::Balance(value) => {
            let class = if value < 0.0 { WARM } else { fill };
            bar(50.0 + 50.0 * value.min(0.0), 50.0 * value.abs(), class)
        }
        _ => format!("<td{alignment}>{}</td>", by_lines(&cell.text(), escaped, "<br>")),
    }
}

fn table(table: &Table) -> String {
    let has_room = table.columns.len() <= MOST_COLUMNS_WITH_BAR;
    let mut shown = Vec::new();
    for (at, column) in table.columns.iter().enumerate() {
        if has_room || column.priority != Priority::IfRoom {
            shown.push((at, column, if table.is_numeric(at) { r#" class="number""# } else { "" }));
        }
    }
    let length = if table.rows.len() <= SHORT_TABLE_ROWS { r#" class="short""# } else { "" };

    let mut out = format!("<table{length}>\n<thead><tr>");
    for (_, column, alignment) in &shown {
        out += &format!("<th{alignment}>{}</th>", escaped(&column.heading));
    }
    out += "</tr></thead>\n<tbody>\n";
    for row in &table.rows {
        out += &format!("<tr{}>", class(row.tone));
        for &(at, column, alignment) in &shown {
            out += &table_cell(&row.cells[at], column, alignment);
        }
        out += "</tr>\n";
    }
    out + "</tbody>\n</table>\n"
}

fn pane(pane: &Pane) -> Result<String> {
    let title = format!("<h3>{}</h3>\n", escaped(&pane.title));
    let mut notes = String::new();
    for (tone, note) in &pane.notes {
        notes += &format!("<p{}>{}</p>\n", class(*tone), escaped(note));
    }
    match &pane.body {
        Body::Table(body) => Ok(format!("{title}{}{notes}", table(body))),
        Body::Chart(chart) => {
            let svg = svg(chart).map_err(|error| input!("cannot draw {}: {error}", pane.title))?;
            Ok(format!("<figure>\n{title}{svg}{}{notes}</figure>\n", legend(chart)))
        }
    }
}

fn panes(panes: &[Pane]) -> Result<String> {
    let mut out = String::new();
    for group in panes.chunk_by(|pane, _| pane.stays_with_next) {
        let drawn = group.iter().map(pane).collect::<Result<String>>()?;
        if group.len() == 1 {
            out += &drawn;
        } else {
            out += &format!("<div class=\"together\">\n{drawn}</div>\n");
        }
    }
    Ok(out)
}

/// For a place within another page, whose own styles it leaves alone.
pub fn fragment(shown: &[Pane]) -> Result<String> {
    let rules = include_str!("report.css").lines().take_while(|line| !line.starts_with('@'));
    let mut style = String::new();
    for (selectors, rule) in rules.filter_map(|line| line.split_once(" {")) {
        let within = |selector| format!(".scoredesk {selector}");
        let selectors: Vec<_> = selectors.split(", ").map(within).collect();
        style += &format!("{} {{{rule}\n", selectors.join(", "));
    }
    // The charts are drawn for a white page.
    style += ".scoredesk { background: #fff; color: #1c2430; max-width: 62rem; padding: .5rem; }\n";
    Ok(format!("<div class=\"scoredesk\">\n<style>\n{style}</style>\n{}</div>\n", panes(shown)?))
}

fn opening(title: &str) -> String {
    let title = escaped(title);
    let style = include_str!("report.css");
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
"#
    )
}

pub fn write(report: &Report) -> Result<String> {
    let mut out = opening(&report.title);
    out += "<ul>\n";
    for line in &report.summary {
        out += &format!("<li>{}</li>\n", escaped(line));
    }
    out += "</ul>\n";
    out += &panes(&report.front)?;

    out += "<nav>\n<h2>Contents</h2>\n";
    for (section, number) in report.sections.iter().zip(1..) {
        out += &format!("<a href=\"#part-{number}\">{number}. {}</a>\n", section.title);
    }
    out += "</nav>\n";

    for (section, number) in report.sections.iter().zip(1..) {
        out += &format!("<h2 id=\"part-{number}\">{number}. {}</h2>\n", section.title);
        for paragraph in &section.paragraphs {
            out += &format!("<p>{}</p>\n", escaped(paragraph));
        }
        out += &panes(&section.panes)?;
    }
    Ok(out + "</body>\n</html>\n")
}
