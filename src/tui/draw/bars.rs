//! The lines above and below the panes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::text::{put, put_right, wrap};
use crate::progress::Progress;
use crate::text::{clip, plural};
use crate::tui::config::theme::Theme;
use crate::tui::keys::{BINDINGS, Binding};
use crate::tui::state::app::{App, Overlay};
use crate::tui::state::help::Help;
use crate::tui::state::spots::Spot;
use crate::tui::worker::messages::Outcome;
use crate::view::{STEPS, Tone, VIEWS, View, find_view};

/// From these widths on, all steps have their names, and then wider gaps.
const NAMED_STEPS_WIDTH: u16 = 80;
const SPACED_STEPS_WIDTH: u16 = 110;
/// The file's name, and the hint on views, need more room than this.
const ROOM_FOR_FILE: u16 = 10;
const ROOM_FOR_HINT: u16 = 20;
const SHORTEST_TARGET_NAME: usize = 3;
const MOST_MESSAGE_LINES: usize = 4;

pub fn steps(buffer: &mut Buffer, area: Rect, app: &App) {
    let theme = &app.config.theme;
    if app.view.is_none() {
        let rest = put(buffer, area, " scoredesk ", theme.focus);
        put(buffer, rest, " credit scorecards, from data to deployment", theme.faint);
        return;
    }

    let gap = if area.width < SPACED_STEPS_WIDTH { " " } else { "  " };
    let mut rest = area;
    for (name, number) in STEPS.iter().zip(1..) {
        if number > 1 {
            rest = put(buffer, rest, gap, Style::new());
        }
        let start = rest;
        if number == app.page.view.step {
            let ink = theme.focus.patch(theme.selection);
            rest = put(buffer, rest, &format!("[{number} {name}]"), ink);
        } else {
            rest = put(buffer, rest, &number.to_string(), theme.key);
            if area.width >= NAMED_STEPS_WIDTH {
                rest = put(buffer, rest, &format!(" {name}"), Style::new());
            }
        }
        app.spots.add(Rect { width: rest.x - start.x, ..start }, Spot::Step(number));
    }

    if rest.width > ROOM_FOR_FILE
        && let Some(facts) = &app.facts
    {
        put_right(buffer, rest, &clip(&facts.file, usize::from(rest.width) - 2), theme.heading);
    }
}

/// The step's views, and what is taken as bad, which is always in sight.
pub fn views(buffer: &mut Buffer, area: Rect, app: &App) {
    if app.view.is_none() {
        return;
    }
    let theme = &app.config.theme;
    let views: Vec<_> = VIEWS.iter().filter(|view| view.step == app.page.view.step).collect();

    let mut rest = area;
    if app.open_alerts > 0 {
        let alerts = format!(" ! {}", plural(app.open_alerts, "alert"));
        rest = put_right(buffer, rest, &alerts, theme.warning);
    }
    if let Some(outcome) = app.facts.as_ref().and_then(|facts| facts.outcome.as_ref()) {
        let room = usize::from(rest.width).saturating_sub(width_of_names(&views));
        rest = put_right(buffer, rest, &outcome_within(outcome, room), theme.faint);
    }
    view_names(buffer, rest, &views, app);
}

/// With the brackets around one, the sign for those left out, and a gap at the end.
fn width_of_names(views: &[&View]) -> usize {
    const SIGNS: usize = 4;
    views.iter().map(|view| view.name.len() + 1).sum::<usize>() + SIGNS
}

/// Only the column's name is ever cut.
fn outcome_within(outcome: &Outcome, room: usize) -> String {
    let rule = format!("={} {}", outcome.bad, outcome.bad_rate);
    let whole = format!("bad: {}{rule}", outcome.column);
    if whole.width() <= room {
        return whole;
    }
    clip(&outcome.column, room.saturating_sub(rule.width()).max(SHORTEST_TARGET_NAME)) + &rule
}

/// The first views give way until the one shown fits.
fn view_names(buffer: &mut Buffer, area: Rect, views: &[&View], app: &App) {
    let theme = &app.config.theme;
    let shown = views.iter().position(|view| view.name == app.page.view.name).unwrap_or(0);
    let fits_from = |&first: &usize| width_of_names(&views[first..=shown]) <= area.width.into();
    let first = (0..shown).find(fits_from).unwrap_or(shown);

    let mut rest = Rect { width: area.width.saturating_sub(1), ..area };
    if first > 0 {
        rest = put(buffer, rest, "…", Style::new());
    }
    for (place, view) in views.iter().enumerate().skip(first) {
        let start = rest;
        rest = if place == shown {
            put(buffer, rest, &format!(" [{}]", view.name), theme.focus)
        } else {
            put(buffer, rest, &format!(" {}", view.name), Style::new())
        };
        if let Ok(index) = find_view(view.name) {
            app.spots.add(Rect { width: rest.x - start.x, ..start }, Spot::View(index));
        }
    }
    if rest.width > ROOM_FOR_HINT {
        put(buffer, rest, "   . next view", theme.faint);
    }
}

