//! Puts formulas in `x` on the finite volumes: initial data, and sources.

use super::cells::{Cells, NodeCell};
use super::matrices::Lump;
use super::mesh::Extent;
use crate::formula::{Interval, Variable};
use crate::problem::Side;
use crate::quadrature::{composite, three_points};

/// How a formula's value is assigned to a finite volume.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sampling {
    /// At the node, as in the paper.
    Nodes,
    /// At the node, or on each side of a jump inside the volume: one sample there is first order.
    AroundJumps,
    /// By Gauss's rule of three points between its jumps and corners. That keeps the content of a narrow
    /// source that the mesh follows, at a price that can be paid at every step.
    ThreePoints,
    /// By its average, to rounding, which keeps the content of any data on any mesh.
    Averages,
}

/// A point at which a formula stands for all or part of a node's finite volume.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub cell: usize,
    /// `u` here is this times the cell's value.
    pub weight: f64,
    pub x: f64,
    /// `∫ C dV` over the part that the sample stands for, with the typical capacity.
    pub mass: f64,
    /// The positions that it stands for, or shares with others.
    pub part: Interval,
}

/// Visits the samples of a layer from left to right.
pub(super) fn sample(cells: &Cells, layer: usize, sampling: Sampling, mut visit: impl FnMut(Sample)) {
    let Cells { problem, mesh, .. } = cells;
    let has_formulas = !problem.layers[layer].pieces.is_empty();
    let sampling = if has_formulas || sampling == Sampling::ThreePoints { sampling } else { Sampling::Nodes };
    let mut cuts = cuts(cells, layer, sampling).into_iter().peekable();
    let positions = |Extent { offset, width }| {
        Interval::new(problem.position(layer, offset), problem.position(layer, offset + width))
    };

    for node in 0..=mesh.intervals_in(layer) {
        let NodeCell { cell, weight } = cells.of(layer, node);
        // At an edge the node is not central, and a stiff source would pull it to the value in the middle.
        let is_edge = node == 0 || node == mesh.intervals_in(layer);
        let is_pulled =
            is_edge && sampling == Sampling::ThreePoints && problem.layers[layer].source.uses(Variable::U);
        let rule = if is_pulled { Sampling::AroundJumps } else { sampling };
        // `representative` is the offset at which one sample stands for the part.
        let mut visit_part = |part: Extent, representative: f64| {
            let weighted = |(offset, length): (f64, f64)| {
                let x = problem.position(layer, offset);
                let mass = problem.layers[layer].capacity() * problem.geometry.area(x) * length;
                Sample { cell, weight, x, mass, part: positions(part) }
            };
            match rule {
                Sampling::Nodes | Sampling::AroundJumps => {
                    let x = problem.position(layer, representative);
                    visit(Sample {
                        cell,
                        weight,
                        x,
                        mass: cells.mass_within(layer, part),
                        part: positions(part),
                    });
                }
                Sampling::ThreePoints => {
                    three_points(part.offset, part.width).into_iter().map(weighted).for_each(&mut visit)
                }
                Sampling::Averages => {
                    composite(part.offset, part.width, 1).map(weighted).for_each(&mut visit)
                }
            }
        };
        let mut rest = mesh.volume_around(layer, node);
        let mut representative = mesh.offset(layer, node);
        while let Some(cut) = cuts.next_if(|&cut| cut < rest.offset + rest.width) {
            let width = cut - rest.offset;
            visit_part(Extent { offset: rest.offset, width }, rest.offset.midpoint(cut));
            rest = Extent { offset: cut, width: rest.width - width };
            representative = rest.offset + rest.width / 2.0;
        }
        visit_part(rest, representative);
    }
}

/// The sorted offsets at which the volumes of a layer are divided into parts.
fn cuts(cells: &Cells, layer: usize, sampling: Sampling) -> Vec<f64> {
    let mut cuts = Vec::new();
    for piece in &cells.problem.layers[layer].pieces {
        let divides = match sampling {
            Sampling::Nodes => false,
            Sampling::AroundJumps => piece.jumps,
            Sampling::ThreePoints => piece.abrupt,
            Sampling::Averages => true,
        };
        if divides {
            cuts.push(piece.to - cells.problem.edges[layer]);
        }
    }
    cuts.sort_by(f64::total_cmp);
    cuts
}

/// The initial data in each cell, whose masses are given. A shared cell gets the value that keeps its content.
pub(super) fn initial_values(cells: &Cells, mass: &[f64], sampling: Sampling) -> Vec<f64> {
    // Averaging departures from each cell's first sample leaves data that agree untouched.
    let mut state = vec![0.0; cells.count()];
    let mut current_cell = None;
    let mut first_value = 0.0;
    let mut add = |cell: usize, value: f64, own_mass: f64| {
        if current_cell != Some(cell) {
            current_cell = Some(cell);
            first_value = value;
            state[cell] = value;
        }
        state[cell] += (value - first_value) * (own_mass / mass[cell]);
    };
    let bath = |side: Side| {
        let end = &cells.problem.ends[side];
        end.bath().map(|_| (cells.bath(side), end.drive(0.0), Lump::of_bath(cells, side).mass))
    };
    if let Some((cell, level, mass)) = bath(Side::Left) {
        add(cell, level, mass);
    }
    for (index, layer) in cells.problem.layers.iter().enumerate() {
        let graded = layer.graded_capacity();
        sample(cells, index, sampling, |sample| {
            let relative_capacity =
                graded.map_or(1.0, |capacity| capacity.at_position(sample.x) / layer.capacity());
            let value = layer.initial.at_position(sample.x) / sample.weight;
            add(sample.cell, value, relative_capacity * sample.mass * sample.weight);
        });
    }
    if let Some((cell, level, mass)) = bath(Side::Right) {
        add(cell, level, mass);
    }
    state
}

/// `∫ C s dV` over each cell, for the sources that depend on `x` at most.
pub(super) fn steady_sources(cells: &Cells) -> Vec<f64> {
    let mut gains = vec![0.0; cells.count()];
    for (index, layer) in cells.problem.layers.iter().enumerate() {
        if !layer.source.is_zero() && !layer.source_varies() {
            sample(cells, index, Sampling::Averages, |sample| {
                gains[sample.cell] += sample.mass * layer.source.at_position(sample.x);
            });
        }
    }
    gains
}
