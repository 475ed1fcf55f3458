//! The integral of a property over `u`, at one position: Kirchhoff's potential, or the enthalpy.
//!
//! It is a table of polynomials, which grows outward from a reference value as far as it is asked for.
//! Interval bounds first find every jump and narrow peak, so none can be passed over.
//! Where the property is negative or undefined, the table carries on with its last valid value. An iteration
//! may stray there; whether the solution does is for the caller to ask.

use super::Formula;
use super::bounds::Interval;
use super::pieces::Line;
use super::point::{Point, Variable};
use super::segment::{Segment, fit};
use crate::numeric::sort_distinct;

/// Empirical: the table grows in blocks between 0, 1 and the powers of this, on either side of zero.
const BLOCK_RATIO: f64 = 16.0;
/// Derived: it stops where a solution has long counted as blown up.
const FURTHEST: f64 = 1e210;

#[derive(Clone, Debug)]
pub(crate) struct Primitive {
    formula: Formula,
    x: f64,
    /// No constant in the table is less than this.
    least: f64,
    /// Ascending.
    entries: Vec<Entry>,
    /// How many of them lie below the reference.
    below: usize,
    /// The one last read, which is likely to be the next too.
    recent: usize,
}

#[derive(Clone, Debug)]
struct Entry {
    segment: Segment,
    /// The integral from the reference to the segment's origin.
    base: f64,
}

impl Entry {
    fn integrals(&self) -> Interval {
        Interval::new(self.base + self.segment.to_low, self.base + self.segment.to_high)
    }
}

/// The table at one value of `u`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup {
    /// Counted from the reference, so that it stays right as the table grows.
    entry: isize,
    /// The integral from that entry's origin.
    local: f64,
    /// The property itself.
    pub value: f64,
}

impl Primitive {
    /// The integral starts at `reference`.
    pub(crate) fn new(formula: &Formula, x: f64, reference: f64, least: f64) -> Self {
        let formula = formula.clone();
        let mut table = Self { formula, x, least, entries: Vec::new(), below: 0, recent: 0 };
        table.add_above(reference);
        table.add_below(reference);
        table
    }

    fn segments(&self, span: Interval) -> Vec<Segment> {
        let base = Point { x: self.x, ..Point::ORIGIN };
        let mut cuts = Line { expr: &self.formula.expr, along: Variable::U, base, span }.landmarks();
        // Bounds do not show the edge of a root's domain.
        for switch in self.formula.switches().iter().filter(|switch| switch.uses(Variable::U)) {
            let least_width = f64::EPSILON * span.magnitude();
            let _ = switch.locate(Variable::U, base, span, least_width, |Interval { low, high }| {
                cuts.extend([low, high]);
                cuts.len() < crate::limits::MAX_FORMULA_PIECES
            });
        }
        sort_distinct(&mut cuts);
        fit(|u| self.formula.eval(self.x, 0.0, u), &cuts)
    }

    /// `segment` as it goes into the table, next to one that ends with the value `beside`.
    fn continued(&self, segment: Segment, beside: f64) -> Segment {
        if !segment.is_valid {
            Segment::constant(segment.span, beside.max(self.least), false)
        } else if segment.to_high - segment.to_low < self.least * segment.span.width() {
            Segment::constant(segment.span, self.least, true)
        } else {
            segment
        }
    }

    fn add_above(&mut self, from: f64) {
        for segment in self.segments(Interval::new(from, next_boundary(from))) {
            let (integral, beside) = match self.entries.last() {
                Some(last) => (last.integrals().high, last.segment.at(segment.span.low).1),
                None => (0.0, self.formula.eval(self.x, 0.0, from).min(f64::MAX)),
            };
            let segment = self.continued(segment, beside);
            self.entries.push(Entry { base: integral - segment.to_low, segment });
        }
    }

    fn add_below(&mut self, from: f64) {
        let mut added: Vec<Entry> = Vec::new();
        for segment in self.segments(Interval::new(-next_boundary(-from), from)).into_iter().rev() {
            let next = added.last().unwrap_or(&self.entries[0]);
            let segment = self.continued(segment.clone(), next.segment.at(segment.span.high).1);
            added.push(Entry { base: next.integrals().low - segment.to_high, segment });
        }
        self.below += added.len();
        self.entries.splice(0..0, added.into_iter().rev());
    }

    /// The index of the entry whose `extent` holds `target`; the outermost, if the table cannot reach it.
    #[inline]
    fn find(&mut self, target: f64, extent: impl Fn(&Entry) -> Interval) -> usize {
        let recent = extent(&self.entries[self.recent]);
        if recent.low <= target && target < recent.high {
            return self.recent;
        }
        self.search(target, extent)
    }

    #[inline(never)]
    fn search(&mut self, target: f64, extent: impl Fn(&Entry) -> Interval) -> usize {
        while let Some(last) = self.entries.last()
            && target >= extent(last).high
            && last.segment.span.high < FURTHEST
        {
            self.add_above(last.segment.span.high);
        }
        while target < extent(&self.entries[0]).low && self.entries[0].segment.span.low > -FURTHEST {
            self.add_below(self.entries[0].segment.span.low);
        }
        let passed = self.entries.partition_point(|entry| extent(entry).high <= target);
        self.recent = passed.min(self.entries.len() - 1);
        self.recent
    }

