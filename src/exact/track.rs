//! The exact solution over a whole run, as pieces for a recorder: one band of time after another.

use super::common::{ACCURACY, opening_readings, unavailable};
use super::dial::Dials;
use super::hyperbola::{CONTOUR, Knot, PIECES, SECOND_CONTOUR, SPAN};
use super::laplace::Exact;
use crate::formula::Interval;
use crate::numeric::{Complex, extent};
use crate::problem::{Coupling, Gauge, Problem, Side};
use crate::quintic::Quintic;
use crate::solver::SolveError;
use crate::trace::{Pieces, Recorder, Stretch, Track, Watch};

/// Empirical: for formulas, the bands start by this share of the run, and of the problem's quickest time scale.
const SHARE_OF_RUN: f64 = 1e-6;
const SHARE_OF_TIME_SCALE: f64 = 1e-3;
/// Empirical: but no sooner than this share of the run.
const LEAST_SHARE_OF_RUN: f64 = 1e-30;
/// Empirical: the rounding of a gauge, as a share of its natural size.
const ROUNDING: f64 = 1e-11;
/// Empirical: and as a share of the constant that the transform leaves out.
const OFFSET_ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Empirical: two contours confirm each other if they differ by this share of the stated error at most.
const CONFIRMATION: f64 = 0.3;

impl Exact<'_> {
    /// Follows the gauges from time 0 to the watch's end.
    pub(crate) fn track(&self, watch: &Watch) -> Result<Track, SolveError> {
        let mut recorder = Recorder::new(watch, opening_readings(self.problem, &watch.gauges))?;
        let dials = Dials::new(self, &watch.gauges);
        let mut stretches = Vec::new();
        let mut start = 0.0;
        for end in band_ends(self.problem, watch) {
            let band = Band::new(self.problem, &dials, end)?;
            if start == 0.0 {
                start = end / SPAN;
                let opening = band.opening(&watch.gauges, recorder.first_readings());
                recorder.add(Interval::new(0.0, start), &opening)?;
            }
            for piece in 0..PIECES {
                band.set_stretches(piece, &mut stretches);
                let span = Interval::new(start, end * CONTOUR.knots[piece + 1].time);
                recorder.add(span, &stretches)?;
                start = span.high;
            }
        }
        Ok(recorder.finish(&stretches))
    }

    /// Adds the gauges over those bands alone that hold one of `times`, and gives their number.
    pub(crate) fn follow_at(
        &self,
        gauges: &[Gauge],
        times: &[f64],
        pieces: &mut Pieces,
    ) -> Result<usize, SolveError> {
        let latest_before =
            |limit: f64| times.iter().copied().filter(|&time| time > 0.0 && time < limit).reduce(f64::max);
        let ends: Vec<f64> =
            std::iter::successors(latest_before(f64::INFINITY), |end| latest_before(end / SPAN)).collect();
        let dials = Dials::new(self, gauges);
        let mut stretches = Vec::new();
        for &end in ends.iter().rev() {
            if self.problem.is_far_from_normal() {
                self.check_accuracy(end)?;
            }
            let band = Band::new(self.problem, &dials, end)?;
            for (piece, knots) in CONTOUR.knots.windows(2).enumerate() {
                band.set_stretches(piece, &mut stretches);
                pieces.push(Interval::new(end * knots[0].time, end * knots[1].time), stretches.drain(..));
            }
        }
        Ok(ends.len())
    }
}

/// The ends of the bands, ascending to that of the watch.
fn band_ends(problem: &Problem, watch: &Watch) -> Vec<f64> {
    let read = watch.row_times.iter().chain(&watch.sample_times).copied();
    let (mut earliest, _) = extent(read.filter(|&time| time > 0.0));
    let mut end = watch.end();
    if watch.has_formulas() {
        let quickest = SHARE_OF_TIME_SCALE * quickest_time_scale(problem, &watch.gauges);
        earliest = earliest.min(quickest.clamp(LEAST_SHARE_OF_RUN * end, SHARE_OF_RUN * end));
    }
    let mut ends = Vec::new();
    while end >= earliest && end > 0.0 {
        ends.push(end);
        end /= SPAN;
    }
    ends.reverse();
    ends
}

