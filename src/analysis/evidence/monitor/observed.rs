//! All that monitoring keeps of a file.

use super::groups::{Group, Groups, merge};

#[derive(Default)]
pub struct Observed {
    pub groups: Vec<(String, Group)>,
    pub has_decisions: bool,
    /// Each booked account and its score band.
    pub accounts: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}

impl Observed {
    pub fn overall(&self) -> Group {
        let mut all = Groups::new();
        for (_, group) in &self.groups {
            merge(&mut all, String::new(), group);
        }
        all.into_values().next().unwrap_or_default()
    }
}
