//! The figure of the Earth, and the local frame at a point on it.

use fearless_simd::{Level, dispatch};

use super::Vector;
use super::trigonometry::sin_cos;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Position {
    pub lat_deg: f64,
    pub lon_deg: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ellipsoid {
    pub equatorial_radius_km: f64,
    pub flattening: f64,
}

pub(crate) const WGS84: Ellipsoid = Ellipsoid {
    equatorial_radius_km: 6378.137,
    flattening: 1.0 / 298.257_223_563,
};

impl Ellipsoid {
    pub const fn eccentricity_squared(self) -> f64 {
        self.flattening * (2.0 - self.flattening)
    }

    /// The Earth-fixed points at sea level, axis by axis. Several at once take vector instructions.
    pub fn points_km<const N: usize>(self, positions: &[Position; N]) -> [[f64; N]; 3] {
        let [mut x, mut y, mut z] = [[0.0; N]; 3];
        dispatch!(Level::new(), _simd => {
            for (at, &position) in positions.iter().enumerate() {
                [x[at], y[at], z[at]] = self.frame_at(position, 0.0).origin_km.0;
            }
        });
        [x, y, z]
    }

    #[inline(always)]
    pub fn frame_at(self, position: Position, height_m: f64) -> LocalFrame {
        let (sin_lat, cos_lat) = sin_cos(position.lat_deg);
        let (sin_lon, cos_lon) = sin_cos(position.lon_deg);
        let e2 = self.eccentricity_squared();
        let normal_km = self.equatorial_radius_km / (1.0 - e2 * sin_lat * sin_lat).sqrt();
        let height_km = height_m / 1000.0;
        let from_axis_km = (normal_km + height_km) * cos_lat;
        let origin_km = Vector([
            from_axis_km * cos_lon,
            from_axis_km * sin_lon,
            (normal_km * (1.0 - e2) + height_km) * sin_lat,
        ]);
        LocalFrame {
            origin_km,
            sin_lat,
            cos_lat,
            sin_lon,
            cos_lon,
        }
    }
}

/// East, north and up at one point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LocalFrame {
    /// Earth-fixed.
    pub origin_km: Vector,
    pub sin_lat: f64,
    pub cos_lat: f64,
    pub sin_lon: f64,
    pub cos_lon: f64,
}

impl LocalFrame {
    /// An Earth-fixed direction in local terms.
    pub fn rotate(&self, earth_fixed: Vector) -> Vector {
        let [x, y, z] = earth_fixed.0;
        let outward = self.cos_lon * x + self.sin_lon * y;
        Vector([
            self.cos_lon * y - self.sin_lon * x,
            self.cos_lat * z - self.sin_lat * outward,
            self.cos_lat * outward + self.sin_lat * z,
        ])
    }

    /// The local vector from here to an Earth-fixed point.
    pub fn toward_km(&self, point_km: Vector) -> Vector {
        self.rotate(point_km - self.origin_km)
    }
}
