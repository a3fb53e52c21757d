//! The start screen: the demo, recent work, and the files of a folder.

use std::path::{Path, PathBuf};

use crate::error::usage;
use crate::session::words::word;
use crate::session::{DEMO_DATA, autosave};
use crate::text::plural;
use crate::view::{Link, Pane, PaneSpec, Row, Subject, Tone, View, columns, row};

const MOST_RECENT: usize = 8;
const ENDINGS: [&str; 14] = [
    "csv", "tsv", "txt", "dat", "data", "psv", "gz", "zst", "zip", "parquet", "xlsx", "xls",
    "sas7bdat", "json",
];

pub static START: View = View {
    step: 0,
    name: "start",
    layout: &[(
        1,
        &[PaneSpec {
            key: "files",
            build: |_| Err(usage!("no file is open")),
            width: 80,
            link: Link::Alone,
            is_aside: false,
        }],
    )],
    next: "Enter opens a file or a folder. :open FILE opens any other.",
    about: "scoredesk takes a file of past applications to a points scorecard. Open one, or try the demo. Work is saved as you go, \
        and resumes when the same file is opened again.",
};

fn opening(kind: &str, name: String, detail: String, path: &Path) -> Row {
    row![kind, name, detail]
        .about(Subject::Choice(format!("open {}", word(&path.to_string_lossy()))))
}

pub fn pane(folder: &Path, autosaves: &Path) -> Pane {
    let demo = opening(
        "demo",
        "A synthetic loan portfolio".into(),
        "with rejects, a panel and new data".into(),
        DEMO_DATA.as_ref(),
    );
    let recent =
        autosave::recent(autosaves, MOST_RECENT).into_iter().map(|(path, decisions, time)| {
            let (when, name) = (
                chrono::DateTime::<chrono::Local>::from(time).format("%Y-%m-%d %H:%M"),
                path.file_name().unwrap_or_default().to_string_lossy(),
            );
            let detail = format!(
                "{when}, {}, {}",
                plural(decisions, "decision"),
                path.parent().unwrap_or(&path).display()
            );
            opening("recent", name.into(), detail, &path).toned(true, Tone::Good)
        });
    let mut entries: Vec<PathBuf> = std::fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    entries.sort_by_cached_key(|path| (path.is_dir(), path.clone()));
    let listed = entries.iter().filter_map(|path| {
        let name = path.file_name()?.to_string_lossy().into_owned();
        let is_readable = path
            .extension()
            .is_some_and(|ending| ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known)));
        match path.metadata().ok().filter(|_| !name.starts_with('.'))? {
            entry if entry.is_dir() => Some(opening("folder", name + "/", String::new(), path)),
            file => is_readable.then(|| {
                opening(
                    "file",
                    name,
                    format!("{} kB", crate::text::count((file.len() as f64 / 1000.0).ceil())),
                    path,
                )
            }),
        }
    });
    let parent =
        folder.parent().map(|parent| opening("folder", "../".into(), String::new(), parent));
    Pane::table(
        folder.display().to_string(),
        columns![kind: "Kind", name: "Name", detail: "Detail"],
        std::iter::once(demo).chain(recent).chain(listed).chain(parent),
    )
}
