//! Monitoring needs the session file and new data alone.

use serde_json::json;

use crate::support::*;

fn demo() -> Folder {
    let folder = Folder::new();
    folder.run(&format!("build {DEMO} --out s.json"));
    folder
}

#[test]
fn the_development_data_gives_zero_everywhere() {
    let found = demo().json("monitor s.json demo:applications");
    assert_near(&["psi", "tpsi"].map(|key| found[key].as_f64().unwrap()), &[0.0; 2], 1e-12);
    assert!(
        ["csi", "score_shift", "unseen"]
            .iter()
            .all(|key| figures(&found["variables"], key).iter().all(|&figure| figure == 0.0))
    );
    assert_eq!(found["verdict"], "stable");
}

#[test]
fn the_drifting_variable_is_named_and_the_shifts_add_up() {
    let folder = demo();
    let found = folder.json("monitor s.json demo:recent --by application_date");
    let drifting: Vec<_> = list(&found["variables"])
        .iter()
        .filter(|variable| variable["csi"].as_f64().unwrap() > 0.1)
        .map(|variable| &variable["name"])
        .collect();
    assert_eq!(drifting, ["utilisation"]);
    assert!(found["grounds"].to_string().contains("utilisation drifts"));
    assert_eq!(
        texts(&found["groups"], "name"),
        ["2025-01", "2025-02", "2025-03", "2025-04", "2025-05", "2025-06"]
    );
    let mean_booked = |data: &str| {
        let scored = folder.run(&format!("score s.json {data} --keep status")).0;
        let scores =
            numbers(column_of(&scored, "score")).into_iter().zip(column_of(&scored, "status"));
        let booked: Vec<_> =
            scores.filter(|(_, status)| status == "accepted").map(|(score, _)| score).collect();
        booked.iter().sum::<f64>() / booked.len() as f64
    };
    assert_near(
        &[figures(&found["variables"], "score_shift").iter().sum()],
        &[mean_booked("demo:recent") - mean_booked("demo:applications")],
        1e-8,
    );
}

#[test]
fn each_verdict_has_its_ground_and_an_alert_its_exit_code() {
    let folder = Folder::with("d.csv", grouped("x", &[("a", 900, 100), ("b", 600, 400)]));
    folder.run("build d.csv --target bad --validation 0 --do `cutoff 520` --out s.json");
    std::fs::remove_file(folder.path("d.csv")).unwrap();
    let cases = [
        ("stable", [(450, 50), (300, 200)]),
        ("watch", [(630, 70), (180, 120)]),
        ("recalibrate", [(410, 90), (200, 300)]),
        ("rebuild", [(375, 125), (375, 125)]),
    ];
    for (verdict, [a, b]) in cases {
        folder.write("new.csv", grouped("x", &[("a", a.0, a.1), ("b", b.0, b.1)]));
        assert_eq!(folder.json("monitor s.json new.csv")["verdict"], verdict);
        let code = folder
            .command("monitor s.json new.csv --fail-on recalibrate")
            .output()
            .unwrap()
            .status
            .code();
        assert_eq!(code, Some(if ["stable", "watch"].contains(&verdict) { 0 } else { 3 }));
    }

    folder.write(
        "new.csv",
        format!(
            "x,said,month\n{}{}{}a,no,2\n",
            "a,yes,1\n".repeat(139),
            "b,yes,1\n".repeat(60),
            "b,no,1\n".repeat(40)
        ),
    );
    let found = folder.json(
        "monitor s.json new.csv --decision said --rejected no --by month --set psi-watch=0.2",
    );
    let index = |share: f64| (share - 0.5) * (share / (1.0 - share)).ln();
    assert_near(
        &["psi", "tpsi"].map(|key| found[key].as_f64().unwrap()),
        &[index(139.0 / 199.0), index(140.0 / 240.0)],
        1e-12,
    );
    assert_eq!(
        found["overrides"],
        json!({ "low_side": 60, "below_cutoff": 100, "high_side": 1, "above_cutoff": 140 })
    );
    assert_eq!(
        (&found["gini"], &found["verdict"], &found["groups"][1]["too_few"]),
        (&json!(null), &json!("stable"), &json!(true))
    );
    assert!(
        !folder
            .run("monitor s.json new.csv --decision said --rejected no --by month")
            .0
            .contains("NaN")
    );
}

#[test]
fn an_outcome_that_development_never_saw_is_not_good_and_exclusions_cause_no_drift() {
    let folder = Folder::with(
        "d.csv",
        grouped("x,n", &[("a,1", 900, 100), ("b,1", 600, 400), ("b,2", 0, 100)]),
    );
    folder.run("build d.csv --target bad --do `exclude n = 2` --validation 0 --out s.json");
    folder.write("new.csv", folder.read("d.csv") + &"a,1,2\n".repeat(300));
    let found = folder.json("monitor s.json new.csv");
    assert_near(
        &[found["actual_to_expected"].as_f64().unwrap()],
        &[600.0 / (0.1 * 1000.0 + 0.4 * 1100.0)],
        1e-6,
    );
    assert_eq!(folder.json("monitor s.json d.csv")["psi"], 0.0);
    assert!(
        folder.run("monitor s.json new.csv").1.contains("300 rows neither bad (1) nor good (0)")
    );
}
