//! What becomes of a key at the head of the queue.

#[derive(PartialEq)]
pub enum Turn {
    Taken,
    /// It depends on something that the worker has yet to send.
    Waits,
}
