//! What differs between the SQL engines.

use crate::data::{Kind, Reading};
use crate::error::{Result, input};
use crate::text::{exact, named, printable};

named! {
    Dialect as "dialect" {
        Spark = "spark",
        Postgres = "postgres",
        DuckDb = "duckdb",
        Sqlite = "sqlite",
    }
}

impl Dialect {
    pub(super) fn name_of(self, name: &str) -> Result<String> {
        match self {
            Self::Spark if name.contains("${") => {
                Err(input!("Spark would substitute a variable in the name {name}; rename the column"))
            }
            Self::Postgres if name.len() > 63 => {
                Err(input!("PostgreSQL would cut the name {name} to 63 bytes; rename the column"))
            }
            _ if name.contains('\0') => Err(input!("SQL cannot spell the name {}", printable(name))),
            Self::Spark => Ok(format!("`{}`", name.replace('`', "``"))),
            _ => Ok(format!("\"{}\"", name.replace('"', "\"\""))),
        }
    }

    pub(super) fn table(self, name: &str) -> Result<String> {
        Ok(name.split('.').map(|part| self.name_of(part)).collect::<Result<Vec<_>>>()?.join("."))
    }

    pub(super) fn text(self, text: &str) -> String {
        let spelled = |character: char| match (self, character) {
            (Self::Spark, '\\' | '\'') => format!("\\{character}"),
            (Self::Spark, _) if character == '$' || character.is_control() => {
                format!("\\u{:04x}", u32::from(character))
            }
            (_, '\'') => "''".into(),
            (Self::Sqlite, _) if character.is_control() => {
                format!("' || CHAR({}) || '", u32::from(character))
            }
            _ if character.is_control() => format!("' || CHR({}) || '", u32::from(character)),
            _ => character.to_string(),
        };
        let literal = format!("'{}'", text.chars().map(spelled).collect::<String>());
        if self != Self::Spark && text.contains(char::is_control) { format!("({literal})") } else { literal }
    }

    pub(super) fn list<T: AsRef<str>>(self, texts: impl IntoIterator<Item = T>) -> String {
        texts.into_iter().map(|text| self.text(text.as_ref())).collect::<Vec<_>>().join(", ")
    }

    /// A number to compare a double with. The exponent keeps it from being read as a decimal and rounded twice.
    pub(super) fn bound(self, number: f64) -> String {
        let text = exact(number);
        if self == Self::Postgres || text.contains('e') || (number.fract() == 0.0 && number.abs() < 1e15) {
            text
        } else {
            text + "E0"
        }
    }

    /// A number to calculate with.
    pub(super) fn double(self, number: f64) -> String {
        match exact(number) {
            text if self == Self::Postgres => self.as_double(&text),
            text if text.contains('e') => text,
            text => text + "E0",
        }
    }

    pub(super) fn as_double(self, value: &str) -> String {
        let kind = match self {
            Self::Postgres => "DOUBLE PRECISION",
            Self::Sqlite => "REAL",
            Self::Spark | Self::DuckDb => "DOUBLE",
        };
        format!("CAST({value} AS {kind})")
    }

    pub(super) fn as_text(self, value: &str) -> String {
        format!("CAST({value} AS {})", if self == Self::Spark { "STRING" } else { "TEXT" })
    }

    pub(super) fn as_date(self, value: &str) -> String {
        if self == Self::Sqlite { format!("DATE({value})") } else { format!("CAST({value} AS DATE)") }
    }

    /// A column as the card reads it. NaN and infinity are missing; the engines rank both above any number.
    pub(super) fn read(self, column: &str, reading: &Reading, has_whole_categories: bool) -> String {
        match reading.kind {
            Kind::Date => self.as_date(column),
            Kind::Numeric => {
                // SQLite would turn any word into 0.
                let is_number = if self == Self::Sqlite {
                    format!("{column} GLOB '*[0-9]*' AND {column} NOT GLOB '*[^0-9.eE+ -]*' AND ")
                } else {
                    String::new()
                };
                format!("CASE WHEN {is_number}ABS({0}) < 1.7976e308 THEN {0} END", self.as_double(column))
            }
            Kind::Categorical => {
                let trimmed = self.as_text(column);
                let trimmed = if self == Self::DuckDb {
                    format!("TRIM({trimmed}, ' ')")
                } else {
                    format!("TRIM({trimmed})")
                };
                let category =
                    if has_whole_categories { self.without_zero_decimals(&trimmed) } else { trimmed.clone() };
                format!(
                    "CASE WHEN {trimmed} NOT IN ({}) THEN {category} END",
                    self.list(reading.missing_texts())
                )
            }
        }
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

    pub(super) fn date_part(self, part: &str, date: &str) -> String {
        match (self, part) {
            (Self::Sqlite, "YEAR") => format!("STRFTIME('%Y', {date})"),
            (Self::Sqlite, "MONTH") => format!("STRFTIME('%m', {date})"),
            (Self::Sqlite, _) => format!("STRFTIME('%d', {date})"),
            _ => format!("EXTRACT({part} FROM {date})"),
        }
    }

    pub(super) fn days_between(self, from: &str, to: &str) -> String {
        self.as_double(&match self {
            Self::Spark => format!("DATEDIFF({to}, {from})"),
            Self::Sqlite => format!("JULIANDAY({to}) - JULIANDAY({from})"),
            Self::Postgres | Self::DuckDb => format!("{to} - {from}"),
        })
    }

    /// The value at a place, from 0, among these from the largest down.
    pub(super) fn largest(self, values: &str, place: usize) -> String {
        match self {
            Self::Spark => format!("SORT_ARRAY(ARRAY({values}), FALSE)[{place}]"),
            Self::DuckDb => format!("LIST_REVERSE_SORT([{values}])[{}]", place + 1),
            Self::Postgres => format!(
                "(SELECT sd_key FROM UNNEST(ARRAY[{values}]) AS sd_key ORDER BY 1 DESC LIMIT 1 OFFSET {place})"
            ),
            Self::Sqlite => format!(
                "(SELECT sd_keys.value FROM JSON_EACH(JSON_ARRAY({values})) AS sd_keys ORDER BY 1 DESC LIMIT 1 OFFSET {place})"
            ),
        }
    }

    /// Keeps the planner from copying a layer's expressions into every use of them.
    pub(super) fn fence(self) -> &'static str {
        match self {
            Self::Postgres => " OFFSET 0",
            Self::Sqlite => " LIMIT -1 OFFSET 0",
            Self::Spark | Self::DuckDb => "",
        }
    }

    /// A repeatable draw below 2^32, from an identifier or else from the whole row `src`.
    pub(super) fn draw(self, identifier: Option<&str>, seed: u64) -> String {
        let key = match (identifier, self) {
            (Some(identifier), _) => self.as_text(identifier),
            (None, Self::Spark) => "TO_JSON(STRUCT(src.*))".into(),
            (None, _) => self.as_text("src"),
        };
        let digits = format!("SUBSTR(MD5('{seed}:' || {key}), 1, 8)");
        match self {
            Self::Spark => format!("CAST(CONV({digits}, 16, 10) AS BIGINT)"),
            Self::Postgres => format!("CAST(CAST('x' || {digits} AS BIT(32)) AS BIGINT)"),
            Self::DuckDb => format!("CAST('0x' || {digits} AS BIGINT)"),
            // It has no hash function, so this is Knuth's multiplicative hash of the row's own key.
            Self::Sqlite => {
                format!("((src.ROWID + {}) % 2147483648 * 2654435761 % 4294967296)", seed % (1 << 20) * 1009)
            }
        }
    }
}
