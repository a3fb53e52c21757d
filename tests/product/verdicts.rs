//! Verdicts and intervals, by simulation with and without the effect.

use serde_json::Value;

use crate::support::*;

const RUNS: usize = 20;

/// How synthetic outcomes depend on the variables.
#[derive(Clone, Copy)]
struct World {
    intercept: f64,
    strength: f64,
}

/// A bad rate of 13% and a Gini of 0.53.
const USUAL: World = World { intercept: -2.25, strength: 1.0 };
/// The same bad rate, and a Gini of 0.26.
const HALVED_GINI: World = World { intercept: -1.97, strength: 0.45 };
const DOUBLED_BAD_RATE: World = World { intercept: -1.27, strength: 1.0 };

fn portfolio(world: World, rows: usize, draw: &mut impl FnMut() -> f64) -> String {
    let row = |_| {
        let [a, b, c] = [(); 3].map(|()| (10.0 * draw()).floor());
        let log_odds = world.intercept
            + world.strength * (0.28 * (a - 4.5) + 0.2 * (b - 4.5) + 0.14 * (c - 4.5));
        let is_bad = draw() < 1.0 / (1.0 + (-log_odds).exp());
        format!("{a},{b},{c},2025-{:02},{}\n", 1 + (12.0 * draw()) as u8, u8::from(is_bad))
    };
    "a,b,c,month,bad\n".to_owned() + &(0..rows).map(row).collect::<String>()
}

fn develop(folder: &Folder, rows: usize, draw: &mut impl FnMut() -> f64) {
    folder.write("d.csv", portfolio(USUAL, rows, draw));
    folder.run("build d.csv --edition 2 --target bad --ignore month --out s.json");
}

fn monitor(folder: &Folder, new: String) -> Value {
    folder.write("new.csv", new);
    folder.json("monitor s.json new.csv --by month")
}

#[test]
fn with_no_change_at_most_one_run_in_twenty_has_any_verdict_worse_than_stable() {
    let (folder, mut draw, mut alarms) = (Folder::new(), draws(), Vec::new());
    for run in 0..2 * RUNS {
        develop(&folder, 1000, &mut draw);
        let result = monitor(&folder, portfolio(USUAL, [10_000, 1200][run % 2], &mut draw));
        let mut verdicts = list(&result["groups"]).iter().chain([&result]);
        alarms.extend(
            verdicts
                .find(|group| group["verdict"] != "stable")
                .map(|group| group["grounds"].to_string()),
        );
    }
    assert!(alarms.len() <= 2, "{alarms:#?}");
}

#[test]
fn a_halved_gini_and_a_doubled_bad_rate_are_caught() {
    let (folder, mut draw, mut caught) = (Folder::new(), draws(), [0, 0]);
    for _ in 0..RUNS {
        develop(&folder, 5000, &mut draw);
        let cases = [(HALVED_GINI, "rebuild"), (DOUBLED_BAD_RATE, "recalibrate")];
        for (count, (world, verdict)) in caught.iter_mut().zip(cases) {
            *count += usize::from(
                monitor(&folder, portfolio(world, 10_000, &mut draw))["verdict"] == verdict,
            );
        }
    }
    assert!(caught.iter().all(|&count| count >= RUNS - 1), "{caught:?}");
}

#[test]
fn young_outcomes_and_a_few_outcomes_are_not_judged() {
    let (folder, mut draw) = (Folder::new(), draws());
    develop(&folder, 5000, &mut draw);
    let new = portfolio(USUAL, 12_000, &mut draw);
    let young = ["10", "11", "12"].iter().fold(new.clone(), |rows, month| {
        rows.replace(&format!("-{month},1"), &format!("-{month},0"))
    });
    let result = monitor(&folder, young);
    assert_eq!(result["verdict"], "stable");
    assert!(
        result["grounds"].to_string().contains("2025-10, 2025-11, 2025-12 are taken as immature"),
        "{}",
        result["grounds"]
    );

    let unknown =
        new.replace(",0\n", ",\n").replace(",1\n", ",\n") + "9,9,9,2025-01,0\n0,0,0,2025-01,1\n";
    let result = monitor(&folder, unknown);
    assert_eq!(result["verdict"], "stable");
    assert!(result["grounds"].to_string().contains("too few outcomes to judge the Gini"));
}

