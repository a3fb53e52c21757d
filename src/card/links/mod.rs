//! Further tables, such as bureau lines or earlier loans, and the inputs that a card makes of them.
//!
//! To the rest of the card such an input is a column like any other. So whatever cannot read a
//! second table can take the finished columns instead.

mod aggregate;
mod feed;
mod index;
mod known;
mod matches;
mod measuring;

use serde::{Deserialize, Serialize};

pub use aggregate::{Aggregate, Measure};
pub(super) use feed::{LinkFeed, LinkTally};
pub use feed::{LinkedFiles, unused_links};
pub use index::{Conflict, Index};
pub use known::Known;
pub use matches::{Matches, RowCounts};
pub use measuring::measure;

use super::expression::Kinds;
use super::{Card, Input};
use crate::data::Kind;
use crate::error::{Result, input};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Link {
    pub name: String,
    /// A column of the applications.
    pub key: Input,
    pub their_key: Input,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dating: Option<Dating>,
    /// It has one row for each key. Exact repeats count once, and any other second row is refused.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_joined: bool,
    /// Those of its columns that the dating and the aggregates read.
    pub columns: Vec<Input>,
    pub aggregates: Vec<Aggregate>,
    /// Of the development file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// The share of the development applications that had a row.
    pub share_with_rows: f64,
    /// How many rows a development application had, on average.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rows_each: Option<f64>,
}

/// Which rows were known when an application was made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dating {
    /// The applications' date.
    pub day: Input,
    /// The linked rows' date.
    pub column: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub takes_same_day: bool,
    /// Dates that are known before they come, such as a due date.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub known_ahead: Vec<String>,
}

impl Dating {
    /// Whether a value of this column is blank where it lies after the application.
    pub fn hides_later(&self, name: &str, kind: Kind) -> bool {
        kind == Kind::Date && name != self.column && !self.known_ahead.iter().any(|it| it == name)
    }
}

impl Link {
    /// With only these aggregates, and the columns that they need. `None` if that leaves none.
    pub fn narrowed(&self, is_wanted: impl Fn(&str) -> bool) -> Option<Self> {
        let wanted = self.aggregates.iter().filter(|aggregate| is_wanted(&aggregate.name));
        let aggregates: Vec<_> = wanted.cloned().collect();
        let mut needed: Vec<_> = aggregates.iter().flat_map(Aggregate::columns).collect();
        needed.extend(self.dating.as_ref().map(|dating| dating.column.as_str()));
        let mut columns = self.columns.clone();
        columns.retain(|column| needed.contains(&column.name.as_str()));
        (!aggregates.is_empty()).then(|| Self { columns, aggregates, ..self.clone() })
    }

    pub fn gives(&self, input: &str) -> bool {
        self.aggregates.iter().any(|aggregate| aggregate.name == input)
    }

    /// The columns of the applications that it reads: the key, and any date.
    pub fn own_inputs(&self) -> impl Iterator<Item = &Input> {
        [&self.key].into_iter().chain(self.dating.as_ref().map(|dating| &dating.day))
    }

    pub fn kinds(&self) -> Kinds {
        self.columns.iter().map(|column| (column.name.clone(), column.reading.kind)).collect()
    }

    /// `inputs` are the kinds of the card's.
    fn verify(&self, inputs: &Kinds) -> Result<()> {
        let kinds = self.kinds();
        if let Some(Dating { day, column, .. }) = &self.dating
            && (day.reading.kind != Kind::Date || kinds.get(column) != Some(&Kind::Date))
        {
            return Err(input!("it is dated by a column that holds no dates"));
        }
        for aggregate in &self.aggregates {
            let kind = aggregate.kind(&kinds, self.dating.is_some())?;
            if inputs.get(&aggregate.name) != Some(&kind) {
                return Err(input!("{} is not among the inputs", aggregate.name));
            }
        }
        Ok(())
    }
}

/// What these inputs need of the links.
pub fn links_for(links: &[Link], inputs: &[Input]) -> Vec<Link> {
    let is_input = |name: &str| inputs.iter().any(|input| input.name == name);
    links.iter().filter_map(|link| link.narrowed(is_input)).collect()
}

/// The aggregate of this name, with its link.
pub fn aggregate_in<'a>(links: &'a [Link], name: &str) -> Option<(&'a Link, &'a Aggregate)> {
    let of_link = |link: &'a Link| Some((link, link.aggregates.iter().find(|it| it.name == name)?));
    links.iter().find_map(of_link)
}

impl Card {
    pub(super) fn verify_links(&self) -> Result<()> {
        let inputs = self.input_kinds();
        for link in &self.links {
            link.verify(&inputs).map_err(|error| input!("link {}: {error}", link.name))?;
        }
        Ok(())
    }

    /// What a declined applicant is told of a variable, unless the analyst words it.
    pub fn usual_reason(&self, variable: &str) -> String {
        match aggregate_in(&self.links, variable) {
            Some((link, aggregate)) if !aggregate.is_joined_column(link) => {
                aggregate.wording(&link.name)
            }
            _ => variable.into(),
        }
    }
}
