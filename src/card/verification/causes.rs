//! Decides which of the fitted shifts are causes, and which are chance.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::examined::{Examined, Gap, Place, gap_between, points_of};
use super::pieces::Piece;
use super::shifts::Shifts;
use crate::card::{Card, lineage};
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::progress::Progress;

/// A cause must explain so many rows for each one of its own that agrees with the card in spite of
/// it.
const EXPLAINED_PER_CONTRARY: usize = 50;
/// Where most differences have no cause, one must hold in so many combinations of bins.
const COMBINATIONS_IN_DOUBT: usize = 5;

pub struct Cause {
    /// `None` for the base points.
    pub part: Option<Part>,
    /// `None` where there is no score.
    pub by: Option<f64>,
    /// The differing rows that it explains, alone or with other causes.
    pub rows: Vec<usize>,
    /// Other variables that could be at fault instead.
    pub rivals: Vec<usize>,
}

/// Some or all of a bin.
pub struct Part {
    pub variable: usize,
    pub slot: usize,
    /// The values, in order. Empty for all of the bin.
    pub places: Vec<Place>,
    /// The slot whose points would give the difference.
    pub as_if: Option<usize>,
}

#[derive(Clone, Copy)]
struct CardBin {
    variable: usize,
    slot: usize,
}

/// A claim that the other system adds an amount to some rows, or gives them no score.
struct Claim {
    /// `None` for the base points.
    bin: Option<CardBin>,
    by: Option<Gap>,
    rows: Vec<usize>,
}

impl Claim {
    fn is_a_whole_bin_of(&self, variable: usize, examined: &Examined) -> bool {
        let slots = &examined.variables[variable].slots;
        let in_bin = |&row: &usize| {
            slots[row] == slots[self.rows[0]] && (self.by.is_none() || examined.gaps[row].is_some())
        };
        self.rows.iter().all(in_bin) && examined.rows().filter(in_bin).count() == self.rows.len()
    }

    /// The other variables that have just these rows in one bin.
    fn rivals(&self, examined: &Examined) -> Vec<usize> {
        (0..examined.variables.len())
            .filter(|&other| self.bin.is_none_or(|bin| bin.variable != other))
            .filter(|&other| self.is_a_whole_bin_of(other, examined))
            .collect()
    }
}

/// With the most rows first.
pub fn find(card: &Card, examined: &Examined, progress: &Progress) -> Result<Vec<Cause>> {
    let shifts = Shifts::fit(card, examined, progress)?;
    let claims = upheld(examined, claims_of(shifts, examined));
    let is_explained = explained_by(examined, &claims);
    let has_a_cause = |&row: &usize| match examined.gaps[row] {
        Some(gap) => gap != 0 && is_explained[row],
        None => true,
    };

    let mut causes = Vec::new();
    for claim in claims.iter().chain(&unscored(examined)) {
        causes.push(Cause {
            part: claim.bin.map(|bin| part_of(card, examined, claim, bin)),
            by: claim.by.map(|by| points_of(card, by)),
            rows: claim.rows.iter().copied().filter(has_a_cause).collect(),
            rivals: claim.rivals(examined),
        });
    }
    causes.retain(|cause| !cause.rows.is_empty());
    suspect_formulas(card, &mut causes);
    causes.order_by_key(|cause| Reverse(cause.rows.len()));
    Ok(causes)
}

/// A wrong formula also shows in the variables that share its inputs. So a derived variable is the
/// rival of those, if it explains more rows than they do.
fn suspect_formulas(card: &Card, causes: &mut [Cause]) {
    let origins: Vec<_> = card
        .variables
        .iter()
        .map(|variable| lineage(card.formulas.iter().cloned(), [variable.name.as_str()]))
        .collect();
    let mut explained = vec![0; origins.len()];
    for cause in causes.iter() {
        if let Some(part) = &cause.part {
            explained[part.variable] += cause.rows.len();
        }
    }
    for cause in causes {
        let Some(Part { variable, .. }) = cause.part else { continue };
        let (_, own_inputs) = &origins[variable];
        for (other, (formulas, inputs)) in origins.iter().enumerate() {
            let is_related = !formulas.is_empty() && !inputs.is_disjoint(own_inputs);
            if is_related
                && explained[other] > explained[variable]
                && !cause.rivals.contains(&other)
            {
                cause.rivals.push(other);
            }
        }
    }
}

