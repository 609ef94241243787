//! The stations that a page lists: both ends of each listed pair, then those in no pair.

use foldhash::HashMap;
use serde_json::{Value, json};

use super::{Listed, Table, rounded};
use crate::antenna::Service;
use crate::geometry::{Direction, wrap_180_deg};
use crate::report::Report;
use crate::result::Place;
use crate::screen::noise_dbw_mhz;
use crate::station::{Pointing, Station};
use crate::words::clipped;

/// A row ends where what is known of its station does.
const COLUMNS: [&str; 17] = [
    "earth",
    "id",
    "not_cleared",
    "unjudged",
    "cleared",
    "worst_margin_db",
    "site",
    "lat_deg",
    "lon_deg",
    "name",
    "licensee",
    "azimuths_deg",
    "pointing",
    "antenna",
    "psd_dbw_mhz",
    "noise_dbw_mhz",
    "feeder_loss_db",
];

pub(super) struct Roster<'a> {
    /// Worst first.
    stations: Vec<(Service, &'a str)>,
    /// By service, then by id.
    places: [HashMap<&'a str, usize>; 2],
    paired: usize,
    /// In the filings, whether listed or not.
    pub unpaired: usize,
}

impl<'a> Roster<'a> {
    pub fn new(report: &'a Report<'_>, listed: &[&'a Listed], room: usize) -> Self {
        let census = &report.census;
        let ends = listed.iter().flat_map(|&pair| &pair.ends);
        let mut stations: Vec<_> = ends.map(|(service, id)| (*service, id.as_str())).collect();
        stations.sort_by_cached_key(|&(service, id)| {
            let worst = census.standing(service, id).map(|standing| standing.worst);
            (worst, service as usize, id)
        });
        stations.dedup();
        let paired = stations.len();

        let filed = report.places.filed().map(|s| (s.service(), s.id.as_str()));
        let mut unpaired = filed.filter(|&(service, id)| census.standing(service, id).is_none());
        stations.extend(
            unpaired
                .by_ref()
                .take(room.saturating_sub(paired).max(room / 8)),
        );
        let mut places: [HashMap<_, _>; 2] = Default::default();
        for (place, &(service, id)) in stations.iter().enumerate() {
            places[service as usize].insert(id, place);
        }
        Self {
            unpaired: stations.len() - paired + unpaired.count(),
            stations,
            places,
            paired,
        }
    }

    pub fn place(&self, service: Service, id: &str) -> Option<usize> {
        self.places[service as usize].get(id).copied()
    }

    /// Of those in a pair, and of the rest.
    pub fn counts(&self) -> [usize; 2] {
        [self.paired, self.stations.len() - self.paired]
    }

    pub fn table(&self, report: &Report<'_>) -> Table<'static> {
        let row = |&(service, id): &(Service, &str)| {
            let standing = report.census.standing(service, id);
            let mut cells = vec![
                u8::from(service == Service::Earth).into(),
                clipped(id).into(),
            ];
            cells.extend(standing.map_or([0; 3], |s| s.pairs).map(Value::from));
            cells.push(standing.map(|s| rounded(s.worst_margin_db, 4)).into());
            if let Some(number) = report.index.number((service, id)) {
                cells.push(report.decisions.sites.of(number).into());
                cells.extend(place_cells(&report.index.all()[number as usize]));
            }
            cells
        };
        Table {
            columns: COLUMNS.to_vec(),
            rows: self.stations.iter().map(row).collect(),
        }
    }
}

fn place_cells(place: &Place<'_>) -> Vec<Value> {
    let Some(position) = place.position else {
        return Vec::new();
    };
    let (filed_deg, pointing) = place.filed.map(pointing).unwrap_or_default();
    let spans_deg = (place.azimuth_deg).map_or(filed_deg, |deg| vec![[f64::from(deg); 2]]);
    let spans = spans_deg.iter().map(|span| span.map(|deg| rounded(deg, 1)));
    let mut cells = vec![
        rounded(position.lat_deg, 5),
        rounded(position.lon_deg, 5),
        clipped(place.name).into(),
        clipped(place.licensee).into(),
        json!(spans.collect::<Vec<_>>()),
    ];
    if let Some(station) = place.filed {
        let (pattern, gain_dbi) = (station.antenna.pattern(), station.antenna.max_gain_dbi());
        let height_m = station.site.height_m;
        cells.extend([
            pointing.into(),
            clipped(&format!("{pattern}, {gain_dbi:.1} dBi, {height_m:.0} m up")).into(),
            station.psd_dbw_mhz.get().map(|psd| rounded(psd, 2)).into(),
            rounded(noise_dbw_mhz(station), 2),
            rounded(station.feeder_loss_db, 2),
        ]);
    }
    cells
}

/// The azimuths that an antenna may take, each from one clockwise to the other; and in words.
fn pointing(station: &Station) -> (Vec<[f64; 2]>, String) {
    let single = |direction: Direction| [direction.azimuth_deg; 2];
    let longitude = |lon_deg: f64| {
        let lon_deg = wrap_180_deg(lon_deg);
        format!(
            "{:.1}°{}",
            lon_deg.abs(),
            if lon_deg < 0.0 { 'W' } else { 'E' }
        )
    };
    let alternative = station.rare.alternative.as_deref().copied();
    match &station.pointing {
        Pointing::Fixed(_) | Pointing::FarEnd(_) => {
            // The k-factor has no bearing on an azimuth.
            let boresight = station.pointing.boresight(&station.site, 1.0);
            (
                boresight
                    .into_iter()
                    .chain(alternative)
                    .map(single)
                    .collect(),
                String::new(),
            )
        }
        Pointing::Satellite(satellite) => {
            let looks = [Some(satellite.look), alternative];
            let either = alternative.map_or("", |_| ", or as filed");
            let words = format!("Points at {}{either}", longitude(satellite.lon_deg));
            (looks.into_iter().flatten().map(single).collect(), words)
        }
        Pointing::Arc(arc) => {
            let ends_rad = || arc.spans.iter().map(|span| [span.west_rad, span.east_rad]);
            let spans_deg = ends_rad().map(|ends_rad| {
                let [west_deg, east_deg] = ends_rad.map(|rad| arc.view.look(rad).azimuth_deg);
                // Seen from north of the equator, the arc runs clockwise from east to west.
                let [from_deg, to_deg] = match station.site.position.lat_deg < 0.0 {
                    true => [west_deg, east_deg],
                    false => [east_deg, west_deg],
                };
                [from_deg, from_deg + (to_deg - from_deg).rem_euclid(360.0)]
            });
            let ranges: Vec<String> = ends_rad()
                .map(|ends| {
                    ends.map(|rad| longitude(arc.view.sat_lon_deg(rad)))
                        .join(" to ")
                })
                .collect();
            let words = format!("Points along the arc, {}", ranges.join(" and "));
            (spans_deg.chain(alternative.map(single)).collect(), words)
        }
        Pointing::Tracking { min_elevation_deg } => (
            vec![[0.0, 360.0]],
            format!("Tracks above {min_elevation_deg}° of elevation"),
        ),
        Pointing::Unknown => (
            vec![[0.0, 360.0]],
            "Pointing unknown, so taken at its worst".into(),
        ),
    }
}
