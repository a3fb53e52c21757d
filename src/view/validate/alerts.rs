//! The one list of alerts.

use crate::analysis::evidence::alerts::{Alert, Cause, ScoreThreshold};
use crate::error::Result;
use crate::session::words::word;
use crate::text::plural;
use crate::view::{Context, Pane, Subject, Tone, columns, row};

fn view_of(cause: &Cause) -> String {
    match cause {
        Cause::Leak(name) | Cause::Variable(name) => return format!("bins {}", word(name)),
        Cause::OverTime(name) => return format!("over-time {}", word(name)),
        Cause::Target => "target",
        Cause::Columns => "columns",
        Cause::Samples => "samples",
        Cause::Points => "points",
        Cause::Calibration => "calibration",
        Cause::Validation => "validation",
        Cause::Score(ScoreThreshold::Cutoff) => "cutoff",
        Cause::Score(ScoreThreshold::Grades) => "grades",
        Cause::Score(ScoreThreshold::BadBelow) => "inference",
    }
    .into()
}

pub fn all(context: &Context) -> Result<Pane> {
    let alerts = context.alerts()?;
    let line = |Alert { id, text, cause, accepted, .. }: &Alert| {
        let status =
            accepted.as_ref().map_or("open".into(), |reason| format!("accepted: {reason}"));
        let subject = Subject::Alert {
            id: id.clone(),
            view: view_of(cause),
            is_accepted: accepted.is_some(),
        };
        row![id, text, status].about(subject).toned(accepted.is_none(), Tone::Warning)
    };
    let open = alerts.iter().filter(|alert| alert.accepted.is_none()).count();
    let title = format!("{} open, {} accepted", plural(open, "alert"), alerts.len() - open);
    Ok(Pane::table(
        title,
        columns![id: "Name", text: "Alert", status: "Status"],
        alerts.iter().map(line),
    ))
}
