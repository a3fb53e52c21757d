//! Every development row with what the card makes of it, for a validator to refit elsewhere.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashSet;

use super::delimited::csv;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::{LEFT_OUT, REJECT};
use crate::analysis::scale::points::Points;
use crate::card::{Slot, Variable};
use crate::data::{Categories, Memory, Numbers, Output, Values, csv_rows};
use crate::error::{Error, Result, input};
use crate::parallel::InParallel;
use crate::text::{count, some_of};
use crate::view::Context;

const ROWS_PER_BATCH: usize = 4096;
/// Batches are written side by side, so many at a time.
const BATCHES_PER_ROUND: usize = 16;
const MOST_RENAMINGS_NAMED: usize = 6;

/// All the rows of one column.
enum Cells<'a> {
    Stored(&'a Numbers),
    Texts(Cow<'a, Categories>),
    Numbers(Vec<f64>),
    /// An index into a few numbers for each row.
    CodedNumbers(&'a [u8], Vec<f64>),
    /// An index into a few texts for each row.
    CodedTexts(&'a [u8], Vec<String>),
}

impl<'a> Cells<'a> {
    fn of(values: &'a Values) -> Self {
        match values {
            Values::Numbers(numbers) => Self::Stored(numbers),
            Values::Dates(_) | Values::Text(_) => Self::Texts(values.categories()),
        }
    }

    fn part(&self, rows: Range<usize>) -> Output<'_> {
        match self {
            Self::Stored(numbers) => Output::Numbers(rows.map(|row| numbers.at(row)).collect()),
            Self::Texts(text) => {
                Output::CodedTexts(rows.map(|row| text.codes.at(row)).collect(), &text.levels)
            }
            Self::Numbers(numbers) => Output::Numbers(numbers[rows].to_vec()),
            Self::CodedNumbers(codes, numbers) => {
                Output::CodedNumbers(codes[rows].to_vec(), numbers.clone())
            }
            Self::CodedTexts(codes, texts) => {
                Output::CodedTexts(codes[rows].iter().map(|&code| code.into()).collect(), texts)
            }
        }
    }
}

/// The columns of the file, with the data's own first.
struct Layout<'a> {
    names: Vec<String>,
    columns: Vec<Cells<'a>>,
    /// Says which columns of the data gave way to one of ours.
    renamings: Vec<String>,
}

impl<'a> Layout<'a> {
    /// Our names stay as they are, since scripts depend on them. SAS and SQL ignore case.
    fn new(theirs: Vec<(&str, &'a Values)>, ours: Vec<(String, Cells<'a>)>) -> Self {
        let reserved: HashSet<_> = ours.iter().map(|(name, _)| name.to_lowercase()).collect();
        let mut taken = reserved.clone();
        taken.extend(theirs.iter().map(|(name, _)| name.to_lowercase()));

        let mut layout = Self { names: Vec::new(), columns: Vec::new(), renamings: Vec::new() };
        for (own_name, values) in theirs {
            let mut name = own_name.to_owned();
            if reserved.contains(&name.to_lowercase()) {
                while !taken.insert(name.to_lowercase()) {
                    name += "_input";
                }
                layout.renamings.push(format!("{own_name} is written as {name}"));
            }
            layout.names.push(name);
            layout.columns.push(Cells::of(values));
        }
        for (name, cells) in ours {
            layout.names.push(name);
            layout.columns.push(cells);
        }
        layout
    }

    fn of(context: &Context, population: &'a Population, points: &'a Points) -> Result<Self> {
        let mut theirs = Vec::new();
        let mut ours = Vec::new();
        for column in &population.table.columns {
            // The column as it was read keeps its name, so that `score` can take the file.
            let as_read = population.applications.table.get(&column.name).unwrap_or(column);
            theirs.push((column.name.as_str(), &*as_read.values));
            if !Arc::ptr_eq(&as_read.values, &column.values) {
                ours.push((format!("clean_{}", column.name), Cells::of(&column.values)));
            }
        }

        let weights = match context.inferred()? {
            Some(inferred) => inferred.weights_in(population),
            None => population.outcomes_as_binned(),
        };
        let goods = weights.iter().map(|weight| weight.goods).collect();
        let bads = weights.iter().map(|weight| weight.bads).collect();
        let samples = Cells::CodedTexts(&population.samples, sample_names(population));
        ours.push(("sample".into(), samples));
        ours.push(("weight_good".into(), Cells::Numbers(goods)));
        ours.push(("weight_bad".into(), Cells::Numbers(bads)));

        let Points { card, scored, .. } = points;
        for (variable, slots) in card.variables.iter().zip(&scored.slots) {
            ours.extend(of_variable(variable, slots));
        }
        ours.push(("score".into(), Cells::Numbers(scored.scores.clone())));
        if !card.is_ordinal {
            ours.push(("pd".into(), Cells::Numbers(card.probabilities(scored))));
        }
        Ok(Self::new(theirs, ours))
    }

    fn lines(&self, rows: Range<usize>) -> Vec<u8> {
        let parts: Vec<_> = self.columns.iter().map(|cells| cells.part(rows.clone())).collect();
        csv_rows(rows.len(), &parts)
    }
}

/// By the code of the sample.
fn sample_names(population: &Population) -> Vec<String> {
    let mut names = population.sample_names.clone();
    names.resize(usize::from(u8::MAX) + 1, String::new());
    for (sample, name) in [(REJECT, "reject"), (LEFT_OUT, "left out")] {
        // The analyst may have given a sample the same name.
        let mut name = name.to_owned();
        while names.contains(&name) {
            name += "_";
        }
        names[usize::from(sample)] = name;
    }
    names
}

fn of_variable<'a>(variable: &Variable, slots: &'a [u8]) -> Vec<(String, Cells<'a>)> {
    let labels = (0..variable.slots.len()).map(|slot| variable.bins.label(slot)).collect();
    let figures = |of_slot: fn(&Slot) -> f64| {
        Cells::CodedNumbers(slots, variable.slots.iter().map(of_slot).collect())
    };

    let mut columns = vec![("bin", Cells::CodedTexts(slots, labels))];
    columns.push(("woe", figures(|slot| slot.woe)));
    if variable.slots.iter().any(|slot| slot.fitted.is_some()) {
        columns.push(("fitted", figures(|slot| slot.fitted.unwrap_or(slot.woe))));
    }
    columns.push(("points", figures(|slot| slot.points)));
    let named = |(prefix, cells)| (format!("{prefix}_{}", variable.name), cells);
    columns.into_iter().map(named).collect()
}

