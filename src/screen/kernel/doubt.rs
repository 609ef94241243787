//! Ruling out, sixteen at a time, the pairs that no blank can fail. This bound is looser than that of
//! [`Doubt`], which has the last word on the few that are left.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::antenna::{Angles, greatest_dbi};
use super::math::{Floats, atan2_deg, bits, lanes, load, load2, load3, log10, splat};
use super::{Context, Step, measured};
use crate::prefetch::prefetch_whole;
use crate::result::{Advice, Wanting};
use crate::screen::Doubt;
use crate::screen::block::{Block, LANES, Mask, lanes_of};
use crate::screen::doubt::flags_of;
use crate::station::Blanks;

/// Covers single precision, and the small-angle forms below.
const SLACK_DEG: f32 = 0.01;
const SLACK_DB: f32 = 0.01;

/// Among the `passing` lanes, those that a blank holds back, and their flags. `spare_db` is the
/// margin that each would have with no gain at either end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn doubtful<S: Simd>(
    simd: S,
    step: &Step<'_, S>,
    angles: &[Angles<S>; 2],
    (passing, spare_db): (Mask, Floats<S>),
    context: &Context<'_>,
    advice: &mut Advice,
) -> (Mask, u32x16<S>) {
    let [tx, rx] = step.ends;
    let open = passing & (tx.masks.blank | rx.masks.blank);
    if open == 0 {
        return (0, u32x16::splat(simd, 0));
    }
    // The loss is least when the antennas are level.
    let slant_db = 10.0 * log10(step.slant_km2 / (step.distance_km * step.distance_km));
    let (sent_dbi, sent_unsure) = greatest_gain_dbi(simd, step, 0, &angles[0], context);
    let (heard_dbi, heard_unsure) = greatest_gain_dbi(simd, step, 1, &angles[1], context);
    let safe = bits((spare_db - slant_db - sent_dbi - heard_dbi).simd_gt(SLACK_DB));
    let suspect = open & (!safe | sent_unsure | heard_unsure);
    if suspect == 0 {
        return (0, u32x16::splat(simd, 0));
    }
    // These have not been read since their block was made.
    for lane in lanes_of(suspect) {
        prefetch_whole(context.stations(step.ends, lane)[1 - context.anchor_end]);
    }
    let azimuths_deg = [
        step.leaving[0].azimuth_deg(simd).to_array(),
        step.leaving[1].azimuth_deg(simd).to_array(),
    ];
    let (doubtful, flags) = context.settle(
        step.ends,
        suspect,
        step.distance_km.to_array(),
        azimuths_deg,
        advice,
    );
    (doubtful, u32x16::load_array(simd, flags))
}

