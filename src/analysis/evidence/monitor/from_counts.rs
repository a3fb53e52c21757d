//! Reads the counts that the aggregate query made in the lender's database.

use sha2::{Digest, Sha256};

use super::groups::{Groups, Mass, Side, into_periods};
use super::observed::Observed;
use super::request::Monitoring;
use crate::card::Card;
use crate::data::{self, Source, date};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::{Counts, probability};

/// The columns of the result of the aggregate query. Item 0 is the score, and item n the n-th variable.
pub const COUNT_COLUMNS: [&str; 9] =
    ["scoredesk_card", "period", "booked", "item", "level", "row_count", "weight", "goods", "bads"];

pub const EXPECTED_COLUMN: &str = "expected_bads";

/// Tells whether counts were made with this card's bins and points.
pub fn card_stamp(card: &Card) -> String {
    let bins: Vec<_> = card
        .variables
        .iter()
        .map(|variable| (&variable.name, &variable.bins, variable.points().collect::<Vec<_>>()))
        .collect();
    let text = serde_json::to_vec(&(bins, card.base_points, &card.formulas)).unwrap_or_default();
    format!("card-{:.12x}", Sha256::digest(text))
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
        let columns: Vec<_> = COUNT_COLUMNS
            .iter()
            .map(|name| Ok(&table.find(name)?.values))
            .collect::<Result<_>>()?;
        let (mut groups, mut has_decisions, stamp) = (Groups::new(), false, card_stamp(card));
        for row in 0..table.rows {
            if columns[0].text(row).as_ref() != Some(&stamp) {
                return Err(input!(
                    "these counts were made for another card; export the query again"
                ));
            }
            let [booked, item, level, rows, weight, goods, bads] = std::array::from_fn(|at| {
                columns[at + 2].numbers().map_or(f64::NAN, |numbers| numbers.at(row))
            });
            let unsound = || input!("row {} is not a count of this card", row + 1);
            if level.is_nan()
                || ![item, rows, weight, goods, bads].iter().all(|&number| number >= 0.0)
            {
                return Err(unsound());
            }
            has_decisions |= !booked.is_nan();
            let name = columns[1]
                .text(row)
                .map_or_else(String::new, |text| date::without_time_of_day(&text).into());
            let side = &mut groups
                .entry(name)
                .or_insert_with(|| [Side::new(card), Side::new(card)])[usize::from(booked != 0.0)];
            match (item as usize).checked_sub(1) {
                None => {
                    // A query of the first release lacks the PDs, and the scale gives them but for rounding.
                    let of_scale = (goods + bads) * probability(card.scale.log_odds_of_bad(level));
                    let expected_bads = table
                        .find(EXPECTED_COLUMN)
                        .ok()
                        .and_then(|column| column.values.numbers())
                        .map_or(of_scale, |sums| sums.at(row));
                    side.add_score(
                        card,
                        level,
                        Mass { rows, weight, known: Counts::new(goods, bads), expected_bads },
                    );
                }
                Some(variable) => {
                    *side
                        .slots
                        .get_mut(variable)
                        .and_then(|slots| slots.get_mut(level as usize))
                        .ok_or_else(unsound)? += weight;
                }
            }
        }
        Ok(Self { groups: into_periods(groups), has_decisions, ..Self::default() })
    }
}
