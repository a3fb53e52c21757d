//! A column of numbers, packed block by block.

use std::borrow::Cow;
use std::hint::black_box;

use super::block::{BLOCK_ROWS, Block, fill_units, largest_size, number_of};
use super::codes::Codes;
use super::stairs::Stairs;

/// So many rows from anywhere in a column stay in the nearest cache.
const CACHED_ROWS: usize = 256;

/// NaN is missing.
#[derive(Clone, Debug, Default)]
pub struct Numbers {
    packed: Vec<Block>,
    /// The rows after the packed ones.
    rest: Vec<f64>,
}

impl Numbers {
    pub fn len(&self) -> usize {
        self.packed.len() * BLOCK_ROWS + self.rest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn at(&self, row: usize) -> f64 {
        match self.packed.get(row / BLOCK_ROWS) {
            Some(block) => block.get(row % BLOCK_ROWS),
            None => self.rest[row - self.packed.len() * BLOCK_ROWS],
        }
    }

    /// The numbers of rows that may lie far apart.
    pub fn of_rows(&self, rows: &[usize]) -> Vec<f64> {
        // The first pass only loads, so the processor can wait for many rows at once.
        let stored = |&row: &usize| match self.packed.get(row / BLOCK_ROWS) {
            Some(Block::Bytes(units, _)) => i64::from(units[row % BLOCK_ROWS]),
            Some(Block::Shorts(units, _)) => i64::from(units[row % BLOCK_ROWS]),
            Some(Block::Words(units, _)) => i64::from(units[row % BLOCK_ROWS]),
            Some(Block::Floats(numbers)) => numbers[row % BLOCK_ROWS].to_bits().cast_signed(),
            None => 0,
        };
        let mut numbers = Vec::with_capacity(rows.len());
        for rows in rows.chunks(CACHED_ROWS) {
            black_box(rows.iter().map(stored).fold(0, |all, one| all ^ one));
            numbers.extend(rows.iter().map(|&row| self.at(row)));
        }
        numbers
    }

    /// For rows in order, which are many. They stay as packed as they were.
    pub fn of_rising_rows(&self, rows: &[usize]) -> Self {
        let mut scales = self.packed.iter().map(Block::scale);
        let first = scales.next().flatten();
        let mut picked = Self::default();
        let mut left = rows;
        if let Some(scale) = first
            && scales.all(|other| other == first)
        {
            let in_packed = rows.partition_point(|row| row / BLOCK_ROWS < self.packed.len());
            let (whole_blocks, _) = rows[..in_packed].as_chunks::<BLOCK_ROWS>();
            picked.packed = whole_blocks.iter().map(|rows| self.block_of(rows, scale)).collect();
            left = &rows[whole_blocks.len() * BLOCK_ROWS..];
        }
        for rows in left.chunks(BLOCK_ROWS) {
            picked.rest.extend(rows.iter().map(|&row| self.at(row)));
            picked.pack();
        }
        picked
    }

    /// Of rising rows whose blocks all have this scale, so that no number has to be unpacked.
    fn block_of(&self, mut rows: &[usize], scale: f64) -> Block {
        let mut picked = [0; BLOCK_ROWS];
        let mut source = [0; BLOCK_ROWS];
        while let Some(block) = rows.first().map(|row| row / BLOCK_ROWS) {
            self.packed[block].fill_units(&mut source, scale);
            let here = rows.partition_point(|row| row / BLOCK_ROWS == block);
            for (units, row) in picked[BLOCK_ROWS - rows.len()..].iter_mut().zip(&rows[..here]) {
                *units = source[row % BLOCK_ROWS];
            }
            rows = &rows[here..];
        }
        Block::of_units(&picked, scale)
    }

    /// All rows in order, a few thousand at a time. This is the form for a loop that must be fast.
    pub fn blocks(&self) -> impl Iterator<Item = Cow<'_, [f64]>> + Clone {
        self.packed
            .iter()
            .map(Block::unpacked)
            .chain(self.rest.chunks(BLOCK_ROWS).map(Cow::Borrowed))
    }

