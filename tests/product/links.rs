//! Linked tables in development: what is joined, what is aggregated, and what is kept out.

use std::collections::BTreeSet;

use chrono::{Datelike, Days, Months, NaiveDate};

use crate::support::*;

/// It makes a card of whatever rows there are, so that they can be exported.
const ANY_CARD: &str = "--target bad --bad 1 --validation 0 --select none --min-iv 0";
pub const DATED: &str = "date applied\nlink loans loans.csv on customer dated opened";

fn day(number: f64) -> NaiveDate {
    NaiveDate::from_ymd_opt(2022, 1, 1).unwrap() + Days::new(number as u64)
}

#[derive(Clone)]
pub struct Loan {
    customer: usize,
    opened: NaiveDate,
    due: NaiveDate,
    repaid: NaiveDate,
    kind: &'static str,
    amount: Option<f64>,
}

/// Synthetic applications and loans. Customers apply more than once, and the late payers are
/// `effect` worse in log-odds.
pub struct Lender {
    applications: Vec<(usize, NaiveDate, String)>,
    loans: Vec<Loan>,
}

impl Lender {
    pub fn new(seed: u64, customers: usize, effect: f64) -> Self {
        let mut dice = Dice::new(seed);
        let mut lender = Self { applications: Vec::new(), loans: Vec::new() };
        for customer in 0..customers {
            let pays_late = dice.uniform() < 0.3;
            for _ in 0..(9.0 * dice.uniform()) as usize {
                let opened = day(800.0 * dice.uniform());
                let days = 10.0 + 22.0 * dice.uniform() + if pays_late { 15.0 } else { 0.0 };
                lender.loans.push(Loan {
                    customer,
                    opened,
                    due: opened + Days::new(30),
                    repaid: opened + Days::new(days as u64),
                    kind: dice.pick(&["car", "card", "payday"]),
                    amount: (dice.uniform() < 0.9).then(|| (9e4 * dice.uniform()).round() / 100.0),
                });
            }
            for _ in 0..dice.pick(&[1, 1, 2]) {
                let x = dice.normal();
                let bad = dice.bad(-1.5 + x + if pays_late { effect } else { 0.0 });
                let applied = day(400.0 + 330.0 * dice.uniform());
                lender.applications.push((customer, applied, format!("{x:.2},{bad}")));
            }
        }
        lender
    }

    pub fn folder(&self) -> Folder {
        let application =
            |(customer, applied, rest): &(_, _, _)| format!("{customer},{applied},{rest}\n");
        let loan = |Loan { customer, opened, due, repaid, kind, amount }: &Loan| {
            let amount = amount.map(|amount| amount.to_string()).unwrap_or_default();
            format!("{customer},{opened},{due},{repaid},{kind},{amount}\n")
        };
        let applications: String = self.applications.iter().map(application).collect();
        let loans: String = self.loans.iter().map(loan).collect();
        let folder = Folder::with("data.csv", format!("customer,applied,x,bad\n{applications}"));
        folder.write("loans.csv", format!("customer,opened,due,repaid,kind,amount\n{loans}"));
        folder
    }
}

/// Builds `s.json`, and returns the development rows.
fn sample(folder: &Folder, script: &str) -> String {
    folder.write("script", script);
    folder.run(&format!("build data.csv {ANY_CARD} --script script --out s.json"));
    folder.run("export s.json --format sample").0
}

/// These applications, and enough others for a card.
fn few(applications: &[&str], table: &str) -> Folder {
    let mut text = "customer,applied,x,bad\n".to_owned();
    text.extend(applications.iter().map(|application| format!("{application},1,0\n")));
    for row in 0..200 {
        text += &format!(
            "{},2024-01-01,{},{}\n",
            1000 + row,
            row % 2,
            u8::from(row % 4 == 1 || row % 10 == 0)
        );
    }
    let folder = Folder::with("data.csv", text);
    folder.write("loans.csv", table);
    folder
}

#[track_caller]
fn assert_starts(sample: &str, column: &str, expected: &[&str]) {
    assert_eq!(column_of(sample, column)[..expected.len()], *expected, "{column}");
}

const WORKED: &str = "customer,opened,closed,kind,amount
1,2024-02-28,2024-03-01,car,0.1
1,2024-02-29,2024-05-31,card,0.2
1,2024-05-30,2024-06-01,card,
1,2024-05-30,,boat,-0.3
1,2024-05-31,,car,500
1,,,car,7000
2,2024-06-01,,car,9
,2024-01-01,,car,80000
";

