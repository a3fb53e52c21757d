//! A query as layers, each of which adds columns to the one before.
//!
//! Only the first layer sees the table, so that none of its columns can shadow a working name.

use super::Dialect;
use super::links::Linked;
use crate::card::expression::Expr;
use crate::error::Result;
use crate::export::Options;
use crate::export::program::Assignment;
use crate::ordering::ShortSort;

/// Spark gives up on about forty layers, and MySQL on about sixty. From this many on, they get a
/// value's formula in place of its name.
const FREE_STEP_LAYERS: usize = 12;
const LONGEST_INLINED: usize = 4000;

pub struct Layers {
    pub dialect: Dialect,
    pub table: String,
    pub text: Vec<String>,
    /// What the next layer selects from.
    pub source: String,
}

/// A column of the table. Qualified, because SQLite takes an unknown quoted name for a string.
pub fn column(options: &Options, name: &str) -> Result<String> {
    Ok(format!("sd_table.{}", options.sql_name(name)?))
}

/// How the table's own columns reach the result.
pub enum Carriage {
    /// As one value, `sd_row`, from which `unpacked` gives the columns back.
    Packed { row: &'static str, unpacked: &'static str },
    /// Beside the working columns. The engine refuses a name that is there twice, so none can
    /// shadow another.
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
    pub fn new(options: &Options) -> Result<Self> {
        let table = options.sql_table()?;
        Ok(Self { dialect: options.dialect, source: table.clone(), table, text: Vec::new() })
    }

    /// `clause` follows the table and what is joined to it.
    pub fn from_table(
        options: &Options,
        linked: &Linked,
        columns: &[String],
        clause: &str,
    ) -> Result<Self> {
        let mut layers = Self { text: linked.layers.clone(), ..Self::new(options)? };
        let from = format!("{} AS sd_table{}{clause}", layers.table, linked.joins);
        layers.select("sd_cells", "SELECT", columns, &from);
        Ok(layers)
    }

    /// A layer of these columns alone. `from` runs to the end of its query.
    pub fn select(&mut self, name: &str, verb: &str, columns: &[String], from: &str) {
        let columns = columns.join(",\n    ");
        // SQL Server's fence is an order, which it takes only by the columns of a distinct select.
        let is_fenced = self.dialect != Dialect::SqlServer || verb == "SELECT";
        let fence = if is_fenced { self.dialect.fence() } else { "" };
        self.define(name, &format!("{verb}\n    {columns}\n  FROM {from}{fence}"));
        self.source = name.into();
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
        let fence = self.dialect.fence();
        let select = format!("SELECT src.*{columns}\n  FROM {} AS src{fence}", self.source);
        self.define(name, &select);
        self.source = name.into();
    }

    /// Their layers have this name, and a number.
    pub fn add_steps(&mut self, name: &str, steps: &[Assignment]) {
        let mut placed = Vec::new();
        for step in steps {
            placed.push(PlacedStep::after(&placed, step, self.dialect));
        }
        placed.order_by_key(|step| step.layer);
        for steps in placed.chunk_by(|a, b| a.layer == b.layer) {
            let columns = steps.iter().map(|step| format!("{} AS {}", step.sql, step.symbol));
            self.add(&format!("{name}_{}", steps[0].layer), columns);
        }
    }

    pub fn finish(self, purpose: &str, caveat: Option<&str>, select: &str) -> String {
        let dialect = self.dialect;
        let caveat = caveat.map_or(String::new(), |caveat| format!("-- {caveat}\n"));
        let layers = self.text.join(",\n");
        let encoding = if layers.is_ascii() { "" } else { "-- Read this file as UTF-8.\n" };
        format!(
            "-- {purpose}, for {dialect}. Made by scoredesk.\n\
             -- It stops at a number or a date that it cannot read, and names the column.\n\
             {encoding}{caveat}WITH {layers}\n\
             {select}\n"
        )
    }
}

struct PlacedStep<'a> {
    symbol: &'a str,
    /// From 1. The inputs are in layer 0.
    layer: usize,
    sql: String,
}

impl<'a> PlacedStep<'a> {
    /// A step goes in the first layer where all that it needs is known.
    fn after(earlier: &[Self], step: &'a Assignment, dialect: Dialect) -> Self {
        let Assignment { symbol, expression, .. } = step;
        let find = |name: &str| earlier.iter().find(|other| other.symbol == name);
        let needed = expression.columns().into_iter().filter_map(find);
        let latest = needed.map(|other| other.layer).max().unwrap_or(0);

        if matches!(dialect, Dialect::Spark | Dialect::MySql) && latest >= FREE_STEP_LAYERS {
            let inlined = expression.with_columns(&|name| match find(name) {
                Some(other) if other.layer == latest => Expr::Column(format!("({})", other.sql)),
                _ => Expr::Column(name.into()),
            });
            let sql = dialect.value(&inlined);
            if sql.len() <= LONGEST_INLINED {
                return Self { symbol, layer: latest, sql };
            }
        }
        Self { symbol, layer: latest + 1, sql: dialect.value(expression) }
    }
}
