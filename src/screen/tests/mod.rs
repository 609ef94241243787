//! The kernel against the double-precision reference, and the index against brute force.

mod blanks;
mod sieve;
mod study;
pub(crate) mod world;

use std::collections::BTreeMap;

use fearless_simd::Level;

use self::world::{CENTRES, filings};
use super::pair::ROLES;
use super::*;
use crate::filings::Filings;
use crate::geometry::{Direction, wrap_180_deg};
use crate::result::{Case, Column, Flags, Shard, Verdict};

/// The case, and the ids of the transmitter and the receiver.
type Key = (String, String, String);

#[derive(Clone, Debug)]
struct Row {
    /// NaN stands for null.
    measures: BTreeMap<&'static str, f32>,
    line_of_sight: bool,
    flags: Flags,
    verdict: Verdict,
}

impl Row {
    fn get(&self, name: &str) -> f64 {
        self.measures[name].into()
    }

    fn bits(&self) -> (Vec<u32>, bool, Flags, Verdict) {
        (
            self.measures
                .values()
                .map(|value| value.to_bits())
                .collect(),
            self.line_of_sight,
            self.flags,
            self.verdict,
        )
    }
}

/// Raise `OFFAXIS_TEST_ROUNDS` for a longer search.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("OFFAXIS_TEST_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn every_case(max_distance_km: f64) -> Options {
    Options {
        max_distance_km,
        cases: Case::ALL.into(),
        earth_polarization: true,
        ..Options::default()
    }
}

fn screen(filings: &Filings, options: &Options, engine: Engine, shards: u32) -> Vec<(Key, Row)> {
    let plan = Plan::new(filings, options, engine).unwrap();
    let mut rows = Vec::new();
    for task in (1..=shards).flat_map(|number| {
        plan.tasks(Shard {
            number,
            count: shards,
        })
    }) {
        let frame = plan.frame(&task).unwrap().0.into_spelled_out().unwrap();
        let text = |name: &str, row| frame[name].str().unwrap().get(row).unwrap().to_owned();
        let measure = |name| Some((name, frame.column(name).ok()?.f32().ok()?));
        let measures: Vec<_> = Column::ALL
            .map(Column::name)
            .into_iter()
            .filter_map(measure)
            .collect();
        rows.extend((0..frame.height()).map(|row| {
            let values = Row {
                measures: measures
                    .iter()
                    .map(|&(name, column)| (name, column.get(row).unwrap_or(f32::NAN)))
                    .collect(),
                line_of_sight: frame["line_of_sight"].bool().unwrap().get(row).unwrap(),
                flags: Flags::parse(&text("flags", row)),
                verdict: Verdict::named(&text("verdict", row)).unwrap(),
            };
            (
                (text("case", row), text("tx_id", row), text("rx_id", row)),
                values,
            )
        }));
    }
    rows
}

/// Every transmitter against every receiver, each with a worker that remembers nothing.
fn brute_force<'a>(filings: &'a Filings, options: &Options) -> BTreeMap<Key, Pair<'a>> {
    let all = || filings.earth.iter().chain(filings.fixed.iter());
    let pair = |stations: [&'a crate::station::Station; 2]| {
        let [tx, rx] = stations;
        let key = (
            Case::between(tx.service(), rx.service()).to_string(),
            tx.id.to_string(),
            rx.id.to_string(),
        );
        Some((
            key,
            Pair::new(
                stations,
                Pair::path(stations, options).ok()?,
                options,
                options.worker().as_mut(),
            )
            .unwrap(),
        ))
    };
    all()
        .flat_map(|tx| all().map(move |rx| [tx, rx]))
        .filter_map(pair)
        .collect()
}

fn instruction_sets() -> Vec<Level> {
    let mut levels = vec![Level::new()];
    // On ARM the baseline is NEON again, so the scalar code takes its place.
    #[cfg(target_arch = "aarch64")]
    levels.push(Level::fallback());
    #[cfg(not(target_arch = "aarch64"))]
    levels.push(Level::baseline());
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_avx2().map(Level::Avx2));
    levels
}

