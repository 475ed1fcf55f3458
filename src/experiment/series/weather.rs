//! Typical-year weather: EnergyPlus's EPW, and NREL's TMY3. Their months come from different years.

use chrono::NaiveDate;

use super::argument::{Argument, Basis, per_second};
use super::columns;
use super::layout::Layout;
use crate::experiment::fields::{Context, Fields};
use crate::experiment::log::Checked;
use crate::input::{DAY, HOUR, Record, Sheet, clock_seconds};
use crate::units::{Header, letters};

/// Stand-ins for the year. The one without a leap day starts the longest run of such years.
pub(super) const COMMON_YEAR: i32 = 2001;
const LEAP_YEAR: i32 = 2004;
/// The rows above the data.
const EPW_HEADING: usize = 8;
const TMY3_HEADING: usize = 2;
const TMY3_MISSING: f64 = -9900.0;
const NEVER: f64 = f64::INFINITY;

/// The fields of EPW, with the value from which each is missing, by the EnergyPlus *Auxiliary Programs* manual.
/// Radiation is given in Wh/m² over the hour, which is its mean in W/m².
const EPW_FIELDS: [(&str, f64); 35] = [
    ("year", NEVER),
    ("month", NEVER),
    ("day", NEVER),
    ("hour", NEVER),
    ("minute", NEVER),
    ("data source", NEVER),
    ("dry bulb temperature (°C)", 99.9),
    ("dew point temperature (°C)", 99.9),
    ("relative humidity (%)", 999.0),
    ("atmospheric station pressure (Pa)", 999_999.0),
    ("extraterrestrial horizontal radiation (W/m²)", 9999.0),
    ("extraterrestrial direct normal radiation (W/m²)", 9999.0),
    ("horizontal infrared radiation intensity (W/m²)", 9999.0),
    ("global horizontal radiation (W/m²)", 9999.0),
    ("direct normal radiation (W/m²)", 9999.0),
    ("diffuse horizontal radiation (W/m²)", 9999.0),
    ("global horizontal illuminance (lux)", 999_900.0),
    ("direct normal illuminance (lux)", 999_900.0),
    ("diffuse horizontal illuminance (lux)", 999_900.0),
    ("zenith luminance (cd/m²)", 9999.0),
    ("wind direction (degrees)", 999.0),
    ("wind speed (m/s)", 999.0),
    ("total sky cover (tenths)", 99.0),
    ("opaque sky cover (tenths)", 99.0),
    ("visibility (km)", 9999.0),
    ("ceiling height (m)", 99_999.0),
    ("present weather observation", NEVER),
    ("present weather codes", NEVER),
    ("precipitable water (mm)", 999.0),
    ("aerosol optical depth", 0.999),
    ("snow depth (cm)", 999.0),
    ("days since last snowfall", 99.0),
    ("albedo", 999.0),
    ("liquid precipitation depth (mm)", 999.0),
    ("liquid precipitation quantity (h)", 99.0),
];

