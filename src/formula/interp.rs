//! `interp(v, v1, y1, v2, y2, …)`: straight lines between points, and level beyond them.

use super::bounds::Interval;
use super::expr::{Comparison, Expr, Operator};
use super::function::Function;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Interp {
    /// Ascending. Two that are equal make a jump, at which the later point holds.
    knots: Vec<f64>,
    /// The argument, and then the value at each knot.
    pub parts: Vec<Expr>,
}

/// Where an argument lies: `share` of the way from one knot to the next.
struct Between {
    knot: usize,
    share: f64,
}

impl Interp {
    /// From the arguments as they are written.
    pub(super) fn new(arguments: Vec<Expr>) -> Result<Self, &'static str> {
        if arguments.len() < 5 || arguments.len().is_multiple_of(2) {
            return Err("`interp` takes a value and two or more points, as in interp(u, 0, 1.5, 100, 2)");
        }
        let mut knots = Vec::new();
        let mut parts = Vec::new();
        for (index, argument) in arguments.into_iter().enumerate() {
            match argument.constant() {
                _ if index % 2 == 0 => parts.push(argument),
                Some(knot) if knot.is_finite() => knots.push(knot),
                _ => return Err("each point of `interp` must begin with a finite number or a parameter"),
            }
        }
        if !knots.is_sorted() {
            return Err(
                "the points of `interp` must be in rising order, each as its place and then its value",
            );
        }
        Ok(Self { knots, parts })
    }

    pub(super) fn argument(&self) -> &Expr {
        &self.parts[0]
    }

    fn locate(&self, argument: f64) -> Between {
        let passed = self.knots.partition_point(|&knot| knot <= argument);
        let knot = passed.saturating_sub(1);
        if passed == 0 || passed == self.knots.len() {
            return Between { knot, share: 0.0 };
        }
        Between { knot, share: (argument - self.knots[knot]) / (self.knots[passed] - self.knots[knot]) }
    }

    /// Its value at `argument`, given that of each point.
    fn at(&self, argument: f64, mut value_of: impl FnMut(&Expr) -> f64) -> f64 {
        let Between { knot, share } = self.locate(argument);
        let before = value_of(&self.parts[knot + 1]);
        if share == 0.0 { before } else { before + share * (value_of(&self.parts[knot + 2]) - before) }
    }

    pub(super) fn eval(&self, value_of: impl Fn(&Expr) -> f64) -> f64 {
        let argument = value_of(self.argument());
        if argument.is_nan() { argument } else { self.at(argument, value_of) }
    }

    /// Encloses its values, given the bounds of each part. Also says whether a knot may be passed.
    pub(super) fn bounds(&self, mut bounds_of: impl FnMut(&Expr) -> Interval) -> (Interval, bool) {
        let span = bounds_of(self.argument());
        let mut values = Vec::new();
        for argument in [span.low, span.high] {
            values.push(self.at(argument, |point| bounds_of(point).low));
            values.push(self.at(argument, |point| bounds_of(point).high));
        }
        let mut passes_knot = false;
        for (&knot, point) in self.knots.iter().zip(&self.parts[1..]) {
            if span.low < knot && knot <= span.high {
                let Interval { low, high } = bounds_of(point);
                values.extend([low, high]);
                passes_knot = true;
            }
        }
        (Interval::hull(values), passes_knot)
    }

    /// A whole number that changes at every knot.
    pub(super) fn indicator(&self) -> Expr {
        let argument = self.argument().clone();
        let numbers = (0..self.knots.len()).map(|number| Expr::Number(number as f64));
        let parts = [argument.clone()].into_iter().chain(numbers).collect();
        let numbered = Expr::Interp(Box::new(Self { knots: self.knots.clone(), parts }));
        let has_begun =
            Expr::Chain(Box::new(argument), vec![(Comparison::AtLeast, Expr::Number(self.knots[0]))]);
        Expr::Call(Function::known("floor"), Box::new(numbered)).then(Operator::Add, has_begun)
    }

    pub(super) fn has_jump(&self) -> bool {
        self.knots.windows(2).any(|pair| pair[0] == pair[1])
    }
}
