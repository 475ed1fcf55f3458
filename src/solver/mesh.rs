//! The mesh: the nodes of each layer, with a node on both sides of every interface.
//!
//! A position in a layer is an offset from that layer's left edge. The finite volume of a node
//! reaches halfway to each neighbour.

use std::ops::Range;
use std::sync::Arc;

use crate::limits::MAX_NODES;
use crate::numeric::{extent, lagrange_weight};
use crate::problem::{Place, Problem, ProblemError, ProblemErrorKind, Sign};
use crate::text::brief;

/// Empirical: a spacing that fits a layer to within this share fits it, and gains no interval by rounding.
const FIT_ROUNDING: f64 = 1e-12;
/// The nodes that a cubic passes through.
const CUBIC_NODES: usize = 4;

/// The nodes of each layer of one problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    layers: Vec<LayerMesh>,
    /// The index of each layer's first node in a profile, and last the number of nodes.
    firsts: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LayerMesh {
    /// Equal intervals, as in the paper. Their nodes are computed when needed.
    Uniform { thickness: f64, intervals: usize },
    /// The offset of every node, rising from 0 to the thickness.
    Graded(Arc<[f64]>),
}

/// A part of a layer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub offset: f64,
    pub width: f64,
}

/// Lagrange's weights on a few nodes of a profile.
#[derive(Clone, Debug)]
pub(crate) struct Stencil {
    nodes: Range<usize>,
    nearest: usize,
    weights: [f64; CUBIC_NODES],
}

impl Stencil {
    /// Departures from one node are weighted, so that a constant stays exact.
    pub(crate) fn apply(&self, profile: &[f64]) -> f64 {
        let base = profile[self.nearest];
        let terms = profile[self.nodes.clone()].iter().zip(self.weights);
        base + terms.map(|(value, weight)| weight * (value - base)).sum::<f64>()
    }
}

impl Mesh {
    /// A mesh with the given number of equal intervals in each layer.
    ///
    /// # Errors
    /// If there is not one positive count for each layer, or the mesh is beyond the limit on nodes.
    pub fn new(problem: &Problem, intervals: &[usize]) -> Result<Self, ProblemError> {
        let layers = problem.layers.len();
        if intervals.len() != layers || intervals.contains(&0) {
            let message = format!("give one count of at least 1 for each of the {layers} layers");
            return Err(ProblemError::new(ProblemErrorKind::InvalidValue, message));
        }
        Self::from_counts(problem, intervals.iter().map(|&count| count as f64).collect())
    }

