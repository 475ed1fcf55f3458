//! The names by which outputs, events and measurements read the solution.

use std::cell::RefCell;

use crate::exact::initial_content;
use crate::formula::{Formula, Readings, Variable};
use crate::limits::MAX_OUTPUT_SIZE;
use crate::problem::{Gauge, Interface, Place, Problem, Side};
use crate::text::{brief, counted};

pub(crate) const PLAIN_NAMES: [&str; 6] =
    ["flux_left", "flux_right", "content", "total_left", "total_right", "content_initial"];
/// These are names only where that end has a reservoir.
const RESERVOIRS: [&str; 2] = ["reservoir_left", "reservoir_right"];
const FUNCTIONS: [&str; 3] = ["u_at", "flux_at", "layer_content"];

/// Gives each gauge that a formula asks for a slot.
pub(crate) struct Gauges<'a> {
    problem: &'a Problem,
    plain_names: Vec<&'static str>,
    pub slots: RefCell<Vec<Gauge>>,
}

impl<'a> Gauges<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let sides = Side::BOTH.into_iter().zip(RESERVOIRS);
        let reservoirs = sides.filter(|&(side, _)| problem.ends[side].bath().is_some()).map(|(_, name)| name);
        Self {
            problem,
            plain_names: PLAIN_NAMES.into_iter().chain(reservoirs).collect(),
            slots: RefCell::default(),
        }
    }

    /// Whether the reservoir at an end is in the unit of `u`, as it surely is without a partition.
    pub(crate) fn is_like_u(&self, side: Side) -> bool {
        self.problem.ends[side].bath().is_some_and(|bath| bath.partition == 1.0)
    }

    fn slot_of(&self, gauge: Gauge) -> usize {
        gauge.enrol(&mut self.slots.borrow_mut())
    }

    fn places(&self, x: f64) -> Result<Vec<Place>, String> {
        self.problem.locate(x).map_err(|fault| fault.to_string())
    }

    /// The index of the layer with this number.
    fn layer(&self, number: f64) -> Result<usize, String> {
        let count = self.problem.layers.len();
        if number.fract() == 0.0 && (1.0..=count as f64).contains(&number) {
            Ok(number as usize - 1)
        } else {
            Err(format!(
                "there is no layer {}; there are {}, counted from 1",
                brief(number),
                counted(count, "layer")
            ))
        }
    }

    /// Whether `u` has two values at the position that has these places.
    fn jumps_at(&self, places: &[Place]) -> bool {
        places.len() > 1 && self.problem.interfaces[places[0].layer] != Interface::PERFECT
    }

    /// Fails unless `u` has one value at each of the positions of a measured profile.
    pub(crate) fn check_profile(&self, positions: &[f64]) -> Result<(), String> {
        for &x in positions {
            if self.jumps_at(&self.places(x).map_err(|fault| format!("the point at {fault}"))?) {
                return Err(format!(
                    "the point at {} lies on an interface where u jumps; move it a little to its own side",
                    brief(x)
                ));
            }
        }
        Ok(())
    }

    /// The one value that `u` has at `x`.
    fn only_place(&self, x: f64) -> Result<Place, String> {
        let places = self.places(x)?;
        let first = places[0];
        if !self.jumps_at(&places) {
            return Ok(first);
        }
        let x = brief(x);
        let before = first.layer + 1;
        let after = before + 1;
        Err(format!(
            "u jumps at the interface at {x}; pick a side with u_at({x}, {before}) or u_at({x}, {after})"
        ))
    }

    fn place_in(&self, x: f64, number: f64) -> Result<Place, String> {
        let layer = self.layer(number)?;
        let places = self.places(x)?;
        let elsewhere =
            || format!("{} lies in layer {}, not in layer {number}", brief(x), places[0].layer + 1);
        places.iter().copied().find(|place| place.layer == layer).ok_or_else(elsewhere)
    }
}

impl Readings for Gauges<'_> {
    fn names(&self, with_arguments: bool) -> &[&str] {
        if with_arguments { &FUNCTIONS } else { &self.plain_names }
    }

    fn read(&self, name: &str, arguments: &[f64]) -> Result<Formula, String> {
        if name.contains("content") && !self.problem.has_capacities() {
            return Err(format!("`{name}` needs a `capacity` in every layer; add them"));
        }
        let gauge = match (name, arguments) {
            ("reservoir_left", []) => Gauge::Reservoir(Side::Left),
            ("reservoir_right", []) => Gauge::Reservoir(Side::Right),
            ("content_initial", []) => return Ok(Formula::from(initial_content(self.problem))),
            ("content", []) => Gauge::Content,
            ("flux_left", []) => Gauge::EndFlux(Side::Left),
            ("flux_right", []) => Gauge::EndFlux(Side::Right),
            ("total_left", []) => Gauge::Total(Side::Left),
            ("total_right", []) => Gauge::Total(Side::Right),
            ("u_at", &[x]) => Gauge::Value(self.only_place(x)?),
            ("u_at", &[x, layer]) => Gauge::Value(self.place_in(x, layer)?),
            ("flux_at", &[x]) => self.problem.flux_gauge(self.places(x)?[0]),
            ("layer_content", &[layer]) => Gauge::LayerContent(self.layer(layer)?),
            ("u_at", _) => return Err("`u_at` takes a position, and on an interface a layer too".to_owned()),
            _ => return Err(format!("`{name}` takes 1 argument, not {}", arguments.len())),
        };
        Ok(Formula::reading(self.slot_of(gauge)))
    }
}

/// The formula, if it has one value at each time and is not too large.
pub(crate) fn check_output(formula: Formula) -> Result<Formula, String> {
    if formula.mentions(Variable::U) || formula.mentions(Variable::X) {
        Err("`u` and `x` have no one value here; write a position, as in u_at(0.5)".to_owned())
    } else if formula.size() > MAX_OUTPUT_SIZE {
        Err(format!("with the outputs that it uses, it is beyond the limit of {MAX_OUTPUT_SIZE} terms"))
    } else {
        Ok(formula)
    }
}
