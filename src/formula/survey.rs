//! Cuts the plane of `x` and `t` so finely that no smooth feature of a formula can hide between two cuts.
//!
//! A formula is narrow only where some exponent in it changes fast: the argument of an `exp` or a
//! `tanh`, or the logarithm of a denominator or of a high power. Each such exponent is bounded over a
//! box, which is halved until the exponent changes little within it, or is too far out to matter.

use std::collections::BTreeSet;

use super::bounds::{Interval, Suspicion};
use super::expr::{Expr, Operator};
use super::function::{Function, Shape};
use super::point::{Point, Variable};
use super::switches::Switch;
use crate::numeric::sort_distinct;

/// Derived: within this range of its exponent, a bell fills half of the box, and any few samples meet it.
const VISIBLE_RANGE: f64 = 32.0;
/// Derived: an exponent this far below its greatest leaves 1e-11 of the peak.
const FADED: f64 = 25.0;
/// Derived: beyond this argument `tanh` and `erf` are flat, and one over `exp` has faded.
const SATURATED: f64 = 25.0;
/// Empirical: a denominator's bell has long flanks, so its logarithm counts this many times.
const DENOMINATOR_WEIGHT: f64 = 6.0;
/// Empirical: a fixed power below this makes nothing much narrower than its base.
const HIGH_POWER: f64 = 8.0;
/// Empirical: the narrowest box, as a fraction of its position. A few nodes or steps still fit into it.
const NARROWEST: f64 = 1e-13;
/// Empirical: the narrowest box near zero, as a fraction of the whole span.
const LEAST_SHARE: f64 = 1e-15;
/// Empirical: boxes for one exponent, which take about a second.
const MAX_BOXES: usize = 2_000_000;
/// Empirical: how often a span of time is halved after a moving switch has first been met in it.
const SWITCH_HALVINGS: u32 = 5;
/// Empirical: spans of time for one moving switch.
const MAX_SWITCH_SPANS: usize = 20_000;

/// Sorted positions and times, inside the region surveyed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cuts {
    pub x: Vec<f64>,
    pub t: Vec<f64>,
}

/// The formula has more features than can be followed, or one that is lost in rounding.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooFine;

/// `region.u` is one typical value.
pub(super) fn survey(expr: &Expr, switches: &[Switch], region: Point<Interval>) -> Result<Cuts, TooFine> {
    let mut exponents = Vec::new();
    collect(expr, &mut exponents);
    let mut cuts = Cuts::default();
    for exponent in exponents {
        exponent.add_cuts(region, &mut cuts)?;
    }
    for switch in switches.iter().filter(|switch| switch.is_moving()) {
        let mut times = Vec::new();
        match add_visits(switch, region, &mut times) {
            Ok(()) => cuts.t.extend(times),
            Err(TooFine) if switch.may_jump => return Err(TooFine),
            // Bounds cannot place the corner of `max(x t, x t)`, and it hides nothing.
            Err(TooFine) => {}
        }
    }
    for positions in [&mut cuts.x, &mut cuts.t] {
        sort_distinct(positions);
    }
    Ok(cuts)
}

#[derive(PartialEq)]
struct Exponent {
    value: Expr,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It matters within reach of its greatest value.
    Growth,
    /// The same, but where it has no bound there is a pole, which hides from nobody.
    Denominator,
    /// It matters near zero.
    Threshold,
    /// It matters everywhere, but only along `x`: steps notice a wave, while even nodes can miss it.
    Phase,
}

