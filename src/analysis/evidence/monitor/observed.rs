//! All that monitoring keeps of a file.

use super::groups::Group;

#[derive(Default)]
pub struct Observed {
    pub groups: Vec<(String, Group)>,
    pub has_decisions: bool,
    /// Each booked account and its score band.
    pub accounts: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}
