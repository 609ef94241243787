//! One case: the *anchors*, which are the smaller side, against the blocks of the *swept* side that
//! the index offers.
//!
//! The unit of work is a *step*, one anchor against one block. Steps are numbered, so any range of
//! them can be done by itself.

use std::ops::Range;

use fearless_simd::Level;
use rayon::prelude::*;

use super::block::{Block, LANES, Mask, lanes_of};
use super::index::{Hit, Index};
use super::pair::ROLES;
use super::shelf::Shelf;
use super::side::Side;
use super::{Engine, Options, kernel, scalar};
use crate::Result;
use crate::output::parquet::Labels;
use crate::result::{Case, Rows};
use crate::station::{Band, Station};

/// Sixteen anchors take turns at this many blocks before moving on, so that the blocks are fetched
/// from memory once and not sixteen times.
const BLOCKS_IN_CACHE: usize = 48;
/// Enough that few masts are split between two batches, and a small part of a task.
const BLOCKS_IN_BATCH: usize = 32;

pub(super) struct Sweep<'a> {
    pub case: Case,
    /// The transmitters, then the receivers.
    pub sides: [Side<'a>; 2],
    /// Which of them holds the anchors.
    pub anchor_end: usize,
    index: Index,
    shelf: Shelf,
    /// The number of the first step of each block of anchors, and last the total.
    first_steps: Vec<u64>,
}

fn steps_in(hits: &[Hit]) -> u64 {
    hits.iter()
        .map(|hit| u64::from(hit.anchors.count_ones()))
        .sum()
}

impl<'a> Sweep<'a> {
    /// `None` if there are no anchors.
    pub fn new(
        case: Case,
        anchor_end: usize,
        anchors: impl ParallelIterator<Item = &'a Station>,
        others: impl ParallelIterator<Item = &'a Station>,
        options: &Options,
    ) -> Option<Self> {
        let (anchors, mut bands): (Vec<&Station>, Vec<Band>) =
            anchors.map(|station| (station, station.band)).unzip();
        let bucket_mhz = median_width_mhz(&mut bands)? + 2.0 * options.guard_mhz;
        let spectrum = merged(bands);
        let in_spectrum = |station: &&Station| {
            let next = spectrum
                .partition_point(|band| band.high_mhz + options.guard_mhz < station.band.low_mhz);
            spectrum
                .get(next)
                .is_some_and(|band| band.low_mhz - options.guard_mhz <= station.band.high_mhz)
        };
        let mut sides: [Side<'a>; 2] = rayon::join(
            || {
                Side::new(
                    anchors.into_par_iter(),
                    ROLES[anchor_end],
                    bucket_mhz,
                    options,
                )
            },
            || {
                Side::new(
                    others.filter(in_spectrum),
                    ROLES[1 - anchor_end],
                    bucket_mhz,
                    options,
                )
            },
        )
        .into();
        let places = |side: &Side<'_>| (0..side.blocks()).into_par_iter();
        let bounds = places(&sides[1]).map(|block| sides[1].bounds(block));
        let (index, shelf) = (Index::new(bounds.collect()), Shelf::new(sides[1].blocks()));
        let book = |block| {
            let hits = index.search(sides[0].members(block), options);
            hits.iter().for_each(|hit| shelf.book(hit));
            steps_in(&hits)
        };
        let counts: Vec<u64> = places(&sides[0]).map(book).collect();
        let mut first_steps = vec![0];
        for (block, count) in counts.into_iter().enumerate() {
            first_steps.push(first_steps[block] + count);
        }
        sides.swap(0, anchor_end);
        Some(Self {
            case,
            sides,
            anchor_end,
            index,
            shelf,
            first_steps,
        })
    }

