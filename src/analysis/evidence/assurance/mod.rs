//! One list of all that a validator checks, with how the card fared in each.
//!
//! Its failures are the alerts. A check without an alert has passed only if it could have failed.
//! Otherwise it was not tested, and says why.

mod scope;
mod wear;

pub use scope::Facts;
pub use wear::Wear;

use super::alerts::{Alert, Check};
use crate::ordering::ShortSort;
use crate::text::{Named, named};
use scope::Scope;

named! {
    Outcome as "result" {
        Passed = "passed",
        Failed = "failed",
        Accepted = "accepted",
        NotTested = "not tested",
    }
}

pub struct Assured {
    pub check: Check,
    pub outcome: Outcome,
    /// What was found, or why nothing could be.
    pub detail: String,
    /// The open ones first.
    pub alerts: Vec<Alert>,
}

pub fn assure(facts: &Facts, alerts: &[Alert]) -> Vec<Assured> {
    let of_check = |&check: &Check| {
        let mut own: Vec<_> =
            alerts.iter().filter(|alert| alert.kind.check() == check).cloned().collect();
        own.order_by_key(|alert| !alert.is_open());
        let (outcome, detail) = match own.first() {
            Some(first) if first.is_open() => (Outcome::Failed, describe(&own)),
            Some(_) => (Outcome::Accepted, describe(&own)),
            None => match facts.scope(check) {
                Scope::Tested(detail) => (Outcome::Passed, detail),
                Scope::Untested(why) => (Outcome::NotTested, why),
            },
        };
        Assured { check, outcome, detail, alerts: own }
    };
    Check::ALL.iter().map(of_check).collect()
}

fn describe(alerts: &[Alert]) -> String {
    let sentence = |alert: &Alert| match &alert.accepted {
        Some(reason) => format!("{} Accepted: {reason}", alert.statement()),
        None => alert.statement(),
    };
    alerts.iter().map(sentence).collect::<Vec<_>>().join(" ")
}
