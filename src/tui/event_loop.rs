//! The loop of the screen's thread: it takes all input that has come, draws once, and sleeps until
//! there is more.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::state::app::{App, Awaited, Effect};
use super::worker::messages::{Event, Reply, Request, Task};
use super::{draw, terminal};
use crate::error::Result;
use crate::progress::Progress;
use crate::view::Focus;

/// Work that ends within this is not shown as work, which would only flicker.
const NOTICEABLE: Duration = Duration::from_millis(80);
/// After a key, the worker's answer is awaited this long, so that both go out in one frame.
const ONE_FRAME: Duration = Duration::from_millis(4);
/// How long the worker may take to save, once the terminal is gone.
const LAST_SAVE: Duration = Duration::from_secs(3);

type Screen = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

pub enum Ending {
    /// With a last message, or the fault that kept the first file from opening.
    Exit(Result<String>),
    HangUp,
}

pub fn run(
    app: &mut App,
    events: &Receiver<Event>,
    requests: &Sender<Request>,
) -> io::Result<Ending> {
    let backend = CrosstermBackend::new(BufWriter::new(io::stdout()));
    // Its own clean-up would print to a terminal that may be gone.
    let mut screen = ManuallyDrop::new(Terminal::new(backend)?);
    let mut busy_since = None;
    let mut drawn_at = Instant::now();
    loop {
        if let Some(ending) = carry_out_effects(app, &mut screen, requests)? {
            return Ok(ending);
        }
        let is_busy = app.running.is_some();
        busy_since = is_busy.then(|| busy_since.unwrap_or_else(Instant::now));

        let mut event = events.recv_timeout(if is_busy { ONE_FRAME } else { Duration::ZERO }).ok();
        let is_overdue = is_busy && drawn_at.elapsed() > NOTICEABLE;
        if event.is_none() || is_overdue {
            let is_slow = busy_since.is_some_and(|since| since.elapsed() > NOTICEABLE);
            screen.draw(|frame| draw::screen(frame, app, is_slow))?;
            drawn_at = Instant::now();
        }
        if event.is_none() {
            // While there is work, its progress is drawn even if nothing comes.
            event = if is_busy { events.recv_timeout(NOTICEABLE).ok() } else { events.recv().ok() };
        }

        for event in event.into_iter().chain(events.try_iter()) {
            match event {
                Event::Input(input) => take_input(app, input),
                Event::Reply(reply) => app.receive(reply),
                Event::Suspend => app.effects.push(Effect::Suspend),
                Event::HangUp => return Ok(Ending::HangUp),
            }
        }
    }
}

fn take_input(app: &mut App, input: Input) {
    match input {
        Input::Key(key) if key.kind != KeyEventKind::Release => app.press(key),
        Input::Paste(text) => app.paste(text),
        Input::Mouse(event) => app.point(event),
        _ => {}
    }
}

fn carry_out_effects(
    app: &mut App,
    screen: &mut Screen,
    requests: &Sender<Request>,
) -> io::Result<Option<Ending>> {
    for effect in std::mem::take(&mut app.effects) {
        match effect {
            Effect::Send(request) => drop(requests.send(request)),
            Effect::Copy(text) => terminal::copy(&text)?,
            Effect::Mouse => terminal::use_mouse(app.config.uses_mouse)?,
            Effect::Suspend => {
                terminal::suspend()?;
                terminal::use_mouse(app.config.uses_mouse)?;
                // This makes the next frame a whole one.
                let size = screen.size()?;
                screen.resize(size.into())?;
            }
            Effect::Exit(farewell) => return Ok(Some(Ending::Exit(farewell))),
        }
    }
    Ok(None)
}

/// Every finished edit is in the autosave already. This lets the one under way, and the card,
/// follow.
pub fn save_at_once(app: &mut App, events: &Receiver<Event>, requests: &Sender<Request>) {
    const LAST: u64 = u64::MAX;
    if app.awaited != Some(Awaited::Work) {
        app.cancel();
    }
    for effect in std::mem::take(&mut app.effects) {
        if let Effect::Send(request) = effect {
            let _ = requests.send(request);
        }
    }
    let _ = requests.send(Request {
        id: LAST,
        task: Some(Task::Close),
        view: None,
        focus: Focus::default(),
        progress: Progress::default(),
    });

    let deadline = Instant::now() + LAST_SAVE;
    while let Ok(event) = events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
        if matches!(event, Event::Reply(Reply::Finished(LAST, _))) {
            break;
        }
    }
}
