//! The yardstick: the textbook loops, optimised by the compiler, factored once, on one core.

use mlfv_report::solver::{Mesh, Options, Scheme, System};

use crate::common::{cases_a_to_d, median_seconds};

/// The paper's step, its number of steps, and its intervals in each layer.
const DT: f64 = 1e-7;
const STEPS: usize = 2_000_000;
const INTERVALS: [usize; 5] = [4, 8, 16, 32, 64];
/// Each scheme with its weight `w` on the new time.
const WEIGHTS: [(Scheme, f64); 3] =
    [(Scheme::ForwardEuler, 0.0), (Scheme::BackwardEuler, 1.0), (Scheme::CrankNicolson, 0.5)];
/// How closely the two results must agree. Derived: a few roundings in each of `STEPS` steps.
const AGREEMENT: f64 = 1e-9;

/// The seconds that the runs of Tables 4.1 to 4.3 take. Each result is checked against the solver's.
pub fn sixty_runs() -> f64 {
    let mut seconds = 0.0;
    for problem in &cases_a_to_d() {
        for intervals in INTERVALS {
            let system = System::new(problem, &Mesh::uniform(problem, intervals).unwrap()).unwrap();
            for (scheme, weight) in WEIGHTS {
                let mut last = 0.0;
                seconds += median_seconds(1, || last = step(&system, weight));
                let ours = system.solve(scheme, DT, &[DT * STEPS as f64], Options::default()).unwrap();
                assert!((ours[0].values.last().unwrap() - last).abs() < AGREEMENT);
            }
        }
    }
    seconds
}

/// Steps `(I − wτA) u⁺ = (I + (1 − w)τA) u + τb` from zero, and returns the last unknown.
fn step(system: &System, weight: f64) -> f64 {
    let rows: Vec<_> = system.rows().collect();
    let n = system.unknowns();
    let explicit = (1.0 - weight) * DT;
    let implicit = weight * DT;
    let column = |value: &dyn Fn(usize) -> f64| (0..n).map(value).collect::<Vec<f64>>();

    // The right-hand side.
    let lower = column(&|i| explicit * rows[i].lower);
    let diagonal = column(&|i| 1.0 + explicit * rows[i].diagonal);
    let upper = column(&|i| explicit * rows[i].upper);
    let constant = column(&|i| DT * rows[i].constant);

    // The Thomas algorithm's factors of the left-hand side: inverse pivots, and the two multipliers.
    let mut inverse = vec![0.0; n];
    for i in 0..n {
        let fill = if i > 0 {
            implicit * implicit * rows[i].lower * rows[i - 1].upper * inverse[i - 1]
        } else {
            0.0
        };
        inverse[i] = 1.0 / (1.0 - implicit * rows[i].diagonal - fill);
    }
    let forward = column(&|i| implicit * rows[i].lower * inverse[i]);
    let backward = column(&|i| implicit * rows[i].upper * inverse[i]);

    // A zero at either end gives every unknown two neighbours.
    let mut u = vec![0.0; n + 2];
    let mut next = vec![0.0; n + 2];
    for _ in 0..STEPS {
        // Slices that plainly have one length let the compiler drop its bounds checks, and vectorise.
        let before = &u[..n];
        let here = &u[1..=n];
        let after = &u[2..n + 2];
        let out = &mut next[1..=n];
        let lower = &lower[..n];
        let diagonal = &diagonal[..n];
        let upper = &upper[..n];
        let constant = &constant[..n];
        for i in 0..n {
            let product = if weight == 1.0 {
                here[i]
            } else {
                lower[i] * before[i] + diagonal[i] * here[i] + upper[i] * after[i]
            };
            out[i] = product + constant[i];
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
