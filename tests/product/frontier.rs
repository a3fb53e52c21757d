//! The best card of each size, on variables whose worth is known.

use serde_json::Value;

use crate::support::*;

/// `a`, `b` and `c` matter in that order. `twin` is nearly `b`, and `faint` hardly matters.
fn folder() -> Folder {
    let row = |dice: &mut Dice, _| {
        let [a, b, c, faint, noise] = [0; 5].map(|_| dice.normal());
        let (twin, risk) =
            (b + 0.1 * dice.normal(), -1.5 + 1.1 * a + 0.8 * b + 0.55 * c + 0.16 * faint);
        format!("{c:.1},{faint:.1},{a:.1},{noise:.1},{b:.2},{twin:.2},{}", dice.bad(risk))
    };
    let folder = Folder::with("d.csv", simulated("c,faint,a,noise,b,twin,bad", 3000, 1, row));
    folder.run(
        "build d.csv --target bad --edition 3 --min-iv 0 --set least-evidence=-1 --set folds=3 \
         --do `prefer b twin` --out s.json",
    );
    folder
}

fn sorted(names: &Value) -> Vec<&str> {
    let mut names: Vec<_> = names.as_str().unwrap().split(", ").collect();
    names.sort_unstable();
    names
}

#[test]
fn variables_come_in_the_order_of_their_worth_and_the_smallest_good_card_is_marked() {
    let folder = folder();
    let shown = folder.json("show s.json frontier");
    let cards = list(&shown["cards"]["rows"]);
    let sets: Vec<_> = cards.iter().map(|card| sorted(&card["variables"])).collect();
    assert_eq!(
        sets[..4],
        [vec!["a"], vec!["a", "b"], vec!["a", "b", "c"], vec!["a", "b", "c", "faint"]]
    );
    assert_eq!(texts(&shown["cards"]["rows"], "status")[..3], ["", "", "enough"]);

    // The largest is the present card, so its figure is that of the folds view.
    let folds = figures(&folder.json("show s.json folds")["folds"]["rows"], "held_out_gini");
    assert_near(
        &figures(&shown["cards"]["rows"], "gini")[cards.len() - 1..],
        &[folds.iter().sum::<f64>() / 3.0],
        1e-12,
    );
    assert_eq!(sorted(&shown["alternatives"]["rows"][0]["variables"]), ["a", "c", "twin"]);
    assert_eq!(list(&shown["alternatives"]["rows"]).len(), 1);
}

#[test]
fn a_card_that_is_taken_is_the_one_that_was_shown_and_the_larger_stay_on_offer() {
    let folder = folder();
    let before = folder.json("show s.json frontier 2")["cards"]["rows"].clone();
    let taken = folder.json("run s.json --do `only b a`");
    let bins: usize =
        ["a", "b"].iter().map(|name| list(&variable(&taken, name)["bins"]).len()).sum();
    assert_eq!(
        (members_of(&taken), before[1]["bins"].as_f64()),
        (vec!["a", "b"], Some(bins as f64))
    );
    assert!(reason_for(&taken, "c").contains("the analyst chose"));
    let after = &folder.json("show s.json frontier")["cards"]["rows"];
    assert_eq!(
        (figures(after, "gini"), &after[1]["status"]),
        (figures(&before, "gini"), &"in use".into())
    );

    assert_eq!(members_of(&folder.json("run s.json --do `keep c` --do `drop a`")), ["b", "c"]);
    assert_eq!(members_of(&folder.json("run s.json --do `only a`")), ["a"]);
    assert!(members_of(&folder.json("run s.json --do `only none`")).len() >= 4);
}

#[test]
fn every_card_has_the_kept_variables_and_other_targets_are_refused_by_name() {
    let folder = folder();
    let shown = folder.json("show s.json frontier --fit woe --do `keep faint`");
    assert!(
        list(&shown["cards"]["rows"])
            .iter()
            .all(|card| sorted(&card["variables"]).contains(&"faint"))
    );
    folder.fails(
        "show s.json frontier --do `ordinal c -0.1 0 0.1`",
        "the frontier has no meaning for an ordinal target",
    );
    folder.fails("run s.json --do `only bad`", "cannot enter a model");
}
