//! A card with links once it is deployed: scoring, monitoring, verifying and redeveloping.

use serde_json::Value;

use crate::links::{Lender, script_by_hand};
use crate::support::*;

const SCORE: &str = "score s.json data.csv --link loans=loans.csv";

/// With a card on `x`, two aggregates and a joined column, and a rule on a third aggregate.
fn deployed() -> Folder {
    let folder = Lender::new(7, 1500, 1.5).folder();
    let people: String = (0..1400).map(|id| format!("{id},t{},{}\n", id % 3, id % 5)).collect();
    folder.write("people.csv", format!("id,town,cars\n{people}"));
    let card =
        "link who people.csv on customer id\nonly x a2 a5\nkeep a5\nrule busy decline a0 > 3";
    folder.write("script", format!("{}\n{card}", script_by_hand()));
    folder.run("build data.csv --edition 3 --target bad --bad 1 --script script --out s.json");
    folder
}

fn scores(folder: &Folder, line: &str) -> Vec<String> {
    column_of(&folder.run(line).0, "score")
}

#[test]
fn the_card_carries_the_definitions_that_it_uses_and_no_others() {
    let folder = deployed();
    let exported: Value =
        serde_json::from_str(&folder.run("export s.json --format json").0).unwrap();
    assert_eq!(exported["version"], 2);
    let [link] = list(&exported["card"]["links"]) else { panic!("{exported}") };
    assert_eq!(texts(&link["aggregates"], "name"), ["a0", "a2", "a5"]);
    assert_eq!(texts(&link["columns"], "name"), ["opened", "due", "repaid"]);
    let reason = &find(&exported["card"]["variables"], "name", "a2")["reason"];
    assert_eq!(reason, "Average days from due to repaid of loans");

    folder.write("card.json", exported.to_string().replace("days(due,", "days(gone,"));
    folder.fails("score card.json data.csv", "link loans: there is no column \"gone\"");
}

#[test]
fn linked_files_and_finished_columns_give_the_scores_of_development() {
    let folder = deployed();
    folder.run("export s.json --format sample --out sample.csv");
    // The labels of bins have commas, so the score is counted from the end.
    let score = |line: &str| line.rsplit(',').nth(1).unwrap().to_owned();
    let expected: Vec<_> = folder.read("sample.csv").lines().skip(1).map(score).collect();
    assert_eq!(scores(&folder, SCORE), expected);
    assert_eq!(scores(&folder, "score s.json sample.csv"), expected);

    // That day's file need not be laid out like the first.
    let loans = folder.read("loans.csv");
    let (header, rows) = loans.split_once('\n').unwrap();
    let rows: String = rows.lines().rev().map(|row| row.replacen(',', ".0,", 1) + "\n").collect();
    folder.write("today.csv", format!("{}\n{rows}", header.to_uppercase()).replace(',', ";"));
    assert_eq!(scores(&folder, "score s.json data.csv --link loans=today.csv"), expected);

    let (_, told) = folder.run(&format!("{SCORE} --link who=people.csv"));
    assert!(told.contains("the card takes nothing from a link called who"), "{told}");
}

#[test]
fn a_missing_or_wrong_file_stops_the_scoring() {
    let folder = deployed();
    let header = "customer,opened,due,repaid\n";
    folder.write("others.csv", format!("{header}A1,2022-01-01,,\n"));
    folder.write("short.csv", "customer,opened,due\n1,2022-01-01,\n");
    folder.write("undated.csv", "customer,x\n1,0\n");
    let cases = [
        ("data.csv", "the card needs a0, a2, a5, from the link loans"),
        ("data.csv --link loan=loans.csv", "no link called loan; it has loans"),
        ("data.csv --link loans.csv", "--link takes NAME=FILE"),
        ("data.csv --link loans=short.csv", "link loans: short.csv: the card needs repaid"),
        ("data.csv --link loans=others.csv --out scored.csv", "no customer of its file matches"),
        ("data.csv --link loans=loans.csv --out loans.csv", "is an input"),
        ("undated.csv --link loans=loans.csv", "the link loans needs applied"),
    ];
    for (words, message) in cases {
        folder.fails(&format!("score s.json {words}"), message);
    }
    assert!(!folder.path("scored.csv").exists());

    folder.write("none.csv", header);
    let (_, told) = folder.run("score s.json data.csv --link loans=none.csv");
    assert!(told.contains("link loans: it has rows for 0 of"), "{told}");
}