fn collect(expr: &Expr, exponents: &mut Vec<Exponent>) {
    let mut add = |value: Expr, role: Role| {
        let exponent = Exponent { value, role };
        let varies =
            exponent.value.uses(Variable::X) || (exponent.value.uses(Variable::T) && role != Role::Phase);
        if varies && !exponents.contains(&exponent) {
            exponents.push(exponent);
        }
    };
    let log_size = |value: Expr| {
        Expr::Call(Function::known("ln"), Box::new(Expr::Call(Function::known("abs"), Box::new(value))))
    };
    let weighted = |value: Expr, weight: f64| log_size(value).then(Operator::Multiply, Expr::Number(weight));
    match expr {
        Expr::Call(function, argument) if function.name() == "exp" => add((**argument).clone(), Role::Growth),
        Expr::Call(function, argument) if function.levels_off() => add((**argument).clone(), Role::Threshold),
        Expr::Call(function, argument) if matches!(function.shape(), Shape::Wave(_)) => {
            add((**argument).clone(), Role::Phase);
        }
        Expr::Sequence(first, operations) => {
            for (index, (operator, operand)) in operations.iter().enumerate() {
                let before = || Expr::Sequence(first.clone(), operations[..index].to_vec());
                match (operator, operand.constant()) {
                    (Operator::Divide, None) => {
                        add(weighted(operand.clone(), -DENOMINATOR_WEIGHT), Role::Denominator)
                    }
                    (Operator::Power, None) => {
                        add(log_size(before()).then(Operator::Multiply, operand.clone()), Role::Growth);
                    }
                    (Operator::Power, Some(power)) if power < 0.0 => {
                        add(weighted(before(), power.min(-DENOMINATOR_WEIGHT)), Role::Denominator);
                    }
                    (Operator::Power, Some(power)) if power >= HIGH_POWER => {
                        add(weighted(before(), power), Role::Growth)
                    }
                    _ => {}
                }
            }
        }
        _ => {}
    }
    for child in expr.children() {
        collect(child, exponents);
    }
}

impl Exponent {
    fn bounds(&self, region: &Point<Interval>) -> Interval {
        self.value.bounds(region, &mut Suspicion::default())
    }

