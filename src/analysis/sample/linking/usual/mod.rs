//! The usual aggregates of a linked table, as candidates for the selection.

mod topics;
mod twins;

pub use topics::likely_codes;

use super::Matched;
use crate::analysis::sample::cleaning::is_one_of;
use crate::card::expression::{Expr, Op};
use crate::card::links::{Aggregate, Link, Measure};
use crate::error::Result;
use topics::{Gap, Topics};

/// Each further candidate is one more chance for noise to get into the card.
const MOST_OFFERED: usize = 60;
/// Before the twins among them are left out.
const MOST_TRIED: usize = 200;
/// SAS takes no longer one.
const LONGEST_NAME: usize = 32;
const SHORTEST_WORD: usize = 3;

/// An aggregate that is yet to be named, with the words for its name.
#[derive(Clone)]
struct Offer {
    words: Vec<String>,
    aggregate: Aggregate,
}

impl Offer {
    fn of(measure: Measure, value: Option<Expr>, about: &[String]) -> Self {
        let mut words = vec![measure.to_string().replace('-', "_")];
        words.extend_from_slice(about);
        let name = String::new();
        Self { words, aggregate: Aggregate { name, measure, value, condition: None, months: None } }
    }

    fn count_where(condition: Expr, about: &[String]) -> Self {
        Self::of(Measure::Count, None, about).only(Some(condition))
    }

    fn only(mut self, condition: Option<Expr>) -> Self {
        self.aggregate.condition = condition;
        self
    }

    fn within(mut self, months: u32) -> Self {
        self.aggregate.months = Some(months);
        self
    }

    /// Where it is too long, the link keeps only its last word. Then the longest of its own words
    /// give up letters.
    fn name(&self, link: &str, ending: &str) -> String {
        let window = self.aggregate.months.map_or(String::new(), |months| format!("_{months}m"));
        let mut words = self.words.clone();
        let whole =
            |link: &str, words: &[String]| format!("{link}_{}{window}{ending}", words.join("_"));
        let last_word =
            link.rsplit('_').next().filter(|_| whole(link, &words).len() > LONGEST_NAME);
        loop {
            let name = whole(last_word.unwrap_or(link), &words);
            match words[1..].iter_mut().max_by_key(|word| word.len()) {
                Some(word) if name.len() > LONGEST_NAME && word.chars().count() > SHORTEST_WORD => {
                    word.pop();
                }
                _ => return name,
            }
        }
    }
}

fn column(name: &str) -> Expr {
    Expr::Column(name.into())
}

/// As a part of a name.
fn plain(text: &str) -> String {
    let lower = text.to_lowercase();
    let parts = lower.split(|character: char| !character.is_alphanumeric());
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_")
}

/// `due_date` and `closed_at` are `due` and `closed`.
fn event(date: &str) -> String {
    let name = plain(date);
    let endings = ["_date", "date", "_at", "_on", "_dt"].into_iter();
    let short = endings.filter_map(|ending| name.strip_suffix(ending)).find(|it| !it.is_empty());
    short.unwrap_or(&name).into()
}

/// Without a start that both have, so `firstdue` to `firstrepaid` is `due` to `repaid`.
fn events(first: &str, joint: &str, second: &str) -> [String; 3] {
    let (first, second) = (event(first), event(second));
    let shared = first.chars().zip(second.chars()).take_while(|(a, b)| a == b).count();
    let own = |name: &str| plain(&name.chars().skip(shared).collect::<String>());
    match [own(&first), own(&second)] {
        [a, b] if shared.min(a.len()).min(b.len()) >= SHORTEST_WORD => [a, joint.into(), b],
        _ => [first, joint.into(), second],
    }
}

impl Topics {
    fn of_numbers(&self, measure: Measure) -> Vec<Offer> {
        let offer = |(name, codes): &(String, Vec<f64>)| {
            let is_an_amount = Op::Not.of([is_one_of(column(name), codes)]);
            let condition = (!codes.is_empty()).then_some(is_an_amount);
            Offer::of(measure, Some(column(name)), &[plain(name)]).only(condition)
        };
        self.numbers.iter().map(offer).collect()
    }

    fn of_gaps(&self, measure: Measure) -> Vec<Offer> {
        let offer = |Gap { from, to, .. }: &Gap| {
            let days = Op::Days.of([column(from), column(to)]);
            Offer::of(measure, Some(days), &events(from, "to", to))
        };
        self.gaps.iter().map(offer).collect()
    }

