//! What a row or a pane is about, which is what keys act on.

use crate::analysis::finding::Kind;
use crate::analysis::sample::target::CountsAs;
use crate::binning::BinRef;
use crate::text::Named;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Subject {
    #[default]
    Nothing,
    /// A row that stands for this command.
    Choice(String),
    /// A row that stands for the first words of a command, which the user is asked to finish.
    Question(String),
    /// A row that sums up this view, which may have arguments.
    Elsewhere(String),
    /// A field of a form, by its name in the command `dial`.
    Field(&'static str),
    /// A value of a column that could be the outcome, with what it counts as if that is so.
    Target {
        column: String,
        value: String,
        counts_as: Option<CountsAs>,
    },
    Column {
        name: String,
        is_ignored: bool,
    },
    /// All findings of one kind.
    Check {
        kind: Kind,
        is_reviewed: bool,
    },
    /// With the command that mends it.
    Finding {
        kind: Kind,
        column: String,
        remedy: Option<String>,
        is_reviewed: bool,
    },
    /// With the view that shows its cause.
    Alert {
        id: String,
        view: String,
        is_accepted: bool,
    },
    /// A constraint, with the command that lets it go.
    Held {
        release: String,
    },
    /// A cleaning step, from 1.
    Step(usize),
    /// A variable that the analyst can rule on.
    Candidate(Candidate),
    /// A variable that is only looked at.
    Variable(String),
    /// A variable of the champion, and whether the card has its bins.
    OldBins {
        variable: String,
        is_kept: bool,
    },
    /// The best card of a size, with the command that takes it.
    SmallerCard {
        size: usize,
        is_suggested: bool,
        command: String,
    },
    /// A split that the search lists, from 1.
    Split(usize),
    /// Two correlated variables, of which the first ranks higher.
    Pair(String, String),
    Bins(Bins),
    Bin(Bin),
    /// A fine class of a number, with the command that cuts just before it.
    Class {
        bin: Option<Bin>,
        cut: String,
    },
    Category {
        bin: Option<Bin>,
        name: String,
    },
    ScoredBin {
        variable: String,
        anchor: BinRef,
    },
    Rule(PolicyRule),
    Term(Term),
    Definition(Definition),
    /// The rows of one application in a linked table. `row` counts from 1.
    LinkedRows {
        link: String,
        row: usize,
    },
    /// A column that the matrix can set the score against.
    Against(String),
    /// A band of the matrix, with the command that moves its cut-off, but for the last word.
    Band(String),
    /// An applicant of a what-if, with their row if they are from the data.
    Applicant(Option<usize>),
    /// One of the applicant's inputs. `asked` is the what-if's arguments so far.
    Input {
        asked: String,
        column: String,
    },
    Topic(Topic),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub name: String,
    /// False too while the model is still to come.
    pub is_in: bool,
    pub is_locked: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PolicyRule {
    pub name: String,
    /// The command that states it.
    pub stated: String,
    pub is_on: bool,
}

/// An offer, or the gain, the loss or the exposure.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// The first words of its command.
    pub command: String,
    /// The rest of the command that states it.
    pub stated: String,
    /// For one grade of a table, the command that lacks only the amount.
    pub cell: Option<String>,
}

/// A link, or one of its aggregates.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    /// The first words of its command.
    pub command: String,
    /// The rest of the command that states it.
    pub stated: String,
    pub link: String,
}

/// All the bins of a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Bins {
    pub variable: String,
    /// The command that states them.
    pub stated: String,
    pub specials: Vec<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bin {
    /// From 1.
    pub number: usize,
    pub anchor: Option<BinRef>,
    pub has_range: bool,
    /// It holds missing values or a special code.
    pub has_extras: bool,
    pub is_neutral: bool,
    pub is_tied: bool,
    /// Of the next bin, or for the last of the one before.
    pub neighbour: Option<BinRef>,
}

/// What a whole pane is about, where its keys need nothing from the row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Columns,
    Links,
    Panel,
    IvFloor,
    CorrelationLimit,
    Snapshots,
    History,
    Inference,
    Scale,
    Cutoff,
    Rules,
    Money,
    Matrix,
    Discovery,
    Challengers,
    Splits,
}

impl Subject {
    /// The variable that a row in a list of variables names.
    pub fn listed_variable(&self) -> Option<&str> {
        match self {
            Self::Candidate(Candidate { name, .. })
            | Self::Variable(name)
            | Self::Against(name)
            | Self::OldBins { variable: name, .. }
            | Self::Column { name, .. } => Some(name),
            Self::Finding { column, .. } if !column.is_empty() => Some(column),
            _ => None,
        }
    }

    /// Whether a view's argument names this row.
    pub fn is_named_by(&self, argument: &str) -> bool {
        match self {
            Self::Finding { kind, .. } => Kind::named(argument).is_ok_and(|named| named == *kind),
            Self::SmallerCard { size, .. } => argument == size.to_string(),
            Self::Split(number) => argument == number.to_string(),
            _ => false,
        }
    }

    /// What tells a row from the others when its table is made anew.
    pub fn identity(&self) -> Option<String> {
        match self {
            Self::Finding { kind, column, .. } => Some(format!("{kind}: {column}")),
            Self::Target { column, value, .. } => Some(format!("{column} = {value}")),
            Self::Check { kind, .. } => Some(kind.to_string()),
            Self::Rule(rule) => Some(rule.name.clone()),
            other => other.listed_variable().map(String::from),
        }
    }
}

/// Whether an argument could name rows of the pane with this key, which are yet to be made. It
/// then names no column, even if there is one of that name.
pub fn could_name_rows(pane_key: &str, argument: &str) -> bool {
    pane_key == "findings" && Kind::named(argument).is_ok()
}

impl From<Topic> for Subject {
    fn from(topic: Topic) -> Self {
        Self::Topic(topic)
    }
}
