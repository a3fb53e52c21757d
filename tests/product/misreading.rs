//! Cells that look like something else are read as what they are, in training and in scoring.

use serde_json::{Value, json};

use crate::reading::{preview, values};
use crate::support::*;

fn file(header: &str, rows: usize, row: impl Fn(usize) -> String) -> String {
    (0..rows).fold(format!("{header}\n"), |text, at| text + &row(at) + "\n")
}

fn first(rows: &Value, column: &str, count: usize) -> Value {
    list(&values(rows, column))[..count].into()
}

#[test]
fn words_have_no_say_in_the_decimal_mark() {
    for word in ["inf", "None", "Missing", "refused"] {
        let cell = |row: usize| {
            if row % 5 == 2 { word.into() } else { format!("{:.3}", 0.989 + 0.017 * row as f64) }
        };
        let rows = preview(
            file("ltv,rate", 40, |row| format!("{},{:.3}", cell(row), 2.0 + 0.125 * row as f64)),
            "",
        );
        assert_eq!(first(&rows, "ltv", 3), json!([0.989, 1.006, null]), "{word}");
        assert_eq!(first(&rows, "rate", 2), json!([2.0, 2.125]), "{word}");
    }
}

#[test]
fn a_marker_is_missing_at_any_share() {
    for marker in ["\\N", "None", "<NA>", "-", "#NULL!", "[NULL]", "(null)", ".A"] {
        for different in [3, 50] {
            let cell = |row: usize| {
                if row.is_multiple_of(3) {
                    (row / 3 % different).to_string()
                } else {
                    marker.into()
                }
            };
            let folder = Folder::with("d", file("x,y", 300, |row| format!("{},{row}", cell(row))));
            let checked = folder.json("check d");
            assert_eq!(
                (&checked["columns"][0]["kind"], &checked["columns"][0]["missing"]),
                (&json!("numeric"), &json!(200)),
                "{marker}"
            );
            assert!(checked["import"]["notes"][0].as_str().unwrap().contains(marker));
        }
    }
}

#[test]
fn signs_widths_and_far_eastern_dates_are_read() {
    let text = "n,chinese,oracle,zeroed,notch\n\
        362.50-,2020年1月2日,03-JAN-20 04.36.00.000000 PM,0000-00-00,1-\n\
        '-1.5,２０２０年３月４日,2020-05-06-04.36.00,2020-03-02,1\n\
            １２３,2020년 5월 6일,04-FEB-20 11.00.59 AM,0000-00-00,2-\n";
    let rows = preview(text, "");
    assert_eq!(values(&rows, "n"), json!([-362.5, -1.5, 123.0]));
    assert_eq!(values(&rows, "chinese"), json!(["2020-01-02", "2020-03-04", "2020-05-06"]));
    assert_eq!(values(&rows, "oracle"), json!(["2020-01-03", "2020-05-06", "2020-02-04"]));
    assert_eq!(values(&rows, "zeroed"), json!(["", "2020-03-02", ""]));
    assert_eq!(values(&rows, "notch"), json!(["1-", "1", "2-"]));
    let counted =
        preview("a,b\n43831,21915\n45351.5,0\n", "--retype a=excel-days --retype b=sas-days");
    assert_eq!(
        [values(&counted, "a"), values(&counted, "b")],
        [json!(["2020-01-01", "2024-02-29"]), json!(["2020-01-01", "1960-01-01"])]
    );
}

#[test]
fn scoring_takes_the_century_that_training_did() {
    let row = |row: usize| {
        format!(
            "15-Mar-{:02},2024-12-31,{}",
            (40 + row % 65) % 100,
            u8::from(row % 65 > 30 && row.is_multiple_of(2) || row.is_multiple_of(7))
        )
    };
    let text = file("since,applied,bad", 650, row);
    assert_eq!(preview(&text, "")[0]["since"], "1940-03-15");
    assert_eq!(preview(&text, "--retype since=until-2045")[0]["since"], "2040-03-15");
    let folder = Folder::with("d.csv", text);
    folder.run(
        "build d.csv --target bad --do `derive age months(since, applied)` --do `cut age 600` \
         --out s.json",
    );
    let scores = folder.scored(
        "since,applied\n15-Mar-45,2024-12-31\n1945-03-15,2024-12-31\n2045-03-15,2024-12-31\n",
        "score",
    );
    assert!(scores[0] == scores[1] && scores[0] != scores[2], "{scores:?}");
}

