//! Which columns of a table hold the time and the value.

use super::keys::Along;
use super::layout::{Holds, Layout};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all};
use crate::input::{DateFormat, Value, is_blank, is_number};
use crate::text::{counted, listed_in_part, unknown};
use crate::units::{Dimension, Header, Quantity, letters};

/// The most columns that a message lists. Chosen: a few lines.
const MOST_LISTED: usize = 12;
/// Names of a column that counts the rows.
const COUNTERS: [&str; 7] = ["", "record", "unnamed0", "index", "no", "row", "id"];
/// Names of the hour beside a date.
const HOURS: [&str; 6] = ["hour", "hh", "hr", "h", "hhmm", "stunde"];
/// The names of a date's parts, where each has a column.
const PARTS: [&[&str]; 6] = [
    &["year", "yyyy", "yy", "yr"],
    &["month", "mm", "mo"],
    &["day", "dd", "dy"],
    &HOURS,
    &["minute", "min", "mm", "mi", "mn"],
    &["second", "sec", "ss"],
];
/// A year, a month and a day.
pub(super) const PARTS_OF_A_DATE: usize = 3;
const POSITIONS: [&str; 6] = ["x", "z", "r", "depth", "position", "radius"];

/// The column that `entry` names, by its header or its number.
pub(super) fn named(layout: &Layout, entry: Entry) -> Checked<usize> {
    let wanted = entry.text()?;
    let is_count = matches!(entry.item.value, Value::Number(..));
    let matches = if is_count { Vec::new() } else { matching(&layout.headers, wanted) };
    match (&matches[..], wanted.parse::<usize>()) {
        (&[column], _) => Ok(column),
        ([], Ok(number)) if (1..=layout.width()).contains(&number) => Ok(number - 1),
        ([], _) if is_count || layout.headers.is_empty() => Err(entry.report(format!(
            "give `{}` as a number from 1 to {}{}",
            entry.key,
            layout.width(),
            if layout.headers.is_empty() {
                ", since the table has no header"
            } else {
                ", or a header in quotes"
            }
        ))),
        ([], _) => {
            let names =
                layout.headers.iter().map(|header| header.name.as_str()).filter(|name| !name.is_empty());
            Err(entry.report(unknown("column", wanted, names)))
        }
        (several, _) => Err(entry.report(format!(
            "`{wanted}` could be {}; give more of the name, or the number",
            choices(layout, several)
        ))),
    }
}

/// The columns that match best.
pub(super) fn matching(headers: &[Header], wanted: &str) -> Vec<usize> {
    let whole = letters(wanted);
    let name = letters(&Header::parse(wanted).name);
    let tests: [&dyn Fn(&Header) -> bool; 6] = [
        &|header| header.text == wanted,
        &|header| header.name == wanted,
        &|header| !whole.is_empty() && (letters(&header.text) == whole || letters(&header.name) == whole),
        &|header| !whole.is_empty() && letters(&header.text).starts_with(&whole),
        &|header| !name.is_empty() && letters(&header.name) == name,
        &|header| !name.is_empty() && letters(&header.name).starts_with(&name),
    ];
    let passing = |test: &&dyn Fn(&Header) -> bool| -> Vec<usize> {
        (0..headers.len()).filter(|&column| test(&headers[column])).collect()
    };
    tests.iter().map(passing).find(|columns| !columns.is_empty()).unwrap_or_default()
}

/// "2 `air` and 3 `soil`".
fn choices(layout: &Layout, columns: &[usize]) -> String {
    let choice = |&column: &usize| match layout.header(column).text {
        text if text.is_empty() => format!("{}", column + 1),
        text => format!("{} `{text}`", column + 1),
    };
    listed_in_part(&columns.iter().map(choice).collect::<Vec<_>>(), MOST_LISTED)
}

