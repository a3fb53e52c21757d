//! The table is found, whole and under its own names, whatever stands around it.

use rust_xlsxwriter::{Chart, ChartType, Format, Workbook};
use serde_json::json;

use crate::reading::{preview, values, zipped};
use crate::support::*;

const ROWS: &str = "43,5192,own,0\n45,3242,rent,1\n57,3921,own,0\n29,1800,rent,1\n";
const HEADER: &str = "age,income,home,bad\n";

#[test]
fn dressed_up_text_gives_the_plain_table() {
    let plain = format!("{HEADER}{ROWS}");
    let forms = [
        (format!("{HEADER}{}", ROWS.replace('\n', ",\n")), ""),
        (format!("{HEADER}---,------,----,---\n{ROWS}=== ===\n"), ""),
        (format!("{HEADER}years,EUR,type,flag\n{ROWS}"), ""),
        (format!("{HEADER}(years),[€ per month],,\n{ROWS}"), ""),
        (format!("Applicant,,,bad\nage,income,home,\n{ROWS}"), ""),
        (format!("{HEADER}{}", ROWS.replace("57,", &format!("{HEADER}57,"))), ""),
        (format!("sep=~\n{}", plain.replace(',', "~")), ""),
        (plain.replace(',', "¶"), "--delimiter ¶"),
        (plain.replace(',', "~|~"), "--delimiter ~|~"),
        (
            format!(
                "% loans\n@RELATION r\n@attribute age numeric\n@attribute 'income' \
                 real\n@attribute home {{own,rent}}\n@attribute bad{{0,1}}\n@data\n{}",
                ROWS.replace("own", " 'own'")
            ),
            "",
        ),
    ];
    for (text, options) in forms {
        assert_eq!(preview(&text, options), preview(&plain, ""), "{text}");
    }
    assert_eq!(preview("a¶b\n1¶\"x¶y\"\n2¶z\n", "--delimiter ¶")[0]["b"], "x¶y");
    let named: String =
        ROWS.lines().zip(1..).map(|(row, name)| format!("\"{name}\",{row}\n")).collect();
    assert_eq!(
        values(&preview(format!("{HEADER}{named}"), ""), "age"),
        json!([43.0, 45.0, 57.0, 29.0])
    );
}

#[test]
fn a_row_of_units_or_dashes_gets_no_score() {
    let folder = Folder::with("d.csv", applicants_csv(500));
    folder.run("build d.csv --target bad --out s.json");
    folder.write("new.csv", format!("{HEADER}years,EUR,type,flag\n-,-,,-\n{ROWS}"));
    let (scored, said) = folder.run("score s.json new.csv");
    assert_eq!(column_of(&scored, "score").len(), 4);
    assert!(said.contains("2 lines of units, dashes"), "{said}");
}

#[test]
fn two_stray_quotes_swallow_no_rows() {
    let text =
        "age,bad,employer\n20,1,shop\n21,0,\"North Mill\n22,0,shop\n23,1,South Yard\"\n24,0,shop\n";
    Folder::with("d", text)
        .fails("check d --ragged skip", "a quote at line 3 takes in the whole rows up to line 5");
    assert_eq!(
        values(&preview(text, "--quotes line"), "employer"),
        json!(["shop", "\"North Mill", "shop", "South Yard\"", "shop"])
    );
    assert_eq!(values(&preview(text, "--quotes span"), "age"), json!([20.0, 21.0, 24.0]));
}

/// Sheets of a name, a header and so many rows. Every third row is bad, and more so where the first
/// column is 0.
fn workbook(sheets: &[(&str, [&str; 2], u32)]) -> Workbook {
    let mut workbook = Workbook::new();
    for (name, header, rows) in sheets {
        let sheet =
            workbook.add_worksheet().set_name(*name).unwrap().write_row(0, 0, *header).unwrap();
        for row in 1..=*rows {
            sheet.write_row(row, 0, [row % 2, u32::from(row % 3 == 0 || row % 4 == 0)]).unwrap();
        }
    }
    workbook
}

