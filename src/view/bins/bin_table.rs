//! Step 3: the variables and their bins.

use crate::analysis::model::sound::rules::{Binding, Rule};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::samples::VALIDATION;
use crate::binning::{self, BinRef, BinningOptions, Manual, Members, Method, Trend, WoeTable};
use crate::data::Values;
use crate::error::{Result, usage};
use crate::session::commands::{cut_command, stating_command};
use crate::session::words::word;
use crate::stats::{Counts, ratio};
use crate::text::{self, Named, exact, fixed};
use crate::view::pane::subject;
use crate::view::pane::{count, decimal, percent, row, whole};
use crate::view::{Cell, Context, Pane, Row, Subject, Tone, columns};

/// A row about a variable, which the keys for variables act on.
pub fn about_variable(row: Row, context: &Context, name: &str, is_in: bool) -> Row {
    let is_locked = context.plan.card.variables.get(name).is_some_and(|choices| choices.is_locked);
    row.about(Subject::Candidate(subject::Candidate { name: name.into(), is_in, is_locked }))
        .toned(!is_in, Tone::Faint)
}

pub fn variables(context: &Context) -> Result<Pane> {
    let (variables, model) = (context.listed_variables()?, crate::view::optional(context.model())?);
    let line = |variable: &std::sync::Arc<Binned>| {
        let is_in = model.as_ref().is_some_and(|model| model.member(&variable.name).is_some());
        let iv = variable.has_bins().then_some(variable.woe_table.iv);
        let name = Cell::Dotted { name: variable.name.clone(), is_chosen: is_in };
        about_variable(
            row![name, decimal(iv, 3), Cell::Bar(variable.woe_table.iv / 0.5)],
            context,
            &variable.name,
            is_in,
        )
    };
    let title = format!(
        "{} of {} in",
        model.as_ref().map_or(0, |model| model.members.len()),
        variables.len()
    );
    Ok(Pane::table(
        title,
        columns![variable: "Variable", iv: "IV", bar: ""],
        variables.iter().map(line),
    ))
}

pub fn headline(variable: &Binned, expected: Option<Trend>) -> String {
    let (iv, is_expected) =
        (variable.woe_table.iv, expected.is_some() && variable.shape() == expected);
    let as_expected = if is_expected { ", as expected" } else { "" };
    let trend =
        variable.describe_shape().map_or(String::new(), |shape| format!(" · {shape}{as_expected}"));
    format!("{} · IV {} {}{trend}", variable.name, fixed(iv, 3), variable.strength())
}

fn rows_heading(context: &Context) -> &'static str {
    if context.population().is_ok_and(|population| population.is_sampled) {
        "Weight"
    } else {
        "Rows"
    }
}

fn widest(woe: &[f64]) -> f64 {
    woe.iter().fold(0.5, |widest, woe| woe.abs().max(widest))
}

pub fn bin_subject(variable: &Binned, slot: usize) -> subject::Bin {
    let bin = &variable.bins.bins[slot];
    subject::Bin {
        number: slot + 1,
        anchor: variable.bins.anchor(slot),
        has_range: bin.range.is_some(),
        has_extras: bin.missing || !bin.codes.is_empty(),
        is_neutral: variable.is_neutral(slot),
        is_tied: variable.is_tied(slot),
        neighbour: variable
            .bins
            .anchor(slot + 1)
            .or_else(|| variable.bins.anchor(slot.checked_sub(1)?)),
    }
}

pub fn about_bins(pane: Pane, variable: &Binned) -> Pane {
    pane.about(Subject::Bins(subject::Bins {
        variable: variable.name.clone(),
        stated: stating_command(variable),
        specials: variable.classes.codes(),
    }))
}

