//! Binning, fitting, scaling and scoring, on the cases that break other tools.

use serde_json::Value;

use crate::support::*;

const BUILD: &str = "build d.csv --target bad --bad 1 --validation 0 --out s.json";

fn woe(goods: f64, all_goods: f64, bads: f64, all_bads: f64) -> f64 {
    ((goods / all_goods) / (bads / all_bads)).ln()
}

#[test]
fn coefficients_and_errors_agree_with_statsmodels() {
    let references: Value =
        serde_json::from_str(include_str!("../fixtures/statsmodels.json")).unwrap();
    let cuts = "cut age 25 35 60\ncut monthly_income 2000 3500\ncut annual_income 30000\n\
        cut bureau_score 600 660 720\n\
        cut late_payments_12m 1 2\ncut enquiries_6m 2\ncut loan_amount 4000 9000\n\
        ignore utilisation months_since_arrears employment housing purpose region";
    let folder = Folder::with("cuts", cuts);
    for (case, weight) in [("unweighted", ""), ("weighted", "--weight utilisation")] {
        let model = &folder.json(&format!(
            "build {DEMO} --validation 0 --min-iv 0 --max-corr 1 --select none --script cuts \
             {weight}"
        ))["model"];
        assert_eq!(list(&model["terms"]).len(), 7);
        for (name, expected) in references[case].as_object().unwrap() {
            let term = if name == "const" {
                &model["intercept"]
            } else {
                find(&model["terms"], "name", name)
            };
            assert_near(
                &["estimate", "std_error"].map(|key| term[key].as_f64().unwrap()),
                &[0, 1].map(|at| expected[at].as_f64().unwrap()),
                1e-6,
            );
        }
    }
}

#[test]
fn a_value_on_a_cut_is_in_the_bin_that_its_label_says() {
    let folder = Folder::with(
        "d.csv",
        grouped("x", &[("0.01", 30, 30), ("0.011", 40, 20), ("0.014", 50, 10)]),
    );
    let built = folder.json(&format!("{BUILD} --do `cut x 0.01 0.011 0.014`"));
    let bins = &variable(&built, "x")["bins"];
    assert_eq!(texts(bins, "label"), ["< 0.01", "[0.01, 0.011)", "[0.011, 0.014)", ">= 0.014"]);
    assert_eq!(figures(bins, "bads"), [0.0, 30.0, 20.0, 10.0]);
    let expected = [0.0, woe(30.0, 120.0, 30.0, 60.0), 0.0, woe(50.0, 120.0, 10.0, 60.0)];
    assert_near(
        &numbers(folder.scored("x\n0.0099\n0.010999\n0.011\n0.014\n", "woe_x")),
        &expected,
        1e-12,
    );
}

#[test]
fn missing_and_special_values_score_as_their_own_bins_however_they_are_spelled() {
    let folder = Folder::with(
        "d.csv",
        grouped("x", &[("", 20, 20), ("0", 10, 30), ("1", 70, 30), ("5", 100, 20)]),
    );
    folder.run(&format!("{BUILD} --special=0,-9"));
    let (missing, special) = (woe(20.0, 200.0, 20.0, 100.0), woe(10.0, 200.0, 30.0, 100.0));
    let rows = "id,x\n1,\n2,0.0\n3,NA\n4,-9\n";
    assert_near(&numbers(folder.scored(rows, "woe_x")), &[missing, special, missing, 0.0], 1e-12);
    // With one variable the coefficient is -1, so a bin's odds are its own: 1:1 is 487, and 1:3 is
    // 455.
    assert_eq!(folder.scored(rows, "score"), ["487", "455", "487", "507"]);
    assert_near(&numbers(folder.scored(rows, "pd")), &[0.5, 0.75, 0.5, 1.0 / 3.0], 1e-9);
}

