//! The conditions of the paper's Table 3.1, read off the assembled rows.

use std::fmt;

use super::is_stricter;
use crate::problem::{Coupling, Side};
use crate::solver::System;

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
    /// `2 / (radius − centre)`.
    pub dt: f64,
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, layer {}, node {}", self.kind, self.layer + 1, self.node)
    }
}

pub(super) fn conditions(system: &System) -> Vec<Condition> {
    let mut owners = system.mesh.nodes().filter(|&(layer, node)| {
        let (cell, weight) = system.cell_of(layer, node);
        let repeats_last = node == 0
            && layer > 0
            && system.cell_of(layer - 1, system.mesh.intervals_in(layer - 1)) == (cell, 1.0);
        system.unknown_cells().contains(&cell) && weight == 1.0 && !repeats_last
    });
    let mut conditions: Vec<Condition> = Vec::new();
    for (row, (layer, node)) in system.rows().zip(&mut owners) {
        let (centre, radius) = (row.diagonal, row.lower + row.upper);
        let condition = Condition {
            layer,
            node,
            kind: kind(system, layer, node),
            centre,
            radius,
            dt: 2.0 / (radius - centre),
        };
        let is_interior = |other: &Condition| (other.kind, other.layer) == (NodeKind::Interior, layer);
        match conditions.last_mut().filter(|last| is_interior(last) && is_interior(&condition)) {
            Some(last) if is_stricter(condition.dt, last.dt) => *last = condition,
            Some(_) => {}
            None => conditions.push(condition),
        }
    }
    conditions
}

fn kind(system: &System, layer: usize, node: usize) -> NodeKind {
    let (problem, last) = (system.problem, system.mesh.intervals_in(layer));
    if node == 0 || node == last {
        let interface = if node == 0 { layer.checked_sub(1) } else { Some(layer) };
        return match interface.and_then(|index| problem.interfaces.get(index)) {
            Some(interface) if interface.is_perfect() => NodeKind::PerfectInterface,
            Some(_) => NodeKind::ResistiveInterface,
            None if node == 0 && problem.is_solid() => NodeKind::Centre,
            None if problem.ends[if node == 0 { Side::Left } else { Side::Right }].coupling
                == Coupling::Flux =>
            {
                NodeKind::NeumannEnd
            }
            None => NodeKind::RobinEnd,
        };
    }
    let neighbours = [node - 1, node + 1].map(|neighbour| system.cell_of(layer, neighbour));
    if neighbours.iter().any(|(cell, _)| !system.unknown_cells().contains(cell)) {
        NodeKind::BesideFixedEnd
    } else if neighbours.iter().any(|&(_, weight)| weight != 1.0) {
        NodeKind::BesidePartition
    } else {
        NodeKind::Interior
    }
}