pub fn in_validation(context: &Context, variable: &Binned) -> Result<WoeTable> {
    let (population, mut held) =
        (context.population()?, vec![Counts::default(); variable.bins.slots()]);
    if population.grades.is_some() {
        return Ok(variable.evidence_in(&population.as_binned(VALIDATION)));
    }
    for row in population.rows_in(VALIDATION) {
        held[usize::from(variable.codes[row])] += population.known.rows[row];
    }
    Ok(WoeTable::new(held))
}

pub fn bin_table(context: &Context) -> Result<Pane> {
    let variable = context.focused_variable()?;
    let (name, woe_table, choices) =
        (&variable.name, &variable.woe_table, context.plan.card.choices(&variable.name));
    // The table is drawn at once; the points join it when the model has caught up.
    let (model, points) = (context.model().ok(), context.points().ok());
    let scored = points.as_ref().and_then(|points| {
        points
            .card
            .variables
            .iter()
            .find(|scored| scored.name == *name && scored.bins == variable.bins)
    });
    // Own points move the fitted values, which only the model knows.
    let in_model =
        model.as_ref().and_then(|model| model.member(name)).map(|member| &member.variable);
    let variable =
        in_model.filter(|other| other.bins == variable.bins).unwrap_or(&variable).clone();
    let mark = |slot: usize| {
        let is_own =
            variable.has_own_woe(slot) || scored.is_some_and(|scored| scored.slots[slot].is_own);
        if is_own || variable.is_neutral(slot) {
            " *"
        } else if variable.is_tied(slot) {
            " ="
        } else if variable.bindings.iter().any(|binding| binding.slot == slot) {
            " ^"
        } else {
            ""
        }
    };
    let is_marked = |sign: &str| (0..variable.bins.unseen()).any(|slot| mark(slot).ends_with(sign));
    let held = in_validation(context, &variable)?;
    let member = model.as_ref().and_then(|model| model.member(name));
    let points_without = |binding: &Binding| {
        let slope = -member?.estimate.value * context.plan.card.points.calibration.slope;
        let (scale, gain) =
            (points.as_ref()?.card.scale, binding.without - variable.scores()[binding.slot]);
        Some(scale.round(scored?.slots[binding.slot].points + scale.factor * slope * gain))
    };
    let direction = context.plan.review.woe_display.factor().signum();
    let line = |slot: usize| {
        let (counts, woe) = (variable.outcomes.weighed(woe_table.counts[slot]), variable.woe[slot]);
        let binding = variable.bindings.iter().find(|binding| binding.slot == slot);
        let has_held = held.counts[slot].total() > 0.0 && held.total.has_both();
        let line = row![
            whole(slot + 1),
            format!("{}{}", variable.bins.label(slot), mark(slot)),
            count(counts.total()),
            percent(counts.bad_rate()),
            context.woe(woe),
            context.woe(variable.fitted.as_ref().map(|fitted| fitted[slot])),
            crate::view::pane::exact(scored.map(|scored| scored.slots[slot].points)),
            Cell::Balance(variable.scores()[slot] / widest(variable.scores()) * direction),
            context.woe(has_held.then_some(held.woe[slot])),
            percent(ratio(woe_table.counts[slot].total(), woe_table.total.total())),
            count(counts.goods),
            count(counts.bads),
            decimal(woe_table.iv_parts[slot], 4),
            binding.map_or("", |binding| binding.rule.name()),
            crate::view::pane::exact(binding.and_then(points_without)),
        ];
        line.about(Subject::Bin(bin_subject(&variable, slot)))
            .toned(!counts.has_both(), Tone::Warning)
    };
    let title = format!(
        "{}{}",
        headline(&variable, choices.expected),
        if choices.is_locked { " · locked" } else { "" }
    );
    let columns = columns![n: "N", bin: "Bin", rows: rows_heading(context), bad_rate: "Bad rate", woe: "WOE", fitted: "Fitted", points: "Points", bar: "", valid_woe: "Valid WOE", share: "Share", goods: "Goods", bads: "Bads", iv: "IV", rule: "Held by", points_without: "Else"];
    let reason = model
        .as_ref()
        .and_then(|model| model.exclusion_of(name))
        .map(|reason| format!("Out: {reason}"));
    let wrong_sign =
        member.and_then(|member| member.wrong_sign()).map(|how| format!("wrong sign: {how}"));

    let pane = Pane::table(title, columns, (0..variable.bins.unseen()).map(line))
        .without_if_blank("fitted")
        .without_if_blank("rule")
        .without_if_blank("points_without")
        .noting(Tone::Plain, reason)
        .noting(
            Tone::Faint,
            context
                .plan
                .data
                .sampling
                .is_ordinal()
                .then(|| "Bad rate is the mean place in the order: 0% is best.".into()),
        )
        .warn(wrong_sign)
        .warn(variable.warnings(choices.expected).into_iter().map(|warning| warning.detail))
        .noting(Tone::Plain, binding_notes(&variable.bindings, points_without))
        .noting(
            Tone::Plain,
            variable.bins.fallback.map(|slot| format!("Unseen values score as bin {}", slot + 1)),
        )
        .noting(Tone::Plain, is_marked("*").then(|| "* set by the analyst".into()))
        .noting(Tone::Plain, is_marked("=").then(|| "= tied by the analyst".into()));
    Ok(about_bins(pane, &variable))
}

