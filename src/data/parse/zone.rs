//! The time zone of timestamps. A warehouse keeps only the instant, so an export needs the zone to find the date.

use chrono::{DateTime, Datelike, FixedOffset, Offset, TimeZone};
use chrono_tz::{TZ_VARIANTS, Tz};

use super::date;

/// Many zones keep the same hours. Of those, one that people know is named.
const FAMILIAR: [Tz; 9] = [
    Tz::UTC,
    Tz::Europe__London,
    Tz::Europe__Berlin,
    Tz::Europe__Helsinki,
    Tz::America__New_York,
    Tz::America__Chicago,
    Tz::America__Denver,
    Tz::America__Los_Angeles,
    Tz::Australia__Sydney,
];
const ENOUGH_STAMPS: usize = 500;

fn keeping(stamps: &[DateTime<FixedOffset>]) -> Option<Tz> {
    let first = stamps.first()?.offset();
    let is_fixed = stamps.iter().all(|stamp| stamp.offset() == first);
    let fixed =
        TZ_VARIANTS.into_iter().filter(|zone| is_fixed && zone.name().starts_with("Etc/GMT"));
    let keeps = |zone: &Tz| {
        stamps
            .iter()
            .all(|stamp| zone.offset_from_utc_datetime(&stamp.naive_utc()).fix() == *stamp.offset())
    };
    [Tz::UTC].into_iter().chain(fixed).chain(FAMILIAR).chain(TZ_VARIANTS).find(keeps)
}

/// A zone that has the offsets that these timestamps are written with.
pub fn of_texts(texts: &[String]) -> Option<Tz> {
    let parse = |text: &String| {
        DateTime::parse_from_str(&text.trim().replacen('T', " ", 1), "%F %T%.f%#z").ok()
    };
    keeping(
        &texts
            .iter()
            .step_by(texts.len() / ENOUGH_STAMPS + 1)
            .filter_map(parse)
            .collect::<Vec<_>>(),
    )
}

/// From a name such as `Europe/Warsaw`, or an offset such as `+02:00`.
pub fn named(name: &str) -> Option<Tz> {
    let at_offset =
        |offset: FixedOffset| keeping(&[offset.with_ymd_and_hms(2020, 1, 1, 0, 0, 0).single()?]);
    name.parse().ok().or_else(|| at_offset(name.parse().ok()?))
}

/// The day that it is in the zone, so many seconds after 1970 began.
pub fn day_at(seconds: i64, zone: Tz) -> Option<f64> {
    let moment = DateTime::from_timestamp(seconds, 0)
        .filter(|moment| (1..=9999).contains(&moment.year()))?;
    Some(date::days(moment.with_timezone(&zone).date_naive()))
}
