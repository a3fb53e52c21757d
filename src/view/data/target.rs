//! The columns that could be the outcome, and what each of their values counts as.

use crate::analysis::sample::target::{BAD_WORDS, CountsAs, evident_bad, likelihood, value_counts};
use crate::error::Result;
use crate::stats::ratio;
use crate::text::Named;
use crate::view::pane::{percent, whole};
use crate::view::{Cell, Context, Pane, Subject, Tone, columns, row};

pub fn values(context: &Context) -> Result<Pane> {
    let table = context.loaded()?.table.clone();
    let mut candidates: Vec<_> =
        table.columns.iter().filter_map(|column| Some((likelihood(column)?, column))).collect();
    candidates.sort_by_key(|(likelihood, _)| std::cmp::Reverse(*likelihood));
    let mut rows = Vec::new();
    for (_, column) in candidates {
        let (mut counts, evident) = (value_counts(&column.values), evident_bad(column).ok());
        counts.sort_by_key(|(level, rows)| {
            (
                Some(level) != evident.as_ref(),
                !BAD_WORDS.contains(&level.to_lowercase().as_str()),
                *rows,
            )
        });
        let filled: usize = counts.iter().map(|(_, rows)| rows).sum();
        let target = context
            .plan
            .data
            .sampling
            .target
            .as_ref()
            .filter(|target| target.column == column.name);
        for (value, count) in counts {
            let counts_as = target.map(|target| target.counts(&value));
            let is_bad = counts_as == Some(CountsAs::Bad);
            let line = row![
                &column.name,
                &value,
                counts_as.map_or("", CountsAs::name),
                whole(count),
                percent(ratio(count as f64, filled as f64)),
                if is_bad { "chosen" } else { "" },
                Cell::Bar(count as f64 / filled as f64)
            ];
            let line =
                line.about(Subject::Target { column: column.name.clone(), value, counts_as });
            rows.push(
                line.toned(is_bad, Tone::Good)
                    .toned(counts_as == Some(CountsAs::Indeterminate), Tone::Faint),
            );
        }
    }
    let columns = columns![column: "Column", bad_value: "Value", counts_as: "Counts as", rows: "Rows", bad_rate: "Share", status: "Status", bar: ""];
    let hint = "Enter takes this value as bad and all others as good. Space turns a value from good to indeterminate, which is left out, and to bad.";
    Ok(Pane::table("Which column is the outcome, and which value means bad?", columns, rows)
        .picturing("rows")
        .grouped()
        .noting(Tone::Faint, [hint.into()]))
}
