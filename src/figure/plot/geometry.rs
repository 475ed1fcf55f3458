//! Clipping and thinning, in a panel's unit square. Plotters would clamp a line, which bends it.

/// x and y.
pub(crate) type Point = (f64, f64);

/// Empirical: how far outside the square rounding may put a point that belongs on its edge.
const EDGE_SLACK: f64 = 1e-9;
/// Empirical: a squared length, far below any that shows, which keeps a closed line from dividing by zero.
const LEAST_CHORD_SQUARED: f64 = 1e-30;
/// Empirical: from about this many dots on, a series is easier to read with some left out.
const MANY_DOTS: usize = 160;

/// The closed outline between two opposite corners.
pub(crate) fn rectangle((x0, y0): Point, (x1, y1): Point) -> [Point; 5] {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
}

pub(super) fn is_finite((x, y): Point) -> bool {
    x.is_finite() && y.is_finite()
}

pub(super) fn is_within_unit(coordinate: f64) -> bool {
    (-EDGE_SLACK..=1.0 + EDGE_SLACK).contains(&coordinate)
}

pub(super) fn is_inside((x, y): Point) -> bool {
    is_within_unit(x) && is_within_unit(y)
}

fn squared_distance(from: Point, to: Point) -> f64 {
    (to.0 - from.0).powi(2) + (to.1 - from.1).powi(2)
}

#[derive(Clone, Copy)]
struct Segment {
    from: Point,
    to: Point,
}

impl Segment {
    fn change(self) -> Point {
        (self.to.0 - self.from.0, self.to.1 - self.from.1)
    }

    /// The point at this part of the way. The end is exact, so that the next segment joins it.
    fn at(self, part: f64) -> Point {
        if part == 1.0 {
            return self.to;
        }
        let (dx, dy) = self.change();
        (self.from.0 + part * dx, self.from.1 + part * dy)
    }

    /// What lies in the square, by the method of Liang and Barsky.
    fn clipped(self) -> Option<Self> {
        if !is_finite(self.from) || !is_finite(self.to) {
            return None;
        }
        if is_inside(self.from) && is_inside(self.to) {
            return Some(self);
        }
        let (dx, dy) = self.change();
        let mut enter = 0.0_f64;
        let mut leave = 1.0_f64;
        for (start, change) in [(self.from.0, dx), (self.from.1, dy)] {
            let at_low_edge = (-EDGE_SLACK - start) / change;
            let at_high_edge = (1.0 + EDGE_SLACK - start) / change;
            enter = enter.max(at_low_edge.min(at_high_edge));
            leave = leave.min(at_low_edge.max(at_high_edge));
        }
        if enter < leave { Some(Self { from: self.at(enter), to: self.at(leave) }) } else { None }
    }

    fn squared_distance_to(self, point: Point) -> f64 {
        let (dx, dy) = self.change();
        let x = point.0 - self.from.0;
        let y = point.1 - self.from.1;
        let length_squared = (dx * dx + dy * dy).max(LEAST_CHORD_SQUARED);
        let along = ((x * dx + y * dy) / length_squared).clamp(0.0, 1.0);
        squared_distance((along * dx, along * dy), (x, y))
    }
}

/// The parts of a line that lie in the square. It also breaks at any point that is not finite.
pub(super) fn clipped_line(points: &[Point]) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    for pair in points.windows(2) {
        let segment = Segment { from: pair[0], to: pair[1] };
        let Some(Segment { from, to }) = segment.clipped() else { continue };
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.push(to),
            _ => parts.push(vec![from, to]),
        }
    }
    parts
}

/// Keeps the first, lowest, highest and last point of each run that falls in one narrow column,
/// which draws the same picture.
pub(super) fn thinned_line(points: Vec<Point>, columns: f64) -> Vec<Point> {
    let column = |point: &Point| (point.0 * columns).floor();
    let mut kept = Vec::new();
    for run in points.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |a: &usize, b: &usize| run[*a].1.total_cmp(&run[*b].1);
        let mut picks = vec![0, run.len() - 1];
        picks.extend((0..run.len()).min_by(by_height));
        picks.extend((0..run.len()).max_by(by_height));
        picks.sort_unstable();
        picks.dedup();
        for index in picks {
            kept.push(run[index]);
        }
    }
    kept
}

/// Drops the points of a line that lie within `tolerance` of the chord past them (Douglas and Peucker).
pub(super) fn straightened(points: &[Point], tolerance: f64) -> Vec<Point> {
    let mut keep = vec![false; points.len()];
    let mut pending = vec![(0, points.len() - 1)];
    while let Some((first, last)) = pending.pop() {
        keep[first] = true;
        keep[last] = true;
        let chord = Segment { from: points[first], to: points[last] };
        let distances = (first + 1..last).map(|index| (index, chord.squared_distance_to(points[index])));
        if let Some((farthest, squared)) = distances.max_by(|(_, a), (_, b)| a.total_cmp(b))
            && squared > tolerance * tolerance
        {
            pending.push((first, farthest));
            pending.push((farthest, last));
        }
    }
    (0..points.len()).filter(|&index| keep[index]).map(|index| points[index]).collect()
}

/// Keeps points, given in page units, at least `gap` apart, and widens the gap if they are still many.
pub(super) fn spaced(points: &[Point], gap: f64) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::new();
    for &point in points {
        if kept.last().is_none_or(|&last| squared_distance(last, point) >= gap * gap) {
            kept.push(point);
        }
    }
    // An odd stride shows both sides of a zigzag.
    let stride = (kept.len() / MANY_DOTS) | 1;
    kept.into_iter().step_by(stride).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clipped_line_keeps_its_slope_and_breaks_at_gaps() {
        let parts = clipped_line(&[
            (0.0, -1.0),
            (1.0, 3.0),
            (f64::NAN, 0.0),
            (0.2, 0.2),
            (0.3, 0.2),
            (5.0, f64::INFINITY),
        ]);
        assert_eq!(parts.len(), 2);
        assert!((parts[0][0].0 - 0.25).abs() < 1e-8 && (parts[0][1].0 - 0.5).abs() < 1e-8);
    }

    #[test]
    fn thinning_keeps_a_spike() {
        let points: Vec<Point> = (0..100_000).map(|i| (f64::from(i) / 1e5, f64::from(i == 43_210))).collect();
        let kept = straightened(&thinned_line(points, 500.0), 1e-4);
        assert!(kept.len() < 10 && kept.iter().any(|point| point.1 == 1.0));
    }
}
