//! No result goes stale, whatever is decided in whatever order.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::bench::{Bench, Files};
use super::moves::{
    self, GOALS, GOING_BACK, LOOKS, ON_LENDING, ON_LINKS, ON_POLICY, ON_SAMPLES, ON_THE_CARD,
    PAPERWORK,
};
use crate::analysis::scale::strategy::CutoffGoal;
use crate::card::expression::Truth;
use crate::data::{self, ReadOptions, Source};
use crate::progress::Progress;
use crate::session::plan::{CalibrationGoal, Origin};
use crate::stats::Counts;
use crate::testing::seeded;
use crate::view::VIEWS;

const CHANGES: &[&[&str]] = &[ON_THE_CARD, ON_THE_CARD, ON_THE_CARD, ON_SAMPLES];
const DECISIONS: &[&[&str]] = &[
    ON_THE_CARD,
    ON_THE_CARD,
    ON_THE_CARD,
    ON_SAMPLES,
    ON_LINKS,
    ON_POLICY,
    ON_LENDING,
    GOALS,
    LOOKS,
    PAPERWORK,
];

/// All but the audit trail, whose times differ in a replay.
fn views() -> Vec<usize> {
    (0..VIEWS.len()).filter(|&view| VIEWS[view].name != "history").collect()
}

/// One command, or now and then two that are pasted together.
fn step() -> impl Strategy<Value = Vec<&'static str>> {
    prop_oneof![
        6 => vec(moves::from(DECISIONS), 1),
        1 => vec(moves::from(DECISIONS), 2),
        1 => vec(moves::from(&[GOING_BACK]), 1),
    ]
}

/// Of the kinds that a goal must follow.
fn mostly_changes() -> impl Strategy<Value = Vec<&'static str>> {
    prop_oneof![3 => vec(moves::from(CHANGES), 1), 1 => vec(select(ON_LENDING), 1), 1 => step()]
}

fn is_raised(bench: &Bench, id: &str) -> bool {
    bench.alerts().iter().any(|alert| alert.id == id)
}

/// A row that a cut-off is weighed on.
struct Weighed {
    score: f64,
    counts: Counts,
    /// The deployed card lets it through its rules.
    passes: bool,
    profit: f64,
}

fn weighed_rows(bench: &Bench, goal: CutoffGoal) -> Vec<Weighed> {
    let derived = bench.derived();
    let (points, population) = (derived.points().unwrap(), derived.population().unwrap());
    let mut outcomes = match derived.inferred().unwrap() {
        Some(inferred) => inferred.outcomes.rows.clone(),
        None => population.sample(population.judging_sample().0).rows,
    };
    if derived.plan.card.points.is_calibrated() {
        for (counts, pd) in outcomes.iter_mut().zip(points.card.probabilities(&points.scored)) {
            *counts = Counts::of(pd, counts.total());
        }
    }
    // What is assumed of the rejects has its own tests, in `tests/product/money.rs`.
    if goal.is_against_today() {
        outcomes.clone_from(&derived.today().unwrap().applicants.outcomes);
    }
    let card = bench.card().unwrap();
    let mut table = population.applications.table.clone();
    card.prepare(&mut table).unwrap();
    let decided = card.decide(&table, &card.score(&table).unwrap()).unwrap();
    let ruled = derived.ruled().unwrap();
    let weighed = |(row, counts): (usize, Counts)| Weighed {
        score: points.scored.scores[row],
        counts,
        passes: decided.truths.iter().all(|truths| truths[row] != Truth::Yes),
        profit: ruled.money.profit(row, counts, derived.plan.review.payoffs),
    };
    outcomes.into_iter().enumerate().filter(|(_, it)| it.total() > 0.0).map(weighed).collect()
}

