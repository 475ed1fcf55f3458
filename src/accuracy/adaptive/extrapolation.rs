//! Richardson extrapolation over nested meshes, and the errors that remain.
//!
//! The error of a mesh falls fourfold when it is bisected, so `fine + (fine − coarse) / 3` is of fourth
//! order. With three meshes there are two such solutions. If the differences between the meshes fall
//! by the ratio `r`, the better one errs by their difference over `r − 1`, whatever the true order is.

use super::job::Job;
use super::monitor::Monitor;
use crate::accuracy::answer::Reading;
use crate::accuracy::observable::Sizes;
use crate::formula::{Formula, Variable};
use crate::numeric::{Bounded, max_abs, max_difference};
use crate::problem::{Balance, Layer};
use crate::solver::{Front, Mesh, Profile, Profiles, Stencil};

/// Empirical: the least that `r − 1` counts as. The most is the data's [`Regularity`].
const LEAST_DIVISOR: f64 = 0.4;
/// Empirical: an `r` this close to 4 shows that no part of the error converges more slowly than the rest.
const REGULAR_RATIO: f64 = 0.1;
/// Empirical: halved steps leave a quarter of the error at second order, the least that smooth data give,
/// so the error is 4/3 of the change. Beside a driven end, the finest mesh feels the steps more than the coarsest.
const TIME_GAIN: f64 = 1.9;
/// Derived: the same at first order, where the error is twice the change.
const ROUGH_TIME_GAIN: f64 = 1.5 * TIME_GAIN;
/// Empirical: a kink moves from node to node in jerks, which are four times as large on the shadow's mesh.
const KINKED_TIME_GAIN: f64 = 1.0;
/// Derived: the cubics of a mesh err 16 times less than those of every second node where the solution
/// is smooth. A front hidden in one interval is three times their defect.
const LEAST_DEFECT_GAIN: f64 = 1.0 / 16.0;
const GREATEST_DEFECT_GAIN: f64 = 3.2;
/// Derived: the defect of such a front is 2.5 times its sag. The gain rises with the square of that ratio.
const DEFECT_GAIN_PER_RATIO: f64 = GREATEST_DEFECT_GAIN / (2.5 * 2.5);
/// Empirical: where data change in time, the steps err most in a skin at a layer's edge, which the shadow's
/// mesh may be too coarse to show. The defect there is of the size of that error.
const SKIN_DEFECT_GAIN: f64 = 2.0;
/// Empirical: a layer with fewer intervals is too thin to have such a skin.
const SKIN_INTERVALS: usize = 8;

/// How far the data let the error's convergence be counted on.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Regularity {
    Smooth,
    /// A source has narrow features, or a property may have them in `u`. The errors are then a little erratic.
    Narrow,
    /// A property jumps with `u`, and gives it a kink that moves.
    Kinked,
    /// A source switches along a line that no mesh can follow.
    Rough,
}

impl Regularity {
    /// Empirical: fourth order would allow 15.
    const CONFIRMED_DIVISOR: f64 = 6.0;

    fn of(job: &Job) -> Self {
        let layers = &job.problem.layers;
        let mut properties = layers.iter().flat_map(Layer::property_formulas);
        if layers.iter().any(Layer::has_rough_source) {
            Self::Rough
        } else if properties.clone().any(Formula::jumps_with_u) {
            Self::Kinked
        } else if job.features.is_source_narrow.contains(&true)
            || properties.any(|formula| formula.uses(Variable::U))
        {
            Self::Narrow
        } else {
            Self::Smooth
        }
    }

    /// Empirical: a small part of the error may converge more slowly than the rest without showing in `r`.
    fn greatest_divisor(self) -> f64 {
        match self {
            Self::Smooth => 2.0,
            Self::Narrow => 1.0,
            Self::Kinked | Self::Rough => 0.7,
        }
    }
}

/// One number on three nested meshes, from the finest, with the error that it has if it is of any order.
pub(super) fn bounded([fine, middle, coarse]: [f64; 3]) -> Bounded {
    let value = fine + (fine - middle) / 3.0;
    let second = middle + (middle - coarse) / 3.0;
    Bounded { value, error: (value - second).abs() / Regularity::Rough.greatest_divisor() }
}

