//! Values that edition 3 looks at more closely: codes, labels of amounts, row numbers, gaps and
//! counts.

use serde_json::Value;

use crate::support::*;

/// A file of `other` and `x`. `draw` gives each row's x, and its part of the log-odds.
fn with_x(rows: usize, mut draw: impl FnMut(&mut Dice, usize) -> (String, f64)) -> Folder {
    let row = |dice: &mut Dice, number: usize| {
        let (other, (x, risk)) = (dice.normal(), draw(dice, number));
        format!("{other:.1},{x},{}", dice.bad(-1.6 + 0.7 * other + risk))
    };
    Folder::with("d.csv", simulated("other,x,bad", rows, 1, row))
}

fn built(folder: &Folder, options: &str) -> Value {
    folder.json(&format!("build d.csv --target bad --edition 3 {options}"))
}

fn codes(built: &Value) -> Vec<f64> {
    let bins = list(&variable(built, "x")["bins"]);
    bins.iter().filter_map(|bin| bin["holds"]["codes"][0].as_f64()).collect()
}

#[test]
fn rare_codes_above_a_count_are_found() {
    let folder = with_x(8000, |dice, row| match row % 1000 {
        0 => ("96".into(), 1.0),
        1 => ("98".into(), 1.0),
        _ => {
            let count = (14.0 * dice.uniform().powi(4)).floor();
            (count.to_string(), 0.2 * count)
        }
    });
    assert_eq!(codes(&built(&folder, "")), [96.0, 98.0]);
    assert!(codes(&built(&folder, "--set inspect-values=off")).is_empty());
}

#[test]
fn a_zero_far_below_a_score_is_a_code_and_one_below_an_amount_is_not() {
    let with_zeros = |least: f64, range: f64| {
        with_x(2500, move |dice, _| {
            let share = dice.uniform();
            if dice.uniform() < 0.08 {
                ("0".into(), 0.0)
            } else {
                ((least + range * share).round().to_string(), 1.0 - 2.0 * share)
            }
        })
    };
    let score = with_zeros(300.0, 550.0);
    assert_eq!(codes(&built(&score, "")), [0.0]);
    assert_eq!(
        built(&score, "--do `offset x`")["samples"],
        built(&score, "--do `special x 0` --do `offset x`")["samples"]
    );
    assert!(codes(&built(&with_zeros(100.0, 5000.0), "")).is_empty());
}

#[test]
fn prices_that_end_in_nines_are_ordinary_numbers() {
    for prices in [
        [499.0, 999.0, 1999.0, 2999.0, 4999.0, 9999.0],
        [99.0, 199.0, 299.0, 349.0, 399.0, 999.0],
        [500.0, 1000.0, 2500.0, 5000.0, 7500.0, 9999.0],
        [5.0, 9.0, 19.0, 29.0, 39.0, 99.0],
    ] {
        let folder = with_x(2500, |dice, _| {
            let place = dice.pick(&[0, 1, 2, 3, 4, 5]);
            (f64::to_string(&prices[place]), 0.4 * place as f64 - 1.0)
        });
        assert!(codes(&built(&folder, "")).is_empty(), "{prices:?}");
    }
    let terms = with_x(2500, |dice, _| (dice.pick(&[6, 12, 24, 36, 999]).to_string(), 0.0));
    assert_eq!(codes(&built(&terms, "")), [999.0]);
}

#[test]
fn no_bin_runs_across_the_gap_to_mistyped_values() {
    for slip in [10.0, 0.1] {
        let folder = with_x(3000, |dice, _| {
            let share = dice.uniform();
            let is_mistyped = dice.uniform() < 0.04;
            let score = (600.0 + 160.0 * share).round() * if is_mistyped { slip } else { 1.0 };
            (
                format!("{score:.2}"),
                if is_mistyped { 2.0 * f64::log10(slip).signum() } else { 1.5 - 3.0 * share },
            )
        });
        let gap = if slip > 1.0 { 760.0..=6000.0 } else { 77.0..=600.0 };
        for fit in ["smooth", "woe"] {
            let built = built(&folder, &format!("--fit {fit}"));
            let mut cuts = list(&variable(&built, "x")["bins"])
                .iter()
                .filter_map(|bin| bin["holds"]["range"]["low"].as_f64());
            assert!(cuts.any(|cut| gap.contains(&cut)), "{slip} in the {fit} fit");
        }
    }
}

