//! A solution as rows of `accuracy`, `mesh`, `profiles`, `probes`, `balance` and `exact_curves`.

use super::run::Solution;
use crate::accuracy::{Answer, Reading, Request, Snapshot};
use crate::crowds::Crowds;
use crate::exact::Exact;
use crate::experiment::SolutionStudy;
use crate::numeric::Bounded;
use crate::problem::{Ends, Place, Problem, Side};
use crate::solver::{Mesh, SolveError};
use crate::study::task::{reference_name, stated};
use crate::table::{AccuracyRow, BalanceRow, CurveRow, Instant, MeshRow, ProbeRow, ProfileRow, Rows};
use crate::text::listed;

/// Empirical: intervals across the stack that make the exact profile look like a curve.
const CURVE_INTERVALS: f64 = 120.0;
/// Empirical: such a curve is worth its rows if it has this many times the scheme's nodes.
const CURVE_GAIN: f64 = 1.5;
/// Empirical: keeps a count of intervals that is whole but for rounding from growing by one.
const COUNT_ROUNDING: f64 = 1e-6;

pub(super) fn accuracy_row(
    problem: &Problem,
    study: &SolutionStudy,
    request: &Request,
    answer: &Answer,
) -> AccuracyRow {
    let mut chosen = Vec::new();
    if request.scheme.is_none() {
        chosen.push("scheme");
    }
    if request.mesh.is_none() {
        chosen.push("mesh");
    }
    if request.dt.is_none() {
        chosen.push("steps");
    }
    let (dt_min, dt_max) = answer.step_range().unwrap_or((f64::NAN, f64::NAN));
    AccuracyRow {
        scheme: answer.scheme.name(),
        nodes: answer.mesh.node_count(),
        steps: answer.steps() as usize,
        dt_min,
        dt_max,
        chosen: listed(&chosen),
        tolerance: if study.is_binding { Some(request.tolerance) } else { None },
        error: answer.error,
        flux_error: answer.flux_error,
        content_error: answer.content_error(),
        reservoir_error: problem.has_reservoir().then(|| answer.reservoir_error()),
        range: answer.range(),
        reference: reference_name(answer.is_estimate),
        engine: answer.route.name(),
    }
}

pub(super) fn add_profiles(
    rows: &mut Rows,
    problem: &Problem,
    solution: &Solution,
) -> Result<(), SolveError> {
    let Solution { request, answer, .. } = solution;
    let mesh = &answer.mesh;
    for layer in 0..problem.layers.len() {
        let (narrowest, widest) = mesh.spacing_range(layer);
        rows.mesh.push(MeshRow {
            layer: layer + 1,
            intervals: mesh.intervals_in(layer),
            spacing: mesh.spacing(layer),
            narrowest,
            widest,
        });
    }
    let snapshots = || answer.snapshots.iter().filter(|snapshot| request.has_profile_at(snapshot.time));
    rows.profiles.reserve_exact(mesh.node_count() * snapshots().count());
    for &Snapshot { time, ref computed, ref exact } in snapshots() {
        for (index, (place, (layer, node))) in mesh.places(problem).zip(mesh.nodes()).enumerate() {
            let exact = exact.as_ref().map(|exact| exact.nodes[index]);
            rows.profiles.push(ProfileRow {
                time: Instant(time),
                layer: layer + 1,
                node,
                x: place.x,
                u: computed.nodes[index],
                exact,
            });
        }
    }
    let times: Vec<f64> = snapshots().map(|snapshot| snapshot.time).collect();
    rows.exact_curves = exact_curves(problem, answer, &times)?;
    Ok(())
}

