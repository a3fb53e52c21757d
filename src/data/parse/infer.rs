//! Decides each column's kind, on all of its cells.

use chrono::Datelike;

use super::markers::{is_missing_marker, is_stand_in};

use super::{date, number};
use crate::data::{Cells, Kind, Reading, category_of};
use crate::text::{clip, plural};

/// Up to this share of a column may be stray words, and it is still numbers or dates.
const STRAY_SHARE: f64 = 0.05;
/// Among this many different numbers, the same few words may be a larger share.
const MANY_NUMBERS: usize = 20;
/// One or two words among them stand for missing, at any share.
const MARKING_WORDS: usize = 2;
const FEW_WORDS: usize = 3;
const FEW_WORDS_SHARE: f64 = 0.3;

/// How many cells read under each convention.
#[derive(Default)]
pub struct CellCensus {
    /// Without the stand-ins.
    filled: usize,
    stand_ins: usize,
    /// The plain numbers, which count under both conventions, and those of them with a fraction.
    plain: usize,
    fractions: usize,
    /// Some value is like `3-`, which is a grade unless there are many numbers.
    has_notch: bool,
    with_point: usize,
    with_comma: usize,
    day_first: usize,
    month_first: usize,
    padded: usize,
    has_code: bool,
    has_decimal_point: bool,
    /// A cell whose value depends on the convention.
    unclear_number: Option<String>,
    unclear_date: Option<String>,
    has_unclear_point: bool,
    has_time: bool,
    /// Dates that are the first of a month only if the month comes first, as a panel's are.
    month_starts: usize,
    /// The different numbers, counted up to just past `MANY_NUMBERS`, and the different words.
    numbers: usize,
    words: usize,
    first_word: Option<String>,
    keeps_na: bool,
}

impl CellCensus {
    pub fn gather(cells: &Cells) -> Self {
        let plain = cells.numbers.len() - cells.numbers.missing_count();
        let spelling = cells.spelling;
        let mut evidence = Self {
            filled: plain,
            plain,
            with_point: plain,
            with_comma: plain,
            has_decimal_point: spelling.has_decimal_point,
            has_unclear_point: spelling.has_unclear_point,
            keeps_na: has_na_among_codes(&cells.levels.names),
            ..Self::default()
        };
        let mut different = foldhash::HashSet::default();
        cells
            .numbers
            .filled()
            .any(|number| different.insert(number.to_bits()) && different.len() > MANY_NUMBERS);
        evidence.numbers = different.len();
        for (text, count) in cells.levels.names.iter().zip(cells.level_counts()) {
            if is_stand_in(text) && !is_missing_marker(text) {
                evidence.stand_ins += count;
            } else if !is_missing_marker(text) {
                evidence.add(text, count);
            }
        }
        if evidence.with_comma > plain {
            evidence.fractions =
                cells.numbers.iter().filter(|number| number.fract().abs() > 0.0).count();
        }
        evidence
    }

    fn add(&mut self, text: &str, count: usize) {
        self.filled += count;
        self.padded += if text.trim_matches(' ') == text { 0 } else { count };
        self.has_code |= number::is_code(text.trim());
        self.has_notch |=
            matches!(text.trim().as_bytes(), [b'0'..=b'9', b'-'] | [_, b'0'..=b'9', b'-']);
        let (point, comma) = (number::dressed(text, false), number::dressed(text, true));
        self.with_point += point.map_or(0, |_| count);
        self.with_comma += comma.map_or(0, |_| count);
        self.has_decimal_point |= point.is_some() && comma.is_none();
        if point.zip(comma).is_some_and(|(point, comma)| point != comma) {
            self.unclear_number.get_or_insert_with(|| text.trim().into());
        }
        self.numbers += usize::from(point.or(comma).is_some());
        if point.or(comma).is_none() || number::is_code(text.trim()) {
            self.first_word.get_or_insert_with(|| clip(text, 20));
        }
        if point.or(comma).is_none() {
            self.words += 1;
            let (day, month) = (date::parse(text, true), date::parse(text, false));
            self.day_first += day.map_or(0, |_| count);
            self.month_first += month.map_or(0, |_| count);
            self.has_time |= text.contains(':');
            self.month_starts +=
                if month.and_then(date::calendar).is_some_and(|date| date.day() == 1) {
                    count
                } else {
                    0
                };
            if day.zip(month).is_some_and(|(day, month)| day != month) {
                self.unclear_date.get_or_insert_with(|| text.trim().into());
            }
        }
    }

    fn is_nearly_all(&self, readable: usize) -> bool {
        // In a very short column one stray is more than the share, but still only one.
        let allowed = (self.filled as f64 * STRAY_SHARE).max(if readable >= 4 { 1.0 } else { 0.0 });
        (self.filled - readable) as f64 <= allowed
    }

