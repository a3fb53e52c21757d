//! The rules of a sound card hold on random data, under random decisions. They are checked here
//! from the rows and the printed bins alone.

use serde_json::Value;

use crate::support::*;

const PREDICTORS: [&str; 5] = ["a", "twin", "turning", "count", "kind"];
const INFERENCES: [&str; 12] = [
    "fuzzy --set uplift=2",
    "hard-cutoff",
    "iterative",
    "parcelling --set uplift=1.5",
    "proportional",
    "all-bad",
    "reweighting",
    "neighbours",
    "`outside elsewhere`",
    "`bureau later`",
    "parcelling --set hold-bins=on",
    "manual --do `woe a lowest 0.5 policy`",
];
const CONSTRAINTS: [&str; 14] = [
    "tie a lowest 1",
    "neutral a lowest",
    "trend turning rising",
    "trend a falling",
    "trend turning valley",
    "cut turning -1 -0.5 0 0.01 0.5 2.9",
    "neutral a missing",
    "place a missing lowest",
    "keep twin",
    "only a twin count",
    "auto a max-bins 3",
    "auto turning method equal-frequency",
    "points a lowest 150",
    "cut a -1 0 1` --do `tie a lowest 0",
];

struct Applicant {
    /// In the order of `PREDICTORS`.
    cells: [String; 5],
    weight: f64,
    is_bad: bool,
    is_rejected: bool,
}

/// Blanks, codes and a category are of any size and any risk. `twin` follows `a`, and works against
/// it.
fn random_applicants(dice: &mut Dice) -> (Vec<Applicant>, String) {
    let rows = dice.pick(&[500, 900, 1600]);
    let rare_shares = [0; 4].map(|_| dice.pick(&[0.01, 0.03, 0.15]));
    let rare_effects = [0; 4].map(|_| dice.pick(&[-2.5, -1.0, 0.0, 1.5]));
    let mut text = String::from("a,twin,turning,count,kind,w,status,elsewhere,later,grade,bad\n");
    let mut applicants = Vec::new();
    for _ in 0..rows {
        let (a, turning, count) =
            (dice.normal(), dice.normal(), (3.0 * dice.uniform().powi(2)).floor());
        let (twin, kind) = (0.7 * a + 0.7 * dice.normal(), dice.pick(&[0.0, 1.0, 2.0, 3.0]));
        let mut risk =
            -1.8 + 1.3 * a - 0.6 * twin + 0.4 * turning * turning + 0.4 * count - 0.3 * kind;
        let mut cells = [
            format!("{a:.2}"),
            format!("{twin:.2}"),
            format!("{turning:.2}"),
            count.to_string(),
            format!("k{kind}"),
        ];
        for (rare, (column, value)) in
            [(0, ""), (2, "-9"), (3, ""), (4, "rare")].into_iter().enumerate()
        {
            if dice.uniform() < rare_shares[rare] {
                cells[column] = value.into();
                risk += rare_effects[rare];
            }
        }
        let latent = risk + (1.0 / dice.uniform().max(1e-9) - 1.0).ln();
        let (weight, is_bad, is_rejected) =
            (dice.pick(&[0.5, 1.0, 1.0, 6.0]), latent > 0.0, dice.bad(2.0 * a - 2.5) == 1);
        let status = if is_rejected { "declined" } else { "accepted" };
        let grade =
            ["A", "B", "C", "D"][[-2.5, -1.0, 0.5].iter().filter(|&&cut| latent > cut).count()];
        let bad = u8::from(is_bad);
        text += &format!(
            "{},{weight},{status},{bad},{:.1},{grade},{bad}\n",
            cells.join(","),
            dice.normal() - latent
        );
        applicants.push(Applicant { cells, weight, is_bad, is_rejected });
    }
    (applicants, text)
}

fn holds(bin: &Value, cell: &str) -> bool {
    let holds = &bin["holds"];
    let is_listed = |key: &str| {
        holds[key].as_array().is_some_and(|all| {
            all.iter()
                .any(|one| one == cell || one.as_f64().is_some_and(|code| cell.parse() == Ok(code)))
        })
    };
    match cell.parse::<f64>() {
        _ if cell.is_empty() => holds["missing"] == true,
        Ok(number) if number != -9.0 => {
            let range = &holds["range"];
            range.is_object()
                && range["low"].as_f64().is_none_or(|low| low <= number)
                && range["high"].as_f64().is_none_or(|high| number < high)
        }
        _ => is_listed("codes") || is_listed("categories"),
    }
}

/// Kish's effective count, within each outcome.
fn effective_rows(rows: &[&Applicant], is_weighted: bool) -> f64 {
    let of_outcome = |is_bad: bool| {
        let weights = || {
            rows.iter()
                .filter(|row| row.is_bad == is_bad)
                .map(|row| if is_weighted { row.weight } else { 1.0 })
        };
        weights().sum::<f64>().powi(2)
            / weights().map(|weight| weight * weight).sum::<f64>().max(1e-9)
    };
    of_outcome(false) + of_outcome(true)
}

