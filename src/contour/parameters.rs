//! The figures that a contour rests on: the rows of Tables 7 and 8 that fit a station, its own
//! power or noise, and whatever the user gives in their place.

use super::remarks::{Remarks, Weight};
use super::{doing, spread_db};
use crate::antenna::Role;
use crate::appendix7::tables::{Modulation, Row, rows};
use crate::appendix7::{FREQ_GHZ, earth_noise_temp_k};
use crate::station::{Band, Pointing, Station};

/// The user's figures, and what the filings do not say of the station.
#[derive(Default)]
pub(crate) struct Given {
    pub percent: Option<f64>,
    pub terrestrial_gain_dbi: Option<f64>,
    pub permitted_dbw_mhz: Option<f64>,
    pub terrestrial_psd_dbw_mhz: Option<f64>,
    pub freq_mhz: Option<f64>,
    pub service: Option<String>,
    pub modulation: Option<Modulation>,
}

/// One set of figures. The contour is the greatest distance of any set.
pub(super) struct Parameters {
    /// `None` if the user gave every figure.
    pub row: Option<&'static Row>,
    /// The part of the station's band to which they apply.
    pub band: Band,
    pub percent: f64,
    pub terrestrial_gain_dbi: f64,
    pub bandwidth_hz: f64,
    /// Pt
    pub power_dbw: f64,
    /// Pr
    pub permitted_dbw: f64,
}

impl Given {
    /// Each flag that stands for a figure in this direction, and whether it is given.
    pub(super) fn flags(&self, role: Role) -> impl Iterator<Item = (&'static str, bool)> {
        let power = ("--terrestrial-psd-dbw-mhz", self.terrestrial_psd_dbw_mhz);
        [
            ("--time-percent", self.percent),
            ("--terrestrial-gain-dbi", self.terrestrial_gain_dbi),
            ("--permitted-dbw-mhz", self.permitted_dbw_mhz),
        ]
        .into_iter()
        .chain((role == Role::Rx).then_some(power))
        .map(|(flag, value)| (flag, value.is_some()))
    }

    /// What is not known of the station rules out no row.
    fn admits(&self, row: &Row, pointing: &Pointing) -> bool {
        let other_orbit = match pointing {
            Pointing::Satellite(_) | Pointing::Arc(_) => "non-GSO",
            Pointing::Tracking { .. } => "GSO",
            _ => "neither",
        };
        let serves = |service: &String| {
            row.services
                .split(' ')
                .any(|it| it.eq_ignore_ascii_case(service))
        };
        row.orbit != other_orbit
            && self.service.as_ref().is_none_or(serves)
            && self.modulation.is_none_or(|it| it == row.modulation)
    }

    /// Empty if there can be no contour, and then the remarks say why.
    pub(super) fn parameters(
        &self,
        station: &Station,
        role: Role,
        remarks: &mut Remarks,
    ) -> Vec<Parameters> {
        let band = match self.band(station, role) {
            Ok(band) => band,
            Err(why) => {
                let text = format!("no {} contour: {why}", doing(role));
                remarks.add(Weight::LeftOut, text);
                return Vec::new();
            }
        };
        if let Some(own) = self.with_row(None, band, station, role, remarks) {
            return vec![own];
        }
        // Band edges are whole hertz, so this lets a single frequency meet a row at its edge.
        let slack_mhz = if band.width_mhz() > 0.0 { 0.0 } else { 1e-7 };
        let mut found = Vec::new();
        for row in rows(role, band.low_mhz - slack_mhz, band.high_mhz + slack_mhz) {
            if !self.admits(row, &station.pointing) {
                continue;
            }
            let (low_mhz, high_mhz) = (row.low_mhz, row.high_mhz);
            let shared = band.overlap(Band { low_mhz, high_mhz });
            match self.with_row(Some(row), shared, station, role, remarks) {
                Some(parameters) => found.push(parameters),
                None => remarks.add(
                    Weight::LeftOut,
                    format!("the row \"{row}\" has no percentage of time; give --time-percent"),
                ),
            }
        }
        for Band { low_mhz, high_mhz } in uncovered(band, &mut found) {
            let table = if role == Role::Tx { 7 } else { 8 };
            let flags = self.flags(role).filter(|(_, is_given)| !is_given);
            let flags = Vec::from_iter(flags.map(|(flag, _)| flag)).join(", ");
            let text = format!(
                "no {} contour for {low_mhz}–{high_mhz} MHz, where no row of Table {table} fits; give {flags}",
                doing(role)
            );
            remarks.add(Weight::LeftOut, text);
        }
        found
    }

