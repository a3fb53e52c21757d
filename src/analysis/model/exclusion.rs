//! Why a variable is not in the model.

use std::fmt;
use std::sync::Arc;

use super::lasting::record::Lasting;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::text::{exact, fixed};

const SEPARATION: &str = "separates goods from bads, so it has no finite coefficient";

#[derive(Clone, Debug, PartialEq)]
pub enum Exclusion {
    /// With the analyst's reason, which may be empty.
    Dropped(String),
    /// The analyst has chosen other variables.
    NotChosen,
    Flawed(ScreeningFailure),
    LowIv {
        iv: f64,
        least: f64,
    },
    /// With how often noise would do as well.
    WithinChance(f64),
    Flat,
    Correlated {
        with: String,
        correlation: f64,
        /// Among the rows that have both, if it is shared blanks that take it over the limit.
        where_filled: Option<f64>,
        /// The other is the weaker, and stays because the analyst wants it in.
        is_ousted: bool,
    },
    /// Its WOE values are those of this variable.
    Identical(String),
    /// It is a combination of others, of which this one is nearest.
    Combination(String),
    HighVif {
        vif: f64,
        most: f64,
    },
    /// `test` names the selection and its criterion.
    Weak {
        p_value: f64,
        test: String,
    },
    WrongSign,
    /// The selection stopped at this many variables.
    OverCap(usize),
    /// Without a selection, it is beyond the most variables allowed.
    NoRoom,
    Unsettled,
    Collinear,
    Separates,
    SeparatesWithOthers,
    /// Under dummy coding, the bin of this label separates.
    BinSeparates(String),
    ShrunkToZero,
    /// So many others went on to the smooth fit.
    NotShortlisted(usize),
    LittleEvidence {
        evidence: f64,
        least: f64,
    },
    /// With its curve's standard deviation.
    Negligible(f64),
    /// Edits or constraints have left one value for all its bins.
    Level,
    /// Held to the rules of a sound card, it ends flat.
    NoSoundStep,
    Fades(Arc<Lasting>),
}

impl Exclusion {
    /// Whether it may be out only because others say the same.
    pub fn is_for_overlap(&self) -> bool {
        matches!(
            self,
            Self::Correlated { .. }
                | Self::HighVif { .. }
                | Self::LittleEvidence { .. }
                | Self::Weak { .. }
                | Self::OverCap(_)
                | Self::NoRoom
        )
    }

    /// Whether a filter took it out, before the selection could weigh it.
    pub fn is_by_filter(&self) -> bool {
        matches!(self, Self::LowIv { .. } | Self::Correlated { .. })
    }

    /// Whether it needs the analyst's eye, and is more than a judgement of merit.
    pub fn is_suspect(&self) -> bool {
        matches!(
            self,
            Self::Flawed(ScreeningFailure::Leak(_))
                | Self::Correlated { where_filled: Some(_), .. }
                | Self::Correlated { is_ousted: true, .. }
                | Self::Identical(_)
                | Self::Combination(_)
                | Self::Collinear
                | Self::Separates
                | Self::BinSeparates(_)
                | Self::Fades(_)
        )
    }
}

impl fmt::Display for Exclusion {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Dropped(reason) if reason.is_empty() => write!(out, "dropped by the analyst"),
            Self::Dropped(reason) => write!(out, "dropped by the analyst: {reason}"),
            Self::NotChosen => write!(out, "not among the variables that the analyst chose"),
            Self::Flawed(flaw) => write!(out, "{flaw}"),
            Self::LowIv { iv, least } => {
                write!(out, "IV {} is below {}", fixed(*iv, 4), exact(*least))
            }
            Self::WithinChance(p_value) => {
                write!(
                    out,
                    "its IV is within chance: p {}, allowing for the binning",
                    fixed(*p_value, 3)
                )
            }
            Self::Flat => write!(out, "IV 0: its bins do not differ in bad rate"),
            Self::Correlated { with, correlation, where_filled, is_ousted } => {
                write!(out, "correlation {} with {with}", fixed(*correlation, 2))?;
                if *is_ousted {
                    write!(out, ", which the analyst keeps")?;
                }
                match where_filled {
                    Some(filled) => {
                        write!(out, "; only {} where neither is blank", fixed(*filled, 2))
                    }
                    None => Ok(()),
                }
            }
            Self::Identical(other) => {
                write!(
                    out,
                    "collinear with {other}: their WOE values are identical (correlation 1)"
                )
            }
            Self::Combination(other) => write!(out, "collinear with {other} and others together"),
            Self::HighVif { vif, most } => {
                write!(out, "VIF {} is above {}", fixed(*vif, 2), exact(*most))
            }
            Self::Weak { p_value, test } => {
                write!(out, "adds too little: p {} ({test})", fixed(*p_value, 3))
            }
            Self::WrongSign => {
                write!(out, "wrong sign: beside the others, its safer bins would get fewer points")
            }
            Self::OverCap(most) => write!(out, "the model has its {most} variables already"),
            Self::NoRoom => write!(out, "the model has its full number of variables already"),
            Self::Unsettled => {
                write!(out, "borderline: it kept entering and leaving the selection")
            }
            Self::Collinear => write!(out, "collinear with the variables in the model"),
            Self::Separates => write!(out, "{SEPARATION}"),
            Self::SeparatesWithOthers => {
                write!(out, "more variables would together separate goods from bads")
            }
            Self::BinSeparates(label) => {
                write!(out, "as a dummy, its bin {label} {SEPARATION}; merge that bin")
            }
            Self::NotShortlisted(room) => {
                write!(out, "not among the {room} candidates that add the most")
            }
            Self::LittleEvidence { evidence, least } => {
                write!(
                    out,
                    "too little evidence: {}, where {} is needed",
                    fixed(*evidence, 2),
                    exact(*least)
                )
            }
            Self::Negligible(spread) => {
                write!(out, "moves the log-odds by only {}, beside the others", fixed(*spread, 3))
            }
            Self::Level => write!(out, "its bins and constraints leave one value for every row"),
            Self::NoSoundStep => {
                write!(
                    out,
                    "no sound step: beside the others, its effect is tiny or against its bad rates"
                )
            }
            Self::Fades(lasting) => write!(out, "{}", lasting.fault().unwrap_or_default()),
            Self::ShrunkToZero => write!(out, "the penalty shrinks its coefficient to zero"),
        }
    }
}