#[test]
fn the_sheet_is_the_visible_one_with_the_columns_that_are_needed() {
    let mut book = workbook(&[
        ("old", ["x", "bad"], 900),
        ("words", ["a", "b"], 5),
        ("loans", ["x", "bad"], 300),
        ("calls", ["c", "d"], 600),
    ]);
    book.worksheet_from_index(0).unwrap().set_very_hidden(true);
    book.worksheet_from_index(1).unwrap().set_active(true);
    let mut chart = Chart::new(ChartType::Line);
    chart.add_series().set_values("loans!$A$2:$A$9");
    book.add_chartsheet().insert_chart(0, 0, &chart).unwrap();
    let folder = Folder::with("d.xlsx", book.save_to_buffer().unwrap());
    let sheet =
        |options: &str| folder.json(&format!("check d.xlsx {options}"))["import"]["sheet"].clone();
    assert_eq!([sheet(""), sheet("--target bad"), sheet("--sheet old")], ["calls", "loans", "old"]);
    folder.run("build d.xlsx --target bad --out s.json");
    assert_eq!(column_of(&folder.run("score s.json d.xlsx").0, "score").len(), 300);
}

#[test]
fn cells_merged_downwards_are_filled() {
    let mut book = workbook(&[("loans", ["branch", "bad"], 4)]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.merge_range(1, 0, 3, 0, "north", &Format::new()).unwrap().write(4, 0, "south").unwrap();
    assert_eq!(
        values(&preview(book.save_to_buffer().unwrap(), ""), "branch"),
        json!(["north", "north", "north", "south"])
    );
}

#[test]
fn an_archive_gives_its_one_table_or_the_member_and_sheet_that_are_named() {
    let plain = format!("{HEADER}{ROWS}");
    assert_eq!(
        preview(zipped(&[("./d.csv", &plain), ("README.txt", "hello")]), ""),
        preview(&plain, "")
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, rows) in [("a.xlsx", 3), ("b.xlsx", 7)] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        let bytes = workbook(&[("large", ["x", "bad"], 20), ("small", ["x", "bad"], rows)])
            .save_to_buffer()
            .unwrap();
        std::io::Write::write_all(&mut archive, &bytes).unwrap();
    }
    let folder = Folder::with("d.zip", archive.finish().unwrap().into_inner());
    assert_eq!(folder.json("check d.zip --member b.xlsx --sheet small")["rows"], 7);
    assert_eq!(folder.json("check d.zip --sheet b.xlsx")["rows"], 20);
}

#[test]
fn a_folder_of_parts_is_one_table_and_a_change_in_one_is_noticed() {
    let folder = Folder::new();
    for (partition, header) in
        [("region=north%2Feast", "x,bad"), ("region=__HIVE_DEFAULT_PARTITION__", "bad,x")]
    {
        std::fs::create_dir_all(folder.path(&format!("d/{partition}"))).unwrap();
        folder.write(&format!("d/{partition}/part-0.csv"), format!("{header}\n1,0\n1,0\n"));
    }
    folder.write("d/_SUCCESS", "");
    let rows = &folder.json("show d columns")["preview"]["rows"];
    assert_eq!(
        [values(rows, "x"), values(rows, "region")],
        [json!([0.0, 0.0, 1.0, 1.0]), json!(["", "", "north/east", "north/east"])]
    );
    let before = folder.json("check d")["sha256"].clone();
    folder.write("d/region=north%2Feast/part-0.csv", "x,bad\n1,0\n1,1\n");
    assert_ne!(folder.json("check d")["sha256"], before);
    folder.write("d/region=north%2Feast/part-1.csv", "y,bad\n1,0\n1,1\n");
    folder.fails("check d", "the parts differ");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    for (start, name) in [
        (&b"<stata_dta><header>"[..], "Stata"),
        (b"$FL2@(#) SPSS", "SPSS"),
        (b"\xfd7zXZ\0\0", "xz"),
    ] {
        Folder::with("d", start).fails("check d", name);
    }
}
