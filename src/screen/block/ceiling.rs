//! A bound on each antenna's gain that takes three numbers, and a few instructions to work out.

use std::f32::consts::LOG10_E;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{Curve, LANES, Lanes, by_lane};
use crate::antenna::{Antenna, Role};
use crate::screen::kernel::load;
use crate::series::{Floats, log10};

/// Where the side lobes of most patterns meet their floor. Any angle would be safe.
const FLOOR_FROM_DEG: f32 = 48.0;

by_lane! {
    /// From an angle on, no gain at φ or beyond is above both the floor and the line.
    struct Ceilings {
        /// Nearer than this there is no bound but Gmax.
        from_deg: Lanes,
        floor_dbi: Lanes,
        /// The line's gain at 1°.
        line_dbi: Lanes,
    }
}

impl Ceilings {
    /// The line falls by this many dB for each tenfold φ, as most side lobes do.
    pub const SLOPE_DB: f32 = 25.0;

    /// `antennas` are those of the lanes whose gains the curve holds, but for a shared frequency.
    pub(super) fn new<'a>(
        curve: &Curve,
        antennas: impl Iterator<Item = (usize, &'a Antenna)>,
        role: Role,
    ) -> Self {
        let lowest = Lanes([f32::NEG_INFINITY; LANES]);
        let mut all = Self {
            from_deg: Lanes([f32::INFINITY; LANES]),
            floor_dbi: lowest,
            line_dbi: lowest,
        };
        for (lane, antenna) in antennas {
            all.from_deg.0[lane] = antenna.unbounded_to_deg() as f32;
            let Some((envelopes, rise_db)) = antenna.across_band(role) else {
                continue;
            };
            for envelope in envelopes {
                let mut tuned = Curve::default();
                tuned.set(lane, &envelope, false);
                all.raise_over(&tuned, rise_db as f32);
            }
        }
        all.raise_over(curve, 0.0);
        all
    }

    fn raise_over(&mut self, curve: &Curve, rise_db: f32) {
        dispatch!(Level::new(), simd => {
            let (mut line_dbi, mut floor_dbi) = (load(simd, &self.line_dbi), load(simd, &self.floor_dbi));
            let mut from_deg = load(simd, &self.from_deg);
            for pieces in curve.pieces.iter().rev() {
                let (to_deg, [a, b, c, d]) = (load(simd, &pieces.below_deg), &pieces.coefficients);
                let (a, b, c, d) = (load(simd, a) + rise_db, load(simd, b), load(simd, c), load(simd, d));
                let near_deg = [from_deg, to_deg.min(FLOOR_FROM_DEG)];
                line_dbi = raised(line_dbi, [a, b + Self::SLOPE_DB, c, d], near_deg);
                floor_dbi = raised(floor_dbi, [a, b, c, d], [from_deg.max(FLOOR_FROM_DEG), to_deg]);
                from_deg = from_deg.max(to_deg);
            }
            (self.line_dbi, self.floor_dbi) = (Lanes(line_dbi.to_array()), Lanes(floor_dbi.to_array()));
        });
    }
}

/// To no less than a + b log φ + cφ + dφ² anywhere in the span, unless that is empty.
#[cfg_attr(not(debug_assertions), inline(always))]
fn raised<S: Simd>(
    most_dbi: Floats<S>,
    [a, b, c, d]: [Floats<S>; 4],
    [from_deg, to_deg]: [Floats<S>; 2],
) -> Floats<S> {
    let rising = a + (c * from_deg).max(c * to_deg) + d.max(0.0) * to_deg * to_deg;
    // Where b log φ + dφ² is greatest.
    let crest_deg2 = b.max(0.0) * LOG10_E / (d * -2.0).max(1e-20);
    let phi_deg2 = crest_deg2.max(from_deg * from_deg).min(to_deg * to_deg);
    let top_dbi = rising + b * 0.5 * log10(phi_deg2) + d.min(0.0) * phi_deg2;
    from_deg
        .simd_lt(to_deg)
        .select(most_dbi.max(top_dbi), most_dbi)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::antenna::tests::properties::{angles_deg, log_uniform, random_spec};
    use crate::antenna::tests::sized;

    /// The angle, the floor and the line.
    fn ceiling(antenna: &Antenna, role: Role) -> [f64; 3] {
        let mut curve = Curve::default();
        curve.set(5, &antenna.pair_envelope(role, None), false);
        let all = Ceilings::new(&curve, [(5, antenna)].into_iter(), role);
        [all.from_deg, all.floor_dbi, all.line_dbi].map(|lanes| lanes.0[5].into())
    }

    /// A filtered run drops pairs on the strength of this.
    #[test]
    fn no_gain_at_any_shared_frequency_passes_it() {
        let (mut rng, mut detuned) = (Rng::with_seed(11), 0);
        for _ in 0..6000 {
            let mut spec = random_spec(&mut rng).unwrap();
            spec.beamwidth_deg = (rng.u8(..5) == 0).then(|| log_uniform(&mut rng, 0.1, 200.0));
            let half_mhz = spec.freq_mhz * log_uniform(&mut rng, 0.002, 0.9);
            let band_mhz = (spec.freq_mhz - half_mhz, spec.freq_mhz + half_mhz);
            let Ok(antenna) = Antenna::filed(&spec, band_mhz, &mut Vec::new()) else {
                continue;
            };
            let role = if rng.bool() { Role::Tx } else { Role::Rx };
            detuned += usize::from(antenna.across_band(role).is_some());
            let [from_deg, floor_dbi, line_dbi] = ceiling(&antenna, role);
            let angles_deg = angles_deg(&antenna.pair_envelope(role, None), &mut rng);
            for phi_deg in angles_deg.into_iter().filter(|&deg| deg > from_deg) {
                let shared_mhz = band_mhz.0 + 2.0 * half_mhz * rng.f64();
                let theta_deg = rng.bool().then(|| 360.0 * rng.f64());
                let gains = antenna.shared_gains(
                    (role, None),
                    (phi_deg, 180.0),
                    theta_deg,
                    (shared_mhz, shared_mhz),
                );
                let most_dbi = (line_dbi - 25.0 * phi_deg.log10()).max(floor_dbi);
                assert!(
                    gains.copolar_dbi < most_dbi + 1e-3,
                    "{antenna:?} at {phi_deg}°, {shared_mhz} MHz: {gains:?}"
                );
            }
        }
        assert!(detuned > 100);
    }

    /// F.699 recommends 2.2, for D/λ = 30: 52 − 10 log 30 − 25 log φ, and then 10 − 10 log 30.
    #[test]
    fn that_of_a_link_is_its_side_lobes() {
        let antenna = Antenna::new(&sized("F.699", 6000.0, 30.0), &mut Vec::new()).unwrap();
        let [from_deg, floor_dbi, line_dbi] = ceiling(&antenna, Role::Rx);
        assert!(
            from_deg == 0.0 && (line_dbi - 37.229).abs() < 1e-3 && (floor_dbi + 4.771).abs() < 1e-3
        );
    }
}
