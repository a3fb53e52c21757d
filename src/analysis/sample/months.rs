//! A panel's column of months, in any of the ways that numbers stand for one.
//!
//! 44681 may be a month's number, or 30 April 2022 as Excel counts it. The step from one of an
//! account's rows to its next tells which.

use std::ops::{Range, RangeInclusive};

use hashbrown::HashSet;

use crate::data::date::{self, DayCount, USUAL_LAST_YEAR};
use crate::data::{Categories, Column, Values, advice, number};
use crate::error::{Error, Result, input};
use crate::text::{clip, exact};

/// A larger number is no count of months.
const MONTH_NUMBERS_END: f64 = 1e5;
/// The years 1982 to 2064 in Excel. In SAS they are still to come, and as months they are absurd.
const EXCEL_DAYS: Range<f64> = 30_000.0..60_000.0;
/// No panel has its rows further apart than a year.
const LONGEST_STEP: f64 = 12.0;
/// Rows that are further apart than a quarter are worth a word.
const LONGEST_USUAL_STEP: f64 = 3.0;
const USUAL_YEARS: RangeInclusive<f64> = 1970.0..=2069.0;

/// Each row's month as a whole number.
pub(super) struct Months {
    pub of_row: Vec<Option<i32>>,
    pub is_calendar: bool,
    /// What was guessed.
    pub note: Option<String>,
}

/// A way to write a month as a number.
#[derive(Clone, Copy)]
enum Form {
    /// 202204 or 20220430.
    Compact,
    /// 2204.
    ShortYearMonth,
    /// 12204, as IBM systems count the years from 1900.
    CenturyYearMonth,
    /// 220430.
    ShortYearMonthDay,
    ExcelDays,
    Count,
}

impl Form {
    fn month(self, number: f64) -> Option<i32> {
        let with_century = |digits_after_year: f64| {
            let year = (number / digits_after_year).floor();
            let century = if year <= f64::from(USUAL_LAST_YEAR % 100) { 2000.0 } else { 1900.0 };
            (0.0..100.0).contains(&year).then_some(century * digits_after_year + number)
        };
        let day = match self {
            Self::Compact => date::compact(number),
            Self::ShortYearMonth => date::compact(with_century(1e2)?),
            Self::CenturyYearMonth => {
                let month = 190_000.0 + number;
                date::compact(month).filter(|_| USUAL_YEARS.contains(&(month / 100.0)))
            }
            Self::ShortYearMonthDay => date::compact(with_century(1e4)?),
            Self::ExcelDays => {
                DayCount::Excel.date(number).filter(|_| EXCEL_DAYS.contains(&number))
            }
            Self::Count => {
                let is_count = number.fract() == 0.0 && number.abs() < MONTH_NUMBERS_END;
                return is_count.then_some(number as i32);
            }
        };
        date::month_index(day?)
    }

    /// `different` are the column's numbers, in order.
    fn of(different: &[f64]) -> Option<Self> {
        let fits = |form: Self| different.iter().all(|&number| form.month(number).is_some());
        let (&first, &last) = (different.first()?, different.last()?);
        // 220401 could be January 2204, and 2212 to 2301 is one month.
        let has_usual_years = [first, last].iter().all(|end| USUAL_YEARS.contains(&(end / 100.0)));
        let turns_a_year = (first / 100.0).floor() < (last / 100.0).floor();
        if first >= MONTH_NUMBERS_END && !has_usual_years && fits(Self::ShortYearMonthDay) {
            Some(Self::ShortYearMonthDay)
        } else if fits(Self::Compact) {
            Some(Self::Compact)
        } else if fits(Self::ExcelDays) {
            Some(Self::ExcelDays)
        } else if turns_a_year && fits(Self::ShortYearMonth) {
            Some(Self::ShortYearMonth)
        } else if turns_a_year && fits(Self::CenturyYearMonth) {
            Some(Self::CenturyYearMonth)
        } else {
            [Self::Count, Self::ShortYearMonthDay].into_iter().find(|&form| fits(form))
        }
    }

