//! The sound card on files that were made to tempt it, and how it answers the analyst.

use serde_json::Value;

use crate::support::*;

const BUILD: &str = "build d.csv --target bad --edition 3 --validation 0 --set folds=2";

/// The bad rate rises with `x` and with `twin`, which follows it. Beside `x`, though, `twin` lowers
/// the risk.
pub fn with_a_twin() -> Folder {
    let row = |dice: &mut Dice, _| {
        let x = dice.normal();
        let twin = 0.75 * x + 0.66 * dice.normal();
        let is_blank = dice.uniform() < 0.1;
        let bad = dice.bad(-2.0 + 1.5 * x + if is_blank { 2.0 } else { -0.45 * twin });
        format!("{x:.2},{},{bad}", if is_blank { String::new() } else { format!("{twin:.2}") })
    };
    Folder::with("d.csv", simulated("x,twin,bad", 5000, 1, row))
}

/// Those who leave `debts` blank are the safest of all.
pub fn with_safe_blanks() -> Folder {
    let row = |dice: &mut Dice, _| {
        let (x, debts, is_blank) =
            (dice.normal(), dice.pick(&[0.0, 0.0, 1.0, 2.0]), dice.uniform() < 0.15);
        let bad = dice.bad(-1.5 + 0.8 * x + if is_blank { -2.0 } else { 0.7 * debts });
        format!("{x:.2},{},{bad}", if is_blank { String::new() } else { debts.to_string() })
    };
    Folder::with("d.csv", simulated("x,debts,bad", 3000, 2, row))
}

fn points(built: &Value, name: &str) -> Vec<f64> {
    figures(&variable(built, name)["bins"], "points")
}

fn labels<'a>(built: &'a Value, name: &str) -> Vec<&'a str> {
    texts(&variable(built, name)["bins"], "label")
}

#[test]
fn points_never_run_against_the_bad_rates_even_where_the_model_would() {
    let built = with_a_twin().json(BUILD);
    assert_eq!(labels(&built, "twin"), ["Any number", "Missing"]);
    assert!(alerts_of(&built).is_empty(), "{}", built["alerts"]);
    assert_eq!(figures(&built["model"]["terms"], "multiplier"), [1.0, 1.0]);
}

#[test]
fn a_blank_is_capped_and_the_table_says_what_it_would_get() {
    let folder = with_safe_blanks();
    for fit in ["smooth", "woe"] {
        let capped = folder.json(&format!("{BUILD} --fit {fit} --out s.json"));
        let debts = points(&capped, "debts");
        assert_eq!((debts[3], alerts_of(&capped).len()), (debts[0], 0), "{fit}");
        let table = folder.json("show s.json bins debts");
        let blank = &table["bins"]["rows"][3];
        assert_eq!(
            (&blank["bin"], &blank["rule"]),
            (&"Missing ^".into(), &"a blank never pays".into())
        );
        assert!(table["bins"]["notes"].to_string().contains("^ a blank never pays; else"));

        let lifted = folder.json("run s.json --do `blank-may-pay debts`");
        assert_eq!(alerts_of(&lifted), ["blank-pays:debts"]);
        // The figure is with the rest of the model held, and in the WOE fit the coefficient then
        // moves too.
        let tolerance = if fit == "smooth" { 5.0 } else { 25.0 };
        assert_near(
            &[blank["points_without"].as_f64().unwrap()],
            &points(&lifted, "debts")[3..],
            tolerance,
        );
        assert_eq!(folder.json("run s.json --do undo"), capped);
    }
}

#[test]
fn a_thin_blank_bin_is_no_better_than_neutral() {
    let groups = [("1", 300, 30), ("2", 300, 90), ("3", 300, 200), ("", 29, 0)];
    let folder = Folder::with("d.csv", grouped("x", &groups));
    for fit in ["smooth", "woe"] {
        let built = folder.json(&format!("{BUILD} --fit {fit}"));
        let blank = &variable(&built, "x")["bins"][3];
        assert_eq!(
            (blank["fitted"].as_f64(), &blank["rule"]),
            (Some(0.0), &"thin bins earn nothing".into())
        );
    }
}

#[test]
fn the_mean_pd_is_the_bad_rate() {
    let folder = with_safe_blanks();
    let built = folder.json(&format!("{BUILD} --out s.json"));
    let pds = numbers(folder.scored(&folder.read("d.csv"), "pd"));
    assert_near(
        &[pds.iter().sum::<f64>() / 3000.0],
        &[built["target"]["bad_rate"].as_f64().unwrap()],
        1e-6,
    );
}

