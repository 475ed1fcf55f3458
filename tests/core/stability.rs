//! Eigenvalues and step limits.

use mlfv_report::solver::{Options, Scheme, SolveError, System};
use mlfv_report::stability::{NodeKind, Stability};
use nalgebra::DMatrix;

use crate::scheme::stepping;
use crate::stack::{Slice, Stack, assert_close, for_seeds, max_difference};

fn dense_eigenvalues(system: &System) -> Vec<f64> {
    let rows: Vec<_> = system.rows().collect();
    let symmetric = DMatrix::from_fn(rows.len(), rows.len(), |i, j| match i.abs_diff(j) {
        0 => rows[i].diagonal,
        1 => (rows[i.min(j)].upper * rows[i.max(j)].lower).sqrt(),
        _ => 0.0,
    });
    let mut eigenvalues: Vec<f64> = symmetric.symmetric_eigenvalues().iter().copied().collect();
    eigenvalues.sort_by(|a, b| b.total_cmp(a));
    eigenvalues
}

#[test]
fn eigenvalues_are_negative_and_agree_with_a_dense_solver() {
    for_seeds(200, |rng| {
        let is_papers = rng.bool();
        let stack = if is_papers { Stack::small(rng) } else { Stack::general(rng) };
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let dense = dense_eigenvalues(&system);
        let ours: Vec<f64> = (0..).map_while(|index| system.eigenvalue(index)).collect();
        assert!(ours[0] < 0.0 || !is_papers && ours[0] == 0.0);
        assert!(max_difference(&ours, &dense) < -1e-12 * dense[dense.len() - 1]);

        let stability = Stability::of(&system);
        assert_close(stability.dt_sharp, -2.0 / dense[dense.len() - 1], 1e-10);
        // The classical limit and Gershgorin's, worked out afresh from the stack and from the rows.
        let classical =
            |layer: &Slice| (layer.thickness / layer.intervals as f64).powi(2) / (2.0 * layer.diffusivity);
        let classical = stack.layers.iter().map(classical).fold(f64::MAX, f64::min);
        let gershgorin = system.rows().map(|row| 2.0 / (row.lower + row.upper - row.diagonal));
        assert_close(stability.dt_classical, classical, 1e-12);
        assert_close(stability.dt_sufficient, gershgorin.fold(classical, f64::min), 1e-12);
        assert!(stability.dt_sufficient <= stability.dt_sharp);
        for (scheme, factor) in Scheme::ALL.into_iter().flat_map(|scheme| [(scheme, 0.3), (scheme, 40.0)]) {
            let dt = factor * stability.dt_sharp;
            let radius =
                dense.iter().map(|eigenvalue| scheme.growth(dt * eigenvalue).abs()).fold(0.0, f64::max);
            assert_close(stability.spectral_radius(scheme, dt), radius, 1e-10);
            assert_eq!(stability.is_stable(scheme, dt), radius < 1.0 + 1e-9);
        }
    });
}

#[test]
fn each_condition_is_the_one_in_table_3_1() {
    for_seeds(300, |rng| {
        let mut stack = Stack::small(rng);
        stack.layers.iter_mut().for_each(|layer| layer.intervals += 2);
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let properties = |i: usize| {
            let layer = &stack.layers[i];
            (layer.diffusivity, layer.conductivity, layer.thickness / layer.intervals as f64)
        };
        for condition in Stability::of(&system).conditions {
            let (d, g, h) = properties(condition.layer);
            let (classical, on_left) = (h * h / (2.0 * d), condition.node <= 1);
            let i = condition.layer.saturating_sub(usize::from(on_left));
            let [a, b, _] = stack.ends[usize::from(!on_left)];
            let (transfer, theta) = stack.interfaces.get(i).copied().unwrap_or_default();
            let expected = match condition.kind {
                NodeKind::Interior | NodeKind::NeumannEnd => classical,
                NodeKind::BesideFixedEnd => classical * 4.0 / 3.0,
                NodeKind::RobinEnd => classical * 2.0 * b / (2.0 * b + a * h),
                NodeKind::ResistiveInterface => {
                    classical * 2.0 * g / ((1.0 + theta) * transfer * h + 2.0 * g)
                }
                NodeKind::BesidePartition if theta > 1.0 => classical * 4.0 * theta / (3.0 * theta + 1.0),
                NodeKind::BesidePartition => classical * 4.0 / (3.0 + theta),
                NodeKind::PerfectInterface => {
                    let ((d1, g1, h1), (d2, g2, h2)) = (properties(i), properties(i + 1));
                    let [w1, w2] = if theta >= 1.0 { [2.0 * theta, 1.0 + theta] } else { [1.0 + theta, 2.0] };
                    (g1 * h1 * theta * d2 + g2 * h2 * d1) * h1 * h2
                        / ((w1 * g1 * h2 + w2 * g2 * h1) * d1 * d2)
                }
                other => panic!("a slab has no {other}"),
            };
            assert_close(condition.dt, expected, 1e-13);
        }
    });
}

#[test]
fn forward_euler_decays_just_below_the_sharp_limit_and_grows_just_above_it() {
    for_seeds(100, |rng| {
        let stack = Stack::small(rng);
        let problem = stack.problem();
        let system = System::new(&problem, &stack.mesh(&problem, 1)).unwrap();
        let sharp = Stability::of(&system).dt_sharp;
        let mut reckless = stepping();
        reckless.allow_unstable = true;
        let last_change = |factor: f64| {
            let dt = factor * sharp;
            let at = system
                .solve(Scheme::ForwardEuler, dt, &[0.0, dt, 5e4 * dt, 50_001.0 * dt], reckless)
                .unwrap();
            max_difference(&at[2].values, &at[3].values) / max_difference(&at[0].values, &at[1].values)
        };
        assert!(last_change(0.999) < 0.1 && last_change(1.001) > 1e6);

        let refusal =
            system.solve(Scheme::ForwardEuler, 1.001 * sharp, &[1.0], Options::default()).unwrap_err();
        assert!(matches!(refusal, SolveError::Unstable { limit, .. } if limit == sharp));
        assert!(refusal.to_string().contains(&format!("{sharp:.4e}")));
        let overflow = system.solve(Scheme::ForwardEuler, 3.0 * sharp, &[1e4 * sharp], reckless).unwrap_err();
        assert!(
            matches!(overflow, SolveError::BlowUp { time } if time > 600.0 * sharp && time < 1200.0 * sharp)
        );
    });
}