    /// A mesh with the same number of equal intervals in every layer.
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
        let count = |thickness: f64| (thickness / spacing * (1.0 - FIT_ROUNDING)).ceil().max(1.0);
        Self::from_counts(problem, problem.layers.iter().map(|layer| count(layer.thickness)).collect())
    }

    /// A mesh with these nodes: for each layer, their distances from its left edge.
    ///
    /// # Errors
    /// If a layer's distances do not rise from 0 to its thickness, or the mesh is beyond the limit on nodes.
    pub fn with_nodes(problem: &Problem, offsets: Vec<Vec<f64>>) -> Result<Self, ProblemError> {
        let spans_layer = |offsets: &[f64], thickness: f64| {
            offsets.first() == Some(&0.0)
                && offsets.last() == Some(&thickness)
                && offsets.is_sorted_by(|left, right| left < right)
        };
        let is_valid = offsets.len() == problem.layers.len()
            && offsets.iter().zip(&problem.layers).all(|(own, layer)| spans_layer(own, layer.thickness));
        if !is_valid {
            let message = "give each layer nodes that rise from 0 to its thickness";
            return Err(ProblemError::new(ProblemErrorKind::InvalidValue, message));
        }
        check_node_count(offsets.iter().map(|own| own.len() as f64).sum())?;
        Ok(Self::of_layers(offsets.into_iter().map(|own| LayerMesh::Graded(own.into())).collect()))
    }

    /// Counts come as floats, so that an absurd one is refused before it can overflow.
    pub(crate) fn from_counts(problem: &Problem, counts: Vec<f64>) -> Result<Self, ProblemError> {
        check_node_count(counts.iter().map(|count| count + 1.0).sum())?;
        let mut layers = Vec::with_capacity(counts.len());
        for (layer, count) in problem.layers.iter().zip(counts) {
            layers.push(LayerMesh::Uniform { thickness: layer.thickness, intervals: count as usize });
        }
        Ok(Self::of_layers(layers))
    }

    pub(crate) fn of_layers(layers: Vec<LayerMesh>) -> Self {
        let mut firsts = vec![0];
        let mut nodes = 0;
        for layer in &layers {
            nodes += layer.intervals() + 1;
            firsts.push(nodes);
        }
        Self { layers, firsts }
    }

    /// The same mesh with a new node in the middle of every interval.
    ///
    /// # Errors
    /// If that is beyond the limit on nodes.
    pub fn bisected(&self) -> Result<Self, ProblemError> {
        check_node_count((2 * self.node_count() - self.layers.len()) as f64)?;
        Ok(Self::of_layers(self.layers.iter().map(LayerMesh::bisected).collect()))
    }

    /// The mesh of every second node. Each layer must have an even number of intervals.
    pub(crate) fn coarsened(&self) -> Self {
        Self::of_layers(self.layers.iter().map(LayerMesh::coarsened).collect())
    }

    /// The same mesh on a problem whose layers have other thicknesses.
    pub(crate) fn stretched_over(&self, problem: &Problem) -> Self {
        let layers = self.layers.iter().zip(&problem.layers);
        Self::of_layers(layers.map(|(own, layer)| own.stretched_to(layer.thickness)).collect())
    }

    /// The number of intervals in each layer.
    pub fn intervals(&self) -> Vec<usize> {
        self.layers.iter().map(LayerMesh::intervals).collect()
    }

    /// The number of values in a profile: interfaces count twice.
    pub fn node_count(&self) -> usize {
        self.firsts[self.layers.len()]
    }

    /// Every node of the mesh on `problem`, in the order of a profile.
    pub fn places<'a>(&'a self, problem: &'a Problem) -> impl Iterator<Item = Place> + 'a {
        self.nodes()
            .take_while(|&(layer, _)| layer < problem.layers.len())
            .map(|(layer, node)| problem.place(layer, self.offset(layer, node)))
    }

    pub(crate) fn fits(&self, problem: &Problem) -> bool {
        self.layers.iter().map(LayerMesh::thickness).eq(problem.layers.iter().map(|layer| layer.thickness))
    }

    /// Every layer and node index, in the order of a profile.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let nodes_of = |layer: usize| (0..=self.intervals_in(layer)).map(move |node| (layer, node));
        (0..self.layers.len()).flat_map(nodes_of)
    }

    /// Where a layer's nodes lie in a profile.
    pub(crate) fn range(&self, layer: usize) -> Range<usize> {
        self.firsts[layer]..self.firsts[layer + 1]
    }

    pub(crate) fn layer_count(&self) -> usize {
        self.layers.len()
    }

    pub(crate) fn intervals_in(&self, layer: usize) -> usize {
        self.layers[layer].intervals()
    }

    /// The mean width of a layer's intervals.
    pub(crate) fn spacing(&self, layer: usize) -> f64 {
        self.layers[layer].thickness() / self.intervals_in(layer) as f64
    }

    /// The widths of a layer's narrowest interval and its widest.
    pub(crate) fn spacing_range(&self, layer: usize) -> (f64, f64) {
        match &self.layers[layer] {
            LayerMesh::Uniform { .. } => (self.spacing(layer), self.spacing(layer)),
            LayerMesh::Graded(offsets) => extent(offsets.windows(2).map(|pair| pair[1] - pair[0])),
        }
    }

    pub(crate) fn offset(&self, layer: usize, node: usize) -> f64 {
        match &self.layers[layer] {
            LayerMesh::Uniform { thickness, intervals } => thickness * (node as f64 / *intervals as f64),
            LayerMesh::Graded(offsets) => offsets[node],
        }
    }

    /// The distance from `node` to the next one.
    pub(crate) fn width_after(&self, layer: usize, node: usize) -> f64 {
        match &self.layers[layer] {
            LayerMesh::Uniform { .. } => self.spacing(layer),
            LayerMesh::Graded(offsets) => offsets[node + 1] - offsets[node],
        }
    }

    /// The width of the interval that holds a place.
    pub(crate) fn width_at(&self, place: Place) -> f64 {
        let (node, _) = self.layers[place.layer].locate(place.offset);
        self.width_after(place.layer, node.min(self.intervals_in(place.layer) - 1))
    }

    /// The offset of the face halfway from `node` to the next one.
    pub(crate) fn face_after(&self, layer: usize, node: usize) -> f64 {
        match &self.layers[layer] {
            LayerMesh::Uniform { .. } => (node as f64 + 0.5) * self.spacing(layer),
            LayerMesh::Graded(offsets) => offsets[node].midpoint(offsets[node + 1]),
        }
    }

    /// A node's finite volume. At the edge of a layer it has only one half.
    pub(crate) fn volume_around(&self, layer: usize, node: usize) -> Extent {
        let is_first = node == 0;
        let is_last = node == self.intervals_in(layer);
        let before = if is_first { 0.0 } else { self.width_after(layer, node - 1) };
        let after = if is_last { 0.0 } else { self.width_after(layer, node) };
        let offset = if is_first { 0.0 } else { self.face_after(layer, node - 1) };
        Extent { offset, width: (before + after) / 2.0 }
    }

    /// A profile's value at any place, linear between nodes.
    pub(crate) fn interpolate(&self, profile: &[f64], place: Place) -> f64 {
        let values = &profile[self.range(place.layer)];
        let (node, fraction) = self.layers[place.layer].locate(place.offset);
        let rise = match values.get(node + 1) {
            Some(next) => next - values[node],
            None => 0.0,
        };
        values[node] + fraction * rise
    }

    /// The weights that give a profile's value at any place, on the cubic through the four nearest nodes of its layer.
    pub(crate) fn cubic_at(&self, place: Place) -> Stencil {
        let (node, _) = self.layers[place.layer].locate(place.offset);
        let nodes = self.range(place.layer);
        let count = nodes.len().min(CUBIC_NODES);
        let first = node.saturating_sub(1).min(nodes.len() - count);
        let offset = |index: usize| self.offset(place.layer, first + index);
        let mut weights = [0.0; CUBIC_NODES];
        for (own, weight) in weights.iter_mut().enumerate().take(count) {
            *weight = lagrange_weight(own, 0..count, offset, place.offset);
        }
        Stencil {
            nodes: nodes.start + first..nodes.start + first + count,
            nearest: nodes.start + node,
            weights,
        }
    }

    /// From a profile on a bisected mesh, the one on the mesh before: every second value of each layer.
    pub(crate) fn coarsen(&self, profile: &[f64]) -> Vec<f64> {
        let kept_of = |layer: usize| profile[self.range(layer)].iter().step_by(2).copied();
        (0..self.layers.len()).flat_map(kept_of).collect()
    }
}

