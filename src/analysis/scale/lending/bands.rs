//! Any column in bands at round cuts, and the condition that says which band a row is in.
//!
//! The outcome has no part in them, so no edit of the card or the policy moves them.

use std::ops::Range;

use crate::binning::{self, Bin, BinRef, Bins, round_cut};
use crate::card::expression::{Expr, Op};
use crate::data::{Categories, Column, Kind, Numbers, Values, date};
use crate::ordering::ShortSort;
use crate::stats::measure::summary::Distribution;
use crate::text::natural_order;

/// Further special codes would not fit a byte beside the ranges.
pub const MOST_CODES: usize = 50;

/// How finely a column is parted.
pub struct Fineness {
    /// Each holds one cut, at the roundest number between these two shares of the rows.
    pub windows: Vec<(f64, f64)>,
    /// The rarer categories share a band.
    pub most_categories: usize,
}

/// Every value, seen or not, is in just one band. The ranges come first, then each special code or
/// category, then the blanks, and last all other categories.
pub struct Bands {
    pub column: Column,
    pub bins: Bins,
}

impl Bands {
    pub fn of(column: &Column, weights: &[f64], codes: &[f64], fineness: &Fineness) -> Self {
        match &*column.values {
            Values::Text(text) => {
                let named = commonest(text, weights, fineness.most_categories).into_iter();
                let bins = named.map(|name| Bin { categories: vec![name], ..Bin::default() });
                Self::with_blanks(column, bins.collect())
            }
            Values::Numbers(numbers) => {
                Self::at_cuts(column, &cuts(numbers, weights, codes, fineness), codes)
            }
            Values::Dates(days) => {
                let cuts = cuts(days, weights, &[], fineness);
                let mut whole_days: Vec<_> = cuts.into_iter().map(f64::ceil).collect();
                whole_days.dedup();
                Self::at_cuts(column, &whole_days, &[])
            }
        }
    }

    pub fn at_cuts(column: &Column, cuts: &[f64], codes: &[f64]) -> Self {
        let of_range = |range| Bin { range: Some(range), ..Bin::default() };
        let of_code = |&code: &f64| Bin { codes: vec![code], ..Bin::default() };
        let ranges = binning::Range::between(cuts).map(of_range);
        Self::with_blanks(column, ranges.chain(codes.iter().map(of_code)).collect())
    }

    fn with_blanks(column: &Column, mut bins: Vec<Bin>) -> Self {
        bins.push(Bin { missing: true, ..Bin::default() });
        Self { column: column.clone(), bins: Bins { bins, ..Bins::default() } }
    }

    pub fn count(&self) -> usize {
        self.bins.bins.len() + usize::from(self.column.kind() == Kind::Categorical)
    }

    /// The band of every row.
    pub fn assign(&self) -> Vec<u8> {
        self.bins.assign(&self.column.values)
    }

    pub fn codes(&self) -> Vec<f64> {
        self.bins.special_slots().into_iter().map(|(code, _)| code).collect()
    }

    /// Of each band, as people read it.
    pub fn labels(&self) -> Vec<String> {
        let notation = self.bins.notation(&self.column.values);
        let label = |band: usize| match self.bins.bins.get(band) {
            None => "Other".into(),
            Some(&Bin { range: Some(range), .. }) if self.is_of_dates() => label_of_days(range),
            Some(_) => self.bins.label_in(band, notation),
        };
        (0..self.count()).map(label).collect()
    }

    fn is_of_dates(&self) -> bool {
        self.column.kind() == Kind::Date
    }

    /// A value in the band. `None` for that of the other categories.
    pub fn anchor(&self, band: usize) -> Option<BinRef> {
        let first_day = self.bins.bins.get(band)?.range.and_then(|range| range.low);
        match first_day.filter(|_| self.is_of_dates()) {
            Some(day) => Some(BinRef::Value(date::format(day))),
            None => self.bins.anchor(band),
        }
    }

