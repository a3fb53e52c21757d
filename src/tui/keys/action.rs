//! What a key can do.

use super::cursor::Cursor;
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
    /// A command. If it ends in a space or `=`, the prompt opens for the rest.
    Run(&'static str),
    /// A command for the panes on one topic.
    In(Topic, &'static str),
    /// A command made from what the cursor is on. The key applies only where there is one.
    On(fn(&Cursor) -> Option<String>),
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
        matches!(self, Self::Run(_) | Self::In(..) | Self::On(_))
    }

    pub fn command(self, cursor: &Cursor) -> Option<String> {
        match self {
            Self::Run(command) => Some(command.into()),
            Self::In(topic, command) => cursor.is_in(topic).then(|| command.into()),
            Self::On(make) => make(cursor),
            _ => None,
        }
    }
}
