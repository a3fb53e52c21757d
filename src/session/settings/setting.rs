//! What a setting is, and the kinds of value that one takes.

use std::ops::RangeInclusive;

use crate::data::number;
use crate::error::{Result, usage};
use crate::text::{Named, exact, find_name};

pub struct Setting<T: 'static> {
    pub name: &'static str,
    pub help: &'static str,
    pub choices: fn(&T) -> &'static [&'static str],
    pub get: fn(&T) -> String,
    pub set: fn(&mut T, &str) -> Result<()>,
}

pub type Bounds = RangeInclusive<f64>;

pub trait Value: Sized {
    fn parse(text: &str, bounds: Bounds) -> Result<Self>;
    fn show(&self) -> String;
    fn choices(&self) -> &'static [&'static str] {
        &[]
    }
}

/// A number within bounds. `5%` is 0.05.
pub fn bounded(text: &str, bounds: Bounds) -> Result<f64> {
    let number = match text.strip_suffix('%') {
        Some(percentage) => number::finite(&format!("{percentage}e-2")),
        None => number::finite(text),
    };
    if let Some(number) = number.filter(|number| bounds.contains(number)) {
        return Ok(number);
    }
    let (low, high) = (exact(*bounds.start()), exact(*bounds.end()));
    let hint = if *bounds.end() <= 1.0 { "; a share is written 0.05 or 5%" } else { "" };
    Err(usage!("expected a number from {low} to {high}, not \"{text}\"{hint}"))
}

impl Value for f64 {
    fn parse(text: &str, bounds: Bounds) -> Result<Self> {
        bounded(text, bounds)
    }

    fn show(&self) -> String {
        exact(*self)
    }
}

macro_rules! whole_values {
    ($($whole:ty),*) => {$(
        impl Value for $whole {
            fn parse(text: &str, bounds: Bounds) -> Result<Self> {
                bounded(text, bounds)?;
                text.parse().map_err(|_| usage!("expected a whole number, not \"{text}\""))
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
whole_values!(usize, u64, u32);

impl Value for bool {
    fn parse(text: &str, _: Bounds) -> Result<Self> {
        const WORDS: [(&str, bool); 6] = [
            ("on", true),
            ("off", false),
            ("true", true),
            ("false", false),
            ("yes", true),
            ("no", false),
        ];
        let (_, value) = WORDS[find_name("choice", text, WORDS.map(|(word, _)| word))?];
        Ok(value)
    }

    fn show(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }

    fn choices(&self) -> &'static [&'static str] {
        &["on", "off"]
    }
}

impl<T: Named> Value for T {
    fn parse(text: &str, _: Bounds) -> Result<Self> {
        T::named(text)
    }

    fn show(&self) -> String {
        self.name().into()
    }

    fn choices(&self) -> &'static [&'static str] {
        T::NAMES
    }
}

impl<T: Value> Value for Option<T> {
    fn parse(text: &str, bounds: Bounds) -> Result<Self> {
        if ["auto", "none"].contains(&text) { Ok(None) } else { T::parse(text, bounds).map(Some) }
    }

    fn show(&self) -> String {
        self.as_ref().map_or_else(|| "auto".into(), T::show)
    }
}

macro_rules! settings {
    ($($name:literal, $($field:ident).+, $bounds:expr, $help:literal;)*) => {
        &[$(Setting {
            name: $name,
            help: $help,
            choices: |owner| Value::choices(&owner.$($field).+),
            get: |owner| Value::show(&owner.$($field).+),
            set: |owner, text| {
                owner.$($field).+ = Value::parse(text, $bounds).map_err(|error| error.at($name))?;
                Ok(())
            },
        }),*]
    };
}
pub(super) use settings;

pub const WORD: Bounds = 0.0..=0.0;
pub const SHARE: Bounds = 0.0..=1.0;
pub const RATE: Bounds = 1e-6..=0.999999;
pub const POSITIVE: Bounds = 1e-6..=1e6;
pub const FROM_ZERO: Bounds = 0.0..=1e9;
pub const SCORE: Bounds = -1e6..=1e6;
