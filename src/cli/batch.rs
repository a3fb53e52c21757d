//! The batch commands that develop a card, and show it.

use std::collections::BTreeSet;
use std::path::Path;

use super::arguments::{Decisions, OnData, OnSession};
use super::console::{print, print_json, print_panes, say, warn};
use crate::analysis::evidence::alerts::Alert;
use crate::analysis::finding::{Finding, Kind};
use crate::error::{Error, Result, input};
use crate::export::json;
use crate::progress::Progress;
use crate::session::{Script, Session, Turn, check_not_among, is_session_file};
use crate::text::{fixed, percent, plural, printable, some_of};
use crate::view::overview::headline::Headline;
use crate::view::report::outcome_summary;
use crate::view::{
    Context, Focus, Link, Pane, Tone, VIEWS, find_pane, find_view, link_summary, meaning_of_bad,
};

const MOST_NOTES_LISTED: usize = 4;

pub fn look<T>(
    session: &Session,
    progress: &Progress,
    work: impl FnOnce(&Context) -> Result<T>,
) -> Result<T> {
    work(&Context {
        derived: session.derive(progress),
        history: session.history(),
        focus: &Focus::default(),
    })
}

/// Panes by their view and key.
pub fn panes(context: &Context, wanted: &[(&str, &str)]) -> Result<Vec<Pane>> {
    wanted.iter().map(|(view, key)| (find_pane(view, key)?.build)(context)).collect()
}

fn decide(session: &mut Session, decisions: &Decisions, progress: &Progress) -> Result<()> {
    // The options come first. Those of a new session were chosen without a figure to go by.
    let mut is_blind = session.history().done.is_empty();
    for script in decisions.scripts()? {
        warn(session.run_script(&script, progress)?);
        if std::mem::take(&mut is_blind) {
            session.mark_as_blind();
        }
    }
    if decisions.discover && session.derive(progress).discovered().is_empty() {
        say(
            "",
            "The search found no ratio, difference or crossing that adds to the card beyond chance",
        );
    }
    Ok(())
}

fn on_data(on: &OnData, progress: &Progress) -> Result<Session> {
    if is_session_file(&on.data) {
        return Err(input!(
            "{} is JSON, not data; `run` and `show` take a session",
            on.data.display()
        ));
    }
    let mut session = Session::new(&on.data);
    decide(&mut session, &on.decisions, progress)?;
    Ok(session)
}

/// For a look at the data, where nothing need be held out.
fn on_all_rows(on: &OnData, progress: &Progress) -> Result<Session> {
    let mut session = on_data(on, progress)?;
    session.run_script(&Script::of(vec!["set validation 0".into()]), progress)?;
    Ok(session)
}

/// Opens a session, relinked to other data if that is given.
pub fn open(path: &Path, data: Option<&Path>, progress: &Progress) -> Result<Session> {
    let mut session = Session::open(path)?;
    if let Some(data) = data {
        session.relink(Some(data), progress)?;
    }
    Ok(session)
}

fn tell_of_edition(context: &Context) {
    if context.plan.stated_edition.is_none() {
        say(
            "",
            "No edition is stated, so the defaults are those of edition 1; --edition 3 has better \
             ones",
        );
    }
}

/// Whatever was guessed, left out or taken as bad is said, also beside JSON.
fn tell_of_data(context: &Context) -> Result<()> {
    let loaded = context.loaded()?;
    tell_of_edition(context);
    warn(&loaded.import.notes);
    if let Some(rejects) = context.rejects_file()? {
        warn(rejects.import.notes.iter().map(|note| format!("rejects file: {note}")));
    }
    warn(context.panel_notes()?);
    for link in &context.plan.data.links {
        say("", &link_summary(&*context.matched(link)?));
    }
    warn(context.link_notes()?);
    let population = context.population()?;
    warn(population.remarks());
    for loss in &population.waterfall {
        say("", &format!("{} left out: {}", plural(loss.rows, "row"), loss.cause));
    }
    for name in population.sealed_names() {
        say("", &format!("The sample {name} is sealed, and is in no figure"));
    }
    if let Ok(summary) = &outcome_summary(context) {
        say("", summary);
    }
    Ok(())
}

