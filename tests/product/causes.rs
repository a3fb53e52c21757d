//! Faults are planted in a simulated copy of a card. `verify` must name those, and no others.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

const NAMES: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
const BASE: &str = "(base points)";

/// A blank is NaN.
type Applicant = [f64; 6];

#[derive(Clone)]
struct Variable {
    cuts: Vec<f64>,
    points: Vec<f64>,
    blank_points: f64,
}

#[derive(Clone)]
struct System {
    base: f64,
    variables: Vec<Variable>,
}

impl System {
    fn drawn(draw: &mut impl FnMut() -> f64) -> Self {
        let variable = |_| {
            let bins = 2 + (4.0 * draw()) as usize;
            let cuts = (1..bins)
                .map(|bin| (100.0 * bin as f64 / bins as f64 + 12.0 * draw()).floor())
                .collect();
            let points = (0..bins).map(|bin| (20.0 * bin as f64 + 15.0 * draw()).floor()).collect();
            Variable { cuts, points, blank_points: -(5.0 + 20.0 * draw()).floor() }
        };
        Self { base: 400.0, variables: NAMES.map(variable).into() }
    }

    fn score(&self, applicant: &Applicant) -> f64 {
        let points = |(variable, value): (&Variable, &f64)| match value.is_nan() {
            true => variable.blank_points,
            false => variable.points[variable.cuts.iter().filter(|&cut| cut <= value).count()],
        };
        self.base + self.variables.iter().zip(applicant).map(points).sum::<f64>()
    }

    fn table(&self) -> String {
        let mut table = format!("variable,from,to,value,points\n,,,,{}\n", self.base);
        for (name, variable) in NAMES.iter().zip(&self.variables) {
            let cut = |at: Option<usize>| {
                at.and_then(|at| variable.cuts.get(at)).map_or(String::new(), f64::to_string)
            };
            for (bin, points) in variable.points.iter().enumerate() {
                table +=
                    &format!("{name},{},{},,{points}\n", cut(bin.checked_sub(1)), cut(Some(bin)));
            }
            table += &format!("{name},,,,{}\n", variable.blank_points);
        }
        table
    }
}

fn field(number: f64) -> String {
    if number.is_nan() { String::new() } else { number.to_string() }
}

/// Whole numbers below 100 that go together, as do their blanks.
fn applicants(count: usize, draw: &mut impl FnMut() -> f64) -> Vec<Applicant> {
    let applicant = |_| {
        let (shared, blanks) = (draw(), if draw() < 0.05 { 0.8 } else { 0.01 });
        NAMES.map(|_| if draw() < blanks { f64::NAN } else { (50.0 * (shared + draw())).floor() })
    };
    (0..count).map(applicant).collect()
}

struct Trial {
    folder: Folder,
    card: System,
    rows: Vec<Applicant>,
}

impl Trial {
    fn new(card: System, rows: Vec<Applicant>) -> Self {
        let folder = Folder::with("points.csv", card.table());
        folder.write("d.csv", format!("{}\n1.5,2,3,4,5,6\n7,8,9,10,11,12\n", NAMES.join(",")));
        folder.run("build d.csv --import-points points.csv --out s.json");
        Self { folder, card, rows }
    }

    fn on_test_rows(card: System) -> Self {
        let trial = Self::new(card, Vec::new());
        let csv = trial.folder.run("export s.json --format test-rows").0;
        let columns = NAMES.map(|name| column_of(&csv, name));
        let row =
            |row: usize| columns.each_ref().map(|column| column[row].parse().unwrap_or(f64::NAN));
        Self { rows: (0..columns[0].len()).map(row).collect(), ..trial }
    }

    fn write(&self, mut score: impl FnMut(&Applicant) -> f64) {
        let line =
            |row: &Applicant| format!("{},{}\n", row.map(field).join(","), field(score(row)));
        let lines: String = self.rows.iter().map(line).collect();
        self.folder.write("o.csv", format!("{},score\n{lines}", NAMES.join(",")));
    }

    fn verify(&self, score: impl FnMut(&Applicant) -> f64) -> Value {
        self.write(score);
        serde_json::from_slice(
            &self.folder.command("verify s.json o.csv --json").output().unwrap().stdout,
        )
        .unwrap()
    }

    fn says(&self, score: impl FnMut(&Applicant) -> f64) -> String {
        self.write(score);
        String::from_utf8(self.folder.command("verify s.json o.csv").output().unwrap().stdout)
            .unwrap()
    }

    /// The causes in a copy with these faults, each as its variable and amount. They must explain
    /// every row.
    fn causes(&self, plant: impl Fn(&mut System)) -> Vec<(String, f64)> {
        let mut copy = self.card.clone();
        plant(&mut copy);
        let result = self.verify(|row| copy.score(row));
        assert!(!texts(&result["differences"], "variable").contains(&""), "{}", result["causes"]);
        let variables = texts(&result["causes"], "variable").into_iter().map(String::from);
        sorted(variables.zip(figures(&result["causes"], "by")))
    }
}

