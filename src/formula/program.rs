//! A formula compiled for many fixed positions, as a source needs at every step.
//!
//! Parts in `x` alone are worked out once, into columns. Parts in `t` alone are worked out once for a
//! whole block of positions, and the rest in loops over the block. Nothing is allocated, and the
//! values have the bits that [`Formula::eval`](super::Formula::eval) gives.

use fearless_simd::{Level, dispatch};

use super::expr::{Comparison, Expr, Operator, select};
use super::function::Function;
use super::point::{Point, Variable};

/// Empirical: enough points to make a walk of the tree cheap, and few enough to stay on the stack.
pub(crate) const BLOCK: usize = 128;
/// Empirical: more columns than this would cost more memory than they save time.
const MAX_COLUMNS: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Program {
    root: Node,
    /// The widest vectors of this processor.
    level: Level,
    /// The first holds the positions themselves.
    columns: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
enum Node {
    /// A number, or a part in `t` alone.
    Uniform(Expr),
    Column(usize),
    /// A part that is worked out one position at a time.
    Singly(Expr),
    U,
    Call(Function, Box<Node>),
    Sequence(Box<Node>, Vec<(Operator, Node)>),
    Chain(Box<Node>, Vec<(Comparison, Node)>),
    If(Box<[Node; 3]>),
}

#[derive(Clone, Copy)]
enum Operand<'a> {
    Uniform(f64),
    Each(&'a [f64]),
}

/// The side of its operator that an operand stands on.
#[derive(Clone, Copy)]
enum Position {
    Left,
    Right,
}

/// Where a block is evaluated.
struct Block<'a> {
    level: Level,
    columns: &'a [Vec<f64>],
    first: usize,
    point: Point,
    u: &'a [f64],
}

impl Program {
    pub(super) fn new(expr: &Expr, positions: Vec<f64>) -> Self {
        let mut columns = vec![positions];
        Self { root: compile(expr, &mut columns), level: Level::new(), columns }
    }

    /// The values at the positions from number `first` on: as many as `u` has, which is at most [`BLOCK`].
    pub(crate) fn eval(&self, first: usize, time: f64, u: &[f64], values: &mut [f64]) {
        let block = Block {
            level: self.level,
            columns: &self.columns,
            first,
            point: Point { t: time, ..Point::ORIGIN },
            u,
        };
        block.eval(&self.root, &mut values[..u.len()]);
    }
}

fn compile(expr: &Expr, columns: &mut Vec<Vec<f64>>) -> Node {
    if !expr.uses(Variable::U) && !expr.uses(Variable::X) {
        return Node::Uniform(expr.clone());
    }
    let is_in_x_alone = !expr.uses(Variable::U) && !expr.uses(Variable::T);
    let has_room = columns.len() < MAX_COLUMNS || matches!(expr, Expr::Measured(..));
    if is_in_x_alone && *expr != Expr::Variable(Variable::X) && has_room {
        let values = columns[0].iter().map(|&x| expr.eval(&Point { x, ..Point::ORIGIN })).collect();
        columns.push(values);
        return Node::Column(columns.len() - 1);
    }
    let mut part = |expr: &Expr| compile(expr, columns);
    match expr {
        Expr::Variable(Variable::X) => Node::Column(0),
        Expr::Variable(Variable::U) => Node::U,
        Expr::Number(_) | Expr::Variable(Variable::T) | Expr::Measured(..) | Expr::Reading(_) => {
            Node::Uniform(expr.clone())
        }
        Expr::Interp(_) | Expr::Spline(_) => Node::Singly(expr.clone()),
        Expr::Call(function, argument) => Node::Call(*function, Box::new(part(argument))),
        Expr::Sequence(first, operations) => {
            let first = Box::new(part(first));
            Node::Sequence(first, operations.iter().map(|(operator, next)| (*operator, part(next))).collect())
        }
        Expr::Chain(first, links) => {
            let first = Box::new(part(first));
            Node::Chain(first, links.iter().map(|(comparison, next)| (*comparison, part(next))).collect())
        }
        Expr::If(parts) => Node::If(Box::new(parts.each_ref().map(part))),
    }
}

