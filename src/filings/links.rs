//! Which records are the ends of one link. Those are never paired, so a wrong join hides a failure.
//!
//! Afterwards two stations have the same [`Station::link`] only if they are of one link.

use std::hash::BuildHasher;
use std::num::NonZeroU32;

use compact_str::CompactString;
use foldhash::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::columns::LINK_ID;
use super::read::{OpenSources, TableSources};
use super::{Input, VOCABULARY};
use crate::Result;
use crate::antenna::Service;
use crate::geometry::{MEAN_RADIUS_KM, Position};
use crate::parallel::sort_by_key;
use crate::station::{Finding, Origin, Pointing, Station, Stations, table_name};
use crate::table::{Field, Kind, Layout, Notes, Request, Row, whole_of};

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

/// The `link_id`s of one batch. Until the links are settled, a station's link is a place here, from 1.
#[derive(Default)]
pub(super) struct LinkIds(Vec<CompactString>);

impl LinkIds {
    #[inline]
    pub fn note(&mut self, station: &mut Station, row: Row<'_>) {
        if let Ok(Some(link_id)) = row.cell(LINK_ID).text() {
            self.0.push(link_id.into());
            station.link = NonZeroU32::new(self.0.len() as u32);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each station of the batch with its own, which may be empty.
    pub fn with<'a>(
        &'a self,
        batch: &'a mut [Station],
    ) -> impl Iterator<Item = (&'a mut Station, &'a CompactString)> {
        static NONE: CompactString = CompactString::const_new("");
        batch.iter_mut().map(|station| {
            let link_id = station
                .link
                .map_or(&NONE, |place| &self.0[place.get() as usize - 1]);
            (station, link_id)
        })
    }
}

struct Member<'a> {
    /// Of its `link_id`.
    hash: u32,
    /// Its own, until its link takes that of the first record.
    number: u32,
    link_id: &'a CompactString,
    station: &'a mut Station,
}

/// Returns the warnings, each with the origin and id of its record.
pub(super) fn settle_links(
    stations: &mut Stations,
    link_ids: &[LinkIds],
    imports: &Imports,
) -> Vec<(Origin, CompactString, Finding)> {
    let mut members = Vec::with_capacity(link_ids.iter().map(|ids| ids.0.len()).sum());
    for (batch, ids) in stations.batches.iter_mut().zip(link_ids) {
        for (station, link_id) in ids
            .with(batch)
            .inspect(|it| it.0.send_for_later())
            .filter(|it| !it.1.is_empty())
        {
            let hash = foldhash::quality::FixedState::default().hash_one(link_id) as u32;
            members.push(Member {
                hash,
                number: members.len() as u32 + 1,
                link_id,
                station,
            });
        }
    }
    sort_by_key(&mut members, |member| member.hash);
    let source = |member: &Member<'_>| imports.source_of(member.station.origin);
    let settle = |alike: &mut [Member<'_>]| {
        let mut warnings = Vec::new();
        alike.sort_unstable_by_key(|member| (member.link_id, source(member), member.number));
        for namesakes in alike.chunk_by_mut(|a, b| a.link_id == b.link_id) {
            let all = namesakes.len();
            for link in namesakes.chunk_by_mut(|a, b| source(a) == source(b)) {
                settle_link(link, link.len() < all, &mut warnings);
            }
        }
        warnings
    };
    (members.par_chunk_by_mut(|a, b| a.hash == b.hash))
        .flat_map_iter(settle)
        .collect()
}

/// The records of one source that have one `link_id`, which another source may share.
fn settle_link(
    link: &mut [Member<'_>],
    is_shared: bool,
    warnings: &mut Vec<(Origin, CompactString, Finding)>,
) {
    let records = || link.iter().map(|member| &*member.station);
    // Among receivers alone there is no pair to hide.
    let may_pair = records().any(|it| it.transmits) && records().any(|it| it.receives);
    let is_lone_end =
        || records().all(|it| is_near(it.site.position, link[0].station.site.position));
    let (joins, why) = if is_placeholder(link[0].link_id) {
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
        let why =
            "another source has this link_id too, but only the records of one source are joined";
        (true, (is_shared && is_lone_end()).then_some(why))
    };
    let number = NonZeroU32::new(link[0].number).filter(|_| joins);
    for Member {
        link_id, station, ..
    } in link
    {
        let finding = why.map(|why| Finding::new("link_id", link_id.clone(), why));
        warnings.extend(finding.map(|finding| (station.origin, station.id.clone(), finding)));
        station.link = number;
    }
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
