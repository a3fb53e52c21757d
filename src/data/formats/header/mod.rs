//! Finds the header among the first rows of a text file or a sheet, and names the columns.

mod guess;

use hashbrown::HashSet;

use crate::data::Import;
use crate::data::source::limits;
use crate::error::{Result, input};
use guess::Sample;

/// How many rows with content are enough to look at.
pub const SAMPLE_ROWS: usize = 120;

pub struct SampleRow {
    pub line: u64,
    pub cells: Vec<String>,
}

impl SampleRow {
    /// The cell without its padding, unless it is blank.
    fn filled(&self, column: usize) -> Option<String> {
        let text = self.cells.get(column)?.trim();
        (!text.is_empty()).then(|| text.to_owned())
    }
}

pub struct Header {
    pub names: Vec<String>,
    pub labels: Vec<Option<String>>,
    /// How many sample rows stand before the data.
    pub rows_above: usize,
}

/// What follows the titles, with its index among the sample rows.
enum Start {
    Header(usize),
    Data(usize),
}

/// A number of fields, and how many rows have it.
#[derive(Default)]
pub struct Width {
    pub fields: usize,
    pub rows: usize,
}

/// The most common width. A tie goes to the wider.
pub fn usual_width(rows: &[SampleRow]) -> Width {
    let width_of = |row: &SampleRow| {
        let fields = row.cells.len();
        Width { fields, rows: rows.iter().filter(|other| other.cells.len() == fields).count() }
    };
    rows.iter().map(width_of).max_by_key(|width| (width.rows, width.fields)).unwrap_or_default()
}

/// `rows` are the first rows that have content. Records the finding in `import`.
pub fn find(rows: &[SampleRow], stated_line: Option<u64>, import: &mut Import) -> Result<Header> {
    if rows.is_empty() {
        return Err(input!("the file is empty"));
    }
    let sample = Sample::of(rows);
    limits::check_columns(sample.width)?;

    let start = match stated_line {
        None => sample.guess_start(),
        Some(0) => Start::Data(0),
        Some(line) => match rows.iter().position(|row| row.line == line) {
            Some(index) => Start::Header(index),
            None => return Err(input!("line {line} is blank or too far down to be the header")),
        },
    };
    match start {
        Start::Header(index) => header_at(&sample, index, import),
        Start::Data(index) => Ok(named_by_position(sample.width, index, import)),
    }
}

fn named_by_position(width: usize, titles: usize, import: &mut Import) -> Header {
    import.lines.title = titles as u64;
    import
        .notes
        .push("no header found: columns are named by position (--header 1 if there is one)".into());
    let names = (1..=width).map(name_by_position).collect();
    Header { names, labels: vec![None; width], rows_above: titles }
}

/// A full row above the names gives their labels, or else a row of units below them does.
fn header_at(sample: &Sample, index: usize, import: &mut Import) -> Result<Header> {
    let rows = sample.rows;
    let header = &rows[index];
    let width = header.cells.len();
    limits::check_columns(width)?;

    let above =
        rows[..index].last().filter(|row| row.cells.len() == width && !sample.is_sparse(row));
    let has_units = index + 1 < rows.len() && sample.is_units(index + 1);
    let units = has_units.then(|| &rows[index + 1]);
    import.lines.title = index as u64;
    import.lines.header = 1;
    import.lines.decoration += u64::from(has_units);
    import.header_line = Some(header.line);

    // In a header of two rows, a name with no group stands in the upper one.
    let groups = above.filter(|row| row.cells.iter().any(|cell| cell.trim().is_empty()));
    let mut names = Vec::new();
    let mut labels = Vec::new();
    for column in 0..width {
        let text_in = |row: Option<&SampleRow>| row?.filled(column);
        names.push(header.filled(column).or(text_in(groups)).unwrap_or_default());
        labels.push(text_in(above).or(text_in(units)));
    }

    if has_row_names(header, &rows[index + 1..]) {
        import.notes.push(
            "each row starts with a name that the header lacks, as R writes it; \
             that column is row_id"
                .into(),
        );
        names.insert(0, "row_id".into());
        labels.insert(0, None);
    }
    let rows_above = index + 1 + usize::from(has_units);
    Ok(Header { names: unique_names(&names, import), labels, rows_above })
}

/// Whether every row has one cell more than the header, and starts with a name of its own.
fn has_row_names(header: &SampleRow, body: &[SampleRow]) -> bool {
    const FEWEST_ROWS: usize = 3;
    let mut seen = HashSet::new();
    let is_named = |row: &SampleRow| {
        row.cells.len() == header.cells.len() + 1 && seen.insert(row.cells[0].clone())
    };
    body.len() >= FEWEST_ROWS && header.cells.len() > 1 && body.iter().all(is_named)
}

fn name_by_position(position: usize) -> String {
    format!("column_{position}")
}

/// A column with no name, or with that of an earlier one, gets a name that the file does not use.
pub fn unique_names(given: &[String], import: &mut Import) -> Vec<String> {
    let in_file: HashSet<_> = given.iter().map(|name| name.trim()).collect();
    let mut taken = HashSet::new();
    let mut names = Vec::new();
    for (position, given) in (1..).zip(given) {
        let given = given.trim();
        let stem = if given.is_empty() { name_by_position(position) } else { given.to_owned() };
        let mut name = stem.clone();
        let mut copy = 1;
        while taken.contains(&name) || (name != given && in_file.contains(name.as_str())) {
            copy += 1;
            name = format!("{stem}_{copy}");
        }

        if given.is_empty() {
            import.notes.push(format!("column {position} has no name, and is called {name}"));
        } else if name != given {
            import.repeated_names.push(given.to_owned());
            import.notes.push(format!(
                "column {position} repeats the name \"{given}\", and is called {name}"
            ));
        }
        taken.insert(name.clone());
        names.push(name);
    }
    names
}
