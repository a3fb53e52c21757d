//! The lines above and below the panes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::text::{put, put_right, wrap};
use crate::text::{clip, plural};
use crate::tui::keys::{BINDINGS, Binding};
use crate::tui::state::app::{App, Overlay};
use crate::tui::state::spots::Spot;
use crate::tui::worker::messages::Outcome;
use crate::view::{STEPS, Tone, VIEWS, find_view};

const MOST_MESSAGE_LINES: usize = 4;

pub fn steps(buffer: &mut Buffer, mut area: Rect, app: &App) {
    let theme = &app.config.theme;
    if app.view.is_none() {
        let rest = put(buffer, area, " scoredesk ", theme.focus);
        put(buffer, rest, " credit scorecards, from data to deployment", theme.faint);
        return;
    }
    let (is_narrow, gap) = (area.width < 80, if area.width < 110 { " " } else { "  " });
    for (name, number) in STEPS.iter().zip(1..) {
        area = put(buffer, area, if number > 1 { gap } else { "" }, Style::new());
        let start = area;
        area = if number == app.page.view.step {
            put(buffer, area, &format!("[{number} {name}]"), theme.focus.patch(theme.selection))
        } else {
            let rest = put(buffer, area, &number.to_string(), theme.key);
            put(
                buffer,
                rest,
                &if is_narrow { String::new() } else { format!(" {name}") },
                Style::new(),
            )
        };
        app.spots.add(Rect { width: area.x - start.x, ..start }, Spot::Step(number));
    }
    if let Some(facts) = app.facts.as_ref().filter(|_| area.width > 10) {
        put_right(buffer, area, &clip(&facts.file, usize::from(area.width) - 2), theme.heading);
    }
}

/// The step's views, and what is taken as bad, which is always in sight.
pub fn views(buffer: &mut Buffer, area: Rect, app: &App) {
    let theme = &app.config.theme;
    let views: Vec<_> = VIEWS.iter().filter(|view| view.step == app.page.view.step).collect();
    let needed: usize = views.iter().map(|view| view.name.len() + 1).sum::<usize>() + 4;
    let alerts = if app.open_alerts == 0 {
        String::new()
    } else {
        format!(" ! {}", plural(app.open_alerts, "alert"))
    };
    let area =
        put_right(buffer, area, if app.view.is_some() { &alerts } else { "" }, theme.warning);
    let room = usize::from(area.width).saturating_sub(needed);
    let outcome = app
        .facts
        .as_ref()
        .and_then(|facts| facts.outcome.as_ref())
        .filter(|_| app.view.is_some())
        .map_or(String::new(), |Outcome { column, bad, bad_rate }| {
            let rest = &format!("={bad} {bad_rate}");
            let whole = format!("bad: {column}{rest}");
            if whole.width() <= room {
                whole
            } else {
                clip(column, room.saturating_sub(rest.width()).max(3)) + rest
            }
        });
    let mut rest = put_right(buffer, area, &outcome, theme.faint);
    // The first views give way until the one shown fits.
    let shown = views.iter().position(|view| view.name == app.page.view.name).unwrap_or(0);
    let reach = |first: &usize| {
        views.iter().take(shown + 1).skip(*first).map(|view| view.name.len() + 1).sum::<usize>() + 4
    };
    let first = (0..shown).find(|first| reach(first) <= rest.width.into()).unwrap_or(shown);
    rest = put(
        buffer,
        Rect { width: rest.width.saturating_sub(1), ..rest },
        if first > 0 { "…" } else { "" },
        Style::new(),
    );
    for view in &views[first..] {
        let (is_shown, start) = (view.name == app.page.view.name, rest);
        rest = put(
            buffer,
            rest,
            &if is_shown { format!(" [{}]", view.name) } else { format!(" {}", view.name) },
            if is_shown { theme.focus } else { Style::new() },
        );
        if let Ok(index) = find_view(view.name) {
            app.spots.add(Rect { width: rest.x - start.x, ..start }, Spot::View(index));
        }
    }
    if !views.is_empty() && rest.width > 20 {
        put(buffer, rest, "   . next view", theme.faint);
    }
}

