//! Text to an expression.

use super::{Expr, Op};
use crate::data::{date, number};
use crate::error::{Error, Result, usage};
use crate::text::{Named, clip, find_name};

pub const MOST_DEPTH: usize = 128;
const UNARY_MINUS_LEVEL: u8 = 7;

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

pub fn is_bare_name(name: &str) -> bool {
    let is_keyword = ["and", "or", "not", "in"].iter().any(|word| name.eq_ignore_ascii_case(word));
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(is_name_part)
        && !is_keyword
}

/// Reads quoted text from the start of `source`, and returns it with what follows.
pub fn unquote(source: &str) -> Result<(String, &str)> {
    let mut characters = source.chars();
    let quote = characters.next();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        let (meant, used) = match (character, rest.chars().next()) {
            _ if Some(character) == quote => return Ok((text, rest)),
            ('\\', Some('n')) => ('\n', 1),
            ('\\', Some('r')) => ('\r', 1),
            ('\\', Some('t')) => ('\t', 1),
            ('\\', Some(escaped @ ('\\' | '"' | '\''))) => (escaped, 1),
            ('\\', Some('u')) => code_point(rest).unwrap_or(('\\', 0)),
            _ => (character, 0),
        };
        text.push(meant);
        characters = rest[used..].chars();
    }
    Err(usage!("the quote in {} is never closed", clip(source, 40)))
}

/// `u{1b}`, and its length.
fn code_point(text: &str) -> Option<(char, usize)> {
    let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, digits.len() + 3))
}

impl Expr {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { rest: text.trim(), nesting: 0 };
        let (expression, _) = parser.expression(0)?;
        if parser.rest.is_empty() { Ok(expression) } else { Err(parser.expected("an operator")) }
    }
}

struct Parser<'a> {
    rest: &'a str,
    nesting: usize,
}

/// An expression and the depth of its tree.
type Parsed = (Expr, usize);

fn too_deep() -> Error {
    usage!("the expression is more than {MOST_DEPTH} operations deep; derive it in parts")
}

fn call(op: Op, arguments: Vec<Parsed>) -> Result<Parsed> {
    let depth = 1 + arguments.iter().map(|(_, depth)| *depth).max().unwrap_or(0);
    let arguments = arguments.into_iter().map(|(argument, _)| argument).collect();
    if depth > MOST_DEPTH { Err(too_deep()) } else { Ok((Expr::Call(op, arguments), depth)) }
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> Error {
        match self.rest {
            "" => usage!("the expression ends where {what} is expected"),
            rest => usage!("expected {what} at \"{}\"", clip(rest, 24)),
        }
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn starts_with(&self, symbol: &str) -> bool {
        let Some((start, after)) = self.rest.split_at_checked(symbol.len()) else { return false };
        start.eq_ignore_ascii_case(symbol)
            && !(symbol.starts_with(char::is_alphabetic) && after.starts_with(is_name_part))
    }

    fn take(&mut self, symbol: &str) -> bool {
        let is_next = self.starts_with(symbol);
        if is_next {
            self.advance(symbol.len());
        }
        is_next
    }

    fn next_operator(&self) -> Option<(&'static str, Op, u8)> {
        let usual = Op::ALL.iter().filter(|&&op| op != Op::Not).map(|&op| (op.name(), op));
        let spellings = usual.chain([("==", Op::Equal), ("<>", Op::Unequal), ("not in", Op::In)]);
        let found = spellings.filter(|(symbol, _)| self.starts_with(symbol));
        found
            .filter_map(|(symbol, op)| Some((symbol, op, op.level()?)))
            .max_by_key(|(symbol, ..)| symbol.len())
    }

    fn expression(&mut self, least_level: u8) -> Result<Parsed> {
        self.nesting += 1;
        if self.nesting > MOST_DEPTH {
            return Err(too_deep());
        }
        let mut left = self.operand()?;
        while let Some((symbol, op, level)) =
            self.next_operator().filter(|&(.., level)| level >= least_level)
        {
            self.advance(symbol.len());
            let right = if op == Op::In { self.list()? } else { vec![self.expression(level + 1)?] };
            left = call(op, std::iter::once(left).chain(right).collect())?;
            if symbol == "not in" {
                left = call(Op::Not, vec![left])?;
            }
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Result<Parsed> {
        if self.take("not") {
            return call(Op::Not, vec![self.expression(Op::Not.level().unwrap_or_default())?]);
        }
        if self.take("-") {
            return match self.expression(UNARY_MINUS_LEVEL)? {
                (Expr::Number(number), depth) => Ok((Expr::Number(0.0 - number), depth)),
                other => call(Op::Subtract, vec![(Expr::Number(0.0), 1), other]),
            };
        }
        if self.take("(") {
            let inner = self.expression(0)?;
            return if self.take(")") {
                Ok(inner)
            } else {
                Err(self.expected("a closing bracket"))
            };
        }
        match self.rest.chars().next() {
            Some(quote @ ('"' | '\'')) => {
                let (text, rest) = unquote(self.rest)?;
                self.rest = rest.trim_start();
                Ok((if quote == '"' { Expr::Column(text) } else { Expr::Text(text) }, 1))
            }
            Some('0'..='9' | '.') => {
                let (_, length) = fast_float2::parse_partial::<f64, _>(self.rest)
                    .map_err(|_| self.expected("a number"))?;
                let number = number::finite(&self.rest[..length])
                    .ok_or_else(|| self.expected("a smaller number"))?;
                self.advance(length);
                Ok((Expr::Number(number), 1))
            }
            Some(first) if is_name_part(first) => self.name_or_call(),
            _ => Err(self.expected("a value")),
        }
    }

    fn name_or_call(&mut self) -> Result<Parsed> {
        let name = &self.rest
            [..self.rest.find(|character| !is_name_part(character)).unwrap_or(self.rest.len())];
        self.advance(name.len());
        if !self.rest.starts_with('(') {
            return Ok((Expr::Column(name.into()), 1));
        }
        let arguments = self.list()?;
        if name.eq_ignore_ascii_case("date") {
            let days = if let [(Expr::Text(text), _)] = &arguments[..] {
                date::parse(text, true)
            } else {
                None
            };
            return Ok((
                Expr::Date(days.ok_or_else(|| usage!("write a date as date('2024-12-31')"))?),
                1,
            ));
        }
        let functions: Vec<_> = Op::ALL.iter().copied().filter(|op| op.level().is_none()).collect();
        let name = if name == "ln" { "log" } else { name };
        call(
            functions[find_name("function", name, functions.iter().map(|op| op.name()))?],
            arguments,
        )
    }

    fn list(&mut self) -> Result<Vec<Parsed>> {
        if !self.take("(") {
            return Err(self.expected("a list in brackets"));
        }
        let mut items = Vec::new();
        while !self.take(")") {
            if !items.is_empty() && !self.take(",") {
                return Err(self.expected("a comma or a closing bracket"));
            }
            items.push(self.expression(0)?);
        }
        Ok(items)
    }
}
