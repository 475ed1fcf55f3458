//! Reads a state: `u` at the nodes, the fluxes at the ends, and the content.

use super::contour::evolve;
use super::error::SolveError;
use super::matrices::Matrices;
use super::operator::Operator;
use super::tridiagonal::{Factors, Rates};
use crate::problem::{Balance, Ends, Side};

/// Empirical: a share of a flow, or of the time, that no tolerance can notice.
const NEGLIGIBLE: f64 = 1e-8;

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

    /// `step` is the time step in use, which sets the scale for an end's rate of change.
    pub(super) fn read(operator: &Operator, state: &[f64], time: f64, step: f64) -> Result<Self, SolveError> {
        let problem = operator.problem();
        let drive_rates = Ends::from_fn(|side| problem.ends[side].drive_rate(time, step));
        let mut rates = operator.transport(state);
        operator.add_reaction(state, time, &mut rates.gains)?;

        // A fixed end's half volume also stores, loses and produces. Counting that makes the flux
        // second order, and closes the balance.
        let kept = Ends::from_fn(|side| {
            let cell = operator.cells.drive(side);
            operator.capacity(cell) * drive_rates[side] - rates.gains[cell]
        });
        let outer_flows = outer_flows(operator, state, rates, drive_rates, time);
        let flows = Ends::from_fn(|side| outer_flows[side] + side.inward() * kept[side]);
        let balance = Balance::new(problem.end_fluxes(flows, time), operator.content(state));
        Ok(Self { values: operator.cells.node_values(state), balance })
    }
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
