//! Owns the session, and does all slow work away from the screen.

pub mod messages;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::evidence::monitor::Monitoring;
use crate::analysis::model::exclusion::Exclusion;
use crate::data::{Values, write_atomically};
use crate::error::{Error, Result, usage};
use crate::export::{self, Format, Options};
use crate::progress::Progress;
use crate::session::autosave::{Autosave, Opened, Place};
use crate::session::{DEMO_DATA, Derived, Session, Trial};
use crate::text::{fixed, natural_order, percent, signed, some_of};
use crate::view::{Context, Focus, Link, PaneSpec, VIEWS, find_view};
use messages::{Content, Facts, Names, Opening, Reply, Request, Task};

/// The figures that a change is measured by.
#[derive(Default)]
struct Figures {
    gini: Option<(String, f64)>,
    ivs: HashMap<String, f64>,
    /// The card's variables.
    members: Vec<String>,
}

struct OpenSession {
    session: Session,
    autosave: Autosave,
    /// The panes made since the last change, by view, position and focus.
    panes: HashMap<(usize, usize, Focus), Content>,
    figures: Figures,
    /// The names of those that are open.
    alerts: Vec<String>,
    is_measured: bool,
    is_settled: bool,
}

pub struct Worker {
    autosaves: PathBuf,
    open: Option<OpenSession>,
}

impl Worker {
    pub fn new(autosaves: PathBuf) -> Self {
        Self { autosaves, open: None }
    }

    /// `is_outdated` tells when a newer request is waiting, so that this one's view is no longer wanted.
    pub fn serve(&mut self, request: Request, is_outdated: bool, reply: &mut dyn FnMut(Reply)) {
        let Request { id, task, view, focus, progress } = request;
        if let Some((open, view)) = self.open.as_mut().zip(view) {
            open.autosave.set_place(Place {
                view: VIEWS[view].name.into(),
                variable: focus.variable.clone(),
            });
        }
        if let Some(task) = task {
            let outcome = self.perform(task, &progress, reply);
            reply(Reply::Done(
                outcome,
                self.open.as_ref().map(|open| Box::new(open.facts(&progress))),
            ));
        }
        let Some(open) = self.open.as_mut().filter(|_| !is_outdated) else {
            return reply(Reply::Finished(id, None));
        };
        // First whatever is quick, so that an edited bin table shows before the model has caught up.
        for is_quick_only in [true, false] {
            if let Some(view) = view {
                open.make_panes(view, &focus, is_quick_only, &progress, &mut |index, content| {
                    reply(Reply::Pane(id, index, content));
                });
            }
        }
        let is_due = !open.is_measured;
        reply(Reply::Finished(id, open.measure(&progress)));
        if is_due && let Some(alerts) = open.alerts(&progress) {
            reply(alerts);
        }
        if !open.is_settled {
            let settled = open.autosave.settle(&open.session, &progress);
            open.is_settled = !matches!(settled, Err(Error::Cancelled));
            if open.is_settled {
                reply(Reply::Saved(settled));
            }
        }
    }

    fn perform(
        &mut self,
        task: Task,
        progress: &Progress,
        reply: &mut dyn FnMut(Reply),
    ) -> Result<String> {
        let open = match (task, &mut self.open) {
            (Task::Open(opening), _) => return self.open(opening, progress, reply),
            (Task::Close, _) => return Ok(self.close(progress).unwrap_or_default()),
            (_, None) => Err(usage!("open a file first")),
            (task, Some(open)) => Ok((task, open)),
        };
        let (task, open) = open?;
        let session = &mut open.session;
        let change = match task {
            Task::Decide(lines) => match session.execute(&lines, Trial::Bins, progress)?.summary {
                None => return Ok("Nothing changed".into()),
                Some(summary) if lines.len() > 1 => format!("On {} marked rows: {summary}", lines.len()),
                Some(summary) => summary,
            },
            Task::Undo => format!("Undone: {}", session.undo()?),
            Task::Redo => format!("Redone: {}", session.redo()?),
            Task::Relink(path) => session.relink(path.as_deref(), progress).map(|()| {
                "Relinked. The card now follows from this data; undo does not bring other data back".into()
            })?,
            Task::Save(path) => return open.save(path, progress).inspect(|_| reply(Reply::Saved(Ok(())))),
            Task::Export(format, path, options) => return open.export(format, &path, *options, progress),
            Task::Write(path, bytes) => return open.write(&path, &bytes),
            Task::Open(_) | Task::Close => String::new(),
        };
        open.changed(reply);
        // Reading again is part of the task, where moving about does not restart it.
        let _ = open.session.derive(progress).loaded();
        Ok(change)
    }

