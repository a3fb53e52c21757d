//! A folder of parts as one table, the way Spark and Hive write it. A subfolder such as `month=2024-01` gives a column.

use std::collections::VecDeque;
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
        let escape = piece
            .split_at_checked(2)
            .and_then(|(digits, rest)| Some((u8::from_str_radix(digits, 16).ok()?, rest)));
        let (byte, rest) = escape.unwrap_or((b'%', piece));
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The part, with the names of its stored columns and then of its partitions.
fn open_part(folder: &Path, name: &Path, options: &ReadOptions) -> Result<(Opened, Vec<Place>)> {
    let mut opened = signature::open(&Source::open(&folder.join(name))?, options)
        .map_err(|error| error.at(name.display()))?;
    let mut places: Vec<_> = (0..opened.names.len()).map(Place::Stored).collect();
    for partition in name.parent().into_iter().flatten().map(|name| name.to_string_lossy()) {
        let Some((column, value)) = partition.split_once('=') else { continue };
        if !opened.names.contains(&unescaped(column)) {
            opened.names.push(unescaped(column));
            opened.labels.push(None);
            places.push(Place::Constant(if value == NO_VALUE {
                String::new()
            } else {
                unescaped(value)
            }));
        }
    }
    Ok((opened, places))
}

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let mut waiting = VecDeque::from(source.parts.clone());
    let name = waiting.pop_front().unwrap_or_default();
    let (Opened { names, labels, mut import, format }, places) =
        open_part(&source.path, &name, options)?;
    import.format = format!("{} in {} parts", import.format, source.parts.len());
    let reading = Part { name, format, places };
    let folder = Folder {
        path: source.path.clone(),
        options: options.clone(),
        names: names.clone(),
        reading,
        waiting,
        parts: source.parts.len(),
    };
    Ok(Opened { names, labels, import, format: Box::new(folder) })
}

impl Folder {
    fn next_part(&self, name: PathBuf) -> Result<Part> {
        let (Opened { names, format, .. }, places) = open_part(&self.path, &name, &self.options)?;
        let odd = |these: &[String], those: &[String]| {
            these.iter().find(|name| !those.contains(name)).cloned()
        };
        if let Some(column) = odd(&names, &self.names).or(odd(&self.names, &names)) {
            return Err(input!(
                "the parts differ: only one of {} and {} has the column {column}",
                self.reading.name.display(),
                name.display()
            ));
        }
        let place =
            |wanted: &String| Some(places[names.iter().position(|name| name == wanted)?].clone());
        Ok(Part { places: self.names.iter().filter_map(place).collect(), name, format })
    }
}

fn read(job: Job, places: &[Place], request: &Request) -> Result<Batch> {
    let stored = |wanted: &Wanted| match places[wanted.column] {
        Place::Stored(column) => Some(Wanted { column, ..*wanted }),
        Place::Constant(_) => None,
    };
    // One stored column at least is read, which counts the rows.
    let mut wanted: Vec<_> = request.wanted.iter().filter_map(stored).collect();
    wanted.extend(wanted.is_empty().then_some(Wanted { column: 0, verbatim: false }));
    let Batch { columns, lines } = job(&Request { wanted: &wanted, ..*request })?;
    let mut columns = columns.into_iter();
    let column = |wanted: &Wanted| match &places[wanted.column] {
        Place::Stored(_) => columns.next().unwrap_or_default(),
        Place::Constant(text) => Cells::from_texts(
            std::iter::repeat_n(text.as_str(), lines.data as usize),
            wanted.verbatim,
        ),
    };
    Ok(Batch { columns: request.wanted.iter().map(column).collect(), lines })
}

impl Format for Folder {
    fn next_job(&mut self) -> Result<Option<Job>> {
        loop {
            let (name, places) = (self.reading.name.clone(), self.reading.places.clone());
            if let Some(job) =
                self.reading.format.next_job().map_err(|error| error.at(name.display()))?
            {
                return Ok(Some(Box::new(move |request| {
                    read(job, &places, request).map_err(|error| error.at(name.display()))
                })));
            }
            let Some(name) = self.waiting.pop_front() else { return Ok(None) };
            self.reading = self.next_part(name)?;
        }
    }

    fn job_bytes(&self) -> usize {
        self.reading.format.job_bytes()
    }

    fn share_read(&self) -> f64 {
        ((self.parts - self.waiting.len() - 1) as f64 + self.reading.format.share_read())
            / self.parts as f64
    }
}
