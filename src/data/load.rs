//! Reads a whole file into a typed table.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::memory::{self, Memory};
use super::parse::infer::{CellCensus, Habits};
use super::{Cells, Column, Import, Kind, ReadOptions, Reader, Reading, Source, Table, Wanted};
use crate::error::{Result, input};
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

fn read_table(
    source: &Source,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<(Table, Import)> {
    let reader = Reader::open(source, options)?;
    let (names, labels) = (reader.names.clone(), reader.labels.clone());
    let given = |readings: &'_ BTreeMap<String, Reading>, column: usize| {
        let in_other_case = || {
            readings.iter().find(|(name, _)| {
                !names.contains(name) && name.eq_ignore_ascii_case(&names[column])
            })
        };
        readings.get(&names[column]).or_else(|| Some(in_other_case()?.1)).cloned()
    };
    let wanted: Vec<_> = (0..names.len())
        .map(|column| Wanted {
            column,
            verbatim: given(&options.retyped, column).is_some_and(|given| given.needs_verbatim()),
        })
        .collect();
    let (mut cells, mut import) = gather(reader, &wanted, progress)?;
    if import.lines.data == 0 {
        return Err(input!("the file has a header but no rows"));
    }

    let evidence: Vec<_> = cells.par_iter().map(CellCensus::gather).collect();
    let habits = Habits::of(&evidence, import.delimiter.as_deref() == Some("semicolon"));
    let mut readings = Vec::new();
    for (column, evidence) in evidence.iter().enumerate() {
        let (reading, note) = evidence.decide(habits);
        let expected = given(&options.expected, column)
            .filter(|expected| expected.kind != reading.kind || expected.kind == Kind::Categorical);
        let (mut reading, note) = expected
            .or(given(&options.retyped, column))
            .map_or((reading, note), |given| (given, None));
        let of_twin = given(&options.expected, column).and_then(|expected| expected.last_year);
        reading.last_year = options.last_years.get(&names[column]).copied().or(of_twin);
        import.notes.extend(note.map(|note| format!("{}: {note}", names[column])));
        readings.push(reading);
    }

    // Plain numbers were parsed on the way. Where their spelling turns out to matter, read them again.
    let again: Vec<_> = (0..names.len())
        .filter(|&column| readings[column].needs_verbatim() && cells[column].spelling.is_lost)
        .map(|column| Wanted { column, verbatim: true })
        .collect();
    if !again.is_empty() {
        let (verbatim, _) = gather(Reader::open(source, options)?, &again, progress)?;
        for (wanted, verbatim) in again.iter().zip(verbatim) {
            cells[wanted.column] = verbatim;
        }
    }

    let learn = |((reading, cells), name): ((&mut Reading, &Cells), &String)| {
        Some(format!("{name}: {}", reading.learn(name, cells)?))
    };
    import.notes.par_extend(readings.par_iter_mut().zip(&cells).zip(&names).filter_map(learn));
    let converted: Vec<_> = cells
        .into_par_iter()
        .zip(&readings)
        .map(|(cells, reading)| reading.convert(cells))
        .collect();
    let mut table = Table { rows: import.lines.data as usize, columns: Vec::new() };
    for (column, ((label, mut reading), (values, strays))) in
        labels.into_iter().zip(readings).zip(converted).enumerate()
    {
        let name = names[column].clone();
        import.notes.extend(
            given(&options.expected, column)
                .and_then(|expected| expected.percent_doubt(&name, &strays)),
        );
        reading.percent = strays.has_percent == Some(true);
        import.notes.extend(strays.located(&import.lines).note(&name));
        table.columns.push(Column { name, label, reading, values: Arc::new(values) });
    }
    Ok((table, import))
}

fn gather(reader: Reader, wanted: &[Wanted], progress: &Progress) -> Result<(Vec<Cells>, Import)> {
    let memory = Memory::available();
    let mut columns = vec![Cells::default(); wanted.len()];
    let import = reader.stream(wanted, false, progress, Ok, |batches, share_read| {
        let mut pieces: Vec<_> = wanted.iter().map(|_| Vec::new()).collect();
        for batch in batches {
            for (pieces, piece) in pieces.iter_mut().zip(batch.columns) {
                pieces.push(piece);
            }
        }
        columns.par_iter_mut().zip(pieces).for_each(|(column, pieces)| {
            for piece in pieces {
                column.append(piece);
            }
        });
        memory.check(memory::to_develop(&columns, share_read))
    })?;
    Ok((columns, import))
}
