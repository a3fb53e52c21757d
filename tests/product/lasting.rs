//! Variables whose effect does not last through the training period, and data in which all do.

use crate::support::*;

const BUILD: &str = "build d.csv --target bad --do `date day` --out s.json";

/// The day of a row in two years, from its share of the time.
fn day(time: f64) -> String {
    let month = (24.0 * time) as usize;
    format!("{}-{:02}-15", 2022 + month / 12, 1 + month % 12)
}

/// After 15 months `flip` reverses, `fade` dies and `feed` goes blank. `x` lasts.
fn drifting() -> Folder {
    let row = |dice: &mut Dice, _| {
        let (time, [x, flip, fade, feed]) = (dice.uniform(), [0; 4].map(|_| dice.normal()));
        let is_late = time > 0.625;
        let risk = -1.8
            + 0.6 * x
            + 0.6 * feed
            + if is_late { -0.7 * flip } else { 1.1 * flip + 0.7 * fade };
        let feed = if is_late { String::new() } else { format!("{feed:.2}") };
        format!("{},{x:.2},{flip:.2},{fade:.2},{feed},{}", day(time), dice.bad(risk))
    };
    Folder::with("d.csv", simulated("day,x,flip,fade,feed,bad", 6000, 1, row))
}

#[test]
fn those_that_fade_or_reverse_leave_with_their_reason_and_their_picture() {
    let folder = drifting();
    for fit in ["woe", "smooth"] {
        let built = folder.json(&format!("{BUILD} --edition 3 --fit {fit}"));
        assert_eq!(
            (members_of(&built), alerts_of(&built)),
            (vec!["feed", "x"], vec!["unstable:feed"]),
            "{fit}"
        );
        assert!(
            reason_for(&built, "flip").contains("its effect is reversed"),
            "{}",
            reason_for(&built, "flip")
        );
        assert!(reason_for(&built, "fade").starts_with("does not last"));
    }
    let effect = &folder.json("show s.json over-time flip")["effect"];
    let slopes: Vec<_> = list(&effect["series"][0]["points"])
        .iter()
        .map(|point| point[1].as_f64().unwrap())
        .collect();
    assert!(slopes.len() == 6 && slopes[0] > 1.0 && slopes[5] < 0.0, "{slopes:?}");
    assert!(folder.run("export s.json --format md").0.contains("Variables that do not last"));

    let kept = folder.json("run s.json --do `keep fade`");
    assert!(members_of(&kept).contains(&"fade") && alerts_of(&kept).contains(&"unstable:fade"));
}

#[test]
fn earlier_editions_keep_them_and_raise_alerts() {
    let folder = drifting();
    for edition in [1, 2] {
        let built = folder.json(&format!("{BUILD} --edition {edition}"));
        let mut unstable: Vec<_> = alerts_of(&built)
            .into_iter()
            .filter_map(|alert| alert.strip_prefix("unstable:"))
            .collect();
        unstable.sort_unstable();
        assert_eq!((members_of(&built).len(), unstable), (4, vec!["fade", "feed", "flip"]));
    }
}

#[test]
fn an_out_of_time_sample_takes_no_part() {
    let built =
        drifting().json(&format!("{BUILD} --edition 3 --do `out-of-time late 2023-04 2023-12`"));
    assert_eq!(members_of(&built), ["fade", "feed", "flip", "x"]);
}

#[test]
fn a_changing_bad_rate_and_young_accounts_cost_at_most_one_card_in_twenty_a_variable() {
    let row = |dice: &mut Dice, _| {
        let (time, [a, b, c]) = (dice.uniform(), [0; 3].map(|_| dice.normal()));
        let cycle = 0.6 * (9.0 * time).sin();
        let has_matured = dice.uniform() < (1.0 - time) / 0.4;
        let bad = dice.bad(-1.5 + cycle + 0.8 * a + 0.5 * b + 0.35 * c) * u8::from(has_matured);
        format!("{},{a:.1},{b:.1},{c:.1},{bad}", day(time))
    };
    let loses_one = |seed: &u64| {
        let built = Folder::with("d.csv", simulated("day,a,b,c,bad", 2000, *seed, row))
            .json(&format!("{BUILD} --edition 3"));
        ["a", "b", "c"].iter().any(|name| reason_for(&built, name).starts_with("does not last"))
    };
    assert!((0..40).filter(loses_one).count() <= 2);
}
