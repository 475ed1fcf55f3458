//! Numbers the finite volumes as one chain of cells.
//!
//! A state is one value `v` for each cell. The two nodes of a perfect interface share a cell, whose
//! value is the larger of their two, which keeps the neighbouring rows diagonally dominant.
//! The first and last cells are not unknowns: they hold the drives of the ends, and they are the end
//! nodes themselves where `u` is fixed. A bath shares the cell of its end node, or has the one next to the
//! drive if there is a transfer between them.

use std::ops::Range;

use super::mesh::{Extent, Mesh};
use crate::problem::{Bath, Coupling, Ends, Problem, Side};

/// A mesh on its problem, with the cell of every node.
#[derive(Clone, Debug)]
pub(crate) struct Cells<'a> {
    pub problem: &'a Problem,
    pub mesh: Mesh,
    layers: Vec<LayerCells>,
    count: usize,
}

#[derive(Clone, Copy, Debug)]
struct LayerCells {
    first: usize,
    /// The weights of the layer's first and last node.
    weights: Ends<f64>,
}

/// Where a node's value is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct NodeCell {
    pub cell: usize,
    /// `u / v`, which is 1 unless a partition has eliminated the node.
    pub weight: f64,
}

impl<'a> Cells<'a> {
    pub(super) fn new(problem: &'a Problem, mesh: Mesh) -> Self {
        let outer_cells = Ends::from_fn(|side| match problem.ends[side].coupling {
            Coupling::Fixed => 0,
            Coupling::Bath(Bath { transfer: Some(_), .. }) => 2,
            Coupling::Exchange(_) | Coupling::Flux | Coupling::Bath(_) => 1,
        });
        let starting_at = |first: usize| LayerCells { first, weights: Ends { left: 1.0, right: 1.0 } };
        let mut layers = Vec::with_capacity(problem.layers.len());
        let mut next = starting_at(outer_cells.left);
        for index in 0..problem.layers.len() {
            let mut layer = next;
            next = starting_at(layer.first + mesh.intervals_in(index) + 1);
            if let Some(interface) = problem.interfaces.get(index)
                && interface.is_perfect()
            {
                // u_left = θ u_right
                layer.weights.right = interface.partition.min(1.0);
                next.weights.left = interface.partition.recip().min(1.0);
                next.first -= 1;
            }
            layers.push(layer);
        }
        Self { problem, mesh, layers, count: next.first + outer_cells.right }
    }

    /// The length of a state.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The cells whose values are solved for.
    pub(crate) fn unknowns(&self) -> Range<usize> {
        1..self.count - 1
    }

    /// The cell that holds an end's drive.
    pub(crate) fn drive(&self, side: Side) -> usize {
        match side {
            Side::Left => 0,
            Side::Right => self.count - 1,
        }
    }

    /// The cell of an end's bath, or else the one beside its drive.
    pub(crate) fn bath(&self, side: Side) -> usize {
        match side {
            Side::Left => 1,
            Side::Right => self.count - 2,
        }
    }

    /// A layer's node on one side.
    pub(crate) fn edge_node(&self, layer: usize, side: Side) -> usize {
        if side == Side::Left { 0 } else { self.mesh.intervals_in(layer) }
    }

    /// The cell of the node at an end.
    pub(crate) fn end(&self, side: Side) -> usize {
        let layer = self.problem.end_layer(side);
        self.of(layer, self.edge_node(layer, side)).cell
    }

    pub(crate) fn of(&self, layer: usize, node: usize) -> NodeCell {
        let LayerCells { first, weights } = self.layers[layer];
        let weight = if node == 0 {
            weights.left
        } else if node == self.mesh.intervals_in(layer) {
            weights.right
        } else {
            1.0
        };
        NodeCell { cell: first + node, weight }
    }

    /// The weights of a node and of the next one.
    pub(super) fn weights_after(&self, layer: usize, node: usize) -> Ends<f64> {
        Ends { left: self.of(layer, node).weight, right: self.of(layer, node + 1).weight }
    }

    /// `u` at every node.
    pub(crate) fn node_values(&self, state: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.mesh.node_count());
        self.set_node_values(state, &mut values);
        values
    }

    /// The same, into memory that is used again.
    pub(crate) fn set_node_values(&self, state: &[f64], values: &mut Vec<f64>) {
        values.clear();
        for (index, layer) in self.layers.iter().enumerate() {
            let nodes = self.mesh.range(index);
            values.extend_from_slice(&state[layer.first..layer.first + nodes.len()]);
            values[nodes.start] *= layer.weights.left;
            values[nodes.end - 1] *= layer.weights.right;
        }
    }

    /// `∫ C dV` over part of a layer, with its typical capacity.
    pub(super) fn mass_within(&self, layer: usize, part: Extent) -> f64 {
        let problem = self.problem;
        let volume = problem.geometry.volume(problem.edges[layer] + part.offset, part.width);
        problem.layers[layer].capacity() * volume
    }
}
