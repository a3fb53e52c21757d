//! What each binning method makes of one variable.

use crate::analysis::sample::samples::VALIDATION;
use crate::binning::{self, BinningOptions, Manual, Method, Trend, WoeTable};
use crate::error::{Result, usage};
use crate::session::words::word;
use crate::text::{self, Named, exact};
use crate::view::pane::{decimal, whole};
use crate::view::{Context, Pane, Subject, Tone, columns, row};

pub fn methods(context: &Context) -> Result<Pane> {
    let (variable, population) = (context.focused_variable()?, context.population()?);
    if variable.classes.ordered.is_empty() {
        return Err(usage!("{} has only missing values and special codes", variable.name));
    }
    let held = population.as_binned(VALIDATION);
    let line = |&method: &Method| {
        let bins = binning::design(
            &variable.classes,
            &BinningOptions { method, ..variable.spec.limits.clone() },
            &Manual::default(),
        );
        let codes = bins.assign(&variable.values);
        let [trained, tested] = [&*variable.outcomes, &held]
            .map(|outcomes| WoeTable::new(outcomes.by_code(&codes, bins.slots())));
        let held_gini = crate::stats::ScoreDistribution::of(&trained.woe, &tested.counts).gini();
        let trend = Trend::of(
            &trained.counts[..bins.ranges().max(bins.groups_in_order(&variable.classes.order))],
        )
        .map_or("", Trend::name);
        let cuts = if variable.classes.is_numeric {
            bins.cuts().into_iter().map(exact).collect::<Vec<_>>().join(" ")
        } else {
            text::some_of(bins.groups().iter().map(|group| group.join("+")), 10)
        };
        row![
            method.name(),
            whole(bins.bins.len()),
            decimal(trained.iv, 3),
            decimal(trained.distribution().gini(), 3),
            decimal(held_gini, 3),
            trend,
            cuts
        ]
        .about(Subject::Choice(format!("auto {} method {method}", word(&variable.name))))
        .toned(
            method == variable.spec.limits.method && !variable.spec.manual.is_typed(),
            Tone::Good,
        )
    };
    Ok(Pane::table(
        format!("{} · methods", variable.name),
        columns![method: "Method", bins: "Bins", iv: "IV", gini: "Gini", valid_gini: "Valid Gini", trend: "Trend", cuts: "Cuts"],
        Method::ALL.iter().map(line)).noting(Tone::Faint, variable.curve.as_ref().map(|_| {
"These are for the variable alone. In the smooth fit, optimal bins follow its curve.".into() })))
}
