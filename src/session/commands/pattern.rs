//! The pattern of a command, as parts that the prompt can complete.
//!
//! In `fill COLUMN mean|VALUE [by COLUMN..]`, capitals stand for what the user supplies, and other
//! words for themselves. `|` parts choices, brackets hold what is optional, and `..` repeats.

use crate::error::{Result, usage};

/// What a word in capitals stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placeholder {
    Column,
    /// An expression or a condition, which takes the rest of the line.
    Formula,
    /// A value of a column that the command has named.
    Value,
    File,
    Check,
    Setting,
    /// One of the settings that limit a binning.
    Limit,
    Link,
    /// A column of a linked table.
    Theirs,
    Snapshot,
    Theme,
    View,
    InferenceMethod,
    ExportFormat,
    Dialect,
    Role,
    ColumnKind,
    ReadOption,
    /// A number, a new name or a text, for which nothing can be offered.
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    Keyword(&'static str),
    Placeholder(Placeholder),
    /// A `|` that is typed, between groups of values.
    Bar,
}

/// One word of a pattern.
struct Part {
    choices: Vec<Term>,
    /// The choice that can be given several times.
    repeated: Option<Term>,
    /// Whether an optional stretch starts with it.
    opens_option: bool,
}

#[derive(Default)]
pub struct Pattern {
    parts: Vec<Part>,
}

impl Pattern {
    pub fn parse(text: &'static str) -> Result<Self> {
        let parts = text.split_whitespace().map(Part::parse).collect::<Result<_>>()?;
        Ok(Self { parts })
    }

    pub fn needs_arguments(&self) -> bool {
        !self.required().is_empty()
    }

    /// What may come after the arguments that are given so far.
    pub fn expected_after(&self, given: &[String]) -> Vec<Term> {
        // A keyword says best where we are, since optional parts come in any order.
        let after_keyword = given.last().and_then(|word| self.part_after(word));
        if let Some(part) = after_keyword.or(self.required().get(given.len())) {
            return part.choices.clone();
        }
        if self.runs_on_with_columns() {
            return vec![Term::Placeholder(Placeholder::Column)];
        }

        let options = self.parts.iter().filter(|part| part.opens_option);
        let mut terms: Vec<_> = options.flat_map(|part| part.choices.clone()).collect();
        let value = Term::Placeholder(Placeholder::Value);
        if self.parts.iter().any(|part| part.repeated == Some(value)) {
            terms.push(value);
        }
        terms
    }

    /// The parts before the first optional one.
    fn required(&self) -> &[Part] {
        let count = self.parts.iter().take_while(|part| !part.opens_option).count();
        &self.parts[..count]
    }

    fn part_after(&self, word: &str) -> Option<&Part> {
        let place = self.parts.iter().position(|part| part.is_keyword(word))?;
        self.parts.get(place + 1)
    }

    /// Whether it has no optional part, and ends in a formula or a list of columns.
    fn runs_on_with_columns(&self) -> bool {
        let Some(last) = self.parts.last() else { return false };
        let is_formula = last.choices == [Term::Placeholder(Placeholder::Formula)];
        let is_list = last.repeated == Some(Term::Placeholder(Placeholder::Column));
        (is_formula || is_list) && self.required().len() == self.parts.len()
    }
}

impl Part {
    fn parse(word: &'static str) -> Result<Self> {
        let mut part =
            Self { choices: Vec::new(), repeated: None, opens_option: word.starts_with('[') };
        if word == "|" {
            part.choices.push(Term::Bar);
            return Ok(part);
        }

        // Dots after a bracket repeat the whole stretch, which can be offered again anyway.
        let inner = word.trim_start_matches('[').trim_end_matches("]..").trim_end_matches(']');
        for choice in inner.split('|') {
            let term = Term::parse(choice.trim_end_matches(".."))?;
            part.choices.push(term);
            if choice.ends_with("..") {
                part.repeated = Some(term);
            }
        }
        Ok(part)
    }

