//! The types that polars is told to read a Parquet file's columns as.

use polars::prelude::{ArrowDataType, ArrowSchema, ArrowTimeUnit, PolarsResult, polars_err};
use polars_parquet::parquet::schema::types::{PhysicalType, PrimitiveLogicalType, PrimitiveType};
use polars_parquet::read::schema::{
    ParquetType, SchemaInferenceOptions, infer_schema_with_options,
};
use polars_parquet::read::{FileMetadata, infer_schema};
use polars_parquet::write::schema_to_metadata_key;

use super::column::Meaning;
use crate::data::parse::zone;

/// Polars is built without the types that only these would need.
const UNREADABLE_TYPES: [&str; 4] = ["Struct", "Map", "LargeList", "FixedSizeList"];
/// A decimal of polars holds this many digits.
const MOST_DIGITS: usize = 38;

/// The name of the type, if it cannot be read.
pub fn unreadable_type(data_type: &ArrowDataType) -> Option<&'static str> {
    let name = format!("{data_type:?}");
    UNREADABLE_TYPES.into_iter().find(|unreadable| name.starts_with(unreadable))
}

/// Has polars read each column as a type that it is built with, and that holds every value.
/// Returns those types, and what they leave unsaid.
pub fn simplify(metadata: &mut FileMetadata) -> PolarsResult<(ArrowSchema, Vec<Meaning>)> {
    // The writer's own schema would ask for dictionaries. Only its time zones matter here.
    let written = infer_schema(metadata).unwrap_or_default();
    metadata.key_value_metadata = None;
    // Spark's timestamps reach beyond what nanoseconds hold.
    let options = SchemaInferenceOptions { int96_coerce_to_timeunit: ArrowTimeUnit::Microsecond };
    let mut schema = infer_schema_with_options(metadata, &Some(options))?;

    let mut meanings = Vec::new();
    for field in schema.iter_values_mut() {
        let as_written = written.get(&field.name).map(|field| field.dtype());
        let meaning = if let Some(ArrowDataType::Timestamp(_, Some(zone))) = as_written {
            zoned(zone)?
        } else if let Some(stored) = stored_type(metadata, &field.name) {
            simplify_type(&mut field.dtype, stored)
        } else {
            Meaning::Plain
        };
        meanings.push(meaning);
    }

    if schema != infer_schema(metadata)? {
        metadata.key_value_metadata = Some(vec![schema_to_metadata_key(&schema)]);
    }
    Ok((schema, meanings))
}

fn zoned(name: &str) -> PolarsResult<Meaning> {
    match zone::named(name) {
        Some(zone) => Ok(Meaning::Zoned(zone)),
        None => Err(polars_err!(ComputeError: "the time zone {name} is unknown")),
    }
}

fn stored_type<'a>(metadata: &'a FileMetadata, column: &str) -> Option<&'a PrimitiveType> {
    match metadata.schema().fields().iter().find(|stored| stored.name() == column)? {
        ParquetType::PrimitiveType(stored) => Some(stored),
        _ => None,
    }
}

/// A decimal that is too wide for polars is read as its bytes.
fn simplify_type(data_type: &mut ArrowDataType, stored: &PrimitiveType) -> Meaning {
    match stored.logical_type {
        Some(PrimitiveLogicalType::Float16) => return Meaning::Float16,
        Some(PrimitiveLogicalType::Uuid) => return Meaning::Uuid,
        _ => {}
    }
    if let ArrowDataType::Decimal(digits, scale) = *data_type
        && digits > MOST_DIGITS
        && let PhysicalType::FixedLenByteArray(bytes) = stored.physical_type
    {
        *data_type = ArrowDataType::FixedSizeBinary(bytes);
        return Meaning::WideDecimal(scale);
    }
    Meaning::Plain
}
