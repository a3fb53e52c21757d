//! Step 3: the variables and their bins.

pub mod bin_chart;
pub mod bin_table;
pub mod over_time;
