//! Which variables are in, why the others are out, and what those could add.

use crate::analysis::evidence::validation::marginal_ivs;
use crate::analysis::evidence::variable_tests::Overlooked;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::Fit;
use crate::analysis::model::variables::Binned;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::text::exact;
use crate::view::bins::variables::about_variable;
use crate::view::pane::{decimal, p_value};
use crate::view::rejects::basis::Basis;
use crate::view::{Context, Pane, Row, Tone, Topic, columns, row};

const FINAL_BINS: &str = "A variable that is in has the IV of its final bins, which hold only \
    what it adds to the others.";

pub fn selection(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    let pruning = &context.plan.card.fitting.pruning;

    // By rank, but those whose IV is within chance come last.
    let mut ranked: Vec<_> = model
        .verdicts()
        .map(|(variable, exclusion)| (pruning.rank_by.of(variable), variable, exclusion))
        .collect();
    ranked.order_by(|(merit_a, a, _), (merit_b, b, _)| {
        a.is_within_chance().cmp(&b.is_within_chance()).then(merit_b.total_cmp(merit_a))
    });
    let basis = Basis::of_variables(context);
    let population = context.population()?;
    let accepts = basis.has_inferred(context).then_some(&*population.training);
    let rows = ranked.iter().map(|&(_, variable, exclusion)| {
        let known = accepts.filter(|_| variable.has_bins());
        let known_iv = known.map(|accepts| variable.evidence_in(accepts).iv);
        verdict_row(context, &model, variable, known_iv, exclusion)
    });

    let title = format!(
        "{} of {} in · IV from {} · correlation to {}",
        model.members.len(),
        ranked.len(),
        exact(pruning.min_iv),
        exact(pruning.max_corr)
    );
    let columns = columns![
        variable: "Variable",
        iv: "IV",
        known_iv: "Known IV",
        strength: "Strength",
        evidence: "Evidence",
        model: "Model",
        reason: "Reason",
    ];
    Ok(Pane::table(title, columns, rows)
        .without_if_blank("known_iv")
        .without_if_blank("evidence")
        .noting(Tone::Faint, basis_note(context))
        .noting(Tone::Faint, (model.fit() == Fit::Smooth).then(|| FINAL_BINS.into()))
        .about(Topic::IvFloor))
}

fn basis_note(context: &Context) -> Option<String> {
    let basis = Basis::of_variables(context);
    let words = basis.words(context)?;
    Some(match (basis, Basis::of_selection(context)) {
        (Basis::Known, _) => format!("IV: {words}, since the bins are held."),
        (Basis::Inferred, Basis::Known) => {
            format!("IV in the card: {words}. The others, and Known IV: accepts only.")
        }
        (Basis::Inferred, Basis::Inferred) => {
            format!("IV and evidence: {words}. Known IV: accepts only.")
        }
    })
}

fn verdict_row(
    context: &Context,
    model: &Model,
    variable: &Binned,
    known_iv: Option<f64>,
    exclusion: Option<&Exclusion>,
) -> Row {
    let name = &variable.name;
    let is_in = exclusion.is_none();
    let manual = context.plan.card.fitting.pruning.manual_selections.get(name);
    let reason = match (exclusion, manual) {
        (Some(exclusion), _) => exclusion.to_string(),
        (None, Some(manual)) => manual.describe(),
        (None, None) => String::new(),
    };
    let line = row![
        name,
        decimal(variable.has_bins().then_some(variable.woe_table.iv), 3),
        decimal(known_iv, 3),
        if variable.has_bins() { variable.strength() } else { "" },
        decimal(model.support_of(name).map(|support| support.evidence), 1),
        if is_in { "in" } else { "out" },
        reason
    ];
    about_variable(line, context, name, is_in)
}

/// A row about a variable that is out, in a table of only such, where none need be faint.
fn about_outsider(line: Row, context: &Context, name: &str) -> Row {
    Row { tone: Tone::Plain, ..about_variable(line, context, name, false) }
}

pub fn overlooked(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    let unfiltered = context.unfiltered_model()?;

    let mut rows = Vec::new();
    for Overlooked { member, exclusion } in Overlooked::all(&model, &unfiltered) {
        let name = &member.variable.name;
        let evidence = member.support().map(|support| support.evidence);
        let line =
            row![name, decimal(evidence, 1), p_value(member.p_value()), exclusion.to_string()];
        rows.push(about_outsider(line, context, name));
    }
    let title = if rows.is_empty() {
        "No variable that a filter took out would add"
    } else {
        "Filtered out, but would add; Space keeps one"
    };
    let columns = columns![
        variable: "Variable",
        evidence: "Evidence",
        p: "p",
        reason: "Out because",
    ];
    Ok(Pane::table(title, columns, rows)
        .resting_on(Basis::of_selection(context), context)
        .about(Topic::IvFloor))
}

pub fn marginal(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    context.begin_slow_work()?;
    let mut marginals = marginal_ivs(&model, &*context.training()?);
    marginals.order_by(|(_, a), (_, b)| b.total_cmp(a));

    let rows = marginals.iter().map(|&(variable, marginal)| {
        let name = &variable.name;
        let reason = model.exclusion_of(name).map(ToString::to_string).unwrap_or_default();
        let line = row![name, decimal(marginal, 4), decimal(variable.woe_table.iv, 3), reason];
        about_outsider(line, context, name)
    });
    let title = "What the variables that are out could still add";
    let columns = columns![
        variable: "Variable",
        marginal_iv: "Marginal IV",
        iv: "IV",
        reason: "Reason",
    ];
    Ok(Pane::table(title, columns, rows)
        .picturing("marginal_iv")
        .resting_on(Basis::Inferred, context))
}
