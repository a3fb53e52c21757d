//! Commands on points, grades, the cut-off, reasons and monitoring.

use super::bins::overridden_bin;
use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::evidence::alerts::ScoreThreshold;
use crate::analysis::evidence::monitor::Monitoring;
use crate::analysis::scale::points_file::{self, Holds, Part, PointsFile, Row};
use crate::analysis::scale::strategy;
use crate::binning::Range;
use crate::card::Cutoff;
use crate::card::scaling::{Preset, Scaling};
use crate::error::{Result, input, usage};
use crate::math::ln;
use crate::session::plan::PointsSource;
use crate::session::settings::SCORE;
use crate::session::words::value;
use crate::text::{exact, find_name, percent, significant};

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    decide("preset", "600-at-50|600-at-20|660-at-20|200-at-50", "Take a common base score and base odds", preset),
    decide("range", "LOW HIGH|none", "Scale so that the lowest and highest possible scores are these", range),
    decide("points", "VARIABLE BIN NUMBER|none", "Give a bin points of your own. They are marked", own_points),
    resolve("import-points", "FILE", "Use an existing or expert points table in place of the model and of your own points", import_points),
    decide("expert", "VARIABLE|none POINTS range LOW HIGH|value VALUE|missing|unseen|base|steps TEXT [log-odds NUMBER]", "Add one row of such a table. none returns to the model", expert_row),
    
    decide("cutoff", "SCORE|none [refer SCORE] [for AIM]", "Approve from this score, and refer from a lower one", cutoff),
    resolve("cutoff-for", "approval|bad-rate|profit [RATE]", "Find the cut-off for an approval rate, a bad rate or the best profit", cutoff_for),
    resolve("shift-cutoff", "NUMBER", "Move the cut-off by so many points", shift_cutoff),
    decide("wording", "VARIABLE TEXT", "Word the reason that a variable gives", wording),
    decide("monitor", "FILE|none [by COLUMN] [target COLUMN] [bad VALUE..] [good VALUE..] [decision COLUMN] [rejected VALUE..] [weight COLUMN] [id COLUMN] [read OPTION VALUE] [retype COLUMN KIND]", "Monitor new data", monitor),
    decide("verify", "FILE|none", "Compare the column score of another system's file with the card", verify),
];

fn preset(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let scaling = &mut plan.card.points.scaling;
    (scaling.base_score, scaling.base_odds) = arguments.choice::<Preset>()?.anchor();
    (scaling.pdo, scaling.odds_multiple, scaling.range) = (20.0, 2.0, None);
    Ok(())
}

fn range(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.card.points.scaling.range = arguments.or_none(|arguments| {
        let (low, high) = (arguments.number_in(SCORE)?, arguments.number_in(SCORE)?);
        if low < high { Ok((low, high)) } else { Err(usage!("the range must rise")) }
    })?;
    Ok(())
}

fn own_points(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.column()?;
    let anchor = overridden_bin(arguments, &name)?;
    let own = &mut plan.card.points.own_points;
    own.retain(|(variable, other, _)| (variable, other) != (&name, &anchor));
    own.extend(
        arguments
            .or_none(|arguments| arguments.number_in(SCORE))?
            .map(|points| (name, anchor, points)),
    );
    Ok(())
}

fn import_points(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let line = |row: Row| {
        let end = |end: Option<f64>| end.map_or("none".into(), exact);
        let holds = match row.holds {
            Holds::Range(range) => format!("range {} {}", end(range.low), end(range.high)),
            Holds::Value(text) => format!("value {}", value(&text)),
            Holds::Missing => "missing".into(),
            Holds::Unseen => "unseen".into(),
            Holds::Base => "base".into(),
            Holds::Steps(text) => format!("steps {}", value(&text)),
        };
        let log_odds =
            row.log_odds.map_or(String::new(), |log_odds| format!(" log-odds {}", exact(log_odds)));
        format!("expert {} {} {holds}{log_odds}", value(&row.variable), exact(row.points))
    };
    let PointsFile { rows, scale } = points_file::read(&arguments.path()?, data.progress)?;
    let mut lines = vec!["expert none".to_owned()];
    // A scale that the analyst has stated outranks the table's.
    let (stated, usual) = (data.plan.card.points.scaling.scale(), Scaling::default());
    let is_unstated =
        (stated.factor, stated.offset) == (usual.scale().factor, usual.scale().offset);
    if let Some(scale) = scale.filter(|_| is_unstated) {
        let settings = [("base-score", scale.score(-ln(usual.base_odds))), ("pdo", scale.pdo())];
        lines.extend(
            settings.map(|(name, figure)| format!("set {name} {}", exact(significant(figure, 12)))),
        );
    }
    Ok(lines.into_iter().chain(rows.into_iter().map(line)).collect())
}

fn expert_row(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let variable = arguments.or_none(Arguments::text)?;
    // Between the model and a table, own points would land on other bins.
    if variable.is_some() == plan.card.is_fitted() {
        plan.card.points.own_points.clear();
    }
    let Some(variable) = variable else {
        plan.card.source = PointsSource::Model;
        return Ok(());
    };
    let points = arguments.number_in(SCORE)?;
    let holds = match arguments.choice()? {
        Part::Range => Holds::Range(Range {
            low: arguments.or_none(Arguments::number)?,
            high: arguments.or_none(Arguments::number)?,
        }),
        Part::Value => Holds::Value(arguments.text()?),
        Part::Missing => Holds::Missing,
        Part::Unseen => Holds::Unseen,
        Part::Base => Holds::Base,
        Part::Steps => Holds::Steps(arguments.text()?),
    };
    let log_odds = arguments.take("log-odds").then(|| arguments.number()).transpose()?;
    let row = Row { variable, holds, points, log_odds };
    match &mut plan.card.source {
        PointsSource::Imported(rows) => rows.push(row),
        PointsSource::Model => plan.card.source = PointsSource::Imported(vec![row]),
    }
    Ok(())
}

