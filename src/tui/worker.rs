//! Owns the session, and does all slow work away from the screen.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::messages::{Content, Facts, Names, Opening, Reply, Request, Task};
use crate::analysis::finding::Finding;
use crate::data::write_atomically;
use crate::error::{Error, Result, usage};
use crate::export::{self, Format, Options};
use crate::progress::Progress;
use crate::session::autosave::{Keeper, Opened, Place};
use crate::session::{DEMO_DATA, DEMO_SETUP, Session, Trial};
use crate::text::{fixed, percent, signed, some_of};
use crate::view::{Context, Focus, Link, VIEWS};

/// The figures that a change is measured by.
#[derive(Default)]
struct Figures {
    gini: Option<(String, f64)>,
    ivs: HashMap<String, f64>,
}

struct Desk {
    session: Session,
    keeper: Keeper,
    /// The panes made since the last change, by view, position and focus.
    panes: HashMap<(usize, usize, Focus), Content>,
    figures: Figures,
    alerts: Vec<Finding>,
    is_measured: bool,
    is_settled: bool,
}

pub struct Worker {
    autosaves: PathBuf,
    desk: Option<Desk>,
}

impl Worker {
    pub fn new(autosaves: PathBuf) -> Self {
        Self { autosaves, desk: None }
    }

    /// `is_outdated` tells when a newer request is waiting, so that this one's view is no longer wanted.
    pub fn serve(&mut self, request: Request, is_outdated: bool, reply: &mut dyn FnMut(Reply)) {
        let Request { id, task, view, focus, progress } = request;
        if let Some((desk, view)) = self.desk.as_mut().zip(view) {
            desk.keeper.set_place(Place { view: VIEWS[view].name.into(), variable: focus.variable.clone() });
        }
        if let Some(task) = task {
            let outcome = self.perform(task, &progress, reply);
            reply(Reply::Done(outcome, self.desk.as_ref().map(|desk| Box::new(desk.facts(&progress)))));
        }
        let Some(desk) = self.desk.as_mut().filter(|_| !is_outdated) else {
            return reply(Reply::Finished(id, None));
        };
        // First whatever is quick, so that an edited bin table shows before the model has caught up.
        for is_hurried in [true, false] {
            view.iter().for_each(|&view| {
                desk.make_panes(view, &focus, is_hurried, &progress, &mut |index, content| {
                    reply(Reply::Pane(id, index, content))
                })
            });
        }
        let is_due = !desk.is_measured;
        reply(Reply::Finished(id, desk.measure(&progress)));
        if is_due && let Some(alerts) = desk.new_alerts(&progress) {
            reply(Reply::Alert(alerts));
        }
        if !desk.is_settled {
            let settled = desk.keeper.settle(&desk.session, &progress);
            desk.is_settled = !matches!(settled, Err(Error::Cancelled));
            if desk.is_settled {
                reply(Reply::Saved(settled));
            }
        }
    }

    fn perform(&mut self, task: Task, progress: &Progress, reply: &mut dyn FnMut(Reply)) -> Result<String> {
        let desk = match (task, &mut self.desk) {
            (Task::Open(opening), _) => return self.open(opening, progress, reply),
            (Task::Close, _) => return Ok(self.close(progress).unwrap_or_default()),
            (_, None) => Err(usage!("open a file first")),
            (task, Some(desk)) => Ok((task, desk)),
        };
        let (task, desk) = desk?;
        let session = &mut desk.session;
        let change = match task {
            Task::Decide(lines) => match session.execute(&lines, Trial::Bins, progress)? {
                None => return Ok("Nothing changed".into()),
                Some(summary) => summary,
            },
            Task::Undo => format!("Undone: {}", session.undo()?),
            Task::Redo => format!("Redone: {}", session.redo()?),
            Task::Relink(path) => session.relink(path.as_deref(), progress).map(|()| {
                "Relinked. The card now follows from this data; undo does not bring other data back".into()
            })?,
            Task::Save(path) => return desk.save(path, progress).inspect(|_| reply(Reply::Saved(Ok(())))),
            Task::Export(format, path, options) => return desk.export(format, &path, *options, progress),
            Task::Write(path, bytes) => return desk.write(&path, &bytes),
            Task::Open(_) | Task::Close => String::new(),
        };
        desk.changed(reply);
        // Reading again is part of the task, where moving about does not restart it.
        let _ = desk.session.derive(progress).loaded();
        Ok(change)
    }

