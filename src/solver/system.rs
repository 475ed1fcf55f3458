//! Assembly: the finite volume equations as a chain of cells joined by links.
//!
//! Cell `p` obeys `mass · v′ = flow[p−1] − flow[p] − loss · v + sources`. The two nodes of a
//! perfect interface share a cell. The first and last cells are not unknowns: they hold the drives
//! of the ends, which are the end nodes themselves where `u` is fixed. Dividing each equation by
//! its mass gives the paper's rows.

use std::ops::Range;

use super::source::Sources;
use super::{Mesh, SolveError};
use crate::problem::{Coupling, Problem, ProblemError, ProblemErrorKind, Side};

/// Carries the flow `left · v[p] − right · v[p+1]` from cell `p` to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub left: f64,
    pub right: f64,
}

/// How a layer's nodes map to cells.
#[derive(Clone, Copy, Debug)]
struct Span {
    first_cell: usize,
    /// `u / v` at the layer's first and last node: not 1 where a partition eliminated the node.
    weights: [f64; 2],
}

/// One row of `du/dt = A u + b`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The coefficient of the unknown before; 0 in the first row.
    pub lower: f64,
    /// The coefficient of the row's own unknown.
    pub diagonal: f64,
    /// The coefficient of the unknown after; 0 in the last row.
    pub upper: f64,
    /// The entry of `b` at time 0, without sources that depend on `t` or `u`.
    pub constant: f64,
}

/// A problem discretised in space.
#[derive(Clone, Debug)]
pub struct System<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) mesh: Mesh,
    pub(crate) mass: Vec<f64>,
    pub(crate) loss: Vec<f64>,
    pub(crate) links: Vec<Link>,
    pub(super) sources: Sources,
    spans: Vec<Span>,
}

impl<'a> System<'a> {
    /// Assembles the finite volume equations.
    ///
    /// # Errors
    /// If the mesh was made for other layers, or a coefficient overflows.
    pub fn new(problem: &'a Problem, mesh: &Mesh) -> Result<Self, SolveError> {
        if !mesh.fits(problem) {
            return Err(ProblemError::new(
                ProblemErrorKind::OutsideStack,
                "the mesh was made for a different stack of layers",
            )
            .into());
        }
        let (spans, cells) = lay_out(problem, mesh);
        let mut system = Self {
            problem,
            mesh: mesh.clone(),
            mass: vec![0.0; cells],
            loss: vec![0.0; cells],
            links: Vec::with_capacity(cells - 1),
            sources: Sources::default(),
            spans,
        };
        system.link_end(Side::Left);
        (0..problem.layers.len()).for_each(|layer| system.add_layer(layer));
        system.link_end(Side::Right);
        system.sources = Sources::new(&system);

        let sound = |row: Row| row.diagonal.is_normal() && row.constant.is_finite();
        if system.rows().all(sound) { Ok(system) } else { Err(SolveError::OutOfRange) }
    }

    fn link_end(&mut self, side: Side) {
        let area = self.problem.end_area(side);
        let (drive, node) = match self.problem.ends[side].coupling {
            Coupling::Fixed => return,
            Coupling::Exchange(transfer) => (area * transfer, area * transfer),
            Coupling::Flux => (area, 0.0),
        };
        self.links.push(if side == Side::Left {
            Link { left: drive, right: node }
        } else {
            Link { left: node, right: drive }
        });
    }

    fn add_layer(&mut self, index: usize) {
        let Problem { geometry, layers, interfaces, edges, .. } = self.problem;
        let layer = &layers[index];
        for node in 0..=self.mesh.intervals_in(index) {
            let (cell, weight) = self.cell_of(index, node);
            let mass = weight * self.node_mass(index, node);
            self.mass[cell] += mass;
            self.loss[cell] += mass * layer.decay;
            if node > 0 {
                let face = geometry.area(edges[index] + self.mesh.face_after(index, node - 1));
                let conductance = face * layer.conductivity / self.mesh.width_after(index, node - 1);
                let before = self.cell_of(index, node - 1).1;
                self.links.push(Link { left: conductance * before, right: conductance * weight });
            }
        }
        if let Some(interface) = interfaces.get(index).filter(|interface| !interface.is_perfect()) {
            let conductance = geometry.area(edges[index + 1]) * interface.transfer;
            self.links.push(Link { left: conductance, right: conductance * interface.partition });
        }
    }

