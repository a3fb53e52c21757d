use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const WORDS: [&str; 34] = [
    "x", "x", "x", "c", "c", "bad", "day", "0", "1", "2", "3", "-9", "0.5", "1e308", "a", "b",
    "\"new\"", "|", "none", "missing", "lowest", "own", "new", "up", "cap", "mean", "rising",
    "max-bins", "fuzzy", "2020-01", "+", "\"", "#", "é",
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_commands_are_refused_whole_or_replay_to_the_same_plan(
        lines in prop::collection::vec((any::<prop::sample::Index>(), prop::collection::vec(prop::sample::select(&WORDS[..]), 0..4)), 120),
        edition in 1..=3
    ) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let row = |row: usize| format!("{},{},2020-0{}-01,{}\n", ["-9", "", "1", "2", "3"][row % 5], ["a", "b", "new"][row % 3], 1 + row % 4, u8::from(row % 7 < row % 5));
        std::fs::write(&file, format!("x,c,day,bad\n{}", (0..60).map(row).collect::<String>())).unwrap();
        let (mut session, progress) = (Session::new(file.path()), Progress::default());
        session.execute(&[format!("edition {edition}"), "target bad bad 1".into()], Trial::Bins, &progress).unwrap();
        let names: Vec<_> = commands::all().map(|command| command.name).collect();
        for (name, words) in lines {
            let (line, before) = (format!("{} {}", name.get(&names), words.join(" ")), session.plan.clone());
            match session.execute(std::slice::from_ref(&line), Trial::Bins, &progress) {
                Ok(_) => prop_assert!(session.history.replay().is_ok_and(|plan| plan == session.plan), "{line}"),
                Err(_) => prop_assert!(session.plan == before, "{line}"),
            }
        }
        prop_assert!(Stored::parse(&session.to_bytes(&progress).unwrap()).is_ok());
    }
}
