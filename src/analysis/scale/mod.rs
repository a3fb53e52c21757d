//! From a model to points, and from points to decisions.

pub mod expert;
pub mod own_points;
pub mod points;
pub mod points_file;
pub mod strategy;