    /// Each block with the same rows of another column.
    pub fn blocks_with<'a, T>(
        &'a self,
        other: &'a [T],
    ) -> impl Iterator<Item = (Cow<'a, [f64]>, &'a [T])> {
        self.blocks().zip(other.chunks(BLOCK_ROWS))
    }

    pub fn iter(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.blocks().flat_map(|block| (0..block.len()).map(move |row| block[row]))
    }

    /// The values that are not missing.
    pub fn filled(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        self.iter().filter(|number| !number.is_nan())
    }

    /// As whole numbers that one scale divides, if that gives every number back. The least stands
    /// for missing.
    pub(super) fn as_units(&self) -> Option<(Vec<i32>, f64)> {
        let mut scale = 1.0;
        for block in &self.packed {
            scale = block.scale()?.max(scale);
        }
        let mut all = vec![0; self.len()];
        let (of_packed, of_rest) = all.split_at_mut(self.packed.len() * BLOCK_ROWS);
        let mut blocks = self.packed.iter().zip(of_packed.as_chunks_mut().0);
        let is_exact = blocks.all(|(block, units)| block.fill_units(units, scale))
            && fill_units(of_rest, &self.rest, scale);
        is_exact.then_some((all, scale))
    }

    /// Without its sign.
    pub fn largest_size(&self) -> f64 {
        self.packed.iter().map(Block::largest_size).fold(largest_size(&self.rest), f64::max)
    }

    /// The entry of each row.
    pub fn look_up(&self, stairs: &Stairs) -> Vec<u8> {
        let mut found = vec![0; self.len()];
        let (of_packed, of_rest) = found.split_at_mut(self.packed.len() * BLOCK_ROWS);
        for (block, found) in self.packed.iter().zip(of_packed.chunks_mut(BLOCK_ROWS)) {
            block.look_up(stairs, found);
        }
        stairs.climb(&self.rest, of_rest);
        found
    }

    /// A code for each row. `code_of` meets the numbers in order, but not always their repeats.
    pub fn coded(&self, mut code_of: impl FnMut(f64) -> u32) -> Codes {
        let mut codes = Codes::default();
        for block in &self.packed {
            if let Block::Bytes(units, scale) = block {
                let mut known = [None; 256];
                for &units in units {
                    let find_code = || code_of(number_of(units, i8::MIN, *scale));
                    let code = &mut known[usize::from(units.cast_unsigned())];
                    codes.push(*code.get_or_insert_with(find_code));
                }
            } else {
                codes.extend(block.unpacked().iter().copied().map(&mut code_of));
            }
        }
        codes.extend(self.rest.iter().copied().map(code_of));
        codes
    }

    pub fn missing_count(&self) -> usize {
        self.blocks().map(|block| block.iter().filter(|number| number.is_nan()).count()).sum()
    }

    pub fn to_vec(&self) -> Vec<f64> {
        let mut numbers = Vec::with_capacity(self.len());
        for block in self.blocks() {
            numbers.extend_from_slice(&block);
        }
        numbers
    }

    pub fn bytes(&self) -> usize {
        self.packed.iter().map(Block::bytes).sum::<usize>() + size_of_val(&self.rest[..])
    }

    pub fn with_capacity(rows: usize) -> Self {
        Vec::with_capacity(rows).into()
    }

    /// Adds missing rows up to this length.
    #[inline]
    pub fn pad_to(&mut self, rows: usize) {
        if self.len() < rows {
            self.rest.resize(rows - self.packed.len() * BLOCK_ROWS, f64::NAN);
        }
    }

    #[inline]
    pub fn push(&mut self, number: f64) {
        self.rest.push(number);
    }

    pub fn extend(&mut self, numbers: &[f64]) {
        self.rest.extend_from_slice(numbers);
    }

    pub fn append(&mut self, more: &Self) {
        for block in more.blocks() {
            self.extend(&block);
        }
        self.pack();
    }

    /// Worth its time only for a column that is kept.
    pub fn pack(&mut self) {
        let (whole, rest) = self.rest.as_chunks::<BLOCK_ROWS>();
        if !whole.is_empty() {
            self.packed.extend(whole.iter().map(|block| Block::of(block)));
            self.rest = rest.to_vec();
        }
    }
}

