//! A filtered run, which sets most pairs aside by a bound, against the run that works out every one.

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::geometry::{Horizon, HorizonPoint, Position, geodesic};
use crate::result::Tally;
use crate::station::{Blank, Blanks};

/// Few pairs are unjudged, or the sieve would stand aside. Powers vary so widely that a pair of any
/// geometry may lie at the threshold.
fn mostly_complete(seed: u64, centre: (f64, f64), spread_m: f64) -> Filings {
    let (mut filings, mut random) = (filings(seed, centre, 150, spread_m), Rng::with_seed(seed));
    let (lat_deg, lon_deg) = centre;
    let wall = [0.0, 180.0].map(|azimuth_deg| HorizonPoint {
        direction: Direction::new(azimuth_deg, 25.0),
        distance_km: Some(0.05),
    });
    let wall = Arc::new(Horizon::new(wall.into()).unwrap());
    for table in [&mut filings.earth, &mut filings.fixed] {
        for station in &mut table.batches[0] {
            let row = station.origin.row;
            if row % 40 != 0 {
                station.psd_dbw_mhz = Some(-190.0 + 150.0 * random.f32()).into();
                station.noise_temp_k = Some(100.0).into();
                station.blanks = Blanks::NONE.with(Blank::Ground, row % 12 == 1);
            }
            if row % 8 == 2 {
                station.rare.horizon = Some(wall.clone());
            }
        }
        table.batches[0].retain(|station| {
            let from_centre_km = geodesic(Position { lat_deg, lon_deg }, station.site.position).0;
            from_centre_km > 0.5 || station.origin.row.is_multiple_of(9)
        });
    }
    filings
}

fn rows_and_tally(filings: &Filings, options: &Options, level: Level) -> (Vec<Vec<u32>>, Tally) {
    let plan = Plan::new(filings, options, Engine::Vector(level)).unwrap();
    let (mut all, mut tally) = (Vec::new(), Tally::default());
    for task in plan.tasks(Shard::WHOLE) {
        let rows = plan.rows(&task).unwrap();
        let word = |row: usize, column| rows.words(column).get(row).copied().unwrap_or(0);
        all.extend((0..rows.len()).map(|row| Column::ALL.map(|column| word(row, column)).into()));
        tally.add(Tally::of(&rows, plan.ids(&task)));
    }
    (all, tally)
}

#[test]
fn a_filter_keeps_and_counts_exactly_what_it_would_of_the_full_result() {
    for seed in seeds() {
        for (place, centre) in CENTRES.into_iter().enumerate() {
            let turn = place + seed as usize;
            let filings =
                mostly_complete(100 * seed + place as u64, centre, [30e3, 1200e3][turn % 2]);
            let options = Options {
                k_factor: [4.0 / 3.0, 0.2, 1000.0][turn % 3],
                guard_mhz: 200.0,
                ..every_case(1200.0)
            };
            let level = instruction_sets()[turn % instruction_sets().len()];
            let (whole, whole_tally) = rows_and_tally(&filings, &options, level);
            let is = |row: &[u32], verdict| row[Column::Verdict as usize] == verdict as u32;
            let level_db = |row: &[u32]| f32::from_bits(row[Column::IOverNDb as usize]);
            for least_db in [None, Some(-65.0), Some(-50.0), Some(-25.0), Some(10.0)] {
                let keeps = |row: &&Vec<u32>| match least_db {
                    Some(least_db) => is(row, Verdict::Unjudged) || level_db(row) >= least_db,
                    None => !is(row, Verdict::Cleared),
                };
                let filtered = Options {
                    min_i_over_n_db: least_db.map(f64::from),
                    verdicts: Verdict::ALL[..2 + usize::from(least_db.is_some())].into(),
                    ..options.clone()
                };
                let (rows, tally) = rows_and_tally(&filings, &filtered, level);
                assert!(
                    rows.iter().eq(whole.iter().filter(keeps)),
                    "{seed} {place} {least_db:?}"
                );
                assert!(!rows.is_empty() && rows.len() < whole.len() * 3 / 4);
                assert_eq!(tally.pairs() + tally.dropped.pairs, whole_tally.pairs());
                assert_eq!(
                    tally.not_cleared + tally.dropped.not_cleared,
                    whole_tally.not_cleared
                );
                assert_eq!(tally.advice, whole_tally.advice);
            }
        }
    }
}
