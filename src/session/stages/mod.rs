//! The stages from files to a judged card. Each is a struct of all that its result depends on.
//!
//! That struct is both the key that the result is kept by and the only argument of the work. No
//! file here knows the plan, so a stage cannot use a decision that its key lacks.

pub mod alerts;
pub mod card;
pub mod champion;
pub mod evidence;
pub mod lending;
pub mod links;
mod memo;
pub mod model;
pub mod rows;
pub mod search;
pub mod splits;

use std::ops::Deref;
use std::sync::Arc;

pub use memo::{Asking, Kept, Memo};

use crate::analysis::model::variables::Variables;
use crate::error::Result;
use crate::progress::Progress;

pub trait Stage: PartialEq + Sized {
    type Output;

    /// The workbench first draws a view without its slow stages.
    const IS_SLOW: bool = false;

    fn run(&self, progress: &Progress) -> Result<Arc<Self::Output>>;

    /// A short cut from the result of other inputs. It must give just what `run` would.
    fn run_after(&self, _: Earlier<Self>, progress: &Progress) -> Result<Arc<Self::Output>> {
        self.run(progress)
    }
}

/// What a stage last ran on, and what came of it.
pub struct Earlier<'a, S: Stage> {
    pub inputs: &'a S,
    pub output: &'a S::Output,
}

/// The result of an earlier stage. It is equal only to itself, so it is compared at no cost.
pub struct Same<T>(pub Arc<T>);

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Equal to any list of the very same variables.
pub struct SameVariables(pub Variables);

impl PartialEq for SameVariables {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().map(Arc::as_ptr).eq(other.0.iter().map(Arc::as_ptr))
    }
}
