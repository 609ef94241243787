//! The rows of `offaxis arc`: a geostationary earth station toward its neighbours along the arc.

use polars::prelude::{Column, DataFrame};

use super::catalogue::Satellite;
use super::columns::{look_columns, measure};
use super::dish::{Aim, Dish, Look, Toward, frame_of};
use crate::Result;
use crate::antenna::Note;
use crate::geometry::{ArcView, Ellipsoid, Span, Vector, wrap_180_deg};
use crate::output::parquet::Frame;
use crate::station::{Pointing, Station};

/// A dish that points farther than this from the arc is hardly working with a satellite on it.
const ON_ARC_DEG: f64 = 2.0;

pub(crate) enum Neighbours<'a> {
    /// Degrees east of the station's own satellite.
    Offsets(&'a [f64]),
    Satellites(&'a [Satellite]),
}

pub(crate) struct Row<'a> {
    station: &'a Station,
    satellite: Option<&'a Satellite>,
    /// Of the station's own satellite.
    own_lon_deg: Option<f64>,
    offset_deg: Option<f64>,
    lon_deg: f64,
    seen: (Vector, Look),
}

impl<'a> Neighbours<'a> {
    pub fn count(&self) -> usize {
        match self {
            Self::Offsets(offsets_deg) => offsets_deg.len(),
            Self::Satellites(satellites) => satellites.len(),
        }
    }

    /// A row for each neighbour that is above the horizon.
    pub fn rows(&self, station: &'a Station, earth: Ellipsoid) -> Vec<Row<'a>> {
        let mut dish = Dish::new(station, Toward::Geostationary, earth);
        let view = dish.view;
        // Where the pattern has no θ of its own, the one from the arc is the one of interest.
        if dish.station.antenna.theta_origin().is_none() {
            for aim in &mut dish.aims {
                aim.theta_origin = view.tangent(nearest_rad(&view, aim.axis));
            }
        }
        let own_lon_deg = match &station.pointing {
            Pointing::Satellite(satellite) => Some(wrap_180_deg(satellite.lon_deg)),
            _ => (dish.aims.first()).map(|aim| view.sat_lon_deg(nearest_rad(&view, aim.axis))),
        };
        match self {
            Self::Offsets(offsets_deg) => (offsets_deg.iter())
                .filter_map(|&offset_deg| at_offset(station, &dish, own_lon_deg, offset_deg))
                .collect(),
            Self::Satellites(satellites) => {
                let frame = frame_of(station, earth);
                let row = |satellite: &'a Satellite| {
                    let position_km = satellite.state(0.0)?.position_km;
                    let local_km = Some(frame.toward_km(position_km)).filter(is_up)?;
                    let lon_deg = position_km.0[1].atan2(position_km.0[0]).to_degrees();
                    Some(Row {
                        station,
                        satellite: Some(satellite),
                        own_lon_deg,
                        offset_deg: own_lon_deg.map(|own_deg| wrap_180_deg(lon_deg - own_deg)),
                        lon_deg,
                        seen: (local_km, dish.look(local_km)),
                    })
                };
                satellites.iter().filter_map(row).collect()
            }
        }
    }

    /// What was assumed of a station that has this many rows, and what it lacks.
    pub fn cautions(&self, station: &Station, rows: usize, earth: Ellipsoid) -> Vec<Note> {
        let mut notes = Vec::new();
        let mut note = |column, message: String| notes.push(Note { column, message });
        if let Pointing::Fixed(boresight) = station.pointing {
            let view = ArcView::from_site(&station.site, earth);
            let nearest_km = view.toward_km(nearest_rad(&view, boresight.unit()));
            let off_deg = nearest_km.angle_to_deg(boresight.unit());
            if off_deg > ON_ARC_DEG {
                let why = "from the arc; offsets are from the nearest point of it";
                note("azimuth_deg", format!("it points {off_deg:.1}° {why}"));
            }
        }
        // Most of a table of satellites is expected to be out of sight.
        if rows == 0 || (matches!(self, Self::Offsets(_)) && rows < self.count()) {
            let why = "neighbours that are below the horizon, and have no row";
            note("id", format!("{why}: {}", self.count() - rows));
        }
        notes
    }
}

