//! The command line. Scripts depend on these names.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};

use crate::analysis::evidence::monitor::Verdict;
use crate::analysis::model::fitting::{Fit, Select};
use crate::binning::{Method, Trend};
use crate::export::{Dialect, Format};
use crate::stats::WeightKind;
use crate::text::Named;

fn one_of<T: Named + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMES).try_map(|name| T::named(&name))
}

/// A terminal workbench for credit scorecards.
///
/// With a FILE, opens the workbench on that data file or saved session. With nothing, shows the
/// start screen. The commands do the same work in batch.
#[derive(Parser)]
#[command(
    name = "scoredesk",
    version,
    args_conflicts_with_subcommands = true,
    max_term_width = 100
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A data file or a saved session
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub workbench: Workbench,
}

#[derive(Args)]
pub struct Workbench {
    /// Do not resume earlier work on this file
    #[arg(long)]
    pub fresh: bool,
    /// The colours: default, dark, light, colour-blind, mono, or one of your own
    #[arg(long, value_name = "NAME")]
    pub theme: Option<String>,
    #[command(flatten)]
    pub decisions: Decisions,
}

#[derive(Subcommand)]
pub enum Command {
    /// Open the workbench on the built-in synthetic portfolio
    Demo(Workbench),
    /// Learn the workbench by doing, on the demo. It takes ten minutes
    Tutor {
        /// The colours: default, dark, light, colour-blind, mono, or one of your own
        #[arg(long, value_name = "NAME")]
        theme: Option<String>,
    },
    /// Show what was read, and the data checks
    Check(OnData),
    /// Show the bin table and IV of every variable, on all rows
    Bin(OnData),
    /// Build a card and save the session
    Build {
        #[command(flatten)]
        on: OnData,
        /// The session file to write
        #[arg(long, value_name = "SESSION")]
        out: Option<PathBuf>,
        #[command(flatten)]
        gate: Gate,
    },
    /// Apply more decisions to a session
    Run {
        #[command(flatten)]
        on: OnSession,
        /// Write here, and leave the session as it is
        #[arg(long, value_name = "SESSION")]
        out: Option<PathBuf>,
        #[command(flatten)]
        gate: Gate,
    },
    /// Start a session on new data from an old one's decisions, with its card as the champion
    Redevelop {
        /// The session of the card that is to be replaced
        old: PathBuf,
        #[command(flatten)]
        on: OnData,
        /// The new session file to write
        #[arg(long, value_name = "NEW")]
        out: Option<PathBuf>,
        #[command(flatten)]
        gate: Gate,
    },
    /// Print any view of the workbench. Decisions given here are not saved
    Show {
        #[command(flatten)]
        on: OnSession,
        /// The view. Without one, lists them
        view: Option<String>,
        /// A variable, a segment column, a condition for splits, or for what-if a row number and
        /// COLUMN=VALUE changes
        arguments: Vec<String>,
    },
    /// Fit other kinds of model on the card's training rows, and judge all on its hold-out
    Challenge(OnSession),
    /// Score a file with a session's card
    Score(Score),
    /// Compare the score column that another system wrote with the card's own. Exit with 3 if any
    /// differs
    Verify(Verify),
    /// Compare new data with development, and give a verdict
    Monitor(Monitor),
    /// Write the card as code, or the model report
    Export(Export),
    /// Work out vintages, roll rates and outcomes from an account-by-month panel
    Vintage(Vintage),
    /// Make a behaviour sample from an account-by-month panel: a row for each account and
    /// observation month
    Behaviour(Behaviour),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub struct Gate {
    /// Exit with 3 if an alert is open. The session is saved even so
    #[arg(long, value_name = "alerts", value_parser = ["alerts"])]
    pub fail_on: Option<String>,
}

#[derive(Args)]
pub struct OnData {
    /// Delimited text, Parquet, Excel or sas7bdat, packed or not. - is standard input
    pub data: PathBuf,
    /// Print one JSON object with unrounded numbers
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub decisions: Decisions,
}

#[derive(Args)]
pub struct OnSession {
    pub session: PathBuf,
    /// Relink the session to this data file, after it has moved or changed
    #[arg(long, value_name = "FILE")]
    pub data: Option<PathBuf>,
    /// Print one JSON object with unrounded numbers
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub decisions: Decisions,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// comma, semicolon, tab, bar, space, or one character
    #[arg(long)]
    pub delimiter: Option<String>,
    /// The header's line, or none
    #[arg(long, value_name = "LINE")]
    pub header: Option<String>,
    /// Such as utf-8, utf-16le, windows-1252 or gbk
    #[arg(long)]
    pub encoding: Option<String>,
    /// A zip archive's file
    #[arg(long, value_name = "NAME")]
    pub member: Option<String>,
    /// A workbook's sheet
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// What to do with short and long rows: refuse, skip or pad
    #[arg(long, value_name = "WAY")]
    pub ragged: Option<String>,
    /// How far a quoted cell may reach: careful, span or line
    #[arg(long, value_name = "WAY")]
    pub quotes: Option<String>,
    /// numeric, categorical, date, decimal-comma, decimal-point, day-first, month-first,
    /// until-YEAR, excel-days, sas-days, keep-na or keep-spellings
    #[arg(long, value_name = "COL=KIND")]
    pub retype: Vec<String>,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Outcome")]
pub struct Outcome {
    /// The outcome column
    #[arg(long, value_name = "COL")]
    pub target: Option<String>,
    /// Its values that mean bad
    #[arg(long, value_name = "V,..", allow_hyphen_values = true)]
    pub bad: Vec<String>,
    /// Its values that mean good. With both lists, other values are left out and counted
    #[arg(long, value_name = "V,..", allow_hyphen_values = true)]
    pub good: Vec<String>,
    /// The column of weights
    #[arg(long, value_name = "COL")]
    pub weight: Option<String>,
    /// The column that tells accepted from rejected applications
    #[arg(long, value_name = "COL")]
    pub decision: Option<String>,
    /// Its values that mean rejected
    #[arg(long, value_name = "V,..", allow_hyphen_values = true)]
    pub rejected: Vec<String>,
}

#[derive(Args, Clone, Default)]
pub struct Decisions {
    /// The defaults to use: 3 has the best, and 1 and 2 give the cards of earlier releases
    /// [default: 1 in batch, 3 in a new workbench session]
    #[arg(long, value_name = "1|2|3")]
    pub edition: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub outcome: Outcome,
    /// Columns to leave out
    #[arg(long, value_name = "COL,..", help_heading = "Roles and samples")]
    pub ignore: Vec<String>,
    /// Attributes that may never enter a model
    #[arg(long, value_name = "COL,..", help_heading = "Roles and samples")]
    pub protected: Vec<String>,
    /// Codes that get a bin of their own, such as --special=-9,999
    #[arg(
        long,
        value_name = "V,..",
        value_delimiter = ',',
        allow_hyphen_values = true,
        help_heading = "Roles and samples"
    )]
    pub special: Vec<String>,
    /// What a weight means [default: frequency in edition 1, sampling from edition 2]
    #[arg(long, value_parser = one_of::<WeightKind>(), help_heading = "Roles and samples")]
    pub weight_kind: Option<WeightKind>,
    /// The share held out, stratified; 0 for none [default: 0.3]
    #[arg(
        long,
        value_name = "SHARE",
        allow_negative_numbers = true,
        help_heading = "Roles and samples"
    )]
    pub validation: Option<String>,
    /// The seed of the split [default: 1]
    #[arg(long, value_name = "N", help_heading = "Roles and samples")]
    pub seed: Option<String>,
    /// How bins are found [default: optimal]
    #[arg(long, value_parser = one_of::<Method>(), help_heading = "Binning")]
    pub method: Option<Method>,
    /// The shape of the bad rate [default: auto]
    #[arg(long, value_parser = one_of::<Trend>(), help_heading = "Binning")]
    pub trend: Option<Trend>,
    /// The most bins, besides missing and special ones [default: 10, each having to earn its place]
    #[arg(long, value_name = "N", help_heading = "Binning")]
    pub max_bins: Option<String>,
    /// The least share of all rows in a bin [default: by the amount of data]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, help_heading = "Binning")]
    pub min_bin_size: Option<String>,
    /// Variables with a lower IV are out [default: 0.02]
    #[arg(long, value_name = "IV", allow_negative_numbers = true, help_heading = "Selection")]
    pub min_iv: Option<String>,
    /// Of two variables correlated above this, one is out [default: 0.85]
    #[arg(long, value_name = "R", allow_negative_numbers = true, help_heading = "Selection")]
    pub max_corr: Option<String>,
    /// How the card is fitted [default: woe in edition 1, smooth from edition 2]
    #[arg(long, value_parser = one_of::<Fit>(), help_heading = "Selection")]
    pub fit: Option<Fit>,
    /// How variables enter the model [default: stepwise]
    #[arg(long, value_parser = one_of::<Select>(), help_heading = "Selection")]
    pub select: Option<Select>,
    /// The score at the base odds [default: 600]
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true, help_heading = "Scaling")]
    pub base_score: Option<String>,
    /// Goods to one bad at the base score [default: 50]
    #[arg(long, value_name = "ODDS", allow_negative_numbers = true, help_heading = "Scaling")]
    pub base_odds: Option<String>,
    /// The points that double the odds [default: 20]
    #[arg(long, value_name = "POINTS", allow_negative_numbers = true, help_heading = "Scaling")]
    pub pdo: Option<String>,
    /// Use this points table in place of a model: yours, or of scorecardpy, optbinning, toad or R
    #[arg(long, value_name = "FILE", help_heading = "Scaling")]
    pub import_points: Option<PathBuf>,
    /// A file of rejected applications
    #[arg(long, value_name = "FILE", help_heading = "Reject inference")]
    pub rejects: Option<PathBuf>,
    /// fuzzy, hard-cutoff, iterative, parcelling, proportional, all-bad, reweighting, neighbours,
    /// "outside COL", "bureau COL [COL]", manual or none [default with --rejects: fuzzy]
    #[arg(long, value_name = "METHOD", help_heading = "Reject inference")]
    pub infer: Option<String>,
    /// In place of --bad: the grades of an ordinal target, best first
    #[arg(
        long,
        value_name = "V,..",
        allow_hyphen_values = true,
        requires = "target",
        conflicts_with_all = ["bad", "good"],
        help_heading = "Outcome"
    )]
    pub order: Vec<String>,
    /// After all other decisions, derive the ratios, differences and crossings that add to the card
    #[arg(long, help_heading = "Further decisions")]
    pub discover: bool,
    /// Any setting; `show SESSION settings` lists them
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Further decisions")]
    pub set: Vec<String>,
    /// A file of commands, run after the options
    #[arg(long, value_name = "FILE", help_heading = "Further decisions")]
    pub script: Option<PathBuf>,
    /// One command, run after the script
    #[arg(long = "do", value_name = "COMMAND", help_heading = "Further decisions")]
    pub commands: Vec<String>,
}

