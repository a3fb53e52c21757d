//! Commands that set the card against other files.

use super::{Arguments, Command, Plan, decide};
use crate::analysis::evidence::monitor::Monitoring;
use crate::card::verification::OtherScores;
use crate::error::Result;
use crate::text::{Named, named};

pub const COMMANDS: &[Command] = &[
    decide(
        "monitor",
        "FILE|none [by COLUMN] [target COLUMN] [bad VALUE..] [good VALUE..] [decision COLUMN] \
         [rejected VALUE..] [weight COLUMN] [id COLUMN] [link LINK FILE] [read OPTION VALUE] \
         [retype COLUMN KIND]",
        "Monitor new data",
        monitor,
    ),
    decide(
        "verify",
        "FILE|none [score COLUMN] [link LINK FILE] [read OPTION VALUE] [retype COLUMN KIND]",
        "Compare the scores in another system's file with the card's",
        verify,
    ),
];

named! {
    Part as "option" {
        By = "by",
        Target = "target",
        Decision = "decision",
        Weight = "weight",
        Id = "id",
        Bad = "bad",
        Good = "good",
        Rejected = "rejected",
        Link = "link",
        Read = "read",
        Retype = "retype",
    }
}

fn monitor(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.review.monitoring = arguments.or_none(new_data)?;
    Ok(())
}

/// A file, and how its columns are to be read.
pub(super) fn new_data(arguments: &mut Arguments) -> Result<Monitoring> {
    let mut data = Monitoring { path: arguments.path()?, ..Monitoring::default() };
    while let Some(part) = Part::ALL.iter().find(|part| arguments.take(part.name())) {
        match part {
            Part::By => data.by = Some(arguments.text()?),
            Part::Target => data.target = Some(arguments.text()?),
            Part::Decision => data.decision = Some(arguments.text()?),
            Part::Weight => data.weight = Some(arguments.text()?),
            Part::Id => data.id = Some(arguments.text()?),
            Part::Bad => data.bad = values(arguments)?,
            Part::Good => data.good = values(arguments)?,
            Part::Rejected => data.rejected = values(arguments)?,
            Part::Link => drop(data.links.insert(arguments.text()?, arguments.path()?)),
            Part::Read => data.reading.set(&arguments.text()?, &arguments.text()?)?,
            Part::Retype => data.reading.retype(&arguments.text()?, &arguments.text()?)?,
        }
    }
    Ok(data)
}

/// The first may be the name of an option, as in `bad bad`.
fn values(arguments: &mut Arguments) -> Result<Vec<String>> {
    let mut values = vec![arguments.text()?];
    values.extend(arguments.until(Part::NAMES, Arguments::text)?);
    Ok(values)
}

fn verify(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.review.verified = arguments.or_none(Arguments::path)?;
    let mut other = OtherScores::default();
    loop {
        other.reading = other.reading.overridden_by(&arguments.reading()?);
        if arguments.take("score") {
            other.column = Some(arguments.text()?);
        } else if arguments.take("link") {
            other.links.insert(arguments.text()?, arguments.path()?);
        } else {
            break;
        }
    }
    plan.review.other_scores = other;
    Ok(())
}
