//! Commands on what scores mean: their PDs, and grades.

use super::command::{Command, decide, resolve};
use crate::analysis::evidence::alerts::ScoreThreshold;
use crate::analysis::evidence::monitor::{Monitoring, Observed};
use crate::analysis::scale::calibration::Calibration;
use crate::analysis::scale::grading::{self, MasterGrade};
use crate::card::Grade;
use crate::error::{Result, input, usage};
use crate::session::Derived;
use crate::session::arguments::Arguments;
use crate::session::plan::Plan;
use crate::session::settings::{RATE, SCORE};
use crate::session::words::value;
use crate::text::{exact, significant};

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    resolve("recalibrate", "SAMPLE|FILE", "Refit the intercept and the slope on newer outcomes. The bins stay", recalibrate),
    decide("calibration", "SHIFT SLOPE|none", "Take this line from the model's log-odds to the card's", calibration),
    decide("grades", "[NAME SCORE].. NAME|none", "Name grades, best first, each with its lowest score", grades),
    resolve("find-grades", "[N] [SHARE]", "Find up to N grades, 10 at first, whose bad rates differ. Each has this share, or 5%, at least", find_grades),
    resolve("master-scale", "FILE", "Take grades from a file with the columns grade, upper and perhaps pd", master_scale),
    decide("grades-by-pd", "[NAME RATE [pd RATE]]..", "Name grades, best first, each with its highest PD. They follow the scale", grades_by_pd),
];

fn recalibrate(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    if data.plan.card.is_imported() {
        return Err(usage!(
            "the points of an imported table are kept as they are; change its scale instead"
        ));
    }
    let (population, points, typed) = (data.population()?, data.points()?, arguments.peek());
    let distribution =
        match population.filled_samples().find(|(_, name)| Some(*name) == typed.as_deref()) {
            Some((sample, _)) => arguments.text().map(|_| points.distribution_of(sample))?,
            None => {
                let (card, path) = (data.card()?, arguments.path()?);
                let [_, booked] = Observed::read(
                    &card,
                    &Monitoring { path, ..Monitoring::default() },
                    data.progress,
                )?
                .overall();
                booked.distribution(&card, |mass| mass.known)
            }
        };
    let slope = data.plan.card.points.calibration.slope;
    let present = Calibration {
        shift: points.card.intercept - slope * data.model()?.neutral_log_odds(),
        slope,
    };
    let Calibration { shift, slope } =
        Calibration::fit(&distribution, points.card.scale)?.after(present);
    let [shift, slope] = [shift, slope].map(|figure| exact(significant(figure, 6)));
    let unaligned =
        data.plan.card.points.aligned_bad_rate.map(|_| "set align-bad-rate auto".to_owned());
    Ok(unaligned.into_iter().chain([format!("calibration {shift} {slope}")]).collect())
}

fn calibration(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let line = |arguments: &mut Arguments| {
        Ok(Calibration {
            shift: arguments.number_in(-50.0..=50.0)?,
            slope: arguments.number_in(0.01..=100.0)?,
        })
    };
    plan.card.points.calibration = arguments.or_none(line)?.unwrap_or_default();
    Ok(())
}

fn check_not_ordinal(plan: &Plan) -> Result<()> {
    if plan.data.sampling.is_ordinal() {
        Err(usage!("the grades of an ordinal card are those of its outcome"))
    } else {
        Ok(())
    }
}

fn grades(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    check_not_ordinal(plan)?;
    let grade = |arguments: &mut Arguments| {
        Ok(Grade {
            name: arguments.text()?,
            from: arguments.optional(|arguments| arguments.number_in(SCORE))?,
            pd: None,
        })
    };
    let grades = arguments.or_none(|arguments| arguments.until(&[], grade))?.unwrap_or_default();
    if grades.last().is_some_and(|last| last.from.is_some())
        || !grades.is_sorted_by(|a, b| a.from > b.from)
    {
        return Err(usage!(
            "give grades best first, the last without a score: grades A 640 B 600 C"
        ));
    }
    (plan.policy.grades, plan.policy.master_scale) = (grades, Vec::new());
    plan.note_typed(ScoreThreshold::Grades);
    Ok(())
}

fn find_grades(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let most =
        arguments.optional(|arguments| arguments.number_in(2.0..=26.0))?.unwrap_or(10.0) as usize;
    let least_share =
        arguments.optional(|arguments| arguments.number_in(0.001..=0.5))?.unwrap_or(0.05);
    let (points, population) = (data.points()?, data.population()?);
    population.require_outcomes()?;
    let cuts = grading::find_cuts(&points.scored.scores, &population.training, most, least_share);
    if cuts.is_empty() {
        return Err(input!("no two grades of that size differ in bad rate"));
    }
    let lowest = cuts.into_iter().map(|cut| format!(" {}", exact(cut))).chain([String::new()]);
    Ok(vec![
        ('A'..='Z')
            .zip(lowest)
            .fold("grades".into(), |line, (name, lowest)| format!("{line} {name}{lowest}")),
    ])
}

fn master_scale(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let words = |MasterGrade { name, bound, pd }| {
        format!(
            " {} {}{}",
            value(&name),
            exact(bound),
            pd.map_or(String::new(), |pd| format!(" pd {}", exact(pd)))
        )
    };
    let grades = grading::read_master_scale(&arguments.path()?, data.progress)?;
    Ok(vec![format!("grades-by-pd{}", grades.into_iter().map(words).collect::<String>())])
}

fn grades_by_pd(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    check_not_ordinal(plan)?;
    let grades = arguments.until(&[], |arguments| {
        let (name, bound) = (arguments.text()?, arguments.number_in(1e-9..=1.0)?);
        Ok(MasterGrade {
            name,
            bound,
            pd: arguments
                .take("pd")
                .then(|| arguments.number_in(*RATE.start()..=1.0))
                .transpose()?,
        })
    })?;
    if !grades.is_sorted_by(|a, b| a.bound < b.bound) {
        return Err(usage!("the highest PDs of the grades must rise"));
    }
    (plan.policy.grades, plan.policy.master_scale) = (Vec::new(), grades);
    Ok(())
}
