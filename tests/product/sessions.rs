//! Sessions keep the decisions and the card, replay to the same card, and stay readable for good.

use scoredesk::Scorecard;
use serde_json::Value;

use crate::support::*;

fn built() -> Folder {
    let folder = Folder::with("d.csv", applicants_csv(900));
    folder.write(
        "edits",
        "merge age 1 # too thin\nsplit income 1\nsnapshot before\ndrop home\nrestore before\nset \
         pdo 35\nset pdo 40\nundo\n",
    );
    folder.run("build d.csv --target bad --base-score 700 --script edits --out s.json");
    folder
}

fn card(folder: &Folder, name: &str) -> Value {
    serde_json::from_str::<Value>(&folder.read(name)).unwrap()["card"].clone()
}

#[test]
fn the_history_replays_to_the_same_card_and_undo_survives_saving() {
    let folder = built();
    let script = folder.run("export s.json --format script").0;
    assert!(
        script.contains("\ncut age ") && script.contains("# too thin") && !script.contains("merge"),
        "{script}"
    );
    folder.write("script", script);
    folder.run("build d.csv --script script --out again.json");
    assert_eq!(card(&folder, "again.json"), card(&folder, "s.json"));
    let factor = |command: &str| {
        folder.json(&format!("run s.json --do {command} --out other.json"))["scaling"]["factor"]
            .as_f64()
            .unwrap()
    };
    assert_near(&[factor("undo"), factor("redo")], &[20.0 / 2f64.ln(), 40.0 / 2f64.ln()], 1e-12);
}

#[test]
fn changed_or_moved_data_is_noticed_and_the_card_still_scores() {
    let folder = built();
    let scores = folder.scored(&applicants_csv(50), "score");
    folder.write("d.csv", applicants_csv(901));
    folder.fails("run s.json --pdo 10", "has changed since this session read it");
    std::fs::rename(folder.path("d.csv"), folder.path("moved.csv")).unwrap();
    folder.fails("run s.json --pdo 10", "is no longer there");
    assert_eq!(folder.scored(&applicants_csv(50), "score"), scores);
    assert!(folder.run("export s.json --format md").0.contains("only what the card holds"));
    assert_eq!(
        folder.json("run s.json --data moved.csv --validation 0")["samples"]["train"]["rows"],
        901
    );
}

#[test]
fn a_session_holds_no_row() {
    let folder = Folder::with(
        "d.csv",
        applicants_csv(300)
            .lines()
            .enumerate()
            .map(|(row, line)| format!("person-{row},{line}\n"))
            .collect::<String>(),
    );
    folder.run("build d.csv --target bad --out s.json");
    assert!(!folder.read("s.json").contains("person-"));
}

#[test]
fn a_damaged_or_newer_file_is_named_and_left_untouched() {
    let folder = built();
    let whole = folder.read("s.json");
    let cases = [
        (whole[..whole.len() / 2].to_owned(), "damaged"),
        (whole.replacen("\"high\": null", "\"high\": 1", 1), "ranges must cover every number"),
        (whole.replace("\"version\": 1", "\"version\": 99"), "from a newer scoredesk"),
    ];
    for (text, message) in cases {
        folder.write("s.json", &text);
        folder.fails("run s.json --pdo 10", message);
        assert_eq!(folder.read("s.json"), text);
    }
}

#[test]
fn files_of_version_1_open_whole() {
    let folder = Folder::with("s.json", include_str!("../fixtures/v1/session.json"));
    folder.write("card.json", include_str!("../fixtures/v1/card.json"));
    folder.write("rows.csv", include_str!("../fixtures/v1/rows.csv"));
    let expected = column_of(include_str!("../fixtures/v1/rows.csv"), "expected");
    for file in ["s.json", "card.json"] {
        assert_eq!(column_of(&folder.run(&format!("score {file} rows.csv")).0, "score"), expected);
    }
    let replayed = folder.json("run s.json --do redo --out replayed.json");
    assert_eq!(
        texts(&variable(&replayed, "age")["bins"], "label"),
        ["< 25", "[25, 35)", "[35, 60)", ">= 60"]
    );
    assert_eq!(variable(&replayed, "burden")["reason"], "kept by the analyst: affordability rule");
    assert_near(&[replayed["scaling"]["factor"].as_f64().unwrap()], &[40.0 / 2f64.ln()], 1e-12);
}

#[test]
fn files_of_version_2_open_whole() {
    let folder = Folder::with("s.json", include_str!("../fixtures/v2/session.json"));
    folder.write("card.json", include_str!("../fixtures/v2/card.json"));
    folder.write("rows.csv", include_str!("../fixtures/v1/rows.csv"));
    // A change that is undone makes the program replay the history, and not use the saved card.
    folder.run("run s.json --do `rule arrears off` --out off.json");
    folder.run("run off.json --do undo --out replayed.json");
    for file in ["s.json", "card.json", "replayed.json"] {
        let scored = folder.run(&format!("score {file} rows.csv --reasons 2")).0;
        assert_eq!(scored, include_str!("../fixtures/v2/scored.csv"), "{file}");
    }
}

