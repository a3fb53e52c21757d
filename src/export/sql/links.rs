//! Works out the linked inputs in the warehouse.
//!
//! A link's layers end in one row for each key and day of an application, which the first layer of
//! the card joins to its table.

use super::Dialect;
use super::expression::repeats;
use super::layers::{Layers, column};
use crate::card::Input;
use crate::card::links::{Link, Measure};
use crate::data::{Kind, Reading};
use crate::error::Result;
use crate::export::Options;
use crate::export::program::{LinkProgram, LinkedColumn, Operand};

/// MySQL joins on text of no stated length by comparing every row with every other.
const LONGEST_MYSQL_KEY: usize = 190;

/// The links that have a table.
#[derive(Default)]
pub struct Linked {
    pub layers: Vec<String>,
    /// What follows the table of the applications.
    pub joins: String,
    /// Each finished column by its name, as a value of that join.
    pub values: Vec<(String, String)>,
}

impl Linked {
    pub fn of(links: &[Link], options: &Options) -> Result<Self> {
        let mut linked = Self::default();
        for (link, number) in links.iter().zip(1..) {
            let Some(table) = options.links.get(&link.name) else { continue };
            let query = LinkQuery {
                link,
                program: LinkProgram::of(link, repeats),
                options,
                dialect: options.dialect,
                name: format!("sd_link{number}"),
            };
            query.add_to(&mut linked, table)?;
        }
        Ok(linked)
    }

    pub fn value_of(&self, input: &str) -> Option<&String> {
        self.values.iter().find(|(name, _)| name == input).map(|(_, value)| value)
    }
}

struct LinkQuery<'a> {
    link: &'a Link,
    program: LinkProgram<'a>,
    options: &'a Options,
    dialect: Dialect,
    /// Of its last layer. The names of the others start with it.
    name: String,
}

