//! Reads the counts that the aggregate query made in the lender's database.

use sha2::{Digest, Sha256};

use super::groups::{Groups, Mass, empty_group, into_periods};
use super::observed::Observed;
use super::request::Monitoring;
use crate::card::expression::Truth;
use crate::card::{Card, Rule};
use crate::data::{self, ReadOptions, Reader, Source, Values, date};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::{Counts, probability};

/// The columns of the query's result. Item 0 is the score, and item n the n-th variable. The inputs
/// follow the variables, unless an earlier release wrote the query. Then come any rules, and last
/// whether a rule declines. The rows that one does are absent from the score and the variables.
pub const COUNT_COLUMNS: [&str; 9] =
    ["scoredesk_card", "period", "booked", "item", "level", "row_count", "weight", "goods", "bads"];

pub const EXPECTED_COLUMN: &str = "expected_bads";

/// Tells whether counts were made with this card's bins, points and rules.
pub fn card_stamp(card: &Card) -> String {
    let bins: Vec<_> = card
        .variables
        .iter()
        .map(|variable| (&variable.name, &variable.bins, variable.points().collect::<Vec<_>>()))
        .collect();
    let mut text =
        serde_json::to_vec(&(bins, card.base_points, &card.formulas)).unwrap_or_default();
    for Rule { action, condition, .. } in &card.rules {
        text.extend(format!("{action} {condition}").bytes());
    }
    for link in &card.links {
        let takes_same_day = link.dating.as_ref().map(|dating| dating.takes_same_day);
        text.extend(serde_json::to_vec(&(&link.aggregates, takes_same_day)).unwrap_or_default());
    }
    // The inputs of a rule or an offer are counted too, and move the later items.
    if card.has_rules_or_offers() {
        text.extend(card.inputs.iter().flat_map(|input| input.name.bytes()));
        text.extend(card.grades.iter().flat_map(|grade| grade.from).flat_map(f64::to_be_bytes));
    }
    format!("card-{:.12x}", Sha256::digest(text))
}

/// Whether the file has the column of the card's stamp.
pub fn are_counts(source: &Source, reading: &ReadOptions) -> bool {
    let [stamp, ..] = COUNT_COLUMNS;
    let Ok(reader) = Reader::open(source, reading) else { return false };
    reader.names.iter().any(|name| name.eq_ignore_ascii_case(stamp))
}

/// The numbers in one row of the query's result.
struct Count {
    /// Missing where the data has no decisions.
    booked: f64,
    item: f64,
    /// A score, the slot of a variable, the level of an input, or a truth: 0 for no, 1 for
    /// untold and 2 for yes.
    level: f64,
    rows: f64,
    weight: f64,
    known: Counts,
}

/// What a count is about, by its place in the card.
enum Item {
    Score,
    Variable(usize),
    Input(usize),
    Rule(usize),
    RuledOut,
}

impl Count {
    /// `None` if it lacks a number, or has a negative one. `columns` are those after the period.
    fn read(columns: &[&Values], row: usize) -> Option<Self> {
        let number = |at: usize| columns[at].numbers().map_or(f64::NAN, |numbers| numbers.at(row));
        let [booked, item, level, rows, weight, goods, bads] = std::array::from_fn(number);
        let is_sound = !level.is_nan()
            && [item, rows, weight, goods, bads].iter().all(|&number| number >= 0.0);
        is_sound.then(|| Self {
            booked,
            item,
            level,
            rows,
            weight,
            known: Counts::new(goods, bads),
        })
    }

    fn item(&self, card: &Card) -> Item {
        let variables = card.variables.len();
        let before_rules = 1 + variables + card.inputs.len();
        match self.item as usize {
            0 => Item::Score,
            item if item <= variables => Item::Variable(item - 1),
            item if item < before_rules => Item::Input(item - 1 - variables),
            item if item == before_rules + card.rules.len() => Item::RuledOut,
            item => Item::Rule(item - before_rules),
        }
    }

    fn truth(&self) -> Option<Truth> {
        [Truth::No, Truth::Untold, Truth::Yes].get(self.level as usize).copied()
    }

    /// A query of the first release lacks the PDs, and the scale gives them but for rounding.
    fn mass(&self, card: &Card, expected_bads: Option<f64>) -> Mass {
        let of_scale = || self.known.total() * probability(card.scale.log_odds_of_bad(self.level));
        let expected_bads = expected_bads.unwrap_or_else(of_scale);
        Mass { rows: self.rows, weight: self.weight, known: self.known, expected_bads }
    }
}

impl Observed {
    pub(super) fn of_counts(
        card: &Card,
        source: &Source,
        monitoring: &Monitoring,
        progress: &Progress,
    ) -> Result<Self> {
        let mut reading = monitoring.reading.clone();
        reading.retype("period", "categorical")?;
        let table = data::load(source, &reading, progress)?.table;

        let [stamp_column, period_column, number_columns @ ..] = COUNT_COLUMNS;
        let stamps = &table.find(stamp_column)?.values;
        let periods = &table.find(period_column)?.values;
        let mut numbers: Vec<&Values> = Vec::new();
        for name in number_columns {
            numbers.push(&table.find(name)?.values);
        }
        let expected = table.find(EXPECTED_COLUMN).ok().and_then(|column| column.values.numbers());

        let stamp = card_stamp(card);
        let mut groups = Groups::new();
        let mut has_decisions = false;
        for row in 0..table.rows {
            if stamps.text(row).as_ref() != Some(&stamp) {
                return Err(input!(
                    "these counts were made for another card; export the query again"
                ));
            }
            let unsound = || input!("row {} is not a count of this card", row + 1);
            let count = Count::read(&numbers, row).ok_or_else(unsound)?;
            has_decisions |= !count.booked.is_nan();

            let name = match periods.text(row) {
                Some(text) => date::without_time_of_day(&text).into(),
                None => String::new(),
            };
            let [declined, booked] = groups.entry(name).or_insert_with(|| empty_group(card));
            let side = if count.booked == 0.0 { declined } else { booked };
            let level = count.level as usize;
            match count.item(card) {
                Item::Score => {
                    let mass = count.mass(card, expected.map(|sums| sums.at(row)));
                    side.add_score(card, count.level, mass);
                }
                Item::Variable(variable) => {
                    *side.slots[variable].get_mut(level).ok_or_else(unsound)? += count.weight;
                    side.outcomes[variable][level] += count.known;
                }
                Item::Rule(rule) => {
                    let tally = side.rules.get_mut(rule).ok_or_else(unsound)?;
                    tally.add(count.truth().ok_or_else(unsound)?, count.weight);
                }
                Item::RuledOut if count.truth() == Some(Truth::Yes) => side.ruled_out += count.rows,
                Item::RuledOut => {}
                // The same card, as an earlier release saved it, has nothing to set these beside.
                Item::Input(_) if side.inputs.is_empty() => {}
                Item::Input(input) => {
                    let tally = side.inputs.get_mut(input).ok_or_else(unsound)?;
                    tally.add_counted(level, count.weight).ok_or_else(unsound)?;
                }
            }
        }
        Ok(Self { groups: into_periods(groups), has_decisions, ..Self::default() })
    }
}
