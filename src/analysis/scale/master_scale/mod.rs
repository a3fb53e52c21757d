//! Reads a master scale: grades with their names as written, their bounds and their PDs.

mod columns;

use std::path::Path;

use super::grading::MasterGrade;
use crate::data::{Batch, Import, ReadOptions, Reader, Source, Wanted, is_without_value, number};
use crate::error::{Error, Result, input};
use crate::ordering::ShortSort;
use crate::progress::Progress;
use crate::text::{clip, exact_percent, significant};
pub use columns::Stated;
use columns::{Columns, words_in};

/// A larger file is the wrong one.
const MOST_GRADES: usize = 250;
/// A grade of accounts in default has a PD of 1, so the one before it must end a little lower.
const HIGHEST_PD_BEFORE_DEFAULT: f64 = 0.9999;
/// So many digits leave out the noise of dividing a percentage.
const DIGITS: usize = 12;
const WIDEST_CELL: usize = 30;
const PERCENT: f64 = 100.0;
const BASIS_POINTS: f64 = 10_000.0;

pub struct MasterScale {
    /// Best first.
    pub grades: Vec<MasterGrade>,
    /// How the file was read.
    pub notes: Vec<String>,
}

/// A column as the file spells it, since a grade `1.10` is not `1.1`, and `NA` is a name too.
struct Written {
    name: String,
    cells: Vec<String>,
}

/// A row, before its bound is settled.
struct Row {
    name: String,
    line: u64,
    upper: Option<f64>,
    lower: Option<f64>,
    pd: Option<f64>,
}

pub fn read(
    path: &Path,
    stated: &Stated,
    options: ReadOptions,
    progress: &Progress,
) -> Result<MasterScale> {
    let source = Source::open(path)?;
    let read = || {
        let (written, import) = read_cells(&source, options, progress)?;
        let columns = Columns::find(&written, stated)?;
        let mut notes = import.notes.clone();
        notes.push(columns.describe());
        let rows = rows_of(&columns, &import, &mut notes)?;
        let grades = graded(rows, &columns, &mut notes)?;
        Ok(MasterScale { grades, notes })
    };
    read().map_err(|error: Error| error.at(path.display()))
}

fn read_cells(
    source: &Source,
    options: ReadOptions,
    progress: &Progress,
) -> Result<(Vec<Written>, Import)> {
    let needed = ["grade", "rating", "upper", "pd"].map(String::from).into();
    let reader = Reader::open(source, &ReadOptions { needed, ..options })?;
    let empty = |name: &String| Written { name: name.clone(), cells: Vec::new() };
    let mut written: Vec<_> = reader.names.iter().map(empty).collect();
    let wanted: Vec<_> =
        (0..written.len()).map(|column| Wanted { column, verbatim: true }).collect();

    let import = reader.stream(&wanted, false, progress, Ok, |batches, _| {
        for Batch { columns, lines } in batches {
            for (column, cells) in written.iter_mut().zip(columns) {
                if column.cells.len() + lines.data as usize > MOST_GRADES {
                    return Err(input!("it has over {MOST_GRADES} rows, so it is no master scale"));
                }
                let text = |row| cells.text(row).trim().to_owned();
                column.cells.extend((0..lines.data as usize).map(text));
            }
        }
        Ok(())
    })?;
    if import.lines.data == 0 {
        return Err(input!("the file has a header but no rows"));
    }
    Ok((written, import))
}

/// The number of a cell such as `0,5 %` or `<= 0.03`. No PD has thousands, unless in basis points.
fn figure(cell: &str, has_thousands: bool) -> Option<f64> {
    let digits = cell.trim_start_matches(['<', '>', '=', '≤', '≥', ' ']);
    let ways = [false, true].into_iter().filter_map(|comma| number::dressed(digits, comma));
    ways.reduce(if has_thousands { f64::max } else { f64::min })
}

impl Written {
    fn has_figures(&self) -> bool {
        2 * self.cells.iter().filter(|cell| figure(cell, false).is_some()).count()
            > self.cells.len()
    }

    /// The numbers that have no `%` of their own.
    fn bare_figures(&self) -> impl Iterator<Item = f64> {
        self.cells.iter().filter(|cell| !cell.contains('%')).filter_map(|cell| figure(cell, false))
    }

    /// What its name says that a PD of 1 is written as.
    fn stated_unit(&self) -> Option<f64> {
        let has = |known: &[&str]| words_in(&self.name).iter().any(|word| known.contains(&&**word));
        if self.name.contains('%') || has(&["pct", "percent", "percentage"]) {
            Some(PERCENT)
        } else {
            has(&["bp", "bps"]).then_some(BASIS_POINTS)
        }
    }
}

