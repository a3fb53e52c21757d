//! A linked table set against the applications: who matched, and what came too late.

use std::ops::Range;
use std::sync::Arc;

use super::{LinkedTable, WrittenLink, disguised, guessing};
use crate::analysis::sample::applications::Applications;
use crate::card::Input;
use crate::card::links::{Dating, Index, Known, Link, Matches, RowCounts};
use crate::data::{Column, Kind, Table, Values};
use crate::error::{Error, Result, input, usage};
use crate::parallel::InParallel;
use crate::quoting;
use crate::text::{clip, count, plural, some_of};

/// Summed over the applications. Beyond it, the key is a region or a product, and no applicant.
const MOST_ROWS_MET: usize = 2_000_000_000;
const EXAMPLES: usize = 2;
const WIDEST_EXAMPLE: usize = 36;

pub struct Matched {
    /// It has all the table's columns, and no aggregates.
    pub link: Link,
    pub linked: Arc<LinkedTable>,
    pub matches: Matches,
    pub rows: RowCounts,
    /// The rows of the data file, and those of a rejects file.
    pub own: ApplicationCounts,
    pub rejects: ApplicationCounts,
    /// The rejects file has no key or no date, so its rows get no values.
    pub lacks_in_rejects: bool,
    /// Each column of dates that has later ones, with how many are blank for that.
    pub hidden: Vec<(String, usize)>,
    /// Of a dated table: the columns that hold dates, but are read otherwise. Nothing may use them.
    pub disguised: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub struct ApplicationCounts {
    pub all: usize,
    pub matched: usize,
    pub with_rows: usize,
    pub without_key: usize,
    pub without_day: usize,
}

impl ApplicationCounts {
    fn of(matches: &Matches, keys: &Values, rows: Range<usize>) -> Self {
        let count = |holds: &dyn Fn(usize) -> bool| rows.clone().filter(|&row| holds(row)).count();
        Self {
            all: rows.len(),
            matched: count(&|row| matches.is_matched(row)),
            with_rows: count(&|row| matches.has_rows(row)),
            without_key: count(&|row| keys.is_missing(row)),
            without_day: count(&|row| matches.lacks_day(row)),
        }
    }
}

impl Matched {
    /// `date` is the applications' column of dates.
    pub fn of(
        written: &WrittenLink,
        linked: Arc<LinkedTable>,
        applications: &Applications,
        date: Option<&str>,
    ) -> Result<Self> {
        let keys = applications.table.find(&written.key)?;
        let their_keys = linked.table.find(&written.their_key)?;
        check_kinds(keys, their_keys)?;
        if let Some(conflict) = linked.conflict.as_ref().filter(|_| written.is_joined) {
            return Err(input!(
                "{}; if a key may have several rows, add to the link command: many",
                conflict.describe(&their_keys.name)
            ));
        }
        let days =
            written.dated.as_ref().map(|theirs| days_of(applications, date, theirs)).transpose()?;
        let mut link = Link {
            name: written.name.clone(),
            key: Input::of(keys),
            their_key: Input::of(their_keys),
            dating: dating(written, &linked, days)?,
            is_joined: written.is_joined,
            columns: linked.table.columns.iter().map(Input::of).collect(),
            aggregates: Vec::new(),
            encoding: linked.encoding.clone(),
            share_with_rows: 0.0,
            rows_each: None,
        };

        let own_rows = applications.own_rows;
        let days = days.map(|days| &*days.values);
        let mut matches = Matches::of(&link, &linked.index, &keys.values, days);
        let is_lacking = |input: &Input| applications.lacking_in_rejects.contains(&input.name);
        let lacks_in_rejects = link.own_inputs().any(is_lacking);
        if lacks_in_rejects {
            matches.know_nothing_from(own_rows);
        }
        let own = ApplicationCounts::of(&matches, &keys.values, 0..own_rows);
        let rejects = ApplicationCounts::of(&matches, &keys.values, own_rows..keys.values.len());
        if own.matched == 0 {
            return Err(no_match(keys, their_keys));
        }
        if matches.known_total() > MOST_ROWS_MET {
            let each = count((matches.known_total() / matches.applications()) as f64);
            return Err(input!("an application has {each} rows; is {} the right key?", keys.name));
        }

        link.share_with_rows =
            (own.with_rows + rejects.with_rows) as f64 / keys.values.len() as f64;
        link.rows_each = Some(matches.known_total() as f64 / keys.values.len() as f64);
        let rows = matches.row_counts(&link, &linked.index);
        let hidden = hidden_dates(&link, &linked, &matches);
        let is_disguised = |column: &&Column| {
            link.dating.is_some()
                && column.name != their_keys.name
                && disguised::holds_dates(column)
        };
        let disguised = linked.table.columns.iter().filter(is_disguised);
        let disguised = disguised.map(|column| column.name.clone()).collect();
        Ok(Self { link, linked, matches, rows, own, rejects, lacks_in_rejects, hidden, disguised })
    }

    pub fn lookup(&self) -> (&Index, &Matches) {
        (&self.linked.index, &self.matches)
    }

