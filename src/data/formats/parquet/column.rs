//! A Parquet column as cells, also where polars gives only its raw bytes or instants.

use std::ops::Range;

use hashbrown::HashMap;
use polars::prelude::{self as pl, AnyValue, DataType, PolarsResult, StringChunked, TimeUnit};

use crate::data::formats::cells::Cells;
use crate::data::parse::date;
use crate::data::parse::form::Form;
use crate::data::parse::number::EXACT_BELOW;
use crate::data::parse::zone::{self, Zone};

/// What polars does not know of a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Plain,
    Zoned(Zone),
    /// With its units in a day.
    Duration(i64),
    /// Months, days and milliseconds.
    Interval,
    /// With its units in a second.
    TimeOfDay(i64),
    Float16,
    Uuid,
    /// Of over 38 digits, with its scale.
    WideDecimal(usize),
}

/// The bytes between the dashes of a UUID.
const UUID_GROUPS: [Range<usize>; 5] = [0..4, 4..6, 6..8, 8..10, 10..16];
const UUID_BYTES: usize = 16;
pub const INTERVAL_BYTES: usize = 12;
pub const SECONDS_PER_DAY: i64 = 86_400;
/// As PostgreSQL and DuckDB count it, when they compare intervals.
const DAYS_PER_MONTH: i64 = 30;

impl Meaning {
    /// What the analyst should know of such a column.
    pub fn note(self) -> Option<&'static str> {
        match self {
            Self::Duration(_) => Some("durations are read as days, so give exported code days too"),
            Self::Interval => {
                Some("intervals are read as days, at 30 to a month, so give exported code days too")
            }
            Self::TimeOfDay(_) => Some("times of day are read as seconds after midnight"),
            _ => None,
        }
    }
}

pub fn cells(column: &pl::Column, meaning: Meaning, verbatim: bool) -> PolarsResult<Cells> {
    let mut cells = Cells::default();
    let mut days = Days::default();
    match column.dtype() {
        DataType::String => push_strings(&mut cells, column.str()?, verbatim),
        DataType::Float64 => {
            for chunk in column.f64()?.downcast_iter() {
                let mut numbers = chunk.values().as_slice().to_vec();
                for (number, is_valid) in
                    numbers.iter_mut().zip(chunk.validity().into_iter().flatten())
                {
                    *number = if is_valid { *number } else { f64::NAN };
                }
                cells.push_floats(&numbers);
            }
        }
        DataType::Float32 => {
            for value in column.f32()?.iter() {
                cells.push_number(through_text(&value.unwrap_or(f32::NAN).to_string()));
            }
        }
        _ if let Meaning::Duration(ticks) | Meaning::TimeOfDay(ticks) = meaning => {
            cells.ticks_per_day = (meaning == Meaning::Duration(ticks)).then_some(ticks);
            for count in column.cast(&DataType::Int64)?.i64()?.iter() {
                cells.push_number(count.map_or(f64::NAN, |count| quotient(count, ticks)));
            }
        }
        DataType::Int8 | DataType::Int16 | DataType::Int32 | DataType::Int64 => {
            for chunk in column.cast(&DataType::Int64)?.i64()?.downcast_iter() {
                let is_exact = |integer: &i64| (*integer as f64).abs() < EXACT_BELOW;
                if chunk.validity().is_none() && chunk.values().iter().all(is_exact) {
                    cells.push_numbers(&Vec::from_iter(chunk.values().iter().map(|&it| it as f64)));
                    continue;
                }
                for value in chunk {
                    match value {
                        Some(&integer) => cells.push_integer(integer.into()),
                        None => cells.push_blank(),
                    }
                }
            }
        }
        DataType::Datetime(unit, _) => {
            if let Meaning::Zoned(zone) = meaning {
                cells.zone = Some(zone);
            }
            for instant in column.to_physical_repr().i64()?.iter() {
                match instant {
                    Some(instant) => days.push_instant(&mut cells, instant, *unit),
                    None => cells.push_blank(),
                }
            }
        }
        DataType::Date => {
            for day in column.to_physical_repr().i32()?.iter() {
                days.push(&mut cells, day.map_or(f64::NAN, f64::from));
            }
        }
        _ => {
            for value in column.as_materialized_series().rechunk().iter() {
                push_any(&mut cells, value, meaning);
            }
        }
    }
    cells.stored = match column.dtype() {
        _ if matches!(
            meaning,
            Meaning::Duration(_) | Meaning::Interval | Meaning::TimeOfDay(_)
        ) =>
        {
            Some(Form::Duration)
        }
        DataType::Float32 => Some(Form::Float),
        DataType::Boolean => Some(Form::Boolean),
        DataType::Date | DataType::Datetime(..) => Some(Form::Date),
        _ => None,
    };
    Ok(cells)
}

/// Within a chunk, polars' equal views are equal texts. So a category is looked at only once.
fn push_strings(cells: &mut Cells, strings: &StringChunked, verbatim: bool) {
    /// A column with more is of keys or of free text, which hardly repeat.
    const MOST_REMEMBERED: usize = 1000;
    for chunk in strings.downcast_iter() {
        let mut codes = HashMap::new();
        for (view, text) in chunk.views().iter().zip(chunk) {
            let Some(text) = text else {
                cells.push_blank();
                continue;
            };
            if let Some(&code) = codes.get(&view.as_u128()) {
                cells.push_code(code);
                continue;
            }
            cells.push_spelled(text, verbatim);
            if let Some(code) = cells.last_code()
                && codes.len() < MOST_REMEMBERED
            {
                codes.insert(view.as_u128(), code);
            }
        }
    }
}

