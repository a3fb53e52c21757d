//! Parquet, a slice of rows at a time.

use std::fs::File;

use polars::prelude::{self as pl, AnyValue, DataType, ParquetReader, PolarsResult, SerReader};

use super::format::{Format, Job, Opened, Projection, Request};
use super::{Batch, Cells, Import, Lines, Source, date, header, limits};
use crate::error::{Error, Result, input};

/// Slices follow the file's row groups, up to this many cells.
const CELLS_PER_BATCH: usize = 2_000_000;

fn unreadable(error: pl::PolarsError) -> Error {
    input!("it is not readable Parquet: {error}")
}

/// Polars is built without the types that only these would need.
const UNREADABLE_TYPES: [&str; 6] = ["Struct", "Map", "LargeList", "FixedSizeList", "Float16", "Decimal256"];

pub(super) fn open(source: &Source) -> Result<Opened> {
    // The writer's own schema would ask for dictionaries. Parquet's types say all that matters here.
    let mut metadata = (**ParquetReader::new(source.rewound()?).get_metadata().map_err(unreadable)?).clone();
    metadata.key_value_metadata = None;
    let (metadata, mut reader) = (std::sync::Arc::new(metadata), ParquetReader::new(source.rewound()?));
    reader.set_metadata(metadata.clone());
    let schema = reader.schema().map_err(unreadable)?;
    limits::check_columns(schema.len())?;
    let mut import = Import { format: "Parquet".into(), ..Import::default() };
    let (mut stored, mut places) = (Vec::new(), Vec::new());
    for (place, (name, field)) in schema.iter().enumerate() {
        let type_name = format!("{:?}", field.dtype());
        match UNREADABLE_TYPES.iter().find(|unreadable| type_name.starts_with(*unreadable)) {
            Some(kind) => {
                import.notes.push(format!("{name}: a {kind} column cannot be read, and is left out"));
            }
            None => {
                stored.push(name.to_string());
                places.push(place);
            }
        }
    }
    if stored.is_empty() {
        return Err(input!("it has no column that can be read"));
    }
    let names = header::unique_names(&stored, &mut import.notes);
    let format = Parquet { file: source.rewound()?, metadata, places: places.into(), next_row: 0 };
    Ok(Opened { labels: vec![None; names.len()], names, import, format: Box::new(format) })
}

struct Parquet {
    file: File,
    metadata: pl::FileMetadataRef,
    /// Where each readable column is in the file.
    places: std::sync::Arc<[usize]>,
    next_row: usize,
}

impl Format for Parquet {
    fn next_job(&mut self) -> Result<Option<Job>> {
        let start = self.next_row;
        let mut group_ends = self.metadata.row_groups.iter().scan(0, |end, group| {
            *end += group.num_rows();
            Some(*end)
        });
        let Some(group_end) = group_ends.find(|&end| end > start) else { return Ok(None) };
        let rows = (group_end - start).min((CELLS_PER_BATCH / self.places.len()).max(1000));
        self.next_row += rows;
        let file = self.file.try_clone().map_err(|error| input!("{error}"))?;
        let (metadata, places) = (self.metadata.clone(), self.places.clone());
        Ok(Some(Box::new(move |request| {
            read_slice(file, metadata, &places, (start, rows), request).map_err(unreadable)
        })))
    }

    fn share_read(&self) -> f64 {
        self.next_row as f64 / self.metadata.num_rows.max(1) as f64
    }
}

fn read_slice(
    file: File,
    metadata: pl::FileMetadataRef,
    places: &[usize],
    slice: (usize, usize),
    request: &Request,
) -> PolarsResult<Batch> {
    let projection = Projection::of(request.wanted);
    let mut reader = ParquetReader::new(file);
    reader.set_metadata(metadata);
    let reader = reader.read_parallel(pl::ParallelStrategy::None);
    let frame = reader
        .with_slice(Some(slice))
        .with_projection(Some(projection.0.iter().map(|&column| places[column]).collect()))
        .finish()?;
    let columns = request.wanted.iter().map(|wanted| {
        let column = &frame.columns()[projection.place_of(wanted)];
        Ok(Cells { native: Some(column.clone()), ..cells(column, wanted.verbatim)? })
    });
    Ok(Batch {
        columns: columns.collect::<PolarsResult<_>>()?,
        lines: Lines::of_rows(slice.0 as u64 + 1, slice.1),
    })
}

fn cells(column: &pl::Column, verbatim: bool) -> PolarsResult<Cells> {
    let mut cells = Cells::default();
    // Going through the decimal text gives the number that the same value has in a CSV file.
    let through_text = |text: String| text.parse().unwrap_or(f64::NAN);
    match column.dtype() {
        DataType::String => {
            return Ok(Cells::from_texts(column.str()?.iter().map(Option::unwrap_or_default), verbatim));
        }
        DataType::Float64 => {
            column.f64()?.iter().for_each(|value| cells.push_number(value.unwrap_or(f64::NAN)));
        }
        DataType::Float32 => {
            column
                .f32()?
                .iter()
                .for_each(|value| cells.push_number(through_text(value.unwrap_or(f32::NAN).to_string())));
        }
        DataType::Int8 | DataType::Int16 | DataType::Int32 | DataType::Int64 => {
            for value in column.cast(&DataType::Int64)?.i64()?.iter() {
                match value {
                    Some(integer) => cells.push_integer(integer.into()),
                    None => cells.push_text(""),
                }
            }
        }
        DataType::Date | DataType::Datetime(..) => {
            for days in column.cast(&DataType::Date)?.to_physical_repr().i32()?.iter() {
                cells.push_text(&date::format(days.map_or(f64::NAN, f64::from)));
            }
        }
        _ => {
            for value in column.as_materialized_series().rechunk().iter() {
                match value {
                    AnyValue::Null => cells.push_text(""),
                    AnyValue::Binary(bytes) => cells.push_text(&String::from_utf8_lossy(bytes)),
                    AnyValue::Decimal(unscaled, _, 0) => cells.push_integer(unscaled),
                    AnyValue::Decimal(unscaled, _, scale) => {
                        cells.push_number(through_text(format!("{unscaled}e-{scale}")));
                    }
                    _ if value.dtype().is_integer() => {
                        cells.push_integer(value.extract().unwrap_or_default());
                    }
                    _ => cells.push_text(&value.str_value()),
                }
            }
        }
    }
    Ok(cells)
}
