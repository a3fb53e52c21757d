//! Every form of file gives the same table, and nothing is misread in silence.

use std::io::Write;

use polars::prelude::{Column, DataFrame, ParquetWriter};
use serde_json::{Value, json};

use crate::support::*;

pub fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

fn workbook(rows: &[[String; 4]]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "A cover sheet").unwrap();
    let sheet = workbook
        .add_worksheet()
        .write(0, 0, "Loans")
        .unwrap()
        .write_row(2, 0, ["age", "income", "home", "bad"])
        .unwrap();
    for (row, cells) in (3..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn parquet(rows: &[[String; 4]]) -> Vec<u8> {
    let cells = |at: usize| rows.iter().map(move |row| row[at].as_str());
    let columns = vec![
        Column::new(
            "age".into(),
            cells(0).map(|age| age.parse::<i16>().unwrap()).collect::<Vec<_>>(),
        ),
        Column::new(
            "income".into(),
            cells(1).map(|income| income.parse::<f32>().ok()).collect::<Vec<_>>(),
        ),
        Column::new("home".into(), cells(2).collect::<Vec<_>>()),
        Column::new("bad".into(), cells(3).map(|bad| bad == "1").collect::<Vec<_>>()),
    ];
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes)
        .with_row_group_size(Some(250))
        .finish(&mut DataFrame::new(rows.len(), columns).unwrap())
        .unwrap();
    bytes
}

