//! Step 3: one variable through time.

use super::bin_chart::as_percent;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::lasting::{LEAST_SHARE_LEFT, Lasting};
use crate::analysis::sample::periods::Periods;
use crate::data::date;
use crate::error::{Error, Result, optional, usage};
use crate::stats::{Counts, ratio};
use crate::text::fixed;
use crate::view::{Chart, Context, Pane, Place, Series, Stroke, Tone, columns};

fn no_date() -> Error {
    usage!("there is no application date; choose one with d in step 1, or: date COLUMN")
}

/// A line for each bin. `measure` takes its counts in a period, and those of all bins.
fn by_bin(
    context: &Context,
    what: &str,
    measure: fn(Counts, Counts) -> Option<f64>,
) -> Result<Pane> {
    let (variable, population) = (context.focused_variable()?, context.population()?);
    let date =
        population.table.find(context.plan.data.sampling.date.as_ref().ok_or_else(no_date)?)?;
    let periods =
        Periods::of(&date.values.numbers().ok_or_else(no_date)?.to_vec(), &population.known);
    let counts = periods.by_code(&population.known, &variable.codes, variable.bins.slots());
    let line = |slot: usize| {
        let values = counts
            .iter()
            .map(|period| as_percent(measure(period[slot], period.iter().copied().sum())));
        Series::in_columns(variable.bins.label(slot), Stroke::Line, values)
    };
    let places = periods.names.iter().map(|name| Place::named(name).ticked(name));
    let chart =
        Chart::new(["period", "%"], (0..variable.bins.unseen()).map(line)).in_columns(places);
    Ok(Pane::of_chart(format!("{} · {what} by {}", variable.name, date.name), chart))
}

pub fn shares(context: &Context) -> Result<Pane> {
    by_bin(context, "share of each bin", |bin, all| ratio(bin.total(), all.total()))
}

pub fn bad_rates(context: &Context) -> Result<Pane> {
    by_bin(context, "bad rate of each bin", |bin, _| bin.bad_rate())
}

/// The slope of the outcome on the variable's points, period by period.
pub fn effect(context: &Context) -> Result<Pane> {
    let variable = context.focused_variable()?;
    context.plan.data.sampling.date.as_ref().ok_or_else(no_date)?;
    let model = optional(context.model())?;
    let lasting = match model.as_ref().and_then(|model| model.exclusion_of(&variable.name)) {
        Some(Exclusion::Fades(lasting)) => Ok(lasting.clone()),
        Some(_) => Err("It is not in the card, so it has no effect to follow."),
        None => {
            let all = optional(context.lasting())?.unwrap_or_default();
            all.get(&variable.name).cloned().ok_or("There are too few dates or bads to judge.")
        }
    };
    let title = format!("{} · effect in training periods", variable.name);
    Ok(match lasting {
        Ok(lasting) => Pane::of_chart(title, slopes(&lasting))
            .noting(verdict_tone(&lasting), [verdict(&lasting)]),
        Err(why) => Pane::table(title, columns![period: "Period", slope: "Slope"], []).note(why),
    })
}

/// Those that left the card for it, and those that are in it even so.
pub fn unstable_variables(context: &Context) -> Result<Vec<String>> {
    let (model, in_card) = (context.model()?, context.lasting()?);
    let left =
        model.verdicts().filter(|(_, exclusion)| matches!(exclusion, Some(Exclusion::Fades(_))));
    let stayed = in_card.iter().filter(|(_, lasting)| lasting.fault().is_some());
    Ok(left
        .map(|(variable, _)| &variable.name)
        .chain(stayed.map(|(name, _)| name))
        .cloned()
        .collect())
}

fn slopes(lasting: &Lasting) -> Chart {
    let periods = &lasting.periods;
    let slopes = periods.iter().map(|(_, slope)| slope.map(|slope| slope.value));
    let least = lasting.earlier.map(|earlier| LEAST_SHARE_LEFT * earlier.value);
    let series = [
        Series::in_columns("slope", Stroke::Line, slopes),
        Series::in_columns("a third of the earlier", Stroke::Guide, periods.iter().map(|_| least)),
    ];
    let place = |&(start, _): &(f64, _)| {
        let month = date::month_index(start).map(date::format_month).unwrap_or_default();
        Place::named(format!("from {}", date::format(start))).ticked(month)
    };
    Chart::new(["period", "slope"], series).in_columns(periods.iter().map(place))
}

fn verdict_tone(lasting: &Lasting) -> Tone {
    if lasting.fault().is_some() { Tone::Warning } else { Tone::Plain }
}

fn verdict(lasting: &Lasting) -> String {
    match (lasting.fault(), lasting.earlier.zip(lasting.latest)) {
        (Some(fault), _) => format!("It {fault}"),
        (None, Some((earlier, latest))) => {
            format!(
                "No sign of fading: slope {}, lately {}",
                fixed(earlier.value, 2),
                fixed(latest.value, 2)
            )
        }
        (None, None) => "Its points hardly vary in one part of the period.".into(),
    }
}
