//! The contents of the model report.

use super::{Report, Section, file_name, for_each_variable, front, method, panes, section, tables};
use crate::error::{Result, optional};
use crate::session::plan::Plan;
use crate::view::Context;
use crate::view::bins::{bin_chart, over_time};
use crate::view::catalogue::{Build, when};
use crate::view::checks::{cleaning, findings};
use crate::view::data::{import, links, samples, settings, vintage};
use crate::view::model::{coefficients, fits, history, penalty, power, steps};
use crate::view::monitor::verification;
use crate::view::rejects::{bands, changes, inference, sensitivity};
use crate::view::scale::{
    cutoff, fairness, grades, money, offers, points, reasons, rules, scores, swap,
};
use crate::view::select::{discovery, selection, stability};
use crate::view::validate::{
    alerts, assurance, backtest, calibration, challengers, champion, comparison, curves, folds,
    gains, measures, ordinal, redevelopment, segments,
};

const DATA: &[Build] =
    &[import::import, links::links, tables::dictionary, cleaning::cleaning, findings::all];
const SAMPLES: &[Build] = &[
    vintage::behaviour,
    vintage::outcomes,
    vintage::curves,
    vintage::roll_rates,
    samples::waterfall,
    tables::samples,
];
const CANDIDATES: &[Build] =
    &[selection::selection, discovery::taken, stability::stability, tables::correlations];
const BINS: &[Build] = &[tables::bins, bin_chart::bad_rates];
const MODEL: &[Build] = &[
    power::power,
    coefficients::coefficients,
    coefficients::odds_ratios,
    steps::steps,
    fits::cards,
    fits::constraints,
    penalty::path_chart,
];
const INFERENCE: &[Build] = &[
    inference::summary,
    inference::measures,
    changes::coefficients,
    bands::bands,
    bands::band_chart,
    changes::swap_set,
    sensitivity::uplifts,
];
const POINTS: &[Build] = &[
    points::points,
    points::ranges,
    scores::ranking,
    scores::distribution,
    grades::grades,
    grades::score_to_pd,
    reasons::wordings,
];
const VALIDATION: &[Build] = &[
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
];
const CALIBRATION: &[Build] = &[
    calibration::calibration_chart,
    calibration::log_odds,
    calibration::calibration,
    backtest::in_validation,
];
const COMPARISON: &[Build] = &[segments::segments, comparison::paired, comparison::swap_set];
const CHAMPION: &[Build] = &[
    champion::paired_or_fault,
    champion::swap_set,
    champion::migration,
    champion::points,
    redevelopment::variables,
    redevelopment::decisions,
];
const CHALLENGERS: &[Build] = &[challengers::models, challengers::gains];
const CUTOFF: &[Build] =
    &[cutoff::chosen, cutoff::trade_off, cutoff::options, fairness::impact, fairness::proxies];
const RULES: &[Build] = &[rules::rules, rules::waterfall, rules::worth];
const SWAP: &[Build] = &[swap::policies, swap::swap_set];
const TERMS: &[Build] = &[money::terms, offers::by_grade];

pub fn model_report(context: &Context) -> Result<Report> {
    let mut sections = sections(context)?;
    sections.retain(|section| !section.is_empty());
    let front = panes(context, &[assurance::checks, front::particulars, front::signatures])?;
    let title = front::written(context, "title")
        .unwrap_or_else(|| format!("Model report: {}", file_name(context.data_path())));
    Ok(Report { title, summary: front::summary(context)?, front, sections })
}

fn sections(context: &Context) -> Result<Vec<Section>> {
    let card = context.card()?;
    let variables = card.variables.iter().map(|variable| &variable.name);
    let is_fitted = context.plan.card.is_fitted();
    let reports_challengers = context.plan.paperwork.reports_challengers;
    let unstable = if is_fitted {
        optional(over_time::unstable_variables(context))?.unwrap_or_default()
    } else {
        Vec::new()
    };
    let method = optional(method::method(context))?.unwrap_or_default();

    Ok(vec![
        section("Alerts", context, &[alerts::all])?,
        Section { title: "Method", paragraphs: method, panes: Vec::new() },
        section("Data", context, DATA)?,
        section("Bad definition and samples", context, SAMPLES)?,
        section("Candidate variables", context, only_if(is_fitted, CANDIDATES))?,
        for_each_variable(
            "Variables that do not last",
            context,
            unstable.iter(),
            &[over_time::effect],
        )?,
        for_each_variable("Bins", context, variables, only_if(is_fitted, BINS))?,
        section("Model", context, only_if(is_fitted, MODEL))?,
        section("Reject inference", context, INFERENCE)?,
        section("Points", context, POINTS)?,
        section("Validation", context, VALIDATION)?,
        section("Calibration", context, CALIBRATION)?,
        section("Segments and comparison", context, COMPARISON)?,
        section("Against the champion", context, CHAMPION)?,
        for_each_variable(
            "Old bins that no longer hold",
            context,
            context.plan.review.champion.iter().flat_map(|champion| champion.variable_names()),
            &[redevelopment::failed_bins],
        )?,
        section("Challengers", context, only_if(reports_challengers, CHALLENGERS))?,
        section("Cut-off", context, CUTOFF)?,
        section("Policy", context, &policy_panes(context.plan))?,
        section("Implementation", context, &[verification::causes, verification::decisions])?,
        section("Audit trail", context, &[history::history, settings::all])?,
    ])
}

fn policy_panes(plan: &Plan) -> Vec<Build> {
    let has_terms = when::has_money_or_offers(plan);
    [
        only_if(when::has_rules(plan), RULES),
        only_if(when::replaces_a_policy(plan), SWAP),
        only_if(has_terms, TERMS),
        only_if(plan.policy.lending.has_money(), &[money::samples]),
    ]
    .concat()
}

fn only_if(applies: bool, builds: &[Build]) -> &[Build] {
    if applies { builds } else { &[] }
}
