//! The rules of a sound card by name, and the mark that one leaves on a bin.

use crate::text::named;

named! {
    /// Where several hold one bin, the first is named.
    Rule as "rule" {
        Blank = "a blank never pays",
        Thin = "thin bins earn nothing",
        Risk = "points follow risk",
        Step = "steps are worth having",
        Kept = "a kept variable counts",
    }
}

/// A rule that holds a bin away from the value that it would have had.
#[derive(Clone, Debug)]
pub struct Binding {
    pub slot: usize,
    pub rule: Rule,
    /// On the scale of WOE.
    pub without: f64,
}
