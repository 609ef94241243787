//! Elementary functions on sixteen lanes, good to a few parts in 10⁷.

use std::f32::consts::{FRAC_PI_4, LOG10_2};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16};

use crate::screen::block::{Lanes, Mask};
use crate::series::polynomial;
pub(super) use crate::series::{Floats, log10};

pub(super) type Vector<S> = [Floats<S>; 3];

#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::screen) fn load<S: Simd>(simd: S, lanes: &Lanes) -> Floats<S> {
    f32x16::load_array_ref(simd, &lanes.0)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn load2<S: Simd>(simd: S, [a, b]: &[Lanes; 2]) -> [Floats<S>; 2] {
    [load(simd, a), load(simd, b)]
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn load3<S: Simd>(simd: S, [x, y, z]: &[Lanes; 3]) -> Vector<S> {
    [load(simd, x), load(simd, y), load(simd, z)]
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn splat<S: Simd>(simd: S, value: f32) -> Floats<S> {
    f32x16::splat(simd, value)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn bits<S: Simd>(mask: mask32x16<S>) -> Mask {
    mask.to_bitmask() as Mask
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn lanes<S: Simd>(simd: S, mask: Mask) -> mask32x16<S> {
    mask32x16::from_bitmask(simd, mask.into())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn select3<S: Simd>(mask: mask32x16<S>, a: Vector<S>, b: Vector<S>) -> Vector<S> {
    [
        mask.select(a[0], b[0]),
        mask.select(a[1], b[1]),
        mask.select(a[2], b[2]),
    ]
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn dot<S: Simd>(a: Vector<S>, b: Vector<S>) -> Floats<S> {
    a[0].mul_add(b[0], a[1].mul_add(b[1], a[2] * b[2]))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn unit<S: Simd>(vector: Vector<S>) -> Vector<S> {
    let scale = 1.0 / dot(vector, vector).sqrt();
    [vector[0] * scale, vector[1] * scale, vector[2] * scale]
}

/// Neither need be of unit length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn angle_deg<S: Simd>(simd: S, a: Vector<S>, b: Vector<S>) -> Floats<S> {
    let cross = [
        a[1].mul_sub(b[2], a[2] * b[1]),
        a[2].mul_sub(b[0], a[0] * b[2]),
        a[0].mul_sub(b[1], a[1] * b[0]),
    ];
    atan2_deg(simd, dot(cross, cross).sqrt(), dot(a, b))
}

/// The sine and the versine, 1 − cos, by Taylor's series. For angles up to a radian.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn sin_versin<S: Simd>(simd: S, angle_rad: Floats<S>) -> [Floats<S>; 2] {
    let square = angle_rad * angle_rad;
    [
        angle_rad
            * polynomial(
                simd,
                square,
                [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0],
            ),
        square
            * polynomial(
                simd,
                square,
                [
                    0.5,
                    -1.0 / 24.0,
                    1.0 / 720.0,
                    -1.0 / 40_320.0,
                    1.0 / 3_628_800.0,
                ],
            ),
    ]
}

/// For x ≥ 0. Under the logarithm by up to 0.026, since a float's bits run along its chords. Finite at 0.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn log10_at_least<S: Simd>(x: Floats<S>) -> Floats<S> {
    let raw: i32x16<S> = x.bitcast();
    (raw - 1_f32.to_bits() as i32).to_float::<Floats<S>>() * (LOG10_2 / (1 << 23) as f32)
}

/// In -180..=180, and 0 for a zero vector.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn atan2_deg<S: Simd>(simd: S, y: Floats<S>, x: Floats<S>) -> Floats<S> {
    let (small, large) = (
        x.abs().min(y.abs()),
        x.abs().max(y.abs()).max(f32::MIN_POSITIVE),
    );
    // Measuring from 45° where that is nearer keeps the ratio under tan 22.5°, so that seven terms
    // of Gregory's series are enough.
    let upper = small.simd_gt(large * 0.414_213_57);
    let ratio = upper.select(small - large, small) / upper.select(small + large, large);
    let series = polynomial(
        simd,
        ratio * ratio,
        [
            1.0,
            -1.0 / 3.0,
            1.0 / 5.0,
            -1.0 / 7.0,
            1.0 / 9.0,
            -1.0 / 11.0,
            1.0 / 13.0,
        ],
    );
    let octant_deg = ratio
        .mul_add(
            series,
            upper.select(splat(simd, FRAC_PI_4), splat(simd, 0.0)),
        )
        .to_degrees();
    let quadrant_deg = y
        .abs()
        .simd_gt(x.abs())
        .select(90.0 - octant_deg, octant_deg);
    x.simd_lt(0.0)
        .select(180.0 - quadrant_deg, quadrant_deg)
        .copysign(y)
}