#[test]
fn every_measure_gives_the_values_of_a_worked_example() {
    let folder =
        few(&["1,2024-05-31", "2,2024-05-31", ",2024-05-31", "1,", "1,2024-02-29"], WORKED);
    let expected = [
        ("count", ["4", "0", "0", "", "1"]),
        // Three months before 31 May is 29 February, which is included.
        ("count within 3", ["3", "0", "0", "", "1"]),
        ("count amount", ["3", "0", "0", "", "1"]),
        // A loan that closed on 1 June was still open.
        ("count where missing(closed)", ["2", "0", "0", "", "1"]),
        ("sum amount", ["0", "0", "0", "", "0.1"]),
        ("sum amount where amount > 0", ["0.3", "0", "0", "", "0.1"]),
        ("mean amount where amount > 0", ["0.15", "", "", "", "0.1"]),
        ("min amount", ["-0.3", "", "", "", "0.1"]),
        ("max days(opened, closed)", ["92", "", "", "", ""]),
        ("max closed", ["2024-05-31", "", "", "", ""]),
        ("last kind", ["card", "", "", "", "car"]),
        ("last amount", ["-0.3", "", "", "", "0.1"]),
        ("distinct kind", ["3", "", "", "", "1"]),
        ("months-since where kind = 'car'", ["3", "", "", "", "0"]),
        ("months-since closed where kind = 'car'", ["2", "", "", "", ""]),
    ];
    let lines =
        expected.iter().enumerate().map(|(at, (how, _))| format!("\naggregate a{at} loans {how}"));
    let found = sample(&folder, &(DATED.to_owned() + &lines.collect::<String>()));
    for (at, (_, values)) in expected.iter().enumerate() {
        assert_starts(&found, &format!("a{at}"), values);
    }

    let shown = folder.json("show s.json links loans 1");
    let counts = ["matched", "with_rows", "rows", "rows_matched", "too_late"];
    assert_eq!(
        counts.map(|key| shown["links"]["rows"][0][key].as_f64().unwrap()),
        [4.0, 2.0, 8.0, 7.0, 2.0]
    );
    assert_eq!(
        texts(&shown["rows"]["rows"], "known"),
        ["no date", "too late", "yes", "yes", "yes", "yes"]
    );
    let (_, told) = folder.run("run s.json");
    for note in [
        "1 row without a key",
        "1 row without a date",
        "1 application without a date",
        "2 in closed",
    ] {
        assert!(told.contains(note), "{note}: {told}");
    }
}

#[test]
fn the_same_day_and_dates_known_ahead_count_only_on_request() {
    let folder = few(&["1,2024-05-31"], WORKED);
    let aggregates = "aggregate all loans count\naggregate ends loans max closed";
    let found = sample(&folder, &format!("{DATED} same-day known-ahead closed\n{aggregates}"));
    assert_starts(&found, "all", &["5"]);
    assert_starts(&found, "ends", &["2024-06-01"]);
}

type ByHand = fn(&[Loan], NaiveDate) -> Option<f64>;

/// Each takes the loans that were opened before the day.
const BY_HAND: [(&str, ByHand); 6] = [
    ("count within 4", |loans, today| {
        Some(loans.iter().filter(|loan| loan.opened >= today - Months::new(4)).count() as f64)
    }),
    ("sum amount where kind != 'car'", |loans, _| {
        Some(loans.iter().filter(|loan| loan.kind != "car").filter_map(|loan| loan.amount).sum())
    }),
    ("mean days(due, repaid)", |loans, today| {
        let over = loans.iter().filter(|loan| loan.due.max(loan.repaid) <= today);
        let days: Vec<_> = over.map(|loan| (loan.repaid - loan.due).num_days() as f64).collect();
        (!days.is_empty()).then(|| days.iter().sum::<f64>() / days.len() as f64)
    }),
    ("last amount", |loans, _| {
        let filled = loans.iter().filter_map(|loan| Some((loan.opened, loan.amount?)));
        filled.max_by(|a, b| a.partial_cmp(b).unwrap()).map(|(_, amount)| amount)
    }),
    ("distinct kind", |loans, _| {
        let kinds: BTreeSet<_> = loans.iter().map(|loan| loan.kind).collect();
        (!kinds.is_empty()).then_some(kinds.len() as f64)
    }),
    ("months-since repaid", |loans, today| {
        let last = loans.iter().map(|loan| loan.repaid).filter(|&repaid| repaid <= today).max()?;
        let months = |day: NaiveDate| 12 * day.year() + day.month() as i32;
        Some(f64::from(months(today) - months(last) - i32::from(today.day() < last.day())))
    }),
];

