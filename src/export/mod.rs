//! A card or a report, as text or as a file.

mod html;
pub mod json;
mod markdown;
pub mod plain;
mod pmml;
mod points_table;
mod program;
mod python;
mod sas;
mod sql;
mod test_rows;
mod workbook;

use std::path::Path;

pub use points_table::{pane_csv, pane_tabbed};
pub use sql::Dialect;

use crate::analysis::evidence::monitor::Monitoring;
use crate::card::probes::Probes;
use crate::error::{Result, usage};
use crate::session::card_json;
use crate::text::{named, some_of};
use crate::view::Context;
use crate::view::report::{Report, model_report, monitoring_report};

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
        }
    }
}

#[derive(Clone, Debug)]
pub struct Options {
    pub dialect: Dialect,
    pub table: String,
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

/// Code comes from the saved card, and needs no data. The model report reads the data.
pub fn export(context: &Context, format: Format, options: &Options) -> Result<Vec<u8>> {
    let report = || -> Result<Report> {
        if options.is_monitoring { monitoring_report(context) } else { model_report(context) }
    };
    let card = || context.deployed_card();
    let text = match format {
        Format::Xlsx => return workbook::write(&report()?),
        Format::Csv => return Ok(points_table::write(&*card()?)),
        Format::TestRows => return test_rows::write(&*card()?),
        Format::CheckSql => sql::check(&*card()?, options)?,
        Format::CheckSas => sas::check(&*card()?)?,
        Format::Html => html::write(&report()?)?,
        Format::Markdown => markdown::write(&report()?),
        Format::Script => context.history.script(),
        Format::Json => card_json(&*card()?),
        Format::Sql => sql::scoring(&*card()?, options)?,
        Format::CountsSql => sql::counts(&*card()?, options)?,
        Format::SampleSql => sql::sample(&*card()?, options, context.plan.data.sampling.seed)?,
        Format::Pmml => pmml::write(&*card()?)?,
        Format::Sas => sas::write(&*card()?, &options.table)?,
        Format::Python => python::write(&*card()?),
    };
    Ok(text.into_bytes())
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

/// Where the exported code may score otherwise than `score`, or the test rows fall short.
pub fn caveat(context: &Context, format: Format) -> Option<String> {
    if matches!(format, Format::TestRows | Format::CheckSql | Format::CheckSas) {
        let spell = if format == Format::TestRows { test_rows::as_written } else { str::to_owned };
        let unreached = Probes::of(&*context.deployed_card().ok()?, spell).ok()?.unreached;
        return (!unreached.is_empty())
            .then(|| format!("no test row reaches {}", some_of(unreached, 6)));
    }
    let is_limited = matches!(format, Format::Sql | Format::CountsSql | Format::Pmml | Format::Sas);
    program::caveat(&*is_limited.then(|| context.deployed_card())?.ok()?).map(String::from)
}
