//! A job's stations by site, for counting conflicts as the rows are made.
//!
//! Grouping every station takes as long as screening a million pairs. So while the rows are few they
//! are only noted, and in the end just their own sites are found.

use std::borrow::Cow;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};

use polars::prelude::DataFrame;
use rayon::prelude::*;

use super::Job;
use super::vicinity::Vicinity;
use crate::Result;
use crate::decide::{ConflictCount, Counter, SITE_M, Sites};
use crate::filings::Filings;
use crate::geometry::Position;
use crate::result::{Case, Column, Verdict};
use crate::sift::places_where;
use crate::station::Station;
use crate::sync::lock;

/// Rows or stations are few while there are this many stations for each.
const FEW: usize = 16;
/// A chain of neighbours is followed this many times before every station is grouped.
const MOST_TRIES: usize = 3;

/// A row that is not cleared, with the numbers of its stations.
type Open = (Case, [u32; 2], Verdict);

/// Stations are numbered in the order read.
pub(super) struct FiledSites<'a> {
    count: usize,
    /// Each batch of stations, with the number of its first.
    batches: Vec<(&'a [Station], usize)>,
    /// The same in order of address.
    by_address: Vec<(usize, usize)>,
    whole: OnceLock<Sites>,
    /// Finding a few sites takes a pass over all the stations, which pays only once.
    has_searched: AtomicBool,
    noted: Mutex<Vec<Open>>,
    counter: Mutex<Counter>,
}

impl<'a> FiledSites<'a> {
    pub fn of(job: &'a Job) -> Self {
        let (sites, options) = (Self::new(&job.filings), &job.config.options);
        if options.stations.is_empty() && options.filter().keeps_all() {
            // Now, while every core is free for it.
            sites.whole();
        }
        sites
    }

    fn new(filings: &'a Filings) -> Self {
        let (mut batches, mut count) = (Vec::new(), 0);
        for batch in filings.earth.batches.iter().chain(&filings.fixed.batches) {
            batches.extend((!batch.is_empty()).then_some((&batch[..], count)));
            count += batch.len();
        }
        let mut by_address = Vec::from_iter(
            batches
                .iter()
                .map(|(batch, first)| (batch.as_ptr().addr(), *first)),
        );
        by_address.sort_unstable();
        Self {
            count,
            batches,
            by_address,
            whole: OnceLock::new(),
            has_searched: AtomicBool::new(false),
            noted: Mutex::default(),
            counter: Mutex::default(),
        }
    }

    /// From its address, which spares fetching the station and hashing its id.
    #[inline]
    fn number(&self, station: &Station) -> u32 {
        let address = ptr::from_ref(station).addr();
        let (start, first) =
            self.by_address[self.by_address.partition_point(|it| it.0 <= address) - 1];
        (first + (address - start) / size_of::<Station>()) as u32
    }

