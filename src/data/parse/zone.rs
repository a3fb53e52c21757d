//! The time zone of timestamps. A warehouse keeps only the instant, so an export needs the zone to
//! find the date.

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

/// The first zone whose clocks have the offset of every stamp.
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
    let step = texts.len() / ENOUGH_STAMPS + 1;
    let stamps: Vec<_> = texts.iter().step_by(step).filter_map(parse).collect();
    keeping(&stamps)
}

/// From a name such as `Europe/Warsaw`, or an offset such as `+02:00`.
pub fn named(name: &str) -> Option<Tz> {
    if let Ok(zone) = name.parse() {
        return Some(zone);
    }
    let offset: FixedOffset = name.parse().ok()?;
    let any_moment = offset.with_ymd_and_hms(2020, 1, 1, 0, 0, 0).single()?;
    keeping(&[any_moment])
}

/// The day that it is in the zone, so many seconds after 1970 began.
pub fn day_at(seconds: i64, zone: Tz) -> Option<f64> {
    let moment = DateTime::from_timestamp(seconds, 0)
        .filter(|moment| date::YEARS.contains(&moment.year()))?;
    Some(date::days(moment.with_timezone(&zone).date_naive()))
}
