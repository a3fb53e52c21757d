//! Reads a card's columns from new data, as they were read in training, and counts what surprises
//! it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::as_trained::{as_read_with, read_as_trained, reading_warnings};
use super::links::{Link, LinkFeed, LinkTally, LinkedFiles, unused_links};
use super::{Card, Input, InputMarks, Scored, Variable};
use crate::data::{
    Cells, Column, Lines, ReadOptions, Reader, Source, Strays, Table, Values, Wanted,
};
use crate::error::{Error, Result, input};
use crate::progress::Progress;
use crate::quoting::word;
use crate::text::{clip, find_name, plural, some_of};

const MOST_COLUMNS_NAMED: usize = 12;
const WIDEST_EXAMPLE: usize = 30;
const WIDEST_LABEL: usize = 40;
/// No duration in a credit file has more days than this.
const MOST_DAYS: f64 = 50_000.0;

pub struct Intake<'a> {
    card: &'a Card,
    options: ReadOptions,
    /// The card's inputs, then any others asked for.
    inputs: Vec<Input>,
    feeds: Vec<LinkFeed<'a>>,
    /// The keys and the dates that the feeds need, and then the inputs that no feed gives.
    pub wanted: Vec<Wanted>,
    of_unused_files: Vec<String>,
}

/// How new data is read.
#[derive(Clone, Copy)]
pub struct NewData<'a> {
    pub source: &'a Source,
    pub reading: &'a ReadOptions,
    /// A link without a file takes its finished columns from the data.
    pub links: &'a LinkedFiles,
}

pub struct ScoredBatch {
    pub scored: Scored,
    /// The card's inputs and its formulas' columns.
    pub table: Table,
    /// The columns asked for by [`Intake::add`].
    pub further: Vec<Column>,
    /// For each input that the card has a profile of.
    pub marks: Vec<InputMarks>,
    pub surprises: Surprises,
}

/// Values that were unreadable or new, by input and by variable.
#[derive(Clone, Default)]
pub struct Surprises {
    strays: Vec<Strays>,
    unseen: Vec<Unseen>,
    links: Vec<LinkTally>,
    /// The durations that were scored in the file's own unit.
    raw_durations: BTreeSet<String>,
}

#[derive(Clone, Default)]
struct Unseen {
    rows: usize,
    examples: Vec<String>,
}

impl Unseen {
    const EXAMPLES: usize = 3;

    fn among(values: &Values, slots: &[u8], variable: &Variable) -> Self {
        let mut unseen = Self::default();
        for row in memchr::memchr_iter(variable.bins.unseen() as u8, slots) {
            unseen.rows += 1;
            if unseen.examples.len() < Self::EXAMPLES {
                unseen.note(match values.text(row) {
                    Some(text) => format!("\"{}\"", clip(&text, WIDEST_EXAMPLE)),
                    None => "blank".into(),
                });
            }
        }
        unseen
    }

    fn note(&mut self, example: String) {
        if self.examples.len() < Self::EXAMPLES && !self.examples.contains(&example) {
            self.examples.push(example);
        }
    }

    fn warning(&self, variable: &Variable) -> String {
        let name = &variable.name;
        let rows = plural(self.rows, "row");
        let examples = self.examples.join(", ");
        let fallback = match variable.bins.fallback {
            Some(slot) => clip(&variable.bins.label(slot), WIDEST_LABEL),
            None => "WOE 0".into(),
        };
        format!("{name}: {rows} with a value unseen in training ({examples}), scored as {fallback}")
    }
}

