//! Where the stations are, what they are called and which bands they use, from a result's own list
//! or from the filings.

use std::sync::Mutex;

use arrow::array::{Array, AsArray, RecordBatch};
use arrow::datatypes::{Float32Type, Float64Type};
use compact_str::CompactString;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{PairBatch, ResultReader};
use crate::antenna::Service;
use crate::filings::Filings;
use crate::geometry::{Position, wrap_180_deg};
use crate::station::{Band, Station, service_of};
use crate::sync::lock;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub service: Service,
    pub id: &'a str,
    pub name: &'a str,
    pub licensee: &'a str,
    pub position: Option<Position>,
    /// Where the antenna points, if the result gives it one pointing.
    pub azimuth_deg: Option<f32>,
    pub radio: Option<Radio>,
    pub filed: Option<&'a Station>,
}

#[derive(Clone, Copy)]
pub(crate) struct Radio {
    pub band: Band,
    /// Whether it transmits, and whether it receives.
    pub roles: [bool; 2],
    /// NaN if unknown.
    pub psd_dbw_mhz: f32,
}

/// Stations, each with a number.
#[derive(Default)]
pub(crate) struct PlaceIndex<'a> {
    places: Vec<Place<'a>>,
    /// For each of [`Service::BOTH`], by id.
    numbers: [HashMap<&'a str, u32>; 2],
}

impl<'a> PlaceIndex<'a> {
    pub fn of_filings(filings: &'a Filings) -> Self {
        let mut index = Self::default();
        for station in filings.earth.iter().chain(filings.fixed.iter()) {
            index.add(Place::of(station));
        }
        index
    }

    /// The first to give an id has the last word on it. Returns its number.
    pub fn add(&mut self, place: Place<'a>) -> u32 {
        let number = self.numbers[place.service as usize].entry(place.id);
        *number.or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u32 - 1
        })
    }

    pub fn all(&self) -> &[Place<'a>] {
        &self.places
    }

    pub fn number(&self, (service, id): (Service, &str)) -> Option<u32> {
        self.numbers[service as usize].get(id).copied()
    }

    pub fn get(&self, station: (Service, &str)) -> Option<&Place<'a>> {
        Some(&self.places[self.number(station)? as usize])
    }

    /// By number, whether a station has one of these ids. With none, all are chosen.
    pub fn chosen(&self, ids: &[String]) -> Vec<bool> {
        let mut chosen = vec![ids.is_empty(); self.places.len()];
        let numbers = ids
            .iter()
            .flat_map(|id| Service::BOTH.map(|it| self.number((it, id))));
        (numbers.flatten()).for_each(|number| chosen[number as usize] = true);
        chosen
    }
}

pub(crate) struct Places<'a> {
    listed: Vec<RecordBatch>,
    /// The ids in the rows of a result that has no list, for each of [`Service::BOTH`].
    unlisted: [HashSet<CompactString>; 2],
    pub filings: Option<&'a Filings>,
}

impl<'a> Places<'a> {
    /// Of every station in the rows, at least.
    pub fn new(result: &ResultReader, filings: Option<&'a Filings>) -> Result<Self> {
        result.require_pairs(&[])?;
        let mut places = Self::of_list(result)?;
        if result.is_rewritten() {
            places.unlisted = ids_in_rows(result)?;
        }
        Ok(Self { filings, ..places })
    }

    /// Only those that the result lists.
    pub fn of_list(result: &ResultReader) -> Result<Self> {
        let listed = result.stations()?;
        if listed.iter().any(|batch| entries(batch).is_none()) {
            let why = "its list of stations is corrupt";
            return Err(Error::reading(result.path(), why));
        }
        Ok(Self {
            listed,
            unlisted: Default::default(),
            filings: None,
        })
    }

    /// Whether no station has a position.
    pub fn is_empty(&self) -> bool {
        self.filings.is_none() && self.listed.is_empty()
    }

    /// A list of schema 1 does not.
    pub fn holds_bands(&self) -> bool {
        self.listed.first().and_then(radios).is_some()
    }

    pub fn listed(&self) -> impl Iterator<Item = Place<'_>> {
        self.listed.iter().filter_map(entries).flatten()
    }

    /// The result's list has the last word, because the filings may have changed since the run.
    pub fn index(&self) -> PlaceIndex<'_> {
        let (mut index, holds_bands) = (PlaceIndex::default(), self.holds_bands());
        self.listed().for_each(|place| _ = index.add(place));
        for filed in self.filed().map(Place::of) {
            // A station that a full list lacks was not screened, so it gets no band.
            let number = index.add(match holds_bands {
                true => Place {
                    radio: None,
                    ..filed
                },
                false => filed,
            });
            let place = &mut index.places[number as usize];
            place.filed = filed.filed;
            place.radio = place.radio.or(filed.radio.filter(|_| !holds_bands));
        }
        for (service, ids) in Service::BOTH.into_iter().zip(&self.unlisted) {
            ids.iter()
                .for_each(|id| _ = index.add(Place::unknown((service, id))));
        }
        index
    }

    /// Every station of the filings, earth stations first.
    pub fn filed(&self) -> impl Iterator<Item = &'a Station> + use<'a> {
        let tables = |filings: &'a Filings| Service::BOTH.map(|service| filings.stations(service));
        (self.filings.into_iter().flat_map(tables)).flat_map(|stations| stations.iter())
    }

    /// A sentence, if the filings given are not those that the result was made from.
    pub(crate) fn mismatch(&self, result: &ResultReader) -> Option<String> {
        let (given, used) = (&self.filings?.inputs, &result.provenance()?.inputs);
        let changed = given.iter().find(|input| {
            let mut same_table = used.iter().filter(|used| used.table == input.table);
            same_table.clone().next().is_some() && !same_table.any(|u| u.digest == input.digest)
        })?;
        Some(format!(
            "The {} of {} are not those that the run read, so details taken from them may be out of date.",
            changed.table, changed.source
        ))
    }
}

