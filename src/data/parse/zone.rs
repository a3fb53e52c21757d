//! The time zone of timestamps. A warehouse keeps only the instant, so an export needs the zone to
//! find the date.

use std::ops::Range;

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

/// An offset has a zone's name only if that zone keeps it through these years.
const YEARS_KEPT: Range<i32> = 2000..2030;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Zone {
    Named(Tz),
    /// Such as +10:30, which no place has all the year round.
    Fixed(FixedOffset),
}

impl Zone {
    pub const UTC: Self = Self::Named(Tz::UTC);

    fn at(offset: FixedOffset) -> Self {
        let seasons = YEARS_KEPT.flat_map(|year| [(year, 1), (year, 7)]);
        let stamp = |(year, month)| offset.with_ymd_and_hms(year, month, 1, 0, 0, 0).single();
        let stamps: Vec<_> = seasons.filter_map(stamp).collect();
        keeping(&stamps).map_or(Self::Fixed(offset), Self::Named)
    }

    pub fn name(self) -> String {
        match self {
            Self::Named(zone) => zone.name().into(),
            Self::Fixed(offset) => offset.to_string(),
        }
    }
}

/// The minutes east of Greenwich, if the zone is named by its offset.
pub fn minutes_east(name: &str) -> Option<i32> {
    let offset: FixedOffset = name.parse().ok()?;
    Some(offset.local_minus_utc() / 60)
}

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
pub fn of_texts(texts: &[&str]) -> Option<Zone> {
    let parse = |text: &&str| {
        DateTime::parse_from_str(&text.trim().replacen('T', " ", 1), "%F %T%.f%#z").ok()
    };
    let step = texts.len() / ENOUGH_STAMPS + 1;
    let stamps: Vec<_> = texts.iter().step_by(step).filter_map(parse).collect();
    let first = *stamps.first()?.offset();
    let is_fixed = stamps.iter().all(|stamp| *stamp.offset() == first);
    keeping(&stamps).map(Zone::Named).or(is_fixed.then_some(Zone::Fixed(first)))
}

/// From a name such as `Europe/Warsaw` or `utc`, or an offset such as `+02:00` or `Z`.
pub fn named(name: &str) -> Option<Zone> {
    let name = name.trim().trim_start_matches("dateutil/");
    if let Some(zone) = TZ_VARIANTS.into_iter().find(|zone| zone.name().eq_ignore_ascii_case(name))
    {
        return Some(Zone::Named(zone));
    }
    // This way to parse takes `Z`, and hours without minutes.
    let offset = name.trim_start_matches("UTC").trim_start_matches("GMT");
    let stamp = DateTime::parse_from_str(&format!("2020-01-01 00:00{offset}"), "%F %R%#z").ok()?;
    Some(Zone::at(*stamp.offset()))
}

/// The day that it is in the zone, so many seconds after 1970 began.
pub fn day_at(seconds: i64, zone: Zone) -> Option<f64> {
    let moment = DateTime::from_timestamp(seconds, 0)
        .filter(|moment| date::YEARS.contains(&moment.year()))?;
    Some(date::days(match zone {
        Zone::Named(zone) => moment.with_timezone(&zone).date_naive(),
        Zone::Fixed(offset) => moment.with_timezone(&offset).date_naive(),
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_holds_in_every_season() {
        for minutes in (-12 * 60..=14 * 60).step_by(15) {
            let offset = FixedOffset::east_opt(minutes * 60).unwrap();
            let zone = named(&offset.to_string()).unwrap();
            for month in [1, 7] {
                let midnight = offset.with_ymd_and_hms(2020, month, 2, 0, 0, 0).unwrap();
                let day = |seconds| date::format(day_at(seconds, zone).unwrap());
                assert_eq!(day(midnight.timestamp()), format!("2020-0{month}-02"), "{offset}");
                assert_eq!(day(midnight.timestamp() - 1), format!("2020-0{month}-01"), "{offset}");
            }
        }
    }

    #[test]
    fn zones_are_known_in_other_spellings() {
        for name in ["utc", "Z", "z", "+00:00", "+0000", "UTC+00"] {
            assert_eq!(named(name), Some(Zone::UTC), "{name}");
        }
        assert_eq!(named("europe/warsaw").unwrap().name(), "Europe/Warsaw");
        assert_eq!(named("UTC+10:30").unwrap().name(), "+10:30");
        assert_eq!(named("Mars/Olympus"), None);
    }
}
