//! The reasons that a card gives.

use crate::error::Result;
use crate::session::words::word;
use crate::view::pane::{decimal, exact};
use crate::view::{Context, Pane, Subject, columns, row};

pub fn wordings(context: &Context) -> Result<Pane> {
    let card = context.card()?;
    let rows = card.variables.iter().map(|variable| {
        row![
            &variable.name,
            decimal(variable.baseline, 1),
            exact(variable.least_points()),
            exact(variable.most_points()),
            &variable.reason
        ]
        .about(Subject::Choice(format!("wording {} ", word(&variable.name))))
    });
    Ok(Pane::table(
        format!("Reasons: up to {}, from the {} baseline", card.most_reasons, context.plan.policy.baseline),
        columns![variable: "Variable", baseline: "Baseline", least: "Least", most: "Most", wording: "Wording"],
        rows,
    ).picturing("most"))
}
