mod dresses;

use proptest::prelude::*;

use super::options::Ragged;
use super::*;
use crate::error::Result;
use crate::progress::Progress;
use crate::testing::seeded;

fn read(bytes: &[u8], options: &ReadOptions) -> Result<Loaded> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    load(&Source::open(file.path())?, options, &Progress::default())
}

const PIECES: [&[u8]; 22] = [
    b",",
    b",",
    b";",
    b"\t",
    b" ",
    b"\n",
    b"\n",
    b"\r\n",
    b"\r",
    b"\"",
    b"1",
    b"007",
    b"2.5",
    b"-",
    b"1e9",
    b"NA",
    b"word",
    b"2020-01-31",
    b"\xc3\xa9",
    b"\xff",
    b"%",
    b"#",
];

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_bytes_are_refused_or_have_every_line_accounted_for(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..40)) {
        let bytes = pieces.concat();
        if let Ok(Loaded { table, import: Import { lines, .. }, .. }) = read(&bytes, &ReadOptions { ragged: Ragged::Skip, ..ReadOptions::default() }) {
            let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n");
            let counted = lines.title + lines.header + lines.data + lines.continued + lines.blank + lines.decoration + lines.skipped.len() as u64;
            prop_assert_eq!(counted as usize, text.lines().count());
            prop_assert!(table.columns.iter().all(|column| column.values.len() == table.rows));
        }
    }

    /// One cell that needs its quotes sends all rows through polars.
    #[test]
    fn rows_read_the_same_with_and_without_quotes(
        rows in prop::collection::vec(("-?[0-9]{0,3}[.]?[0-9]{0,7}", "-?[1-9][0-9]{0,9}", "(-0|007|1[.]0|[a-cé ]{0,9})"), 1..40),
        copies in prop::sample::select(&[1, 1, 1, 1, 1, 1, 1, 1, 1, 100][..]),
    ) {
        let rows = rows.iter().map(|(amount, count, word)| format!("{amount},{count},{word},z\n")).collect::<String>().repeat(copies);
        let options = ReadOptions { delimiter: Some(",".into()), header: Some(1), ..ReadOptions::default() };
        let [plain, quoted] = ["z", "\"y,z\""].map(|last| {
            let table = read(format!("a,b,c,d\n{rows}1,2,a,{last}\n").as_bytes(), &options).unwrap().table;
            let texts = |column: &Column| (0..table.rows).map(|row| column.values.text(row)).collect::<Vec<_>>();
            table.columns[..3].iter().map(|column| (column.reading.clone(), texts(column))).collect::<Vec<_>>()
        });
        prop_assert_eq!(plain, quoted);
    }

    #[test]
    fn quoted_text_reads_back_as_written(cells in prop::collection::vec("x[a-c,;\"\n\r\té#]{0,6}x", 1..8)) {
        let rows: String = cells.iter().map(|cell| format!("1,\"{}\"\n", cell.replace('"', "\"\""))).collect();
        let options = ReadOptions { delimiter: Some(",".into()), header: Some(1), quotes: options::Quotes::Span, ..ReadOptions::default() };
        let table = read(format!("n,text\n{rows}").as_bytes(), &options).unwrap().table;
        prop_assert_eq!((0..table.rows).filter_map(|row| table.columns[1].values.text(row)).collect::<Vec<_>>(), cells);
    }
}

#[test]
fn a_letter_can_be_the_delimiter() {
    let options =
        ReadOptions { delimiter: Some("x".into()), header: Some(1), ..ReadOptions::default() };
    let table = read(b"axb\n1x2\n3x4\n", &options).unwrap().table;
    assert_eq!(table.columns[1].values.numbers().unwrap().to_vec(), [2.0, 4.0]);
}