    fn station(&self, number: u32) -> &'a Station {
        let (batch, first) =
            self.batches[self.batches.partition_point(|it| it.1 <= number as usize) - 1];
        &batch[number as usize - first]
    }

    fn grouped(&self, within: Option<&Vicinity>) -> Sites {
        let located = self.batches.par_iter().map(|&(batch, first)| {
            // A station's service lies in another cache line.
            let service = batch[0].service();
            (first as u32..)
                .zip(batch)
                .filter_map(move |(number, station)| {
                    station.send_for_later();
                    let position = station.site.position;
                    within
                        .is_none_or(|it| it.holds(position))
                        .then_some((number, service, position))
                })
        });
        Sites::new(
            self.count,
            located,
            |number| Some(self.station(number).site.position),
            SITE_M,
        )
    }

    fn whole(&self) -> &Sites {
        self.whole.get_or_init(|| self.grouped(None))
    }

    /// A grouping that is right for the sites of these stations, and all the stations of those sites.
    fn sites_of(&self, mut some: Vec<u32>) -> (Cow<'_, Sites>, Vec<u32>) {
        if let Some(whole) = self.whole.get() {
            return (Cow::Borrowed(whole), whole.fellows(&some));
        }
        some.sort_unstable();
        some.dedup();
        let some = &some;
        let is_quicker =
            some.len() * FEW < self.count && !self.has_searched.swap(true, Ordering::Relaxed);
        let positions = |numbers: &[u32]| -> Vec<Position> {
            (numbers
                .par_iter()
                .map(|&number| self.station(number).site.position))
            .collect()
        };
        if is_quicker {
            let (mut vicinity, mut unsure) = (Vicinity::new(), positions(some));
            for _ in 0..MOST_TRIES {
                unsure
                    .into_iter()
                    .for_each(|position| vicinity.add(position));
                let sites = self.grouped(Some(&vicinity));
                let members = sites.fellows(some);
                let mut others = members.clone();
                others.retain(|number| some.binary_search(number).is_err());
                unsure = positions(&others);
                unsure.retain(|&position| !vicinity.surrounds(position));
                if unsure.is_empty() {
                    return (Cow::Owned(sites), members);
                }
            }
        }
        (Cow::Borrowed(self.whole()), self.whole().fellows(some))
    }

    /// Takes in some rows, whose ids are places in `ends`.
    pub fn note(&self, rows: &DataFrame, ends: [&[&Station]; 2]) -> Result<()> {
        let codes = |column: Column| rows.column(column.name())?.u32()?.cont_slice();
        let (cases, verdicts) = (codes(Column::Case)?, codes(Column::Verdict)?);
        let ids = [codes(Column::TxId)?, codes(Column::RxId)?];
        let describe = |row: u32| -> Open {
            let at = |column: &[u32]| column[row as usize] as usize;
            let number = |end: usize| self.number(ends[end][at(ids[end])]);
            (
                Case::ALL[at(cases)],
                [number(0), number(1)],
                Verdict::ALL[at(verdicts)],
            )
        };
        let open = places_where(verdicts, |code| code != Verdict::Cleared as u32);
        let open = Vec::from_iter(open.into_iter().map(describe));
        let mut noted = lock(&self.noted);
        if self.whole.get().is_none() && (noted.len() + open.len()) * FEW < self.count {
            noted.extend(open);
        } else {
            drop(noted);
            self.count(self.whole(), &open);
        }
        Ok(())
    }

    fn count(&self, sites: &Sites, open: &[Open]) {
        // Finding all the keys first lets their cache misses overlap.
        let keys = Vec::from_iter(open.iter().map(|&(case, ends, _)| sites.key(case, ends)));
        let mut counter = Counter::default();
        for (key, &(.., verdict)) in keys.into_iter().zip(open) {
            counter.add(sites, key, verdict);
        }
        lock(&self.counter).merge(counter);
    }

    /// In the order read, these stations and all that share a site with one. So a part of a result
    /// has the same sites as the whole. They must include those of the rows noted since the last call.
    pub fn around(&self, some: &[&Station]) -> Vec<&'a Station> {
        let (sites, members) =
            self.sites_of(some.iter().map(|station| self.number(station)).collect());
        let noted = std::mem::take(&mut *lock(&self.noted));
        self.count(&sites, &noted);
        Vec::from_iter(members.into_iter().map(|number| self.station(number)))
    }

    pub fn all(&self) -> Vec<&'a Station> {
        let mut all = Vec::with_capacity(self.count);
        self.batches
            .iter()
            .for_each(|&(batch, _)| all.extend(batch));
        all
    }

    /// Among all the rows so far.
    pub fn conflicts(&self) -> ConflictCount {
        let noted = std::mem::take(&mut *lock(&self.noted));
        if !noted.is_empty() {
            let ends = Vec::from_iter(noted.iter().flat_map(|open| open.1));
            self.count(&self.sites_of(ends).0, &noted);
        }
        lock(&self.counter).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::screen::tests::world::{CENTRES, filings};

    #[test]
    fn the_sites_of_a_few_stations_are_those_of_the_whole() {
        for (seed, centre) in (0..).zip(CENTRES.into_iter().chain([(69.9, 10.0)])) {
            let (mut filings, mut random) = (
                filings(seed, centre, 300, 1.0),
                fastrand::Rng::with_seed(seed),
            );
            // Walks in steps of about 100 m, whose chains break here and there.
            let start = Position {
                lat_deg: centre.0,
                lon_deg: centre.1,
            };
            let (mut at, mut heading_deg) = (start, 0.0);
            for (place, station) in filings.fixed.batches[0].iter_mut().enumerate() {
                if place % 100 == 0 {
                    (at, heading_deg) = (start, 360.0 * random.f64());
                }
                use geographiclib_rs::{DirectGeodesic, Geodesic};
                let step_m = 99.9 + f64::from(random.u8(..8) == 0);
                (at.lat_deg, at.lon_deg, heading_deg) =
                    Geodesic::wgs84().direct(at.lat_deg, at.lon_deg, heading_deg, step_m);
                station.site.position = at;
            }
            let (whole, mut searched) = (FiledSites::new(&filings).grouped(None), 0);
            for number in (300..600).step_by(7) {
                let sites = FiledSites::new(&filings);
                assert_eq!(sites.sites_of(vec![number]).1, whole.fellows(&[number]));
                searched += usize::from(sites.whole.get().is_none());
            }
            assert!(searched > 10);
        }
    }
}
