//! The one definition of a variable's bins. Tables, the model, the scorer and all exports read it.

use hashbrown::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

use super::Notation;
use crate::data::{Categories, Numbers, Stairs, Values, number};
use crate::text::exact;

/// A row's bin is stored in a byte.
pub const MOST_BINS: usize = 250;

/// From `low` up to, but not including, `high`. An absent end is open.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub low: Option<f64>,
    pub high: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Bin {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Range>,
    /// Special codes, which outrank any range they lie in.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub codes: Vec<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub categories: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub missing: bool,
}

/// Bins with a range come first, in order, and cover every number. A value that fits no bin is
/// unseen, and has the slot after the last bin.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Bins {
    pub bins: Vec<Bin>,
    /// Special codes that training never met. They are unseen, and not part of a range.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unseen_codes: Vec<f64>,
    /// The bin that unseen values score as. Without one, they have WOE 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fallback: Option<usize>,
}

/// Names a bin by a value in it, which stays meaningful when other bins change.
#[derive(Clone, Debug, PartialEq)]
pub enum BinRef {
    Missing,
    /// The first range.
    Lowest,
    Value(String),
}

impl Range {
    pub fn between(cuts: &[f64]) -> impl Iterator<Item = Self> + '_ {
        (0..=cuts.len()).map(|index| Self {
            low: cuts[..index].last().copied(),
            high: cuts.get(index).copied(),
        })
    }

    pub fn covers(self, inner: Self) -> bool {
        self.low <= inner.low
            && self.high.is_none_or(|high| inner.high.is_some_and(|inner| inner <= high))
    }

    pub fn label(self) -> String {
        match (self.low.map(exact), self.high.map(exact)) {
            (None, None) => "Any number".into(),
            (None, Some(high)) => format!("< {high}"),
            (Some(low), None) => format!(">= {low}"),
            (Some(low), Some(high)) => format!("[{low}, {high})"),
        }
    }
}

impl Bin {
    pub fn is_void(&self) -> bool {
        *self == Self::default()
    }

    pub fn label(&self) -> String {
        self.label_in(Notation::Intervals)
    }

    fn label_in(&self, notation: Notation) -> String {
        let mut parts = Vec::new();
        parts.extend(self.range.map(|range| notation.write(range)));
        parts.extend(self.categories.iter().map(|name| category_label(name)));
        parts.extend(self.codes.iter().map(|&code| format!("Special {}", exact(code))));
        if self.missing {
            parts.push("Missing".into());
        }
        parts.join(", ")
    }

    /// The ways to refer to it, the most natural first. Some may lead to another bin, as when a
    /// special code lies at the start of its range.
    fn references(&self) -> Vec<BinRef> {
        let mut references = Vec::new();
        match self.range {
            Some(Range { low: Some(low), high }) => {
                let inside = [low, low.midpoint(high.unwrap_or(low + 1.0)), low.next_up()];
                references.extend(inside.map(|value| BinRef::Value(exact(value))));
            }
            Some(Range { low: None, .. }) => references.push(BinRef::Lowest),
            None => {}
        }
        references.extend(self.categories.iter().cloned().map(BinRef::Value));
        references.extend(self.codes.iter().map(|&code| BinRef::Value(exact(code))));
        references.push(BinRef::Missing);
        references
    }
}

/// Quotes keep a category apart from the words and commas of a label.
fn category_label(name: &str) -> String {
    let is_unclear = name.contains([',', '"']) || ["Missing", "Unseen"].contains(&name);
    if is_unclear { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.into() }
}

impl Bins {
    /// The bins, and one more for unseen values.
    pub fn slots(&self) -> usize {
        self.bins.len() + 1
    }

    pub fn unseen(&self) -> usize {
        self.bins.len()
    }

    pub fn label(&self, slot: usize) -> String {
        self.label_in(slot, Notation::Intervals)
    }

    pub fn label_in(&self, slot: usize, notation: Notation) -> String {
        self.bins.get(slot).map_or_else(|| "Unseen".into(), |bin| bin.label_in(notation))
    }

    /// How people would write these bins of these values.
    pub fn notation(&self, values: &Values) -> Notation {
        let codes: Vec<_> = self.special_slots().into_iter().map(|(code, _)| code).collect();
        // A cut such as 33.5 is shown as it was typed.
        if self.cuts().iter().any(|cut| cut.fract() != 0.0) {
            return Notation::Intervals;
        }
        Notation::of(values, &codes)
    }

    pub fn ranges(&self) -> usize {
        self.bins.iter().take_while(|bin| bin.range.is_some()).count()
    }

    pub fn cuts(&self) -> Vec<f64> {
        self.bins.iter().filter_map(|bin| bin.range?.low).collect()
    }

    pub fn groups(&self) -> Vec<Vec<String>> {
        self.bins
            .iter()
            .map(|bin| bin.categories.clone())
            .filter(|group| !group.is_empty())
            .collect()
    }

    /// How many groups, from the first, follow this order of categories. None, if they break it.
    pub fn groups_in_order(&self, order: &[String]) -> usize {
        let rank = |name: &String| order.iter().position(|other| other == name);
        let ranks = |bin: &Bin| bin.categories.iter().filter_map(rank).collect::<Vec<_>>();
        let mut groups: Vec<_> = self.bins.iter().map(ranks).collect();
        // The last bins may hold only what the order leaves out.
        while groups.pop_if(|ranks| ranks.is_empty()).is_some() {}
        let follows = |pair: &[Vec<usize>]| {
            !pair[0].is_empty() && pair[0].iter().max() < pair[1].iter().min()
        };
        if groups.windows(2).all(follows) { groups.len() } else { 0 }
    }

