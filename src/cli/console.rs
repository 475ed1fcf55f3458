//! What the commands print. A closed pipe is no reason to stop, so write errors are ignored.

use std::fmt::Display;
use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

use crate::batch::Case;
use crate::report::Summary;
use crate::results::Selection;
use crate::table::Cell;

/// The significant digits of a number in a table. Chosen: a few more than the default tolerance makes good.
const TABLE_DIGITS: usize = 7;

/// Text from files must not steer the terminal.
fn harmless(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n' && c != '\t', " ").replace('\u{a0}', " ")
}

pub(super) fn say(text: impl Display) {
    let _ = writeln!(io::stdout(), "{}", harmless(text));
}

pub(super) fn alert(kind: &str, text: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {}", harmless(text));
}

/// Shows only on a terminal.
pub(super) fn progress_bar(quiet: bool) -> ProgressBar {
    if quiet {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed}{passes}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length().with_style(style)
}

pub(super) fn show_remarks(case: &Case) {
    for warning in &case.warnings {
        alert("warning", warning.within(&case.file.folder));
    }
    for failure in &case.failures {
        alert("error", failure.within(&case.file.folder));
    }
}

/// Prints what the report's opening box says. If `quiet`, only the numbers that do not pass.
pub(super) fn show_verdict(summary: &Summary, quiet: bool) {
    for exception in &summary.exceptions {
        let mut line =
            format!("{}: printed {}, computed {}", exception.place, exception.printed, exception.computed);
        if !exception.note.is_empty() {
            line = format!("{line}. {}", exception.note);
        }
        if !exception.passes {
            alert(exception.verdict, line);
        } else if !quiet {
            say(format_args!("{}: {line}", exception.label));
        }
    }
    let hidden = if quiet { summary.more_not_passing } else { summary.more_exceptions };
    if hidden > 0 {
        say(format_args!("… and {hidden} more, which the report and the table `claims` list"));
    }
    if quiet {
        return;
    }
    say(format_args!("{}. {}", summary.headline, summary.detail));
    for assumption in &summary.assumptions {
        say(format_args!("assumed for {}: {}", assumption.scope, assumption.text));
    }
}

/// Prints rows under their column names, without the columns that are empty throughout.
pub(super) fn show_table(rows: &Selection, most_rows: usize) {
    let mut lines = vec![String::new(); 1 + rows.len().min(most_rows)];
    let mut columns = rows.table.columns().to_vec();
    // The variant leads, as the key that it is.
    columns.rotate_right(1);
    for column in columns {
        let cells: Vec<Cell> = rows.cells(column).take(most_rows).collect();
        if cells.iter().all(|cell| *cell == Cell::Empty) {
            continue;
        }
        let mut texts = vec![column.name().to_owned()];
        texts.extend(cells.iter().map(|cell| format!("{cell:.TABLE_DIGITS$}")));
        let width = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
        for (line, text) in lines.iter_mut().zip(texts) {
            *line += &format!("  {text:>width$}");
        }
    }
    for line in lines {
        say(line);
    }
    show_remainder(rows.len(), most_rows);
}

pub(super) fn show_remainder(count: usize, shown: usize) {
    if count > shown {
        say(format_args!("  … and {} more", count - shown));
    }
}