/// The gain at one end that no blank can pass, and the lanes for which it cannot be relied on.
#[cfg_attr(not(debug_assertions), inline(always))]
fn greatest_gain_dbi<S: Simd>(
    simd: S,
    step: &Step<'_, S>,
    end: usize,
    angles: &Angles<S>,
    context: &Context<'_>,
) -> (Floats<S>, Mask) {
    let (block, other, leaving) = (step.ends[end], step.ends[1 - end], &step.leaving[end]);
    let masks = &block.masks;
    let [own_down_km, own_up_km] = freedom_km(simd, block);
    let [other_down_km, other_up_km] = freedom_km(simd, other);
    let is_still = (own_down_km + own_up_km + other_down_km + other_up_km).simd_le(0.0);

    // The path is no lower than the lowest direct ray, which dips by half the arc between the ends.
    // It is no higher than the highest ray would be on a flat Earth, or than the level.
    let climb_km =
        load(simd, &other.sites.altitude_km[0]) - load(simd, &block.sites.altitude_km[0]);
    let arc_deg = (step.distance_km * context.sphere.curvature_per_km).to_degrees();
    let lowest_deg =
        atan2_deg(simd, climb_km - own_up_km - other_down_km, step.distance_km) * 1.01 - arc_deg;
    let highest_deg = atan2_deg(
        simd,
        (climb_km + own_down_km + other_up_km).max(0.0),
        step.distance_km,
    ) * 1.01;
    let path_deg = leaving.elevation_deg(simd);
    let lowest_deg = is_still.select(path_deg, lowest_deg.min(path_deg));
    let highest_deg = is_still.select(path_deg, highest_deg.max(path_deg));
    let shift_deg = (highest_deg - path_deg).max(path_deg - lowest_deg) + SLACK_DEG;
    let mut least_deg = angles.least_deg - shift_deg;
    let mut most_deg = angles.most_deg + shift_deg + (highest_deg - lowest_deg);

    // However it is tilted, a beam stays in one upright half-plane. A path at elevation e, and
    // Δ round from that, is asin(cos e sin Δ) from it, which is at least Δ (1 − e / 90°) up to 90°.
    let beams = masks.filled & !(masks.on_arc | masks.tracking | masks.aimless);
    if beams != 0 {
        let ([east, north, _], [path_east, path_north]) =
            (load3(simd, &block.terms.boresight), leaving.heading);
        let across = (east * path_north - north * path_east).abs();
        let round_deg = atan2_deg(simd, across, east.mul_add(path_east, north * path_north));
        let steepest_deg = highest_deg.max(-lowest_deg);
        let beside_deg = round_deg.min(90.0) * (1.0 - steepest_deg * (1.0 / 90.0)) - SLACK_DEG;
        let tilted = lanes(simd, masks.tilt_open);
        least_deg = tilted.select(
            beside_deg,
            lanes(simd, beams).select(least_deg.max(beside_deg), least_deg),
        );
        most_deg = tilted.select(splat(simd, 180.0), most_deg);
    }
    let least_deg = least_deg.max(0.0);
    let mut unsure = angles.irregular | masks.surveyed | masks.unbounded;
    if let Some(rare) = &block.rare {
        let [from_deg, to_deg] = load2(simd, &rare.uneven_deg);
        unsure |= masks.uneven & bits(least_deg.simd_le(to_deg) & most_deg.simd_ge(from_deg));
    }
    let widest = Angles {
        least_deg,
        most_deg,
        log_least: log10(least_deg),
        ranged: true,
        ..*angles
    };
    let gain_dbi = greatest_dbi(simd, &block.copolar, &widest).0;
    match masks.measured {
        0 => (gain_dbi, unsure),
        _ => (measured::bound(simd, block, &widest, gain_dbi), unsure),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn freedom_km<S: Simd>(simd: S, block: &Block) -> [Floats<S>; 2] {
    match &block.open {
        Some(open) => [load(simd, &open.down_km), load(simd, &open.up_km)],
        None => [splat(simd, 0.0); 2],
    }
}

impl Context<'_> {
    #[inline(never)]
    fn settle(
        &self,
        blocks: [&Block; 2],
        suspect: Mask,
        distance_km: [f32; LANES],
        azimuths_deg: [[f32; LANES]; 2],
        advice: &mut Advice,
    ) -> (Mask, [u32; LANES]) {
        let (mut doubtful, mut flags) = (0, [0; LANES]);
        for lane in lanes_of(suspect) {
            let doubt = Doubt {
                stations: self.stations(blocks, lane),
                aims: self.aims(),
                distance_km: distance_km[lane].into(),
                azimuths_deg: azimuths_deg.map(|lanes| lanes[lane].into()),
                options: self.options,
            };
            // Only terrain can fail to be read.
            let culprits = doubt
                .culprits(None)
                .unwrap_or(doubt.stations.map(|station| station.blanks));
            if culprits != [Blanks::NONE; 2] {
                (doubtful, flags[lane]) = (doubtful | 1 << lane, flags_of(culprits).0);
                advice.count(Wanting::blanks(self.case.services(), culprits), 1);
            }
        }
        (doubtful, flags)
    }
}
