//! Lets long work say where it is, and be stopped, without knowing who watches.

use std::fmt::{self, Display, Formatter};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

#[derive(Clone, Default)]
pub struct Progress {
    cancelled: Arc<AtomicBool>,
    stage: Arc<Mutex<Stage>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Stage {
    pub name: &'static str,
    /// The share that is done, where it is known.
    pub done: Option<f64>,
}

impl Display for Stage {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(if self.name.is_empty() { "working" } else { self.name })?;
        if let Some(done) = self.done {
            write!(out, " {:.0}%", 100.0 * done)?;
        }
        Ok(())
    }
}

impl Progress {
    /// Records the stage, and fails if the work is no longer wanted.
    pub fn report(&self, name: &'static str, done: Option<f64>) -> Result<()> {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = Stage { name, done };
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// For a part of larger work: it can be cancelled, but its own stages are not shown.
    pub fn quiet(&self) -> Self {
        Self { cancelled: self.cancelled.clone(), stage: Arc::default() }
    }

    pub fn stage(&self) -> Stage {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}