/// A line for each rule, with the points that its bins would get without it.
fn binding_notes(
    bindings: &[Binding],
    points_without: impl Fn(&Binding) -> Option<f64>,
) -> Vec<String> {
    let note = |&rule: &Rule| {
        let held = || bindings.iter().filter(|binding| binding.rule == rule);
        held().next()?;
        let otherwise = |binding: &Binding| {
            Some(format!("{} in bin {}", exact(points_without(binding)?), binding.slot + 1))
        };
        Some(match text::some_of(held().filter_map(otherwise), 4) {
            points if points.is_empty() => format!("^ {rule}"),
            points => format!("^ {rule}; else {points}"),
        })
    };
    Rule::ALL.iter().filter_map(note).collect()
}

/// A fine class of a number, or a single category.
pub struct Class {
    pub label: String,
    /// Its lowest value.
    pub least: String,
    pub counts: Counts,
    pub slot: Option<usize>,
}

pub fn fine_classes(variable: &Binned) -> Vec<Class> {
    let class = |label: String, least: String, counts| Class {
        slot: variable.bins.find(&BinRef::Value(least.clone())),
        label,
        least,
        counts,
    };
    if let Values::Text(text) = &*variable.values {
        let mut levels: Vec<_> = text
            .levels
            .iter()
            .map(|level| class(level.clone(), level.clone(), Counts::default()))
            .collect();
        for (code, &counts) in text.codes.iter().zip(&variable.outcomes.rows) {
            if let Some(level) = levels.get_mut(code as usize) {
                level.counts += counts;
            }
        }
        levels.retain(|level| level.counts.total() > 0.0);
        let rank = |level: &Class| {
            (level.slot, variable.classes.order.iter().position(|other| *other == level.label))
        };
        levels.sort_by(|a, b| {
            rank(a).cmp(&rank(b)).then(
                a.counts
                    .bad_rate()
                    .partial_cmp(&b.counts.bad_rate())
                    .unwrap_or(a.label.cmp(&b.label)),
            )
        });
        return levels;
    }
    let described = variable.classes.ordered.iter().filter_map(|fine| {
        let Members::Span(least, greatest) = fine.members else { return None };
        let label = if least == greatest {
            exact(least)
        } else {
            format!("{} to {}", exact(least), exact(greatest))
        };
        Some(class(label, exact(least), fine.counts))
    });
    described.collect()
}