fn cutoff(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.policy.cutoff = arguments.or_none(|arguments| {
        let approve = arguments.number_in(SCORE)?;
        let refer = arguments.take("refer").then(|| arguments.number_in(SCORE)).transpose()?;
        if refer.is_some_and(|refer| refer >= approve) {
            Err(usage!("the refer band must start below the cut-off"))
        } else {
            Ok(Cutoff { approve, refer })
        }
    })?;
    plan.review.cutoff_goal = arguments.take("for").then(|| arguments.sentence());
    plan.note_typed(ScoreThreshold::Cutoff);
    Ok(())
}

/// A refer band keeps its width.
fn cutoff_command(data: &Derived, approve: f64) -> Result<Vec<String>> {
    let scale = data.points()?.card.scale;
    let refer = data
        .plan
        .policy
        .cutoff
        .and_then(|old| Some(scale.round(old.refer? + approve - old.approve)));
    Ok(vec![format!(
        "cutoff {}{}",
        exact(scale.round(approve)),
        refer.map_or(String::new(), |refer| format!(" refer {}", exact(refer)))
    )])
}

fn cutoff_for(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (distribution, _) = data.strategy_distribution()?;
    const AIMS: [&str; 3] = ["approval", "bad-rate", "profit"];
    let aim = find_name("aim", &arguments.text()?, AIMS)?;
    let rate = (aim < 2).then(|| rate(arguments)).transpose()?;
    let found = match (aim, rate) {
        (0, Some(rate)) => strategy::for_approval_rate(&distribution, rate),
        (_, Some(rate)) => {
            Some(strategy::for_bad_rate(&distribution, rate).ok_or_else(|| {
                input!("no cut-off brings the bad rate down to {}", percent(rate))
            })?)
        }
        (_, None) => strategy::for_best_profit(&distribution, data.plan.review.payoffs),
    };
    let line = cutoff_command(
        data,
        found.ok_or_else(|| input!("there are no outcomes to set a cut-off by"))?,
    )?
    .concat();
    let rate =
        rate.map_or(String::new(), |rate| format!(" {}%", exact(significant(100.0 * rate, 12))));
    Ok(vec![format!("{line} for {}{rate}", AIMS[aim])])
}

/// Above 1, it can only be a percentage.
fn rate(arguments: &mut Arguments) -> Result<f64> {
    arguments.number_in(0.0..=100.0).map(|rate| if rate > 1.0 { rate / 100.0 } else { rate })
}

/// Finds the cut-off again, if it was found by an aim and the scores have just changed their meaning.
pub(in crate::session) fn goal_commands(before: &Derived, plan: &Plan) -> Vec<String> {
    let meaning = |plan: &Plan| {
        (
            plan.card.points.scaling.clone(),
            plan.card.points.aligned_bad_rate,
            plan.card.points.calibration,
        )
    };
    let goal = plan
        .review
        .cutoff_goal
        .iter()
        .filter(|_| plan.policy.cutoff.is_some() && meaning(before.plan) != meaning(plan));
    goal.map(|goal| format!("cutoff-for {goal}")).collect()
}

fn shift_cutoff(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    cutoff_command(data, data.cutoff_or_suggestion()? + arguments.number_in(SCORE)?)
}

fn wording(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    match (arguments.column()?, arguments.sentence()) {
        (name, text) if text.is_empty() => plan.policy.wordings.remove(&name),
        (name, text) => plan.policy.wordings.insert(name, text),
    };
    Ok(())
}

fn monitor(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    const PARTS: &[&str] =
        &["by", "target", "decision", "weight", "id", "bad", "good", "rejected", "read", "retype"];
    plan.review.monitoring = arguments.or_none(|arguments| {
        let mut monitoring = Monitoring { path: arguments.path()?, ..Monitoring::default() };
        while let Some(&part) = PARTS.iter().find(|part| arguments.take(part)) {
            let first = arguments.text()?;
            let mut list = || {
                Ok::<_, crate::Error>(
                    [vec![first.clone()], arguments.until(PARTS, Arguments::text)?].concat(),
                )
            };
            match part {
                "bad" => monitoring.bad = list()?,
                "good" => monitoring.good = list()?,
                "rejected" => monitoring.rejected = list()?,
                "by" => monitoring.by = Some(first),
                "target" => monitoring.target = Some(first),
                "decision" => monitoring.decision = Some(first),
                "weight" => monitoring.weight = Some(first),
                "id" => monitoring.id = Some(first),
                "read" => monitoring.reading.set(&first, &arguments.text()?)?,
                _ => monitoring.reading.retype(&first, &arguments.text()?)?,
            }
        }
        Ok(monitoring)
    })?;
    Ok(())
}

fn verify(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.review.verified = arguments.or_none(Arguments::path)?;
    Ok(())
}