    /// The band that holds the value. A category must occur, since it may be misspelled.
    pub fn find(&self, reference: &BinRef) -> Option<usize> {
        match (&*self.column.values, reference) {
            (Values::Dates(_), BinRef::Value(text)) => {
                let day = date::parse(text, true)?;
                Some(self.bins.cuts().partition_point(|&cut| cut <= day))
            }
            (Values::Text(text), BinRef::Value(name)) if text.levels.contains(name) => {
                Some(self.bins.find(reference).unwrap_or(self.bins.unseen()))
            }
            (Values::Text(_), BinRef::Lowest) => None,
            _ => self.bins.find(reference),
        }
    }

    /// The tests that all hold in just these bands, which are one band or neighbouring ranges.
    pub fn tests(&self, bands: &Range<usize>) -> Vec<Expr> {
        let column = Expr::Column(self.column.name.clone());
        let Some(first) = self.bins.bins.get(bands.start) else { return vec![self.unlisted()] };
        if let (Some(from), Some(to)) = (first.range, self.bins.bins[bands.end - 1].range) {
            return self.tests_of_range(binning::Range { low: from.low, high: to.high });
        }
        vec![match (first.codes.first(), first.categories.first()) {
            (Some(&code), _) => Op::Equal.of([column, Expr::Number(code)]),
            (_, Some(name)) => Op::Equal.of([column, Expr::Text(name.clone())]),
            _ => Op::Missing.of([column]),
        }]
    }

    fn tests_of_range(&self, range: binning::Range) -> Vec<Expr> {
        let constant = if self.is_of_dates() { Expr::Date } else { Expr::Number };
        let column = Expr::Column(self.column.name.clone());
        let test = |op: Op, number: f64| op.of([column.clone(), constant(number)]);

        let mut tests = Vec::new();
        tests.extend(range.low.map(|low| test(Op::AtLeast, low)));
        tests.extend(range.high.map(|high| test(Op::Less, high)));
        let is_inside = |&code: &f64| {
            range.low.is_none_or(|low| code >= low) && range.high.is_none_or(|high| code < high)
        };
        tests.extend(self.codes().into_iter().filter(is_inside).map(|it| test(Op::Unequal, it)));
        if tests.is_empty() {
            tests.push(self.filled());
        }
        tests
    }

    fn filled(&self) -> Expr {
        Op::Not.of([Op::Missing.of([Expr::Column(self.column.name.clone())])])
    }

    fn unlisted(&self) -> Expr {
        let listed = self.bins.groups().concat();
        if listed.is_empty() {
            return self.filled();
        }
        let mut arguments = vec![Expr::Column(self.column.name.clone())];
        arguments.extend(listed.into_iter().map(Expr::Text));
        Op::Not.of([Expr::Call(Op::In, arguments)])
    }
}

/// Joined as `a and b and c` is read.
pub fn all_of(tests: impl IntoIterator<Item = Expr>) -> Expr {
    let joined = tests.into_iter().reduce(|earlier, test| Op::And.of([earlier, test]));
    joined.unwrap_or(Expr::Number(1.0))
}

fn label_of_days(range: binning::Range) -> String {
    match (range.low, range.high) {
        (Some(first), _) => format!("{}+", date::format(first)),
        (None, Some(end)) => format!("< {}", date::format(end)),
        (None, None) => "Any date".into(),
    }
}

/// In the order of their names.
fn commonest(text: &Categories, weights: &[f64], most: usize) -> Vec<String> {
    let mut levels: Vec<_> = text.levels.iter().map(|name| (name, 0.0)).collect();
    for (code, weight) in text.codes.iter().zip(weights) {
        if let Some((_, sum)) = levels.get_mut(code as usize) {
            *sum += weight;
        }
    }
    levels.retain(|&(_, weight)| weight > 0.0);
    levels.order_by(|a, b| f64::total_cmp(&b.1, &a.1).then(a.0.cmp(b.0)));
    let mut names: Vec<_> = levels.into_iter().take(most).map(|(name, _)| name.clone()).collect();
    names.order_by(|a, b| natural_order(a, b));
    names
}

