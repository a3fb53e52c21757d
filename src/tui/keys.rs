//! The one table of keys. It drives the keys themselves, the key bar, the help and the reference page.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::error::{Result, usage};
use crate::text::find_name;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Move(Motion),
    Column(isize),
    Pane(isize),
    Tab(isize),
    Step(usize),
    Zoom,
    Search,
    FindNext(isize),
    Sort,
    Mark,
    MarkAll,
    Clear,
    Copy,
    Suspend,
    /// A command. A `{slot}` in it is filled from the row under the cursor, and the key applies only
    /// where all can be. If the result ends in a space or `=`, the prompt opens for the rest.
    Run(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    Rows(isize),
    Pages(isize),
    First,
    Last,
}

pub struct Binding {
    /// What the config file calls it.
    pub name: &'static str,
    pub keys: &'static [&'static str],
    pub action: Action,
    /// Its word in the key bar, if it has a place there.
    pub label: &'static str,
    pub help: &'static str,
}

const fn key(
    name: &'static str,
    keys: &'static [&'static str],
    action: Action,
    label: &'static str,
    help: &'static str,
) -> Binding {
    Binding { name, keys, action, label, help }
}

use Action::Run;

/// Of several bindings of one key, the first that applies is taken.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    key("choose", &["enter"], Run("{enter}"), "choose", "Choose or change the row"),
    key("edit-target", &["e"], Run("{target} "), "edit first", "Edit the target's lists of values before choosing"),
    key("remedy", &["enter"], Run("{remedy}"), "apply remedy", "Apply a finding's remedy"),
    key("edit-remedy", &["e"], Run("{remedy} "), "edit first", "Edit the remedy before applying it"),
    key("remove-step", &["d"], Run("remove-step {step}"), "remove", "Take back a cleaning step"),
    key("target", &["t"], Run("{columns}show target"), "target", "Choose the target"),
    key("ignore", &["space"], Run("role {column} {other-role}"), "ignore/use", "Ignore a column, or use it again"),
    key("role", &["r"], Run("role {column} "), "role", "Give a column a role"),
    key("weight", &["w"], Run("weight {column}"), "weight", "Make a column the weight"),
    key("retype", &["K"], Run("retype {column} "), "kind", "Read a column as another kind"),
    key("event", &["e"], Run("event {panel}"), "define bad", "Change the bad statuses or the horizon"),
    key("cut-here", &["enter"], Run("{cut-here}"), "cut here", "Cut just before this fine class"),
    key("move-category", &["enter"], Run("move {variable} {category} "), "move to bin", "Move this category to another bin"),
    key("merge", &["m"], Run("merge {variable} {bin}"), "merge", "Merge the bin with the next"),
    key("split", &["s"], Run("split {variable} {bin}"), "split", "Split the bin at its best point"),
    key("cut-down", &["["], Run("nudge {variable} {range} down"), "", "Move the bin's upper cut down by a fine class"),
    key("cut-up", &["]"], Run("nudge {variable} {range} up"), "move cut", "Move the bin's upper cut up by a fine class"),
    key("toggle", &["space"], Run("{toggle} {variable}"), "in/out", "Force a variable out of the model, or into it"),
    key("type-cuts", &["c"], Run("{stated} "), "type", "Type exact cuts, or groups of categories"),
    key("auto", &["a"], Run("auto {variable}"), "auto", "Bin automatically again"),
    key("merge-into", &["M"], Run("merge {variable} {bin} "), "merge into", "Merge the bin, such as Missing, with the one whose number you type"),
    key("detach", &["D"], Run("detach {variable} {extras}"), "detach", "Part missing values and special codes from the bin"),
    key("unseen", &["N"], Run("unseen {variable} {anchor}"), "", "Score unseen values as this bin"),
    key("own-woe", &["W"], Run("woe {variable} {anchor} "), "", "Override the bin's WOE"),
    key("special", &["S"], Run("special {specials} "), "special", "Declare special codes"),
    key("auto-with", &["A"], Run("auto {variable} "), "", "Bin automatically with other limits"),
    key("expect", &["e"], Run("expect {variable} "), "expect", "State the expected trend"),
    key("lock", &["L"], Run("{lock} {variable}"), "lock", "Lock or unlock the bins"),
    key("toggle-why", &["d"], Run("{toggle} {variable} "), "with reason", "Force out or in, and type the reason"),
    key("release", &["r"], Run("release {variable}"), "release", "Leave the variable to the selection again"),
    key("see-bins", &["b"], Run("show bins {variable}"), "", "Go to the variable's bins"),
    key("prefer", &["enter"], Run("{prefer}"), "keep second", "Let the second of the pair stay"),
    key("snapshot", &["s"], Run("{snapshots}snapshot "), "snapshot", "Take a snapshot"),
    key("restore", &["r"], Run("{snapshots}restore "), "restore", "Return to a snapshot"),
    key("script", &["e"], Run("{history}export script "), "export", "Export the history as a script"),
    key("uplift", &["e"], Run("{inference}set uplift "), "uplift", "Set the uplift"),
    key("own-points", &["enter"], Run("points {scored-bin} "), "own points", "Give the bin points of your own"),
    key("base-score", &["b"], Run("{scale}set base-score "), "base score", "Set the base score"),
    key("base-odds", &["B"], Run("{scale}set base-odds "), "odds", "Set the base odds"),
    key("pdo", &["p"], Run("{scale}set pdo "), "PDO", "Set the PDO"),
    key("export", &["e"], Run("{scale}export "), "export", "Export the card or the report"),
    key("cutoff-down", &["["], Run("{cutoff}shift-cutoff -1"), "lower", "Lower the cut-off by a point"),
    key("cutoff-up", &["]"], Run("{cutoff}shift-cutoff 1"), "raise", "Raise the cut-off by a point"),
    key("cutoff-far-down", &["{"], Run("{cutoff}shift-cutoff -10"), "", "Lower the cut-off by ten points"),
    key("cutoff-far-up", &["}"], Run("{cutoff}shift-cutoff 10"), "", "Raise the cut-off by ten points"),
    key("cutoff-approval", &["a"], Run("{cutoff}cutoff-for approval "), "approval", "Jump to an approval rate"),
    key("cutoff-bad-rate", &["b"], Run("{cutoff}cutoff-for bad-rate "), "bad rate", "Jump to a bad rate"),
    key("cutoff-profit", &["p"], Run("{cutoff}cutoff-for profit"), "profit", "Jump to the best profit"),
    key("change", &["enter"], Run("{change}"), "change value", "Try another value for the applicant"),
    key("previous-row", &["["], Run("show what-if {previous-row}"), "previous", "Take the previous applicant"),
    key("next-row", &["]"], Run("show what-if {next-row}"), "next", "Take the next applicant"),

    key("down", &["j", "down"], Action::Move(Motion::Rows(1)), "", "Down a row"),
    key("up", &["k", "up"], Action::Move(Motion::Rows(-1)), "", "Up a row"),
    key("page-down", &["pagedown", "ctrl-d"], Action::Move(Motion::Pages(1)), "", "Down a page"),
    key("page-up", &["pageup", "ctrl-u"], Action::Move(Motion::Pages(-1)), "", "Up a page"),
    key("first", &["g", "home"], Action::Move(Motion::First), "", "To the first row"),
    key("last", &["G", "end"], Action::Move(Motion::Last), "", "To the last row"),
    key("right", &["l", "right"], Action::Column(1), "", "To the next column, scrolling if more are hidden"),
    key("left", &["h", "left"], Action::Column(-1), "", "To the previous column"),
    key("next-pane", &["tab"], Action::Pane(1), "", "To the next pane, also one that a small screen hides"),
    key("previous-pane", &["backtab"], Action::Pane(-1), "", "To the previous pane"),
    key("next-view", &[".", ">"], Action::Tab(1), "", "To the step's next view"),
    key("previous-view", &[",", "<"], Action::Tab(-1), "", "To the step's previous view"),
    key("step-1", &["1"], Action::Step(1), "", "To a step, 1 to 9"),
    key("step-2", &["2"], Action::Step(2), "", ""),
    key("step-3", &["3"], Action::Step(3), "", ""),
    key("step-4", &["4"], Action::Step(4), "", ""),
    key("step-5", &["5"], Action::Step(5), "", ""),
    key("step-6", &["6"], Action::Step(6), "", ""),
    key("step-7", &["7"], Action::Step(7), "", ""),
    key("step-8", &["8"], Action::Step(8), "", ""),
    key("step-9", &["9"], Action::Step(9), "", ""),
    key("zoom", &["z"], Action::Zoom, "", "Zoom the pane, or back"),
    key("search", &["/"], Action::Search, "", "Search the table"),
    key("next-match", &["n"], Action::FindNext(1), "", "To the next match"),
    key("previous-match", &["ctrl-p"], Action::FindNext(-1), "", "To the previous match"),
    key("sort", &["o"], Action::Sort, "", "Order by the underlined column: down, up, or as it was"),
    key("mark", &["x"], Action::Mark, "", "Mark a variable or a finding; keys then act on all that are marked"),
    key("mark-matches", &["X"], Action::MarkAll, "", "Mark every match of the search, or without one every row"),
    key("clear", &["esc"], Action::Clear, "", "Clear marks, search and zoom"),
    key("copy", &["y"], Action::Copy, "", "Copy the table to the clipboard"),
    key("save-table", &["Y"], Run("csv "), "", "Save the table as CSV"),
    key("undo", &["u"], Run("undo"), "undo", "Undo"),
    key("redo", &["U", "ctrl-r"], Run("redo"), "", "Redo"),
    key("save", &["ctrl-s"], Run("save"), "", "Save the session"),
    key("suspend", &["ctrl-z"], Action::Suspend, "", "Suspend; fg returns"),
    key("command", &[":"], Run(" "), "command", "Type a command. Tab completes, and Up recalls"),
    key("help", &["?"], Run("help"), "help", "Explain this view, and list keys and commands"),
    key("quit", &["q"], Run("quit"), "quit", "Quit. Nothing is lost"),
];

