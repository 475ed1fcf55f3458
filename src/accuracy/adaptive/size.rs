//! A first guess at the range of `u`, which steps need before the solution is known.

use super::job::Job;
use crate::formula::Interval;
use crate::numeric::max_abs;
use crate::problem::{Coupling, Side};

/// Empirical: the most gaps between features to look into, in each of `x` and `t`.
const MOST_LOOKS: usize = 24;
/// The golden section of a gap, where no simple wave vanishes.
const LOOK_FRACTION: f64 = 0.381_966_011_250_105;
/// Empirical: times at which the ends are looked at besides.
const END_LOOKS: u32 = 16;

/// The range of the `initial` values and of the ends' drives, or what a flux or a source adds if that is more.
pub(super) fn likely_range(job: &Job, initial: Interval) -> f64 {
    let problem = job.problem;
    let landmarks: Vec<f64> = job.timeline.times().collect();
    let spans = some_gaps(&landmarks);
    let mut values = vec![initial.low, initial.high];
    let mut changes = Vec::new();

    for side in Side::BOTH {
        let end = &problem.ends[side];
        let layer = &problem.layers[problem.end_layer(side)];
        let scattered =
            (1..=END_LOOKS).map(|look| (job.end * (f64::from(look) * LOOK_FRACTION).fract(), job.end));
        for (time, duration) in spans.iter().map(|&span| (inside(span), span.width())).chain(scattered) {
            let x = problem.end_position(side);
            let mut inflow =
                end.law.as_ref().map_or(0.0, |law| law.eval(x, time, layer.initial.at_position(x)));
            match end.coupling {
                Coupling::Fixed | Coupling::Exchange(_) | Coupling::Bath(_) => values.push(end.drive(time)),
                Coupling::Flux => inflow += end.drive(time),
            }
            values.extend(end.law.as_ref().and_then(|_| end.given.target(time)));
            let depth = (layer.diffusivity * duration).sqrt().min(layer.thickness);
            // A flow carries an inflow off before it can build up.
            changes.push(inflow * depth / (layer.conductivity + problem.flow.abs() * depth));
        }
    }
    for (index, layer) in problem.layers.iter().enumerate().filter(|(_, layer)| !layer.source.is_zero()) {
        let mut cuts = vec![0.0, layer.thickness];
        cuts.extend(&job.features.offsets[index]);
        cuts.extend(
            layer.pieces.iter().filter(|piece| piece.jumps).map(|piece| piece.to - problem.edges[index]),
        );
        cuts.sort_by(f64::total_cmp);
        for part in some_gaps(&cuts) {
            let x = problem.position(index, inside(part));
            let u = layer.initial.at_position(x);
            for &span in &spans {
                // A source heats for as long as it lasts, or until the heat has spread beyond it.
                let duration = span.width().min(part.width() * part.width() / layer.diffusivity);
                changes.push(layer.source.eval(x, inside(span), u) * duration);
            }
        }
    }
    let finite = |values: Vec<f64>| values.into_iter().filter(|value| value.is_finite());
    let given = Interval::around(finite(values)).width();
    // A reaction soon limits what a source does, so the data are the better guide where they have a range.
    if given > 0.0 && !problem.is_linear() { given } else { given.max(max_abs(finite(changes))) }
}

fn some_gaps(cuts: &[f64]) -> Vec<Interval> {
    // An odd stride meets both states of data that alternate.
    let stride = cuts.len().div_ceil(MOST_LOOKS) | 1;
    cuts.windows(2).step_by(stride).map(|pair| Interval::new(pair[0], pair[1])).collect()
}

fn inside(gap: Interval) -> f64 {
    gap.low + LOOK_FRACTION * gap.width()
}
