//! Vintage curves and roll rates.

use crate::analysis::sample::vintage::{Account, Standing, Vintages, curve};
use crate::error::Result;
use crate::stats::ratio;
use crate::text::{self, Named};
use crate::view::pane::column::key_of;
use crate::view::pane::{percent, whole};
use crate::view::{Column, Context, Pane, Series, Stroke, Tone, Topic, columns, row};

pub fn series(name: String, accounts: &[&Account]) -> Series {
    Series::new(
        name,
        Stroke::Line,
        (0..).zip(curve(accounts)).map(|(month, rate)| (f64::from(month), 100.0 * rate)),
    )
}

pub const AXES: [&str; 2] = ["months on book", "cumulative bad %"];

pub fn curves(context: &Context) -> Result<Pane> {
    const MOST_CURVES: usize = 5;
    let vintages = context.vintages()?;
    let span = [1, 3, 6, 12, 24, 60]
        .into_iter()
        .find(|&span| vintages.cohorts(span).len() <= MOST_CURVES)
        .unwrap_or(600);
    let cohorts = vintages
        .cohorts(span)
        .into_iter()
        .map(|(first, accounts)| series(format!("from {}", vintages.month_name(first)), &accounts));
    let all = Series {
        stroke: Stroke::Guide,
        ..series("all".into(), &vintages.accounts.iter().collect::<Vec<_>>())
    };
    Ok(Pane::chart(
        format!("Vintages, {} to a cohort", text::plural(span as usize, "month")),
        AXES,
        cohorts.chain([all]),
    )
    .note(windows(&vintages)))
}

fn windows(vintages: &Vintages) -> String {
    vintages.levels_off().map_or(
        "The window is too short to show where the bad rate levels off.".into(),
        |month| {
            let last_start = vintages.month_name(vintages.last_month - month as i32);
            format!(
                "Levels off at month {month}: a horizon of {}, for accounts opened up to {last_start}.",
                month + 1
            )
        },
    )
}

pub fn outcomes(context: &Context) -> Result<Pane> {
    let vintages = context.vintages()?;
    let share = |accounts: usize| percent(ratio(accounts as f64, vintages.accounts.len() as f64));
    let rows = Standing::ALL.iter().map(|&standing| {
        row![standing.name(), whole(vintages.count(standing)), share(vintages.count(standing))]
    });
    let bad = context
        .plan
        .data
        .panel
        .as_ref()
        .map_or(String::new(), |(_, definition)| definition.bad.join(", "));
    let pane = Pane::table(
        format!("Bad is {bad} in months 0 to {}", vintages.horizon - 1),
        columns![outcome: "Outcome", accounts: "Accounts", share: "Share"],
        rows,
    );
    let closed = (vintages.count(Standing::Closed) > 0).then(|| {
        format!(
            "Closed accounts count as {}.",
            if vintages.is_closed_indeterminate { "indeterminate" } else { "good" }
        )
    });
    Ok(pane.noting(Tone::Plain, closed).warn(vintages.notes.clone()).about(Topic::Panel))
}

pub fn cohorts(context: &Context) -> Result<Pane> {
    let vintages = context.vintages()?;
    let months: Vec<_> =
        (2..curve(&vintages.accounts.iter().collect::<Vec<_>>()).len()).step_by(3).collect();
    let line = |(first, accounts): (i32, Vec<&Account>)| {
        let with =
            |standing| accounts.iter().filter(|account| account.standing == standing).count();
        let (mature, rates) = (accounts.len() - with(Standing::Immature), curve(&accounts));
        row![
            vintages.month_name(first),
            whole(accounts.len()),
            whole(mature),
            whole(with(Standing::Bad))
        ]
        .with(months.iter().map(|&month| percent(rates.get(month).copied())))
        .toned(mature == 0, Tone::Faint)
    };
    let columns = columns![cohort: "Cohort", accounts: "Accounts", mature: "Mature", bad: "Bad"]
        .into_iter()
        .chain(
            months
                .iter()
                .map(|month| Column::new(format!("month_{month}"), format!("Month {month}"))),
        );
    Ok(Pane::table(
        "Cumulative bad rate by cohort",
        columns,
        vintages.cohorts(1).into_iter().map(line),
    )
    .picturing("accounts")
    .note(windows(&vintages)))
}

pub fn roll_rates(context: &Context) -> Result<Pane> {
    let vintages = context.vintages()?;
    let line = |(state, moves): (&String, &Vec<f64>)| {
        let total = moves.iter().sum();
        row![state, crate::view::pane::count(total)]
            .with(moves.iter().map(|&moved| percent(ratio(moved, total))))
    };
    let columns = columns![from: "From", months: "Months"].into_iter().chain(
        vintages
            .states
            .iter()
            .map(|state| Column::new(key_of(&format!("to {state}")), format!("to {state}"))),
    );
    Ok(Pane::table(
        "Roll rates, month to month",
        columns,
        vintages.states.iter().zip(&vintages.rolls).map(line),
    ))
}

pub fn behaviour(context: &Context) -> Result<Pane> {
    let behaviour = context.behaviour()?;
    let rows = behaviour.observations.iter().map(|month| {
        let counts =
            [month.seen, month.already_bad, month.not_seen_later, month.rows(), month.bads];
        row![&month.month]
            .with(counts.map(whole))
            .with([percent(ratio(month.bads as f64, month.rows() as f64))])
    });
    let columns = columns![as_of: "Observed in", seen: "Seen", already_bad: "Bad by then", not_seen_later: "Not seen later", rows: "Rows", bads: "Bads", bad_rate: "Bad rate"];
    Ok(Pane::table("Behaviour sample", columns, rows)
        .picturing("bad_rate")
        .warn(behaviour.notes.clone())
        .about(Topic::Panel))
}