    #[inline]
    pub(crate) fn look_up(&mut self, u: f64) -> Lookup {
        let index = self.find(u, |entry| entry.segment.span);
        let (local, value) = self.entries[index].segment.at(u);
        Lookup { entry: index as isize - self.below as isize, local, value }
    }

    /// The integral between two lookups. It is added up from its parts, since a difference of two
    /// integrals from the reference would lose it where the property is small.
    #[inline]
    pub(crate) fn between(&self, from: Lookup, to: Lookup) -> f64 {
        if from.entry == to.entry {
            return to.local - from.local;
        }
        let (lower, upper, sign) = if from.entry < to.entry { (from, to, 1.0) } else { (to, from, -1.0) };
        let [first, last] = [lower, upper].map(|lookup| self.below.wrapping_add_signed(lookup.entry));
        let whole =
            self.entries[first + 1..last].iter().map(|entry| entry.segment.to_high - entry.segment.to_low);
        let ends = (self.entries[first].segment.to_high - lower.local)
            + (upper.local - self.entries[last].segment.to_low);
        sign * (ends + whole.sum::<f64>())
    }

    /// The integral from the reference to `u`, and the property there.
    #[inline]
    pub(crate) fn integral(&mut self, u: f64) -> (f64, f64) {
        let Lookup { local, value, .. } = self.look_up(u);
        (self.entries[self.recent].base + local, value)
    }

    /// The `u` at which that integral is reached, and the property there. `least` must be positive.
    #[inline]
    pub(crate) fn invert(&mut self, integral: f64) -> (f64, f64) {
        let index = self.find(integral, Entry::integrals);
        let Entry { segment, base } = &self.entries[index];
        segment.invert(integral - base)
    }

    /// Whether the property is valid, on each segment that reaches into `span`.
    pub(crate) fn validity(&mut self, span: Interval) -> impl Iterator<Item = bool> {
        self.look_up(span.high);
        self.look_up(span.low);
        let segments = self.entries[self.recent..].iter().map(|entry| &entry.segment);
        segments.take_while(move |segment| segment.span.low <= span.high).map(|segment| segment.is_valid)
    }
}

/// The first boundary of a block above `u`.
fn next_boundary(u: f64) -> f64 {
    let mut boundary = 1.0;
    if u >= 0.0 {
        while boundary <= u {
            boundary *= BLOCK_RATIO;
        }
        return boundary;
    }
    while boundary < -u {
        boundary *= BLOCK_RATIO;
    }
    if boundary == 1.0 { 0.0 } else { -boundary / BLOCK_RATIO }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    fn table(text: &str, reference: f64) -> Primitive {
        Primitive::new(&text.parse().unwrap(), 0.5, reference, 1e-100)
    }

    fn between(table: &mut Primitive, from: f64, to: f64) -> f64 {
        let [from, to] = [from, to].map(|u| table.look_up(u));
        table.between(from, to)
    }

    #[test]
    fn integrals_keep_their_digits_across_peaks_roots_and_decades() {
        for (text, reference, from, to, expected) in [
            ("2 + x * u", 20.0, -3.0, 5000.0, 2.0 * 5003.0 + (25e6 - 9.0) / 4.0),
            ("1 + 2000 * (abs(u) < 0.0005)", 0.5, -1.0, 0.5, 3.5),
            ("1 + exp(-((u - 273) / 1e-4)^2) / 1e-4", 300.0, 280.0, 270.0, -10.0 - PI.sqrt()),
            ("1 + 1e6 / cosh(u / 1e-6)^2", 5.0, -1.0, 1.0, 4.0),
            ("u^1.5", 1.0, 0.0, 1e-12, 0.4e-30),
            ("u^-0.5", 0.0, 0.0, 4.0, 4.0),
            ("exp(40 * u)", 1.0, -0.1, 0.0, (1.0 - libm::exp(-4.0)) / 40.0),
            ("1 - exp(-u)", 0.0, 0.0, 1.0, libm::exp(-1.0)),
            ("interp(u, 0, 1, 100, 3, 200, 1)", 0.0, -50.0, 250.0, 500.0),
        ] {
            let integral = between(&mut table(text, reference), from, to);
            assert!((integral / expected - 1.0).abs() < 1e-9, "{text}: {integral} against {expected}");
        }
    }

    #[test]
    fn the_inverse_leads_back() {
        let mut rng = fastrand::Rng::with_seed(3);
        for text in ["1 + 2000 * (abs(u) < 0.05)", "0.1 + u^2", "exp(u / 9)", "2 + sin(u)"] {
            let mut table = table(text, 0.3);
            for _ in 0..500 {
                let u = 40.0 * (2.0 * rng.f64() - 1.0).powi(3);
                let (integral, _) = table.integral(u);
                let (again, _) = table.invert(integral);
                assert!((again - u).abs() < 1e-11, "{text}: {again} against {u}");
            }
        }
    }

    #[test]
    fn beyond_its_domain_a_property_keeps_its_last_value_and_is_known_as_invalid() {
        let mut table = table("2 + sqrt(u * (1e-3 - u))", 0.0);
        assert!((between(&mut table, -7.0, 0.0) - 14.0).abs() < 1e-7);
        let mut is_valid = |u: f64| table.validity(Interval::point(u)).all(|is_valid| is_valid);
        assert!(is_valid(5e-4) && !is_valid(-1e-9) && !is_valid(1.1e-3));
    }
}
