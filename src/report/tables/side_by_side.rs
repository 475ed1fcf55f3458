//! Convergence in the paper's arrangement: a row for each level, and columns for each case.

use super::grid::{Claims, Entry, Grid};
use super::{TableOptions, with_unit};
use crate::experiment::{Refine, scheme_named};
use crate::figure::Subject;
use crate::markup::escape_markdown;
use crate::markup::number::{Notation, power};
use crate::table::Cell;

pub(super) fn grid(subjects: &[Subject], refine: Refine, options: TableOptions, claims: &Claims) -> Grid {
    let norm = options.norm.unwrap_or(subjects[0].norm(refine)).name();
    let (key, heading, rate) = match refine {
        Refine::Space => ("h", with_unit("$h$", subjects, |units| &units.x), "Ratio"),
        Refine::Time => ("dt", with_unit("$\\tau$", subjects, |units| &units.t), "Order"),
    };
    let columns = [
        (format!("error_{norm}"), Notation::Scientific(3)),
        (format!("{}_{norm}", rate.to_lowercase()), Notation::Fixed(2)),
    ];

    let (mut grid, mut series, mut levels) = (Grid::default(), Vec::new(), Vec::new());
    grid.add_column("", &heading, true);
    for subject in subjects {
        for (name, rows) in subject.convergence(refine).runs("scheme") {
            let Some(scheme) = name
                .text()
                .and_then(|name| scheme_named(name).ok())
                .filter(|&scheme| options.scheme.is_none_or(|only| only == scheme))
            else {
                continue;
            };
            let parts = [
                (subjects.len() > 1).then(|| escape_markdown(subject.title)),
                (subjects.len() == 1 || options.scheme.is_none()).then(|| scheme.to_string()),
            ];
            let group = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
            ["Error", rate].into_iter().for_each(|name| grid.add_column(&group, name, true));
            for level in rows.numbers(key) {
                levels.extend(
                    (!levels.iter().any(|&known| Cell::Number(known).matches(Cell::Number(level))))
                        .then_some(level),
                );
            }
            series.push(rows);
        }
    }

    let is_binary = levels.iter().all(|level| libm::log2(*level).fract() == 0.0 && *level < 1.0);
    let notation =
        if levels.iter().all(|&level| level >= 1e-3) { Notation::Short(5) } else { Notation::Scientific(3) };
    for level in levels {
        let label = if is_binary { power(2, &libm::log2(level).to_string()) } else { notation.write(level) };
        let entries = series.iter().flat_map(|rows| {
            let row = rows.matching(key, Cell::Number(level)).first();
            columns.iter().map(move |(column, notation)| {
                row.map(|row| claims.entry(row, column, *notation)).unwrap_or_default()
            })
        });
        grid.rows.push([Entry::number(label)].into_iter().chain(entries).collect());
    }
    grid.finished()
}
