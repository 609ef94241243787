//! A bound on I/N that takes a fraction of the kernel's work. It goes by the chord between two
//! sites, and by the antennas' [`Ceilings`].

use fearless_simd::prelude::*;

use super::antenna::{Leaving, angles};
use super::math::{Floats, Vector, bits, dot, lanes, load, load3, log10_at_least, splat};
use super::path::{Sphere, earth_fixed_level, local};
use super::step::{Shared, same_kin};
use crate::result::{Case, Evidence, Filter};
use crate::screen::Options;
use crate::screen::block::{Block, Ceilings, Mask};
use crate::screen::budget::{Terms, free_space_loss_db};

/// Single precision moves a chord by less than half of this.
const SLACK_KM: f32 = 0.002;
/// Nearer than this, that is too much of it.
const NEAREST_KM: f32 = 0.1;
/// These cover the rest of the rounding, and the small turn from a chord's azimuth to the geodesic's.
const SLACK_DB: f32 = 0.02;
const SLACK_RAD: f32 = 1e-3;
const SLACK_RAD2: f32 = 2e-5;
/// Of the Earth's sharpest curve, which is along a meridian at the equator.
const LEAST_RADIUS_KM: f32 = 6335.0;

/// One end of sixteen pairs.
pub(super) struct Outline<'a, S: Simd> {
    pub block: &'a Block,
    /// The level part of each boresight, Earth-fixed.
    beam: Vector<S>,
    /// The size of its upright part.
    tilt: Floats<S>,
}

impl<'a, S: Simd> Outline<'a, S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(simd: S, block: &'a Block) -> Self {
        let [east, north, up] = load3(simd, &block.terms.boresight);
        Self {
            block,
            beam: earth_fixed_level(simd, &block.sites, [east, north]),
            tilt: up.abs(),
        }
    }

    /// Toward a path along this chord, at any elevation up to the steepest. `per_km` is no less
    /// than the reciprocal of the chord's level part.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn greatest_gain_dbi(
        &self,
        simd: S,
        chord_km: Vector<S>,
        per_km: Floats<S>,
        steepest_rad: Floats<S>,
    ) -> Floats<S> {
        let (block, zero) = (self.block, splat(simd, 0.0));
        let deg2_in_rad2 = 1_f32.to_degrees().powi(2);
        let least_deg2 = if block.masks.on_arc | block.masks.tracking == 0 {
            let level = (dot(self.beam, chord_km) + SLACK_KM).max(0.0);
            // φ² ≥ 2 (1 − cos φ)
            (level.mul_add(per_km, self.tilt * steepest_rad))
                .mul_add(-2.0 * deg2_in_rad2, (2.0 - SLACK_RAD2) * deg2_in_rad2)
        } else {
            let [east, north, _] = local(simd, &block.sites, chord_km);
            let level = Leaving {
                along: [east, north, zero],
                heading: [east, north],
                slope: [splat(simd, 1.0), zero],
            };
            let angles = angles(simd, block, &level, block.masks.filled);
            let off_rad = per_km.mul_add(SLACK_KM, steepest_rad + SLACK_RAD);
            let least_deg = (angles.least_deg - off_rad.to_degrees()).max(0.0);
            lanes(simd, angles.irregular).select(zero, least_deg * least_deg)
        };
        let from_deg = load(simd, &block.ceilings.from_deg);
        let gain_dbi = log10_at_least(least_deg2)
            .mul_add(
                -Ceilings::SLOPE_DB / 2.0,
                load(simd, &block.ceilings.line_dbi),
            )
            .max(load(simd, &block.ceilings.floor_dbi));
        (least_deg2.simd_ge(from_deg * from_deg))
            .select(gain_dbi, load(simd, &block.terms.max_gain_dbi))
    }
}

/// What decides, in one sweep, whether two stations make a pair and whether it is dropped.
pub(in crate::screen) struct Rules {
    anchor_end: usize,
    one_table: bool,
    /// A chord under the first is surely within reach, and one over the second surely not.
    reach_km: [f32; 2],
    guard_mhz: f64,
    sphere: Sphere,
    filter: Filter,
}