/// The columns that together give the time or the position.
pub(super) fn of_argument(layout: &Layout, fields: Fields, along: Along) -> Checked<Vec<usize>> {
    let column = match fields.get(along.key()) {
        Some(list) if list.items().len() > 1 && along == Along::Time => {
            if list.items().len() > PARTS.len() {
                return Err(
                    list.report("list a date and a clock, or a year, month, day, hour, minute and second")
                );
            }
            return all(list.items().map(|entry| named(layout, entry)));
        }
        Some(entry) => named(layout, entry.items().next().unwrap_or(entry))?,
        None if along == Along::Position => return Ok(vec![by_name_or_first(layout, along)]),
        None => match dated(layout)? {
            Some(column) => column,
            None => return Ok(parts_of_date(layout).unwrap_or_else(|| vec![by_name_or_first(layout, along)])),
        },
    };
    Ok(if along == Along::Time { with_partner(layout, column) } else { vec![column] })
}

/// The one column with dates, or else with clocks.
fn dated(layout: &Layout) -> Checked<Option<usize>> {
    let holding =
        |kind| (0..layout.width()).filter(|&column| layout.holds(column) == kind).collect::<Vec<_>>();
    let mut columns = holding(Holds::Date);
    if columns.is_empty() && parts_of_date(layout).is_none() {
        columns = holding(Holds::Clock);
    }
    if columns.len() > 1 {
        let message =
            format!("the columns {} all hold times; pick one with `time`", choices(layout, &columns));
        return Err(layout.context.report(layout.header_line, message));
    }
    Ok(columns.pop())
}

/// A date with the clock beside it, if `column` is one of such a pair.
pub(super) fn with_partner(layout: &Layout, column: usize) -> Vec<usize> {
    let neighbours = [Some(column + 1), column.checked_sub(1)].into_iter().flatten();
    let pairs = neighbours.flat_map(|other| [[column, other], [other, column]]);
    let mut pairs = pairs.filter(|&[date, clock]| is_clock(layout, clock) && is_bare_date(layout, date));
    pairs.next().map_or(vec![column], Vec::from)
}

fn is_clock(layout: &Layout, column: usize) -> bool {
    let name = letters(&layout.header(column).name);
    let is_named_so = HOURS.contains(&name.as_str()) || name.ends_with("time");
    let is_whole = |cell: &str| cell.bytes().all(|byte| byte.is_ascii_digit());
    match layout.holds(column) {
        Holds::Clock => true,
        Holds::Number => is_named_so && layout.sample().all(|row| is_whole(row.cell(column))),
        _ => false,
    }
}

/// Whether a column holds dates without a time of day, in a form that is known or not.
fn is_bare_date(layout: &Layout, column: usize) -> bool {
    let is_at_midnight = |cell: &str| {
        let stamp = DateFormat::known().iter().find_map(|format| format.read(cell));
        stamp.is_none_or(|stamp| stamp.local.time() == chrono::NaiveTime::MIN)
    };
    let is_dated = match layout.holds(column) {
        Holds::Date => true,
        Holds::Text => letters(&layout.header(column).name).starts_with("dat"),
        _ => false,
    };
    // Neighbouring rows, since those of the sample may lie whole days apart.
    is_dated
        && layout
            .rows
            .iter()
            .take(2)
            .copied()
            .chain(layout.sample())
            .all(|row| is_at_midnight(row.cell(column)))
}

/// Columns named year, month, day and so on, side by side.
fn parts_of_date(layout: &Layout) -> Option<Vec<usize>> {
    let is_part =
        |column: usize, part: &[&str]| part.contains(&letters(&layout.header(column).name).as_str());
    let year = (0..layout.headers.len()).find(|&column| is_part(column, PARTS[0]))?;
    let columns: Vec<usize> = (year..)
        .zip(PARTS)
        .take_while(|&(column, part)| is_part(column, part))
        .map(|(column, _)| column)
        .collect();
    (columns.len() >= PARTS_OF_A_DATE).then_some(columns)
}

