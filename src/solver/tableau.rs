//! The Butcher tableau of the implicit part of ARK4(3)6L\[2\]SA, from Kennedy and Carpenter (2003).
//!
//! It is an ESDIRK method: the first stage is explicit, and the five others share the diagonal `γ`.
//! It has order 4 with an embedded order 3, is L-stable, and is stiffly accurate: the last stage is the
//! step's result.

use std::sync::LazyLock;

pub(super) const STAGES: usize = 6;
pub(super) const ORDER: u8 = 4;
pub(super) const GAMMA: f64 = 0.25;

pub(super) const C: [f64; STAGES] = [0.0, 1.0 / 2.0, 83.0 / 250.0, 31.0 / 50.0, 17.0 / 20.0, 1.0];

/// Each row up to its diagonal.
pub(super) const A: [&[f64]; STAGES] = [
    &[],
    &[1.0 / 4.0],
    &[8611.0 / 62500.0, -1743.0 / 31250.0],
    &[5012029.0 / 34652500.0, -654441.0 / 2922500.0, 174375.0 / 388108.0],
    &[
        15267082809.0 / 155376265600.0,
        -71443401.0 / 120774400.0,
        730878875.0 / 902184768.0,
        2285395.0 / 8070912.0,
    ],
    &[82889.0 / 524892.0, 0.0, 15625.0 / 83664.0, 69875.0 / 102672.0, -2260.0 / 8211.0],
];

/// The weights of the embedded method.
const EMBEDDED: [f64; STAGES] = [
    4586570599.0 / 29645900160.0,
    0.0,
    178811875.0 / 945068544.0,
    814220225.0 / 1159782912.0,
    -3700637.0 / 11593932.0,
    61727.0 / 225920.0,
];

/// The weight of a stage in the step's result.
pub(super) fn weight(stage: usize) -> f64 {
    A[STAGES - 1].get(stage).copied().unwrap_or(GAMMA)
}

/// The weight of each slope in the mean of the stages, `Σᵢ bᵢ aᵢⱼ`.
pub(super) static MEAN_WEIGHTS: LazyLock<[f64; STAGES]> = LazyLock::new(|| {
    std::array::from_fn(|slope| {
        let own = if slope == 0 { 0.0 } else { weight(slope) * GAMMA };
        own + (slope + 1..STAGES).map(|stage| weight(stage) * A[stage][slope]).sum::<f64>()
    })
});

/// The weights of the error estimate.
pub(super) fn error_weights() -> [f64; STAGES] {
    std::array::from_fn(|stage| weight(stage) - EMBEDDED[stage])
}

/// The stability function: one step of `y′ = λ y` from 1, with `z = τ λ`.
pub(super) fn growth(z: f64) -> f64 {
    let mut stages = [1.0; STAGES];
    for stage in 1..STAGES {
        let known: f64 = A[stage].iter().zip(stages).map(|(a, y)| a * y).sum();
        stages[stage] = (1.0 + z * known) / (1.0 - GAMMA * z);
    }
    stages[STAGES - 1]
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    type Vector = [f64; STAGES];

    fn times_a(v: Vector) -> Vector {
        let diagonal = |stage: usize| if stage == 0 { 0.0 } else { GAMMA * v[stage] };
        from_fn(|stage| A[stage].iter().zip(v).map(|(a, v)| a * v).sum::<f64>() + diagonal(stage))
    }

    fn product(a: Vector, b: Vector) -> Vector {
        from_fn(|stage| a[stage] * b[stage])
    }

    #[test]
    fn the_order_conditions_hold() {
        let squares = product(C, C);
        let trees = [
            ([1.0; STAGES], 1.0),
            (C, 2.0),
            (squares, 3.0),
            (times_a(C), 6.0),
            (product(squares, C), 4.0),
            (product(C, times_a(C)), 8.0),
            (times_a(squares), 12.0),
            (times_a(times_a(C)), 24.0),
        ];
        let holds = |weights: Vector, &(tree, density): &(Vector, f64)| {
            (product(weights, tree).iter().sum::<f64>() - 1.0 / density).abs() < 1e-15
        };
        assert!(trees.iter().all(|tree| holds(from_fn(weight), tree)));
        assert!(trees[..4].iter().all(|tree| holds(EMBEDDED, tree)) && !holds(EMBEDDED, &trees[4]));
        assert!(times_a([1.0; STAGES]).iter().zip(C).all(|(sum, c)| (sum - c).abs() < 1e-15));
    }

    #[test]
    fn stiff_modes_die_in_one_step() {
        assert!((growth(-0.1) - libm::exp(-0.1)).abs() < 1e-7);
        assert!(growth(-1e9).abs() < 1e-7);
    }
}