impl From<Vec<f64>> for Numbers {
    fn from(rest: Vec<f64>) -> Self {
        Self { packed: Vec::new(), rest }
    }
}

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        Vec::from_iter(numbers).into()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn packed(numbers: &[f64]) -> Numbers {
        let mut column = Numbers::default();
        for piece in numbers.chunks(1500) {
            column.append(&piece.to_vec().into());
        }
        column
    }

    #[test]
    fn counts_take_one_byte_and_amounts_four() {
        let bytes_each =
            |pair: [f64; 2]| packed(&pair.repeat(BLOCK_ROWS)).bytes() / (2 * BLOCK_ROWS);
        let pairs = [
            [127.0, f64::NAN],
            [-128.0, 3.0],
            [0.5, 12.25],
            [21_474_836.47, -0.01],
            [0.1 + 0.2, 1.0],
        ];
        assert_eq!(pairs.map(bytes_each), [1, 2, 2, 4, 8]);
    }

    #[test]
    fn rows_are_coded_alike_however_they_are_packed() {
        let blocks = [[1.0, -2.0, f64::NAN], [0.1, -0.2, 1.0], [1000.0, 1.0, f64::NAN]];
        let rows = blocks.iter().flat_map(|block| block.iter().cycle().take(BLOCK_ROWS));
        let numbers: Vec<f64> = rows.copied().chain([0.1]).collect();
        let code_of = |number: f64| (10.0 * number + 30.0) as u32;
        assert!(packed(&numbers).coded(code_of).iter().eq(numbers.into_iter().map(code_of)));
    }

    /// The number as a file would give it.
    fn decimal(units: i32, places: i32) -> f64 {
        format!("{units}e-{places}").parse().unwrap()
    }

    fn any_units() -> impl Strategy<Value = i32> {
        prop_oneof![any::<i32>(), Just(i32::MAX), Just(i32::MIN + 1)]
    }

    fn other_edges() -> impl Strategy<Value = f64> {
        prop_oneof![-200.0..200.0, Just(1e300), Just(-1e300), Just(-0.0)]
    }

    fn odd_numbers() -> impl Strategy<Value = f64> {
        let at_limits = vec![f64::NAN, -0.0, -128.0, -32_768.0, -2_147_483_648.0, 4_294_967_297.0];
        prop_oneof![any::<f64>(), prop::sample::select(at_limits)]
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn each_row_finds_the_last_edge_that_it_reaches(
            units in prop::collection::vec(any_units(), 1..9),
            (shift, places) in (prop_oneof![0..31, Just(0), Just(16), Just(24)], 0..11),
            others in prop::collection::vec(other_edges(), 0..4),
        ) {
            const MISSING: u8 = 200;
            let number = |units: &i32| decimal(units / (1 << shift), places);
            let usual: Vec<f64> = units.iter().map(number).collect();

            let around = |&number: &f64| [number.next_down(), number, number.next_up()];
            let mut edges: Vec<_> = usual.iter().flat_map(around).chain(others).collect();
            edges.push(f64::NEG_INFINITY);
            edges.sort_by(f64::total_cmp);
            let entries = (0..=u8::MAX).map(|at| at.wrapping_mul(77));
            let steps = edges.into_iter().zip(entries).collect();
            let stairs = Stairs { missing: MISSING, steps };

            let repeated = usual.into_iter().chain([f64::NAN]).cycle();
            let numbers: Vec<_> = repeated.take(BLOCK_ROWS + 41).collect();
            let searched = |number: &f64| {
                let reached = stairs.steps.iter().rfind(|(edge, _)| number >= edge);
                reached.map_or(MISSING, |&(_, entry)| entry)
            };
            let found = packed(&numbers).look_up(&stairs);
            prop_assert!(found.into_iter().eq(numbers.iter().map(searched)));
        }

        #[test]
        fn every_bit_comes_back(
            usual in prop::collection::vec(any::<i32>(), 1..9),
            (shift, places) in (0..32, 0..11),
            row in 0..2 * BLOCK_ROWS + 7,
            odd in odd_numbers(),
        ) {
            let usual: Vec<_> = usual.iter().map(|units| decimal(units >> shift, places)).collect();
            let mut numbers: Vec<_> = usual.into_iter().cycle().take(2 * BLOCK_ROWS + 7).collect();
            numbers[row] = odd;

            let column = packed(&numbers);
            let largest = numbers.iter().map(|number| number.abs()).fold(0.0, f64::max);
            prop_assert_eq!(column.largest_size(), largest);
            prop_assert!(column.iter().map(f64::to_bits).eq(numbers.into_iter().map(f64::to_bits)));
            prop_assert_eq!(column.at(row).to_bits(), odd.to_bits());
        }

        #[test]
        fn rising_rows_keep_every_bit(
            usual in prop::collection::vec(any::<i32>(), 1..9),
            (shift, places) in (0..32, 0..4),
            (row, odd) in (0..4 * BLOCK_ROWS, odd_numbers()),
            times in prop::collection::vec(0..3usize, 1..12),
        ) {
            let usual: Vec<_> = usual.iter().map(|units| decimal(units >> shift, places)).collect();
            let repeated = usual.into_iter().chain([f64::NAN]).cycle();
            let mut numbers: Vec<_> = repeated.take(4 * BLOCK_ROWS - 9).collect();
            numbers.insert(row.min(numbers.len()), odd);
            let each_row = (0..numbers.len()).zip(times.into_iter().cycle());
            let rows: Vec<_> = each_row.flat_map(|(row, times)| vec![row; times]).collect();

            let picked = packed(&numbers).of_rising_rows(&rows);
            let expected = rows.iter().map(|&row| numbers[row].to_bits());
            prop_assert!(picked.iter().map(f64::to_bits).eq(expected));
        }
    }
}
