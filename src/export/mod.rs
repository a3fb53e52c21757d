//! A card or a report, as text or as a file.

mod caveats;
mod colours;
mod delimited;
mod html;
pub mod json;
mod markdown;
pub mod plain;
mod pmml;
mod points_table;
mod program;
mod python;
mod sample;
mod sas;
mod shapes;
mod sql;
mod test_rows;
mod typed_rows;
mod widening;
mod workbook;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::Path;

pub use delimited::{pane_csv, pane_tabbed};
pub use sql::Dialect;

use crate::analysis::evidence::monitor::Monitoring;
use crate::card::links::{Link, unused_links};
use crate::card::probes::{Carrier, Probes};
use crate::error::{Result, optional, usage};
use crate::session::card_json;
use crate::text::{named, some_of};
use crate::view::Context;
use crate::view::report::{brief, model_report, monitoring_report};
use caveats::Target;

/// Of the bins that no test row reaches.
const MOST_BINS_NAMED: usize = 6;

named! {
    Format as "format" {
        Sql = "sql",
        Pmml = "pmml",
        Sas = "sas",
        Python = "python",
        Json = "json",
        Csv = "csv",
        Xlsx = "xlsx",
        Html = "html",
        Markdown = "md",
        Script = "script",
        CountsSql = "counts-sql",
        SampleSql = "sample-sql",
        TestRows = "test-rows",
        CheckSql = "check-sql",
        CheckSas = "check-sas",
        Sample = "sample",
        Notebook = "notebook",
    }
}

impl Format {
    pub fn usual_file(self) -> String {
        match self {
            Self::Html | Self::Xlsx | Self::Markdown => format!("report.{self}"),
            Self::Sql | Self::Pmml | Self::Sas | Self::Json | Self::Csv => {
                format!("scorecard.{self}")
            }
            Self::Python => "scorecard.py".into(),
            Self::Script => "decisions.txt".into(),
            Self::CountsSql => "counts.sql".into(),
            Self::SampleSql => "sample.sql".into(),
            Self::TestRows => "test-rows.csv".into(),
            Self::CheckSql => "check.sql".into(),
            Self::CheckSas => "check.sas".into(),
            Self::Sample => "sample.csv".into(),
            Self::Notebook => "scorecard.html".into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub dialect: Dialect,
    pub table: String,
    /// The table of each link. One without takes its finished columns from the first table.
    pub links: BTreeMap<String, String>,
    /// Snowflake's names keep their letter case, as they do in every other dialect.
    pub has_exact_names: bool,
    /// The table's period, outcome, decision, weight and identifier, for the counts and the sample.
    pub columns: Monitoring,
    /// About how many rows of each outcome the sample takes.
    pub rows: u64,
    /// Report on the monitored data in place of the model.
    pub is_monitoring: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            dialect: Dialect::default(),
            table: "applications".into(),
            links: BTreeMap::new(),
            has_exact_names: false,
            columns: Monitoring::default(),
            rows: 100_000,
            is_monitoring: false,
        }
    }
}

impl Format {
    pub fn of_report(path: &Path) -> Result<Self> {
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("html" | "htm") => Ok(Self::Html),
            Some("md") => Ok(Self::Markdown),
            Some("xlsx") => Ok(Self::Xlsx),
            _ => Err(usage!("a report's name ends in .html, .md or .xlsx")),
        }
    }
}

/// One export. Its caveat and its text share the test rows, which are slow to find.
pub struct Exporter<'a, 'c> {
    context: &'a Context<'c>,
    format: Format,
    test_rows: OnceCell<Probes>,
}

impl<'a, 'c> Exporter<'a, 'c> {
    pub fn new(context: &'a Context<'c>, format: Format) -> Self {
        Self { context, format, test_rows: OnceCell::new() }
    }

