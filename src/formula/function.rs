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
    ("acos", libm::acos, Shape::Monotone),
    ("acosh", acosh, Shape::Monotone),
    ("asin", libm::asin, Shape::Monotone),
    ("asinh", libm::asinh, Shape::Monotone),
    ("atan", libm::atan, Shape::Monotone),
    ("atanh", libm::atanh, Shape::Monotone),
    ("cbrt", libm::cbrt, Shape::Monotone),
    ("ceil", f64::ceil, Shape::Stairs),
    ("cos", libm::cos, Shape::Wave(0.0)),
    ("cosh", libm::cosh, Shape::Bowl),
    ("erf", libm::erf, Shape::Saturating),
    ("erfc", libm::erfc, Shape::Saturating),
    ("exp", exp, Shape::Saturating),
    ("floor", f64::floor, Shape::Stairs),
    ("ln", libm::log, Shape::Monotone),
    ("log", libm::log, Shape::Monotone),
    ("log10", libm::log10, Shape::Monotone),
    ("log2", libm::log2, Shape::Monotone),
    ("round", f64::round, Shape::Stairs),
    ("sign", sign, Shape::Stairs),
    ("sin", libm::sin, Shape::Wave(std::f64::consts::FRAC_PI_2)),
    ("sinh", libm::sinh, Shape::Monotone),
    ("sqrt", f64::sqrt, Shape::Monotone),
    ("tan", libm::tan, Shape::Tangent),
    ("tanh", libm::tanh, Shape::Saturating),
];

/// The libm crate gives a number for some large negative arguments.
fn acosh(value: f64) -> f64 {
    if value < 1.0 { f64::NAN } else { libm::acosh(value) }
}

/// Derived: below this, the exponential is less than the least subnormal number.
const EXP_UNDERFLOW: f64 = -746.0;

/// Nearly all of a narrow peak is tail, where libm takes as long to find zero as any other value.
fn exp(value: f64) -> f64 {
    if value < EXP_UNDERFLOW { 0.0 } else { libm::exp(value) }
}

fn sign(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value.signum() }
}

impl Function {
    pub(super) fn named(name: &str) -> Option<Self> {
        Self::names().position(|known| known == name).map(Self)
    }

    /// One that the code itself names.
    pub(super) fn known(name: &str) -> Self {
        Self::named(name).expect("the table has this function")
    }

    pub(super) fn name(self) -> &'static str {
        let (name, ..) = TABLE[self.0];
        name
    }

    /// Whether it has a corner, a cusp or the edge of its domain at zero.
    pub(super) fn breaks_at_zero(self) -> bool {
        matches!(self.name(), "abs" | "cbrt" | "sqrt")
    }

    /// Whether all of its rise lies near zero.
    pub(super) fn levels_off(self) -> bool {
        matches!(self.name(), "atan" | "erf" | "erfc" | "tanh")
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|(name, ..)| *name)
    }

    pub(super) fn apply(self, argument: f64) -> f64 {
        let (_, function, _) = TABLE[self.0];
        function(argument)
    }

    /// `abs` and the tail of `exp` are so cheap that they get loops of their own, with no call in them.
    pub(super) fn apply_to_all(self, values: &mut [f64]) {
        match self.shape() {
            Shape::Vee => values.iter_mut().for_each(|value| *value = value.abs()),
            _ if self.name() == "exp" => values.iter_mut().for_each(|value| *value = exp(*value)),
            _ => values.iter_mut().for_each(|value| *value = self.apply(*value)),
        }
    }

    pub(super) fn shape(self) -> Shape {
        let (_, _, shape) = TABLE[self.0];
        shape
    }
}
