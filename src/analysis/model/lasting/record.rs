//! How one variable fared from period to period, and what is wrong with that.

use crate::analysis::model::estimate::Estimate;
use crate::data::date;
use crate::math::hypot;
use crate::text::{fixed, percent};

/// An effect does not last if less than this share of it is left.
pub const LEAST_SHARE_LEFT: f64 = 1.0 / 3.0;

#[derive(Debug, PartialEq)]
pub struct Lasting {
    /// The first day of each period, and the slope in it. The model's own slope is 1.
    pub periods: Vec<(f64, Option<Estimate>)>,
    /// The first period of the latest third.
    pub first_late: usize,
    pub earlier: Option<Estimate>,
    pub latest: Option<Estimate>,
    /// Between the latest third and the rest.
    pub csi: f64,
    pub fades: bool,
    pub is_unsteady: bool,
}

impl Lasting {
    /// By how many standard errors the slope has fallen, if too little of it is left.
    pub(super) fn fall(&self) -> Option<f64> {
        let (earlier, latest) = self.earlier.zip(self.latest)?;
        let error = hypot(earlier.std_error?, latest.std_error?);
        let is_lost = earlier.value > 0.0 && latest.value < LEAST_SHARE_LEFT * earlier.value;
        is_lost.then(|| (earlier.value - latest.value) / error)
    }

    /// What is wrong with it, if anything. It follows the variable's name in a sentence.
    pub fn fault(&self) -> Option<String> {
        let since = date::format(self.periods[self.first_late].0);
        if self.fades
            && let (Some(earlier), Some(latest)) = (self.earlier, self.latest)
        {
            return Some(describe_fading(earlier, latest, &since));
        }
        self.is_unsteady.then(|| {
            let csi = fixed(self.csi, 2);
            format!("is unsteady: from {since} its rows fall into other bins, CSI {csi}")
        })
    }
}

fn describe_fading(earlier: Estimate, latest: Estimate, since: &str) -> String {
    let [_, high] = latest.interval();
    if high.is_some_and(|high| high < 0.0) {
        return format!("does not last: its effect is reversed from {since}");
    }
    let left =
        if latest.value > 0.0 { percent(latest.value / earlier.value) } else { "none".into() };
    format!("does not last: from {since}, {left} of its effect is left")
}
