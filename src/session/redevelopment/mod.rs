//! Starts a session on new data from an earlier one's decisions, with its card as the champion.

mod carrying;
mod freezing;
mod lending;
mod standing;

use std::path::Path;
use std::sync::Arc;

use super::history::Entry;
use super::words::{self, value};
use super::{Script, Session, check_not_among, is_session_file, locate};
use crate::error::{Result, input, usage};
use crate::progress::Progress;
use carrying::Carrying;
pub use standing::commands_apart;

/// The commands that say what the new data is. The old decisions may need them.
const ON_THE_FILES: [&str; 7] =
    ["read", "retype", "rejects", "panel", "link", "target", "decision"];

impl Session {
    /// Fails unless a redevelopment of this session, whose file is `path`, may be saved as `out`.
    pub fn check_successor(&self, path: &Path, out: &Path) -> Result<()> {
        check_not_among(out, [path].into_iter())?;
        self.check_not_input(out)
    }

    /// `path` is this session's file, and `scripts` hold further decisions. Also returns warnings.
    pub fn redevelop(
        &self,
        path: &Path,
        data: &Path,
        scripts: &[Script],
        progress: &Progress,
    ) -> Result<(Self, Vec<String>)> {
        if is_session_file(data) {
            return Err(input!("{} is JSON, not data; the new data comes second", data.display()));
        }
        if self.history.done.is_empty() {
            return Err(usage!(
                "{} holds no decisions; build a card on the new data, and then: champion {}",
                path.display(),
                value(&path.to_string_lossy())
            ));
        }
        self.derive(progress).deployed_card().map_err(|error| error.at(path.display()))?;

        let lines = scripts.iter().flat_map(|script| &script.lines);
        let is_on_the_files = |line: &&String| {
            let name = words::split_reason(line).0.split(' ').next().unwrap_or_default();
            ON_THE_FILES.contains(&name)
        };
        let first: Vec<_> = lines.filter(is_on_the_files).cloned().collect();
        let (mut new, remarks) = Carrying::run(self, Self::new(data), &first, progress)?;

        let mut champion = self.as_champion(path, &new.derive(progress))?;
        champion.remarks = remarks;
        let command = format!("champion {}", value(&locate(path).to_string_lossy()));
        let champion = Some(Arc::new(champion));
        let mut history = new.history.clone();
        history.record(Entry { champion, is_carried: true, ..Entry::now(vec![command], "") });
        new.travel_to(history)?;

        let mut warnings = Vec::new();
        for script in scripts {
            warnings.extend(new.run_script(script, progress)?);
        }
        Ok((new, warnings))
    }
}
