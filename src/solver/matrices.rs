//! Assembles the linear part of the finite volume equations.
//!
//! With `F[p]` the flow from cell `p` to the next, cell `p` obeys
//!
//! ```text
//! mass[p] v′[p] = F[p−1] − F[p] − loss[p] v[p] + sources,
//! ```
//!
//! or `M v′ = −(K + L) v + sources`. Dividing each equation by its mass gives the paper's rows.

use super::cells::Cells;
use crate::problem::{Coupling, Side};

/// Carries the flow `left · v[p] − right · v[p+1]` from cell `p` to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub left: f64,
    pub right: f64,
}

impl Link {
    pub(super) fn flow(self, before: f64, after: f64) -> f64 {
        self.left * before - self.right * after
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Matrices {
    /// The diagonal of `M`: `∫ C dV` over each cell.
    pub mass: Vec<f64>,
    /// The diagonal of `L`: `∫ C k dV` over each cell.
    pub loss: Vec<f64>,
    /// The tridiagonal `K`, as one link between each two cells.
    pub links: Vec<Link>,
}

impl Matrices {
    pub(super) fn assemble(cells: &Cells) -> Self {
        let count = cells.count();
        let mut matrices =
            Self { mass: vec![0.0; count], loss: vec![0.0; count], links: Vec::with_capacity(count - 1) };
        matrices.add_end(cells, Side::Left);
        for layer in 0..cells.problem.layers.len() {
            matrices.add_layer(cells, layer);
            matrices.add_interface(cells, layer);
        }
        matrices.add_end(cells, Side::Right);
        matrices
    }

    /// Links an end node to the cell of its drive, so that the inflow is `drive · g − node · u`.
    fn add_end(&mut self, cells: &Cells, side: Side) {
        let area = cells.problem.end_area(side);
        let (drive, node) = match cells.problem.ends[side].coupling {
            Coupling::Fixed => return,
            Coupling::Exchange(transfer) => (area * transfer, area * transfer),
            Coupling::Flux => (area, 0.0),
        };
        self.links.push(match side {
            Side::Left => Link { left: drive, right: node },
            Side::Right => Link { left: node, right: drive },
        });
    }

    fn add_layer(&mut self, cells: &Cells, index: usize) {
        let Cells { problem, mesh, .. } = cells;
        let layer = &problem.layers[index];
        let intervals = mesh.intervals_in(index);
        for node in 0..=intervals {
            let own = cells.of(index, node);
            let mass = own.weight * cells.mass_within(index, mesh.volume_around(index, node));
            self.mass[own.cell] += mass;
            self.loss[own.cell] += mass * layer.decay;
        }
        // F = γ A (u[j] − u[j+1]) / h
        for node in 0..intervals {
            let area = problem.geometry.area(problem.edges[index] + mesh.face_after(index, node));
            let conductance = area * layer.conductivity / mesh.width_after(index, node);
            self.links.push(Link {
                left: conductance * cells.of(index, node).weight,
                right: conductance * cells.of(index, node + 1).weight,
            });
        }
    }

    /// `F = H A (u_left − θ u_right)` after a layer, unless the contact is perfect and the cell shared.
    fn add_interface(&mut self, cells: &Cells, layer: usize) {
        let problem = cells.problem;
        if let Some(interface) = problem.interfaces.get(layer)
            && !interface.is_perfect()
        {
            let conductance = problem.geometry.area(problem.edges[layer + 1]) * interface.transfer;
            self.links.push(Link { left: conductance, right: conductance * interface.partition });
        }
    }
}
