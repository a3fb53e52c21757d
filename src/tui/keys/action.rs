//! What a key can do.

use super::cursor::Cursor;
use super::intent::Intent;
use crate::view::Topic;

#[derive(Clone, Copy)]
pub enum Action {
    Move(Motion),
    Column(isize),
    Pane(isize),
    Tab(isize),
    Step(usize),
    Zoom,
    Search,
    FindNext(isize),
    Sort,
    Mark,
    MarkAll,
    Clear,
    Copy,
    Suspend,
    Run(&'static str),
    /// Opens the prompt for the words that follow these.
    Ask(&'static str),
    /// Like `Run`, in the panes on one topic.
    RunIn(Topic, &'static str),
    /// Like `Ask`, in the panes on one topic.
    AskIn(Topic, &'static str),
    /// A command made from what the cursor is on. The key applies only where there is one.
    On(fn(&Cursor) -> Option<Intent>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Motion {
    Rows(isize),
    Pages(isize),
    First,
    Last,
}

impl Motion {
    /// Where it leads from `place`, in a list that ends at `last` and has `page` rows to a page.
    pub fn applied(self, place: usize, last: usize, page: isize) -> usize {
        match self {
            Self::Rows(rows) => place.saturating_add_signed(rows).min(last),
            Self::Pages(pages) => place.saturating_add_signed(pages * page).min(last),
            Self::First => 0,
            Self::Last => last,
        }
    }
}

impl Action {
    pub fn is_command(self) -> bool {
        matches!(self, Self::Run(_) | Self::Ask(_)) || self.depends_on_cursor()
    }

    pub fn depends_on_cursor(self) -> bool {
        matches!(self, Self::RunIn(..) | Self::AskIn(..) | Self::On(_))
    }

    /// `None` if it is no command, or none for this place.
    pub fn intent(self, cursor: &Cursor) -> Option<Intent> {
        match self {
            Self::RunIn(topic, _) | Self::AskIn(topic, _) if !cursor.is_in(topic) => None,
            Self::Run(line) | Self::RunIn(_, line) => Some(Intent::Run(line.into())),
            Self::Ask(words) | Self::AskIn(_, words) => Some(Intent::ask(words)),
            Self::On(make) => make(cursor),
            _ => None,
        }
    }
}
