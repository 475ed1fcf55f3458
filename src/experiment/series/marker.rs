//! Spots a number that a logger wrote for a reading that it did not have.

use crate::numeric::{extent, max_abs};

/// Markers that are not all nines: Campbell's, TMY3's, the limits of 16-bit integers, and others in use.
const OTHER_MARKERS: [f64; 10] =
    [6999.0, 7999.0, 9900.0, 32767.0, 32768.0, 65535.0, 777.0, 888.8, 888.88, 888.9];
/// The smallest marker in use. As a positive number it is too often meant.
const SMALLEST: f64 = 99.0;
/// From this size up, a number is the fill value of netCDF or GRIB, unless the others are huge too.
const HUGE: f64 = 1e19;
/// Empirical: a marker is this many times the size of the other values, at least.
const LEAST_RATIO: f64 = 2.0;
/// Empirical: a positive one also lies this many times their range above them.
const RANGES_ABOVE: f64 = 3.0;

/// The least or the greatest of `numbers`, if programs use it for a gap and the others lie far from it.
pub(super) fn likely_marker(numbers: &[f64]) -> Option<f64> {
    let (least, greatest) = extent(numbers.iter().copied());
    [least, greatest].into_iter().find(|&value| looks_like_marker(value) && stands_apart(value, numbers))
}

/// Such as -99, 99.9, -999, 9999.9 or -32768.
fn looks_like_marker(value: f64) -> bool {
    let size = value.abs();
    let is_all_nines = || size.to_string().bytes().all(|byte| byte == b'9' || byte == b'.');
    size >= SMALLEST && value != SMALLEST && (size >= HUGE || OTHER_MARKERS.contains(&size) || is_all_nines())
}

fn stands_apart(suspect: f64, numbers: &[f64]) -> bool {
    // A file may have several markers, such as -999 and -9999.
    let others: Vec<f64> =
        numbers.iter().copied().filter(|&value| !value.is_nan() && !looks_like_marker(value)).collect();
    let (low, high) = extent(others.iter().copied());
    let size = max_abs([low, high]);
    if others.is_empty() {
        // A sensor that was never connected.
        suspect < 0.0 && suspect > -HUGE
    } else if suspect.abs() >= HUGE {
        0.0 < size && size < HUGE.sqrt()
    } else if suspect < 0.0 {
        low >= 0.0 || -suspect > LEAST_RATIO * -low
    } else {
        // A step from one level to 999 is more likely typed than logged.
        low < high && suspect > LEAST_RATIO * size && suspect - high > RANGES_ABOVE * (high - low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_marker_is_told_from_a_reading_of_the_same_digits() {
        let marked: [(&[f64], f64); 6] = [
            (&[14.0, 15.0, -999.0, 17.0], -999.0),
            (&[0.0, 900.0, -999.0], -999.0),
            (&[-3.0, 4.0, -99.9, -9999.0], -9999.0),
            (&[11.0, 12.5, 99.9], 99.9),
            (&[290.0, 291.0, 9.96921e36], 9.96921e36),
            (&[-6999.0, f64::NAN], -6999.0),
        ];
        for (numbers, marker) in marked {
            assert_eq!(likely_marker(numbers), Some(marker));
        }
        let meant: [&[f64]; 6] = [
            &[985.0, 990.0, 999.9],
            &[0.0, 400.0, 999.0],
            &[20.0, 999.0],
            &[-99.0, -70.0, 30.0],
            &[0.0, 1e20, 3e22],
            &[20.0, 21.0, 99.0],
        ];
        for numbers in meant {
            assert_eq!(likely_marker(numbers), None, "{numbers:?}");
        }
    }
}