    /// The rows whose second date is late, or with `Op::AtMost` in time.
    fn of_timing(&self, comparison: Op) -> Vec<Offer> {
        let word = if comparison == Op::Greater { "after" } else { "by" };
        let offer = |Gap { from, to, .. }: &Gap| {
            let condition = comparison.of([column(to), column(from)]);
            Offer::count_where(condition, &events(to, word, from))
        };
        self.gaps.iter().filter(|gap| gap.has_both_signs).map(offer).collect()
    }

    /// Of each column, the category at this place from the commonest.
    fn of_categories(&self, place: usize) -> Vec<Offer> {
        let offer = |(name, commonest): &(String, Vec<String>)| {
            let value = commonest.get(place)?;
            let is_it = Op::Equal.of([column(name), Expr::Text(value.clone())]);
            Some(Offer::count_where(is_it, &[plain(name), plain(value)]))
        };
        self.categories.iter().filter_map(offer).collect()
    }

    fn of_events(&self, measure: Measure) -> Vec<Offer> {
        let offer = |name: &String| Offer::of(measure, Some(column(name)), &[event(name)]);
        self.events.iter().map(offer).collect()
    }

    fn lately(&self, offers: Vec<Offer>) -> Vec<Offer> {
        offers.into_iter().filter_map(|offer| Some(offer.within(self.usual_window?))).collect()
    }

    /// In rounds, the likeliest to tell first, so that a wide table loses only the last.
    fn offers(&self, is_dated: bool) -> Vec<Offer> {
        let dated = |offers: Vec<Offer>| if is_dated { offers } else { Vec::new() };
        let rows = Offer::of(Measure::Count, None, &[]);
        let kinds = |(name, _): &(String, _)| {
            Offer::of(Measure::Distinct, Some(column(name)), &[plain(name)])
        };
        let rounds = [
            vec![rows.clone()],
            self.windows.iter().map(|&months| rows.clone().within(months)).collect(),
            dated(vec![Offer::of(Measure::MonthsSince, None, &[])]),
            self.of_events(Measure::Count),
            self.of_timing(Op::Greater),
            self.of_timing(Op::AtMost),
            self.of_categories(0),
            self.of_numbers(Measure::Mean),
            self.of_gaps(Measure::Mean),
            self.of_numbers(Measure::Max),
            self.of_gaps(Measure::Max),
            self.of_categories(1),
            self.of_categories(2),
            dated(self.of_events(Measure::MonthsSince)),
            self.of_numbers(Measure::Sum),
            dated(self.of_gaps(Measure::Last)),
            dated(self.of_numbers(Measure::Last)),
            self.lately(self.of_timing(Op::Greater)),
            self.lately(self.of_gaps(Measure::Mean)),
            self.lately(self.of_numbers(Measure::Sum)),
            self.categories.iter().map(kinds).collect(),
            self.lately(self.of_categories(0)),
            self.lately(self.of_numbers(Measure::Max)),
        ];
        rounds.into_iter().flatten().take(MOST_TRIED).collect()
    }
}

/// Without those that the link `has`, and under names that are not `taken`.
pub fn offered(
    matched: &Matched,
    has: &[Aggregate],
    mut taken: Vec<String>,
    is_barred: impl Fn(&str) -> bool,
) -> Result<Vec<Aggregate>> {
    let link = &matched.link;
    let known = topics::known_rows(matched, &Vec::from_iter(&matched.linked.table.columns));
    let offers = Topics::of(matched, &known, is_barred).offers(link.dating.is_some());
    let tried =
        Link { aggregates: offers.iter().map(|it| it.aggregate.clone()).collect(), ..link.clone() };
    let columns: Vec<_> = known.figures(&tried)?.into_iter().map(|it| it.numbers).collect();

    // The applications without rows are not among these, so the count may vary all the same.
    let mut places = twins::first_distinct(&columns, MOST_OFFERED - 1);
    if places.first() != Some(&0) {
        places.insert(0, 0);
    }
    let mut aggregates = Vec::new();
    for offer in places.into_iter().map(|place| &offers[place]) {
        let named = |name: &str| Aggregate { name: name.into(), ..offer.aggregate.clone() };
        if has.iter().any(|other| *other == named(&other.name)) {
            continue;
        }
        let endings = [String::new()].into_iter().chain((2..).map(|number| format!("_{number}")));
        let mut names = endings.map(|ending| offer.name(&plain(&link.name), &ending));
        let is_free = |name: &String| !taken.iter().any(|it| it.eq_ignore_ascii_case(name));
        let name = names.find(is_free).unwrap_or_default();
        aggregates.push(named(&name));
        taken.push(name);
    }
    Ok(aggregates)
}