impl Block<'_> {
    fn eval(&self, node: &Node, values: &mut [f64]) {
        match node {
            Node::Uniform(expr) => values.fill(expr.eval(&self.point)),
            Node::Column(index) => values.copy_from_slice(self.column(*index)),
            Node::U => values.copy_from_slice(self.u),
            Node::Singly(expr) => {
                for ((value, &x), &u) in values.iter_mut().zip(self.column(0)).zip(self.u) {
                    *value = expr.eval(&Point { x, u, ..self.point });
                }
            }
            Node::Call(function, argument) => {
                self.eval(argument, values);
                function.apply_to_all(values);
            }
            Node::Sequence(first, operations) => self.eval_sequence(first, operations, values),
            Node::Chain(first, links) => self.eval_chain(first, links, values),
            Node::If(parts) => self.eval_if(parts, values),
        }
    }

    fn column(&self, index: usize) -> &[f64] {
        &self.columns[index][self.first..self.first + self.u.len()]
    }

    /// A node's values, if they are at hand.
    #[inline(always)]
    fn ready(&self, node: &Node) -> Option<Operand<'_>> {
        match node {
            Node::Uniform(Expr::Number(value)) => Some(Operand::Uniform(*value)),
            Node::Uniform(expr) => Some(Operand::Uniform(expr.eval(&self.point))),
            Node::Column(index) => Some(Operand::Each(self.column(*index))),
            Node::U => Some(Operand::Each(self.u)),
            _ => None,
        }
    }

    fn eval_sequence(&self, first: &Node, mut operations: &[(Operator, Node)], values: &mut [f64]) {
        // If the first operand is at hand, the second can be worked out in place, with no buffer.
        if let Some(left) = self.ready(first)
            && let Some(((operator, second), rest)) = operations.split_first()
            && !matches!(second, Node::Uniform(_))
        {
            self.eval(second, values);
            self.apply(*operator, left, Position::Left, values);
            operations = rest;
        } else {
            self.eval(first, values);
        }
        for (operator, node) in operations {
            if let Some(right) = self.ready(node) {
                self.apply(*operator, right, Position::Right, values);
            } else {
                let mut buffer = [0.0; BLOCK];
                self.eval(node, &mut buffer[..values.len()]);
                self.apply(*operator, Operand::Each(&buffer), Position::Right, values);
            }
        }
    }

    /// Choosing the operator outside the loop lets the compiler vectorise it.
    fn apply(&self, operator: Operator, operand: Operand, position: Position, values: &mut [f64]) {
        let power = match (operator, operand, position) {
            (Operator::Power, Operand::Uniform(exponent), Position::Right) => Some(exponent),
            _ => None,
        };
        dispatch!(self.level, _simd => match (operator, power) {
            (_, Some(2.0)) => operand.combine(position, values, |a, _| a * a),
            (_, Some(3.0)) => operand.combine(position, values, |a, _| a * (a * a)),
            (_, Some(4.0)) => operand.combine(position, values, |a, _| (a * a) * (a * a)),
            (Operator::Add, _) => operand.combine(position, values, |a, b| a + b),
            (Operator::Subtract, _) => operand.combine(position, values, |a, b| a - b),
            (Operator::Multiply, _) => operand.combine(position, values, |a, b| a * b),
            (Operator::Divide, _) => operand.combine(position, values, |a, b| a / b),
            _ => operand.combine(position, values, |a, b| operator.apply(a, b)),
        });
    }

    // These two are kept out of line, so that their buffers do not weigh on every level of a deep formula.
    #[inline(never)]
    fn eval_chain(&self, first: &Node, links: &[(Comparison, Node)], values: &mut [f64]) {
        let mut buffers = [[0.0; BLOCK]; 2];
        let [mut left, mut right] = buffers.each_mut().map(|buffer| &mut buffer[..values.len()]);
        self.eval(first, left);
        values.fill(1.0);
        for (comparison, next) in links {
            self.eval(next, right);
            // What holds if the left side is less, equal or greater. With NaN it is none of them.
            let [if_less, if_equal, if_greater] =
                [-1.0, 0.0, 1.0].map(|side| f64::from(comparison.holds(side, 0.0)));
            for ((value, a), b) in values.iter_mut().zip(&*left).zip(&*right) {
                let unless_less = if a > b {
                    if_greater
                } else if a == b {
                    if_equal
                } else {
                    f64::NAN
                };
                *value *= if a < b { if_less } else { unless_less };
            }
            std::mem::swap(&mut left, &mut right);
        }
    }

    #[inline(never)]
    fn eval_if(&self, [condition, then, otherwise]: &[Node; 3], values: &mut [f64]) {
        self.eval(condition, values);
        if values.iter().all(|&holds| holds == 0.0) {
            return self.eval(otherwise, values);
        }
        if values.iter().all(|&holds| holds == 1.0) {
            return self.eval(then, values);
        }
        let mut if_true = [0.0; BLOCK];
        let mut if_false = [0.0; BLOCK];
        self.eval(then, &mut if_true[..values.len()]);
        self.eval(otherwise, &mut if_false[..values.len()]);
        for ((value, &a), &b) in values.iter_mut().zip(&if_true).zip(&if_false) {
            *value = select(*value, || a, || b);
        }
    }
}

impl Operand<'_> {
    /// Replaces each of `values` by the operation on it and this operand.
    #[inline(always)]
    fn combine(self, position: Position, values: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
        let ordered = |value: f64, operand: f64| match position {
            Position::Left => operation(operand, value),
            Position::Right => operation(value, operand),
        };
        match self {
            Self::Uniform(operand) => {
                for value in values {
                    *value = ordered(*value, operand);
                }
            }
            Self::Each(operands) => {
                for (value, &operand) in values.iter_mut().zip(operands) {
                    *value = ordered(*value, operand);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::formula::Formula;

    #[test]
    fn a_block_has_the_bits_of_its_points() {
        let x: Vec<f64> = (0..50).map(|i| f64::from(i) / 7.0).collect();
        let u: Vec<f64> = (0..41).map(|i| 1.3 - f64::from(i) / 9.0).collect();
        let many_columns = vec!["u * sin(x)"; 40].join(" + ");
        for text in [
            "u * (1 - u) + sin(3 * t) / x",
            "if(t < u < x + 1, sqrt(u), max(u, t)^2)",
            "(sqrt(u) < 0.5) + exp(-x) * u^3 - u^4",
            "mod(x, t)^u - x^3",
            "t",
            "interp(u, -2, x, 0, t, 1, 3) * u",
            "2^u - x / (1 - u) + u^(x - t) + t / u",
            &many_columns,
        ] {
            let formula: Formula = text.parse().unwrap();
            let singly: Vec<f64> = x[9..].iter().zip(&u).map(|(&x, &u)| formula.eval(x, 0.4, u)).collect();
            let mut together = vec![0.0; u.len()];
            formula.compiled(x.clone()).eval(9, 0.4, &u, &mut together);
            assert_eq!(format!("{together:?}"), format!("{singly:?}"), "{text}");
        }
    }
}