/// Nested meshes, from the finest.
pub(super) struct Ladder {
    pub meshes: Vec<Mesh>,
    /// The cubics for the probes, on the finest mesh and on the next.
    probes: Vec<Stencil>,
    coarser_probes: Vec<Stencil>,
    midpoints: Vec<Midpoint>,
    regularity: Regularity,
}

/// A node that the next mesh lacks, with the cubic for it on that mesh.
struct Midpoint {
    node: usize,
    cubic: Stencil,
    /// What its defect counts for where the solution looks smooth.
    least_gain: f64,
}

/// The largest differences so far, in their own units.
#[derive(Default)]
pub(super) struct Differences {
    /// Between the two finest meshes, and between the two coarsest.
    fine: f64,
    coarse: f64,
    extrapolations: Sizes,
    /// The error between the nodes, which only the mesh nearby has a part in.
    pub interpolation: f64,
    shadow: Sizes,
}

impl Ladder {
    pub(super) fn new(job: &Job, finest: &Mesh) -> Self {
        let Job { problem, probes, .. } = *job;
        let levels = job.levels();
        let meshes: Vec<Mesh> =
            std::iter::successors(Some(finest.clone()), |mesh| Some(mesh.coarsened())).take(levels).collect();
        let cubics_on = |mesh: &Mesh| probes.iter().map(|&place| mesh.cubic_at(place)).collect();
        let mut ladder = Self {
            probes: cubics_on(finest),
            coarser_probes: Vec::new(),
            midpoints: Vec::new(),
            regularity: Regularity::of(job),
            meshes,
        };
        if levels > 2 {
            let next = &ladder.meshes[1];
            ladder.coarser_probes = cubics_on(next);
            let is_driven = !problem.is_autonomous();
            for (index, (place, (layer, node))) in finest.places(problem).zip(finest.nodes()).enumerate() {
                if node % 2 == 0 {
                    continue;
                }
                let intervals = finest.intervals_in(layer);
                let is_at_edge = node == 1 || node == intervals - 1;
                let is_at_end = index == 1 || index == finest.node_count() - 2;
                let may_hide_skin = is_driven && (is_at_end || (is_at_edge && intervals >= SKIN_INTERVALS));
                let least_gain = if may_hide_skin { SKIN_DEFECT_GAIN } else { LEAST_DEFECT_GAIN };
                ladder.midpoints.push(Midpoint { node: index, cubic: next.cubic_at(place), least_gain });
            }
        }
        ladder
    }

    /// The best reading that the two finest of `levels` give.
    pub(super) fn reading(&self, levels: &[Profile]) -> Reading {
        let (mut nodes, balance) = self.extrapolate(0, levels);
        let mut probes: Vec<f64> = self.probes.iter().map(|cubic| cubic.apply(&nodes)).collect();
        // In the far tail of a front, the correction must not make a concentration negative.
        if levels[0].values.iter().all(|&value| value >= 0.0) {
            for value in nodes.iter_mut().chain(&mut probes) {
                *value = value.max(0.0);
            }
        }
        Reading { nodes, probes, balance }
    }

    /// The solution on mesh number `level`, corrected by the next.
    fn extrapolate(&self, level: usize, levels: &[Profile]) -> (Vec<f64>, Balance) {
        let mesh = &self.meshes[level];
        let fine = &levels[level];
        let coarse = &levels[level + 1];
        let correction = |fine: f64, coarse: f64| (fine - coarse) / 3.0;
        let mut values = fine.values.clone();
        for layer in 0..mesh.layer_count() {
            let own = &mut values[mesh.range(layer)];
            let mut previous = 0.0;
            for (index, &coarse) in coarse.values[self.meshes[level + 1].range(layer)].iter().enumerate() {
                let current = correction(own[2 * index], coarse);
                own[2 * index] += current;
                // The correction is small and smooth, so between the shared nodes its mean will do.
                if index > 0 {
                    own[2 * index - 1] += current.midpoint(previous);
                }
                previous = current;
            }
        }
        (values, fine.balance.combined(coarse.balance, |fine, coarse| fine + correction(fine, coarse)))
    }

