//! What each key stands for. Nothing here knows the state of the workbench.

mod action;
mod bindings;
mod cursor;
mod intent;
mod keymap;
mod links;

pub use action::{Action, Motion};
pub use bindings::{BINDINGS, Binding};
pub use cursor::Cursor;
pub use intent::Intent;
pub use keymap::{Keymap, key_name};