pub fn script_by_hand() -> String {
    let lines =
        BY_HAND.iter().enumerate().map(|(at, (how, _))| format!("\naggregate a{at} loans {how}"));
    DATED.to_owned() + &lines.collect::<String>()
}

#[test]
fn aggregates_equal_brute_force_on_any_number_of_threads() {
    let lender = Lender::new(1, 5000, 1.0);
    let folder = lender.folder();
    let found = sample(&folder, &script_by_hand());
    for (at, (how, by_hand)) in BY_HAND.iter().enumerate() {
        for ((customer, today, _), found) in
            lender.applications.iter().zip(column_of(&found, &format!("a{at}")))
        {
            let first = lender.loans.partition_point(|loan| loan.customer < *customer);
            let own = lender.loans[first..].iter().take_while(|loan| loan.customer == *customer);
            let known: Vec<_> = own.filter(|loan| loan.opened < *today).cloned().collect();
            let gap =
                by_hand(&known, *today).zip(found.parse::<f64>().ok()).map(|(a, b)| (a - b).abs());
            let are_blank = found.is_empty() && by_hand(&known, *today).is_none();
            assert!(
                are_blank || gap.is_some_and(|gap| gap < 1e-8),
                "{how} for {customer}: {found}"
            );
        }
    }
    for threads in ["1", "5"] {
        let mut export = folder.command("export s.json --format sample");
        assert!(
            export.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout == found.as_bytes()
        );
    }
}

#[test]
fn nothing_after_the_application_can_reach_a_variable() {
    for seed in 0..4 {
        let mut lender = Lender::new(seed, 600, 1.0);
        lender.applications.dedup_by_key(|(customer, ..)| *customer);
        let script = script_by_hand() + "\naggregates loans";
        let before = sample(&lender.folder(), &script);

        let mut dice = Dice::new(seed + 100);
        let mut changed = Vec::new();
        for loan in &lender.loans {
            let (_, today, _) = lender.applications[loan.customer];
            let mut later = || today + Days::new(1 + (300.0 * dice.uniform()) as u64);
            let mut loan = loan.clone();
            for date in [&mut loan.due, &mut loan.repaid].into_iter().filter(|date| **date > today)
            {
                *date = later();
            }
            let invented =
                Loan { opened: later(), repaid: day(0.0), kind: "new", amount: Some(1e9), ..loan };
            changed.extend((loan.opened < today).then_some(loan));
            changed.extend([Loan { opened: today, ..invented }, invented]);
        }
        lender.loans = changed;
        assert!(sample(&lender.folder(), &script) == before, "seed {seed}");
    }
}

#[test]
fn keys_match_by_value_and_keep_their_zeros_and_their_case() {
    let table = "customer,limit\n7.0,1\n007,2\nab,3\n8,4\n";
    let folder = few(&["7,", "007,", "AB,", "ab,", "08,", "8.0,"], table);
    let found = sample(&folder, "edition 3\nlink more loans.csv on customer");
    assert_starts(&found, "limit", &["1", "2", "", "3", "", "4"]);

    // Here the applications' keys are numbers, and so are all of the table's but one.
    let numbered: String = (1000..1200).map(|key| format!("{key},{}\n", key % 7)).collect();
    let folder = few(&["7,", "8,"], &format!("customer,limit\nA8,1\n7.0,2\n{numbered}"));
    assert_starts(&sample(&folder, "link more loans.csv on customer"), "limit", &["2", "", "6"]);
}

#[test]
fn a_table_with_one_row_for_each_key_is_joined() {
    let rows: String =
        (1000..1100).map(|key| format!("{key},{},t{}\n", key % 2, key % 3)).collect();
    let folder = few(&["1,"], &format!("id,x,town\n1,5,Łódź\n1,5,Łódź\n{rows}"));
    let found = sample(&folder, "link who loans.csv on customer id\naggregate known who count");
    assert_starts(&found, "town", &["Łódź", "t1"]);
    assert_starts(&found, "who_x", &["5", "0"]);
    assert_starts(&found, "known", &["1", "1"]);
    let (_, told) = folder.run("run s.json");
    assert!(told.contains("101 of 201 applications") && told.contains("1 row the same as another"));
    folder.fails("run s.json --do `aggregates who`", "its columns are candidates already");

    let kinds =
        |line| find(&folder.json(line)["columns"]["rows"], "column", "who_x")["kind"].clone();
    assert_eq!(kinds("show s.json columns --do `retype who_x categorical`"), "categorical");
    let barred =
        folder.json("show s.json columns --do `protect town` --do `aggregate t who last town`");
    assert_eq!(
        find(&barred["columns"]["rows"], "column", "t")["role"],
        "derived from town (protected)"
    );

    folder.write("twice.csv", format!("id,x,town\n1,5,Łódź\n1,5,Lodz\n{rows}"));
    let link = "run s.json --do `link who twice.csv on customer id";
    folder.fails(&format!("{link}`"), "the rows of id 1 conflict: they differ in town");
    assert!(alerts_of(&folder.json(&format!("{link} many`"))).contains(&"undated-link:who"));
}

