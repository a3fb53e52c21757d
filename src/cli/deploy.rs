//! The batch commands that use a finished card.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::arguments::{Export, Monitor, Score, Verify};
use super::batch::{look, open};
use super::console::{print, print_json, print_panes, say, warn};
use super::options::{items, links, path_word, settings};
use crate::card::verification::{OtherScores, Verification};
use crate::card::{NewData, ScoreOptions, score_file};
use crate::data::{Source, write_atomically};
use crate::error::{Result, usage};
use crate::export::{self, Exporter, Format, Options, json};
use crate::progress::Progress;
use crate::session::words::word;
use crate::session::{Script, Session, check_not_among};
use crate::text::plural;
use crate::view::verification::{MOST_LISTED, causes_in, decisions_in, differences_in};
use crate::view::{Context, Pane, Tone, find_pane, report};

/// A long list of differences would push their causes off the screen.
const MOST_LISTED_AS_TEXT: usize = 10;

/// Each by its view and its key.
const MONITORING_PANES: [(&str, &str); 9] = [
    ("monitor", "bands"),
    ("drift", "variables"),
    ("drift", "bins"),
    ("periods", "periods"),
    ("outcomes", "bands"),
    ("outcomes", "overrides"),
    ("grade-check", "grades"),
    ("hit-rates", "rules"),
    ("monitor", "verdict"),
];

pub fn check_output(out: Option<&Path>, session: &Session, inputs: &[&Path]) -> Result<()> {
    let Some(out) = out else { return Ok(()) };
    check_not_among(out, inputs.iter().copied())?;
    session.check_output(out)
}

pub fn score(call: &Score, progress: &Progress) -> Result<()> {
    let session = Session::open(&call.session)?;
    let out = call.out.as_deref().filter(|out| *out != Path::new("-"));
    let links = call.linked.files()?;
    let inputs = [&call.session, &call.data].into_iter().chain(links.values());
    check_output(out, &session, &inputs.map(PathBuf::as_path).collect::<Vec<_>>())?;
    let card = session.derive(progress).deployed_card()?;
    let options = ScoreOptions {
        keep: items(&call.keep),
        woe: call.woe,
        points: call.points,
        reasons: call.reasons.into(),
    };
    let source = Source::open(&call.data)?;
    let data = NewData { source: &source, reading: &call.reading.options()?, links: &links };
    let summary = score_file(&card, data, &options, out, progress)?;
    warn(summary.warnings);
    if let Some(out) = out {
        say("", &format!("Scored {} into {}", plural(summary.rows as usize, "row"), out.display()));
    }
    Ok(())
}

/// Returns whether any result differs.
pub fn verify(call: &Verify, progress: &Progress) -> Result<bool> {
    let card = Session::open(&call.session)?.derive(progress).deployed_card()?;
    let source = Source::open(&call.file)?;
    let other = OtherScores {
        column: call.score.clone(),
        reading: call.reading.options()?,
        links: call.linked.files()?,
    };
    let found = Verification::read(&card, &source, &other, progress)?;

    let listed = if call.json { MOST_LISTED } else { MOST_LISTED_AS_TEXT };
    let differences = differences_in(&card, &found, listed);
    let decisions = decisions_in(&card, &found);
    let mut causes = causes_in(&card, &found);
    causes.notes.retain(|(tone, _)| *tone == Tone::Warning);
    warn(found.warnings.clone());
    match (call.json, found.differing) {
        (true, _) => print_json(&json::verify(&found, &causes, &differences, &decisions))?,
        (false, 0) => print(causes.title + "\n")?,
        (false, _) => print_panes([&causes, &differences])?,
    }
    if !call.json && found.decisions.differing > 0 {
        print_panes([&decisions])?;
    } else if !call.json && !found.decisions.columns.is_empty() {
        print(decisions.title + "\n")?;
    }
    Ok(found.has_differences())
}

/// Returns whether the verdict is one to fail on.
pub fn monitor(call: &Monitor, progress: &Progress) -> Result<bool> {
    let mut session = Session::open(&call.session)?;
    let reading: String =
        call.reading.commands()?.iter().map(|command| format!(" {command}")).collect();
    let mut monitoring =
        format!("monitor {}{}{reading}", path_word(&call.data), call.columns.words());
    for (name, path) in call.linked.files()? {
        monitoring += &format!(" link {} {}", word(&name), path_word(&path));
    }
    let lines = [settings(&call.set)?, call.commands.clone(), vec![monitoring]].concat();
    session.run_script(&Script::of(lines), progress)?;
    check_output(call.report.as_deref(), &session, &[&call.session])?;
    let report_file = match &call.report {
        Some(path) => Some((path, Format::of_report(path)?)),
        None => None,
    };

    look(&session, progress, |context| {
        let (_, findings) = report::overall(context)?;
        warn(context.observed()?.warnings.clone());
        if let Some((path, format)) = report_file {
            let options = Options { is_monitoring: true, ..Options::default() };
            write_atomically(path, &export::export(context, format, &options)?, false)?;
        }
        if call.json {
            print_json(&json::monitor(context)?)?;
        } else {
            print_panes(&monitoring_panes(context))?;
        }
        Ok(call.fail_on.is_some_and(|limit| findings.verdict as u8 >= limit as u8))
    })
}

/// Those that the data allows. Without outcomes, for one, some cannot be made.
fn monitoring_panes(context: &Context) -> Vec<Pane> {
    let build = |(view, key)| (find_pane(view, key).ok()?.build)(context).ok();
    MONITORING_PANES.into_iter().filter_map(build).collect()
}

pub fn export(call: &Export, progress: &Progress) -> Result<()> {
    let session = open(&call.session, call.data.as_deref(), progress)?;
    check_output(call.out.as_deref(), &session, &[&call.session])?;
    if call.format == Format::Xlsx && call.out.is_none() && std::io::stdout().is_terminal() {
        return Err(usage!("a workbook needs a file: --out report.xlsx"));
    }
    if matches!(call.format, Format::Html | Format::Markdown | Format::Xlsx) {
        if let Err(error) = session.derive(progress).loaded() {
            warn([format!("the report has only what the card holds, because {error}")]);
        }
        warn(session.drift_from_saved(progress));
    }
    let options = Options {
        dialect: call.dialect,
        table: call.table.clone(),
        links: links(&call.links)?,
        has_exact_names: call.exact_names,
        columns: call.columns.monitoring(),
        rows: call.rows,
        is_monitoring: false,
    };
    let bytes = look(&session, progress, |context| {
        let exporter = Exporter::new(context, call.format);
        warn(exporter.caveat(&options));
        exporter.write(&options)
    })?;
    match &call.out {
        Some(out) => write_atomically(out, &bytes, false),
        None => print(&bytes),
    }
}
