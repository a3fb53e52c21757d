//! Bad definition, samples, variable reduction, reject inference and strategy.

use serde_json::{Value, json};

use crate::support::*;

/// Account 1 is good, 2 bad, 3 bad too late, 4 indeterminate, 5 immature, 6 immature though bad, 7
/// has a gap.
fn panel() -> String {
    let histories: [&[i32]; 7] = [
        &[0, 0, 0, 0],
        &[0, 60, 90],
        &[0, 30, 0, 120],
        &[0, 60, 0],
        &[0, 0],
        &[60, 90],
        &[0, -1, 0, 0],
    ];
    let rows = histories.iter().zip(1..).flat_map(|(history, id)| {
        history
            .iter()
            .zip(0..)
            .filter(|(days, _)| **days >= 0)
            .map(move |(days, month)| format!("{id},{},{days}\n", 202301 + month + id / 5))
    });
    // Newest first, since the order of rows must not matter.
    rows.fold(String::new(), |text, row| row + &text)
}

#[test]
fn a_panel_gives_each_account_its_outcome() {
    let folder = Folder::with("panel.csv", format!("id,month,dpd\n{}", panel()));
    let found = folder.json(
        "vintage panel.csv --id id --month month --status dpd --bad 90+ --indeterminate 60-89 \
         --horizon 3 --out o.csv",
    );
    assert_eq!(
        ["accounts", "mature", "bad_mature", "ever_bad", "bad_in_horizon"]
            .map(|key| found[key].as_u64().unwrap()),
        [7, 7, 2, 3, 2]
    );
    assert_eq!(
        column_of(&folder.read("o.csv"), "outcome"),
        ["good", "bad", "closed", "indeterminate", "good", "bad", "good"]
    );
    assert_eq!(found["cohorts"][0]["curve"], json!([0.0, 0.0, 0.25, 0.5, 0.5]));
    assert_eq!(found["roll_rates"]["counts"][2], json!([1.0, 0.0, 0.0, 2.0, 0.0]));

    folder.write("d.csv", "id,x\n1,1\n2,2\n3,3\n4,4\n5,5\n8,8\n");
    let joined = folder.json(
        "check d.csv --do `panel panel.csv id month dpd bad 90+ indeterminate 60 horizon 3` --do \
         `join-panel id`",
    );
    assert_eq!((&joined["target"]["goods"], &joined["target"]["bads"]), (&json!(3), &json!(1)));
    assert_eq!(figures(&joined["target"]["left_out"], "rows"), [1.0; 2]);
}

fn with_columns(
    count: usize,
    header: &str,
    more: impl Fn(usize, &mut [String; 4]) -> String,
) -> String {
    let rows = applicants(count)
        .into_iter()
        .enumerate()
        .map(|(index, mut row)| (more(index, &mut row), row.join(",")));
    rows.fold(format!("{header},age,income,home,bad\n"), |text, (more, row)| {
        format!("{text}{more},{row}\n")
    })
}

#[test]
fn changing_validation_rows_changes_no_bin_and_no_coefficient() {
    let build = |is_changed: bool| {
        let text = with_columns(1200, "part", |index, row| {
            if index % 3 == 0 && is_changed {
                (row[1], row[3]) = ("99999".into(), (index % 2).to_string());
            }
            if index % 3 == 0 { "test" } else { "train" }.into()
        });
        Folder::with("d.csv", text).json(
            "build d.csv --target bad --bad 1 --do `sample-column part` --do `fill income mean` \
             --do `outliers income cap`",
        )
    };
    let (before, after) = (build(false), build(true));
    assert!(before["variables"] == after["variables"] && before["model"] == after["model"]);
    assert_ne!(before["samples"]["validation"], after["samples"]["validation"]);
}

#[test]
fn samples_follow_the_split_the_dates_the_customer_and_the_population_rate() {
    let folder = Folder::with(
        "d.csv",
        with_columns(1200, "day,customer", |index, _| {
            format!("2023-{:02}-28,c{}", 1 + index / 100, index / 12)
        }),
    );
    let samples = |options: &str| {
        folder.json(&format!("build d.csv --target bad {options}"))["samples"].clone()
    };
    let count = |samples: &Value, name: &str, key: &str| samples[name][key].as_f64().unwrap();
    let split = samples("");
    for key in ["goods", "bads"] {
        assert_eq!(
            count(&split, "validation", key),
            (0.3 * (count(&split, "train", key) + count(&split, "validation", key))).round()
        );
    }
    assert_ne!(samples("--seed 2"), split);
    let dated = samples(
        "--validation 0 --do `date day` --do `window 2023-02 2023-08` --do `out-of-time autumn \
         2023-09 2023-11-27`",
    );
    assert_eq!([count(&dated, "train", "rows"), count(&dated, "autumn", "rows")], [700.0, 200.0]);
    for seed in 1..4 {
        assert_eq!(
            count(
                &samples(&format!("--seed {seed} --do `customer customer`")),
                "validation",
                "rows"
            ) % 12.0,
            0.0
        );
    }
    let restored = samples("--set population-bad-rate=0.02");
    assert_near(
        &[count(&restored, "train", "bads") / count(&restored, "train", "goods")],
        &[2.0 / 98.0],
        1e-12,
    );
}

