//! A result that is kept for as long as what it was made from stays the same.

use std::cell::RefCell;
use std::sync::Arc;

use crate::error::{Error, Result};

/// Equal only to itself, so a large input is compared at no cost.
pub struct Same<T>(pub Arc<T>);

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub struct Memo<K, V> {
    made: RefCell<Option<(K, Arc<V>)>>,
    /// A failure may have taken long too. It is kept for one epoch, since a file can be mended.
    failed: RefCell<Option<(K, u64, Error)>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self { made: RefCell::new(None), failed: RefCell::new(None) }
    }
}

impl<K: Clone, V> Clone for Memo<K, V> {
    fn clone(&self) -> Self {
        Self { made: self.made.clone(), failed: RefCell::new(None) }
    }
}

fn copy(error: &Error) -> Error {
    match error {
        Error::Usage(message) => Error::Usage(message.clone()),
        other => Error::Input(other.to_string()),
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    /// `make` is given the outdated value, to reuse what it can.
    pub fn get(
        &self,
        key: K,
        epoch: u64,
        make: impl FnOnce(Option<&V>) -> Result<Arc<V>>,
    ) -> Result<Arc<V>> {
        let earlier = match &*self.made.borrow() {
            Some((known, value)) if *known == key => return Ok(value.clone()),
            made => made.as_ref().map(|(_, value)| value.clone()),
        };
        if let Some((.., error)) =
            self.failed.borrow().as_ref().filter(|(known, at, _)| *known == key && *at == epoch)
        {
            return Err(copy(error));
        }
        let made = make(earlier.as_deref());
        match &made {
            Ok(value) => *self.made.borrow_mut() = Some((key, value.clone())),
            Err(Error::Cancelled) => {}
            Err(error) => *self.failed.borrow_mut() = Some((key, epoch, copy(error))),
        }
        made
    }
}
