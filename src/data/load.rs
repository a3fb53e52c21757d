//! Reads a whole file into a typed table.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::memory::{self, Memory};
use super::parse::census::CellCensus;
use super::parse::infer::Habits;
use super::{
    Batch, Cells, Column, Import, Kind, ReadOptions, Reader, Reading, Source, Table, Wanted,
    is_missing_marker,
};
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;

pub struct Loaded {
    pub table: Table,
    pub import: Import,
    pub fingerprint: String,
}

pub fn load(source: &Source, options: &ReadOptions, progress: &Progress) -> Result<Loaded> {
    let (fingerprint, read) =
        rayon::join(|| source.fingerprint(), || read_table(source, options, progress));
    let (table, import) = read.map_err(|error| error.at(source.path.display()))?;
    Ok(Loaded { table, import, fingerprint: fingerprint? })
}

/// What is known of a column before its cells are read.
struct Heading<'a> {
    name: String,
    label: Option<String>,
    /// How the analyst wants it read.
    retyped: Option<&'a Reading>,
    /// How it was read in the file that this one is to join.
    expected: Option<&'a Reading>,
    last_year: Option<u32>,
}

fn read_table(
    source: &Source,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(Table, Import)> {
    let reader = Reader::open(source, options)?;
    let headings = headings_of(&reader, options);
    let mut wanted = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        let verbatim = heading.retyped.is_some_and(Reading::needs_verbatim);
        wanted.push(Wanted { column, verbatim });
    }
    let (mut cells, mut import) = gather(reader, &wanted, progress)?;
    if import.lines.data == 0 {
        return Err(input!("the file has a header but no rows"));
    }

    let mut readings = decide_readings(&headings, &cells, &mut import);

    let again = with_lost_spelling(&readings, &cells);
    if !again.is_empty() {
        let (verbatim, _) = gather(Reader::open(source, options)?, &again, progress)?;
        for (wanted, verbatim) in again.iter().zip(verbatim) {
            cells[wanted.column] = verbatim;
        }
    }

    learn_peculiarities(&mut readings, &headings, &cells, &mut import);
    let table = convert(headings, readings, cells, &mut import);
    Ok((table, import))
}

fn headings_of<'a>(reader: &Reader, options: &'a ReadOptions) -> Vec<Heading<'a>> {
    let mut headings = Vec::new();
    for (name, label) in reader.names.iter().zip(&reader.labels) {
        let expected = reading_for(name, &options.expected, &reader.names);
        let expected_last_year = expected.and_then(|expected| expected.last_year);
        headings.push(Heading {
            name: name.clone(),
            label: label.clone(),
            retyped: reading_for(name, &options.retyped, &reader.names),
            expected,
            last_year: options.last_years.get(name).copied().or(expected_last_year),
        });
    }
    headings
}

/// A name in another letter case will do, unless it is that of another column.
fn reading_for<'a>(
    column: &str,
    readings: &'a BTreeMap<String, Reading>,
    all_columns: &[String],
) -> Option<&'a Reading> {
    if let Some(reading) = readings.get(column) {
        return Some(reading);
    }
    let fits = |name: &String| name.eq_ignore_ascii_case(column) && !all_columns.contains(name);
    let (_, reading) = readings.iter().find(|(name, _)| fits(name))?;
    Some(reading)
}

/// Reads the wanted columns to the end, or until it is clear that they will not fit in memory.
pub fn gather(
    reader: Reader,
    wanted: &[Wanted],
    progress: &Progress,
) -> Result<(Vec<Cells>, Import)> {
    let memory = Memory::available();
    let mut columns = vec![Cells::default(); wanted.len()];
    let import = reader.stream(wanted, false, progress, Ok, |batches, share_read| {
        append(&mut columns, batches);
        memory.check(memory::to_develop(&columns, share_read))
    })?;
    Ok((columns, import))
}

fn append(columns: &mut [Cells], batches: Vec<Batch>) {
    let mut pieces_by_column = vec![Vec::new(); columns.len()];
    for batch in batches {
        for (pieces, piece) in pieces_by_column.iter_mut().zip(batch.columns) {
            pieces.push(piece);
        }
    }
    columns.iter_mut().zip(pieces_by_column).for_each_in_parallel(|(column, pieces)| {
        for piece in pieces {
            column.append(piece);
        }
    });
}

fn decide_readings(headings: &[Heading], cells: &[Cells], import: &mut Import) -> Vec<Reading> {
    let censuses = cells.iter().map_in_parallel(CellCensus::gather);
    let has_semicolons = import.delimiter.as_deref() == Some("semicolon");
    let habits = Habits::of(&censuses, has_semicolons);

    let mut readings = Vec::new();
    for (heading, census) in headings.iter().zip(&censuses) {
        let (mut reading, note) = census.decide(&heading.name, habits);
        if let Some(stated) = heading.overruling(reading.kind) {
            reading = stated.clone();
        } else if let Some(note) = note {
            import.notes.push(format!("{}: {note}", heading.name));
        }
        reading.last_year = heading.last_year;
        readings.push(reading);
    }
    readings
}

impl Heading<'_> {
    /// The reading that takes the place of a guess. Two files that are joined must agree on a
    /// column's kind and its categories, but each may spell numbers and dates in its own way.
    fn overruling(&self, guessed: Kind) -> Option<&Reading> {
        match self.expected {
            Some(expected)
                if expected.kind != Kind::Categorical
                    && self.retyped.is_some_and(|retyped| retyped.kind == expected.kind) =>
            {
                self.retyped
            }
            Some(expected) if expected.kind != guessed || guessed == Kind::Categorical => {
                Some(expected)
            }
            _ => self.retyped,
        }
    }
}

/// Plain numbers were parsed on the way. These are the columns whose spelling turns out to matter.
fn with_lost_spelling(readings: &[Reading], cells: &[Cells]) -> Vec<Wanted> {
    (0..cells.len())
        .filter(|&column| readings[column].needs_verbatim() && cells[column].spelling.is_lost)
        .map(|column| Wanted { column, verbatim: true })
        .collect()
}

fn learn_peculiarities(
    readings: &mut [Reading],
    headings: &[Heading],
    cells: &[Cells],
    import: &mut Import,
) {
    let columns = readings.iter_mut().zip(headings).zip(cells);
    let notes = columns.map_in_parallel(|((reading, heading), cells)| {
        let note = reading.learn(&heading.name, cells)?;
        Some(format!("{}: {note}", heading.name))
    });
    import.notes.extend(notes.into_iter().flatten());
}

fn convert(
    headings: Vec<Heading>,
    readings: Vec<Reading>,
    cells: Vec<Cells>,
    import: &mut Import,
) -> Table {
    for ((heading, reading), cells) in headings.iter().zip(&readings).zip(&cells) {
        let has_text = || cells.levels.names().any(|text| !is_missing_marker(text));
        if reading.kind == Kind::Numeric && has_text() {
            import.with_texts.push(heading.name.clone());
        }
    }
    let converted =
        readings.iter().zip(cells).map_in_parallel(|(reading, cells)| reading.convert(cells));

    let mut columns = Vec::new();
    for ((heading, mut reading), (values, strays)) in
        headings.into_iter().zip(readings).zip(converted)
    {
        let Heading { name, label, expected, .. } = heading;
        if let Some(expected) = expected {
            import.notes.extend(expected.percent_doubt(&name, &strays));
        }
        reading.percent = strays.has_percent == Some(true);
        import.notes.extend(strays.located(&import.lines).note(&name));
        columns.push(Column { name, label, reading, values: Arc::new(values) });
    }
    Table { rows: import.lines.data as usize, columns }
}
