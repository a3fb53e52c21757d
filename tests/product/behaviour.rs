//! Behaviour samples from an account-by-month panel.

use crate::support::*;

const MAKE: &str = "behaviour p.csv --id id --month month --status dpd --bad 90+ --out b.csv";

/// Each account's days past due from January 2024. The balance is 100 and rises by 10 a month.
fn panel(histories: &[&[u32]]) -> String {
    let rows = histories.iter().zip(1..).flat_map(|(history, id)| {
        history.iter().zip(0..).map(move |(days, month)| {
            format!("{id},2024-{:02},{days},{}\n", month + 1, 100 + 10 * month)
        })
    });
    "id,month,dpd,balance\n".to_owned() + &rows.collect::<String>()
}

/// Accounts that have been late go bad more often. From `changed` on, their months are drawn anew.
fn random_panel(changed: usize) -> String {
    let (mut draw, mut other, mut text) = (draws(), draws(), "id,month,dpd,balance\n".to_owned());
    for id in 0..1500 {
        let risk = 0.3 * draw().powi(3);
        for month in 0..24 {
            let chance = [draw(), other()][usize::from(month >= changed)];
            let days = if chance < risk / 5.0 { 90 } else { 30 * usize::from(chance < risk) };
            text += &format!("{id},{month},{days},{}\n", (1000.0 * chance).round());
        }
    }
    text
}

#[test]
fn variables_and_outcomes_are_those_of_a_worked_example() {
    let histories: [&[u32]; 6] = [
        &[60, 0, 0, 30, 0, 0, 0, 0],
        &[0, 0, 0, 30, 60, 90, 0, 0],
        &[0, 0, 30, 60, 90, 120, 150, 180],
        &[0, 0, 0, 0, 0],
        &[0, 0, 0, 0, 0, 0],
        &[0, 0, 0, 0, 0, 0, 0, 90],
    ];
    let folder = Folder::with("p.csv", panel(&histories));
    let result = folder.json(&format!("{MAKE} --as-of 2024-05 --horizon 2"));
    assert_eq!([&result["rows"], &result["bads"]], [4, 1]);
    let expected = [
        ("id", ["1", "2", "5", "6"]),
        ("as_of", ["2024-05"; 4]),
        ("months_on_book", ["4"; 4]),
        ("months_since_arrears", ["1", "0", "", ""]),
        ("worst_status_3m", ["30", "60", "0", "0"]),
        ("worst_status_6m", ["60", "60", "0", "0"]),
        ("months_in_arrears_3m", ["1", "2", "0", "0"]),
        ("months_in_arrears_12m", ["2", "2", "0", "0"]),
        ("balance_mean_3m", ["130"; 4]),
        ("balance_mean_6m", ["120"; 4]),
        ("balance_max_3m", ["140"; 4]),
        ("balance_trend_6m", ["10"; 4]),
        ("bad", ["0", "1", "0", "0"]),
    ];
    let made = folder.read("b.csv");
    for (column, values) in expected {
        assert_eq!(column_of(&made, column), values, "{column}");
    }
    folder.run(&format!("{MAKE} --as-of=-3 --horizon 2"));
    assert_eq!(folder.read("b.csv"), made, "May is three months before the last");
    folder.fails(
        &format!("{MAKE} --as-of 2024-07 --horizon 2"),
        "the latest month to observe is 2024-06",
    );
    folder.fails(&format!("{MAKE} --as-of soon"), "\"soon\" is not a month");

    folder.run(MAKE);
    assert_eq!(
        column_of(&folder.read("b.csv"), "id"),
        ["1", "2", "3", "6"],
        "all of today's accounts are scored"
    );
    assert_eq!(
        folder.read("b.csv").lines().next(),
        made.lines().next().unwrap().strip_suffix(",bad")
    );
}

#[test]
fn no_later_month_can_reach_a_variable() {
    let made = |changed: usize| {
        let folder = Folder::with("p.csv", random_panel(changed));
        folder.run(&format!("{MAKE} --as-of 12 --horizon 6"));
        let text = folder.read("b.csv");
        text.lines()
            .map(|line| line.rsplit_once(',').unwrap())
            .map(|(variables, bad)| (variables.to_owned(), bad.to_owned()))
            .unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let (first, future_changed) = (made(24), made(13));
    assert_eq!(first.0, future_changed.0);
    assert_ne!(first.1, future_changed.1);
    assert_ne!(first.0, made(12).0);
}

#[test]
fn an_accounts_rows_stay_in_one_sample_from_the_file_and_from_the_panel() {
    let folder = Folder::with("p.csv", random_panel(24));
    folder.run(&format!("{MAKE} --as-of 6,12 --horizon 6"));
    let from_file = folder.json("build b.csv --edition 2 --target bad");
    let stated = folder.json("build b.csv --edition 2 --target bad --do `customer id`");
    let from_panel = folder.json(
        "build p.csv --edition 2 --do `panel p.csv id month dpd bad 90+ horizon 6` --do \
         `behaviour as-of 6 12` --out s.json",
    );
    assert_eq!(from_file["samples"], stated["samples"]);
    assert_eq!(from_panel["samples"], stated["samples"]);
    assert!(
        !texts(&from_file["variables"], "name").iter().any(|name| ["id", "as_of"].contains(name))
    );

    folder.run(MAKE);
    assert_eq!(column_of(&folder.run("score s.json b.csv").0, "score").len(), 1500);
    assert!(folder.run("export s.json --format md").0.contains("Behaviour sample"));
}