    /// With all the table's columns.
    pub fn known_to(&self, application: usize) -> Table {
        let columns: Vec<_> = self.linked.table.columns.iter().collect();
        Known::of(&self.link, &columns, self.lookup(), [application].into_iter()).table
    }

    /// Whatever is left out or left blank, but for the rows that came too late.
    pub fn notes(&self) -> Vec<String> {
        let Self { link, own, rejects, rows, .. } = self;
        let keyless = self.linked.table.rows - self.linked.index.row_count();
        let counted = [
            (rows.repeats, "row", "the same as another, and counted once"),
            (keyless, "row", "without a key, and left out"),
            (rows.undated, "row", "without a date, and left out"),
            (own.without_key, "application", "without a key, and so without rows"),
            (own.without_day, "application", "without a date, and so without values"),
        ];
        let mut notes = Vec::new();
        for (number, noun, what) in counted.into_iter().filter(|(number, ..)| *number > 0) {
            notes.push(format!("{} {what}", plural(number, noun)));
        }
        if !self.hidden.is_empty() {
            let each =
                |(name, dates): &(String, usize)| format!("{} in {name}", count(*dates as f64));
            notes.push(format!(
                "dates after the application are blank: {}; if one is known in advance, add to \
                 the link command: known-ahead COLUMN",
                some_of(self.hidden.iter().map(each), self.hidden.len())
            ));
        }
        notes.extend(self.disguised.iter().map(|name| disguised::refusal(name).to_string()));
        if own.with_rows == 0 {
            notes.push("every row came too late; are these the right dates?".into());
        }
        if self.lacks_in_rejects {
            notes.push("the rejects file lacks the key or the date, so it gets no values".into());
        } else if rejects.all > 0 && rejects.matched == 0 {
            let key = &link.key.name;
            notes.push(format!("no {key} of the rejects file matches, so none has any history"));
        }
        notes
    }
}

fn check_kinds(keys: &Column, their_keys: &Column) -> Result<()> {
    match [keys, their_keys].into_iter().find(|column| column.kind() == Kind::Date) {
        Some(dates) => Err(usage!("{} holds dates, and a key is a number or a text", dates.name)),
        None => Ok(()),
    }
}

fn days_of<'a>(
    applications: &'a Applications,
    date: Option<&str>,
    theirs: &str,
) -> Result<&'a Column> {
    let table = &applications.table;
    if let Some(name) = date {
        let days = table.get(name).filter(|days| days.kind() == Kind::Date);
        return days
            .ok_or_else(|| usage!("the date {name} must be a column of dates in the data file"));
    }
    let typed = guessing::date(table, Some(theirs)).map_or("COLUMN".into(), quoting::column);
    Err(usage!("it is dated, but the applications have no date; choose theirs first: date {typed}"))
}

fn dating(
    written: &WrittenLink,
    linked: &LinkedTable,
    days: Option<&Column>,
) -> Result<Option<Dating>> {
    let Some((dated, days)) = written.dated.as_ref().zip(days) else { return Ok(None) };
    let mut known_ahead = Vec::new();
    for name in &written.known_ahead {
        let column = linked.table.find(name)?;
        if column.kind() != Kind::Date {
            return Err(usage!("{name} is not read as dates, and only later dates are hidden"));
        }
        known_ahead.push(column.name.clone());
    }
    Ok(Some(Dating {
        day: Input::of(days),
        column: linked.table.find(dated)?.name.clone(),
        takes_same_day: written.takes_same_day,
        known_ahead,
    }))
}

/// With a few keys of each side, which mostly show the cause.
fn no_match(keys: &Column, their_keys: &Column) -> Error {
    let describe = |column: &Column| {
        let mut examples = Vec::new();
        for text in (0..column.values.len()).filter_map(|row| column.values.text(row)) {
            let quoted = format!("\"{}\"", clip(&text, WIDEST_EXAMPLE));
            if examples.len() == EXAMPLES {
                break;
            } else if !examples.contains(&quoted) {
                examples.push(quoted);
            }
        }
        let kind = if column.kind() == Kind::Numeric { "numbers" } else { "text" };
        match examples.is_empty() {
            true => format!("{} is blank", column.name),
            false => format!("{} holds {kind}, such as {}", column.name, examples.join(" and ")),
        }
    };
    let cause = if keys.kind() == their_keys.kind() { "" } else { ", and the keys differ in kind" };
    input!(
        "no row matches an application{cause}: their {}, and the table's {}",
        describe(keys),
        describe(their_keys)
    )
}

fn hidden_dates(link: &Link, linked: &LinkedTable, matches: &Matches) -> Vec<(String, usize)> {
    let Some(dating) = &link.dating else { return Vec::new() };
    let is_hiding = |column: &&Column| dating.hides_later(&column.name, column.kind());
    let columns: Vec<_> = linked.table.columns.iter().filter(is_hiding).collect();
    let of_batch = |batch| Known::of(link, &columns, (&linked.index, matches), batch).hidden;
    let by_batch = matches.batches().into_iter().map_in_parallel(of_batch);

    let total = |place: usize| by_batch.iter().map(|hidden| hidden[place]).sum();
    let totals = columns.iter().enumerate().map(|(place, it)| (it.name.clone(), total(place)));
    totals.filter(|(_, dates)| *dates > 0).collect()
}
