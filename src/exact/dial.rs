//! Reads gauges off the Laplace transform.

use super::common::integrate_over;
use super::grid::Grid;
use super::laplace::Exact;
use super::transform::{Transform, tapped_transform};
use crate::numeric::{Complex, reciprocal, without_negative_zero};
use crate::problem::{Gauge, Place, Problem, Side};
use crate::solver::SolveError;

/// One gauge, as the transform shows it.
pub(super) struct Dial {
    gauge: Gauge,
    /// The index of its first place among those of all the dials.
    first_place: usize,
    /// The constant that the transform leaves out.
    pub offset: f64,
    /// Whether that is all of it, as at a fixed end.
    pub is_given: bool,
    /// Its size for a unit range of `u`; a total's for a unit of time too.
    natural_size: f64,
}

pub(super) struct Dials<'a> {
    exact: &'a Exact<'a>,
    pub dials: Vec<Dial>,
    places: Vec<Place>,
}

/// `s` times the transforms at every point of a contour.
pub(super) struct Spectra {
    /// For each dial.
    pub of_dials: Vec<Vec<Complex>>,
    /// The largest of those of `u`, anywhere.
    range: f64,
}

impl<'a> Dials<'a> {
    pub(super) fn new(exact: &'a Exact, gauges: &[Gauge]) -> Self {
        let problem = exact.problem;
        let content_of = |layers| integrate_over(problem, layers, |layer, _| exact.levels[layer]);
        let capacity = integrate_over(problem, 0..problem.layers.len(), |_, _| 1.0);
        let conductance = problem.resistance().recip() + problem.flow.abs();
        let mut places = Vec::new();
        let mut dials = Vec::new();
        for &gauge in gauges {
            let first_place = places.len();
            let (given, offset, natural_size) = match gauge {
                Gauge::Value(place) => {
                    places.push(place);
                    (problem.fixed_value(place.layer, place.offset), exact.levels[place.layer], 1.0)
                }
                Gauge::Flux(place) => {
                    places.push(place);
                    (None, 0.0, conductance)
                }
                Gauge::EndFlux(side) => (given_flux(problem, side), 0.0, conductance),
                Gauge::Total(side) => {
                    (given_flux(problem, side).filter(|&flux| flux == 0.0), 0.0, conductance)
                }
                Gauge::Content => (None, content_of(0..problem.layers.len()), capacity),
                Gauge::Reservoir(side) => {
                    let partition = partition_of(problem, side);
                    (None, exact.levels[problem.end_layer(side)] / partition, partition.recip())
                }
                Gauge::LayerContent(layer) => {
                    places.extend([0.0, problem.layers[layer].thickness].map(|at| problem.place(layer, at)));
                    (None, content_of(layer..layer + 1), capacity)
                }
            };
            let offset = given.unwrap_or(offset);
            dials.push(Dial { gauge, first_place, offset, is_given: given.is_some(), natural_size });
        }
        Self { exact, dials, places }
    }

    /// For the band that ends at `time`, from the points of a contour that ends at 1.
    pub(super) fn spectra(&self, points: &[Complex], time: f64) -> Result<Spectra, SolveError> {
        let Exact { problem, levels } = self.exact;
        let mut spectra = Spectra { of_dials: vec![Vec::new(); self.dials.len()], range: 0.0 };
        for s in points.iter().map(|point| point / time) {
            // A grid for one frequency has far fewer cuts near an axis than one for all.
            let grid = Grid::new(problem, &[s], &self.places)?;
            let cuts = grid.indices(&self.places);
            let transform = tapped_transform(problem, &grid, levels, s);
            for (spectrum, dial) in spectra.of_dials.iter_mut().zip(&self.dials) {
                spectrum.push(dial.read(problem, &transform, &cuts[dial.first_place..], s));
            }
            spectra.range = transform.values.iter().map(Complex::l1_norm).fold(spectra.range, f64::max);
        }
        let is_finite = spectra.of_dials.iter().flatten().all(|value| value.is_finite());
        if is_finite { Ok(spectra) } else { Err(SolveError::OutOfRange) }
    }
}

impl Dial {
    /// `cuts` start with those of its own places.
    fn read(&self, problem: &Problem, transform: &Transform, cuts: &[usize], s: Complex) -> Complex {
        let end_flux = |side: Side| match given_flux(problem, side) {
            Some(flux) => flux.into(),
            None => transform.flows[side] / problem.end_area(side),
        };
        match self.gauge {
            _ if self.is_given => Complex::ZERO,
            Gauge::Value(_) => transform.values[cuts[0]],
            Gauge::Flux(place) => transform.taps[cuts[0]].flow / problem.geometry.area(place.x),
            Gauge::EndFlux(side) => end_flux(side),
            Gauge::Total(side) => end_flux(side) * reciprocal(s),
            Gauge::Content => transform.content,
            Gauge::Reservoir(side) => transform.baths[side] / partition_of(problem, side),
            Gauge::LayerContent(_) => transform.taps[cuts[1]].content - transform.taps[cuts[0]].content,
        }
    }

    /// The size that the whole solution gives it in the band that ends at `time`, which sets its rounding.
    pub(super) fn natural_size(&self, spectra: &Spectra, time: f64) -> f64 {
        let duration = if matches!(self.gauge, Gauge::Total(_)) { time } else { 1.0 };
        self.natural_size * spectra.range * duration
    }
}

fn partition_of(problem: &Problem, side: Side) -> f64 {
    problem.ends[side].bath().map_or(f64::NAN, |bath| bath.partition)
}

fn given_flux(problem: &Problem, side: Side) -> Option<f64> {
    problem.ends[side].gives_flux().then(|| without_negative_zero(problem.initial_end_flux(side)))
}
