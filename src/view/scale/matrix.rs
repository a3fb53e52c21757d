//! The score against another column, as maps of bad rate and of volume.

use crate::analysis::sample::roles::Purpose;
use crate::analysis::scale::lending::bands::Bands;
use crate::analysis::scale::lending::matrix::{BandCutoffs, ScoreBands, Square};
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::session::commands::band_cutoff_command;
use crate::stats::ratio;
use crate::text::{self, exact};
use crate::view::pane::tile::{Approved, Shade, Tile};
use crate::view::pane::{self, number, percent};
use crate::view::{Cell, Column, Context, Pane, Style, Subject, Tone, Topic, columns, row};

/// A bad rate from fewer rows says little, and gets no colour.
const FEWEST_ROWS: usize = 30;
/// Bad rates, as multiples of that of all rows.
const COOL_UNDER: f64 = 0.5;
const WARM_FROM: f64 = 1.0;
const HOT_FROM: f64 = 2.0;
/// Volumes, as shares of the largest.
const FAINT_UNDER: f64 = 0.1;
const DENSE_FROM: f64 = 0.5;
/// Ordinary rules take a few from any square, which should not blur the boundary.
const NEARLY_ALL: f64 = 0.9;

/// An existing score first, then the predictors by strength, and then all other columns.
fn listed(context: &Context) -> Result<Vec<(String, String)>> {
    let roles = context.roles()?;
    let ranked = context.listed_variables()?;
    let points = context.points()?;
    let table = &context.population()?.table;
    let mut names: Vec<_> = table.names().collect();
    names.order_by_key(|&name| {
        let rank = ranked.iter().position(|variable| variable.name == name);
        (roles.of(name) != Some(&Purpose::ExistingScore), rank.unwrap_or(ranked.len()))
    });
    let described = |name: &str| {
        let is_in = points.card.variables.iter().any(|variable| variable.name == name);
        let is_set_aside = ranked.iter().any(|it| it.name == name && it.flaw.is_some());
        let usual = match (is_in, is_set_aside) {
            (true, _) => "in the card",
            (false, true) => "set aside",
            (false, false) => "",
        };
        (name.into(), roles.of(name).map_or(usual.into(), Purpose::to_string))
    };
    Ok(names.into_iter().map(described).collect())
}

pub fn choices(context: &Context) -> Result<Pane> {
    context.population()?.require_two_outcomes("the matrix")?;
    let rows = listed(context)?
        .into_iter()
        .map(|(name, role)| row![&name, role].about(Subject::Against(name)));
    let columns = columns![column: "Column", role: "Role"];
    Ok(Pane::table("Set the score against", columns, rows).about(Topic::Matrix))
}

struct Map {
    bands: Bands,
    across: ScoreBands,
    squares: Vec<Vec<Square>>,
    /// Of each band, if there is a general one.
    cutoffs: Option<Vec<f64>>,
    /// So a band may need more than its cut-off.
    has_other_rules_on_the_score: bool,
    all: Square,
}

impl Map {
    fn of(context: &Context) -> Result<Self> {
        let name = match &context.focus.variable {
            Some(name) => name.clone(),
            None => listed(context)?.into_iter().next().ok_or_else(|| input!("no column"))?.0,
        };
        let bands = context.matrix_bands(&name)?;
        let across = context.score_bands()?;
        let squares = context.squares(&bands, &across)?;
        let policy = &context.plan.policy;
        let rules = &policy.lending.rules;
        let own = policy.cutoff.map(|general| BandCutoffs { bands: &bands, rules, general });
        Ok(Self {
            cutoffs: own.as_ref().map(BandCutoffs::all),
            has_other_rules_on_the_score: own
                .is_some_and(|it| !it.other_rules_on_the_score().is_empty()),
            all: Square::sum(squares.iter().flatten()),
            bands,
            across,
            squares,
        })
    }

    fn score_columns(&self) -> Vec<Column> {
        let ScoreBands { edges, grades, .. } = &self.across;
        if !grades.is_empty() {
            return grades
                .iter()
                .map(|grade| Column::new(format!("grade_{grade}"), grade))
                .collect();
        }
        let first = match edges.first().copied().map(exact) {
            Some(edge) => Column::new(format!("under_{edge}"), format!("<{edge}")),
            None => Column::new("all", "All"),
        };
        let from = |edge: String| Column::new(format!("from_{edge}"), format!("{edge}+"));
        std::iter::once(first).chain(edges.iter().copied().map(exact).map(from)).collect()
    }

