//! Ends a batch command on a signal, whatever it is waiting for, and leaves no unfinished file.

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::data::abandon_drafts;

/// `nohup` asks for that, and a handler would overrule it.
fn is_hang_up_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}

pub fn end_on_signals() {
    let fatal =
        [SIGINT, SIGQUIT, SIGTERM].into_iter().chain((!is_hang_up_ignored()).then_some(SIGHUP));
    let Ok(mut signals) = Signals::new(fatal) else { return };
    std::thread::spawn(move || {
        if signals.forever().next().is_some() {
            abandon_drafts();
            super::console::say("error: ", "cancelled");
            signal_hook::low_level::exit(1);
        }
    });
}
