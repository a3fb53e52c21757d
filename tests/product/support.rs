//! Runs the program in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_scoredesk");
/// The demo data, without the columns that are known only later.
pub const DEMO: &str = "demo:applications --target bad --decision status --ignore \
     old_score,later_bureau_score,bad_elsewhere,sex";

pub struct Folder(tempfile::TempDir);

/// Splits at spaces, except inside backticks.
fn words(line: &str) -> Vec<&str> {
    line.split('`')
        .enumerate()
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(words(line)).current_dir(self.0.path());
        command
    }

    /// Standard output and standard error.
    #[track_caller]
    pub fn run(&self, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(status.success(), "{line}: {stderr}");
        (String::from_utf8(stdout).unwrap(), stderr)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json")).0).unwrap()
    }

    /// Expects one plain message with this text, and returns the exit code.
    #[track_caller]
    pub fn fails(&self, line: &str, message: &str) -> i32 {
        let output = self.command(line).output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        let last = stderr.lines().last().unwrap_or_default();
        assert!(
            !output.status.success() && last.starts_with("error: ") && last.contains(message),
            "{line}: {stderr}"
        );
        output.status.code().unwrap()
    }

    /// One column of what `score` writes for these rows. The fields must need no quotes.
    #[track_caller]
    pub fn scored(&self, rows: &str, column: &str) -> Vec<String> {
        self.write("new.csv", rows);
        column_of(&self.run("score s.json new.csv --woe --points --reasons 3").0, column)
    }
}

pub fn column_of(csv: &str, name: &str) -> Vec<String> {
    let mut lines = csv.lines().map(|line| line.split(',').map(String::from).collect::<Vec<_>>());
    let at = lines
        .next()
        .unwrap()
        .iter()
        .position(|heading| heading == name)
        .unwrap_or_else(|| panic!("no column {name}"));
    lines.map(|line| line[at].clone()).collect()
}

pub fn numbers(texts: Vec<String>) -> Vec<f64> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

/// A file with so many goods and bads for each line of predictors.
pub fn grouped(header: &str, groups: &[(&str, usize, usize)]) -> String {
    let rows = groups.iter().map(|(values, goods, bads)| {
        format!("{values},0\n").repeat(*goods) + &format!("{values},1\n").repeat(*bads)
    });
    format!("{header},bad\n{}", rows.collect::<String>())
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

#[track_caller]
pub fn find<'a>(items: &'a Value, key: &str, wanted: &str) -> &'a Value {
    list(items)
        .iter()
        .find(|item| item[key] == wanted)
        .unwrap_or_else(|| panic!("no {key} is {wanted} in {items}"))
}

#[track_caller]
pub fn variable<'a>(result: &'a Value, name: &str) -> &'a Value {
    find(&result["variables"], "name", name)
}

pub fn figures(items: &Value, key: &str) -> Vec<f64> {
    list(items)
        .iter()
        .map(|item| item[key].as_f64().unwrap_or_else(|| panic!("{item} has no {key}")))
        .collect()
}

pub fn texts<'a>(items: &'a Value, key: &str) -> Vec<&'a str> {
    list(items).iter().map(|item| item[key].as_str().unwrap()).collect()
}

#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = found.len() == expected.len()
        && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{found:?} is not {expected:?}");
}

/// A fixed congruential sequence in `[0, 1)`.
pub fn draws() -> impl FnMut() -> f64 {
    draws_from(7)
}

fn draws_from(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as f64 / (1u64 << 31) as f64
    }
}

/// Rows of `age, income, home, bad`, with some incomes blank.
pub fn applicants(count: usize) -> Vec<[String; 4]> {
    let mut draw = draws();
    let row = |_| {
        let (age, income, home) = (
            (20.0 + 50.0 * draw()).floor(),
            (2000.0 + 18000.0 * draw()).floor() / 4.0,
            (3.0 * draw()) as usize,
        );
        let risk = 1.2 - age / 25.0 - income / 2500.0 + 0.6 * home as f64;
        let income = if draw() < 0.1 { String::new() } else { income.to_string() };
        [
            age.to_string(),
            income,
            ["propriété", "hébergé à côté", "rent"][home].into(),
            u8::from(draw() < 1.0 / (1.0 + (-risk).exp())).to_string(),
        ]
    };
    (0..count).map(row).collect()
}

pub fn applicants_csv(count: usize) -> String {
    applicants(count)
        .iter()
        .fold("age,income,home,bad\n".into(), |text, row| text + &row.join(",") + "\n")
}

/// Seeded draws for synthetic files.
pub struct Dice(Box<dyn FnMut() -> f64>);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Box::new(draws_from(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15))))
    }

    pub fn uniform(&mut self) -> f64 {
        self.0()
    }

    pub fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[(self.uniform() * items.len() as f64) as usize]
    }

    /// 1 or 0.
    pub fn bad(&mut self, log_odds: f64) -> u8 {
        u8::from(self.uniform() < 1.0 / (1.0 + (-log_odds).exp()))
    }
}

/// A synthetic file, of which `row` writes each line from its number.
pub fn simulated(
    header: &str,
    rows: usize,
    seed: u64,
    mut row: impl FnMut(&mut Dice, usize) -> String,
) -> String {
    let mut dice = Dice::new(seed);
    (0..rows).fold(format!("{header}\n"), |text, number| text + &row(&mut dice, number) + "\n")
}

pub fn alerts_of(built: &Value) -> Vec<&str> {
    texts(&built["alerts"], "id")
}

pub fn members_of(built: &Value) -> Vec<&str> {
    let mut names = texts(&built["model"]["terms"], "name");
    names.sort_unstable();
    names
}

#[track_caller]
pub fn reason_for<'a>(built: &'a Value, name: &str) -> &'a str {
    variable(built, name)["reason"].as_str().unwrap()
}

#[track_caller]
pub fn warnings_on(built: &Value, name: &str) -> String {
    variable(built, name)["warnings"].to_string()
}
