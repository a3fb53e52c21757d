//! Boils new data down to counts by group, score and bin, in memory that does not grow with its rows.

use std::collections::BTreeMap;
use std::path::PathBuf;

use sha2::{Digest, Sha256};

use crate::analysis::sample::target::{DECLINED_WORDS, spelled};
use crate::card::{
    Card, DecisionRule, Input, Intake, Label, OutcomeRule, Scored, ScoredBatch, Surprises,
    weights_of,
};
use crate::data::{self, Batch, Column, Kind, ReadOptions, Reader, Reading, Source, Values, date};
use crate::error::{Result, input, usage};
use crate::progress::Progress;
use crate::stats::{Counts, ScoreDistribution, probability};
use crate::text::{natural_order, plural, some_of};

const MOST_GROUPS: usize = 5000;
/// The columns of the result of the aggregate query. Item 0 is the score, and item n the n-th variable.
pub const COUNT_COLUMNS: [&str; 9] =
    ["scoredesk_card", "period", "booked", "item", "level", "row_count", "weight", "goods", "bads"];

pub const EXPECTED_COLUMN: &str = "expected_bads";

/// What to monitor. The outcome, the decision and the weight default to the development columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Monitoring {
    pub path: PathBuf,
    pub reading: ReadOptions,
    pub by: Option<String>,
    pub target: Option<String>,
    pub bad: Vec<String>,
    pub good: Vec<String>,
    pub weight: Option<String>,
    pub decision: Option<String>,
    pub rejected: Vec<String>,
    /// The account identifier, where score bands are to be followed in a panel.
    pub id: Option<String>,
}

