//! Every command, with arguments drawn at random.

use std::slice::from_ref;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::progress::Progress;
use crate::session::stored::Stored;
use crate::session::{Session, Trial, commands};
use crate::testing::seeded;

const WORDS: [&str; 34] = [
    "x", "x", "x", "c", "c", "bad", "day", "0", "1", "2", "3", "-9", "0.5", "1e308", "a", "b",
    "\"new\"", "|", "none", "missing", "lowest", "own", "new", "up", "cap", "mean", "rising",
    "max-bins", "fuzzy", "2020-01", "+", "\"", "#", "é",
];

fn small_file() -> tempfile::NamedTempFile {
    let mut text = String::from("x,c,day,bad\n");
    for row in 0..60 {
        let x = ["-9", "", "1", "2", "3"][row % 5];
        let c = ["a", "b", "new"][row % 3];
        let bad = u8::from(row % 7 < row % 5);
        text += &format!("{x},{c},2020-0{}-01,{bad}\n", 1 + row % 4);
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

fn line() -> impl Strategy<Value = (Index, Vec<&'static str>)> {
    (any::<Index>(), prop::collection::vec(select(&WORDS[..]), 0..4))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_commands_are_refused_whole_or_replay_to_the_same_plan(
        lines in prop::collection::vec(line(), 120),
        edition in 1..=3
    ) {
        let file = small_file();
        let progress = Progress::default();
        let mut session = Session::new(file.path());
        let start = [format!("edition {edition}"), "target bad bad 1".into()];
        session.execute(&start, Trial::Bins, &progress).unwrap();

        let names: Vec<_> = commands::all().map(|command| command.name).collect();
        for (name, words) in lines {
            let line = format!("{} {}", name.get(&names), words.join(" "));
            let before = session.plan.clone();
            let expected = match session.execute(from_ref(&line), Trial::Bins, &progress) {
                Ok(_) => session.history.replay().ok(),
                Err(_) => Some(before),
            };
            prop_assert!(expected.as_ref() == Some(&session.plan), "{line}");
        }
        prop_assert!(Stored::parse(&session.to_bytes(&progress).unwrap()).is_ok());
    }
}