impl<'a> Intake<'a> {
    pub fn open(card: &'a Card, data: NewData, progress: &Progress) -> Result<(Self, Reader)> {
        let NewData { source, reading: options, links: files } = data;
        let of_unused_files = unused_links(&card.links, files.keys())?;
        let fed: Vec<_> = card.links.iter().filter(|link| files.contains_key(&link.name)).collect();
        let is_fed = |input: &Input| fed.iter().any(|link| link.gives(&input.name));

        let likely_encoding =
            card.encoding.as_ref().and_then(|name| Encoding::for_label(name.as_bytes()));
        let of_links = fed.iter().flat_map(|link| link.own_inputs());
        let needed = card.inputs.iter().filter(|input| !is_fed(input)).chain(of_links);
        let needed = needed.map(|input| input.name.clone()).collect();
        let reader =
            Reader::open(source, &ReadOptions { likely_encoding, needed, ..options.clone() })?;

        let mut intake = Self {
            card,
            options: options.clone(),
            inputs: Vec::new(),
            feeds: Vec::new(),
            wanted: Vec::new(),
            of_unused_files,
        };
        for link in &fed {
            for input in link.own_inputs() {
                intake.want(&reader, input).map_err(|error| {
                    input!("the link {} needs {}, but {error}", link.name, input.name)
                })?;
            }
        }
        let mut absent = Vec::new();
        for input in &card.inputs {
            let as_trained = Input { name: input.name.clone(), reading: card.reading_of(input) };
            if is_fed(input) {
                intake.inputs.push(as_trained);
            } else if let Err(error) = intake.add(&reader, &as_trained) {
                absent.push((&input.name, error));
            }
        }
        require_none_absent(card, &absent)?;

        for link in fed {
            intake.feeds.push(LinkFeed::read(link, &files[&link.name], options, progress)?);
        }
        Ok((intake, reader))
    }

    /// Returns the input as it is to be read.
    fn want(&mut self, reader: &Reader, input: &Input) -> Result<Input> {
        let column = find_name("column", &input.name, reader.names.iter().map(String::as_str))?;
        let input = as_read_with(&self.options, input);
        self.wanted.push(Wanted { column, verbatim: input.reading.needs_verbatim() });
        Ok(input)
    }

    /// Asks for a further column. Returns its position in [`ScoredBatch::further`].
    pub fn add(&mut self, reader: &Reader, input: &Input) -> Result<usize> {
        let input = self.want(reader, input)?;
        self.inputs.push(input);
        Ok(self.inputs.len().saturating_sub(self.card.inputs.len() + 1))
    }

    pub fn score(&self, cells: Vec<Cells>, lines: &Lines) -> Result<ScoredBatch> {
        let mut surprises = Surprises::default();
        let mut table = Table { rows: lines.data as usize, columns: Vec::new() };
        let mut cells = cells.into_iter();
        let mut linked = self.linked_inputs(&mut cells, lines, &mut surprises)?;
        for input in &self.inputs {
            let (values, strays) = if let Some(values) = linked.remove(input.name.as_str()) {
                (values, Strays::default())
            } else {
                let cells = cells.next().unwrap_or_default();
                let is_raw = cells.ticks_per_day.is_some() && self.counts_ticks(input);
                let cells = if is_raw { cells.into_ticks() } else { cells };
                surprises.raw_durations.extend(is_raw.then(|| input.name.clone()));
                let is_the_cards = table.columns.len() < self.card.inputs.len();
                read_as_trained(input, cells, lines, is_the_cards)?
            };
            surprises.strays.push(strays);
            table.columns.push(Column {
                name: input.name.clone(),
                label: None,
                reading: input.reading.clone(),
                values: Arc::new(values),
            });
        }

        let further = table.columns.split_off(self.card.inputs.len());
        let profiles = self.card.reference.inputs.iter().zip(&table.columns);
        let marks =
            profiles.map(|(profile, column)| InputMarks::of(profile, &column.values)).collect();
        self.card.prepare(&mut table)?;
        let scored = self.card.score(&table)?;
        for (variable, slots) in self.card.variables.iter().zip(&scored.slots) {
            let values = &table.find(&variable.name)?.values;
            surprises.unseen.push(Unseen::among(values, slots, variable));
        }
        Ok(ScoredBatch { scored, table, further, marks, surprises })
    }

