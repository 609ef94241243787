//! Sixteen paths at once, without iterating.
//!
//! The chord between the two sites, seen in each one's local frame, gives that end's azimuth (of the
//! normal section) and dips below its horizontal by half the angle that the path turns through.
//! That angle converts chord to arc, with the ellipsoid's true curvature along this very path.

use fearless_simd::mask32x16;
use fearless_simd::prelude::*;

use super::math::{Floats, Vector, dot, load, load2, load3, sin_versin};
use crate::geometry::{MEAN_RADIUS_KM, WGS84};
use crate::screen::block::Sites;

/// The geodesic's azimuth is the normal section's less e²/12 · (s/a)² · cos²(latitude) · sin 2α.
const TWIST_PER_KM2: f32 = (WGS84.eccentricity_squared()
    / 12.0
    / (WGS84.equatorial_radius_km * WGS84.equatorial_radius_km)) as f32;

/// The sphere on which rays are straight.
#[derive(Clone, Copy)]
pub(super) struct Sphere {
    radius_km: f32,
    pub curvature_per_km: f32,
}

impl Sphere {
    pub fn new(k_factor: f64) -> Self {
        let radius_km = k_factor * MEAN_RADIUS_KM;
        Self {
            radius_km: radius_km as f32,
            curvature_per_km: radius_km.recip() as f32,
        }
    }
}

pub(super) struct Paths<S: Simd> {
    pub distance_km: Floats<S>,
    /// From each end toward the other, in its own local frame.
    chords_km: [Vector<S>; 2],
    /// The second antenna above the first.
    pub climb_km: Floats<S>,
}

impl<S: Simd> Paths<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn between(simd: S, [from, to]: [&Sites; 2]) -> Self {
        let (a, a_rest) = (
            load3(simd, &from.origin_km),
            load3(simd, &from.origin_rest_km),
        );
        let (b, b_rest) = (load3(simd, &to.origin_km), load3(simd, &to.origin_rest_km));
        let [x, y, z] = [
            (b[0] - a[0]) + (b_rest[0] - a_rest[0]),
            (b[1] - a[1]) + (b_rest[1] - a_rest[1]),
            (b[2] - a[2]) + (b_rest[2] - a_rest[2]),
        ];
        let chords_km = [local(simd, from, [x, y, z]), local(simd, to, [-x, -y, -z])];
        let chord_km2 = dot([x, y, z], [x, y, z]);
        let dip_km = (chords_km[0][2] + chords_km[1][2]) * 0.5;
        // arc / chord = asin(t) / t, with t the sine of the dip.
        let t2 = dip_km * dip_km / chord_km2.max(f32::MIN_POSITIVE);
        let stretch = t2 * t2.mul_add(t2.mul_add(15.0 / 336.0, 3.0 / 40.0), 1.0 / 6.0);
        let chord_km = chord_km2.sqrt();
        let (low, high) = (load2(simd, &from.altitude_km), load2(simd, &to.altitude_km));
        Self {
            distance_km: chord_km.mul_add(stretch, chord_km),
            chords_km,
            climb_km: (high[0] - low[0]) + (high[1] - low[1]),
        }
    }

    /// The direct ray from each end, as its run and its rise.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn direct(&self, simd: S, sites: [&Sites; 2], sphere: Sphere) -> [[Floats<S>; 2]; 2] {
        let [sin, versin] = sin_versin(simd, self.distance_km * sphere.curvature_per_km);
        let first_km = load(simd, &sites[0].altitude_km[0]) + sphere.radius_km;
        let second_km = load(simd, &sites[1].altitude_km[0]) + sphere.radius_km;
        [
            [second_km * sin, self.climb_km - second_km * versin],
            [first_km * sin, -self.climb_km - first_km * versin],
        ]
    }

    /// Whether the ends see each other, and the slope at which the path leaves each.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slopes(
        &self,
        simd: S,
        sites: [&Sites; 2],
        sphere: Sphere,
    ) -> (mask32x16<S>, [[Floats<S>; 2]; 2]) {
        let step_km = load(simd, &sites[0].ground_km) - load(simd, &sites[1].ground_km);
        let first_rad = ((step_km.max(0.0) + load(simd, &sites[0].height_km))
            * (2.0 * sphere.curvature_per_km))
            .sqrt();
        let second_rad = (((-step_km).max(0.0) + load(simd, &sites[1].height_km))
            * (2.0 * sphere.curvature_per_km))
            .sqrt();
        let in_sight = self
            .distance_km
            .simd_le((first_rad + second_rad) * sphere.radius_km);
        let [first, second] = self.direct(simd, sites, sphere);
        (
            in_sight,
            [
                or_horizon(simd, in_sight, first, first_rad),
                or_horizon(simd, in_sight, second, second_rad),
            ],
        )
    }

    /// The local vector along which the path leaves one end at this slope, and its azimuth as an
    /// east and a north component. Neither is of unit length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leaving(
        &self,
        simd: S,
        end: usize,
        site: &Sites,
        [run, rise]: [Floats<S>; 2],
    ) -> (Vector<S>, [Floats<S>; 2]) {
        let [east, north, _] = self.chords_km[end];
        let level_km2 = east.mul_add(east, north * north);
        let cos_lat = load(simd, &site.latitude[1]);
        // s² sin 2α is 2 · east · north, near enough for so small a turn.
        let turn_rad = east * north * (cos_lat * cos_lat * (2.0 * TWIST_PER_KM2));
        let (east, north) = (east - north * turn_rad, north + east * turn_rad);
        (
            [east * run, north * run, rise * level_km2.sqrt()],
            [east, north],
        )
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn local<S: Simd>(simd: S, site: &Sites, [x, y, z]: Vector<S>) -> Vector<S> {
    let ([sin_lat, cos_lat], [sin_lon, cos_lon]) =
        (load2(simd, &site.latitude), load2(simd, &site.longitude));
    let outward = cos_lon.mul_add(x, sin_lon * y);
    [
        cos_lon.mul_sub(y, sin_lon * x),
        cos_lat.mul_sub(z, sin_lat * outward),
        cos_lat.mul_add(outward, sin_lat * z),
    ]
}

/// The inverse of [`local`], for a level vector.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn earth_fixed_level<S: Simd>(
    simd: S,
    site: &Sites,
    [east, north]: [Floats<S>; 2],
) -> Vector<S> {
    let ([sin_lat, cos_lat], [sin_lon, cos_lon]) =
        (load2(simd, &site.latitude), load2(simd, &site.longitude));
    let inward = sin_lat * north;
    [
        -sin_lon.mul_add(east, cos_lon * inward),
        cos_lon.mul_sub(east, sin_lon * inward),
        cos_lat * north,
    ]
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn or_horizon<S: Simd>(
    simd: S,
    in_sight: mask32x16<S>,
    [run, rise]: [Floats<S>; 2],
    dip_rad: Floats<S>,
) -> [Floats<S>; 2] {
    let [sin, versin] = sin_versin(simd, dip_rad);
    [
        in_sight.select(run, 1.0 - versin),
        in_sight.select(rise, 0.0 - sin),
    ]
}
