//! Under a `ulimit`, the program does its work or refuses it. It is never killed.

use std::process::Command;

use crate::support::*;

const MEGABYTE: usize = 1024;

/// Runs the program under a limit such as `-f 4`, as on a machine of many cores.
/// The error is the message of a refusal.
#[track_caller]
fn run_under(folder: &Folder, limit: &str, line: &str) -> Result<(), String> {
    let output = Command::new("sh")
        .args(["-c", &format!("ulimit {limit}; exec \"$0\" {line}"), PROGRAM])
        .env("RAYON_NUM_THREADS", "64")
        .env("POLARS_MAX_THREADS", "64")
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let last = said.lines().last().unwrap_or_default();
    match output.status.code() {
        Some(0) => Ok(()),
        Some(1) if last.starts_with("error: ") => Err(last.into()),
        _ => panic!("ulimit {limit}; {line}: {}: {said}", output.status),
    }
}

fn file_count(folder: &Folder) -> usize {
    std::fs::read_dir(folder.path("")).unwrap().count()
}

/// The limits on memory that leave about so many megabytes. Under `-v` the program's own code
/// counts too, and its size depends on how it was built.
fn limits_leaving(megabytes: usize) -> [String; 2] {
    let code_kilobytes = std::fs::metadata(PROGRAM).unwrap().len() as usize / 1024;
    [
        format!("-v {}", code_kilobytes + megabytes * MEGABYTE),
        format!("-d {}", megabytes * MEGABYTE),
    ]
}

#[test]
fn an_output_beyond_the_file_size_limit_is_refused_and_leaves_no_draft() {
    let folder = Folder::with("d.csv", applicants_csv(2000));
    folder.run("build d.csv --target bad --out s.json");
    for line in [
        "build d.csv --target bad --out c.json",
        "score s.json d.csv --out scores.csv",
        "score s.json d.csv --out scores.parquet",
        "check demo:applications",
    ] {
        let message = run_under(&folder, "-f 1", line).unwrap_err();
        assert!(message.contains("`ulimit -f`"), "{message}");
        assert_eq!(file_count(&folder), 2, "{line}");
    }
}

#[test]
fn a_table_beyond_a_memory_limit_is_refused_by_the_name_of_the_limit() {
    let names: String = (1..20).map(|column| format!("x{column},")).collect();
    let two_rows = format!("{}0\n{}1\n", "12.25,".repeat(19), "7,".repeat(19));
    let folder = Folder::with("d.csv", format!("{names}bad\n{}", two_rows.repeat(400_000)));
    for limit in [20, 60, 100].into_iter().flat_map(limits_leaving) {
        let outcome = run_under(&folder, &limit, "build d.csv --target bad --out c.json");
        let message = outcome.unwrap_err();
        assert!(message.contains(&format!("is free under `ulimit {}`", &limit[..2])), "{message}");
        assert_eq!(file_count(&folder), 1);
    }
}

#[test]
fn a_table_that_fits_gives_the_same_scores_under_any_memory_limit() {
    let folder = Folder::with("d.csv", applicants_csv(2000));
    folder.run("build d.csv --target bad --out s.json");
    let (expected, _) = folder.run("score s.json d.csv");
    for limit in [100, 300, 1000].into_iter().flat_map(limits_leaving) {
        run_under(&folder, &limit, "build d.csv --target bad --out s.json").unwrap();
        run_under(&folder, &limit, "score s.json d.csv --out scores.csv").unwrap();
        assert_eq!(folder.read("scores.csv"), expected, "{limit}");
    }
}
