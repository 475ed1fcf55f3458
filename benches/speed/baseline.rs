//! The yardstick: the textbook loops, optimised by the compiler, factored once, on one core.

use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::{cases, median_seconds};

const DT: f64 = 1e-7;
const STEPS: usize = 2_000_000;

/// The seconds that the runs of Tables 4.1 to 4.3 take. Each result is checked against the solver's.
pub fn sixty_runs() -> f64 {
    let mut seconds = 0.0;
    for (problem, intervals) in cases().iter().flat_map(|problem| [4, 8, 16, 32, 64].map(|n| (problem, n))) {
        let system = System::new(problem, &Mesh::uniform(problem, intervals).unwrap()).unwrap();
        for (scheme, weight) in Scheme::ALL.into_iter().zip([0.0, 1.0, 0.5]) {
            let mut last = 0.0;
            seconds += median_seconds(1, || last = step(&system, weight));
            let ours = system.solve(scheme, DT, &[DT * STEPS as f64], Options::default()).unwrap();
            assert!((ours[0].values.last().unwrap() - last).abs() < 1e-9);
        }
    }
    seconds
}

/// Steps `(I − wτA) u⁺ = (I + (1 − w)τA) u + τb` from zero, and returns the last unknown.
fn step(system: &System, weight: f64) -> f64 {
    let (rows, n): (Vec<_>, _) = (system.rows().collect(), system.unknowns());
    let (explicit, implicit) = ((1.0 - weight) * DT, weight * DT);
    let column = |value: &dyn Fn(usize) -> f64| (0..n).map(value).collect::<Vec<f64>>();
    let (lower, upper) = (column(&|i| explicit * rows[i].lower), column(&|i| explicit * rows[i].upper));
    let (diagonal, constant) =
        (column(&|i| 1.0 + explicit * rows[i].diagonal), column(&|i| DT * rows[i].constant));
    let mut inverse = vec![0.0; n];
    for i in 0..n {
        let fill = if i > 0 {
            implicit * implicit * rows[i].lower * rows[i - 1].upper * inverse[i - 1]
        } else {
            0.0
        };
        inverse[i] = 1.0 / (1.0 - implicit * rows[i].diagonal - fill);
    }
    let (forward, backward) = (
        column(&|i| implicit * rows[i].lower * inverse[i]),
        column(&|i| implicit * rows[i].upper * inverse[i]),
    );

    let (mut u, mut next) = (vec![0.0; n + 2], vec![0.0; n + 2]);
    for _ in 0..STEPS {
        let (before, here, after, out) = (&u[..n], &u[1..=n], &u[2..n + 2], &mut next[1..=n]);
        let (lower, diagonal, upper, constant) = (&lower[..n], &diagonal[..n], &upper[..n], &constant[..n]);
        for i in 0..n {
            out[i] = if weight == 1.0 {
                here[i]
            } else {
                lower[i] * before[i] + diagonal[i] * here[i] + upper[i] * after[i]
            } + constant[i];
        }
        if weight > 0.0 {
            let mut carried = 0.0;
            for ((value, inverse), forward) in out.iter_mut().zip(&inverse).zip(&forward) {
                carried = *value * inverse + forward * carried;
                *value = carried;
            }
            carried = 0.0;
            for (value, backward) in out.iter_mut().zip(&backward).rev() {
                carried = *value + backward * carried;
                *value = carried;
            }
        }
        std::mem::swap(&mut u, &mut next);
    }
    u[n]
}
