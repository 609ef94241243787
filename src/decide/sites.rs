//! Grouping records into sites: those of one table that are chained within some distance.

use std::sync::Mutex;

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::antenna::Service;
use crate::geometry::{Position, Vector, WGS84};
use crate::parallel::sort_by_key;
use crate::result::{Case, Place, PlaceIndex};
use crate::sift::places_where;
use crate::sync::lock;

/// Unless the user says otherwise.
pub(crate) const SITE_M: f64 = 100.0;
/// Stands for 0. It is above the rounding of a position, and lets a cell's index fit in its bits.
const IDENTICAL_M: f64 = 1e-5;
const AXIS_BITS: u32 = 42;
const CORNER_KM: f64 = 6400.0;
/// A little over √3, so that the points of one cell are all within reach of each other, and no
/// point reaches past the second cell along any axis.
const CELLS_IN_REACH: f64 = 1.75;

/// Sites are measured along the chord, which at 100 km is a metre short of the ground.
pub(crate) fn check_site_m(site_m: f64) -> Result<f64, &'static str> {
    let is_sound = (0.0..=100_000.0).contains(&site_m);
    is_sound
        .then_some(site_m)
        .ok_or("expected a number from 0 to 100000")
}

/// A case, the transmitting site and the receiving site.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ConflictKey(u8, [u32; 2]);

/// A site has the number of its first record.
#[derive(Clone)]
pub(crate) struct Sites {
    /// By record.
    numbers: Vec<u32>,
    /// By site: whether it has more than one record.
    is_shared: Vec<bool>,
}

/// A record at sea level, in a grid of cubes, which has no trouble with poles or the date line.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Point {
    cell: i128,
    record: u32,
}

impl Point {
    fn shares_cell(&self, other: &Self) -> bool {
        { self.cell }.eq(&{ other.cell })
    }
}

impl Sites {
    /// `located` comes in batches, and a record that it lacks is a site by itself.
    pub fn new(
        records: usize,
        located: impl ParallelIterator<Item = impl Iterator<Item = (u32, Service, Position)>>,
        position: impl Fn(u32) -> Option<Position>,
        site_m: f64,
    ) -> Self {
        let reach_km = site_m.max(IDENTICAL_M) / 1000.0;
        let mut chains = Chains((0..records as u32).collect());
        let position = |point: &Point| position(point.record);
        let at_km = |position| WGS84.frame_at(position, 0.0).origin_km;
        let point = |(record, service, position): (u32, Service, _)| {
            // From a corner outside the Earth, so that a cast rounds down.
            let index = |km: f64| ((km + CORNER_KM) / reach_km * CELLS_IN_REACH) as i64;
            Point {
                // Each table has a grid of its own.
                cell: cell(at_km(position).0.map(index)) + ((service as i128) << (3 * AXIS_BITS)),
                record,
            }
        };
        // A parallel `collect` would hold them all twice. Their order has no effect.
        let points = Mutex::new(Vec::with_capacity(records));
        located
            .map(|batch| Vec::from_iter(batch.map(point)))
            .for_each(|some| lock(&points).extend(some));
        let mut points = std::mem::take(&mut *lock(&points));
        sort_by_key(&mut points, |point| point.cell);
        // Many records stand on one mast, and one can speak for them all.
        points.dedup_by(|next, kept| {
            if next.shares_cell(kept) {
                chains.join(next.record, kept.record);
            }
            next.shares_cell(kept) && position(next) == position(kept)
        });
        for firsts in neighbours(&points) {
            let rest = firsts.map(|first| &points[first as usize..]);
            let records = rest.map(|points| points[0].record);
            if chains.first(records[0]) == chains.first(records[1]) {
                continue;
            }
            let [here, there] = rest.map(|it| it.chunk_by(Point::shares_cell).next().unwrap_or(it));
            let there_km =
                SmallVec::<[Vector; 4]>::from_iter(there.iter().filter_map(position).map(at_km));
            let reaches = |a: Vector| there_km.iter().any(|&b| (a - b).length() <= reach_km);
            if here.iter().filter_map(position).map(at_km).any(reaches) {
                chains.join(records[0], records[1]);
            }
        }

        // Each record leads to an earlier one, which by then leads straight to its first.
        let (Chains(mut numbers), mut is_shared) = (chains, vec![false; records]);
        for record in 0..records {
            if numbers[record] as usize != record {
                numbers[record] = numbers[numbers[record] as usize];
                is_shared[numbers[record] as usize] = true;
            }
        }
        Self { numbers, is_shared }
    }

