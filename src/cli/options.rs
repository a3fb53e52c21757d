//! Options as the commands that they stand for.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use super::arguments::{Columns, Decisions, Linked, Outcome, Reading};
use crate::analysis::evidence::monitor::Monitoring;
use crate::card::links::LinkedFiles;
use crate::data::ReadOptions;
use crate::error::{Error, Result, usage};
use crate::session::Script;
use crate::session::settings::Edition;
use crate::session::words::{value, values, word};

/// Splits lists at commas. An item in double quotes may hold commas.
pub fn items(lists: &[String]) -> Vec<String> {
    let mut items = Vec::new();
    for list in lists {
        let mut rest = Some(list.as_str());
        while let Some(text) = rest {
            let (item, after) = first_item(text);
            items.push(item.to_owned());
            rest = after;
        }
    }
    items
}

/// And what follows its comma, if it has one.
fn first_item(list: &str) -> (&str, Option<&str>) {
    if let Some(inner) = list.strip_prefix('"') {
        if let Some((item, after)) = inner.split_once("\",") {
            return (item, Some(after));
        }
        if let Some(item) = inner.strip_suffix('"') {
            return (item, None);
        }
    }
    match list.split_once(',') {
        Some((item, after)) => (item, Some(after)),
        None => (list, None),
    }
}

pub fn path_word(path: &Path) -> String {
    value(&path.to_string_lossy())
}

fn pair<'a>(option: &str, text: &'a str) -> Result<(&'a str, &'a str)> {
    text.rsplit_once('=').ok_or_else(|| usage!("--{option} takes NAME=VALUE, not \"{text}\""))
}

pub fn settings(pairs: &[String]) -> Result<Vec<String>> {
    let mut commands = Vec::new();
    for text in pairs {
        let (name, given) = pair("set", text)?;
        commands.push(format!("set {} {}", word(name), word(given)));
    }
    Ok(commands)
}

/// By the name of the link. A path or a table may have an equals sign, and that name has none.
pub fn links<T: for<'a> From<&'a str>>(pairs: &[String]) -> Result<BTreeMap<String, T>> {
    let mut links = BTreeMap::new();
    for text in pairs {
        let Some((name, place)) = text.split_once('=').filter(|(_, place)| !place.is_empty())
        else {
            return Err(usage!("--link takes NAME=FILE, or for SQL NAME=TABLE, not \"{text}\""));
        };
        if links.insert(name.to_owned(), place.into()).is_some() {
            return Err(usage!("--link is given twice for {name}"));
        }
    }
    Ok(links)
}

impl Linked {
    pub fn files(&self) -> Result<LinkedFiles> {
        links(&self.links)
    }
}

fn listing(keyword: &str, lists: &[String]) -> String {
    if lists.is_empty() { String::new() } else { format!(" {keyword} {}", values(items(lists))) }
}

impl Reading {
    fn overrides(&self) -> impl Iterator<Item = (&str, &String)> {
        let given = [
            &self.delimiter,
            &self.header,
            &self.encoding,
            &self.sheet,
            &self.ragged,
            &self.quotes,
            &self.member,
        ];
        ReadOptions::NAMES
            .iter()
            .zip(given)
            .filter_map(|(name, given)| Some((*name, given.as_ref()?)))
    }

    pub fn commands(&self) -> Result<Vec<String>> {
        let mut commands = Vec::new();
        for (name, given) in self.overrides() {
            commands.push(format!("read {name} {}", word(given)));
        }
        for text in &self.retype {
            let (column, kind) = pair("retype", text)?;
            commands.push(format!("retype {} {}", value(column), word(kind)));
        }
        Ok(commands)
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        for (name, given) in self.overrides() {
            options.set(name, given)?;
        }
        for text in &self.retype {
            let (column, kind) = pair("retype", text)?;
            options.retype(column, kind)?;
        }
        Ok(options)
    }
}

impl Outcome {
    fn commands(&self) -> Result<Vec<String>> {
        if self.target.is_none() && self.bad.len() + self.good.len() > 0 {
            return Err(usage!("--bad and --good need --target"));
        }
        if self.decision.is_none() && !self.rejected.is_empty() {
            return Err(usage!("--rejected needs --decision"));
        }

        let mut commands = Vec::new();
        if let Some(column) = &self.decision {
            let rejected = listing("rejected", &self.rejected);
            commands.push(format!("decision {}{rejected}", value(column)));
        }
        if let Some(column) = &self.target {
            let (bad, good) = (listing("bad", &self.bad), listing("good", &self.good));
            commands.push(format!("target {}{bad}{good}", word(column)));
        }
        if let Some(column) = &self.weight {
            commands.push(format!("weight {}", value(column)));
        }
        Ok(commands)
    }
}

