//! Evaluates a formula at many points at one time, as a source in `u` needs at every step.
//!
//! The tree is walked once for a whole block of points, and parts in `t` alone only once in all.

use std::array::from_fn;

use super::Formula;
use super::expr::{Expr, Operator, select};

pub(crate) const BLOCK: usize = 32;
pub(crate) type Block = [f64; BLOCK];

impl Formula {
    /// The formula with `t` replaced by `time`, and what is then constant worked out.
    pub(crate) fn at_time(&self, time: f64) -> Self {
        Self { text: self.text.clone(), expr: self.expr.at_time(time).into() }
    }

    /// The values at a block of points, for a formula that has no `t`.
    pub(crate) fn eval_block(&self, x: &Block, u: &Block) -> Block {
        self.expr.eval_block(x, u)
    }
}

impl Expr {
    fn at_time(&self, time: f64) -> Self {
        match self {
            Self::Variable(super::Variable::T) => Self::Number(time),
            Self::Number(_) | Self::Variable(_) => self.clone(),
            Self::Call(function, argument) => Self::Call(*function, Box::new(argument.at_time(time))),
            Self::Sequence(first, operations) => {
                let mut sequence = first.at_time(time);
                for (operator, operand) in operations {
                    sequence = sequence.then(*operator, operand.at_time(time));
                }
                sequence
            }
            Self::Chain(first, links) => Self::Chain(
                Box::new(first.at_time(time)),
                links.iter().map(|(comparison, next)| (*comparison, next.at_time(time))).collect(),
            ),
            Self::If(parts) => Self::If(Box::new(parts.each_ref().map(|part| part.at_time(time)))),
        }
        .folded()
    }

    fn eval_block(&self, x: &Block, u: &Block) -> Block {
        match self {
            Self::Number(value) => [*value; BLOCK],
            Self::Variable(super::Variable::X) => *x,
            Self::Variable(_) => *u,
            Self::Call(function, argument) => argument.eval_block(x, u).map(|value| function.apply(value)),
            Self::Sequence(first, operations) => {
                let mut values = first.eval_block(x, u);
                for (operator, operand) in operations {
                    values =
                        apply_to_block(*operator, &values, &operand.eval_block(x, u), operand.constant());
                }
                values
            }
            Self::If(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| part.eval_block(x, u));
                from_fn(|i| select(condition[i], || then[i], || otherwise[i]))
            }
            Self::Chain(..) => from_fn(|i| self.eval(&[x[i], f64::NAN, u[i]])),
        }
    }
}

/// `constant` is the value of all of `b`, if that is known.
fn apply_to_block(operator: Operator, a: &Block, b: &Block, constant: Option<f64>) -> Block {
    // Choosing the operator outside the loop lets the compiler vectorise it.
    match (operator, constant) {
        (Operator::Add, _) => from_fn(|i| a[i] + b[i]),
        (Operator::Subtract, _) => from_fn(|i| a[i] - b[i]),
        (Operator::Multiply, _) => from_fn(|i| a[i] * b[i]),
        (Operator::Divide, _) => from_fn(|i| a[i] / b[i]),
        (Operator::Power, Some(2.0)) => from_fn(|i| a[i] * a[i]),
        _ => from_fn(|i| operator.apply(a[i], b[i])),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_the_values_of_its_points() {
        let (x, u): (Block, Block) = (from_fn(|i| i as f64 / 7.0), from_fn(|i| 1.3 - i as f64 / 9.0));
        for text in [
            "u * (1 - u) + sin(3 * t) / x",
            "if(t < u < x + 1, sqrt(u), max(u, t)^2)",
            "mod(x, t)^u - x^3",
            "t",
        ] {
            let formula: Formula = text.parse().unwrap();
            let singly: Block = from_fn(|i| formula.eval(x[i], 0.4, u[i]));
            assert_eq!(format!("{:?}", formula.at_time(0.4).eval_block(&x, &u)), format!("{singly:?}"));
        }
    }
}
