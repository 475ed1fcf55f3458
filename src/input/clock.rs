//! Times of day, and offsets from UTC.

// In seconds.
pub(crate) const MINUTE: f64 = 60.0;
pub(crate) const HOUR: f64 = 60.0 * MINUTE;
pub(crate) const DAY: f64 = 24.0 * HOUR;
/// The hours of a twelve-hour clock.
const HALF_DAY_HOURS: f64 = 12.0;
/// No clock is further than this many hours from UTC.
const FARTHEST_ZONE: u32 = 14;

/// The seconds in "6:30", "06:30:15.5", "6:30 PM", "6 am", "24:00", or a duration such as "125:00:00".
pub(crate) fn clock_seconds(text: &str) -> Option<f64> {
    let (digits, after) = split_at_first(text, |c| !c.is_ascii_digit() && !":.,".contains(c));
    let half = half_of_day(after.trim());
    if !after.is_empty() && half.is_none() || !digits.contains(':') && half.is_none() {
        return None;
    }
    let mut fields = digits.split(':');
    let hours = f64::from(fields.next()?.parse::<u32>().ok()?);
    let minutes = fields.next().map_or(Some(0.0), |field| sixtieths(field).filter(|_| field.len() == 2))?;
    let seconds = fields.next().map_or(Some(0.0), sixtieths)?;
    let hours = match half {
        Some(_) if hours > HALF_DAY_HOURS => return None,
        Some(start) => start + hours % HALF_DAY_HOURS,
        None => hours,
    };
    fields.next().is_none().then_some(hours * HOUR + minutes * MINUTE + seconds)
}

/// The hour at which this half of the day starts.
fn half_of_day(text: &str) -> Option<f64> {
    let is = |spellings: [&str; 2]| spellings.iter().any(|spelling| text.eq_ignore_ascii_case(spelling));
    if is(["am", "a.m."]) {
        Some(0.0)
    } else if is(["pm", "p.m."]) {
        Some(HALF_DAY_HOURS)
    } else {
        None
    }
}

/// Minutes or seconds, with either decimal mark.
fn sixtieths(field: &str) -> Option<f64> {
    let value = field.parse().or_else(|_| field.replace(',', ".").parse()).ok()?;
    (value < MINUTE).then_some(value)
}

/// As [`clock_seconds`], within one day, and also "6", "0630" and "063015", which only a date makes plain.
pub(super) fn time_of_day(text: &str) -> Option<f64> {
    let seconds = if text.bytes().all(|byte| byte.is_ascii_digit()) {
        // The hour alone may lack its leading zero.
        let (hours, rest) = text.split_at((2 - text.len() % 2).min(text.len()));
        let (minutes, seconds) = rest.split_at(rest.len().min(2));
        let field = |digits: &str| if digits.is_empty() { Some(0.0) } else { sixtieths(digits) };
        field(hours)? * HOUR + field(minutes)? * MINUTE + field(seconds).filter(|_| seconds.len() <= 2)?
    } else {
        clock_seconds(text)?
    };
    (seconds <= DAY).then_some(seconds)
}

/// The seconds east of Greenwich in "Z", "UTC", "+01:00", "-0500", "+01" or "GMT-5".
pub(crate) fn utc_offset(text: &str) -> Option<i32> {
    let signed = ["UTC", "GMT", "Z"].iter().find_map(|zone| text.strip_prefix(zone));
    if signed == Some("") {
        return Some(0);
    }
    let signed = signed.unwrap_or(text).trim_start();
    let digits = signed.strip_prefix(['+', '-', '−']).filter(|digits| !digits.is_empty())?;
    let seconds = time_of_day(digits).filter(|&seconds| seconds <= f64::from(FARTHEST_ZONE) * HOUR)? as i32;
    Some(if signed.starts_with('+') { seconds } else { -seconds })
}

pub(super) fn split_at_first(text: &str, starts_rest: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(starts_rest).unwrap_or(text.len()))
}