pub fn check(on: &OnData, progress: &Progress) -> Result<()> {
    look(&on_all_rows(on, progress)?, progress, |context| {
        tell_of_data(context)?;
        let findings = panes(context, &[("findings", "findings")])?;
        if on.json {
            return print_json(&json::check(context, &findings[0])?);
        }
        let mut shown = panes(context, &[("import", "import"), ("columns", "columns")])?;
        shown[1].notes.retain(|(tone, _)| *tone == Tone::Plain);
        print_panes(shown.iter().chain(&findings))
    })
}

pub fn bin(on: &OnData, progress: &Progress) -> Result<()> {
    look(&on_all_rows(on, progress)?, progress, |context| {
        let variables = context.ranked_variables()?;
        tell_of_data(context)?;
        if on.json {
            return print_json(&json::bin(context)?);
        }
        for variable in &variables {
            if let Some(flaw) = &variable.flaw {
                print(printable(&format!("{} is set aside, {flaw}", variable.name)) + "\n\n")?;
            }
            if !variable.has_bins() {
                continue;
            }
            // Only what is quick, so that no model is fitted for the points column.
            let focus = Focus { variable: Some(variable.name.clone()), arguments: Vec::new() };
            let context =
                Context { derived: context.derived.quick_only(), focus: &focus, ..*context };
            print_panes(&panes(&context, &[("bins", "bins")])?)?;
        }
        Ok(())
    })
}

fn finish(
    session: &Session,
    out: Option<&Path>,
    is_json: bool,
    progress: &Progress,
) -> Result<bool> {
    finish_with(session, out, is_json, progress, |context| {
        if is_json {
            print_json(&json::build(context)?)
        } else {
            print_panes(&panes(context, &panes_of_a_build(context))?)
        }
    })
}

/// Saves only once the decisions have given a card. Returns whether an alert is open.
pub fn finish_with(
    session: &Session,
    out: Option<&Path>,
    is_json: bool,
    progress: &Progress,
    print_result: impl FnOnce(&Context) -> Result<()>,
) -> Result<bool> {
    look(session, progress, |context| {
        if let Err(error) = context.card() {
            // What was left out may be the cause.
            context.population()?;
            tell_of_data(context)?;
            return Err(error);
        }
        let mut open = context.alerts()?;
        open.retain(Alert::is_open);
        say("", &result(context, open.len())?);
        warn(open.iter().map(|alert| format!("{} [{}]", alert.text, alert.id)));
        tell_of_data(context)?;
        if context.plan.card.is_fitted() {
            tell_of_model(context, is_json)?;
        }

        if let Some(out) = out {
            warn(session.save(out, progress)?);
        }
        print_result(context)?;
        Ok(!open.is_empty())
    })
}

fn result(context: &Context, open_alerts: usize) -> Result<String> {
    let headline = Headline::of(context)?;
    let mut parts = vec![format!("A card of {}", plural(headline.variables, "variable"))];
    let power = context.power()?;
    parts.extend(power.gini.map(|gini| format!("Gini {} on {}", fixed(gini, 3), power.rows)));
    parts.extend(headline.approval_rate.map(|rate| format!("approves {}", percent(rate))));
    if open_alerts > 0 {
        parts.push(format!("{} open", plural(open_alerts, "alert")));
    }
    Ok(parts.join(" · "))
}

/// A person gets many notes on variables as a count. A log beside JSON gets them all.
fn tell_of_model(context: &Context, is_json: bool) -> Result<()> {
    if let Some(inferred) = context.inferred()? {
        warn(&inferred.notes);
    }
    warn(context.plan.card.fitting.fit_overruled());

    // What is taken as a code changes how values are read, which is never left unsaid.
    let (of_reading, notes): (Vec<_>, Vec<_>) =
        context.model_warnings()?.into_iter().partition(|note| note.kind == Kind::SpecialCode);
    warn(of_reading);
    if is_json || notes.len() <= MOST_NOTES_LISTED {
        warn(notes);
    } else {
        let names: BTreeSet<_> = notes.iter().map(Finding::column).collect();
        let (notes, names) = (notes.len(), some_of(names, MOST_NOTES_LISTED));
        say("", &format!("{notes} further notes, on {names}: see the views bins and selection"));
    }
    Ok(())
}