/// The shortest time in which anything in the problem happens, or reaches a gauge.
fn quickest_time_scale(problem: &Problem, gauges: &[Gauge]) -> f64 {
    let crossing = |layer: usize, length: f64| length * length / problem.layers[layer].diffusivity;
    // An exchange is as strong as this depth of the layer beside it.
    let exchange =
        |layer: usize, transfer: f64| crossing(layer, problem.layers[layer].conductivity / transfer);
    let mut times = Vec::new();
    for (index, layer) in problem.layers.iter().enumerate() {
        times.extend([layer.diffusion_time(), layer.decay.recip(), exchange(index, problem.flow)]);
        times.extend(
            layer.pieces.iter().filter(|piece| !piece.abrupt).map(|piece| crossing(index, piece.width())),
        );
    }
    for (index, interface) in problem.interfaces.iter().enumerate() {
        times.push(exchange(index, interface.transfer));
        times.push(exchange(index + 1, interface.transfer * interface.partition));
    }
    for side in Side::BOTH {
        let layer = problem.end_layer(side);
        match problem.ends[side].coupling {
            Coupling::Exchange(transfer) => times.push(exchange(layer, transfer)),
            Coupling::Bath(bath) => {
                // A bath holds as much as this depth of the layer.
                times.extend([
                    bath.decay.recip(),
                    crossing(layer, bath.capacity / problem.layers[layer].capacity()),
                ]);
                times.extend(
                    bath.transfer.iter().flat_map(|&own| [exchange(layer, own), bath.capacity / own]),
                );
            }
            Coupling::Fixed | Coupling::Flux => {}
        }
    }
    for gauge in gauges {
        if let Gauge::Value(place) | Gauge::Flux(place) = gauge {
            let layer = &problem.layers[place.layer];
            let edges = layer.pieces.iter().map(|piece| piece.from - place.x);
            let distances = edges.chain([place.offset, layer.thickness - place.offset]);
            times.extend(distances.map(|distance| crossing(place.layer, distance)));
        }
    }
    extent(times.into_iter().filter(|&time| time > 0.0)).0
}

/// Every gauge over one band.
struct Band {
    end: f64,
    curves: Vec<Curve>,
}

struct Curve {
    offset: f64,
    /// At each knot, the value less the offset and its first two derivatives.
    jets: Vec<[f64; 3]>,
    error: f64,
}

impl Band {
    fn new(problem: &Problem, dials: &Dials, end: f64) -> Result<Self, SolveError> {
        let spectra = dials.spectra(&CONTOUR.points, end)?;
        let mut curves = Vec::new();
        for (dial, spectrum) in dials.dials.iter().zip(&spectra.of_dials) {
            let size = spectrum.iter().map(Complex::l1_norm).fold(0.0, f64::max);
            let rounding = ROUNDING * dial.natural_size(&spectra, end) + OFFSET_ROUNDING * dial.offset.abs();
            let jet = |knot: &_| if dial.is_given { [0.0; 3] } else { Knot::invert(knot, spectrum) };
            curves.push(Curve {
                offset: dial.offset,
                jets: CONTOUR.knots.iter().map(jet).collect(),
                error: if dial.is_given { 0.0 } else { ACCURACY * size + rounding },
            });
        }
        let band = Self { end, curves };
        if problem.is_far_from_normal() {
            band.confirm(dials)?;
        }
        Ok(band)
    }

    /// Compares a second contour at the band's two ends, where each is at its worst.
    fn confirm(&self, dials: &Dials) -> Result<(), SolveError> {
        let second = dials.spectra(&SECOND_CONTOUR.points, self.end)?;
        for (curve, spectrum) in self.curves.iter().zip(&second.of_dials) {
            for knot in [0, PIECES] {
                let difference = SECOND_CONTOUR.knots[knot].invert(spectrum)[0] - curve.jets[knot][0];
                if difference.abs() > CONFIRMATION * curve.error {
                    return Err(unavailable("cannot be confirmed between the times of this problem"));
                }
            }
        }
        Ok(())
    }

    fn set_stretches(&self, piece: usize, stretches: &mut Vec<Stretch>) {
        let width = CONTOUR.knots[piece + 1].time - CONTOUR.knots[piece].time;
        let in_piece = |[value, slope, bend]: [f64; 3]| [value, slope * width, bend * width * width];
        stretches.clear();
        for &Curve { offset, ref jets, error } in &self.curves {
            let change = Quintic::joining(in_piece(jets[piece]), in_piece(jets[piece + 1]));
            stretches.push(Stretch {
                curve: Quintic::constant(offset) + change,
                errors: [error; 2],
                drifts: [error, 0.0],
            });
        }
    }

    /// From time 0 to the first band. Nothing turns so early, so each gauge stays between its two ends.
    fn opening(&self, gauges: &[Gauge], initial: &[f64]) -> Vec<Stretch> {
        let stretch = |((curve, gauge), &start): ((&Curve, &Gauge), &f64)| {
            let end = curve.offset + curve.jets[0][0];
            let errors = [0.0, curve.error];
            if start.is_finite() {
                return Stretch {
                    curve: Quintic::line(start, end),
                    errors,
                    drifts: [(end - start) / 2.0, 0.0],
                };
            }
            // An infinite flux falls like 1 / √t, whose mean is twice its last value. A total says so exactly.
            let total = match gauge {
                Gauge::EndFlux(side) => gauges.iter().position(|other| *other == Gauge::Total(*side)),
                _ => None,
            };
            let (mean, drift) = match total.map(|index| &self.curves[index]) {
                Some(total) => (total.jets[0][0] * SPAN / self.end, total.error * SPAN / self.end),
                None => (2.0 * end, SHARE_OF_TIME_SCALE.sqrt() * end),
            };
            Stretch { curve: Quintic::constant(mean), errors: [(mean - end).abs(); 2], drifts: [drift, 0.0] }
        };
        self.curves.iter().zip(gauges).zip(initial).map(stretch).collect()
    }
}