/// The whole part is taken first, so that a length of time is the same number from any unit.
fn quotient(count: i64, unit: i64) -> f64 {
    (count / unit) as f64 + (count % unit) as f64 / unit as f64
}

fn days_of_interval(bytes: &[u8]) -> f64 {
    const PER_DAY: i64 = 1000 * SECONDS_PER_DAY;
    let (&[months, days, milliseconds], _) = bytes.as_chunks() else { return f64::NAN };
    let number = |part: [u8; 4]| i64::from(i32::from_le_bytes(part));
    let days = number(months) * DAYS_PER_MONTH + number(days);
    // The milliseconds may fill all of their four bytes.
    quotient(days * PER_DAY + i64::from(u32::from_le_bytes(milliseconds)), PER_DAY)
}

/// Going through the decimal text gives the number that the same value has in a CSV file.
fn through_text(text: &str) -> f64 {
    text.parse().unwrap_or(f64::NAN)
}

/// The code of each day that has been met, so that it is spelled only once.
#[derive(Default)]
struct Days(HashMap<u64, u32>);

impl Days {
    fn push(&mut self, cells: &mut Cells, day: f64) {
        if let Some(&code) = self.0.get(&day.to_bits()) {
            return cells.push_code(code);
        }
        cells.push_text(&date::format(day));
        self.0.insert(day.to_bits(), cells.codes.at(cells.rows - 1));
    }

    /// An instant beyond the calendar stays as text, so that it is reported.
    fn push_instant(&mut self, cells: &mut Cells, instant: i64, unit: TimeUnit) {
        let per_second = match unit {
            TimeUnit::Nanoseconds => 1_000_000_000,
            TimeUnit::Microseconds => 1_000_000,
            TimeUnit::Milliseconds => 1_000,
        };
        match zone::day_at(instant.div_euclid(per_second), cells.zone.unwrap_or(Zone::UTC)) {
            Some(day) => self.push(cells, day),
            None => cells.push_text(&format!("instant {instant}")),
        }
    }
}

fn push_any(cells: &mut Cells, value: AnyValue, meaning: Meaning) {
    match value {
        AnyValue::Null => cells.push_blank(),
        AnyValue::Binary(bytes) => push_bytes(cells, bytes, meaning),
        AnyValue::Decimal(unscaled, _, 0) => cells.push_integer(unscaled),
        AnyValue::Decimal(unscaled, _, scale) => {
            cells.push_number(through_text(&format!("{unscaled}e-{scale}")));
        }
        _ if value.dtype().is_integer() => cells.push_integer(value.extract().unwrap_or_default()),
        _ => cells.push_text(&value.str_value()),
    }
}

fn push_bytes(cells: &mut Cells, bytes: &[u8], meaning: Meaning) {
    match (meaning, bytes) {
        (Meaning::Float16, &[low, high]) => {
            cells.push_number(half::f16::from_le_bytes([low, high]).to_f64());
        }
        (Meaning::Uuid, _) if bytes.len() == UUID_BYTES => {
            cells.push_text(&UUID_GROUPS.map(|group| hexadecimal(&bytes[group])).join("-"));
        }
        (Meaning::Interval, _) => cells.push_number(days_of_interval(bytes)),
        (Meaning::WideDecimal(scale), _) => push_wide_decimal(cells, bytes, scale),
        _ => match str::from_utf8(bytes) {
            Ok(text) => cells.push_text(text),
            Err(_) => cells.push_text(&hexadecimal(bytes)),
        },
    }
}

fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn push_wide_decimal(cells: &mut Cells, bytes: &[u8], scale: usize) {
    let unscaled = in_decimal(bytes);
    if scale > 0 {
        cells.push_number(through_text(&format!("{unscaled}e-{scale}")));
    } else if let Ok(whole) = unscaled.parse() {
        cells.push_integer(whole);
    } else {
        cells.push_text(&unscaled);
    }
}

/// Spells a whole number of any length that is stored in big-endian two's complement.
fn in_decimal(bytes: &[u8]) -> String {
    let is_negative = bytes.first().is_some_and(|first| first.cast_signed() < 0);
    // The lowest digit comes first. Each byte multiplies them all by 256, and is added.
    let mut digits = vec![0u8];
    for (place, &byte) in bytes.iter().enumerate() {
        let is_last = place + 1 == bytes.len();
        let mut carry =
            if is_negative { u32::from(!byte) + u32::from(is_last) } else { byte.into() };
        for digit in &mut digits {
            carry += 256 * u32::from(*digit);
            *digit = (carry % 10) as u8;
            carry /= 10;
        }
        while carry > 0 {
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
    }
    let mut text = String::from(if is_negative { "-" } else { "" });
    text.extend(digits.iter().rev().map(|digit| char::from(b'0' + digit)));
    text
}