    pub fn of_places(index: &PlaceIndex<'_>, site_m: f64) -> Self {
        let places = index.all();
        const BATCH: usize = 4096;
        let locate =
            |(record, place): (u32, &Place<'_>)| Some((record, place.service, place.position?));
        let batches = places.par_chunks(BATCH).enumerate();
        let located = batches
            .map(|(batch, places)| ((batch * BATCH) as u32..).zip(places).filter_map(locate));
        Self::new(
            places.len(),
            located,
            |record| places[record as usize].position,
            site_m,
        )
    }

    #[inline]
    pub fn of(&self, record: u32) -> usize {
        self.numbers[record as usize] as usize
    }

    /// Ascending, these records and all that share a site with one.
    pub fn fellows(&self, some: &[u32]) -> Vec<u32> {
        let mut wanted = vec![false; self.numbers.len()];
        some.iter()
            .for_each(|&record| wanted[self.of(record)] = true);
        places_where(&self.numbers, |site| wanted[site as usize])
    }

    #[inline]
    pub fn key(&self, case: Case, ends: [u32; 2]) -> ConflictKey {
        ConflictKey(case as u8, ends.map(|end| self.numbers[end as usize]))
    }

    /// Whether no other pair could have this key.
    #[inline]
    pub(super) fn is_one_pair(&self, key: ConflictKey) -> bool {
        key.1.iter().all(|&site| !self.is_shared[site as usize])
    }
}

fn cell(indices: [i64; 3]) -> i128 {
    (indices.into_iter()).fold(0, |cell, index| (cell << AXIS_BITS) + i128::from(index))
}

/// The first points of each two cells that are at most two apart on every axis, once. The cells ascend,
/// so the five columns beside one on the second axis are found by moving on from where they were for the last.
fn neighbours(points: &[Point]) -> Vec<[u32; 2]> {
    let is_first = |at: usize| at == 0 || !points[at].shares_cell(&points[at - 1]);
    let is_below = |at: usize, cell: i128| points.get(at).is_some_and(|it| { it.cell } < cell);
    let along = |x: i64| {
        let (mut found, mut next) = (Vec::new(), 0);
        for here in (0..points.len()).filter(|&at| is_first(at)) {
            let own = points[here].cell;
            while is_below(next, (own + cell([x, -2, -2])).max(own + 1)) {
                next += 1;
            }
            let is_level = |&at: &usize| (points[at].cell - own + 2) & ((1 << AXIS_BITS) - 1) <= 4;
            let beside = (next..).take_while(|&at| is_below(at, own + cell([x, 2, 3])));
            let firsts = beside.filter(is_level).filter(|&at| is_first(at));
            found.extend(firsts.map(|there| [here as u32, there as u32]));
        }
        found
    };
    (0..=2).into_par_iter().flat_map_iter(along).collect()
}

/// Disjoint sets. Each record leads to an earlier one of its set, or to itself.
struct Chains(Vec<u32>);

impl Chains {
    fn first(&mut self, mut record: u32) -> u32 {
        while self.0[record as usize] != record {
            let onward = self.0[self.0[record as usize] as usize];
            self.0[record as usize] = onward;
            record = onward;
        }
        record
    }

    fn join(&mut self, one: u32, other: u32) {
        let (one, other) = (self.first(one), self.first(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}

/// What the site of each record goes by.
pub(crate) struct SiteNames<'a>(Vec<&'a str>);

impl<'a> SiteNames<'a> {
    /// A name comes before an id, and then a record that is `involved` before its neighbour.
    pub fn new(sites: &Sites, places: &[Place<'a>], involved: &[bool]) -> Self {
        let claim = |record: usize| {
            let place = &places[record];
            (place.name.is_empty(), !involved[record], place.id)
        };
        let mut namesakes = Vec::from_iter(0..places.len());
        for (record, &site) in sites.numbers.iter().enumerate() {
            let namesake = &mut namesakes[site as usize];
            if claim(record) < claim(*namesake) {
                *namesake = record;
            }
        }
        let name = |&site: &u32| match &places[namesakes[site as usize]] {
            place if place.name.is_empty() => place.id,
            place => place.name,
        };
        Self(sites.numbers.iter().map(name).collect())
    }

    pub fn of(&self, record: u32) -> &'a str {
        self.0[record as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::geodesic;

    #[test]
    fn sites_are_the_chains_of_near_records_at_a_pole_and_on_the_date_line_too() {
        let mut random = fastrand::Rng::with_seed(1);
        // Each patch is about a kilometre across.
        for (lat_deg, lon_deg, width_deg) in [
            (-0.005, -0.005, 0.01),
            (-50.0, 179.99, 0.02),
            (89.99, 0.0, 360.0),
        ] {
            let position = |_| Position {
                lat_deg: lat_deg + 0.01 * random.f64(),
                lon_deg: lon_deg + width_deg * random.f64(),
            };
            let positions = Vec::from_iter((0..150).map(position));
            let sites = Sites::new(
                150,
                (0..150).into_par_iter().map(|record| {
                    std::iter::once((record, Service::Fixed, positions[record as usize]))
                }),
                |record| Some(positions[record as usize]),
                100.0,
            );
            let mut expected = Vec::from_iter(0..150);
            for (one, other) in (0..150).flat_map(|one| (0..one).map(move |other| (one, other))) {
                if geodesic(positions[one], positions[other]).0 <= 0.1 {
                    let joined = [expected[one], expected[other]];
                    let members = expected.iter_mut().filter(|site| joined.contains(site));
                    members.for_each(|site| *site = joined[0].min(joined[1]));
                }
            }
            assert_eq!(sites.numbers, expected);
            assert!(sites.is_shared.iter().filter(|&&shared| shared).count() > 5);
        }
    }
}
