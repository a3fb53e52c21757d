//! What differs between the SQL engines.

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
    pub(super) fn largest(self, keys: &[String], place: usize) -> String {
        let values = keys.join(", ");
        match self {
            Self::Spark => format!("SORT_ARRAY(ARRAY({values}), FALSE)[{place}]"),
            Self::DuckDb => format!("LIST_REVERSE_SORT([{values}])[{}]", place + 1),
            Self::Postgres => format!(
                "(SELECT sd_key FROM UNNEST(ARRAY[{values}]) AS sd_key ORDER BY 1 DESC LIMIT 1 OFFSET {place})"
            ),
            // A function takes 127 arguments at most.
            Self::Sqlite => format!(
                "(SELECT sd_keys.value FROM JSON_EACH('[' || {} || ']') AS sd_keys ORDER BY 1 DESC LIMIT 1 OFFSET {place})",
                keys.join(" || ',' || ")
            ),
        }
    }

    pub(super) fn greatest(self, values: &[String]) -> String {
        match values {
            [only] => only.clone(),
            _ => format!("{}({})", if self == Self::Sqlite { "MAX" } else { "GREATEST" }, values.join(", ")),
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

    /// A repeatable draw below 2^32, from an identifier or else from the whole row.
    pub(super) fn draw(self, identifier: Option<&str>, seed: u64) -> String {
        let key = match (identifier, self) {
            (Some(identifier), _) => self.as_text(identifier),
            (None, Self::Spark) => "TO_JSON(STRUCT(sd_table.*))".into(),
            (None, _) => self.as_text("sd_table"),
        };
        let digits = format!("SUBSTR(MD5('{seed}:' || {key}), 1, 8)");
        match self {
            Self::Spark => format!("CAST(CONV({digits}, 16, 10) AS BIGINT)"),
            Self::Postgres => format!("CAST(CAST('x' || {digits} AS BIT(32)) AS BIGINT)"),
            Self::DuckDb => format!("CAST('0x' || {digits} AS BIGINT)"),
            // It has no hash function, so this is Knuth's multiplicative hash of the row's number.
            Self::Sqlite => {
                format!(
                    "((ROW_NUMBER() OVER () + {}) % 2147483648 * 2654435761 % 4294967296)",
                    seed % (1 << 20) * 1009
                )
            }
        }
    }
}