#[test]
fn the_same_table_in_every_form_gives_the_same_card_and_scores() {
    let (rows, plain) = (applicants(700), applicants_csv(700));
    let dressed = |line: &dyn Fn(&[String; 4]) -> String| rows.iter().map(line).collect::<String>();
    let thousands = |income: &str| {
        if income.parse::<f64>().is_ok_and(|income| income >= 1000.0) {
            format!("{},{}", &income[..1], &income[1..])
        } else {
            income.into()
        }
    };
    let forms: Vec<(&str, Vec<u8>)> = vec![
        ("semicolons", plain.replace(',', ";").replace('.', ",").into()),
        ("tabs and CRLF", plain.replace(',', "\t").replace('\n', "\r\n").into()),
        ("bars and CR", plain.replace(',', "|").replace('\n', "\r").into()),
        (
            "spaces",
            ("age income home bad\n".to_owned()
                + &dressed(&|[age, income, home, bad]| {
                    format!(
                        "  {age}  {} \"{home}\" {bad}\n",
                        if income.is_empty() { "." } else { income }
                    )
                }))
                .into(),
        ),
        (
            "titles and blank rows",
            format!("Loan extract\nRun on 1 May, by risk\n\n{}", plain.replace("1\n", "1\n\n"))
                .into(),
        ),
        (
            "dressing",
            ("age,income,home,bad\n".to_owned()
                + &dressed(&|[age, income, home, bad]| {
                    format!(
                        " {age} ,\"{}\", {home} ,{}\n",
                        if income.is_empty() {
                            "N/A".into()
                        } else {
                            format!("${}", thousands(income))
                        },
                        bad == "1"
                    )
                }))
                .into(),
        ),
        ("UTF-8 with a mark", format!("\u{feff}{plain}").into()),
        ("UTF-16", format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 without a mark", plain.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&plain).0.into()),
        ("gzip", gzipped(plain.as_bytes())),
        ("zstd", zstd::encode_all(plain.as_bytes(), 1).unwrap()),
        ("zip", zipped(&[("__MACOSX/._d.csv", "junk"), ("d.csv", &plain)])),
        ("xlsx", workbook(&rows)),
        ("Parquet", parquet(&rows)),
    ];
    let folder = Folder::with("d", &plain);
    let outcome = || {
        let built = folder.json("build d --target bad --bad 1 --out s.json");
        (built["variables"].clone(), built["model"].clone(), folder.run("score s.json d").0)
    };
    let expected = outcome();
    let piped = folder
        .command("score s.json -")
        .stdin(std::fs::File::open(folder.path("d")).unwrap())
        .output()
        .unwrap();
    assert_eq!(piped.stdout, expected.2.as_bytes());
    for (form, bytes) in forms {
        folder.write("d", bytes);
        assert!(outcome() == expected, "{form}");
    }
}

pub fn preview(contents: impl AsRef<[u8]>, options: &str) -> Value {
    Folder::with("d", contents).json(&format!("show d columns {options}"))["preview"]["rows"]
        .clone()
}

pub fn values(rows: &Value, column: &str) -> Value {
    list(rows).iter().map(|row| row[column].clone()).collect()
}

#[test]
fn kinds_are_decided_on_the_whole_column() {
    let text = "a;b;c;d;e;f;g;h;i\n1.234,5;83.7%;007;NA;None;Sep-2016;31JAN2016;13/02/2020;1.50\n\
        2;2.00E+05;7;US;n/a;Oct-2016;01FEB2016;01/02/2020;x\n0,25;?;12;DE;Some;NULL;.;#N/A;y\n";
    let rows = preview(text, "");
    let expected = [
        ("a", json!([1234.5, 2.0, 0.25])),
        ("b", json!([83.7, 200000.0, null])),
        ("c", json!(["007", "7", "12"])),
        ("d", json!(["NA", "US", "DE"])),
        ("e", json!(["None", "", "Some"])),
        ("f", json!(["2016-09-01", "2016-10-01", ""])),
        ("g", json!(["2016-01-31", "2016-02-01", ""])),
        ("h", json!(["2020-02-13", "2020-02-01", ""])),
        ("i", json!(["1.50", "x", "y"])),
    ];
    for (column, expected) in &expected {
        assert_eq!(&values(&rows, column), expected, "{column}");
    }
}

#[test]
fn a_late_surprise_in_a_long_file_still_decides_the_kind() {
    let folder = Folder::with(
        "d",
        format!("code,amount\n{}007,2.5E+01\n", "12345678,12345678\n".repeat(70_000)),
    );
    assert_eq!(texts(&folder.json("check d")["columns"], "kind"), ["categorical", "numeric"]);
    folder.write("d", format!("code,amount\n{}1\n", "12345678,\"two\nlines\"\n".repeat(70_000)));
    folder.fails("check d", "line 140002 has 1 field where 2 are expected");
}

#[test]
fn doubts_and_strays_are_said_and_can_be_overridden() {
    let text = format!(
        "when,amount,n\n\n03/04/2020,\"1,234\",oops\n{}",
        "05/06/2020,\"2,500\",7\n".repeat(30)
    );
    let warnings = Folder::with("d", &text).run("check d").1;
    for warning in [
        "when: day and month are ambiguous",
        "amount: the separator in values like 1,234 is ambiguous",
        "n: 1 unreadable value taken as missing: line 3 \"oops\"",
    ] {
        assert!(warnings.contains(warning), "{warnings}");
    }
    assert_eq!(
        preview(&text, "")[0],
        json!({ "row": 1.0, "when": "2020-04-03", "amount": 1234.0, "n": null })
    );
    let retyped = preview(
        &text,
        "--retype when=month-first --retype amount=decimal-comma --retype n=categorical",
    );
    assert_eq!(
        retyped[0],
        json!({ "row": 1.0, "when": "2020-03-04", "amount": 1.234, "n": "oops" })
    );
}

#[test]
fn legacy_code_pages_are_recognised() {
    for (encoding, word) in [
        (encoding_rs::WINDOWS_1251, "собственная квартира в городе"),
        (encoding_rs::GBK, "自有住房和租赁住房的申请人"),
    ] {
        let text = format!("home,n\n{}", format!("{word},1\n").repeat(20));
        assert_eq!(preview(encoding.encode(&text).0, "")[0]["home"], word);
    }
}

#[test]
fn ragged_rows_are_refused_by_line_or_counted_and_a_hash_is_data() {
    let folder = Folder::with(
        "d",
        "Title\nname,name,,n\n#1,\"a\nb\",x,1\n\nshort,2\n5\" disk,c,y,3\nlong,d,z,4,5\nok,e,z,5\n",
    );
    folder.fails("check d", "line 6 has 2 fields where 4 are expected");
    folder.fails("check d --ragged pad", "line 8 has 5 fields");
    let checked = folder.json("check d --ragged skip");
    assert_eq!(texts(&checked["columns"], "name"), ["name", "name_2", "column_3", "n"]);
    assert_eq!(
        checked["import"]["lines"],
        json!({
            "title": 1,
            "header": 1,
            "data": 3,
            "continued": 1,
            "blank": 1,
            "decoration": 0,
            "skipped": [6, 8],
            "padded": [],
        })
    );
    assert_eq!(
        values(&preview(folder.read("d"), "--ragged skip"), "name"),
        json!(["#1", "5\" disk", "ok"])
    );
    folder.write("d", "a,b\n1,\"open\n2,3\n");
    folder.fails("check d", "a quote in the row at line 2 is never closed");
}

#[test]
fn a_file_without_a_header_names_its_columns_by_position() {
    let folder = Folder::with("d", "A11 6 1\nA12 48 2\nA11 12 1\n");
    assert_eq!(folder.json("check d --target 3 --bad 2")["target"]["column"], "column_3");
    assert_eq!(folder.json("check d --header 1")["rows"], 2);
}

#[test]
fn limits_are_far_off_and_refuse_clearly() {
    let wide = |columns: usize| {
        [0, 1, 2]
            .map(|row| {
                (0..columns)
                    .map(|column| if row == 0 { format!("c{column}") } else { row.to_string() })
                    .collect::<Vec<_>>()
                    .join(",")
            })
            .join("\n")
    };
    let folder = Folder::with("d", wide(5000));
    assert_eq!(list(&folder.json("check d")["columns"]).len(), 5000);
    folder.write("d", wide(20_001));
    folder.fails("check d", "the limit is 20,000");
    folder.write("d", format!("a,b\n1,2\n3,{}\n", "x".repeat(1_100_000)));
    folder.fails("check d", "line 3 has a cell of over 1 MB");
    folder.write("d", zstd::encode_all(&vec![b'\n'; 1 << 22][..], 1).unwrap().repeat(80));
    folder.fails("check d", "it unpacks to over 256 MB");
    folder.write("d", &parquet(&applicants(50))[..300]);
    folder.fails("check d", "Parquet");
}

#[test]
fn a_sas_data_set_has_its_labels_and_dates() {
    let folder = Folder::with("d", include_bytes!("../fixtures/loans.sas7bdat"));
    assert_eq!(find(&folder.json("check d")["columns"], "name", "amount")["label"], "Loan amount");
    let rows = preview(include_bytes!("../fixtures/loans.sas7bdat"), "");
    assert_eq!(
        rows[0],
        json!({ "row": 1.0, "amount": 1200.5, "opened": "2016-01-31", "home": "own" })
    );
    assert_eq!(rows[1], json!({ "row": 2.0, "amount": null, "opened": "1959-12-31", "home": "" }));
}

#[test]
fn the_header_is_found_among_lines_that_resemble_it() {
    let rows = |line: &dyn Fn(usize) -> String| (0..40).map(line).collect::<String>();
    let cases = [
        (
            format!(
                "47,X,0\n{}",
                rows(&|row| format!("{row},{},{}\n", ["1", "2", "X"][row % 3], row % 2))
            ),
            "column_1",
            41,
        ),
        (
            format!(
                "Report:,Loans\nDate:,2024-01-31\n\nx,bad\n{}",
                rows(&|row| format!("{row},{}\n", row % 2))
            ),
            "x",
            40,
        ),
        (
            format!(
                "Loans,retail\nx,state\n{}",
                rows(&|row| format!("{row},{}\n", ["good", "bad"][row % 2]))
            ),
            "x",
            40,
        ),
        (
            format!(
                "id,2019,2020,late\n{}",
                rows(&|row| format!("a{row},{row},2,{}\n", ["yes", "no"][row % 2]))
            ),
            "id",
            40,
        ),
        ("x,bad,,\n1,0,,\n2,1,,\n3,0,,note\n4,1,,\n5,0,,\n".into(), "x", 5),
        ("amount\n6,69\n7,98\n".into(), "amount", 2),
        (format!("Loans\nage bad\n{}", rows(&|row| format!("{row} {}\n", row % 2))), "age", 40),
        (
            format!("home\n{}", rows(&|row| format!("{} flat\n", ["own", "rented"][row % 2]))),
            "home",
            40,
        ),
        (format!("opened\n{}", rows(&|row| format!("{} Jan 2016\n", 1 + row % 28))), "opened", 40),
    ];
    for (text, first, count) in cases {
        let checked = Folder::with("d", &text).json("check d");
        assert_eq!(
            (&checked["columns"][0]["name"], &checked["rows"]),
            (&json!(first), &json!(count)),
            "{text}"
        );
    }
    Folder::with("d", "c,x\n\"a,1\nb,2\n\"c,3\nd,4\n")
        .fails("check d", "a quote at line 2 is left open");
}

#[test]
fn a_few_words_among_numbers_are_strays_but_a_third_outcome_is_a_class() {
    let row = |row: usize| {
        let (amount, bad) = (
            if row.is_multiple_of(10) { "unknown".into() } else { format!("£{row}") },
            if row.is_multiple_of(50) { "CO" } else { ["0", "1"][row % 2] },
        );
        format!(
            "{amount},{},01/{:02}/2024,{:02}/01/2024,{bad}\n",
            ["NA", "EU", "APAC"][row % 3],
            1 + row % 12,
            1 + row % 12
        )
    };
    let text =
        format!("amount,region,european,american,bad\n{}", (0..200).map(row).collect::<String>());
    let bytes = encoding_rs::WINDOWS_1252.encode(&text).0;
    assert_eq!(
        preview(&bytes, "")[3],
        json!({
            "row": 4.0,
            "amount": 3.0,
            "region": "NA",
            "european": "2024-04-01",
            "american": "2024-04-01",
            "bad": "1",
        })
    );
    assert_eq!(
        Folder::with("d", &bytes).json("check d --target bad --bad 1,CO")["target"]["bads"],
        104
    );
}

#[test]
fn scoring_refuses_a_column_written_the_other_way() {
    let folder = Folder::with("d.csv", applicants_csv(600));
    folder.run("build d.csv --target bad --out s.json");
    folder.write("new.csv", applicants_csv(600).replace(',', ";").replace('.', ","));
    folder.fails("score s.json new.csv", "pass --retype income=decimal-comma");
    assert_eq!(
        folder.run("score s.json new.csv --retype income=decimal-comma").0,
        folder.run("score s.json d.csv").0
    );
    folder.write("new.csv", "age;income;home\n30;1,125;rent\n");
    assert!(
        folder
            .run("score s.json new.csv")
            .1
            .contains("values like \"1,125\" are read decimal-point")
    );
}

#[test]
fn parquet_dictionaries_and_decimals_are_read_and_a_nested_column_is_named() {
    let bytes = include_bytes!("../fixtures/types.parquet");
    assert_eq!(
        preview(bytes, "")[0],
        json!({
            "row": 1.0,
            "home": "own",
            "amount": 12.35,
            "raw": "a b",
            "small": 200.0,
            "seen": "2020-01-31",
        })
    );
    assert!(
        Folder::with("d", bytes)
            .run("check d")
            .1
            .contains("nested: a Struct column cannot be read")
    );
}

#[test]
fn scoring_warns_where_percent_signs_have_come_or_gone() {
    let rows = |low: &str, high: &str| grouped("used", &[(low, 90, 10), (high, 60, 40)]);
    let folder = Folder::with("signs.csv", rows("10%", "83.7%"));
    folder.write("fractions.csv", rows("0.1", "0.837"));
    let warnings = |training: &str, new: &str| {
        folder.run(&format!("build {training}.csv --target bad --out {training}.json"));
        folder.run(&format!("score {training}.json {new}.csv")).1
    };
    assert!(
        warnings("signs", "fractions").contains("used has no % signs, and had them in training")
    );
    assert!(warnings("fractions", "signs").contains("used has % signs, and had none in training"));
    assert!(!warnings("signs", "signs").contains("% signs"));
}

#[test]
fn an_old_excel_workbook_has_its_numbers_and_dates() {
    let rows = preview(include_bytes!("../fixtures/loans.xls"), "");
    assert_eq!(
        rows[0],
        json!({ "row": 1.0, "amount": 1200.5, "opened": "2016-01-31", "home": "propriété" })
    );
    assert_eq!(
        rows[1],
        json!({ "row": 2.0, "amount": null, "opened": "1959-12-31", "home": "rent" })
    );
}