impl Binding {
    /// Whether it applies wherever the cursor is.
    pub fn is_everywhere(&self) -> bool {
        !matches!(self.action, Run(template) if template.contains('{'))
    }
}

/// A key as the table and the config file spell it.
pub fn key_name(event: KeyEvent) -> String {
    let name = match event.code {
        KeyCode::Char(' ') => "space".into(),
        KeyCode::Char(character) => character.to_string(),
        KeyCode::F(number) => format!("f{number}"),
        other => format!("{other:?}").to_lowercase(),
    };
    if event.modifiers.contains(KeyModifiers::CONTROL) { format!("ctrl-{name}") } else { name }
}

pub struct Keymap {
    /// The user's bindings come first.
    entries: Vec<(String, &'static Binding)>,
    /// Keys that run a command line of the user's.
    commands: Vec<(String, String)>,
}

impl Default for Keymap {
    fn default() -> Self {
        let entries = BINDINGS
            .iter()
            .flat_map(|binding| binding.keys.iter().map(move |key| ((*key).to_owned(), binding)));
        Self { entries: entries.collect(), commands: Vec::new() }
    }
}

impl Keymap {
    /// Gives the key a binding by name, a `:command`, or with `none` nothing.
    pub fn bind(&mut self, key: &str, action: &str) -> Result<()> {
        const NAMED: &str =
            "space enter tab backtab esc backspace delete insert up down left right home end pageup pagedown";
        let bare = key.strip_prefix("ctrl-").unwrap_or(key);
        let is_function = bare.strip_prefix('f').is_some_and(|number| number.parse::<u8>().is_ok());
        if !(bare.chars().count() == 1 || is_function || NAMED.split(' ').any(|name| name == bare))
            || key == "ctrl-c"
        {
            return Err(usage!(
                "\"{key}\" is not a key that can be bound; write x, X, ctrl-x, f5, space or pagedown"
            ));
        }
        let is_binding = action != "none" && !action.starts_with(':');
        let binding = is_binding
            .then(|| find_name("action", action, BINDINGS.iter().map(|binding| binding.name)))
            .transpose()?;
        self.entries.retain(|(other, _)| other != key);
        self.entries.splice(..0, binding.map(|index| (key.to_owned(), &BINDINGS[index])));
        self.commands.extend(action.strip_prefix(':').map(|line| (key.to_owned(), line.to_owned())));
        Ok(())
    }

    pub fn bindings_of<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'static Binding> + 'a {
        self.entries.iter().filter(move |(other, _)| other == key).map(|(_, binding)| *binding)
    }

    pub fn command_of(&self, key: &str) -> Option<&str> {
        self.commands.iter().find(|(other, _)| other == key).map(|(_, line)| line.as_str())
    }

    pub fn keys_of<'a>(&'a self, binding: &'a Binding) -> impl Iterator<Item = &'a str> {
        self.entries.iter().filter(|(_, other)| other.name == binding.name).map(|(key, _)| key.as_str())
    }
}