/// As CSV, in the order of the data file, and then of the rejects file.
pub fn write(context: &Context) -> Result<Vec<u8>> {
    let population = context.population()?;
    population.require_unsealed("the export of the sample")?;
    let points = context.points()?;
    let layout = Layout::of(context, &population, &points)?;

    let rows = population.table.rows;
    let batch = |start: usize| start..rows.min(start + ROWS_PER_BATCH);
    let batches: Vec<_> = (0..rows).step_by(ROWS_PER_BATCH).map(batch).collect();

    // The file is made in memory, and a failed allocation would abort.
    let estimate = layout.lines(batch(0)).len() * batches.len();
    if estimate as f64 > Memory::available().budget() {
        return Err(no_room(estimate));
    }
    let mut out = csv([&layout.names]);
    for round in batches.chunks(BATCHES_PER_ROUND) {
        context.progress.report("writing the sample", None)?;
        let texts = round.iter().map_in_parallel(|rows| layout.lines(rows.clone()));
        for text in texts {
            out.try_reserve(text.len()).map_err(|_| no_room(estimate))?;
            out.extend_from_slice(&text);
        }
    }
    Ok(out)
}

fn no_room(bytes: usize) -> Error {
    let megabytes = count((bytes as f64 / 1e6).ceil());
    input!("the sample takes about {megabytes} MB, and there is too little memory for that")
}

/// Where the file is not what its reader would expect.
pub fn caveat(context: &Context) -> Result<Option<String>> {
    let population = context.population()?;
    let points = context.points()?;
    let renamings = Layout::of(context, &population, &points)?.renamings;

    let mut caveats = Vec::new();
    if !renamings.is_empty() {
        caveats.push(format!("the data's column {}", some_of(renamings, MOST_RENAMINGS_NAMED)));
    }
    let saved = context.deployed_card()?;
    let scores = saved.score(&population.table).map(|scored| scored.scores);
    if scores.ok().as_ref() != Some(&points.scored.scores) {
        caveats.push("these scores are those of a refit, and not of the saved card".into());
    }
    Ok((!caveats.is_empty()).then(|| caveats.join("; ")))
}
