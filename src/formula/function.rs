//! The functions of one argument.

/// How a function behaves, which is all that bounding it on an interval needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Monotone,
    /// Monotone, and flat to within rounding outside a narrow range of arguments.
    Saturating,
    /// Monotone and piecewise constant.
    Stairs,
    /// Even, and least at zero.
    Bowl,
    /// A bowl with a corner at zero.
    Vee,
    /// Between −1 and 1, with a peak at this argument and every 2π from it.
    Wave(f64),
    Tangent,
}

/// An index into the table of functions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Function(usize);

type Entry = (&'static str, fn(f64) -> f64, Shape);

const TABLE: &[Entry] = &[
    ("abs", f64::abs, Shape::Vee),
    ("acos", f64::acos, Shape::Monotone),
    ("acosh", f64::acosh, Shape::Monotone),
    ("asin", f64::asin, Shape::Monotone),
    ("asinh", f64::asinh, Shape::Monotone),
    ("atan", f64::atan, Shape::Monotone),
    ("atanh", f64::atanh, Shape::Monotone),
    ("cbrt", f64::cbrt, Shape::Monotone),
    ("ceil", f64::ceil, Shape::Stairs),
    ("cos", f64::cos, Shape::Wave(0.0)),
    ("cosh", f64::cosh, Shape::Bowl),
    ("erf", libm::erf, Shape::Saturating),
    ("erfc", libm::erfc, Shape::Saturating),
    ("exp", f64::exp, Shape::Saturating),
    ("floor", f64::floor, Shape::Stairs),
    ("ln", f64::ln, Shape::Monotone),
    ("log", f64::ln, Shape::Monotone),
    ("log10", f64::log10, Shape::Monotone),
    ("log2", f64::log2, Shape::Monotone),
    ("round", f64::round, Shape::Stairs),
    ("sign", sign, Shape::Stairs),
    ("sin", f64::sin, Shape::Wave(std::f64::consts::FRAC_PI_2)),
    ("sinh", f64::sinh, Shape::Monotone),
    ("sqrt", f64::sqrt, Shape::Monotone),
    ("tan", f64::tan, Shape::Tangent),
    ("tanh", f64::tanh, Shape::Saturating),
];

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        Self::names().position(|known| known == name).map(Self)
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|entry| entry.0)
    }

    pub(super) fn apply(self, argument: f64) -> f64 {
        TABLE[self.0].1(argument)
    }

    pub(super) fn shape(self) -> Shape {
        TABLE[self.0].2
    }
}
