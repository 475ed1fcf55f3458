//! Evaluates a formula at many points at one time, as a source in `u` needs at every step.
//!
//! The tree is walked once for a whole block of points, and parts in `t` alone only once in all.

use std::array::from_fn;

use super::expr::{Expr, Operator, select};
use super::point::{Point, Variable};

/// Empirical: enough points to make a walk of the tree cheap, and few enough to stay on the stack.
pub(crate) const BLOCK: usize = 32;
pub(crate) type Block = [f64; BLOCK];

/// A formula with `t` replaced by a time, and what is then constant worked out.
pub(crate) struct Frozen(Expr);

impl Frozen {
    pub(super) fn new(expr: &Expr, time: f64) -> Self {
        Self(freeze(expr, time))
    }

    pub(crate) fn eval_block(&self, x: &Block, u: &Block) -> Block {
        eval_block(&self.0, x, u)
    }
}

fn freeze(expr: &Expr, time: f64) -> Expr {
    let frozen = match expr {
        Expr::Variable(Variable::T) => Expr::Number(time),
        Expr::Number(_) | Expr::Variable(_) => expr.clone(),
        Expr::Call(function, argument) => Expr::Call(*function, Box::new(freeze(argument, time))),
        Expr::Sequence(first, operations) => {
            let mut sequence = freeze(first, time);
            for (operator, operand) in operations {
                sequence = sequence.then(*operator, freeze(operand, time));
            }
            sequence
        }
        Expr::Chain(first, links) => {
            let links = links.iter().map(|(comparison, next)| (*comparison, freeze(next, time)));
            Expr::Chain(Box::new(freeze(first, time)), links.collect())
        }
        Expr::If(parts) => Expr::If(Box::new(parts.each_ref().map(|part| freeze(part, time)))),
    };
    frozen.folded()
}

fn eval_block(expr: &Expr, x: &Block, u: &Block) -> Block {
    match expr {
        Expr::Number(value) => [*value; BLOCK],
        Expr::Variable(Variable::X) => *x,
        Expr::Variable(Variable::U) => *u,
        // Freezing has left no `t`.
        Expr::Variable(Variable::T) => [f64::NAN; BLOCK],
        Expr::Call(function, argument) => eval_block(argument, x, u).map(|value| function.apply(value)),
        Expr::Sequence(first, operations) => {
            let mut values = eval_block(first, x, u);
            for (operator, operand) in operations {
                values = apply_to_block(*operator, &values, &eval_block(operand, x, u), operand.constant());
            }
            values
        }
        Expr::If(parts) => {
            let [condition, then, otherwise] = parts.each_ref().map(|part| eval_block(part, x, u));
            from_fn(|i| select(condition[i], || then[i], || otherwise[i]))
        }
        Expr::Chain(..) => from_fn(|i| expr.eval(&Point { x: x[i], t: f64::NAN, u: u[i] })),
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
    use crate::formula::Formula;

    #[test]
    fn a_block_has_the_values_of_its_points() {
        let x: Block = from_fn(|i| i as f64 / 7.0);
        let u: Block = from_fn(|i| 1.3 - i as f64 / 9.0);
        for text in [
            "u * (1 - u) + sin(3 * t) / x",
            "if(t < u < x + 1, sqrt(u), max(u, t)^2)",
            "mod(x, t)^u - x^3",
            "t",
        ] {
            let formula: Formula = text.parse().unwrap();
            let singly: Block = from_fn(|i| formula.eval(x[i], 0.4, u[i]));
            assert_eq!(format!("{:?}", formula.frozen_at(0.4).eval_block(&x, &u)), format!("{singly:?}"));
        }
    }
}
