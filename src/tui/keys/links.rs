//! The commands that keys make of links and aggregates.

use super::cursor::Cursor;
use super::intent::Intent;
use crate::session::words::{value, word};
use crate::view::Subject;
use crate::view::subject::Definition;

impl<'a> Cursor<'a> {
    fn definition(&self) -> Option<&'a Definition> {
        let Subject::Definition(definition) = self.subjects.first()? else { return None };
        Some(definition)
    }

    fn link(&self) -> Option<&'a String> {
        self.find(|subject| match subject {
            Subject::Definition(Definition { link, .. }) | Subject::LinkedRows { link, .. } => {
                Some(link)
            }
            _ => None,
        })
    }

    /// `command LINK`.
    pub fn on_link(&self, command: &str) -> Option<String> {
        Some(format!("{command} {}", word(self.link()?)))
    }

    pub fn edit_definition(&self) -> Option<Intent> {
        let Definition { command, stated, .. } = self.definition()?;
        Some(Intent::Ask { before: format!("{command} {stated}"), after: "" })
    }

    pub fn remove_definition(&self) -> Option<String> {
        Some(format!("{} none", self.definition()?.command))
    }

    /// The name of the aggregate starts with that of its link, and the analyst finishes it.
    pub fn add_aggregate(&self) -> Option<Intent> {
        let link = self.link()?;
        let is_bare = value(link) == *link;
        let start = if is_bare { format!("{link}_") } else { String::new() };
        Some(Intent::Ask { before: format!("aggregate {start}"), after: "" })
    }

    pub fn rows_of_link(&self) -> Option<String> {
        Some(format!("show links {}", word(&self.definition()?.link)))
    }

    pub fn other_linked_rows(&self, by: isize) -> Option<String> {
        self.find(|subject| match subject {
            Subject::LinkedRows { link, row } => {
                Some(format!("show links {} {}", word(link), row.saturating_add_signed(by).max(1)))
            }
            _ => None,
        })
    }
}
