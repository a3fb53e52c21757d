//! Every view: its step, its panes and their layout, and how to read it.

mod bins;
mod checks;
mod data;
mod model;
mod monitor;
mod overview;
mod rejects;
mod scale;
mod select;
mod validate;
pub(super) mod when;

use crate::error::Result;
use crate::session::plan::Plan;
use crate::text::find_name;
use crate::view::bins::{bin_chart, variables};
use crate::view::data::histogram;
use crate::view::scale::scores;
use crate::view::{Context, Pane, Subject};

pub const STEPS: [&str; 9] =
    ["Data", "Checks", "Bins", "Select", "Model", "Rejects", "Scale", "Validate", "Monitor"];

/// All the columns of a small screen.
const FULL_WIDTH: u16 = 80;

/// How a pane takes part in choosing a variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Alone,
    /// Its cursor chooses the variable.
    Leads,
    /// It shows the chosen variable.
    Follows,
}

pub type Build = fn(&Context) -> Result<Pane>;

#[derive(Clone, Copy)]
pub struct PaneSpec {
    /// Its name in JSON.
    pub key: &'static str,
    pub build: Build,
    /// The columns it needs. Where a row of panes has fewer, they take turns.
    pub width: u16,
    pub link: Link,
    /// A table that keeps its room on a small screen, and takes none while it has nothing to say.
    pub is_aside: bool,
}

pub struct View {
    /// From 1, and 0 for the overview.
    pub step: usize,
    pub name: &'static str,
    /// Rows of panes, each with its share of the height.
    pub layout: &'static [(u16, &'static [PaneSpec])],
    /// What to do next, in one line of an 80-column screen.
    pub next: &'static str,
    /// What the figures mean.
    pub about: &'static str,
    /// Its step's strip names it. The others are only counted there.
    pub is_everyday: bool,
    pub applies: fn(&Plan) -> bool,
    /// What gives it something to show, while it is empty.
    pub start: Option<Start>,
    /// Its argument is an expression, whose quotes are its own.
    pub takes_expression: bool,
    /// What keys act on when nothing nearer suits them, also while it is empty.
    pub subject: &'static Subject,
}

#[derive(Clone, Copy)]
pub enum Start {
    Run(&'static str),
    /// The first words of a command, which the analyst finishes.
    Ask(&'static str),
}

/// What a view has unless it says otherwise.
pub const EVERYDAY: View = View {
    step: 0,
    name: "",
    layout: &[],
    next: "",
    about: "",
    is_everyday: true,
    applies: |_| true,
    start: None,
    takes_expression: false,
    subject: &Subject::Nothing,
};
const FURTHER: View = View { is_everyday: false, ..EVERYDAY };

impl View {
    pub fn step_name(&self) -> &'static str {
        self.step.checked_sub(1).map_or("Overview", |step| STEPS[step])
    }

    pub fn panes(&self) -> impl Iterator<Item = &'static PaneSpec> + use<> {
        self.layout.iter().flat_map(|(_, panes)| *panes)
    }
}

pub fn find_view(name: &str) -> Result<usize> {
    find_name("view", name, VIEWS.iter().map(|view| view.name))
}

pub fn find_pane(view: &str, key: &str) -> Result<&'static PaneSpec> {
    let panes: Vec<_> = VIEWS[find_view(view)?].panes().collect();
    let place = find_name("pane", key, panes.iter().map(|pane| pane.key))?;
    Ok(panes[place])
}

const fn pane(key: &'static str, build: Build, width: u16) -> PaneSpec {
    PaneSpec { key, build, width, link: Link::Alone, is_aside: false }
}

const fn leads(key: &'static str, build: Build, width: u16) -> PaneSpec {
    PaneSpec { link: Link::Leads, ..pane(key, build, width) }
}

const fn follows(key: &'static str, build: Build, width: u16) -> PaneSpec {
    PaneSpec { link: Link::Follows, ..pane(key, build, width) }
}

const fn aside(key: &'static str, build: Build) -> PaneSpec {
    PaneSpec { is_aside: true, ..pane(key, build, FULL_WIDTH) }
}

// These panes stand in several views.
const VARIABLES: PaneSpec = leads("variables", variables::variables, 24);
const HISTOGRAM: PaneSpec = follows("histogram", histogram::by_outcome, 60);
const BIN_CHART: PaneSpec = follows("chart", bin_chart::as_chosen, 56);
const SCORES: PaneSpec = pane("scores", scores::distribution, 38);

const GRADE_TESTS: &str = "Jeffreys p and binomial p are small where a grade has too many bads \
    for its PD, and Critical is the count that rejects it at 1%. The prudent PD is the 90% upper \
    bound over the grade and all worse ones. All but Jeffreys allow for the asset correlation.";

/// In the order in which the workbench goes through them.
pub const VIEWS: &[View] = &[
    overview::OVERVIEW,
    data::COLUMNS,
    data::TARGET,
    data::IMPORT,
    data::SAMPLES,
    data::LINKS,
    data::VINTAGE,
    data::ROLLS,
    data::BEHAVIOUR,
    data::SETTINGS,
    data::EDITIONS,
    checks::CHECKS,
    checks::FINDINGS,
    checks::PROFILE,
    checks::CLEANING,
    bins::BINS,
    bins::CLASSES,
    bins::OVER_TIME,
    bins::METHODS,
    select::SELECTION,
    select::CORRELATION,
    select::FRONTIER,
    select::STABILITY,
    select::CLUSTERS,
    select::FACTORS,
    select::BOOTSTRAP,
    select::MARGINAL,
    select::DISCOVERY,
    model::MODEL,
    model::FITS,
    model::ODDS,
    model::PENALTY,
    model::SNAPSHOTS,
    model::HISTORY,
    rejects::INFERENCE,
    rejects::SIDE_BY_SIDE,
    rejects::CHANGES,
    rejects::BANDS,
    rejects::UPLIFT,
    scale::POINTS,
    scale::SCALING,
    scale::CUTOFF,
    scale::RULES,
    scale::SWAP,
    scale::RULE_SEARCH,
    scale::MATRIX,
    scale::GRADES,
    scale::MONEY,
    scale::FAIRNESS,
    scale::REASONS,
    scale::WHAT_IF,
    validate::VALIDATION,
    validate::ASSURANCE,
    validate::CURVES,
    validate::GAINS,
    validate::CALIBRATION,
    validate::BACKTEST,
    validate::SEGMENTS,
    validate::SPLITS,
    validate::FOLDS,
    validate::COMPARE,
    validate::CHAMPION,
    validate::REDEVELOPMENT,
    validate::ORDINAL,
    validate::CHALLENGERS,
    validate::ALERTS,
    monitor::MONITOR,
    monitor::DRIFT,
    monitor::PERIODS,
    monitor::OUTCOMES,
    monitor::HIT_RATES,
    monitor::RANKING,
    monitor::GRADE_CHECK,
    monitor::VERIFY,
    monitor::COHORTS,
];
