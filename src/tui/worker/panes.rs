//! Makes the panes of a view, and keeps them until the session changes.

use std::collections::HashMap;
use std::sync::Arc;

use super::messages::Content;
use crate::error::Error;
use crate::ordering::ShortSort;
use crate::progress::Progress;
use crate::session::{FileVersion, Session};
use crate::view::{Context, Focus, Link, PaneSpec, VIEWS};

#[derive(Default)]
pub struct Panes {
    made: HashMap<Key, Content>,
    /// The monitored and the verified file, as the panes show them.
    files: Vec<FileVersion>,
    /// Those files at the last look while nothing else was to do.
    glimpsed: Vec<FileVersion>,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    view: usize,
    index: usize,
    focus: Focus,
}

/// A view is made twice, so that an edited bin table shows before the model has caught up.
#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Quick,
    Full,
}

impl Panes {
    pub fn clear(&mut self) {
        self.made.clear();
    }

    /// Returns whether a file has changed since the panes were made.
    pub fn forget_changed_files(&mut self, session: &Session) -> bool {
        let files = session.watched_files();
        let have_changed = files != self.files;
        if have_changed {
            self.files = files;
            self.clear();
        }
        have_changed
    }

    /// Whether a file has changed, and has then held still since the last look. One that is still
    /// being written would give the figures of a part of its rows.
    pub fn notice_changed_files(&mut self, session: &Session) -> bool {
        let earlier = std::mem::replace(&mut self.glimpsed, session.watched_files());
        earlier == self.glimpsed && earlier != self.files && self.forget_changed_files(session)
    }

    /// Sends each pane with its index as soon as it is there.
    pub fn make(
        &mut self,
        session: &Session,
        view: usize,
        focus: &Focus,
        progress: &Progress,
        send: &mut dyn FnMut(usize, Content),
    ) {
        self.forget_changed_files(session);
        for pass in [Pass::Quick, Pass::Full] {
            let derived = match pass {
                Pass::Quick => session.derive(progress).quick_only(),
                Pass::Full => session.derive(progress),
            };
            for (index, spec) in in_order(view, pass) {
                let key = Key { view, index, focus: as_seen_by(spec, focus) };
                if let Some(known) = self.made.get(&key) {
                    if pass == Pass::Quick {
                        send(index, known.clone());
                    }
                    continue;
                }

                let context = Context { derived, history: session.history(), focus: &key.focus };
                let built = (spec.build)(&context);
                if matches!(built, Err(Error::Cancelled)) || progress.check().is_err() {
                    continue;
                }
                let content = built.map(Arc::new).map_err(|error| error.to_string());
                let may_lack_points =
                    pass == Pass::Quick && matches!(derived.points(), Err(Error::Cancelled));
                if !may_lack_points {
                    self.made.insert(key, content.clone());
                }
                send(index, content);
            }
        }
    }
}

/// The quick pass starts with the panes of the chosen variable, where the analyst is looking.
fn in_order(view: usize, pass: Pass) -> Vec<(usize, &'static PaneSpec)> {
    let mut specs: Vec<_> = VIEWS[view].panes().enumerate().collect();
    if pass == Pass::Quick {
        specs.order_by_key(|(_, spec)| spec.link != Link::Follows);
    }
    specs
}

/// A pane that does not follow the variable is not told it, and so is made once for them all.
fn as_seen_by(spec: &PaneSpec, focus: &Focus) -> Focus {
    let variable = if spec.link == Link::Follows { focus.variable.clone() } else { None };
    Focus { variable, arguments: focus.arguments.clone() }
}
