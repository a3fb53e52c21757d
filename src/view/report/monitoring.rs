//! The contents of the monitoring report.

use super::{Report, file_name, for_each_variable, front, hints, panes, section};
use crate::error::Result;
use crate::view::Context;
use crate::view::catalogue::Build;
use crate::view::monitor::{assessment, drift, outcomes, periods, then_and_now};
use crate::view::validate::backtest;

const STABILITY: &[Build] = &[drift::bands, then_and_now::scores, drift::variables];
const RANKING: &[Build] =
    &[then_and_now::roc, then_and_now::ks, then_and_now::lorenz, then_and_now::log_odds];
const OUTCOMES: &[Build] =
    &[outcomes::outcomes, backtest::in_monitoring, outcomes::overrides, outcomes::vintages];

pub fn monitoring_report(context: &Context) -> Result<Report> {
    let (card, findings) = assessment::overall(context)?;
    let variables = card.variables.iter().map(|variable| &variable.name);
    let mut sections = vec![
        section("Stability", context, STABILITY)?,
        section("Periods", context, &[periods::periods, periods::trend])?,
        section("Ranking", context, RANKING)?,
        section("Outcomes", context, OUTCOMES)?,
        for_each_variable("Drift by bin", context, variables, &[drift::bins])?,
    ];
    sections.retain(|section| !section.is_empty());

    let mut summary = Vec::new();
    if let Some((_, worst)) = findings.grounds.first() {
        summary.push(hints::plain(&format!("The verdict is {}: {worst}.", findings.verdict)));
    }
    let name = match &context.plan.review.monitoring {
        Some(monitoring) => file_name(&monitoring.path),
        None => String::new(),
    };
    let front = panes(context, &[assessment::verdict, front::signatures])?;
    Ok(Report { title: format!("Monitoring report: {name}"), summary, front, sections })
}