#[derive(Args)]
pub struct Score {
    /// A session, or an exported JSON card
    pub session: PathBuf,
    pub data: PathBuf,
    /// CSV, or Parquet by its extension [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Input columns to write before the score, or '*' for all
    #[arg(long, value_name = "COL,..")]
    pub keep: Vec<String>,
    /// Add each variable's WOE
    #[arg(long)]
    pub woe: bool,
    /// Add each variable's points
    #[arg(long)]
    pub points: bool,
    /// Add up to so many reasons
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8))]
    pub reasons: u8,
    #[command(flatten)]
    pub linked: Linked,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Monitor {
    /// A session, or an exported JSON card
    pub session: PathBuf,
    /// New rows, or the result of the counts-sql query
    pub data: PathBuf,
    /// Print one JSON object with unrounded numbers
    #[arg(long)]
    pub json: bool,
    /// Also write a report: .html, .md or .xlsx
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Exit with 3 if the verdict is this or worse
    #[arg(long, value_name = "VERDICT", value_parser = one_of::<Verdict>())]
    pub fail_on: Option<Verdict>,
    /// A threshold, such as psi-alert=0.2
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// One command, such as `panel` for vintages by score band
    #[arg(long = "do", value_name = "COMMAND")]
    pub commands: Vec<String>,
    #[command(flatten)]
    pub columns: Columns,
    #[command(flatten)]
    pub linked: Linked,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Linked {
    /// That day's file for a link of the card. Without it, the data must have the finished columns
    #[arg(long = "link", value_name = "NAME=FILE")]
    pub links: Vec<String>,
}

/// The columns of new data that are not the card's.
#[derive(Args)]
pub struct Columns {
    /// The period or segment. Dates are joined into months
    #[arg(long, value_name = "COL")]
    pub by: Option<String>,
    /// The account identifier
    #[arg(long, value_name = "COL")]
    pub id: Option<String>,
    #[command(flatten)]
    pub outcome: Outcome,
}

#[derive(Args)]
pub struct Export {
    pub session: PathBuf,
    #[arg(long, value_parser = one_of::<Format>())]
    pub format: Format,
    #[arg(long, value_parser = one_of::<Dialect>(), default_value = "spark")]
    pub dialect: Dialect,
    /// The table that SQL or SAS reads
    #[arg(long, value_name = "NAME", default_value = "applications")]
    pub table: String,
    /// The table that SQL reads for a link. Without it, SQL takes the finished columns
    #[arg(long = "link", value_name = "NAME=TABLE")]
    pub links: Vec<String>,
    /// For Snowflake: keep the letter case of names, as in a table that write_pandas made
    #[arg(long)]
    pub exact_names: bool,
    /// [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Where the data file is now, for a report
    #[arg(long, value_name = "FILE")]
    pub data: Option<PathBuf>,
    /// For sample-sql: about how many goods, and how many bads
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    pub rows: u64,
    #[command(flatten)]
    pub columns: Columns,
}

#[derive(Args)]
pub struct Panel {
    /// One row for each account and month
    pub panel: PathBuf,
    #[arg(long, value_name = "COL")]
    pub id: String,
    /// Dates, or whole numbers of months
    #[arg(long, value_name = "COL")]
    pub month: String,
    /// Status codes, or days past due
    #[arg(long, value_name = "COL")]
    pub status: String,
    /// The statuses that are bad. Among numbers also 90+ or 30-89
    #[arg(
        long,
        value_name = "V,..",
        value_delimiter = ',',
        required = true,
        allow_hyphen_values = true
    )]
    pub bad: Vec<String>,
    /// The statuses that make an account neither good nor bad
    #[arg(long, value_name = "V,..", value_delimiter = ',', allow_hyphen_values = true)]
    pub indeterminate: Vec<String>,
    /// Leave out the accounts that closed early without going bad. Otherwise they are good
    #[arg(long)]
    pub closed_indeterminate: bool,
    /// Print one JSON object with unrounded numbers
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Vintage {
    #[command(flatten)]
    pub of: Panel,
    /// The months on book that count
    #[arg(long, value_name = "N", default_value_t = 12)]
    pub horizon: usize,
    /// Write each account's outcome here
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Behaviour {
    #[command(flatten)]
    pub of: Panel,
    /// The observation months, such as 2024-06, or -12 for twelve before the last [default: the
    /// latest that can be]
    #[arg(long, value_name = "MONTH,..", value_delimiter = ',', allow_hyphen_values = true)]
    pub as_of: Vec<String>,
    /// The months after it in which an account may go bad. Without it there is no outcome, as for
    /// scoring
    #[arg(long, value_name = "N")]
    pub horizon: Option<usize>,
    /// The statuses that are arrears, beside the bad ones, the mildest first [default: numbers and
    /// buckets above 0]
    #[arg(long, value_name = "V,..", value_delimiter = ',', allow_hyphen_values = true)]
    pub arrears: Vec<String>,
    /// Write the rows here, as CSV or Parquet [default: standard output]
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
}

#[derive(Args)]
pub struct Verify {
    /// A session, or an exported JSON card
    pub session: PathBuf,
    /// The card's inputs, and the other system's scores
    pub file: PathBuf,
    /// The column of those scores [default: score]
    #[arg(long, value_name = "COL")]
    pub score: Option<String>,
    #[command(flatten)]
    pub linked: Linked,
    /// Print one JSON object with unrounded numbers
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}
