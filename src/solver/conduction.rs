//! The links whose flow is not linear: a conductivity in `u`, and a bath's transfer that changes.
//!
//! With Kirchhoff's potential `Φ = ∫ γ du`, the flow between two nodes is
//!
//! ```text
//! F = A (Φ(u[j]) − Φ(u[j+1])) / h.
//! ```
//!
//! Its derivatives are `A γ / h` at each node, so the Jacobian has the signs of a linear problem, however
//! `γ` jumps or vanishes. A steady state without sources is exact in a slab.

use super::cells::Cells;
use super::matrices::Link;
use super::tables::Tables;
use crate::formula::{Formula, Lookup, Point, Primitive};
use crate::problem::{Ends, Side};

#[derive(Clone, Debug, Default)]
pub(super) struct Conduction {
    /// In the order of their links.
    pub faces: Vec<Face>,
    pub tables: Tables,
    flow: f64,
    contacts: Vec<Contact>,
}

#[derive(Clone, Debug)]
pub(super) struct Face {
    /// It leads from the cell of this number to the next.
    pub link: usize,
    pub layer: usize,
    pub node: usize,
    pub table: usize,
    pub weights: Ends<f64>,
    /// `A / h`.
    shape: f64,
}

/// Between a bath and its end node.
#[derive(Clone, Debug)]
struct Contact {
    link: usize,
    side: Side,
    area: f64,
    transfer: Formula,
}

/// A link's flow, and its derivatives in the form of a linear link.
#[derive(Clone, Copy)]
pub(super) struct Tangent {
    pub flow: f64,
    pub link: Link,
}

impl Conduction {
    pub(super) fn new(cells: &Cells) -> Self {
        let Cells { problem, mesh, .. } = cells;
        let tables = Tables::default();
        let mut faces = Vec::new();
        for (index, layer) in problem.layers.iter().enumerate() {
            let Some(formula) = layer.conductivity_in_u() else { continue };
            let mut table_at = tables.for_layer(problem, index, formula, 0.0);
            for node in 0..mesh.intervals_in(index) {
                let x = problem.position(index, mesh.face_after(index, node));
                faces.push(Face {
                    link: cells.of(index, node).cell,
                    layer: index,
                    node,
                    table: table_at(x),
                    weights: cells.weights_after(index, node),
                    shape: problem.geometry.area(x) / mesh.width_after(index, node),
                });
            }
        }
        let contact = |side: Side| {
            let end = &problem.ends[side];
            let transfer = end.bath().and(end.changing_transfer.clone())?;
            Some(Contact {
                link: cells.bath(side).min(cells.end(side)),
                side,
                area: problem.end_area(side),
                transfer,
            })
        };
        Self {
            faces,
            tables,
            flow: problem.flow,
            contacts: Side::BOTH.into_iter().filter_map(contact).collect(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.faces.is_empty() && self.contacts.is_empty()
    }

    /// Gives `take` each of its links, by number, at these `values` of the cells.
    #[inline]
    pub(super) fn for_each(&self, values: &[f64], time: f64, mut take: impl FnMut(usize, Tangent)) {
        let mut tables = self.tables.open();
        // A node's lookup serves the faces on both its sides, if they share a table.
        let mut last: Option<(usize, Lookup)> = None;
        for face in &self.faces {
            let table = &mut tables[face.table];
            let u = face.nodes(values[face.link], values[face.link + 1]);
            let left = match last {
                Some((index, lookup)) if index == face.table => lookup,
                _ => table.look_up(u.left),
            };
            let right = table.look_up(u.right);
            last = Some((face.table, right));
            take(face.link, self.across(face, table, u, Ends { left, right }));
        }
        for contact in &self.contacts {
            take(contact.link, contact.tangent(values[contact.link], values[contact.link + 1], time));
        }
    }

    /// The flow along one link between cells of these values, if it is one of its own.
    pub(super) fn flow(&self, link: usize, before: f64, after: f64, time: f64) -> Option<f64> {
        let Ok(index) = self.faces.binary_search_by_key(&link, |face| face.link) else {
            let contact = self.contacts.iter().find(|contact| contact.link == link)?;
            return Some(contact.tangent(before, after, time).flow);
        };
        let face = &self.faces[index];
        let table = &mut self.tables.open()[face.table];
        let u = face.nodes(before, after);
        let lookups = u.map(|u| table.look_up(u));
        Some(self.across(face, table, u, lookups).flow)
    }

    /// A flow is carried as in [`Link::carrying`], with the mean conductivity between the two values.
    #[inline]
    fn across(&self, face: &Face, table: &Primitive, u: Ends<f64>, lookups: Ends<Lookup>) -> Tangent {
        let conducted = face.shape * table.between(lookups.right, lookups.left);
        let at = lookups.map(|lookup| Link::carrying(face.shape * lookup.value, self.flow));
        let smeared = self.flow.abs() / 2.0 * (u.left - u.right);
        let carried = self.flow * u.left.midpoint(u.right);
        let (flow, link) = if smeared.abs() > conducted.abs() {
            (carried + smeared, Link::carrying(0.0, self.flow))
        } else {
            (carried + conducted, Link { left: at.left.left, right: at.right.right })
        };
        Tangent { flow, link: link.weighted(face.weights) }
    }
}

impl Face {
    /// `u` at its two nodes, from the values of their cells.
    #[inline]
    pub(super) fn nodes(&self, before: f64, after: f64) -> Ends<f64> {
        Ends { left: self.weights.left * before, right: self.weights.right * after }
    }
}

impl Contact {
    /// `F = A H(t, u) (before − after)`, where `u` is the end node's.
    fn tangent(&self, before: f64, after: f64, time: f64) -> Tangent {
        let u = if self.side == Side::Left { after } else { before };
        // One that is negative or undefined is reported once the step is taken.
        let conductance = self.area * self.transfer.eval(0.0, time, u).max(0.0);
        let change =
            self.area * self.transfer.derivative_in_u(Point { x: 0.0, t: time, u }) * (before - after);
        let link = match self.side {
            Side::Left => Link { left: conductance, right: (conductance - change).max(0.0) },
            Side::Right => Link { left: (conductance + change).max(0.0), right: conductance },
        };
        Tangent { flow: conductance * (before - after), link }
    }
}
