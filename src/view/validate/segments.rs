//! The card's power in each group of a column.

use super::measures::gini_ends;
use crate::analysis::scale::strategy::Groups;
use crate::error::{Result, usage};
use crate::stats::Counts;
use crate::view::pane::{count, decimal, percent};
use crate::view::{Context, Pane, columns, row};

pub fn segments(context: &Context) -> Result<Pane> {
    let column = context.focus.arguments.first().or(context.plan.review.segment.as_ref());
    let column =
        column.ok_or_else(|| usage!("no segment is chosen; name a column with: segment COLUMN"))?;
    let (points, population) = (context.points()?, context.population()?);
    let (groups, probabilities) = (
        Groups::of(&population.table.find(column)?.values),
        points.card.probabilities(&points.scored),
    );
    let mut members = std::collections::BTreeMap::<_, Vec<_>>::new();
    for (sample, _) in population.filled_samples() {
        for row in population.rows_in(sample) {
            members.entry((groups.of_row[row], usize::from(sample))).or_default().push(row);
        }
    }
    let rows = members.into_iter().map(|((group, sample), rows)| {
        let distribution = population.distribution(&points.scored.scores, rows.iter().copied());
        let expected: Counts = rows
            .iter()
            .map(|&row| Counts::of(probabilities[row], population.known.rows[row].total()))
            .sum();
        let line = row![
            &groups.names[group],
            &population.sample_names[sample],
            count(distribution.total.total()),
            percent(distribution.total.bad_rate()),
            percent(expected.bad_rate()),
            decimal(distribution.gini(), 3)
        ];
        line.with(gini_ends(&distribution))
            .with([decimal(distribution.ks(), 3), decimal(distribution.divergence(), 2)])
    });
    Ok(Pane::table(
        format!("By {column}"),
        columns![segment: "Segment", sample: "Sample", rows: "Rows", bad_rate: "Bad rate", mean_pd: "Mean PD", gini: "Gini", low_95: "Low 95", high_95: "High 95", ks: "KS", divergence: "Divergence"],
        rows,
    ).picturing("bad_rate"))
}