/// By trying every score as the cut-off. The best may approve another share, within the `margin`.
fn cutoff_meets(bench: &Bench, goal: CutoffGoal, cutoff: f64, margin: f64) -> bool {
    const ROUNDING: f64 = 1e-9;
    let rows = weighed_rows(bench, goal);
    let book = || bench.derived().today().unwrap().applicants.book.unwrap();
    let approved = |cutoff: f64| rows.iter().filter(move |row| row.passes && row.score >= cutoff);
    let from = |cutoff: f64| -> Counts { approved(cutoff).map(|row| row.counts).sum() };
    let all: Counts = rows.iter().map(|row| row.counts).sum();
    let share = |cutoff: f64| from(cutoff).total() / all.total();
    let bad_rate = |cutoff: f64| from(cutoff).bads / from(cutoff).total();
    let profit = |cutoff: f64| -> f64 { approved(cutoff).map(|row| row.profit).sum() };
    let mut scores: Vec<_> = approved(f64::MIN).map(|row| row.score).collect();
    scores.sort_by(f64::total_cmp);
    scores.dedup();
    let approves = |best: f64, rate: f64| {
        share(best) > rate - ROUNDING
            && scores.iter().all(|&other| other <= best || share(other) < rate + ROUNDING)
    };
    let keeps_within = |best: f64, rate: f64| {
        bad_rate(best) < rate + ROUNDING
            && scores.iter().all(|&other| other >= best || bad_rate(other) > rate - ROUNDING)
    };
    let is_best = |best: f64| match goal {
        CutoffGoal::Approval(rate) => approves(best, rate),
        CutoffGoal::TodaysApproval => approves(best, book().total() / all.total()),
        CutoffGoal::BadRate(rate) => keeps_within(best, rate),
        CutoffGoal::TodaysBadRate => keeps_within(best, book().bad_rate().unwrap()),
        CutoffGoal::Profit => scores.iter().all(|&other| profit(other) < profit(best) + 1e-6),
    };
    let is_near = |score: f64| (share(score) - share(cutoff)).abs() <= margin + ROUNDING;
    scores.iter().any(|&score| is_near(score) && is_best(score))
}

/// A logistic regression makes the mean PD the bad rate. It is fitted on rounded scores.
fn calibration_meets(bench: &Bench, files: &Files, goal: &CalibrationGoal) -> bool {
    const ROUNDING_OF_SCORES: f64 = 0.01;
    let card = bench.card().unwrap();
    let population = bench.derived().population().unwrap();
    let (mut table, outcomes) = match goal {
        CalibrationGoal::Sample(_) => {
            (population.applications.table.clone(), population.sample(1).rows)
        }
        CalibrationGoal::File { .. } => {
            let source = Source::open(&files.path("later.csv")).unwrap();
            let table =
                data::load(&source, &ReadOptions::default(), &Progress::default()).unwrap().table;
            let number =
                |name: &str, row: usize| table.get(name).unwrap().values.numbers().unwrap().at(row);
            let weight =
                |row: usize| if population.weight.is_some() { number("w", row) } else { 1.0 };
            let counts = |row: usize| match number("bad", row) {
                bad if bad.is_nan() => Counts::default(),
                bad => Counts::of(bad, weight(row)),
            };
            let outcomes = (0..table.rows).map(counts).collect();
            (table, outcomes)
        }
    };
    card.prepare(&mut table).unwrap();
    let pds = card.probabilities(&card.score(&table).unwrap());
    let expected: f64 = pds.iter().zip(&outcomes).map(|(pd, counts)| pd * counts.total()).sum();
    let actual: Counts = outcomes.into_iter().sum();
    (expected - actual.bads).abs() < ROUNDING_OF_SCORES * actual.total()
}

/// On the training rows, each grade is large enough, and riskier than the one before.
fn grades_meet(bench: &Bench, least_share: f64) -> bool {
    let card = bench.card().unwrap();
    let points = bench.derived().points().unwrap();
    let training = bench.derived().population().unwrap().training.clone();
    let mut grades = vec![Counts::default(); card.grades.len()];
    for (&score, &counts) in points.scored.scores.iter().zip(&training.rows) {
        grades[card.grade_of(score).unwrap()] += counts;
    }
    grades.iter().all(|grade| grade.total() > 0.999 * least_share * training.total.total())
        && grades.is_sorted_by_key(|grade| grade.bad_rate())
}

