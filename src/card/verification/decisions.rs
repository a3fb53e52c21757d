//! Compares another system's decisions, rules and offers with the card's, where the scores agree.

use crate::card::sides::{Coverage, Shown, Side, Sides};
use crate::card::{Card, Decided, Decision, Input, Intake, ScoredBatch};
use crate::data::{Kind, Lines, Reader, Reading, Values, category_of, formula_guard};
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::text::{Named, exact, some_of};

/// Rows of any further sort are only counted.
const MOST_DISAGREEMENTS: usize = 200;
/// As a share of an offer. It lets a 4-byte float pass.
const TOLERANCE: f64 = 1e-7;
/// What is left of a sum that should be 0.
const NOISE: f64 = 1e-12;
const MOST_NAMED: usize = 12;

/// Rows that differ in the same way. For an amount, the values are those of the first.
pub struct Disagreement {
    pub column: String,
    /// The card's rule for these rows, if the other system may have overlooked it.
    pub rule: Option<usize>,
    /// Empty for a blank.
    pub expected: String,
    pub found: String,
    pub rows: usize,
    pub first_line: u64,
    /// A threshold or a blank that all of them share, and that their result hangs on.
    pub clue: Option<String>,
    /// For each test of the rules, the sides that all of them try.
    shared: Vec<Sides>,
}

#[derive(Default)]
pub struct Decisions {
    /// The columns that the file has. None is looked for if the card has no rule or offer.
    pub columns: Vec<String>,
    /// The rows whose score agrees.
    pub rows: usize,
    pub differing: usize,
    pub disagreements: Vec<Disagreement>,
    /// The sides of the rules that no row of the file tries.
    pub untried: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Decision,
    Rule,
    Offer(usize),
}

struct Compared {
    part: Part,
    name: String,
    /// Its place among the further columns that are read.
    place: usize,
}

pub struct Comparison<'a> {
    card: &'a Card,
    compared: Vec<Compared>,
    absent: Vec<String>,
    /// Absent if the file has no column in which a rule would show.
    coverage: Option<Coverage<'a>>,
    result: Decisions,
}

fn parts_of(card: &Card) -> Vec<(Part, &str, Kind)> {
    let mut parts = Vec::new();
    if card.has_rules_or_offers() {
        for (part, column) in [Part::Decision, Part::Rule].into_iter().zip(card.decision_columns())
        {
            parts.push((part, column.name, Kind::Categorical));
        }
    }
    for (place, (offer, kind)) in card.offers.iter().zip(card.offer_kinds()).enumerate() {
        parts.push((Part::Offer(place), &offer.name, kind));
    }
    parts
}

impl<'a> Comparison<'a> {
    /// Asks `intake` for those of the card's results that the file has.
    pub fn open(card: &'a Card, intake: &mut Intake, reader: &Reader) -> Result<Self> {
        let mut compared = Vec::new();
        let mut absent = Vec::new();
        for (part, name, kind) in parts_of(card) {
            let is_it = |other: &String| other.eq_ignore_ascii_case(name);
            if card.inputs.iter().any(|it| is_it(&it.name)) || !reader.names.iter().any(is_it) {
                absent.push(name.into());
            } else if reader.has_several(name) {
                return Err(input!(
                    "several columns are called {name}; rename all but the other system's"
                ));
            } else {
                let input = Input { name: name.into(), reading: Reading::plain(kind) };
                let place = intake.add(reader, &input)?;
                compared.push(Compared { part, name: input.name, place });
            }
        }

        let has = |part: Part| compared.iter().any(|column| column.part == part);
        let coverage = match (has(Part::Rule), has(Part::Decision)) {
            (true, _) => Some(Coverage::new(card, Shown::DecisionAndRule)?),
            (false, true) => Some(Coverage::new(card, Shown::Decision)?),
            (false, false) => None,
        };
        Ok(Self { card, compared, absent, coverage, result: Decisions::default() })
    }

    /// `agrees` tells the rows whose score is the card's.
    pub fn add(&mut self, batch: &ScoredBatch, agrees: &[bool], lines: &Lines) -> Result<()> {
        if self.compared.is_empty() {
            return Ok(());
        }
        let decided = self.card.decide(&batch.table, &batch.scored)?;
        let sides = match &mut self.coverage {
            Some(coverage) => coverage.add(&batch.table, &batch.scored, &decided)?,
            None => Vec::new(),
        };
        for row in (0..agrees.len()).filter(|&row| agrees[row]) {
            self.result.rows += 1;
            // What follows from a difference is no news, so only a row's first is noted.
            let difference = self.compared.iter().find_map(|column| {
                let others = &batch.further[column.place].values;
                Some((column, others, self.difference(column.part, &decided, others, row)?))
            });
            let Some((column, others, [expected, found])) = difference else { continue };
            let verdict = decided.verdict(row).unwrap_or_default();
            let is_overlooked = match column.part {
                Part::Decision => decision_in(&found) != Some(Decision::Decline),
                Part::Rule => true,
                Part::Offer(_) => false,
            };
            let disagreement = Disagreement {
                column: column.name.clone(),
                rule: verdict.rule.filter(|_| is_overlooked),
                expected,
                found,
                rows: 1,
                first_line: lines.line_of(row),
                clue: None,
                shared: match column.part {
                    Part::Offer(_) => Vec::new(),
                    _ => sides.iter().map(|by_row| by_row[row]).collect(),
                },
            };
            self.result.note(disagreement, others.kind());
        }
        Ok(())
    }

