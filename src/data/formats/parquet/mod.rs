//! Parquet, a slice of rows at a time.

mod column;

use std::fs::File;

use column::{Meaning, cells};
use polars::prelude::{
    self as pl, ArrowDataType, ArrowSchema, ArrowTimeUnit, ParquetReader, PolarsResult, SerReader,
};
use polars_parquet::parquet::schema::types::{PhysicalType, PrimitiveLogicalType};
use polars_parquet::read::schema::{
    ParquetType, SchemaInferenceOptions, infer_schema_with_options,
};
use polars_parquet::read::{FileMetadata, infer_schema};

use super::header;
use super::{Format, Job, Opened, Projection, Request};
use crate::data::memory::ulimit;
use crate::data::parse::zone;
use crate::data::source::limits;
use crate::data::{Batch, Cells, Import, Lines, Source};
use crate::error::{Error, Result, input};

/// Slices follow the file's row groups, up to this many cells.
const CELLS_PER_BATCH: usize = 2_000_000;
/// A cell is held as polars reads it, and again as ours.
const MEMORY_PER_CELL: usize = 24;

fn unreadable(error: pl::PolarsError) -> Error {
    input!("it is not readable Parquet: {error}")
}

/// Polars is built without the types that only these would need.
const UNREADABLE_TYPES: [&str; 4] = ["Struct", "Map", "LargeList", "FixedSizeList"];

/// Has polars read each column as a type that it is built with, and that holds every value. Returns those types,
/// and what they leave unsaid.
fn simplify(metadata: &mut FileMetadata) -> PolarsResult<(ArrowSchema, Vec<Meaning>)> {
    // The writer's own schema would ask for dictionaries. Only its time zones matter here.
    let written = infer_schema(metadata).ok();
    metadata.key_value_metadata = None;
    // Spark's timestamps reach beyond what nanoseconds hold.
    let options = SchemaInferenceOptions { int96_coerce_to_timeunit: ArrowTimeUnit::Microsecond };
    let mut schema = infer_schema_with_options(metadata, &Some(options))?;
    let mut meanings = Vec::new();
    for field in schema.iter_values_mut() {
        let stored =
            metadata.schema().fields().iter().find(|stored| stored.name() == field.name.as_str());
        let stored = stored.and_then(|stored| {
            if let ParquetType::PrimitiveType(stored) = stored { Some(stored) } else { None }
        });
        let as_written = written
            .as_ref()
            .and_then(|written| written.get(&field.name))
            .map(|field| field.dtype());
        meanings.push(
            match (
                &field.dtype,
                as_written,
                stored.map(|stored| (stored.physical_type, stored.logical_type)),
            ) {
                (_, Some(ArrowDataType::Timestamp(_, Some(name))), _) => {
                    Meaning::Zoned(zone::named(name).ok_or_else(
                        || pl::polars_err!(ComputeError: "the time zone {name} is unknown"),
                    )?)
                }
                (_, _, Some((_, Some(PrimitiveLogicalType::Float16)))) => Meaning::Float16,
                (_, _, Some((_, Some(PrimitiveLogicalType::Uuid)))) => Meaning::Uuid,
                (
                    &ArrowDataType::Decimal(39.., scale),
                    _,
                    Some((PhysicalType::FixedLenByteArray(bytes), _)),
                ) => {
                    field.dtype = ArrowDataType::FixedSizeBinary(bytes);
                    Meaning::WideDecimal(scale)
                }
                _ => Meaning::Plain,
            },
        );
    }
    if schema != infer_schema(metadata)? {
        metadata.key_value_metadata =
            Some(vec![polars_parquet::write::schema_to_metadata_key(&schema)]);
    }
    Ok((schema, meanings))
}

pub fn open(source: &Source) -> Result<Opened> {
    let mut metadata =
        (**ParquetReader::new(source.rewound()?).get_metadata().map_err(unreadable)?).clone();
    let (schema, meanings) = simplify(&mut metadata).map_err(unreadable)?;
    let metadata = std::sync::Arc::new(metadata);
    limits::check_columns(schema.len())?;
    let mut import = Import { format: "Parquet".into(), ..Import::default() };
    let (mut stored, mut places) = (Vec::new(), Vec::new());
    for (place, (name, field)) in schema.iter().enumerate() {
        let type_name = format!("{:?}", field.dtype());
        match UNREADABLE_TYPES.iter().find(|unreadable| type_name.starts_with(*unreadable)) {
            Some(kind) => {
                import
                    .notes
                    .push(format!("{name}: a {kind} column cannot be read, and is left out"));
            }
            None => {
                stored.push(name.to_string());
                places.push((place, meanings[place]));
            }
        }
    }
    if stored.is_empty() {
        return Err(input!("it has no column that can be read"));
    }
    let names = header::unique_names(&stored, &mut import);
    let format = Parquet {
        file: source.rewound()?,
        mapped_bytes: ulimit::cost_of_mapping(source.bytes) as usize,
        metadata,
        places: places.into(),
        next_row: 0,
        job_bytes: 0,
    };
    Ok(Opened { labels: vec![None; names.len()], names, import, format: Box::new(format) })
}

struct Parquet {
    file: File,
    /// Polars maps the whole file for each slice, which counts as this much memory.
    mapped_bytes: usize,
    metadata: pl::FileMetadataRef,
    /// Where each readable column is in the file.
    places: std::sync::Arc<[(usize, Meaning)]>,
    next_row: usize,
    job_bytes: usize,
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
        self.job_bytes = rows * self.places.len() * MEMORY_PER_CELL + self.mapped_bytes;
        let file = self.file.try_clone().map_err(|error| input!("{error}"))?;
        let (metadata, places) = (self.metadata.clone(), self.places.clone());
        Ok(Some(Box::new(move |request| {
            read_slice(file, metadata, &places, (start, rows), request).map_err(unreadable)
        })))
    }

    fn job_bytes(&self) -> usize {
        self.job_bytes
    }

    fn share_read(&self) -> f64 {
        self.next_row as f64 / self.metadata.num_rows.max(1) as f64
    }
}

fn read_slice(
    file: File,
    metadata: pl::FileMetadataRef,
    places: &[(usize, Meaning)],
    slice: (usize, usize),
    request: &Request,
) -> PolarsResult<Batch> {
    let projection = Projection::of(request.wanted);
    let mut reader = ParquetReader::new(file);
    reader.set_metadata(metadata);
    let reader = reader.read_parallel(pl::ParallelStrategy::None);
    let frame = reader
        .with_slice(Some(slice))
        .with_projection(Some(projection.0.iter().map(|&column| places[column].0).collect()))
        .finish()?;
    let columns = request.wanted.iter().map(|wanted| {
        let column = &frame.columns()[projection.place_of(wanted)];
        let (_, meaning) = places[wanted.column];
if column.str().is_ok_and(|texts| texts.iter().flatten().any(|text| text.len() > limits::CELL_BYTES)) {
 return Err(pl::polars_err!(ComputeError: "{} has a cell of over {} MB, the limit", column.name(), limits::CELL_BYTES >> 20));
}
let native = matches!(meaning, Meaning::Plain | Meaning::Zoned(_)).then(|| column.clone());
Ok(Cells { native, ..cells(column, meaning, wanted.verbatim)? })
    });
    Ok(Batch {
        columns: columns.collect::<PolarsResult<_>>()?,
        lines: Lines::of_rows(slice.0 as u64 + 1, slice.1),
    })
}
