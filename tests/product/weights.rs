//! What weights and inferred rejects are worth as evidence.

use serde_json::Value;

use crate::support::*;

fn errors(result: &Value) -> Vec<f64> {
    figures(&result["model"]["terms"], "std_error")
}

/// Every bad is kept, and one good in ten. Of flagged accounts 20% are bad, and of the other half
/// 5%.
fn undersampled(draw: &mut impl FnMut() -> f64) -> String {
    let mut rows = "flag,w,bad\n".to_owned();
    for _ in 0..3000 {
        let flag = usize::from(draw() < 0.5);
        if draw() < [0.05, 0.2][flag] {
            rows += &format!("{flag},1,1\n");
        } else if draw() < 0.1 {
            rows += &format!("{flag},10,0\n");
        }
    }
    rows
}

#[test]
fn intervals_under_sampling_weights_cover_the_truth_95_times_in_100() {
    let log_odds_ratio = (0.2_f64 / 0.8 / (0.05 / 0.95)).ln();
    // The share of bads that are flagged, less that of goods.
    let gini = 0.2 / 0.25 - 0.8 / 1.75;
    let (folder, mut draw, mut covered) = (Folder::new(), draws(), [0, 0]);
    for _ in 0..100 {
        folder.write("d.csv", undersampled(&mut draw));
        let result = folder
            .json("build d.csv --target bad --weight w --weight-kind sampling --validation 0");
        let woe = figures(&variable(&result, "flag")["bins"], "woe");
        let [estimate, error] = ["estimate", "std_error"]
            .map(|key| (figures(&result["model"]["terms"], key)[0] * (woe[0] - woe[1])).abs());
        covered[0] += usize::from((estimate - log_odds_ratio).abs() < 1.96 * error);
        let interval = &result["samples"]["train"]["auc_interval"];
        let [low, high] = [0, 1].map(|end| {
            2.0 * interval[end].as_f64().unwrap_or_else(|| panic!("{}", result["samples"])) - 1.0
        });
        covered[1] += usize::from((low..high).contains(&gini));
    }
    assert!(covered.iter().all(|count| (90..=99).contains(count)), "{covered:?}");
}

#[test]
fn sampling_weights_times_any_number_give_the_same_card_and_errors() {
    let built = |factor: f64, options: &str| {
        let weighted = applicants(1500).into_iter().zip([1.0, 2.0, 5.0].into_iter().cycle());
        let rows: String = weighted
            .map(|(row, weight)| format!("{},{}\n", row.join(","), weight * factor))
            .collect();
        let folder = Folder::with("d.csv", format!("age,income,home,bad,w\n{rows}"));
        let result =
            folder.json(&format!("build d.csv --target bad --weight w {options} --out s.json"));
        (folder.scored(&applicants_csv(50), "score"), errors(&result))
    };
    let (scores, errors) = built(1.0, "--edition 2");
    for factor in [1.0 / 4096.0, 1000.0] {
        let other = built(factor, "--edition 2");
        assert_eq!(other.0, scores);
        assert_near(&other.1, &errors, 1e-6);
    }
    assert_eq!(built(1.0 / 4096.0, "").0, built(1.0, "--weight-kind sampling").0);
}

#[test]
fn inferred_rejects_do_not_narrow_the_errors() {
    let folder = Folder::new();
    let known = folder.json(&format!("build {DEMO}"));
    let inferred = folder
        .json(&format!("build {DEMO} --infer fuzzy --set hold-bins=on --set reject-rate=0.7"));
    assert_near(&errors(&inferred), &errors(&known), 1e-6);
}

#[test]
fn parcelling_resolves_where_the_rejects_are() {
    // Nearly all rejects are in the worst group, which is a twentieth of the accepts.
    let accepts = grouped("x", &[("1", 40, 60), ("2", 90, 10), ("3", 855, 45), ("4", 882, 18)]);
    let folder = Folder::with("d.csv", accepts);
    folder.write("r.csv", "x\n".to_owned() + &"1\n".repeat(900) + &"2\n".repeat(100));
    let result = folder.json(
        "build d.csv --edition 2 --fit woe --target bad --validation 0 --rejects r.csv --infer \
         parcelling --do `cut x 2 3 4`",
    );
    let share = |key: &str| result["inference"][key].as_f64().unwrap();
    assert_near(
        &[share("bads") / (share("bads") + share("goods"))],
        &[0.9 * 0.6 + 0.1 * 0.1],
        1e-9,
    );
}

#[test]
fn rejects_can_be_weighed_by_acceptance_or_only_the_worst_reclassified() {
    let folder = Folder::with("d.csv", grouped("x", &[("a", 60, 40), ("b", 810, 90)]));
    folder.write("r.csv", "x\n".to_owned() + &"a\n".repeat(300) + &"b\n".repeat(900));
    let inferred = |options: &str| {
        let result = folder.json(&format!(
            "build d.csv --target bad --validation 0 --rejects r.csv {options} --out s.json"
        ));
        ["goods", "bads"].map(|key| result["inference"][key].as_f64().unwrap())
    };
    assert_near(&inferred("--infer all-bad --set worst-share=20%"), &[0.0, 300.0], 1e-9);
    // A quarter of a are accepted, and half of b.
    assert_near(
        &inferred("--set weigh-by-acceptance=on"),
        &[75.0 * 0.6 + 450.0 * 0.9, 75.0 * 0.4 + 450.0 * 0.1],
        0.05,
    );
    let shown = folder.json("show s.json inference --do `preset 600-at-10`");
    assert_near(&figures(&shown["measures"]["rows"], "bad_rate"), &[0.13, 205.0 / 1525.0], 1e-4);
    assert_eq!(texts(&shown["measures"]["rows"], "rests_on"), ["known outcomes", "inference"]);
}
