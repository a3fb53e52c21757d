//! The manual's worked path runs as it is written.

use std::path::Path;
use std::process::Command;

use crate::support::*;

/// Runs a page's shell commands. Returns their folder, and what they printed.
fn run(page: &str) -> (Folder, String) {
    let blocks = page.split("```sh\n").skip(1);
    let script: String = blocks.filter_map(|block| block.split("```").next()).collect();
    let (folder, programs) = (Folder::new(), Path::new(PROGRAM).parent().unwrap());
    let output = Command::new("sh")
        .args(["-ec", &script])
        .env("PATH", format!("{}:/usr/bin:/bin", programs.display()))
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    (folder, String::from_utf8(output.stdout).unwrap())
}

#[test]
fn the_page_on_links_runs_with_its_aggregates() {
    let page = include_str!("../../docs/links.md");
    let (folder, printed) = run(page);
    assert!(printed.contains("Too late") && printed.contains("FROM \"bureau\""));
    let (_, commands) = page.split_once("```text\n").unwrap();
    folder.write("script", commands.split("```").next().unwrap());
    let built = folder.json("run linked.json --script script");
    assert!(variable(&built, "since_default")["iv"].as_f64().unwrap() > 0.02);
    assert!(alerts_of(&built).iter().all(|alert| !alert.starts_with("leak")));
}

#[test]
fn the_walkthrough_runs_and_finds_what_it_says() {
    let (folder, printed) = run(include_str!("../../docs/walkthrough.md"));
    for [column, finding] in
        [["collection_calls", "leak"], ["later_bureau_score", "leak"], ["utilisation", "shifted"]]
    {
        let says_so = |line: &str| line.trim_start().starts_with(column) && line.contains(finding);
        assert!(printed.lines().any(says_so), "{column} {finding}");
    }
    assert!(folder.read("report.html").contains("policy bands"));
}