    pub fn anchors(&self) -> &Side<'a> {
        &self.sides[self.anchor_end]
    }

    pub fn swept(&self) -> &Side<'a> {
        &self.sides[1 - self.anchor_end]
    }

    pub fn ids(&self) -> [&dyn Labels; 2] {
        [&self.sides[0], &self.sides[1]]
    }

    pub fn steps(&self) -> u64 {
        self.first_steps[self.first_steps.len() - 1]
    }

    pub fn rows(&self, steps: Range<u64>, options: &Options, engine: Engine) -> Result<Rows> {
        // A filter usually keeps few rows, and memory reserved in huge pages is memory used.
        let most_rows = if !options.filter().keeps_all() {
            0
        } else {
            (steps.end - steps.start) as usize * LANES
        };
        let mut rows = Rows::with_capacity(self.case, options.scope(), most_rows);
        let mut worker = options.worker();
        let first_block = self
            .first_steps
            .partition_point(|&first| first <= steps.start)
            - 1;
        let blocks = (first_block..)
            .zip(&self.first_steps[first_block..])
            .take_while(|&(_, &first)| first < steps.end);
        for (block, &first) in blocks {
            let within = steps.start.saturating_sub(first)..steps.end - first;
            let mut hits = self.index.search(self.anchors().members(block), options);
            // To and fro, so that anchors begin with the blocks that those before left in the cache.
            if block % 2 == 1 && worker.is_none() {
                hits.reverse();
            }
            match engine {
                Engine::Vector(level) if worker.is_none() => {
                    let anchors = &self.anchors().block(block, options);
                    self.run_kernel(level, anchors, in_cache(&hits, within), options, &mut rows);
                }
                _ => {
                    let batches = batches(&hits, within);
                    scalar::run(self, block, batches, options, worker.as_mut(), &mut rows)?;
                }
            }
        }
        Ok(rows)
    }

    /// The anchors of one block take turns at each batch of what the index found for them.
    fn run_kernel(
        &self,
        level: Level,
        anchors: &Block,
        batches: impl Iterator<Item = Vec<Hit>>,
        options: &Options,
        rows: &mut Rows,
    ) {
        let mut spread = [const { None }; LANES];
        let (rules, mut sieve) = (
            kernel::Rules::new(self.case, self.anchor_end, options),
            kernel::Sieve::default(),
        );
        for cached in batches {
            let make = |swept| self.swept().block(swept, options);
            let made = Vec::from_iter(cached.iter().map(|hit| self.shelf.take(hit, make)));
            let blocks = Vec::from_iter(
                cached
                    .iter()
                    .zip(&made)
                    .map(|(hit, block)| (hit.anchors, &**block)),
            );
            let met = cached.iter().fold(0, |all, hit| all | hit.anchors);
            for lane in lanes_of(met) {
                spread[lane].get_or_insert_with(|| kernel::Anchor::new(anchors, lane));
            }
            if let Some(rules) = &rules {
                let anchors = spread
                    .each_ref()
                    .map(|anchor| Some(&anchor.as_ref()?.block));
                sieve.sift(level, rules, anchors, &blocks);
            }
            for (lane, anchor) in
                lanes_of(met).filter_map(|lane| Some((lane, spread[lane].as_ref()?)))
            {
                let turn = match sieve.gather(lane, &blocks) {
                    Some((dropped, left)) => {
                        rows.dropped.pairs += u64::from(dropped);
                        Vec::from_iter(left)
                    }
                    None => (blocks.iter().filter(|(met, _)| met >> lane & 1 == 1))
                        .map(|&(_, block)| block)
                        .collect(),
                };
                let rows_before = rows.len();
                kernel::run(level, self, anchor, &turn, options, rows);
                if rows.len() > rows_before {
                    self.anchors().note(anchors.codes[lane]);
                }
            }
        }
    }
}

/// A range of the steps of one block of anchors, a cacheful of blocks at a time. Within each, the
/// steps are numbered anchor by anchor.
fn in_cache(hits: &[Hit], steps: Range<u64>) -> impl Iterator<Item = Vec<Hit>> {
    let mut next = 0;
    hits.chunks(BLOCKS_IN_CACHE).filter_map(move |cached| {
        let mut step = next;
        next += steps_in(cached);
        let mut kept = (next > steps.start && step < steps.end).then(|| cached.to_vec())?;
        if step < steps.start || next > steps.end {
            for lane in 0..LANES {
                for hit in kept.iter_mut().filter(|hit| hit.has(lane)) {
                    hit.anchors ^= Mask::from(!steps.contains(&step)) << lane;
                    step += 1;
                }
            }
            kept.retain(|hit| hit.anchors != 0);
        }
        Some(kept)
    })
}

/// Those that start within a range of steps. A batch is never cut, so its pairs may go in any order
/// and the rows are still the same however a job is divided.
fn batches(hits: &[Hit], steps: Range<u64>) -> impl Iterator<Item = &[Hit]> {
    let mut next = 0;
    hits.chunks(BLOCKS_IN_BATCH).filter(move |batch| {
        let first = next;
        next += steps_in(batch);
        steps.contains(&first)
    })
}

fn median_width_mhz(bands: &mut [Band]) -> Option<f64> {
    let middle = bands.len().checked_sub(1)? / 2;
    Some(
        bands
            .select_nth_unstable_by(middle, |a, b| a.width_mhz().total_cmp(&b.width_mhz()))
            .1
            .width_mhz(),
    )
}

/// The spectrum that the bands cover, as disjoint ascending bands.
fn merged(mut bands: Vec<Band>) -> Vec<Band> {
    bands.par_sort_unstable_by(|a, b| a.low_mhz.total_cmp(&b.low_mhz));
    bands.dedup_by(|next, kept| {
        let touches = next.low_mhz <= kept.high_mhz;
        if touches {
            kept.high_mhz = kept.high_mhz.max(next.high_mhz);
        }
        touches
    });
    bands
}
