//! Options as the commands that they stand for.

use std::path::Path;

use super::arguments::{Columns, Decisions, Outcome, Reading};
use crate::analysis::evidence::monitor::Monitoring;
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
            let quoted = text.strip_prefix('"').and_then(|inner| {
                inner
                    .split_once("\",")
                    .map(|(item, after)| (item, Some(after)))
                    .or(Some((inner.strip_suffix('"')?, None)))
            });
            let (item, after) = quoted.unwrap_or_else(|| {
                text.split_once(',').map_or((text, None), |(item, after)| (item, Some(after)))
            });
            items.push(item.to_owned());
            rest = after;
        }
    }
    items
}

pub fn path_word(path: &Path) -> String {
    value(&path.to_string_lossy())
}

fn pair<'a>(option: &str, text: &'a str) -> Result<(&'a str, &'a str)> {
    text.rsplit_once('=').ok_or_else(|| usage!("--{option} takes NAME=VALUE, not \"{text}\""))
}

pub fn settings(pairs: &[String]) -> Result<Vec<String>> {
    pairs
        .iter()
        .map(|text| {
            pair("set", text).map(|(name, given)| format!("set {} {}", word(name), word(given)))
        })
        .collect()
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
        let retypings = self.retype.iter().map(|text| {
            pair("retype", text)
                .map(|(column, kind)| format!("retype {} {}", value(column), word(kind)))
        });
        self.overrides()
            .map(|(name, given)| Ok(format!("read {name} {}", word(given))))
            .chain(retypings)
            .collect()
    }

    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        for (name, given) in self.overrides() {
            options.set(name, given)?;
        }
        for text in &self.retype {
            pair("retype", text).and_then(|(column, kind)| options.retype(column, kind))?;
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
        let commands = [
            self.decision.as_ref().map(|column| {
                format!("decision {}{}", value(column), listing("rejected", &self.rejected))
            }),
            self.target.as_ref().map(|column| {
                format!(
                    "target {}{}{}",
                    word(column),
                    listing("bad", &self.bad),
                    listing("good", &self.good)
                )
            }),
            self.weight.as_ref().map(|column| format!("weight {}", value(column))),
        ];
        Ok(commands.into_iter().flatten().collect())
    }
}

impl Columns {
    pub fn monitoring(&self) -> Monitoring {
        let Outcome { target, bad, good, weight, decision, rejected } = self.outcome.clone();
        let (bad, good, rejected) = (items(&bad), items(&good), items(&rejected));
        Monitoring {
            by: self.by.clone(),
            id: self.id.clone(),
            target,
            bad,
            good,
            weight,
            decision,
            rejected,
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
        let named = named.into_iter().filter_map(|(keyword, column)| {
            Some(format!(" {keyword} {}", value(column.as_ref()?)))
        });
        named
            .chain([listing("bad", bad), listing("good", good), listing("rejected", rejected)])
            .collect()
    }
}

impl Decisions {
    /// The options' commands, then the script's, then those of `--do`.
    pub fn scripts(&self) -> Result<Vec<Script>> {
        let edition = self.edition.as_deref().map(Edition::parse).transpose()?;
        let mut lines = Vec::from_iter(edition.map(Edition::command));
        lines.extend(self.reading.commands()?);
        lines.extend(self.rejects.iter().map(|path| format!("rejects {}", path_word(path))));
        let ordinal = self.outcome.target.as_ref().filter(|_| !self.order.is_empty());
        lines.extend(
            Outcome {
                target: self.outcome.target.clone().filter(|_| ordinal.is_none()),
                ..self.outcome.clone()
            }
            .commands()?,
        );
        lines.extend(
            ordinal
                .map(|column| format!("ordinal {} {}", word(column), values(items(&self.order)))),
        );
        for (command, lists) in [("ignore", &self.ignore), ("protect", &self.protected)] {
            lines
                .extend((!lists.is_empty()).then(|| format!("{command} {}", values(items(lists)))));
        }
        lines.extend(
            (!self.special.is_empty()).then(|| format!("specials {}", values(&self.special))),
        );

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
        lines.extend(
            given
                .iter()
                .filter_map(|(name, given)| Some(format!("set {name} {}", word(given.as_ref()?)))),
        );
        lines.extend(settings(&self.set)?);
        lines.extend(
            self.infer
                .as_deref()
                .or(self.rejects.as_ref().map(|_| "fuzzy"))
                .map(|method| format!("infer {method}")),
        );
        lines.extend(
            self.import_points.iter().map(|path| format!("import-points {}", path_word(path))),
        );

        let mut scripts = vec![Script::of(lines)];
        if let Some(path) = &self.script {
            let text = if path == Path::new("-") {
                std::io::read_to_string(std::io::stdin())
            } else {
                std::fs::read_to_string(path)
            };
            scripts.push(Script {
                name: Some(path.display().to_string()),
                lines: text.map_err(Error::reading(path))?.lines().map(String::from).collect(),
            });
        }
        scripts.push(Script::of(
            self.commands.iter().cloned().chain(self.discover.then(|| "discover".into())).collect(),
        ));
        Ok(scripts)
    }
}
