//! Other kinds of model beside the card.

use super::measures::gini_ends;
use crate::analysis::evidence::challengers::{Entry, Kind};
use crate::error::Result;
use crate::session::words::word;
use crate::text::{Named, count};
use crate::view::pane::{decimal, p_value, percent, signed};
use crate::view::{Context, Pane, Subject, Tone, Topic, columns, row};

pub fn models(context: &Context) -> Result<Pane> {
    let challenge = context.challenge()?;
    let of_card = challenge.entries[0].distribution.gini();
    let line = |Entry { kind, distribution, p_value: p }: &Entry| {
        let lead = distribution
            .gini()
            .zip(of_card)
            .filter(|_| *kind != Kind::Card)
            .map(|(own, card)| own - card);
        row![kind.name(), decimal(distribution.gini(), 3)]
            .with(gini_ends(distribution))
            .with([signed(lead, 3), p_value(*p)])
            .toned(*kind == Kind::Card, Tone::Good)
    };
    let verdict = if challenge.is_card_beaten() {
        format!("The best is {}, and the card is beaten beyond chance.", challenge.best)
    } else if !challenge.has_enough_rows() {
        "The hold-out has too few goods or bads to tell the models apart.".into()
    } else {
        "None beats the card beyond chance, given that seven were tried.".into()
    };
    let columns = columns![model: "Model", gini: "Gini", low_95: "Low 95", high_95: "High 95", lead: "Over the card", p: "p"];
    let pane = Pane::table(
        format!(
            "Challengers, on {} rows with {} bads",
            challenge.sample,
            count(challenge.entries[0].distribution.effective().bads.round())
        ),
        columns,
        challenge.entries.iter().map(line),
    );
    Ok(pane
        .picturing("lead")
        .note(verdict)
        .noting(Tone::Plain, challenge.notes.clone())
        .about(Topic::Challengers))
}

pub fn gains(context: &Context) -> Result<Pane> {
    let challenge = context.challenge()?;
    let rows = challenge.gains.iter().map(|gain| {
        row![gain.variables.join(" with "), percent(gain.share), signed(gain.gini, 3)]
            .about(Subject::Choice(format!("show bins {}", word(&gain.variables[0]))))
    });
    let columns =
        columns![variables: "Variable or pair", share: "Of the difference", gini: "Gini gained"];
    Ok(Pane::table(format!("Where {} differs from the card", challenge.best), columns, rows)
 .note("The rest of the difference is in finer steps, smaller parts, and three or more variables together.")
        .about(Topic::Challengers))
}
