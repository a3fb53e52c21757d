//! The champion on the present rows. It reads them by its own formulas, not by this session's.

use std::sync::Arc;

use super::Champion;
use crate::analysis::evidence::validation::benchmark::Rival;
use crate::analysis::sample::population::Population;
use crate::card::links::aggregate_in;
use crate::card::{Card, Input};
use crate::data::{Column, Kind, Table, Values, number, spelling};
use crate::error::{Result, input};
use crate::quoting;
use crate::stats::Outcomes;
use crate::text::{find_name, plural, some_of};

const MOST_NAMED: usize = 12;

pub struct ChampionRows {
    pub champion: Arc<Champion>,
    /// For each of its variables. `None` where this data lacks what it is made from.
    pub variables: Vec<Option<Placed>>,
    /// What keeps it from scoring this data.
    pub fault: Option<String>,
    /// For each row, whether it learned from it. Otherwise, why that cannot be told.
    pub learned: Result<Vec<bool>, String>,
    pub warnings: Vec<String>,
}

/// A variable's value and slot in every row.
pub struct Placed {
    pub values: Arc<Values>,
    pub slots: Arc<Vec<u8>>,
}

impl ChampionRows {
    pub fn of(champion: Arc<Champion>, population: &Population) -> Result<Self> {
        let card = &champion.card;
        let columns = columns_of(population);
        let (table, fault) = inputs_of(card, &columns)?;
        let mut variables = Vec::new();
        let mut warnings = Vec::new();
        for variable in &card.variables {
            let Some(column) = table.get(&variable.name) else {
                variables.push(None);
                continue;
            };
            let slots = variable.bins.assign(&column.values);
            let is_unseen = |&(row, _): &(usize, f64)| slots[row] == variable.bins.unseen() as u8;
            let unseen = population.known.weights().filter(is_unseen).count();
            if unseen > 0 {
                let rows = plural(unseen, "row");
                warnings.push(format!("The champion never met the {} of {rows}.", variable.name));
            }
            variables.push(Some(Placed { values: column.values.clone(), slots: Arc::new(slots) }));
        }
        warnings.extend(card.inputs.iter().filter_map(|input| percent_doubt(input, &columns)));
        warnings.extend(other_aggregates(card, population));
        warnings.extend(other_outcome(card, population));
        let learned = champion.learned.among(&columns);
        Ok(Self { champion, variables, fault, learned, warnings })
    }

    pub fn scores(&self) -> Result<Vec<f64>> {
        if let Some(fault) = &self.fault {
            return Err(input!("{fault}"));
        }
        let slots = self.variables.iter().flatten().map(|placed| placed.slots.clone());
        Ok(self.champion.card.score_slots(slots.collect()).scores)
    }

    pub fn rival(&self) -> Result<Rival> {
        let rows = self.learned.iter().flatten().enumerate();
        let learned_from = rows.filter(|(_, is_learned)| **is_learned).map(|(row, _)| row);
        Ok(Rival::of_card(self.scores()?, learned_from.collect()))
    }

    /// Without the rows that it is known to have learned from.
    pub fn new_to_it(&self, outcomes: &Outcomes) -> Outcomes {
        outcomes.only(|row| !self.learned.as_ref().is_ok_and(|learned| learned[row]))
    }
}

/// The columns as they were read, and those that were derived, which may stand in for a lost one.
pub fn columns_of(population: &Population) -> Table {
    let mut table = population.applications.table.clone();
    for column in &population.table.columns {
        if table.get(&column.name).is_none() {
            table.columns.push(column.clone());
        }
    }
    table
}

/// The card's inputs and formulas, as far as they can be had, and what is wrong with the rest.
fn inputs_of(card: &Card, columns: &Table) -> Result<(Table, Option<String>)> {
    let mut table = Table { rows: columns.rows, columns: Vec::new() };
    let mut absent = Vec::new();
    let mut faults = Vec::new();
    for input in &card.inputs {
        match read_as(input, columns) {
            Ok(column) => table.columns.push(column),
            Err(_) if column_for(input, columns).is_none() => absent.push(&input.name),
            Err(error) => faults.push(error.to_string()),
        }
    }
    for formula in &card.formulas {
        if formula.expression.columns().iter().all(|name| table.get(name).is_some()) {
            table.set(Column::sharing(&formula.name, formula.expression.evaluate(&table)?));
        } else {
            table.columns.retain(|column| column.name != formula.name);
        }
    }
    if !absent.is_empty() {
        let names = some_of(absent, MOST_NAMED);
        faults.push(format!(
            "the champion needs {names}, which this data lacks; \
             if a column was renamed, derive it under its old name"
        ));
    }
    Ok((table, (!faults.is_empty()).then(|| faults.join("; "))))
}

fn column_for<'a>(input: &Input, table: &'a Table) -> Option<&'a Column> {
    Some(&table.columns[find_name("column", &input.name, table.names()).ok()?])
}

/// The column in the kind and the spellings that the champion knows.
pub(super) fn read_as(input: &Input, table: &Table) -> Result<Column> {
    let name = &input.name;
    let column = column_for(input, table).ok_or_else(|| input!("there is no column {name}"))?;
    let (kind, wanted) = (column.kind(), input.reading.kind);
    let misfit = || {
        input!(
            "the champion reads {name} as {wanted}, not {kind}; try: retype {typed} {wanted}",
            typed = quoting::column(name)
        )
    };
    let values = match (&*column.values, wanted) {
        (Values::Text(text), Kind::Categorical) => {
            match spelling::respelled(text, &input.reading.spellings) {
                Some((respelled, _)) => Arc::new(Values::Text(respelled)),
                None => column.values.clone(),
            }
        }
        _ if kind == wanted => column.values.clone(),
        (values, _) if values.missing_count() == values.len() => {
            Arc::new(Values::missing(wanted, values.len()))
        }
        (Values::Numbers(_), Kind::Categorical) => {
            Arc::new(Values::Text(column.values.categories().into_owned()))
        }
        (Values::Text(text), Kind::Numeric) => {
            let numbers: Option<Vec<_>> =
                text.levels.iter().map(|level| number::finite(level)).collect();
            let numbers = text.codes.look_up(&numbers.ok_or_else(misfit)?, f64::NAN);
            Arc::new(Values::Numbers(numbers.into()))
        }
        _ => return Err(misfit()),
    };
    Ok(Column::sharing(name, values))
}

fn percent_doubt(input: &Input, table: &Table) -> Option<String> {
    let is_alike = column_for(input, table)?.reading.percent == input.reading.percent;
    let name = &input.name;
    (!is_alike).then(|| format!("{name} has % signs in one file only, so its unit may differ."))
}

/// It takes the finished columns by their names, so these must mean what they did.
fn other_aggregates(card: &Card, population: &Population) -> Option<String> {
    let mut changed = Vec::new();
    for then in card.links.iter().flat_map(|link| &link.aggregates) {
        let now = aggregate_in(&population.applications.links, &then.name);
        if now.is_some_and(|(_, now)| now.wording("") != then.wording("")) {
            changed.push(&then.name);
        }
    }
    let names = some_of(&changed, MOST_NAMED);
    (!changed.is_empty()).then(|| format!("The champion had another definition of {names}."))
}

fn other_outcome(card: &Card, population: &Population) -> Option<String> {
    let then = card.reference.outcome.as_ref()?;
    let now = population.outcome.as_ref()?;
    let is_alike = then.column.name == now.column.name && then.bad == now.bad;
    (!is_alike).then(|| {
        let bad = some_of(&then.bad, MOST_NAMED);
        format!("The champion was made for another outcome: {} = {bad}.", then.column.name)
    })
}
