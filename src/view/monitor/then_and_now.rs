//! Step 9: charts of the new data beside development.

use super::assessment::overall;
use super::drift::drifted_variable;
use crate::analysis::evidence::validation::{cumulative_shares, deciles};
use crate::error::{Result, input};
use crate::stats::{Band, ScoreDistribution};
use crate::text::{exact, fixed};
use crate::view::validate::curves::{LORENZ, ROC, Shares};
use crate::view::validate::measures::band_label;
use crate::view::{Chart, Context, Pane, Place, Series, Stroke};

fn side_by_side(
    title: String,
    [then, now]: [&[f64]; 2],
    places: impl Iterator<Item = Place>,
) -> Pane {
    let series = [Series::shares("then", then), Series::shares("now", now)];
    Pane::of_chart(title, Chart::new(["band", "% of the booked"], series).in_columns(places))
}

pub fn scores(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    let places = now
        .bands
        .iter()
        .map(|band| Place::named(band_label(band)).ticked(band.low.map_or("<".into(), exact)));
    Ok(side_by_side(
        "Scores, then and now".into(),
        [&card.reference.booked.bands, &now.booked.bands],
        places,
    ))
}

pub fn bins(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    let index = drifted_variable(context, &card, &now)?;
    let (variable, profiles) = (&card.variables[index], [&card.reference.booked, &now.booked]);
    let places = (0..variable.slots.len()).map(|slot| Place::named(variable.bins.label(slot)));
    Ok(side_by_side(
        format!("{} · then and now", variable.name),
        profiles.map(|profile| &profile.slots[index][..]),
        places,
    ))
}

fn distributions(context: &Context) -> Result<Vec<(String, ScoreDistribution)>> {
    let (card, now) = overall(context)?;
    if !now.known.total.has_both() {
        return Err(input!("the new data has no mature goods and bads to rank"));
    }
    Ok(vec![("development".into(), card.reference.curve()), ("now".into(), now.known.clone())])
}

fn curves(context: &Context, shares: Shares) -> Result<Pane> {
    Ok(shares.chart(distributions(context)?))
}

pub fn roc(context: &Context) -> Result<Pane> {
    curves(context, ROC)
}

pub fn lorenz(context: &Context) -> Result<Pane> {
    curves(context, LORENZ)
}

pub fn ks(context: &Context) -> Result<Pane> {
    let distributions = distributions(context)?;
    let gap = |(name, distribution): &(String, ScoreDistribution)| {
        Series::new(
            name,
            Stroke::Line,
            cumulative_shares(distribution)
                .into_iter()
                .map(|(score, _, shares)| (score, 100.0 * (shares.bads - shares.goods))),
        )
    };
    let title = format!("KS {} now", fixed(distributions[1].1.ks().unwrap_or_default(), 3));
    Ok(Pane::chart(title, ["score", "bads less goods, %"], distributions.iter().map(gap)))
}

pub fn log_odds(context: &Context) -> Result<Pane> {
    let (distributions, scale) = (distributions(context)?, context.deployed_card()?.scale);
    let line = |(name, distribution): &(String, ScoreDistribution)| {
        Series::new(name, Stroke::Line, deciles(distribution).iter().filter_map(Band::log_odds))
    };
    let mut series: Vec<_> = distributions.iter().map(line).collect();
    let designed: Vec<_> =
        series[1].points.iter().map(|&(score, _)| (score, -scale.log_odds_of_bad(score))).collect();
    series.push(Series::new("designed", Stroke::Guide, designed));
    Ok(Pane::chart("Log-odds", ["score", "ln good:bad"], series))
}
