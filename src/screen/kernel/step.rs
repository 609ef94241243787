//! Which of sixteen candidates make a pair, and the paths between them.

use fearless_simd::prelude::*;
use fearless_simd::{mask32x16, u32x16};

use super::Context;
use super::antenna::Leaving;
use super::math::{Floats, bits};
use super::path::Paths;
use crate::geometry::CO_SITED_KM;
use crate::prefetch::prefetch_whole;
use crate::screen::block::{Block, LANES, Mask, lanes_of};
use crate::screen::pair::{ROLES, related};
use crate::station::{Aim, Station};

/// Arrays hold the transmitters, then the receivers.
pub(super) struct Step<'a, S: Simd> {
    pub ends: [&'a Block; 2],
    pub paired: Mask,
    /// Paired, and not co-sited.
    pub live: Mask,
    pub in_sight: mask32x16<S>,
    pub freq_mhz: Floats<S>,
    pub overlap_mhz: Floats<S>,
    pub distance_km: Floats<S>,
    pub slant_km2: Floats<S>,
    pub leaving: [Leaving<S>; 2],
}

/// What the bands of two blocks have in common.
pub(super) struct Shared<S: Simd> {
    /// Those that hold two stations whose bands make a pair.
    pub lanes: Mask,
    pub freq_mhz: Floats<S>,
    overlap_mhz: Floats<S>,
}

impl<S: Simd> Shared<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(simd: S, [tx, rx]: [&Block; 2], guard_mhz: f64) -> Self {
        let (mut freq_mhz, mut overlap_mhz, mut sharing) = ([0.0; LANES], [0.0; LANES], [0; LANES]);
        for lane in 0..LANES {
            let overlap = tx.band(lane).overlap(rx.band(lane));
            (freq_mhz[lane], overlap_mhz[lane]) =
                (overlap.centre_mhz() as f32, overlap.width_mhz() as f32);
            sharing[lane] = u32::from(overlap.pairs(guard_mhz));
        }
        Self {
            lanes: tx.masks.filled
                & rx.masks.filled
                & bits(u32x16::load_array(simd, sharing).simd_gt(0)),
            freq_mhz: freq_mhz.simd_into(simd),
            overlap_mhz: overlap_mhz.simd_into(simd),
        }
    }
}

/// The lanes whose stations may be the same record, or of the same link.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn same_kin<S: Simd>(simd: S, [tx, rx]: [&Block; 2]) -> Mask {
    bits(u32x16::load_array_ref(simd, &tx.kin).simd_eq(u32x16::load_array_ref(simd, &rx.kin)))
}

impl<'a, S: Simd> Step<'a, S> {
    /// `None` if no lane makes a pair.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(simd: S, [tx, rx]: [&'a Block; 2], context: &Context<'_>) -> Option<Self> {
        let Shared {
            lanes,
            freq_mhz,
            overlap_mhz,
        } = Shared::new(simd, [tx, rx], context.guard_mhz);
        let sites = [&tx.sites, &rx.sites];
        let paths = Paths::between(simd, sites);
        let distance_km = paths.distance_km;
        let mut paired = lanes & bits(distance_km.simd_le(context.reach_km));
        if context.case.has_one_table() {
            let kin = same_kin(simd, [tx, rx]);
            if kin & paired != 0 {
                paired &= !context.related([tx, rx], kin & paired);
            }
        }
        if paired == 0 {
            return None;
        }

        // The outer pieces of the gain curves are wanted two stages from now.
        for block in [tx, rx] {
            for pieces in block.copolar.pieces.iter().take(2) {
                prefetch_whole(pieces);
            }
        }
        let co_sited = distance_km.simd_lt(CO_SITED_KM as f32);
        let live = paired & !bits(co_sited);
        let (in_sight, slopes) = paths.slopes(simd, sites, context.sphere);
        let (sent_along, sent_heading) = paths.leaving(simd, 0, sites[0], slopes[0]);
        let (heard_along, heard_heading) = paths.leaving(simd, 1, sites[1], slopes[1]);
        let leaving = [
            Leaving {
                along: sent_along,
                heading: sent_heading,
                slope: slopes[0],
            },
            Leaving {
                along: heard_along,
                heading: heard_heading,
                slope: slopes[1],
            },
        ];
        let slant_km2 = distance_km.mul_add(distance_km, paths.climb_km * paths.climb_km);
        Some(Self {
            ends: [tx, rx],
            paired,
            live,
            in_sight,
            freq_mhz,
            overlap_mhz,
            distance_km,
            slant_km2,
            leaving,
        })
    }
}

impl<'a> Context<'a> {
    pub(super) fn stations(&self, blocks: [&Block; 2], lane: usize) -> [&'a Station; 2] {
        [0, 1].map(|end| self.sides[end][blocks[end].codes[lane] as usize])
    }

    /// The anchor's alone: the other station is met only once.
    pub(super) fn aims(&self) -> [Option<&'a Aim>; 2] {
        let (anchor, end) = (self.anchor, self.anchor_end);
        let station = self.sides[end][anchor.block.codes[0] as usize];
        let aim = (anchor.aim).get_or_init(|| Aim::new(station, ROLES[end], self.options.k_factor));
        [0, 1].map(|it| (it == end).then_some(aim))
    }

    /// Equal hashes only suggest kinship. This asks the stations themselves.
    #[cold]
    fn related(&self, blocks: [&Block; 2], suspects: Mask) -> Mask {
        lanes_of(suspects).fold(0, |mask, lane| {
            let [tx, rx] = self.stations(blocks, lane);
            mask | Mask::from(related(tx, rx).is_some()) << lane
        })
    }
}
