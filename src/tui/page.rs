//! The panes of one view, and what a key means in them.

use super::sheet::Sheet;
use crate::view::{Link, Row, View};

pub struct Page {
    pub view: &'static View,
    pub sheets: Vec<Sheet>,
    pub active: usize,
    pub is_zoomed: bool,
}

/// Puts words in place of each `{slot}`. `None` if one has no words.
fn fill<'a>(template: &str, words: impl Fn(&str) -> Option<&'a str>) -> Option<String> {
    let mut parts = template.split('{');
    let start = parts.next()?.to_owned();
    parts.try_fold(start, |line, part| {
        part.split_once('}').and_then(|(slot, after)| Some(line + words(slot)? + after))
    })
}

impl Page {
    pub fn new(view: &'static View) -> Self {
        Self { view, sheets: view.panes().map(|_| Sheet::default()).collect(), active: 0, is_zoomed: false }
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
        let sheet = &self.sheets[self.leader()?];
        sheet.words(sheet.row(), "name")
    }

    pub fn outdate(&mut self, only_followers: bool) {
        for (sheet, spec) in self.sheets.iter_mut().zip(self.view.panes()) {
            sheet.is_stale |= !only_followers || spec.link == Link::Follows;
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

    /// The commands that a template stands for: one, or one for each marked row.
    /// Stale panes are passed over unless `trusts_stale`.
    pub fn commands(&self, template: &str, trusts_stale: bool) -> Option<Vec<String>> {
        let usable = self.consulted().filter(|sheet| trusts_stale || !sheet.is_stale);
        let sheet = self.sheet();
        let marked: Vec<&Row> = sheet.rows().filter(|row| sheet.is_marked(row)).collect();
        if !marked.is_empty() && template.contains('{') && !template.ends_with(' ') {
            // All go the way of the first, so that one key never drops some and keeps others.
            let words = |row, slot: &str| {
                sheet.words(
                    Some(if ["variable", "column", "remedy"].contains(&slot) { row } else { marked[0] }),
                    slot,
                )
            };
            if let Some(lines) =
                marked.iter().map(|&row| fill(template, |slot| words(row, slot))).collect::<Option<Vec<_>>>()
            {
                return (trusts_stale || !sheet.is_stale).then_some(lines);
            }
        }
        fill(template, |slot| usable.clone().find_map(|sheet| sheet.words(sheet.row(), slot)))
            .map(|line| vec![line])
    }
}