    fn open(
        &mut self,
        opening: Opening,
        progress: &Progress,
        reply: &mut dyn FnMut(Reply),
    ) -> Result<String> {
        self.close(progress);
        let Opened { mut session, autosave, notice } =
            Autosave::open(&self.autosaves, &opening.path, opening.is_fresh)?;
        if let Some(saved_card) = saved_card_view(&session, progress) {
            reply(saved_card);
        }
        let history = session.history().clone();
        let is_new = history == Default::default() && autosave.name().is_none();
        if is_new {
            session.execute(&opening.first_decisions(), Trial::Names, progress)?;
        }
        for script in &opening.scripts {
            session.run_script(script, progress)?;
        }
        let is_changed = *session.history() != history && !session.history().is_blank();
        let derived = session.derive(progress);
        let fault = if derived.plan.data.sampling.target.is_some() {
            derived.classic_variables().map(drop)
        } else {
            derived.population().map(drop)
        };
        let notice = match fault {
            Err(error) if is_new || is_changed || matches!(error, Error::Cancelled) => {
                return Err(error);
            }
            Err(error) => Some(error.to_string()),
            Ok(()) => {
                let is_unstated = derived.plan.stated_edition.is_none();
                let of_edition = is_unstated.then(|| {
                    "This session has the defaults of edition 1; :edition 3 has better ones".into()
                });
                session.drift_from_saved(progress).or(notice).or(of_edition)
            }
        };
        let open = OpenSession {
            session,
            autosave,
            panes: HashMap::new(),
            figures: Figures::default(),
            alerts: Vec::new(),
            is_measured: false,
            is_settled: history == Default::default(),
        };
        let open = self.open.insert(open);
        if is_changed {
            open.changed(reply);
        }
        Ok(notice.unwrap_or_default())
    }

    /// Returns what to tell the user about where their work is.
    fn close(&mut self, progress: &Progress) -> Option<String> {
        let mut open = self.open.take().filter(|open| !open.session.history().is_blank())?;
        let settled = open.autosave.settle(&open.session, progress);
        let way_back = open.autosave.way_back();
        let way_back = if way_back == Path::new(DEMO_DATA) {
            "demo".into()
        } else {
            crate::session::words::word(&way_back.to_string_lossy())
        };
        Some(match (settled, open.autosave.name()) {
            (Ok(()), Some(name)) => format!("Saved {}", name.display()),
            (Ok(()) | Err(Error::Cancelled), _) => {
                format!("Your work is kept. To resume: scoredesk {way_back}")
            }
            (Err(error), _) => {
                format!("Not saved: {error}. Any autosave resumes with: scoredesk {way_back}")
            }
        })
    }
}

/// Names those that have left the card without being told to.
fn ousted_among(earlier: &[String], derived: &Derived) -> String {
    let Ok(model) = derived.quick_only().model() else { return String::new() };
    let is_ousted = |name: &&String| {
        !matches!(
            model.exclusion_of(name),
            None | Some(Exclusion::Dropped(_) | Exclusion::NotChosen)
        )
    };
    match some_of(earlier.iter().filter(is_ousted), 2) {
        names if names.is_empty() => names,
        names => format!("{names} left · "),
    }
}

/// Only where the data is large. Otherwise the card would flash by.
fn saved_card_view(session: &Session, progress: &Progress) -> Option<Reply> {
    const LARGE_BYTES: u64 = 4_000_000;
    let derived = session.derive(progress).quick_only();
    if derived.data_bytes() < LARGE_BYTES || derived.card().is_err() {
        return None;
    }
    let (view, context) = (
        find_view("points").ok()?,
        Context { derived, history: session.history(), focus: &Focus::default() },
    );
    let made = |(index, spec): (usize, &PaneSpec)| {
        Some((index, Ok(Arc::new((spec.build)(&context).ok()?))))
    };
    Some(Reply::SavedCard(view, VIEWS[view].panes().enumerate().filter_map(made).collect()))
}

