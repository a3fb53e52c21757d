//! The `scoredesk` program.

use std::process::ExitCode;

fn main() -> color_eyre::Result<ExitCode> {
    // A user's mistake prints as one plain line. This report is for faults in the program itself.
    color_eyre::config::HookBuilder::default()
        .panic_section("This is a bug in scoredesk. Finished edits are in the autosave.")
        .install()?;
    Ok(scoredesk::run_program())
}