pub fn status_lines(app: &App, width: u16, is_slow: bool) -> Vec<(String, Style)> {
    let room = width - 1;
    let (text, style) = status(app, room.into(), is_slow);
    let lines = wrap(&text, room).into_iter().take(MOST_MESSAGE_LINES);
    lines.map(|line| (format!(" {line}"), style)).collect()
}

/// The command being typed, or the work under way, or the last message, or what to do next.
fn status(app: &App, room: usize, is_slow: bool) -> (String, Style) {
    let theme = &app.config.theme;
    if let Some(Overlay::Prompt(prompt)) = &app.overlay
        && let Some(usage) = prompt.usage()
    {
        return (usage, theme.faint);
    }
    if is_slow && let Some(progress) = &app.running {
        return (work_under_way(app, progress), theme.focus);
    }
    match &app.message {
        // The effect of an edit comes after each key, so it must not cover the panes.
        Some((Tone::Good, text)) if text.contains(" Gini ") => (clip(text, room), theme.good),
        Some((Tone::Warning, text)) => (format!("! {text}"), theme.warning),
        Some((tone, text)) => (text.clone(), theme.tone(*tone)),
        None => (clip(app.page.view.next, room), theme.faint),
    }
}

fn work_under_way(app: &App, progress: &Progress) -> String {
    let mut parts = Vec::new();
    if app.preview.is_some() {
        parts.push("This is the saved card".into());
    }
    parts.push(format!("{}…", progress.stage()));
    if !app.waiting.is_empty() {
        parts.push(format!("{} waiting", plural(app.waiting.len(), "key")));
    }
    parts.push("Ctrl-C cancels".into());
    parts.join(" · ")
}

/// The keys that apply now, and whether the work is saved.
pub fn keys(buffer: &mut Buffer, area: Rect, app: &App) {
    let theme = &app.config.theme;
    if let Some(Overlay::Help(help)) = &app.overlay {
        return keys_in_help(buffer, area, help, theme);
    }
    let (state, style) = match &app.facts {
        Some(_) if app.save_fault.is_some() => ("NOT SAVED", theme.warning),
        Some(facts) if facts.is_named => ("saved", theme.faint),
        Some(_) => ("autosaved", theme.faint),
        None => ("", theme.faint),
    };
    let mut rest = put_right(buffer, area, state, style);
    for hint in hints_within(rest.width.into(), app) {
        rest = put(buffer, rest, &hint.keys, theme.key);
        rest = put(buffer, rest, &hint.label, Style::new());
    }
}

fn keys_in_help(buffer: &mut Buffer, mut area: Rect, help: &Help, theme: &Theme) {
    if let Some(search) = &help.search {
        area = put(buffer, area, &format!(" /{search} "), theme.key);
    }
    let hint = if help.is_typing {
        " Enter ends the search"
    } else {
        " / searches all keys, commands and settings · j k scroll · Esc closes"
    };
    put(buffer, area, hint, theme.faint);
}

/// An entry of the key bar, with its spaces.
struct Hint {
    keys: String,
    label: String,
}

impl Hint {
    fn of(binding: &Binding, app: &App) -> Self {
        let keymap = &app.config.keymap;
        let mut keys = Vec::new();
        // The two keys that move a cut share one entry.
        if binding.name == "cut-up"
            && let Some(partner) = BINDINGS.iter().find(|other| other.name == "cut-down")
        {
            keys.extend(keymap.keys_of(partner).next());
        }
        keys.extend(keymap.keys_of(binding).next());

        let label = match app.page.intents_on_marks(binding.action) {
            Some(intents) => format!("{} {} ", intents[0].command_name(), intents.len()),
            None => format!("{} ", binding.label),
        };
        Self { keys: format!(" {} ", keys.join(" ")), label }
    }
}

/// The keys for the row under the cursor, as many as fit, then those for everywhere. The help's
/// stands last, but has the first claim on the room.
fn hints_within(mut room: usize, app: &App) -> Vec<Hint> {
    let applies = |binding: &&Binding| {
        !binding.label.is_empty() && app.page.applies(binding, &app.config.keymap)
    };
    let (everywhere, here): (Vec<_>, Vec<_>) =
        BINDINGS.iter().filter(applies).partition(|binding| binding.is_everywhere());
    let (help, everywhere): (Vec<_>, Vec<_>) =
        everywhere.into_iter().partition(|binding| binding.name == "help");
    let mut claim = |binding: &Binding| {
        let hint = Hint::of(binding, app);
        room = room.checked_sub(hint.keys.width() + hint.label.width())?;
        Some(hint)
    };

    let help = help.into_iter().find_map(&mut claim);
    let mut hints: Vec<_> = here.into_iter().map_while(&mut claim).collect();
    hints.extend(everywhere.into_iter().filter_map(&mut claim));
    hints.extend(help);
    hints
}
