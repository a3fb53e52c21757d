//! Results to standard output; warnings and progress to standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::export::plain;
use crate::progress::Progress;
use crate::text::{for_terminal, printable};
use crate::view::Pane;

const CLEAR_LINE: &str = "\r\x1b[K";
const TERMINAL_INTERVAL: Duration = Duration::from_millis(300);
const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    to_stderr("");
    let mut out = io::stdout().lock();
    let shown = out.is_terminal().then(|| for_terminal(bytes.as_ref()));
    let bytes = shown.as_deref().unwrap_or(bytes.as_ref());
    match out.write_all(bytes).and_then(|()| out.flush()) {
        // A reader such as `head` has had enough. The exit code is still to be decided.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.map_err(Error::writing(Path::new("standard output"))),
    }
}

pub fn print_panes<'a>(panes: impl IntoIterator<Item = &'a Pane>) -> Result<()> {
    print(panes.into_iter().map(plain::write).collect::<String>())
}

/// JSON escapes only the lowest control characters itself.
pub fn print_json(value: &serde_json::Value) -> Result<()> {
    let is_high_control = |character| matches!(character, '\u{7f}'..='\u{9f}');
    let text = format!("{value:#}\n");
    if !text.contains(is_high_control) {
        return print(text);
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_high_control(character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    print(escaped)
}

/// A closed standard error is no reason to fail.
fn to_stderr(text: &str) {
    let mut err = io::stderr().lock();
    let _ = write!(err, "{}{text}", if err.is_terminal() { CLEAR_LINE } else { "" });
}

pub fn say(label: &str, message: &str) {
    to_stderr(&format!("{label}{}\n", printable(message)));
}

pub fn warn(warnings: impl IntoIterator<Item = impl ToString>) {
    for warning in warnings {
        say("warning: ", &warning.to_string());
    }
}

/// Runs the work. On a terminal its stage shows on one line; in a log, every ten seconds.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    let (done, waiting) = mpsc::channel();
    thread::scope(|scope| {
        let progress = &progress;
        scope.spawn(move || show_stages(progress, &waiting));
        // Dropping it ends the other thread, also after a panic.
        let _done = done;
        work(progress)
    })
}

fn show_stages(progress: &Progress, waiting: &Receiver<()>) {
    let (interval, ending) =
        if io::stderr().is_terminal() { (TERMINAL_INTERVAL, "") } else { (LOG_INTERVAL, "\n") };
    while waiting.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
        to_stderr(&format!("{}{ending}", progress.stage()));
    }
    to_stderr("");
}
