//! Where a formula changes branch, with a jump or a corner.
//!
//! Every comparison, `if`, `interp`, `abs`, `min`, `max`, `mod`, stair and root has an indicator: a piecewise
//! constant formula that changes just where the branch does. Interval bounds on an indicator find
//! every change along a line, however close two of them lie.

use super::bounds::{Interval, Suspicion};
use super::expr::{Comparison, Expr, Operator};
use super::function::{Function, Shape};
use super::point::{Point, Variable};
use super::program::Program;

/// Empirical: a bracket this narrow, as a fraction of its position, cannot usefully be halved.
const NARROWEST: f64 = 4.0 * f64::EPSILON;
/// Empirical: bounds can stay undecided everywhere, as in `max(x, x)`. The search gives up after
/// this many intervals without a find.
const PATIENCE: usize = 20_000;

#[derive(Clone, Debug)]
pub(crate) struct Switch {
    pub(super) indicator: Expr,
    /// Whether the formula's value can jump there, and not only its slope.
    pub may_jump: bool,
}

/// The bounds could not tell where the branch changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Undecided;

impl Switch {
    /// One switch that changes wherever any of `switches` does. `None` if there are none.
    pub(crate) fn any_of(switches: impl IntoIterator<Item = Self>) -> Option<Self> {
        let mut terms = Vec::new();
        let mut may_jump = false;
        for (index, switch) in switches.into_iter().enumerate() {
            // Whole multiples of these weights do not cancel.
            let weight = Expr::Number(libm::exp(-1.0 / (index + 1) as f64));
            terms.push((Operator::Add, switch.indicator.then(Operator::Multiply, weight)));
            may_jump |= switch.may_jump;
        }
        if terms.is_empty() {
            return None;
        }
        Some(Self { indicator: Expr::Sequence(Box::new(Expr::Number(0.0)), terms), may_jump })
    }

    pub(crate) fn uses(&self, variable: Variable) -> bool {
        self.indicator.uses(variable)
    }

    /// Whether it lies at a position that changes with time, whatever `u` is.
    pub(crate) fn is_moving(&self) -> bool {
        self.uses(Variable::X) && self.uses(Variable::T) && !self.uses(Variable::U)
    }

    /// A number that names the branch at a point.
    pub(crate) fn branch(&self, at: Point) -> f64 {
        self.indicator.eval(&at)
    }

    /// [`Self::branch`], ready to be evaluated again and again at these positions.
    pub(crate) fn compiled(&self, positions: Vec<f64>) -> Program {
        Program::new(&self.indicator, positions)
    }

    /// Whether the bounds show that the branch is the same all over a box.
    pub(super) fn is_constant_over(&self, region: &Point<Interval>) -> bool {
        self.indicator.bounds(region, &mut Suspicion::default()).width() == 0.0
    }

    /// Visits a bracket around every change along `span`, in order, the other variables being held at
    /// `base`. A bracket is a few roundings wide, or `least_width`. The search ends when `visit` returns false.
    pub(crate) fn locate(
        &self,
        along: Variable,
        base: Point,
        span: Interval,
        least_width: f64,
        mut visit: impl FnMut(Interval) -> bool,
    ) -> Result<(), Undecided> {
        let mut search = Search { switch: self, along, base, least_width, patience: PATIENCE };
        search.within(span, &mut visit).map(drop)
    }
}

/// Whether two numbers from [`Switch::branch`] name the same one. Being undefined is a branch too.
pub(crate) fn is_same_branch(first: f64, second: f64) -> bool {
    first == second || (first.is_nan() && second.is_nan())
}

struct Search<'a> {
    switch: &'a Switch,
    along: Variable,
    base: Point,
    least_width: f64,
    patience: usize,
}

