//! Colours, and what the terminal can show of them.

use std::path::Path;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

use super::toml_file::parse_toml;
use crate::error::{Error, Result};
use crate::text::find_name;
use crate::view::Tone;

const BUILT_IN: [(&str, &str); 5] = [
    ("default", include_str!("../../../themes/default.toml")),
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("colour-blind", include_str!("../../../themes/colour-blind.toml")),
    ("mono", include_str!("../../../themes/mono.toml")),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Palette {
    None,
    Sixteen,
    Indexed,
    Full,
}

/// What the environment says about the terminal. It is never probed, since a slow link would delay the start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Abilities {
    pub palette: Palette,
    pub has_unicode: bool,
}

impl Abilities {
    pub fn of(variable: impl Fn(&str) -> Option<String>) -> Self {
        let set = |name: &str| {
            variable(name).filter(|value| !value.is_empty()).map(|value| value.to_lowercase())
        };
        let palette = match (set("COLORTERM").as_deref(), set("TERM").unwrap_or_default()) {
            (_, term) if set("NO_COLOR").is_some() || term == "dumb" || term.starts_with("vt") => {
                Palette::None
            }
            (Some("truecolor" | "24bit"), _) => Palette::Full,
            (_, term) if term.contains("256") => Palette::Indexed,
            _ => Palette::Sixteen,
        };
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        Self { palette, has_unicode: locale.is_none_or(|locale| locale.contains("utf")) }
    }
}

/// A style in words, such as `bold white on #204060`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
struct Words(Style);

impl TryFrom<String> for Words {
    type Error = String;
    fn try_from(text: String) -> Result<Self, String> {
        let colour = |word: &str| {
            word.parse::<Color>().map_err(|_| format!("\"{word}\" is not a colour or an effect"))
        };
        let (mut style, mut words) = (Style::new(), text.split_whitespace());
        while let Some(word) = words.next() {
            style = match Modifier::from_name(&word.to_uppercase()) {
                Some(effect) => style.add_modifier(effect),
                None if word == "on" => style.bg(colour(words.next().unwrap_or_default())?),
                None => style.fg(colour(word)?),
            };
        }
        Ok(Self(style))
    }
}

macro_rules! theme {
    ($($role:ident),*; $($list:ident),*) => {
        #[derive(Clone, Default)]
        pub struct Theme {
            $(pub $role: Style,)*
            $(pub $list: Vec<Style>,)*
        }

        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct ThemeFile {
            $($role: Option<Words>,)*
            $(#[serde(default)] $list: Vec<Words>,)*
        }

        impl Theme {
            fn overlaid(self, file: ThemeFile) -> Self {
                Self {
                    $($role: file.$role.map_or(self.$role, |words| words.0),)*
                    $($list: if file.$list.is_empty() { self.$list } else { file.$list.iter().map(|words| words.0).collect() },)*
                }
            }

            fn styles(&mut self) -> impl Iterator<Item = &mut Style> {
                [$(&mut self.$role),*].into_iter()$(.chain(&mut self.$list))*
            }
        }
    };
}
theme!(text, faint, border, focus, heading, selection, good, warning, key, bar, bar_negative; heat, series);

/// The built-in themes, and the user's own in `folder`.
pub fn names(folder: &Path) -> Vec<String> {
    let files = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let own =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()));
    let mut names: Vec<_> =
        BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(own).collect();
    names.sort();
    names.dedup();
    names
}

impl Theme {
    fn built_in(name: &str) -> Self {
        let files = BUILT_IN.iter().filter(|(other, _)| ["default", name].contains(other));
        files
            .filter_map(|(_, text)| toml::from_str(text).ok())
            .fold(Self::default(), Self::overlaid)
    }

    /// The theme that suits the terminal when none is chosen.
    pub fn usual(palette: Palette) -> Self {
        Self::built_in(if palette == Palette::None { "mono" } else { "default" })
    }

    /// A theme with more colours than the terminal has gives way to the usual one.
    pub fn load(typed: &str, folder: &Path, palette: Palette) -> Result<Self> {
        let names = names(folder);
        let name = &names[find_name("theme", typed, names.iter().map(String::as_str))?];
        let (path, mut theme) = (folder.join(format!("{name}.toml")), Self::built_in(name));
        if path.exists() {
            theme = theme.overlaid(parse_toml(
                &path,
                &std::fs::read_to_string(&path).map_err(Error::reading(&path))?,
            )?);
        }
        let mut is_beyond = false;
        for colour in theme.styles().flat_map(|style| [&mut style.fg, &mut style.bg]).flatten() {
            match (*colour, palette) {
                (_, Palette::None) | (Color::Rgb(..) | Color::Indexed(16..), Palette::Sixteen) => {
                    is_beyond = true;
                }
                (Color::Rgb(red, green, blue), Palette::Indexed) => {
                    *colour = nearest_indexed([red, green, blue]);
                }
                _ => {}
            }
        }
        Ok(if is_beyond { Self::usual(palette) } else { theme })
    }

    pub fn tone(&self, tone: Tone) -> Style {
        match tone {
            Tone::Plain => Style::new(),
            Tone::Faint => self.faint,
            Tone::Good => self.good,
            Tone::Warning => self.warning,
        }
    }
}

/// The nearest of the 256-colour palette's cube and greys.
fn nearest_indexed(wanted: [u8; 3]) -> Color {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let parts = |index: u8| {
        if index >= 232 {
            [8 + 10 * (index - 232); 3]
        } else {
            [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level)
        }
    };
    let distance = |index: &u8| {
        parts(*index)
            .iter()
            .zip(wanted)
            .map(|(has, wants)| u32::from(has.abs_diff(wants)).pow(2))
            .sum::<u32>()
    };
    Color::Indexed((16..=255).min_by_key(distance).unwrap_or(16))
}
