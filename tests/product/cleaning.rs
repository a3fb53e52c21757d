//! Checks find what is wrong, and remedies are learned on training rows and carried into scoring.

use crate::support::*;

#[test]
fn each_check_finds_its_fault_and_its_remedy_clears_it() {
    let mut text = String::from("customer_id,age,twin,tenure,home,recovered,opened,bad\n");
    for (row, [age, _, _, bad]) in applicants(300).into_iter().enumerate() {
        let (tenure, home) = (
            if row % 9 == 0 { 365243 } else { row % 40 },
            ["own", "rent", "own", "Rent", "rent"][row % 5],
        );
        let line = format!(
            "{},{age},{age},{tenure},{home},{},2020-{:02}-01,{bad}\n",
            row.max(1),
            if bad == "1" { row + 1 } else { 0 },
            1 + row % 12
        );
        text += &line.repeat(1 + usize::from(row == 7));
    }
    let folder = Folder::with("d.csv", text);
    let findings = folder.json("check d.csv --target bad")["findings"].clone();
    let expected = [
        ("special code", "special tenure 365243"),
        ("duplicate rows", "deduplicate"),
        ("duplicate identifier", "customer customer_id"),
        ("duplicate column", "ignore twin"),
        ("spelling", "tidy home"),
        ("leak", "ignore recovered"),
        ("date", "elapsed opened"),
    ];
    for (check, remedy) in expected {
        assert_eq!(find(&findings, "check", check)["remedy"], remedy);
        assert!(
            !texts(
                &folder.json(&format!("check d.csv --target bad --do `{remedy}`"))["findings"],
                "check"
            )
            .contains(&check),
            "{remedy}"
        );
    }
}

/// Training has x of 1, 2 and 9, twenty rows each, so its median is 2 and its mean 4.
fn folder() -> Folder {
    let groups = [
        ("1,train", 18, 2),
        ("2,train", 14, 6),
        ("9,train", 8, 12),
        (",train", 5, 5),
        ("-9,train", 6, 4),
        ("500,test", 50, 50),
    ];
    Folder::with("d.csv", grouped("x,part", &groups))
}

const BUILD: &str = "build d.csv --target bad --special=-9 --do `sample-column part` \
    --do `cut x 2 3 5` --select \
     none --out s.json";

#[test]
fn fills_and_caps_come_from_training_rows_and_spare_special_codes() {
    let folder = folder();
    let rows = "id,x\n1,\n2,2\n3,4\n4,100\n5,-9\n6,-8\n";
    for (remedy, alike, unlike) in [
        ("fill x median", (0, 1), (0, 2)),
        ("fill x mean", (0, 2), (0, 1)),
        ("fill x 50", (0, 3), (0, 1)),
        ("outliers x cap 2 4", (5, 1), (4, 1)),
        ("outliers x missing 0 50", (3, 0), (4, 0)),
    ] {
        folder.run(&format!("{BUILD} --do `{remedy}`"));
        let woe = folder.scored(rows, "woe_x");
        assert!(
            woe[alike.0] == woe[alike.1] && woe[unlike.0] != woe[unlike.1],
            "{remedy}: {woe:?}"
        );
    }
}

#[test]
fn exclusions_are_counted_in_a_waterfall_and_still_score() {
    let folder = folder();
    folder.run(&format!(
        "{BUILD} --do `drop-missing x` --do `exclude x > 100 and part = 'test'` --do `outliers x \
         drop 2 600`"
    ));
    let waterfall = &folder.json("show s.json samples")["waterfall"]["rows"];
    assert_eq!(figures(waterfall, "left"), [180.0, 170.0, 70.0, 50.0]);
    assert_eq!(folder.scored(&folder.read("d.csv"), "score").len(), 180);
}

#[test]
fn a_date_becomes_months_elapsed_with_readable_bins() {
    let folder =
        Folder::with("d.csv", grouped("opened", &[("2020-01-15", 90, 10), ("2023-06-20", 60, 40)]));
    let built = folder.json(
        "build d.csv --target bad --validation 0 --do `elapsed opened 2024-01-15` --out s.json",
    );
    assert_eq!(texts(&variable(&built, "months_since_opened")["bins"], "label"), ["< 30", ">= 30"]);
    assert_eq!(folder.scored("opened\n2021-07-15\n2021-07-16\n", "score"), ["551", "499"]);
}

#[test]
fn a_crossing_finds_what_neither_variable_shows_and_a_protected_attribute_never_enters() {
    let folder = Folder::with(
        "d.csv",
        grouped("a,n", &[("x,1", 90, 10), ("x,5", 60, 40), ("y,1", 60, 40), ("y,5", 90, 10)]),
    );
    let build = "build d.csv --target bad --validation 0 --do `cut n 3` --do `cross a n`";
    assert_eq!(
        texts(&variable(&folder.json(build), "a_x_n")["bins"], "label"),
        ["x & < 3, y & >= 3", "x & >= 3, y & < 3"]
    );
    folder.fails(&format!("{build} --protected a"), "no variable is left");
    folder.fails(&format!("{build} --protected a --do `keep a_x_n`"), "derived from a (protected)");
}