impl Search<'_> {
    /// Returns whether to go on.
    fn within(
        &mut self,
        part: Interval,
        visit: &mut impl FnMut(Interval) -> bool,
    ) -> Result<bool, Undecided> {
        self.patience = self.patience.checked_sub(1).ok_or(Undecided)?;
        if self.switch.is_constant_over(&self.base.map(Interval::point).with(self.along, part)) {
            return Ok(true);
        }
        let low_branch = self.branch(part.low);
        if !is_same_branch(low_branch, self.branch(part.high)) {
            // Plain bisection finds one change cheaply, and bounds then look for others on either side of it.
            let mut bracket = part;
            while !self.is_narrowest(bracket) {
                let (left, right) = bracket.halves();
                bracket = if is_same_branch(low_branch, self.branch(left.high)) { right } else { left };
            }
            self.patience = PATIENCE;
            return self.around(part, bracket, visit);
        }
        if self.is_narrowest(part) {
            return Ok(true);
        }
        let (left, right) = part.halves();
        Ok(self.within(left, visit)? && self.within(right, visit)?)
    }

    /// Visits `bracket`, with the rest of `part` before and after it. Each side is halved first, so that
    /// a million changes in a row do not nest a million calls.
    fn around(
        &mut self,
        part: Interval,
        bracket: Interval,
        visit: &mut impl FnMut(Interval) -> bool,
    ) -> Result<bool, Undecided> {
        let (first, second) = Interval::new(part.low, bracket.low).halves();
        let (third, fourth) = Interval::new(bracket.high, part.high).halves();
        Ok(self.within(first, visit)?
            && self.within(second, visit)?
            && visit(bracket)
            && self.within(third, visit)?
            && self.within(fourth, visit)?)
    }

    fn branch(&self, position: f64) -> f64 {
        self.switch.branch(self.base.with(self.along, position))
    }

    fn is_narrowest(&self, part: Interval) -> bool {
        part.width() <= (NARROWEST * part.magnitude()).max(self.least_width)
    }
}

/// Adds the switches of `expr` and of all its parts.
pub(super) fn collect(expr: &Expr, switches: &mut Vec<Switch>) {
    let mut add = |indicator: Expr, may_jump: bool| {
        let varies = Variable::ALL.into_iter().any(|variable| indicator.uses(variable));
        if varies && switches.iter().all(|known| known.indicator != indicator) {
            switches.push(Switch { indicator, may_jump });
        }
    };
    let compare =
        |left: Expr, comparison, right: Expr| Expr::Chain(Box::new(left), vec![(comparison, right)]);
    let is_negative = |value: Expr| compare(value, Comparison::Less, Expr::Number(0.0));
    match expr {
        Expr::Number(_) | Expr::Variable(_) | Expr::Measured(..) | Expr::Spline(_) | Expr::Reading(_) => {}
        Expr::Interp(interp) => add(interp.indicator(), interp.has_jump()),
        Expr::Chain(..) => add(expr.clone(), true),
        Expr::If(parts) if matches!(parts[0], Expr::Chain(..)) => {}
        Expr::If(parts) => add(compare(parts[0].clone(), Comparison::Equal, Expr::Number(0.0)), true),
        Expr::Call(function, _) if function.shape() == Shape::Stairs => add(expr.clone(), true),
        Expr::Call(function, argument) if function.breaks_at_zero() => {
            add(is_negative((**argument).clone()), false)
        }
        Expr::Call(..) => {}
        Expr::Sequence(first, operations) => {
            for (index, (operator, operand)) in operations.iter().enumerate() {
                let before = || Expr::Sequence(first.clone(), operations[..index].to_vec());
                let is_whole = operand.constant().is_some_and(|exponent| exponent.fract() == 0.0);
                match operator {
                    Operator::Min | Operator::Max => {
                        add(compare(before(), Comparison::Less, operand.clone()), false)
                    }
                    Operator::Mod => {
                        let quotient = before().then(Operator::Divide, operand.clone());
                        add(Expr::Call(Function::known("floor"), Box::new(quotient)), true);
                    }
                    Operator::Power if !is_whole => add(is_negative(before()), false),
                    _ => {}
                }
            }
        }
    }
    for child in expr.children() {
        collect(child, switches);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Formula;

    fn changes(text: &str) -> Result<Vec<f64>, Undecided> {
        let switch = Switch::any_of(text.parse::<Formula>().unwrap().switches()).unwrap();
        let mut found = Vec::new();
        switch.locate(
            Variable::X,
            Point { t: 0.5, ..Point::ORIGIN },
            Interval::new(0.01, 0.99),
            0.0,
            |bracket| {
                found.push((bracket.low * 1e12).round() / 1e12);
                true
            },
        )?;
        Ok(found)
    }

    #[test]
    fn every_kind_of_switch_is_found_however_narrow() {
        assert_eq!(changes("(x - 0.6 * t)^2 < 1e-20").unwrap(), [0.2999999999, 0.3000000001]);
        assert_eq!(changes("abs(x - 0.3) + max(x, 0.7)").unwrap(), [0.3, 0.7]);
        assert_eq!(changes("mod(x, 0.4) + floor(x + 0.1)").unwrap(), [0.4, 0.8, 0.9]);
        assert_eq!(changes("if(x < 0.2, 0, sqrt(x - 0.1))").unwrap(), [0.1, 0.2]);
        assert_eq!(changes("interp(x, 0.2, 1, 0.5, 3, 0.6, 0)").unwrap(), [0.2, 0.5, 0.6]);
    }

    #[test]
    fn a_comparison_that_bounds_cannot_decide_is_given_up() {
        assert!(changes("max(x, x)").is_err());
    }
}
