//! Output files, pipes, signals and limits behave as a shell user expects.

use std::fs::File;
use std::io::Write;
use std::os::unix::fs::{MetadataExt, chown, symlink};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::*;

fn built() -> Folder {
    let folder = Folder::with("d.csv", applicants_csv(1500));
    folder.run("build d.csv --target bad --out s.json");
    folder
}

#[test]
fn a_reader_that_has_had_enough_does_not_hide_the_verdict() {
    let folder = built();
    folder.write("new.csv", format!("age,income,home\n{}", "20,500,rent\n".repeat(500)));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = folder
        .command("monitor s.json new.csv --json --fail-on watch")
        .stdout(writer)
        .stderr(Stdio::null())
        .status();
    assert_eq!(status.unwrap().code(), Some(3));
}

#[test]
fn standard_output_by_its_name_is_appended_to() {
    let folder = built();
    folder.write("log", "earlier\n");
    let log = File::options().append(true).open(folder.path("log")).unwrap();
    assert!(
        folder
            .command("export s.json --format script --out /dev/stdout")
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(
        folder.read("log"),
        format!("earlier\n{}", folder.run("export s.json --format script").0)
    );
}

#[test]
fn a_save_keeps_a_dangling_link_and_the_owners() {
    let folder = built();
    symlink("real.sql", folder.path("link.sql")).unwrap();
    folder.run("export s.json --format sql --out link.sql");
    assert!(folder.path("link.sql").is_symlink() && folder.read("real.sql").contains("SELECT"));
    // Only root can give the file away.
    let _ = chown(folder.path("real.sql"), Some(12), Some(34));
    let owners =
        || folder.path("real.sql").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owners();
    folder.run("export s.json --format sql --out link.sql");
    assert_eq!(owners(), before);
}

fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    while !holds() {
        assert!(Instant::now() < deadline, "never: {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn end_with(signal: &str, mut child: Child) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    wait_until("it ends", || child.try_wait().unwrap().is_some());
    assert!(!child.wait().unwrap().success());
}

#[test]
fn a_signal_ends_a_stalled_read_and_leaves_no_draft() {
    let folder = built();
    let mut stalled = folder
        .command("score s.json -")
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut input = stalled.stdin.take().unwrap();
    // More than a pipe holds, so the program has begun to read.
    input.write_all(applicants_csv(10_000).as_bytes()).unwrap();
    end_with("TERM", stalled);

    folder.write("many.csv", format!("age,income,home\n{}", "20,500,rent\n".repeat(3_000_000)));
    let files = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = files();
    let writing = folder
        .command("score s.json many.csv --reasons 3 --out scored.csv")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until("a draft appears", || files() > before);
    end_with("TERM", writing);
    assert_eq!(files(), before);
}

#[test]
fn a_file_beyond_the_address_space_is_refused() {
    let folder = Folder::with(
        "d.csv",
        format!("a,b,c,d,e,f,g,h\n{}", "1,2,3,4,5,6,7,8\n".repeat(8_000_000)),
    );
    let script = format!("ulimit -v 900000; exec {PROGRAM} check d.csv");
    let output = Command::new("sh")
        .args(["-c", &script])
        .env("RAYON_NUM_THREADS", "2")
        .env("POLARS_MAX_THREADS", "2")
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && said.contains("MB of memory"), "{said}");
}
