//! Which records are the ends of one link. Those are never paired, so a wrong join hides a failure.
//!
//! Afterwards two stations have the same `link_id` only if they are of one link.

use std::hash::BuildHasher;

use compact_str::{CompactString, format_compact};
use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::read::{OpenSources, TableSources};
use super::{Input, VOCABULARY};
use crate::Result;
use crate::antenna::Service;
use crate::geometry::{MEAN_RADIUS_KM, Position};
use crate::prefetch::prefetch;
use crate::station::{Finding, Origin, Pointing, Station, Stations, table_name};
use crate::table::{Field, Kind, Layout, Notes, Request, whole_of};

/// Antennas this near are at one site. A far end is often filed to a few seconds of arc only.
const SITE_KM: f64 = 0.5;
/// Two ends, and four passive repeaters between them.
const MOST_SITES: usize = 6;
/// In lower case, and without punctuation.
const PLACEHOLDERS: [&str; 22] = [
    "na",
    "nan",
    "nil",
    "no",
    "none",
    "null",
    "tba",
    "tbc",
    "tbd",
    "todo",
    "unk",
    "unknown",
    "blank",
    "default",
    "missing",
    "pending",
    "unassigned",
    "nolink",
    "notapplicable",
    "notassigned",
    "notavailable",
    "notknown",
];

static SOURCES: Layout = Layout {
    table: table_name(Service::Fixed),
    vocabulary: &VOCABULARY,
    fields: &[Field::optional("source", Kind::Text)],
};

/// For each input that is a database of ours, a number for the `source` of each row. And for
/// every input, a number that the sheets of a workbook share, as do the partitions of a dataset.
#[derive(Default)]
pub(super) struct Imports(HashMap<u32, Vec<u32>>, Vec<u32>);

impl Imports {
    pub fn read(inputs: &[Input], sources: &TableSources, open: &mut OpenSources) -> Result<Self> {
        // It came with the column `source`, which may mean anything in another's database.
        let ours = open.holding("uls_licences")?;
        // In the order of the table, which an index would not keep.
        let whole = format!("SELECT source FROM {} NOT INDEXED", SOURCES.table);
        let repeated = Notes::default();
        let request = Request {
            sql: sources.sql.as_deref().or(Some(&whole)),
            ..Request::new(&SOURCES).noting(&repeated)
        };
        let mut imports = Self::default();
        let mut wholes = HashMap::default();
        for (place, input) in (0..).zip(inputs) {
            let whole = wholes.entry((&input.table, whole_of(&input.source)));
            imports.1.push(*whole.or_insert(place));
        }
        for (place, input) in (0..)
            .zip(inputs)
            .filter(|(_, input)| input.table == SOURCES.table)
        {
            let Some(path) = ours
                .iter()
                .find(|path| path.to_string_lossy() == input.source)
            else {
                continue;
            };
            let (mut numbers, rows) = (HashMap::default(), imports.0.entry(place).or_default());
            open.with(path, |database| {
                database.for_each_batch(request, |batch| {
                    for row in batch.rows() {
                        let (source, next) =
                            (row.cell(0).text().ok().flatten(), numbers.len() as u32);
                        rows.push(
                            *numbers
                                .entry(source.map(CompactString::from))
                                .or_insert(next),
                        );
                    }
                    Ok(())
                })
            })?;
        }
        Ok(imports)
    }

    /// The input, and the file that was imported into it.
    fn source_of(&self, origin: Origin) -> (u32, u32) {
        let imported =
            (self.0.get(&origin.input)).and_then(|rows| rows.get(origin.row as usize - 1));
        (
            self.1[origin.input as usize],
            imported.copied().unwrap_or_default(),
        )
    }
}

/// Returns the warnings, each with the origin and id of its record.
pub(super) fn settle_links(
    stations: &mut Stations,
    imports: &Imports,
) -> Vec<(Origin, CompactString, Finding)> {
    let hash =
        |station: &Station| foldhash::quality::FixedState::default().hash_one(&station.link_id);
    let mut members: Vec<Member<'_>> = (stations.batches.par_iter_mut().flatten_iter())
        .inspect(|station| {
            prefetch((&raw const station.link_id).wrapping_byte_add(32 * size_of::<Station>()))
        })
        .filter(|station| !station.link_id.is_empty())
        .map(|station| ((hash(station), imports.source_of(station.origin)), station))
        .collect();
    members.par_sort_by_key(|&(key, _)| key);
    let namesakes = members.par_chunk_by_mut(|a, b| a.0.0 == b.0.0);
    namesakes.flat_map_iter(settle_namesakes).collect()
}