impl LinkQuery<'_> {
    fn add_to(&self, linked: &mut Linked, table: &str) -> Result<()> {
        let name = &self.name;
        let key = self.key(&self.link.key)?;
        let day = self.link.dating.as_ref().map(|dating| self.read(&dating.day)).transpose()?;

        let mut layers = self.rows(table)?;
        if let Some(day) = &day {
            self.add_known(&mut layers, &key, day)?;
        }
        layers.add_steps(&format!("{name}_step"), &self.program.steps);
        layers.add(&format!("{name}_values"), self.operands().map(|(it, at)| self.value(it, at)));
        let latest: Vec<_> =
            self.operands().filter_map(|(it, at)| self.latest_day(it, at)).collect();
        if !latest.is_empty() {
            layers.add(&format!("{name}_latest"), latest);
        }
        self.add_totals(&mut layers);

        linked.layers.append(&mut layers.text);
        linked.joins += &format!("\n  LEFT JOIN {name} ON {name}.sd_key = {key}");
        linked.joins.extend(day.iter().map(|day| format!("\n    AND {name}.sd_day = {day}")));
        for (Operand { aggregate, .. }, number) in self.operands() {
            let mut value = format!("{name}.sd_a{number}");
            if aggregate.measure.is_zero_without_rows() {
                value = format!("COALESCE({value}, 0)");
                // Of an application without a date, nothing can be said.
                if let Some(day) = &day {
                    value = format!("CASE WHEN {day} IS NOT NULL THEN {value} END");
                }
            }
            linked.values.push((aggregate.name.clone(), value));
        }
        Ok(())
    }

    fn operands(&self) -> impl Iterator<Item = (&Operand<'_>, usize)> {
        self.program.operands.iter().zip(1..)
    }

    /// A column of the table that the layer selects from, in one expression.
    fn read(&self, input: &Input) -> Result<String> {
        let cell = self.dialect.cell(&column(self.options, &input.name)?, input, true);
        Ok(self.dialect.read(&cell, input, true))
    }

    /// As text, whatever its type, so that 7 and 7.0 are one key and 007 is another.
    fn key(&self, key: &Input) -> Result<String> {
        let reading =
            Reading { keeps_na: key.reading.keeps_na, ..Reading::plain(Kind::Categorical) };
        let text = self.read(&Input { name: key.name.clone(), reading })?;
        Ok(match self.dialect {
            Dialect::MySql => format!(
                "CAST({text} AS CHAR({LONGEST_MYSQL_KEY}) CHARACTER SET utf8mb4) \
                 COLLATE utf8mb4_bin"
            ),
            _ => text,
        })
    }

    /// The linked table's rows, as the card reads them.
    fn rows(&self, table: &str) -> Result<Layers> {
        let (dialect, name) = (self.dialect, &self.name);
        let mut cells = vec![format!("{} AS sd_key", self.key(&self.link.their_key)?)];
        let mut values = vec!["sd_key".to_owned()];
        for (LinkedColumn { symbol, input, .. }, number) in self.program.columns.iter().zip(1..) {
            let cell = format!("sd_cell{number}");
            let column = column(self.options, &input.name)?;
            cells.push(format!("{} AS {cell}", dialect.cell(&column, input, true)));
            values.push(format!("{} AS {symbol}", dialect.read(&cell, input, true)));
        }

        let options = Options { table: table.into(), ..self.options.clone() };
        let mut layers = Layers::new(&options)?;
        let from = format!("{} AS sd_table", layers.table);
        layers.select(&format!("{name}_cells"), "SELECT", &cells, &from);
        let select = if self.link.is_joined { "SELECT DISTINCT" } else { "SELECT" };
        layers.select(&format!("{name}_rows"), select, &values, &format!("{name}_cells"));
        if self.link.is_joined {
            let rows = "COUNT(*) OVER (PARTITION BY sd_key) AS sd_rows".to_owned();
            layers.add(&format!("{name}_counted"), [rows]);
        }
        Ok(layers)
    }

    /// Each row once for each day on which an application knew it, and as it was on that day.
    fn add_known(&self, layers: &mut Layers, key: &str, day: &str) -> Result<()> {
        let name = &self.name;
        let rows = layers.source.clone();
        let asked = [format!("{key} AS sd_key"), format!("{day} AS sd_day")];
        let applications = format!("{} AS sd_table", self.options.sql_table()?);
        layers.select(&format!("{name}_days"), "SELECT DISTINCT", &asked, &applications);

        let mut columns = vec!["asked.sd_key".to_owned(), "asked.sd_day".to_owned()];
        columns.extend(self.link.is_joined.then(|| "src.sd_rows".into()));
        for LinkedColumn { symbol, hides_later, .. } in &self.program.columns {
            columns.push(match hides_later {
                true => format!(
                    "CASE WHEN src.{symbol} <= asked.sd_day THEN src.{symbol} END AS {symbol}"
                ),
                false => format!("src.{symbol}"),
            });
        }
        let takes_same_day = self.link.dating.as_ref().is_some_and(|it| it.takes_same_day);
        let until = if takes_same_day { "<=" } else { "<" };
        let date = self.program.date.as_deref().unwrap_or_default();
        let from = format!(
            "{name}_days AS asked JOIN {rows} AS src\n    \
             ON src.sd_key = asked.sd_key AND src.{date} {until} asked.sd_day"
        );
        layers.select(&format!("{name}_known"), "SELECT", &columns, &from);
        Ok(())
    }

    fn groups(&self) -> &'static str {
        if self.link.dating.is_some() { "sd_key, sd_day" } else { "sd_key" }
    }

    /// Null in a row that takes no part.
    fn value(&self, operand: &Operand, number: usize) -> String {
        let Operand { aggregate, value, condition, .. } = operand;
        let mut tests: Vec<_> = condition.iter().map(|it| format!("{it} <> 0")).collect();
        if let Some((months, date)) = aggregate.months.zip(self.program.date.as_ref()) {
            tests.push(format!("{date} >= {}", self.dialect.months_before("sd_day", months)));
        }
        match tests.is_empty() {
            true => format!("{value} AS sd_v{number}"),
            false => format!("CASE WHEN {} THEN {value} END AS sd_v{number}", tests.join(" AND ")),
        }
    }

    fn latest_day(&self, operand: &Operand, number: usize) -> Option<String> {
        let date = self.date_for_last(operand)?;
        Some(format!(
            "MAX(CASE WHEN sd_v{number} IS NOT NULL THEN {date} END) \
             OVER (PARTITION BY {}) AS sd_latest{number}",
            self.groups()
        ))
    }

    /// The rows' date, if the aggregate must choose by it.
    fn date_for_last(&self, operand: &Operand) -> Option<&String> {
        let is_last = operand.aggregate.measure == Measure::Last && !self.link.is_joined;
        self.program.date.as_ref().filter(|_| is_last)
    }

    /// What is taken from each group of rows, each under a letter.
    fn totals(&self, operand: &Operand, number: usize) -> Vec<(char, String)> {
        let value = format!("sd_v{number}");
        let call = |function: &str| format!("{function}({value})");
        match operand.aggregate.measure {
            Measure::Count => vec![('t', call("COUNT"))],
            Measure::Distinct => vec![('t', format!("NULLIF(COUNT(DISTINCT {value}), 0)"))],
            Measure::Sum | Measure::Mean => {
                vec![('t', call("SUM")), ('n', call("COUNT")), ('s', format!("MAX(ABS({value}))"))]
            }
            Measure::Min => vec![('t', call("MIN"))],
            Measure::Max | Measure::MonthsSince => vec![('t', call("MAX"))],
            Measure::Last => {
                // The others compare text by its bytes already.
                let is_collated =
                    self.dialect == Dialect::Postgres && operand.kind == Kind::Categorical;
                let mut value =
                    if is_collated { format!("{value} COLLATE \"C\"") } else { value.clone() };
                if let Some(date) = self.date_for_last(operand) {
                    value = format!("CASE WHEN {date} = sd_latest{number} THEN {value} END");
                }
                vec![('t', format!("MAX({value})"))]
            }
        }
    }

    /// Sums and means are rounded as `score` rounds them, so the order of the rows does not matter.
    fn add_totals(&self, layers: &mut Layers) {
        let (dialect, name, groups) = (self.dialect, &self.name, self.groups());
        let mut totals = vec![groups.to_owned()];
        let mut sums = Vec::new();
        let mut means = Vec::new();
        let mut results = vec![groups.to_owned()];
        for (operand, number) in self.operands() {
            let named = |(letter, sql)| format!("{sql} AS sd_{letter}{number}");
            totals.extend(self.totals(operand, number).into_iter().map(named));

            let [total, size, sum, mean] =
                ["t", "s", "sum", "mean"].map(|it| format!("sd_{it}{number}"));
            let measure = operand.aggregate.measure;
            if matches!(measure, Measure::Sum | Measure::Mean) {
                let larger =
                    format!("CASE WHEN ABS({total}) > {size} THEN {total} ELSE {size} END");
                sums.push(format!("{} AS {sum}", dialect.denoised(&total, &larger)));
            }
            if measure == Measure::Mean {
                means.push(format!("{sum} / NULLIF(sd_n{number}, 0) AS {mean}"));
            }
            let result = match measure {
                Measure::Count | Measure::Distinct => dialect.as_double(&total),
                Measure::Sum => sum,
                Measure::Mean => dialect.denoised(&mean, &mean),
                Measure::MonthsSince => dialect.months_between(&total, "sd_day"),
                Measure::Min | Measure::Max | Measure::Last => total,
            };
            results.push(format!("{result} AS sd_a{number}"));
        }

        let mut from = format!("{} WHERE sd_key IS NOT NULL GROUP BY {groups}", layers.source);
        if self.link.is_joined {
            let stop = dialect.stop(&self.link.name, "one row for each key", "MAX(sd_key)");
            from += &format!("\n  HAVING CASE WHEN MAX(sd_rows) > 1 THEN {stop} ELSE 1 END = 1");
        }
        layers.select(&format!("{name}_totals"), "SELECT", &totals, &from);
        for (layer, columns) in [("sums", sums), ("means", means)] {
            if !columns.is_empty() {
                layers.add(&format!("{name}_{layer}"), columns);
            }
        }
        layers.select(name, "SELECT", &results, &layers.source.clone());
    }
}
