//! The alerts on the outcome, the columns and the samples.

use super::{Alert, Cause, Extent, Kind};
use crate::analysis::sample::checks::looks_like_a_weight;
use crate::analysis::sample::linking::WrittenLink;
use crate::analysis::sample::overlap::{copied_share, shared_by};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::roles::{Purpose, Role, Roles};
use crate::analysis::sample::samples::{REJECT, TRAIN, VALIDATION};
use crate::analysis::sample::target::reads_as_bad;
use crate::data::{Column, Values};
use crate::error::Result;
use crate::quoting;
use crate::stats::Counts;
use crate::text::{percent, plural, some_of};

/// Those that depend on the rows alone, whatever card is made of them.
pub fn of_rows(population: &Population, roles: &Roles) -> Result<Vec<Alert>> {
    let mut found = out_of_time(population);
    found.extend(shared_customers(population)?);
    found.extend(duplicate_rows(population));
    for column in &population.applications.table.columns {
        found.extend(unused_weight(column, population, roles));
        found.extend(repeated_id(column, population, roles));
    }
    Ok(found)
}

/// To ignore the column is to say that it is no weight.
fn unused_weight(column: &Column, population: &Population, roles: &Roles) -> Option<Alert> {
    let name = &column.name;
    let is_weighted =
        population.weight.is_some() || population.sampling.population_bad_rate.is_some();
    let is_free = matches!(roles.of(name), None | Some(Purpose::Unshared));
    if is_weighted || !is_free || !looks_like_a_weight(column) {
        return None;
    }
    let weights = column.values.numbers()?;
    let weighed =
        |(row, _): (usize, f64)| population.known.rows[row].scaled(weights.at(row).max(0.0));
    let with_it = population.known.weights().map(weighed).sum::<Counts>().bad_rate()?;
    let without = population.known.total.bad_rate()?;
    let first = weights.iter().find(|weight| !weight.is_nan())?;
    if weights.iter().all(|weight| weight.is_nan() || weight == first) {
        return None;
    }
    let text = format!(
        "{name} is named like a sample weight, and is not used. With it the bad rate is {}, and \
         not {}; try: weight {typed}",
        percent(with_it),
        percent(without),
        typed = quoting::column(name)
    );
    Some(Alert::new(Kind::UnusedWeight, text, Cause::Findings, Extent::names([name])))
}

fn repeated_id(column: &Column, population: &Population, roles: &Roles) -> Option<Alert> {
    let name = &column.name;
    let role = roles.of(name);
    let has_customers = population.sampling.customer_in(&population.table).is_some();
    if has_customers || matches!(role, Some(Purpose::Target | Purpose::Sample)) {
        return None;
    }
    let share = shared_by(column, role == Some(&Purpose::Stated(Role::Identifier)), population)?;
    let text = format!(
        "{} of the validation rows have a {name} that is in training too, which flatters the \
         card; try: customer {typed}",
        percent(share),
        typed = quoting::column(name)
    );
    Some(Alert::new(Kind::RepeatedId, text, Cause::Samples, Extent::ratio(share)).about(name))
}

fn duplicate_rows(population: &Population) -> Option<Alert> {
    let share = copied_share(population)?;
    let text = format!(
        "{} of the validation rows are copies of training rows, which flatters the card; try: \
         deduplicate",
        percent(share)
    );
    Some(Alert::new(Kind::DuplicateRows, text, Cause::Findings, Extent::ratio(share)))
}

/// Values of the outcome that count as good, though their words say otherwise.
pub fn doubtful_goods(population: &Population) -> Option<Alert> {
    let (rule, values) = population.target()?;
    if population.grades.is_some() || !matches!(values, Values::Text(_)) {
        return None;
    }
    let mut doubtful = rule.closed_over(values).good;
    doubtful.retain(|value| reads_as_bad(value));
    if doubtful.is_empty() {
        return None;
    }
    let listed = some_of(doubtful.iter().map(|value| format!("\"{value}\"")), 4);
    let text = format!("These count as good, but read like bad: {listed}.");
    Some(Alert::new(Kind::DoubtfulGoods, text, Cause::Target, Extent::names(doubtful)))
}

pub fn undated_link(link: &WrittenLink) -> Option<Alert> {
    let name = &link.name;
    let text = format!(
        "The link {name} has many rows for each key and no date, so rows from after the \
         application can reach its variables."
    );
    let alert = Alert::new(Kind::UndatedLink, text, Cause::Links, Extent::Fixed).about(name);
    link.may_know_the_future().then_some(alert)
}

pub fn lost_to_rejects(names: &[&String]) -> Option<Alert> {
    if names.is_empty() {
        return None;
    }
    let text =
        format!("Out of the model because the rejects file lacks them: {}.", some_of(names, 20));
    Some(Alert::new(Kind::LostToRejects, text, Cause::Columns, Extent::names(names)))
}

/// The out-of-time samples that are empty, or that overlap other dates.
fn out_of_time(population: &Population) -> Vec<Alert> {
    let sampling = &population.sampling;
    let mut found = Vec::new();
    for (index, (name, period)) in sampling.out_of_time.iter().enumerate() {
        let earlier = sampling.out_of_time[..index].iter();
        let overlapped = earlier
            .map(|(name, period)| (format!("the sample {name}"), *period))
            .chain(sampling.window.map(|window| ("the window".into(), window)))
            .find(|(_, other)| other.from <= period.to && period.from <= other.to);
        let is_empty = population.outcome.is_some()
            && population.filled_samples().all(|(_, filled)| filled != name)
            && !population.sealed_names().contains(&name.as_str());
        let text = match (overlapped, is_empty) {
            (Some((other, _)), true) => {
                format!("The sample {name} is empty: its dates overlap {other}.")
            }
            (Some((other, _)), false) => {
                format!("The dates of the sample {name} overlap {other}, and a row is in only one.")
            }
            (None, true) => format!("The sample {name} is empty."),
            (None, false) => continue,
        };
        let extent = Extent::names(is_empty.then_some("empty"));
        found.push(Alert::new(Kind::Sample, text, Cause::Samples, extent).about(name));
    }
    found
}

fn shared_customers(population: &Population) -> Result<Option<Alert>> {
    let Some(customers) = population.units()? else { return Ok(None) };
    let mut is_trained_on = vec![false; population.table.rows];
    for row in population.rows_in(TRAIN) {
        is_trained_on[customers[row] as usize] = true;
    }
    let mut shared = 0;
    for (&customer, sample) in customers.iter().zip(&population.samples) {
        if (VALIDATION..REJECT).contains(sample) && is_trained_on[customer as usize] {
            // Each customer counts once.
            is_trained_on[customer as usize] = false;
            shared += 1;
        }
    }
    if shared == 0 {
        return Ok(None);
    }
    let text = format!(
        "Training shares {} with another sample, which flatters that sample.",
        plural(shared, "customer")
    );
    Ok(Some(Alert::new(Kind::SharedCustomers, text, Cause::Samples, Extent::ratio(shared as f64))))
}
