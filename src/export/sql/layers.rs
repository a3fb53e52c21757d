//! A query as layers, each of which adds columns to the one before.
//!
//! Only the first layer sees the table, so that none of its columns can shadow a working name.

use super::Dialect;
use crate::card::expression::Expr;
use crate::error::Result;
use crate::export::program::Assignment;

/// Spark gives up on about forty layers, and MySQL on about sixty. From this many on, they get a value's formula in place of its name.
const FREE_STEP_LAYERS: usize = 12;
const LONGEST_INLINED: usize = 4000;

pub struct Layers {
    pub dialect: Dialect,
    pub table: String,
    text: Vec<String>,
    /// What the next layer selects from.
    pub source: String,
}

/// A column of the table. Qualified, because SQLite takes an unknown quoted name for a string.
pub fn column(dialect: Dialect, name: &str) -> Result<String> {
    Ok(format!("sd_table.{}", dialect.name_of(name)?))
}

/// How the table's own columns reach the result.
pub enum Carriage {
    /// As one value, `sd_row`, from which `unpacked` gives the columns back.
    Packed { row: &'static str, unpacked: &'static str },
    /// Beside the working columns. The engine refuses a name that is there twice, so none can shadow another.
    Beside,
    /// By a join at the end, since the engine would take the first of two columns with one name.
    Joined,
}

impl Dialect {
    pub(super) fn carriage(self) -> Carriage {
        let packed = |row, unpacked| Carriage::Packed { row, unpacked };
        match self {
            Self::Spark => packed("STRUCT(sd_table.*)", "sd_row.*"),
            Self::Postgres => packed("sd_table", "(sd_row).*"),
            Self::DuckDb | Self::BigQuery => packed("sd_table", "sd_row.*"),
            Self::MySql | Self::Snowflake | Self::SqlServer => Carriage::Beside,
            Self::Sqlite => Carriage::Joined,
        }
    }

    /// Keeps the planner from copying a layer's expressions into every use of them.
    fn fence(self) -> &'static str {
        match self {
            Self::Postgres => " OFFSET 0",
            Self::Sqlite => " LIMIT -1 OFFSET 0",
            Self::MySql => " LIMIT 9223372036854775807",
            Self::SqlServer => {
                " ORDER BY (SELECT NULL) OFFSET 0 ROWS FETCH NEXT 9223372036854775807 ROWS ONLY"
            }
            Self::Spark | Self::DuckDb | Self::BigQuery | Self::Snowflake => "",
        }
    }
}

impl Layers {
    /// `clause` follows the table's name.
    pub fn from_table(
        dialect: Dialect,
        table: &str,
        columns: &[String],
        clause: &str,
    ) -> Result<Self> {
        let mut layers = Self {
            dialect,
            table: dialect.table(table)?,
            text: Vec::new(),
            source: "sd_cells".into(),
        };
        let select = format!(
            "SELECT\n    {}\n  FROM {} AS sd_table{clause}{}",
            columns.join(",\n    "),
            layers.table,
            dialect.fence()
        );
        layers.define("sd_cells", &select);
        Ok(layers)
    }

    pub fn define(&mut self, name: &str, select: &str) {
        self.text.push(format!("{name} AS (\n  {select}\n)"));
    }

    pub fn define_first(&mut self, name: &str, select: &str) {
        self.define(name, select);
        self.text.rotate_right(1);
    }

    pub fn add(&mut self, name: &str, columns: impl IntoIterator<Item = String>) {
        let columns: String =
            columns.into_iter().map(|column| format!(",\n    {column}")).collect();
        self.define(
            name,
            &format!(
                "SELECT src.*{columns}\n  FROM {} AS src{}",
                self.source,
                self.dialect.fence()
            ),
        );
        self.source = name.into();
    }

    /// Each step goes in the first layer where all that it needs is known.
    pub fn add_steps(&mut self, steps: &[Assignment]) {
        let mut placed: Vec<(&str, usize, String)> = Vec::new();
        for Assignment { symbol, expression, .. } in steps {
            let find = |name: &str| placed.iter().find(|(other, ..)| *other == name);
            let latest = expression
                .columns()
                .into_iter()
                .filter_map(find)
                .map(|(_, layer, _)| *layer)
                .max()
                .unwrap_or(0);
            let inlined = self.dialect.value(&expression.with_columns(&|name| {
                Expr::Column(
                    find(name)
                        .filter(|(_, layer, _)| *layer == latest)
                        .map_or(name.into(), |(.., sql)| format!("({sql})")),
                )
            }));
            placed.push(
                if matches!(self.dialect, Dialect::Spark | Dialect::MySql)
                    && latest >= FREE_STEP_LAYERS
                    && inlined.len() <= LONGEST_INLINED
                {
                    (symbol, latest, inlined)
                } else {
                    (symbol, latest + 1, self.dialect.value(expression))
                },
            );
        }
        placed.sort_by_key(|(_, layer, _)| *layer);
        for layer in placed.chunk_by(|a, b| a.1 == b.1) {
            self.add(
                &format!("sd_step_{}", layer[0].1),
                layer.iter().map(|(symbol, _, sql)| format!("{sql} AS {symbol}")),
            );
        }
    }

    pub fn finish(self, purpose: &str, caveat: Option<&str>, select: &str) -> String {
        format!(
            "-- {purpose}, for {}. Made by scoredesk.\n-- Numeric inputs must be numeric columns, and dates must be dates or ISO text.\n{}WITH {}\n{select}\n",
            self.dialect,
            caveat.map_or(String::new(), |caveat| format!("-- {caveat}\n")),
            self.text.join(",\n")
        )
    }
}
