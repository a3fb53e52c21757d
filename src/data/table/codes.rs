//! A column of category codes, at one byte a row while there are few categories.

/// The code of a missing category.
pub const MISSING: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub enum Codes {
    /// The largest byte stands for missing.
    Bytes(Vec<u8>),
    Words(Vec<u32>),
}

impl Default for Codes {
    fn default() -> Self {
        Self::Bytes(Vec::new())
    }
}

#[inline(always)]
fn widened(byte: u8) -> u32 {
    if byte == u8::MAX { MISSING } else { byte.into() }
}

impl Codes {
    pub fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Words(words) => words.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Rows past the end are missing.
    #[inline]
    pub fn at(&self, row: usize) -> u32 {
        match self {
            Self::Bytes(bytes) => bytes.get(row).copied().map_or(MISSING, widened),
            Self::Words(words) => words.get(row).copied().unwrap_or(MISSING),
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        (0..self.len()).map(|row| self.at(row))
    }

    pub fn of_rows(&self, rows: &[usize]) -> Self {
        let Self::Bytes(bytes) = self else {
            return rows.iter().map(|&row| self.at(row)).collect();
        };
        Self::Bytes(rows.iter().map(|&row| bytes.get(row).copied().unwrap_or(u8::MAX)).collect())
    }

    /// How many rows have each of the codes `0..levels`.
    pub fn counts(&self, levels: usize) -> Vec<usize> {
        let mut counts = vec![0; levels];
        let mut count = |code: u32, rows: usize| {
            if let Some(count) = counts.get_mut(code as usize) {
                *count += rows;
            }
        };
        match self {
            Self::Bytes(bytes) => {
                let mut by_byte = [0; 256];
                for &byte in bytes {
                    by_byte[usize::from(byte)] += 1;
                }
                for (byte, rows) in (0..=u8::MAX).zip(by_byte) {
                    count(widened(byte), rows);
                }
            }
            Self::Words(words) => {
                for &code in words {
                    count(code, 1);
                }
            }
        }
        counts
    }

    /// Each row's entry in a table by code.
    pub fn look_up<T: Copy>(&self, table: &[T], missing: T) -> Vec<T> {
        let entry = |code: u32| table.get(code as usize).copied().unwrap_or(missing);
        match self {
            Self::Bytes(bytes) => {
                let entries: [T; 256] = std::array::from_fn(|byte| entry(widened(byte as u8)));
                bytes.iter().map(|&byte| entries[usize::from(byte)]).collect()
            }
            Self::Words(words) => words.iter().copied().map(entry).collect(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, code: u32) {
        match self {
            Self::Bytes(bytes) if widened(code as u8) == code => bytes.push(code as u8),
            Self::Bytes(_) => self.widen_for(code),
            Self::Words(words) => words.push(code),
        }
    }

    #[cold]
    fn widen_for(&mut self, code: u32) {
        *self = Self::Words(self.iter().chain([code]).collect());
    }

    /// Adds missing rows up to this length.
    #[inline(always)]
    pub fn pad_to(&mut self, rows: usize) {
        while self.len() < rows {
            self.push(MISSING);
        }
    }

    /// Adds other rows, with the new code for each of theirs.
    pub fn append(&mut self, more: &Self, new_codes: &[u32]) {
        let as_byte = |&code: &u32| (widened(code as u8) == code).then_some(code as u8);
        let narrow: Option<Vec<_>> = new_codes.iter().map(as_byte).collect();
        match (&mut *self, narrow) {
            (Self::Bytes(bytes), Some(narrow)) => bytes.extend(more.look_up(&narrow, u8::MAX)),
            _ => self.extend(more.look_up(new_codes, MISSING)),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Words(words) => size_of_val(&words[..]),
        }
    }
}

impl Extend<u32> for Codes {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, codes: I) {
        for code in codes {
            self.push(code);
        }
    }
}

impl FromIterator<u32> for Codes {
    fn from_iter<I: IntoIterator<Item = u32>>(codes: I) -> Self {
        let mut all = Self::default();
        all.extend(codes);
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_stay_the_same_when_a_byte_no_longer_holds_them() {
        let mut codes: Codes = [0, MISSING, 254].into_iter().collect();
        assert_eq!(codes.bytes(), 3);
        assert_eq!(codes.counts(256)[253..], [0, 1, 0]);
        codes.append(&[1, MISSING, 0].into_iter().collect(), &[255, 7]);
        codes.pad_to(7);
        assert_eq!(Vec::from_iter(codes.iter()), [0, MISSING, 254, 7, MISSING, 255, MISSING]);
        assert_eq!(codes.counts(256)[253..], [0, 1, 1]);
    }
}
