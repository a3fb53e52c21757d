//! Made-up rows that reach every bin of a card and both sides of every cut, to prove a copy of it by.

mod values;

use std::collections::HashSet;

use super::{Card, Scored, Variable};
use crate::data::{Categories, Column, Kind, Numbers, Table, Values};
use crate::error::Result;
use crate::stats::random::Random;
use crate::text::significant;
use values::Pool;
pub use values::Probe;

/// The random rows that are searched for the bins of a derived variable.
const SEARCHED_ROWS: usize = 3000;
/// Of them, so many have each input swept across its range, to find the cuts.
const SWEPT_ROWS: usize = 25;

/// As a share of the cut.
const NEAR: f64 = 5e-5;

/// A value for each of the card's inputs.
pub type Row = Vec<Probe>;

pub struct Probes {
    pub rows: Vec<Row>,
    pub scored: Scored,
    /// The bins that no row is in, each with its variable's name.
    pub unreached: Vec<String>,
}

/// With the formulas' columns.
fn table_of(card: &Card, rows: &[Row]) -> Result<Table> {
    let column = |(at, input): (usize, &super::Input)| {
        let numbers = || {
            rows.iter()
                .map(|row| if let Probe::Number(number) = row[at] { number } else { f64::NAN })
                .collect()
        };
        let text = |row: usize| {
            if let Probe::Text(text) = &rows[row][at] { Some(text.as_str()) } else { None }
        };
        let values = match input.reading.kind {
            Kind::Numeric => Values::Numbers(numbers()),
            Kind::Date => Values::Dates(numbers()),
            Kind::Categorical => {
                Values::Text(Categories::from_keys((0..rows.len()).map(text), |text| {
                    text.map(String::from)
                }))
            }
        };
        Column::new(&input.name, values)
    };
    let mut table =
        Table { rows: rows.len(), columns: card.inputs.iter().enumerate().map(column).collect() };
    card.prepare(&mut table)?;
    Ok(table)
}

fn with(row: &Row, input: usize, probe: Probe) -> Row {
    let mut row = row.clone();
    row[input] = probe;
    row
}

/// Looks for the inputs that give a derived variable each of its values.
struct Search<'a> {
    /// With only the formulas that the variable needs.
    card: Card,
    variable: &'a Variable,
    sources: Vec<usize>,
    pools: &'a [Pool],
}

impl Search<'_> {
    fn values(&self, rows: &[Row]) -> Result<std::sync::Arc<Values>> {
        Ok(table_of(&self.card, rows)?.find(&self.variable.name)?.values.clone())
    }

    fn rows(&self, usual: &Row) -> Result<Vec<Row>> {
        let mut random = Random::new(0);
        let mut drawn = || {
            self.sources.iter().fold(usual.clone(), |row, &input| {
                with(&row, input, self.pools[input].draw(&mut random))
            })
        };
        let candidates: Vec<_> =
            std::iter::once(usual.clone()).chain((0..SEARCHED_ROWS).map(|_| drawn())).collect();
        let values = self.values(&candidates)?;
        let slots = self.variable.bins.assign(&values);
        // Each category counts, where a bin has several.
        let kind_of = |row: usize| {
            (slots[row], (values.kind() == Kind::Categorical).then(|| values.key(row)))
        };
        let mut met = HashSet::new();
        let mut rows: Vec<_> = (0..candidates.len())
            .filter(|&row| met.insert(kind_of(row)))
            .map(|row| candidates[row].clone())
            .collect();
        for cut in self.variable.bins.cuts() {
            rows.extend(self.sides_of(cut, &candidates[..SWEPT_ROWS])?.into_iter().flatten());
        }
        Ok(rows)
    }

    /// The two rows found that are nearest to the cut on either side. A formula may also jump over it, as at a division by zero.
    fn sides_of(&self, cut: f64, starts: &[Row]) -> Result<Option<[Row; 2]>> {
        let (mut nearest, mut least_gap) = (None, f64::INFINITY);
        for (start, &input) in
            starts.iter().flat_map(|start| self.sources.iter().map(move |input| (start, input)))
        {
            let Some(sides) = self.cross(cut, start, input)? else { continue };
            let values = self.values(&sides)?;
            let Some(&[first, second]) = values.numbers().map(Numbers::to_vec).as_deref() else {
                continue;
            };
            let gap = (first - second).abs();
            if gap < least_gap {
                (nearest, least_gap) = (Some(sides), gap);
            }
            if gap <= NEAR * cut.abs().max(NEAR) || gap == 1.0 && first.fract() == 0.0 {
                break;
            }
        }
        Ok(nearest)
    }

    /// Sweeps one input until the variable passes the cut, and closes in by halving.
    fn cross(&self, cut: f64, start: &Row, input: usize) -> Result<Option<[Row; 2]>> {
        let (grid, at) =
            (&self.pools[input].grid, |number: f64| with(start, input, Probe::Number(number)));
        let values = self.values(&grid.iter().map(|&number| at(number)).collect::<Vec<_>>())?;
        let results = values.numbers().map(Numbers::to_vec).unwrap_or_default();
        let passes =
            |pair: &[f64]| pair[0] < cut && pair[1] >= cut || pair[0] >= cut && pair[1] < cut;
        let Some(step) = results.windows(2).rposition(passes) else { return Ok(None) };
        let mut ends = [grid[step], grid[step + 1]];
        loop {
            let middle = ends[0].midpoint(ends[1]);
            let middle = if self.card.inputs[input].reading.kind == Kind::Date {
                middle.round()
            } else {
                significant(middle, 6)
            };
            if middle <= ends[0] || middle >= ends[1] || ends[1] - ends[0] < 1e-9 {
                return Ok(Some(ends.map(at)));
            }
            let is_below =
                self.values(&[at(middle)])?.numbers().is_some_and(|result| result.at(0) < cut);
            ends[usize::from(is_below != (results[step] < cut))] = middle;
        }
    }
}

impl Probes {
    /// Each row differs from the first in one variable's inputs, so that a wrong score points to its cause.
    /// `spell` gives a text as the reader of the rows will get it.
    pub fn of(card: &Card, spell: fn(&str) -> String) -> Result<Self> {
        let pools: Vec<_> = card.inputs.iter().map(|input| Pool::of(card, input, spell)).collect();
        let usual: Row = pools.iter().map(|pool| pool.usual.clone()).collect();
        let mut rows = vec![usual.clone(), vec![Probe::Blank; usual.len()]];
        for (input, pool) in pools.iter().enumerate() {
            rows.extend(pool.telling.iter().map(|probe| with(&usual, input, probe.clone())));
        }
        for variable in &card.variables {
            let (formulas, sources) = values::sources_of(card, &variable.name);
            if !formulas.is_empty() {
                rows.extend(
                    Search {
                        card: Card { formulas, ..card.clone() },
                        variable,
                        sources,
                        pools: &pools,
                    }
                    .rows(&usual)?,
                );
            }
        }
        let mut met = HashSet::new();
        rows.retain(|row| met.insert(format!("{row:?}")));
        let scored = card.score(&table_of(card, &rows)?)?;
        let mut unreached = Vec::new();
        for (variable, slots) in card.variables.iter().zip(&scored.slots) {
            let missed = (0..variable.bins.unseen()).filter(|&slot| !slots.contains(&(slot as u8)));
            unreached.extend(
                missed.map(|slot| format!("{} {}", variable.name, variable.bins.label(slot))),
            );
        }
        Ok(Self { rows, scored, unreached })
    }
}
