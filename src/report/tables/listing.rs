//! Tables that list a frame's rows as they are.

use super::grid::{Claims, Entry, Grid};
use super::{TableKind, with_unit};
use crate::experiment::{Norm, Refine};
use crate::figure::Subject;
use crate::markup::number::Notation::{self, Fixed, Scientific, Short, Significant};
use crate::results::Selection;
use crate::table::{Cell, Kind, Table};

/// The data files hold the rest.
const MOST_ROWS: usize = 60;

struct Spec {
    column: &'static str,
    group: &'static str,
    heading: String,
    notation: Notation,
}

pub(super) fn grid(kind: TableKind, subjects: &[Subject], claims: &Claims) -> Grid {
    let data: Vec<Selection> = subjects.iter().map(|&subject| kind.data(subject)).collect();
    let says_something = |spec: &Spec| {
        let is_default = |cell: Cell| {
            cell == Cell::Empty
                || (kind == TableKind::Layers && (cell == Cell::Number(0.0) || cell == Cell::Text("0")))
        };
        !data.iter().all(|rows| rows.cells(spec.column).all(is_default))
    };
    let specs: Vec<Spec> = specs(kind, subjects).into_iter().filter(says_something).collect();

    let mut grid = Grid::default();
    if subjects.len() > 1 {
        grid.add_column("", "Experiment", false);
    }
    for spec in &specs {
        let is_numeric = data[0]
            .table
            .column(spec.column)
            .is_ok_and(|(_, kind)| matches!(kind, Kind::Number | Kind::Count));
        grid.add_column(spec.group, &spec.heading, is_numeric);
    }
    for (subject, rows) in subjects.iter().zip(&data) {
        for (index, row) in rows.rows().take(MOST_ROWS).enumerate() {
            let title =
                (subjects.len() > 1).then(|| Entry::text(if index == 0 { subject.title } else { "" }));
            grid.rows.push(
                title
                    .into_iter()
                    .chain(specs.iter().map(|spec| claims.entry(row, spec.column, spec.notation)))
                    .collect(),
            );
        }
        grid.omitted += rows.len().saturating_sub(MOST_ROWS);
    }
    grid.finished()
}

/// Enough digits to show `u` to a hundred-thousandth of its range, however large its offset.
fn value_notation(subjects: &[Subject]) -> Notation {
    let decimals = |subject: &Subject| {
        let range = subject.rows(Table::Accuracy).first()?.number("range");
        (1e-2..1e5).contains(&range).then(|| (5.0 - libm::log10(range).floor()) as usize)
    };
    subjects
        .iter()
        .map(decimals)
        .collect::<Option<Vec<_>>>()
        .and_then(|all| all.into_iter().max())
        .map_or(Significant(7), Fixed)
}

