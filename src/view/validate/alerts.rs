//! The one list of alerts.

use crate::analysis::evidence::alerts::{Alert, Cause, ScoreThreshold};
use crate::error::Result;
use crate::session::words::word;
use crate::text::plural;
use crate::view::{Context, Pane, Subject, Tone, columns, row};

pub fn view_of(cause: &Cause) -> String {
    match cause {
        Cause::Variable(name) => return format!("bins {}", word(name)),
        Cause::OverTime(name) => return format!("over-time {}", word(name)),
        Cause::Target => "target",
        Cause::Columns => "columns",
        Cause::Links => "links",
        Cause::Findings => "findings",
        Cause::Fairness => "fairness",
        Cause::Stability => "stability",
        Cause::Champion => "champion",
        Cause::Backtest => "backtest",
        Cause::Samples => "samples",
        Cause::Points => "points",
        Cause::Calibration => "calibration",
        Cause::Validation => "validation",
        Cause::Rules | Cause::Score(ScoreThreshold::Rules) => "rules",
        Cause::Score(ScoreThreshold::Cutoff) => "cutoff",
        Cause::Score(ScoreThreshold::Grades) => "grades",
        Cause::Score(ScoreThreshold::BadBelow) => "inference",
    }
    .into()
}

pub fn subject_of(alert: &Alert) -> Subject {
    Subject::Alert {
        id: alert.id.clone(),
        view: view_of(&alert.cause),
        is_accepted: !alert.is_open(),
    }
}

pub fn all(context: &Context) -> Result<Pane> {
    let alerts = context.alerts()?;
    let line = |alert: &Alert| {
        let status =
            alert.accepted.as_ref().map_or("open".into(), |reason| format!("accepted: {reason}"));
        row![&alert.id, &alert.text, status]
            .about(subject_of(alert))
            .toned(alert.is_open(), Tone::Warning)
    };
    let open = alerts.iter().filter(|alert| alert.is_open()).count();
    let title = format!("{} open, {} accepted", plural(open, "alert"), alerts.len() - open);
    Ok(Pane::table(
        title,
        columns![id: "Name", text: "Alert", status: "Status"],
        alerts.iter().map(line),
    ))
}
