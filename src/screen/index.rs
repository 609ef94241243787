//! Finding the blocks within reach of sixteen stations at once, in space and in frequency.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::Options;
use super::block::{LANES, Mask};
use crate::geometry::WGS84;
use crate::station::Station;

/// Children of each node.
const FAN_OUT: usize = 8;
/// Covers single-precision rounding of positions, and the kernel's own error in distance.
const SLACK_KM: f32 = 0.02;

/// A box in four dimensions: Earth-fixed position at sea level in km, then frequency in MHz.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    least: [f32; 4],
    most: [f32; 4],
}

impl Bounds {
    pub const EMPTY: Self = Self {
        least: [f32::INFINITY; 4],
        most: [f32::NEG_INFINITY; 4],
    };

    /// Of one to sixteen stations. Rounding keeps order, so bands that touch still do in single precision.
    pub fn of(stations: &[&Station]) -> Self {
        let [x, y, z] = points_km(stations);
        let one = |(lane, station): (usize, &&Station)| {
            let at = |freq_mhz: f64| [x[lane], y[lane], z[lane], freq_mhz as f32];
            Self {
                least: at(station.band.low_mhz),
                most: at(station.band.high_mhz),
            }
        };
        stations
            .iter()
            .enumerate()
            .map(one)
            .fold(Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            least: std::array::from_fn(|axis| self.least[axis].min(other.least[axis])),
            most: std::array::from_fn(|axis| self.most[axis].max(other.most[axis])),
        }
    }
}

/// Earth-fixed at sea level, axis by axis. The first station fills any spare lanes.
fn points_km(stations: &[&Station]) -> [[f32; LANES]; 3] {
    let position = |lane: usize| stations.get(lane).unwrap_or(&stations[0]).site.position;
    (WGS84.points_km(&std::array::from_fn(position))).map(|axis| axis.map(|km| km as f32))
}

/// A block of the swept side, and the anchors that may have a partner in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub block: u32,
    pub anchors: Mask,
}

impl Hit {
    pub fn has(&self, lane: usize) -> bool {
        self.anchors >> lane & 1 == 1
    }
}

/// A packed R-tree. The blocks are already in a good order, so building it takes no sorting, and a
/// search gives them in that same order.
pub(super) struct Index {
    /// The blocks first, and the root's children last.
    levels: Vec<Vec<Bounds>>,
}

impl Index {
    pub fn new(blocks: Vec<Bounds>) -> Self {
        let parents = |level: &Vec<Bounds>| {
            let enclose =
                |children: &[Bounds]| children.iter().copied().fold(Bounds::EMPTY, Bounds::union);
            (level.len() > FAN_OUT).then(|| level.chunks(FAN_OUT).map(enclose).collect())
        };
        Self {
            levels: std::iter::successors(Some(blocks), parents).collect(),
        }
    }

    /// Errs only toward a hit: a chord is never longer than its geodesic. The arithmetic is the same
    /// on every instruction set, so that shards on unlike machines number their steps alike.
    pub fn search(&self, anchors: &[&Station], options: &Options) -> Vec<Hit> {
        let reach_km2 = (options.max_distance_km as f32 + SLACK_KM).powi(2);
        let band = |lane: usize| anchors[lane % anchors.len()].band;
        let low_mhz = std::array::from_fn(|lane| (band(lane).low_mhz - options.guard_mhz) as f32);
        let high_mhz = std::array::from_fn(|lane| (band(lane).high_mhz + options.guard_mhz) as f32);
        let points_km = points_km(anchors);
        // The root is node 0 of a level above the last.
        let mut hits = vec![Hit {
            block: 0,
            anchors: Mask::MAX >> (LANES - anchors.len()),
        }];
        dispatch!(Level::new(), simd => {
            let (low_mhz, high_mhz) = (f32x16::load_array(simd, low_mhz), f32x16::load_array(simd, high_mhz));
            for level in self.levels.iter().rev() {
                for parent in std::mem::take(&mut hits) {
                    let first = parent.block as usize * FAN_OUT;
                    for (bounds, node) in level[first..].iter().zip(first..first + FAN_OUT) {
                        let mut chord_km2 = f32x16::splat(simd, 0.0);
                        for (axis, position_km) in points_km.iter().enumerate() {
                            let position_km = f32x16::load_array_ref(simd, position_km);
                            let gap_km = (bounds.least[axis] - position_km).max(position_km - bounds.most[axis]).max(0.0);
                            chord_km2 += gap_km * gap_km;
                        }
                        let near = chord_km2.simd_le(reach_km2) & low_mhz.simd_le(bounds.most[3]) & high_mhz.simd_ge(bounds.least[3]);
                        let anchors = parent.anchors & near.to_bitmask() as Mask;
                        if anchors != 0 {
                            hits.push(Hit { block: node as u32, anchors });
                        }
                    }
                }
            }
        });
        hits
    }
}
