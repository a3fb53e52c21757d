//! The functions that each SQL engine has its own way to write.

use super::Dialect;

impl Dialect {
    /// The texts must not be null.
    pub(super) fn joined(self, texts: &[&str]) -> String {
        match self {
            Self::MySql | Self::SqlServer => format!("CONCAT({})", texts.join(", ")),
            _ => format!("({})", texts.join(" || ")),
        }
    }

    pub(super) fn remainder(self, whole: &str, divisor: u64) -> String {
        if self == Self::BigQuery {
            format!("MOD({whole}, {divisor})")
        } else {
            format!("{whole} % {divisor}")
        }
    }

    pub(super) fn natural_log(self, value: &str) -> String {
        format!("{}({value})", if self == Self::SqlServer { "LOG" } else { "LN" })
    }

    pub(super) fn common_log(self, value: &str) -> String {
        if self == Self::Snowflake {
            format!("LOG(10, {value})")
        } else {
            format!("LOG10({value})")
        }
    }

    /// Whole months: the last counts only once its day has come.
    pub(super) fn months_between(self, from: &str, to: &str) -> String {
        let gap = |field: &str, code: &str| {
            let part = |date: &str| match self {
                Self::Sqlite => format!("STRFTIME('{code}', {date})"),
                Self::SqlServer => format!("{field}({date})"),
                _ => format!("EXTRACT({field} FROM {date})"),
            };
            format!("({} - {})", part(to), part(from))
        };
        let years = gap("YEAR", "%Y");
        let months = gap("MONTH", "%m");
        let days = gap("DAY", "%d");
        self.as_double(&format!("12 * {years} + {months} - CASE WHEN {days} < 0 THEN 1 ELSE 0 END"))
    }

    pub(super) fn days_between(self, from: &str, to: &str) -> String {
        self.as_double(&match self {
            Self::Spark | Self::MySql => format!("DATEDIFF({to}, {from})"),
            Self::Snowflake | Self::SqlServer => format!("DATEDIFF(DAY, {from}, {to})"),
            Self::BigQuery => format!("DATE_DIFF({to}, {from}, DAY)"),
            Self::Sqlite => format!("JULIANDAY({to}) - JULIANDAY({from})"),
            Self::Postgres | Self::DuckDb => format!("{to} - {from}"),
        })
    }

    /// A day that the earlier month lacks becomes its last.
    pub(super) fn months_before(self, day: &str, months: u32) -> String {
        match self {
            Self::Spark => format!("ADD_MONTHS({day}, -{months})"),
            Self::Postgres | Self::DuckDb => {
                self.as_date(&format!("{day} - INTERVAL '{months} months'"))
            }
            Self::MySql | Self::BigQuery => format!("DATE_SUB({day}, INTERVAL {months} MONTH)"),
            Self::Snowflake | Self::SqlServer => format!("DATEADD(MONTH, -{months}, {day})"),
            // It would run over into the next month.
            Self::Sqlite => format!(
                "MIN(DATE({day}, '-{months} months'), \
                 DATE({day}, 'start of month', '-{months} months', '+1 month', '-1 day'))"
            ),
        }
    }

    /// `origin` is a date in ISO form.
    pub(super) fn days_after(self, origin: &str, days: &str) -> String {
        match self {
            Self::Sqlite => format!("DATE('{origin}', {days} || ' days')"),
            Self::Spark => format!("DATE_ADD(DATE '{origin}', {days})"),
            Self::Postgres | Self::DuckDb => format!("DATE '{origin}' + {days}"),
            Self::MySql | Self::BigQuery => {
                format!("DATE_ADD(DATE '{origin}', INTERVAL {days} DAY)")
            }
            Self::Snowflake | Self::SqlServer => {
                format!("DATEADD(DAY, {days}, CAST('{origin}' AS DATE))")
            }
        }
    }