    fn open(
        &mut self,
        opening: Opening,
        progress: &Progress,
        reply: &mut dyn FnMut(Reply),
    ) -> Result<String> {
        self.close(progress);
        let Opened { mut session, keeper, notice } =
            Keeper::open(&self.autosaves, &opening.path, opening.is_fresh)?;
        let history = session.history().clone();
        let is_new = history == Default::default() && keeper.name().is_none();
        if is_new && opening.path == Path::new(DEMO_DATA) {
            session.execute(&DEMO_SETUP.map(String::from), Trial::Names, progress)?;
        }
        opening.scripts.iter().try_for_each(|script| session.run_script(script, progress))?;
        let is_changed = *session.history() != history;
        let derived = session.derive(progress);
        let fault = derived.population().and_then(|_| {
            derived.plan.sampling.target.iter().try_for_each(|_| derived.accepts_variables().map(drop))
        });
        let notice = match fault {
            Err(error) if is_new || is_changed || matches!(error, Error::Cancelled) => return Err(error),
            Err(error) => Some(error.to_string()),
            Ok(()) => session.drift_from_saved(progress).or(notice),
        };
        let desk = Desk {
            session,
            keeper,
            panes: HashMap::new(),
            figures: Figures::default(),
            alerts: Vec::new(),
            is_measured: false,
            is_settled: history == Default::default(),
        };
        let desk = self.desk.insert(desk);
        if is_changed {
            desk.changed(reply);
        }
        Ok(notice.unwrap_or_default())
    }

    /// Returns what to tell the user about where their work is.
    fn close(&mut self, progress: &Progress) -> Option<String> {
        let mut desk = self.desk.take().filter(|desk| *desk.session.history() != Default::default())?;
        let settled = desk.keeper.settle(&desk.session, progress);
        let way_back = desk.keeper.way_back();
        let way_back = if way_back == Path::new(DEMO_DATA) {
            "demo".into()
        } else {
            crate::session::words::word(&way_back.to_string_lossy())
        };
        Some(match (settled, desk.keeper.name()) {
            (Ok(()), Some(name)) => format!("Saved {}", name.display()),
            (Ok(()) | Err(Error::Cancelled), _) => {
                format!("Your work is kept. To resume: scoredesk {way_back}")
            }
            (Err(error), _) => format!("Not saved: {error}. Any autosave resumes with: scoredesk {way_back}"),
        })
    }
}

impl Desk {
    fn changed(&mut self, reply: &mut dyn FnMut(Reply)) {
        self.panes.clear();
        (self.is_measured, self.is_settled) = (false, false);
        if let Err(error) = self.keeper.record(&self.session) {
            reply(Reply::Saved(Err(error)));
        }
    }