/// The first column, unless only another is named as the time.
fn by_name_or_first(layout: &Layout, along: Along) -> usize {
    let first = usize::from(layout.width() > 2 && is_counter(layout, 0));
    let is_named = |column: &usize| match along {
        Along::Time => names_time(&layout.header(*column)),
        Along::Position => POSITIONS.contains(&letters(&layout.header(*column).name).as_str()),
    };
    match (0..layout.headers.len()).filter(is_named).collect::<Vec<_>>()[..] {
        [only] => only,
        [] if layout.headers.len() == 2 && letters(&layout.header(0).name) == "value" => 1,
        _ => first,
    }
}

fn names_time(header: &Header) -> bool {
    let bare = header.ending_in(Dimension::Time).map_or(header.name.clone(), |shorter| shorter.name);
    // A capital T is more often a temperature, and so is `t_out` or `t_min`.
    let is_t = header.name == "t" && header.unit(Dimension::Time).is_none_or(|unit| unit.is_time());
    let is_unit_alone =
        bare.is_empty() && header.name.len() > 1 && !PARTS[4].contains(&letters(&header.name).as_str());
    let has_unit_of_time =
        header.unit(Dimension::Time).is_some_and(|unit| unit.is_time()) && letters(&bare) == "t";
    is_t || is_unit_alone || has_unit_of_time || header.name.to_lowercase().contains("time")
}

/// Whether a column only numbers the rows, as pandas, R and loggers do.
fn is_counter(layout: &Layout, column: usize) -> bool {
    let number = |row: usize| layout.rows.get(row)?.cell(column).parse::<u64>().ok();
    let counts = number(0).is_some_and(|first| first.checked_add(1) == number(1));
    counts && !layout.headers.is_empty() && COUNTERS.contains(&letters(&layout.header(column).text).as_str())
}

/// The column that `sigma` names, unless it gives a number.
pub(super) fn of_sigma(layout: &Layout, fields: Fields) -> Checked<Option<usize>> {
    let is_header = |entry: &Entry| match &entry.item.value {
        Value::Text(text) => {
            layout.headers.iter().any(|header| header.text == *text)
                || Quantity::split(text).is_none() && !is_number(text)
        }
        _ => false,
    };
    fields.get("sigma").filter(is_header).map(|entry| named(layout, entry)).transpose()
}

/// The column of the values: the one that is named, or else the only other one with numbers.
pub(super) fn of_value(layout: &Layout, fields: Fields, argument: &[usize], along: Along) -> Checked<usize> {
    let sigma = of_sigma(layout, fields)?;
    if let Some(entry) = fields.get("column") {
        let column = named(layout, entry)?;
        if argument.contains(&column) {
            let key = along.key();
            return Err(
                entry.report(format!("this column is also taken for the {key}; name that with `{key}`"))
            );
        }
        return Ok(column);
    }
    let mut others: Vec<usize> =
        (0..layout.width()).filter(|&column| !argument.contains(&column) && Some(column) != sigma).collect();
    let has_number = |&column: &usize| {
        let mut cells = layout.rows.iter().map(|row| row.cell(column));
        cells.any(|cell| !is_blank(cell) && cell.contains(|c: char| c.is_ascii_digit()) && is_number(cell))
    };
    if others.len() > 1 {
        others.retain(has_number);
    }
    if others.len() > 1 {
        others.retain(|&column| !is_counter(layout, column));
    }
    let message = match others[..] {
        [only] => return Ok(only),
        [] => format!("no column beside the {} holds numbers", along.key()),
        _ => format!(
            "{} hold numbers: {}; pick one with `column`{}",
            counted(others.len(), "column"),
            choices(layout, &others),
            if layout.headers.is_empty() {
                ", or with decimal commas, part the columns by semicolons"
            } else {
                ""
            }
        ),
    };
    Err(layout.context.report(layout.header_line, message))
}
