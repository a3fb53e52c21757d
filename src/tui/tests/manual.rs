//! Keeps the reference page true to the program.

use super::*;
use crate::session::{commands, settings};
use crate::tui::keys::BINDINGS;
use crate::tui::orders::ORDERS;
use crate::view::{STEPS, VIEWS};

fn table(title: &str, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: Vec<String>| {
        format!("| {} |\n", cells.join("\0").replace('|', "\\|").replace('\0', " | "))
    };
    format!(
        "\n{title}\n\n| {} |\n|{}\n{}",
        headings.join(" | "),
        "---|".repeat(headings.len()),
        rows.map(line).collect::<String>()
    )
}

fn code<T: AsRef<str>>(words: impl IntoIterator<Item = T>) -> String {
    words
        .into_iter()
        .map(|word| format!("`{}`", word.as_ref().trim()))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn the_reference_page_is_current() {
    let mut page = String::from(
        "# Reference\n\nEvery key, command, setting and view. `UPDATE=1 cargo test manual` writes this page from the program's tables.\n",
    );
    for (title, is_everywhere) in [("## Keys everywhere", true), ("## Keys on a row", false)] {
        let bindings = BINDINGS
            .iter()
            .filter(|binding| binding.is_everywhere() == is_everywhere && !binding.help.is_empty());
        page += &table(
            title,
            &["Keys", "Does", "Name in the config"],
            bindings
                .map(|binding| vec![code(binding.keys), binding.help.into(), code([binding.name])]),
        );
    }
    page += "\n## Commands\n\nThey are typed after `:`, written in scripts, or given with `--do`. Put a name or value in double quotes if it has a\n\
        space or is a keyword; `\\\"`, `\\\\` and `\\n` work inside. `#` starts your reason, which the audit trail keeps. A `BIN` is\n\
        named by a value in it, or as `missing` or `lowest`, so that it survives other edits. `N` counts from 1.\n";
    let command = |(name, pattern, help): (&str, &str, &str)| {
        vec![code([format!("{name} {pattern}")]), help.into()]
    };
    for (title, group) in commands::GROUPS {
        page += &table(
            &format!("### {title}"),
            &["Command", "Does"],
            group.iter().map(|each| command((each.name, each.pattern, each.help))),
        );
    }
    page += &table(
        "### In the workbench only\n\nScripts also take `undo` and `redo`.",
        &["Command", "Does"],
        ORDERS.into_iter().map(command),
    );
    let setting = |setting: settings::Shown| {
        vec![
            code([setting.name]),
            code([setting.value]),
            format!(
                "{}{}{}",
                setting.help,
                if setting.choices.is_empty() { "" } else { ": " },
                code(setting.choices)
            ),
        ]
    };
    page += &table(
        "## Settings\n\n`:set NAME VALUE`, or `--set NAME=VALUE`. The first six are also the limits of `auto`.",
        &["Setting", "Default", "Meaning"],
        settings::shown(&Default::default()).into_iter().map(setting),
    );
    let view = |view: &crate::view::View| {
        vec![
            format!("{} {}", view.step, STEPS[view.step - 1]),
            code([view.name]),
            code(view.panes().map(|pane| pane.key)),
            view.about.into(),
        ]
    };
    page += &table(
        "## Views\n\n`:show VIEW`, or `scoredesk show SESSION VIEW [--json]`.",
        &["Step", "View", "Panes in JSON", "How to read it"],
        VIEWS.iter().map(view),
    );
    assert_current("docs/reference.md", &page);
}