/// The probes and the balance at every time.
pub(super) fn add_readings(rows: &mut Rows, problem: &Problem, solution: &Solution) {
    let Solution { request, answer, .. } = solution;
    rows.balance.reserve_exact(request.times.len());
    rows.probes.reserve_exact(request.times.len() * answer.probes.len());
    let mut jump_times = answer.jump_times.clone();
    jump_times.sort_by(f64::total_cmp);
    for (index, &time) in request.times.iter().enumerate() {
        let moment =
            solution.followed.as_ref().filter(|_| time.is_finite()).map(|followed| followed.at_row(time));
        let from_track;
        let (computed, exact) = match moment {
            Some(moment) if solution.has_exact_rows => {
                let probes = moment.probes(answer.probes.len());
                from_track = Reading { nodes: Vec::new(), probes, balance: moment.balance() };
                (&from_track, Some(&from_track))
            }
            // The answer then has only the profiles, of which the steady one is the last.
            None if solution.has_exact_rows => {
                let Snapshot { computed, exact, .. } = &answer.snapshots[answer.snapshots.len() - 1];
                (exact.as_ref().unwrap_or(computed), exact.as_ref())
            }
            _ => (&answer.snapshots[index].computed, answer.snapshots[index].exact.as_ref()),
        };
        for (index, place) in answer.probes.iter().enumerate() {
            let exact = exact.map(|exact| exact.probes[index]);
            rows.probes.push(ProbeRow {
                time: Instant(time),
                x: place.x,
                layer: place.layer + 1,
                u: computed.probes[index],
                exact,
            });
        }
        let is_at_jump = time > 0.0 && jump_times.binary_search_by(|jump| jump.total_cmp(&time)).is_ok();
        let mut row = balance_row(time, computed, exact, moment.map(|moment| moment.totals()));
        if !problem.has_capacities() {
            row = BalanceRow { content: f64::NAN, content_exact: None, ..row };
        }
        rows.balance.push(BalanceRow { at_jump: is_at_jump.then_some(true), ..row });
    }
}

fn balance_row(
    time: f64,
    computed: &Reading,
    exact: Option<&Reading>,
    totals: Option<Ends<Bounded>>,
) -> BalanceRow {
    let computed = computed.balance;
    let exact = exact.map(|exact| exact.balance);
    BalanceRow {
        time: Instant(time),
        flux_left: computed.flux_left,
        flux_right: computed.flux_right,
        content: computed.content,
        flux_left_exact: exact.map(|exact| exact.flux_left),
        flux_right_exact: exact.map(|exact| exact.flux_right),
        content_exact: exact.map(|exact| exact.content),
        at_jump: None,
        total_left: totals.map(|totals| totals.left.value),
        total_right: totals.map(|totals| totals.right.value),
        total_error: totals.map(|totals| stated(totals.left.error.max(totals.right.error))),
        reservoir_left: computed.reservoir_left,
        reservoir_right: computed.reservoir_right,
        reservoir_left_exact: exact.and_then(|exact| exact.reservoir_left),
        reservoir_right_exact: exact.and_then(|exact| exact.reservoir_right),
    }
}

/// The exact profiles on a finer mesh, where the scheme's own is too coarse to draw them on.
fn exact_curves(problem: &Problem, answer: &Answer, times: &[f64]) -> Result<Vec<CurveRow>, SolveError> {
    let length = problem.end_position(Side::Right) - problem.end_position(Side::Left);
    let mut counts = Vec::new();
    for (layer, own) in problem.layers.iter().zip(answer.mesh.intervals()) {
        let wanted = (CURVE_INTERVALS * layer.thickness / length - COUNT_ROUNDING).ceil();
        counts.push(wanted.max(own as f64));
    }
    let mesh = Mesh::from_counts(problem, counts)?;
    if answer.is_estimate || mesh.node_count() as f64 <= CURVE_GAIN * answer.mesh.node_count() as f64 {
        return Ok(Vec::new());
    }

    let solution = Exact::new(problem)?;
    let places: Vec<Place> = mesh.places(problem).collect();
    let crowds = Crowds::among(problem, times);
    let mut values_at = crowds.interpolating(|time| solution.values(time, &places));
    let mut rows = Vec::new();
    for &time in times {
        let values = values_at(time)?;
        for ((place, (layer, node)), exact) in places.iter().zip(mesh.nodes()).zip(values) {
            rows.push(CurveRow { time: Instant(time), layer: layer + 1, node, x: place.x, exact });
        }
    }
    Ok(rows)
}