    /// For the forms that are a guess.
    fn name(self) -> Option<&'static str> {
        match self {
            Self::ShortYearMonth => Some("YYMM"),
            Self::CenturyYearMonth => Some("CYYMM"),
            Self::ShortYearMonthDay => Some("YYMMDD"),
            Self::ExcelDays => Some("Excel's count of days"),
            Self::Compact | Self::Count => None,
        }
    }
}

impl Months {
    pub fn of(column: &Column, accounts: &Categories) -> Result<Self> {
        let name = &column.name;
        let numbers = match &*column.values {
            Values::Dates(days) => {
                let of_row = days.iter().map(date::month_index).collect();
                return Ok(Self { of_row, is_calendar: true, note: None });
            }
            Values::Numbers(numbers) => numbers.to_vec(),
            Values::Text(text) => with_leading_zeros(text).ok_or_else(|| no_months(column))?,
        };
        let filled = numbers.iter().filter(|number| !number.is_nan());
        let different: HashSet<_> = filled.map(|number| number.to_bits()).collect();
        let mut different: Vec<_> = different.into_iter().map(f64::from_bits).collect();
        different.sort_unstable_by(f64::total_cmp);
        let form = Form::of(&different).ok_or_else(|| no_months(column))?;
        let month = |&number: &f64| if number.is_nan() { None } else { form.month(number) };
        let of_row: Vec<_> = numbers.iter().map(month).collect();

        let example = different[0];
        let mut note = form.name().zip(form.month(example)).map(|(form, month)| {
            let (example, month) = (exact(example), date::format_month(month));
            format!("{name}: read as {form}, so {example} is in {month}")
        });
        match usual_step(&of_row, accounts) {
            Some(step) if step > LONGEST_STEP => return Err(too_far_apart(name, step, form)),
            Some(step) if step > LONGEST_USUAL_STEP => {
                let apart = format!("an account's rows are {step} months apart");
                note =
                    Some(note.map_or(format!("{name}: {apart}"), |read| read + ", and " + &apart));
            }
            _ => {}
        }
        Ok(Self { of_row, is_calendar: !matches!(form, Form::Count), note })
    }
}

/// Months such as `0912` or `07` are read as codes.
fn with_leading_zeros(text: &Categories) -> Option<Vec<f64>> {
    let of_level: Vec<_> =
        text.levels.iter().map(|level| number::finite(level)).collect::<Option<_>>()?;
    let of_code = |code: u32| of_level.get(code as usize).copied().unwrap_or(f64::NAN);
    Some(text.codes.iter().map(of_code).collect())
}

/// The median step from one of an account's months to its next.
fn usual_step(months: &[Option<i32>], accounts: &Categories) -> Option<f64> {
    /// The accounts that come first in the file are enough, and spare sorting them all.
    const ENOUGH_ACCOUNTS: u32 = 2000;
    let rows = accounts.codes.iter().zip(months).filter(|(account, _)| *account < ENOUGH_ACCOUNTS);
    let mut seen: Vec<_> = rows.filter_map(|(account, month)| Some((account, (*month)?))).collect();
    seen.sort_unstable();
    seen.dedup();

    let of_one_account = seen.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let mut steps: Vec<_> = of_one_account.map(|pair| pair[1].1 - pair[0].1).collect();
    steps.sort_unstable();
    steps.get(steps.len().checked_sub(1)? / 2).map(|&step| step.into())
}

fn no_months(column: &Column) -> Error {
    let example = (0..column.values.len()).find_map(|row| column.values.text(row));
    input!(
        "the month column {} must hold dates or whole numbers of months, such as 2024-06 or 18, \
         and starts with \"{}\"",
        column.name,
        clip(&example.unwrap_or_default(), 30)
    )
}

fn too_far_apart(name: &str, step: f64, form: Form) -> Error {
    let fault = format!("in {name}, an account's rows are {step} months apart");
    if !matches!(form, Form::Count) {
        return input!("{fault}; write its months as 2024-06");
    }
    input!(
        "{fault}; write its months as 2024-06, or if they are SAS's counts of days, {}",
        advice::retype_option(name, "sas-days")
    )
}
