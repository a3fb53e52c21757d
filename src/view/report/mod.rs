//! The contents of the model report and the monitoring report.

mod front;
mod hints;
mod method;
mod tables;

use super::bins::{bin_chart, bin_table, over_time};
use super::checks::{cleaning, findings};
use super::data::{import, samples, settings, vintage};
use super::model::{coefficients, fits, history, penalty, steps};
use super::monitor::{assessment, drift, outcomes, periods, then_and_now};
use super::rejects::{bands, changes, inference, sensitivity};
use super::scale::{cutoff, fairness, grades, points, reasons, scores};
use super::select::{discovery, selection, stability};
use super::validate::{
    alerts, backtest, calibration, challengers, comparison, curves, folds, gains, measures,
    ordinal, segments,
};
use super::{Context, Focus, Pane, optional};
use crate::error::Result;

pub use assessment::{by_group, overall};
pub use samples::outcome_summary;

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
            .map(hints::without_hints)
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
            paragraphs: optional(method::method(context))?.unwrap_or_default(),
            panes: Vec::new(),
        },
        section(
            "Data",
            context,
            &[import::import, tables::dictionary, cleaning::cleaning, findings::all],
        )?,
        section(
            "Bad definition and samples",
            context,
            &[
                vintage::behaviour,
                vintage::outcomes,
                vintage::curves,
                vintage::roll_rates,
                samples::waterfall,
                tables::samples,
            ],
        )?,
        section(
            "Candidate variables",
            context,
            when(
                is_fitted,
                &[
                    selection::selection,
                    discovery::taken,
                    stability::stability,
                    tables::correlations,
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
                    steps::steps,
                    fits::cards,
                    fits::constraints,
                    penalty::path_chart,
                ],
            ),
        )?,
        section(
            "Reject inference",
            context,
            &[
                inference::summary,
                inference::measures,
                changes::coefficients,
                bands::bands,
                bands::band_chart,
                changes::swap_set,
                sensitivity::uplifts,
            ],
        )?,
        section(
            "Points",
            context,
            &[
                points::points,
                points::ranges,
                scores::ranking,
                scores::distribution,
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
                measures::summary,
                curves::roc,
                curves::ks,
                curves::cap,
                curves::lift,
                gains::gains,
                folds::cross_validation,
            ],
        )?,
        section(
            "Calibration",
            context,
            &[
                calibration::calibration_chart,
                calibration::log_odds,
                calibration::calibration,
                backtest::in_validation,
            ],
        )?,
        section(
            "Segments and comparison",
            context,
            &[segments::segments, comparison::paired, comparison::swap_set],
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
            &[
                cutoff::chosen,
                cutoff::trade_off,
                cutoff::options,
                fairness::impact,
                fairness::proxies,
            ],
        )?,
        section("Implementation", context, &[crate::view::monitor::verification::causes])?,
        section("Audit trail", context, &[history::history, settings::all])?,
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
        section("Stability", context, &[drift::bands, then_and_now::scores, drift::variables])?,
        section("Periods", context, &[periods::periods, periods::trend])?,
        section(
            "Ranking",
            context,
            &[then_and_now::roc, then_and_now::ks, then_and_now::lorenz, then_and_now::log_odds],
        )?,
        section(
            "Outcomes",
            context,
            &[outcomes::outcomes, backtest::in_monitoring, outcomes::overrides, outcomes::vintages],
        )?,
        for_each_variable(
            "Drift by bin",
            context,
            card.variables.iter().map(|variable| &variable.name),
            &[drift::bins],
        )?,
    ];
    let summary = grounds
        .first()
        .map(|(_, ground)| hints::plain(&format!("The verdict is {verdict}: {ground}.")));
    let name = context
        .plan
        .review
        .monitoring
        .as_ref()
        .map_or(String::new(), |monitoring| file_name(&monitoring.path));
    Ok(report(
        format!("Monitoring report: {name}"),
        summary.into_iter().collect(),
        section("", context, &[assessment::verdict, front::signatures])?.panes,
        sections,
    ))
}