fn assert_agrees(key: &Key, row: &Row, pair: &Pair<'_>, options: &Options) {
    let close = |name: &str, expected: f64, tolerance: f64| {
        let error = if name.contains("azimuth") {
            wrap_180_deg(row.get(name) - expected)
        } else {
            row.get(name) - expected
        };
        let both_null = expected.is_nan() && row.get(name).is_nan();
        assert!(
            error.abs() <= tolerance || both_null,
            "{key:?}: {name} should be {expected}\n{row:?}\n{pair:#?}"
        );
    };
    let distance_km = pair.path.distance_km;
    // The stated accuracy is 2 m + 2 ppm. This is tighter, so that short paths are tested too.
    close("distance_km", distance_km, 1e-7 + 2e-6 * distance_km);
    close("freq_mhz", pair.overlap.centre_mhz(), 1e-3);
    close("overlap_mhz", pair.overlap.width_mhz(), 1e-4);
    close("free_space_loss_db", pair.free_space_loss_db, 0.003);
    assert!(
        row.line_of_sight == pair.path.line_of_sight
            || (distance_km - pair.path.radio_horizon_km).abs() < 0.002
    );
    assert!(row.verdict == pair.verdict() || pair.budget.margin_db.abs() < 0.01);
    let Some(ends) = pair.ends else {
        assert_eq!(row.flags, pair.flags);
        let defined = |name: &&str| !row.get(name).is_nan();
        assert!(row.measures.keys().copied().filter(defined).eq([
            "distance_km",
            "freq_mhz",
            "overlap_mhz",
            "polarization_db"
        ]));
        return;
    };

    let mut slack_db = 0.0;
    for (end, prefix) in ["tx", "rx"].into_iter().enumerate() {
        let (End { leaves, worst }, station) = (ends[end], pair.stations[end]);
        close(&format!("{prefix}_azimuth_deg"), leaves.azimuth_deg, 0.002);
        close(
            &format!("{prefix}_elevation_deg"),
            leaves.elevation_deg,
            0.002,
        );
        close(&format!("{prefix}_offaxis_deg"), worst.offaxis_deg, 0.002);
        let gains = worst.gains;
        let xpol_dbi = gains.xpol_dbi.unwrap_or(f64::NAN);
        let xpol = format!("{prefix}_xpol_gain_dbi");
        let gain = format!("{prefix}_gain_dbi");
        if (row.get(&gain) - gains.copolar_dbi).abs() > 0.005
            || (row.get(&xpol) - xpol_dbi).abs() > 0.005
        {
            // Only a step or a steep main lobe within the tolerance of the angles can excuse this.
            let nudged =
                [(0.002, 0.0), (-0.002, 0.0), (0.0, 0.002), (0.0, -0.002)].map(|(right, up)| {
                    let toward =
                        Direction::new(leaves.azimuth_deg + right, leaves.elevation_deg + up);
                    let near = station
                        .worst_pointing(ROLES[end], toward, options.k_factor)
                        .gains;
                    (near.copolar_dbi - gains.copolar_dbi)
                        .abs()
                        .max((near.xpol_dbi.unwrap_or(f64::NAN) - xpol_dbi).abs())
                });
            slack_db += nudged.into_iter().fold(0.0, f64::max);
        }
        close(&gain, gains.copolar_dbi, 0.005 + slack_db);
        close(&xpol, xpol_dbi, 0.005 + slack_db);
        close(
            &format!("{prefix}_discrimination_db"),
            station.antenna.max_gain_dbi() - gains.copolar_dbi,
            0.005 + slack_db,
        );
        assert!(row.get(&format!("{prefix}_discrimination_db")) >= 0.0);
        assert!((0.0..360.0).contains(&row.get(&format!("{prefix}_azimuth_deg"))));
    }
    assert_eq!(row.flags, pair.flags, "{key:?}\n{row:?}\n{pair:#?}");
    close(
        "discrimination_db",
        row.get("tx_discrimination_db") + row.get("rx_discrimination_db"),
        0.0051,
    );
    close("polarization_db", pair.polarization_db, 0.01 + slack_db);
    close("i_over_n_db", pair.budget.i_over_n_db, 0.01 + slack_db);
    close(
        "required_loss_db",
        pair.budget.required_loss_db,
        0.01 + slack_db,
    );
    close("margin_db", pair.budget.margin_db, 0.01 + slack_db);
}

