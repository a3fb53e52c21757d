//! Finds the header among the first rows of a text file or a sheet.

use foldhash::HashSet;

use super::decoration;
use crate::data::Import;
use crate::data::parse::markers::{is_missing_marker, is_stand_in};
use crate::data::parse::{date, number};
use crate::data::source::limits;
use crate::error::{Result, input};

/// How many rows with content are enough to look at.
pub const SAMPLE_ROWS: usize = 120;
const MOST_TITLE_ROWS: usize = 40;

pub struct SampleRow {
    pub line: u64,
    pub cells: Vec<String>,
}

pub struct Header {
    pub names: Vec<String>,
    pub labels: Vec<Option<String>>,
    /// How many sample rows stand before the data.
    pub rows_above: usize,
}

/// The most common number of fields, and how many rows have it. A tie goes to the wider.
pub fn usual_width(rows: &[SampleRow]) -> (usize, usize) {
    let with_width = |width| rows.iter().filter(|row| row.cells.len() == width).count();
    let most = rows.iter().map(|row| (with_width(row.cells.len()), row.cells.len())).max();
    most.map_or((0, 0), |(count, width)| (width, count))
}

/// `rows` are the first rows that have content. Records the finding in `import`.
pub fn find(rows: &[SampleRow], stated_line: Option<u64>, import: &mut Import) -> Result<Header> {
    if rows.is_empty() {
        return Err(input!("the file is empty"));
    }
    let (width, _) = usual_width(rows);
    limits::check_columns(width)?;
    let (index, is_header) = match stated_line {
        None => guess(rows, width),
        Some(0) => (0, false),
        Some(line) => {
            let index = rows.iter().position(|row| row.line == line);
            (
                index.ok_or_else(|| {
                    input!("line {line} is blank or too far down to be the header")
                })?,
                true,
            )
        }
    };
    import.lines.title = index as u64;
    if !is_header {
        import.notes.push(
            "no header found: columns are named by position (--header 1 if there is one)".into(),
        );
        let names = (1..=width).map(|position| format!("column_{position}")).collect();
        return Ok(Header { names, labels: vec![None; width], rows_above: index });
    }
    let cells = &rows[index].cells;
    limits::check_columns(cells.len())?;
    import.lines.header = 1;
    import.header_line = Some(rows[index].line);
    let above =
        rows[..index].last().filter(|row| row.cells.len() == cells.len() && !is_sparse(row, rows));
    let units = rows.get(index + 1).filter(|_| is_units(rows, index + 1));
    import.lines.decoration += u64::from(units.is_some());
    let filled = |row: Option<&SampleRow>, column: usize| {
        Some(row?.cells.get(column)?.trim().to_owned()).filter(|text| !text.is_empty())
    };
    // In a header of two rows, a name with no group stands in the upper one.
    let is_lower_row =
        above.is_some_and(|above| above.cells.iter().any(|cell| cell.trim().is_empty()));
    let name = |column: usize| {
        filled(Some(&rows[index]), column).or(filled(above.filter(|_| is_lower_row), column))
    };
    let mut names: Vec<_> =
        (0..cells.len()).map(|column| name(column).unwrap_or_default()).collect();
    let mut labels: Vec<_> =
        (0..cells.len()).map(|column| filled(above, column).or(filled(units, column))).collect();
    if has_row_names(&rows[index], &rows[index + 1..]) {
        import.notes.push(
            "each row starts with a name that the header lacks, as R writes it; that column is row_id".into(),
        );
        names.insert(0, "row_id".into());
        labels.insert(0, None);
    }
    Ok(Header {
        names: unique_names(&names, import),
        labels,
        rows_above: index + 1 + usize::from(units.is_some()),
    })
}

fn has_row_names(header: &SampleRow, body: &[SampleRow]) -> bool {
    let mut seen = HashSet::default();
    let is_named = |row: &SampleRow| {
        row.cells.len() == header.cells.len() + 1 && seen.insert(row.cells[0].clone())
    };
    body.len() > 2 && header.cells.len() > 1 && body.iter().all(is_named)
}

/// Whether the row tells what its columns are measured in, with no value that they have below.
fn is_units(rows: &[SampleRow], index: usize) -> bool {
    let (cells, below) = (&rows[index].cells, &rows[index + 1..]);
    let stands_above = |test: &dyn Fn(&str, &str) -> bool| {
        below.iter().any(|row| {
            cells.iter().zip(&row.cells).any(|(cell, lower)| is_word(cell) && test(cell, lower))
        })
    };
    decoration::are_units(cells)
        && !cells.iter().any(|cell| is_value(cell))
        && stands_above(&|cell, lower| !is_stand_in(cell) && is_value(lower))
        && !stands_above(&|cell, lower| cell == lower)
}

