//! Readings that no mesh can give: those at time 0, and at a jump in the data; and the exact ones.

use super::answer::{Reading, Snapshot};
use super::timeline::{TIME_ROUNDING, Timeline};
use crate::exact::{Exact, initial_content};
use crate::numeric::without_negative_zero;
use crate::problem::{Balance, Ends, Place, Problem, Side};
use crate::solver::SolveError;

/// Empirical: a share of the time that is long against its rounding, and short against any real change.
const MOMENT: f64 = 1e-9;

/// Turns the readings on one mesh into snapshots.
#[derive(Clone, Copy)]
pub(super) struct Camera<'a> {
    pub problem: &'a Problem,
    pub exact: Option<&'a Exact<'a>>,
    pub timeline: &'a Timeline,
    pub nodes: &'a [Place],
    pub probes: &'a [Place],
    /// With a mesh of the tool's choosing, the answer at time 0 is the data themselves.
    pub is_mesh_chosen: bool,
}

impl Camera<'_> {
    pub(super) fn snapshot(&self, time: f64, mut computed: Reading) -> Result<Snapshot, SolveError> {
        if time == 0.0 {
            let initial = initial_reading(self.problem, self.nodes, self.probes);
            let exact = self.exact.map(|_| initial.clone());
            if self.is_mesh_chosen {
                computed = initial;
            }
            return Ok(Snapshot { time, computed, exact });
        }
        if self.timeline.jumps_at(time) {
            computed.balance = with_infinite_fluxes(self.problem, time, computed.balance);
        }
        let exact = self.exact.map(|exact| self.exact_reading(exact, time)).transpose()?;
        Ok(Snapshot { time, computed, exact })
    }

    /// At a positive time.
    pub(super) fn exact_reading(&self, exact: &Exact, time: f64) -> Result<Reading, SolveError> {
        if self.is_mesh_chosen {
            let (mut nodes, balance) = exact.sample(time, &[self.nodes, self.probes].concat())?;
            return Ok(Reading { probes: nodes.split_off(self.nodes.len()), nodes, balance });
        }
        // A given mesh can be huge, and the few cuts of the probes leave the balance with less rounding.
        let (probes, balance) = exact.sample(time, self.probes)?;
        let (nodes, _) = exact.sample(time, self.nodes)?;
        Ok(Reading { nodes, probes, balance })
    }
}

/// The initial data. A fixed end or a bath that disagrees with them draws an infinite flux.
fn initial_reading(problem: &Problem, places: &[Place], probes: &[Place]) -> Reading {
    let fluxes = Ends::from_fn(|side| without_negative_zero(problem.initial_end_flux(side)));
    Reading {
        nodes: problem.initial_values(places),
        probes: problem.initial_values(probes),
        balance: Balance::new(fluxes, initial_content(problem), problem.initial_reservoirs()),
    }
}

/// A fixed end draws an infinite flux at the instant it jumps.
fn with_infinite_fluxes(problem: &Problem, time: f64, balance: Balance) -> Balance {
    let mut fluxes = balance.fluxes();
    for side in Side::BOTH {
        let end = &problem.ends[side];
        // A continuous end changes far less over the shorter of these two spans.
        let change_over = |share: f64| end.drive(time) - end.drive(time * (1.0 - share));
        let sudden = change_over(TIME_ROUNDING);
        let gradual = change_over(MOMENT);
        if end.is_fixed() && sudden != 0.0 && sudden.abs() > gradual.abs() / 2.0 {
            fluxes[side] = side.inward() * sudden * f64::INFINITY;
        }
    }
    Balance::new(fluxes, balance.content, balance.reservoirs())
}