#[test]
fn a_session_with_links_opens_whole() {
    let folder = Folder::with("s.json", include_str!("../fixtures/v2/linked.json"));
    folder.run("run s.json --do `aggregate more accounts count` --out more.json");
    folder.run("run more.json --do undo --out replayed.json");
    folder.write("rows.csv", include_str!("../fixtures/v2/linked-rows.csv"));
    for file in ["s.json", "replayed.json"] {
        let scored = folder.run(&format!("score {file} rows.csv --link accounts=demo:bureau")).0;
        assert_eq!(column_of(&scored, "score"), column_of(&folder.read("rows.csv"), "score"));
    }
}

#[test]
fn the_library_scores_a_row_as_the_program_does() {
    let folder = built();
    let card = Scorecard::open(folder.path("s.json")).unwrap();
    let result =
        card.score([("home", "rent"), ("AGE", "23"), ("income", ""), ("other", "x")]).unwrap();
    assert_eq!(
        [result.score.to_string()],
        folder.scored("age,income,home\n23,,rent\n", "score")[..]
    );
    assert_eq!(result.reasons[..1], folder.scored("age,income,home\n23,,rent\n", "reason_1")[..]);
    assert_eq!(
        card.score([("age", "23"), ("income", "1"), ("home", "boat")]).unwrap().unseen,
        ["home"]
    );
    assert!(
        card.score([("age", "old"), ("income", "1"), ("home", "rent")]).is_err()
            && card.score([("age", "23")]).is_err()
    );
}

#[test]
fn an_override_never_moves_to_another_bin_and_an_export_never_replaces_a_session() {
    let folder = built();
    folder.fails(
        "run s.json --do `points age lowest 5` --do `cut age 60`",
        "a bin of age has your own points",
    );
    assert!(
        folder
            .run("run s.json --do `cutoff 5000` --out other.json")
            .1
            .contains("The cut-off 5000 approves no one")
    );
    folder.fails(
        "export s.json --format sql --out other.json",
        "is a session, and will not be overwritten",
    );
}

#[test]
fn an_override_holds_its_bin_against_later_settings_and_is_removed_by_any_value_in_it() {
    let folder = Folder::with("d.csv", applicants_csv(900));
    let bins = |options: &str| {
        variable(&folder.json(&format!("build d.csv --target bad {options}")), "age")["bins"]
            .clone()
    };
    let (automatic, later) = (bins(""), "--do `set max-bins 2` --do `specials 69`");
    assert_ne!(texts(&bins(later), "label"), texts(&automatic, "label"));
    for own in ["points age 69 7", "woe age 69 0.5 policy"] {
        assert_eq!(
            texts(&bins(&format!("--do `{own}` {later}")), "label"),
            texts(&automatic, "label")
        );
        folder.fails(
            &format!("build d.csv --target bad --do `{own}` --do `special age 69`"),
            "your own points or WOE",
        );
    }
    assert_eq!(
        figures(&bins(&format!("--do `points age 69 7` {later}")), "points").last(),
        Some(&7.0)
    );
    assert_eq!(bins("--do `points age 69 7` --do `points age 1000 none`"), automatic);
}

#[test]
fn a_save_that_runs_out_of_room_says_so_and_leaves_the_old_file_whole() {
    let folder = built();
    let (whole, files) =
        (folder.read("s.json"), || std::fs::read_dir(folder.path("")).unwrap().count());
    let (count, limited) = (files(), "trap '' XFSZ; ulimit -f 1; exec \"$0\" run s.json --pdo 10");
    let output = std::process::Command::new("sh")
        .args(["-c", limited, PROGRAM])
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(!output.status.success() && message.contains("cannot write s.json"), "{message}");
    assert_eq!((folder.read("s.json"), files()), (whole, count));
}

#[test]
fn a_replaced_decision_stays_in_the_trail_in_its_place_and_never_replays() {
    let folder = Folder::with("d.csv", applicants_csv(300));
    folder.write(
        "edits",
        "set pdo 21\nset pdo 22 # a try\nundo\nset pdo 23\nundo\nundo\nset pdo 24\n",
    );
    folder.run("build d.csv --target bad --script edits --out s.json");
    let rows = &folder.json("show s.json history")["history"]["rows"];
    assert_eq!(
        texts(rows, "command")[1..],
        ["set pdo 21", "set pdo 22", "set pdo 23", "set pdo 24"]
    );
    let marks: Vec<_> = list(rows).iter().map(|row| row["n"] == "withdrawn").collect();
    assert_eq!(marks, [false, true, true, true, false]);
    folder.fails("run s.json --do redo", "nothing to redo");

    let script = folder.run("export s.json --format script").0;
    assert!(script.contains("\n# withdrawn: set pdo 22  # a try\n"), "{script}");
    folder.write("script", script);
    folder.run("build d.csv --script script --out again.json");
    assert_eq!(card(&folder, "again.json"), card(&folder, "s.json"));
}
