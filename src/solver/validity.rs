//! Whether a solution keeps within the values at which its properties make sense.

use super::error::SolveError;
use super::operator::Operator;
use crate::formula::{Interval, Primitive};
use crate::problem::{Part, Property, Side};

/// Empirical: a step may overshoot the edge of a property's domain by this share of the range of `u`,
/// as it does at a front where the diffusivity vanishes.
const OVERSHOOT: f64 = 1e-3;
/// Empirical: and by this share of the size of `u`.
const ROUNDING: f64 = 1e-12;

impl Operator<'_> {
    /// As [`Self::check_properties`], of a state.
    pub(super) fn check_state(&self, state: &[f64], time: f64) -> Result<(), SolveError> {
        self.check_properties(&self.values(state), time)
    }

    /// Refuses cell `values` at which a property is negative or undefined by more than an overshoot.
    pub(crate) fn check_properties(&self, values: &[f64], time: f64) -> Result<(), SolveError> {
        if self.nonlinear.is_none() && self.problem().ends.iter().all(|end| end.changing_transfer.is_none()) {
            return Ok(());
        }
        let range = self.range_of(values);
        let slack = (OVERSHOOT * range.width() + ROUNDING * range.magnitude()).max(self.slack);
        let around = |u: f64| Interval::new(u - slack, u + slack);
        self.find_fault(values, time, |table, u| !table.validity(around(u)).any(|is_valid| is_valid))?;
        for side in Side::BOTH {
            let Some(transfer) = &self.problem().ends[side].changing_transfer else { continue };
            let u = values[self.cells.end(side)];
            let x = self.problem().end_position(side);
            if ![u, u - slack, u + slack].into_iter().any(|u| transfer.eval(x, time, u) >= 0.0) {
                return Err(SolveError::Unphysical {
                    part: Part::End(side),
                    property: Property::Transfer,
                    x,
                    time,
                    u,
                });
            }
        }
        Ok(())
    }

    /// Refuses `values` that lie within this `share` of their range from where a property is not valid.
    pub(crate) fn check_margin(&self, values: &[f64], time: f64, share: f64) -> Result<(), SolveError> {
        let margin = share * self.range_of(values).width();
        self.find_fault(values, time, |table, u| {
            !table.validity(Interval::new(u - margin, u + margin)).all(|is_valid| is_valid)
        })
    }

    /// `is_fault` is given each table with a value of `u` that is read on it.
    fn find_fault(
        &self,
        values: &[f64],
        time: f64,
        is_fault: impl Fn(&mut Primitive, f64) -> bool,
    ) -> Result<(), SolveError> {
        let Some(nonlinear) = &self.nonlinear else { return Ok(()) };
        let problem = self.problem();
        let mut tables = nonlinear.storage.tables.open();
        for part in &nonlinear.storage.parts {
            let u = part.weight * values[part.cell];
            if is_fault(&mut tables[part.table], u) {
                let property = Property::Capacity;
                return Err(SolveError::Unphysical {
                    part: Part::Layer(part.layer),
                    property,
                    x: part.x,
                    time,
                    u,
                });
            }
        }
        let mut tables = nonlinear.conduction.tables.open();
        for face in &nonlinear.conduction.faces {
            let nodes = face.nodes(values[face.link], values[face.link + 1]);
            for (node, u) in [(face.node, nodes.left), (face.node + 1, nodes.right)] {
                if is_fault(&mut tables[face.table], u) {
                    let x = problem.position(face.layer, self.mesh().offset(face.layer, node));
                    let varying = problem.layers[face.layer].varying.as_ref();
                    let property = varying.map_or(Property::Conductivity, |properties| properties.conduction);
                    return Err(SolveError::Unphysical {
                        part: Part::Layer(face.layer),
                        property,
                        x,
                        time,
                        u,
                    });
                }
            }
        }
        Ok(())
    }
}
