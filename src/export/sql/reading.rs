//! Reads a column as the card does, whatever type the warehouse has given it.
//!
//! `cell` gets a value of one type from the column, and `read` finishes it. They are apart, since each uses its argument many times.

use super::Dialect;
use crate::data::{Kind, Reading, date, number};
use crate::export::program::respellings;

impl Dialect {
    pub(super) fn cell(
        self,
        column: &str,
        reading: &Reading,
        has_numeric_categories: bool,
    ) -> String {
        match reading.kind {
            Kind::Numeric => self.number_in(column, reading),
            Kind::Date => self.date_in(column, reading),
            Kind::Categorical if has_numeric_categories => self.code_in(column),
            Kind::Categorical => self.trimmed(&self.as_text(column)),
        }
    }

    pub(super) fn read(
        self,
        cell: &str,
        reading: &Reading,
        has_numeric_categories: bool,
    ) -> String {
        match reading.kind {
            Kind::Date => cell.into(),
            Kind::Numeric if matches!(self, Self::MySql | Self::SqlServer) => cell.into(),
            // The others have NaN and infinity, which are missing. Neither is less than any number.
            Kind::Numeric => {
                format!("CASE WHEN ABS({cell}) < {} THEN {cell} END", self.bound(1.7976e308))
            }
            Kind::Categorical => {
                let category = if has_numeric_categories {
                    self.without_zero_decimals(cell)
                } else {
                    cell.into()
                };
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
            format!("LOWER({})", self.as_own_text(self.text(text)))
        }
    }

    /// As text, with dates in ISO form and numbers in full.
    pub(super) fn as_iso_text(self, column: &str) -> String {
        if self == Self::SqlServer {
            self.as_text(&format!("CONVERT(NVARCHAR(4000), {column}, 126)"))
        } else {
            self.as_text(column)
        }
    }

    fn trimmed(self, text: &str) -> String {
        format!(
            "TRIM({text}{})",
            if matches!(self, Self::DuckDb | Self::BigQuery) { ", ' '" } else { "" }
        )
    }

    /// For a number or a date, whose collation does not matter.
    fn printed(self, column: &str) -> String {
        self.trimmed(&self.as_any_text(column))
    }

    fn type_of(self, column: &str) -> String {
        match self {
            Self::Postgres => self.as_text(&format!("PG_TYPEOF({column})")),
            Self::Snowflake => format!("LOWER(TYPEOF(TO_VARIANT({column})))"),
            _ => format!("LOWER(TYPEOF({column}))"),
        }
    }

    /// By way of its text, a 4-byte float or a decimal is the number that it prints as, and any engine can take a boolean.
    fn number_in(self, column: &str, reading: &Reading) -> String {
        let spellings = if reading.truths.is_some() { 2 } else { 1 };
        let truths = (0..).zip(&number::TRUTHS).flat_map(|(value, words)| {
            words[..spellings].iter().map(move |word| (*word, f64::from(value)))
        });
        // A BIT of MySQL prints as a byte.
        let bits = [("\0", 0.0), ("\u{1}", 1.0)]
            .into_iter()
            .filter(|_| self == Self::MySql && reading.truths.is_some());
        let arm = |(word, value): (&str, f64)| {
            format!(" WHEN {} THEN {}", self.lowered(word), self.bound(value))
        };
        let arms: String = truths.chain(bits).chain(reading.bound_values()).map(arm).collect();
        let by_text = self.as_double(&format!(
            "CASE LOWER({}){arms} ELSE {} END",
            self.printed(column),
            self.parsed(column)
        ));
        let (exact_types, direct) = match self {
            Self::Postgres | Self::MySql | Self::BigQuery | Self::SqlServer => return by_text,
            // Its doubles print with fewer digits than they have.
            Self::Snowflake => ("'double'", self.as_double(&format!("TO_VARIANT({column})"))),
            Self::Spark | Self::DuckDb | Self::Sqlite => {
                ("'double', 'real', 'bigint', 'int', 'integer'", self.as_double(column))
            }
        };
        format!(
            "CASE WHEN {} IN ({exact_types}) THEN {direct} ELSE {by_text} END",
            self.type_of(column)
        )
    }

    /// The number that the column prints as.
    fn parsed(self, column: &str) -> String {
        let (text, direct) = (self.printed(column), self.as_double(column));
        let of_text = self.as_double(&text);
        match self {
            // These two would turn any word into 0.
            Self::Sqlite => format!(
                "CASE WHEN {column} GLOB '*[0-9]*' AND {column} NOT GLOB '*[^0-9.eE+ -]*' THEN {direct} END"
            ),
            Self::MySql => format!(
                "CASE WHEN {text} REGEXP '^[-+]?[.]?[0-9][0-9.]*([eE][-+]?[0-9]+)?$' THEN {of_text} END"
            ),
            // Its floats print with six digits, which count only for a REAL that has no more.
            Self::SqlServer => format!(
                "CASE WHEN {text} = '' THEN NULL\n      \
     WHEN DATALENGTH({column}) <> 4 THEN {direct}\n      \
     WHEN CAST({text} AS REAL) = CAST({column} AS REAL) THEN {of_text} ELSE {direct} END"
            ),
            _ => self.as_double(&format!("NULLIF({text}, '')")),
        }
    }

    /// A code in a decimal or a double is spelled without an exponent or zeros at the end.
    fn code_in(self, column: &str) -> String {
        let text = self.trimmed(&self.as_text(column));
        let (is_text, number) = match self {
            Self::Sqlite | Self::BigQuery => return text,
            Self::MySql => {
                return format!(
                    "CASE WHEN CHARSET({column}) = 'binary' AND {text} REGEXP '^-?[0-9]+[.][0-9]+$'\n      \
     THEN TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM {text})) ELSE {text} END"
                );
            }
            // ISNULL gives '01' the column's type, and only a number loses the zero.
            Self::SqlServer => (
                format!(
                    "{} LIKE '0%'",
                    self.as_any_text(&format!("ISNULL(NULLIF({column}, {column}), '01')"))
                ),
                format!("TRY_CAST({column} AS FLOAT)"),
            ),
            Self::Snowflake => (
                format!("{} NOT IN ('decimal', 'double', 'integer')", self.type_of(column)),
                self.as_double(&format!("TO_VARIANT({column})")),
            ),
            Self::Spark | Self::Postgres | Self::DuckDb => (
                format!(
                    "SUBSTR({}, 1, 4) NOT IN ('deci', 'nume', 'doub', 'floa', 'real')",
                    self.type_of(column)
                ),
                self.as_double(&text),
            ),
        };
        let fraction = match self {
            Self::SqlServer => format!("REPLACE(RTRIM(REPLACE({text}, '0', ' ')), ' ', '0')"),
            _ => self.first_group(&text, "[.]0+$|([.][0-9]*[1-9])0+$"),
        };
        format!(
            "CASE WHEN {is_text} THEN {text}\n      WHEN ABS({number}) < 1e15 AND {number} = FLOOR({number}) THEN {}\n      ELSE {fraction} END",
            self.as_text(&format!("CAST({number} AS BIGINT)"))
        )
    }

    /// The text, with a match of the pattern replaced by its first group.
    fn first_group(self, text: &str, pattern: &str) -> String {
        format!(
            "REGEXP_REPLACE({text}, '{pattern}', {})",
            if self == Self::Spark { "'$1'".into() } else { self.text("\\1") }
        )
    }

    /// Text has the date that is written, and an instant the one in the zone of development, where the engine can tell one.
    fn date_in(self, column: &str, reading: &Reading) -> String {
        if let Some(count) = reading.day_count {
            let number =
                if self == Self::BigQuery { self.parsed(column) } else { self.as_double(column) };
            return self.days_after(
                &date::format(count.origin()),
                &self.as_integer(&format!("FLOOR({number})")),
            );
        }
        let (text, zone) =
            (self.printed(column), self.text(reading.zone.as_deref().unwrap_or("UTC")));
        let instant = match self {
            // Spark also has this type for a time without a zone, which it reads in the connection's.
            Self::Spark if reading.zone.is_some() => Some((
                "'timestamp'",
                format!("CONVERT_TIMEZONE({zone}, CAST({column} AS TIMESTAMP))"),
            )),
            Self::Postgres | Self::DuckDb => Some((
                "'timestamp with time zone'",
                format!("CAST({column} AS TIMESTAMPTZ) AT TIME ZONE {zone}"),
            )),
            Self::BigQuery => {
                Some(("'timestamp'", format!("DATETIME(CAST({column} AS TIMESTAMP), {zone})")))
            }
            Self::Snowflake => Some((
                "'timestamp_tz', 'timestamp_ltz'",
                format!("CONVERT_TIMEZONE({zone}, CAST({column} AS TIMESTAMP_TZ))"),
            )),
            Self::Spark | Self::Sqlite | Self::MySql => None,
            // It would read a blank as 1900, and other text by the language of the connection.
            Self::SqlServer => {
                return format!(
                    "CONVERT(DATE, NULLIF(NULLIF(LEFT(TRIM({}), 10), ''), '0000-00-00'), 23)",
                    self.as_iso_text(column)
                );
            }
        };
        let of_instant = instant.map_or(String::new(), |(kinds, local)| {
            format!(" WHEN {} IN ({kinds}) THEN {}", self.type_of(column), self.as_date(&local))
        });
        let written = match self {
            // MySQL, unlike MariaDB, makes null of any date that is cast from a NULLIF.
            Self::MySql => format!(
                "CASE WHEN {text} NOT LIKE '0000-00-00%' THEN {} END",
                self.as_date(&format!("SUBSTR({text}, 1, 10)"))
            ),
            _ => self.as_date(&format!("NULLIF(SUBSTR({text}, 1, 10), '0000-00-00')")),
        };
        format!(
            "CASE{of_instant} WHEN {text} LIKE '____-__-__%' THEN {written} ELSE {} END",
            self.as_date(column)
        )
    }

    fn without_zero_decimals(self, text: &str) -> String {
        const WHOLE: &str = "^(-?(0|[1-9][0-9]{0,14}))[.]00?$";
        let whole = match self {
            Self::Sqlite => format!("CAST(CAST({text} AS INTEGER) AS TEXT)"),
            Self::SqlServer => self.as_text(&format!(
                "TRY_CAST(LEFT({text}, CHARINDEX('.', CONCAT({text}, '.')) - 1) AS BIGINT)"
            )),
            // MySQL and MariaDB do not agree on how to name a group.
            Self::MySql => {
                return format!(
                    "CASE WHEN {text} REGEXP '{WHOLE}' THEN SUBSTRING_INDEX({text}, '.', 1) ELSE {text} END"
                );
            }
            _ => return self.first_group(text, WHOLE),
        };
        let [one, two] = ["'.0'", "'.00'"].map(|ending| self.joined(&[&whole, ending]));
        format!("CASE WHEN {text} IN ({one}, {two}) THEN {whole} ELSE {text} END")
    }
}
