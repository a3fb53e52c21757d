//! Selects among the pruned variables and fits the logistic regression.

use std::sync::Arc;

use super::dummies;
use super::selection::pruning::{Pruned, Pruning};
use super::variables::{Binned, Variables};
use crate::error::{Error, Result, input};
use crate::progress::Progress;
use crate::stats::logit::{self, Fit, Runaway};
use crate::stats::penalised::{self, PathPoint};
use crate::stats::significance::{chi_square_at, chi_square_p, two_sided_p};
use crate::stats::stepwise::{self, Move, Rules};
use crate::stats::{Counts, Design, Outcomes, matrix};
use crate::text::{fixed, named};

named! {
    Select as "selection method" {
        Stepwise = "stepwise",
        Forward = "forward",
        Backward = "backward",
        Lasso = "lasso",
        None = "none",
    }
}

named! {
    Criterion as "criterion" {
        Aic = "aic",
        Bic = "bic",
        PValue = "p-value",
    }
}

named! {
    Penalty as "penalty" {
        None = "none",
        Lasso = "lasso",
        Ridge = "ridge",
        ElasticNet = "elastic-net",
    }
}

named! {
    Coding as "coding" {
        Woe = "woe",
        Dummy = "dummy",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fitting {
    pub pruning: Pruning,
    pub select: Select,
    pub criterion: Criterion,
    pub p_enter: f64,
    pub p_stay: f64,
    pub max_variables: Option<usize>,
    pub penalty: Penalty,
    /// Cross-validated unless stated.
    pub lambda: Option<f64>,
    pub l1_ratio: f64,
    pub coding: Coding,
    pub seed: u64,
}

impl Default for Fitting {
    fn default() -> Self {
        Self {
            pruning: Pruning::default(),
            select: Select::Stepwise,
            criterion: Criterion::Aic,
            p_enter: 0.05,
            p_stay: 0.05,
            max_variables: None,
            penalty: Penalty::None,
            lambda: None,
            l1_ratio: 0.5,
            coding: Coding::Woe,
            seed: 1,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub value: f64,
    /// Absent for a penalised fit.
    pub std_error: Option<f64>,
}

impl Estimate {
    pub fn of(fit: &Fit, index: usize) -> Self {
        Self {
            value: fit.coefficients[index],
            std_error: fit.std_errors.as_ref().map(|errors| errors[index]),
        }
    }

    pub fn z(self) -> Option<f64> {
        self.std_error.map(|error| self.value / error)
    }

    pub fn p_value(self) -> Option<f64> {
        self.z().map(two_sided_p)
    }
}

/// A variable in the model.
#[derive(Clone)]
pub struct Member {
    pub variable: Arc<Binned>,
    /// Of its WOE. Under dummy coding, this is from the fit that selected it.
    pub estimate: Estimate,
    pub vif: f64,
    /// Under dummy coding, each slot's coefficient against the reference slot.
    pub dummies: Option<dummies::Dummies>,
}

pub struct Model {
    pub variables: Variables,
    pub pruned: Pruned,
    pub members: Vec<Member>,
    pub intercept: Estimate,
    pub log_likelihood: f64,
    pub total: Counts,
    /// A variable's name, what happened to it, and its chi-square then.
    pub steps: Vec<(String, Move, f64)>,
    pub shrinkage: Option<Shrinkage>,
}

pub struct Shrinkage {
    pub lambda: f64,
    pub names: Vec<String>,
    pub path: Vec<PathPoint>,
}

pub(super) const SEPARATION: &str = "separates goods from bads, so it has no finite coefficient";

impl Model {
    pub fn fit(
        variables: Variables,
        outcomes: &Outcomes,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Self> {
        progress.report("fitting", None)?;
        let (pruned, rows) = fitting.pruning.run(&variables, outcomes);
        let pool = rows.design();
        let mut model = Self {
            variables,
            pruned,
            members: Vec::new(),
            intercept: Estimate::default(),
            log_likelihood: 0.0,
            total: outcomes.total,
            steps: Vec::new(),
            shrinkage: None,
        };
        let mut chosen = model.pruned.survivors.clone();
        let mut fit = match fitting.select {
            Select::Stepwise | Select::Forward | Select::Backward => {
                Some(model.select(&mut chosen, &pool, fitting, progress)?)
            }
            Select::Lasso | Select::None => None,
        };
        if fitting.select == Select::Lasso || fitting.penalty != Penalty::None {
            fit = Some(model.shrink(&mut chosen, &pool, fitting, progress)?);
        }
        let fit = fit.map_or_else(|| model.fit_all(&mut chosen, &pool, fitting, progress), Ok)?;
        let inflation = matrix::inverse(&model.pruned.moments.subset(&chosen).correlations());
        let member = |(index, &at): (usize, &usize)| Member {
            variable: model.in_pool(at).clone(),
            estimate: Estimate::of(&fit, index + 1),
            vif: inflation.as_ref().map_or(1.0, |inflation| inflation[(index, index)]),
            dummies: None,
        };
        model.members = chosen.iter().enumerate().map(member).collect();
        (model.intercept, model.log_likelihood) = (Estimate::of(&fit, 0), fit.log_likelihood);
        if fitting.coding == Coding::Dummy {
            dummies::refit(&mut model, outcomes, progress)?;
        }
        Ok(model)
    }

    pub fn in_pool(&self, at: usize) -> &Arc<Binned> {
        &self.variables[self.pruned.pool[at]]
    }

    fn leave_out(&mut self, at: usize, reason: String) {
        self.pruned.reasons[self.pruned.pool[at]] = Some(reason);
    }

    fn forced(&self, chosen: &[usize], fitting: &Fitting) -> Vec<bool> {
        chosen.iter().map(|&at| fitting.pruning.is_forced(self.in_pool(at))).collect()
    }

    fn cannot_keep(&self, at: Option<&usize>) -> Error {
        input!(
            "{} {SEPARATION}; drop it, or merge its bins",
            at.map_or("a variable", |&at| &self.in_pool(at).name)
        )
    }

    fn select(
        &mut self,
        chosen: &mut Vec<usize>,
        pool: &Design,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Fit> {
        let (to_enter, to_stay) = match fitting.criterion {
            Criterion::Aic => (2.0, 2.0),
            Criterion::Bic => (self.total.total().ln(), self.total.total().ln()),
            Criterion::PValue => (chi_square_at(fitting.p_enter), chi_square_at(fitting.p_stay)),
        };
        let rules = Rules {
            starts_full: fitting.select == Select::Backward,
            removes_weak: fitting.select != Select::Forward,
            to_enter,
            to_stay,
            most_terms: fitting.max_variables.unwrap_or(usize::MAX),
            forced: self.forced(chosen, fitting),
        };

        let (design, moments) = (pool.subset(chosen), self.pruned.moments.subset(chosen));
        let selected = stepwise::select(&design, &moments, &rules, progress)?
            .map_err(|Runaway(term)| self.cannot_keep(chosen.get(term)))?;
        self.steps = selected
            .log
            .iter()
            .map(|step| (self.in_pool(chosen[step.term]).name.clone(), step.action, step.chi_square))
            .collect();
        for step in selected.left_out {
            let reason = match step.action {
                Move::WrongSign => {
                    "wrong sign: beside the others, its safer bins would get fewer points".into()
                }
                Move::OverCap if selected.terms.len() < rules.most_terms => {
                    "more variables would together separate goods from bads".into()
                }
                Move::OverCap => format!("the model has its {} variables already", rules.most_terms),
                Move::Unsettled => "borderline: it kept entering and leaving the selection".into(),
                Move::Collinear => "collinear with the variables in the model".into(),
                Move::Separates => SEPARATION.into(),
                _ => format!(
                    "adds too little: p {} ({} by {})",
                    fixed(chi_square_p(step.chi_square, 1.0), 3),
                    fitting.select,
                    fitting.criterion
                ),
            };
            self.leave_out(chosen[step.term], reason);
        }
        *chosen = selected.terms.iter().map(|&term| chosen[term]).collect();
        Ok(selected.fit)
    }

    fn fit_all(
        &mut self,
        chosen: &mut Vec<usize>,
        pool: &Design,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Fit> {
        let forced = self.forced(chosen, fitting).into_iter().filter(|&is_forced| is_forced).count();
        for at in chosen.split_off(fitting.max_variables.unwrap_or(usize::MAX).max(forced).min(chosen.len()))
        {
            self.leave_out(at, "the model has its full number of variables already".into());
        }

        loop {
            let (design, moments) = (pool.subset(chosen), self.pruned.moments.subset(chosen));
            match logit::fit(&design, &moments, progress)? {
                Ok(fit) => return Ok(fit),
                Err(Runaway(term)) if self.forced(chosen, fitting).get(term) != Some(&false) => {
                    return Err(self.cannot_keep(chosen.get(term)));
                }
                Err(Runaway(term)) => self.leave_out(chosen.remove(term), SEPARATION.into()),
            }
        }
    }

    fn shrink(
        &mut self,
        chosen: &mut Vec<usize>,
        pool: &Design,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Fit> {
        let forced = self.forced(chosen, fitting);
        let penalty = penalised::Penalty {
            l1_ratio: match fitting.penalty {
                Penalty::None | Penalty::Lasso => 1.0,
                Penalty::Ridge => 0.0,
                Penalty::ElasticNet => fitting.l1_ratio,
            },
            strength: fitting.lambda,
            most_terms: fitting.max_variables.unwrap_or(usize::MAX),
            keeps_sign: forced.iter().map(|is_forced| !is_forced && fitting.select != Select::None).collect(),
            forced,
        };

        let (design, moments) = (pool.subset(chosen), self.pruned.moments.subset(chosen));
        let penalised::Penalised { mut fit, strength, path } =
            penalised::fit(&design, &moments, &penalty, fitting.seed, progress)?;
        self.shrinkage = Some(Shrinkage {
            lambda: strength,
            names: chosen.iter().map(|&at| self.in_pool(at).name.clone()).collect(),
            path,
        });
        for term in (0..chosen.len()).rev() {
            if fit.coefficients[term + 1] == 0.0 {
                fit.coefficients.remove(term + 1);
                self.leave_out(chosen.remove(term), "the penalty shrinks its coefficient to zero".into());
            }
        }
        Ok(fit)
    }

    /// The same variables and WOE values, fitted to other outcomes.
    pub fn refitted(&self, outcomes: &Outcomes, progress: &Progress) -> Result<Self> {
        let variables = Arc::new(self.members.iter().map(|member| member.variable.clone()).collect());
        let pruning = Pruning { min_iv: 0.0, max_corr: 1.0, ..Pruning::default() };
        let coding = if self.members.iter().any(|member| member.dummies.is_some()) {
            Coding::Dummy
        } else {
            Coding::Woe
        };
        Self::fit(
            variables,
            outcomes,
            &Fitting { pruning, select: Select::None, coding, ..Fitting::default() },
            progress,
        )
    }

    /// As [`Model::refitted`], with the other variables still listed, and why they are out.
    pub fn holding_bins(&self, outcomes: &Outcomes, progress: &Progress) -> Result<Self> {
        let mut model = self.refitted(outcomes, progress)?;
        let (others, reasons): (Vec<_>, Vec<_>) = self
            .verdicts()
            .filter_map(|(variable, reason)| Some((variable.clone(), Some(reason?.to_owned()))))
            .unzip();
        model.variables = Arc::new([&model.variables[..], &others].concat());
        model.pruned.reasons.extend(reasons);
        Ok(model)
    }

    pub fn member(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.variable.name == name)
    }

    /// Each variable, with why it is out.
    pub fn verdicts(&self) -> impl Iterator<Item = (&Arc<Binned>, Option<&str>)> {
        self.variables.iter().zip(self.pruned.reasons.iter().map(Option::as_deref))
    }

    pub fn parameters(&self) -> usize {
        let count = |member: &Member| {
            member.dummies.as_ref().map_or(1, |dummies| dummies.estimates.iter().flatten().count())
        };
        1 + self.members.iter().map(count).sum::<usize>()
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters() as f64 - self.log_likelihood)
    }

    pub fn bic(&self) -> f64 {
        self.parameters() as f64 * self.total.total().ln() - 2.0 * self.log_likelihood
    }

    /// The log-odds of bad where every variable is neutral.
    pub fn neutral_log_odds(&self) -> f64 {
        self.intercept.value
            + self.members.iter().filter_map(|member| Some(member.dummies.as_ref()?.mean)).sum::<f64>()
    }

    /// The log-odds of bad of every row.
    pub fn predict(&self, outcomes: &Outcomes) -> Vec<f64> {
        let terms = self
            .members
            .iter()
            .map(|member| crate::stats::Term { codes: &member.variable.codes, values: member.log_odds() });
        let coefficients = [vec![self.neutral_log_odds()], vec![1.0; self.members.len()]].concat();
        Design { terms: terms.collect(), outcomes }.predict(&coefficients)
    }
}

impl Member {
    /// Each slot's part of the log-odds of bad, beyond the model's neutral log-odds.
    pub fn log_odds(&self) -> Vec<f64> {
        match &self.dummies {
            Some(dummies) => dummies.centred(&self.variable),
            None => self.variable.woe.iter().map(|woe| woe * self.estimate.value + 0.0).collect(),
        }
    }

    /// Whether a safer bin gets fewer points than a riskier one.
    pub fn has_wrong_sign(&self) -> bool {
        let slots: Vec<_> =
            self.variable.woe.iter().zip(self.log_odds()).take(self.variable.bins.unseen()).collect();
        slots.iter().any(|safer| slots.iter().any(|riskier| safer.0 > riskier.0 && safer.1 > riskier.1))
    }
}
