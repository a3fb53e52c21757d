//! Reads a column as the card does, whatever type the warehouse has given it.
//!
//! `cell` gets a value of one type from the column, and `read` finishes it. They are apart, since each uses its argument many times.

use super::Dialect;
use crate::data::{Kind, Reading, date, number};
use crate::export::program::respellings;

impl Dialect {
    pub(super) fn cell(self, column: &str, reading: &Reading, has_numeric_categories: bool) -> String {
        match reading.kind {
            Kind::Numeric => self.number_in(column, reading),
            Kind::Date => self.date_in(column, reading),
            Kind::Categorical if has_numeric_categories && self != Self::Sqlite => self.code_in(column),
            Kind::Categorical => self.trimmed(column),
        }
    }

    pub(super) fn read(self, cell: &str, reading: &Reading, has_numeric_categories: bool) -> String {
        match reading.kind {
            Kind::Date => cell.into(),
            // NaN and infinity are missing. The engines rank both above any number.
            Kind::Numeric => format!("CASE WHEN ABS({cell}) < 1.7976e308 THEN {cell} END"),
            Kind::Categorical => {
                let category =
                    if has_numeric_categories { self.without_zero_decimals(cell) } else { cell.into() };
                let arm = |(form, usual): (String, &str)| {
                    format!(" WHEN {} THEN {}", self.lowered(&form), self.text(usual))
                };
                let arms: String = respellings(reading).into_iter().map(arm).collect();
                let category = if arms.is_empty() {
                    category
                } else {
                    format!("CASE LOWER({category}){arms} ELSE {category} END")
                };
                format!(
                    "CASE WHEN {cell} NOT IN ({}) THEN {category} END",
                    self.list(reading.missing_texts())
                )
            }
        }
    }

    /// What the engine's `LOWER` makes of the text. Some know only ASCII letters.
    pub(super) fn lowered(self, text: &str) -> String {
        if text.is_ascii() {
            self.text(&text.to_ascii_lowercase())
        } else {
            format!("LOWER({})", self.text(text))
        }
    }

    fn trimmed(self, column: &str) -> String {
        format!("TRIM({}{})", self.as_text(column), if self == Self::DuckDb { ", ' '" } else { "" })
    }

    fn type_of(self, column: &str) -> String {
        if self == Self::Postgres {
            self.as_text(&format!("PG_TYPEOF({column})"))
        } else {
            format!("LOWER(TYPEOF({column}))")
        }
    }

    /// By way of its text, a 4-byte float or a decimal is the number that it prints as, and any engine can take a boolean.
    fn number_in(self, column: &str, reading: &Reading) -> String {
        let spellings = if reading.truths.is_some() { 2 } else { 1 };
        let truths = (0..)
            .zip(&number::TRUTHS)
            .flat_map(|(value, words)| words[..spellings].iter().map(move |word| (*word, f64::from(value))));
        let arm =
            |(word, value): (&str, f64)| format!(" WHEN {} THEN {}", self.lowered(word), self.bound(value));
        let arms: String = truths.chain(reading.bound_values()).map(arm).collect();
        let (text, direct) = (self.trimmed(column), self.as_double(column));
        let parsed = match self {
            // SQLite would turn any word into 0.
            Self::Sqlite => format!(
                "CASE WHEN {column} GLOB '*[0-9]*' AND {column} NOT GLOB '*[^0-9.eE+ -]*' THEN {direct} END"
            ),
            _ => self.as_double(&format!("NULLIF({text}, '')")),
        };
        let by_text = self.as_double(&format!("CASE LOWER({text}){arms} ELSE {parsed} END"));
        if self == Self::Postgres {
            return by_text;
        }
        format!(
            "CASE WHEN {} IN ('double', 'real', 'bigint', 'int', 'integer') THEN {direct} ELSE {by_text} END",
            self.type_of(column)
        )
    }

    /// A code in a decimal or a double is spelled without an exponent or zeros at the end.
    fn code_in(self, column: &str) -> String {
        let text = self.trimmed(column);
        let (number, group) = (self.as_double(&text), if self == Self::Spark { "$1" } else { "\\1" });
        format!(
            "CASE WHEN SUBSTR({}, 1, 4) NOT IN ('deci', 'nume', 'doub', 'floa', 'real') THEN {text}\n      \
             WHEN ABS({number}) < 1e15 AND {number} = FLOOR({number}) THEN {}\n      \
             ELSE REGEXP_REPLACE({text}, '[.]0+$|([.][0-9]*[1-9])0+$', '{group}') END",
            self.type_of(column),
            self.as_text(&format!("CAST({number} AS BIGINT)"))
        )
    }

    /// Text has the date that is written, and an instant the one in the zone of development, whatever the connection's.
    fn date_in(self, column: &str, reading: &Reading) -> String {
        if let Some(count) = reading.day_count {
            let (origin, days) =
                (date::format(count.origin()), format!("CAST(FLOOR({}) AS INTEGER)", self.as_double(column)));
            return match self {
                Self::Sqlite => format!("DATE('{origin}', {days} || ' days')"),
                Self::Spark => format!("DATE_ADD(DATE '{origin}', {days})"),
                Self::Postgres | Self::DuckDb => format!("DATE '{origin}' + {days}"),
            };
        }
        let (text, zone) = (self.trimmed(column), self.text(reading.zone.as_deref().unwrap_or("UTC")));
        let instant = match self {
            // Spark also has this type for a time without a zone, which it reads in the connection's.
            Self::Spark if reading.zone.is_some() => {
                Some(("timestamp", format!("CONVERT_TIMEZONE({zone}, CAST({column} AS TIMESTAMP))")))
            }
            Self::Postgres | Self::DuckDb => Some((
                "timestamp with time zone",
                format!("CAST({column} AS TIMESTAMPTZ) AT TIME ZONE {zone}"),
            )),
            Self::Spark | Self::Sqlite => None,
        };
        let of_instant = instant.map_or(String::new(), |(kind, local)| {
            format!(" WHEN {} = '{kind}' THEN {}", self.type_of(column), self.as_date(&local))
        });
        let written = self.as_date(&format!("NULLIF(SUBSTR({text}, 1, 10), '0000-00-00')"));
        format!(
            "CASE{of_instant} WHEN {text} LIKE '____-__-__%' THEN {written} ELSE {} END",
            self.as_date(column)
        )
    }

    fn without_zero_decimals(self, text: &str) -> String {
        const WHOLE: &str = "'^(-?(0|[1-9][0-9]{0,14}))[.]00?$'";
        match self {
            Self::Spark => format!("REGEXP_REPLACE({text}, {WHOLE}, '$1')"),
            Self::Postgres | Self::DuckDb => format!("REGEXP_REPLACE({text}, {WHOLE}, '\\1')"),
            Self::Sqlite => {
                let whole = format!("CAST(CAST({text} AS INTEGER) AS TEXT)");
                format!(
                    "CASE WHEN {text} IN ({whole} || '.0', {whole} || '.00') THEN {whole} ELSE {text} END"
                )
            }
        }
    }
}