#[test]
fn small_samples_give_pds_that_are_not_too_extreme() {
    let row = |dice: &mut Dice, _| {
        let inputs = [0; 5].map(|_| dice.normal());
        let risk = -1.6
            + inputs.iter().zip([0.7, 0.5, 0.4, 0.3, 0.2]).map(|(x, slope)| x * slope).sum::<f64>();
        format!("{},{risk},{}", inputs.map(|x| format!("{x:.2}")).join(","), dice.bad(risk))
    };
    let fresh = simulated("a,b,c,d,e,risk,bad", 1500, 99, row);
    let truth = numbers(column_of(&fresh, "risk"));
    // The slope of the true log-odds on the card's, over fresh rows.
    let slope = |edition: u8, seed: u64| {
        let folder = Folder::with("d.csv", simulated("a,b,c,d,e,risk,bad", 600, seed, row));
        folder.run(&format!(
            "build d.csv --target bad --ignore risk --validation 0.05 --edition {edition} --out \
             s.json"
        ));
        let log_odds: Vec<_> =
            numbers(folder.scored(&fresh, "pd")).iter().map(|pd| (pd / (1.0 - pd)).ln()).collect();
        let mean = log_odds.iter().sum::<f64>() / 1500.0;
        let against =
            |values: &[f64]| log_odds.iter().zip(values).map(|(x, y)| (x - mean) * y).sum::<f64>();
        against(&truth) / against(&log_odds)
    };
    let [second, third] =
        [2, 3].map(|edition| (0..10).map(|seed| slope(edition, seed)).sum::<f64>() / 10.0);
    assert!(second < 0.9 && (0.9..1.1).contains(&third), "{second} and {third}");
}

#[test]
fn neither_threads_nor_the_order_of_edits_change_the_card_and_no_edit_moves_anothers_cuts() {
    let folder = Folder::with("d.csv", applicants_csv(4000));
    let edits = [
        "--do `cut age 31 45.5`",
        "--do `auto income max-bins 4`",
        "--do `neutral income missing`",
    ];
    let built = |order: &[usize], threads: &str| -> Value {
        let edits: Vec<_> = order.iter().map(|&at| edits[at]).collect();
        let mut command = folder.command(&format!("{BUILD} {} --json", edits.join(" ")));
        serde_json::from_slice(&command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout)
            .unwrap()
    };
    assert_eq!(built(&[0, 1, 2], "1"), built(&[1, 2, 0], "5"));
    assert_eq!(labels(&built(&[0], "2"), "income"), labels(&built(&[], "2"), "income"));
    assert_eq!(labels(&built(&[1], "2"), "age"), labels(&built(&[], "2"), "age"));
}

#[test]
fn locking_a_variable_changes_nothing() {
    let folder = Folder::with("d.csv", applicants_csv(2000));
    let [free, locked] = ["", "--do `lock age` --do `lock home`"]
        .map(|edit| folder.json(&format!("{BUILD} {edit}")));
    assert_eq!(free["model"], locked["model"]);
}

#[test]
fn the_analyst_wins_and_the_rule_that_gave_way_is_named() {
    let folder = with_safe_blanks();
    let built = folder.json(&format!("{BUILD} --do `points debts 2 400`"));
    assert_eq!(points(&built, "debts")[2], 400.0);
    assert!(warnings_on(&built, "debts").contains("points follow risk\\\" gives way"));

    let built = folder.json(&format!("{BUILD} --do `cut x 0 2.9`"));
    assert_eq!(labels(&built, "x"), ["< 0", "[0, 2.9)", ">= 2.9"]);
    assert!(warnings_on(&built, "x").contains("thin bins earn nothing"));

    // Holding the safest bin at the average must not drag the others below it.
    let built = folder.json(&format!("{BUILD} --do `neutral debts missing`"));
    let fitted = figures(&variable(&built, "debts")["bins"], "fitted");
    assert!(
        fitted[0] > 0.0 && fitted[3] == 0.0 && warnings_on(&built, "debts").contains("gives way")
    );
}