#[test]
fn a_climbing_psi_counts_though_the_whole_is_stable() {
    let folder = Folder::new();
    folder.run(&format!("build {DEMO} --out s.json"));
    let result = folder.json("monitor s.json demo:recent --by application_date");
    assert!(result["psi"].as_f64().unwrap() < 0.1);
    assert_eq!(result["verdict"], "watch");
}

#[test]
fn expected_bads_are_the_sum_of_the_cards_own_pds() {
    let (folder, mut draw) = (Folder::new(), draws());
    let rows = portfolio(USUAL, 4000, &mut draw);
    folder.write("d.csv", &rows);
    folder.run("build d.csv --target bad --ignore month --set align-bad-rate=0.04 --out s.json");
    let expected: f64 = numbers(folder.scored(&rows, "pd")).iter().sum();
    let bads: f64 = numbers(column_of(&rows, "bad")).iter().sum();
    let result = folder.json("monitor s.json d.csv");
    assert_near(&[result["actual_to_expected"].as_f64().unwrap()], &[bads / expected], 1e-3);
    assert_eq!(result["verdict"], "recalibrate");
}

#[test]
fn an_account_that_leaves_at_write_off_is_bad_and_one_that_repays_is_closed() {
    let mut panel = "id,month,dpd\n".to_owned();
    // How many accounts, the months that they are seen in, and their last status.
    let kinds = [(70, 0..14, 0), (15, 0..6, 120), (5, 0..12, 90), (10, 0..4, 0), (8, 9..14, 120)];
    for (kind, (accounts, months, last)) in kinds.into_iter().enumerate() {
        for (account, month) in
            (0..accounts).flat_map(|account| months.clone().map(move |month| (account, month)))
        {
            panel += &format!(
                "{kind}-{account},{month},{}\n",
                if month + 1 == months.end { last } else { 0 }
            );
        }
    }
    let folder = Folder::with("p.csv", panel);
    let call =
        "vintage p.csv --id id --month month --status dpd --bad 90+ --horizon 12 --out o.csv";
    let result = folder.json(call);
    assert_eq!(
        ["accounts", "mature", "bad_mature", "closed"].map(|key| result[key].as_u64().unwrap()),
        [108, 100, 20, 10]
    );
    let goods =
        || column_of(&folder.read("o.csv"), "bad").iter().filter(|outcome| *outcome == "0").count();
    assert_eq!(goods(), 80);
    folder.run(&format!("{call} --closed-indeterminate"));
    assert_eq!(goods(), 70);
}

#[test]
fn a_curve_levels_off_only_where_the_bads_show_it() {
    let levels_off = |accounts: usize, first_bad: &dyn Fn(usize) -> usize| {
        let history = |id: usize| {
            (0..18)
                .map(|month| format!("{id},{month},{}\n", u8::from(month >= first_bad(id))))
                .collect::<String>()
        };
        let folder = Folder::with(
            "p.csv",
            "id,month,late\n".to_owned() + &(0..accounts).map(history).collect::<String>(),
        );
        folder.json("vintage p.csv --id id --month month --status late --bad 1")["levels_off"]
            .as_u64()
    };
    assert_eq!(levels_off(600, &|id| if id < 120 { id % 6 } else { 99 }), Some(5));
    assert_eq!(levels_off(600, &|id| id / 10), None, "a steady pace");
    assert_eq!(
        levels_off(60, &|id| [3, 9].get(id).copied().unwrap_or(99)),
        None,
        "two bads show nothing"
    );
}
