//! Every view: its step, its panes and their layout, and how to read it.

use super::bins::{bin_chart, bin_table, classes, methods, over_time, variables};
use super::checks::{cleaning, findings, profile};
use super::data::{dataset, histogram, import, samples, settings, target, vintage};
use super::model::{coefficients, fits, history, penalty, snapshots, steps};
use super::monitor::{assessment, drift, outcomes, periods, then_and_now, verification};
use super::rejects::{bands, changes, inference, sensitivity};
use super::scale::{cutoff, fairness, grades, points, reasons, scores, what_if};
use super::select::{correlation, discovery, frontier, selection, stability, structure};
use super::validate::{
    alerts, backtest, calibration, challengers, comparison, curves, folds, gains, measures,
    ordinal, segments,
};
use super::{Context, Pane};
use crate::error::Result;
use crate::text::find_name;

pub const STEPS: [&str; 9] =
    ["Data", "Checks", "Bins", "Select", "Model", "Rejects", "Scale", "Validate", "Monitor"];

/// How a pane takes part in choosing a variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Alone,
    /// Its cursor chooses the variable.
    Leads,
    /// It shows the chosen variable.
    Follows,
}

#[derive(Clone, Copy)]
pub struct PaneSpec {
    /// Its name in JSON.
    pub key: &'static str,
    pub build: fn(&Context) -> Result<Pane>,
    /// The columns it needs. Where a row of panes has fewer, they take turns.
    pub width: u16,
    pub link: Link,
    /// A short table that keeps its room on a small screen, and takes none while it has nothing to say.
    pub is_aside: bool,
}

pub struct View {
    /// From 1.
    pub step: usize,
    pub name: &'static str,
    /// Rows of panes, each with its share of the height.
    pub layout: &'static [(u16, &'static [PaneSpec])],
    /// What to do next, in one line of an 80-column screen.
    pub next: &'static str,
    /// What the figures mean.
    pub about: &'static str,
}

impl View {
    pub fn panes(&self) -> impl Iterator<Item = &'static PaneSpec> + use<> {
        self.layout.iter().flat_map(|(_, panes)| *panes)
    }
}

pub fn find_view(name: &str) -> Result<usize> {
    find_name("view", name, VIEWS.iter().map(|view| view.name))
}

pub fn find_pane(view: &str, key: &str) -> Result<&'static PaneSpec> {
    let panes: Vec<_> = VIEWS[find_view(view)?].panes().collect();
    Ok(panes[find_name("pane", key, panes.iter().map(|pane| pane.key))?])
}

const fn pane(key: &'static str, build: fn(&Context) -> Result<Pane>, width: u16) -> PaneSpec {
    PaneSpec { key, build, width, link: Link::Alone, is_aside: false }
}

const fn leads(key: &'static str, build: fn(&Context) -> Result<Pane>, width: u16) -> PaneSpec {
    PaneSpec { link: Link::Leads, ..pane(key, build, width) }
}

const fn follows(key: &'static str, build: fn(&Context) -> Result<Pane>, width: u16) -> PaneSpec {
    PaneSpec { link: Link::Follows, ..pane(key, build, width) }
}

const fn aside(key: &'static str, build: fn(&Context) -> Result<Pane>) -> PaneSpec {
    PaneSpec { is_aside: true, ..pane(key, build, 80) }
}

const VARIABLES: PaneSpec = leads("variables", variables::variables, 24);
const GRADE_TESTS: &str = "Jeffreys p and binomial p are small where a grade has too many bads for its PD, and Critical is the count that \
    rejects it at 1%. The prudent PD is the 90% upper bound over the grade and all worse ones. All but Jeffreys allow for the asset correlation.";
const HISTOGRAM: PaneSpec = follows("histogram", histogram::by_outcome, 60);
const BIN_CHART: PaneSpec = follows("chart", bin_chart::as_chosen, 56);
const SCORES: PaneSpec = pane("scores", scores::distribution, 38);

