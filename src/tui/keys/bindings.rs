//! The one table of keys. It drives the keys themselves, the key bar, the help and the reference
//! page.

use super::action::Action::{self, In, On, Run};
use super::action::Motion;
use crate::analysis::sample::target::CountsAs;
use crate::view::Topic;

pub struct Binding {
    /// What the config file calls it.
    pub name: &'static str,
    pub keys: &'static [&'static str],
    pub action: Action,
    /// Its word in the key bar, if it has a place there.
    pub label: &'static str,
    pub help: &'static str,
}

impl Binding {
    /// Whether it applies wherever the cursor is.
    pub fn is_everywhere(&self) -> bool {
        !matches!(self.action, In(..) | On(_))
    }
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

/// Of several bindings of one key, the first that applies is taken.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    key("choose", &["enter"], On(|at| at.choose()), "choose", "Choose or change the row"),
    key("count-as", &["space"], On(|at| at.count_as_next()), "good/left out/bad", "Count the value as good, indeterminate or bad, in turn"),
    key("count-as-bad", &["b"], On(|at| at.count_as(CountsAs::Bad)), "bad too", "Count the value as bad"),
    key("edit-target", &["e"], On(|at| Some(at.target()? + " ")), "edit first", "Edit the target's lists of values before choosing"),
    key("see-findings", &["enter"], On(|at| at.on_check("show findings")), "findings", "Go to the check's findings"),
    key("remedy-all", &["a"], On(|at| at.on_check("remedy")), "apply all", "Apply the remedies of all the check's open findings"),
    key("remedy", &["enter"], On(|at| at.remedy()), "apply remedy", "Apply a finding's remedy"),
    key("edit-remedy", &["e"], On(|at| Some(at.remedy()? + " ")), "edit first", "Edit the remedy before applying it"),
    key("review", &["v"], On(|at| at.review_or_not()), "reviewed", "Mark the finding or the whole check as reviewed, or take that back"),
    key("remove-step", &["d"], On(|at| at.remove_step()), "remove", "Take back a cleaning step"),
    key("target", &["t"], In(Topic::Columns, "show target"), "target", "Choose the target"),
    key("ignore", &["space"], On(|at| at.ignore_or_use()), "ignore/use", "Ignore a column, or use it again"),
    key("role", &["r"], On(|at| Some(format!("role {} ", at.column()?))), "role", "Give a column a role"),
    key("weight", &["w"], On(|at| Some(format!("weight {}", at.column()?))), "weight", "Make a column the weight"),
    key("date", &["d"], On(|at| Some(format!("date {}", at.column()?))), "date", "Make a column the application date"),
    key("retype", &["K"], On(|at| Some(format!("retype {} ", at.column()?))), "kind", "Read a column as another kind"),
    key("event", &["e"], In(Topic::Panel, "event "), "define bad", "Change the bad statuses or the horizon"),
    key("behaviour", &["b"], In(Topic::Panel, "behaviour as-of "), "behaviour", "Make a behaviour sample at these months"),
    key("cut-here", &["enter"], On(|at| at.cut_here()), "cut/uncut", "Cut just before this fine class, or take that cut away"),
    key("move-category", &["enter"], On(|at| at.move_category()), "move to bin", "Move this category to another bin"),
    key("merge", &["m"], On(|at| at.on_bin("merge", |_| true)), "merge", "Merge the bin with the next"),
    key("split", &["s"], On(|at| at.on_bin("split", |_| true)), "split", "Split the bin at its best point"),
    key("cut-down", &["["], On(|at| Some(at.on_bin("nudge", |bin| bin.has_range)? + " down")), "", "Move the bin's upper cut down by a fine class"),
    key("cut-up", &["]"], On(|at| Some(at.on_bin("nudge", |bin| bin.has_range)? + " up")), "move cut", "Move the bin's upper cut up by a fine class"),
    key("toggle", &["space"], On(|at| at.drop_or_keep()), "in/out", "Force a variable out of the model, or into it. Marked ones all go out"),
    key("type-cuts", &["c"], On(|at| Some(at.bins()?.stated.clone() + " ")), "type", "Type exact cuts, or groups of categories"),
    key("auto", &["a"], On(|at| Some(format!("auto {}", at.variable()?))), "auto", "Bin automatically again"),
    key("merge-into", &["M"], On(|at| Some(at.on_bin("merge", |_| true)? + " ")), "merge into", "Merge the bin, such as Missing, with the one whose number you type"),
    key("detach", &["D"], On(|at| at.on_bin("detach", |bin| bin.has_extras)), "detach", "Part missing values and special codes from the bin"),
    key("unseen", &["N"], On(|at| at.on_anchor("unseen")), "", "Score unseen values as this bin"),
    key("own-woe", &["W"], On(|at| Some(at.on_anchor("woe")? + " ")), "", "Override the bin's WOE"),
    key("special", &["S"], On(|at| at.declare_specials()), "special", "Declare special codes"),
    key("auto-with", &["A"], On(|at| Some(format!("auto {} ", at.variable()?))), "", "Bin automatically with other limits"),
    key("expect", &["e"], On(|at| Some(format!("expect {} ", at.variable()?))), "expect", "State the expected trend"),
    key("trend", &["t"], On(|at| Some(format!("trend {} ", at.variable()?))), "trend", "Hold the variable's trend"),
    key("neutral", &["0"], On(|at| at.neutral_or_not()), "neutral", "Hold the bin neutral, or let it go"),
    key("tie", &["="], On(|at| at.tie_or_untie()), "tie", "Tie the bin to the next, or untie it"),
    key("flip-chart", &["w"], On(|at| at.bins().map(|_| "flip-chart".into())), "WOE/rate", "Draw WOE in the bin chart, or the bad rate"),
    key("let-go", &["r"], On(|at| at.release()), "release", "Release the constraint"),
    key("lock", &["L"], On(|at| at.lock_or_unlock()), "lock", "Lock or unlock the bins"),
    key("toggle-why", &["d"], On(|at| Some(at.on_candidate("drop")? + " ")), "drop", "Force out of the model, and type the reason"),
    key("keep", &["K"], On(|at| Some(at.on_candidate("keep")? + " ")), "keep", "Force into the model, and type the reason"),
    key("release", &["r"], On(|at| Some(format!("release {}", at.variable()?))), "release", "Leave the variable to the selection again"),
    key("see-bins", &["b"], On(|at| Some(format!("show bins {}", at.variable()?))), "", "Go to the variable's bins"),
    key("prefer", &["enter"], On(|at| at.prefer_second()), "keep second", "Let the second of the pair stay"),
    key("see-cause", &["enter"], On(|at| at.see_cause()), "go to cause", "Go to the cause of the alert"),
    key("accept", &["a"], On(|at| at.accept_or_reopen()), "accept/reopen", "Accept the alert with a reason, or open it again"),
    key("snapshot", &["s"], In(Topic::Snapshots, "snapshot "), "snapshot", "Take a snapshot"),
    key("restore", &["r"], In(Topic::Snapshots, "restore "), "restore", "Return to a snapshot"),
    key("script", &["e"], In(Topic::History, "export script "), "export", "Export the history as a script"),
    key("uplift", &["e"], In(Topic::Inference, "set uplift "), "uplift", "Set the uplift"),
    key("add-rejects", &["r"], In(Topic::Inference, "rejects "), "rejects file", "Add rejected applications from a file"),
    key("decision", &["d"], In(Topic::Inference, "decision "), "decision column", "Mark the rejects by a column of the data"),
    key("discover", &["a"], In(Topic::Discovery, "discover"), "take all", "Derive all the variables on offer"),
    key("report-challengers", &["r"], In(Topic::Challengers, "set report-challengers on"), "into the report", "Put the challengers into the model report"),
    key("own-points", &["enter"], On(|at| at.own_points()), "own points", "Give the bin points of your own"),
    key("base-score", &["b"], In(Topic::Scale, "set base-score "), "base score", "Set the base score"),
    key("base-odds", &["B"], In(Topic::Scale, "set base-odds "), "odds", "Set the base odds"),
    key("pdo", &["p"], In(Topic::Scale, "set pdo "), "PDO", "Set the PDO"),
    key("export", &["e"], In(Topic::Scale, "export "), "export", "Export the card or the report"),
    key("cutoff-down", &["["], In(Topic::Cutoff, "shift-cutoff -1"), "lower", "Lower the cut-off by a point"),
    key("cutoff-up", &["]"], In(Topic::Cutoff, "shift-cutoff 1"), "raise", "Raise the cut-off by a point"),
    key("cutoff-far-down", &["{"], In(Topic::Cutoff, "shift-cutoff -10"), "", "Lower the cut-off by ten points"),
    key("cutoff-far-up", &["}"], In(Topic::Cutoff, "shift-cutoff 10"), "", "Raise the cut-off by ten points"),
    key("cutoff-approval", &["a"], In(Topic::Cutoff, "cutoff-for approval "), "approval", "Jump to an approval rate"),
    key("cutoff-bad-rate", &["b"], In(Topic::Cutoff, "cutoff-for bad-rate "), "bad rate", "Jump to a bad rate"),
    key("cutoff-profit", &["p"], In(Topic::Cutoff, "cutoff-for profit"), "profit", "Jump to the best profit"),
    key("change", &["enter"], On(|at| at.change_input()), "change value", "Try another value for the applicant"),
    key("previous-row", &["["], On(|at| at.other_applicant(-1)), "previous", "Take the previous applicant"),
    key("next-row", &["]"], On(|at| at.other_applicant(1)), "next", "Take the next applicant"),

