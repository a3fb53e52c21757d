//! Names and values as they must be typed, so that a message's advice runs as it is printed.

use crate::text::printable;

/// Bare words that commands give a meaning. A name or value that is one of them is quoted.
const KEYWORDS: [&str; 21] = [
    "auto",
    "read",
    "retype",
    "none",
    "missing",
    "lowest",
    "own",
    "bad",
    "good",
    "rejected",
    "indeterminate",
    "horizon",
    "by",
    "target",
    "decision",
    "weight",
    "id",
    "link",
    "mean",
    "median",
    "new",
];

/// Quotes text so that it stays on one line and reads back the same, here and in commands.
pub fn quoted(text: &str, quote: char) -> String {
    let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
    format!("{quote}{}{quote}", printable(&escaped))
}

/// The text as one word, where no keyword could stand.
pub fn word(text: &str) -> String {
    let is_plain = |character: char| !character.is_whitespace() && !"\"'#|\\".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) && printable(text) == text {
        text.into()
    } else {
        quoted(text, '"')
    }
}

/// The text as one word that cannot be taken for a keyword.
pub fn value(text: &str) -> String {
    if KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text)) {
        quoted(text, '"')
    } else {
        word(text)
    }
}

/// A column's name as one word, where it follows its command.
pub fn column(name: &str) -> String {
    if name.eq_ignore_ascii_case("none") { quoted(name, '"') } else { word(name) }
}

/// The text as one word for a shell.
pub fn for_shell(text: &str) -> String {
    let is_plain =
        |character: char| character.is_alphanumeric() || "_-=.,/+%:@".contains(character);
    if text.chars().all(is_plain) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// The text of such a word.
pub fn from_shell(word: &str) -> String {
    match word.strip_prefix('\'').and_then(|inner| inner.strip_suffix('\'')) {
        Some(inner) => inner.replace(r"'\''", "'"),
        None => word.into(),
    }
}