    /// The number of unknowns.
    pub fn unknowns(&self) -> usize {
        self.mass.len() - 2
    }

    /// The rows of the tridiagonal system, one for each unknown.
    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        let last = self.unknowns();
        let drives = self.problem.drives(0.0);
        self.unknown_cells().map(move |cell| {
            let (before, after, mass) = (self.links[cell - 1], self.links[cell], self.mass[cell]);
            let (lower, from_left) =
                if cell == 1 { (0.0, before.left * drives.left) } else { (before.left, 0.0) };
            let (upper, from_right) =
                if cell == last { (0.0, after.right * drives.right) } else { (after.right, 0.0) };
            Row {
                lower: lower / mass,
                diagonal: -(before.right + after.left + self.loss[cell]) / mass,
                upper: upper / mass,
                constant: (from_left + from_right + self.sources.steady[cell]) / mass,
            }
        })
    }

    pub(crate) fn unknown_cells(&self) -> Range<usize> {
        1..self.mass.len() - 1
    }

    /// A node's cell, and the ratio of the node's `u` to the cell's value.
    pub(crate) fn cell_of(&self, layer: usize, node: usize) -> (usize, f64) {
        let Span { first_cell, weights } = self.spans[layer];
        let weight = match node {
            0 => weights[0],
            _ if node == self.mesh.intervals_in(layer) => weights[1],
            _ => 1.0,
        };
        (first_cell + node, weight)
    }

    /// A node's finite volume, as an offset into its layer and a width.
    pub(super) fn node_extent(&self, layer: usize, node: usize) -> (f64, f64) {
        let volume = self.mesh.volume_around(layer, node);
        (volume.offset, volume.width)
    }

    /// `∫ C dV` over part of a layer.
    pub(super) fn mass_within(&self, layer: usize, (offset, width): (f64, f64)) -> f64 {
        let problem = self.problem;
        problem.layers[layer].capacity() * problem.geometry.volume(problem.edges[layer] + offset, width)
    }

    pub(super) fn node_mass(&self, layer: usize, node: usize) -> f64 {
        self.mass_within(layer, self.node_extent(layer, node))
    }

    /// The flow through every link.
    pub(super) fn flows(&self, state: &[f64]) -> Vec<f64> {
        self.links.iter().zip(state.windows(2)).map(|(link, pair)| link.flow(pair[0], pair[1])).collect()
    }

    /// What each cell gains from steady sources, less what decays in it.
    pub(super) fn gains(&self, state: &[f64]) -> Vec<f64> {
        (0..state.len()).map(|cell| self.sources.steady[cell] - self.loss[cell] * state[cell]).collect()
    }
}

impl Link {
    pub(super) fn flow(self, before: f64, after: f64) -> f64 {
        self.left * before - self.right * after
    }
}

/// Numbers the cells. At a perfect interface the larger of the two values is the unknown, which
/// keeps the neighbouring rows diagonally dominant.
fn lay_out(problem: &Problem, mesh: &Mesh) -> (Vec<Span>, usize) {
    let mut next = Span { first_cell: usize::from(!problem.ends.left.is_fixed()), weights: [1.0; 2] };
    let mut spans = Vec::with_capacity(problem.layers.len());
    for layer in 0..problem.layers.len() {
        let mut span = next;
        next = Span { first_cell: span.first_cell + mesh.intervals_in(layer) + 1, weights: [1.0; 2] };
        if let Some(interface) = problem.interfaces.get(layer).filter(|interface| interface.is_perfect()) {
            span.weights[1] = interface.partition.min(1.0);
            next.weights[0] = interface.partition.recip().min(1.0);
            next.first_cell -= 1;
        }
        spans.push(span);
    }
    (spans, next.first_cell + usize::from(!problem.ends.right.is_fixed()))
}
