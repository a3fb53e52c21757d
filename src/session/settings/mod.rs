//! Every setting: its name, its meaning, and the values it takes.

pub(super) mod edition;
pub(super) mod limits;
mod setting;

pub use edition::Edition;
pub use limits::LIMITS;
pub use setting::{RATE, SCORE, SHARE, bounded};

use super::plan::Plan;
use crate::error::Result;
use crate::text::find_name;
use setting::{FROM_ZERO, POSITIVE, Setting, Value, WORD, settings};

#[rustfmt::skip]
const OTHERS: &[Setting<Plan>] = settings! {
    "validation", data.sampling.validation, 0.0..=0.95,
        "The share of rows held out, stratified by outcome";
    "seed", data.sampling.seed, 0.0..=1e19, "The seed of the split, the folds and the bootstrap";
    "weight-kind", data.sampling.weight_kind, WORD,
        "Whether a row is as many observations as its weight, or one that stands for so many \
         accounts";
    "split-counts", data.splits_counts, WORD,
        "Hold out and cross-validate the accounts of a table of counts, and not its whole rows";
    "population-bad-rate", data.sampling.population_bad_rate, RATE,
        "Weights restore this bad rate in an oversampled file. auto: as sampled";
    "join-spellings", data.joins_spellings, WORD,
        "Read a category in another letter case, width or form of accent as its usual spelling";
    "blank-codes", data.arithmetic.blanks_codes, WORD,
        "In a calculation, a special code makes the result missing";
    "denoise", data.arithmetic.denoises, WORD,
        "Round calculations to 12 significant digits, so that equal totals score alike";
    "find-codes", card.binning.heuristics.finds_codes, WORD,
        "Give a likely special code its own bin, unless the variable's codes are declared";
    "find-order", card.binning.heuristics.finds_order, WORD,
        "Keep categories in order, where their names make it plain";
    "inspect-values", card.binning.heuristics.inspects_values, WORD,
        "Take more care over likely codes, labels of amounts, row numbers and wide gaps between \
         values";
    "rare-flags", card.binning.heuristics.keeps_rare_flags, WORD,
        "Give a rare value that stands out its own bin, under the usual size";
    "round-cuts", card.binning.heuristics.rounds_cuts, WORD, "Cut at round numbers";
    "allow-for-binning", card.binning.heuristics.allows_for_binning, WORD,
        "Allow for bins having been fitted to the outcome: in IVs, turns and the WOE fit's \
         selection";
    "bin-chart", review.bin_chart, WORD, "What the bin chart draws over the volumes";
    "woe-display", review.woe_display, WORD, "How WOE is shown. It changes no score";
    "min-iv", card.fitting.pruning.min_iv, FROM_ZERO, "Variables with a lower IV are out";
    "rank-by", card.fitting.pruning.rank_by, WORD, "Which of two correlated variables stays";
    "correlation", card.fitting.pruning.correlation, WORD,
        "The correlation of WOE values that pruning uses";
    "max-corr", card.fitting.pruning.max_corr, SHARE,
        "Of two variables correlated above this, one is out";
    "max-vif", card.fitting.pruning.max_vif, 1.0..=1e9,
        "Variables leave, highest first, until no VIF is above this. auto: no limit";
    "fit", card.fitting.fit, WORD,
        "All shapes together under a roughness penalty, or a regression on each variable's own WOE";
    "sound-card", card.fitting.is_sound, WORD,
        "Points follow the observed risk, a blank never pays, thin bins earn nothing, and every \
         step is worth having";
    "drop-fading", card.fitting.drops_fading, WORD,
        "With an application date, a variable whose effect fades or reverses in training leaves";
    "least-evidence", card.fitting.least_evidence, -1e3..=1e6,
        "The log Bayes factor that a variable needs in the smooth fit. Lower lets more in";
    "select", card.fitting.select, WORD, "How variables enter the model";
    "criterion", card.fitting.criterion, WORD, "What a step of the selection must improve";
    "p-enter", card.fitting.p_enter, RATE, "The p-value to enter, by the p-value criterion";
    "p-stay", card.fitting.p_stay, RATE, "The p-value to stay, by the p-value criterion";
    "max-variables", card.fitting.max_variables, 1.0..=1e6,
        "The most variables in the model. auto: 20 in the smooth fit, and otherwise no cap";
    "penalty", card.fitting.penalty, WORD, "Shrinks the coefficients of the selected variables";
    "lambda", card.fitting.lambda, 1e-12..=1e6,
        "The strength of the penalty. auto: cross-validated";
    "l1-ratio", card.fitting.l1_ratio, SHARE, "The LASSO share of an elastic net";
    "coding", card.fitting.coding, WORD, "One coefficient per variable on WOE, or one per bin";
    "keep-pure-bins", card.fitting.keeps_pure_bins, WORD,
        "Under dummy coding, shrink a bin without goods or bads, and keep its variable";
    "bootstraps", review.bootstraps, 2.0..=10_000.0, "The number of bootstrap samples";
    "uplift", card.inference.uplift, POSITIVE,
        "How much worse rejects are assumed to be than accepts like them";
    "reject-rate", card.inference.reject_rate, RATE,
        "The share of all applicants that were rejected. auto: as in the data";
    "bad-below", card.inference.bad_below, SCORE,
        "The score below which a reject is bad. auto: as many as the model expects";
    "worst-share", card.inference.worst_share, RATE,
        "Only this share of the rejects, the worst by score, get an outcome. auto: all";
    "weigh-by-acceptance", card.inference.weighs_by_acceptance, WORD,
        "In fuzzy inference, a reject weighs as much as its chance of having been accepted";
    "neighbours", card.inference.neighbours, 1.0..=1e6, "How many accepts stand for a reject";
    "hold-bins", card.inference.holds_bins, WORD,
        "After inference, keep the accepts-only bins, WOE and variables";
    "discount-rejects", card.inference.is_discounted, WORD,
        "Inferred outcomes add no evidence in binning and selection";
    "band-rejects", card.inference.bands_rejects, WORD,
        "Parcel and reweight in bands of all applicants, and not of the accepts";
    "forget-excluded", card.inference.forgets_excluded, WORD,
        "The rejects weigh as if the excluded rows had never been in the file";
    "keep-unshared", data.keeps_unshared, WORD,
        "While nothing is inferred, use the columns that the rejects file lacks";
    "base-score", card.points.scaling.base_score, SCORE, "The score at the base odds";
    "base-odds", card.points.scaling.base_odds, POSITIVE, "Goods to one bad at the base score";
    "pdo", card.points.scaling.pdo, 1e-3..=1e4,
        "The points that multiply the odds by the odds multiple";
    "odds-multiple", card.points.scaling.odds_multiple, 1.01..=1e6,
        "What the odds are multiplied by every PDO points";
    "base-points", card.points.scaling.base_points, WORD,
        "Spread the base points over the variables, or keep them separate";
    "no-negative", card.points.scaling.no_negative, WORD,
        "Shift points between variables so that no bin is negative";
    "decimals", card.points.scaling.decimals, 0.0..=6.0, "The decimals that points are rounded to";
    "refit-own-points", card.points.refits_own_points, WORD,
        "Fit the other variables and the PD around a bin that has your own points";
    "align-bad-rate", card.points.aligned_bad_rate, RATE,
        "Move the mean PD to this portfolio bad rate. auto: as fitted";
    "calibrate-grades", card.points.calibrates_grades, WORD,
        "The grades of an ordinal card follow a typed calibration and an aligned bad rate";
    "follow-goals", origins.follows_goals, WORD,
        "A cut-off, grades or a calibration that was found for a goal is found again after each \
         change";
    "gain", review.payoffs.gain, FROM_ZERO, "What a good account earns";
    "loss", review.payoffs.loss, FROM_ZERO, "What a bad account costs";
    "baseline", policy.baseline, WORD, "The points that reasons are measured from";
    "reasons", policy.most_reasons, 1.0..=20.0, "The most reasons for an applicant";
    "reserve-benchmark", data.reserves_benchmark, WORD,
        "A column that the card is compared with is kept out of the card";
    "folds", card.folds, 2.0..=100.0, "The number of cross-validation folds";
    "report-challengers", paperwork.reports_challengers, WORD,
        "The model report fits the challengers, and has their results";
    "asset-correlation", review.asset_correlation, 0.0..=0.9,
        "How far defaults move together, in the tests of grades";
    "immature-periods", review.thresholds.immature_periods, 0.0..=1e4,
        "The latest periods, whose outcomes are not judged yet. auto: those whose bads fall off";
    "psi-watch", review.thresholds.psi_watch, POSITIVE, "A PSI or CSI from here is to be watched";
    "psi-alert", review.thresholds.psi_alert, POSITIVE, "A PSI above this has shifted";
    "gini-watch", review.thresholds.gini_watch, SHARE,
        "A loss of this share of the Gini is to be watched";
    "gini-alert", review.thresholds.gini_alert, SHARE,
        "A loss of this share of the Gini calls for a rebuild";
    "bad-rate-alert", review.thresholds.bad_rate_alert, POSITIVE,
        "Bads this far from expected call for recalibration";
};

