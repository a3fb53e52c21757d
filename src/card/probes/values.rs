//! The values of one input that are worth trying.

use crate::card::expression::{CROSS_JOINT, Expr};
use crate::card::{Card, Formula, Input, lineage};
use crate::data::Kind;
use crate::stats::random::Random;
use crate::text::significant;

const UNSEEN_TEXT: &str = "never seen";
/// 1 July 2020.
const USUAL_DAY: f64 = 18_444.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Probe {
    Blank,
    /// Also a date, in days.
    Number(f64),
    Text(String),
}

pub struct Pool {
    pub usual: Probe,
    /// Blank, and whatever a bin or a formula names, with its neighbours.
    pub telling: Vec<Probe>,
    /// Numbers over the whole likely range, rising.
    pub grid: Vec<f64>,
}

/// The formulas that a variable comes from, and the places of the inputs that they read.
pub fn sources_of(card: &Card, variable: &str) -> (Vec<Formula>, Vec<usize>) {
    let (formulas, columns) = lineage(card.formulas.iter().cloned(), [variable]);
    (
        formulas,
        (0..card.inputs.len())
            .filter(|&input| columns.contains(&card.inputs[input].name))
            .collect(),
    )
}

fn constants<'a>(expression: &'a Expr, found: &mut Vec<&'a Expr>) {
    match expression {
        Expr::Call(_, arguments) => {
            for argument in arguments {
                constants(argument, found);
            }
        }
        other => found.push(other),
    }
}

/// Near enough to tell `<` from `<=`, and far enough for a 4-byte float.
fn beside(number: f64, side: f64) -> f64 {
    significant(
        number
            + side
                * 10f64.powf(if number == 0.0 { -5.0 } else { number.abs().log10().floor() - 5.0 }),
        12,
    )
}

/// A round number clear of those that the card names, or a fault at one cut would show in every row.
fn usual_among(named: &[f64]) -> f64 {
    let Some(low) =
        named.iter().copied().find(|&number| number > 0.0).map(|number| beside(number, 1.0))
    else {
        return 100.0;
    };
    let high = named.iter().copied().filter(|&number| number > low).fold(2.0 * low, f64::min);
    let mut rounded = (1..=12).map(|digits| significant(low.midpoint(high), digits));
    rounded.find(|&number| low < number && number < high).unwrap_or(low)
}

impl Pool {
    pub fn of(card: &Card, input: &Input, spell: fn(&str) -> String) -> Self {
        let (mut numbers, mut days, mut texts) = (Vec::new(), vec![USUAL_DAY], Vec::new());
        for variable in &card.variables {
            let (formulas, sources) = sources_of(card, &variable.name);
            if sources.iter().all(|&source| card.inputs[source].name != input.name) {
                continue;
            }
            let categories =
                variable.bins.bins.iter().flat_map(|bin| &bin.categories).map(String::as_str);
            if variable.name == input.name {
                numbers.extend(
                    variable.bins.cuts().into_iter().flat_map(|cut| [cut, beside(cut, -1.0)]),
                );
                numbers.extend(variable.bins.special_slots().into_iter().map(|(code, _)| code));
                texts.extend(categories.map(String::from));
            } else {
                texts.extend(
                    categories.flat_map(|crossed| crossed.split(CROSS_JOINT)).map(String::from),
                );
            }
            let mut found = Vec::new();
            for formula in &formulas {
                constants(&formula.expression, &mut found);
            }
            for constant in found {
                match constant {
                    &Expr::Number(number) => {
                        numbers.extend([number, beside(number, -1.0), beside(number, 1.0)]);
                    }
                    &Expr::Date(day) => days.extend([day, day - 1.0, day + 1.0]),
                    Expr::Text(text) => texts.push(text.clone()),
                    Expr::Column(_) | Expr::Call(..) => {}
                }
            }
        }
        match input.reading.kind {
            Kind::Categorical => Self::of_texts(texts, input, spell),
            Kind::Date => {
                let usual = days[days.len() - 1];
                Self::new(
                    usual,
                    days,
                    (-60..=60)
                        .map(|step: i32| usual + f64::from(step * step * step.signum() * 9 + step))
                        .collect(),
                )
            }
            Kind::Numeric => {
                let sizes = (-4..=9).flat_map(|power| {
                    [1.0, 1.5, 2.0, 3.0, 5.0, 7.0]
                        .map(|digit| significant(digit * 10f64.powi(power), 2))
                });
                let grid = sizes
                    .flat_map(|size| [size, -size])
                    .chain([0.0])
                    .chain(numbers.iter().copied())
                    .collect();
                Self::new(
                    usual_among(&numbers),
                    numbers.into_iter().chain([0.0, 1.0]).collect(),
                    grid,
                )
            }
        }
    }

    fn new(usual: f64, telling: Vec<f64>, mut grid: Vec<f64>) -> Self {
        grid.sort_by(f64::total_cmp);
        grid.dedup();
        Self {
            usual: Probe::Number(usual),
            telling: telling.into_iter().map(Probe::Number).chain([Probe::Blank]).collect(),
            grid,
        }
    }

    /// A text that reading would change, such as another spelling, is left out.
    fn of_texts(mut texts: Vec<String>, input: &Input, spell: fn(&str) -> String) -> Self {
        texts.push(UNSEEN_TEXT.into());
        let texts: Vec<_> = texts.iter().map(|text| spell(text)).collect();
        let (read, _) = input
            .reading
            .convert(crate::data::Cells::from_texts(texts.iter().map(String::as_str), true));
        let kept =
            texts.iter().enumerate().filter(|(row, text)| read.text(*row).as_ref() == Some(text));
        let telling: Vec<_> =
            kept.map(|(_, text)| Probe::Text(text.clone())).chain([Probe::Blank]).collect();
        Self { usual: telling[0].clone(), telling, grid: Vec::new() }
    }

    pub fn draw(&self, random: &mut Random) -> Probe {
        if self.grid.is_empty() || random.uniform() < 0.5 {
            self.telling[random.below(self.telling.len())].clone()
        } else {
            Probe::Number(self.grid[random.below(self.grid.len())])
        }
    }
}