fn claims_of(shifts: Shifts, examined: &Examined) -> Vec<Claim> {
    let mut claims = Vec::new();
    if shifts.base != 0 {
        claims.push(Claim { bin: None, by: Some(shifts.base), rows: examined.rows_with_scores() });
    }
    for (variable, pieces) in shifts.pieces.into_iter().enumerate() {
        for Piece { slot, by, rows } in pieces.iter().cloned() {
            claims.push(Claim { bin: Some(CardBin { variable, slot }), by: Some(by), rows });
        }
    }
    claims
}

/// For each row, whether the claims add up to its gap.
fn explained_by(examined: &Examined, claims: &[Claim]) -> Vec<bool> {
    let mut sums = vec![0; examined.gaps.len()];
    for claim in claims {
        for &row in &claim.rows {
            sums[row] += claim.by.unwrap_or(0);
        }
    }
    examined.gaps.iter().zip(sums).map(|(&gap, sum)| gap == Some(sum)).collect()
}

/// The claims that explain at least half of their rows. One that falls may take others with it.
fn upheld(examined: &Examined, mut claims: Vec<Claim>) -> Vec<Claim> {
    let differing: Vec<_> =
        examined.rows().filter(|&row| examined.gaps[row].is_some_and(|gap| gap != 0)).collect();
    loop {
        let is_explained = explained_by(examined, &claims);
        let explained_count = differing.iter().filter(|&&row| is_explained[row]).count();
        let is_in_doubt = 2 * explained_count <= differing.len();
        let before = claims.len();
        claims.retain(|claim| {
            let (explained, others): (Vec<_>, Vec<_>) =
                claim.rows.iter().partition(|&&row| is_explained[row]);
            let contrary = others.iter().filter(|&&row| examined.gaps[row] == Some(0)).count();
            explained.len() >= others.len()
                && explained.len() >= EXPLAINED_PER_CONTRARY * contrary
                && (!is_in_doubt || combinations(examined, &explained) >= COMBINATIONS_IN_DOUBT)
        });
        if claims.len() == before {
            return claims;
        }
    }
}

/// Rows in the same bins have the same gap whatever its cause, so they count once.
fn combinations(examined: &Examined, rows: &[usize]) -> usize {
    let slots_of =
        |&row: &usize| examined.variables.iter().map(|variable| variable.slots[row]).collect();
    rows.iter().map(slots_of).collect::<HashSet<Vec<_>>>().len()
}

/// The values that never get a score, if they account for most of the rows that have none.
fn unscored(examined: &Examined) -> Vec<Claim> {
    let mut open: HashSet<_> =
        examined.rows().filter(|&row| examined.gaps[row].is_none()).collect();
    let all = open.len();
    if all == 0 || all == examined.gaps.len() {
        return Vec::new();
    }
    let mut claims = Vec::new();
    for (variable, positions) in examined.variables.iter().enumerate() {
        // A number within a range is often a single row's, and would explain anything.
        let named =
            examined.rows().filter(|&row| !matches!(positions.places[row], Place::InRange(_)));
        for group in positions.groups(named) {
            if group.rows.iter().all(|row| open.contains(row)) {
                let bin = CardBin { variable, slot: group.slot };
                claims.push(Claim { bin: Some(bin), by: None, rows: group.rows });
            }
        }
    }
    claims.order_by_key(|claim| Reverse(claim.rows.len()));
    // A claim stays if it has a row that no larger one has.
    claims.retain(|claim| {
        let before = open.len();
        for row in &claim.rows {
            open.remove(row);
        }
        open.len() < before
    });
    if 2 * open.len() < all { claims } else { Vec::new() }
}

fn part_of(card: &Card, examined: &Examined, claim: &Claim, bin: CardBin) -> Part {
    let CardBin { variable, slot } = bin;
    let slots = &card.variables[variable].slots;
    let gives_it = |&other: &usize| Some(gap_between(card, variable, slot, other)) == claim.by;
    let mut places = Vec::new();
    if !claim.is_a_whole_bin_of(variable, examined) {
        let groups = examined.variables[variable].groups(claim.rows.iter().copied());
        places.extend(groups.iter().map(|group| group.place));
    }
    Part {
        variable,
        slot,
        places,
        as_if: (0..slots.len()).filter(gives_it).min_by_key(|other| other.abs_diff(slot)),
    }
}