/// The names of the rules that a variable breaks. `rows` has each bin's known outcomes.
fn broken_rules(bins: &[Value], rows: &[f64], has_steps: bool) -> Vec<&'static str> {
    let figure = |slot: usize, key: &str| bins[slot][key].as_f64().unwrap_or_default();
    let points = |slot: usize| figure(slot, "points");
    let slots = || 0..bins.len();
    let is_thin = |slot: usize| rows[slot] < 30.0 - 1e-6;
    let is_range = |slot: usize| bins[slot]["holds"]["range"].is_object();
    let is_filled = |slot: usize| is_range(slot) || bins[slot]["holds"]["categories"].is_array();
    let filled: Vec<_> = slots().filter(|&slot| is_filled(slot)).collect();

    let is_outscored = |safer: usize| {
        slots().any(|other| {
            !is_thin(other)
                && figure(safer, "bad_rate") < figure(other, "bad_rate") - 1e-9
                && points(safer) < points(other)
        })
    };
    let pays = |slot: usize| {
        bins[slot]["holds"]["missing"] == true
            && filled.iter().all(|&other| points(slot) > points(other))
    };
    let value = |slot: usize| bins[slot]["fitted"].as_f64().unwrap_or(figure(slot, "woe"));
    let is_close = |slot: usize| {
        is_range(slot) && (0.5..2.5).contains(&(points(slot) - points(slot - 1)).abs())
    };
    let rules = [
        ("points follow risk", slots().any(|slot| !is_thin(slot) && is_outscored(slot))),
        ("a blank never pays", filled.len() > 1 && slots().any(pays)),
        (
            "thin bins earn nothing",
            slots().any(|slot| is_thin(slot) && (is_range(slot) || value(slot) > 0.0)),
        ),
        ("steps are worth having", has_steps && slots().skip(1).any(is_close)),
    ];
    rules.into_iter().filter_map(|(rule, is_broken)| is_broken.then_some(rule)).collect()
}

/// Returns how many bins a rule holds.
fn check(seed: u64, target: &str, options: &str) -> usize {
    let mut dice = Dice::new(seed);
    let (applicants, text) = random_applicants(&mut dice);
    let (is_weighted, infers) = (seed.is_multiple_of(3), options.contains("--infer"));
    let weight = if is_weighted { "--weight w" } else { "--ignore w" };
    let rejects = if infers { "--decision status" } else { "--ignore status" };
    let call = format!(
        "build d.csv --edition 3 --validation 0 --set folds=2 --special=-9 --ignore \
         elsewhere,later {target} {weight} {rejects} {options}"
    );
    let built = Folder::with("d.csv", text).json(&call);

    let mut held = 0;
    for name in members_of(&built) {
        let (bins, column) = (
            list(&variable(&built, name)["bins"]),
            PREDICTORS.iter().position(|other| *other == name).unwrap(),
        );
        let known = |bin: &Value| {
            let inside = applicants
                .iter()
                .filter(|row| !(infers && row.is_rejected) && holds(bin, &row.cells[column]));
            effective_rows(&inside.collect::<Vec<_>>(), is_weighted)
        };
        let rows: Vec<_> = bins.iter().map(known).collect();
        let is_by_hand = ["cut", "neutral", "points", "woe", "tie"]
            .iter()
            .any(|command| options.contains(&format!("`{command} {name} ")));
        for rule in broken_rules(bins, &rows, built["fit"] == "smooth") {
            let is_flagged = warnings_on(&built, name).contains(rule);
            assert!(
                (is_by_hand || options.contains("hold-bins")) && is_flagged,
                "seed {seed}, {call}: {name} breaks {rule}"
            );
        }
        if options.is_empty() {
            let ranges = bins.iter().filter(|bin| bin["holds"]["range"].is_object());
            let points: Vec<_> = ranges.map(|bin| bin["points"].as_f64().unwrap()).collect();
            assert!(
                points.windows(2).all(|pair| pair[0] != pair[1]),
                "seed {seed}: {name} has a needless cut"
            );
        }
        held += bins.iter().filter(|bin| bin["rule"].is_string()).count();
    }
    held
}

/// `FUZZ=N` draws N times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let factor: u64 =
        std::env::var("FUZZ").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1);
    0..factor * count
}

const TWO_OUTCOMES: &str = "--target bad --ignore grade";

#[test]
fn with_weights_blanks_and_special_codes() {
    let held: usize = seeds(18).map(|seed| check(seed, TWO_OUTCOMES, "")).sum();
    assert!(held >= 10, "the data should make the rules bind, and they hold {held} bins");
}

#[test]
fn in_the_woe_fit() {
    assert!(seeds(12).map(|seed| check(seed, TWO_OUTCOMES, "--fit woe")).sum::<usize>() > 0);
}

#[test]
fn after_each_reject_inference() {
    for seed in seeds(2 * INFERENCES.len() as u64) {
        let inference = INFERENCES[(seed / 2) as usize % INFERENCES.len()];
        check(seed, TWO_OUTCOMES, &format!("--infer {inference}"));
    }
}

#[test]
fn under_constraints_unless_the_analyst_overrules_them() {
    for seed in seeds(2 * CONSTRAINTS.len() as u64) {
        check(
            seed,
            TWO_OUTCOMES,
            &format!("--do `{}`", CONSTRAINTS[(seed / 2) as usize % CONSTRAINTS.len()]),
        );
    }
}

#[test]
fn for_an_ordinal_target() {
    for seed in seeds(8).filter(|seed| !seed.is_multiple_of(3)) {
        check(seed, "--target grade --order A,B,C,D --ignore bad", "");
    }
}