    /// The card's value and the other system's, unless they are the same.
    fn difference(
        &self,
        part: Part,
        decided: &Decided,
        others: &Values,
        row: usize,
    ) -> Option<[String; 2]> {
        let verdict = decided.verdict(row).unwrap_or_default();
        let expected = match part {
            Part::Decision => Some(verdict.decision.name()),
            Part::Rule => verdict.rule.map(|rule| self.card.rules[rule].name.as_str()),
            Part::Offer(offer) => match (&*decided.offers[offer], others.numbers()) {
                (Values::Text(text), _) => text.get(row),
                (ours, theirs) => {
                    let amounts = [ours.numbers()?.at(row), theirs?.at(row)];
                    let text =
                        |amount: f64| if amount.is_nan() { "".into() } else { exact(amount) };
                    return (!is_same_amount(amounts)).then(|| amounts.map(text));
                }
            },
        };
        let Values::Text(others) = others else { return None };
        let [expected, found] = [expected, others.get(row)].map(Option::unwrap_or_default);
        let is_same = match part {
            Part::Decision => decision_in(found) == Some(verdict.decision),
            _ => is_same_text(expected, found),
        };
        (!is_same).then(|| [expected, found].map(String::from))
    }

    /// With the warnings.
    pub fn finish(self) -> (Decisions, Vec<String>) {
        let mut result = self.result;
        result.columns = self.compared.into_iter().map(|column| column.name).collect();
        result.disagreements.order_by_key(|disagreement| std::cmp::Reverse(disagreement.rows));
        if let Some(coverage) = &self.coverage {
            result.untried = coverage.gaps();
            for disagreement in &mut result.disagreements {
                disagreement.clue = clue_to(disagreement, self.card, coverage);
            }
        }

        let mut warnings = Vec::new();
        if !self.absent.is_empty() {
            let names = some_of(&self.absent, MOST_NAMED);
            warnings.push(format!("not compared, for lack of the other system's column: {names}"));
        }
        warnings.extend(result.untried.iter().map(|gap| format!("no row tries {gap}")));
        (result, warnings)
    }
}

impl Decisions {
    fn note(&mut self, new: Disagreement, kind: Kind) {
        self.differing += 1;
        let sort_of = |one: &Disagreement| [one.expected.is_empty(), one.found.is_empty()];
        let is_alike = |old: &&mut Disagreement| {
            let has_same_values = match kind {
                Kind::Categorical => old.expected == new.expected && old.found == new.found,
                _ => sort_of(old) == sort_of(&new),
            };
            old.column == new.column && old.rule == new.rule && has_same_values
        };
        if let Some(old) = self.disagreements.iter_mut().find(is_alike) {
            old.rows += 1;
            for (shared, sides) in old.shared.iter_mut().zip(new.shared) {
                shared.keep_only(sides);
            }
        } else if self.disagreements.len() < MOST_DISAGREEMENTS {
            self.disagreements.push(new);
        }
    }
}

fn clue_to(disagreement: &Disagreement, card: &Card, coverage: &Coverage) -> Option<String> {
    let is_named = |rule: usize| {
        disagreement.rule == Some(rule) || card.rules[rule].name == disagreement.found
    };
    let mut clues = Vec::new();
    for (test, shared) in disagreement.shared.iter().enumerate() {
        for side in [Side::OnThreshold, Side::Blank].into_iter().filter(|&side| shared.has(side)) {
            clues.push((test, side));
        }
    }
    if clues.iter().any(|&(test, _)| is_named(coverage.rule_of(test))) {
        clues.retain(|&(test, _)| is_named(coverage.rule_of(test)));
    }
    let words: Vec<_> =
        clues.iter().map(|&(test, side)| coverage.words_for(test, &[side])).collect();
    (!words.is_empty()).then(|| words.join(", and "))
}

fn decision_in(text: &str) -> Option<Decision> {
    match text.to_ascii_lowercase().as_str() {
        "approve" | "approved" | "accept" | "accepted" => Some(Decision::Approve),
        "refer" | "referred" => Some(Decision::Refer),
        "decline" | "declined" | "reject" | "rejected" => Some(Decision::Decline),
        _ => None,
    }
}

fn is_same_amount([expected, found]: [f64; 2]) -> bool {
    expected.is_nan() && found.is_nan()
        || (expected - found).abs() <= TOLERANCE * expected.abs() + NOISE
}

/// `found` was read from a file, where `NA` is a blank and an apostrophe may guard a text.
fn is_same_text(expected: &str, found: &str) -> bool {
    let as_read = category_of(expected);
    if found.is_empty() {
        return Reading::plain(Kind::Categorical).missing_texts().any(|blank| blank == as_read);
    }
    found == as_read || found.strip_prefix(formula_guard(expected)) == Some(as_read)
}