/// The work under way, or the last message, or what to do next.
pub fn status_lines(app: &App, width: u16, is_slow: bool) -> Vec<(String, Style)> {
    let theme = &app.config.theme;
    let usage =
        if let Some(Overlay::Prompt(prompt)) = &app.overlay { prompt.usage() } else { None };
    let (text, style) = match (usage, app.running.as_ref().filter(|_| is_slow), &app.message) {
        (Some(usage), ..) => (usage, theme.faint),
        (_, Some(progress), _) => {
            let waiting = if app.waiting.is_empty() {
                String::new()
            } else {
                format!(" · {} waiting", plural(app.waiting.len(), "key"))
            };
            let shown = if app.preview.is_some() { "This is the saved card · " } else { "" };
            (format!("{shown}{}…{waiting} · Ctrl-C cancels", progress.stage()), theme.focus)
        }
        (.., Some((Tone::Good, text))) if text.contains(" Gini ") => {
            (clip(text, usize::from(width) - 1), theme.good)
        }
        (.., Some((tone, text))) => {
            (format!("{}{text}", if *tone == Tone::Warning { "! " } else { "" }), theme.tone(*tone))
        }
        _ => (clip(app.page.view.next, usize::from(width) - 1), theme.faint),
    };
    wrap(&text, width - 1)
        .into_iter()
        .take(MOST_MESSAGE_LINES)
        .map(|line| (format!(" {line}"), style))
        .collect()
}

/// The keys for the row under the cursor, as many as fit, then those for everywhere.
pub fn keys(buffer: &mut Buffer, area: Rect, app: &App) {
    let (theme, keymap) = (&app.config.theme, &app.config.keymap);
    if let Some(Overlay::Help(help)) = &app.overlay {
        let rest = put(
            buffer,
            area,
            &help.search.as_ref().map_or(String::new(), |search| format!(" /{search} ")),
            theme.key,
        );
        let hint = if help.is_typing {
            " Enter ends the search"
        } else {
            " / searches all keys, commands and settings · j k scroll · Esc closes"
        };
        put(buffer, rest, hint, theme.faint);
        return;
    }
    let (state, style) = match &app.facts {
        Some(_) if app.save_fault.is_some() => ("NOT SAVED", theme.warning),
        Some(facts) => (if facts.is_named { "saved" } else { "autosaved" }, theme.faint),
        None => ("", theme.faint),
    };
    let mut rest = put_right(buffer, area, state, style);
    let entry = |binding: &'static Binding| {
        let partner =
            BINDINGS.iter().find(|other| binding.name == "cut-up" && other.name == "cut-down");
        let keys: Vec<_> = partner
            .into_iter()
            .chain([binding])
            .filter_map(|binding| keymap.keys_of(binding).next())
            .collect();
        let on_marks = app
            .page
            .intents_on_marks(binding.action)
            .map(|intents| format!("{} {}", intents[0].command_name(), intents.len()));
        (
            format!(" {} ", keys.join(" ")),
            format!("{} ", on_marks.as_deref().unwrap_or(binding.label)),
        )
    };
    let (always, here): (Vec<_>, Vec<_>) = BINDINGS
        .iter()
        .filter(|binding| !binding.label.is_empty() && app.page.applies(binding, keymap))
        .partition(|binding| binding.is_everywhere());
    let mut room = usize::from(rest.width);
    let mut fits = |binding: &&'static Binding| {
        let (keys, label) = entry(binding);
        let Some(left) = room.checked_sub(keys.width() + label.width()) else { return false };
        room = left;
        true
    };
    let help: Vec<_> =
        always.iter().copied().filter(|binding| binding.name == "help").filter(&mut fits).collect();
    let here: Vec<_> = here.into_iter().take_while(&mut fits).collect();
    let always: Vec<_> =
        always.into_iter().filter(|binding| binding.name != "help").filter(&mut fits).collect();
    for (keys, label) in [here, always, help].concat().into_iter().map(entry) {
        rest = put(buffer, rest, &keys, theme.key);
        rest = put(buffer, rest, &label, Style::new());
    }
}