#[test]
fn a_fault_is_named_by_its_cause() {
    let folder = Lender::new(2, 200, 1.0).folder();
    folder.write("padded.csv", "customer,limit\n0001,5\n0002,6\n");
    folder.write("others.csv", "customer,limit\n9001,5\n9002,6\n");
    let dated = "date applied` --do `link loans loans.csv on customer dated opened";
    let undated = "link loans loans.csv on customer";
    let cases = [
        ("link loans loans.csv on client".to_owned(), "the key is not in the data file"),
        (
            "link loans loans.csv on customer client".into(),
            "loans.csv: there is no column \"client\"",
        ),
        ("link loans loans.csv on applied opened".into(), "applied holds dates"),
        ("link more padded.csv on customer".into(), "the keys differ in kind"),
        ("link more others.csv on customer".into(), "no row matches an application: their"),
        ("link more others.csv".into(), "looks like a key"),
        ("link loans.csv".into(), "incomplete"),
        (format!("{undated} dated opened"), "choose theirs first: date applied"),
        (format!("{undated} same-day"), "need a link that is dated"),
        (format!("date applied` --do `{undated} dated kind"), "kind is not read as dates"),
        (format!("{dated} known-ahead kind"), "kind is not read as dates"),
        (format!("{dated}` --do `date none"), "the link loans needs the applications' date"),
        (format!("{dated}` --do `aggregate x loans count"), "a column called x already"),
        (format!("{dated}` --do `aggregate a lons count"), "did you mean \"loans\""),
        (format!("{dated}` --do `aggregate a loans sum"), "say what to take the sum of"),
        (format!("{dated}` --do `aggregate a loans sum kind"), "sum takes numbers"),
        (format!("{dated}` --do `aggregate a loans sum x"), "link loans: there is no column \"x\""),
        (format!("{dated}` --do `aggregate a loans count where kind"), "is not a condition"),
        (format!("{dated}` --do `aggregate a loans count within 1.5"), "whole months"),
        (format!("{undated}` --do `aggregate a loans count within 3"), "within needs a link that"),
        (format!("{undated}` --do `aggregate a loans last amount"), "last needs a link that"),
        ("aggregates loans".into(), "no table is linked yet"),
    ];
    for (lines, message) in cases {
        folder.fails(&format!("build data.csv {ANY_CARD} --do `{lines}`"), message);
    }

    folder.write("rejects.csv", folder.read("data.csv") + "A17,2023-01-01,0,0\n");
    let with_rejects = format!("build data.csv {ANY_CARD} --rejects rejects.csv --do `{undated}`");
    folder.fails(&with_rejects, "retype customer categorical");
}

#[test]
fn the_key_and_the_date_are_suggested_and_recorded() {
    let folder = Lender::new(3, 300, 1.0).folder();
    folder.write("loans.csv", folder.read("loans.csv").replacen("customer", "client_id", 1));
    folder.write("data.csv", folder.read("data.csv").replacen("customer", "customer_id", 1));
    sample(&folder, "date applied\nlink loans loans.csv");
    let script = folder.run("export s.json --format script").0;
    assert!(script.contains("loans.csv on customer_id client_id dated opened many"), "{script}");
}

#[test]
fn rejects_are_linked_like_the_accepts_or_get_no_values() {
    let folder = few(&["2,2024-07-01"], WORKED);
    folder.write("rejects.csv", "customer,applied,x\n1,2024-03-01,0\n3,2024-03-01,1\n");
    let script = format!("rejects rejects.csv\n{DATED}\naggregate all loans count");
    assert_eq!(column_of(&sample(&folder, &script), "all")[201..], ["2", "0"]);
    assert_eq!(folder.json("show s.json links")["links"]["rows"][0]["rejects_matched"], 1.0);

    folder.write("rejects.csv", "applied,x\n2024-03-01,0\n2024-03-01,1\n");
    assert_eq!(column_of(&sample(&folder, &script), "all")[201..], ["", ""]);
}

