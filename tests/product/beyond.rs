//! Challengers and discovery, with and without something to find.

use crate::support::*;

const BUILD: &str = "build d.csv --edition 2 --target bad --out s.json";

/// Two amounts, two numbers from -1 to 1, and noise.
fn folder(
    rows: usize,
    draw: &mut impl FnMut() -> f64,
    log_odds: impl Fn([f64; 4]) -> f64,
) -> Folder {
    let row = |_| {
        let income = (1000.0 * (2.5 * draw()).exp()).round();
        let values @ [debt, _, u, v] = [
            (500.0 * (2.5 * draw()).exp()).round(),
            income,
            2.0 * draw() - 1.0,
            2.0 * draw() - 1.0,
        ];
        format!(
            "{debt},{income},{u:.2},{v:.2},{:.2},{}\n",
            draw(),
            u8::from(draw() < 1.0 / (1.0 + (-log_odds(values)).exp()))
        )
    };
    Folder::with(
        "d.csv",
        "debt,income,u,v,noise,bad\n".to_owned() + &(0..rows).map(row).collect::<String>(),
    )
}

fn burden([debt, income, u, _]: [f64; 4]) -> f64 {
    if debt / income > 0.8 { u - 0.5 } else { u - 2.5 }
}

fn interaction([_, _, u, v]: [f64; 4]) -> f64 {
    -1.5 + u + v + if (u > 0.0) == (v > 0.0) { 1.0 } else { -1.0 }
}

#[test]
fn a_planted_ratio_is_found_and_becomes_an_ordinary_variable() {
    let folder = folder(6000, &mut draws(), burden);
    let gini =
        |result: &serde_json::Value| result["samples"]["validation"]["gini"].as_f64().unwrap();
    let (without, with) = (folder.json(BUILD), folder.json(&format!("{BUILD} --discover")));
    assert_eq!(texts(&with["discovered"], "expression"), ["debt / income"]);
    assert!(variable(&with, "debt_per_income")["in_model"] == true && gini(&with) > gini(&without));
    assert_eq!(folder.json("run s.json")["discovered"], with["discovered"]);
    assert!(
        folder
            .run("export s.json --format script")
            .0
            .contains("derive debt_per_income debt / income")
    );

    let protected = folder.json(&format!("{BUILD} --protected income --discover"));
    assert!(!protected["discovered"].to_string().contains("income"));
}

#[test]
fn a_planted_crossing_is_found() {
    let found = folder(6000, &mut draws(), interaction).json(&format!("{BUILD} --discover"));
    assert!(
        ["u_x_v", "v_x_u"].iter().any(|name| texts(&found["discovered"], "name").contains(name)),
        "{}",
        found["discovered"]
    );
}

#[test]
fn nothing_is_offered_on_noise_or_where_the_card_has_it_all() {
    let mut draw = draws();
    for run in 0..12 {
        let folder = folder(1500, &mut draw, |[_, _, u, v]| -1.5 + f64::from(run % 2) * (u + v));
        let shown = folder.json("show d.csv discovery --edition 2 --target bad");
        assert!(list(&shown["offers"]["rows"]).is_empty(), "{}", shown["offers"]);
    }
}

#[test]
fn challengers_beat_the_card_on_an_interaction_and_name_the_pair() {
    let folder = folder(2500, &mut draws(), |[_, _, u, v]| -1.0 + u + 3.0 * u * v);
    let card = folder.json(&format!("{BUILD} --set report-challengers=on"));
    let result = folder.json("challenge s.json");
    assert_eq!(
        texts(&result["models"], "name"),
        ["card", "tree", "boosting", "neural-net", "discriminant", "svm", "linear", "gam"]
    );
    assert_eq!(result["models"][0]["gini"], card["samples"]["validation"]["gini"]);
    assert_eq!(result["card_is_beaten"], true);
    let mut pair: Vec<_> =
        list(&result["gains"][0]["variables"]).iter().map(|name| name.as_str().unwrap()).collect();
    pair.sort_unstable();
    assert_eq!(pair, ["u", "v"]);
    assert!(folder.run("export s.json --format md").0.contains("the card is beaten beyond chance"));
    assert!(folder.run("challenge s.json --validation 0.02").0.contains("too few goods or bads"));
    folder.fails("challenge s.json --validation 0", "need a hold-out");
}

#[test]
fn challengers_do_not_beat_a_card_that_has_it_all() {
    let folder = folder(1500, &mut draws(), |[_, _, u, v]| {
        -2.0 + f64::from(u8::from(u > 0.0)) * 1.5 + f64::from(u8::from(v > 0.5))
    });
    folder.run(BUILD);
    let on = |threads: &str| {
        folder
            .command("challenge s.json --json")
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    let result = on("1");
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&result).unwrap()["card_is_beaten"],
        false
    );
    assert_eq!(result, on("3"));
}
