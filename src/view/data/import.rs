//! How the file was read, with every line accounted for.

use crate::data::Lines;
use crate::error::{Result, optional};
use crate::text;
use crate::view::{Context, Pane, Subject, Tone, columns, row};

pub fn import(context: &Context) -> Result<Pane> {
    let loaded = context.loaded()?;
    let import = &loaded.import;
    let mut rows = vec![
        row!["File", context.data_path().display().to_string()],
        row!["SHA-256", &loaded.fingerprint],
        row!["Format", &import.format],
    ];

    let header_line = import.header_line.map(|line| line.to_string());
    let guesses = [
        ("Delimiter", "delimiter", &import.delimiter),
        ("Encoding", "encoding", &import.encoding),
        ("Sheet", "sheet", &import.sheet),
        ("Header line", "header", &header_line),
    ];
    for (item, option, found) in guesses {
        if let Some(found) = found {
            rows.push(row![item, found].about(Subject::Question(format!("read {option}"))));
        }
    }
    rows.push(row!["Lines", account_of(&import.lines)]);

    let mut notes = import.notes.clone();
    for link in &context.plan.data.links {
        let Some(file) = optional(context.linked_file(link))? else { continue };
        if let Some(matched) = optional(context.matched(link))? {
            notes.extend(
                matched.linked.notes.iter().map(|note| format!("link {}: {note}", link.name)),
            );
        }
        rows.push(row![format!("Link {}", link.name), link.path.display().to_string()]);
        rows.push(row!["Its SHA-256", &file.fingerprint]);
        rows.push(row!["Its lines", account_of(&file.import.lines)]);
    }
    if let Some(rejects) = optional(context.rejects_file())?.flatten() {
        notes.extend(rejects.import.notes.iter().map(|note| format!("rejects file: {note}")));
    }
    notes.extend(optional(context.panel_notes())?.unwrap_or_default());
    rows.extend(notes.into_iter().map(|note| row!["Note", note].toned(true, Tone::Warning)));
    Ok(Pane::table("What was read", columns![item: "Item", found: "Found"], rows))
}

/// Such as `1,000 data + 1 header`.
fn account_of(lines: &Lines) -> String {
    let parts = [
        ("data", lines.data),
        ("header", lines.header),
        ("title", lines.title),
        ("blank", lines.blank),
        ("decoration", lines.decoration),
        ("continued", lines.continued),
        ("totals", lines.totals.len() as u64),
        ("skipped", lines.skipped.len() as u64),
    ];
    let present = parts.into_iter().filter(|&(_, lines)| lines > 0);
    let terms: Vec<_> =
        present.map(|(what, lines)| format!("{} {what}", text::count(lines as f64))).collect();
    terms.join(" + ")
}