    key("down", &["j", "down"], Action::Move(Motion::Rows(1)), "", "Down a row"),
    key("up", &["k", "up"], Action::Move(Motion::Rows(-1)), "", "Up a row"),
    key("page-down", &["pagedown", "ctrl-d"], Action::Move(Motion::Pages(1)), "", "Down a page"),
    key("page-up", &["pageup", "ctrl-u"], Action::Move(Motion::Pages(-1)), "", "Up a page"),
    key("first", &["g", "home"], Action::Move(Motion::First), "", "To the first row"),
    key("last", &["G", "end"], Action::Move(Motion::Last), "", "To the last row"),
    key("right", &["l", "right"], Action::Column(1), "", "To the next column, scrolling if more are hidden. In a chart, to the next value"),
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
    key("mark", &["x"], Action::Mark, "", "Mark a variable, a value or a finding; keys then act on all that are marked"),
    key("mark-matches", &["X"], Action::MarkAll, "", "Mark every match of the search, or without one every row"),
    key("clear", &["esc"], Action::Clear, "", "Clear marks, search and zoom"),
    key("copy", &["y"], Action::Copy, "", "Copy the table to the clipboard"),
    key("save-table", &["Y"], Run("csv "), "", "Save the table as CSV"),
    key("fit", &["f"], Run("fit"), "", "Change between the smooth fit and the WOE fit"),
    key("alerts", &["!"], Run("show alerts"), "", "List the alerts"),
    key("report", &["R"], Run("export html"), "", "Write the model report, as report.html"),
    key("undo", &["u"], Run("undo"), "undo", "Undo"),
    key("redo", &["U", "ctrl-r"], Run("redo"), "", "Redo"),
    key("save", &["ctrl-s"], Run("save"), "", "Save the session"),
    key("suspend", &["ctrl-z"], Action::Suspend, "", "Suspend; fg returns"),
    key("command", &[":"], Run(" "), "find", "Find a view, a variable or a setting, or type a command. Tab completes, and Up recalls"),
    key("help", &["?"], Run("help"), "help", "Explain this view and its keys. There, / searches all help"),
    key("quit", &["q"], Run("quit"), "quit", "Quit. Nothing is lost"),
];
