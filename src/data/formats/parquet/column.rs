//! A Parquet column as cells, also where polars gives only its raw bytes or instants.

use chrono_tz::Tz;
use polars::prelude::{self as pl, AnyValue, DataType, PolarsResult, TimeUnit};

use crate::data::formats::cells::Cells;
use crate::data::parse::{date, zone};

/// What polars does not know of a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Plain,
    Zoned(Tz),
    Float16,
    Uuid,
    /// Of over 38 digits, with its scale.
    WideDecimal(usize),
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Big-endian two's complement.
fn push_wide_decimal(cells: &mut Cells, bytes: &[u8], scale: usize) {
    let is_negative = bytes.first().is_some_and(|first| *first >= 0x80);
    let mut digits = vec![0u8];
    for (place, &byte) in bytes.iter().enumerate() {
        let mut carry = if is_negative {
            u32::from(!byte) + u32::from(place + 1 == bytes.len())
        } else {
            byte.into()
        };
        for digit in &mut digits {
            carry += 256 * u32::from(*digit);
            (*digit, carry) = ((carry % 10) as u8, carry / 10);
        }
        while carry > 0 {
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
    }
    let sign = if is_negative { "-" } else { "" };
    let unscaled: String =
        sign.chars().chain(digits.iter().rev().map(|digit| char::from(b'0' + digit))).collect();
    match unscaled.parse() {
        Ok(whole) if scale == 0 => cells.push_integer(whole),
        Err(_) if scale == 0 => cells.push_text(&unscaled),
        _ => cells.push_number(format!("{unscaled}e-{scale}").parse().unwrap_or(f64::NAN)),
    }
}

fn push_bytes(cells: &mut Cells, bytes: &[u8], meaning: Meaning) {
    match (meaning, bytes) {
        (Meaning::Float16, &[low, high]) => {
            cells.push_number(half::f16::from_le_bytes([low, high]).to_f64())
        }
        (Meaning::Uuid, _) if bytes.len() == 16 => {
            cells.push_text(
                &[0..4, 4..6, 6..8, 8..10, 10..16]
                    .map(|group| hexadecimal(&bytes[group]))
                    .join("-"),
            );
        }
        (Meaning::WideDecimal(scale), _) => push_wide_decimal(cells, bytes, scale),
        _ => cells.push_text(
            &std::str::from_utf8(bytes).map_or_else(|_| hexadecimal(bytes), String::from),
        ),
    }
}

pub fn cells(column: &pl::Column, meaning: Meaning, verbatim: bool) -> PolarsResult<Cells> {
    let mut cells = Cells::default();
    // Going through the decimal text gives the number that the same value has in a CSV file.
    let through_text = |text: String| text.parse().unwrap_or(f64::NAN);
    match column.dtype() {
        DataType::String => {
            return Ok(Cells::from_texts(
                column.str()?.iter().map(Option::unwrap_or_default),
                verbatim,
            ));
        }
        DataType::Float64 => {
            column.f64()?.iter().for_each(|value| cells.push_number(value.unwrap_or(f64::NAN)));
        }
        DataType::Float32 => {
            column.f32()?.iter().for_each(|value| {
                cells.push_number(through_text(value.unwrap_or(f32::NAN).to_string()))
            });
        }
        DataType::Int8 | DataType::Int16 | DataType::Int32 | DataType::Int64 => {
            for value in column.cast(&DataType::Int64)?.i64()?.iter() {
                match value {
                    Some(integer) => cells.push_integer(integer.into()),
                    None => cells.push_text(""),
                }
            }
        }
        DataType::Datetime(unit, _) => {
            let per_second = match unit {
                TimeUnit::Nanoseconds => 1_000_000_000,
                TimeUnit::Microseconds => 1_000_000,
                TimeUnit::Milliseconds => 1_000,
            };
            cells.zone = if let Meaning::Zoned(zone) = meaning { Some(zone) } else { None };
            for instant in column.to_physical_repr().i64()?.iter() {
                let day = instant.and_then(|instant| {
                    zone::day_at(instant.div_euclid(per_second), cells.zone.unwrap_or(Tz::UTC))
                });
                cells.push_text(
                    &day.map(date::format)
                        .or(instant.map(|instant| format!("instant {instant}")))
                        .unwrap_or_default(),
                );
            }
        }
        DataType::Date => {
            for days in column.to_physical_repr().i32()?.iter() {
                cells.push_text(&date::format(days.map_or(f64::NAN, f64::from)));
            }
        }
        _ => {
            for value in column.as_materialized_series().rechunk().iter() {
                match value {
                    AnyValue::Null => cells.push_text(""),
                    AnyValue::Binary(bytes) => push_bytes(&mut cells, bytes, meaning),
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