    /// By name. It takes the keys and the dates from the start of the cells.
    fn linked_inputs(
        &self,
        cells: &mut impl Iterator<Item = Cells>,
        lines: &Lines,
        surprises: &mut Surprises,
    ) -> Result<BTreeMap<&str, Values>> {
        let mut linked = BTreeMap::new();
        for feed in &self.feeds {
            let mut next = || cells.next().unwrap_or_default();
            let keys = next();
            let read = |day| read_as_trained(day, next(), lines, true);
            let days = feed.day.as_ref().map(read);
            let (days, strays) = days.transpose()?.unzip();

            let (values, mut tally) = feed.inputs(keys, days.as_ref())?;
            tally.strays_of_days = strays.unwrap_or_default();
            surprises.links.push(tally);
            linked.extend(feed.link.aggregates.iter().map(|it| it.name.as_str()).zip(values));
        }
        Ok(linked)
    }

    /// Earlier releases read a duration as the count that the file stores, and cut it there.
    fn counts_ticks(&self, input: &Input) -> bool {
        let own = self.card.variables.iter().filter(|variable| variable.name == input.name);
        own.flat_map(|variable| variable.bins.cuts()).any(|cut| cut.abs() > MOST_DAYS)
    }

    /// Once all rows are scored. It fails if a linked file has matched none of them.
    pub fn warnings(&self, surprises: &Surprises) -> Result<Vec<String>> {
        let by_input = || self.inputs.iter().zip(&surprises.strays);
        let mut warnings = self.of_unused_files.clone();
        for (feed, tally) in self.feeds.iter().zip(&surprises.links) {
            feed.require_a_match(tally)?;
            warnings.extend(feed.warnings(tally));
        }
        for name in &surprises.raw_durations {
            warnings.push(format!(
                "{name}: the card's cuts are not in days, so the file's own counts are scored \
                 instead, which is right only in the unit of development; build the card again"
            ));
        }
        warnings.extend(by_input().flat_map(|(input, strays)| reading_warnings(input, strays)));
        for (input, strays) in self.card.inputs.iter().zip(&surprises.strays) {
            warnings.extend(input.reading.percent_doubt(&input.name, strays));
        }
        for (variable, unseen) in self.card.variables.iter().zip(&surprises.unseen) {
            if unseen.rows > 0 {
                warnings.push(unseen.warning(variable));
            }
        }
        Ok(warnings)
    }
}

/// `absent` are the inputs that the data lacks, each with what the search for it came to.
fn require_none_absent(card: &Card, absent: &[(&String, Error)]) -> Result<()> {
    let names = absent.iter().map(|(name, _)| name);
    let is_lacking = |link: &&Link| names.clone().any(|name| link.gives(name));
    if let Some(link) = card.links.iter().find(is_lacking) {
        let names = some_of(names.filter(|name| link.gives(name)), MOST_COLUMNS_NAMED);
        let name = word(&link.name);
        return Err(input!(
            "the card needs {names}, from the link {name}; name that day's file \
             (--link {name}=FILE, or after the command: link {name} FILE), \
             or add the finished columns"
        ));
    }
    match absent {
        [] => Ok(()),
        [(name, error)] => Err(input!("the card needs {name}, but {error}")),
        _ => Err(input!("the card needs the columns {}", some_of(names, MOST_COLUMNS_NAMED))),
    }
}

impl Surprises {
    pub fn forget_unseen(&mut self) {
        self.unseen.clear();
    }

    pub fn append(&mut self, more: Self) {
        self.raw_durations.extend(more.raw_durations);
        self.strays.resize_with(more.strays.len(), Strays::default);
        self.links.resize_with(more.links.len(), LinkTally::default);
        for (tally, more) in self.links.iter_mut().zip(more.links) {
            tally.append(more);
        }
        self.unseen.resize_with(more.unseen.len(), Unseen::default);
        for (strays, more) in self.strays.iter_mut().zip(more.strays) {
            strays.append(more);
        }
        for (unseen, more) in self.unseen.iter_mut().zip(more.unseen) {
            unseen.rows += more.rows;
            for example in more.examples {
                unseen.note(example);
            }
        }
    }
}