/// What a PD of 1 is written as, where a cell does not say. It is one for all columns that do not
/// say either, since percentages may all be under 1 in some of them.
fn unit_of(column: &Written, all: &[&Written]) -> Result<f64> {
    let alike = all.iter().filter(|other| other.stated_unit() == column.stated_unit());
    let greatest = alike.flat_map(|other| other.bare_figures()).reduce(f64::max);
    match (column.stated_unit(), greatest) {
        (_, None) => Ok(1.0),
        // A spreadsheet stores what it shows as 100% as 1.
        (Some(PERCENT) | None, Some(1.0)) => Ok(1.0),
        (Some(PERCENT), Some(..1.0)) => Err(input!(
            "the values of {} could be percentages or fractions; write each with its % sign, or \
             take the sign out of the name",
            column.name
        )),
        (Some(unit), _) => Ok(unit),
        (None, Some(greatest)) => Ok(if greatest > 1.0 { PERCENT } else { 1.0 }),
    }
}

fn rows_of(columns: &Columns, import: &Import, notes: &mut Vec<String>) -> Result<Vec<Row>> {
    let of_pds: Vec<_> = [columns.upper, columns.lower, columns.pd].into_iter().flatten().collect();
    for column in &of_pds {
        if unit_of(column, &of_pds)? == PERCENT && column.bare_figures().next().is_some() {
            notes.push(format!("the values of \"{}\" are read as percentages", column.name));
        }
    }

    let mut rows = Vec::new();
    for (row, name) in columns.grade.cells.iter().enumerate() {
        let line = import.lines.line_of(row);
        let pd_in = |column: Option<&Written>| {
            let Some(column) = column.filter(|column| !is_without_value(&column.cells[row])) else {
                return Ok(None);
            };
            let cell = &column.cells[row];
            let unit = if cell.contains('%') { PERCENT } else { unit_of(column, &of_pds)? };
            match figure(cell, unit == BASIS_POINTS).map(|figure| figure / unit) {
                Some(pd @ 0.0..=1.0) => Ok(Some(significant(pd, DIGITS))),
                _ => {
                    let cell = clip(cell, WIDEST_CELL);
                    Err(input!("line {line} has \"{cell}\" in {}, which is no PD", column.name))
                }
            }
        };
        if name.is_empty() {
            return Err(input!("line {line} has no grade in {}", columns.grade.name));
        }
        rows.push(Row {
            name: name.clone(),
            line,
            upper: pd_in(columns.upper)?,
            lower: pd_in(columns.lower)?,
            pd: pd_in(columns.pd)?,
        });
    }
    Ok(rows)
}

fn graded(
    mut rows: Vec<Row>,
    columns: &Columns,
    notes: &mut Vec<String>,
) -> Result<Vec<MasterGrade>> {
    // The worst grade needs no upper bound, and the best no lower one.
    let place = |row: &Row| match columns {
        Columns { upper: Some(_), .. } => row.upper.unwrap_or(f64::INFINITY),
        Columns { lower: Some(_), .. } => row.lower.unwrap_or(0.0),
        _ => row.pd.unwrap_or(f64::INFINITY),
    };
    let pd = |row: &Row| row.pd.unwrap_or(1.0);
    rows.order_by(|a, b| place(a).total_cmp(&place(b)).then(pd(a).total_cmp(&pd(b))));

    let mut grades: Vec<MasterGrade> = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let mut bound = match rows.get(index + 1) {
            Some(next) => bound_between(row, next, columns)?,
            None => row.upper.unwrap_or(1.0),
        };
        if bound == 1.0 && index + 2 == rows.len() && rows[index + 1].pd == Some(1.0) {
            bound = HIGHEST_PD_BEFORE_DEFAULT;
            let (name, bound) = (&row.name, exact_percent(bound));
            notes.push(format!("{name} ends at {bound}, since the last grade is that of default"));
        }
        let lower = grades.last().map_or(0.0, |better| better.bound);
        if bound <= lower {
            let (name, line) = (&row.name, row.line);
            return Err(input!("the grade {name} on line {line} has no PDs of its own to hold"));
        }
        let upper = if index + 1 == rows.len() { 1.0 } else { bound };
        if let Some(pd) = row.pd.filter(|pd| !(lower..=upper).contains(pd)) {
            let [pd, lower, upper] = [pd, lower, upper].map(exact_percent);
            notes.push(format!("{} has a PD of {pd}, outside its {lower} to {upper}", row.name));
        }
        grades.push(MasterGrade { name: row.name.clone(), bound, pd: row.pd });
    }
    Ok(grades)
}

fn bound_between(better: &Row, worse: &Row, columns: &Columns) -> Result<f64> {
    let lacks = |row: &Row, what: &str| input!("line {} has no {what}", row.line);
    if columns.upper.is_some() {
        return better.upper.ok_or_else(|| lacks(better, "upper bound"));
    }
    if columns.lower.is_some() {
        return worse.lower.ok_or_else(|| lacks(worse, "lower bound"));
    }
    let pd = |row: &Row| row.pd.ok_or_else(|| lacks(row, "PD"));
    let (low, high) = (pd(better)?, pd(worse)?);
    if low == high {
        return Err(input!("lines {} and {} have the same PD", better.line, worse.line));
    }
    Ok(if high == 1.0 { 1.0 } else { significant((low * high).sqrt(), DIGITS) })
}
