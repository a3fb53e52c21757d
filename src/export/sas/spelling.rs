//! How SAS spells texts and names.

use crate::error::{Result, input};
use crate::text::printable;

/// In bytes.
const LONGEST_TEXT: usize = 1024;
const LONGEST_NAME: usize = 32;

/// Single quotes keep macros from running. Text with a control character is spelled in
/// hexadecimal.
pub fn text(text: &str) -> String {
    if text.contains(char::is_control) {
        let digits: String = text.bytes().map(|byte| format!("{byte:02X}")).collect();
        return format!("'{digits}'x");
    }
    format!("'{}'", text.replace('\'', "''"))
}

pub fn name(name: &str) -> Result<String> {
    if name.len() > LONGEST_NAME || name.contains(char::is_control) {
        return Err(input!(
            "SAS cannot have the name {}: it allows {LONGEST_NAME} bytes and no control \
             characters",
            printable(name)
        ));
    }
    let is_plain = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|part| part.is_ascii_alphanumeric() || part == '_');
    Ok(if is_plain { name.into() } else { text(name) + "n" })
}

pub fn listed(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

/// Without it, the first value would set the length.
pub fn text_declaration(name: &str) -> String {
    format!("  length {name} $ {LONGEST_TEXT};\n")
}