impl Rules {
    /// `None` if no pair is dropped for being cleared.
    pub fn new(case: Case, anchor_end: usize, options: &Options) -> Option<Self> {
        let reach_km = options.max_distance_km as f32;
        let slack_km = SLACK_KM + 1e-5 * reach_km;
        // An arc is longer than its chord by s³ / 24 R².
        let bow_km = reach_km.powi(3) / (23.0 * LEAST_RADIUS_KM.powi(2));
        options.filter().drops_cleared().then(|| Self {
            anchor_end,
            one_table: case.has_one_table(),
            reach_km: [reach_km - bow_km - slack_km, reach_km + slack_km],
            guard_mhz: options.guard_mhz,
            sphere: Sphere::new(options.k_factor),
            filter: options.filter(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn shared<S: Simd>(&self, simd: S, blocks: [&Block; 2]) -> Shared<S> {
        Shared::new(simd, blocks, self.guard_mhz)
    }

    /// The lanes that surely make a pair that is cleared and dropped, and those that may make another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn sort<S: Simd>(
        &self,
        simd: S,
        anchor: &Outline<'_, S>,
        swept: &Outline<'_, S>,
        shared: &Shared<S>,
    ) -> [Mask; 2] {
        let [sender, hearer] = if self.anchor_end == 0 {
            [anchor, swept]
        } else {
            [swept, anchor]
        };
        let [tx, rx] = [sender.block, hearer.block];
        let (from, to) = (
            load3(simd, &tx.sites.origin_km),
            load3(simd, &rx.sites.origin_km),
        );
        let [x, y, z] = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
        let chord_km2 = dot([x, y, z], [x, y, z]);
        let chord_km = chord_km2.sqrt();
        // The chord dips by half the arc, so its level part is shorter by a share of c² / 8 R². Dividing by
        // the square need not wait for the root.
        let per_km =
            chord_km2.mul_add(1.0 / (7.0 * LEAST_RADIUS_KM.powi(2)), 1.0) / chord_km2 * chord_km;
        // A direct ray is off the level by no more than the climb and half the arc. A horizon that
        // hides the other end dips by less than the whole arc.
        let climb_km = load(simd, &rx.sites.altitude_km[0]) - load(simd, &tx.sites.altitude_km[0]);
        let steepest_rad = (climb_km.abs() * 1.05)
            .mul_add(per_km, chord_km * (self.sphere.curvature_per_km * 1.05));
        let least_km = chord_km - SLACK_KM;
        let budget = Terms {
            psd_dbw_mhz: load(simd, &tx.terms.level_dbw_mhz),
            gains_dbi: [
                sender.greatest_gain_dbi(simd, [x, y, z], per_km, steepest_rad),
                hearer.greatest_gain_dbi(simd, [-x, -y, -z], per_km, steepest_rad),
            ],
            polarization_db: splat(simd, -SLACK_DB),
            path_loss_db: free_space_loss_db::<_, f32>(log10_at_least(
                (shared.freq_mhz * least_km) * (shared.freq_mhz * least_km),
            )),
            noise_at_antenna_dbw_mhz: load(simd, &rx.terms.level_dbw_mhz),
            limit_db: load(simd, &rx.terms.limit_db),
        }
        .budget();

        let near_km = load(simd, &tx.terms.near_field_km).max(load(simd, &rx.terms.near_field_km));
        let within = least_km.simd_gt(near_km.max(NEAREST_KM)) & chord_km.simd_lt(self.reach_km[0]);
        let kin = if self.one_table {
            same_kin(simd, [tx, rx])
        } else {
            0
        };
        // An unknown level is NaN, which is neither cleared nor quiet.
        let cleared =
            bits(within & budget.margin_db.simd_gt(0.0)) & !(tx.masks.blank | rx.masks.blank | kin);
        let quiet = bits(budget.i_over_n_db.simd_lt(self.filter.least_i_over_n_db));
        let dropped = cleared & !self.filter.keeps(Evidence::default(), quiet);
        let open = shared.lanes & bits(chord_km.simd_le(self.reach_km[1]));
        [open & dropped, open & !dropped]
    }
}
