//! Pasted text, which must never act as keys.

use super::*;

/// Taken as keys, its second line would open the prompt to drop the variable under the cursor.
const TWO_DROPS: &str = "drop age\rdrop code\r";

impl Bench {
    fn paste(&mut self, text: &str) -> &mut Self {
        self.app.paste(text.into());
        self.settle();
        self
    }

    fn dropped(&self) -> usize {
        self.screen().matches("dropped by the analyst").count()
    }
}

fn on_selection(home: &Path) -> Bench {
    let mut bench = Bench::small(home);
    bench.size = (140, 40);
    bench.press("4");
    bench
}

#[test]
fn one_line_is_inserted_at_the_caret_and_waits_for_enter() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    bench.press(": age<c-a>").paste("drop\r\n").shows(":drop age");
    assert_eq!(bench.dropped(), 0);
    assert_eq!(bench.press("\n").dropped(), 1);
}

#[test]
fn several_lines_are_shown_and_enter_runs_them_as_one_step() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    bench.press(":").paste(TWO_DROPS).shows("2 lines · Enter runs all or none").shows("1 drop age");
    assert_eq!(bench.dropped(), 0);
    assert_eq!(bench.press("\n").shows("Ran 2 commands").dropped(), 2);
    assert_eq!(bench.press("u").dropped(), 0);
    assert_eq!(bench.press(":").paste(TWO_DROPS).press("<esc>").dropped(), 0);
}

#[test]
fn lines_are_read_like_a_script_and_every_reason_is_kept() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    let script = "# Policy\n:cut age 33 # legal\n\n  cut\tage 44 # agreed\n";
    bench.press(":").paste(script).press("\n:show bins age\n").shows("1 < 44");
    bench.press(":show history\n").shows("legal; agreed");
}

#[test]
fn one_bad_line_stops_them_all() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    for (line, fault) in [
        ("drop nothing", "there is no"),
        ("dorp code", "there is no command"),
        ("quit", "quit is not a decision"),
    ] {
        bench.press(":").paste(&format!("drop age\n{line}")).press("\n");
        bench.shows(&format!("Nothing was run: {fault}"));
        assert!(bench.dropped() == 0 && bench.farewell.is_none());
    }
}

#[test]
fn a_long_paste_says_how_much_is_out_of_sight_and_backspace_returns_to_a_line() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    bench.press(":").paste(&"note a\n".repeat(30)).shows("30 lines").shows("and 22 more");
    bench.press("<esc>:").paste(TWO_DROPS).press("<c-u><up><backspace>").shows(":drop age");
    assert_eq!(bench.press("\n").dropped(), 1);
}

#[test]
fn a_paste_keeps_its_place_among_keys_that_wait() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    for key in keys(":cut age 33\n:") {
        bench.app.press(key);
    }
    assert_eq!(bench.paste(TWO_DROPS).press("\n").dropped(), 2);
}

#[test]
fn searches_take_a_paste_as_text() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    bench.press("/").paste("code\n").shows("/code");
    let row = bench.app.page.sheet().row().unwrap();
    assert_eq!(row.subject.listed_variable(), Some("code"));
    bench.press("<esc>?/").paste("slope\nrefit\n").shows("/slope refit").shows(":recalibrate");
}

#[test]
fn elsewhere_a_paste_is_refused_and_answers_no_question() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    for keys in ["", "?"] {
        bench.press(keys).paste(" :drop age\nq").shows("Nothing was pasted");
        assert!(bench.dropped() == 0 && bench.farewell.is_none());
    }

    let notes = home.path().join("notes.txt");
    std::fs::write(&notes, "mine").unwrap();
    bench.press(&format!(":export sql {}\n", notes.display()));
    bench.paste("y").shows("The file is kept").press("y");
    assert_eq!(std::fs::read_to_string(&notes).unwrap(), "mine");
}

#[test]
fn control_characters_are_spelled_out() {
    let home = tempfile::tempdir().unwrap();
    let mut bench = on_selection(home.path());
    bench.press(":").paste("note \u{1b}[2J\u{3}\nnote \u{9b}\u{7}");
    bench.shows(r"note \u{1b}[2J\u{3}").shows(r":note \u{9b}\u{7}");
    assert!(!bench.screen().replace('\n', "").contains(char::is_control));
}