    /// Code comes from the saved card, and needs no data. The model report and the sample read it.
    pub fn write(&self, options: &Options) -> Result<Vec<u8>> {
        let context = self.context;
        let card = || context.deployed_card();
        let report = || {
            if options.is_monitoring { monitoring_report(context) } else { model_report(context) }
        };
        if matches!(self.format, Format::Sql | Format::CountsSql) {
            unused_links(&card()?.links, options.links.keys())?;
        }
        let text = match self.format {
            Format::Xlsx => return workbook::write(&report()?),
            Format::Csv => return Ok(points_table::write(&*card()?)),
            Format::TestRows => return Ok(test_rows::write(&*card()?, self.test_rows()?)),
            Format::Sample => return sample::write(context),
            Format::CheckSql => sql::check(&*card()?, self.test_rows()?, options)?,
            Format::CheckSas => sas::check(&*card()?, self.test_rows()?)?,
            Format::Html => html::write(&report()?)?,
            Format::Notebook => html::fragment(&brief(context)?)?,
            Format::Markdown => markdown::write(&report()?),
            Format::Script => context.history.script(),
            Format::Json => card_json(&*card()?),
            Format::Sql => sql::scoring(&*card()?, options)?,
            Format::CountsSql => sql::counts(&*card()?, options)?,
            Format::SampleSql => {
                let seed = context.plan.data.sampling.seed;
                sql::sample(&*card()?, &self.links_of_sample(options)?, options, seed)?
            }
            Format::Pmml => pmml::write(&*card()?)?,
            Format::Sas => sas::write(&*card()?, &options.table)?,
            Format::Python => python::write(&*card()?)?,
        };
        Ok(text.into_bytes())
    }

    /// A sample is for development, so it has every candidate of the session, and not only the
    /// card's. Without the session's files, those are all that is known.
    fn links_of_sample(&self, options: &Options) -> Result<Vec<Link>> {
        if options.links.is_empty() {
            return Ok(Vec::new());
        }
        let links = match optional(self.context.population())? {
            Some(population) => population.applications.links.clone(),
            None => self.context.deployed_card()?.links.clone(),
        };
        for name in options.links.keys() {
            if !links.iter().any(|link| link.name == *name) {
                return Err(usage!("there is no link called {name}"));
            }
        }
        Ok(links.iter().filter_map(|link| link.narrowed(|_| true)).collect())
    }

    /// Where the exported code may score otherwise than `score`, or the test rows fall short.
    pub fn caveat(&self, options: &Options) -> Option<String> {
        let target = match self.format {
            Format::Sql | Format::CountsSql => Target::Sql(options.dialect),
            Format::Sas => Target::Sas,
            Format::Pmml => Target::Pmml,
            Format::Python => Target::Python,
            Format::TestRows | Format::CheckSql | Format::CheckSas => return self.unreached(),
            Format::Csv => return points_table::caveat(&*self.context.deployed_card().ok()?),
            Format::Sample => return sample::caveat(self.context).ok()?,
            _ => return None,
        };
        let card = self.context.deployed_card().ok()?;
        let mut caveats = caveats::of_links(&card, target, options);
        caveats.extend(caveats::of(&card, target));
        (!caveats.is_empty()).then(|| caveats.join(" "))
    }

    fn unreached(&self) -> Option<String> {
        let Probes { unreached, untried, .. } = self.test_rows().ok()?;
        let bins = (!unreached.is_empty()).then(|| some_of(unreached, MOST_BINS_NAMED));
        let gaps: Vec<_> = bins.iter().chain(untried).map(String::as_str).collect();
        (!gaps.is_empty()).then(|| format!("no test row reaches {}", gaps.join("; nor ")))
    }

    fn test_rows(&self) -> Result<&Probes> {
        if let Some(rows) = self.test_rows.get() {
            return Ok(rows);
        }
        let carrier = match self.format {
            Format::TestRows => Carrier::File(test_rows::as_written),
            _ => Carrier::TypedTable,
        };
        let rows = Probes::of(&*self.context.deployed_card()?, carrier)?;
        Ok(self.test_rows.get_or_init(|| rows))
    }
}

pub fn export(context: &Context, format: Format, options: &Options) -> Result<Vec<u8>> {
    Exporter::new(context, format).write(options)
}

/// Text as XML and HTML carry it, in content and in attributes alike.
fn markup(text: &str) -> String {
    let escape = |character: char| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\'' | '\n' | '\r' | '\t' => format!("&#{};", u32::from(character)),
        other => other.to_string(),
    };
    text.chars().map(escape).collect()
}

/// A table's cell with each of its lines escaped, and the format's own break between them.
fn by_lines(text: &str, escaped: fn(&str) -> String, line_break: &str) -> String {
    text.lines().map(escaped).collect::<Vec<_>>().join(line_break)
}
