//! The workbench. This thread draws and takes keys; the worker's thread holds the session.
//!
//! Imports point down this list only: `event_loop`, `input`, `draw`, `tutor`, `state`, `config`,
//! and then `keys`, `orders` and `terminal`, with `worker` at the bottom.

mod config;
mod draw;
mod event_loop;
mod input;
mod keys;
mod orders;
mod state;
mod terminal;
mod tutor;
mod worker;

#[cfg(test)]
mod tests;

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

pub use worker::messages::Opening;

use crate::error::{Error, Result, usage};
use crate::session::autosave::state_folder;
use config::Config;
use config::theme::Abilities;
use event_loop::Ending;
use state::app::App;
use worker::Worker;
use worker::messages::{Event, Request};

/// How often an idle worker looks whether a monitored or verified file has changed.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// Returns a last message for the user.
pub fn run(opening: Option<Opening>, theme: Option<&str>) -> Result<Option<String>> {
    let abilities = Abilities::of(|name| std::env::var(name).ok());
    let (mut config, config_fault) = Config::load(crate::folders::config(), abilities);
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
    let ending = terminal::listen(&sender)
        .and_then(|()| terminal::enter())
        .and_then(|()| event_loop::run(&mut app, &events, &requests));
    if !matches!(ending, Ok(Ending::Exit(_))) {
        event_loop::save_at_once(&mut app, &events, &requests);
    }
    terminal::leave();

    match ending {
        Ok(Ending::Exit(farewell)) => farewell.map(|text| (!text.is_empty()).then_some(text)),
        Err(error) if io::stdout().is_terminal() => {
            Err(Error::writing("the terminal".as_ref())(error))
        }
        // The terminal is gone, so there is nobody to tell.
        Ok(Ending::HangUp) | Err(_) => Ok(None),
    }
}

fn spawn_worker(replies: Sender<Event>) -> Sender<Request> {
    let (sender, requests) = mpsc::channel::<Request>();
    std::thread::spawn(move || {
        let mut worker = Worker::new(state_folder());
        let mut reply = |reply| drop(replies.send(Event::Reply(reply)));
        let mut next = None;
        loop {
            let request = match next.take().map_or_else(|| requests.recv_timeout(LOOK_EVERY), Ok) {
                Ok(request) => request,
                Err(RecvTimeoutError::Timeout) => {
                    worker.watch(&mut reply);
                    continue;
                }
                Err(RecvTimeoutError::Disconnected) => return,
            };
            next = requests.try_recv().ok();
            worker.serve(request, next.is_some(), &mut reply);
        }
    });
    sender
}
