//! Saving a session loses neither another's decisions nor the data.

use std::io::Write;
use std::process::Stdio;

use crate::support::*;

const BUILD: &str = "build d.csv --target bad --out s.json";

#[test]
fn runs_at_once_on_one_session_all_survive() {
    let folder = Folder::with("d.csv", applicants_csv(3000));
    folder.run(BUILD);
    let start = |number: usize| {
        let mut run = folder.command(&format!("run s.json --do `note number{number}`"));
        run.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    for mut run in (0..5).map(start).collect::<Vec<_>>() {
        assert!(run.wait().unwrap().success());
    }
    let session = folder.read("s.json");
    assert!((0..5).all(|number| session.contains(&format!("note number{number}"))), "{session}");
    assert!(!folder.path("s.json.1.bak").exists());
}

#[test]
fn a_session_with_further_decisions_is_kept_when_it_is_replaced() {
    let folder = Folder::with("d.csv", applicants_csv(900));
    folder.run(BUILD);
    assert!(!folder.run(BUILD).1.contains("is kept as"));

    for (copy, decision) in [("s.json.1.bak", "drop home"), ("s.json.2.bak", "drop age")] {
        folder.run(&format!("run s.json --do `{decision}`"));
        let worked_on = folder.read("s.json");
        let (_, warnings) = folder.run(BUILD);
        let notice = format!("held 1 decision that this session lacks, and is kept as {copy}");
        assert!(warnings.contains(&notice), "{warnings}");
        assert_eq!(folder.read(copy), worked_on);
    }
    assert_eq!(members_of(&folder.json("run s.json.1.bak")), ["age", "income"]);
}

/// Standard output and standard error.
fn piped(folder: &Folder, line: &str, input: &str) -> (String, String) {
    let mut command = folder.command(line);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A refusal need not read it.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_later_pipe_is_not_taken_for_the_one_that_was_kept() {
    let folder = Folder::new();
    piped(&folder, "build - --target bad --out s.json", &applicants_csv(900));
    let (monitored, _) = piped(&folder, "monitor s.json -", &applicants_csv(400));
    assert!(monitored.contains("400 rows"), "{monitored}");
    let (_, refusal) = piped(&folder, "run s.json --do `rejects -`", &applicants_csv(400));
    assert!(refusal.contains("name a file"), "{refusal}");
}

#[test]
fn data_from_a_pipe_is_kept_beside_the_session_and_moves_with_it() {
    let folder = Folder::new();
    let (_, warnings) = piped(&folder, "build - --target bad --out s.json", &applicants_csv(900));
    assert!(warnings.contains("the data from standard input is kept as"), "{warnings}");

    let elsewhere = Folder::new();
    for file in std::fs::read_dir(folder.path("")).unwrap() {
        let file = file.unwrap();
        std::fs::rename(file.path(), elsewhere.path("").join(file.file_name())).unwrap();
    }
    assert_eq!(elsewhere.json("run s.json --validation 0")["samples"]["train"]["rows"], 900);
    assert!(elsewhere.run("show s.json bins age").0.contains("age"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_in_shared_memory_is_a_folder_like_any_other() {
    let folder = Folder::with("d.csv", applicants_csv(900));
    let shared = tempfile::tempdir_in("/dev/shm").unwrap();
    let build = format!("build d.csv --target bad --out {}/s.json", shared.path().display());
    folder.run(&format!("{build} --do `drop home`"));
    folder.run(&build);
    assert!(shared.path().join("s.json.1.bak").exists());
}
