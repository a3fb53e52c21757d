//! The panes of one view, and what a key means in them.

use super::sheet::Sheet;
use crate::tui::keys::{Action, Binding, Cursor, Keymap};
use crate::view::{Link, Subject, View};

pub struct Page {
    pub view: &'static View,
    pub sheets: Vec<Sheet>,
    pub active: usize,
    pub is_zoomed: bool,
}

impl Page {
    pub fn new(view: &'static View) -> Self {
        Self {
            view,
            sheets: view.panes().map(|_| Sheet::default()).collect(),
            active: 0,
            is_zoomed: false,
        }
    }

    pub fn sheet(&self) -> &Sheet {
        &self.sheets[self.active]
    }

    pub fn sheet_mut(&mut self) -> &mut Sheet {
        &mut self.sheets[self.active]
    }

    pub fn leader(&self) -> Option<usize> {
        self.view.panes().position(|spec| spec.link == Link::Leads)
    }

    /// The variable under the leading pane's cursor.
    pub fn chosen_variable(&self) -> Option<&str> {
        self.sheets[self.leader()?].row()?.subject.listed_variable()
    }

    /// The size of card under the first pane's cursor, which the other panes are about.
    pub fn chosen_size(&self) -> Option<String> {
        match self.sheets.first()?.row()?.subject {
            Subject::SmallerCard { size, .. } => Some(size.to_string()),
            _ => None,
        }
    }

    pub fn step_pane(&mut self, by: isize) {
        self.active = (self.active as isize + by).rem_euclid(self.sheets.len() as isize) as usize;
    }

    pub fn outdate(&mut self) {
        for sheet in &mut self.sheets {
            sheet.is_stale = true;
        }
    }

    pub fn outdate_followers(&mut self) {
        for (sheet, spec) in self.sheets.iter_mut().zip(self.view.panes()) {
            sheet.is_stale |= spec.link == Link::Follows;
        }
    }

    /// The active pane, and from the list of variables also the bin table beside it.
    pub fn consulted(&self) -> impl Iterator<Item = &Sheet> + Clone {
        let table = self
            .view
            .panes()
            .position(|spec| spec.key == "bins")
            .filter(|_| self.leader() == Some(self.active) && self.view.name == "bins");
        std::iter::once(self.active).chain(table).map(|index| &self.sheets[index])
    }

    /// Whether the binding is the one that one of its keys would run here.
    pub fn applies(&self, binding: &Binding, keymap: &Keymap) -> bool {
        let fits = |other: &&Binding| {
            !other.action.is_command() || self.commands(other.action, true).is_some()
        };
        keymap.keys_of(binding).any(|key| {
            keymap.bindings_of(key).find(fits).is_some_and(|first| first.name == binding.name)
        })
    }

    /// The commands that an action stands for: one, or one for each marked row.
    /// Stale panes are passed over unless `trusts_stale`.
    pub fn commands(&self, action: Action, trusts_stale: bool) -> Option<Vec<String>> {
        let is_usable = |sheet: &Sheet| trusts_stale || !sheet.is_stale;
        if let Some(lines) = self.commands_on_marks(action) {
            return is_usable(self.sheet()).then_some(lines);
        }
        let subjects =
            self.consulted().filter(|sheet| is_usable(sheet)).flat_map(Sheet::subjects).collect();
        Some(vec![action.command(&Cursor { subjects, first_marked: None })?])
    }

    /// Rows that the action does not suit are passed over.
    pub fn commands_on_marks(&self, action: Action) -> Option<Vec<String>> {
        let Action::On(make) = action else { return None };
        let sheet = self.sheet();
        let marked: Vec<_> =
            sheet.rows().filter(|row| sheet.is_marked(row)).map(|row| &row.subject).collect();
        let first_marked = Some(*marked.first()?);
        let command = |subject: &Subject| make(&Cursor { subjects: vec![subject], first_marked });
        let lines: Vec<_> = marked.into_iter().filter_map(command).collect();
        Some(lines).filter(|lines| lines.first().is_some_and(|line| !line.starts_with("show ")))
    }
}