#[rustfmt::skip]
pub const VIEWS: &[View] = &[
    View { step: 1, name: "columns",
        layout: &[(3, &[leads("columns", dataset::columns, 80)]), (2, &[HISTOGRAM, pane("preview", dataset::preview, 60)])],
        next: "Check each column's kind and role, then go to 2 for the checks.",
        about: "A kind is decided on the whole column. Only predictors are binned. A protected attribute never enters a model, \
            nor does anything derived from it." },
    View { step: 1, name: "target",
        layout: &[(1, &[pane("targets", target::values, 80)])],
        next: "Choose what means bad, and what is left out. Then go to 2 for the checks.",
        about: "The likeliest outcomes come first. With a list of good values as well as bad ones, all other values are \
            indeterminate: left out and counted. Rows with a blank outcome are left out too." },
    View { step: 1, name: "import",
        layout: &[(3, &[pane("import", import::import, 80)]), (1, &[pane("preview", dataset::preview, 80)])],
        next: "Enter overrides a guess. Every line of the file is accounted for.",
        about: "Notes name each guess that could be wrong, and each value that could not be read. The SHA-256 ties the session \
            to this exact file." },
    View { step: 1, name: "samples",
        layout: &[(1, &[pane("samples", samples::samples, 80)]), (1, &[pane("waterfall", samples::waterfall, 80)])],
        next: "Change the split with :set validation, :out-of-time or :sample-column.",
        about: "Everything is learned from the training rows alone. Goods and bads are sums of weights. The waterfall counts \
            each row that is in no sample under the first cause that applies." },
    View { step: 1, name: "vintage",
        layout: &[(2, &[pane("curves", vintage::curves, 80)]), (1, &[pane("outcomes", vintage::outcomes, 80)])],
        next: "Set the horizon where the curves flatten, then :join-panel ID.",
        about: "A curve is the share of a cohort that has ever been bad, by months on book. An account opened too late for the whole \
            horizon is immature, and is left out whatever it did. One that left early without going bad is closed." },
    View { step: 1, name: "rolls",
        layout: &[(1, &[pane("roll_rates", vintage::roll_rates, 80)]), (1, &[pane("cohorts", vintage::cohorts, 80)])],
        next: "Call bad the status from which few return: :event bad STATUS.",
        about: "Each row of the matrix shows where accounts in one status were a month later. The cohort table gives the \
            cumulative bad rate by the month an account was first seen." },
    View { step: 1, name: "behaviour", layout: &[(1, &[pane("months", vintage::behaviour, 80)]), (1, &[pane("preview", dataset::preview, 80)])],
        next: ":behaviour as-of MONTH.. makes the panel's accounts the development sample.",
        about: "A row for each account that is open and not bad in an observation month. Its variables use that month and earlier ones, \
            and its outcome is bad within the following months of the horizon. An account's rows stay in one sample." },
    View { step: 1, name: "settings",
        layout: &[(1, &[pane("settings", settings::all, 80)])],
        next: "Enter changes a setting. Everything downstream follows.",
        about: "Settings are decisions like any other: recorded, saved and undone. auto returns one to its rule." },
    View { step: 1, name: "editions", layout: &[(2, &[pane("cards", settings::edition_cards, 80)]), (3, &[pane("defaults", settings::edition_defaults, 80)])],
        next: "Enter switches to an edition, and u switches back.",
        about: "An edition is a table of defaults. A session keeps its edition, so it gives the same card in every release. \
                A setting that you have stated stays when you switch." },
    View { step: 2, name: "checks", layout: &[(1, &[pane("checks", findings::by_kind, 80)])],
        next: "Enter shows a check's findings, and a applies all their remedies. Then go to 3.",
        about: "Urgent findings can make the card wrong: above all a leak, a column that was recorded after the outcome. A column \
            that is set aside stays out by itself. Minor findings rarely need a remedy. A remedy passes over what you have reviewed." },
    View { step: 2, name: "findings",
        layout: &[(3, &[leads("findings", findings::all, 80)]), (2, &[HISTOGRAM])],
        next: "Enter applies a remedy, if you agree with it. Then go to 3 for the bins.",
        about: "A column that is set aside stays out of the model unless you keep it. The other findings change nothing until \
            you act. Missing values and outliers do little harm to binned variables, so they rarely need a remedy." },
    View { step: 2, name: "profile",
        layout: &[(3, &[leads("profile", profile::profile, 80)]), (2, &[HISTOGRAM])],
        next: "Look for impossible values. :special and :outliers deal with them.",
        about: "Weighted quantiles of each numeric column, after cleaning." },
    View { step: 2, name: "cleaning",
        layout: &[(1, &[pane("steps", cleaning::cleaning, 80)]), (1, &[pane("waterfall", samples::waterfall, 80)])],
        next: "Add steps with :derive, :exclude, :fill, :outliers and :tidy.",
        about: "Steps run in order. What they learn comes from training rows and is carried into scoring and every export. \
            Exclusions apply to development only: scoring gives every row a score." },
    View { step: 3, name: "bins",
        layout: &[(5, &[VARIABLES, follows("bins", bin_table::bin_table, 56)]), (6, &[BIN_CHART]), (3, &[pane("model", coefficients::coefficients, 42), SCORES])],
        next: "Tab moves to the bins. Edit them, and watch the model answer.",
        about: "WOE is ln(share of goods / share of bads), so positive is safer. IV sums the evidence: under 0.02 useless, to 0.1 \
            weak, to 0.3 medium, to 0.5 strong, and beyond that suspicious. A value on a cut is in the bin above. A filled dot \
            marks a variable in the model. Validation WOE should tell the same story as training WOE. Where there \
            is a fitted value, points come from it: it is the bin's effect beside the other variables, on the scale of WOE. \
            A bin marked ^ is held by a rule of the sound card, and the note says what it would get otherwise." },
    View { step: 3, name: "classes",
        layout: &[(1, &[VARIABLES, follows("chart", bin_chart::of_classes, 56)]), (1, &[follows("classes", classes::classes, 56)])],
        next: "Tab to the chart, and h or l to a class. Enter cuts there, or moves a category.",
        about: "Fine classes are the hundred or so pieces that bins are made of. Their WOE is noisy; the bins should follow its \
            drift and not its jumps." },
    View { step: 3, name: "over-time",
        layout: &[(1, &[VARIABLES, follows("effect", over_time::effect, 56)]), (1, &[follows("bad_rates", over_time::bad_rates, 56)]), (1, &[follows("shares", over_time::shares, 56)])],
        next: "The slope should stay near 1, the bad rates in order, and the shares level.",
        about: "The slope is how much of the variable's points the outcomes of a period bear out, beside the rest of the card. It does not last \
            if the latest third has under a third of the earlier slope, beyond chance. The other charts have a line for each bin, over all rows \
            with an outcome, in up to twelve months, quarters or years." },
    View { step: 3, name: "methods",
        layout: &[(1, &[VARIABLES, follows("methods", methods::methods, 56)]), (1, &[follows("bins", bin_table::bin_table, 56)]), (1, &[BIN_CHART])],
        next: "Tab to a method: Enter takes it for this variable.",
        about: "All methods work on the same fine classes and limits. Only the optimal one keeps to a trend. Validation Gini \
            shows whether a higher IV is real." },
    View { step: 4, name: "selection",
        layout: &[(4, &[pane("variables", selection::selection, 80)]), (1, &[aside("overlooked", selection::overlooked)])],
        next: "Space forces a variable in or out. Then go to 5 for the model.",
        about: "Variables pass the IV filter, then correlation pruning in order of rank, then the selection. Your rulings \
            outrank all three. The smooth fit selects by evidence: the log of how much likelier the data is with a variable's curve \
            than without. An IV within chance is one that binned noise reaches as often as 1 time in 20." },
    View { step: 4, name: "correlation",
        layout: &[(1, &[pane("pairs", correlation::pairs, 80)]), (2, &[pane("matrix", correlation::heat_map, 80)])],
        next: "Enter lets the second of a pair stay in place of the first.",
        about: "Correlations are between WOE values on training rows. In the map, a dot is under 0.1, and the shade deepens at 0.2, 0.5 and 0.7. \
            Of a pair above the limit, the lower in rank leaves." },
    View { step: 4, name: "frontier",
        layout: &[(3, &[pane("cards", frontier::cards, 80)]), (1, &[aside("alternatives", frontier::alternatives)]), (2, &[pane("chart", frontier::chart, 60)])],
        next: "Enter takes a card, and u goes back. Tab goes to others of its size.",
        about: "Each Gini is cross-validated, with the bins and the choice of variables repeated in every fold. p is how often chance \
            would put a card so far behind the best, and the smallest with p above 0.05 is marked as enough. Every card has the variables that you keep." },
    View { step: 4, name: "stability",
        layout: &[(1, &[pane("variables", stability::stability, 80)])],
        next: "Drop variables whose IV fades or whose CSI passes 0.1.",
        about: "Gini and KS are of each variable alone. CSI compares a sample's spread over the bins with that of training." },
    View { step: 4, name: "clusters",
        layout: &[(1, &[pane("clusters", structure::clusters, 80)])],
        next: "One or two variables from each cluster make a balanced card.",
        about: "A cluster is split while its second eigenvalue is above 1. The suggested member is closest to its own cluster \
            and furthest from the next: it has the lowest ratio (1 - own R2) / (1 - next R2)." },
    View { step: 4, name: "factors",
        layout: &[(2, &[pane("components", structure::components, 42), pane("loadings", structure::loadings, 38)]), (1, &[pane("scree", structure::scree, 80)])],
        next: "Variables that load on one factor tell the same story.",
        about: "Principal components of the WOE correlations. A loading is a variable's correlation with a rotated factor." },
    View { step: 4, name: "bootstrap",
        layout: &[(1, &[pane("variables", stability::bootstrap, 80)])],
        next: "A variable chosen in under half of the samples is in by luck.",
        about: "Pruning and selection are repeated on training rows drawn with replacement. A spread is the standard deviation of \
            a variable's part of the log-odds." },
    View { step: 4, name: "marginal",
        layout: &[(1, &[pane("variables", selection::marginal, 80)])],
        next: "A marginal IV above 0.02 is worth a second look.",
        about: "Marginal IV weighs the gap between a variable's actual WOE and the WOE that the model already predicts for its bins." },
    View { step: 4, name: "discovery", layout: &[(1, &[pane("offers", discovery::offers, 80)]), (1, &[pane("taken", discovery::taken, 80)])],
        next: "Enter derives a variable. Take only those that you could explain.",
        about: "Ratios, differences and crossings of two predictors. The gain is in log-likelihood, cross-validated inside the training \
            rows, beyond the card and the offers above. A variable that is taken still has to pass the selection." },
    View { step: 5, name: "model",
        layout: &[(3, &[pane("coefficients", coefficients::coefficients, 80), SCORES]), (2, &[pane("steps", steps::steps, 80)])],
        next: "f changes the fit. Go to 6 for rejects, or 7 for points.",
        about: "Evidence is the log of how much likelier the data is with a variable's curve, EDF is how many free numbers that curve is \
            worth, and p tests all of it. Where there are multipliers, they scale the fitted values, and are near 1. In the WOE fit a sound coefficient is negative, and near -1 where a \
            variable owes nothing to the others. A VIF above 5 means that the others nearly repeat it. Lower AIC and BIC are better." },
    View { step: 5, name: "fits", layout: &[(1, &[pane("cards", fits::cards, 80)]), (1, &[pane("constraints", fits::constraints, 80)]), (1, &[pane("roc", curves::roc, 40), SCORES])],
        next: "Enter, or f anywhere, changes the fit.",
        about: "The smooth fit estimates all shapes together and bins last, and from edition 3 gives the sound card. The WOE fit bins each variable alone, and gives it one \
            coefficient. Both give an ordinary points card. A constraint holds in either, and the rest of the \
            model is fitted around it. A negative cost is a gain." },
    View { step: 5, name: "odds",
        layout: &[(1, &[pane("odds_ratios", coefficients::odds_ratios, 80)])],
        next: ":set coding dummy fits a coefficient for each bin.",
        about: "An odds ratio above 1 is riskier than the reference, which is the variable's largest bin." },
    View { step: 5, name: "penalty",
        layout: &[(1, &[pane("path", penalty::path_chart, 80)]), (1, &[pane("penalties", penalty::path, 80)])],
        next: "Enter fixes lambda; :set lambda auto cross-validates it again.",
        about: "A stronger penalty, to the right, pulls coefficients to zero. The chosen one has the lowest deviance over five folds." },
    View { step: 5, name: "snapshots",
        layout: &[(1, &[pane("snapshots", snapshots::snapshots, 80)])],
        next: "Take a snapshot before an experiment, and restore it if that fails.",
        about: "A snapshot is the decisions at one moment. Each is worked out again from the data." },
    View { step: 5, name: "history",
        layout: &[(1, &[pane("history", history::history, 80)])],
        next: "End any command with # and your reason, to record it here.",
        about: "Every decision, in order, with its time in UTC. Exported as a script, it replays to the same card." },
    View { step: 6, name: "inference",
        layout: &[(3, &[pane("methods", inference::methods, 80)]), (2, &[pane("summary", inference::summary, 80)]), (2, &[pane("measures", inference::measures, 80)])],
        next: "Enter chooses a method. Bins, selection and fit then run again.",
        about: "The accepts-only model scores the rejects, and a method gives them outcomes. Only outside and bureau add \
            information; the others add an assumption. Validation stays on known outcomes." },
    View { step: 6, name: "side-by-side", layout: &[(1, &[pane("methods", sensitivity::side_by_side, 80)])],
        next: "Enter takes a method. Choose by what you believe of the rejects.",
        about: "The whole development is repeated for each method. The Gini is on known outcomes, which cannot show which method is \
            right about the rejects. neighbours, outside and bureau are listed once they are chosen." },
    View { step: 6, name: "changes",
        layout: &[(1, &[leads("coefficients", changes::coefficients, 42), follows("woe", changes::woe, 38)])],
        next: "Large changes come from bins where most applicants were rejected.",
        about: "The accepts-only model beside the combined one. WOE is compared on the combined model's bins." },
    View { step: 6, name: "bands",
        layout: &[(3, &[pane("bands", bands::bands, 80)]), (2, &[pane("chart", bands::band_chart, 80)])],
        next: "Rejects should look worse than accepts in the same band.",
        about: "Known bad rates of accepts beside inferred ones of rejects, in bands of the accepts-only score." },
    View { step: 6, name: "uplift",
        layout: &[(1, &[pane("uplifts", sensitivity::uplifts, 80)]), (1, &[pane("swap_set", changes::swap_set, 80)])],
        next: "Enter takes an uplift. The less the result moves, the less it matters.",
        about: "The whole development is repeated for each uplift. The swap set shows whom the two models treat differently at \
            the same approval rate." },
    View { step: 7, name: "points",
        layout: &[(3, &[pane("points", points::points, 80)]), (2, &[pane("ranges", points::ranges, 40), pane("ranking", scores::ranking, 40), SCORES])],
        next: "A score is the sum of these points. Validate it in 8. R writes the report.",
        about: "Score = offset + factor x ln(good:bad odds), so higher is safer, and every PDO points the odds double. Unseen is \
            for values that training never met. The PD comes from the unrounded model." },
    View { step: 7, name: "cutoff",
        layout: &[(1, &[pane("cutoff", cutoff::chosen, 80)]), (3, &[pane("strategy", cutoff::strategy, 80)]), (2, &[pane("options", cutoff::options, 66), pane("chart", cutoff::trade_off, 50)])],
        next: "Move the cut-off, or jump with :cutoff-for. Scoring then decides.",
        about: "Scores at or above the cut-off are approved. The bad rate is among the approved. Without reject inference, these \
            figures describe past accepts only." },
    View { step: 7, name: "grades",
        layout: &[(1, &[pane("grades", grades::grades, 80)]), (1, &[pane("score_to_pd", grades::score_to_pd, 40), SCORES])],
        next: "Try :find-grades, :master-scale FILE or :grades A 640 B 600 C.",
        about: "A grade's PD is the master scale's, or else the mean of the model's probabilities over its development rows." },
    View { step: 7, name: "fairness",
        layout: &[(1, &[pane("impact", fairness::impact, 80)]), (1, &[pane("proxies", fairness::proxies, 80)])],
        next: "A ratio under 0.8 needs a justification, or another card.",
        about: "The ratio is a group's approval rate over that of the most approved group. Cramer's V, from 0 to 1, is how well a \
            variable's bins tell the groups apart." },
    View { step: 7, name: "reasons",
        layout: &[(1, &[pane("reasons", reasons::wordings, 80)])],
        next: "Enter words a reason. :set baseline chooses what it is measured from.",
        about: "An applicant's reasons are the variables on which their points fall furthest below the baseline." },
    View { step: 7, name: "what-if",
        layout: &[(1, &[pane("applicant", what_if::what_if, 80)])],
        next: "Enter changes a value. :show what-if 12 age=30 picks and changes a row.",
        about: "One applicant's score, taken apart. Without a row number, the applicant is only what you type. Nothing here is saved." },
    View { step: 8, name: "validation",
        layout: &[(1, &[pane("measures", measures::summary, 50), pane("roc", curves::roc, 30)]), (1, &[pane("ks", curves::ks, 42), SCORES])],
        next: "Validation should be close to training. Then set the cut-off in 7.",
        about: "Gini is 2 x AUC - 1, read at the low end of its interval: above 0.5 adequate, 0.6 good, 0.7 excellent. KS is the widest gap between the cumulative \
            shares of goods and bads. A small Hosmer-Lemeshow p means that the PDs are off." },
    View { step: 8, name: "curves",
        layout: &[(1, &[pane("cap", curves::cap, 40), pane("ks", curves::ks, 40)]), (1, &[pane("lift", curves::lift, 40), pane("lorenz", curves::lorenz, 40)])],
        next: "The further from the guide, the better. z zooms a chart.",
        about: "Each curve takes rows from the lowest score up. Lift is the bad rate so far over the overall one." },
    View { step: 8, name: "gains",
        layout: &[(1, &[pane("gains", gains::gains, 80)])],
        next: "The bad rate should fall with every band.",
        about: "Ten bands of equal weight in each sample. A break is a band riskier than the one below it." },
    View { step: 8, name: "calibration",
        layout: &[(1, &[pane("chart", calibration::calibration_chart, 36), pane("log_odds", calibration::log_odds, 44)]), (1, &[pane("bands", calibration::calibration, 80)])],
        next: "If the level is off, :set align-bad-rate moves it; :recalibrate also the slope.",
        about: "Expected bads are the sum of the PDs, and p is a binomial test. Log-odds should lie on the designed line." },
    View {
        step: 8, name: "backtest", layout: &[(1, &[pane("grades", backtest::in_validation, 80)])],
        next: "A small p means that a grade's PD is too low. :recalibrate refits the PDs.",
        about: GRADE_TESTS,
    },
    View { step: 8, name: "segments",
        layout: &[(1, &[pane("segments", segments::segments, 80)])],
        next: "Choose a column with :segment. Look for groups the card serves badly.",
        about: "Numbers are divided into quintiles, and dates into months." },
    View { step: 8, name: "folds",
        layout: &[(1, &[pane("folds", folds::cross_validation, 80)])],
        next: "The gap between fitted and held-out Gini is the overfit.",
        about: "Automatic binning and selection are repeated inside each fold. Your typed cuts and rulings stay, so any hindsight \
            in them stays too." },
    View { step: 8, name: "compare",
        layout: &[(1, &[pane("test", comparison::paired, 80)]), (1, &[pane("swap_set", comparison::swap_set, 80)])],
        next: "Choose a snapshot or a column of existing scores with :compare.",
        about: "Both scores are judged on the same rows. A better card approves fewer bads in the part of the swap set that is its own." },
    View { step: 8, name: "ordinal",
        layout: &[(1, &[pane("ranking", ordinal::ranking, 80)]), (2, &[pane("grades", ordinal::confusion, 80)]), (2, &[pane("thresholds", ordinal::thresholds, 80)])],
        next: "Most rows should lie on the diagonal, or next to it.",
        about: "For a target of grades. Somers' D is the Gini of all pairs whose grades differ. A score predicts its median grade, \
            so the rarest grades at either end are seldom predicted." },
    View { step: 8, name: "challengers", layout: &[(1, &[pane("models", challengers::models, 80)]), (1, &[pane("gains", challengers::gains, 80)])],
        next: "If a pair is where they gain, :discovery may find it for the card.",
        about: "Other kinds of model learn from the card's training rows, on raw values. p is DeLong's paired test against the card. \
            Gini gained is what the card would gain by taking over only that part of the best one. They are evidence, and are not exported." },
    View {
        step: 8, name: "alerts", layout: &[(1, &[pane("alerts", alerts::all, 80)])],
        next: "Enter goes to the cause. a accepts an alert, with your reason.",
        about: "An alert stands until its cause is gone or you accept it. Both kinds open the report.",
    },
    View { step: 9, name: "monitor",
        layout: &[(2, &[pane("verdict", assessment::verdict, 80)]), (3, &[pane("chart", then_and_now::scores, 60)]), (3, &[pane("bands", drift::bands, 80)])],
        next: "Add new data with :monitor FILE by COLUMN. Drift shows the cause.",
        about: "PSI compares the spread over score bands with development: under 0.1 stable, over 0.25 shifted. TPSI is the same \
            for all applicants. The thresholds are settings." },
    View { step: 9, name: "drift",
        layout: &[(1, &[leads("variables", drift::variables, 36), follows("bins", drift::bins, 44)]), (1, &[follows("chart", then_and_now::bins, 80)])],
        next: "The shifts add up to the change in mean score.",
        about: "CSI is the stability index over one variable's bins. A shift is the change in its mean points." },
    View { step: 9, name: "periods",
        layout: &[(1, &[pane("periods", periods::periods, 80)]), (1, &[pane("trend", periods::trend, 80)])],
        next: "A steady slide says more than one bad month.",
        about: "Dates are joined into months. A group of under 100 rows is too small to judge." },
    View { step: 9, name: "outcomes",
        layout: &[(2, &[pane("bands", outcomes::outcomes, 80)]), (1, &[pane("overrides", outcomes::overrides, 80)])],
        next: "Right order but wrong level calls for recalibration, not a rebuild.",
        about: "Expected bads are the sum of the card's PDs. A low-side override is approved below the cut-off, and a \
            high-side one declined at or above it." },
    View {
        step: 9, name: "ranking", layout: &[(1, &[pane("roc", then_and_now::roc, 40), pane("ks", then_and_now::ks, 40)]), (1, &[pane("lorenz", then_and_now::lorenz, 40), pane("log_odds", then_and_now::log_odds, 40)])],
        next: "A flatter line of log-odds calls for :recalibrate FILE.",
        about: "The new outcomes beside those of the hold-out at development. Immature periods are left out.",
    },
    View {
        step: 9, name: "grade-check", layout: &[(1, &[pane("grades", backtest::in_monitoring, 80)])],
        next: "A small p means that a grade's PD is too low. :recalibrate FILE refits the PDs.",
        about: GRADE_TESTS,
    },
    View { step: 9, name: "verify", layout: &[(1, &[pane("causes", verification::causes, 80)]), (1, &[pane("rows", verification::differences, 80)])],
        next: ":export test-rows gives rows to score elsewhere; :verify FILE checks them.",
        about: "The column score of another system's file against the card, from the inputs beside it. A cause is a bin whose rows are \
            off by one amount, or only those of its values that score as if in another bin. A row's causes add up to its difference." },
    View { step: 9, name: "cohorts",
        layout: &[(1, &[pane("curves", outcomes::vintages, 80)])],
        next: "The curves should stay apart and in order.",
        about: "The monitored accounts, followed in the panel by the band of their score." },
];