/// Names for one quantity. The first is the start of its header in EPW, and the second in TMY3.
const SYNONYMS: [&[&str]; 9] = [
    &["dry bulb", "dry bulb", "dry bulb temperature", "temperature", "air temperature", "temp air"],
    &["dew point", "dew point", "dew point temperature"],
    &["relative humidity", "RHum", "RH"],
    &["atmospheric station pressure", "pressure", "atmospheric pressure", "station pressure"],
    &["global horizontal radiation", "GHI", "global horizontal", "global horizontal irradiance"],
    &["direct normal radiation", "DNI", "direct normal", "direct normal irradiance"],
    &["diffuse horizontal radiation", "DHI", "diffuse horizontal", "diffuse horizontal irradiance"],
    &["wind speed", "Wspd"],
    &["wind direction", "Wdir"],
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Weather {
    Epw,
    Tmy3,
}

/// When a row stands.
struct Moment {
    month: u32,
    day: u32,
    /// Since that day began.
    seconds: f64,
}

impl Weather {
    pub(super) fn of(sheet: &Sheet) -> Option<Self> {
        let cell = |row: usize, column| {
            sheet.records().nth(row).map_or(String::new(), |row| letters(row.cell(column)))
        };
        if cell(0, 0) == "location" && (1..EPW_HEADING).any(|row| cell(row, 0) == "dataperiods") {
            Some(Self::Epw)
        } else if cell(1, 0) == "datemmddyyyy" && cell(1, 1) == "timehhmm" {
            Some(Self::Tmy3)
        } else {
            None
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Epw => "EPW",
            Self::Tmy3 => "TMY3",
        }
    }

    pub(super) fn layout<'a>(self, context: Context<'a>, sheet: &'a Sheet) -> Checked<Layout<'a>> {
        let records: Vec<Record> = sheet.records().collect();
        let (length, headers) = match self {
            Self::Epw => (
                records.iter().take_while(|record| !record.starts_with_number()).count(),
                EPW_FIELDS.iter().map(|(name, _)| Header::parse(name)).collect(),
            ),
            Self::Tmy3 => (TMY3_HEADING, records[TMY3_HEADING - 1].cells().map(Header::parse).collect()),
        };
        let header_line = if self == Self::Epw { 0 } else { records[length - 1].line };
        if records.len() == length {
            return Err(context.report(0, format!("this {} file has no rows of weather", self.name())));
        }
        Ok(Layout {
            context,
            sheet,
            headers,
            header_line,
            titles: Vec::new(),
            rows: records[length..].to_vec(),
        })
    }

    pub(super) fn column(self, layout: &Layout, fields: Fields) -> Checked<usize> {
        let Some(entry) = fields.get("column") else {
            let example = "such as \"dry bulb\", \"global horizontal\" or \"wind speed\"";
            return Err(
                fields.lacks(format!("a weather file has many columns; pick one with `column`, {example}"))
            );
        };
        let wanted = letters(entry.text()?);
        let synonyms = SYNONYMS.iter().find(|names| names.iter().any(|name| letters(name) == wanted));
        let own_name = synonyms.map(|names| if self == Self::Epw { names[0] } else { names[1] });
        match own_name.map(|name| columns::matching(&layout.headers, name)).as_deref() {
            Some(&[column]) => Ok(column),
            _ => columns::named(layout, entry),
        }
    }

    pub(super) fn is_missing(self, column: usize, value: f64) -> bool {
        match self {
            Self::Epw => EPW_FIELDS.get(column).is_some_and(|&(_, missing)| value >= missing),
            Self::Tmy3 => value == TMY3_MISSING,
        }
    }

    /// The seconds of each row since the midnight that starts the first day.
    pub(super) fn times(self, layout: &Layout, fields: Fields) -> Checked<Argument> {
        for key in ["time", "time_unit", "time_format", "utc_offset"] {
            if let Some(entry) = fields.get(key) {
                return Err(entry.report(format!("{} has times of its own; remove `{key}`", self.name())));
            }
        }
        let factor = per_second(layout, "the hours of a weather file")?;
        let mut moments = layout.read_rows(|row| {
            let is_real =
                |moment: &Moment| moment.date(LEAP_YEAR).is_some() && (0.0..=DAY).contains(&moment.seconds);
            self.moment(row)
                .filter(is_real)
                .ok_or_else(|| format!("this row has no date and hour as {} has", self.name()))
        })?;
        share_out_hours(&mut moments);

        let has_leap_day = moments.iter().any(|moment| moment.date(COMMON_YEAR).is_none());
        let year = if has_leap_day { LEAP_YEAR } else { COMMON_YEAR };
        let days_in_year = if has_leap_day { 366 } else { 365 };
        let first_day = moments[0].date(year).unwrap_or_default();
        let mut numbers = Vec::with_capacity(moments.len());
        let mut years_passed = 0;
        for (index, moment) in moments.iter().enumerate() {
            if index > 0 && moments[index - 1].month == 12 && moment.month == 1 {
                years_passed += 1;
            }
            let days =
                (moment.date(year).unwrap_or_default() - first_day).num_days() + years_passed * days_in_year;
            numbers.push(days as f64 * DAY + moment.seconds);
        }
        let length = numbers[numbers.len() - 1];
        let in_words = format!("the hours of {}, whatever the year", self.name());
        Ok(Argument { numbers, factor, basis: Basis::Typical { first_day, length }, in_words })
    }

    fn moment(self, row: Record) -> Option<Moment> {
        match self {
            Self::Epw => {
                let field = |column| row.cell(column).parse::<u32>().ok();
                Some(Moment { month: field(1)?, day: field(2)?, seconds: f64::from(field(3)?) * HOUR })
            }
            Self::Tmy3 => {
                let mut parts = row.cell(0).split('/').map(|part| part.parse().ok());
                Some(Moment {
                    month: parts.next()??,
                    day: parts.next()??,
                    seconds: clock_seconds(row.cell(1))?,
                })
            }
        }
    }
}

impl Moment {
    fn date(&self, year: i32) -> Option<NaiveDate> {
        NaiveDate::from_ymd_opt(year, self.month, self.day)
    }
}

/// Several rows for one hour part it evenly. EPW's minutes cannot be relied on: the hour's end is 0 or 60.
fn share_out_hours(moments: &mut [Moment]) {
    for hour in moments.chunk_by_mut(|a, b| (a.month, a.day, a.seconds) == (b.month, b.day, b.seconds)) {
        let count = hour.len();
        for (index, moment) in hour.iter_mut().enumerate() {
            moment.seconds -= HOUR * (count - 1 - index) as f64 / count as f64;
        }
    }
}