#[test]
fn the_score_chart_names_an_out_of_time_sample_as_it_was_typed() {
    let rows = (0..400).map(|row| {
        format!("2023-0{}-01,{},{}\n", 1 + row / 200, row % 2, u8::from(row % 10 < [1, 6][row % 2]))
    });
    let folder = Folder::with("d.csv", format!("day,x,bad\n{}", rows.collect::<String>()));
    for name in ["q4", "осень", "autumn"] {
        let (shown, _) = folder.run(&format!(
            "show d.csv points --target bad --validation 0 --do `date day` --do `out-of-time \
             {name} 2023-02 2023-02`"
        ));
        // Of 10 rows, x = 1 has 3 of the 4 bads and 2 of the 6 goods: a Gini of 3/4 - 2/6.
        assert!(shown.contains(&format!("Gini train 0.417, {name} 0.417")), "{shown}");
    }
}

#[test]
fn the_analyst_chooses_which_of_a_correlated_pair_stays() {
    let folder = Folder::new();
    let reason = |options: &str, name: &str| {
        variable(&folder.json(&format!("build {DEMO} {options}")), name)["reason"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    assert!(
        reason("--do `prefer annual_income monthly_income`", "monthly_income")
            .ends_with("with annual_income")
    );
    assert!(
        reason("--do `prefer monthly_income annual_income`", "annual_income")
            .ends_with("with monthly_income")
    );
    assert!(
        reason(
            "--max-corr 1 --set max-vif=3 --do `prefer monthly_income annual_income`",
            "annual_income"
        )
        .starts_with("VIF")
    );
    assert_eq!(
        list(&folder.json(&format!("build {DEMO} --set max-variables=3"))["model"]["terms"]).len(),
        3
    );
}

#[test]
fn marginal_iv_is_the_whole_iv_of_an_independent_variable_and_nothing_for_a_copy() {
    let folder = Folder::with(
        "d.csv",
        grouped(
            "a,copy,b",
            &[("x,x,p", 600, 50), ("x,x,q", 200, 50), ("y,y,p", 300, 150), ("y,y,q", 100, 150)],
        ),
    );
    let call = "show d.csv marginal --target bad --validation 0 --do `drop b`";
    let rows = &folder.json(call)["variables"]["rows"];
    assert_near(&[find(rows, "variable", "copy")["marginal_iv"].as_f64().unwrap()], &[0.0], 1e-9);
    // The model, of a alone, spreads each level's bads over b by rows.
    let expected_bads = 250.0 / 900.0 * 100.0 + 250.0 / 700.0 * 300.0;
    let gap = |goods: f64, bads: f64, expected: f64| {
        (goods / 1200.0 - bads / 400.0)
            * ((goods / bads).ln() - ((goods + bads - expected) / expected).ln())
    };
    let by_hand = gap(300.0, 200.0, expected_bads) + gap(900.0, 200.0, 400.0 - expected_bads);
    assert_near(&[find(rows, "variable", "b")["marginal_iv"].as_f64().unwrap()], &[by_hand], 1e-9);
}

/// Accepts are 10% bad in group a and 40% in b. There are 20 rejects in a and 60 in b.
fn with_rejects() -> Folder {
    let folder = Folder::with(
        "d.csv",
        grouped(
            "group,later",
            &[("a,700", 90, 0), ("a,500", 0, 10), ("b,700", 50, 0), ("b,500", 10, 40)],
        ),
    );
    folder.write(
        "r.csv",
        format!(
            "elsewhere,GROUP,later\n{}{}{}",
            "0,a,700\n".repeat(20),
            "1,b,500\n".repeat(45),
            ",b,700\n".repeat(15)
        ),
    );
    folder
}

const INFER: &str = "build d.csv --target bad --validation 0 --ignore later --rejects r.csv";

#[test]
fn each_inference_method_adds_the_goods_and_bads_of_its_definition() {
    let folder = with_rejects();
    let cases = [
        ("fuzzy", "", (54.0, 26.0)),
        ("fuzzy", "--set uplift=3", (35.0, 45.0)),
        ("fuzzy", "--set reject-rate=0.5", (135.0, 65.0)),
        ("hard-cutoff", "--set bad-below=520", (20.0, 60.0)),
        ("iterative", "--set bad-below=520", (20.0, 60.0)),
        ("parcelling", "--set uplift=2", (28.0, 52.0)),
        ("proportional", "", (60.0, 20.0)),
        ("all-bad", "", (0.0, 80.0)),
        ("neighbours", "--set neighbours=5", (54.0, 26.0)),
        ("`outside elsewhere`", "", (20.0, 45.0)),
        ("`bureau later`", "", (42.5, 37.5)),
    ];
    for (method, options, (goods, bads)) in cases {
        let found = &folder.json(&format!("{INFER} --infer {method} {options}"))["inference"];
        assert_near(
            &["goods", "bads"].map(|key| found[key].as_f64().unwrap()),
            &[goods, bads],
            1e-6,
        );
    }
    let reweighted = folder.json(&format!("{INFER} --infer reweighting"));
    assert_near(&figures(&variable(&reweighted, "group")["bins"], "bads"), &[12.0, 64.0], 1e-9);
    assert_eq!(reweighted["samples"]["train"]["bads"], 50, "metrics stay on known outcomes");
    let manual =
        folder.json(&format!("{INFER} --infer manual --do `woe group b -1.5 cherry-picked`"));
    assert_eq!(figures(&variable(&manual, "group")["bins"], "woe")[1], -1.5);
}

#[test]
fn a_method_says_what_it_lacks() {
    let folder = with_rejects();
    folder.fails("build d.csv --target bad --ignore later --infer fuzzy", "needs rejects");
    folder.fails(&format!("{INFER} --infer bureau"), "needs the column of the later bureau score");
    folder.fails(&format!("{INFER} --infer outside"), "needs the column");
    folder.fails(&format!("{INFER} --infer manual"), "needs an override");
}

#[test]
fn fuzzy_with_no_uplift_and_fixed_bins_returns_the_accepts_only_coefficients() {
    let built = Folder::new().json(&format!("build {DEMO} --infer fuzzy --set hold-bins=on"));
    assert!(built["inference"]["bads"].as_f64().unwrap() > 100.0);
    assert_near(
        &figures(&built["model"]["terms"], "estimate"),
        &figures(&built["inference"]["accepts_only"]["terms"], "estimate"),
        1e-7,
    );
}

#[test]
fn the_cutoff_and_its_adverse_impact_are_as_by_hand() {
    let folder = Folder::with(
        "d.csv",
        grouped("x,sex", &[("a,f", 27, 3), ("a,m", 63, 7), ("b,f", 42, 28), ("b,m", 18, 12)]),
    );
    folder.run(
        "build d.csv --target bad --validation 0 --protected sex --set gain=100 --set loss=400 \
         --do `cutoff-for profit` --out s.json",
    );
    let expected = json!({
        "cut_off": 551.0,
        "approved": 0.5,
        "bad_rate": 0.1,
        "bads_avoided": 0.8,
        "goods_lost": 0.4,
        "profit": 5000.0,
    });
    assert_eq!(folder.json("show s.json cutoff")["cutoff"]["rows"][0], expected);
    let fairness = folder.json("show s.json fairness");
    assert_near(&figures(&fairness["impact"]["rows"], "ratio"), &[3.0 / 7.0, 1.0], 1e-12);
    assert_near(&figures(&fairness["proxies"]["rows"], "cramer_v"), &[0.4], 1e-12);
}

#[test]
fn cross_validation_exposes_a_card_made_of_noise() {
    let noise = |index: usize, _: &mut [String; 4]| {
        (1..=12)
            .map(|column| ((index * index * (2 * column + 1) + column * index) % 89).to_string())
            .collect::<Vec<_>>()
            .join(",")
    };
    let folder = Folder::with("d.csv", with_columns(500, "a,b,c,d,e,f,g,h,i,j,k,l", noise));
    let call = "show d.csv folds --target bad --validation 0 --ignore age,income,home";
    let folds = &folder.json(call)["folds"]["rows"];
    let mean = |key| figures(folds, key).iter().sum::<f64>() / 5.0;
    assert!(mean("fitted_gini") > 0.3 && mean("held_out_gini").abs() < 0.15, "{folds}");
}

#[test]
fn inferred_outcomes_do_not_hide_a_leak() {
    let built = Folder::new().json(&format!("build {DEMO} --infer all-bad"));
    assert_eq!(variable(&built, "collection_calls")["in_model"], false);
}

#[test]
fn a_rare_word_among_numbered_statuses_counts() {
    let rows = (0..150).map(|row| {
        format!(
            "{},{},{}\n",
            row / 3,
            row % 3,
            if row == 8 { "CO" } else { ["0", "5", "10"][row % 3] }
        )
    });
    let found = Folder::with("p.csv", rows.fold("id,m,s\n".to_owned(), |text, row| text + &row))
        .json("vintage p.csv --id id --month m --status s --bad 90+,CO --horizon 3");
    assert_eq!((&found["mature"], &found["bad_mature"]), (&json!(50), &json!(1)));
}

#[test]
fn many_variables_that_separate_only_together_give_a_smaller_model() {
    let mut draw = draws();
    let header: String = (0..60).map(|column| format!("x{column},")).collect();
    let row = |row: usize| {
        (0..60).map(|_| format!("{},", u8::from(draw() < [0.3, 0.7][row % 2]))).collect::<String>()
            + ["0\n", "1\n"][row % 2]
    };
    let built =
        Folder::with("d.csv", format!("{header}bad\n{}", (0..300).map(row).collect::<String>()))
            .json("build d.csv --target bad");
    assert!(
        list(&built["model"]["terms"]).len() >= 4
            && built["samples"]["validation"]["gini"].as_f64().unwrap() > 0.7,
        "{}",
        built["samples"]
    );
}
