//! A result that is kept for as long as what it was made from stays the same.

use std::cell::RefCell;
use std::sync::Arc;

use super::{Earlier, Stage};
use crate::error::{Error, Result};
use crate::progress::Progress;

/// How a result is asked for.
#[derive(Clone, Copy)]
pub struct Asking<'a> {
    pub progress: &'a Progress,
    /// Counts the commands.
    pub epoch: u64,
    pub is_quick_only: bool,
}

impl Asking<'_> {
    pub fn begin_slow_work(self) -> Result<()> {
        if self.is_quick_only { Err(Error::Cancelled) } else { self.progress.check() }
    }
}

/// The last result of a stage.
pub type Kept<S> = Memo<S, <S as Stage>::Output>;

pub struct Memo<K, V> {
    made: RefCell<Option<(Arc<K>, Arc<V>)>>,
    failed: RefCell<Option<Failure<K>>>,
}

/// It may have taken long too. It is kept only until the next command, since a file can be mended.
struct Failure<K> {
    key: K,
    epoch: u64,
    error: Error,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { made: RefCell::new(None), failed: RefCell::new(None) }
    }
}

impl<K, V> Clone for Memo<K, V> {
    fn clone(&self) -> Self {
        Self { made: self.made.clone(), failed: RefCell::new(None) }
    }
}

impl<S: Stage> Memo<S, S::Output> {
    pub fn get(&self, stage: S, asking: Asking) -> Result<Arc<S::Output>> {
        self.get_or_make(stage, asking.epoch, |stage| {
            if S::IS_SLOW {
                asking.begin_slow_work()?;
            }
            let made = self.made.borrow().clone();
            match &made {
                Some((inputs, output)) => {
                    stage.run_after(Earlier { inputs, output }, asking.progress)
                }
                None => stage.run(asking.progress),
            }
        })
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    /// For work that is no stage: reading a file, and the results of another whole plan.
    pub fn get_or_make(
        &self,
        key: K,
        epoch: u64,
        make: impl FnOnce(&K) -> Result<Arc<V>>,
    ) -> Result<Arc<V>> {
        if let Some((known, value)) = &*self.made.borrow()
            && **known == key
        {
            return Ok(value.clone());
        }
        if let Some(failure) = &*self.failed.borrow()
            && failure.epoch == epoch
            && failure.key == key
        {
            return Err(copy(&failure.error));
        }

        let made = make(&key);
        match &made {
            Ok(value) => *self.made.borrow_mut() = Some((Arc::new(key), value.clone())),
            Err(Error::Cancelled) => {}
            Err(error) => {
                *self.failed.borrow_mut() = Some(Failure { key, epoch, error: copy(error) });
            }
        }
        made
    }
}

fn copy(error: &Error) -> Error {
    match error {
        Error::Usage(message) => Error::Usage(message.clone()),
        other => Error::Input(other.to_string()),
    }
}