impl LayerMesh {
    fn intervals(&self) -> usize {
        match self {
            Self::Uniform { intervals, .. } => *intervals,
            Self::Graded(offsets) => offsets.len() - 1,
        }
    }

    fn thickness(&self) -> f64 {
        match self {
            Self::Uniform { thickness, .. } => *thickness,
            Self::Graded(offsets) => offsets[offsets.len() - 1],
        }
    }

    fn stretched_to(&self, thickness: f64) -> Self {
        let own = self.thickness();
        match self {
            _ if own == thickness => self.clone(),
            &Self::Uniform { intervals, .. } => Self::Uniform { thickness, intervals },
            Self::Graded(offsets) => {
                Self::Graded(offsets.iter().map(|offset| offset / own * thickness).collect())
            }
        }
    }

    fn bisected(&self) -> Self {
        match self {
            &Self::Uniform { thickness, intervals } => Self::Uniform { thickness, intervals: 2 * intervals },
            Self::Graded(offsets) => {
                let halves = offsets.windows(2).flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])]);
                Self::Graded(halves.chain([self.thickness()]).collect())
            }
        }
    }

    fn coarsened(&self) -> Self {
        match self {
            &Self::Uniform { thickness, intervals } => Self::Uniform { thickness, intervals: intervals / 2 },
            Self::Graded(offsets) => Self::Graded(offsets.iter().step_by(2).copied().collect()),
        }
    }

    /// The last node at or before `offset`, and how far that lies towards the next.
    fn locate(&self, offset: f64) -> (usize, f64) {
        match self {
            &Self::Uniform { thickness, intervals } => {
                let scaled = offset / thickness * intervals as f64;
                let node = (scaled as usize).min(intervals);
                (node, scaled - node as f64)
            }
            Self::Graded(offsets) => {
                let node = offsets.partition_point(|&own| own <= offset).saturating_sub(1);
                match offsets.get(node + 1) {
                    Some(next) => (node, (offset - offsets[node]) / (next - offsets[node])),
                    None => (node, 0.0),
                }
            }
        }
    }
}

pub(crate) fn check_node_count(nodes: f64) -> Result<(), ProblemError> {
    if nodes <= MAX_NODES as f64 {
        return Ok(());
    }
    let message = format!("a mesh of {} nodes is beyond the limit of {MAX_NODES} nodes", brief(nodes));
    Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message))
}