fn check_goals(bench: &Bench, files: &Files) -> Result<(), TestCaseError> {
    let Ok(card) = bench.card() else { return Ok(()) };
    let plan = &bench.session.plan;
    if let Some(goal) = plan.origins.cutoff_goal() {
        if is_raised(bench, "stale-cutoff") {
            // A bad rate may be out of reach, and so may the rejects of an imported table.
            // The rules may leave too few to approve.
            let is_in_reach = !matches!(goal, CutoffGoal::BadRate(_) | CutoffGoal::TodaysBadRate)
                && bench.derived().portfolio_for(goal).is_ok_and(|portfolio| match goal {
                    CutoffGoal::Approval(rate) => {
                        portfolio.under(None).approval_rate() >= Some(rate)
                    }
                    CutoffGoal::TodaysApproval => {
                        portfolio.passing.total.total() >= portfolio.book.unwrap().total()
                    }
                    _ => portfolio.passing.total.total() > 0.0,
                });
            prop_assert!(!(plan.origins.follows_goals && is_in_reach), "{goal} is not followed");
        } else {
            let margin = if plan.origins.follows_goals { 0.0 } else { 0.01 };
            prop_assert!(cutoff_meets(bench, goal, card.cutoff.unwrap().approve, margin), "{goal}");
        }
    }
    if let Some(Origin::Found(goal)) = plan.origins.grades {
        prop_assert!(is_raised(bench, "stale-grades") || grades_meet(bench, goal.least_share));
    }
    // A later alignment outranks the line, and so do own points. An imported table has none.
    if let Some(goal) = plan.origins.calibration_goal()
        && plan.card.points.aligned_bad_rate.is_none()
        && plan.card.points.own_points.is_empty()
        && plan.card.is_fitted()
    {
        prop_assert!(
            is_raised(bench, "stale-calibration") || calibration_meets(bench, files, goal)
        );
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_warm_session_equals_a_cold_replay(
        steps in vec(step(), 14),
        watched in vec(select(views()), 4),
        edition in 1..=3u8,
        seed in 0..1000u64,
    ) {
        let files = Files::new(seed);
        let mut warm = Bench::new(&files, "data.csv", edition);
        for (number, lines) in steps.iter().enumerate() {
            warm.make_together(lines);
            // Whatever has been looked at is kept, and could go stale.
            let _ = (warm.card(), warm.alerts(), warm.show(watched[number % watched.len()]));
        }
        files.write_later(seed + 3);

        for cold in [warm.replayed(), warm.reopened()] {
            prop_assert_eq!(warm.card(), cold.card());
            prop_assert_eq!(warm.alerts(), cold.alerts());
            for &view in &watched {
                prop_assert_eq!(warm.show(view), cold.show(view), "{}", VIEWS[view].name);
            }
        }
    }

    #[test]
    fn linked_files_score_the_development_rows_as_the_session_does(
        steps in vec(moves::from(&[ON_LINKS, ON_LINKS, ON_LINKS, ON_THE_CARD, GOING_BACK]), 12),
        edition in 1..=3u8,
        seed in 0..1000u64,
    ) {
        let files = Files::new(seed);
        let mut bench = Bench::new(&files, "data.csv", edition);
        prop_assert!(bench.make_together(&["date day", "link past @/past.csv"]));
        prop_assert!(bench.make_together(&["aggregate owed past sum amount", "keep owed"]));
        for line in steps {
            bench.make(line);
            let _ = bench.card();
        }
        let Ok(card) = bench.card() else { return Ok(()) };
        prop_assert_eq!(&bench.reopened().card().unwrap(), &card);
        let points = bench.derived().points().unwrap();
        prop_assert_eq!(&bench.scores_from_files(&card), &points.scored.scores);
    }

    #[test]
    fn restore_gives_the_snapshots_card_and_alerts(
        before in vec(step(), 8),
        after in vec(moves::from(DECISIONS), 6),
        edition in 1..=3u8,
        seed in 0..1000u64,
    ) {
        let files = Files::new(seed);
        let mut bench = Bench::new(&files, "data.csv", edition);
        for lines in &before {
            bench.make_together(lines);
        }
        prop_assert!(bench.make("snapshot then"));
        let (card, alerts) = (bench.card(), bench.alerts());
        // A seal and a champion are no part of a snapshot, and stay when it is restored.
        let stays = |line: &str| line.contains("seal ") || line.starts_with("champion ");
        for line in after.into_iter().filter(|line| !stays(line)) {
            bench.make(line);
            let _ = (bench.card(), bench.alerts());
        }

        prop_assume!(bench.make("restore then") || card.is_ok());
        prop_assert_eq!(bench.card(), card);
        let restored = bench.alerts();
        prop_assert_eq!(restored.len(), alerts.len());
        for (now, then) in restored.iter().zip(&alerts) {
            prop_assert_eq!((&now.id, &now.extent), (&then.id, &then.extent));
            // An acceptance is paperwork, so one that came later stays.
            prop_assert!(now.accepted.is_some() || then.accepted.is_none());
        }
    }

    #[test]
    fn a_goal_holds_after_any_decision_or_is_an_alert(
        goals in vec(select(GOALS), 3),
        steps in vec(mostly_changes(), 8),
        edition in 1..=3u8,
        seed in 0..1000u64,
    ) {
        let files = Files::new(seed);
        let mut bench = Bench::new(&files, "data.csv", edition);
        for goal in goals {
            bench.make(goal);
        }
        for lines in &steps {
            bench.make_together(lines);
            check_goals(&bench, &files)?;
        }
    }

    #[test]
    fn looking_never_changes_the_card(
        decisions in vec(moves::from(&[ON_THE_CARD, ON_THE_CARD, ON_POLICY, GOALS, PAPERWORK]), 6),
        looks in vec(select(LOOKS), 6),
        seed in 0..1000u64,
    ) {
        let files = Files::new(seed);
        let mut bench = Bench::new(&files, "data.csv", 3);
        for line in decisions {
            bench.make(line);
        }
        let card = bench.card();
        for line in looks {
            bench.make(line);
            prop_assert_eq!(&bench.card(), &card, "{}", line);
        }
        prop_assert_eq!(bench.replayed().card(), card);
    }

    #[test]
    fn exclude_weighs_rows_as_filtering_the_file_would(
        inference in select(vec!["fuzzy", "parcelling", "reweighting", "hard-cutoff", "all-bad"]),
        decisions in vec(select(ON_THE_CARD), 4),
        seed in 0..1000u64,
    ) {
        let files = Files::new(seed);
        let mut excluding = Bench::new(&files, "data.csv", 3);
        prop_assert!(excluding.make("exclude product = 'staff'"));
        let mut benches = [excluding, Bench::new(&files, "filtered.csv", 3)];
        let infer = format!("infer {inference}");
        for bench in &mut benches {
            // A hold-out is drawn by the rows' places, which differ between the files.
            let start = ["set validation 0", "decision status rejected declined", &infer];
            prop_assert!(bench.make_together(&start));
            for line in &decisions {
                bench.make(line);
            }
        }

        let [excluded, filtered] = benches.each_ref().map(weights_and_points);
        prop_assert_eq!(excluded.len(), filtered.len());
        for (excluded, filtered) in excluded.iter().zip(filtered) {
            prop_assert!((excluded - filtered).abs() < 1e-6, "{excluded} is not {filtered}");
        }
    }
}

/// What each row that is learned from weighs as a good and as a bad, and then the card's points.
fn weights_and_points(bench: &Bench) -> Vec<f64> {
    let Ok(card) = bench.card() else { return Vec::new() };
    let training = bench.derived().training().unwrap();
    let rows = training.rows.iter().filter(|counts| counts.total() > 0.0);
    let weights = rows.flat_map(|counts| [counts.goods, counts.bads]);
    weights.chain(card.variables.iter().flat_map(|variable| variable.points())).collect()
}
