//! What edition 2 does unasked is said, can be undone, and is not done in edition 1.

use serde_json::Value;

use crate::support::*;

const BUILD: &str = "build d.csv --target bad --validation 0";

fn labels<'a>(result: &'a Value, name: &str) -> Vec<&'a str> {
    texts(&variable(result, name)["bins"], "label")
}

/// 4,000 applicants with one more column, whose value and outcome `extra` may set from the row's
/// number.
fn with_column(
    name: &str,
    mut extra: impl FnMut(usize, &[String; 4]) -> (String, Option<bool>),
) -> Folder {
    let mut text = format!("age,{name},bad\n");
    for (index, row) in applicants(4000).iter().enumerate() {
        let (value, is_bad) = extra(index, row);
        text += &format!("{},{value},{}\n", row[0], u8::from(is_bad.unwrap_or(row[3] == "1")));
    }
    Folder::with("d.csv", text)
}

#[test]
fn a_likely_code_has_its_own_bin_until_the_codes_are_declared() {
    let folder = with_column("income", |index, row| match index % 50 {
        0 => ("99999999".into(), Some(index % 100 == 0)),
        _ => (row[1].clone(), None),
    });
    let built = folder.json(&format!("{BUILD} --edition 2"));
    let own = find(&variable(&built, "income")["bins"], "label", "Special 99999999");
    assert_eq!((&own["goods"], &own["bads"]), (&40.into(), &40.into()));
    assert!(
        folder.run(&format!("{BUILD} --edition 2")).1.contains("99999999 taken as a special code")
    );
    for undone in ["--edition 2 --do `special income`", "--edition 1"] {
        assert!(
            !labels(&folder.json(&format!("{BUILD} {undone}")), "income")
                .contains(&"Special 99999999")
        );
    }
    folder.run(&format!("{BUILD} --edition 2 --do `place income 99999999 lowest` --out s.json"));
    assert!(labels(&folder.json("run s.json"), "income")[0].ends_with(", Special 99999999"));
}

#[test]
fn a_rare_flag_is_kept_if_it_is_strong_and_not_otherwise() {
    for [no, yes] in [["0", "1"], ["no", "yes"]] {
        let flagged = |bads: usize| {
            with_column("judgment", |index, _| {
                if index < 34 { (yes.into(), Some(index < bads)) } else { (no.into(), None) }
            })
        };
        let strong = flagged(28);
        let built = strong.json(&format!("{BUILD} --edition 2"));
        assert_eq!(variable(&built, "judgment")["in_model"], true);
        assert_eq!(variable(&built, "judgment")["bins"][1]["bads"], 28);
        assert!(
            strong.run(&format!("{BUILD} --edition 2")).1.contains("only 34 rows, but stands out")
        );
        assert_eq!(labels(&strong.json(BUILD), "judgment").len(), 1);
        assert_eq!(labels(&flagged(11).json(&format!("{BUILD} --edition 2")), "judgment").len(), 1);
    }
}

#[test]
fn only_neighbours_are_grouped_where_the_order_is_plain_or_stated() {
    let bads = [90, 50, 60, 30, 40, 10];
    let folder_of = |names: [&str; 6]| {
        let groups: Vec<_> =
            names.into_iter().zip(bads).map(|(name, bads)| (name, 300 - bads, bads)).collect();
        Folder::with("d.csv", grouped("tenure", &groups))
    };
    let order_in = |folder: &Folder, options: &str| {
        labels(&folder.json(&format!("{BUILD} --edition 2 {options}")), "tenure").join(", ")
    };

    let plain = ["< 1 year", "1 year", "2 years", "4 years", "9 years", "10+ years"];
    let folder = folder_of(plain);
    assert_eq!(order_in(&folder, ""), plain.join(", "));
    assert!(folder.run(&format!("{BUILD} --edition 2")).1.contains("taken as ordered"));
    assert!(order_in(&folder, "--do `order tenure none`").starts_with("10+ years"));

    let folder = folder_of(["u", "k", "z", "a", "m", "b"]);
    assert_eq!(order_in(&folder, "--do `order tenure u k z a m b`"), "u, k, z, a, m, b");
    folder.fails(&format!("{BUILD} --do `order tenure u k u`"), "\"u\" is given twice");
}

#[test]
fn cuts_of_a_finely_measured_number_have_three_digits_at_most() {
    let mut draw = draws();
    let folder = with_column("ratio", |_, _| {
        let share = draw();
        (format!("{:.7}", 20.0 + 25.0 * share), Some(draw() < 0.05 + 0.5 * share))
    });
    let most_digits = |options: &str| {
        let built = folder.json(&format!("{BUILD} {options}"));
        let cuts = list(&variable(&built, "ratio")["bins"])
            .iter()
            .filter_map(|bin| bin["holds"]["range"]["low"].as_f64());
        cuts.map(|cut| cut.to_string().replace('.', "").len()).max().unwrap()
    };
    assert!(
        most_digits("--edition 2") <= 3
            && most_digits("--set round-cuts=on") <= 3
            && most_digits("") > 3
    );
}

#[test]
fn a_trend_does_not_turn_at_a_narrow_bin() {
    let groups: Vec<_> =
        (0..50).map(|x| (x.to_string(), if x == 20 { 0 } else { 20 + x / 40 * 20 })).collect();
    let groups: Vec<_> = groups.iter().map(|(x, bads)| (x.as_str(), 100 - bads, *bads)).collect();
    let folder = Folder::with("d.csv", grouped("x", &groups));
    assert!(labels(&folder.json(BUILD), "x").contains(&"[20, 21)"));
    assert!(
        !labels(&folder.json(&format!("{BUILD} --set allow-for-binning=on")), "x")
            .contains(&"[20, 21)")
    );
}