fn cuts(numbers: &Numbers, weights: &[f64], codes: &[f64], fineness: &Fineness) -> Vec<f64> {
    let weighted = numbers.iter().zip(weights.iter().copied());
    let amounts = Distribution::of(weighted.filter(|(number, _)| !codes.contains(number)));
    let Some(Distribution { points, weight }) = amounts else { return Vec::new() };
    let last = points.len() - 1;
    let between = |below: usize, at: usize| round_cut(points[below].0, points[at].0);
    if last <= fineness.windows.len() {
        return (0..last).map(|place| between(place, place + 1)).collect();
    }

    let mut reached = Vec::new();
    for (_, own) in &points {
        reached.push(reached.last().unwrap_or(&0.0) + own);
    }
    let place_at = |share: f64| reached.partition_point(|&sum| sum < share * weight).min(last);
    let cut_in = |&(from, to): &(f64, f64)| match (place_at(from), place_at(to)) {
        (below, at) if below < at => between(below, at),
        // One value fills the window, so the cut goes beside it.
        (place, _) if place < last => between(place, place + 1),
        _ => between(last - 1, last),
    };
    let mut cuts: Vec<_> = fineness.windows.iter().map(cut_in).collect();
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by_key(|cut| points.partition_point(|&(value, _)| value < *cut));
    cuts
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::card::expression::Truth;
    use crate::data::Table;

    fn in_fifths(values: Values, codes: &[f64]) -> Bands {
        let windows = vec![(0.15, 0.25), (0.35, 0.45), (0.55, 0.65), (0.75, 0.85)];
        let weights = vec![1.0; values.len()];
        let fineness = Fineness { windows, most_categories: 2 };
        Bands::of(&Column::new("x y", values), &weights, codes, &fineness)
    }

    #[test]
    fn cuts_are_round_and_a_common_value_stands_alone() {
        let even = Values::Numbers((0..1000).map(|row| f64::from(row) + 0.37).collect());
        assert_eq!(in_fifths(even, &[]).bins.cuts(), [200.0, 400.0, 600.0, 800.0]);
        let zeros = Values::Numbers((0..1000).map(|row| f64::from((row - 950).max(0))).collect());
        assert_eq!(in_fifths(zeros, &[]).labels(), ["0", "1+", "Missing"]);
    }

    #[test]
    fn each_row_meets_the_condition_of_its_band_and_of_no_other() {
        let amounts = (0..100).map(f64::from).chain([-9.0, 999.0, f64::NAN]);
        let names = [Some("it's"), Some("b"), Some("b"), Some("c"), Some("it's"), None];
        let text = Categories::from_keys(names.into_iter(), |name| name.map(String::from));
        for bands in [
            in_fifths(Values::Numbers(amounts.clone().collect()), &[-9.0, 40.0, 999.0]),
            in_fifths(Values::Dates(amounts.collect()), &[]),
            in_fifths(Values::Numbers(vec![3.0, f64::NAN].into()), &[]),
            in_fifths(Values::Text(text), &[]),
        ] {
            let table =
                Table { rows: bands.column.values.len(), columns: vec![bands.column.clone()] };
            for band in 0..bands.count() {
                let condition = all_of(bands.tests(&(band..band + 1)));
                assert_eq!(Expr::parse(&condition.to_string()).unwrap(), condition);
                for (truth, own) in condition.truths(&table).unwrap().iter().zip(bands.assign()) {
                    assert_eq!(*truth == Truth::Yes, usize::from(own) == band, "{condition}");
                }
                assert!(bands.anchor(band).is_none_or(|value| bands.find(&value) == Some(band)));
            }
        }
    }
}
