//! Remedies, exclusions and derived variables. Each is learned on training rows and becomes a
//! formula, which is all that scoring and the exports need to know.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use crate::card::expression::{Expr, Op};
use crate::data::{Kind, Numbers, Table, Values, number};
use crate::error::{Result, input, usage};
use crate::ordering::ShortSort;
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
            let Some(numbers) = table.find(column)?.values.numbers() else {
                return Err(usage!("{column} is not numeric"));
            };
            spread_without(specials.of(column), numbers, weights)
                .ok_or_else(|| input!("{column} has no values in the training rows"))
        };
        match self {
            Self::Derive { name, expression } => {
                Ok(Effect::Assign(name.clone(), expression.clone().bind(table)?))
            }
            Self::Exclude { condition } => Ok(Effect::Exclude(condition.clone().bind(table)?)),
            Self::Deduplicate => Ok(Effect::Deduplicate),
            Self::Fill { column, with } => {
                let value = with.value(column, table.find(column)?.kind(), || spread(column))?;
                let filled = Op::Fill.of([Expr::Column(column.clone()), value]);
                Ok(Effect::Assign(column.clone(), filled.bind(table)?))
            }
            Self::Outliers { column, remedy, bounds } => {
                let bounds = match *bounds {
                    Some(stated) => stated,
                    None => spread(column)?.fences().ok_or_else(|| {
                        input!("the quartiles of {column} are equal; give the bounds")
                    })?,
                };
                Ok(outliers(column, *remedy, bounds, specials.of(column)))
            }
            Self::Tidy { column } => {
                Ok(Effect::Assign(column.clone(), tidied(column, table, weights)?))
            }
        }
    }
}

impl Filler {
    /// `spread` gives the column's training values, if they are needed.
    fn value(
        &self,
        column: &str,
        kind: Kind,
        spread: impl FnOnce() -> Result<Distribution>,
    ) -> Result<Expr> {
        let learned = |number: f64| {
            if kind == Kind::Date { Expr::Date(number.floor()) } else { Expr::Number(number) }
        };
        match self {
            Self::Mean => Ok(learned(spread()?.mean())),
            Self::Median => Ok(learned(spread()?.quantile(0.5))),
            Self::Value(text) if kind != Kind::Numeric => Ok(Expr::Text(text.clone())),
            Self::Value(text) => number::finite(text).map(Expr::Number).ok_or_else(|| {
                usage!("fill {column} with mean, median or a number, not \"{text}\"")
            }),
        }
    }
}

/// The distribution of the numbers that have a weight, but for the codes.
pub(super) fn spread_without(
    codes: &[f64],
    numbers: &Numbers,
    weights: &[f64],
) -> Option<Distribution> {
    let weighted = numbers.iter().zip(weights.iter().copied());
    Distribution::of(weighted.filter(|(number, _)| !codes.contains(number)))
}

pub fn is_one_of(value: Expr, codes: &[f64]) -> Expr {
    let mut arguments = vec![value];
    arguments.extend(codes.iter().copied().map(Expr::Number));
    Expr::Call(Op::In, arguments)
}

/// The column with each variant recoded to its usual spelling.
fn tidied(name: &str, table: &Table, weights: &[f64]) -> Result<Expr> {
    let column = table.find(name)?;
    let variants = spelling_variants(&column.values, weights);
    if variants.is_empty() {
        let were_joined_on_reading = !column.reading.spellings.is_empty();
        if were_joined_on_reading {
            return Ok(Expr::Column(name.into()));
        }
        return Err(input!("{name} has no training categories that differ only by case or spaces"));
    }

    let mut arguments = vec![Expr::Column(name.into())];
    for (variant, usual) in variants {
        arguments.extend([Expr::Text(variant), Expr::Text(usual)]);
    }
    Ok(Expr::Call(Op::Recode, arguments))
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
    let is_special = is_one_of(value(), specials);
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

/// Each category that differs from a commoner training category only by case or spaces, with that
/// one.
pub fn spelling_variants(values: &Values, weights: &[f64]) -> Vec<(String, String)> {
    let Values::Text(text) = values else { return Vec::new() };
    let fold = |level: &String| level.split_whitespace().collect::<String>().to_lowercase();
    // Most columns have none, which shows without a pass over the rows.
    if text.levels.iter().map(fold).collect::<HashSet<_>>().len() == text.levels.len() {
        return Vec::new();
    }

    let mut levels: Vec<_> = text.levels.iter().map(|level| (level, 0.0)).collect();
    for (code, weight) in text.codes.iter().zip(weights) {
        if let Some((_, sum)) = levels.get_mut(code as usize) {
            *sum += weight;
        }
    }
    // The commonest spelling comes first, and so becomes the usual one.
    levels.order_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));

    let mut usual = HashMap::<String, &String>::new();
    let mut variants = Vec::new();
    for (level, weight) in levels {
        let folded = fold(level);
        if let Some(&spelling) = usual.get(&folded) {
            variants.push((level.clone(), spelling.clone()));
        } else if weight > 0.0 {
            usual.insert(folded, level);
        }
    }
    variants
}