/// The hash of its `link_id`, and its source.
type Member<'a> = ((u64, (u32, u32)), &'a mut Station);

fn settle_namesakes(members: &mut [Member<'_>]) -> Vec<(Origin, CompactString, Finding)> {
    let mut warnings = Vec::new();
    let all = members.len();
    for link in members.chunk_by_mut(|a, b| a.0 == b.0) {
        let records = || link.iter().map(|(_, station)| &**station);
        let is_shared = link.len() < all;
        // Among receivers alone there is no pair to hide.
        let may_pair = records().any(|it| it.transmits) && records().any(|it| it.receives);
        let is_lone_end = || records().all(|it| is_near(it.site.position, link[0].1.site.position));
        let (joins, why) = if is_placeholder(&link[0].1.link_id) {
            (
                false,
                Some("a placeholder, so it joins this record to no other"),
            )
        } else if may_pair && !is_one_link(records()) {
            (
                false,
                Some("its records stand at more sites than one link has, so it joins none of them"),
            )
        } else {
            let why = "another source has this link_id too, but only the records of one source are joined";
            (true, (is_shared && is_lone_end()).then_some(why))
        };
        for ((_, (input, imported)), station) in link {
            let finding = why.map(|why| Finding::new("link_id", station.link_id.clone(), why));
            warnings.extend(finding.map(|finding| (station.origin, station.id.clone(), finding)));
            if !joins {
                station.link_id.clear();
            } else if is_shared {
                // No filed value ends in a space.
                station.link_id = format_compact!("{} {input}.{imported} ", station.link_id);
            }
        }
    }
    warnings
}

fn is_placeholder(link_id: &str) -> bool {
    let letters = link_id.chars().filter(|letter| letter.is_alphanumeric());
    let word: CompactString = letters.map(|letter| letter.to_ascii_lowercase()).collect();
    let is_negative = link_id.parse::<f64>().is_ok_and(|number| number < 0.0);
    is_negative || word.bytes().all(|digit| digit == b'0') || PLACEHOLDERS.contains(&&*word)
}

fn is_near(one: Position, other: Position) -> bool {
    let north_deg = one.lat_deg - other.lat_deg;
    let east_deg = (one.lon_deg - other.lon_deg + 180.0).rem_euclid(360.0) - 180.0;
    let apart_deg = || north_deg.hypot(east_deg * one.lat_deg.to_radians().cos());
    let site_deg = (SITE_KM / MEAN_RADIUS_KM).to_degrees();
    one == other || north_deg.abs() <= site_deg && apart_deg() <= site_deg
}

/// Two sites are a link. More are one only if the far ends chain them, or if there are three and no
/// far end is filed.
fn is_one_link<'a>(records: impl Iterator<Item = &'a Station>) -> bool {
    let mut sites: SmallVec<[Position; MOST_SITES]> = SmallVec::new();
    let mut site_of = |position| {
        let known = sites.iter().position(|&site| is_near(site, position));
        let place = known.unwrap_or_else(|| {
            sites.push(position);
            sites.len() - 1
        });
        (place < MOST_SITES).then_some(place)
    };
    // For each site, a bit for each site that a hop joins it to.
    let mut hops = [0_u8; MOST_SITES];
    for station in records {
        let far = match &station.pointing {
            Pointing::FarEnd(far) => far.position,
            _ => station.site.position,
        };
        let (Some(here), Some(there)) = (site_of(station.site.position), site_of(far)) else {
            return false;
        };
        if here != there {
            hops[here] |= 1 << there;
            hops[there] |= 1 << here;
        }
    }
    let hops = &hops[..sites.len()];
    if hops.len() <= 2 || hops == [0; 3] {
        return true;
    }
    // A walk from one end, which never has a choice, must reach every site.
    let mut at = hops.iter().position(|hops| hops.count_ones() == 1);
    let mut reached = 0_u8;
    while let Some(site) = at {
        reached |= 1 << site;
        let onward = hops[site] & !reached;
        at = (onward.count_ones() == 1).then_some(onward.trailing_zeros() as usize);
    }
    reached.count_ones() as usize == hops.len()
}
