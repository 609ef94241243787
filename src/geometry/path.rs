//! The path between two antennas over a smooth Earth. This is the reference that the vector
//! kernel is held to.

use std::sync::LazyLock;

use geographiclib_rs::{Geodesic, InverseGeodesic};

use super::{Direction, Position};

/// Times the k-factor, the radius of the sphere on which rays are straight.
pub(crate) const MEAN_RADIUS_KM: f64 = 6371.0;
/// Antennas closer than this horizontally have no direction from one to the other.
pub(crate) const CO_SITED_KM: f64 = 0.001;
/// The longest path for which the accuracy is stated.
pub(crate) const MAX_PATH_KM: f64 = 1200.0;

/// Where an antenna is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Site {
    pub position: Position,
    /// Above sea level.
    pub ground_m: f64,
    /// Above the ground.
    pub height_m: f64,
}

impl Site {
    pub fn altitude_m(&self) -> f64 {
        self.ground_m + self.height_m
    }
}

/// The WGS84 distance in km, and the azimuth in degrees at which each end sees the other.
pub(crate) fn geodesic(from: Position, to: Position) -> (f64, [f64; 2]) {
    static WGS84: LazyLock<Geodesic> = LazyLock::new(Geodesic::wgs84);
    let (distance_m, leaving_deg, arriving_deg, _): (f64, f64, f64, f64) =
        WGS84.inverse(from.lat_deg, from.lon_deg, to.lat_deg, to.lon_deg);
    (distance_m / 1000.0, [leaving_deg, arriving_deg + 180.0])
}

/// The elevation at which the first of two antennas sees the other, even through the ground.
pub(crate) fn direct_elevation_deg(
    [here_m, there_m]: [f64; 2],
    distance_km: f64,
    radius_km: f64,
) -> f64 {
    let (gamma, there_km) = (distance_km / radius_km, radius_km + there_m / 1000.0);
    // (a + h₂) cos γ − (a + h₁), arranged so that a large k-factor cancels no digits.
    let drop_km = there_km * 2.0 * (gamma / 2.0).sin().powi(2);
    let rise_km = (there_m - here_m) / 1000.0 - drop_km;
    rise_km.atan2(there_km * gamma.sin()).to_degrees()
}

/// How far a smooth horizon lies below the level, from this far above the surface.
pub(crate) fn dip_deg(above_m: f64, radius_km: f64) -> f64 {
    (2.0 * above_m / 1000.0 / radius_km).sqrt().to_degrees()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub distance_km: f64,
    /// √(distance² + Δheight²).
    pub slant_km: f64,
    /// The greatest distance at which these two heights see each other.
    pub radio_horizon_km: f64,
    pub line_of_sight: bool,
    /// The direct ray at each end, even where it runs underground.
    pub direct: [Direction; 2],
    /// How the path leaves each end: the direct ray, or else along that end's horizon.
    pub leaves: [Direction; 2],
}

impl Path {
    pub fn between(ends: [&Site; 2], k_factor: f64) -> Self {
        Self::along(geodesic(ends[0].position, ends[1].position), ends, k_factor)
    }

    /// From the result of [`geodesic`].
    pub fn along(
        (distance_km, azimuth_deg): (f64, [f64; 2]),
        ends: [&Site; 2],
        k_factor: f64,
    ) -> Self {
        let radius_km = k_factor * MEAN_RADIUS_KM;
        let altitude_km = ends.map(|end| end.altitude_m() / 1000.0);
        let direct = [0, 1].map(|here| {
            let altitudes_m = [here, 1 - here].map(|end| ends[end].altitude_m());
            Direction::new(
                azimuth_deg[here],
                direct_elevation_deg(altitudes_m, distance_km, radius_km),
            )
        });

        let surface_m = ends[0].ground_m.min(ends[1].ground_m);
        let dips_deg = ends.map(|end| dip_deg(end.ground_m - surface_m + end.height_m, radius_km));
        let radio_horizon_km = radius_km * (dips_deg[0] + dips_deg[1]).to_radians();
        let line_of_sight = distance_km <= radio_horizon_km;
        let leaves = if line_of_sight {
            direct
        } else {
            [0, 1].map(|end| Direction::new(azimuth_deg[end], -dips_deg[end]))
        };
        let slant_km = distance_km.hypot(altitude_km[1] - altitude_km[0]);
        Self {
            distance_km,
            slant_km,
            radio_horizon_km,
            line_of_sight,
            direct,
            leaves,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(lat_deg: f64, lon_deg: f64, ground_m: f64, height_m: f64) -> Site {
        Site {
            position: Position { lat_deg, lon_deg },
            ground_m,
            height_m,
        }
    }

    /// On the equator a degree of longitude is 6378.137 π / 180 km.
    const KM_DEG: f64 = 1.0 / 111.319_490_8;

    #[test]
    fn a_path_climbs_to_higher_ground() {
        let ends = [
            &site(0.0, 0.0, 0.0, 30.0),
            &site(0.0, 5.0 * KM_DEG, 500.0, 30.0),
        ];
        let path = Path::between(ends, 4.0 / 3.0);
        // atan(500 / 5000) = 5.711°, less half of 5 km / 8495 km = 0.017°.
        assert!((path.leaves[0].elevation_deg - 5.694).abs() < 0.001);
        assert!((path.leaves[1].azimuth_deg - 270.0).abs() < 1e-9);
        assert!(path.line_of_sight);
    }

    #[test]
    fn beyond_the_horizon_a_path_leaves_along_it() {
        let ends = [
            &site(0.0, 0.0, 100.0, 50.0),
            &site(0.0, 100.0 * KM_DEG, 100.0, 0.0),
        ];
        let path = Path::between(ends, 4.0 / 3.0);
        // The familiar 4.12 √h km, and √(2 × 0.05 / 8494.67) rad.
        assert!((path.radio_horizon_km - 29.15).abs() < 0.01);
        assert!((path.leaves[0].elevation_deg + 0.19658).abs() < 1e-4);
        assert_eq!(path.leaves[1].elevation_deg, 0.0);
        assert!(!path.line_of_sight);
    }
}