fn panes_of_a_build(context: &Context) -> Vec<(&'static str, &'static str)> {
    let sampling = &context.plan.data.sampling;
    let is_fitted = context.plan.card.is_fitted();
    let is_ordinal = is_fitted && sampling.is_ordinal();
    let wanted = [
        (!context.discovered().is_empty(), ("discovery", "taken")),
        (is_fitted, ("selection", "variables")),
        (context.plan.card.inference.method.changes_rows(), ("inference", "summary")),
        (is_fitted, ("model", "coefficients")),
        (true, ("points", "points")),
        (is_ordinal, ("ordinal", "thresholds")),
        (is_ordinal, ("ordinal", "grades")),
        (is_ordinal, ("ordinal", "ranking")),
        (sampling.target.is_some() && !is_ordinal, ("points", "ranking")),
    ];
    wanted.into_iter().filter_map(|(applies, pane)| applies.then_some(pane)).collect()
}

pub fn take_turn(session: &Path) -> Turn {
    Turn::at(session, || say("", &format!("Waiting for another run on {}", session.display())))
}

pub fn check_output(out: Option<&Path>, decisions: &Decisions) -> Result<()> {
    let Some(out) = out else { return Ok(()) };
    check_not_among(out, decisions.script.iter().chain(&decisions.import_points).map(AsRef::as_ref))
}

pub fn build(on: &OnData, out: Option<&Path>, progress: &Progress) -> Result<bool> {
    check_output(out, &on.decisions)?;
    let _turn = out.map(take_turn);
    finish(&on_data(on, progress)?, out, on.json, progress)
}

pub fn run(on: &OnSession, out: Option<&Path>, progress: &Progress) -> Result<bool> {
    check_output(out, &on.decisions)?;
    let out = out.unwrap_or(&on.session);
    let _turn = take_turn(out);
    let mut session = open(&on.session, on.data.as_deref(), progress)?;
    decide(&mut session, &on.decisions, progress)?;
    warn(session.drift_from_saved(progress));
    finish(&session, Some(out), on.json, progress)
}

pub fn challenge(on: &OnSession, progress: &Progress) -> Result<()> {
    let mut session = open(&on.session, on.data.as_deref(), progress)?;
    decide(&mut session, &on.decisions, progress)?;
    look(&session, progress, |context| {
        if on.json {
            return print_json(&json::challenge(context)?);
        }
        print_panes(&panes(context, &[("challengers", "models"), ("challengers", "gains")])?)
    })
}

/// Shows the panes that can be shown. It fails only if none can.
pub fn show(
    on: &OnSession,
    view: Option<&str>,
    arguments: &[String],
    progress: &Progress,
) -> Result<()> {
    let Some(view) = view else {
        return print(
            VIEWS
                .iter()
                .map(|view| format!("{} {:<9} {}\n", view.step, view.step_name(), view.name))
                .collect::<String>(),
        );
    };
    let view = &VIEWS[find_view(view)?];
    let mut session = if on.session.exists() && is_session_file(&on.session) {
        open(&on.session, on.data.as_deref(), progress)?
    } else {
        Session::new(&on.session)
    };
    decide(&mut session, &on.decisions, progress)?;
    let is_linked = view.panes().any(|spec| spec.link == Link::Follows);
    let focus = Focus {
        variable: arguments.first().filter(|_| is_linked).cloned(),
        arguments: arguments.to_vec(),
    };
    let context =
        Context { derived: session.derive(progress), history: session.history(), focus: &focus };
    let (mut shown, mut faults) = (Vec::new(), Vec::<Error>::new());
    for spec in view.panes() {
        match (spec.build)(&context) {
            Ok(pane) => shown.push((spec.key, pane)),
            Err(error) if spec.link == Link::Follows && focus.variable.is_some() => {
                return Err(error);
            }
            Err(error) => faults.push(error),
        }
    }
    progress.check()?;
    if shown.is_empty() {
        return Err(faults.swap_remove(0));
    }
    tell_of_edition(&context);
    if context.plan.data.sampling.is_ordinal()
        && let Ok(population) = context.population()
    {
        warn(meaning_of_bad(&population));
    }
    let mut faults: Vec<_> = faults.iter().map(Error::to_string).collect();
    faults.dedup();
    warn(faults);
    if on.json {
        print_json(&shown.iter().map(|(key, pane)| (*key, json::pane(pane))).collect())
    } else {
        print_panes(shown.iter().map(|(_, pane)| pane))
    }
}
