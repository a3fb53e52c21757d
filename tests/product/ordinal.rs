//! A target of grades. `tests/engines` sets the fit beside statsmodels.

use crate::support::*;

const BUILD: &str = "build d.csv --edition 2 --fit woe --target rating --order top,middle,low \
    --validation 0 \
     --out s.json";

/// The odds of a worse grade are nine times as high in b, at both splits.
fn folder() -> Folder {
    let groups = [
        ("a,top", 600),
        ("a,middle", 300),
        ("a,low", 100),
        ("b,top", 100),
        ("b,middle", 250),
        ("b,low", 350),
        ("b,withdrawn", 7),
    ];
    Folder::with(
        "d.csv",
        "x,rating\n".to_owned()
            + &groups.map(|(row, count)| format!("{row}\n").repeat(count)).concat(),
    )
}

#[test]
fn thresholds_ranking_and_predicted_grades_are_those_of_a_worked_example() {
    let folder = folder();
    assert!(folder.run(BUILD).1.contains("7 rows left out: outside the order: withdrawn"));
    let result = folder.json(BUILD);
    let woe = figures(&variable(&result, "x")["bins"], "woe");
    let coefficient = figures(&result["model"]["terms"], "estimate")[0];
    let [safe, risky] = [woe[0].max(woe[1]), woe[0].min(woe[1])].map(|woe| coefficient * woe);
    let thresholds: Vec<_> = list(&result["model"]["thresholds"])
        .iter()
        .map(|threshold| threshold.as_f64().unwrap() - safe)
        .collect();
    assert_near(&thresholds, &[1.5_f64.ln(), 9.0_f64.ln()], 1e-6);
    assert_near(&[risky - safe], &[9.0_f64.ln()], 1e-6);

    let (agreeing, disagreeing) = (600.0 * 600.0 + 300.0 * 350.0, 100.0 * 400.0 + 250.0 * 100.0);
    let pairs = 700.0 * 550.0 + 700.0 * 450.0 + 550.0 * 450.0;
    assert_near(
        &[result["samples"]["train"]["somers_d"].as_f64().unwrap()],
        &[(agreeing - disagreeing) / pairs],
        1e-12,
    );

    assert_eq!(
        folder.json(&BUILD.replace("top,middle,low", "ace,top,middle,low,worst"))["variables"],
        result["variables"],
        "grades without rows change nothing"
    );
    folder.run(BUILD);
    folder.write("new.csv", "x\na\n");
    let scored = folder.run("score s.json new.csv").0;
    assert!(scored.starts_with("score,grade\n") && scored.ends_with(",top\n"), "{scored}");
    let table = folder.json("show s.json ordinal");
    assert_eq!(figures(&table["grades"]["rows"], "as top"), [600.0, 300.0, 100.0]);
}

#[test]
fn what_has_no_meaning_for_grades_says_so() {
    let folder = folder();
    folder.run(BUILD);
    for view in ["cutoff", "backtest", "folds", "challengers"] {
        folder.fails(&format!("show s.json {view}"), "no meaning for an ordinal target");
    }
    folder.fails("run s.json --do `grades A 500 B`", "those of its outcome");
    folder.fails("run s.json --set coding=dummy", "takes no dummy coding");
    folder.fails("build d.csv --target rating --order top,best", "two values of rating at least");
    folder.fails("build d.csv --target rating --order top,low,top", "in the order twice");
    assert!(folder.run("export s.json --format md").0.contains("Somers' D on train rows"));
}