    /// With one figure for each band that has applicants, and then a tile for each square.
    fn pane(
        &self,
        title: String,
        (column, of_band): (Column, impl Fn(usize) -> Cell),
        of_square: impl Fn(&Square) -> (Option<f64>, Shade),
    ) -> Pane {
        let tile = |square: &Square| {
            let (share, shade) = of_square(square);
            number(share, Style::Tile(Tile { shade, approved: approved(square) }))
        };
        let mut rows = Vec::new();
        for (band, label) in self.bands.labels().into_iter().enumerate() {
            if Square::sum(&self.squares[band]).weight > 0.0 {
                let line = row![label, of_band(band)].with(self.squares[band].iter().map(tile));
                rows.push(line.about(Subject::Band(band_cutoff_command(&self.bands, band))));
            }
        }
        let columns = [Column::new("band", "Band"), column].into_iter().chain(self.score_columns());
        Pane::table(title, columns, rows).about(Topic::Matrix)
    }
}

fn approved(square: &Square) -> Approved {
    if square.approved == 0.0 {
        Approved::None
    } else if square.approved < NEARLY_ALL * square.weight {
        Approved::Some
    } else {
        Approved::NearlyAll
    }
}

fn shade_of_risk(square: &Square, all: &Square) -> Shade {
    let rates = square.known.bad_rate().zip(all.known.bad_rate());
    match rates.and_then(|(rate, usual)| ratio(rate, usual)) {
        _ if square.known_rows < FEWEST_ROWS => Shade::Faint,
        Some(times) if times >= HOT_FROM => Shade::Hot,
        Some(times) if times >= WARM_FROM => Shade::Warm,
        Some(times) if times < COOL_UNDER => Shade::Cool,
        _ => Shade::Plain,
    }
}

pub fn bad_rates(context: &Context) -> Result<Pane> {
    let map = Map::of(context)?;
    let across = if map.across.grades.is_empty() { "score" } else { "grade" };
    let whose = if context.population()?.is_rejected.contains(&true) { " of accepts" } else { "" };
    let name = &map.bands.column.name;
    let title = format!("Bad rate{whose}, % · {name} by {across} · development period");

    let cutoff = |band: usize| pane::exact(map.cutoffs.as_ref().map(|cutoffs| cutoffs[band]));
    let risk = |square: &Square| (square.known.bad_rate(), shade_of_risk(square, &map.all));
    let legend = "(1.0) none approved · 1.0~ under 90% approved · dim: under 30 outcomes";
    let pane = map.pane(title, (Column::new("cut_off", "Cut-off"), cutoff), risk);
    let caution = "Other rules on the score hold some applicants to a higher cut-off.";
    let caution = map.has_other_rules_on_the_score.then(|| caution.into());
    Ok(pane.noting(Tone::Faint, [legend.into()]).noting(Tone::Plain, caution))
}

pub fn volumes(context: &Context) -> Result<Pane> {
    let map = Map::of(context)?;
    let rate = |square: Square| percent(ratio(square.approved, square.weight));
    let title = format!(
        "Volume, % of {} applicants · the policy approves {}",
        text::count(map.all.weight.round()),
        rate(map.all).text()
    );

    let largest = map.squares.iter().flatten().map(|square| square.weight).fold(0.0, f64::max);
    let volume = |square: &Square| {
        let shade = match square.weight / largest {
            share if share >= DENSE_FROM => Shade::Dense,
            share if share < FAINT_UNDER => Shade::Faint,
            _ => Shade::Plain,
        };
        (ratio(square.weight, map.all.weight).filter(|&share| share > 0.0), shade)
    };
    let of_band = |band: usize| rate(Square::sum(&map.squares[band]));
    let pane = map.pane(title, (Column::new("approved", "Approve"), of_band), volume);
    Ok(pane.noting(Tone::Faint, super::rules::without_outcomes(&*context.population()?)))
}
