//! How each SQL engine spells names, texts, numbers and types.

use crate::error::{Result, input};
use crate::text::{exact, named, printable};

named! {
    Dialect as "dialect" {
        Spark = "spark",
        Postgres = "postgres",
        DuckDb = "duckdb",
        Sqlite = "sqlite",
        MySql = "mysql",
        BigQuery = "bigquery",
        Snowflake = "snowflake",
        SqlServer = "tsql",
    }
}

/// In bytes.
const LONGEST_POSTGRES_NAME: usize = 63;
/// A whole number below this is read exactly, whatever type an engine gives it.
const EXACT_WHOLE_NUMBERS: f64 = 1e15;

/// Text between quotes, where a backslash escapes. Spark would take `$` for the start of a
/// variable.
fn backslashed(text: &str, quote: char) -> String {
    let spelled = |character: char| match character {
        _ if character == '\\' || character == quote => format!("\\{character}"),
        _ if character == '$' || character.is_control() => {
            format!("\\u{:04x}", u32::from(character))
        }
        _ => character.to_string(),
    };
    format!("{quote}{}{quote}", text.chars().map(spelled).collect::<String>())
}

/// Text between quotes that are doubled inside it. `control` spells a control character in the
/// middle of it.
fn doubled(text: &str, prefix: &str, control: impl Fn(u32) -> String) -> String {
    let spelled = |character: char| match character {
        '\'' => "''".into(),
        _ if character.is_control() => format!("' {} {prefix}'", control(character.into())),
        _ => character.to_string(),
    };
    let literal = format!("{prefix}'{}'", text.chars().map(spelled).collect::<String>());
    if text.contains(char::is_control) { format!("({literal})") } else { literal }
}

/// What a backslash means depends on the server's mode, and a plain literal's bytes on the
/// connection.
fn mysql_text(text: &str) -> String {
    if text.contains(|character: char| character == '\\' || character.is_control()) {
        let digits: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
        return format!("_utf8mb4 X'{digits}'");
    }
    let prefix = if text.is_ascii() { "" } else { "_utf8mb4" };
    doubled(text, prefix, |_| String::new())
}

fn is_plain_word(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
}

impl Dialect {
    pub(super) fn name_of(self, name: &str) -> Result<String> {
        match self {
            Self::Spark if name.contains("${") => Err(input!(
                "Spark would substitute a variable in the name {name}; rename the column"
            )),
            Self::Postgres if name.len() > LONGEST_POSTGRES_NAME => Err(input!(
                "PostgreSQL would cut the name {name} to {LONGEST_POSTGRES_NAME} bytes; \
                 rename the column"
            )),
            _ if name.contains('\0') => {
                Err(input!("SQL cannot spell the name {}", printable(name)))
            }
            Self::Spark | Self::MySql => Ok(format!("`{}`", name.replace('`', "``"))),
            Self::BigQuery => Ok(backslashed(name, '`')),
            Self::SqlServer => Ok(format!("[{}]", name.replace(']', "]]"))),
            // Snowflake stores a name that needed no quotes in upper case.
            Self::Snowflake if is_plain_word(name) => {
                Ok(format!("\"{}\"", name.to_ascii_uppercase()))
            }
            _ => Ok(format!("\"{}\"", name.replace('"', "\"\""))),
        }
    }

    pub(super) fn table(self, name: &str) -> Result<String> {
        Ok(name.split('.').map(|part| self.name_of(part)).collect::<Result<Vec<_>>>()?.join("."))
    }

    pub(super) fn text(self, text: &str) -> String {
        match self {
            Self::Spark | Self::BigQuery | Self::Snowflake => backslashed(text, '\''),
            Self::Postgres | Self::DuckDb => doubled(text, "", |code| format!("|| CHR({code}) ||")),
            Self::Sqlite => doubled(text, "", |code| format!("|| CHAR({code}) ||")),
            Self::SqlServer if text.contains(char::is_control) => {
                format!("CONCAT{}", doubled(text, "N", |code| format!(", NCHAR({code}),")))
            }
            Self::SqlServer => doubled(text, "N", |_| String::new()),
            Self::MySql => mysql_text(text),
        }
    }

    pub(super) fn list<T: AsRef<str>>(self, texts: impl IntoIterator<Item = T>) -> String {
        texts.into_iter().map(|text| self.text(text.as_ref())).collect::<Vec<_>>().join(", ")
    }

    /// A number to compare a double with. The exponent keeps it from being read as a decimal and
    /// rounded twice.
    pub(super) fn bound(self, number: f64) -> String {
        let is_whole = number.fract() == 0.0 && number.abs() < EXACT_WHOLE_NUMBERS;
        if self == Self::Postgres || is_whole { exact(number) } else { self.double(number) }
    }

    /// A number to calculate with.
    pub(super) fn double(self, number: f64) -> String {
        let digits = exact(number);
        match self {
            Self::Postgres => self.as_double(&digits),
            // Even with an exponent it would be a decimal.
            Self::Snowflake => self.as_double(&self.text(&digits)),
            _ if digits.contains('e') => digits,
            _ => digits + "E0",
        }
    }

    pub(super) fn as_double(self, value: &str) -> String {
        let kind = match self {
            Self::Postgres => "DOUBLE PRECISION",
            Self::Sqlite => "REAL",
            Self::Spark | Self::DuckDb | Self::MySql | Self::Snowflake => "DOUBLE",
            Self::BigQuery => "FLOAT64",
            Self::SqlServer => "FLOAT",
        };
        format!("CAST({value} AS {kind})")
    }

    pub(super) fn as_integer(self, value: &str) -> String {
        let kind = match self {
            Self::MySql => "SIGNED",
            Self::BigQuery => "INT64",
            _ => "INTEGER",
        };
        format!("CAST({value} AS {kind})")
    }

    pub(super) fn as_any_text(self, value: &str) -> String {
        match self {
            Self::Spark | Self::BigQuery => format!("CAST({value} AS STRING)"),
            Self::Postgres | Self::DuckDb | Self::Sqlite | Self::Snowflake => {
                format!("CAST({value} AS TEXT)")
            }
            Self::SqlServer => format!("CAST({value} AS NVARCHAR(4000))"),
            // Its usual collations take a blank for equal to a control character.
            Self::MySql => format!("CONVERT({value} USING utf8mb4) COLLATE utf8mb4_bin"),
        }
    }

    /// Text that is equal only to the very same text, whatever the collation of the column or the
    /// connection.
    pub(super) fn as_text(self, value: &str) -> String {
        let text = self.as_any_text(value);
        match self {
            Self::BigQuery | Self::Snowflake => format!("COLLATE({text}, '')"),
            Self::SqlServer => format!("{text} COLLATE Latin1_General_100_BIN2"),
            _ => text,
        }
    }

    /// The same for text that the query itself spells, where that would be compared without case.
    pub(super) fn as_own_text(self, value: String) -> String {
        if matches!(self, Self::MySql | Self::SqlServer) { self.as_text(&value) } else { value }
    }

    pub(super) fn as_date(self, value: &str) -> String {
        if self == Self::Sqlite {
            format!("DATE({value})")
        } else {
            format!("CAST({value} AS DATE)")
        }
    }
}
