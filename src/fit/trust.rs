//! The step that lowers a linear least-squares problem most, within a trust region and the bounds.
//!
//! It is Levenberg and Marquardt's, `δ(λ) = Σ σ c v / (σ² + λ)`, with the least `λ` that keeps it inside.

use super::svd::{Term, decompose, dot};
use crate::formula::Interval;
use crate::numeric::{bisect, euclidean_norm};

/// Empirical: a singular value below this share of the largest is rounding.
const ROUNDING: f64 = 1e-14;

/// To make `‖targets − Σ δ column‖` least, with each `δ` within its room.
pub(super) struct Subproblem {
    pub columns: Vec<Vec<f64>>,
    pub targets: Vec<f64>,
    pub rooms: Vec<Interval>,
}

pub(super) struct Step {
    pub distances: Vec<f64>,
    /// How much it lowers the sum of squares, if the model is linear.
    pub gain: f64,
}

impl Subproblem {
    /// A parameter that would leave its room stops at the edge, and the others are found again.
    pub(super) fn step(&self, radius: f64) -> Step {
        let mut distances = vec![0.0; self.columns.len()];
        let mut free: Vec<usize> =
            (0..distances.len()).filter(|&index| !self.is_pressed_out(index)).collect();
        loop {
            let wanted = within_radius(
                free.iter().map(|&index| self.columns[index].clone()),
                &self.left_by(&distances),
                radius,
            );
            let allowed =
                |place: usize| wanted[place].clamp(self.rooms[free[place]].low, self.rooms[free[place]].high);
            let share = |place: usize| allowed(place) / wanted[place];
            let stopped = (0..free.len()).filter(|&place| allowed(place) != wanted[place]);
            match stopped.min_by(|&a, &b| share(a).total_cmp(&share(b))) {
                Some(first) => {
                    distances[free[first]] = allowed(first);
                    free.remove(first);
                }
                None => {
                    for (&index, distance) in free.iter().zip(wanted) {
                        distances[index] = distance;
                    }
                    break;
                }
            }
        }
        let left = self.left_by(&distances);
        let gain =
            self.targets.iter().zip(left).map(|(target, left)| (target - left) * (target + left)).sum();
        Step { distances, gain }
    }

    /// Whether a parameter is on a bound, and the sum of squares falls beyond it.
    fn is_pressed_out(&self, index: usize) -> bool {
        let pull = dot(&self.columns[index], &self.targets);
        let Interval { low, high } = self.rooms[index];
        (pull < 0.0 && low == 0.0) || (pull > 0.0 && high == 0.0)
    }

    fn left_by(&self, distances: &[f64]) -> Vec<f64> {
        let mut left = self.targets.clone();
        for (column, distance) in self.columns.iter().zip(distances) {
            for (left, entry) in left.iter_mut().zip(column) {
                *left -= distance * entry;
            }
        }
        left
    }
}

fn within_radius(columns: impl Iterator<Item = Vec<f64>>, targets: &[f64], radius: f64) -> Vec<f64> {
    let mut terms = decompose(columns.collect());
    let count = terms.len();
    let largest = terms.iter().map(|term| term.sigma).fold(0.0, f64::max);
    terms.retain(|term| term.sigma > ROUNDING * largest);
    let pulls: Vec<f64> = terms.iter().map(|term| dot(&term.image, targets)).collect();
    let lengths = |damping: f64| -> Vec<f64> {
        terms.iter().zip(&pulls).map(|(term, pull)| pull / (term.sigma * term.sigma + damping)).collect()
    };
    let is_inside = |damping: f64| euclidean_norm(&lengths(damping)) <= radius;
    let damping = if is_inside(0.0) { 0.0 } else { bisect(f64::MAX, is_inside) };

    let mut distances = vec![0.0; count];
    for (Term { direction, .. }, length) in terms.iter().zip(lengths(damping)) {
        for (distance, part) in distances.iter_mut().zip(direction) {
            *distance += length * part;
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Its least value, 0, is at (1, 2).
    fn problem(room_of_second: Interval) -> Subproblem {
        Subproblem {
            columns: vec![vec![1.0, 0.0], vec![1.0, 1.0]],
            targets: vec![3.0, 2.0],
            rooms: vec![Interval::new(-9.0, 9.0), room_of_second],
        }
    }

    #[test]
    fn a_step_is_gauss_and_newtons_unless_the_radius_or_a_bound_stops_it() {
        let is_at = |step: &Step, [a, b]: [f64; 2]| {
            (step.distances[0] - a).abs() + (step.distances[1] - b).abs() < 1e-12
        };
        let free = problem(Interval::new(-9.0, 9.0));
        assert!(is_at(&free.step(5.0), [1.0, 2.0]) && (free.step(5.0).gain - 13.0).abs() < 1e-12);
        assert!((euclidean_norm(&free.step(0.5).distances) - 0.5).abs() < 1e-12);
        assert!(is_at(&problem(Interval::new(-9.0, 0.5)).step(5.0), [2.5, 0.5]));
        assert!(is_at(&problem(Interval::new(-9.0, 0.0)).step(5.0), [3.0, 0.0]));
    }
}