    /// The values at which it matters, given its greatest.
    fn window(&self, greatest: f64) -> Interval {
        match self.role {
            Role::Growth => Interval::new(greatest.min(0.0) - FADED, SATURATED),
            Role::Denominator if greatest.is_finite() => {
                Interval::new(greatest - DENOMINATOR_WEIGHT * FADED, f64::INFINITY)
            }
            Role::Threshold => Interval::new(-SATURATED, SATURATED),
            Role::Denominator | Role::Phase => Interval::new(f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    fn add_cuts(&self, mut region: Point<Interval>, cuts: &mut Cuts) -> Result<(), TooFine> {
        if self.role == Role::Phase {
            region.t = Interval::point(region.t.high);
        }
        let window = self.window(self.bounds(&region).high);
        // How much a box can hide; 0 if nothing. Logarithms keep one wild half from outweighing all else.
        let opacity = |part: &Point<Interval>| {
            let values = self.bounds(part);
            let matters = values.high >= window.low && values.low <= window.high;
            if matters && values.width() > VISIBLE_RANGE {
                libm::log(values.width().min(f64::MAX))
            } else {
                0.0
            }
        };

        let directions: Vec<Variable> =
            [Variable::X, Variable::T].into_iter().filter(|&along| self.value.uses(along)).collect();
        let mut found = Point::<BTreeSet<u64>>::default();
        let mut pending = vec![region];
        let mut boxes = 0;
        while let Some(part) = pending.pop() {
            if opacity(&part) == 0.0 {
                continue;
            }
            boxes += 1;
            let best = best_halving(&part, &region, &directions, opacity);
            let is_at_edge = |&along: &Variable| {
                part[along].low == region[along].low || part[along].high == region[along].high
            };
            match best {
                Some(along) if boxes <= MAX_BOXES => {
                    let (first, second) = part[along].halves();
                    found[along].insert(first.high.to_bits());
                    pending.extend([part.with(along, first), part.with(along, second)]);
                }
                // A pole, or a gap in the domain, is no hidden feature. If it matters, the run meets it.
                _ if !self.bounds(&part).width().is_finite() && self.role != Role::Threshold => {
                    if self.role == Role::Denominator || boxes > MAX_BOXES {
                        return Ok(());
                    }
                }
                None if directions.iter().any(is_at_edge) => {}
                _ => return Err(TooFine),
            }
        }
        cuts.x.extend(found.x.into_iter().map(f64::from_bits));
        cuts.t.extend(found.t.into_iter().map(f64::from_bits));
        Ok(())
    }
}

/// The direction in which halving `part` leaves least hidden; of equals, that of the longer side.
fn best_halving(
    part: &Point<Interval>,
    region: &Point<Interval>,
    directions: &[Variable],
    opacity: impl Fn(&Point<Interval>) -> f64,
) -> Option<Variable> {
    let mut best = None;
    let mut best_rank = (f64::INFINITY, 0.0);
    for &along in directions {
        let share = part[along].width() / region[along].width();
        if share > LEAST_SHARE && part[along].width() > NARROWEST * part[along].magnitude() {
            let (first, second) = part[along].halves();
            let rank = (opacity(&part.with(along, first)) + opacity(&part.with(along, second)), -share);
            if rank < best_rank {
                best = Some(along);
                best_rank = rank;
            }
        }
    }
    best
}

/// Adds times within every visit that a moving switch pays to the layer, however brief.
/// While it is there, a run finds its position at each step.
fn add_visits(switch: &Switch, region: Point<Interval>, times: &mut Vec<f64>) -> Result<(), TooFine> {
    let is_present = |t: f64| {
        let mut is_found = false;
        let base = Point { t, ..Point::ORIGIN };
        let search = switch.locate(Variable::X, base, region.x, LEAST_SHARE * region.x.width(), |_| {
            is_found = true;
            false
        });
        search.map(|()| is_found).map_err(|_| TooFine)
    };
    let mut pending = vec![(region.t, 0)];
    let mut spans = 0;
    while let Some((span, halvings_since_met)) = pending.pop() {
        let is_narrowest = span.width() <= (NARROWEST * span.magnitude()).max(LEAST_SHARE * region.t.width());
        if is_narrowest
            || halvings_since_met > SWITCH_HALVINGS
            || switch.is_constant_over(&Point { t: span, ..region })
        {
            continue;
        }
        spans += 1;
        if spans > MAX_SWITCH_SPANS {
            return Err(TooFine);
        }
        let (first, second) = span.halves();
        let presence = [is_present(span.low)?, is_present(first.high)?, is_present(span.high)?];
        if presence.contains(&false) {
            let halvings = if presence.contains(&true) { halvings_since_met + 1 } else { 0 };
            times.push(first.high);
            pending.extend([(first, halvings), (second, halvings)]);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Formula;

    fn cuts(text: &str) -> Result<Cuts, TooFine> {
        let region =
            Point { x: Interval::new(0.0, 1.0), t: Interval::new(0.0, 100.0), u: Interval::point(1.0) };
        text.parse::<Formula>().unwrap().survey(region)
    }

    /// The width of the gap between cuts that holds `position`.
    fn gap_at(cuts: &[f64], position: f64) -> f64 {
        let next = cuts.partition_point(|&cut| cut < position);
        cuts[next] - cuts[next - 1]
    }

    #[test]
    fn a_peak_of_any_shape_is_closed_in_on_in_both_directions() {
        let distance = "(((x - 0.35) / 1e-5)^2 + ((t - 37) / 1e-4)^2)";
        for shape in [
            "exp(-R)",
            "1e30 * exp(-70 - R)",
            "1 / (1 + R)",
            "(1 + R)^-2",
            "2^-R",
            "1 - tanh(R)",
            "u / cosh(R)",
        ] {
            let Cuts { x, t } = cuts(&shape.replace('R', distance)).unwrap();
            assert!(gap_at(&x, 0.35) < 30e-5 && gap_at(&t, 37.0) < 30e-4, "{shape}");
            assert!(x.len() + t.len() < 600, "{shape}: {} and {}", x.len(), t.len());
        }
    }

    #[test]
    fn a_moving_peak_is_followed_along_its_path() {
        let Cuts { x, t } = cuts("exp(-((x - t / 100) / 1e-3)^2)").unwrap();
        assert!([0.1, 0.51, 0.9].iter().all(|&at| gap_at(&x, at) < 8e-3 && gap_at(&t, 100.0 * at) < 0.8));
    }

    #[test]
    fn a_window_that_crosses_the_layer_in_a_moment_is_met() {
        let Cuts { t, .. } = cuts("abs(x - 1000 * (t - 37)) < 1e-6").unwrap();
        assert!(t.iter().any(|&time| 37.0 < time && time < 37.001) && t.len() < 100);
    }

    #[test]
    fn smooth_formulas_and_poles_need_no_cuts() {
        for text in [
            "sin(200 * t) * exp(-x) + x^2 * t",
            "exp(-t / 50) / sqrt(x)",
            "exp(-1e4 / u)",
            "x < 0.5 + t / 1e3",
        ] {
            let Cuts { x, t } = cuts(text).unwrap();
            assert!(x.is_empty() && t.is_empty(), "{text}");
        }
    }

    #[test]
    fn a_peak_that_is_lost_in_rounding_is_reported() {
        assert!(cuts("exp(-((t - 37) / 1e-15)^2)").is_err());
    }
}