#[test]
fn the_kernel_agrees_with_the_reference_on_every_instruction_set() {
    let mut distances_km = CENTRES.map(|_| Vec::new());
    for seed in seeds() {
        for (place, centre) in CENTRES.into_iter().enumerate() {
            let filings = filings(100 * seed + place as u64, centre, 32, 1200e3);
            let options = Options {
                k_factor: [4.0 / 3.0, 0.2, 1000.0][(place + seed as usize) % 3],
                ..every_case(1200.0)
            };
            let expected = brute_force(&filings, &options);
            distances_km[place].extend(expected.values().map(|pair| pair.path.distance_km));
            for engine in instruction_sets()
                .into_iter()
                .map(Engine::Vector)
                .chain([Engine::Reference])
            {
                let rows = screen(&filings, &options, engine, 1);
                assert_eq!(rows.len(), expected.len());
                rows.iter()
                    .for_each(|(key, row)| assert_agrees(key, row, &expected[key], &options));
            }
        }
    }
    for at_centre in &distances_km {
        assert!(at_centre.iter().any(|&km| km < 0.01));
        assert!(at_centre.iter().any(|&km| km > 300.0));
    }
    for span_km in [0.0..0.001, 0.001..0.002, 1000.0..1200.0] {
        assert!(distances_km.iter().flatten().any(|km| span_km.contains(km)));
    }
}

#[test]
fn the_index_finds_exactly_the_pairs_that_brute_force_does() {
    for (centre, reach_km, guard_mhz) in [
        (CENTRES[0], 0.05, 0.0),
        (CENTRES[3], 1.0, 15.0),
        (CENTRES[5], 0.002, 20.0),
    ] {
        let filings = filings(9, centre, 200, 3000e3);
        let options = Options {
            guard_mhz,
            ..every_case(reach_km)
        };
        let mut found: Vec<Key> = screen(&filings, &options, Engine::fastest(), 1)
            .into_iter()
            .map(|(key, _)| key)
            .collect();
        found.sort();
        assert!(found.len() > 100);
        assert!(found.iter().eq(brute_force(&filings, &options).keys()));
    }
}

#[test]
fn shards_thresholds_and_chosen_stations_only_select_among_the_same_rows() {
    let filings = filings(4, CENTRES[5], 60, 400e3);
    let options = every_case(200.0);
    let run = |options: &Options, shards| -> Vec<_> {
        screen(&filings, options, Engine::fastest(), shards)
            .into_iter()
            .map(|(key, row)| (key, row.bits()))
            .collect()
    };
    let whole = screen(&filings, &options, Engine::fastest(), 1);
    let only = |keep: &dyn Fn(&Key, &Row) -> bool| -> Vec<_> {
        whole
            .iter()
            .filter(|(key, row)| keep(key, row))
            .map(|(key, row)| (key.clone(), row.bits()))
            .collect()
    };
    assert_eq!(run(&options, 7), only(&|_, _| true));

    for least_db in [-20.3, 20.0, 500.0] {
        let unjudged = |row: &Row| row.verdict == Verdict::Unjudged;
        let expected = only(&|_, row| unjudged(row) || row.get("i_over_n_db") >= least_db);
        assert!(!expected.is_empty() && expected.len() < whole.len());
        assert_eq!(
            run(
                &Options {
                    min_i_over_n_db: Some(least_db),
                    ..options.clone()
                },
                1
            ),
            expected
        );
    }

    for verdict in Verdict::ALL {
        let expected = only(&|_, row| row.verdict == verdict);
        assert!(!expected.is_empty());
        let verdicts = vec![verdict];
        assert_eq!(
            run(
                &Options {
                    verdicts,
                    ..options.clone()
                },
                1
            ),
            expected
        );
    }

    let stations = vec!["3".to_owned(), "41".to_owned()];
    let sorted = |rows: Vec<_>| -> BTreeMap<Key, _> { rows.into_iter().collect() };
    let expected = only(&|(_, tx, rx), _| stations.contains(tx) || stations.contains(rx));
    let found = run(
        &Options {
            stations,
            ..options
        },
        1,
    );
    assert_eq!(found.len(), expected.len());
    assert_eq!(sorted(found), sorted(expected));
}
