//! The workbench. This thread draws and takes keys; the worker's thread holds the session.

mod config;
mod draw;
mod input;
mod keys;
mod orders;
mod state;
mod terminal;
mod worker;

#[cfg(test)]
mod tests;

use std::io::{self, BufWriter, IsTerminal};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyEventKind};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

pub use worker::messages::Opening;

use crate::error::{Error, Result, usage};
use crate::progress::Progress;
use crate::session::autosave::state_folder;

use config::Config;
use config::theme::Abilities;
use state::app::{App, Effect};
use worker::Worker;
use worker::messages::{Event, Reply, Request, Task};

/// Work that ends within this is not shown as work, which would only flicker.
const NOTICEABLE: Duration = Duration::from_millis(80);
/// After a key, the worker's answer is awaited this long, so that both go out in one frame.
const ONE_FRAME: Duration = Duration::from_millis(4);
const LAST_SAVE: Duration = Duration::from_secs(3);

/// Returns a last message for the user.
pub fn run(opening: Option<Opening>, theme: Option<&str>) -> Result<Option<String>> {
    let (mut config, config_fault) =
        Config::load(config::folder(), Abilities::of(|name| std::env::var(name).ok()));
    if let Some(name) = theme {
        config.set_theme(name)?;
    }
    if !io::stdout().is_terminal() {
        return Err(usage!(
            "the workbench needs a terminal; for batch commands see scoredesk --help"
        ));
    }
    let mut app = App::new(config, config_fault, state_folder(), opening);
    let (sender, events) = mpsc::channel();
    let requests = spawn_worker(sender.clone());
    terminal::leave_on_panic();
    let ended = terminal::listen(&sender)
        .and_then(|()| terminal::enter())
        .and_then(|()| converse(&mut app, &events, &requests));
    if !matches!(ended, Ok(Some(_))) {
        save_at_once(&mut app, &events, &requests);
    }
    terminal::leave();
    match ended {
        Ok(Some(farewell)) => farewell.map(|text| Some(text).filter(|text| !text.is_empty())),
        Err(error) if io::stdout().is_terminal() => {
            Err(Error::writing("the terminal".as_ref())(error))
        }
        _ => Ok(None),
    }
}

fn spawn_worker(replies: Sender<Event>) -> Sender<Request> {
    let (sender, requests) = mpsc::channel::<Request>();
    std::thread::spawn(move || {
        let (mut worker, mut next) = (Worker::new(state_folder()), None);
        while let Some(request) = next.take().or_else(|| requests.recv().ok()) {
            next = requests.try_recv().ok();
            worker.serve(request, next.is_some(), &mut |reply| {
                drop(replies.send(Event::Reply(reply)))
            });
        }
    });
    sender
}

/// Takes all input that has come, then draws once, and sleeps until there is more. `None` on a hang-up.
fn converse(
    app: &mut App,
    events: &Receiver<Event>,
    requests: &Sender<Request>,
) -> io::Result<Option<Result<String>>> {
    // Its own clean-up would print to a terminal that may be gone.
    let mut screen = std::mem::ManuallyDrop::new(Terminal::new(CrosstermBackend::new(
        BufWriter::new(io::stdout()),
    ))?);
    let (mut busy_since, mut drawn_at) = (None, Instant::now());
    loop {
        for effect in std::mem::take(&mut app.effects) {
            match effect {
                Effect::Send(request) => drop(requests.send(request)),
                Effect::Copy(text) => terminal::copy(&text)?,
                Effect::Mouse => terminal::use_mouse(app.config.uses_mouse)?,
                Effect::Suspend => {
                    terminal::suspend()?;
                    terminal::use_mouse(app.config.uses_mouse)?;
                    let size = screen.size()?;
                    screen.resize(size.into())?;
                }
                Effect::Exit(farewell) => return Ok(Some(farewell)),
            }
        }
        busy_since = app.running.as_ref().map(|_| busy_since.unwrap_or_else(Instant::now));
        let patience = if busy_since.is_some() { ONE_FRAME } else { Duration::ZERO };
        let mut event = events.recv_timeout(patience).ok();
        if event.is_none() || drawn_at.elapsed() > NOTICEABLE && busy_since.is_some() {
            screen.draw(|frame| {
                draw::screen(
                    frame,
                    app,
                    busy_since.is_some_and(|since| since.elapsed() > NOTICEABLE),
                );
            })?;
            drawn_at = Instant::now();
            event = event.or_else(|| {
                if busy_since.is_some() {
                    events.recv_timeout(NOTICEABLE).ok()
                } else {
                    events.recv().ok()
                }
            });
        }
        for event in event.into_iter().chain(events.try_iter()) {
            match event {
                Event::Input(Input::Key(key)) if key.kind != KeyEventKind::Release => {
                    app.press(key)
                }
                Event::Input(Input::Paste(text)) => app.paste(text),
                Event::Input(Input::Mouse(event)) => app.point(event),
                Event::Input(_) => {}
                Event::Reply(reply) => app.receive(reply),
                Event::Suspend => app.effects.push(Effect::Suspend),
                Event::HangUp => return Ok(None),
            }
        }
    }
}

/// Every finished edit is in the autosave already. This lets the one under way, and the card, follow.
fn save_at_once(app: &mut App, events: &Receiver<Event>, requests: &Sender<Request>) {
    const LAST: u64 = u64::MAX;
    let pending = std::mem::take(&mut app.effects)
        .into_iter()
        .filter_map(|effect| if let Effect::Send(request) = effect { Some(request) } else { None });
    if app.awaited != Some(state::app::Awaited::Work) {
        app.cancel();
    }
    let close = Request {
        id: LAST,
        task: Some(Task::Close),
        view: None,
        focus: Default::default(),
        progress: Progress::default(),
    };
    for request in pending.chain([close]) {
        drop(requests.send(request));
    }
    let deadline = Instant::now() + LAST_SAVE;
    while let Ok(event) = events.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        && !matches!(event, Event::Reply(Reply::Finished(LAST, _)))
    {}
}