    fn save(&mut self, path: Option<PathBuf>, progress: &Progress) -> Result<String> {
        let path = path
            .or(self.keeper.name().map(Path::to_owned))
            .ok_or_else(|| usage!("the session has no name yet; give it one with :save FILE"))?;
        self.keeper.save_as(&self.session, &path, progress)?;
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
        options.columns = context.plan.study.watch.clone().unwrap_or_default();
        let dialect = if matches!(format, Format::Sql | Format::CountsSql | Format::SampleSql) {
            format!(", for {} and the table {}", options.dialect, options.table)
        } else {
            String::new()
        };
        Ok(self.write(path, &export::export(&context, format, &options)?)? + &dialect)
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> Result<String> {
        self.session.check_output(path)?;
        write_atomically(path, bytes, false).map(|()| format!("Wrote {}", path.display()))
    }

    fn facts(&self, progress: &Progress) -> Facts {
        let derived = self.session.derive(progress).hurried();
        let outcome = derived.population().ok().and_then(|population| {
            let rule = population.outcome.as_ref()?;
            Some((
                rule.column.name.clone(),
                format!("={} {}", some_of(&rule.bad, 1), percent(population.known.total.bad_rate()?)),
            ))
        });
        let columns = derived.columns().map(|table| table.names().map(String::from).collect());
        let shown = self.keeper.name().unwrap_or(derived.data_path());
        Facts {
            file: if shown != Path::new(DEMO_DATA) {
                shown.file_name().unwrap_or_default().to_string_lossy().into()
            } else {
                "synthetic demo".into()
            },
            outcome,
            has_data: columns.is_ok(),
            is_named: self.keeper.name().is_some(),
            place: self.keeper.place().cloned(),
            names: Names {
                columns: columns.unwrap_or_default(),
                snapshots: derived.plan.study.snapshots.iter().map(|(name, _)| name.clone()).collect(),
                themes: Vec::new(),
            },
        }
    }

    fn make_panes(
        &mut self,
        view: usize,
        focus: &Focus,
        is_hurried: bool,
        progress: &Progress,
        send: &mut dyn FnMut(usize, Content),
    ) {
        let derived = self.session.derive(progress);
        let derived = if is_hurried { derived.hurried() } else { derived };
        let mut specs: Vec<_> = VIEWS[view].panes().enumerate().collect();
        specs.sort_by_key(|(_, spec)| is_hurried && spec.link != Link::Follows);
        for (index, spec) in specs {
            let focus = Focus {
                variable: focus.variable.clone().filter(|_| spec.link == Link::Follows),
                ..focus.clone()
            };
            let key = (view, index, focus);
            if let Some(known) = self.panes.get(&key) {
                is_hurried.then(|| send(index, known.clone()));
                continue;
            }
            let made = (spec.build)(&Context { derived, history: self.session.history(), focus: &key.2 });
            if matches!(made, Err(Error::Cancelled)) || progress.check().is_err() {
                continue;
            }
            let content = made.map(Arc::new).map_err(|error| error.to_string());
            // A pane made in a hurry may lack its points.
            if !is_hurried || !matches!(derived.points(), Err(Error::Cancelled)) {
                self.panes.insert(key, content.clone());
            }
            send(index, content);
        }
    }

    fn new_alerts(&mut self, progress: &Progress) -> Option<String> {
        let alerts = self.session.derive(progress).alerts().ok()?;
        let earlier = std::mem::replace(&mut self.alerts, alerts);
        let new: Vec<_> =
            self.alerts.iter().filter(|alert| !earlier.contains(alert)).map(Finding::to_string).collect();
        (!new.is_empty()).then(|| new.join(" "))
    }

    /// What the changes since the last measurement did to the IV and the Gini.
    fn measure(&mut self, progress: &Progress) -> Option<String> {
        let derived = self.session.derive(progress);
        let (population, points) = (!self.is_measured).then(|| (derived.population(), derived.points()))?;
        let (sample, name) = population.as_ref().ok()?.judging_sample();
        let gini = points.ok()?.tally_of(sample).gini().map(|gini| (name.to_owned(), gini));
        let ivs = derived
            .variables()
            .unwrap_or_default()
            .iter()
            .map(|variable| (variable.name.clone(), variable.evidence.iv))
            .collect();
        let before = std::mem::replace(&mut self.figures, Figures { gini, ivs });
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
        let ((name, now), (_, earlier)) =
            self.figures.gini.as_ref().zip(before.gini).filter(|(now, earlier)| now.0 == earlier.0)?;
        (*now != earlier || !of_iv.is_empty())
            .then(|| format!("{of_iv}{name} Gini {} ({})", fixed(*now, 3), signed(now - earlier, 3)))
    }
}