    /// The frequencies to work at, or why the station cannot be worked at all.
    fn band(&self, station: &Station, role: Role) -> Result<Band, String> {
        let filed = station.band;
        let band = match self.freq_mhz {
            None => filed,
            Some(mhz) if (filed.low_mhz..=filed.high_mhz).contains(&mhz) => Band {
                low_mhz: mhz,
                high_mhz: mhz,
            },
            Some(mhz) => return Err(format!("--freq-mhz {mhz} is outside the station's band")),
        };
        let is_covered = |mhz: f64| FREQ_GHZ.contains(&(mhz / 1e3));
        if !is_covered(band.low_mhz) || !is_covered(band.high_mhz) {
            return Err("Appendix 7 covers only 100 MHz to 105 GHz".into());
        }
        if role == Role::Tx && station.psd_dbw_mhz.get().is_none() {
            return Err("no power is filed; give --default psd_dbw_mhz=VALUE".into());
        }
        Ok(band)
    }

    /// `None` if a figure is lacking.
    fn with_row(
        &self,
        row: Option<&'static Row>,
        band: Band,
        station: &Station,
        role: Role,
        remarks: &mut Remarks,
    ) -> Option<Parameters> {
        let bandwidth_hz = row.map_or(1e6, |row| row.bandwidth_hz);
        let in_band = |psd_dbw_mhz: f64| psd_dbw_mhz + spread_db(bandwidth_hz);
        let by_noise = || {
            let row = row?;
            let filed_k = station.noise_temp_k.get().map(f64::from);
            let noise_k = filed_k.unwrap_or_else(|| {
                let typical_k = earth_noise_temp_k(band.low_mhz);
                let text = format!("no noise_temp_k, so a typical {typical_k} K is taken");
                remarks.add(Weight::Note, text);
                typical_k
            });
            // (128) refers the noise to the antenna, ahead of the feeder. A typical one is there.
            let feeder_db = filed_k.map_or(0.0, |_| f64::from(station.feeder_loss_db));
            Some(row.permitted_by_noise_dbw(noise_k)? + feeder_db)
        };
        Some(Parameters {
            row,
            band,
            percent: self.percent.or_else(|| row?.percent)?,
            terrestrial_gain_dbi: (self.terrestrial_gain_dbi)
                .or_else(|| Some(row?.terrestrial_gain_dbi))?,
            bandwidth_hz,
            power_dbw: match role {
                Role::Tx => in_band(station.psd_dbw_mhz.get()?.into()),
                Role::Rx => (self.terrestrial_psd_dbw_mhz.map(in_band))
                    .or_else(|| row?.terrestrial_power_dbw)?,
            },
            permitted_dbw: (self.permitted_dbw_mhz.map(in_band))
                .or_else(|| row?.permitted_dbw)
                .or_else(by_noise)?,
        })
    }
}

/// The parts of a band that no set covers. Sorts the sets.
fn uncovered(band: Band, sets: &mut [Parameters]) -> Vec<Band> {
    if sets.is_empty() {
        return vec![band];
    }
    sets.sort_by(|a, b| a.band.low_mhz.total_cmp(&b.band.low_mhz));
    let edges_mhz = sets.iter().map(|set| (set.band.low_mhz, set.band.high_mhz));
    let (mut gaps, mut low_mhz) = (Vec::new(), band.low_mhz);
    for (high_mhz, covered_to_mhz) in edges_mhz.chain([(band.high_mhz, band.high_mhz)]) {
        gaps.extend((low_mhz < high_mhz).then_some(Band { low_mhz, high_mhz }));
        low_mhz = low_mhz.max(covered_to_mhz);
    }
    gaps
}
