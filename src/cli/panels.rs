//! The commands on an account-by-month panel.

use std::path::Path;

use super::arguments::{Behaviour, Panel, Vintage};
use super::batch::{look, panes};
use super::console::{print_json, print_panes, say, warn};
use super::deploy::check_output;
use super::options::path_word;
use crate::analysis::sample::vintage::{Account, Standing, Vintages};
use crate::data::{Output, RowWriter, Table, Values};
use crate::error::{Result, usage};
use crate::export::json;
use crate::progress::Progress;
use crate::session::words::values;
use crate::session::{Script, Session};
use crate::text::{Named, plural};

fn open(call: &Panel, horizon: usize, out: Option<&Path>, progress: &Progress) -> Result<Session> {
    let mut session = Session::new(&call.panel);
    let panel = format!(
        "panel {} {} bad {} indeterminate {} horizon {horizon} closed {}",
        path_word(&call.panel),
        values([&call.id, &call.month, &call.status]),
        values(&call.bad),
        values(&call.indeterminate),
        if call.closed_indeterminate { "indeterminate" } else { "good" }
    );
    let mut lines = call.reading.commands()?;
    lines.push(panel);
    session.run_script(&Script::of(lines), progress)?;
    check_output(out, &session, &[])?;
    Ok(session)
}

pub fn behaviour(call: &Behaviour, progress: &Progress) -> Result<()> {
    if call.of.json && call.out.is_none() {
        return Err(usage!("--json takes standard output, so the rows need a file: --out FILE"));
    }
    let mut session = open(&call.of, call.horizon.unwrap_or(1), call.out.as_deref(), progress)?;
    let purpose = if call.horizon.is_none() { " for-scoring" } else { "" };
    let as_of = values(&call.as_of);
    let arrears = values(&call.arrears);
    let line = format!("behaviour as-of {as_of} arrears {arrears}{purpose}");
    session.run_script(&Script::of(vec![line]), progress)?;
    look(&session, progress, |context| {
        let behaviour = context.behaviour()?;
        warn(behaviour.notes.clone());
        write_table(&behaviour.table, call.out.as_deref())?;
        for month in behaviour.observations.iter().filter(|month| month.rows() < month.seen) {
            let bad = plural(month.already_bad, "account");
            let gone = month.not_seen_later;
            let left_out = format!("{bad} already bad, and {gone} not seen later");
            say("", &format!("In {}, left out: {left_out}", month.month));
        }
        match (call.of.json, &call.out) {
            (true, _) => print_json(&json::behaviour(context)?),
            (false, Some(_)) => print_panes(&panes(context, &[("behaviour", "months")])?),
            (false, None) => Ok(()),
        }
    })
}

fn write_table(table: &Table, path: Option<&Path>) -> Result<()> {
    let columns = table.columns.iter().map(|column| match &*column.values {
        Values::Text(text) => Output::CodedTexts(text.codes.iter().collect(), &text.levels),
        Values::Numbers(numbers) | Values::Dates(numbers) => Output::Numbers(numbers.to_vec()),
    });
    write_rows(path, table.names().map(String::from).collect(), table.rows, columns.collect())
}

fn write_rows(
    path: Option<&Path>,
    names: Vec<String>,
    rows: usize,
    columns: Vec<Output>,
) -> Result<()> {
    let mut writer = RowWriter::create(path, names)?;
    writer.write(writer.encoder.encode(rows, columns)?)?;
    writer.finish()
}

pub fn vintage(call: &Vintage, progress: &Progress) -> Result<()> {
    let session = open(&call.of, call.horizon, call.out.as_deref(), progress)?;
    look(&session, progress, |context| {
        let vintages = context.vintages()?;
        warn(vintages.notes.clone());
        if let Some(out) = &call.out {
            write_outcomes(&vintages, &call.of.id, out)?;
        }
        if call.of.json {
            print_json(&json::vintage(context)?)
        } else {
            let shown = [("rolls", "cohorts"), ("rolls", "roll_rates"), ("vintage", "outcomes")];
            print_panes(&panes(context, &shown)?)
        }
    })
}

/// `bad` is blank for an account that is neither good nor bad.
fn write_outcomes(vintages: &Vintages, id: &str, path: &Path) -> Result<()> {
    let accounts = &vintages.accounts;
    let names =
        [id, "cohort", "months_seen", "first_bad_month", "outcome", "bad"].map(String::from);

    let ids: Vec<_> = accounts.iter().map(|account| account.id.clone()).collect();
    let cohorts: Vec<_> =
        accounts.iter().map(|account| vintages.month_name(account.first_month)).collect();
    let in_order: Vec<_> = (0..accounts.len() as u32).collect();
    let numbers = |of: fn(&Account) -> f64| Output::Numbers(accounts.iter().map(of).collect());
    let standings = accounts.iter().map(|account| account.standing as u32).collect();
    let standing_names: Vec<_> = Standing::NAMES.iter().map(ToString::to_string).collect();
    let labels = accounts.iter().map(|account| vintages.outcome_of(account) as u8).collect();
    // For good, bad, indeterminate and unknown.
    let flags = vec![0.0, 1.0, f64::NAN, f64::NAN];

    let columns = vec![
        Output::CodedTexts(in_order.clone(), &ids),
        Output::CodedTexts(in_order, &cohorts),
        numbers(|account| account.months_seen as f64),
        numbers(|account| account.bad_at.map_or(f64::NAN, |month| month as f64)),
        Output::CodedTexts(standings, &standing_names),
        Output::CodedNumbers(labels, flags),
    ];
    write_rows(Some(path), names.into(), accounts.len(), columns)
}
