//! The contents of the model report and the monitoring report.

mod front;
mod prose;

use super::bins::bin_table;
use super::bins::{bin_chart, over_time};
use super::checks::findings;
use super::data::{dataset, settings, vintage};
use super::model::coefficients;
use super::model::fits;
use super::model::trail;
use super::monitor::monitoring;
use super::monitor::then_and_now;
use super::rejects::inference;
use super::scale::grades;
use super::scale::{cutoff, points, reasons};
use super::select::discovery;
use super::select::reduction;
use super::validate::{alerts, challengers, ordinal};
use super::validate::{comparison, validation};
use super::{Context, Focus, Pane, optional};
use crate::error::Result;

pub use dataset::outcome_summary;
pub use monitoring::{by_group, overall};

type Build = fn(&Context) -> Result<Pane>;

pub struct Section {
    pub title: &'static str,
    pub paragraphs: Vec<String>,
    pub panes: Vec<Pane>,
}

pub struct Report {
    pub title: String,
    pub summary: Vec<String>,
    /// The tables of the first page.
    pub front: Vec<Pane>,
    pub sections: Vec<Section>,
}

/// A pane that lacks what it needs, such as rejects or a cut-off, is passed over.
fn section(title: &'static str, context: &Context, builds: &[Build]) -> Result<Section> {
    let panes: Vec<_> =
        builds.iter().map(|build| optional(build(context))).collect::<Result<_>>()?;
    Ok(Section {
        title,
        paragraphs: Vec::new(),
        panes: panes
            .into_iter()
            .flatten()
            .filter(|pane| pane.as_table().is_none_or(|table| !table.rows.is_empty()))
            .map(prose::without_hints)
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
    Ok(Section { title, paragraphs: Vec::new(), panes })
}

fn file_name(path: &std::path::Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn report(
    title: String,
    summary: Vec<String>,
    front: Vec<Pane>,
    mut sections: Vec<Section>,
) -> Report {
    sections.retain(|section| !section.panes.is_empty() || !section.paragraphs.is_empty());
    Report { title, summary, front, sections }
}

pub fn model_report(context: &Context) -> Result<Report> {
    let card = context.card()?;
    let is_fitted = context.plan.card.is_fitted();
    let unstable = if is_fitted {
        optional(over_time::unstable_variables(context))?.unwrap_or_default()
    } else {
        Vec::new()
    };
    let when = |applies: bool, builds: &'static [Build]| if applies { builds } else { &[] };
    let sections = vec![
        Section {
            title: "Method",
            paragraphs: optional(prose::method(context))?.unwrap_or_default(),
            panes: Vec::new(),
        },
        section(
            "Data",
            context,
            &[dataset::import, prose::dictionary, dataset::cleaning, findings::all],
        )?,
        section(
            "Bad definition and samples",
            context,
            &[
                vintage::behaviour,
                vintage::outcomes,
                vintage::curves,
                vintage::roll_rates,
                dataset::waterfall,
                prose::samples,
            ],
        )?,
        section(
            "Candidate variables",
            context,
            when(
                is_fitted,
                &[
                    reduction::selection,
                    discovery::taken,
                    reduction::stability,
                    prose::correlations,
                ],
            ),
        )?,
        for_each_variable(
            "Variables that do not last",
            context,
            unstable.iter(),
            &[over_time::effect],
        )?,
        for_each_variable(
            "Bins",
            context,
            card.variables.iter().map(|variable| &variable.name),
            when(is_fitted, &[bin_table::bin_table, bin_chart::bad_rates]),
        )?,
        section(
            "Model",
            context,
            when(
                is_fitted,
                &[
                    coefficients::coefficients,
                    coefficients::odds_ratios,
                    trail::steps,
                    fits::cards,
                    fits::constraints,
                    trail::path_chart,
                ],
            ),
        )?,
        section(
            "Reject inference",
            context,
            &[
                inference::summary,
                inference::measures,
                inference::coefficients,
                inference::bands,
                inference::band_chart,
                inference::swap_set,
                inference::uplifts,
            ],
        )?,
        section(
            "Points",
            context,
            &[
                points::points,
                points::ranges,
                points::ranking,
                points::distribution,
                grades::grades,
                grades::score_to_pd,
                reasons::wordings,
            ],
        )?,
        section(
            "Validation",
            context,
            &[
                ordinal::ranking,
                ordinal::confusion,
                ordinal::thresholds,
                validation::summary,
                validation::roc,
                validation::ks,
                validation::cap,
                validation::lift,
                validation::gains,
                comparison::cross_validation,
            ],
        )?,
        section(
            "Calibration",
            context,
            &[
                validation::calibration_chart,
                validation::log_odds,
                validation::calibration,
                grades::in_validation,
            ],
        )?,
        section(
            "Segments and comparison",
            context,
            &[validation::segments, comparison::paired, comparison::swap_set],
        )?,
        section(
            "Challengers",
            context,
            when(
                context.plan.paperwork.reports_challengers,
                &[challengers::models, challengers::gains],
            ),
        )?,
        section(
            "Cut-off",
            context,
            &[cutoff::chosen, cutoff::trade_off, cutoff::options, cutoff::impact, cutoff::proxies],
        )?,
        section("Implementation", context, &[crate::view::monitor::verification::causes])?,
        section("Audit trail", context, &[trail::history, settings::all])?,
    ];
    let title =
        context.plan.paperwork.document.get("title").filter(|title| !title.is_empty()).cloned();
    let front = section("", context, &[front::particulars, alerts::all, front::signatures])?.panes;
    Ok(report(
        title.unwrap_or(format!("Model report: {}", file_name(context.data_path()))),
        front::summary(context)?,
        front,
        sections,
    ))
}

pub fn monitoring_report(context: &Context) -> Result<Report> {
    let (card, findings) = overall(context)?;
    let (verdict, grounds) = (findings.verdict, &findings.grounds);
    let sections = vec![
        section(
            "Stability",
            context,
            &[monitoring::bands, then_and_now::scores, monitoring::variables],
        )?,
        section("Periods", context, &[monitoring::periods, monitoring::trend])?,
        section(
            "Ranking",
            context,
            &[then_and_now::roc, then_and_now::ks, then_and_now::lorenz, then_and_now::log_odds],
        )?,
        section(
            "Outcomes",
            context,
            &[
                monitoring::outcomes,
                grades::in_monitoring,
                monitoring::overrides,
                monitoring::vintages,
            ],
        )?,
        for_each_variable(
            "Drift by bin",
            context,
            card.variables.iter().map(|variable| &variable.name),
            &[monitoring::bins],
        )?,
    ];
    let summary = grounds
        .first()
        .map(|(_, ground)| prose::plain(&format!("The verdict is {verdict}: {ground}.")));
    let name = context
        .plan
        .review
        .monitoring
        .as_ref()
        .map_or(String::new(), |monitoring| file_name(&monitoring.path));
    Ok(report(
        format!("Monitoring report: {name}"),
        summary.into_iter().collect(),
        section("", context, &[monitoring::verdict, front::signatures])?.panes,
        sections,
    ))
}
