//! A result's stations, stored with it so that it gives maps, sites and bands by itself.

use polars::prelude::{Column, DataFrame};

use crate::Result;
use crate::antenna::Service;
use crate::output::parquet::{Frame, Labels, ParquetWriter};
use crate::station::{Pointing, Station, table_name};

const GROUP_STATIONS: usize = 32_768;
const TABLES: [&str; 2] = [table_name(Service::Earth), table_name(Service::Fixed)];

pub(crate) struct StationList<'a> {
    stations: Vec<&'a Station>,
}

/// One text column, with a station's place as its code.
struct Text<'a>(&'a [&'a Station], fn(&Station) -> &str);

impl Labels for Text<'_> {
    fn label(&self, code: u32) -> &str {
        self.1(self.0[code as usize])
    }
}

impl<'a> StationList<'a> {
    /// The key in a result's metadata that says where the list lies.
    pub const KEY: &'static str = "offaxis.stations";

    pub(crate) fn new(stations: Vec<&'a Station>) -> Self {
        Self { stations }
    }

    pub fn attach_to(&self, writer: &mut ParquetWriter<'_>) -> Result<()> {
        let texts = [
            Text(&self.stations, |station| &station.id),
            Text(&self.stations, Station::name),
            Text(&self.stations, Station::licensee),
        ];
        let frame = |places: std::ops::Range<usize>| {
            let data = self.columns(places)?;
            Ok(Frame::new(data)
                .with_labels("table", &TABLES)
                .with_labels("id", &texts[0])
                .with_labels("name", &texts[1])
                .with_labels("licensee", &texts[2]))
        };
        let group = |group: usize| {
            frame(group * GROUP_STATIONS..self.stations.len().min((group + 1) * GROUP_STATIONS))
        };
        writer.attach(
            Self::KEY,
            &frame(0..0)?,
            0..self.stations.len().div_ceil(GROUP_STATIONS),
            group,
        )
    }

    fn columns(&self, places: std::ops::Range<usize>) -> Result<DataFrame> {
        // One pass, because a station spans many cache lines.
        let (mut tables, mut named, mut psds_dbw_mhz) = (Vec::new(), Vec::new(), Vec::new());
        let (mut azimuths_deg, mut roles) = (Vec::new(), [Vec::new(), Vec::new()]);
        let mut doubles: [Vec<f64>; 4] = Default::default();
        for (code, station) in places.clone().zip(&self.stations[places.clone()]) {
            let (at, band) = (station.site.position, station.band);
            tables.push(station.service() as u32);
            named.push(station.names.as_ref().map(|_| code as u32));
            psds_dbw_mhz.push(station.psd_dbw_mhz.get());
            azimuths_deg.push(azimuth_deg(station));
            roles[0].push(station.transmits);
            roles[1].push(station.receives);
            let values = [at.lat_deg, at.lon_deg, band.low_mhz, band.high_mhz];
            (doubles.iter_mut().zip(values)).for_each(|(column, value)| column.push(value));
        }
        let columns = vec![
            Column::new("table".into(), tables),
            Column::new("id".into(), Vec::from_iter(places.map(|code| code as u32))),
            Column::new("name".into(), &named),
            Column::new("licensee".into(), &named),
            Column::new("lat_deg".into(), &doubles[0]),
            Column::new("lon_deg".into(), &doubles[1]),
            Column::new("azimuth_deg".into(), azimuths_deg),
            Column::new("freq_low_mhz".into(), &doubles[2]),
            Column::new("freq_high_mhz".into(), &doubles[3]),
            Column::new("transmits".into(), &roles[0]),
            Column::new("receives".into(), &roles[1]),
            Column::new("psd_dbw_mhz".into(), psds_dbw_mhz),
        ];
        Ok(DataFrame::new(named.len(), columns)?)
    }
}

/// Where the antenna points, if it has one pointing. Only a map needs this, so a link's bearing is
/// that of its chord, which is within 0.002° of the geodesic's and several times cheaper.
fn azimuth_deg(station: &Station) -> Option<f32> {
    use crate::geometry::{Direction, WGS84};
    let direction = match &station.pointing {
        _ if !station.has_one_pointing() => return None,
        Pointing::FarEnd(far) => {
            let [here, there] =
                [station.site.position, far.position].map(|position| WGS84.frame_at(position, 0.0));
            Direction::of(here.toward_km(there.origin_km))
        }
        // The k-factor bends only the ray to a far end.
        other => other.boresight(&station.site, 1.0)?,
    };
    Some(direction.azimuth_deg as f32)
}
