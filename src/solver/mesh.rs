//! The mesh: evenly spaced nodes in each layer, with a node on both sides of every interface.

use std::ops::Range;

use crate::limits::MAX_NODES;
use crate::numeric::polynomial_through;
use crate::problem::{Place, Problem, ProblemError, ProblemErrorKind, Sign};
use crate::text::brief;

/// A number of equal intervals for each layer of one problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    /// The index of each layer's first node in a profile, and last the number of nodes.
    firsts: Vec<usize>,
    thicknesses: Vec<f64>,
}

impl Mesh {
    /// A mesh with the given number of intervals in each layer.
    ///
    /// # Errors
    /// If there is not one positive count for each layer, or the mesh is beyond the limit on nodes.
    pub fn new(problem: &Problem, intervals: &[usize]) -> Result<Self, ProblemError> {
        let layers = problem.layers.len();
        if intervals.len() != layers || intervals.contains(&0) {
            return Err(ProblemError::new(
                ProblemErrorKind::InvalidValue,
                format!("give one count of at least 1 for each of the {layers} layers"),
            ));
        }
        Self::from_counts(problem, intervals.iter().map(|&count| count as f64).collect())
    }

    /// A mesh with the same number of intervals in every layer.
    ///
    /// # Errors
    /// As [`Mesh::new`].
    pub fn uniform(problem: &Problem, intervals: usize) -> Result<Self, ProblemError> {
        Self::new(problem, &vec![intervals; problem.layers.len()])
    }

    /// A mesh with this spacing, rounded down to fit each layer.
    ///
    /// # Errors
    /// If the spacing is not positive, or the mesh is beyond the limit on nodes.
    pub fn with_spacing(problem: &Problem, spacing: f64) -> Result<Self, ProblemError> {
        Sign::Positive.check("spacing", spacing)?;
        // A spacing that fits but for rounding must not gain an interval.
        let fit = |thickness: f64| (thickness / spacing * (1.0 - 1e-12)).ceil().max(1.0);
        Self::from_counts(problem, problem.layers.iter().map(|layer| fit(layer.thickness)).collect())
    }

    /// Counts come as floats, so that an absurd one is refused before it can overflow.
    pub(crate) fn from_counts(problem: &Problem, counts: Vec<f64>) -> Result<Self, ProblemError> {
        let nodes: f64 = counts.iter().map(|count| count + 1.0).sum();
        if nodes.is_nan() || nodes > MAX_NODES as f64 {
            let nodes = brief(nodes);
            return Err(ProblemError::new(
                ProblemErrorKind::BeyondLimit,
                format!("a mesh of {nodes} nodes is beyond the limit of {MAX_NODES} nodes"),
            ));
        }
        let mut firsts = vec![0];
        for count in counts {
            firsts.push(firsts[firsts.len() - 1] + count as usize + 1);
        }
        Ok(Self { firsts, thicknesses: problem.layers.iter().map(|layer| layer.thickness).collect() })
    }

    /// The number of intervals in each layer.
    pub fn intervals(&self) -> Vec<usize> {
        (0..self.thicknesses.len()).map(|layer| self.intervals_in(layer)).collect()
    }

    /// The number of values in a profile: interfaces count twice.
    pub fn node_count(&self) -> usize {
        self.firsts[self.thicknesses.len()]
    }

    /// Every node of the mesh on `problem`, in the order of a profile.
    pub fn places<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = Place> + 'a {
        self.nodes()
            .take_while(|&(layer, _)| layer < problem.layers.len())
            .map(|(layer, node)| problem.place(layer, self.offset(layer, node)))
    }

    pub(crate) fn fits(&self, problem: &Problem) -> bool {
        self.thicknesses.iter().eq(problem.layers.iter().map(|layer| &layer.thickness))
    }

    /// Every layer and node index, in the order of a profile.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.thicknesses.len())
            .flat_map(|layer| (0..=self.intervals_in(layer)).map(move |node| (layer, node)))
    }

    /// Where a layer's nodes lie in a profile.
    pub(crate) fn range(&self, layer: usize) -> Range<usize> {
        self.firsts[layer]..self.firsts[layer + 1]
    }

    pub(crate) fn intervals_in(&self, layer: usize) -> usize {
        self.range(layer).len() - 1
    }

    pub(crate) fn spacing(&self, layer: usize) -> f64 {
        self.thicknesses[layer] / self.intervals_in(layer) as f64
    }

    pub(crate) fn offset(&self, layer: usize, node: usize) -> f64 {
        self.thicknesses[layer] * (node as f64 / self.intervals_in(layer) as f64)
    }

    /// A profile's value at any place, linear between nodes.
    pub(crate) fn interpolate(&self, profile: &[f64], place: Place) -> f64 {
        let (values, intervals) = (&profile[self.range(place.layer)], self.intervals_in(place.layer));
        let scaled = place.offset / self.thicknesses[place.layer] * intervals as f64;
        let node = (scaled as usize).min(intervals);
        let rise = values.get(node + 1).map_or(0.0, |next| next - values[node]);
        values[node] + (scaled - node as f64) * rise
    }

    /// A profile's value at any place, on the cubic through the four nearest nodes of its layer.
    pub(crate) fn interpolate_cubically(&self, profile: &[f64], place: Place) -> f64 {
        let values = &profile[self.range(place.layer)];
        let scaled = place.offset / self.thicknesses[place.layer] * self.intervals_in(place.layer) as f64;
        let first = (scaled as usize).saturating_sub(1).min(values.len().saturating_sub(4));
        let nearest = values.iter().enumerate().skip(first).take(4);
        let points: Vec<(f64, f64)> = nearest.map(|(node, &value)| (node as f64, value)).collect();
        polynomial_through(&points, scaled)
    }
}
