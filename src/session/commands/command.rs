//! What a command is.

use crate::error::Result;
use crate::session::Derived;
use crate::session::arguments::Arguments;
use crate::session::plan::Plan;

pub struct Command {
    pub name: &'static str,
    /// Capitals stand for what the user supplies. The prompt completes by them.
    pub pattern: &'static str,
    pub help: &'static str,
    pub(super) run: Run,
}

pub(super) enum Run {
    /// Changes the plan, and is kept in the history.
    Decide(fn(&mut Plan, &mut Arguments) -> Result<()>),
    /// Looks at the current results and turns into decisions with explicit arguments, so that a
    /// replay does not depend on what was on the screen.
    Resolve(fn(&Derived, &mut Arguments) -> Result<Vec<String>>),
}

pub(super) const fn decide(
    name: &'static str,
    pattern: &'static str,
    help: &'static str,
    run: fn(&mut Plan, &mut Arguments) -> Result<()>,
) -> Command {
    Command { name, pattern, help, run: Run::Decide(run) }
}

pub(super) const fn resolve(
    name: &'static str,
    pattern: &'static str,
    help: &'static str,
    run: fn(&Derived, &mut Arguments) -> Result<Vec<String>>,
) -> Command {
    Command { name, pattern, help, run: Run::Resolve(run) }
}