/// For completion. Of numbers only the first rows are looked at, since this follows every edit.
fn few_values(values: &Values) -> Vec<String> {
    const MOST: usize = 50;
    if let Values::Text(text) = values {
        return if text.levels.len() <= MOST { text.levels.clone() } else { Vec::new() };
    }
    let mut first_rows = HashMap::new();
    for row in 0..values.len().min(10 * MOST) {
        first_rows.entry(values.key(row)).or_insert(row);
        if first_rows.len() > MOST / 2 {
            return Vec::new();
        }
    }
    let mut few: Vec<_> = first_rows.into_values().filter_map(|row| values.text(row)).collect();
    few.sort_by(|a, b| natural_order(a, b));
    few
}

impl OpenSession {
    fn changed(&mut self, reply: &mut dyn FnMut(Reply)) {
        self.panes.clear();
        (self.is_measured, self.is_settled) = (false, false);
        if let Err(error) = self.autosave.record(&self.session) {
            reply(Reply::Saved(Err(error)));
        }
    }

    fn save(&mut self, path: Option<PathBuf>, progress: &Progress) -> Result<String> {
        let path = path
            .or(self.autosave.name().map(Path::to_owned))
            .ok_or_else(|| usage!("the session has no name yet; give it one with :save FILE"))?;
        self.autosave.save_as(&self.session, &path, progress)?;
        self.is_settled = true;
        Ok(format!("Saved {}", path.display()))
    }

