//! The syntax tree and its evaluation. NaN spreads through everything but an untaken branch.

use super::Variable;
use super::function::Function;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Number(f64),
    Variable(Variable),
    Call(Function, Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// `a < b <= c`: 1 if every link holds, otherwise 0.
    Chain(Box<Expr>, Vec<(Comparison, Expr)>),
    If(Box<[Expr; 3]>),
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
            Self::Power if b.abs() <= 8.0 && f64::from(b as i32) == b => a.powi(b as i32),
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
    match condition {
        _ if condition.is_nan() => f64::NAN,
        0.0 => otherwise(),
        _ => then(),
    }
}

impl Expr {
    pub(super) fn eval(&self, at: &[f64; 3]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Variable(variable) => at[*variable as usize],
            Self::Call(function, argument) => function.apply(argument.eval(at)),
            Self::Binary(operator, pair) => operator.apply(pair[0].eval(at), pair[1].eval(at)),
            Self::Chain(first, links) => {
                let (mut left, mut holds) = (first.eval(at), true);
                for (comparison, next) in links {
                    let right = next.eval(at);
                    if left.is_nan() || right.is_nan() {
                        return f64::NAN;
                    }
                    holds &= comparison.holds(left, right);
                    left = right;
                }
                f64::from(holds)
            }
            Self::If(parts) => select(parts[0].eval(at), || parts[1].eval(at), || parts[2].eval(at)),
        }
    }

    pub(super) fn constant(&self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(*value),
            _ => None,
        }
    }

    pub(super) fn uses(&self, variable: Variable) -> bool {
        *self == Self::Variable(variable) || self.children().any(|child| child.uses(variable))
    }

    /// This node as a number, if its children all are numbers.
    pub(super) fn folded(self) -> Self {
        if matches!(self, Self::Variable(_)) || self.children().any(|child| child.constant().is_none()) {
            self
        } else {
            Self::Number(self.eval(&[0.0; 3]))
        }
    }

    pub(super) fn children(&self) -> impl Iterator<Item = &Self> {
        let (direct, links): (&[Self], &[(Comparison, Self)]) = match self {
            Self::Number(_) | Self::Variable(_) => (&[], &[]),
            Self::Call(_, argument) => (std::slice::from_ref(argument), &[]),
            Self::Binary(_, pair) => (&**pair, &[]),
            Self::Chain(first, links) => (std::slice::from_ref(first), links),
            Self::If(parts) => (&**parts, &[]),
        };
        direct.iter().chain(links.iter().map(|link| &link.1))
    }
}
