//! The linked tables: what matched, the variables that they give, and one applicant's rows.

use std::sync::Arc;

use crate::analysis::sample::linking::{Matched, WrittenLink, guessing};
use crate::card::links::{Aggregate, Link};
use crate::data::{self, Values};
use crate::error::{Result, usage};
use crate::ordering::ShortSort;
use crate::session::commands::{aggregate_terms, link_terms};
use crate::session::plan::no_link;
use crate::session::words::{value, word};
use crate::text::{count, plural};
use crate::view::pane::{exact, whole};
use crate::view::subject::Definition;
use crate::view::{Cell, Column, Context, Pane, Subject, Tone, columns, row};

const MOST_ROWS_SHOWN: usize = 200;

fn stated_links<'a>(context: &Context<'a>) -> Result<&'a [WrittenLink]> {
    let links = &context.plan.data.links;
    if links.is_empty() { Err(no_link()) } else { Ok(links) }
}

/// One line, for a log.
pub fn link_summary(matched: &Matched) -> String {
    let Matched { link, own, rejects, rows, .. } = matched;
    let of =
        |part: usize, all: usize, noun| format!("{} of {}", count(part as f64), plural(all, noun));
    let mut parts = vec![format!("{} match", of(own.matched, own.all, "application"))];
    if rejects.all > 0 {
        parts.push(of(rejects.matched, rejects.all, "reject"));
    }
    parts.push(of(rows.matched, matched.linked.table.rows, "linked row"));
    if let Some(dating) = &link.dating {
        parts.push(format!("{} too late by {}", count(rows.too_late as f64), dating.column));
    }
    let how = if link.is_joined { "joined" } else { "linked" };
    format!("{} is {how} on {}: {}", link.name, link.key.name, parts.join(" · "))
}

/// What an applicant's rows are, in a sentence.
fn terms(link: &Link) -> String {
    let Link { name, key, their_key, .. } = link;
    let keys = match key.name == their_key.name {
        true => key.name.clone(),
        false => format!("{} = {}", key.name, their_key.name),
    };
    let rows = if link.is_joined { "one row" } else { "all rows" };
    match &link.dating {
        Some(dating) => {
            let until = if dating.takes_same_day { "up to" } else { "before" };
            let (theirs, own) = (&dating.column, &dating.day.name);
            format!("{name}: {rows} by {keys}, with {theirs} {until} the application's {own}.")
        }
        None => format!("{name}: {rows} by {keys}, whatever their date."),
    }
}

fn undated_advice(context: &Context, written: &WrittenLink, matched: &Matched) -> String {
    let name = &written.name;
    let date = context.plan.data.sampling.date.as_deref();
    let advice = match guessing::date(&matched.linked.table, date) {
        Some(column) => {
            format!("; to keep them out, add to the link command: dated {}", value(column))
        }
        None => String::new(),
    };
    format!("{name}: rows from after the application may be among them{advice}")
}

pub fn links(context: &Context) -> Result<Pane> {
    let mut rows = Vec::new();
    let mut notes = Vec::new();
    for written in stated_links(context)? {
        let matched = context.matched(written)?;
        let Matched { link, own, rejects, rows: theirs, .. } = &*matched;
        let if_dated = |number| if link.dating.is_some() { whole(number) } else { exact(None) };
        let definition = Definition {
            command: format!("link {}", word(&link.name)),
            stated: link_terms(written),
            link: link.name.clone(),
        };
        let line = row![
            &link.name,
            whole(own.all),
            whole(own.matched),
            whole(own.with_rows),
            if rejects.all > 0 { whole(rejects.matched) } else { exact(None) },
            whole(matched.linked.table.rows),
            whole(theirs.matched),
            if_dated(theirs.too_late)
        ];
        let is_open = written.may_know_the_future();
        rows.push(line.about(Subject::Definition(definition)).toned(is_open, Tone::Warning));

        notes.push((Tone::Plain, terms(link)));
        notes.extend(is_open.then(|| (Tone::Warning, undated_advice(context, written, &matched))));
        let named = |note| (Tone::Warning, format!("{}: {note}", link.name));
        notes.extend(matched.notes().into_iter().map(named));
    }
    let columns = columns![
        link: "Link",
        applications: "Applications",
        matched: "Matched",
        with_rows: "With rows",
        rejects_matched: "Rejects matched",
        rows: "Its rows",
        rows_matched: "Matched",
        too_late: "Too late",
    ];
    let pane = Pane::table("Linked tables", columns, rows).without_if_blank("rejects_matched");
    Ok(Pane { notes, ..pane })
}

/// The link and the application that the view is asked about.
struct Asked {
    matched: Arc<Matched>,
    application: usize,
}

