//! No selection: every candidate that can be estimated is in.

use super::candidates::Candidates;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitting::Fitting;
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::fit::logit::{self, Fit, Runaway};

pub fn fit(candidates: &mut Candidates, fitting: &Fitting, progress: &Progress) -> Result<Fit> {
    let forced = candidates.forced(&fitting.pruning);
    let forced_count = forced.iter().filter(|&&is_forced| is_forced).count();
    let room = fitting.max_variables.unwrap_or(usize::MAX).max(forced_count);
    for term in (room..candidates.terms().end).rev() {
        candidates.exclude(term, Exclusion::NoRoom);
    }
    loop {
        let term = match logit::fit(&candidates.design(), &candidates.moments(), progress)? {
            Ok(fit) => return Ok(fit),
            Err(Runaway(term)) => term,
        };
        let may_leave = candidates.terms().contains(&term)
            && !fitting.pruning.is_forced(candidates.variable(term));
        if !may_leave {
            return Err(candidates.cannot_keep(term));
        }
        candidates.exclude(term, Exclusion::Separates);
    }
}
