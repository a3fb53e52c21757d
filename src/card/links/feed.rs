//! That day's linked files, from which new applications get their linked inputs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::{Index, Link, Matches, measure};
use crate::card::Input;
use crate::card::as_trained::{as_read_with, read_as_trained, reading_warnings};
use crate::data::{
    Cells, Column, Kind, ReadOptions, Reader, Reading, Source, Strays, Table, Values, Wanted, date,
    gather,
};
use crate::error::{Result, input, usage};
use crate::progress::Progress;
use crate::text::{count, find_name, percent, plural, some_of};

const MOST_NAMED: usize = 8;
/// With fewer applications that should have rows, chance may explain that they have none.
const FEWEST_EXPECTED: f64 = 30.0;
/// Of the share of applications that had rows in development.
const LEAST_USUAL_PART: f64 = 0.5;
/// With fewer applications or rows, chance may explain an odd mean, a blank column or a lull.
const FEWEST_TO_JUDGE: usize = 500;
/// By this factor, the rows for each application may differ from those of development.
const USUAL_FACTOR: f64 = 1.5;
/// A bureau may report a month or two late.
const LONGEST_LAG_IN_DAYS: f64 = 92.0;

/// By the name of the link.
pub type LinkedFiles = BTreeMap<String, PathBuf>;

pub struct LinkFeed<'a> {
    pub link: &'a Link,
    table: Table,
    index: Index,
    notes: Vec<String>,
    /// The applications' date, as their file is read.
    pub day: Option<Input>,
    /// The date of the latest row, if there are enough rows for that to date the file.
    newest: Option<f64>,
}

/// How some applications fared under one link.
#[derive(Clone, Default)]
pub struct LinkTally {
    applications: usize,
    matched: usize,
    with_rows: usize,
    without_day: usize,
    known_rows: usize,
    long_after_newest: usize,
    pub strays_of_days: Strays,
}

/// Checks the names that files or tables are given under, and warns of those that the card has no
/// use for. While a link of the card goes without, such a name is more likely a slip.
pub fn unused_links<'a>(
    links: &[Link],
    given: impl Iterator<Item = &'a String> + Clone,
) -> Result<Vec<String>> {
    let is_used = |name: &String| links.iter().any(|link| link.name == *name);
    let lacking = links.iter().filter(|link| given.clone().all(|name| *name != link.name));
    let lacking = some_of(lacking.map(|link| &link.name), MOST_NAMED);
    let mut warnings = Vec::new();
    for name in given.filter(|name| !is_used(name)) {
        if !lacking.is_empty() {
            return Err(usage!("the card has no link called {name}; it has {lacking}"));
        }
        warnings.push(format!("the card takes nothing from a link called {name}"));
    }
    Ok(warnings)
}

/// A key that is no plain number stays text, whatever kind its column had in development.
fn keys_in(cells: Cells, key: &Input) -> Values {
    let is_plain = key.reading.kind == Kind::Numeric && cells.levels.is_empty();
    let kind = if is_plain { Kind::Numeric } else { Kind::Categorical };
    let (keys, _) = Reading { kind, ..key.reading.clone() }.convert(cells);
    keys
}

impl<'a> LinkFeed<'a> {
    /// `options` are those of the applications' file.
    pub fn read(
        link: &'a Link,
        path: &Path,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let source = Source::open(path)?;
        let read = Self::read_source(link, &source, options, progress);
        read.map_err(|error| error.at(format!("link {}: {}", link.name, path.display())))
    }

    fn read_source(
        link: &'a Link,
        source: &Source,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let inputs = || link.columns.iter().chain([&link.their_key]);
        let own_options = ReadOptions {
            likely_encoding: link
                .encoding
                .as_ref()
                .and_then(|it| Encoding::for_label(it.as_bytes())),
            needed: inputs().map(|input| input.name.clone()).collect(),
            ..options.for_other_file()
        };
        let reader = Reader::open(source, &own_options)?;
        let mut wanted = Vec::new();
        for input in inputs() {
            let column = find_name("column", &input.name, reader.names.iter().map(String::as_str))
                .map_err(|error| input!("the card needs {}, but {error}", input.name))?;
            let verbatim = as_read_with(options, input).reading.needs_verbatim();
            wanted.push(Wanted { column, verbatim });
        }
        let (mut cells, import) = gather(reader, &wanted, progress)?;
        let keys = keys_in(cells.pop().unwrap_or_default(), &link.their_key);

        let mut notes = import.notes;
        let mut table = Table { rows: keys.len(), columns: Vec::new() };
        for (input, cells) in link.columns.iter().zip(cells) {
            let input = as_read_with(options, input);
            let (values, strays) = read_as_trained(&input, cells, &import.lines, true)?;
            notes.extend(reading_warnings(&input, &strays));
            notes.extend(input.reading.percent_doubt(&input.name, &strays));
            table.columns.push(Column::new(&input.name, values));
        }

        let dates = link.dating.as_ref().map(|dating| table.find(&dating.column)).transpose()?;
        let index = Index::of(&keys, dates.map(|dates| &*dates.values));
        if link.is_joined
            && let Some(conflict) = index.conflict(&keys, &table)
        {
            return Err(input!("{}", conflict.describe(&link.their_key.name)));
        }
        if let Some(Column { name, values, .. }) = dates.filter(|it| it.values.missing_count() > 0)
        {
            let rows = plural(values.missing_count(), "row");
            notes.push(format!("{rows} without a date in {name} left out"));
        }
        let is_large = table.rows >= FEWEST_TO_JUDGE;
        for Column { name, values, .. } in &table.columns {
            if is_large && values.missing_count() == table.rows {
                notes.push(format!("{name} is blank in every row"));
            }
        }
        let dates = dates.filter(|_| is_large).and_then(|dates| dates.values.numbers());
        let newest = dates.and_then(|dates| dates.iter().reduce(f64::max));
        let day = link.dating.as_ref().map(|dating| as_read_with(options, &dating.day));
        Ok(Self { link, table, index, notes, day, newest })
    }