/// The first row that is not a title, and whether it is a header.
fn guess(rows: &[SampleRow], width: usize) -> (usize, bool) {
    let body: Vec<_> =
        rows[rows.len() / 2..].iter().filter(|row| row.cells.len() == width).collect();
    let typed: Vec<_> = (0..width)
        .filter(|&column| {
            let count =
                |test: fn(&str) -> bool| body.iter().filter(|row| test(&row.cells[column])).count();
            count(is_value) > count(|cell| is_word(cell) && !is_stand_in(cell))
        })
        .collect();
    let words =
        |row: &SampleRow| typed.iter().filter(|&&column| is_word(&row.cells[column])).count();
    let is_full = |row: &SampleRow| row.cells.len() == width && !is_sparse(row, rows);
    let recurring = |index: usize| {
        let below = || rows[index + 1..].iter().filter(|row| row.cells.len() == width);
        let cells = rows[index].cells.iter().enumerate();
        cells.filter(|&(column, cell)| below().any(|row| row.cells[column] == *cell)).count()
    };

    // A data row would repeat one of the few words of such a column.
    let has_few_words = (0..width).any(|column| {
        let different: HashSet<_> = body.iter().map(|row| &row.cells[column]).collect();
        different.len() * 4 <= body.len() && different.iter().all(|cell| is_word(cell))
    });
    let is_names = |index: usize| {
        is_full(&rows[index])
            && rows[index].cells.iter().all(|cell| is_word(cell))
            && recurring(index) == 0
    };

    let after_gap = (1..rows.len().min(MOST_TITLE_ROWS))
        .find(|&index| rows[index].line > rows[index - 1].line + 1);
    let after_titles = after_gap.filter(|&index| !typed.is_empty() && is_names(index));
    let first = after_titles.or(rows.iter().take(MOST_TITLE_ROWS).position(is_full)).unwrap_or(0);
    if !is_full(&rows[first]) {
        return (0, true);
    }
    let is_header = match (words(&rows[first]), recurring(first)) {
        (_, recurring) if typed.is_empty() => recurring * 2 <= width,
        (words, recurring) => {
            words * 2 > typed.len() || (recurring == 0 && (words > 0 || has_few_words))
        }
    };
    if !is_header {
        // Words right above the data are its header, even if their number is off: that is then reported.
        let above = first.checked_sub(1).filter(|&above| rows[above].cells.len() > 1);
        return above.map_or((first, false), |above| {
            (above, rows[above].cells.iter().any(|cell| is_word(cell)))
        });
    }
    let is_second_header = first + 2 < rows.len()
        && typed.len() + usize::from(has_few_words) >= 2
        && (is_names(first + 1)
            || completes(&rows[first + 1], &rows[first]) && recurring(first + 1) <= 1)
        && !is_units(rows, first + 1);
    (first + usize::from(is_second_header), true)
}

/// Whether the two are a header of groups above names, where each has gaps that the other fills.
fn completes(lower: &SampleRow, upper: &SampleRow) -> bool {
    let is_blank = |cell: &String| cell.trim().is_empty();
    let is_named =
        |(lower, upper): (&String, &String)| is_word(lower) || is_blank(lower) && is_word(upper);
    lower.cells.len() == upper.cells.len()
        && upper.cells[1..].iter().any(is_blank)
        && lower.cells.iter().zip(&upper.cells).all(is_named)
}

/// A title that a spreadsheet has padded out to the table's width.
fn is_sparse(row: &SampleRow, rows: &[SampleRow]) -> bool {
    let reach = |row: &SampleRow| {
        row.cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1)
    };
    let mut reaches: Vec<_> = rows.iter().map(reach).collect();
    let usual = *reaches.select_nth_unstable(rows.len() * 2 / 3).1;
    reach(row) < usual && reach(row) <= (usual / 2).max(1)
}

fn is_value(cell: &str) -> bool {
    [true, false].into_iter().any(|other_way| {
        number::dressed(cell, other_way).or(date::parse(cell, other_way)).is_some()
    })
}

fn is_word(cell: &str) -> bool {
    !is_missing_marker(cell) && !is_value(cell)
}

pub fn unique_names(given: &[String], import: &mut Import) -> Vec<String> {
    let in_file: HashSet<_> = given.iter().map(|name| name.trim()).collect();
    let mut taken = HashSet::default();
    let mut name_of = |(index, given): (usize, &String)| {
        let (given, position) = (given.trim(), index + 1);
        let mut name =
            if given.is_empty() { format!("column_{position}") } else { given.to_owned() };
        let stem = name.clone();
        let mut copy = 1;
        while taken.contains(&name) || (name != given && in_file.contains(name.as_str())) {
            copy += 1;
            name = format!("{stem}_{copy}");
        }
        if name != given {
            let fault = if given.is_empty() {
                "has no name".into()
            } else {
                format!("repeats the name \"{given}\"")
            };
            import.repeated_names.extend((!given.is_empty()).then(|| given.to_owned()));
            import.notes.push(format!("column {position} {fault}, and is called {name}"));
        }
        taken.insert(name.clone());
        name
    };
    given.iter().enumerate().map(&mut name_of).collect()
}