#[test]
fn a_special_code_is_no_amount() {
    let mut dice = Dice::new(4);
    let mut loan = |row: usize| {
        let amount =
            if row.is_multiple_of(9) { -999.0 } else { (50.0 + 50.0 * dice.uniform()).round() };
        format!("{},2023-01-01,{amount}\n", 1000 + row % 200)
    };
    let loans: String = (0..1000).map(&mut loan).collect();
    let folder = few(&[], &format!("customer,opened,amount\n{loans}"));
    let lowest = |script: &str, column| {
        let found = sample(&folder, &format!("edition 3\n{DATED}\n{script}"));
        numbers(column_of(&found, column)).into_iter().fold(f64::MAX, f64::min)
    };
    assert!(lowest("aggregates loans", "loans_mean_amount") >= 50.0);
    let (_, told) = folder.run("run s.json --do `aggregate least loans min amount`");
    assert!(told.contains("add: where not amount in (-999)"), "{told}");
    assert_eq!(lowest("specials -999\naggregate least loans min amount", "least"), 50.0);
}

#[test]
fn the_usual_aggregates_find_an_effect_and_noise_stays_out() {
    let taken = |seed, effect| {
        let folder = Lender::new(seed, 3000, effect).folder();
        folder.write("script", format!("customer customer\n{DATED}\naggregates loans"));
        let built = folder.json("build data.csv --edition 3 --target bad --bad 1 --script script");
        let offered = texts(&built["variables"], "name");
        assert!((20..=61).contains(&offered.len()) && offered.iter().all(|name| name.len() <= 32));
        let linked = members_of(&built).into_iter().filter(|name| name.starts_with("loans_"));
        linked.map(String::from).collect::<Vec<_>>()
    };
    for seed in 0..5 {
        assert!(taken(seed, 1.2).iter().any(|name| name.contains("repaid")), "seed {seed}");
    }
    let by_chance: Vec<_> = (10..30).flat_map(|seed| taken(seed, 0.0)).collect();
    assert!(by_chance.len() <= 10, "{by_chance:?}");
}

#[test]
fn a_linked_file_is_fingerprinted_relinked_and_reported() {
    let folder = Lender::new(5, 400, 1.0).folder();
    sample(&folder, &script_by_hand());
    let session: serde_json::Value = serde_json::from_str(&folder.read("s.json")).unwrap();
    assert_eq!(session["version"], 2);
    let fingerprint =
        session["fingerprints"][folder.path("loans.csv").to_str().unwrap()].as_str().unwrap();
    let report = folder.run("export s.json --format md").0;
    assert!(
        report.contains(fingerprint)
            && report.contains("Too late")
            && report.contains("loans distinct kind")
    );
    folder.fails("export s.json --format sql --out loans.csv", "is an input");

    let loans = folder.read("loans.csv");
    folder.write("loans.csv", loans.clone() + "1,2022-01-01,2022-01-02,2022-01-03,car,5\n");
    folder.fails("show s.json links", "loans.csv has changed since this session read it");
    let rows = |line| folder.json(line)["links"]["rows"][0]["rows"].as_f64().unwrap() as usize;
    assert_eq!(rows("show s.json links --data data.csv"), loans.lines().count());

    // Another file takes the place of one that is gone, and the aggregates stay.
    std::fs::remove_file(folder.path("loans.csv")).unwrap();
    folder.write("moved.csv", &loans);
    folder.run("run s.json --do `link loans moved.csv`");
    assert_eq!(list(&folder.json("show s.json links")["variables"]["rows"]).len(), BY_HAND.len());
}

#[test]
fn dates_that_are_read_as_numbers_or_text_reach_no_variable() {
    let folder = Lender::new(1, 500, 1.5).folder();
    folder.write("compact.csv", folder.read("loans.csv").replace('-', ""));
    let build = format!("build data.csv {ANY_CARD} --out s.json --do `date applied`");
    let late = "--do `aggregate n loans count repaid`";
    for file in [
        "compact.csv on customer dated opened retype opened date",
        "loans.csv on customer dated opened retype repaid categorical",
    ] {
        let build = format!("{build} --do `link loans {file}`");
        folder.fails(&format!("{build} {late}"), "retype repaid date");
        folder.run(&format!("{build} --do `aggregates loans`"));
        let script = folder.run("export s.json --format script").0;
        let mut aggregates = script.lines().filter(|line| line.starts_with("aggregate "));
        assert!(aggregates.clone().count() > 1 && aggregates.all(|line| !line.contains("repaid")));
    }
    let mended = "link loans compact.csv on customer dated opened retype opened date";
    folder.run(&format!("{build} --do `{mended} retype repaid date` {late}"));
}
