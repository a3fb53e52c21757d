//! A report as Markdown. It has the tables; the charts are in the HTML and the workbook.

use crate::text::printable;
use crate::view::report::Report;
use crate::view::{Pane, Table};

/// Keeps the user's text from turning into markup, links or table borders.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '<' | '>' | '&' => super::markup(&character.to_string()),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' => format!("\\{character}"),
        other => other.to_string(),
    };
    printable(text).chars().map(escape).collect()
}

fn table(pane: &Pane, table: &Table) -> String {
    let line = |cell: &dyn Fn(usize) -> String| {
        format!(
            "| {} |\n",
            table.data_columns().into_iter().map(cell).collect::<Vec<_>>().join(" | ")
        )
    };
    let mut out = format!("\n### {}\n\n", escaped(&pane.title));
    out += &line(&|column| escaped(&table.columns[column].heading));
    out += &line(&|column| if table.is_numeric(column) { "--:" } else { "---" }.into());
    out.extend(table.rows.iter().map(|row| line(&|column| escaped(&row.cells[column].text()))));
    out.extend(pane.notes.iter().map(|(_, note)| format!("\n{}\n", escaped(note))));
    out
}

pub fn write(report: &Report) -> String {
    let mut out = format!("# {}\n\n", escaped(&report.title));
    out.extend(report.summary.iter().map(|line| format!("- {}\n", escaped(line))));
    out.extend(report.front.iter().filter_map(|pane| Some(table(pane, pane.as_table()?))));
    out += "\n## Contents\n\n";
    out.extend(
        report
            .sections
            .iter()
            .zip(1..)
            .map(|(section, number)| format!("{number}. {}\n", section.title)),
    );
    for section in &report.sections {
        out += &format!("\n## {}\n", section.title);
        out.extend(
            section.paragraphs.iter().map(|paragraph| format!("\n{}\n", escaped(paragraph))),
        );
        out.extend(section.panes.iter().filter_map(|pane| Some(table(pane, pane.as_table()?))));
    }
    out
}
