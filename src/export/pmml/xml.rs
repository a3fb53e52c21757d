//! The elements that a PMML document is made of.

use crate::data::Kind;
use crate::export::markup;
use crate::text::exact;

pub fn types(kind: Kind) -> &'static str {
    if kind == Kind::Categorical {
        r#"optype="categorical" dataType="string""#
    } else {
        r#"optype="continuous" dataType="double""#
    }
}

pub fn apply<T: AsRef<str>>(function: &str, arguments: impl IntoIterator<Item = T>) -> String {
    element(
        "Apply",
        &format!(r#" function="{function}""#),
        arguments.into_iter().map(|argument| argument.as_ref().to_owned()),
    )
}

pub fn number(number: f64) -> String {
    format!(r#"<Constant dataType="double">{}</Constant>"#, exact(number))
}

/// A field that is always missing.
pub const NOTHING: &str = "sd_nothing";

/// Some engines trim an element's content, or cut it at an entity or a bracket. An attribute is safe.
pub fn text(text: &str) -> String {
    match markup(text) {
        escaped if escaped == text.trim() && !text.contains(['[', ']']) => {
            format!(r#"<Constant dataType="string">{text}</Constant>"#)
        }
        escaped => format!(r#"<FieldRef field="{NOTHING}" mapMissingTo="{escaped}"/>"#),
    }
}

pub fn field(name: &str) -> String {
    format!(r#"<FieldRef field="{}"/>"#, markup(name))
}

pub fn element(name: &str, attributes: &str, children: impl IntoIterator<Item = String>) -> String {
    let indented =
        |child: String| child.lines().map(|line| format!("  {line}\n")).collect::<String>();
    format!(
        "<{name}{attributes}>\n{}</{name}>",
        children.into_iter().map(indented).collect::<String>()
    )
}