impl Asked {
    /// Without arguments: the last link, and the first application that has rows in it.
    fn of(context: &Context) -> Result<Self> {
        let links = stated_links(context)?;
        let mut link = &links[links.len() - 1];
        let mut row = None;
        for argument in &context.focus.arguments {
            match argument.parse::<usize>() {
                Ok(number) => row = Some(number),
                Err(_) => link = &links[context.plan.data.find_link(argument)?],
            }
        }
        let matched = context.matched(link)?;
        let all = matched.matches.applications();
        let application = match row {
            Some(row) if (1..=all).contains(&row) => row - 1,
            Some(row) => {
                return Err(usage!("there is no row {row}; the data has {}", plural(all, "row")));
            }
            None => (0..all).find(|&row| matched.matches.has_rows(row)).unwrap_or(0),
        };
        Ok(Self { matched, application })
    }

    fn subject(&self) -> Subject {
        Subject::LinkedRows { link: self.matched.link.name.clone(), row: self.application + 1 }
    }
}

fn cell(column: &data::Column, row: usize) -> Cell {
    match &*column.values {
        Values::Numbers(numbers) => exact(numbers.at(row)),
        values => values.text(row).unwrap_or_default().into(),
    }
}

pub fn applicant(context: &Context) -> Result<Pane> {
    let asked = Asked::of(context)?;
    let Asked { matched, application } = &asked;
    let Matched { link, linked, matches, .. } = &**matched;
    let is_dated_by = |name: &str| link.dating.as_ref().is_some_and(|it| it.column == name);
    let mut shown: Vec<_> = linked.table.columns.iter().enumerate().collect();
    shown.retain(|(_, column)| column.name != link.their_key.name);
    shown.order_by_key(|(_, column)| !is_dated_by(&column.name));

    let known = matched.known_to(*application);
    let all = matches.rows_of(&linked.index, *application);
    let mut rows = Vec::new();
    for (place, &row) in all.iter().enumerate().rev().take(MOST_ROWS_SHOWN) {
        let is_undated =
            |(_, it): &(usize, &data::Column)| is_dated_by(&it.name) && it.values.is_missing(row);
        rows.push(if place < known.rows {
            row!["yes"].with(shown.iter().map(|&(at, _)| cell(&known.columns[at], place)))
        } else {
            let why = match place {
                1.. if link.is_joined => "repeat",
                _ if shown.iter().any(is_undated) || matches.lacks_day(*application) => "no date",
                _ => "too late",
            };
            row![why].with(shown.iter().map(|(_, it)| cell(it, row))).toned(true, Tone::Faint)
        });
    }

    let table = &context.population()?.applications.table;
    let own =
        link.own_inputs().filter_map(|input| table.get(&input.name)?.values.text(*application));
    let own: String = own.map(|text| format!(" · {text}")).collect();
    let known_of_all = format!("{} of {}", known.rows, plural(all.len(), "row"));
    let title = format!("Row {} knew {known_of_all} of {}{own}", application + 1, link.name);
    let of_table = shown.iter().map(|(_, column)| Column::named(&column.name));
    Ok(Pane::table(title, columns![known: "Known"].into_iter().chain(of_table), rows)
        .about(asked.subject()))
}

pub fn definition_of(link: &Link, aggregate: &Aggregate) -> String {
    match aggregate.picked_column().filter(|_| aggregate.is_joined_column(link)) {
        Some(column) => format!("{} {column}", link.name),
        None => aggregate_terms(&link.name, aggregate),
    }
}

/// The aggregates as they were written, and the joined columns.
pub fn variables(context: &Context) -> Result<Pane> {
    let asked = Asked::of(context)?;
    let applications = &context.population()?.applications;
    let mut rows = Vec::new();
    for (link, written) in applications.links.iter().zip(stated_links(context)?) {
        for aggregate in &link.aggregates {
            let name = &aggregate.name;
            let typed = written.aggregates.iter().find(|typed| typed.name == *name);
            let stated = definition_of(link, typed.unwrap_or(aggregate));
            let value = applications.table.find(name)?.values.text(asked.application);
            let line = row![name, value.unwrap_or_default(), &stated];
            let command = format!("aggregate {}", word(name));
            let definition = Definition { command, stated, link: link.name.clone() };
            rows.push(if typed.is_some() {
                line.about(Subject::Definition(definition))
            } else {
                line
            });
        }
    }
    let title = format!("{} from links", plural(rows.len(), "variable"));
    let of_row = format!("In row {}", asked.application + 1);
    let columns = columns![variable: "Variable", value: of_row, definition: "Made by"];
    Ok(Pane::table(title, columns, rows).about(asked.subject()))
}