fn sorted<T: ToString>(causes: impl IntoIterator<Item = (T, f64)>) -> Vec<(String, f64)> {
    let mut causes: Vec<_> = causes.into_iter().map(|(name, by)| (name.to_string(), by)).collect();
    causes.sort_by(|a, b| a.partial_cmp(b).unwrap());
    causes
}

fn on_applicants() -> Vec<Trial> {
    let mut draw = draws();
    (0..8).map(|_| Trial::new(System::drawn(&mut draw), applicants(3000, &mut draw))).collect()
}

fn on_both_kinds_of_rows() -> Vec<Trial> {
    let mut trials = on_applicants();
    let on_test_rows: Vec<_> =
        trials.iter().map(|trial| Trial::on_test_rows(trial.card.clone())).collect();
    trials.extend(on_test_rows);
    trials
}

#[test]
fn mistyped_points_are_told_apart_where_they_meet() {
    for trial in on_both_kinds_of_rows() {
        let mistype = |copy: &mut System| {
            copy.variables[0].points[1] += 3.0;
            copy.variables[2].points[1] -= 9.0;
            copy.variables[5].blank_points += 0.5;
        };
        let mistyped = [("a", 3.0), ("c", -9.0), ("f", 0.5)];
        assert_eq!(trial.causes(mistype), sorted(mistyped));
        let with_base = trial.causes(|copy| {
            mistype(copy);
            copy.base -= 7.0;
        });
        assert_eq!(with_base, sorted(mistyped.into_iter().chain([(BASE, -7.0)])));
    }
}

#[test]
fn every_cut_on_the_wrong_side_is_named() {
    // Counts lie on a cut in nearly every variable.
    let on_counts = on_applicants().into_iter().map(|mut trial| {
        for (value, variable) in
            trial.rows.iter_mut().flat_map(|row| row.iter_mut().zip(&trial.card.variables))
        {
            *value = variable.cuts.iter().copied().rfind(|&cut| cut <= *value).unwrap_or(*value);
        }
        trial
    });
    for trial in on_both_kinds_of_rows().into_iter().chain(on_counts) {
        let found = trial.causes(|copy| {
            for cut in copy.variables.iter_mut().flat_map(|variable| &mut variable.cuts) {
                *cut = cut.next_up();
            }
        });
        let steps = NAMES.iter().zip(&trial.card.variables).flat_map(|(name, variable)| {
            variable.points.windows(2).map(move |pair| (name, pair[0] - pair[1]))
        });
        assert_eq!(found, sorted(steps));
    }
}

#[test]
fn a_moved_cut_is_named_with_the_values_that_it_passes() {
    for trial in on_applicants() {
        let (mut copy, Variable { cuts, points, .. }) =
            (trial.card.clone(), &trial.card.variables[3]);
        copy.variables[3].cuts[0] -= 4.0;
        let result = trial.verify(|row| copy.score(row));
        assert_eq!(texts(&result["causes"], "variable"), ["d"]);
        assert_eq!(
            texts(&result["causes"], "values"),
            [format!("{} to {}", cuts[0] - 4.0, cuts[0] - 1.0)]
        );
        assert_eq!(figures(&result["causes"], "by"), [points[1] - points[0]]);
    }
}

#[test]
fn a_variable_that_is_left_out_is_named_in_each_bin() {
    for trial in on_both_kinds_of_rows() {
        let found = trial.causes(|copy| {
            copy.variables[4].points.fill(0.0);
            copy.variables[4].blank_points = 0.0;
        });
        let Variable { points, blank_points, .. } = &trial.card.variables[4];
        let lost = points.iter().chain([blank_points]).filter(|&&points| points != 0.0);
        assert_eq!(found, sorted(lost.map(|points| ("e", -points))));
    }
}

#[test]
fn a_rounded_or_capped_score_is_no_variables_fault() {
    let mut card = System::drawn(&mut draws());
    for (at, points) in
        card.variables.iter_mut().flat_map(|variable| &mut variable.points).enumerate()
    {
        *points += 0.25 * (at % 4) as f64;
    }
    for trial in
        [Trial::new(card.clone(), applicants(3000, &mut draws())), Trial::on_test_rows(card)]
    {
        let mut scores: Vec<_> = trial.rows.iter().map(|row| trial.card.score(row)).collect();
        scores.sort_by(f64::total_cmp);
        let cap = scores[scores.len() / 2];
        let finishes: [(&dyn Fn(f64) -> f64, String); 3] = [
            (&f64::round, "rounded to a whole number".into()),
            (&f64::floor, "rounded to a whole number".into()),
            (&|score| score.min(cap), format!("but never above {cap}.")),
        ];
        for (finish, remark) in finishes {
            let said = trial.says(|row| finish(trial.card.score(row)));
            assert!(said.contains(&remark) && !said.contains("No variable"), "{said}");
            assert!(list(&trial.verify(|row| finish(trial.card.score(row)))["causes"]).is_empty());
        }
    }
}

