//! The mesh and the steps of a pass, kept so that a slightly different problem can be solved on them.
//!
//! Two searches choose differently, and so their answers differ by about the tolerance however alike their
//! problems are. On one script the answer is a smooth function of the problem, and can be differenced.

use super::job::Job;
use crate::accuracy::timeline::Timeline;
use crate::formula::Interval;
use crate::numeric::Bounded;
use crate::problem::{Gauge, Problem, ProblemError, ProblemErrorKind};
use crate::solver::{Care, Mesh, Operator, Options, Shape, SolveError, Stride, replay, steady_readings};
use crate::trace::{Pieces, Stretch};

/// Derived: a mesh's error falls fourfold when it is bisected, so this share of the change remains.
const REMAINING_SHARE: f64 = 1.0 / 3.0;

#[derive(Clone, Debug)]
pub(crate) struct Script {
    /// The finest mesh.
    mesh: Mesh,
    strides: Vec<Stride>,
    /// Time 0, the times at which the data jump or bend, and the end.
    corners: Vec<f64>,
    slack: f64,
    is_source_narrow: Vec<bool>,
}

impl Script {
    pub(super) fn new(job: &Job, mesh: &Mesh, strides: Vec<Stride>, slack: f64) -> Self {
        Self {
            mesh: mesh.clone(),
            strides,
            corners: job.timeline.corners(),
            slack,
            is_source_narrow: job.features.is_source_narrow.clone(),
        }
    }

    /// The same with the stages solved `factor` times more closely. Where their iteration stops is not smooth.
    pub(crate) fn tightened(&self, factor: f64) -> Self {
        let mut script = self.clone();
        for stride in &mut script.strides {
            stride.stage_tolerance /= factor;
        }
        script
    }

    /// Nodes times steps, on the finest mesh.
    pub(crate) fn size(&self) -> f64 {
        (self.mesh.node_count() * self.strides.len().max(1)) as f64
    }

    /// Adds the gauges from time 0 to `end`. They have no errors.
    pub(crate) fn follow(
        &self,
        problem: &Problem,
        gauges: &[Gauge],
        end: f64,
        pieces: &mut Pieces,
    ) -> Result<(), SolveError> {
        let strides = self.strides_for(problem, end)?;
        let (fine, coarse) = self
            .on_both_meshes(problem, end, |operator, is_fine| replay(operator, gauges, is_fine, &strides))?;
        let steps = fine.chunks(gauges.len()).zip(coarse.chunks(gauges.len()));
        for (stride, (fine, coarse)) in strides.iter().zip(steps) {
            if stride.shape == Shape::Sliver {
                continue;
            }
            let curves = fine
                .iter()
                .zip(coarse)
                .map(|(fine, coarse)| fine.curve + (fine.shared - coarse.curve) * REMAINING_SHARE);
            pieces.push(Interval::new(stride.span.start, stride.span.end), curves.map(Stretch::exactly));
        }
        Ok(())
    }

    /// The gauges in the steady state. They have no errors.
    pub(crate) fn at_rest(
        &self,
        problem: &Problem,
        gauges: &[Gauge],
        options: Options,
    ) -> Result<Vec<Bounded>, SolveError> {
        let (fine, coarse) = self
            .on_both_meshes(problem, 0.0, |operator, _| Ok(steady_readings(operator, gauges, options)?.1))?;
        let extrapolated = |(fine, coarse): (f64, f64)| Bounded {
            value: fine + (fine - coarse) * REMAINING_SHARE,
            error: 0.0,
        };
        Ok(fine.into_iter().zip(coarse).map(extrapolated).collect())
    }

    /// What `solve` gives on the finest mesh, and on that of every second node. It is told which it has.
    fn on_both_meshes<T>(
        &self,
        problem: &Problem,
        end: f64,
        solve: impl Fn(&Operator, bool) -> Result<T, SolveError>,
    ) -> Result<(T, T), SolveError> {
        if problem.layers.len() != self.mesh.layer_count() {
            return Err(unlike("the number of layers").into());
        }
        let care = Care::new(problem, self.slack, &self.is_source_narrow, end);
        let mesh = self.mesh.stretched_over(problem);
        let fine = solve(&Operator::with_care(problem, &mesh, &care)?, true)?;
        let coarse = solve(&Operator::with_care(problem, &mesh.coarsened(), &care)?, false)?;
        Ok((fine, coarse))
    }

    /// The steps move with the corners of the data, such as the time at which a heater is switched off.
    fn strides_for(&self, problem: &Problem, end: f64) -> Result<Vec<Stride>, SolveError> {
        let corners = Timeline::of_switches(problem, &[end])?.corners();
        let is_known = |corner: &f64| self.corners.binary_search_by(|own| own.total_cmp(corner)).is_ok();
        if corners.iter().all(is_known) {
            return Ok(self.strides.clone());
        }
        if corners.len() != self.corners.len() {
            return Err(unlike("the number of jumps and corners in the data").into());
        }
        let moved = |time: f64| {
            let next = self.corners.partition_point(|&corner| corner < time);
            if self.corners[next] == time {
                return corners[next];
            }
            let share = (time - self.corners[next - 1]) / (self.corners[next] - self.corners[next - 1]);
            (corners[next - 1] + share * (corners[next] - corners[next - 1])).min(corners[next])
        };
        let mut strides = Vec::with_capacity(self.strides.len());
        let mut restarts = false;
        for stride in &self.strides {
            let span = moved(stride.span.start)..moved(stride.span.end);
            restarts |= stride.restarts;
            if !span.is_empty() {
                strides.push(Stride { span, restarts: std::mem::take(&mut restarts), ..*stride });
            }
        }
        Ok(strides)
    }
}

fn unlike(what: &str) -> ProblemError {
    ProblemError::new(ProblemErrorKind::InvalidValue, format!("{what} changes with a parameter"))
}
