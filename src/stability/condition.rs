//! The conditions of the paper's Table 3.1, read off the assembled rows.

use std::fmt;

use crate::problem::{Coupling, Side};
use crate::solver::{Cells, NodeCell, Operator, within_limit};

/// Which finite volume equation a row is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeKind {
    /// Inside a layer.
    Interior,
    /// Next to an end with a fixed value.
    BesideFixedEnd,
    /// On an end with a given flux.
    NeumannEnd,
    /// On an end that exchanges with its surroundings.
    RobinEnd,
    /// The centre of a solid cylinder or sphere.
    Centre,
    /// The unknown that two layers in perfect contact share.
    PerfectInterface,
    /// Next to the node that a partition eliminated.
    BesidePartition,
    /// One side of an interface with contact resistance.
    ResistiveInterface,
    /// On an end with a reservoir, or that reservoir itself.
    Reservoir,
}

impl fmt::Display for NodeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Interior => "interior",
            Self::BesideFixedEnd => "next to a Dirichlet end",
            Self::NeumannEnd => "Neumann end",
            Self::RobinEnd => "Robin end",
            Self::Centre => "centre",
            Self::PerfectInterface => "Type GI interface",
            Self::BesidePartition => "next to a Type GI interface",
            Self::Reservoir => "reservoir",
            Self::ResistiveInterface => "Type GII interface",
        })
    }
}

/// One row's Gershgorin interval, and the largest step that keeps it in forward Euler's region.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// The index of the layer, from 0.
    pub layer: usize,
    /// The index of the node in its layer, from 0.
    pub node: usize,
    /// Which equation the row is.
    pub kind: NodeKind,
    /// The row's diagonal entry.
    pub centre: f64,
    /// The sum of its other entries.
    pub radius: f64,
    /// `2 / (radius + |centre|)`.
    pub dt: f64,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, layer {}, node {}", self.kind, self.layer + 1, self.node)
    }
}

/// Whether one limit is below another by more than rounding, so that ties go to the first.
pub(super) fn is_stricter(dt: f64, other: f64) -> bool {
    !within_limit(other, dt)
}

/// One for each row, but only the strictest of a layer's interior rows.
pub(super) fn conditions(operator: &Operator) -> Vec<Condition> {
    let cells = &operator.cells;
    let problem = cells.problem;
    // A bath behind a transfer has a row of its own. It goes with the node at that end, and the stricter stands.
    let bath = |side: Side| {
        let layer = problem.end_layer(side);
        problem.ends[side].bath()?.transfer.map(|_| (layer, cells.edge_node(layer, side)))
    };
    let nodes = cells.mesh.nodes().filter(|&(layer, node)| owns_row(cells, layer, node));
    let owners = bath(Side::Left).into_iter().chain(nodes).chain(bath(Side::Right));
    let mut conditions: Vec<Condition> = Vec::new();
    for (row, (layer, node)) in operator.rows().zip(owners) {
        let centre = row.diagonal;
        let radius = row.lower + row.upper;
        let kind = kind(cells, layer, node);
        let condition = Condition { layer, node, kind, centre, radius, dt: 2.0 / (radius + centre.abs()) };
        match conditions.last_mut() {
            Some(last)
                if last.kind == kind
                    && last.layer == layer
                    && (kind == NodeKind::Interior || last.node == node) =>
            {
                if is_stricter(condition.dt, last.dt) {
                    *last = condition;
                }
            }
            _ => conditions.push(condition),
        }
    }
    conditions
}

/// Whether a node's value is an unknown. Of two equal nodes that share one, the left owns it.
fn owns_row(cells: &Cells, layer: usize, node: usize) -> bool {
    let own = cells.of(layer, node);
    let repeats_last =
        node == 0 && layer > 0 && cells.of(layer - 1, cells.mesh.intervals_in(layer - 1)) == own;
    cells.unknowns().contains(&own.cell) && own.weight == 1.0 && !repeats_last
}

fn kind(cells: &Cells, layer: usize, node: usize) -> NodeKind {
    if node == 0 {
        return edge_kind(cells, layer, Side::Left);
    }
    if node == cells.mesh.intervals_in(layer) {
        return edge_kind(cells, layer, Side::Right);
    }
    let neighbours: [NodeCell; 2] = [cells.of(layer, node - 1), cells.of(layer, node + 1)];
    if neighbours.iter().any(|neighbour| !cells.unknowns().contains(&neighbour.cell)) {
        NodeKind::BesideFixedEnd
    } else if neighbours.iter().any(|neighbour| neighbour.weight != 1.0) {
        NodeKind::BesidePartition
    } else {
        NodeKind::Interior
    }
}

/// The kind of the node on one side of a layer.
fn edge_kind(cells: &Cells, layer: usize, side: Side) -> NodeKind {
    let problem = cells.problem;
    if layer != problem.end_layer(side) {
        let interface = match side {
            Side::Left => problem.interfaces[layer - 1],
            Side::Right => problem.interfaces[layer],
        };
        if interface.is_perfect() { NodeKind::PerfectInterface } else { NodeKind::ResistiveInterface }
    } else if side == Side::Left && problem.is_solid() {
        NodeKind::Centre
    } else if problem.ends[side].bath().is_some() {
        NodeKind::Reservoir
    } else if problem.ends[side].coupling == Coupling::Flux {
        NodeKind::NeumannEnd
    } else {
        NodeKind::RobinEnd
    }
}