#[test]
fn a_kept_variable_is_in_with_a_step_that_follows_its_bad_rates() {
    let row = |dice: &mut Dice, _| {
        let x = dice.normal();
        let twin = 0.75 * x + 0.66 * dice.normal();
        format!("{x:.2},{twin:.2},{}", dice.bad(-2.0 + 1.5 * x - 0.45 * twin))
    };
    let folder = Folder::with("d.csv", simulated("x,twin,bad", 4000, 3, row));
    assert_eq!(members_of(&folder.json(BUILD)), ["x"]);
    let kept = folder.json(&format!("{BUILD} --do `keep twin`"));
    let (twin, rates) =
        (points(&kept, "twin"), figures(&variable(&kept, "twin")["bins"], "bad_rate"));
    assert!(rates.is_sorted() && twin[0] - twin[twin.len() - 1] >= 3.0, "{twin:?}");
}

#[test]
fn a_class_without_bads_does_not_hide_a_variables_evidence() {
    let row = |dice: &mut Dice, _| {
        let (x, is_coded) = (dice.normal(), dice.uniform() < 0.12);
        let amount = if is_coded { 99_999_999.0 } else { (40_000.0 * dice.uniform()).round() };
        format!("{x:.2},{amount},{}", if is_coded { 0 } else { dice.bad(-1.2 + 1.5 * x) })
    };
    for seed in 0..4 {
        let folder = Folder::with("d.csv", simulated("x,amount,bad", 1300, seed, row));
        let evidence = |edition: u8| {
            let built = folder.json(&format!("build d.csv --target bad --edition {edition}"));
            let amount = variable(&built, "amount");
            assert_eq!(amount["in_model"], amount["evidence"].as_f64() >= Some(1.0), "{amount}");
            amount["evidence"].as_f64().unwrap()
        };
        // About 110 rows without a bad, where a third are expected, are worth a log-likelihood of
        // over 20.
        assert!(evidence(3) > evidence(2).max(10.0));
    }
}

#[test]
fn the_lesser_leg_of_a_turn_does_not_stand_alone() {
    // Beside `x`, more `profit` is only ever riskier. By itself its risk falls far, and rises a
    // little at the top.
    let row = |dice: &mut Dice, _| {
        let profit = dice.normal();
        let x = -0.8 * profit.min(0.8) + dice.normal();
        format!(
            "{x:.2},{profit:.2},{}",
            dice.bad(-2.2 + x + 0.05 * profit + if profit > 1.5 { 1.6 } else { 0.0 })
        )
    };
    let mut left_flat = 0;
    for seed in 0..4 {
        let built = Folder::with("d.csv", simulated("x,profit,bad", 6000, seed, row)).json(BUILD);
        assert_ne!(variable(&built, "profit")["trend"], "rising");
        left_flat += usize::from(reason_for(&built, "profit").starts_with("no sound step"));
    }
    assert!(left_flat > 0);
}

#[test]
fn a_start_from_some_of_many_rows_ends_at_the_same_curves() {
    let row = |dice: &mut Dice, _| {
        let (a, b) = (dice.pick(&[0.0, 1.0, 2.0, 3.0, 4.0]), dice.pick(&[0.0, 1.0, 2.0]));
        format!("{a},{b},{}", dice.bad(-2.0 + 0.4 * a + 0.3 * b * b))
    };
    let folder = Folder::with("d.csv", simulated("a,b,bad", 200_000, 5, row));
    let [cold, warm] = ["off", "on"].map(|choice| {
        let built = folder.json(&format!("{BUILD} --set sound-card={choice}"));
        let effects =
            list(&built["model"]["terms"]).iter().flat_map(|term| list(&term["curve"]["effects"]));
        effects.map(|effect| effect.as_f64().unwrap()).collect::<Vec<_>>()
    });
    assert_near(&warm, &cold, 1e-4);
}

#[test]
fn holding_the_largest_bin_leaves_the_others_where_they_were() {
    let folder = with_safe_blanks();
    let free = figures(&variable(&folder.json(BUILD), "debts")["bins"], "fitted");
    for (edit, held) in
        [("neutral debts 0", 0.0), ("woe debts 0 -0.5 why", -0.5), ("woe debts 0 3 why", 3.0)]
    {
        let built = folder.json(&format!("{BUILD} --do `{edit}`"));
        // The blank comes down with the best answer, and does not go up with it.
        let blank = free[3].min(f64::max(held, free[1]));
        let fitted = figures(&variable(&built, "debts")["bins"], "fitted");
        assert_near(
            &fitted,
            &[held, free[1], free[2], blank],
            if held < free[1] { 0.3 } else { 1e-9 },
        );
        assert!(fitted[3] <= fitted[0].max(fitted[1]) && fitted[1] > fitted[2]);
    }
}
