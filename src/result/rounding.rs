//! Dropping the digits that lie beyond a measure's accuracy. They are noise, which does not compress.

/// The steps are well within the stated accuracy of 0.01 dB and 0.002°.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rounding {
    /// To 0.005 dB.
    Level,
    /// The same, but a negative value stays negative.
    Margin,
    /// To 0.001°. Other angles take too many values to gain from it.
    Elevation,
}

/// One Float32, or several side by side.
pub(crate) trait Real:
    Copy
    + std::ops::Mul<f32, Output = Self>
    + std::ops::Div<f32, Output = Self>
    + std::ops::Add<f32, Output = Self>
{
    fn nearest_whole(self) -> Self;
    /// `self`, but no more than −1 wherever `sign` is negative.
    fn keeping_negative(self, sign: Self) -> Self;
}

impl Real for f32 {
    fn nearest_whole(self) -> Self {
        self.round_ties_even()
    }

    fn keeping_negative(self, sign: Self) -> Self {
        if sign < 0.0 { self.min(-1.0) } else { self }
    }
}

impl Rounding {
    #[inline(always)]
    pub const fn steps_per_unit(self) -> f32 {
        match self {
            Self::Level | Self::Margin => 200.0,
            Self::Elevation => 1000.0,
        }
    }

    #[inline(always)]
    pub fn apply<T: Real>(self, value: T) -> T {
        let mut steps = (value * self.steps_per_unit()).nearest_whole();
        if self == Self::Margin {
            steps = steps.keeping_negative(value);
        }
        // Dividing gives the Float32 that prints as the short decimal. Adding 0 turns −0 into 0.
        steps / self.steps_per_unit() + 0.0
    }

    /// The least value that is at or above a threshold once it is rounded.
    pub fn least_reaching(self, threshold: f64) -> f32 {
        let reach = 1.0 + 1e-3 * threshold.abs();
        let (mut short, mut enough) = ((threshold - reach) as f32, (threshold + reach) as f32);
        while short.next_up() < enough {
            let middle = short.midpoint(enough);
            // As a Float32, so that a row which prints as the threshold meets it.
            match self.apply(middle) >= threshold as f32 {
                true => enough = middle,
                false => short = middle,
            }
        }
        enough
    }
}

#[cfg(test)]
mod tests {
    use super::Rounding::*;

    #[test]
    fn a_margin_keeps_its_side_of_zero() {
        let margins_db = [-1e-30, -0.0024, -0.0076, 0.0, 1e-30, 0.0024, 41.199];
        assert_eq!(
            margins_db.map(|db| Margin.apply(db)),
            [-0.005, -0.005, -0.01, 0.0, 0.0, 0.0, 41.2]
        );
        assert_eq!(Level.apply(-0.0019_f32).to_bits(), 0);
        assert!(Margin.apply(f32::NAN).is_nan());
    }
}