/// A setting and its value in some plan.
pub struct Shown {
    pub name: &'static str,
    pub help: &'static str,
    pub choices: &'static [&'static str],
    pub value: String,
}

pub fn shown(plan: &Plan) -> Vec<Shown> {
    fn show<T>(setting: &Setting<T>, owner: &T) -> Shown {
        Shown {
            name: setting.name,
            help: setting.help,
            choices: (setting.choices)(owner),
            value: (setting.get)(owner),
        }
    }
    LIMITS
        .iter()
        .map(|setting| show(setting, &plan.card.binning))
        .chain(OTHERS.iter().map(|setting| show(setting, plan)))
        .collect()
}

/// The analyst's own value, which outlasts a change of edition.
pub fn set(plan: &mut Plan, name: &str, value: &str) -> Result<()> {
    assign(plan, name, value)?;
    if name.trim().eq_ignore_ascii_case("bad-below") {
        plan.origins.bad_below = Some(plan.basis());
    }
    let of_edition =
        edition::DEFAULTS.iter().find(|(other, _)| other.eq_ignore_ascii_case(name.trim()));
    plan.own_settings.extend(of_edition.map(|(name, _)| *name));
    Ok(())
}

pub fn set_edition(plan: &mut Plan, edition: Edition) -> Result<()> {
    plan.stated_edition = Some(edition);
    for (name, value) in edition.defaults() {
        if !plan.own_settings.contains(name) {
            assign(plan, name, value)?;
        }
    }
    Ok(())
}

pub fn defaults(edition: Edition) -> Result<Vec<Shown>> {
    let mut plan = Plan::default();
    set_edition(&mut plan, edition)?;
    Ok(shown(&plan))
}

fn assign(plan: &mut Plan, name: &str, value: &str) -> Result<()> {
    let names =
        LIMITS.iter().map(|setting| setting.name).chain(OTHERS.iter().map(|setting| setting.name));
    let index = find_name("setting", name, names)?;
    match LIMITS.get(index) {
        Some(setting) => (setting.set)(&mut plan.card.binning, value)?,
        None => (OTHERS[index - LIMITS.len()].set)(plan, value)?,
    }
    plan.card.fitting.seed = plan.data.sampling.seed;
    Ok(())
}
