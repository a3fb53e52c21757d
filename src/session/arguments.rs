//! Reads a command's arguments, and writes them back in the form that the history keeps.
//!
//! When a command is first given, names and values are looked up in the data and recorded as the
//! data spells them. When the history is replayed there is no data, and they are taken as they
//! stand.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::Derived;
use super::settings::{SHARE, bounded};
use super::words::{self, Word, next_word};
use crate::analysis::sample::roles::Purpose;
use crate::analysis::sample::target::{find_values, spelled};
use crate::analysis::scale::lending::names;
use crate::binning::BinRef;
use crate::card::Offer;
use crate::card::expression::Expr;
use crate::data::{Column, ReadOptions, Table, is_file_on_disk, number};
use crate::error::{Error, Result, usage};
use crate::text::{Named, clip, exact};

pub struct Arguments<'a> {
    rest: &'a str,
    /// The command's name and its arguments' pattern, for messages.
    usage: (&'static str, &'static str),
    pub data: Option<&'a Derived<'a>>,
    recorded: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Arguments<'a> {
    pub fn new(
        name: &'static str,
        pattern: &'static str,
        rest: &'a str,
        data: Option<&'a Derived<'a>>,
    ) -> Self {
        Self {
            rest,
            usage: (name, pattern),
            data,
            recorded: vec![name.into()],
            warnings: Vec::new(),
        }
    }

    /// The command as recorded. Fails if words are left over.
    pub fn finish(&self) -> Result<String> {
        if self.is_done() {
            Ok(self.recorded.join(" "))
        } else {
            Err(self.misuse(&format!("\"{}\" is not expected", clip(self.rest.trim(), 30))))
        }
    }

    /// For what the analyst should know of a command that is carried out all the same.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.warnings.extend(warnings);
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }

    pub fn misuse(&self, fault: &str) -> Error {
        usage!("{fault}; write: {} {}", self.usage.0, self.usage.1)
    }

    pub fn is_done(&self) -> bool {
        self.rest.trim().is_empty()
    }

    /// Adds to the record what the command worked out for itself.
    pub fn record(&mut self, words: String) {
        self.recorded.push(words);
    }

    /// Records this in place of the last argument.
    pub fn amend(&mut self, words: String) {
        self.recorded.pop();
        self.record(words);
    }

    /// Records these in place of all the arguments so far.
    pub fn restate(&mut self, words: String) {
        self.recorded.truncate(1);
        self.record(words);
    }

    /// Leaves the last arguments out of the record.
    pub fn forget(&mut self, count: usize) {
        self.recorded.truncate(self.recorded.len().saturating_sub(count));
    }

    fn next(&mut self) -> Result<Word> {
        let (word, rest) =
            next_word(self.rest)?.ok_or_else(|| self.misuse("the command is incomplete"))?;
        self.rest = rest;
        Ok(word)
    }

    pub fn peek(&self) -> Option<String> {
        Some(next_word(self.rest).ok()??.0.text)
    }

    pub fn is_at(&self, keywords: &[&str]) -> bool {
        let Ok(Some((word, _))) = next_word(self.rest) else { return false };
        keywords.iter().any(|keyword| word.is(keyword))
    }

    pub fn take(&mut self, keyword: &str) -> bool {
        let is_next = self.is_at(&[keyword]) && self.next().is_ok();
        self.recorded.extend(is_next.then(|| keyword.into()));
        is_next
    }

    pub fn expect(&mut self, keyword: &str) -> Result<()> {
        if self.take(keyword) {
            Ok(())
        } else {
            Err(self.misuse(&format!("\"{keyword}\" is expected")))
        }
    }

    /// `None` for the word `none`.
    pub fn or_none<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.take("none") { Ok(None) } else { read(self).map(Some) }
    }

    /// What follows the keyword, if that comes next.
    pub fn after<T>(
        &mut self,
        keyword: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.take(keyword) { read(self).map(Some) } else { Ok(None) }
    }

    /// Reads as a replay does, without looking anything up.
    pub fn unchecked<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let data = self.data.take();
        let result = read(self);
        self.data = data;
        result
    }

    /// Also returns the words that were recorded for it.
    pub fn with_record<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, String)> {
        let start = self.recorded.len();
        let result = read(self)?;
        Ok((result, self.recorded[start..].join(" ")))
    }

    /// `None` at the end of the line.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.is_done() { Ok(None) } else { read(self).map(Some) }
    }

    pub fn until<T>(
        &mut self,
        keywords: &[&str],
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        std::iter::from_fn(|| (!self.is_done() && !self.is_at(keywords)).then(|| read(self)))
            .collect()
    }

    pub fn text(&mut self) -> Result<String> {
        let word = self.next()?;
        self.record(if word.is_quoted {
            words::value(&word.text)
        } else {
            words::word(&word.text)
        });
        Ok(word.text)
    }

    /// The rest of the line, in quotes or not.
    pub fn sentence(&mut self) -> String {
        let rest = std::mem::take(&mut self.rest).trim();
        let text = match next_word(rest) {
            Ok(Some((word, ""))) => word.text,
            _ => rest.into(),
        };
        self.recorded.extend((!text.is_empty()).then(|| words::word(&text)));
        text
    }

    pub fn choice<T: Named>(&mut self) -> Result<T> {
        let mut typed = self.next()?.text;
        // A name of several words needs no quotes.
        let is_begun = |typed: &str| {
            let start = typed.to_lowercase() + " ";
            T::NAMES.iter().any(|name| name.starts_with(&start))
        };
        while T::named(&typed).is_err() && is_begun(&typed) && !self.is_done() {
            typed = format!("{typed} {}", self.next()?.text);
        }
        let choice = T::named(&typed)?;
        self.record(words::word(choice.name()));
        Ok(choice)
    }

    pub fn number_in(&mut self, bounds: RangeInclusive<f64>) -> Result<f64> {
        let number = bounded(&self.next()?.text, bounds)?;
        self.record(exact(number));
        Ok(number)
    }

    /// A share, written `60%` or `0.6`. A bare number above 1 can only be a percentage.
    pub fn rate(&mut self) -> Result<f64> {
        let text = self.next()?.text;
        let rate = match number::finite(&text) {
            Some(1.0) => return Err(usage!("1 could be either; write 1% or 100%")),
            Some(percentage) if percentage > 1.0 => Some(percentage / 100.0),
            _ => bounded(&text, SHARE).ok(),
        };
        let Some(rate) = rate.filter(|rate| SHARE.contains(rate)) else {
            return Err(usage!(
                "expected a rate from 0% to 100%, written as 60% or 0.6, not \"{}\"",
                clip(&text, 30)
            ));
        };
        self.record(text);
        Ok(rate)
    }

    pub fn number(&mut self) -> Result<f64> {
        let text = self.next()?.text;
        let number = number::finite(text.trim_end_matches(','))
            .ok_or_else(|| self.misuse(&format!("\"{}\" is not a number", clip(&text, 30))))?;
        self.record(exact(number));
        Ok(number)
    }

    /// A position from 1 among `count` things, returned from 0.
    pub fn position(&mut self, count: usize) -> Result<usize> {
        Ok(self.number_in(1.0..=count as f64)? as usize - 1)
    }

    pub fn path(&mut self) -> Result<PathBuf> {
        let path = super::locate(&self.next()?.text);
        if self.data.is_some() && is_file_on_disk(&path) {
            std::fs::metadata(&path).map_err(Error::reading(&path))?;
        }
        self.record(words::value(&path.to_string_lossy()));
        Ok(path)
    }

    /// As `path`, for a file that the card is developed on, and that is known by its name.
    pub fn lasting_path(&mut self) -> Result<PathBuf> {
        let path = self.path()?;
        if let Some(data) = self.data
            && let Some(copy) = data.files.copies.borrow().get(&path)
        {
            return Err(usage!(
                "in this session, {} is the data that is kept as {}; name a file",
                path.display(),
                copy.display()
            ));
        }
        Ok(path)
    }

    /// Any number of `read OPTION VALUE` and `retype COLUMN KIND`, for a file that a command names.
    pub fn reading(&mut self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        loop {
            if self.take("read") {
                options.set(&self.text()?, &self.text()?)?;
            } else if self.take("retype") {
                options.retype(&self.text()?, &self.text()?)?;
            } else {
                return Ok(options);
            }
        }
    }

    /// The column, where there is data to look in.
    pub fn look_up(&self, name: &str) -> Result<Option<Column>> {
        self.data.map(|data| data.columns()?.find(name).cloned()).transpose()
    }

    /// What keeps the column from being a predictor, where there is data to look in.
    pub fn role_of(&self, column: &str) -> Result<Option<Purpose>> {
        self.data.map_or(Ok(None), |data| data.stated_role(column))
    }

    pub fn column(&mut self) -> Result<String> {
        let typed = self.next()?;
        let name = self.look_up(&typed.text)?.map_or(typed.text.clone(), |column| column.name);
        self.record(if typed.is_quoted || !typed.is(&name) {
            words::value(&name)
        } else {
            words::word(&name)
        });
        Ok(name)
    }

    /// Values that occur in the column, up to one of the keywords. The first may itself be a
    /// keyword, as in `bad bad`.
    pub fn values_of(&mut self, column: &str, keywords: &[&str]) -> Result<Vec<String>> {
        let mut typed = vec![self.next()?.text];
        typed.extend(self.until(keywords, |arguments| Ok(arguments.next()?.text))?);
        let values = self
            .look_up(column)?
            .map_or(Ok(typed.clone()), |column| find_values(&column, &typed))?;
        self.record(words::values(&values));
        Ok(values)
    }

    /// A value as the column would spell it, whether or not it occurs.
    pub fn value_of(&mut self, column: &str) -> Result<String> {
        let typed = self.next()?.text;
        let value = self.look_up(column)?.map_or(typed.clone(), |column| spelled(&column, &typed));
        self.record(words::value(&value));
        Ok(value)
    }

    /// A bin of the column, by a value in it.
    pub fn bin(&mut self, column: &str) -> Result<BinRef> {
        if self.take("missing") {
            Ok(BinRef::Missing)
        } else if self.take("lowest") {
            Ok(BinRef::Lowest)
        } else {
            self.value_of(column).map(BinRef::Value)
        }
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.take("=");
        let mut expression = Expr::parse(std::mem::take(&mut self.rest))?;
        if let Some(data) = self.data {
            let table = data.columns()?;
            expression = out_of_quotes(expression, &table).bind(&table)?;
        }
        self.record(expression.to_string());
        Ok(expression)
    }

    /// As it is typed, up to one of the keywords. The caller binds it, and records it.
    pub fn expression_until(&mut self, keywords: &[&str]) -> Result<Expr> {
        if self.is_done() {
            return Err(self.misuse("the command is incomplete"));
        }
        let (typed, rest) = Expr::parse_until(self.rest, keywords)?;
        self.rest = rest;
        Ok(typed)
    }

    /// One that may also name the card's results and these offers. It ends at the keyword.
    pub fn policy_expression(&mut self, offers: &[Offer], until: Option<&str>) -> Result<Expr> {
        self.take("=");
        if self.is_done() {
            return Err(self.misuse("the command is incomplete"));
        }
        let (typed, rest) = Expr::parse_until(self.rest, until.as_slice())?;
        self.rest = rest;
        let expression = match self.data {
            Some(data) => {
                let table = data.columns()?;
                data.bound(&names::meant(&out_of_quotes(typed, &table), Some(&table))?, offers)?
            }
            None => names::meant(&typed, None)?,
        };
        self.record(names::recorded(&expression).to_string());
        Ok(expression)
    }
}

/// A whole expression may be put in quotes, like any other argument.
fn out_of_quotes(expression: Expr, table: &Table) -> Expr {
    match &expression {
        Expr::Column(text) if table.find(text).is_err() => Expr::parse(text).unwrap_or(expression),
        _ => expression,
    }
}
