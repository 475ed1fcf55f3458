//! One row for each experiment: what it models, what it found, and how far that can be trusted.

use super::cells::Claims;
use super::entry::entry;
use super::grid::{Entry, Grid};
use super::specs::{STATED_ERROR, Spec};
use crate::dataset::{Subject, by_experiment};
use crate::markup::escape_markdown;
use crate::numeric::max_abs;
use crate::report::manuscript::Heading;
use crate::results::Row;
use crate::table::{AnyColumn, Table, accuracy, events, extremes, fit, fit_summary, limits, steady};
use crate::text::counted;

/// Empirical: what a glance takes in.
const MOST_FINDINGS: usize = 2;

pub(super) fn grid(subjects: &[Subject], claims: &Claims) -> Grid {
    let mut grid = Grid::default();
    grid.add_column("", "Experiment", false);
    grid.add_column("", "Model", false);
    grid.add_column("", "In brief", false);
    grid.add_column("", "Error", true);
    for variants in by_experiment(subjects) {
        let brief = findings(variants, claims).join("; ");
        let title = Entry::text(variants[0].title);
        grid.rows.push(vec![title, Entry::text(&model(variants)), Entry::markdown(brief), error(variants)]);
    }
    grid.finished()
}

/// Makes each title a link to the section that has it, where there is one.
pub(in crate::report) fn link_titles(grid: &mut Grid, headings: &[Heading]) {
    let mut unused: Vec<&Heading> = headings.iter().collect();
    for title in grid.rows.iter_mut().filter_map(|row| row.first_mut()) {
        if let Some(index) = unused.iter().position(|heading| heading.text == title.text) {
            title.text = format!("[{}](#{})", title.text, unused.remove(index).id);
        }
    }
}

/// "Sphere, 2 layers, 3 variants".
fn model(variants: &[Subject]) -> String {
    let problem = &variants[0].setup.problem;
    let shape = match problem.geometry.power() {
        0 => "Slab",
        1 => "Cylinder",
        _ => "Sphere",
    };
    let layers = format!("{shape}, {}", counted(problem.layers.len(), "layer")).replace(' ', "\u{a0}");
    if variants.len() > 1 { format!("{layers}, {}\u{a0}variants", variants.len()) } else { layers }
}

/// Something that was found, which runs from the least in one column to the greatest in another.
struct Finding<'a> {
    name: String,
    rows: Vec<(Subject<'a>, Row<'a>)>,
    least: AnyColumn,
    greatest: AnyColumn,
}

impl Finding<'_> {
    /// Markdown. An empty cell, such as the time of an event that never happens, lies beyond all numbers.
    fn in_words(&self, claims: &Claims) -> Option<String> {
        let end = |column: AnyColumn, sign: f64, beyond: f64| {
            let size = |(_, row): &&(Subject, Row)| sign * row.cell(column).number().unwrap_or(beyond);
            let &(subject, row) = self.rows.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
            Some(entry(row, &Spec::at_a_glance(column), subject, claims).text)
        };
        let least = end(
            self.least,
            -1.0,
            if self.least == self.greatest { f64::INFINITY } else { f64::NEG_INFINITY },
        )?;
        let greatest = end(self.greatest, 1.0, f64::INFINITY)?;
        let name = &self.name;
        Some(if least == greatest {
            format!("{name}: {least}")
        } else {
            format!("{name}: {least} to {greatest}")
        })
    }
}

/// The answers to the experiment's own questions come first.
fn findings(variants: &[Subject], claims: &Claims) -> Vec<String> {
    let rows_of = |table: Table, is_wanted: &dyn Fn(Row) -> bool| {
        let mut found = Vec::new();
        for &subject in variants {
            found.extend(subject.rows(table).rows().filter(|&row| is_wanted(row)).map(|row| (subject, row)));
        }
        found
    };
    let mut findings = Vec::new();
    for first in variants[0].rows(Table::Fit).rows().take(MOST_FINDINGS) {
        let name = first.text(fit::PARAMETER);
        let rows = rows_of(Table::Fit, &|row| row.text(fit::PARAMETER) == name);
        let name = format!("fitted {}", escape_markdown(name));
        findings.push(Finding { name, rows, least: fit::VALUE.any(), greatest: fit::VALUE.any() });
    }
    let questions =
        [(events::NAME, events::TIME, events::TIME), (extremes::NAME, extremes::MIN, extremes::MAX)];
    for (names, least, greatest) in questions {
        for first in variants[0].rows(names.table()).rows().take(MOST_FINDINGS) {
            let name = entry(first, &Spec::at_a_glance(names.any()), variants[0], claims).text;
            let rows = rows_of(names.table(), &|row| row.text(names) == first.text(names));
            findings.push(Finding { name, rows, least: least.any(), greatest: greatest.any() });
        }
    }
    let others = [
        ("root mean square residual", fit_summary::RMS.any()),
        ("lag time", steady::LAG_TIME.any()),
        ("steady flux on the right", steady::FLUX_RIGHT.any()),
        ("decay time", steady::DECAY_TIME.any()),
        ("step limit", limits::DT_SHARP.any()),
        ("range of $u$", accuracy::RANGE.any()),
    ];
    for (name, column) in others {
        let rows = rows_of(column.table(), &|row| row.cell(column).number().is_some_and(f64::is_normal));
        if rows.len() == variants.len() {
            findings.push(Finding { name: name.to_owned(), rows, least: column, greatest: column });
        }
    }
    findings.iter().filter_map(|finding| finding.in_words(claims)).take(MOST_FINDINGS).collect()
}

fn error(variants: &[Subject]) -> Entry {
    let rows: Vec<Row> =
        variants.iter().filter_map(|subject| subject.rows(Table::Accuracy).first()).collect();
    if rows.is_empty() {
        return Entry::dash();
    }
    let error = STATED_ERROR.write(max_abs(rows.iter().map(|row| row.number(accuracy::ERROR))));
    let is_exact = rows.iter().all(|row| row.text(accuracy::REFERENCE) == "exact");
    if is_exact { Entry::number(error) } else { Entry::text(&format!("about\u{a0}{error}")) }
}
