//! The readers of whole files.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use super::unpacked;
use crate::Result;
use crate::antenna::{Antenna, Pattern, Role, Service, Spec};
use crate::filings::record::Rules;
use crate::filings::{Filings, Input, Sources, TableSources};
use crate::geometry::WGS84;
use crate::import::{Database, Format, Importer};
use crate::pattern_files::read_pattern;
use crate::progress::Mode;
use crate::sky::{Catalogue, Listing, Times};
use crate::station::Severity;

pub(crate) fn link_with(pattern: Pattern) -> Spec {
    Spec {
        pattern,
        service: Service::Fixed,
        freq_mhz: 6175.0,
        diameter_m: None,
        gain_dbi: None,
        // For the files that give no gain: 44.5 dBi.
        beamwidth_deg: Some(1.0),
        d_gso_m: None,
        xpd_db: None,
    }
}

/// A pattern never costs its station, and each way of evaluating it agrees.
pub(super) fn pattern(bytes: &[u8], dir: &Path) -> Result<bool> {
    let Ok(pattern) = read_pattern(&unpacked(bytes, dir)).0 else {
        return Ok(false);
    };
    let antenna = Antenna::new(&link_with(pattern), &mut Vec::new()).expect("an antenna");
    let possible_dbi = -500.0..antenna.max_gain_dbi() + 1e-6;
    // Other angles for each input.
    let [share, turn, ..] = blake3::hash(bytes)
        .as_bytes()
        .map(|byte| f64::from(byte) / 255.0);
    let (envelope, bound) = (
        antenna.envelope(Role::Tx, 360.0 * turn),
        antenna.pair_envelope(Role::Tx, None),
    );
    for phi_deg in [0.0, 180.0 * share, 180.0] {
        let (gain_dbi, gains) = (
            envelope.gain_dbi(phi_deg),
            antenna.gains(Role::Tx, phi_deg, 360.0 * turn),
        );
        assert!((gain_dbi - gains.copolar_dbi).abs() < 1e-6);
        assert!(gain_dbi < bound.gain_dbi(phi_deg) + 1e-6);
        assert!(
            gains
                .xpol_dbi
                .iter()
                .chain([&gain_dbi])
                .all(|dbi| possible_dbi.contains(dbi))
        );
    }
    Ok(true)
}

/// Each satellite is flown or rejected.
pub(super) fn elements(bytes: &[u8], dir: &Path) -> Result<bool> {
    let listing = Listing::read(&[unpacked(bytes, dir)])?;
    let start_us = listing.newest_epoch_us().unwrap_or_default();
    let times = Times::new(
        start_us,
        Duration::from_secs(7200),
        Duration::from_secs(600),
    )?;
    let catalogue = Catalogue::new(listing, &[], &times, WGS84)?;
    let Input { read, rejected, .. } = catalogue.inputs[0];
    assert_eq!(catalogue.satellites.len() as u64 + rejected, read);
    Ok(rejected < read)
}

fn both_tables(path: &Path) -> Sources {
    let table = TableSources {
        paths: vec![path.to_owned()],
        ..TableSources::default()
    };
    Sources {
        earth: table.clone(),
        fixed: table,
        ..Sources::default()
    }
}

/// Each record is rejected, or is a station with an id of its own.
pub(super) fn table(bytes: &[u8], dir: &Path) -> Result<bool> {
    let (sources, rules) = (both_tables(&unpacked(bytes, dir)), Rules::default());
    let filings = Filings::read(&sources, &rules)?;
    let ids = Service::BOTH.map(|service| {
        HashSet::<_>::from_iter(filings.stations(service).iter().map(|it| &it.id)).len()
    });
    let tables = filings.inputs.iter().filter(|input| input.holds_stations());
    let usable: u64 = tables.map(|input| input.read - input.rejected).sum();
    assert_eq!(usable, ids.iter().sum::<usize>() as u64);
    Ok(usable > 0)
}

/// An import lists all that it rejects, and stores nothing that a run would: a run lists just as many.
pub(super) fn register(format: Format, bytes: &[u8], dir: &Path) -> Result<bool> {
    let output = dir.join("filings.db");
    let (mut database, rules) = (Database::open(&output)?, Rules::default());
    let mut importer = Importer::new(format, &mut database, &rules, Mode::None);
    format.import(&[unpacked(bytes, dir)], None, &mut importer)?;
    let ledger = importer.finish(false)?;
    let rejected: u64 = ledger.tallies.iter().map(|(_, tally)| tally.rejected).sum();
    assert_eq!(rejected, ledger.listed(Severity::Rejected).count() as u64);
    database.commit()?;
    let filings =
        Filings::read(&both_tables(&output), &rules).expect("a database that can be read");
    assert_eq!(filings.rejected().count() as u64, rejected);
    Ok(true)
}