#[test]
fn a_joined_file_must_still_have_one_row_for_each_key() {
    let folder = deployed();
    folder.run("run s.json --do `rule far refer town = 't1'`");
    let line = format!("{SCORE} --link who=people.csv");
    let before = folder.run(&line).0;
    assert!(column_of(&before, "rule").contains(&"far".to_owned()));
    folder.write("people.csv", folder.read("people.csv") + "4,t1,4\n");
    assert_eq!(folder.run(&line).0, before);
    folder.write("people.csv", folder.read("people.csv") + "4,t2,4\n");
    folder.fails(&line, "the rows of id 4 conflict: they differ in town");
}

#[test]
fn monitor_and_verify_take_that_days_files() {
    let folder = deployed();
    let verdict = |file: &str| {
        folder.json(&format!("monitor s.json data.csv --link loans={file}"))["verdict"].clone()
    };
    assert_eq!(verdict("loans.csv"), "stable");
    let loans = folder.read("loans.csv");
    folder.write(
        "cut.csv",
        loans.lines().take(600).map(|line| format!("{line}\n")).collect::<String>(),
    );
    assert_eq!(verdict("cut.csv"), "check-data");

    folder.run(&format!("{SCORE} --keep * --out theirs.csv"));
    assert_eq!(folder.json("verify s.json theirs.csv --link loans=loans.csv")["differing"], 0);
    let mut wrong = folder.command("verify s.json theirs.csv --link loans=cut.csv");
    assert_eq!(wrong.output().unwrap().status.code(), Some(3));
    folder.run("run s.json --do `recalibrate data.csv link loans loans.csv`");
}

#[test]
fn exports_that_take_finished_columns_say_so() {
    let folder = deployed();
    for format in ["pmml", "sas", "sql"] {
        let (code, told) = folder.run(&format!("export s.json --format {format}"));
        assert!(told.contains("finished columns a0, a2, a5 of the link loans"), "{format}: {told}");
        assert!(format == "sql" || code.contains("takes them as finished"), "{format}");
    }
    let (code, told) = folder.run("export s.json --format sql --link loans=dwh.loans");
    assert!(code.contains("FROM `dwh`.`loans`") && !told.contains("finished"), "{told}");
    folder.fails("export s.json --format sql --link loan=dwh.loans", "no link called loan");
}

#[test]
fn redevelopment_takes_the_new_linked_file_and_keeps_the_aggregates() {
    let folder = deployed();
    let next = Lender::new(8, 1500, 1.5).folder();
    folder.write("next.csv", next.read("data.csv"));
    folder.write("next-loans.csv", next.read("loans.csv"));
    let (_, told) = folder.run("redevelop s.json next.csv");
    assert!(told.contains("this is the old data's linked file"), "{told}");

    std::fs::remove_file(folder.path("loans.csv")).unwrap();
    let built =
        folder.json("redevelop s.json next.csv --do `link loans next-loans.csv` --out n.json");
    assert!(
        members_of(&built).contains(&"a2") && !list(&built["champion"]["test"]["rows"]).is_empty()
    );
    let (shown, _) = folder.run("show n.json champion --do `aggregate a2 loans count`");
    assert!(shown.contains("another definition of a2"));
}

#[test]
fn an_old_partial_or_doubled_file_gets_a_warning() {
    let folder = deployed();
    let loans = folder.read("loans.csv");
    let (header, rows) = loans.split_once('\n').unwrap();
    let rows: Vec<_> = rows.lines().map(str::to_owned).collect();
    let told_of = |rows: Vec<String>| {
        folder.write("today.csv", format!("{header}\n{}\n", rows.join("\n")));
        folder.run("score s.json data.csv --link loans=today.csv").1
    };
    let cells = |row: &String| Vec::from_iter(row.split(',').map(str::to_owned));
    let place = |name| header.split(',').position(|it| it == name).unwrap();
    let is_old = |row: &&String| *cells(row)[place("opened")] < *"2023-07-01";
    let never_repaid = |row| {
        let mut cells = cells(row);
        cells[place("repaid")].clear();
        cells.join(",")
    };

    assert!(!told_of(rows.clone()).contains("link loans"));
    let cases = [
        (rows.iter().filter(is_old).cloned().collect(), "its latest row is of 2023-06-30"),
        (rows.iter().step_by(2).cloned().collect(), "rows on average"),
        ([&rows[..], &rows[..]].concat(), "rows on average"),
        (rows.iter().map(never_repaid).collect(), "repaid is blank in every row"),
    ];
    for (rows, warning) in cases {
        let told = told_of(rows);
        assert!(told.contains(warning), "{told}");
    }
}