    /// The largest difference between two profiles on mesh number `level`, outside the `fronts`.
    fn apart(&self, level: usize, first: &[f64], second: &[f64], fronts: &[Front]) -> f64 {
        if fronts.is_empty() {
            return max_difference(first, second);
        }
        let mut counts = vec![1.0; self.meshes[0].node_count()];
        for front in fronts {
            counts[front.nodes.clone()].fill(0.0);
        }
        let counts = self.meshes[..level].iter().fold(counts, |counts, mesh| mesh.coarsen(&counts));
        max_abs(first.iter().zip(second).zip(counts).map(|((a, b), count)| count * (a - b)))
    }

    /// Notes the difference that halved steps make. At a jump in the data, the balance is left out.
    pub(super) fn compare_in_time(
        &self,
        profiles: &Profiles,
        fronts: &[Front],
        is_settled: bool,
        largest: &mut Differences,
    ) {
        if let (Some(shadow), Some(coarsest)) = (&profiles.shadow, profiles.levels.last()) {
            let apart = self.apart(self.meshes.len() - 1, &shadow.values, &coarsest.values, fronts);
            largest.shadow.value = largest.shadow.value.max(apart);
            if is_settled {
                largest.shadow.include(shadow.balance, coarsest.balance);
            }
        }
    }

    /// Notes the differences between three meshes, of which `best` is the reading.
    pub(super) fn compare_in_space(
        &self,
        levels: &[Profile],
        best: &Reading,
        fronts: &[Front],
        is_settled: bool,
        largest: &mut Differences,
        monitor: &mut Monitor,
    ) {
        let step_down = |level: usize| {
            let shared = self.meshes[level].coarsen(&levels[level].values);
            self.apart(level + 1, &shared, &levels[level + 1].values, fronts)
        };
        largest.fine = largest.fine.max(step_down(0));
        largest.coarse = largest.coarse.max(step_down(1));

        let (second, second_balance) = self.extrapolate(1, levels);
        let shared = self.meshes[0].coarsen(&best.nodes);
        largest.extrapolations.value =
            largest.extrapolations.value.max(self.apart(1, &shared, &second, fronts));
        if !is_settled {
            // No mesh resolves a jump, so only the probes themselves can be judged.
            let gaps = self
                .coarser_probes
                .iter()
                .zip(&best.probes)
                .map(|(cubic, value)| value - cubic.apply(&second));
            largest.interpolation = largest.interpolation.max(max_abs(gaps));
            return;
        }
        largest.extrapolations.include(best.balance, second_balance);

        // Meshes can agree at their nodes while a front hides between two. Its cubics then fail.
        for Midpoint { node, cubic, least_gain } in &self.midpoints {
            if fronts.iter().any(|front| front.nodes.contains(node)) {
                continue;
            }
            let defect = (best.nodes[*node] - cubic.apply(&shared)).abs();
            let sag = max_abs((node - 1..=node + 1).map(|near| monitor.sag(&best.nodes, near)));
            let gain =
                (least_gain + DEFECT_GAIN_PER_RATIO * (defect / sag).powi(2)).min(GREATEST_DEFECT_GAIN);
            monitor.see_defect(*node, gain * defect, defect < sag);
            largest.interpolation = largest.interpolation.max(gain * defect);
        }
    }

    /// The error of the steps over the difference that halving them makes.
    pub(super) fn time_gain(&self) -> f64 {
        match self.regularity {
            Regularity::Smooth | Regularity::Narrow => TIME_GAIN,
            Regularity::Kinked => KINKED_TIME_GAIN,
            Regularity::Rough => ROUGH_TIME_GAIN,
        }
    }

    /// The most that the difference of two extrapolations exceeds the error by, unless the order is confirmed.
    pub(super) fn greatest_divisor(&self) -> f64 {
        self.regularity.greatest_divisor()
    }

    pub(super) fn errors_in_time(&self, largest: &Differences) -> Sizes {
        largest.shadow.map(|difference| self.time_gain() * difference)
    }

    /// The errors at the nodes, which the whole mesh has a part in.
    pub(super) fn errors_in_space(&self, largest: &Differences) -> Sizes {
        let ratio = largest.coarse / largest.fine;
        let divisor = if self.regularity == Regularity::Smooth && (ratio - 4.0).abs() < REGULAR_RATIO {
            Regularity::CONFIRMED_DIVISOR
        } else {
            (ratio - 1.0).max(LEAST_DIVISOR).min(self.greatest_divisor())
        };
        largest.extrapolations.map(|difference| difference / divisor)
    }
}
