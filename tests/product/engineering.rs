//! Constraints hold in both fits, and the rest of the model adapts to them.

use serde_json::Value;

use crate::support::*;

const FITS: [&str; 2] = ["smooth", "woe"];

fn line(fit: &str, script: &str, folder: &Folder) -> String {
    folder.write("script.txt", script.replace("; ", "\n"));
    format!(
        "build d.csv --target bad --edition 2 --fit {fit} --validation 0 --script script.txt \
         --out s.json"
    )
}

fn of_bins(built: &Value, name: &str, key: &str) -> Vec<f64> {
    figures(&variable(built, name)["bins"], key)
}

/// The bad rate dips at x = 3.
fn dipping() -> Folder {
    Folder::with(
        "d.csv",
        grouped("x", &[("1", 900, 100), ("2", 700, 300), ("3", 800, 200), ("4", 500, 500)]),
    )
}

#[test]
fn a_trend_holds_over_typed_bins() {
    let folder = dipping();
    for (fit, trend) in
        [("smooth", "rising"), ("woe", "rising"), ("smooth", "monotone"), ("woe", "monotone")]
    {
        let points = of_bins(
            &folder.json(&line(fit, &format!("cut x 2 3 4; trend x {trend}"), &folder)),
            "x",
            "points",
        );
        assert!(
            points[0] > points[1] && points[1] == points[2] && points[2] > points[3],
            "{fit}: {points:?}"
        );
    }
}

#[test]
fn tied_bins_have_the_woe_of_their_rows_together() {
    let folder = dipping();
    let woe = |goods: f64, bads: f64| (goods / 2900.0 / (bads / 1100.0)).ln();
    let tied =
        of_bins(&folder.json(&line("woe", "cut x 2 3 4; tie x 1 3", &folder)), "x", "fitted");
    assert_near(
        &tied,
        &[woe(1700.0, 300.0), woe(700.0, 300.0), woe(1700.0, 300.0), woe(500.0, 500.0)],
        1e-12,
    );
    let points = of_bins(
        &folder.json(&line("smooth", "cut x 2 3 4; trend x none; tie x 1 4; keep x", &folder)),
        "x",
        "points",
    );
    assert_eq!(points[0], points[3]);
}

#[test]
fn a_neutral_bin_scores_as_an_unseen_value() {
    let folder = dipping();
    for fit in FITS {
        assert_eq!(
            of_bins(&folder.json(&line(fit, "cut x 2 3 4; neutral x 1", &folder)), "x", "fitted")
                [0],
            0.0
        );
        let scores = folder.scored("x,id\n1,a\n,b\n", "score");
        assert_eq!(scores[0], scores[1]);
    }
}

#[test]
fn constraints_that_cannot_all_hold_are_named() {
    let folder = dipping();
    for fit in FITS {
        let opposed =
            line(fit, "cut x 2 3 4; trend x rising; neutral x 1; woe x 3 0.5 policy", &folder);
        folder.fails(&opposed, "bin < 2 is neutral; bin [3, 4) is at WOE 0.5; the trend is rising");
        let tied = line(fit, "cut x 2 3 4; tie x 1 4; points x 1 500; points x 4 510", &folder);
        folder.fails(
            &tied,
            "bin < 2 is at 500 points; bin >= 4 is at 510 points; bins < 2 and >= 4 are tied",
        );
    }
    let unordered = Folder::with("d.csv", grouped("job", &[("cook", 90, 10), ("clerk", 70, 30)]));
    unordered.fails(&line("woe", "trend job rising", &unordered), "have no order");
}

#[test]
fn the_pd_follows_own_points_and_still_matches_the_bad_rate() {
    let rows = applicants_csv(4000);
    let (folder, bad_rate) =
        (Folder::with("d.csv", &rows), mean(&numbers(column_of(&rows, "bad"))));
    for fit in FITS {
        let built = folder.json(&line(fit, "set decimals 3; points income missing 140", &folder));
        assert_eq!(of_bins(&built, "income", "points").last(), Some(&140.0));
        let [scores, pds] = ["score", "pd"].map(|column| numbers(folder.scored(&rows, column)));
        let by_scale: Vec<_> =
            pds.iter().map(|pd| 600.0 + 20.0 * ((1.0 - pd) / pd / 50.0).log2()).collect();
        assert_near(&scores, &by_scale, 0.02);
        assert_near(&[mean(&pds)], &[bad_rate], 1e-5);

        let costs = folder.json("show s.json fits");
        let held = &costs["constraints"]["rows"][0];
        let free = folder.json(&line(fit, "set decimals 3", &folder));
        let gini = |built: &Value| built["samples"]["train"]["gini"].as_f64().unwrap();
        assert_eq!(held["held"], "Missing at 140 points");
        assert_near(&[held["train_cost"].as_f64().unwrap()], &[gini(&free) - gini(&built)], 1e-12);
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn an_offset_keeps_its_slope_and_leaves_only_what_it_misses() {
    let (mut draw, mut text) = (draws(), String::from("old,known,new,bad\n"));
    for _ in 0..20_000 {
        let (known, hidden, new) = ((4.0 * draw()).floor(), draw(), (2.0 * draw()).floor());
        let risk = -3.0 + 0.5 * known + 2.0 * hidden;
        let bad = u8::from(draw() < 1.0 / (1.0 + (-risk - 0.8 * new).exp()));
        text += &format!("{:.1},{known},{new},{bad}\n", 500.0 - 40.0 * risk / 2f64.ln());
    }
    let folder = Folder::with("d.csv", text);
    for (fit, slope, tolerance) in
        [("smooth", "pdo 40", 2.5), ("woe", "pdo 40", 2.5), ("smooth", "", 4.0)]
    {
        let built = folder.json(&line(fit, &format!("ignore old; offset old {slope}"), &folder));
        assert_eq!(texts(&built["model"]["terms"], "name"), ["old", "new"], "{fit}");
        // 80 old points are two doublings, give or take a band, and 0.8 in log-odds is 23 points.
        let scores = numbers(folder.scored("old,known,new\n530,0,0\n610,0,0\n610,0,1\n", "score"));
        assert_near(&[scores[1] - scores[0]], &[40.0], tolerance);
        assert_near(&[scores[1] - scores[2]], &[23.0], 3.0);
    }
    folder.fails(&line("woe", "offset old; drop old", &folder), "old is the offset");
}