fn ids_in_rows(result: &ResultReader) -> Result<[HashSet<CompactString>; 2]> {
    let found: Mutex<[HashSet<CompactString>; 2]> = Mutex::default();
    let note = |batch: &PairBatch<'_>| {
        let ends = (0..batch.judged.len()).flat_map(|row| batch.ends(row));
        let ends = HashSet::from_iter(ends.map(|(service, id)| (service as usize, id)));
        let mut found = lock(&found);
        (ends.into_iter()).for_each(|(table, id)| _ = found[table].insert(id.into()));
        Ok(())
    };
    let groups = (0..result.row_groups()).into_par_iter();
    groups.try_for_each(|group| result.for_each_pairs(group, &[], PairBatch::WHOLE_GROUP, note))?;
    Ok(std::mem::take(&mut lock(&found)))
}

impl<'a> Place<'a> {
    pub fn unknown((service, id): (Service, &'a str)) -> Self {
        Self {
            service,
            id,
            name: "",
            licensee: "",
            position: None,
            azimuth_deg: None,
            radio: None,
            filed: None,
        }
    }

    fn of(station: &'a Station) -> Self {
        let Position { lat_deg, lon_deg } = station.site.position;
        Self {
            name: station.name(),
            licensee: station.licensee(),
            position: mapped(lat_deg, lon_deg),
            radio: Some(Radio {
                band: station.band,
                roles: [station.transmits, station.receives],
                psd_dbw_mhz: station.psd_dbw_mhz.get().unwrap_or(f32::NAN),
            }),
            filed: Some(station),
            ..Self::unknown((station.service(), &station.id))
        }
    }
}

/// Filed longitudes may run to 360°, which GeoJSON and KML do not allow.
fn mapped(lat_deg: f64, lon_deg: f64) -> Option<Position> {
    let lon_deg = match lon_deg.abs() > 180.0 {
        true => wrap_180_deg(lon_deg),
        false => lon_deg,
    };
    (lat_deg.abs() <= 90.0 && lon_deg.is_finite()).then_some(Position { lat_deg, lon_deg })
}

fn doubles<'a>(batch: &'a RecordBatch, name: &str) -> Option<&'a [f64]> {
    let column = batch.column_by_name(name)?;
    Some(column.as_primitive_opt::<Float64Type>()?.values())
}

fn singles<'a>(
    batch: &'a RecordBatch,
    name: &str,
) -> Option<impl Fn(usize) -> Option<f32> + use<'a>> {
    let column = batch
        .column_by_name(name)?
        .as_primitive_opt::<Float32Type>()?;
    Some(|row| column.is_valid(row).then(|| column.value(row)))
}

/// `None` unless the batch has the list's columns.
fn entries(batch: &RecordBatch) -> Option<impl Iterator<Item = Place<'_>>> {
    let text = |name: &str| batch.column_by_name(name)?.as_string_opt::<i32>();
    let (tables, ids) = (text("table")?, text("id")?);
    let (names, licensees) = (text("name")?, text("licensee")?);
    let (lats_deg, lons_deg) = (doubles(batch, "lat_deg")?, doubles(batch, "lon_deg")?);
    let (azimuth_deg, radio) = (singles(batch, "azimuth_deg")?, radios(batch));
    Some((0..batch.num_rows()).filter_map(move |row| {
        Some(Place {
            name: names.value(row),
            licensee: licensees.value(row),
            position: mapped(lats_deg[row], lons_deg[row]),
            azimuth_deg: azimuth_deg(row),
            radio: radio.as_ref().and_then(|radio| radio(row)),
            ..Place::unknown((service_of(tables.value(row))?, ids.value(row)))
        })
    }))
}

fn radios(batch: &RecordBatch) -> Option<impl Fn(usize) -> Option<Radio>> {
    let truths = |name: &str| batch.column_by_name(name)?.as_boolean_opt();
    let roles = [truths("transmits")?, truths("receives")?];
    let (lows_mhz, highs_mhz) = (
        doubles(batch, "freq_low_mhz")?,
        doubles(batch, "freq_high_mhz")?,
    );
    let psd_dbw_mhz = singles(batch, "psd_dbw_mhz")?;
    Some(move |row: usize| {
        let (low_mhz, high_mhz) = (lows_mhz[row], highs_mhz[row]);
        (low_mhz < high_mhz).then(|| Radio {
            band: Band { low_mhz, high_mhz },
            roles: roles.map(|role| role.value(row)),
            psd_dbw_mhz: psd_dbw_mhz(row).unwrap_or(f32::NAN),
        })
    })
}