impl Columns {
    pub fn monitoring(&self) -> Monitoring {
        let Outcome { target, bad, good, weight, decision, rejected } = self.outcome.clone();
        Monitoring {
            by: self.by.clone(),
            id: self.id.clone(),
            target,
            bad: items(&bad),
            good: items(&good),
            weight,
            decision,
            rejected: items(&rejected),
            ..Monitoring::default()
        }
    }

    /// What follows the file in a `monitor` command.
    pub fn words(&self) -> String {
        let Outcome { target, bad, good, weight, decision, rejected } = &self.outcome;
        let named = [
            ("by", &self.by),
            ("id", &self.id),
            ("target", target),
            ("weight", weight),
            ("decision", decision),
        ];
        let mut words = String::new();
        for (keyword, column) in named {
            if let Some(column) = column {
                words += &format!(" {keyword} {}", value(column));
            }
        }
        words + &listing("bad", bad) + &listing("good", good) + &listing("rejected", rejected)
    }
}

impl Decisions {
    /// The options' commands, then the script's, then those of `--do`.
    pub fn scripts(&self) -> Result<Vec<Script>> {
        let mut scripts = vec![Script::of(self.option_commands()?)];
        if let Some(path) = &self.script {
            scripts.push(read_script(path)?);
        }
        let mut last = self.commands.clone();
        if self.discover {
            last.push("discover".into());
        }
        scripts.push(Script::of(last));
        Ok(scripts)
    }

    fn option_commands(&self) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        if let Some(edition) = &self.edition {
            lines.push(Edition::parse(edition)?.command());
        }
        lines.extend(self.reading.commands()?);
        if let Some(path) = &self.rejects {
            lines.push(format!("rejects {}", path_word(path)));
        }
        lines.extend(self.outcome_commands()?);
        for (command, lists) in [("ignore", &self.ignore), ("protect", &self.protected)] {
            if !lists.is_empty() {
                lines.push(format!("{command} {}", values(items(lists))));
            }
        }
        if !self.special.is_empty() {
            lines.push(format!("specials {}", values(&self.special)));
        }
        lines.extend(self.named_settings());
        lines.extend(settings(&self.set)?);
        if let Some(method) = &self.infer {
            lines.push(format!("infer {method}"));
        } else if self.rejects.is_some() {
            lines.push("infer fuzzy".into());
        }
        if let Some(path) = &self.import_points {
            lines.push(format!("import-points {}", path_word(path)));
        }
        Ok(lines)
    }

    /// With `--order`, the target is chosen by `ordinal` in place of `target`.
    fn outcome_commands(&self) -> Result<Vec<String>> {
        match &self.outcome.target {
            Some(column) if !self.order.is_empty() => {
                let mut commands = Outcome { target: None, ..self.outcome.clone() }.commands()?;
                commands.push(format!("ordinal {} {}", word(column), values(items(&self.order))));
                Ok(commands)
            }
            _ => self.outcome.commands(),
        }
    }

    /// The settings that have an option of their own.
    fn named_settings(&self) -> Vec<String> {
        let given = [
            ("validation", &self.validation),
            ("seed", &self.seed),
            ("weight-kind", &self.weight_kind.map(|kind| kind.to_string())),
            ("method", &self.method.map(|method| method.to_string())),
            ("trend", &self.trend.map(|trend| trend.to_string())),
            ("max-bins", &self.max_bins),
            ("min-bin-size", &self.min_bin_size),
            ("min-iv", &self.min_iv),
            ("max-corr", &self.max_corr),
            ("fit", &self.fit.map(|fit| fit.to_string())),
            ("select", &self.select.map(|select| select.to_string())),
            ("base-score", &self.base_score),
            ("base-odds", &self.base_odds),
            ("pdo", &self.pdo),
        ];
        let mut commands = Vec::new();
        for (name, given) in given {
            if let Some(given) = given {
                commands.push(format!("set {name} {}", word(given)));
            }
        }
        commands
    }
}

fn read_script(path: &Path) -> Result<Script> {
    let is_standard_input = path == Path::new("-");
    let text =
        if is_standard_input { io::read_to_string(io::stdin()) } else { fs::read_to_string(path) };
    Ok(Script {
        name: Some(path.display().to_string()),
        lines: text.map_err(Error::reading(path))?.lines().map(String::from).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_item_may_stand_anywhere_in_a_list() {
        assert_eq!(
            items(&[r#""a,b",c,"d,e""#.into(), r#""f,g",h"#.into()]),
            ["a,b", "c", "d,e", "f,g", "h"]
        );
    }
}