/// A number's class stands for a cut just before it, or for taking that cut away.
pub fn class_subject(variable: &Binned, index: usize, class: &Class) -> Subject {
    let bin = class.slot.map(|slot| bin_subject(variable, slot));
    if !variable.classes.is_numeric {
        return Subject::Category { bin, name: class.label.clone() };
    }
    let mut cuts = variable.bins.cuts();
    if index > 0 {
        let (after, until) = (variable.classes.span(index - 1).1, variable.classes.span(index).0);
        match cuts.iter().position(|&cut| after < cut && cut <= until) {
            Some(present) => drop(cuts.remove(present)),
            None => cuts.push(variable.classes.cut_before(index)),
        }
    }
    cuts.sort_by(f64::total_cmp);
    Subject::Class { bin, cut: cut_command(&variable.name, &cuts) }
}

pub fn classes(context: &Context) -> Result<Pane> {
    let variable = context.focused_variable()?;
    let classes = fine_classes(&variable);
    let woe: Vec<_> = classes.iter().map(|class| variable.woe_table.woe_of(class.counts)).collect();
    let line = |(index, class): (usize, &Class)| {
        let line = row![
            &class.label,
            count(variable.outcomes.weighed(class.counts).total()),
            percent(class.counts.bad_rate()),
            context.woe(woe[index]),
            count(class.slot.map(|slot| slot as f64 + 1.0)),
            context.woe(class.slot.map(|slot| variable.woe[slot])),
            Cell::Balance(woe[index] / widest(&woe))
        ];
        line.about(class_subject(&variable, index, class))
    };
    let columns = columns![class: "Class", rows: rows_heading(context), bad_rate: "Bad rate", woe: "WOE", bin: "Bin", bin_woe: "Bin WOE", bar: ""];
    let pane = Pane::table(
        format!("{} · fine classes", variable.name),
        columns,
        classes.iter().enumerate().map(line),
    );
    Ok(about_bins(pane, &variable))
}

pub fn methods(context: &Context) -> Result<Pane> {
    let (variable, population) = (context.focused_variable()?, context.population()?);
    if variable.classes.ordered.is_empty() {
        return Err(usage!("{} has only missing values and special codes", variable.name));
    }
    let held = population.as_binned(VALIDATION);
    let line = |&method: &Method| {
        let bins = binning::design(
            &variable.classes,
            &BinningOptions { method, ..variable.spec.limits.clone() },
            &Manual::default(),
        );
        let codes = bins.assign(&variable.values);
        let [trained, tested] = [&*variable.outcomes, &held]
            .map(|outcomes| WoeTable::new(outcomes.by_code(&codes, bins.slots())));
        let held_gini = crate::stats::ScoreDistribution::of(&trained.woe, &tested.counts).gini();
        let trend = Trend::of(
            &trained.counts[..bins.ranges().max(bins.groups_in_order(&variable.classes.order))],
        )
        .map_or("", Trend::name);
        let cuts = if variable.classes.is_numeric {
            bins.cuts().into_iter().map(exact).collect::<Vec<_>>().join(" ")
        } else {
            text::some_of(bins.groups().iter().map(|group| group.join("+")), 10)
        };
        row![
            method.name(),
            whole(bins.bins.len()),
            decimal(trained.iv, 3),
            decimal(trained.distribution().gini(), 3),
            decimal(held_gini, 3),
            trend,
            cuts
        ]
        .about(Subject::Choice(format!("auto {} method {method}", word(&variable.name))))
        .toned(
            method == variable.spec.limits.method && !variable.spec.manual.is_typed(),
            Tone::Good,
        )
    };
    Ok(Pane::table(
        format!("{} · methods", variable.name),
        columns![method: "Method", bins: "Bins", iv: "IV", gini: "Gini", valid_gini: "Valid Gini", trend: "Trend", cuts: "Cuts"],
        Method::ALL.iter().map(line)).noting(Tone::Faint, variable.curve.as_ref().map(|_| {
"These are for the variable alone. In the smooth fit, optimal bins follow its curve.".into() })))
}
