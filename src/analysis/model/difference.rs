//! What differs between two cards: in their variables, and in whom they approve.

use crate::card::{Card, Variable};
use crate::ordering::ShortSort;
use crate::stats::{Counts, Outcomes};

/// A variable that two cards do not have alike.
pub enum Difference<'a> {
    OnlyInFirst(&'a Variable),
    OnlyInSecond(&'a Variable),
    Bins([&'a Variable; 2]),
    Points([&'a Variable; 2]),
}

impl<'a> Difference<'a> {
    /// The largest kind of difference first.
    pub fn all([first, second]: [&'a Card; 2]) -> Vec<Self> {
        let namesake = |card: &'a Card, variable: &Variable| {
            card.variables.iter().find(|other| other.name == variable.name)
        };
        let mut all = Vec::new();
        for one in &first.variables {
            match namesake(second, one) {
                None => all.push(Self::OnlyInFirst(one)),
                Some(other) if one.bins != other.bins => all.push(Self::Bins([one, other])),
                Some(other) if one.points().ne(other.points()) => {
                    all.push(Self::Points([one, other]));
                }
                Some(_) => {}
            }
        }
        let added = second.variables.iter().filter(|other| namesake(first, other).is_none());
        all.extend(added.map(Self::OnlyInSecond));
        all.order_by_key(|difference| match difference {
            Self::OnlyInFirst(_) | Self::OnlyInSecond(_) => 0,
            Self::Bins(_) => 1,
            Self::Points(_) => 2,
        });
        all
    }
}

/// For each of two cards, the rows that it approves by its own policy and the other does not.
pub fn approved_by_one(approve: impl Fn(usize) -> [bool; 2], outcomes: &Outcomes) -> [Counts; 2] {
    let mut alone = [Counts::default(); 2];
    for (row, _) in outcomes.weights() {
        match approve(row) {
            [true, false] => alone[0] += outcomes.rows[row],
            [false, true] => alone[1] += outcomes.rows[row],
            _ => {}
        }
    }
    alone
}
