//! Selection and shrinkage by a penalty: LASSO, ridge or elastic net.

use super::candidates::Candidates;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Shrinkage;
use crate::analysis::model::fitting::{Fitting, Penalty, Select};
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::fit::logit::Fit;
use crate::stats::fit::penalised::{self, Penalised};

pub fn shrink(
    candidates: &mut Candidates,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<(Fit, Shrinkage)> {
    let forced = candidates.forced(&fitting.pruning);
    let selects = fitting.select != Select::None;
    let penalty = penalised::Penalty {
        l1_ratio: match fitting.penalty {
            Penalty::None | Penalty::Lasso => 1.0,
            Penalty::Ridge => 0.0,
            Penalty::ElasticNet => fitting.l1_ratio,
        },
        strength: fitting.lambda,
        most_terms: fitting.max_variables.unwrap_or(usize::MAX),
        keeps_sign: forced.iter().map(|is_forced| !is_forced && selects).collect(),
        forced,
    };
    let design = candidates.design();
    let Penalised { mut fit, strength, path } =
        penalised::fit(&design, &candidates.moments(), &penalty, fitting.seed, progress)?;
    let names = candidates.terms().map(|term| candidates.variable(term).name.clone()).collect();
    for term in candidates.terms().rev() {
        if fit.coefficients[term + 1] == 0.0 {
            fit.coefficients.remove(term + 1);
            candidates.exclude(term, Exclusion::ShrunkToZero);
        }
    }
    Ok((fit, Shrinkage { lambda: strength, names, path }))
}
