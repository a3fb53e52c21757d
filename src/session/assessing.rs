//! The verdict of monitoring, which every pane of that step reads.

use std::sync::Arc;

use super::derived::Derived;
use crate::analysis::evidence::monitor::Assessment;
use crate::error::Result;

impl Derived<'_> {
    /// The new data against the deployed card, as a whole and group by group.
    pub fn assessment(&self) -> Result<Arc<Assessment>> {
        let observed = self.observed()?;
        let card = self.deployed_card()?;
        let mut assessment = Assessment::of(&card, &observed, &self.plan.review.thresholds);
        name_the_blank_group(&mut assessment);
        Ok(Arc::new(assessment))
    }
}

/// Undivided data is one group with no name. Beside other groups, that one is the blanks.
fn name_the_blank_group(assessment: &mut Assessment) {
    if assessment.groups.len() == 1 {
        return;
    }
    for (name, _) in &mut assessment.groups {
        if name.is_empty() {
            *name = "(blank)".into();
        }
    }
}