    fn kind(&self) -> Kind {
        let readable = self.with_point.max(self.with_comma);
        let is_numeric = match (self.numbers, self.words) {
            // Beside one value or none, a stand-in is the other side of a flag.
            (..=1, _) if self.stand_ins > 1 || self.stand_ins > 0 && readable < 4 => false,
            (..=MANY_NUMBERS, _) if self.has_notch && !self.has_decimal_point => false,
            // A word beside 0 and 1 is a third class.
            (..=2, 1..) if self.filled > MANY_NUMBERS && readable + 1 < self.filled => false,
            (numbers, 1..=MARKING_WORDS) if numbers > MANY_NUMBERS => true,
            (numbers, 1..=FEW_WORDS) if numbers > MANY_NUMBERS => {
                (self.filled - readable) as f64 <= FEW_WORDS_SHARE * self.filled as f64
            }
            _ => self.is_nearly_all(readable),
        };
        if is_numeric && (!self.has_code || self.has_decimal_point) {
            Kind::Numeric
        } else if self.filled > 0 && self.is_nearly_all(self.day_first.max(self.month_first)) {
            Kind::Date
        } else {
            Kind::Categorical
        }
    }

    /// Whether the column itself shows a decimal comma, a decimal point, or neither.
    fn decimal_comma(&self) -> Option<bool> {
        match self.kind() {
            Kind::Numeric if self.with_comma > self.with_point && !self.has_decimal_point => {
                Some(true)
            }
            // Words have no say, and neither have whole numbers.
            Kind::Numeric if self.has_decimal_point => {
                Some(self.with_comma - self.plain > self.with_point - self.plain + self.fractions)
            }
            _ => None,
        }
    }

    fn day_first(&self) -> Option<bool> {
        (self.kind() == Kind::Date && self.day_first != self.month_first)
            .then_some(self.day_first > self.month_first)
    }

    /// The reading, and what the analyst should know about it.
    pub fn decide(&self, habits: Habits) -> (Reading, Option<String>) {
        let mut reading = Reading::plain(self.kind());
        let note = match reading.kind {
            Kind::Numeric => {
                let is_unclear = self.unclear_number.is_some() || self.has_unclear_point;
                reading.decimal_comma =
                    self.decimal_comma().unwrap_or(habits.decimal_comma && is_unclear);
                let is_doubtful = self.unclear_number.is_some()
                    || reading.decimal_comma
                    || (is_unclear && habits.doubts_points);
                (self.decimal_comma().is_none() && is_doubtful).then(|| {
                    let (used, other) = if reading.decimal_comma { ("comma", "point") } else { ("point", "comma") };
                    let example = self.unclear_number.as_deref().unwrap_or("1.234");
                    format!("the separator in values like {example} is ambiguous; read with a decimal {used} (retype as decimal-{other} if not)")
                })
            }
            Kind::Date => {
                let is_dotted = self.unclear_date.as_ref().is_some_and(|text| text.contains('.'));
                reading.day_first = self.day_first().unwrap_or(
                    self.month_starts < self.filled && (is_dotted || habits.day_first)
                        || self.unclear_date.is_none(),
                );
                let (used, other) =
                    if reading.day_first { ("day", "month") } else { ("month", "day") };
                match self.unclear_date.as_ref().filter(|_| self.day_first().is_none()) {
                    Some(example) => Some(format!(
                        "day and month are ambiguous in dates like {example}; read {used} first (retype as {other}-first if not)"
                    )),
                    None => self.has_time.then(|| "read as dates, without the time of day".into()),
                }
            }
            Kind::Categorical => {
                reading.keeps_na = self.keeps_na;
                if self.keeps_na {
                    Some(
                        "NA stands among two-letter codes, so it is a category and not missing"
                            .into(),
                    )
                } else if let Some(word) = self
                    .first_word
                    .as_ref()
                    .filter(|_| self.with_point * 2 > self.filled && self.numbers > MANY_NUMBERS)
                {
                    Some(format!(
                        "mostly numbers, but read as categories because of values like \"{word}\" (retype as numeric if not)"
                    ))
                } else {
                    (self.padded > 0)
                        .then(|| format!("spaces trimmed around {}", plural(self.padded, "value")))
                }
            }
        };
        (reading, note)
    }
}

/// What the file's clear columns suggest for its unclear ones.
#[derive(Clone, Copy)]
pub struct Habits {
    decimal_comma: bool,
    /// Nothing shows the convention, and the delimiter is that of files with decimal commas.
    doubts_points: bool,
    day_first: bool,
}

impl Habits {
    pub fn of(columns: &[CellCensus], has_semicolons: bool) -> Self {
        let agree = |vote: fn(&CellCensus) -> Option<bool>| {
            columns.iter().filter_map(vote).reduce(|a, b| a && b)
        };
        let shown = agree(CellCensus::decimal_comma);
        Self {
            decimal_comma: shown.unwrap_or(false),
            doubts_points: has_semicolons && shown.is_none(),
            day_first: agree(CellCensus::day_first).unwrap_or(true),
        }
    }
}

fn has_na_among_codes(levels: &[String]) -> bool {
    let others: Vec<_> = levels
        .iter()
        .map(|level| category_of(level))
        .filter(|text| !is_missing_marker(text))
        .collect();
    let is_code = |text: &&&str| {
        text.len() == 2
            && text.bytes().all(|byte| byte.is_ascii_alphabetic())
            && !["no", "ok"].contains(&text.to_lowercase().as_str())
    };
    let codes = others.iter().filter(is_code).count();
    let are_regions = others
        .iter()
        .all(|text| text.len() <= 5 && text.bytes().all(|byte| byte.is_ascii_uppercase()));
    codes > 0
        && (codes * 2 > others.len() || are_regions)
        && levels.iter().any(|level| category_of(level) == "NA")
}
