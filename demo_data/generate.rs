//! Writes the synthetic demo portfolio. No row describes a real person.
//!
//!     cargo run --example generate-demo -- demo_data
//!     cargo run --example generate-demo -- FOLDER APPLICATIONS SEED
//!
//! With a size and a seed it also writes `truth.csv`: fresh applicants with the outcome that each
//! would have had, declined or not, which no real lender knows.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::PathBuf;

use chrono::{Days, Months, NaiveDate};
use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

const HEADER: &str = "application_id,application_date,status,bad,age,monthly_income,annual_income,\
    loan_amount,utilisation,bureau_score,late_payments_12m,enquiries_6m,months_since_arrears,\
    first_account_date,employment,housing,purpose,region,sex,collection_calls,old_score,\
    later_bureau_score,bad_elsewhere\n";
const PANEL_END: NaiveDate = NaiveDate::from_ymd_opt(2026, 6, 30).expect("a real date");

struct Draws(ChaCha8Rng);

impl Draws {
    fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 11) as f64 + 0.5) / (1u64 << 53) as f64
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    fn poisson(&mut self, mean: f64) -> f64 {
        let mut product = 1.0;
        let arrivals = std::iter::repeat_with(|| self.uniform()).take_while(|draw| {
            product *= draw;
            product > (-mean).exp()
        });
        arrivals.count() as f64
    }

    /// Each choice is a name, its share, and its effect on the log-odds of bad.
    fn pick(&mut self, choices: &[(&'static str, f64, f64)]) -> (&'static str, f64) {
        let mut left = self.uniform();
        let chosen = choices.iter().find(|(_, share, _)| {
            left -= share;
            left < 0.0
        });
        chosen.or(choices.last()).map_or(("", 0.0), |&(name, _, effect)| (name, effect))
    }
}

struct Applicant {
    date: NaiveDate,
    is_accepted: bool,
    is_bad: bool,
    /// Money troubles, which no column shows directly.
    strain: f64,
    /// The columns after the outcome.
    details: String,
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

fn unless(is_blank: bool, value: impl ToString) -> String {
    if is_blank { String::new() } else { value.to_string() }
}

/// `drift` raises utilisation and nothing else.
fn applicant(draws: &mut Draws, date: NaiveDate, drift: f64) -> Applicant {
    let strain = draws.normal();
    let (sex, is_female) = draws.pick(&[("F", 0.47, 1.0), ("M", 0.53, 0.0)]);
    let age = (19.0 + 58.0 * draws.uniform().powf(1.35)).floor();
    let earning = draws.normal() - 0.2 * strain - 0.3 * is_female;
    let income = ((8.0 + 0.42 * earning).exp() / 10.0).round() * 10.0;
    let annual_income = (income * (12.0 + 0.5 * draws.normal()) / 100.0).round() * 100.0;
    let hides_income = draws.chance(logistic(-2.6 + 0.4 * strain));
    let loan = ((8.7 + 0.15 * earning + 0.55 * draws.normal()).exp() / 100.0).round() * 100.0;
    let utilisation = logistic(-0.6 + 0.6 * strain + draws.normal() + drift);
    let has_no_record = draws.chance(if age < 25.0 { 0.14 } else { 0.03 });
    let bureau = (680.0 - 38.0 * strain + 34.0 * draws.normal()).round();
    let (late, enquiries) =
        (draws.poisson((-1.0 + 0.7 * strain).exp()), draws.poisson((0.2 + 0.3 * strain).exp()));
    let arrears = if draws.chance(logistic(-0.9 + 0.7 * strain)) {
        (1.0 + 70.0 * draws.uniform().powi(2)).floor()
    } else {
        999.0
    };
    let history = (age - 18.0).min(25.0) * draws.uniform();
    let (employment, of_employment) = draws.pick(&[
        ("salaried", 0.52, 0.0),
        ("public sector", 0.15, -0.45),
        ("self-employed", 0.14, 0.45),
        ("part-time", 0.11, 0.35),
        ("contractor", 0.05, 0.2),
        ("unemployed", 0.03, 1.0),
    ]);
    let (housing, of_housing) = draws.pick(&[
        ("mortgage", 0.36, -0.2),
        ("rent", 0.34, 0.3),
        ("Rent", 0.02, 0.3),
        ("own", 0.18, -0.45),
        ("with parents", 0.1, 0.2),
    ]);
    let (purpose, of_purpose) = draws.pick(&[
        ("car", 0.3, -0.2),
        ("consolidation", 0.28, 0.3),
        ("home improvement", 0.2, -0.2),
        ("holiday", 0.1, 0.2),
        ("other", 0.12, 0.1),
    ]);
    let (region, _) = draws.pick(&[
        ("north", 0.25, 0.0),
        ("south", 0.25, 0.0),
        ("east", 0.25, 0.0),
        ("west", 0.25, 0.0),
    ]);

    // The old process saw something that the file does not hold, as underwriters do.
    let unrecorded = draws.normal();
    let of_bureau = if has_no_record { 0.4 } else { (680.0 - bureau) / 95.0 };
    let log_odds = -3.55
        + ((age - 46.0) / 23.0).powi(2)
        + 1.9 * utilisation
        + of_bureau
        + 0.3 * late
        + 0.13 * enquiries
        - 0.3 * earning
        + if arrears < 18.0 { 0.45 } else { 0.0 }
        + if hides_income { 0.4 } else { 0.0 }
        - 0.04 * history
        + of_employment
        + of_housing
        + of_purpose
        + 0.5 * unrecorded;
    let is_bad = draws.chance(logistic(log_odds));
    let old_score = (210.0
        - 20.0
            * (of_bureau + 0.3 * late + of_employment + 0.5 * unrecorded - 0.2 * earning
                + 0.5 * draws.normal()))
    .round();
    let is_accepted = (old_score >= 184.0) != draws.chance(0.03);
    let calls =
        if is_bad && is_accepted && draws.chance(0.9) { 1.0 + draws.poisson(4.0) } else { 0.0 };
    let later_bureau =
        (0.5 * bureau + 345.0 - if is_bad { 75.0 } else { 0.0 } + 28.0 * draws.normal()).round();
    let elsewhere =
        unless(is_accepted || draws.chance(0.4), u8::from(is_bad != draws.chance(0.05)));

    let (income, annual_income) =
        (unless(hides_income, income), unless(hides_income, annual_income));
    let (bureau, first_account) =
        (if has_no_record { -9.0 } else { bureau }, date - Days::new((history * 365.0) as u64));
    let details = format!(
        "{age},{income},{annual_income},{loan},{utilisation:.2},{bureau},{late},{enquiries},\
         {arrears},{first_account},{employment},\
         {housing},{purpose},{region},{sex},{calls},{old_score},{later_bureau},{elsewhere}"
    );
    Applicant { date, is_accepted, is_bad, strain, details }
}

/// Days past due by month on book. A bad account reaches 90 within its first twelve months.
fn write_performance(
    panel: &mut String,
    draws: &mut Draws,
    id: usize,
    applicant: &Applicant,
) -> std::fmt::Result {
    let late_default = draws.chance(0.012).then(|| 13.0 + 8.0 * draws.uniform());
    let defaults_at = if applicant.is_bad {
        Some(3.0 + 4.5 * (draws.uniform() + draws.uniform()))
    } else {
        late_default
    };
    let mut missed = 0;
    for on_book in 0..20 {
        let month = applicant.date + Months::new(on_book);
        missed = match defaults_at.map(|at| on_book as i32 + 3 - at as i32) {
            Some(behind @ 1..) => behind.min(6),
            _ if missed < 2 && draws.chance(if missed == 0 { 0.02 } else { 0.15 }) => missed + 1,
            _ => 0,
        };
        if month <= PANEL_END {
            writeln!(panel, "{id},{},{}", month.format("%Y-%m"), 30 * missed)?;
        }
    }
    Ok(())
}

/// The applicant's accounts with other lenders, as the bureau had them at the end of the panel. So
/// it also has what came after the application, which would give the outcome away.
fn write_accounts(
    bureau: &mut String,
    draws: &mut Draws,
    id: usize,
    applicant: &Applicant,
) -> std::fmt::Result {
    let trouble = 0.3 * applicant.strain + if applicant.is_bad { 0.6 } else { 0.0 };
    let earlier = draws.poisson((0.7 + 0.15 * trouble).exp()) as usize;
    let later = draws.poisson(if applicant.is_bad { 1.0 } else { 0.2 }) as usize;
    for account in 0..earlier + later {
        let opened = if account < earlier {
            applicant.date
                - Days::new(1 + (1800.0 * draws.uniform().powf(1.0 + 0.25 * trouble)) as u64)
        } else {
            applicant.date + Days::new((300.0 * draws.uniform()) as u64)
        };
        let (kind, size) = if draws.chance(logistic(-2.4 + 1.2 * trouble)) {
            ("payday loan", 5.8)
        } else {
            draws.pick(&[("card", 0.5, 7.8), ("loan", 0.35, 8.6), ("mortgage", 0.15, 11.3)])
        };
        let amount = ((size + 0.5 * draws.normal()).exp() / 100.0).ceil() * 100.0;
        let defaulted = if draws.chance(logistic(-3.0 + 1.3 * trouble)) {
            Some(opened + Days::new(90 + (400.0 * draws.uniform()) as u64))
        } else {
            let with_us =
                opened.max(applicant.date) + Days::new(90 + (200.0 * draws.uniform()) as u64);
            (applicant.is_bad && draws.chance(0.5)).then_some(with_us)
        };
        let defaulted = defaulted.filter(|&day| day <= PANEL_END).map(|day| day.to_string());
        writeln!(bureau, "{id},{opened},{kind},{amount},{}", defaulted.unwrap_or_default())?;
    }
    Ok(())
}

fn write_packed(path: PathBuf, text: &str) -> std::io::Result<()> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packed.write_all(text.as_bytes())?;
    std::fs::write(path, packed.finish()?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let folder = PathBuf::from(arguments.first().ok_or("name the folder to write to")?);
    let rows: usize = arguments.get(1).map_or(Ok(12_000), |text| text.parse())?;
    let seed: u64 = arguments.get(2).map_or(Ok(2024), |text| text.parse())?;
    let mut draws = Draws(ChaCha8Rng::seed_from_u64(seed));
    // The bureau has its own draws, so that the other files do not depend on it.
    let mut of_bureau = Draws(ChaCha8Rng::seed_from_u64(!seed));
    let mut bureau = String::from("application_id,opened,kind,amount,defaulted\n");
    let mut panel = String::from("application_id,month,days_past_due\n");
    let mut id = 100_000;
    // Each file's name, first year, days, rows and final drift.
    let files = [
        ("applications.csv", 2023, 730, rows, 0.0),
        ("recent.csv", 2025, 180, rows / 2, 1.7),
        ("truth.csv", 2023, 730, rows * 4, 0.0),
    ];
    for (name, year, days, rows, drift) in
        files.into_iter().take(if arguments.len() > 1 { 3 } else { 2 })
    {
        let mut text = String::from(HEADER);
        for row in 0..rows {
            let date = NaiveDate::from_yo_opt(year, 1).ok_or("no such year")?
                + Days::new((row * days / rows) as u64);
            let applicant = applicant(&mut draws, date, drift * row as f64 / rows as f64);
            let decision = if applicant.is_accepted { "accepted" } else { "declined" };
            let outcome =
                unless(!applicant.is_accepted && name != "truth.csv", u8::from(applicant.is_bad));
            id += 1;
            writeln!(text, "{id},{date},{decision},{outcome},{}", applicant.details)?;
            write_accounts(&mut bureau, &mut of_bureau, id, &applicant)?;
            if applicant.is_accepted && name != "truth.csv" {
                write_performance(&mut panel, &mut draws, id, &applicant)?;
            }
        }
        std::fs::write(folder.join(name), text)?;
    }
    write_packed(folder.join("performance.csv.gz"), &panel)?;
    Ok(write_packed(folder.join("bureau.csv.gz"), &bureau)?)
}
