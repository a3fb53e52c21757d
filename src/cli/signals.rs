//! How the program meets signals and the limits that it is run under: with a message, and with no
//! unfinished file left behind.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::{fs, process, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::console;
use crate::data::{abandon_drafts, fit_threads_to_ulimits};

/// Turns a `ulimit` that would kill the process into an error, in batch and in the workbench.
pub fn prepare_for_ulimits() {
    // Once this signal has a handler, a write beyond `ulimit -f` fails like any other.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());

    if let Err(error) = fit_threads_to_ulimits() {
        console::say("error: ", &error.to_string());
        process::exit(1);
    }
}

/// Ends a batch command on a signal, whatever it is waiting for.
pub fn end_on_signals() {
    let mut fatal = vec![SIGINT, SIGQUIT, SIGTERM];
    if !is_hang_up_ignored() {
        fatal.push(SIGHUP);
    }
    let Ok(mut signals) = Signals::new(fatal) else { return };
    thread::spawn(move || {
        if signals.forever().next().is_some() {
            abandon_drafts();
            console::say("error: ", "cancelled");
            signal_hook::low_level::exit(1);
        }
    });
}

/// `nohup` asks for that, and a handler would overrule it.
fn is_hang_up_ignored() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let Some(mask) = status.lines().find_map(|line| line.strip_prefix("SigIgn:")) else {
        // macOS does not tell. Its nohup takes the output away from a terminal, and without a
        // handler the signal does whatever was asked.
        return !io::stdout().is_terminal();
    };
    u64::from_str_radix(mask.trim(), 16).is_ok_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}
