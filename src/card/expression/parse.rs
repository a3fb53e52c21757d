//! Text to an expression.

use super::{Expr, Op};
use crate::data::{date, number};
use crate::error::{Error, Result, usage};
use crate::text::{Named, clip, find_name};

pub const MOST_DEPTH: usize = 128;
const UNARY_MINUS_LEVEL: u8 = 7;
/// How much of the text a message shows.
const WIDEST_QUOTE: usize = 40;
const WIDEST_REST: usize = 24;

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
    Err(usage!("the quote in {} is never closed", clip(source, WIDEST_QUOTE)))
}

/// `u{1b}`, and its length.
fn code_point(text: &str) -> Option<(char, usize)> {
    let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
    let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
    Some((character, "u{}".len() + digits.len()))
}

impl Expr {
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self::parse_until(text, &[])?.0)
    }

    /// Also returns the rest of the text, which is empty or starts with one of the keywords.
    pub fn parse_until<'a>(text: &'a str, keywords: &[&str]) -> Result<(Self, &'a str)> {
        let mut parser = Parser { rest: text.trim(), nesting: 0 };
        let expression = parser.expression(0)?.expression;
        if parser.rest.is_empty() || keywords.iter().any(|keyword| parser.starts_with(keyword)) {
            Ok((expression, parser.rest))
        } else {
            Err(parser.expected("an operator"))
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    nesting: usize,
}

struct Parsed {
    expression: Expr,
    depth: usize,
}

impl Parsed {
    fn leaf(expression: Expr) -> Self {
        Self { expression, depth: 1 }
    }
}

/// An operator between two values, as it is spelled.
struct Operator {
    symbol: &'static str,
    op: Op,
    level: u8,
}

fn too_deep() -> Error {
    usage!("the expression is more than {MOST_DEPTH} operations deep; derive it in parts")
}

fn call(op: Op, arguments: Vec<Parsed>) -> Result<Parsed> {
    let depth = 1 + arguments.iter().map(|argument| argument.depth).max().unwrap_or(0);
    if depth > MOST_DEPTH {
        return Err(too_deep());
    }
    let arguments = arguments.into_iter().map(|argument| argument.expression).collect();
    Ok(Parsed { expression: Expr::Call(op, arguments), depth })
}

fn negated(operand: Parsed) -> Result<Parsed> {
    match operand.expression {
        Expr::Number(number) => Ok(Parsed::leaf(Expr::Number(0.0 - number))),
        _ => call(Op::Subtract, vec![Parsed::leaf(Expr::Number(0.0)), operand]),
    }
}

fn date_literal(arguments: &[Parsed]) -> Result<Parsed> {
    if let [Parsed { expression: Expr::Text(text), .. }] = arguments
        && let Some(days) = date::parse(text, true)
    {
        return Ok(Parsed::leaf(Expr::Date(days)));
    }
    Err(usage!("write a date as date('2024-12-31')"))
}

fn function_named(name: &str) -> Result<Op> {
    let functions: Vec<_> = Op::ALL.iter().copied().filter(|op| op.level().is_none()).collect();
    let name = if name == "ln" { "log" } else { name };
    let at = find_name("function", name, functions.iter().map(|op| op.name()))?;
    Ok(functions[at])
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> Error {
        match self.rest {
            "" => usage!("the expression ends where {what} is expected"),
            rest => usage!("expected {what} at \"{}\"", clip(rest, WIDEST_REST)),
        }
    }

    fn advance(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    fn starts_with(&self, symbol: &str) -> bool {
        let Some((start, after)) = self.rest.split_at_checked(symbol.len()) else { return false };
        let is_in_a_name =
            symbol.starts_with(char::is_alphabetic) && after.starts_with(is_name_part);
        start.eq_ignore_ascii_case(symbol) && !is_in_a_name
    }

    fn take(&mut self, symbol: &str) -> bool {
        let is_next = self.starts_with(symbol);
        if is_next {
            self.advance(symbol.len());
        }
        is_next
    }

    /// The longest that matches, so that `<=` is not taken for `<`.
    fn next_operator(&self) -> Option<Operator> {
        let usual = Op::ALL.iter().filter(|&&op| op != Op::Not).map(|&op| (op.name(), op));
        let others = [("==", Op::Equal), ("<>", Op::Unequal), ("not in", Op::In)];
        usual
            .chain(others)
            .filter(|(symbol, _)| self.starts_with(symbol))
            .filter_map(|(symbol, op)| Some(Operator { symbol, op, level: op.level()? }))
            .max_by_key(|operator| operator.symbol.len())
    }

    /// Stops at an operator that binds less tightly than `least_level`.
    fn expression(&mut self, least_level: u8) -> Result<Parsed> {
        self.nesting += 1;
        if self.nesting > MOST_DEPTH {
            return Err(too_deep());
        }
        let mut left = self.operand()?;
        while let Some(Operator { symbol, op, level }) = self.next_operator()
            && level >= least_level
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
            let condition = self.expression(Op::Not.level().unwrap_or_default())?;
            return call(Op::Not, vec![condition]);
        }
        if self.take("-") {
            return negated(self.expression(UNARY_MINUS_LEVEL)?);
        }
        if self.take("(") {
            let inner = self.expression(0)?;
            if !self.take(")") {
                return Err(self.expected("a closing bracket"));
            }
            return Ok(inner);
        }
        match self.rest.chars().next() {
            Some('"') => Ok(Parsed::leaf(Expr::Column(self.quoted()?))),
            Some('\'') => Ok(Parsed::leaf(Expr::Text(self.quoted()?))),
            Some('0'..='9' | '.') => Ok(Parsed::leaf(Expr::Number(self.number()?))),
            Some(first) if is_name_part(first) => self.name_or_call(),
            _ => Err(self.expected("a value")),
        }
    }

    fn quoted(&mut self) -> Result<String> {
        let (text, rest) = unquote(self.rest)?;
        self.rest = rest.trim_start();
        Ok(text)
    }

    fn number(&mut self) -> Result<f64> {
        let Ok((_, length)) = fast_float2::parse_partial::<f64, _>(self.rest) else {
            return Err(self.expected("a number"));
        };
        let Some(number) = number::finite(&self.rest[..length]) else {
            return Err(self.expected("a smaller number"));
        };
        self.advance(length);
        Ok(number)
    }

    fn name_or_call(&mut self) -> Result<Parsed> {
        let end = self.rest.find(|character| !is_name_part(character));
        let name = &self.rest[..end.unwrap_or(self.rest.len())];
        self.advance(name.len());
        if !self.rest.starts_with('(') {
            return Ok(Parsed::leaf(Expr::Column(name.into())));
        }
        let arguments = self.list()?;
        if name.eq_ignore_ascii_case("date") {
            date_literal(&arguments)
        } else {
            call(function_named(name)?, arguments)
        }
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
