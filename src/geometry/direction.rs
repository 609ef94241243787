//! A direction as seen from a site.

use super::Vector;
use super::trigonometry::sin_cos;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Direction {
    /// Clockwise from true north, 0..360.
    pub azimuth_deg: f64,
    pub elevation_deg: f64,
}

impl Direction {
    pub fn new(azimuth_deg: f64, elevation_deg: f64) -> Self {
        // A tiny negative azimuth rounds up to 360, hence the second reduction.
        let azimuth_deg = if (0.0..360.0).contains(&azimuth_deg) {
            azimuth_deg
        } else {
            azimuth_deg.rem_euclid(360.0) % 360.0
        };
        Self {
            azimuth_deg,
            elevation_deg,
        }
    }

    pub fn of(local: Vector) -> Self {
        let [east, north, up] = local.0;
        Self::new(
            east.atan2(north).to_degrees(),
            up.atan2(east.hypot(north)).to_degrees(),
        )
    }

    #[inline(always)]
    pub fn unit(self) -> Vector {
        let (sin_az, cos_az) = sin_cos(self.azimuth_deg);
        let (sin_el, cos_el) = sin_cos(self.elevation_deg);
        Vector([cos_el * sin_az, cos_el * cos_az, sin_el])
    }

    /// The level direction to the right of an antenna that points this way: θ = 0 of BO.1443
    /// Annex 2. It comes from the azimuth alone, so it is defined at the zenith too.
    pub fn right(self) -> Vector {
        let (sin_az, cos_az) = sin_cos(self.azimuth_deg);
        Vector([cos_az, -sin_az, 0.0])
    }
}

/// The same angle in -180..180.
pub(crate) fn wrap_180_deg(angle_deg: f64) -> f64 {
    if (-180.0..180.0).contains(&angle_deg) {
        angle_deg
    } else {
        (angle_deg + 180.0).rem_euclid(360.0) - 180.0
    }
}
