//! The sine and cosine without a call or a branch, so that a loop over sixteen angles vectorises.

use std::f64::consts::FRAC_2_PI;

/// π/2 in two parts. The first has 33 bits, so that its multiples are exact.
const QUARTER_TURN_RAD: [f64; 2] = [1.570_796_326_734_125_6, 6.077_100_506_506_192e-11];
/// Adding this leaves the nearest whole number in the low bits.
const SHIFT: f64 = (3_u64 << 51) as f64;

/// Every other coefficient of Taylor's series from this power on, with alternating signs.
const fn taylor(mut power: u32) -> [f64; 9] {
    let (mut terms, mut place) = ([1.0; 9], 1);
    while place < terms.len() {
        terms[place] = -terms[place - 1] / ((power + 1) * (power + 2)) as f64;
        (power, place) = (power + 2, place + 1);
    }
    terms
}

/// Within 3 · 10⁻¹⁶ over two turns either way, and the same on every machine.
#[inline(always)]
pub(super) fn sin_cos(angle_deg: f64) -> (f64, f64) {
    let shifted = angle_deg.to_radians() * FRAC_2_PI + SHIFT;
    let (quarters, quadrant) = (shifted - SHIFT, shifted.to_bits());
    let x =
        angle_deg.to_radians() - quarters * QUARTER_TURN_RAD[0] - quarters * QUARTER_TURN_RAD[1];
    let series = |terms: [f64; 9]| {
        let mut sum = terms[8];
        for place in (0..8).rev() {
            sum = sum * (x * x) + terms[place];
        }
        sum
    };
    let (sin, cos) = (x * series(const { taylor(1) }), series(const { taylor(0) }));
    let (sin, cos) = if quadrant & 1 == 0 {
        (sin, cos)
    } else {
        (cos, -sin)
    };
    if quadrant & 2 == 0 {
        (sin, cos)
    } else {
        (-sin, -cos)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_library() {
        for angle_deg in (-72_000..=72_000).map(|hundredths| f64::from(hundredths) / 100.0) {
            let (ours, theirs) = (super::sin_cos(angle_deg), angle_deg.to_radians().sin_cos());
            assert!((ours.0 - theirs.0).abs() < 3e-16 && (ours.1 - theirs.1).abs() < 3e-16);
        }
        // A beam at the zenith takes its azimuth from what is left of this.
        assert!((super::sin_cos(90.0).1 / 6.123_233_995_736_766e-17 - 1.0).abs() < 1e-6);
    }
}