    pub fn missing_slot(&self) -> usize {
        self.bins.iter().position(|bin| bin.missing).unwrap_or(self.unseen())
    }

    /// Every special code with its slot.
    pub fn special_slots(&self) -> Vec<(f64, usize)> {
        let mut slots = Vec::new();
        for (slot, bin) in self.bins.iter().enumerate() {
            slots.extend(bin.codes.iter().map(|&code| (code, slot)));
        }
        slots.extend(self.unseen_codes.iter().map(|&code| (code, self.unseen())));
        slots
    }

    /// With the later of two bins joined to the earlier, and the slot that each old one has become.
    /// Two ranges must be neighbours.
    pub fn joined(&self, first: usize, second: usize) -> (Self, Vec<usize>) {
        let mut bins = self.clone();
        let gone = bins.bins.remove(second);
        let kept = &mut bins.bins[first];
        if let Some((range, further)) = kept.range.as_mut().zip(gone.range) {
            range.high = further.high;
        }
        kept.codes.extend(gone.codes);
        kept.categories.extend(gone.categories);
        kept.missing |= gone.missing;

        let new_slot =
            |slot: usize| if slot == second { first } else { slot - usize::from(slot > second) };
        bins.fallback = self.fallback.map(new_slot);
        (bins, (0..self.slots()).map(new_slot).collect())
    }

    /// The slot of every row.
    pub fn assign(&self, values: &Values) -> Vec<u8> {
        match values {
            Values::Numbers(numbers) | Values::Dates(numbers) => self.assign_numbers(numbers),
            Values::Text(text) => {
                text.codes.look_up(&self.slots_of_levels(text), self.missing_slot() as u8)
            }
        }
    }

    pub(super) fn slots_of_levels(&self, text: &Categories) -> Vec<u8> {
        let mut listed = HashMap::new();
        for (slot, bin) in self.bins.iter().enumerate() {
            listed.extend(bin.categories.iter().map(|name| (name, slot)));
        }
        let slot_of = |level: &String| listed.get(level).copied().unwrap_or(self.unseen()) as u8;
        text.levels.iter().map(slot_of).collect()
    }

    fn assign_numbers(&self, numbers: &Numbers) -> Vec<u8> {
        let cuts = self.cuts();
        let specials = self.special_slots();
        let slot_of = |number: f64| match specials.iter().find(|(code, _)| *code == number) {
            Some(&(_, slot)) => slot,
            None if self.ranges() == 0 => self.unseen(),
            None => cuts.partition_point(|&cut| cut <= number),
        };

        // The slot changes only at a cut, at a special code, and just after one.
        let around_codes = specials.iter().flat_map(|&(code, _)| [code, code.next_up()]);
        let mut edges: Vec<_> =
            around_codes.chain(cuts.iter().copied()).chain([f64::NEG_INFINITY]).collect();
        edges.sort_by(f64::total_cmp);
        let steps = edges.into_iter().map(|edge| (edge, slot_of(edge) as u8)).collect();
        numbers.look_up(&Stairs { missing: self.missing_slot() as u8, steps })
    }

    /// The bin that is referred to.
    pub fn find(&self, reference: &BinRef) -> Option<usize> {
        let slot = match reference {
            BinRef::Missing => self.missing_slot(),
            BinRef::Lowest => 0,
            BinRef::Value(text) => {
                match self.bins.iter().position(|bin| bin.categories.contains(text)) {
                    Some(slot) => slot,
                    None => self.assign_numbers(&vec![number::finite(text)?].into())[0].into(),
                }
            }
        };
        (slot < self.unseen()).then_some(slot)
    }

    /// A reference that finds this bin again.
    pub fn anchor(&self, slot: usize) -> Option<BinRef> {
        let references = self.bins.get(slot)?.references();
        references.into_iter().find(|reference| self.find(reference) == Some(slot))
    }

    /// What would make these bins ambiguous, for bins that come from a file.
    pub fn fault(&self) -> Option<&'static str> {
        let falls_back_on_nothing = self.fallback.is_some_and(|slot| slot >= self.unseen());
        if self.bins.len() > MOST_BINS {
            Some("it has too many bins")
        } else if !self.are_ranges_sound() {
            Some("its ranges must cover every number once, in order")
        } else if self.has_a_value_twice() {
            Some("a value is in two bins")
        } else if self.bins.iter().filter(|bin| bin.missing).count() > 1 {
            Some("missing is in two bins")
        } else if self.bins.iter().any(Bin::is_void) || falls_back_on_nothing {
            Some("a bin holds nothing")
        } else {
            None
        }
    }

    /// Whether the ranges, if there are any, come first and cover every number once.
    fn are_ranges_sound(&self) -> bool {
        let ranges: Vec<_> = self.bins.iter().filter_map(|bin| bin.range).collect();
        if ranges.is_empty() {
            return true;
        }
        let cuts = self.cuts();
        self.ranges() == ranges.len()
            && Range::between(&cuts).eq(ranges)
            && cuts.is_sorted_by(|a, b| a < b)
    }

    fn has_a_value_twice(&self) -> bool {
        let categories = self.groups().into_iter().flatten();
        let codes = self.special_slots().into_iter().map(|(code, _)| exact(code));
        let mut listed = HashSet::new();
        categories.chain(codes).any(|value| !listed.insert(value))
    }
}
