//! Takes the terminal over, and gives it back in every way the program can end.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::style::{Print, force_color_output};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, event, execute};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;

use super::worker::messages::Event;

/// What Rust exits with when the main thread panics.
const PANIC_STATUS: i32 = 101;

pub fn enter() -> io::Result<()> {
    // Under NO_COLOR crossterm would reset bold and reverse too. The mono theme does that job.
    force_color_output(true);
    terminal::enable_raw_mode()?;
    // Without brackets around a paste, its letters could not be told from keys.
    execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, Clear(ClearType::All))
}

/// Buttons and the wheel only: crossterm's own command also reports every movement, which a slow
/// link feels.
pub fn use_mouse(is_on: bool) -> io::Result<()> {
    const REPORT_BUTTONS: &str = "\x1b[?1000h\x1b[?1006h";
    const REPORT_NOTHING: &str = "\x1b[?1006l\x1b[?1000l";
    static IS_ON: AtomicBool = AtomicBool::new(false);

    if IS_ON.swap(is_on, Ordering::Relaxed) == is_on {
        return Ok(());
    }
    execute!(io::stdout(), Print(if is_on { REPORT_BUTTONS } else { REPORT_NOTHING }))
}

/// The terminal may be gone, so faults are passed over.
pub fn leave() {
    let _ = use_mouse(false);
    let _ = execute!(io::stdout(), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show);
    let _ = terminal::disable_raw_mode();
}

/// A panic on any thread gives the terminal back before its report, and ends the program.
pub fn leave_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        leave();
        report(panic);
        std::process::exit(PANIC_STATUS);
    }));
}

pub fn suspend() -> io::Result<()> {
    leave();
    signal_hook::low_level::emulate_default_handler(SIGTSTP)?;
    enter()
}

pub fn copy(text: &str) -> io::Result<()> {
    execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))?;
    io::stdout().flush()
}

/// Starts the threads that report keys and signals. They are never joined: once the terminal is
/// gone, crossterm's read does not return.
pub fn listen(events: &Sender<Event>) -> io::Result<()> {
    let signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
    let [for_input, for_signals, for_closing] = [events.clone(), events.clone(), events.clone()];
    thread::spawn(move || report_input(&for_input));
    thread::spawn(move || report_signals(signals, &for_signals));
    thread::spawn(move || report_closing(&for_closing));
    Ok(())
}

fn report_input(events: &Sender<Event>) {
    while let Ok(input) = event::read() {
        if events.send(Event::Input(input)).is_err() {
            return;
        }
    }
    let _ = events.send(Event::HangUp);
}

fn report_signals(mut signals: Signals, events: &Sender<Event>) {
    for signal in signals.forever() {
        let event = if signal == SIGTSTP { Event::Suspend } else { Event::HangUp };
        if events.send(event).is_err() {
            return;
        }
    }
}

/// A process outside the terminal's session gets no signal when it closes.
fn report_closing(events: &Sender<Event>) {
    while io::stdout().is_terminal() {
        thread::sleep(Duration::from_secs(1));
    }
    let _ = events.send(Event::HangUp);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_on_any_thread_gives_the_screen_back_and_ends_the_program() {
        // The hook ends the process, so the test runs itself again to panic there.
        const AS_CHILD: &str = "SCOREDESK_TEST_PANICS";
        if std::env::var_os(AS_CHILD).is_some() {
            super::leave_on_panic();
            return drop(std::thread::spawn(|| panic!("on purpose")).join());
        }
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        let output = child
            .args(["a_panic_on_any_thread", "--nocapture"])
            .env(AS_CHILD, "1")
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(101));
        assert!(
            String::from_utf8_lossy(&output.stdout).ends_with("\x1b[?2004l\x1b[?1049l\x1b[?25h")
        );
        assert!(String::from_utf8_lossy(&output.stderr).contains("on purpose"));
    }
}