#[test]
fn categories_keep_their_identity_and_unseen_ones_get_the_stated_fallback() {
    let folder =
        Folder::with("d.csv", grouped("c", &[("1", 90, 10), ("007", 50, 50), ("7", 70, 30)]));
    folder.run(BUILD);
    let rows = "id,c\n1,1.0\n2,007\n3,7\n4,new\n5,\n";
    let own = [woe(90.0, 210.0, 10.0, 90.0), woe(50.0, 210.0, 50.0, 90.0), 0.0];
    assert_near(&numbers(folder.scored(rows, "woe_c")), &[own[0], own[1], own[2], 0.0, 0.0], 1e-12);
    assert!(
        folder.run("score s.json new.csv").1.contains(
            "c: 2 rows with a value unseen in training (\"new\", blank), scored as WOE 0"
        )
    );
    folder.run("run s.json --do `unseen c 007`");
    assert_near(&numbers(folder.scored(rows, "woe_c"))[3..], &[own[1], own[1]], 1e-12);
    assert_near(&numbers(folder.scored("c\n7\n", "woe_c")), &[0.0], 1e-12);
}

#[test]
fn useless_columns_are_set_aside_with_their_reason() {
    let rows = applicants(400).into_iter().enumerate().map(|(row, [age, _, _, bad])| {
        let code = if (row % 3 == 0) == (bad == "1") { "-9" } else { "" };
        format!(
            "{age},{age},{code},,7,{},name {},2020-01-{:02},{},{bad}\n",
            9000 + row,
            row % 150,
            1 + row % 28,
            row % 5 + 10 * usize::from(bad == "1")
        )
    });
    let folder = Folder::with(
        "d.csv",
        rows.fold(
            "age,twin,code,blank,same,account,name,day,perfect,bad\n".to_owned(),
            |text, row| text + &row,
        ),
    );
    let built = folder.json(&format!("{BUILD} --special=-9"));
    let reasons = [
        ("twin", "collinear with age"),
        ("blank", "all blank"),
        ("same", "constant"),
        ("account", "identifier"),
        ("name", "too many distinct"),
        ("day", "a date"),
        ("perfect", "separates"),
    ];
    for (name, reason) in reasons {
        assert!(
            variable(&built, name)["reason"].as_str().unwrap().contains(reason),
            "{}",
            variable(&built, name)
        );
        assert_eq!(variable(&built, name)["in_model"], false);
    }
    assert_eq!(texts(&variable(&built, "code")["bins"], "label"), ["Special -9", "Missing"]);
    assert_eq!(variable(&built, "name")["iv"], 0.0);
    folder.fails(&format!("{BUILD} --do `keep perfect`"), "perfect separates goods from bads");
}

#[test]
fn typed_cuts_are_kept_with_warnings() {
    let folder = Folder::with(
        "d.csv",
        grouped("x,y", &[("1,a", 50, 10), ("2,a", 30, 30), ("3,b", 40, 0), ("4,b", 20, 30)]),
    );
    let (_, warnings) = folder.run(&format!("{BUILD} --do `cut x 2 3 4 9`"));
    for warning in ["x: the bad rate zigzags", "x: bin [3, 4) has no bads", "x: bin >= 9 is empty"]
    {
        assert!(warnings.contains(warning), "{warnings}");
    }
}

