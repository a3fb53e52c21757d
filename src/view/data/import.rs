//! How the file was read, with every line accounted for.

use crate::error::{Result, optional};
use crate::text;
use crate::view::{Context, Pane, Subject, Tone, columns, row};

pub fn import(context: &Context) -> Result<Pane> {
    let loaded = context.loaded()?;
    let (import, lines) = (&loaded.import, &loaded.import.lines);
    let option = |item: &str, found: &Option<String>, name: &str| {
        found
            .as_ref()
            .map(|found| row![item, found].about(Subject::Choice(format!("read {name} "))))
    };
    let mut rows = vec![
        row!["File", context.data_path().display().to_string()],
        row!["SHA-256", &loaded.fingerprint],
        row!["Format", &import.format],
    ];
    rows.extend(option("Delimiter", &import.delimiter, "delimiter"));
    rows.extend(option("Encoding", &import.encoding, "encoding"));
    rows.extend(option("Sheet", &import.sheet, "sheet"));
    rows.extend(option("Header line", &import.header_line.map(|line| line.to_string()), "header"));
    let parts = [
        ("data", lines.data),
        ("header", lines.header),
        ("title", lines.title),
        ("blank", lines.blank),
        ("decoration", lines.decoration),
        ("continued", lines.continued),
        ("skipped", lines.skipped.len() as u64),
    ];
    let account: Vec<_> = parts
        .iter()
        .filter(|(_, lines)| *lines > 0)
        .map(|(what, lines)| format!("{} {what}", text::count(*lines as f64)))
        .collect();
    rows.push(row!["Lines", account.join(" + ")]);
    let of_rejects = optional(context.rejects_file())?
        .flatten()
        .map_or_else(Vec::new, |rejects| rejects.import.notes.clone());
    let notes = import
        .notes
        .iter()
        .cloned()
        .chain(of_rejects.iter().map(|note| format!("rejects file: {note}")));
    rows.extend(notes.map(|note| row!["Note", note].toned(true, Tone::Warning)));
    Ok(Pane::table("What was read", columns![item: "Item", found: "Found"], rows))
}
