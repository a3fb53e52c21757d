//! The contents of the model report and the monitoring report.

use super::coefficients;
use super::fits;
use super::{
    Context, Focus, Pane, bins, comparison, cutoff, data, model, monitor, optional, reasons, reduction,
    rejects, scale, settings, validation, vintage,
};
use crate::analysis::evidence::validation::gini_reading;
use crate::error::Result;
use crate::text::{fixed, plural};

pub use data::outcome_summary;
pub use monitor::{by_group, overall};

type Build = fn(&Context) -> Result<Pane>;

pub struct Section {
    pub title: &'static str,
    pub panes: Vec<Pane>,
}

pub struct Report {
    pub title: String,
    pub summary: Vec<String>,
    pub sections: Vec<Section>,
}

/// A pane that lacks what it needs, such as rejects or a cut-off, is passed over.
fn section(title: &'static str, context: &Context, builds: &[Build]) -> Result<Section> {
    let panes: Vec<_> = builds.iter().map(|build| optional(build(context))).collect::<Result<_>>()?;
    Ok(Section {
        title,
        panes: panes
            .into_iter()
            .flatten()
            .filter(|pane| pane.as_table().is_none_or(|table| !table.rows.is_empty()))
            .collect(),
    })
}

fn for_each_variable<'a>(
    title: &'static str,
    context: &Context,
    names: impl Iterator<Item = &'a String>,
    builds: &[Build],
) -> Result<Section> {
    let mut panes = Vec::new();
    for name in names {
        let focus = Focus { variable: Some(name.clone()), arguments: Vec::new() };
        panes.extend(section(title, &Context { focus: &focus, ..*context }, builds)?.panes);
    }
    Ok(Section { title, panes })
}

fn file_name(path: &std::path::Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn report(title: String, summary: Vec<String>, mut sections: Vec<Section>) -> Report {
    sections.retain(|section| !section.panes.is_empty());
    Report { title, summary, sections }
}

pub fn model_report(context: &Context) -> Result<Report> {
    let card = context.card()?;
    let is_fitted = context.plan.expert.is_empty();
    let when = |applies: bool, builds: &'static [Build]| if applies { builds } else { &[] };
    let sections = vec![
        section("Data", context, &[data::import, data::findings, data::cleaning])?,
        section(
            "Bad definition and samples",
            context,
            &[vintage::outcomes, vintage::curves, vintage::roll_rates, data::waterfall, data::samples],
        )?,
        section(
            "Candidate variables",
            context,
            when(is_fitted, &[reduction::selection, reduction::stability]),
        )?,
        for_each_variable(
            "Bins",
            context,
            card.variables.iter().map(|variable| &variable.name),
            when(is_fitted, &[bins::bin_table]),
        )?,
        section(
            "Model",
            context,
            when(
                is_fitted,
                &[
                    coefficients::coefficients,
                    coefficients::odds_ratios,
                    model::steps,
                    fits::cards,
                    fits::constraints,
                    model::path_chart,
                ],
            ),
        )?,
        section(
            "Reject inference",
            context,
            &[
                rejects::summary,
                rejects::coefficients,
                rejects::bands,
                rejects::band_chart,
                rejects::swap_set,
            ],
        )?,
        section(
            "Points",
            context,
            &[scale::points, scale::ranking, scale::distribution, scale::grades, reasons::wordings],
        )?,
        section(
            "Validation",
            context,
            &[
                validation::summary,
                validation::roc,
                validation::ks,
                validation::cap,
                validation::lift,
                validation::gains,
            ],
        )?,
        section(
            "Calibration",
            context,
            &[validation::calibration_chart, validation::log_odds, validation::calibration],
        )?,
        section(
            "Segments and comparison",
            context,
            &[validation::segments, comparison::paired, comparison::swap_set],
        )?,
        section(
            "Cut-off",
            context,
            &[cutoff::chosen, cutoff::trade_off, cutoff::options, cutoff::impact, cutoff::proxies],
        )?,
        section("Audit trail", context, &[model::history, settings::all])?,
    ];
    let power = context.population().and_then(|population| {
        let (sample, name) = population.judging_sample();
        let gini = context.points()?.tally_of(sample).gini();
        Ok(gini.map(|gini| format!("Gini on {name} rows is {}: {}.", fixed(gini, 3), gini_reading(gini))))
    });
    let power = power
        .unwrap_or_else(|error| Some(format!("This report has only what the card holds, because {error}.")));
    let inference = &context.plan.inference.method;
    let summary = [
        outcome_summary(context).ok().map(|summary| summary + "."),
        Some(format!("The card has {}.", plural(card.variables.len(), "variable"))),
        context
            .loaded()
            .ok()
            .map(|_| format!("It was developed with the defaults of edition {}.", context.plan.edition())),
        power,
        Some(format!("Reject inference: {inference}. {}", inference.assumption())),
        context.data_path().ends_with(crate::session::DEMO_DATA).then(|| "The data is synthetic.".into()),
    ];
    Ok(report(
        format!("Model report: {}", file_name(context.data_path())),
        summary.into_iter().flatten().collect(),
        sections,
    ))
}

pub fn monitoring_report(context: &Context) -> Result<Report> {
    let (card, findings) = overall(context)?;
    let (verdict, grounds) = context.plan.review.thresholds.judge(&card, &findings);
    let sections = vec![
        section("Verdict", context, &[monitor::verdict])?,
        section("Stability", context, &[monitor::bands, monitor::variables])?,
        section("Periods", context, &[monitor::periods, monitor::trend])?,
        section("Outcomes", context, &[monitor::outcomes, monitor::overrides, monitor::vintages])?,
        for_each_variable(
            "Drift by bin",
            context,
            card.variables.iter().map(|variable| &variable.name),
            &[monitor::bins],
        )?,
    ];
    let summary = grounds.first().map(|(_, ground)| format!("The verdict is {verdict}: {ground}."));
    let name = context
        .plan
        .review
        .monitoring
        .as_ref()
        .map_or(String::new(), |monitoring| file_name(&monitoring.path));
    Ok(report(format!("Monitoring report: {name}"), summary.into_iter().collect(), sections))
}