#[test]
fn a_few_safe_mistyped_values_do_not_lift_the_worst_real_ones() {
    let folder = with_x(8000, |dice, _| {
        let share = dice.uniform();
        let score = (600.0 + 160.0 * share).round();
        let is_mistyped = dice.uniform() < 0.012;
        if is_mistyped {
            (format!("{:.1}", score / 10.0), -3.0)
        } else {
            (format!("{score}"), 0.5 - 3.0 * share)
        }
    });
    let built = built(&folder, "");
    let bins = list(&variable(&built, "x")["bins"]);
    let first_cut = bins[1]["holds"]["range"]["low"].as_f64().unwrap();
    assert!((77.0..=600.0).contains(&first_cut), "{first_cut}");
    let points = |at: usize| bins[at]["points"].as_f64().unwrap();
    assert!(points(1) < points(2));
}

#[test]
fn the_intervals_of_r_are_put_in_order_of_size() {
    const LEVELS: [&str; 4] = ["[0,500]", "(500,1e+03]", "(1e+03,5e+03]", "(5e+03,2e+04]"];
    let folder = with_x(2500, |dice, _| {
        let place = dice.pick(&[0, 1, 2, 3]);
        (format!("\"{}\"", LEVELS[place]), 0.7 * place as f64 - 1.0)
    });
    let built = built(&folder, "");
    let order: Vec<_> = list(&variable(&built, "x")["bins"])
        .iter()
        .map(|bin| &bin["holds"]["categories"][0])
        .collect();
    assert_eq!(
        (order, &variable(&built, "x")["trend"]),
        (LEVELS.map(Value::from).iter().collect(), &"rising".into())
    );
}

#[test]
fn a_row_index_with_holes_is_set_aside_and_an_amount_is_not() {
    let index = with_x(2000, |dice, row| {
        ((3 * row + dice.pick(&[0, 1, 2])).to_string(), row as f64 / 1000.0 - 1.0)
    });
    assert!(reason_for(&built(&index, ""), "x").starts_with("an identifier"));
    assert_eq!(members_of(&built(&index, "--do `keep x`")), ["other", "x"]);

    // Two frames were joined, so each number comes twice.
    let joined =
        with_x(2000, |_, row| ((row % 1000).to_string(), (row % 1000) as f64 / 500.0 - 1.0));
    assert_eq!(members_of(&built(&joined, "")), ["other", "x"]);
    joined.write("d.csv", joined.read("d.csv").replacen(",x,", ",__index_level_0__,", 1));
    assert_eq!(members_of(&built(&joined, "")), ["other"]);
}

#[test]
fn a_table_of_counts_gives_the_card_and_the_tests_of_its_accounts() {
    let mut dice = Dice::new(1);
    let (mut counted, mut accounts) =
        (String::from("age,home,bad,n\n"), String::from("age,home,bad\n"));
    for (age, home) in (2..8).flat_map(|age| ["own", "rent", "other"].map(|home| (age, home))) {
        let bads = 100.0 / f64::from(age) * if home == "rent" { 2.0 } else { 1.0 };
        for (bad, count) in [(0, 150.0 + 60.0 * dice.uniform()), (1, bads)] {
            counted += &format!("{age}0,{home},{bad},{}\n", count as usize);
            accounts += &format!("{age}0,{home},{bad}\n").repeat(count as usize);
        }
    }
    let expected = built(&Folder::with("d.csv", accounts), "");
    let folder = Folder::with("d.csv", counted);
    for kind in ["", "--weight-kind frequency"] {
        let found = built(&folder, &format!("--weight n {kind} --do deduplicate --out s.json"));
        assert_eq!(
            (&found["samples"], &found["model"]),
            (&expected["samples"], &expected["model"])
        );
    }
    let numbered = |(row, line): (usize, &str)| {
        format!("{},{line}\n", if row == 0 { "cell".into() } else { row.to_string() })
    };
    let with_numbers = Folder::with(
        "d.csv",
        folder.read("d.csv").lines().enumerate().map(numbered).collect::<String>(),
    );
    assert_eq!(built(&with_numbers, "--weight n --ignore cell")["samples"], expected["samples"]);
    let findings = &folder.json("show s.json findings")["findings"]["rows"];
    assert_eq!(texts(findings, "check"), ["counts"]);
    let earlier = folder.run("build d.csv --target bad --edition 1 --weight n").1;
    assert!(
        earlier.contains("a table of counts") && earlier.contains("set split-counts on"),
        "{earlier}"
    );
}