    /// The value at a place, from 0, among these whole numbers from the largest down.
    pub(super) fn largest(self, keys: &[String], place: usize) -> String {
        let values = keys.join(", ");
        let at_place = format!("ORDER BY 1 DESC LIMIT 1 OFFSET {place}");
        match self {
            Self::Spark => format!("SORT_ARRAY(ARRAY({values}), FALSE)[{place}]"),
            Self::DuckDb => format!("LIST_REVERSE_SORT([{values}])[{}]", place + 1),
            Self::Snowflake => format!("CAST(ARRAY_SORT([{values}], FALSE)[{place}] AS BIGINT)"),
            Self::Postgres | Self::BigQuery => {
                format!("(SELECT sd_key FROM UNNEST(ARRAY[{values}]) AS sd_key {at_place})")
            }
            Self::MySql => format!("(SELECT {} {at_place})", keys.join(" UNION ALL SELECT ")),
            Self::SqlServer => format!(
                "(SELECT sd_key FROM (VALUES ({})) AS sd_keys (sd_key) \
                 ORDER BY sd_key DESC OFFSET {place} ROWS FETCH NEXT 1 ROWS ONLY)",
                keys.join("), (")
            ),
            // A function takes 127 arguments at most.
            Self::Sqlite => format!(
                "(SELECT sd_keys.value FROM JSON_EACH('[' || {} || ']') AS sd_keys {at_place})",
                keys.join(" || ',' || ")
            ),
        }
    }

    pub(super) fn greatest(self, values: &[String]) -> String {
        match (self, values) {
            (_, [only]) => only.clone(),
            (Self::Sqlite, _) => format!("MAX({})", values.join(", ")),
            // It has GREATEST only from 2022 on.
            (Self::SqlServer, _) => {
                format!(
                    "(SELECT MAX(sd_one) FROM (VALUES ({})) AS sd_all (sd_one))",
                    values.join("), (")
                )
            }
            _ => format!("GREATEST({})", values.join(", ")),
        }
    }

    /// The whole row as text, where the engine can give that.
    pub(super) fn row_as_text(self) -> Option<String> {
        match self {
            Self::Spark => Some("TO_JSON(STRUCT(sd_table.*))".into()),
            Self::BigQuery => Some("TO_JSON_STRING(sd_table)".into()),
            Self::Postgres | Self::DuckDb | Self::Sqlite => Some(self.as_text("sd_table")),
            Self::MySql | Self::Snowflake | Self::SqlServer => None,
        }
    }

    /// A repeatable draw below 2^32, from a text that tells the row.
    pub(super) fn draw(self, key: &str, seed: u64) -> String {
        let salted = self.joined(&[&format!("'{seed}:'"), key]);
        let digits = format!("SUBSTR(MD5({salted}), 1, 8)");
        match self {
            Self::Spark => format!("CAST(CONV({digits}, 16, 10) AS BIGINT)"),
            Self::Postgres => format!("CAST(CAST('x' || {digits} AS BIT(32)) AS BIGINT)"),
            Self::DuckDb => format!("CAST('0x' || {digits} AS BIGINT)"),
            Self::BigQuery => format!("CAST('0x' || SUBSTR(TO_HEX(MD5({salted})), 1, 8) AS INT64)"),
            Self::Snowflake => format!("MD5_NUMBER_LOWER64({salted}) % 4294967296"),
            // Newer servers come without MD5.
            Self::MySql => {
                format!("CAST(CONV(SUBSTR(SHA2({salted}, 256), 1, 8), 16, 10) AS SIGNED)")
            }
            Self::SqlServer => {
                format!("CAST(SUBSTRING(HASHBYTES('SHA2_256', {salted}), 1, 4) AS BIGINT)")
            }
            // It has no hash function, so this is Knuth's multiplicative hash of the row's number.
            Self::Sqlite => {
                let start = seed % (1 << 20) * 1009;
                format!("((ROW_NUMBER() OVER () + {start}) % 2147483648 * 2654435761 % 4294967296)")
            }
        }
    }
}
