//! Finds the rows that the champion was trained on among the present ones.
//!
//! A row is known by a digest of its values, so the old file is read once and no value is kept.
//! The outcome is no part of it, since outcomes mature.

use hashbrown::HashSet;
use serde::{Deserialize, Serialize};

use super::scoring::read_as;
use crate::card::Input;
use crate::data::{Column, Reading, Table, Values, spelling};

/// With a million rows on either side, one pair in 300 such files is alike by accident.
const DIGEST_BITS: u32 = 48;
const BITS_PER_LETTER: u32 = 6;
const LETTERS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const LETTERS_PER_DIGEST: usize = (DIGEST_BITS / BITS_PER_LETTER) as usize;

/// Columns tell rows apart once no larger share of the rows has a twin in them.
const FEW_TWINS: f64 = 0.001;
/// Where nothing does better, so many are borne. They only leave out more rows than need be.
const MOST_TWINS: f64 = 0.1;
/// A column was restated if this further share of the old rows is found without it.
const RESTATED_SHARE: f64 = 0.02;
/// Row numbers are trusted only if they find this share of the old rows again.
const FOUND_BY_NUMBER: f64 = 0.5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Learned {
    /// The digests of the training rows in these columns, eight letters each.
    Rows { columns: Vec<Input>, digests: String },
    /// With the cause.
    Unknown(String),
}

/// The data that the champion was developed on.
pub struct OldRows<'a> {
    pub table: &'a Table,
    pub training: Vec<usize>,
    /// The columns to know a row by. Those of a later list are the likelier to have changed since,
    /// and are used only if the earlier ones do not tell rows apart.
    pub columns: Vec<Vec<&'a Column>>,
}

/// A column that both files have.
struct Shared<'a> {
    old: &'a Column,
    new: Column,
}

/// The sum of the cells' digests, for each row of both files.
#[derive(Clone)]
struct Sums {
    old: Vec<u64>,
    new: Vec<u64>,
}

impl Sums {
    fn with(mut self, column: &Shared, apply: fn(u64, u64) -> u64) -> Self {
        fold_in(&mut self.old, &column.old.name, &column.old.values, apply);
        fold_in(&mut self.new, &column.old.name, &column.new.values, apply);
        self
    }

    fn share_of_twins(&self) -> f64 {
        let distinct: HashSet<_> = self.old.iter().collect();
        1.0 - distinct.len() as f64 / self.old.len() as f64
    }

    fn share_found(&self) -> f64 {
        let new: HashSet<_> = self.new.iter().collect();
        self.old.iter().filter(|sum| new.contains(sum)).count() as f64 / self.old.len() as f64
    }
}

impl Learned {
    pub fn of(old: &OldRows, new: &Table) -> Self {
        let mut key = Vec::new();
        let mut sums = Sums { old: vec![0; old.table.rows], new: vec![0; new.rows] };
        for columns in &old.columns {
            for &column in columns {
                let Ok(new) = read_as(&name_and_kind(column), new) else { continue };
                let shared = Shared { old: column, new };
                sums = sums.with(&shared, u64::wrapping_add);
                key.push(shared);
            }
            if sums.share_of_twins() <= FEW_TWINS {
                break;
            }
        }
        if sums.share_of_twins() > MOST_TWINS {
            return Self::Unknown("too many rows are alike in the columns of both files".into());
        }
        if let Some((place, without)) = restated_column(&key, &sums) {
            key.remove(place);
            sums = without;
        }
        let is_numbered = |column: &Shared| is_row_number(column.old) && is_row_number(&column.new);
        if key.iter().any(is_numbered) && sums.share_found() < FOUND_BY_NUMBER {
            return Self::Unknown("only a row number tells rows apart, and it starts anew".into());
        }

        let mut digests: Vec<_> = old.training.iter().map(|&row| digest(sums.old[row])).collect();
        digests.sort_unstable();
        digests.dedup();
        Self::Rows {
            columns: key.iter().map(|column| name_and_kind(column.old)).collect(),
            digests: digests.iter().flatten().map(|&letter| char::from(letter)).collect(),
        }
    }

