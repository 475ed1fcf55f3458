//! The syntax tree and its evaluation. NaN spreads through everything but an untaken branch.

use super::function::Function;
use super::interp::Interp;
use super::point::{Point, Variable};
use super::polyline::Polyline;
use super::spline::Spline;

/// Empirical: up to this whole exponent, multiplying out is quicker than `pow` and about as exact.
const MOST_MULTIPLIED_OUT: f64 = 8.0;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Number(f64),
    Variable(Variable),
    /// Measured values against one variable.
    Measured(Polyline, Variable),
    /// A computed profile, against `x`.
    Spline(Spline),
    /// A number that is read off the solution, by its place in a list. It counts as a use of `u`.
    Reading(usize),
    Call(Function, Box<Expr>),
    /// `a + b − c`, worked from left to right. As a list, a long sum adds nothing to the tree's depth.
    Sequence(Box<Expr>, Vec<(Operator, Expr)>),
    /// `a < b <= c`: 1 if every link holds, otherwise 0.
    Chain(Box<Expr>, Vec<(Comparison, Expr)>),
    /// The condition, the value if it holds, and the value if not.
    If(Box<[Expr; 3]>),
    Interp(Box<Interp>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Operator {
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Power if b.abs() <= MOST_MULTIPLIED_OUT && f64::from(b as i32) == b => a.powi(b as i32),
            Self::Power => libm::pow(a, b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Mod => a - b * (a / b).floor(),
        }
    }
}

impl Comparison {
    pub(super) fn holds(self, a: f64, b: f64) -> bool {
        match self {
            Self::Less => a < b,
            Self::AtMost => a <= b,
            Self::Greater => a > b,
            Self::AtLeast => a >= b,
            Self::Equal => a == b,
            Self::Unequal => a != b,
        }
    }
}

pub(super) fn select(condition: f64, then: impl FnOnce() -> f64, otherwise: impl FnOnce() -> f64) -> f64 {
    if condition.is_nan() {
        f64::NAN
    } else if condition == 0.0 {
        otherwise()
    } else {
        then()
    }
}

impl Expr {
    pub(super) fn eval(&self, at: &Point) -> f64 {
        self.eval_with(at, &[])
    }

    pub(super) fn eval_with(&self, at: &Point, readings: &[f64]) -> f64 {
        let value_of = |part: &Self| part.eval_with(at, readings);
        match self {
            Self::Number(value) => *value,
            Self::Variable(variable) => at[*variable],
            Self::Measured(line, variable) => line.at(at[*variable]),
            Self::Spline(spline) => spline.at(at.x),
            Self::Interp(interp) => interp.eval(value_of),
            Self::Reading(slot) => readings.get(*slot).copied().unwrap_or(f64::NAN),
            Self::Call(function, argument) => function.apply(value_of(argument)),
            Self::Sequence(first, operations) => {
                let mut value = value_of(first);
                for (operator, operand) in operations {
                    value = operator.apply(value, value_of(operand));
                }
                value
            }
            Self::Chain(first, links) => {
                let mut left = value_of(first);
                let mut holds = true;
                for (comparison, next) in links {
                    let right = value_of(next);
                    if left.is_nan() || right.is_nan() {
                        return f64::NAN;
                    }
                    holds &= comparison.holds(left, right);
                    left = right;
                }
                f64::from(holds)
            }
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                select(value_of(condition), || value_of(then), || value_of(otherwise))
            }
        }
    }

    /// This expression, and then one more operation on its value.
    ///
    /// An operand that brings a new variable starts a new list, so that what came before it stays
    /// one part, such as a part in `t` alone. That can happen only three times.
    pub(super) fn then(self, operator: Operator, operand: Self) -> Self {
        let brings_variable =
            Variable::ALL.into_iter().any(|variable| operand.uses(variable) && !self.uses(variable));
        match self {
            Self::Sequence(first, mut operations) if !brings_variable => {
                operations.push((operator, operand));
                Self::Sequence(first, operations)
            }
            first => Self::Sequence(Box::new(first), vec![(operator, operand)]).folded(),
        }
    }

    pub(super) fn constant(&self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(*value),
            _ => None,
        }
    }

    pub(super) fn uses(&self, variable: Variable) -> bool {
        match self {
            Self::Variable(own) | Self::Measured(_, own) => *own == variable,
            Self::Spline(_) => variable == Variable::X,
            Self::Reading(_) => variable == Variable::U,
            _ => self.children().any(|child| child.uses(variable)),
        }
    }

    /// Visits this node and every one below it.
    pub(super) fn visit(&self, visitor: &mut impl FnMut(&Self)) {
        visitor(self);
        for child in self.children() {
            child.visit(visitor);
        }
    }

    /// Adds the measured values against `along` that it uses, each once.
    pub(super) fn collect_measured<'a>(&'a self, along: Variable, lines: &mut Vec<&'a Polyline>) {
        if let Self::Measured(line, variable) = self
            && *variable == along
            && !lines.contains(&line)
        {
            lines.push(line);
        }
        for child in self.children() {
            child.collect_measured(along, lines);
        }
    }

    pub(super) fn size(&self) -> usize {
        1 + self.children().map(Self::size).sum::<usize>()
    }

    /// This node as a number, if its children all are numbers.
    pub(super) fn folded(self) -> Self {
        let is_variable =
            matches!(self, Self::Variable(_) | Self::Measured(..) | Self::Spline(_) | Self::Reading(_));
        if is_variable || self.children().any(|child| child.constant().is_none()) {
            self
        } else {
            Self::Number(self.eval(&Point::ORIGIN))
        }
    }

    pub(super) fn children(&self) -> impl Iterator<Item = &Self> {
        let direct: &[Self] = match self {
            Self::Number(_) | Self::Variable(_) | Self::Measured(..) | Self::Spline(_) | Self::Reading(_) => {
                &[]
            }
            Self::Call(_, first) | Self::Sequence(first, _) | Self::Chain(first, _) => {
                std::slice::from_ref(first)
            }
            Self::If(parts) => &**parts,
            Self::Interp(interp) => &interp.parts,
        };
        let operations = if let Self::Sequence(_, operations) = self { &operations[..] } else { &[] };
        let links = if let Self::Chain(_, links) = self { &links[..] } else { &[] };
        let operands = operations.iter().map(|(_, operand)| operand);
        direct.iter().chain(operands).chain(links.iter().map(|(_, next)| next))
    }
}
