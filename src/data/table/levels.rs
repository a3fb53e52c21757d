//! Gives each distinct text a code, in order of appearance.
//!
//! A column of keys or timestamps has millions, so they share one buffer and cost no allocation.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::codes::MISSING;

#[derive(Clone, Default)]
pub struct Levels {
    text: String,
    /// Of each name in the text.
    ends: Vec<usize>,
    slots: HashTable<Slot>,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    code: u32,
}

fn hash_of(name: &str) -> u32 {
    FixedState::default().hash_one(name) as u32
}

/// The table looks at both the highest and the lowest bits.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash.rotate_left(7))
}

impl Levels {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn name(&self, code: u32) -> Option<&str> {
        let end = *self.ends.get(code as usize)?;
        let start = code.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        Some(&self.text[start..end])
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|code| self.name(code).unwrap_or_default())
    }

    pub fn to_strings(&self) -> Vec<String> {
        self.names().map(String::from).collect()
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.find_hashed(name, hash_of(name))
    }

    fn find_hashed(&self, name: &str, hash: u32) -> Option<u32> {
        let is_it = |slot: &Slot| slot.hash == hash && self.name(slot.code) == Some(name);
        Some(self.slots.find(spread(hash), is_it)?.code)
    }

    pub fn code(&mut self, name: &str) -> u32 {
        let hash = hash_of(name);
        self.find_hashed(name, hash).unwrap_or_else(|| {
            let code = self.len() as u32;
            self.text += name;
            self.ends.push(self.text.len());
            self.slots.insert_unique(spread(hash), Slot { hash, code }, |slot| spread(slot.hash));
            code
        })
    }

    /// The code of each of the other's names, as `code` would give them one by one.
    pub fn codes_of(&mut self, other: &Self) -> Vec<u32> {
        // Each pass waits for memory once a name. In a short loop those waits overlap.
        let hashes: Vec<_> = other.names().map(hash_of).collect();
        let likely = |&hash: &u32| self.slots.find(spread(hash), |slot| slot.hash == hash);
        let mut codes: Vec<_> =
            hashes.iter().map(likely).map(|it| it.map_or(MISSING, |it| it.code)).collect();
        let found: Vec<_> = codes.iter().map(|&code| self.name(code)).collect();
        let are_right: Vec<_> =
            found.into_iter().zip(other.names()).map(|(a, b)| a == Some(b)).collect();

        for ((code, name), is_right) in codes.iter_mut().zip(other.names()).zip(are_right) {
            if !is_right {
                *code = self.code(name);
            }
        }
        codes
    }

    /// About the memory that they take, with their copy in the finished column.
    pub fn bytes(&self) -> usize {
        const BYTES_PER_LEVEL: usize = 140;
        self.len() * BYTES_PER_LEVEL + 2 * self.text.len()
    }
}

/// Repeats get one code.
impl<T: AsRef<str>> FromIterator<T> for Levels {
    fn from_iter<I: IntoIterator<Item = T>>(names: I) -> Self {
        let mut levels = Self::default();
        for name in names {
            levels.code(name.as_ref());
        }
        levels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_keep_their_codes_even_where_their_hashes_meet() {
        // Among so many, some dozens of pairs have one hash.
        let names = |from: u32, to: u32| (from..to).map(|number| format!("é{number}"));
        let mut levels: Levels = names(0, 300_000).collect();
        let codes = levels.codes_of(&names(200_000, 600_000).collect());
        assert!(codes.into_iter().eq(200_000..600_000));
        assert_eq!((levels.find("é599999"), levels.find("é")), (Some(599_999), None));
    }
}
