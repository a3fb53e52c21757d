//! The goods and bads of each bin, from the fine classes where that spares a pass over the rows.

use super::{Bins, Classes, Members};
use crate::data::{Categories, Values};
use crate::stats::{Counts, Outcomes};

impl Classes {
    /// For each slot. The classes are of these `values` and `outcomes`, and `slots` are the rows'.
    pub fn counts_in(
        &self,
        bins: &Bins,
        values: &Values,
        outcomes: &Outcomes,
        slots: &[u8],
    ) -> Vec<Counts> {
        let parts = match values {
            _ if !outcomes.are_whole || slots.is_empty() => None,
            Values::Text(text) => Some(self.levels_in(bins, text)),
            _ => self.spans_in(bins),
        };
        let Some(parts) = parts else { return outcomes.by_code(slots, bins.slots()) };

        let mut sums = vec![Counts::default(); bins.slots()];
        sums[bins.missing_slot()] = self.missing;
        for (slot, counts) in parts {
            sums[usize::from(slot)] += counts;
        }
        sums
    }

    /// Each level's slot and counts.
    fn levels_in(&self, bins: &Bins, text: &Categories) -> Vec<(u8, Counts)> {
        bins.slots_of_levels(text).into_iter().zip(self.of_levels.iter().copied()).collect()
    }

    /// The same for each class and each special code. `None` if the bins divide a class.
    fn spans_in(&self, bins: &Bins) -> Option<Vec<(u8, Counts)>> {
        let cuts = bins.cuts();
        let own_codes = self.codes();
        let mut other_codes: Vec<_> = bins.special_slots().iter().map(|(code, _)| *code).collect();
        other_codes.retain(|code| !own_codes.contains(code));

        let mut parts = self.specials.clone();
        for class in &self.ordered {
            let Members::Span(least, greatest) = class.members else { return None };
            let has_a_cut = cuts.iter().any(|&cut| least < cut && cut <= greatest);
            if has_a_cut || other_codes.iter().any(|code| (least..=greatest).contains(code)) {
                return None;
            }
            parts.push((least, class.counts));
        }
        let slots =
            bins.assign(&Values::Numbers(parts.iter().map(|(number, _)| *number).collect()));
        Some(slots.into_iter().zip(parts).map(|(slot, (_, counts))| (slot, counts)).collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::binning::{BinningOptions, Grain, Manual, design};
    use crate::stats::random::Random;
    use crate::testing::seeded;

    const ROWS: usize = 5000;

    /// Amounts with a common zero, blanks, and the codes -9 and 50.
    fn amounts(random: &mut Random) -> Values {
        let amount = |_| match random.below(20) {
            0 => f64::NAN,
            1 => -9.0,
            2 => 50.0,
            3..6 => 0.0,
            _ => random.below(100_000) as f64 / 100.0,
        };
        Values::Numbers((0..ROWS).map(amount).collect())
    }

    fn outcomes(random: &mut Random, weight: f64) -> Outcomes {
        let row = |_| Counts::of(random.below(2) as f64, weight * random.below(3) as f64);
        (0..ROWS).map(row).collect()
    }

    fn counted(outcomes: &Outcomes, test: impl Fn(usize) -> bool) -> Counts {
        (0..ROWS).filter(|&row| test(row)).map(|row| outcomes.rows[row]).sum()
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn classes_and_bins_have_the_counts_of_their_rows(
            seed: u64,
            (is_round, finds_codes, is_text, has_special) in any::<(bool, bool, bool, bool)>(),
            weight in prop::sample::select(vec![1.0, 3.0, 0.25]),
            typed_cut in prop::option::of(1.0..900.0),
        ) {
            let mut random = Random::new(seed);
            let mut values = amounts(&mut random);
            if is_text {
                let letter = |key: u64| (key > 0).then(|| format!("L{key}"));
                let keys = (0..ROWS).map(|_| random.below(9) as u64);
                values = Values::Text(Categories::from_keys(keys, letter));
            }
            let outcomes = outcomes(&mut random, weight);
            let grain = Grain { classes: 100, is_round, finds_codes, ..Grain::default() };
            let specials = if has_special { vec![50.0] } else { Vec::new() };
            let classes = Classes::of(&values, &outcomes, &specials, &[], grain);

            let codes = classes.codes();
            for class in &classes.ordered {
                let (Members::Span(least, greatest), Some(numbers)) =
                    (&class.members, values.numbers()) else { continue };
                let holds = |it: f64| (*least..=*greatest).contains(&it) && !codes.contains(&it);
                prop_assert_eq!(class.counts, counted(&outcomes, |row| holds(numbers.at(row))));
            }

            let cuts = typed_cut.filter(|_| !is_text).map(|cut| vec![cut]);
            let manual = Manual { cuts, ..Manual::default() };
            let bins = design(&classes, &BinningOptions::default(), &manual);
            let slots = bins.assign(&values);
            let of_slot = |slot| counted(&outcomes, |row| usize::from(slots[row]) == slot);
            let expected: Vec<_> = (0..bins.slots()).map(of_slot).collect();
            prop_assert_eq!(classes.counts_in(&bins, &values, &outcomes, &slots), expected);
        }
    }
}