fn specs(kind: TableKind, subjects: &[Subject]) -> Vec<Spec> {
    let grouped = |group, column, heading: &str, notation| Spec {
        column,
        group,
        heading: heading.to_owned(),
        notation,
    };
    let plain = |column, heading: &str, notation| grouped("", column, heading, notation);
    let word = |column, heading: &str| plain(column, heading, Short(6));
    let length = |column, heading: &str| word(column, &with_unit(heading, subjects, |units| &units.x));
    let time = |column, heading: &str, notation| {
        plain(column, &with_unit(heading, subjects, |units| &units.t), notation)
    };
    let value = |column, heading: &str| {
        plain(column, &with_unit(heading, subjects, |units| &units.u), value_notation(subjects))
    };
    let limits = || {
        [("dt_classical", "Classical"), ("dt_sufficient", "Sufficient"), ("dt_sharp", "Sharp")]
            .map(|(column, name)| time(column, name, Scientific(5)))
    };
    match kind {
        TableKind::Layers => vec![
            word("layer", "Layer"),
            word("name", "Name"),
            length("thickness", "Thickness"),
            plain("diffusivity", "$D$", Short(4)),
            plain("conductivity", "$\\gamma$", Short(4)),
            plain("capacity", "$C$", Short(4)),
            word("decay", "$k$"),
            word("source", "Source"),
            word("initial", "Initial"),
            plain("transfer", "$H$", Short(4)),
            word("partition", "$\\theta$"),
        ],
        TableKind::Accuracy => vec![
            word("scheme", "Scheme"),
            word("nodes", "Nodes"),
            word("steps", "Steps"),
            time("dt_max", "Longest step", Short(3)),
            word("engine", "Engine"),
            word("tolerance", "Tolerance"),
            plain("error", "Error", Scientific(2)),
            word("reference", "Reference"),
        ],
        TableKind::Mesh => {
            vec![word("layer", "Layer"), word("intervals", "Intervals"), length("spacing", "Spacing")]
        }
        TableKind::Probes => vec![
            time("time", "$t$", Short(9)),
            Spec { notation: Short(9), ..length("x", &format!("${}$", subjects[0].coordinate())) },
            word("layer", "Layer"),
            value("u", "$u$"),
            value("exact", "Exact"),
        ],
        TableKind::Balance => {
            let columns = [
                ("flux_left", "flux_left_exact", "Left flux"),
                ("flux_right", "flux_right_exact", "Right flux"),
                ("content", "content_exact", "Content"),
            ];
            let has_exact = subjects.iter().any(|subject| {
                let mut contents = subject.rows(Table::Balance).numbers("content_exact").into_iter();
                contents.any(f64::is_finite)
            });
            let pairs = columns.into_iter().flat_map(|(own, exact, name)| match has_exact {
                true => vec![
                    grouped(name, own, "Scheme", Significant(5)),
                    grouped(name, exact, "Exact", Significant(5)),
                ],
                false => vec![plain(own, name, Significant(5))],
            });
            [time("time", "$t$", Short(9))].into_iter().chain(pairs).collect()
        }
        TableKind::Steady => vec![
            word("flux_left", "Left flux"),
            word("flux_right", "Right flux"),
            plain("content", "Content", Short(7)),
            time("decay_time", "Decay time", Short(6)),
            time("lag_time", "Lag time", Short(6)),
        ],
        TableKind::Convergence(refine) => {
            let rates = |group, [error, ratio, order]: [&'static str; 3]| {
                [
                    grouped(group, error, "Error", Scientific(3)),
                    grouped(group, ratio, "Ratio", Fixed(2)),
                    grouped(group, order, "Order", Fixed(2)),
                ]
            };
            let mut norms = [
                rates("2-norm", ["error_l2", "ratio_l2", "order_l2"]),
                rates("Max norm", ["error_max", "ratio_max", "order_max"]),
            ];
            norms.rotate_left(usize::from(subjects[0].norm(refine) == Norm::Max));
            let level =
                if refine == Refine::Space { length("h", "$h$") } else { time("dt", "$\\tau$", Short(6)) };
            [word("scheme", "Scheme"), level].into_iter().chain(norms.into_iter().flatten()).collect()
        }
        TableKind::Expansion => vec![
            time("time", "$t$", Short(6)),
            word("terms", "Terms"),
            plain("difference", "Difference", Scientific(1)),
        ],
        TableKind::Limits => limits()
            .into_iter()
            .chain([
                plain("classical_over_sufficient", "Ratio", Short(3)),
                word("binding", "Binding condition"),
            ])
            .collect(),
        TableKind::Conditions => vec![
            word("layer", "Layer"),
            word("node", "Node"),
            word("condition", "Kind of node"),
            time("dt", "Largest step", Scientific(4)),
        ],
        TableKind::Radius => vec![
            word("scheme", "Scheme"),
            time("dt", "$\\tau$", Scientific(5)),
            plain("radius", "$\\rho$", Fixed(5)),
            word("stable", "Stable"),
        ],
        TableKind::Sweep => [word("parameter", "Parameter"), plain("value", "Value", Short(4))]
            .into_iter()
            .chain(limits())
            .collect(),
    }
}
