//! An edition is stated, recorded and reported, and is the first one where it is not.

use crate::support::*;

const NOTICE: &str = "defaults are those of edition 1";

#[test]
fn without_an_edition_it_is_the_first_and_one_line_says_so() {
    let folder = Folder::with("d.csv", applicants_csv(600));
    for command in ["build", "bin", "check"] {
        let call = format!("{command} d.csv --target bad");
        assert_eq!(folder.run(&call).1.matches(NOTICE).count(), 1, "{call}");
        assert_eq!(folder.json(&call)["edition"], 1);
        assert_eq!(folder.json(&call), folder.json(&format!("{call} --edition 1")));
        assert!(!folder.run(&format!("{call} --edition 1")).1.contains(NOTICE));
    }
}

#[test]
fn the_edition_is_the_first_decision_and_is_stated_wherever_the_card_is_described() {
    let folder = Folder::with("d.csv", applicants_csv(600));
    assert_eq!(folder.json("build d.csv --target bad --edition 2 --out s.json")["edition"], 2);
    assert_eq!(folder.run("export s.json --format script").0.lines().nth(1), Some("edition 2"));
    assert!(folder.run("show s.json settings").0.starts_with("Settings · edition 2"));
    assert!(folder.run("export s.json --format md").0.contains("defaults of edition 2."));
}

#[test]
fn an_old_session_switches_and_undo_gives_its_card_back() {
    let folder = Folder::with("d.csv", applicants_csv(600));
    let first = folder.json("build d.csv --target bad --out s.json");
    assert_eq!(folder.json("run s.json --edition 2")["edition"], 2);
    let cards = &folder.json("show s.json editions")["cards"]["rows"];
    assert_eq!(texts(cards, "status"), ["", "in use", ""]);
    assert_eq!(cards[0]["gini_validation"], first["samples"]["validation"]["gini"]);
    assert_eq!(folder.json("run s.json --do undo"), first);
}

#[test]
fn an_unknown_edition_is_refused_also_in_a_stored_session() {
    let folder = Folder::with("d.csv", applicants_csv(600));
    assert_eq!(
        folder.fails("build d.csv --target bad --edition 4", "there is no edition \"4\""),
        2
    );
    folder.run("build d.csv --target bad --edition 2 --out s.json");
    folder.write("s.json", folder.read("s.json").replace("edition 2", "edition 9"));
    folder.fails("run s.json", "this release of scoredesk has 1, 2, 3");
}
