//! Step 4: the best card of each size, and other sets of variables that do about as well.

use crate::analysis::model::frontier::{Frontier, SmallerCard};
use crate::error::{Result, optional, usage};
use crate::session::words::values;
use crate::text::plural;
use crate::view::pane::{decimal, p_value, signed, whole};
use crate::view::{Chart, Context, Mark, Pane, Place, Series, Stroke, Subject, Tone, columns, row};

/// The decision that makes it the card.
fn taking(card: &SmallerCard) -> String {
    format!("only {}", values(&card.variables))
}

fn is_in_use(context: &Context, card: &SmallerCard) -> Result<bool> {
    Ok(optional(context.accepts_model())?.is_some_and(|model| {
        model.members.len() == card.variables.len()
            && card.variables.iter().all(|name| model.member(name).is_some())
    }))
}

/// Such as `with income, without age`.
fn change(from: &[String], to: &[String]) -> String {
    let entering = to.iter().filter(|name| !from.contains(name)).map(|name| format!("with {name}"));
    let leaving =
        from.iter().filter(|name| !to.contains(name)).map(|name| format!("without {name}"));
    entering.chain(leaving).collect::<Vec<_>>().join(", ")
}

pub fn cards(context: &Context) -> Result<Pane> {
    let frontier = context.frontier()?;
    let mut rows = Vec::new();
    for (place, card) in frontier.cards.iter().enumerate() {
        let (size, is_suggested) = (card.variables.len(), place == frontier.suggested);
        let marks = [(is_suggested, "enough"), (is_in_use(context, card)?, "in use")];
        let status: Vec<_> =
            marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect();
        let smaller =
            place.checked_sub(1).map_or(&[][..], |before| &frontier.cards[before].variables);
        let line = row![
            whole(size),
            whole(card.bins),
            decimal(card.gini, 3),
            p_value(card.p_value),
            status.join(", "),
            change(smaller, &card.variables),
            card.variables.join(", ")
        ];
        let command =
            if place + 1 == frontier.cards.len() { "only none".into() } else { taking(card) };
        rows.push(
            line.about(Subject::SmallerCard { size, is_suggested, command })
                .toned(is_suggested, Tone::Good),
        );
    }
    let columns = columns![size: "Size", bins: "Bins", gini: "CV Gini", p: "p", status: "Status", change: "Change", variables: "Variables"];
    let enough = &frontier.cards[frontier.suggested];
    let advice = format!(
        "With {} it is as good as the best, within chance.",
        plural(enough.variables.len(), "variable")
    );
    let infers = context.plan.card.inference.method.changes_rows();
    let of_rejects = infers.then(|| {
        "These are on accepts alone. The card that you take also learns from the rejects.".into()
    });
    Ok(Pane::table("The best card of each size", columns, rows)
        .note(advice)
        .noting(Tone::Plain, of_rejects))
}

pub fn chart(context: &Context) -> Result<Pane> {
    let frontier = context.frontier()?;
    let ginis = frontier.cards.iter().map(|card| Some(card.gini));
    let sizes = frontier.cards.iter().map(|card| Place::named(card.variables.len().to_string()));
    let chart = Chart::new(
        ["variables", "Gini"],
        [Series::in_columns("cross-validated", Stroke::Line, ginis)],
    );
    let enough = Mark { x: frontier.suggested as f64 + 1.0, name: "enough".into(), span: None };
    Ok(Pane::of_chart("Gini by size", Chart { marks: vec![enough], ..chart.in_columns(sizes) }))
}

/// The place of the size that the view is asked about, or else of the suggested one.
fn chosen_place(context: &Context, frontier: &Frontier) -> Result<usize> {
    let Some(typed) = context.focus.arguments.first() else { return Ok(frontier.suggested) };
    let size_at = |place: usize| frontier.cards[place].variables.len();
    let place = (0..frontier.cards.len()).find(|&place| typed.parse() == Ok(size_at(place)));
    place.ok_or_else(|| {
        usage!(
            "the sizes are {} to {}, not \"{typed}\"",
            size_at(0),
            size_at(frontier.cards.len() - 1)
        )
    })
}

pub fn alternatives(context: &Context) -> Result<Pane> {
    let frontier = context.frontier()?;
    let place = chosen_place(context, &frontier)?;
    let (card, mut rows) = (&frontier.cards[place], Vec::new());
    for other in context.alternatives(place)?.iter() {
        let line = row![
            whole(other.variables.len()),
            whole(other.bins),
            decimal(other.gini, 3),
            signed(other.gini - card.gini, 3),
            change(&card.variables, &other.variables),
            other.variables.join(", ")
        ];
        rows.push(
            line.about(Subject::Choice(taking(other)))
                .toned(is_in_use(context, other)?, Tone::Good),
        );
    }
    let none = rows.is_empty().then(|| "No other set does about as well.".into());
    let columns = columns![size: "Size", bins: "Bins", gini: "CV Gini", gap: "Gap", change: "Change", variables: "Variables"];
    let title = format!("Other cards of {}", plural(card.variables.len(), "variable"));
    Ok(Pane::table(title, columns, rows).noting(Tone::Faint, none))
}