impl Monitoring {
    /// The decisions that mean declined: as given, as at development, or the usual words.
    pub fn rejected_or_usual(&self, card: &Card) -> Vec<String> {
        match &card.reference.decision {
            _ if !self.rejected.is_empty() => self.rejected.clone(),
            Some(rule) => rule.rejected.clone(),
            None => DECLINED_WORDS.map(String::from).into(),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Mass {
    pub rows: f64,
    pub weight: f64,
    pub known: Counts,
    /// The sum of the card's PDs over those with a known outcome.
    pub expected_bads: f64,
}

/// The booked or the declined of one group.
#[derive(Clone, Default)]
pub struct Side {
    /// By score, in the card's whole units.
    scores: BTreeMap<i64, Mass>,
    pub slots: Vec<Vec<f64>>,
}

/// The declined, then the booked.
pub type Group = [Side; 2];

#[derive(Default)]
pub struct Observed {
    pub groups: Vec<(String, Group)>,
    pub has_decisions: bool,
    /// Each booked account and its score band.
    pub accounts: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}

/// Tells whether counts were made with this card's bins and points.
pub fn card_stamp(card: &Card) -> String {
    let bins: Vec<_> = card
        .variables
        .iter()
        .map(|variable| (&variable.name, &variable.bins, variable.points().collect::<Vec<_>>()))
        .collect();
    let text = serde_json::to_vec(&(bins, card.base_points, &card.formulas)).unwrap_or_default();
    format!("card-{:.12x}", Sha256::digest(text))
}

impl Side {
    fn new(card: &Card) -> Self {
        Self {
            scores: BTreeMap::new(),
            slots: card.variables.iter().map(|variable| vec![0.0; variable.slots.len()]).collect(),
        }
    }

    fn add_units(&mut self, units: i64, more: Mass) {
        let mass = self.scores.entry(units).or_default();
        *mass = Mass {
            rows: mass.rows + more.rows,
            weight: mass.weight + more.weight,
            known: mass.known + more.known,
            expected_bads: mass.expected_bads + more.expected_bads,
        };
    }

    fn add_score(&mut self, card: &Card, score: f64, more: Mass) {
        self.add_units((score * card.scale.units_per_point()).round() as i64, more);
    }

    pub fn append(&mut self, more: &Self) {
        for (&units, &mass) in &more.scores {
            self.add_units(units, mass);
        }
        if self.slots.is_empty() {
            return self.slots.clone_from(&more.slots);
        }
        for (sum, more) in self.slots.iter_mut().flatten().zip(more.slots.iter().flatten()) {
            *sum += more;
        }
    }

    pub fn forget_outcomes(&mut self) {
        for mass in self.scores.values_mut() {
            (mass.known, mass.expected_bads) = Default::default();
        }
    }

    pub fn rows(&self) -> f64 {
        self.scores.values().fold(0.0, |sum, mass| sum + mass.rows)
    }

    pub fn distribution(&self, card: &Card, counts: fn(&Mass) -> Counts) -> ScoreDistribution {
        self.scores
            .iter()
            .map(|(&units, mass)| (units as f64 / card.scale.units_per_point(), counts(mass)))
            .collect()
    }
}

type Groups = BTreeMap<String, Group>;

fn merge(groups: &mut Groups, name: String, more: &Group) {
    for (side, more) in groups.entry(name).or_default().iter_mut().zip(more) {
        side.append(more);
    }
}

/// What some rows came to.
#[derive(Default)]
struct Counted {
    groups: Groups,
    accounts: Vec<(String, usize)>,
    indeterminate: usize,
}

/// Where the columns beyond the card's own are, among those that the intake returns.
#[derive(Default)]
struct Extras {
    outcome: Option<(usize, OutcomeRule)>,
    decision: Option<(usize, DecisionRule)>,
    weight: Option<usize>,
    by: Option<usize>,
    id: Option<usize>,
}

impl Extras {
    fn find(
        card: &Card,
        monitoring: &Monitoring,
        intake: &mut Intake,
        reader: &Reader,
    ) -> Result<Self> {
        let reference = &card.reference;
        // A column that the user names must be there. One from development is used if it is.
        let mut add =
            |named: &Option<String>, usual: Option<&Input>, kind: Kind| match (named, usual) {
                (Some(name), usual) => {
                    let input = usual
                        .filter(|usual| usual.name.eq_ignore_ascii_case(name))
                        .cloned()
                        .unwrap_or(Input { name: name.clone(), reading: Reading::plain(kind) });
                    intake.add(reader, &input).map(|at| Some((at, input)))
                }
                (None, usual) => {
                    Ok(usual
                        .and_then(|usual| Some((intake.add(reader, usual).ok()?, usual.clone()))))
                }
            };
        let listed =
            |input: &Input, typed: &[String], usual: Option<&Vec<String>>| -> Vec<String> {
                let column = Column::new("", Values::missing(input.reading.kind, 0));
                if typed.is_empty() {
                    usual.cloned().unwrap_or_default()
                } else {
                    typed.iter().map(|value| spelled(&column, value)).collect()
                }
            };
        let (outcome, decision) = (reference.outcome.as_ref(), reference.decision.as_ref());
        let mut extras = Self::default();
        if let Some((at, column)) =
            add(&monitoring.target, outcome.map(|rule| &rule.column), Kind::Categorical)?
        {
            let bad = listed(&column, &monitoring.bad, outcome.map(|rule| &rule.bad));
            let good = listed(
                &column,
                &monitoring.good,
                outcome.filter(|_| monitoring.bad.is_empty()).map(|rule| &rule.good),
            );
            if bad.is_empty() {
                return Err(usage!("say which values of {} mean bad, with --bad", column.name));
            }
            extras.outcome = Some((at, OutcomeRule { column, bad, good }));
        }
        if let Some((at, column)) =
            add(&monitoring.decision, decision.map(|rule| &rule.column), Kind::Categorical)?
        {
            let rejected = listed(&column, &monitoring.rejected_or_usual(card), None);
            extras.decision = Some((at, DecisionRule { column, rejected }));
        }
        extras.weight =
            add(&monitoring.weight, reference.weight.as_ref(), Kind::Numeric)?.map(|(at, _)| at);
        extras.by = add(&monitoring.by, None, Kind::Categorical)?.map(|(at, _)| at);
        extras.id = add(&monitoring.id, None, Kind::Categorical)?.map(|(at, _)| at);
        Ok(extras)
    }

    fn count(
        &self,
        card: &Card,
        scored: &Scored,
        columns: &[Column],
        line_of: impl Fn(usize) -> u64,
    ) -> Result<Counted> {
        let labels = self.outcome.as_ref().map(|(at, rule)| rule.labels(&columns[*at].values));
        let are_rejected =
            self.decision.as_ref().map(|(at, rule)| rule.are_rejected(&columns[*at].values));
        let label = |row: usize| labels.as_ref().map_or(Label::Unknown, |labels| labels[row]);
        let weights = self
            .weight
            .map(|at| weights_of(&columns[at], line_of, |row| label(row) == Label::Unknown))
            .transpose()?;
        let pds = if labels.is_some() { card.probabilities(scored) } else { Vec::new() };
        let by = self.by.map(|at| columns[at].values.categories());
        let (mut groups, mut counted) = (BTreeMap::<&str, Group>::new(), Counted::default());
        for (row, &score) in scored.scores.iter().enumerate() {
            let is_booked = are_rejected.as_ref().is_none_or(|are_rejected| !are_rejected[row]);
            let name = by.as_ref().and_then(|by| by.get(row)).map_or("", date::without_time_of_day);
            let side = &mut groups
                .entry(name)
                .or_insert_with(|| [Side::new(card), Side::new(card)])[usize::from(is_booked)];
            let weight = weights.as_ref().map_or(1.0, |weights| weights[row]);
            let known = label(row).counts(weight);
            counted.indeterminate += usize::from(label(row) == Label::Indeterminate);
            side.add_score(
                card,
                score,
                Mass {
                    rows: 1.0,
                    weight,
                    known,
                    expected_bads: known.total() * pds.get(row).unwrap_or(&0.0),
                },
            );
            for (sums, slot) in side.slots.iter_mut().zip(scored.slots_of(row)) {
                sums[slot] += weight;
            }
            counted.accounts.extend(
                self.id
                    .filter(|_| is_booked)
                    .and_then(|at| columns[at].values.text(row))
                    .map(|id| (id, card.reference.band_of(score))),
            );
        }
        Ok(Counted {
            groups: groups.into_iter().map(|(name, group)| (name.to_owned(), group)).collect(),
            ..counted
        })
    }
}

impl Observed {
    /// Reads rows to score, or the counts that the aggregate query made of them.
    pub fn read(card: &Card, monitoring: &Monitoring, progress: &Progress) -> Result<Self> {
        let source = Source::open(&monitoring.path)?;
        let is_counts = Reader::open(&source, &monitoring.reading).is_ok_and(|reader| {
            reader.names.iter().any(|name| name.eq_ignore_ascii_case(COUNT_COLUMNS[0]))
        });
        let observed = if is_counts {
            Self::of_counts(card, &source, monitoring, progress)
        } else {
            Self::of_rows(card, &source, monitoring, progress)
        };
        let observed = observed.and_then(|observed| {
            if observed.groups.is_empty() {
                Err(input!("the file has a header but no rows"))
            } else {
                Ok(observed)
            }
        });
        observed.map_err(|error| error.at(monitoring.path.display()))
    }

    fn of_rows(
        card: &Card,
        source: &Source,
        monitoring: &Monitoring,
        progress: &Progress,
    ) -> Result<Self> {
        let (mut intake, reader) = Intake::open(card, source, &monitoring.reading)?;
        let extras = Extras::find(card, monitoring, &mut intake, &reader)?;
        let work = |Batch { columns, lines }| {
            let ScoredBatch { scored, further: columns, surprises, .. } =
                intake.score(columns, &lines)?;
            Ok((extras.count(card, &scored, &columns, |row| lines.line_of(row))?, surprises))
        };
        let (Counted { mut groups, mut accounts, mut indeterminate }, mut surprises) =
            (Counted::default(), Surprises::default());
        let import = reader.stream(&intake.wanted, false, progress, work, |batches, _| {
            for (more, more_surprises) in batches {
                indeterminate += more.indeterminate;
                for (name, group) in more.groups {
                    merge(&mut groups, name, &group);
                }
                accounts.extend(more.accounts);
                surprises.append(more_surprises);
            }
            if groups.len() > MOST_GROUPS {
                Err(usage!(
                    "the --by column has over {MOST_GROUPS} values; choose a period or a segment"
                ))
            } else {
                Ok(())
            }
        })?;
        let mut warnings = [import.notes, intake.warnings(&surprises)].concat();
        if let Some((_, OutcomeRule { column, bad, good })) =
            extras.outcome.as_ref().filter(|_| indeterminate > 0)
        {
            let (rows, bad, good) =
                (plural(indeterminate, "row"), some_of(bad, 4), some_of(good, 4));
            warnings.push(format!(
                "{}: {rows} neither bad ({bad}) nor good ({good}), taken as without outcome",
                column.name
            ));
        }
        if let Some(weight) = card.reference.weight.as_ref().filter(|_| extras.weight.is_none()) {
            warnings.push(format!(
                "development was weighted by {}, which this data lacks; each row counts once",
                weight.name
            ));
        }
        if let Some((_, rule)) = extras
            .decision
            .as_ref()
            .filter(|_| groups.values().all(|[declined, _]| declined.scores.is_empty()))
        {
            warnings.push(format!(
                "no {} is {}, so every row counts as booked",
                rule.column.name,
                rule.rejected.join(" or ")
            ));
        }
        Ok(Self {
            groups: into_periods(groups),
            has_decisions: extras.decision.is_some(),
            accounts,
            warnings,
        })
    }

    fn of_counts(
        card: &Card,
        source: &Source,
        monitoring: &Monitoring,
        progress: &Progress,
    ) -> Result<Self> {
        let mut reading = monitoring.reading.clone();
        reading.retype("period", "categorical")?;
        let table = data::load(source, &reading, progress)?.table;
        let columns: Vec<_> = COUNT_COLUMNS
            .iter()
            .map(|name| Ok(&table.find(name)?.values))
            .collect::<Result<_>>()?;
        let (mut groups, mut has_decisions, stamp) = (Groups::new(), false, card_stamp(card));
        for row in 0..table.rows {
            if columns[0].text(row).as_ref() != Some(&stamp) {
                return Err(input!(
                    "these counts were made for another card; export the query again"
                ));
            }
            let [booked, item, level, rows, weight, goods, bads] = std::array::from_fn(|at| {
                columns[at + 2].numbers().map_or(f64::NAN, |numbers| numbers.at(row))
            });
            let unsound = || input!("row {} is not a count of this card", row + 1);
            if level.is_nan()
                || ![item, rows, weight, goods, bads].iter().all(|&number| number >= 0.0)
            {
                return Err(unsound());
            }
            has_decisions |= !booked.is_nan();
            let name = columns[1]
                .text(row)
                .map_or_else(String::new, |text| date::without_time_of_day(&text).into());
            let side = &mut groups
                .entry(name)
                .or_insert_with(|| [Side::new(card), Side::new(card)])[usize::from(booked != 0.0)];
            match (item as usize).checked_sub(1) {
                None => {
                    // A query of the first release lacks the PDs, and the scale gives them but for rounding.
                    let of_scale = (goods + bads) * probability(card.scale.log_odds_of_bad(level));
                    let expected_bads = table
                        .find(EXPECTED_COLUMN)
                        .ok()
                        .and_then(|column| column.values.numbers())
                        .map_or(of_scale, |sums| sums.at(row));
                    side.add_score(
                        card,
                        level,
                        Mass { rows, weight, known: Counts::new(goods, bads), expected_bads },
                    );
                }
                Some(variable) => {
                    *side
                        .slots
                        .get_mut(variable)
                        .and_then(|slots| slots.get_mut(level as usize))
                        .ok_or_else(unsound)? += weight;
                }
            }
        }
        Ok(Self { groups: into_periods(groups), has_decisions, ..Self::default() })
    }

    pub fn overall(&self) -> Group {
        let mut all = Groups::new();
        for (_, group) in &self.groups {
            merge(&mut all, String::new(), group);
        }
        all.into_values().next().unwrap_or_default()
    }
}

/// If every group is a date, joins them into months.
fn into_periods(groups: Groups) -> Vec<(String, Group)> {
    let month = |name: &str, day_first| {
        date::month_index(date::parse(name, day_first)?).map(date::format_month)
    };
    let order = [true, false].into_iter().find(|&day_first| {
        groups.keys().all(|name| name.is_empty() || month(name, day_first).is_some())
    });
    let mut periods = Groups::new();
    for (name, group) in groups {
        merge(
            &mut periods,
            order.and_then(|day_first| month(&name, day_first)).unwrap_or(name),
            &group,
        );
    }
    let mut periods: Vec<_> = periods.into_iter().collect();
    periods.sort_by(|a, b| natural_order(&a.0, &b.0));
    periods
}
