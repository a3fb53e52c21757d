//! What follows from a score: the decision and the grade.
//!
//! Each is a list of clauses, of which the first that holds gives the result. The scorer runs
//! these lists and every export spells them, so that they cannot disagree.

use super::{Card, Cutoff};
use crate::text::{Named, named};

named! {
    Decision as "decision" {
        Approve = "approve",
        Refer = "refer",
        Decline = "decline",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    ScoreAtLeast(f64),
    Otherwise,
}

impl Condition {
    fn holds(self, score: f64) -> bool {
        match self {
            Self::ScoreAtLeast(lowest) => score >= lowest,
            Self::Otherwise => true,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clause<T> {
    pub when: Condition,
    pub then: T,
}

/// A column of results that follows from the score.
pub struct PolicyColumn<'a> {
    pub name: &'static str,
    /// In the order that they apply.
    pub clauses: Vec<Clause<&'a str>>,
}

impl PolicyColumn<'_> {
    /// The place of the clause that gives the result.
    pub fn clause_for(&self, score: f64) -> Option<usize> {
        self.clauses.iter().position(|clause| clause.when.holds(score))
    }
}

impl Cutoff {
    fn clauses(self) -> impl Iterator<Item = Clause<Decision>> {
        let at_least = |lowest, then| Clause { when: Condition::ScoreAtLeast(lowest), then };
        let approve = at_least(self.approve, Decision::Approve);
        let refer = self.refer.map(|lowest| at_least(lowest, Decision::Refer));
        let decline = Clause { when: Condition::Otherwise, then: Decision::Decline };
        [Some(approve), refer, Some(decline)].into_iter().flatten()
    }

    pub fn decide(self, score: f64) -> Decision {
        let clause = self.clauses().find(|clause| clause.when.holds(score));
        clause.expect("the last clause always holds").then
    }
}

impl Card {
    /// The decision and then the grade, where the card has them.
    pub fn policy(&self) -> Vec<PolicyColumn<'_>> {
        let mut columns = vec![
            PolicyColumn { name: "decision", clauses: self.decision_clauses().collect() },
            PolicyColumn { name: "grade", clauses: self.grade_clauses().collect() },
        ];
        columns.retain(|column| !column.clauses.is_empty());
        columns
    }

    /// All that decides on an applicant who has been scored, in order.
    fn decision_clauses(&self) -> impl Iterator<Item = Clause<&'static str>> {
        let by_cutoff = self.cutoff.into_iter().flat_map(Cutoff::clauses);
        by_cutoff.map(|Clause { when, then }| Clause { when, then: then.name() })
    }

    fn grade_clauses(&self) -> impl Iterator<Item = Clause<&str>> {
        self.grades.iter().map(|grade| Clause {
            when: grade.from.map_or(Condition::Otherwise, Condition::ScoreAtLeast),
            then: grade.name.as_str(),
        })
    }

    /// A place among the card's grades.
    pub fn grade_of(&self, score: f64) -> Option<usize> {
        self.grade_clauses().position(|clause| clause.when.holds(score))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_on_a_threshold_gets_the_better_decision() {
        let scores = [600.0, 599.0, 580.0, 579.0];
        for (refer, expected) in [
            (Some(580.0), ["approve", "refer", "refer", "decline"]),
            (None, ["approve", "decline", "decline", "decline"]),
        ] {
            let cutoff = Cutoff { approve: 600.0, refer };
            assert_eq!(scores.map(|score| cutoff.decide(score).name()), expected);

            let card = Card { cutoff: Some(cutoff), ..Card::default() };
            let [column] = &card.policy()[..] else { panic!("a card without grades only decides") };
            let written = |score| column.clauses[column.clause_for(score).unwrap()].then;
            assert_eq!(scores.map(written), expected);
        }
    }
}
