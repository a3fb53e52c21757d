//! Takes the terminal over, and gives it back in every way the program can end.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Duration;

use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, event, execute};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

use super::worker::messages::Event;

pub fn enter() -> io::Result<()> {
    // Under NO_COLOR crossterm would reset bold and reverse too. The mono theme does that job.
    crossterm::style::force_color_output(true);
    terminal::enable_raw_mode()?;
    // Without brackets around a paste, its letters could not be told from keys.
    execute!(io::stdout(), EnterAlternateScreen, EnableBracketedPaste, Clear(ClearType::All))
}

/// Buttons and the wheel only: crossterm's own command also reports every movement, which a slow link feels.
pub fn use_mouse(is_on: bool) -> io::Result<()> {
    static IS_ON: AtomicBool = AtomicBool::new(false);
    if IS_ON.swap(is_on, Ordering::Relaxed) == is_on {
        return Ok(());
    }
    execute!(
        io::stdout(),
        crossterm::style::Print(if is_on {
            "\x1b[?1000h\x1b[?1006h"
        } else {
            "\x1b[?1006l\x1b[?1000l"
        })
    )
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
        std::process::exit(101);
    }));
}

pub fn suspend() -> io::Result<()> {
    leave();
    signal_hook::low_level::emulate_default_handler(SIGTSTP)?;
    enter()
}

pub fn copy(text: &str) -> io::Result<()> {
    execute!(io::stdout(), crossterm::clipboard::CopyToClipboard::to_clipboard_from(text))?;
    io::stdout().flush()
}

/// Starts the threads that report keys and signals. They are never joined: once the terminal is
/// gone, crossterm's read does not return.
pub fn listen(events: &Sender<Event>) -> io::Result<()> {
    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
    let [keys, caught, watched] = [events.clone(), events.clone(), events.clone()];
    std::thread::spawn(move || {
        while let Ok(input) = event::read()
            && keys.send(Event::Input(input)).is_ok()
        {}
        keys.send(Event::HangUp).ok()
    });
    std::thread::spawn(move || {
        for signal in signals.forever() {
            if caught.send(if signal == SIGTSTP { Event::Suspend } else { Event::HangUp }).is_err()
            {
                break;
            }
        }
    });
    // A process outside the terminal's session gets no signal when it closes.
    std::thread::spawn(move || {
        while io::stdout().is_terminal() {
            std::thread::sleep(Duration::from_secs(1));
        }
        watched.send(Event::HangUp).ok()
    });
    Ok(())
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