    fn is_keyword(&self, word: &str) -> bool {
        match self.choices[..] {
            [Term::Keyword(keyword)] => keyword == word,
            [Term::Bar] => word == "|",
            _ => false,
        }
    }
}

impl Term {
    fn parse(word: &'static str) -> Result<Self> {
        let suits_keyword = |character: char| matches!(character, 'a'..='z' | '0'..='9' | '-');
        if !word.is_empty() && word.chars().all(suits_keyword) {
            return Ok(Self::Keyword(word));
        }
        Placeholder::parse(word).map(Self::Placeholder)
    }
}

impl Placeholder {
    fn parse(word: &str) -> Result<Self> {
        Ok(match word {
            "COLUMN" | "VARIABLE" => Self::Column,
            "EXPRESSION" | "CONDITION" => Self::Formula,
            "VALUE" | "TRAINING-VALUE" | "BIN" => Self::Value,
            "FILE" | "DATA" | "SESSION" => Self::File,
            "CHECK" => Self::Check,
            "SETTING" => Self::Setting,
            "LIMIT" => Self::Limit,
            "LINK" => Self::Link,
            "THEIRS" => Self::Theirs,
            "SNAPSHOT" => Self::Snapshot,
            "THEME" => Self::Theme,
            "VIEW" => Self::View,
            "METHOD" => Self::InferenceMethod,
            "FORMAT" => Self::ExportFormat,
            "DIALECT" => Self::Dialect,
            "ROLE" => Self::Role,
            "KIND" => Self::ColumnKind,
            "OPTION" => Self::ReadOption,
            "AIM" | "ALERT" | "CODE" | "DATE" | "FROM" | "GRADE" | "HIGH" | "ID" | "LOW"
            | "MONTH" | "MONTHS" | "N" | "NAME" | "NUMBER" | "POINTS" | "RATE" | "REASON"
            | "SAMPLE" | "SCORE" | "SHARE" | "SHIFT" | "SLOPE" | "STATUS" | "TEXT" | "TO" => {
                Self::Free
            }
            _ => return Err(usage!("\"{word}\" is neither a keyword nor a known placeholder")),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::commands;

    const COLUMN: Term = Term::Placeholder(Placeholder::Column);
    const VALUE: Term = Term::Placeholder(Placeholder::Value);

    fn expected(pattern: &'static str, given: &str) -> Vec<Term> {
        let given: Vec<_> = given.split_whitespace().map(String::from).collect();
        Pattern::parse(pattern).unwrap().expected_after(&given)
    }

    #[test]
    fn the_pattern_of_every_command_has_only_known_parts() {
        for command in commands::all() {
            if let Err(error) = Pattern::parse(command.pattern) {
                panic!("in the pattern of {}: {error}", command.name);
            }
        }
    }

    #[test]
    fn an_unknown_part_is_refused() {
        for pattern in ["COLOUR", "[by Column]", "on||off", "COLUMN,COLUMN", "[NAME]."] {
            assert!(Pattern::parse(pattern).is_err(), "{pattern}");
        }
    }

    #[test]
    fn required_parts_come_in_order_and_optional_ones_in_any() {
        let target = "COLUMN [bad VALUE..] [good VALUE..]";
        assert_eq!(expected(target, ""), [COLUMN]);
        assert_eq!(expected(target, "status good"), [VALUE]);
        assert_eq!(
            expected(target, "status good paid"),
            [Term::Keyword("bad"), Term::Keyword("good"), VALUE]
        );
    }

    #[test]
    fn lists_and_formulas_run_on() {
        assert_eq!(expected("VARIABLE..|none", ""), [COLUMN, Term::Keyword("none")]);
        assert_eq!(expected("VARIABLE..|none", "age income"), [COLUMN]);
        assert_eq!(expected("NAME EXPRESSION", "ratio debt /"), [COLUMN]);
        assert_eq!(expected("VARIABLE VALUE.. | VALUE..", "home own |"), [VALUE]);
        assert!(expected("COLUMN", "age").is_empty());
    }
}
