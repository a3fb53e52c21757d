//! Small synthetic files, and a session on them that is driven as the workbench drives one.

use std::path::PathBuf;
use std::sync::Arc;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::analysis::evidence::alerts::Alert;
use crate::card::{Card, NewData, ScoreOptions, score_file};
use crate::data::{ReadOptions, Source};
use crate::export::json;
use crate::progress::Progress;
use crate::session::{Derived, Script, Session, Trial};
use crate::stats::probability;
use crate::view::{Context, Focus, VIEWS};

const HEADER: &str = "id,day,x,y,c,old,product,w,status,bad,score\n";
const ROWS: usize = 700;

/// The risk of the rows is `shift` above that of development, in log-odds.
fn rows(seed: u64, shift: f64) -> Vec<String> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut lines = Vec::new();
    for row in 0..ROWS {
        let x: u8 = random.random_range(0..100);
        let y: u8 = random.random_range(0..100);
        let c: u8 = random.random_range(0..3);
        let risk = 0.8 - 0.03 * f64::from(x) - 0.025 * f64::from(y) + 0.7 * f64::from(c);
        let old = (500.0 - 20.0 * risk + random.random_range(-40.0..40.0)).round();
        let is_declined = random.random_bool(0.3 * probability(risk));
        let is_bad = random.random_bool(probability(risk + shift));
        let cells = [
            format!("k{}", row % 600),
            format!("2023-{:02}-15", 1 + row % 12),
            if row % 23 == 0 { "-9".into() } else { x.to_string() },
            if row % 11 == 0 { String::new() } else { y.to_string() },
            ["a", "b", "c"][usize::from(c)].into(),
            old.to_string(),
            if row % 5 == 0 && !is_declined { "staff" } else { "loan" }.into(),
            (1 + row % 3).to_string(),
            if is_declined { "declined" } else { "booked" }.into(),
            if is_declined { String::new() } else { u8::from(is_bad).to_string() },
            "500".into(),
        ];
        lines.push(cells.join(",") + "\n");
    }
    lines
}

/// A few loans for each customer of `rows`, and one row on the person.
fn linked_files(seed: u64) -> [String; 2] {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut past = "id,opened,closed,kind,amount\n".to_owned();
    let mut people = "id,town,x\n".to_owned();
    for customer in 0..550 {
        for _ in 0..random.random_range(0..5) {
            let month: u8 = random.random_range(1..=12);
            let year: u16 = random.random_range(2022..=2023);
            let kind = ["card", "loan"][random.random_range(0..2)];
            let amount: u16 = random.random_range(1..900);
            past +=
                &format!("k{customer},{year}-{month:02}-15,{}-03-01,{kind},{amount}\n", year + 1);
        }
        people += &format!("k{customer},{},{}\n", customer % 4, random.random_range(0..9));
    }
    [past, people]
}

pub struct Files(tempfile::TempDir);

impl Files {
    pub fn new(seed: u64) -> Self {
        let files = Self(tempfile::tempdir().unwrap());
        let mut development = rows(seed, 0.0);
        files.write("data.csv", &(HEADER.to_owned() + &development.concat()));
        development.retain(|line| !line.contains("staff"));
        files.write("filtered.csv", &(HEADER.to_owned() + &development.concat()));
        files.write("rejects.csv", &(HEADER.to_owned() + &rows(seed + 1, 0.0)[..100].concat()));
        files.write_later(seed + 2);
        let [past, people] = linked_files(seed + 3);
        files.write("past.csv", &past);
        files.write("people.csv", &people);
        files.write("scale.csv", "grade,upper\nA,0.1\nB,0.3\nC,1\n");
        files.write(
            "points.csv",
            "variable,from,to,points\nx,,50,240\nx,50,,270\ny,,50,250\ny,50,,270\n",
        );
        files.write_champion();
        files
    }

    /// Of a session on some of the same rows.
    fn write_champion(&self) {
        let earlier = Bench::new(self, "filtered.csv", 1);
        earlier.session.save(&self.path("champion.json"), &earlier.progress).unwrap();
    }

    pub fn write_later(&self, seed: u64) {
        self.write("later.csv", &(HEADER.to_owned() + &rows(seed, 0.6).concat()));
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}

pub struct Bench<'a> {
    pub session: Session,
    files: &'a Files,
    progress: Progress,
}

impl<'a> Bench<'a> {
    pub fn new(files: &'a Files, data: &str, edition: u8) -> Self {
        let mut bench = Self::on(files, Session::new(&files.path(data)));
        let edition = format!("edition {edition}");
        for line in [&edition, "target bad bad 1", "ignore id old product w status score"] {
            assert!(bench.make(line), "{line}");
        }
        bench
    }

    fn on(files: &'a Files, session: Session) -> Self {
        Self { session, files, progress: Progress::default() }
    }

    /// A new session that has run nothing but this one's script.
    pub fn replayed(&self) -> Self {
        let mut cold = Self::on(self.files, Session::new(&self.session.files.data));
        let lines = self.session.history.script().lines().map(String::from).collect();
        cold.session.run_script(&Script::of(lines), &self.progress).unwrap();
        cold
    }

    pub fn reopened(&self) -> Self {
        let path = self.files.path("session.json");
        self.session.save(&path, &self.progress).unwrap();
        Self::on(self.files, Session::open(&path).unwrap())
    }

    /// Returns whether it was taken.
    pub fn make(&mut self, line: &str) -> bool {
        self.make_together(&[line])
    }

    /// As one step, like a paste.
    pub fn make_together(&mut self, lines: &[&str]) -> bool {
        match lines {
            ["undo"] => return self.session.undo().is_ok(),
            ["redo"] => return self.session.redo().is_ok(),
            _ => {}
        }
        let folder = self.files.0.path().to_string_lossy();
        let lines: Vec<_> = lines.iter().map(|line| line.replace('@', &folder)).collect();
        self.session.execute(&lines, Trial::Bins, &self.progress).is_ok()
    }

    pub fn derived(&self) -> Derived<'_> {
        self.session.derive(&self.progress)
    }

    pub fn card(&self) -> Result<Arc<Card>, String> {
        self.derived().card().map_err(|error| error.to_string())
    }

    /// As `score` gives them for the session's own files.
    pub fn scores_from_files(&self, card: &Card) -> Vec<f64> {
        let links = self.session.plan.data.links.iter();
        let links = links.map(|link| (link.name.clone(), link.path.clone())).collect();
        let source = Source::open(&self.session.files.data).unwrap();
        let data = NewData { source: &source, reading: &ReadOptions::default(), links: &links };
        let out = self.files.path("scored.csv");
        score_file(card, data, &ScoreOptions::default(), Some(&out), &self.progress).unwrap();
        let scored = std::fs::read_to_string(out).unwrap();
        scored
            .lines()
            .skip(1)
            .map(|line| line.split(',').next().unwrap().parse().unwrap())
            .collect()
    }

    /// Empty while there is no card.
    pub fn alerts(&self) -> Vec<Alert> {
        self.derived().alerts().unwrap_or_default()
    }

    /// Each pane of the view as JSON, or why it cannot be shown.
    pub fn show(&self, view: usize) -> Vec<Result<Value, String>> {
        let focus = Focus::default();
        let context =
            Context { derived: self.derived(), history: &self.session.history, focus: &focus };
        let panes = VIEWS[view].panes().map(|spec| (spec.build)(&context));
        panes
            .map(|pane| pane.map(|pane| json::pane(&pane)).map_err(|error| error.to_string()))
            .collect()
    }
}