#[test]
fn a_top_coded_value_is_not_missing() {
    let groups = [("0", 190, 10), ("1", 180, 20), ("4", 150, 50), ("5+", 4, 16), ("", 19, 1)];
    let folder = Folder::with("d.csv", grouped("arrears", &groups));
    let built =
        folder.json("build d.csv --target bad --validation 0 --do `cut arrears 1 5` --out s.json");
    assert_eq!(figures(&variable(&built, "arrears")["bins"], "bads"), [10.0, 70.0, 16.0, 1.0]);
    let scores = folder.scored("arrears,id\n5+,a\n>4,b\n7,c\n,d\n", "score");
    assert!(
        scores[..3].iter().all(|score| *score == scores[0] && *score != scores[3]),
        "{scores:?}"
    );
}

#[test]
fn a_quantity_with_id_in_its_name_is_a_predictor() {
    let folder = Folder::with(
        "d.csv",
        file("days_since_id_issued,sk_id_curr,bad", 200, |row| {
            format!("{0},{0},{1}", row * 37 % 1009, row % 2)
        }),
    );
    let binned = folder.json("bin d.csv --target bad");
    assert_eq!(variable(&binned, "days_since_id_issued")["reason"], Value::Null);
    assert!(variable(&binned, "sk_id_curr")["reason"].as_str().unwrap().contains("identifier"));
}

#[test]
fn edition_2_joins_spellings_and_says_so() {
    let groups = [
        ("Café", 180, 20),
        ("Other", 100, 100),
        ("OTHER", 1, 0),
        ("Ｏｔｈｅｒ", 0, 1),
        ("Cafe\u{301}", 1, 0),
    ];
    let folder = Folder::with("d.csv", grouped("job", &groups));
    let distinct = |options: &str| {
        let call = format!("show d.csv classes --target bad --validation 0 {options}");
        list(&folder.json(&call)["classes"]["rows"]).len()
    };
    assert_eq!(
        [
            distinct("--edition 1"),
            distinct("--edition 2"),
            distinct("--edition 2 --retype job=keep-spellings")
        ],
        [5, 2, 5]
    );
    let (_, said) = folder.run("build d.csv --target bad --edition 2 --out s.json");
    assert!(
        said.contains("\"OTHER\" is read as \"Other\"")
            && said.contains("retype job keep-spellings"),
        "{said}"
    );
    let scores =
        folder.scored("job,id\nOther,a\nｏｔｈｅｒ,b\nCafé,c\nCAFE\u{301},d\nboat,e\n", "score");
    assert!(
        scores[0] == scores[1]
            && scores[2] == scores[3]
            && scores[1] != scores[4]
            && scores[3] != scores[4],
        "{scores:?}"
    );
    assert!(folder.run("export s.json --format sql").1.contains("full width"));
}

#[test]
fn booleans_read_alike_in_any_spelling() {
    for [no, yes] in [["f", "t"], ["false", "true"], ["0", "1"]] {
        let folder = Folder::with("d.csv", grouped("flag", &[(no, 180, 20), (yes, 100, 100)]));
        folder.run("build d.csv --target bad --out s.json");
        let scores = folder.scored("flag,id\nt,a\nTRUE,b\n1,c\nf,d\nfalse,e\n0,f\n", "score");
        assert!(
            scores[0] != scores[3]
                && scores.chunks(3).all(|same| same[0] == same[1] && same[1] == same[2]),
            "{scores:?}"
        );
    }
}

#[test]
fn a_sas_data_set_is_decoded_by_its_stated_encoding_or_refused() {
    let in_encoding = |code: u8, text: &[u8; 3]| {
        let mut bytes = include_bytes!("../fixtures/loans.sas7bdat").to_vec();
        let at = bytes.windows(3).rposition(|three| three == b"own").unwrap();
        bytes[at..at + 3].copy_from_slice(text);
        bytes[70] = code;
        bytes
    };
    for (code, bytes, text) in [
        (126, b"\xd7\xe21", "租1"),
        (138, b"\x89\xc61", "家1"),
        (123, b"\xaea1", "家1"),
        (141, b"\xc1\xfd1", "집1"),
    ] {
        assert_eq!(preview(in_encoding(code, bytes), "")[0]["home"], text);
    }
    assert_eq!(
        preview(in_encoding(62, b"\xe4\xee\xec"), "--encoding windows-1251")[0]["home"],
        "дом"
    );
    Folder::with("d", in_encoding(43, b"\x88\xa2d")).fails("check d", "encoding number 43");
}
