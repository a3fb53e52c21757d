//! The session file and the card file. `docs/formats.md` describes both.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::history::History;
use crate::card::Card;
use crate::error::{Error, Result, input};

/// Raise this with any change that an older release would misread, and migrate in
/// [`Stored::parse`].
const VERSION: u64 = 2;
/// What has no rules, offers, money or links is written as this, which every release opens.
const PLAIN_VERSION: u64 = 1;
const COMMANDS_OF_VERSION_2: [&str; 6] = ["rule", "offer", "gain", "loss", "exposure", "link"];
const SESSION: &str = "scoredesk-session";
const CARD: &str = "scoredesk-card";

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Stored {
    pub format: String,
    pub version: u64,
    #[serde(default)]
    pub data: PathBuf,
    /// The SHA-256 of each file that the session has read.
    #[serde(default)]
    pub fingerprints: BTreeMap<PathBuf, String>,
    /// Where the data that came through a pipe is kept, by the pipe's name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub copies: BTreeMap<PathBuf, PathBuf>,
    #[serde(flatten)]
    pub history: History,
    /// Absent while the decisions give no card.
    pub card: Option<Card>,
    /// Only in an autosave.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub autosave: Option<Origin>,
}

/// What an autosave belongs to.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Origin {
    /// The data or session file that was opened.
    pub opened: PathBuf,
    /// The digest of that session file, when it was last read or written.
    pub digest: Option<String>,
    /// Whether the session file has all of these decisions.
    pub is_saved: bool,
    /// The session file that work on this data file went on in.
    pub saved_as: Option<PathBuf>,
    pub place: Option<Place>,
}

/// What the analyst was looking at.
#[derive(Clone, Serialize, Deserialize)]
pub struct Place {
    pub view: String,
    pub variable: Option<String>,
}

/// Tells a session or card, even a damaged one, from data.
pub fn is_session_file(path: &Path) -> bool {
    const HEAD_BYTES: u64 = 64;
    if !path.is_file() {
        return false;
    }
    let mut head = Vec::new();
    let is_read =
        File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_ok();
    let is_named_json = path.extension().is_some_and(|extension| extension == "json");
    is_read && (is_named_json || head.trim_ascii_start().starts_with(b"{"))
}

/// Whether it has anything that an earlier release would overlook.
fn needs_version_2(card: &Card) -> bool {
    card.has_rules_or_offers() || !card.links.is_empty()
}

pub fn card_json(card: &Card) -> String {
    let version = if needs_version_2(card) { VERSION } else { PLAIN_VERSION };
    format!("{:#}\n", serde_json::json!({ "format": CARD, "version": version, "card": card }))
}

impl Stored {
    /// A session, in the oldest version that holds all of it.
    pub fn of(history: History, card: Option<Card>) -> Self {
        let commands = history.done.iter().chain(&history.undone).flat_map(|step| &step.commands);
        let mut names = commands.filter_map(|line| line.split(' ').next());
        let is_plain = !names.any(|name| COMMANDS_OF_VERSION_2.contains(&name))
            && !card.as_ref().is_some_and(needs_version_2);
        let version = if is_plain { PLAIN_VERSION } else { VERSION };
        Self { format: SESSION.into(), version, history, card, ..Self::default() }
    }

    /// Even if it is damaged, or from a later release.
    pub fn claims_to_be_one(bytes: &[u8]) -> bool {
        memchr::memmem::find(bytes, SESSION.as_bytes()).is_some()
    }

    pub fn read(path: &Path) -> Result<Self> {
        if path.is_file() && !is_session_file(path) {
            return Err(input!(
                "{} is not a scoredesk session; `build` makes one from data",
                path.display()
            ));
        }
        Self::parse(&std::fs::read(path).map_err(Error::reading(path))?)
            .map_err(|error| error.at(path.display()))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let damaged = |error: &dyn std::fmt::Display| {
            input!("the session file is damaged, and was left untouched ({error})")
        };
        let mut json: serde_json::Value =
            serde_json::from_slice(bytes).map_err(|error| damaged(&error))?;
        match (json["format"].as_str(), json["version"].as_u64()) {
            (Some(SESSION | CARD), Some(newer)) if newer > VERSION => {
                return Err(input!(
                    "it has format version {newer}, from a newer scoredesk; this one reads up to \
                     {VERSION}, and left it untouched"
                ));
            }
            (Some(CARD), _) => json["history"] = serde_json::json!([]),
            (Some(SESSION), _) => {}
            _ => return Err(input!("this JSON is not a scoredesk session or card")),
        }
        let stored: Self = serde_json::from_value(json).map_err(|error| damaged(&error))?;
        if let Some(card) = &stored.card {
            card.verify().map_err(|error| damaged(&error))?;
        }
        Ok(stored)
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = serde_json::to_vec_pretty(self)
            .map_err(|error| input!("the session cannot be saved: {error}"))?;
        bytes.push(b'\n');
        Ok(bytes)
    }
}
