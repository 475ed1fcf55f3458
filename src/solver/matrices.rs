//! Assembles the linear part of the finite volume equations.
//!
//! With `F[p]` the flow from cell `p` to the next, cell `p` obeys
//!
//! ```text
//! mass[p] v′[p] = F[p−1] − F[p] − loss[p] v[p] + sources,
//! ```
//!
//! or `M v′ = −(K + L) v + sources`. Dividing each equation by its mass gives the paper's rows.
//! A property that depends on `u` has its typical value here.

use super::cells::Cells;
use super::grading::Grading;
use super::mesh::Extent;
use crate::problem::{Bath, Coupling, Ends, Side};

/// Derived: a cell Peclet number to build meshes for, a little below that at which a flow is smeared.
pub(crate) const CELL_PECLET: f64 = 1.9;

/// Carries the flow `left · v[p] − right · v[p+1]` from cell `p` to the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub left: f64,
    pub right: f64,
}

impl Link {
    /// Conduction between two nodes, and a `flow` that carries the mean of their values.
    ///
    /// Beyond a cell Peclet number of 2 that would make wiggles, so there it carries the value upstream, whose
    /// own smearing stands in for the conduction. That is Spalding's hybrid scheme.
    pub(super) fn carrying(conductance: f64, flow: f64) -> Self {
        let conductance = conductance.max(flow.abs() / 2.0);
        Self { left: conductance + flow / 2.0, right: conductance - flow / 2.0 }
    }

    /// The same for two cells whose nodes have these `weights`.
    pub(super) fn weighted(self, weights: Ends<f64>) -> Self {
        Self { left: self.left * weights.left, right: self.right * weights.right }
    }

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

/// What one cell has of `M` and of `L`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lump {
    pub mass: f64,
    pub loss: f64,
}

impl Lump {
    /// That of an end's bath; nothing if it has none.
    pub(super) fn of_bath(cells: &Cells, side: Side) -> Self {
        let Some(bath) = cells.problem.ends[side].bath() else { return Self::default() };
        let mass = cells.problem.end_area(side) * bath.capacity;
        Self { mass, loss: mass * bath.decay }
    }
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
        let end = &cells.problem.ends[side];
        let outward = |outer: f64, inner: f64| match side {
            Side::Left => Link { left: area * outer, right: area * inner },
            Side::Right => Link { left: area * inner, right: area * outer },
        };
        match end.coupling {
            Coupling::Fixed => {}
            Coupling::Exchange(transfer) => self.links.push(outward(transfer, end.uptake())),
            Coupling::Flux => self.links.push(outward(1.0, end.uptake())),
            Coupling::Bath(Bath { transfer, .. }) => {
                let Lump { mass, loss } = Lump::of_bath(cells, side);
                self.mass[cells.bath(side)] += mass;
                self.loss[cells.bath(side)] += loss;
                let mut links = vec![outward(0.0, 0.0)];
                links.extend(transfer.map(|transfer| outward(transfer, transfer)));
                if side == Side::Right {
                    links.reverse();
                }
                self.links.extend(links);
            }
        }
    }

    fn add_layer(&mut self, cells: &Cells, index: usize) {
        let Cells { problem, mesh, .. } = cells;
        let layer = &problem.layers[index];
        let grading = Grading::new(problem, index);
        let intervals = mesh.intervals_in(index);
        for node in 0..=intervals {
            let own = cells.of(index, node);
            let mass = own.weight * grading.mass(cells, node);
            self.mass[own.cell] += mass;
            self.loss[own.cell] += mass * layer.decay;
        }
        // F = γ A (u[j] − u[j+1]) / h + w (u[j] + u[j+1]) / 2
        let graded = layer.graded_conductivity();
        for node in 0..intervals {
            let area = problem.geometry.area(problem.edges[index] + mesh.face_after(index, node));
            let width = mesh.width_after(index, node);
            let conductivity = match graded {
                Some(formula) => {
                    grading.conductivity(formula, Extent { offset: mesh.offset(index, node), width })
                }
                None => layer.conductivity,
            };
            let link = Link::carrying(area * conductivity / width, problem.flow);
            self.links.push(link.weighted(cells.weights_after(index, node)));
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
