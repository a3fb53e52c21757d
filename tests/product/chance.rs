//! Noise is told from signal, by simulation.

use serde_json::Value;

use crate::support::*;

/// 1,500 applicants, with so many random numbers and as many random categories of 2 to 60 levels.
pub fn with_noise(columns: usize) -> Folder {
    let mut draw = draws();
    // The applicants were made from the start of this sequence.
    for _ in 0..10_000 {
        draw();
    }
    let mut text: String =
        (0..columns).map(|column| format!("noise_n{column},noise_c{column},")).collect();
    text += "age,income,home,bad\n";
    for row in applicants(1500) {
        for column in 0..columns {
            text +=
                &format!("{:.3},c{},", draw(), (draw() * (2 + column * 7 % 59) as f64) as usize);
        }
        text += &(row.join(",") + "\n");
    }
    Folder::with("d.csv", text)
}

/// How many of the random variables, and of the real ones, have this field true.
pub fn counted(result: &Value, field: &str) -> (usize, usize) {
    let having = list(&result["variables"]).iter().filter(|variable| variable[field] == true);
    let (noise, real): (Vec<_>, Vec<_>) =
        having.partition(|variable| variable["name"].as_str().unwrap().starts_with("noise"));
    (noise.len(), real.len())
}

#[test]
fn the_iv_of_noise_is_within_chance_nineteen_times_in_twenty_and_it_stays_out() {
    let folder = with_noise(100);
    let call = "build d.csv --target bad --validation 0 --min-iv 0";
    let allowed = folder.json(&format!("{call} --set allow-for-binning=on"));
    // 200 trials at 5% give over 17 about once in 100.
    let (marked, real) = counted(&allowed, "within_chance");
    assert!(marked >= 183 && real == 0, "{marked} and {real}");
    let (admitted, real) = counted(&allowed, "in_model");
    assert!(admitted <= 10 && real == 3, "{admitted} and {real}");
    assert!(
        texts(&allowed["variables"], "name")[..2].iter().all(|name| !name.starts_with("noise"))
    );
}

#[test]
fn locking_the_bins_of_noise_does_not_make_it_signal() {
    let result = with_noise(9)
        .json("build d.csv --target bad --set allow-for-binning=on --do `lock noise_c8`");
    assert_eq!(variable(&result, "noise_c8")["strength"], "within chance");
}

#[test]
fn the_first_step_has_the_score_test_which_for_two_groups_is_pearsons() {
    let folder = Folder::with("d.csv", grouped("x", &[("0", 900, 100), ("1", 100, 300)]));
    let step = &folder.json("show d.csv model --target bad --validation 0")["steps"]["rows"][0];
    let pearson =
        1400.0 * (900.0 * 300.0 - 100.0 * 100.0f64).powi(2) / (1000.0 * 400.0 * 1000.0 * 400.0);
    assert_near(&[step["chi_square"].as_f64().unwrap()], &[pearson], 1e-5);
    assert_eq!(step["test"], "score");
}
