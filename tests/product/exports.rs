//! What can be checked of the exports without their engines. `tests/engines` runs them.

use crate::support::*;

fn hostile() -> Folder {
    let groups = [
        ("\"it's, \"\"a\"\" \\ 100%\"", 90, 10),
        ("</script>", 70, 30),
        ("=cmd()", 50, 50),
        ("\"two\nlines\u{1b}[2J\"", 20, 80),
    ];
    let folder = Folder::with("d.csv", grouped("\"a/b \"\"c\"\"\"", &groups));
    folder.run("build d.csv --target bad --validation 0 --out s.json");
    folder
}

#[test]
fn the_users_text_stays_text() {
    let folder = hostile();
    let export = |format: &str| folder.run(&format!("export s.json --format {format}")).0;
    assert!(export("html").contains("&lt;/script&gt;") && export("md").contains("&lt;/script&gt;"));
    for text in [
        export("html"),
        export("md"),
        folder.run("show s.json points").0,
        folder.run("bin d.csv --target bad").0,
    ] {
        assert!(!text.contains('\u{1b}') && text.contains(r"u{1b}"));
    }
    assert!(!export("html").contains("<script") && !export("html").contains("src="));
    assert!(
        export("csv").contains(",'=cmd(),")
            && folder.run("score s.json d.csv --keep `a/b \"c\"`").0.contains("\n'=cmd(),")
    );
    assert!(
        export("sql --dialect sqlite").contains(r#"sd_table."a/b ""c""""#)
            && export("sql --dialect spark").contains(r#"'it\'s, "a" \\ 100%'"#)
    );
    folder.fails("export s.json --format pmml", "XML cannot hold the control character");
}

#[test]
fn the_points_table_and_the_script_read_back_to_the_same_scores() {
    let folder = hostile();
    folder.run(r#"run s.json --do `lock "a/b \"c\""`"#);
    folder.run("export s.json --format csv --out points.csv");
    folder.run("export s.json --format script --out script");
    let scores =
        |session: &str| column_of(&folder.run(&format!("score {session} d.csv")).0, "score");
    for options in ["--import-points points.csv", "--script script"] {
        folder.run(&format!("build d.csv {options} --out again.json"));
        assert_eq!(scores("again.json"), scores("s.json"));
    }
}

#[test]
fn the_sas_step_tests_missing_first_and_quotes_safely() {
    let folder = Folder::with("d.csv", "net pay,home\n1,&own\n");
    folder.write(
        "points.csv",
        "variable,from,to,value,points\nnet pay,,0.011,,10\nnet pay,0.011,,,25\nnet \
         pay,,,-9,5\nhome,,,&own,7\nhome,,,it's,3\n",
    );
    folder.run("build d.csv --import-points points.csv --do `cutoff 20` --out s.json");
    let step = folder.run("export s.json --format sas --table work.loans").0;
    let tests: Vec<_> = step
        .lines()
        .map(str::trim)
        .filter(|line| line.starts_with("when") || line.starts_with("otherwise"))
        .collect();
    let expected = [
        "when (missing(sd_x1_net_pay)) do;",
        "when (sd_x1_net_pay = -9) do;",
        "when (sd_x1_net_pay < 0.011) do;",
        "otherwise do;",
        "when (missing(sd_x2_home)) do;",
        "when (sd_x2_home in ('&own')) do;",
        "when (sd_x2_home in ('it''s')) do;",
        "otherwise do;",
    ];
    assert_eq!(tests, expected);
    for line in [
        "set work.loans (",
        "sd_x1_net_pay = 'net pay'n;",
        "points_1_net_pay = 25;",
        "if score >= 20 then decision = 'approve';",
    ] {
        assert!(step.contains(line), "{line} is not in\n{step}");
    }
    folder.fails(
        &format!("export s.json --format sas --table {}", "x".repeat(33)),
        "SAS cannot have the name",
    );
}

#[test]
fn a_failed_run_leaves_no_output_and_an_output_never_replaces_an_input() {
    let folder = Folder::with("d.csv", applicants_csv(300));
    folder.run("build d.csv --target bad --out s.json");
    folder.write("new.csv", applicants_csv(300) + "1,2\n");
    folder.fails("score s.json new.csv --out out.csv", "line 302");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 3);
    for line in [
        "score s.json new.csv --out ./new.csv",
        "score s.json new.csv --out s.json",
        "export s.json --format csv --out d.csv",
        "build d.csv --target bad --out d.csv",
    ] {
        folder.fails(line, "is an input, and will not be overwritten");
    }
    folder.write("new.csv", "age,incme,home\n1,2,rent\n");
    assert_eq!(folder.fails("score s.json new.csv", "did you mean \"incme\""), 1);
}

#[test]
fn scores_go_to_parquet_with_the_kept_columns_verbatim() {
    let folder = Folder::with("d.csv", applicants_csv(300));
    folder.run("build d.csv --target bad --out s.json");
    folder.write("new.csv", "ref,home,income,age\n007,rent,1.50,30\n,,,\n");
    folder.run("score s.json new.csv --keep ref --out out.parquet");
    let (rows, text) = (
        &folder.json("show out.parquet columns")["preview"]["rows"],
        folder.run("score s.json new.csv --keep ref,income").0,
    );
    assert!(text.starts_with("ref,income,score,pd\n007,1.50,"), "{text}");
    assert_eq!(
        (texts(rows, "ref"), figures(rows, "score")),
        (vec!["007", ""], numbers(column_of(&text, "score")))
    );
}

#[test]
fn completions_and_the_man_page_know_the_commands() {
    let folder = Folder::new();
    assert!(
        folder.run("completions bash").0.contains("--min-bin-size")
            && folder.run("man").0.contains("scoredesk\\-monitor")
    );
}