#[test]
fn one_row_that_does_not_add_up_leaves_the_causes_of_the_others() {
    let trial = Trial::on_test_rows(System::drawn(&mut draws()));
    let result = trial.verify(|row| match row.iter().all(|value| value.is_nan()) {
        true => 1.0,
        false => trial.card.score(&row.map(|value| value.max(0.0))),
    });
    let named = BTreeSet::from_iter(texts(&result["causes"], "variable"));
    assert_eq!(named, NAMES.into());
}

#[test]
fn the_base_points_have_as_rivals_the_variables_with_every_row_in_one_bin() {
    let rows = vec![[0.0; 6], [0.0, 99.0, 99.0, 99.0, 99.0, 99.0]];
    let trial = Trial::new(System::drawn(&mut draws()), rows);
    let causes = &trial.verify(|row| trial.card.score(row) + 9.0)["causes"];
    assert_eq!((texts(causes, "variable"), texts(causes, "rivals")), (vec![BASE], vec!["a"]));
    assert!(list(&trial.verify(|_| 1e18)["causes"]).is_empty());
}

#[test]
fn blanks_that_get_no_score_are_named() {
    for trial in on_both_kinds_of_rows() {
        let fails = |row: &Applicant| row[1].is_nan() || row[4].is_nan();
        let result = trial.verify(|row| if fails(row) { f64::NAN } else { trial.card.score(row) });
        assert_eq!(BTreeSet::from_iter(texts(&result["causes"], "variable")), ["b", "e"].into());
        assert_eq!(texts(&result["causes"], "bin"), ["Missing"; 2]);
    }
}

#[test]
fn a_fault_is_found_among_scores_that_are_wrong_at_random() {
    let mut draw = draws();
    for trial in on_applicants() {
        let mut noise = || if draw() < 0.1 { (60.0 * draw() - 30.0).floor() } else { 0.0 };
        let result = trial.verify(|row| {
            trial.card.score(row) + noise() + if row[2].is_nan() { 4.0 } else { 0.0 }
        });
        assert_eq!(texts(&result["causes"], "variable"), ["c"]);
    }
}

#[test]
fn no_cause_is_named_where_no_variable_is_at_fault() {
    let mut draw = draws();
    for trial in on_applicants() {
        let card = &trial.card;
        let stale = |row: &Applicant, is_stale: bool| row.map(|value| value - f64::from(is_stale));
        let results = [
            ("shuffled", trial.verify(|_| card.score(&trial.rows[(3000.0 * draw()) as usize]))),
            ("noise", trial.verify(|row| card.score(row) + (3.0 * draw()).floor() - 1.0)),
            (
                "overrides",
                trial.verify(|row| card.score(row) - if draw() < 0.6 { 50.0 } else { 0.0 }),
            ),
            (
                "a rule on two",
                trial.verify(|row| card.score(row) - f64::from((row[0] + row[1]) % 3.0 > 0.0)),
            ),
            ("other inputs", trial.verify(|row| card.score(&stale(row, draw() < 0.5)))),
            (
                "lost scores",
                trial.verify(|row| if draw() < 0.7 { f64::NAN } else { card.score(row) }),
            ),
            ("no scores", trial.verify(|_| f64::NAN)),
            (
                "another model",
                trial.verify(|row| row.iter().map(|value| value.max(0.0)).sum::<f64>() + 300.0),
            ),
        ];
        for (fault, result) in results {
            assert!(
                result["differing"] != 0 && list(&result["causes"]).is_empty(),
                "{fault}: {}",
                result["causes"]
            );
        }
    }
}

#[test]
fn scores_that_mostly_differ_get_advice_by_the_size_of_the_differences() {
    let (trial, mut draw) = (on_applicants().remove(0), draws());
    let rounded = trial.says(|row| trial.card.score(row) + draw() - 0.5);
    assert!(rounded.contains("rounded in another way"), "{rounded}");
    let few = Trial::on_test_rows(trial.card.clone()).says(|row| trial.card.score(row) * 2.0);
    assert!(few.contains("may be chance"), "{few}");
    let other = trial.says(|_| 900.0 * draw());
    assert!(other.contains("the same card"), "{other}");
}

#[test]
fn differences_beyond_those_examined_are_not_called_unexplained() {
    let mut draw = draws();
    let trial = Trial::new(System::drawn(&mut draw), applicants(21_000, &mut draw));
    let said = trial.says(|row| trial.card.score(row) + 1.0);
    assert!(
        said.contains("21,000 of 21,000") && said.contains("sought in the first 20,000 rows"),
        "{said}"
    );
    assert!(!said.contains("No variable explains"), "{said}");
}
