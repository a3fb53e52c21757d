//! The audit trail.

use crate::error::Result;
use crate::session::Status;
use crate::view::pane::whole;
use crate::view::{Cell, Context, Pane, Tone, Topic, columns, row};

pub fn history(context: &Context) -> Result<Pane> {
    let mut rows = Vec::new();
    for (entry, status) in context.history.trail() {
        let (number, tone) = match status {
            Status::Stands(number) => (whole(number), Tone::Plain),
            Status::Undone => (Cell::from("undone"), Tone::Faint),
            Status::Withdrawn => (Cell::from("withdrawn"), Tone::Faint),
        };
        for command in &entry.commands {
            rows.push(row![number.clone(), &entry.time, command, &entry.reason].toned(true, tone));
        }
    }
    let columns = columns![n: "N", time: "Time", command: "Command", reason: "Reason"];
    Ok(Pane::table("Audit trail", columns, rows).about(Topic::History))
}
