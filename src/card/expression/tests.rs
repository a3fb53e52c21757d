use proptest::prelude::*;

use super::*;
use crate::data::{Categories, Column, Table, Values};
use crate::testing::seeded;

fn table() -> Table {
    let dates =
        ["2020-01-31", "2020-03-15", "2019-02-28"].map(|text| date::parse(text, true).unwrap());
    let homes = Categories {
        levels: vec!["own".into(), "it's".into()],
        codes: [0, 1, u32::MAX].into_iter().collect(),
    };
    let columns = vec![
        Column::new("debt", Values::Numbers(vec![10.0, 6.0, f64::NAN].into())),
        Column::new("net pay", Values::Numbers(vec![4.0, 0.0, 2.0].into())),
        Column::new("opened", Values::Dates(dates.into_iter().collect())),
        Column::new("home", Values::Text(homes)),
    ];
    Table { rows: 3, columns }
}

fn evaluate(text: &str) -> Result<String, Error> {
    let values = Expr::parse(text)?.bind(&table())?.evaluate(&table())?;
    Ok((0..3).map(|row| values.text(row).unwrap_or("_".into())).collect::<Vec<_>>().join("|"))
}

#[test]
fn expressions_give_their_values_by_hand() {
    let cases = [
        (r#"DEBT / "net pay""#, "2.5|_|_"),
        ("2 + 3 * -debt - 1", "-29|-17|_"),
        (r#"log("net pay" / 4) + square(2)"#, "4|_|3.3068528194400546"),
        ("months(opened, '2020-03-30')", "1|0|13"),
        (r#"debt > 7 or "net pay" = 2"#, "1|0|1"),
        (r#"not debt > 7 and "net pay" < 1"#, "0|1|0"),
        (r"home not in ('it\'s')", "1|0|_"),
        ("cross(home, band(debt, 10))", "own & >= 10|it's & < 10|Missing & Missing"),
        ("fill(recode(home, 'own', 'owner'), 'none')", "owner|it's|none"),
        ("if(debt > 7, blank(), missing(debt))", "_|0|1"),
    ];
    for (text, expected) in cases {
        assert_eq!(evaluate(text).unwrap(), expected, "{text}");
    }
}

#[test]
fn mistakes_name_their_cause() {
    let deep = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    let long = "1+".repeat(5000) + "1";
    let cases = [
        ("debt +", "ends where a value"),
        ("home + 1", "takes two numbers"),
        ("lgo(debt)", "no function"),
        (&deep, "128"),
        (&long, "128"),
    ];
    for (text, expected) in cases {
        assert!(evaluate(text).unwrap_err().to_string().contains(expected), "{text}");
    }
}

#[rustfmt::skip]
const WORDS: &[&str] = &[
    "debt", "home", "opened", "\"net pay\"", "'a\\n'", "1", "2.5e3",
    "-", "+", "*", "/", "<", "=", "and", "or", "not", "in",
    "(", ")", ",", "if(", "band(", "fill(", "months(", "é", "'", "\\",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_refused_or_prints_back_the_same(
        words in prop::collection::vec(prop::sample::select(WORDS), 1..8),
    ) {
        if let Ok(expression) = Expr::parse(&words.join(" ")) {
            prop_assert_eq!(&Expr::parse(&expression.to_string()).unwrap(), &expression);
            if let Ok(bound) = expression.bind(&table()) {
                prop_assert_eq!(bound.evaluate(&table()).unwrap().len(), 3);
            }
        }
    }
}
