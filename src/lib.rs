#![allow(dead_code, unused_imports)]
mod analysis;
mod binning;
mod card;
mod data;
mod error;
mod progress;
mod session;
mod stats;
#[cfg(test)]
mod testing;
mod text;
pub use error::{Error, Result};
mod view;