    /// For each row, whether the champion learned from it. Otherwise, why that cannot be told.
    pub fn among(&self, table: &Table) -> Result<Vec<bool>, String> {
        let (columns, digests) = match self {
            Self::Rows { columns, digests } => (columns, digests),
            Self::Unknown(cause) => return Err(cause.clone()),
        };
        let mut sums = vec![0; table.rows];
        for input in columns {
            let column = read_as(input, table).map_err(|_| {
                format!("they are known by {}, which is not here as it was", input.name)
            })?;
            fold_in(&mut sums, &input.name, &column.values, u64::wrapping_add);
        }
        let known: HashSet<_> = digests.as_bytes().chunks(LETTERS_PER_DIGEST).collect();
        Ok(sums.into_iter().map(|sum| known.contains(&digest(sum)[..])).collect())
    }
}

/// A new extract may have worked a column out anew, such as an age, which would hide every old row.
fn restated_column(key: &[Shared], sums: &Sums) -> Option<(usize, Sums)> {
    let found = sums.share_found();
    if found > 1.0 - RESTATED_SHARE {
        return None;
    }
    let mut best = None;
    let mut most = RESTATED_SHARE;
    for (place, column) in key.iter().enumerate() {
        let without = sums.clone().with(column, u64::wrapping_sub);
        let more = without.share_found() - found;
        if more <= most {
            continue;
        }
        // Fewer columns also find more by accident, and the more so in a longer file.
        let twins = without.share_of_twins();
        let by_accident = 2.0 * twins * sums.new.len() as f64 / sums.old.len() as f64;
        if twins <= MOST_TWINS && more - by_accident > most {
            most = more - by_accident;
            best = Some((place, without));
        }
    }
    best
}

/// Without its spellings, which would put the values of an identifier into the session.
fn name_and_kind(column: &Column) -> Input {
    Input { name: column.name.clone(), reading: Reading::plain(column.kind()) }
}

fn is_row_number(column: &Column) -> bool {
    let Some(numbers) = column.values.numbers() else { return false };
    let counts_from =
        |first: f64| numbers.iter().enumerate().all(|(row, number)| number == first + row as f64);
    counts_from(0.0) || counts_from(1.0)
}

// Sessions hold these digests, so the functions below may never change.

fn fold_in(sums: &mut [u64], name: &str, values: &Values, apply: fn(u64, u64) -> u64) {
    const BLANK: u64 = u64::MAX;
    let cells: Vec<u64> = match values {
        Values::Numbers(numbers) | Values::Dates(numbers) => {
            // Single precision, since a new extract may write the last digits otherwise.
            let bits = |number: f64| match number.fract() {
                _ if number.is_nan() => BLANK,
                0.0 => (number + 0.0).to_bits(),
                _ => f64::from(number as f32).to_bits(),
            };
            numbers.iter().map(bits).collect()
        }
        Values::Text(text) => {
            let levels: Vec<_> =
                text.levels.iter().map(|level| of_text(&spelling::folded(level))).collect();
            text.codes.look_up(&levels, BLANK)
        }
    };
    let salt = of_text(name);
    for (sum, cell) in sums.iter_mut().zip(cells) {
        *sum = apply(*sum, mixed(cell ^ salt));
    }
}

fn of_text(text: &str) -> u64 {
    text.bytes().fold(1, |state, byte| mixed(state ^ u64::from(byte)))
}

/// One step of SplitMix64.
fn mixed(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

fn digest(sum: u64) -> [u8; LETTERS_PER_DIGEST] {
    let letter = |place: usize| (sum >> (place as u32 * BITS_PER_LETTER)) % LETTERS.len() as u64;
    std::array::from_fn(|place| LETTERS[letter(place) as usize])
}
