//! One table in many dresses reads back as the same values, and no text makes a parser panic.

use chrono::{Days, NaiveDate};
use proptest::prelude::*;
use proptest::sample::select;

use super::read;
use crate::data::ReadOptions;
use crate::data::parse::{date, number};
use crate::testing::seeded;

#[derive(Clone, Debug)]
struct Dress {
    delimiter: &'static str,
    decimal_mark: char,
    is_grouped: bool,
    marker: &'static str,
    /// Of ten rows.
    missing: usize,
    quotes_all: bool,
    date_format: &'static str,
    encoding: &'static str,
    above: &'static str,
    under: &'static str,
    line_end: &'static str,
}

fn dresses() -> impl Strategy<Value = Dress> {
    let cells = (
        select(&[",", ";", "\t", "|"][..]),
        select(&['.', ','][..]),
        any::<bool>(),
        select(
            &["", "NA", "\\N", "None", "<NA>", "-", "#NULL!", "(null)", ".A", "inf", "Missing"][..],
        ),
        0..9usize,
        any::<bool>(),
        select(
            &[
                "%F",
                "%d.%m.%Y",
                "%m/%d/%Y",
                "%d-%b-%y",
                "%d%b%Y:00:00:00",
                "%FT00:30:00+02:00",
                "%d-%b-%y 04.36.00.000000 PM",
            ][..],
        ),
    );
    let file = (
        select(&["utf-8", "utf-8-bom", "utf-16", "windows-1252"][..]),
        select(&["", "Loans\n", "Loans\n\n", "Loans\n----------\n"][..]),
        select(&["", "---,---,---,---\n", "EUR,%,date,text\n", "\n"][..]),
        select(&["\n", "\r\n"][..]),
    );
    (cells, file).prop_map(
        |(
            (delimiter, decimal_mark, is_grouped, marker, missing, quotes_all, date_format),
            (encoding, above, under, line_end),
        )| Dress {
            delimiter,
            decimal_mark,
            is_grouped,
            marker,
            missing,
            quotes_all,
            date_format,
            encoding,
            above,
            under,
            line_end,
        },
    )
}

impl Dress {
    fn number(&self, number: f64, decimals: usize) -> String {
        let text = format!("{number:.decimals$}").replace('.', &self.decimal_mark.to_string());
        let thousands = text
            .len()
            .checked_sub(decimals + 4)
            .filter(|_| self.is_grouped && number.abs() >= 1000.0);
        thousands.map_or(text.clone(), |at| {
            format!(
                "{}{}{}",
                &text[..at],
                if self.decimal_mark == ',' { '.' } else { ',' },
                &text[at..]
            )
        })
    }

    fn line(&self, cells: [String; 4]) -> String {
        let quoted = |cell: String| {
            if self.quotes_all || cell.contains(self.delimiter) {
                format!("\"{cell}\"")
            } else {
                cell
            }
        };
        cells.map(quoted).join(self.delimiter) + "\n"
    }

    fn encoded(&self, text: &str) -> Vec<u8> {
        let text = text.replace('\n', self.line_end);
        match self.encoding {
            "utf-8-bom" => format!("\u{feff}{text}").into_bytes(),
            "utf-16" => {
                format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            "windows-1252" => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        }
    }
}

const HOMES: [&str; 3] = ["propriété", "hébergé à côté", "rent"];

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_dress_gives_the_same_columns(dress in dresses(), drawn in prop::collection::vec((-90_000..900_000i32, 0..3000u32, 0..20_000u64), 60..90)) {
        let mut text = format!("{}{}{}", dress.above, dress.line(["amount", "ratio", "since", "home"].map(String::from)), dress.under.replace(',', dress.delimiter));
        let mut expected = Vec::new();
        for (row, &(cents, thousandths, days)) in drawn.iter().enumerate() {
            let (amount, ratio) = (f64::from(cents) / 100.0, f64::from(thousandths) / 1000.0);
            let since = NaiveDate::from_ymd_opt(1944, 1, 1).unwrap() + Days::new(days);
            let is_missing = (row * 7 + 3) % 10 < dress.missing;
            let or_marker = |cell: String| if is_missing { dress.marker.into() } else { cell };
            text += &dress.line([dress.number(amount, 2), or_marker(dress.number(ratio, 3)), or_marker(since.format(dress.date_format).to_string()), HOMES[row % 3].into()]);
            let known = |value: String| (!is_missing).then_some(value);
            expected.push(vec![Some(amount.to_string()), known(ratio.to_string()), known(since.to_string()), Some(HOMES[row % 3].into())]);
        }
        let loaded = read(&dress.encoded(&text), &ReadOptions::default()).unwrap();
        let table = &loaded.table;
        prop_assert_eq!(table.names().collect::<Vec<_>>(), ["amount", "ratio", "since", "home"]);
        prop_assert_eq!(table.rows, expected.len());
        // A few dates may fit either order or century, and then the guess must be stated.
        let is_guessed = dress.missing > 6 && loaded.import.notes.iter().any(|note| note.contains("ambiguous in dates") || note.contains("two-digit"));
        for (row, expected) in expected.iter().enumerate() {
            for (column, expected) in table.columns.iter().zip(expected).filter(|(column, _)| !is_guessed || column.name != "since") {
                prop_assert_eq!(&column.values.text(row), expected, "{} in row {}", column.name, row);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn any_text_is_a_finite_number_a_real_date_or_nothing(text in "([0-9]{1,4}|[-+.,:/ '()<>=%$eET]|Jan|年|月|−|１|€|kr|é){0,9}", is_other_way: bool) {
        for value in [number::plain(&text), number::dressed(&text, is_other_way), number::bound(&text, is_other_way)].into_iter().flatten() {
            prop_assert!(value.is_finite());
        }
        if let Some(plain) = number::plain(&text) {
            prop_assert_eq!(number::dressed(&text, false), Some(plain));
        }
        if let Some(day) = date::parse(&text, is_other_way) {
            prop_assert_eq!(date::parse(&date::format(day), true), Some(day));
        }
    }
}
