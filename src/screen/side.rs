//! The transmitters or the receivers of a case, in blocks of near neighbours.

use std::sync::atomic::{AtomicU16, Ordering};

use rayon::prelude::*;

use super::Options;
use super::block::{Block, LANES, Mask, lanes_of};
use super::index::Bounds;
use crate::antenna::Role;
use crate::geometry::{Position, wrap_180_deg};
use crate::output::parquet::Labels;
use crate::parallel::sort_by_key;
use crate::prefetch::{prefetch, prefetch_whole};
use crate::station::Station;

pub(super) struct Side<'a> {
    /// A station's place here is its code in the rows.
    pub stations: Vec<&'a Station>,
    role: Role,
    /// For each block, the stations that appear in a row.
    written: Vec<AtomicU16>,
}

impl<'a> Side<'a> {
    /// `bucket_mhz` is the usual width of the bands that will be looked up here. Stations are grouped
    /// by frequency that finely and no finer, since finer groups lie farther apart on the ground.
    pub fn new(
        stations: impl ParallelIterator<Item = &'a Station>,
        role: Role,
        bucket_mhz: f64,
        options: &Options,
    ) -> Self {
        let keyed = stations.map(|station| match options.study {
            Some(_) => (place_key(station), station),
            None => (sort_key(station, bucket_mhz), station),
        });
        let mut keyed: Vec<(u64, &Station)> = keyed.collect();
        sort_by_key(&mut keyed, |&(key, _)| key);
        // Stations on one mast stay in the order read.
        for mast in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
            mast.sort_unstable_by_key(|(_, station)| station.origin);
        }
        let stations: Vec<&Station> = keyed.iter().map(|&(_, station)| station).collect();
        let written = stations.chunks(LANES).map(|_| AtomicU16::new(0)).collect();
        Self {
            stations,
            role,
            written,
        }
    }

    pub fn blocks(&self) -> usize {
        self.written.len()
    }

    /// One to sixteen.
    pub fn members(&self, block: usize) -> &[&'a Station] {
        let first = block * LANES;
        &self.stations[first..self.stations.len().min(first + LANES)]
    }

    pub fn block(&self, block: usize, options: &Options) -> Block {
        self.send_for(block, prefetch_whole);
        Block::new(
            self.members(block),
            (block * LANES) as u32,
            self.role,
            options,
        )
    }

    pub fn bounds(&self, block: usize) -> Bounds {
        self.send_for(block, |station| {
            prefetch(&raw const station.site.position);
            prefetch(&raw const station.band);
        });
        Bounds::of(self.members(block))
    }

    /// Neighbours on the ground lie anywhere in memory, and the next block is usually wanted next.
    fn send_for(&self, block: usize, fetch: impl Fn(&Station)) {
        let both = self.stations[block * LANES..].iter().take(2 * LANES);
        both.for_each(|station| fetch(station));
    }

    /// The block may be one of this side's own, or gathered from several.
    #[inline(always)]
    pub fn note_written(&self, block: &Block, lanes: Mask) {
        let first = block.codes[0];
        let in_place = (0..).zip(block.codes).fold(true, |all, (lane, code)| {
            all & (code == first - first % LANES as u32 + lane)
        });
        match in_place {
            true => self.mark(first, lanes),
            false => lanes_of(lanes).for_each(|lane| self.note(block.codes[lane])),
        }
    }

    /// The same for one station.
    pub fn note(&self, code: u32) {
        self.mark(code, 1 << (code as usize % LANES));
    }

    #[inline(always)]
    fn mark(&self, any_code: u32, lanes: Mask) {
        let written = &self.written[any_code as usize / LANES];
        // Reading first keeps the cache line shared between cores once it has settled.
        if written.load(Ordering::Relaxed) & lanes != lanes {
            written.fetch_or(lanes, Ordering::Relaxed);
        }
    }

    /// The stations that have appeared in a row since this was last called.
    pub fn take_written(&self) -> impl Iterator<Item = &'a Station> {
        let of_block = |(sixteen, written): (&'_ [&'a Station], &AtomicU16)| {
            lanes_of(written.swap(0, Ordering::Relaxed))
                .map(|lane| sixteen[lane])
                .collect::<Vec<_>>()
        };
        self.stations
            .chunks(LANES)
            .zip(&self.written)
            .flat_map(of_block)
    }
}

impl Labels for Side<'_> {
    fn label(&self, code: u32) -> &str {
        // A dictionary asks for them in order.
        if let Some(later) = self.stations.get(code as usize + LANES) {
            prefetch(&raw const later.id);
        }
        &self.stations[code as usize].id
    }
}

/// Orders by frequency bucket, then along a Hilbert curve.
fn sort_key(station: &Station, bucket_mhz: f64) -> u64 {
    // Bands much wider than a bucket get buckets of their own, or they would widen every block.
    let octaves = ((station.band.width_mhz() / bucket_mhz) as u32 >> 1)
        .checked_ilog2()
        .map_or(0, |log| log + 1);
    let bucket = ((station.band.centre_mhz() / bucket_mhz) as u64 >> octaves).min((1 << 26) - 1);
    u64::from(octaves) << 58 | bucket << 32 | along_hilbert(station.site.position)
}

/// Under P.452 the cost is in the paths. So all the bands of one place stay together, and the work
/// crosses each terrain tile once.
fn place_key(station: &Station) -> u64 {
    let position = station.site.position;
    let bits = position.lat_deg.to_bits() ^ position.lon_deg.to_bits().rotate_left(16);
    along_hilbert(position) << 32 | u64::from((bits ^ bits >> 32) as u32)
}

/// 32 bits, which tell apart places 600 m from each other.
fn along_hilbert(position: Position) -> u64 {
    let cell = |angle_deg: f64| ((angle_deg + 180.0) * (65_536.0 / 360.0)) as u16;
    let along: u32 = fast_hilbert::xy2h(
        cell(wrap_180_deg(position.lon_deg)),
        cell(position.lat_deg),
        16,
    );
    along.into()
}
