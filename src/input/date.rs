//! Dates as loggers and spreadsheets write them. chrono reads the date, and `clock` what follows it.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use chrono::format::{Item, ParseErrorKind, Parsed, StrftimeItems, parse_and_remainder};
use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};

use super::clock::{split_at_first, time_of_day, utc_offset};

const ISO: &str = "%Y-%m-%d";
const DIGITS: &str = "%Y%m%d";
/// Dots never go with the month first.
const PATTERNS: [&str; 25] = [
    ISO,
    DIGITS,
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%Y-%B-%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%y.%m.%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d-%m-%Y",
    "%m-%d-%Y",
    "%d/%m/%y",
    "%m/%d/%y",
    "%y/%m/%d",
    "%d-%m-%y",
    "%m-%d-%y",
    "%y-%m-%d",
    "%d-%B-%Y",
    "%d-%B-%y",
    "%d/%B/%Y",
    "%d %B %Y",
    "%B %d, %Y",
    "%B %d %Y",
    "%a, %d %B %Y",
];
/// Chosen: the years of instrumental records and of climate projections. Others show a misreading.
const LIKELY_YEARS: RangeInclusive<i32> = 1750..=2300;
const DIGITS_IN_A_DATE: usize = 8;
const NANOSECONDS: f64 = 1e9;

static KNOWN: LazyLock<Vec<DateFormat>> =
    LazyLock::new(|| PATTERNS.iter().filter_map(|pattern| DateFormat::new(pattern)).collect());

/// A date and a time of day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stamp {
    pub local: NaiveDateTime,
    /// Seconds east of Greenwich, if it says.
    pub offset: Option<i32>,
}

impl Stamp {
    /// A date as an experiment file gives it: "2031-05-06", with any time of day and offset.
    pub(crate) fn iso(text: &str) -> Option<Self> {
        KNOWN[0].read(text.trim())
    }

    /// The same moment on the clock with this offset. One that gives no offset is on it already.
    pub(crate) fn on_clock(self, offset: Option<i32>) -> Self {
        let ahead = offset.zip(self.offset).map_or(0, |(new, own)| new - own);
        Self { local: self.local + TimeDelta::seconds(ahead.into()), offset }
    }

    /// The seconds since `earlier`. Either is on the `usual` clock unless it gives an offset.
    pub(crate) fn seconds_since(self, earlier: Self, usual: i32) -> f64 {
        let ahead = self.offset.unwrap_or(usual) - earlier.offset.unwrap_or(usual);
        (self.local - earlier.local).as_seconds_f64() - f64::from(ahead)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DateFormat {
    /// As `time_format` would give it.
    pub pattern: String,
    items: Vec<Item<'static>>,
}

impl DateFormat {
    fn new(pattern: &str) -> Option<Self> {
        Some(Self { pattern: pattern.to_owned(), items: StrftimeItems::new(pattern).parse_to_owned().ok()? })
    }

    /// Those that are tried when the experiment names none.
    pub(crate) fn known() -> &'static [Self] {
        &KNOWN
    }

    /// Those that a user means: by a strftime pattern, or by an order such as "dmy" or "DD/MM/YYYY".
    pub(crate) fn named(name: &str) -> Vec<Self> {
        if name.contains('%') {
            return Self::new(name).into_iter().collect();
        }
        KNOWN.iter().filter(|format| order_of(&format.pattern) == order_of(name)).cloned().collect()
    }

    /// Whether it starts with a year of two digits, which few programs write.
    pub(crate) fn is_unusual(&self) -> bool {
        self.pattern.starts_with("%y")
    }

    pub(crate) fn read(&self, text: &str) -> Option<Stamp> {
        let is_digits = self.pattern == DIGITS;
        if is_digits && text.bytes().take_while(u8::is_ascii_digit).count() < DIGITS_IN_A_DATE {
            return None;
        }
        let mut parsed = Parsed::new();
        let rest = match parse_and_remainder(&mut parsed, text, self.items.iter()) {
            Ok(rest) => rest,
            Err(fault) if fault.kind() == ParseErrorKind::OutOfRange => return self.read_end_of_day(text),
            // A spreadsheet leaves the time off at midnight.
            Err(fault) if fault.kind() == ParseErrorKind::TooShort && parsed.hour_mod_12().is_none() => "",
            Err(_) => return None,
        };
        let stamp = if parsed.hour_mod_12().is_some() || parsed.timestamp().is_some() {
            whole_stamp(parsed).filter(|_| rest.trim().is_empty())?
        } else if is_digits {
            // pandas writes whole numbers so, in a column with gaps.
            with_clock(parsed.to_naive_date().ok()?, rest.strip_suffix(".0").unwrap_or(rest))?
        } else if rest.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        } else {
            with_clock(parsed.to_naive_date().ok()?, rest)?
        };
        LIKELY_YEARS.contains(&stamp.local.year()).then_some(stamp)
    }

    /// `%H` does not take 24.
    fn read_end_of_day(&self, text: &str) -> Option<Stamp> {
        let (before, after) = text.split_once("24:00").filter(|(before, _)| !before.ends_with(':'))?;
        let start = self.read(&format!("{before}00:00{after}"))?;
        Some(Stamp { local: start.local + TimeDelta::days(1), ..start })
    }
}