#[test]
fn a_weight_counts_as_repeats_and_fractions_are_kept() {
    let (mut weighted, mut repeated) =
        (String::from("age,income,home,bad,w\n"), String::from("age,income,home,bad\n"));
    for (index, row) in applicants(900).iter().enumerate() {
        weighted += &format!("{},{}\n", row.join(","), index % 4);
        repeated += &format!("{}\n", row.join(",")).repeat(index % 4);
    }
    let (folder, other) = (Folder::with("d.csv", weighted), Folder::with("d.csv", repeated));
    let (found, expected) = (folder.json(&format!("{BUILD} --weight w")), other.json(BUILD));
    assert_eq!(found["variables"], expected["variables"]);
    for key in ["estimate", "std_error"] {
        assert_near(
            &figures(&found["model"]["terms"], key),
            &figures(&expected["model"]["terms"], key),
            1e-8,
        );
    }
    assert_eq!(found["samples"]["train"]["auc"], expected["samples"]["train"]["auc"]);
    folder.write("d.csv", "x,w,bad\na,2.5,0\na,0.25,1\nb,0.5,0\nb,1.75,1\n");
    assert_eq!(
        figures(
            &folder.json("bin d.csv --target bad --weight w --max-bins 2")["variables"][0]["bins"],
            "bads"
        ),
        [0.25, 1.75]
    );
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    let on = |threads| {
        folder
            .command(&format!("build {DEMO} --json"))
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert!(on("1").len() > 10_000 && on("1") == on("5"));
}

#[test]
fn a_wrong_sign_is_flagged_and_never_selected() {
    // Within each level of a, "p" is the riskier; but it goes with the safe a, so alone it looks
    // safer.
    let folder = Folder::with(
        "d.csv",
        grouped("a,b", &[("x,p", 800, 200), ("x,q", 180, 20), ("y,p", 60, 140), ("y,q", 500, 500)]),
    );
    assert!(
        variable(&folder.json(BUILD), "b")["reason"].as_str().unwrap().starts_with("wrong sign")
    );
    assert!(folder.run(&format!("{BUILD} --do `keep b`")).1.contains("b has a wrong sign"));
    for method in ["forward", "backward", "lasso"] {
        assert_eq!(
            texts(&folder.json(&format!("{BUILD} --select {method}"))["model"]["terms"], "name"),
            ["a"]
        );
    }
}

#[test]
fn a_score_is_the_sum_of_its_printed_points_under_every_scaling() {
    let folder = Folder::with("d.csv", applicants_csv(1500));
    let scalings = [
        "set pdo 20",
        "set decimals 2",
        "set base-points separate",
        "set no-negative on",
        "range 300 850",
        "preset 200-at-50",
        "points age 30 99",
    ];
    for scaling in scalings {
        let built = folder.json(&format!("{BUILD} --do `{scaling}`"));
        let scored = folder.run("score s.json d.csv --points").0;
        let parts = ["age", "income", "home"]
            .map(|name| numbers(column_of(&scored, &format!("points_{name}"))));
        let base = built["scaling"]["base_points"].as_f64().unwrap();
        let sums: Vec<_> = (0..1500)
            .map(|row| {
                ((base + parts.iter().map(|part| part[row]).sum::<f64>()) * 100.0).round() / 100.0
            })
            .collect();
        assert_eq!(numbers(column_of(&scored, "score")), sums, "{scaling}");
        let extreme = |pick: fn(f64, f64) -> f64| {
            parts.iter().map(|part| part.iter().copied().reduce(pick).unwrap()).sum::<f64>()
        };
        assert!(
            scaling != "range 300 850" || (extreme(f64::min), extreme(f64::max)) == (300.0, 850.0)
        );
        assert!(
            scaling != "set no-negative on" || parts.iter().flatten().all(|&points| points >= 0.0)
        );
        assert_eq!(
            column_of(&folder.run("score s.json d.csv").0, "score")[0],
            folder.scored(&applicants_csv(1), "score")[0]
        );
    }
}

#[test]
fn unrounded_scores_follow_the_odds_and_alignment_moves_the_mean_pd() {
    let folder = Folder::with("d.csv", applicants_csv(800));
    folder.run(&format!(
        "{BUILD} --base-score 500 --base-odds 10 --pdo 30 --set odds-multiple=3 --set decimals=6 \
         --set align-bad-rate=0.04"
    ));
    let scored = folder.run("score s.json d.csv").0;
    let pds = numbers(column_of(&scored, "pd"));
    let expected: Vec<_> =
        pds.iter().map(|pd| 500.0 + 30.0 * ((1.0 - pd) / pd / 10.0).log(3.0)).collect();
    assert_near(&numbers(column_of(&scored, "score")), &expected, 1e-5);
    assert_near(&[pds.iter().sum::<f64>() / 800.0], &[0.04], 1e-9);
}

const POINTS: &str = "variable,from,to,value,points\nage,,30,,10\nage,30,50,,25\nage,50,,,40\n\
    home,,,rent,5\nhome,,,own,32\nhome,,,,0\n,,,,500\n";

#[test]
fn an_imported_table_scores_decides_grades_and_gives_reasons() {
    let folder = Folder::with("d.csv", "age,home\n20,rent\n30,own\n50,own\n50,rent\n");
    folder.write("points.csv", POINTS);
    folder.run(
        "build d.csv --import-points points.csv --out s.json --do `cutoff 557 refer 545` --do \
         `grades A 560 B` --do `wording age Too young`",
    );
    let rows = "age,home\n29,rent\n30,own\n50,rent\n50,own\n";
    assert_eq!(folder.scored(rows, "score"), ["515", "557", "545", "572"]);
    assert_eq!(folder.scored(rows, "decision"), ["decline", "approve", "refer", "approve"]);
    assert_eq!(folder.scored(rows, "grade"), ["B", "B", "B", "A"]);
    // Mean points are 28.75 for age and 18.5 for home; the most are 40 and 32; just above the
    // cut-off, 32.5 and 32.
    for (baseline, first, second) in [
        ("mean", ["Too young", "Too young", "home", ""], "home"),
        ("max", ["Too young", "Too young", "home", ""], "home"),
        ("cutoff", ["home", "Too young", "home", ""], "Too young"),
    ] {
        folder.run(&format!("run s.json --set baseline={baseline}"));
        assert_eq!(folder.scored(rows, "reason_1"), first, "{baseline}");
        assert_eq!(folder.scored(rows, "reason_2"), [second, "", "", ""], "{baseline}");
    }
    let changed = &folder.json("show s.json what-if 1 age=55")["applicant"];
    assert!(
        changed["title"].as_str().unwrap().contains("score 545")
            && changed["rows"][0]["change"] == 30.0,
        "{changed}"
    );
    folder.write("points.csv", POINTS.replace("age,30,50", "age,31,50"));
    folder.fails(
        "build d.csv --import-points points.csv",
        "age in the points table: its ranges must cover every number once",
    );
}

#[test]
fn the_coding_of_the_target_is_shown_or_asked_for() {
    let folder = Folder::with(
        "d.csv",
        "x,class,repaid,bad,state\n1,1,1,0,paid\n2,2,1,0,late\n3,1,0,1,lost\n4,1,1,0,paid\n\
            5,1,1,,paid\n",
    );
    assert_eq!(
        folder.fails("bin d.csv --target class", "unclear which value of class means bad"),
        2
    );
    folder.fails("bin d.csv --target repaid", "unclear");
    assert!(
        folder.run("bin d.csv --target state --bad lost").1.contains("20.0%; good is late, paid")
    );
    assert!(
        folder
            .run("bin d.csv --target BAD")
            .1
            .contains("1 row left out: blank outcome\nBad is bad = 1: 1 of 4, a bad rate of 25.0%")
    );
    assert!(
        folder
            .run("bin d.csv --target state --bad LOST --good paid")
            .1
            .contains("1 row left out: indeterminate outcome: late")
    );
}

#[test]
fn bad_input_gets_one_plain_message() {
    let folder = Folder::with("d.csv", "x,w,same,bad\n1,1,0,0\n2,-3,0,1\n");
    folder.write("empty.csv", "");
    folder.write("script", "# first\nset pdo 20\ncut z 1\n");
    assert_eq!(folder.fails("check absent.csv", "cannot read"), 1);
    assert_eq!(folder.fails("check empty.csv", "the file is empty"), 1);
    assert_eq!(folder.fails("bin d.csv --target bda", "no column \"bda\""), 2);
    assert_eq!(folder.fails("bin d.csv --target bad --pdo -5", "pdo: expected a number"), 2);
    folder.fails("bin d.csv --target same", "one class only");
    folder.fails("bin d.csv --target same --bad 0", "one class only");
    folder.fails("bin d.csv --target bad --weight w", "line 3 has a negative weight, -3");
    folder.fails(
        "build d.csv --target bad --script script",
        "script line 3: there is no column \"z\"",
    );
    folder.fails("build d.csv", "there is no target yet");
}
