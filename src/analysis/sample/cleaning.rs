//! Remedies, exclusions and derived variables. Each is learned on training rows and becomes a
//! formula, which is all that scoring and the exports need to know.

use std::collections::BTreeMap;

use crate::card::expression::{Expr, Op};
use crate::data::{Kind, Table, Values, number};
use crate::error::{Result, input, usage};
use crate::stats::measure::summary::Distribution;
use crate::text::named;

named! {
    OutlierRemedy as "remedy" {
        Cap = "cap",
        Blank = "missing",
        Drop = "drop",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Filler {
    Mean,
    Median,
    Value(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum CleaningStep {
    Derive {
        name: String,
        expression: Expr,
    },
    Exclude {
        condition: Expr,
    },
    Fill {
        column: String,
        with: Filler,
    },
    /// Without bounds, they are Tukey's outer fences.
    Outliers {
        column: String,
        remedy: OutlierRemedy,
        bounds: Option<(f64, f64)>,
    },
    /// Joins categories that differ only by case or spaces.
    Tidy {
        column: String,
    },
    /// Excludes each row that equals an earlier one.
    Deduplicate,
}

/// Special codes, for all columns and for single ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Specials {
    pub everywhere: Vec<f64>,
    pub by_column: BTreeMap<String, Vec<f64>>,
}

impl Specials {
    pub fn of(&self, column: &str) -> &[f64] {
        self.by_column.get(column).unwrap_or(&self.everywhere)
    }
}

/// A step once it has been learned.
#[derive(Clone, Debug)]
pub enum Effect {
    Assign(String, Expr),
    Exclude(Expr),
    Deduplicate,
}

impl CleaningStep {
    /// `weights` are zero outside training.
    pub(super) fn learn(
        &self,
        table: &Table,
        weights: &[f64],
        specials: &Specials,
    ) -> Result<Effect> {
        let spread = |column: &str| {
            let numbers = table
                .find(column)?
                .values
                .numbers()
                .ok_or_else(|| usage!("{column} is not numeric"))?;
            let regular = numbers
                .iter()
                .zip(weights.iter().copied())
                .filter(|(number, _)| !specials.of(column).contains(number));
            Distribution::of(regular)
                .ok_or_else(|| input!("{column} has no values in the training rows"))
        };
        match self {
            Self::Derive { name, expression } => {
                Ok(Effect::Assign(name.clone(), expression.clone().bind(table)?))
            }
            Self::Exclude { condition } => Ok(Effect::Exclude(condition.clone().bind(table)?)),
            Self::Deduplicate => Ok(Effect::Deduplicate),
            Self::Fill { column, with } => {
                let kind = table.find(column)?.kind();
                let learned = |number: f64| {
                    if kind == Kind::Date {
                        Expr::Date(number.floor())
                    } else {
                        Expr::Number(number)
                    }
                };
                let value = match with {
                    Filler::Mean => learned(spread(column)?.mean()),
                    Filler::Median => learned(spread(column)?.quantile(0.5)),
                    Filler::Value(text) if kind != Kind::Numeric => Expr::Text(text.clone()),
                    Filler::Value(text) => Expr::Number(number::finite(text).ok_or_else(|| {
                        usage!("fill {column} with mean, median or a number, not \"{text}\"")
                    })?),
                };
                Ok(Effect::Assign(
                    column.clone(),
                    Op::Fill.of([Expr::Column(column.clone()), value]).bind(table)?,
                ))
            }
            Self::Outliers { column, remedy, bounds } => {
                let fences = || {
                    spread(column)?.fences().ok_or_else(|| {
                        input!("the quartiles of {column} are equal; give the bounds")
                    })
                };
                Ok(outliers(column, *remedy, bounds.map_or_else(fences, Ok)?, specials.of(column)))
            }
            Self::Tidy { column } => {
                let pairs = spelling_variants(&table.find(column)?.values, weights);
                if pairs.is_empty() && !table.find(column)?.reading.spellings.is_empty() {
                    // Its spellings were joined on reading.
                    return Ok(Effect::Assign(column.clone(), Expr::Column(column.clone())));
                }
                if pairs.is_empty() {
                    return Err(input!(
                        "{column} has no training categories that differ only by case or spaces"
                    ));
                }
                let pairs = pairs
                    .into_iter()
                    .flat_map(|(variant, usual)| [Expr::Text(variant), Expr::Text(usual)]);
                Ok(Effect::Assign(
                    column.clone(),
                    Expr::Call(
                        Op::Recode,
                        std::iter::once(Expr::Column(column.clone())).chain(pairs).collect(),
                    ),
                ))
            }
        }
    }
}

/// Special codes are never outliers.
fn outliers(
    column: &str,
    remedy: OutlierRemedy,
    (low, high): (f64, f64),
    specials: &[f64],
) -> Effect {
    let value = || Expr::Column(column.into());
    let beyond = Op::Or.of([
        Op::Less.of([value(), Expr::Number(low)]),
        Op::Greater.of([value(), Expr::Number(high)]),
    ]);
    let is_special = Expr::Call(
        Op::In,
        std::iter::once(value()).chain(specials.iter().copied().map(Expr::Number)).collect(),
    );
    let is_outlier =
        if specials.is_empty() { beyond } else { Op::And.of([beyond, Op::Not.of([is_special])]) };
    let capped = Op::Min.of([Op::Max.of([value(), Expr::Number(low)]), Expr::Number(high)]);
    match remedy {
        OutlierRemedy::Drop => Effect::Exclude(is_outlier),
        OutlierRemedy::Blank => {
            Effect::Assign(column.into(), Op::If.of([is_outlier, Op::Blank.of([]), value()]))
        }
        OutlierRemedy::Cap if specials.is_empty() => Effect::Assign(column.into(), capped),
        OutlierRemedy::Cap => {
            Effect::Assign(column.into(), Op::If.of([is_outlier, capped, value()]))
        }
    }
}

/// Each category that differs from a commoner training category only by case or spaces, with that one.
pub fn spelling_variants(values: &Values, weights: &[f64]) -> Vec<(String, String)> {
    let Values::Text(text) = values else { return Vec::new() };
    let mut levels: Vec<_> = text.levels.iter().map(|level| (level, 0.0)).collect();
    for (code, weight) in text.codes.iter().zip(weights) {
        if let Some(level) = levels.get_mut(code as usize) {
            level.1 += weight;
        }
    }
    levels.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
    let mut usual = foldhash::HashMap::default();
    let variant = |(level, weight): (&String, f64)| {
        let folded = level.split_whitespace().collect::<String>().to_lowercase();
        let known = usual.get(&folded).cloned();
        if known.is_none() && weight > 0.0 {
            usual.insert(folded, level.clone());
        }
        Some((level.clone(), known?))
    };
    levels.into_iter().filter_map(variant).collect()
}
