//! Reads a state: `u` at the nodes, the fluxes at the ends, and the content.

use super::contour::evolve;
use super::error::SolveError;
use super::matrices::{Lump, Matrices};
use super::operator::Operator;
use super::options::Options;
use super::settle::settle;
use super::tridiagonal::{Factors, Rates};
use crate::formula::{Interval, Point};
use crate::problem::{Balance, Ends, Side};

/// Empirical: a share of a flow, or of the time, that no tolerance can notice.
const NEGLIGIBLE: f64 = 1e-8;
/// Later than any transient. The fluxes of a steady state are read as at this time.
const END_OF_TIME: f64 = 1e100;
/// Empirical: an end within this share of the range of `u` from a jump of its law rests on it.
const ON_THRESHOLD: f64 = 1e-6;

/// The solution at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// `u` at every node, in the order of [`Mesh::places`](super::Mesh::places).
    pub values: Vec<f64>,
    /// The end fluxes and the content.
    pub balance: Balance,
}

impl Profile {
    /// The solution at `time` with no error in time, from the state at time 0.
    /// For a positive time, the problem must be linear and autonomous.
    pub(crate) fn evolved(
        operator: &Operator,
        initial: &[f64],
        time: f64,
        step: f64,
    ) -> Result<Self, SolveError> {
        let mut state = initial.to_vec();
        if time > 0.0 {
            state = evolve(operator, state, time)?;
        }
        Self::read(operator, &state, time, step)
    }

    /// The steady state that the state at time 0 comes to.
    pub(crate) fn steady(operator: &Operator, initial: &[f64], options: Options) -> Result<Self, SolveError> {
        Self::read(operator, &settle(operator, initial, options)?, f64::INFINITY, f64::INFINITY)
    }

    /// `step` is the time step in use, which sets the scale for an end's rate of change.
    pub(super) fn read(operator: &Operator, state: &[f64], time: f64, step: f64) -> Result<Self, SolveError> {
        let problem = operator.problem();
        let time = time.min(END_OF_TIME);
        let values = &*operator.values(state);
        let drive_rates = Ends::from_fn(|side| problem.ends[side].drive_rate(time, step));
        let mut rates = Rates::zero(values.len());
        operator.set_rates(values, time, &mut rates);
        operator.add_reaction(values, time, &mut rates.gains)?;

        let mut besides = Ends::default();
        for side in Side::BOTH {
            besides[side] = inflow_besides(operator, values, &rates, side, drive_rates[side], time)?;
        }
        let outer_flows = outer_flows(operator, values, rates, drive_rates, time);
        let flows = Ends::from_fn(|side| outer_flows[side] + side.inward() * besides[side]);
        let reservoirs = problem.reservoirs(|side| values[operator.cells.bath(side)]);
        let balance = Balance::new(problem.end_fluxes(flows, time), operator.content(values), reservoirs);
        Ok(Self { values: operator.cells.node_values(values), balance })
    }
}

/// What enters at an end besides the flow along the link from its drive.
fn inflow_besides(
    operator: &Operator,
    values: &[f64],
    rates: &Rates,
    side: Side,
    drive_rate: f64,
    time: f64,
) -> Result<f64, SolveError> {
    let end = &operator.problem().ends[side];
    let cell = operator.cells.end(side);
    let value = values[cell];
    if end.is_fixed() {
        // Its half volume also stores, loses and produces. Counting that makes the flux second order,
        // and closes the balance.
        let stored = if drive_rate == 0.0 { 0.0 } else { operator.capacity_at(cell, value) * drive_rate };
        return Ok(stored - rates.gains[cell]);
    }
    if end.bath().is_some() {
        let bath = operator.cells.bath(side);
        if bath != cell {
            return Ok(side.inward() * rates.flows[bath.min(cell)]);
        }
        // It is what the bath loses, other than by decay.
        let Lump { mass, loss } = Lump::of_bath(&operator.cells, side);
        return Ok(-mass * rates.net(cell) / operator.capacity_at(cell, value) - loss * value);
    }
    let Some(law) = operator.reaction.law(side) else { return Ok(0.0) };
    let inflow = |u: f64| {
        Ok::<_, SolveError>(operator.problem().end_area(side) * law.at(Point { x: 0.0, t: time, u })?)
    };
    let own = inflow(value)?;
    if !law.formula.jumps_with_u() {
        return Ok(own);
    }
    // On a jump of its law, an end lets in whatever keeps it there.
    let margin = ON_THRESHOLD * operator.range_of(values).width().max(operator.slack);
    let near =
        Interval::around([inflow(value - margin).unwrap_or(own), own, inflow(value + margin).unwrap_or(own)]);
    Ok((own - rates.net(cell)).max(near.low).min(near.high))
}

/// The flows through the first link and the last.
///
/// Across a thin metal film at an end, the drop in `u` is lost in the rounding of `u`. The flow
/// is then read after an implicit step too short to matter, in which that noise dies away.
fn outer_flows(
    operator: &Operator,
    state: &[f64],
    mut rates: Rates,
    drive_rates: Ends<f64>,
    time: f64,
) -> Ends<f64> {
    let Matrices { mass, loss, links } = &operator.matrices;
    let last = operator.unknown_count();
    let direct = Ends { left: rates.flows[0], right: rates.flows[last] };
    let terms = Ends { left: links[0].right * state[1], right: links[last].left * state[last] };
    let is_noisy = |side: Side| f64::EPSILON * terms[side].abs() > NEGLIGIBLE * direct[side].abs();
    if !Side::BOTH.into_iter().any(is_noisy) || time == 0.0 || last == 0 {
        return direct;
    }

    let instant = NEGLIGIBLE * time;
    rates.flows[0] += links[0].left * drive_rates.left * instant;
    rates.flows[last] -= links[last].right * drive_rates.right * instant;
    let mut change = vec![0.0; state.len()];
    Factors::new(links, |cell| mass[cell] / instant + loss[cell]).solve(links, &rates, &mut change);
    let settled = Ends {
        left: rates.flows[0] - links[0].right * change[1],
        right: rates.flows[last] + links[last].left * change[last],
    };
    Ends::from_fn(|side| if is_noisy(side) { settled[side] } else { direct[side] })
}