    /// The values of each of the link's aggregates, from the applications' keys and days.
    pub fn inputs(&self, keys: Cells, days: Option<&Values>) -> Result<(Vec<Values>, LinkTally)> {
        let matches = Matches::of(self.link, &self.index, &keys_in(keys, &self.link.key), days);
        let tally = LinkTally {
            applications: matches.applications(),
            matched: matches.count(Matches::is_matched),
            with_rows: matches.count(Matches::has_rows),
            without_day: matches.count(Matches::lacks_day),
            known_rows: matches.known_total(),
            long_after_newest: self
                .newest
                .map_or(0, |day| matches.count_after(day + LONGEST_LAG_IN_DAYS)),
            strays_of_days: Strays::default(),
        };
        let rows = (&self.index, &matches);
        Ok((measure(self.link, &self.table, rows, &Progress::default())?, tally))
    }

    /// A wrong file would score everyone as if they had no history.
    pub fn require_a_match(&self, tally: &LinkTally) -> Result<()> {
        let Link { name, key, their_key, .. } = self.link;
        if tally.matched > 0 || self.table.rows == 0 || self.expected(tally) < FEWEST_EXPECTED {
            return Ok(());
        }
        Err(input!(
            "link {name}: no {} of its file matches the applications' {}; if they really have \
             no rows, give a file with only the header",
            their_key.name,
            key.name
        ))
    }

    /// The applications that would have rows, at the share of development.
    fn expected(&self, tally: &LinkTally) -> f64 {
        self.link.share_with_rows * tally.applications as f64
    }

    /// As from a file that lacks a part, or has its rows twice.
    fn odd_number_of_rows(&self, tally: &LinkTally) -> Option<String> {
        let usual =
            self.link.rows_each.filter(|_| self.expected(tally) >= FEWEST_TO_JUDGE as f64)?;
        let found = tally.known_rows as f64 / tally.applications as f64;
        (found > usual * USUAL_FACTOR || found < usual / USUAL_FACTOR).then(|| {
            format!(
                "an application has {found:.2} rows on average, against {usual:.2} in development"
            )
        })
    }

    pub fn warnings(&self, tally: &LinkTally) -> Vec<String> {
        let mut warnings = self.notes.clone();
        let expected = self.expected(tally);
        let has_few = (tally.with_rows as f64) < LEAST_USUAL_PART * expected;
        if has_few && (expected >= FEWEST_EXPECTED || tally.matched == 0) {
            warnings.push(format!(
                "it has rows for {} of {}, against {} in development",
                count(tally.with_rows as f64),
                plural(tally.applications, "application"),
                percent(self.link.share_with_rows)
            ));
        } else {
            warnings.extend(self.odd_number_of_rows(tally));
        }
        if let Some(newest) = self.newest.filter(|_| tally.long_after_newest > 0) {
            warnings.push(format!(
                "its latest row is of {}, over three months before {}; is the file out of date?",
                date::format(newest),
                plural(tally.long_after_newest, "application")
            ));
        }
        if let Some(day) = &self.day {
            warnings.extend(reading_warnings(day, &tally.strays_of_days));
            if tally.without_day > 0 {
                let rows = plural(tally.without_day, "application");
                warnings.push(format!("its variables are missing for {rows} without a date"));
            }
        }
        warnings.iter().map(|warning| format!("link {}: {warning}", self.link.name)).collect()
    }
}

impl LinkTally {
    pub fn append(&mut self, more: Self) {
        self.applications += more.applications;
        self.matched += more.matched;
        self.with_rows += more.with_rows;
        self.without_day += more.without_day;
        self.known_rows += more.known_rows;
        self.long_after_newest += more.long_after_newest;
        self.strays_of_days.append(more.strays_of_days);
    }
}