fn is_up(local: &Vector) -> bool {
    local.0[2] >= 0.0
}

fn nearest_rad(view: &ArcView, direction: Vector) -> f64 {
    view.nearest_and_farthest_rad(Span::WHOLE, direction)[0]
}

/// A station that is filed for a stretch of the arc is tried at its ends and at every degree
/// between, and the place that gives the greatest gain is kept.
fn at_offset<'a>(
    station: &'a Station,
    dish: &Dish,
    own_lon_deg: Option<f64>,
    offset_deg: f64,
) -> Option<Row<'a>> {
    let view = &dish.view;
    let row = |own_lon_deg: f64, look: &dyn Fn(Vector) -> Look| {
        let lon_deg = wrap_180_deg(own_lon_deg + offset_deg);
        let local_km = Some(view.toward_km(view.offset_rad(lon_deg))).filter(is_up)?;
        Some(Row {
            station,
            satellite: None,
            own_lon_deg: Some(own_lon_deg),
            offset_deg: Some(offset_deg),
            lon_deg,
            seen: (local_km, look(local_km)),
        })
    };
    let Pointing::Arc(arc) = &station.pointing else {
        return row(own_lon_deg?, &|local_km| dish.look(local_km));
    };
    let places_rad = arc.spans.iter().flat_map(|span| {
        let length_rad = span.east_rad - span.west_rad;
        let gaps = length_rad.to_degrees().ceil().max(1.0);
        (0..=gaps as u32).map(move |gap| span.west_rad + length_rad * f64::from(gap) / gaps)
    });
    let rows = places_rad.filter_map(|place_rad| {
        let boresight = view.look(place_rad);
        let aim = Aim {
            axis: boresight.unit(),
            theta_origin: (dish.station.theta_origin(boresight)).unwrap_or(view.tangent(place_rad)),
        };
        row(view.sat_lon_deg(place_rad), &|local_km| {
            dish.look_along(&aim, local_km)
        })
    });
    rows.reduce(|worst, row| match row.seen.1.is_louder(&worst.seen.1) {
        true => row,
        false => worst,
    })
}

pub(crate) fn frame(rows: &[Row<'_>]) -> Result<Frame<'static>> {
    let text = |name: &str, cell: for<'r> fn(&'r Row<'_>) -> Option<&'r str>| {
        Column::new(name.into(), rows.iter().map(cell).collect::<Vec<_>>())
    };
    let eirp = |name: &str, gain_dbi: fn(&Look) -> Option<f64>| {
        let level = |row: &Row<'_>| {
            let psd_dbw_mhz = row
                .station
                .psd_dbw_mhz
                .get()
                .filter(|_| row.station.transmits)?;
            Some(f64::from(psd_dbw_mhz) + gain_dbi(&row.seen.1)?)
        };
        measure(name, rows.iter().map(level))
    };
    let mut columns = vec![
        text("station_id", |row| Some(&row.station.id)),
        text("satellite_id", |row| Some(&row.satellite?.id)),
        measure("offset_deg", rows.iter().map(|row| row.offset_deg)),
        measure("sat_lon_deg", rows.iter().map(|row| Some(row.lon_deg))),
    ];
    let seen: Vec<_> = rows.iter().map(|row| row.seen).collect();
    columns.extend(look_columns(&seen));
    columns.extend([
        eirp("eirp_dbw_mhz", |look| Some(look.gain_dbi)),
        eirp("xpol_eirp_dbw_mhz", |look| look.xpol_gain_dbi),
        measure("own_sat_lon_deg", rows.iter().map(|row| row.own_lon_deg)),
        text("satellite_name", |row| {
            Some(&*row.satellite?.name).filter(|name| !name.is_empty())
        }),
    ]);
    Ok(Frame::new(DataFrame::new(rows.len(), columns)?))
}
