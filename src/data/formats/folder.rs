//! A folder of parts as one table, the way Spark and Hive write it. A subfolder such as
//! `month=2024-01` gives a column.

use std::collections::VecDeque;
use std::iter::repeat_n;
use std::path::{Path, PathBuf};

use super::cells::Cells;
use super::signature;
use super::{Batch, Format, Job, Opened, Request, Wanted};
use crate::data::options::ReadOptions;
use crate::data::source::Source;
use crate::error::{Result, input};

const NO_VALUE: &str = "__HIVE_DEFAULT_PARTITION__";

/// Where a part has a column.
#[derive(Clone)]
enum Place {
    Stored(usize),
    Constant(String),
}

struct Part {
    name: PathBuf,
    format: Box<dyn Format>,
    places: Vec<Place>,
}

struct Folder {
    path: PathBuf,
    options: ReadOptions,
    names: Vec<String>,
    reading: Part,
    waiting: VecDeque<PathBuf>,
    parts: usize,
}

/// Undoes the %XX of a folder's name.
fn unescaped(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let (byte, rest) = split_hexadecimal_byte(piece).unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn split_hexadecimal_byte(text: &str) -> Option<(u8, &str)> {
    let (digits, rest) = text.split_at_checked(2)?;
    Some((u8::from_str_radix(digits, 16).ok()?, rest))
}

/// The part, with the names of its stored columns and then of its partitions.
fn open_part(folder: &Path, name: &Path, options: &ReadOptions) -> Result<(Opened, Vec<Place>)> {
    let source = Source::open(&folder.join(name))?;
    let mut opened = signature::open(&source, options).map_err(|error| error.at(name.display()))?;
    let mut places: Vec<_> = (0..opened.names.len()).map(Place::Stored).collect();

    for partition in name.parent().into_iter().flatten() {
        let partition = partition.to_string_lossy();
        let Some((column, value)) = partition.split_once('=') else { continue };
        let column = unescaped(column);
        if !opened.names.contains(&column) {
            let value = if value == NO_VALUE { String::new() } else { unescaped(value) };
            opened.names.push(column);
            opened.labels.push(None);
            places.push(Place::Constant(value));
        }
    }
    Ok((opened, places))
}

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let mut waiting = VecDeque::from(source.parts.clone());
    let name = waiting.pop_front().unwrap_or_default();
    let (first, places) = open_part(&source.path, &name, options)?;
    let Opened { names, labels, mut import, format } = first;
    import.format = format!("{} in {} parts", import.format, source.parts.len());

    let folder = Folder {
        path: source.path.clone(),
        options: options.clone(),
        names: names.clone(),
        reading: Part { name, format, places },
        waiting,
        parts: source.parts.len(),
    };
    Ok(Opened { names, labels, import, format: Box::new(folder) })
}

impl Folder {
    /// A part may have the columns in another order, but it must have the same ones.
    fn next_part(&self, name: PathBuf) -> Result<Part> {
        let (Opened { names, format, .. }, places) = open_part(&self.path, &name, &self.options)?;
        let extra = names.iter().find(|name| !self.names.contains(name));
        let lacking = self.names.iter().find(|name| !names.contains(name));
        if let Some(column) = extra.or(lacking) {
            return Err(input!(
                "the parts differ: only one of {} and {} has the column {column}",
                self.reading.name.display(),
                name.display()
            ));
        }

        let place_of = |wanted: &String| {
            let index = names.iter().position(|name| name == wanted)?;
            Some(places[index].clone())
        };
        Ok(Part { places: self.names.iter().filter_map(place_of).collect(), name, format })
    }
}

impl Part {
    fn next_job(&mut self) -> Result<Option<Job>> {
        let name = self.name.clone();
        let next = self.format.next_job().map_err(|error| error.at(name.display()))?;
        let Some(job) = next else { return Ok(None) };
        let places = self.places.clone();
        Ok(Some(Box::new(move |request| {
            read(job, &places, request).map_err(|error| error.at(name.display()))
        })))
    }
}

/// Runs a part's job for its stored columns, and fills in those of its partitions.
fn read(job: Job, places: &[Place], request: &Request) -> Result<Batch> {
    let mut stored = Vec::new();
    for wanted in request.wanted {
        if let Place::Stored(column) = places[wanted.column] {
            stored.push(Wanted { column, ..*wanted });
        }
    }
    // One stored column at least is read, which counts the rows.
    if stored.is_empty() {
        stored.push(Wanted { column: 0, verbatim: false });
    }
    let Batch { columns, lines } = job(&Request { wanted: &stored, ..*request })?;

    let rows = lines.data as usize;
    let mut columns = columns.into_iter();
    let cells_of = |wanted: &Wanted| match &places[wanted.column] {
        Place::Stored(_) => columns.next().unwrap_or_default(),
        Place::Constant(text) => Cells::from_texts(repeat_n(text.as_str(), rows), wanted.verbatim),
    };
    Ok(Batch { columns: request.wanted.iter().map(cells_of).collect(), lines })
}

impl Format for Folder {
    fn next_job(&mut self) -> Result<Option<Job>> {
        loop {
            if let Some(job) = self.reading.next_job()? {
                return Ok(Some(job));
            }
            let Some(name) = self.waiting.pop_front() else { return Ok(None) };
            self.reading = self.next_part(name)?;
        }
    }

    fn job_bytes(&self) -> usize {
        self.reading.format.job_bytes()
    }

    fn share_read(&self) -> f64 {
        let finished = self.parts - self.waiting.len() - 1;
        (finished as f64 + self.reading.format.share_read()) / self.parts as f64
    }
}