    fn export(
        &self,
        format: Format,
        path: &Path,
        mut options: Options,
        progress: &Progress,
    ) -> Result<String> {
        let context = Context {
            derived: self.session.derive(progress),
            history: self.session.history(),
            focus: &Focus::default(),
        };
        let monitored = context.plan.review.monitoring.clone().unwrap_or_default();
        options.columns = Monitoring { id: options.columns.id.or(monitored.id), ..monitored };
        let dialect = if matches!(format, Format::Sql | Format::CountsSql | Format::SampleSql) {
            format!(", for {} and the table {}", options.dialect, options.table)
        } else {
            String::new()
        };
        let caveat =
            export::caveat(&context, format).map_or(String::new(), |caveat| format!(" · {caveat}"));
        Ok(self.write(path, &export::export(&context, format, &options)?)? + &dialect + &caveat)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<String> {
        self.session.check_output(path)?;
        write_atomically(path, bytes, false).map(|()| format!("Wrote {}", path.display()))
    }

    fn facts(&self, progress: &Progress) -> Facts {
        let derived = self.session.derive(progress).quick_only();
        let outcome = derived.population().ok().and_then(|population| {
            let rule = population.outcome.as_ref()?;
            let bad = population.grades.as_ref().map_or_else(
                || some_of(&rule.bad, 1),
                |grades| format!("{} or worse", grades.names[grades.first_bad]),
            );
            Some((
                rule.column.name.clone(),
                format!("={bad} {}", percent(population.known.total.bad_rate()?)),
            ))
        });
        let (table, roles) =
            (derived.columns(), derived.roles().ok().filter(|_| outcome.is_some()));
        let columns = || table.iter().flat_map(|table| &table.columns);
        let shown = self.autosave.name().unwrap_or(derived.data_path());
        Facts {
            file: if shown != Path::new(DEMO_DATA) {
                shown.file_name().unwrap_or_default().to_string_lossy().into()
            } else {
                "synthetic demo".into()
            },
            outcome,
            has_data: table.is_ok(),
            has_many_outcomes: derived.population().is_ok_and(|population| {
                population.target().is_some_and(|(_, values)| few_values(values).len() > 2)
            }),
            is_named: self.autosave.name().is_some(),
            place: self.autosave.place().cloned(),
            names: Names {
                columns: columns().map(|column| column.name.clone()).collect(),
                predictors: columns()
                    .map(|column| column.name.clone())
                    .filter(|name| roles.as_ref().is_some_and(|roles| roles.of(name).is_none()))
                    .collect(),
                values: Arc::new(
                    columns()
                        .map(|column| (column.name.clone(), few_values(&column.values)))
                        .collect(),
                ),
                snapshots: derived
                    .plan
                    .paperwork
                    .snapshots
                    .iter()
                    .map(|(name, _)| name.clone())
                    .collect(),
                themes: Vec::new(),
            },
        }
    }

    fn make_panes(
        &mut self,
        view: usize,
        focus: &Focus,
        is_quick_only: bool,
        progress: &Progress,
        send: &mut dyn FnMut(usize, Content),
    ) {
        let derived = self.session.derive(progress);
        let derived = if is_quick_only { derived.quick_only() } else { derived };
        let mut specs: Vec<_> = VIEWS[view].panes().enumerate().collect();
        specs.sort_by_key(|(_, spec)| is_quick_only && spec.link != Link::Follows);
        for (index, spec) in specs {
            let focus = Focus {
                variable: focus.variable.clone().filter(|_| spec.link == Link::Follows),
                ..focus.clone()
            };
            let key = (view, index, focus);
            if let Some(known) = self.panes.get(&key) {
                if is_quick_only {
                    send(index, known.clone());
                }
                continue;
            }
            let made =
                (spec.build)(&Context { derived, history: self.session.history(), focus: &key.2 });
            if matches!(made, Err(Error::Cancelled)) || progress.check().is_err() {
                continue;
            }
            let content = made.map(Arc::new).map_err(|error| error.to_string());
            // A quick pane may lack its points.
            if !is_quick_only || !matches!(derived.points(), Err(Error::Cancelled)) {
                self.panes.insert(key, content.clone());
            }
            send(index, content);
        }
    }

    fn alerts(&mut self, progress: &Progress) -> Option<Reply> {
        let derived = self.session.derive(progress);
        let mut open = match derived.alerts() {
            Err(Error::Cancelled) => return None,
            Err(error)
                if derived.plan.data.sampling.target.is_some() && derived.loaded().is_ok() =>
            {
                self.alerts.clear();
                return Some(Reply::Alerts(0, Some(format!("There is no card now: {error}"))));
            }
            alerts => alerts.unwrap_or_default(),
        };
        open.retain(|alert| alert.accepted.is_none());
        let earlier = std::mem::replace(
            &mut self.alerts,
            open.iter().map(|alert| alert.id.clone()).collect(),
        );
        let new: Vec<_> = open
            .iter()
            .filter(|alert| !earlier.contains(&alert.id))
            .map(|alert| alert.text.as_str())
            .collect();
        let more = if new.len() > 1 {
            format!(" And {} more; ! lists them.", new.len() - 1)
        } else {
            String::new()
        };
        Some(Reply::Alerts(open.len(), new.first().map(|first| format!("{first}{more}"))))
    }

    /// What the changes since the last measurement did to the IV and the Gini.
    fn measure(&mut self, progress: &Progress) -> Option<String> {
        let derived = self.session.derive(progress);
        let (population, points) =
            (!self.is_measured).then(|| (derived.population(), derived.points()))?;
        let (sample, name) = population.as_ref().ok()?.judging_sample();
        let points = points.ok()?;
        let gini = points.distribution_of(sample).gini().map(|gini| (name.to_owned(), gini));
        let members = points.card.variables.iter().map(|variable| variable.name.clone()).collect();
        let ivs = derived
            .variables()
            .unwrap_or_default()
            .iter()
            .map(|variable| (variable.name.clone(), variable.woe_table.iv))
            .collect();
        let before = std::mem::replace(&mut self.figures, Figures { gini, ivs, members });
        self.is_measured = true;
        let moved: Vec<_> = self
            .figures
            .ivs
            .iter()
            .filter_map(|(name, &iv)| Some((iv, iv - before.ivs.get(name)?)))
            .filter(|(_, change)| *change != 0.0)
            .collect();
        let of_iv = if let [(iv, change)] = moved[..] {
            format!("IV {} ({}) · ", fixed(iv, 3), signed(change, 3))
        } else {
            String::new()
        };
        let ousted = ousted_among(&before.members, &derived);
        let ((name, now), (_, earlier)) = self
            .figures
            .gini
            .as_ref()
            .zip(before.gini)
            .filter(|(now, earlier)| now.0 == earlier.0)?;
        (*now != earlier || !of_iv.is_empty()).then(|| {
            format!("{ousted}{of_iv}{name} Gini {} ({})", fixed(*now, 3), signed(now - earlier, 3))
        })
    }
}
