//! Signs that a column was recorded after the outcome, short of the proof that sets it aside.

use std::fmt;

use crate::binning::WoeTable;
use crate::text::{count, fixed};

/// Legitimate bureau variables reach the "suspicious" band often, but this level rarely.
const LEAKING_IV: f64 = 1.5;
const FEWEST_BADS_ALONE: f64 = 20.0;
/// What happens only to a loan in trouble.
const AFTERMATH: [&str; 7] =
    ["recovery", "recoveries", "recovered", "settlement", "hardship", "forbearance", "writeoff"];
/// One of these with one of the next names the running totals of the loan itself.
const TO_DATE: [&str; 5] = ["total", "last", "next", "out", "cumulative"];
const REPAID: [&str; 6] = ["pymnt", "repaid", "rec", "received", "prncp", "collected"];

pub enum Suspicion {
    Strong(f64),
    /// A bin with so many bads, and no good.
    OnlyBads(f64),
    Named,
}

impl Suspicion {
    pub fn of(name: &str, woe_table: Option<&WoeTable>) -> Option<Self> {
        let strong = woe_table.map(|woe_table| woe_table.iv).filter(|&iv| iv > LEAKING_IV);
        let only_bads = woe_table.and_then(|woe_table| {
            woe_table.counts.iter().find(|bin| bin.goods == 0.0 && bin.bads >= FEWEST_BADS_ALONE)
        });
        strong
            .map(Self::Strong)
            .or(only_bads.map(|bin| Self::OnlyBads(bin.bads)))
            .or(is_named_like_a_later_event(name).then_some(Self::Named))
    }
}

impl fmt::Display for Suspicion {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Strong(iv) => write!(out, "IV {} is very high", fixed(iv, 2)),
            Self::OnlyBads(bads) => {
                write!(out, "a bin has {} bads and no good", count(bads.round()))
            }
            Self::Named => out.write_str("named like something that follows the loan"),
        }
    }
}

fn is_named_like_a_later_event(name: &str) -> bool {
    let lower = name.to_lowercase();
    let has = |listed: &[&str]| {
        lower.split(|character: char| !character.is_alphabetic()).any(|word| listed.contains(&word))
    };
    has(&AFTERMATH) || has(&TO_DATE) && has(&REPAID)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loans_own_history_is_told_from_the_applicants() {
        for name in
            ["total_pymnt", "Total Rec Int", "out_prncp", "debt_settlement_flag", "recoveries"]
        {
            assert!(is_named_like_a_later_event(name), "{name}");
        }
        for name in ["pub_rec", "total_acc", "mths_since_last_delinq", "last_payment", "record"] {
            assert!(!is_named_like_a_later_event(name), "{name}");
        }
    }
}
