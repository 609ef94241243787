//! Ids that repeat within a table, as a call sign does for each antenna of its licence.

use std::hash::BuildHasher;

use compact_str::{CompactString, format_compact};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::Input;
use super::links::LinkIds;
use crate::geometry::Position;
use crate::parallel::sort_by_key;
use crate::station::{Band, Finding, Origin, Severity, Station, Stations};

const TAG_DIGITS: usize = 6;

#[inline]
pub(super) fn id_hash(station: &Station) -> u64 {
    hash(&station.id)
}

fn hash(id: &str) -> u64 {
    foldhash::quality::FixedState::default().hash_one(id)
}

/// The id of a later record. Its tag comes from the position and the band alone, so that it stays the
/// same when rows are added, removed or corrected.
pub(crate) fn tagged(id: &str, position: Position, band: Band) -> CompactString {
    let terms = [
        position.lat_deg,
        position.lon_deg,
        band.low_mhz,
        band.high_mhz,
    ];
    let millionths = terms.map(|term| ((term * 1e6).round() as i64).to_le_bytes());
    let tag = blake3::hash(millionths.as_flattened()).to_hex();
    format_compact!("{id}#{}", &tag[..TAG_DIGITS])
}

/// Without the tag that a repeat was given.
pub(crate) fn filed_id(id: &str) -> &str {
    let is_tag = |tag: &str| {
        let digits = tag.split('-').next().unwrap_or_default();
        digits.len() == TAG_DIGITS && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    };
    (id.rsplit_once('#').filter(|(_, tag)| is_tag(tag))).map_or(id, |(filed, _)| filed)
}

/// Equal for records that differ only in where they were read. The derived `Debug` spells out every
/// field, so that none can be forgotten here.
fn fingerprint(station: &Station, link_id: &str) -> blake3::Hash {
    let anywhere = Station {
        origin: Origin { input: 0, row: 0 },
        link: None,
        ..station.clone()
    };
    blake3::hash(format!("{anywhere:?} {link_id}").as_bytes())
}

/// What became of a record whose id an earlier one has.
pub(super) struct Repeat {
    pub origin: Origin,
    /// The id that it now goes by.
    pub id: CompactString,
    pub severity: Severity,
    pub finding: Finding,
}

/// A set of them all would not fit in a cache. So a table of bits first rules out most.
fn repeated(hashes: &[u64]) -> HashSet<u64> {
    let words = (hashes.len() / 4).next_power_of_two();
    let place = |hash: u64| {
        (
            (hash >> 12) as usize & (words - 1),
            1 << (hash & 63) | 1 << (hash >> 6 & 63),
        )
    };
    let (mut table, mut maybe) = (vec![0_u64; words], HashSet::default());
    for &hash in hashes {
        let (word, bits) = place(hash);
        if table[word] & bits == bits {
            maybe.insert(hash);
        }
        table[word] |= bits;
    }
    let mut seen = HashSet::default();
    let again = (hashes.iter().copied()).filter(|hash| maybe.contains(hash) && !seen.insert(*hash));
    again.collect()
}

/// Removes exact copies, and gives each other repeat an id of its own. A `rejected` record keeps its
/// id from those after it too. The repeats are in the order read.
pub(super) fn settle_ids(
    (stations, link_ids): (&mut Stations, &[LinkIds]),
    mut hashes: Vec<u64>,
    rejected: &[(&str, Origin)],
    inputs: &[Input],
) -> Vec<Repeat> {
    hashes.extend(rejected.iter().map(|(id, _)| hash(id)));
    let suspects = repeated(&hashes);
    if suspects.is_empty() {
        return Vec::new();
    }
    sort_by_key(&mut hashes, |&hash| hash);
    let all = (stations.batches.par_iter_mut().zip(link_ids))
        .flat_map_iter(|(batch, ids)| ids.with(batch));
    let (sharing, link_ids): (Vec<&mut Station>, Vec<&CompactString>) =
        all.filter(|it| suspects.contains(&id_hash(it.0))).unzip();
    let tags: Vec<CompactString> = (sharing.par_iter())
        .map(|it| tagged(&it.id, it.site.position, it.band))
        .collect();
    let mut alike: HashMap<&str, u32> = HashMap::default();
    tags.iter()
        .for_each(|tag| *alike.entry(tag).or_default() += 1);
    let prints: Vec<_> = (&sharing, &tags, link_ids)
        .into_par_iter()
        .map(|(station, tag, link_id)| (alike[&**tag] > 1).then(|| fingerprint(station, link_id)))
        .collect();

    let earliest_last = rejected.iter().rev();
    let mut owners: HashMap<CompactString, Origin> = earliest_last
        .map(|&(id, origin)| (id.into(), origin))
        .collect();
    let (mut originals, mut ordinals) = (HashMap::default(), HashMap::default());
    let (mut repeats, mut copies) = (Vec::new(), Vec::new());
    let place = |origin: Origin| {
        format!(
            "row {} of {}",
            origin.row, inputs[origin.input as usize].source
        )
    };
    for ((station, tag), print) in sharing.into_iter().zip(&tags).zip(prints) {
        let (origin, filed) = (station.origin, station.id.clone());
        let original = print.map_or(origin, |print| *originals.entry(print).or_insert(origin));
        let owner = owners.entry(filed.clone()).or_insert(origin);
        *owner = origin.min(*owner);
        let (severity, why) = if original != origin {
            copies.push(origin);
            let why = format!(
                "{} already has this id, and is the same antenna in every column that is read",
                place(original)
            );
            (Severity::Rejected, why)
        } else if *owner != origin {
            let ordinal = ordinals.entry(tag).or_insert(0);
            while hashes.binary_search(&id_hash(station)).is_ok() {
                *ordinal += 1;
                station.id = match *ordinal {
                    1 => tag.clone(),
                    ordinal => format_compact!("{tag}-{ordinal}"),
                };
            }
            let why = format!(
                "{} already has this id, so this record is given one of its own",
                place(*owner)
            );
            (Severity::Warning, why)
        } else {
            continue;
        };
        let (id, finding) = (station.id.clone(), Finding::new("id", filed, why));
        repeats.push(Repeat {
            origin,
            id,
            severity,
            finding,
        });
    }
    for batch in &mut stations.batches {
        batch.retain(|station| copies.binary_search(&station.origin).is_err());
    }
    repeats
}