/// "dmy", from a pattern or a description of one.
fn order_of(name: &str) -> String {
    let mut order = String::new();
    for letter in name.to_lowercase().replace('b', "m").chars() {
        if "dmy".contains(letter) && !order.contains(letter) {
            order.push(letter);
        }
    }
    order
}

/// From a pattern that reads the time of day too.
fn whole_stamp(mut parsed: Parsed) -> Option<Stamp> {
    if parsed.timestamp().is_some() {
        return Some(Stamp { local: parsed.to_naive_datetime_with_offset(0).ok()?, offset: Some(0) });
    }
    if parsed.minute().is_none() {
        parsed.set_minute(0).ok()?;
    }
    Some(Stamp { local: parsed.to_naive_datetime_with_offset(0).ok()?, offset: parsed.offset() })
}

/// `rest` is what follows the date: nothing, or a time of day with or without an offset.
fn with_clock(date: NaiveDate, rest: &str) -> Option<Stamp> {
    let rest = rest.trim_start_matches([' ', 'T', ',', ':', '_']);
    let (clock, zone) = split_at_first(rest, |c| "+-−ZUG".contains(c));
    let offset = match zone {
        "" => None,
        // "2031-05-06-12" would otherwise be midnight, twelve hours west.
        _ if clock.is_empty() => return None,
        zone => Some(utc_offset(zone)?),
    };
    let seconds = time_of_day(clock.trim_end())?;
    let since_midnight = TimeDelta::nanoseconds((seconds * NANOSECONDS).round() as i64);
    Some(Stamp { local: date.and_time(NaiveTime::MIN).checked_add_signed(since_midnight)?, offset })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(text: &str) -> Vec<Stamp> {
        DateFormat::known().iter().filter_map(|format| format.read(text)).collect()
    }

    fn random_time(rng: &mut fastrand::Rng) -> NaiveDateTime {
        let start = NaiveDate::from_ymd_opt(1971, 1, 1).unwrap().and_time(NaiveTime::MIN);
        start + TimeDelta::minutes(rng.i64(0..90 * 365 * 24 * 60))
    }

    #[test]
    fn any_date_with_any_clock_and_offset_reads_back() {
        let mut rng = fastrand::Rng::with_seed(13);
        let clocks =
            [" %H:%M", "T%H:%M:%S", " %-H:%M:%S%.3f", " %I:%M %p", ", %-I:%M:%S %P", " %H%M", "T%H%M%S"];
        let zones = [("", None), ("Z", Some(0)), ("+05:30", Some(19_800)), (" -0800", Some(-28_800))];
        for _ in 0..5000 {
            let local = random_time(&mut rng);
            let format = rng.choice(DateFormat::known()).unwrap();
            let (zone, offset) = rng.choice(zones).unwrap();
            let pattern = format!("{}{}{zone}", format.pattern, rng.choice(clocks).unwrap());
            let text = local.format(&pattern).to_string();
            assert_eq!(format.read(&text), Some(Stamp { local, offset }), "{text}");
            let has_whole_year_first = format.pattern.starts_with("%Y");
            assert!(!has_whole_year_first || readings(&text).len() == 1, "{text}");
        }
    }

    #[test]
    fn the_hour_24_is_the_next_midnight() {
        let mut rng = fastrand::Rng::with_seed(24);
        let own = DateFormat::named("%d|%m|%Y %H:%M").remove(0);
        for _ in 0..500 {
            let day = random_time(&mut rng).date();
            let next = Stamp { local: day.succ_opt().unwrap().and_time(NaiveTime::MIN), offset: None };
            for pattern in ["%Y-%m-%d 24:00", "%Y%m%d24", "%Y%m%d 2400", "%d.%m.%Y 24:00:00"] {
                assert_eq!(readings(&day.format(pattern).to_string()), [next]);
            }
            assert_eq!(own.read(&day.format("%d|%m|%Y 24:00").to_string()), Some(next));
        }
    }

    #[test]
    fn what_is_no_date_is_not_read_as_one() {
        let texts = [
            "",
            "12",
            "2031",
            "123456",
            "1700000000",
            "20310230",
            "2031-02-30",
            "2031-05",
            "2031-05-06 25:00",
            "2031-05-06 13:00 PM",
            "2031-05-06 6:61",
            "2031-05-06-12",
            "2031-05-06 06:00 EST",
            "20310506.5",
            "1.5",
        ];
        for text in texts {
            assert_eq!(readings(text), [], "{text}");
        }
    }

    #[test]
    fn no_text_makes_the_reader_panic() {
        let mut rng = fastrand::Rng::with_seed(7);
        let parts =
            ["2031", "05", "6", "24:00", "-", "/", ".", ":", " ", "T", "PM", "+", "−", "Z", "é", "99999999"];
        let mut dates = 0;
        for _ in 0..20_000 {
            let tail: String = (0..rng.usize(..6)).map(|_| rng.choice(parts).unwrap()).collect();
            dates +=
                readings(&format!("{}{tail}", rng.choice(["", "2031-05-06", "20310506"]).unwrap())).len();
        }
        assert!(dates > 1000);
    }
}
