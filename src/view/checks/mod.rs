//! Step 2: the data checks, and the cleaning that answers them.

pub mod cleaning;
pub mod findings;
pub mod profile;
