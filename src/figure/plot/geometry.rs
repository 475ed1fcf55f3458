//! Clipping and thinning, in a panel's unit square. Plotters would clamp a line, which bends it.

use super::Point;

fn is_finite(point: &Point) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

pub(super) fn is_inside(point: &Point) -> bool {
    [point.0, point.1].iter().all(|coordinate| (-1e-9..=1.0 + 1e-9).contains(coordinate))
}

/// The parts of a line that lie in the square. It also breaks at any point that is not finite.
pub(super) fn clipped_line(points: &[Point]) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    for (from, to) in points.windows(2).filter_map(|pair| clipped_segment(pair[0], pair[1])) {
        match parts.last_mut().filter(|part| part.last() == Some(&from)) {
            Some(part) => part.push(to),
            None => parts.push(vec![from, to]),
        }
    }
    parts
}

fn clipped_segment(from: Point, to: Point) -> Option<(Point, Point)> {
    if is_inside(&from) && is_inside(&to) {
        return Some((from, to));
    }
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, change) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        let [low, high] = [-1e-9, 1.0 + 1e-9].map(|side| (side - start) / change);
        (enter, leave) = (enter.max(low.min(high)), leave.min(low.max(high)));
    }
    let at = |part: f64| {
        if part == 1.0 { to } else { (from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1)) }
    };
    (enter < leave && is_finite(&from) && is_finite(&to)).then(|| (at(enter), at(leave)))
}

/// Keeps the first, lowest, highest and last point of each run that falls in one narrow column,
/// which draws the same picture.
pub(super) fn thinned_line(points: Vec<Point>, columns: f64) -> Vec<Point> {
    let runs = points.chunk_by(|a, b| (a.0 * columns).floor() == (b.0 * columns).floor());
    let kept = runs.flat_map(|run| {
        let by_height = |a: &usize, b: &usize| run[*a].1.total_cmp(&run[*b].1);
        let mut picks = vec![0, run.len() - 1];
        picks.extend((0..run.len()).min_by(by_height).into_iter().chain((0..run.len()).max_by(by_height)));
        picks.sort_unstable();
        picks.dedup();
        picks.into_iter().map(|index| run[index])
    });
    kept.collect()
}

/// Drops the points of a line that lie within `tolerance` of the chord past them.
pub(super) fn straightened(points: &[Point], tolerance: f64) -> Vec<Point> {
    let (mut keep, mut pending) = (vec![false; points.len()], vec![(0, points.len() - 1)]);
    while let Some((first, last)) = pending.pop() {
        (keep[first], keep[last]) = (true, true);
        let (from, chord) =
            (points[first], (points[last].0 - points[first].0, points[last].1 - points[first].1));
        let distance = |index: usize| {
            let (dx, dy) = (points[index].0 - from.0, points[index].1 - from.1);
            let along = ((dx * chord.0 + dy * chord.1) / (chord.0 * chord.0 + chord.1 * chord.1).max(1e-30))
                .clamp(0.0, 1.0);
            (dx - along * chord.0).powi(2) + (dy - along * chord.1).powi(2)
        };
        let farthest =
            (first + 1..last).map(|index| (index, distance(index))).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((index, _)) = farthest.filter(|farthest| farthest.1 > tolerance * tolerance) {
            pending.extend([(first, index), (index, last)]);
        }
    }
    points.iter().zip(keep).filter(|pair| pair.1).map(|pair| *pair.0).collect()
}

/// Keeps points, given in page units, at least `gap` apart, and widens the gap if they are still many.
pub(super) fn spaced(points: &[Point], gap: f64) -> Vec<Point> {
    const MOST: usize = 160;
    let mut kept: Vec<Point> = Vec::new();
    for &point in points {
        if kept.last().is_none_or(|last| (point.0 - last.0).powi(2) + (point.1 - last.1).powi(2) >= gap * gap)
        {
            kept.push(point);
        }
    }
    // An odd stride shows both sides of a zigzag.
    kept.iter().copied().step_by((kept.len() / MOST) | 1).collect()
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
