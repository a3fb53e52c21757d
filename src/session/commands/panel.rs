//! Commands on an account-by-month file: its definition of bad, and the samples that it gives.

use std::ops::RangeInclusive;

use super::{Arguments, Command, Plan, decide};
use crate::analysis::sample::behaviour::{self, Observing};
use crate::analysis::sample::panel::{BadDefinition, PanelColumns};
use crate::analysis::sample::roles::Role;
use crate::analysis::sample::target::Target;
use crate::analysis::sample::vintage::OUTCOME_COLUMN;
use crate::analysis::scale::lending::Lending;
use crate::error::{Result, usage};
use crate::session::plan::no_panel;
use crate::session::words::value;

const USUAL_HORIZON: usize = 12;
const HORIZON: RangeInclusive<f64> = 1.0..=1200.0;

pub const COMMANDS: &[Command] = &[
    decide(
        "panel",
        "FILE ID MONTH STATUS bad STATUS.. [indeterminate STATUS..] horizon N [read OPTION VALUE] \
         [retype COLUMN KIND]",
        "Define bad from an account-by-month file. A status may be 90+ or 30-89",
        panel,
    ),
    decide(
        "event",
        "[bad STATUS..] [indeterminate STATUS..] [horizon N] [closed good|indeterminate]",
        "Change the panel's definition of bad",
        event,
    ),
    decide(
        "join-panel",
        "COLUMN|none",
        "Join the panel's outcomes by this identifier, and make them the target",
        join_panel,
    ),
    decide(
        "behaviour",
        "[none] [as-of MONTH..] [arrears STATUS..] [for-scoring]",
        "Develop on the panel's accounts as they stood in these months, by default the latest \
         that has its whole horizon",
        observe,
    ),
];

fn panel(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let columns = PanelColumns {
        path: arguments.lasting_path()?,
        id: arguments.text()?,
        month: arguments.text()?,
        status: arguments.text()?,
    };
    let definition = BadDefinition {
        bad: Vec::new(),
        indeterminate: Vec::new(),
        horizon: USUAL_HORIZON,
        is_closed_indeterminate: false,
    };
    plan.data.panel = Some((columns, definition));
    event(plan, arguments)?;
    plan.data.panel_reading = arguments.reading()?;
    Ok(())
}

fn event(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    const PARTS: &[&str] = &["bad", "indeterminate", "horizon", "closed"];
    // `closed` may itself be a status, so it ends no list.
    const LISTS_END: &[&str] = &["bad", "indeterminate", "horizon", "read", "retype"];
    let (_, definition) = plan.data.panel.as_mut().ok_or_else(no_panel)?;
    while arguments.is_at(PARTS) {
        if arguments.take("bad") {
            definition.bad = arguments.until(LISTS_END, Arguments::text)?;
        } else if arguments.take("indeterminate") {
            definition.indeterminate = arguments.until(LISTS_END, Arguments::text)?;
        } else if arguments.take("closed") {
            definition.is_closed_indeterminate = arguments.take("indeterminate");
            if !definition.is_closed_indeterminate {
                arguments.expect("good")?;
            }
        } else if arguments.take("horizon") {
            definition.horizon = arguments.number_in(HORIZON)? as usize;
        }
    }
    if definition.bad.is_empty() {
        Err(arguments.misuse("say which statuses are bad"))
    } else {
        Ok(())
    }
}

fn join_panel(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let data = &mut plan.data;
    data.panel.as_ref().ok_or_else(no_panel)?;
    data.joined_by = arguments.or_none(Arguments::column)?;
    let Some(id) = &data.joined_by else {
        data.sampling.target.take_if(|target| target.column == OUTCOME_COLUMN);
        return Ok(());
    };
    let joined = Target::new(OUTCOME_COLUMN.into(), vec!["bad".into()], vec!["good".into()]);
    if let Some(earlier) = data.sampling.target.replace(joined) {
        // The outcome that the panel replaces would predict it all too well.
        data.roles.insert(earlier.column, Role::Ignored);
    }
    data.roles.insert(id.clone(), Role::Identifier);
    Ok(())
}

fn observe(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let data = &mut plan.data;
    data.panel.as_ref().ok_or_else(no_panel)?;
    let Some(observing) = arguments.or_none(observing)? else {
        // Its outcome comes and goes with it.
        if data.behaviour.take().is_some() {
            data.sampling.target = None;
        }
        return Ok(());
    };
    if data.joined_by.is_some() || data.rejects.is_some() {
        return Err(usage!(
            "a behaviour sample takes the place of the applications; \
             first: join-panel none, and rejects none"
        ));
    }
    if let Some(link) = data.links.first().filter(|_| data.behaviour.is_none()) {
        let typed = value(&link.name);
        return Err(usage!("the link {typed} is to the applications; first: link {typed} none"));
    }
    let target = Target::new(behaviour::OUTCOME.into(), vec!["1".into()], Vec::new());
    let sampling = &mut data.sampling;
    sampling.target = (!observing.is_for_scoring).then_some(target);
    sampling.date = None;
    sampling.window = None;
    sampling.decision = None;
    sampling.out_of_time.clear();
    let were_applications = data.behaviour.replace(observing).is_none();
    if were_applications && std::mem::take(&mut plan.policy.lending) != Lending::default() {
        plan.origins.typed_scores.clear();
        plan.origins.typed_grades.clear();
        let warning = "the rules, offers and money were for applications, and are taken back";
        arguments.warn([warning.into()]);
    }
    Ok(())
}

fn observing(arguments: &mut Arguments) -> Result<Observing> {
    const PARTS: &[&str] = &["as-of", "arrears", "for-scoring"];
    let list = |arguments: &mut Arguments| arguments.until(PARTS, Arguments::text);
    Ok(Observing {
        months: arguments.after("as-of", list)?.unwrap_or_default(),
        arrears: arguments.after("arrears", list)?.unwrap_or_default(),
        is_for_scoring: arguments.take("for-scoring"),
    })
}
