//! The commands on an account-by-month panel.

use std::path::Path;

use super::arguments::{Behaviour, Panel, Vintage};
use super::batch::{look, panes};
use super::console::{print_json, print_panes, say, warn};
use super::deploy::check_output;
use super::options::path_word;
use crate::analysis::sample::vintage::{Standing, Vintages};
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
    session.run_script(&Script::of([call.reading.commands()?, vec![panel]].concat()), progress)?;
    check_output(out, &session, &[])?;
    Ok(session)
}

pub fn behaviour(call: &Behaviour, progress: &Progress) -> Result<()> {
    if call.of.json && call.out.is_none() {
        return Err(usage!("--json takes standard output, so the rows need a file: --out FILE"));
    }
    let mut session = open(&call.of, call.horizon.unwrap_or(1), call.out.as_deref(), progress)?;
    let purpose = if call.horizon.is_none() { " for-scoring" } else { "" };
    let line = format!(
        "behaviour as-of {} arrears {}{purpose}",
        values(&call.as_of),
        values(&call.arrears)
    );
    session.run_script(&Script::of(vec![line]), progress)?;
    look(&session, progress, |context| {
        let behaviour = context.behaviour()?;
        warn(behaviour.notes.clone());
        write_table(&behaviour.table, call.out.as_deref())?;
        for month in behaviour.observations.iter().filter(|month| month.rows() < month.seen) {
            let (bad, gone) = (plural(month.already_bad, "account"), month.not_seen_later);
            say(
                "",
                &format!(
                    "In {}, left out: {bad} already bad, and {gone} not seen later",
                    month.month
                ),
            );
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
    let mut writer = RowWriter::create(path, table.names().map(String::from).collect())?;
    writer.write(writer.encoder.encode(table.rows, columns.collect())?)?;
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
            print_panes(&panes(
                context,
                &[("rolls", "cohorts"), ("rolls", "roll_rates"), ("vintage", "outcomes")],
            )?)
        }
    })
}

/// `bad` is blank for an account that is neither good nor bad.
fn write_outcomes(vintages: &Vintages, id: &str, path: &Path) -> Result<()> {
    let accounts = &vintages.accounts;
    let names =
        [id, "cohort", "months_seen", "first_bad_month", "outcome", "bad"].map(String::from);
    let (ids, cohorts): (Vec<_>, Vec<_>) = accounts
        .iter()
        .map(|account| (account.id.clone(), vintages.month_name(account.first_month)))
        .unzip();
    let (standings, in_order): (Vec<_>, Vec<_>) = (
        Standing::NAMES.iter().map(ToString::to_string).collect(),
        (0..accounts.len() as u32).collect(),
    );
    let columns = vec![
        Output::CodedTexts(in_order.clone(), &ids),
        Output::CodedTexts(in_order, &cohorts),
        Output::Numbers(accounts.iter().map(|account| account.months_seen as f64).collect()),
        Output::Numbers(
            accounts
                .iter()
                .map(|account| account.bad_at.map_or(f64::NAN, |month| month as f64))
                .collect(),
        ),
        Output::CodedTexts(
            accounts.iter().map(|account| account.standing as u32).collect(),
            &standings,
        ),
        Output::CodedNumbers(
            accounts.iter().map(|account| vintages.outcome_of(account) as u8).collect(),
            vec![0.0, 1.0, f64::NAN, f64::NAN],
        ),
    ];
    let mut writer = RowWriter::create(Some(path), names.into())?;
    writer.write(writer.encoder.encode(accounts.len(), columns)?)?;
    writer.finish()
}
