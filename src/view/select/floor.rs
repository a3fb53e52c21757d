//! The IVs against the floor. It needs no fit, so it answers a move of the floor at once.

use std::sync::Arc;

use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::selection::dial::{Dial, Notch, is_judged_by_floor};
use crate::analysis::model::selection::pool::screen;
use crate::analysis::model::variables::Binned;
use crate::error::{Error, Result, optional};
use crate::math::ln;
use crate::ordering::ShortSort;
use crate::text::{clip, exact};
use crate::view::bins::variables::about_variable;
use crate::view::pane::decimal;
use crate::view::rejects::basis::Basis;
use crate::view::{Cell, Context, Pane, Row, Tone, Topic, columns, row};

/// A bar spans these IVs on a log scale, since the floor lies among the small ones.
const EMPTY_BAR_IV: f64 = 0.001;
const FULL_BAR_IV: f64 = 1.0;
/// Two names and their words fit a line of a small screen.
const WIDEST_NAME: usize = 20;

pub fn floor(context: &Context) -> Result<Pane> {
    let pruning = &context.plan.card.fitting.pruning;
    let mut variables = context.screened()?.to_vec();
    let dial = context.floor_dial()?;
    // Where the fit fails, the floor may be the way to mend it.
    let model = optional(model_if_ready(context))?.flatten();
    variables.order_by(|a, b| {
        a.flaw.is_some().cmp(&b.flaw.is_some()).then(b.woe_table.iv.total_cmp(&a.woe_table.iv))
    });
    let rows = variables.iter().map(|variable| line(context, variable, model.as_deref()));

    let is_below = |variable: &Binned| {
        is_judged_by_floor(variable, pruning) && variable.woe_table.iv < pruning.min_iv
    };
    let below = variables.iter().filter(|variable| is_below(variable)).count();
    let mut title = format!("IV floor {} · keeps {below} out", exact(pruning.min_iv));
    if let Some(model) = &model {
        title += &format!(" · {} of {} in", model.members.len(), variables.len());
    }
    let columns = columns![variable: "Variable", iv: "Own IV", bar: "", card: "Card"];
    Ok(Pane::table(title, columns, rows)
        .noting(Tone::Faint, next_moves(context, &dial, ["passes", "stops"]))
        .resting_on(Basis::of_selection(context), context)
        .about(Topic::IvFloor))
}

/// `None` while it is still being fitted. A pane is made again once the points follow, but imported
/// points wait for no model, so there the pane must wait.
pub(super) fn model_if_ready(context: &Context) -> Result<Option<Arc<Model>>> {
    match context.model() {
        Err(Error::Cancelled) if context.plan.card.is_fitted() => Ok(None),
        model => model.map(Some),
    }
}

fn line(context: &Context, variable: &Binned, model: Option<&Model>) -> Row {
    let pruning = &context.plan.card.fitting.pruning;
    let name = &variable.name;
    let screened_out = screen(variable, pruning);
    let is_in = model.is_some_and(|model| model.member(name).is_some());
    let exclusion = screened_out.as_ref().or(model.and_then(|model| model.exclusion_of(name)));
    let verdict = match exclusion {
        Some(exclusion) => in_brief(exclusion),
        None if pruning.is_forced(variable) => "in: kept",
        None if is_in => "in",
        None => "",
    };

    let iv = variable.woe_table.iv;
    let gauge = Cell::Gauge { share: share_of_bar(iv), line: share_of_bar(pruning.min_iv) };
    let line = row![name, decimal(variable.has_bins().then_some(iv), 3), gauge, verdict];
    Row {
        tone: if exclusion.is_some() { Tone::Faint } else { Tone::Plain },
        ..about_variable(line, context, name, is_in)
    }
}

/// Outside 0 to 1 for an IV beyond the bar's ends.
fn share_of_bar(iv: f64) -> f64 {
    ln(iv.max(f64::MIN_POSITIVE) / EMPTY_BAR_IV) / ln(FULL_BAR_IV / EMPTY_BAR_IV)
}

fn in_brief(exclusion: &Exclusion) -> &'static str {
    use Exclusion::*;
    match exclusion {
        Dropped(_) => "dropped by the analyst",
        NotChosen => "out: not chosen",
        Flawed(_) => "out: set aside",
        LowIv { .. } => "out: low IV",
        WithinChance(_) => "out: within chance",
        Flat | Level | NoSoundStep => "out: flat",
        Correlated { .. } | Identical(_) => "out: correlated",
        Combination(_) | Collinear | HighVif { .. } => "out: collinear",
        Weak { .. } | LittleEvidence { .. } | Negligible(_) | ShrunkToZero => "out: adds little",
        Unsettled => "out: borderline",
        WrongSign => "out: wrong sign",
        OverCap(_) | NoRoom | NotShortlisted(_) => "out: no room",
        Separates | SeparatesWithOthers | BinSeparates(_) => "out: separates",
        Fades(_) => "out: fades",
    }
}

/// Whom a move would take across the line. `verbs` are for a move down, and for one up.
pub(super) fn next_moves(context: &Context, dial: &Dial, verbs: [&str; 2]) -> Option<String> {
    if context.plan.card.fitting.pruning.only.is_some() {
        return Some("You chose the variables; :only none ends that.".into());
    }
    let words = |way: &str, verb: &str, notch: &Option<Notch>| {
        Some(format!("{way} {verb} {}", clip(&notch.as_ref()?.variable, WIDEST_NAME)))
    };
    let moves = [words("Lowering", verbs[0], &dial.down), words("Raising", verbs[1], &dial.up)];
    moves.into_iter().flatten().reduce(|down, up| format!("{down} · {up}"))
}
