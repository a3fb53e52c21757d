//! What `behaviour` and `vintage` print.

use serde_json::{Value, json};

use super::list;
use crate::analysis::sample::vintage::{Account, Standing, Vintages, curve};
use crate::error::Result;
use crate::view::Context;

pub fn behaviour(context: &Context) -> Result<Value> {
    let behaviour = context.behaviour()?;
    let months = behaviour.observations.iter().map(|month| {
        json!({
            "as_of": month.month,
            "seen": month.seen,
            "already_bad": month.already_bad,
            "not_seen_later": month.not_seen_later,
            "rows": month.rows(),
        })
    });
    let has_outcomes =
        context.plan.data.behaviour.as_ref().is_some_and(|observing| !observing.is_for_scoring);
    let bads: usize = behaviour.observations.iter().map(|month| month.bads).sum();
    Ok(json!({
        "rows": behaviour.table.rows,
        "bads": has_outcomes.then_some(bads),
        "months": list(months),
        "columns": behaviour.table.names().collect::<Vec<_>>(),
    }))
}

fn standings(vintages: &Vintages, accounts: &[&Account]) -> Value {
    let having = |standing| accounts.iter().filter(|account| account.standing == standing).count();
    let bad_months = || accounts.iter().filter_map(|account| account.bad_at);
    json!({
        "accounts": accounts.len(),
        "mature": accounts.len() - having(Standing::Immature),
        "bad_mature": having(Standing::Bad),
        "indeterminate": having(Standing::Indeterminate),
        "closed": having(Standing::Closed),
        "ever_bad": bad_months().count(),
        "bad_in_horizon": bad_months().filter(|&month| month < vintages.horizon).count(),
        "curve": curve(accounts),
    })
}

pub fn vintage(context: &Context) -> Result<Value> {
    let vintages = context.vintages()?;
    let cohort = |(first, accounts): (i32, Vec<&Account>)| {
        let mut cohort = standings(&vintages, &accounts);
        cohort["cohort"] = json!(vintages.month_name(first));
        cohort
    };
    let accounts: Vec<_> = vintages.accounts.iter().collect();
    let mut all = standings(&vintages, &accounts);
    all["levels_off"] = json!(vintages.levels_off());
    all["cohorts"] = list(vintages.cohorts(1).into_iter().map(cohort));
    all["roll_rates"] = json!({ "states": vintages.states, "counts": vintages.rolls });
    Ok(all)
}
