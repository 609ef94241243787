//! The contour on one azimuth.

use super::parameters::Parameters;
use super::remarks::{Remarks, Weight};
use super::{Settings, spread_db};
use crate::antenna::Role;
use crate::appendix7::Radial;
use crate::appendix7::horizon::{EirpLimit, time_invariant_gain_dbi};
use crate::appendix7::mode1::Mode1;
use crate::appendix7::mode2::{Mode2, RainZone};
use crate::geometry::{Direction, HorizonPoint};
use crate::job::horizon::View;
use crate::station::{Band, Pointing, Station};

pub(super) struct Point {
    pub horizon: HorizonPoint,
    pub horizon_source: &'static str,
    pub offaxis_deg: f64,
    /// Ge
    pub gain_dbi: f64,
    pub radial: Radial,
    /// The figures that set mode (1) on this azimuth.
    pub mode1: Mode1,
    pub required_loss_db: f64,
    pub mode1_km: f64,
    pub mode2_km: f64,
    /// Toward the horizon, in the limit's bandwidth. `None` where no limit applies.
    pub eirp: Option<(f64, EirpLimit)>,
}

impl Point {
    pub fn azimuth_deg(&self) -> f64 {
        self.horizon.direction.azimuth_deg
    }

    pub fn distance_km(&self) -> f64 {
        self.mode1_km.max(self.mode2_km)
    }

    pub fn eirp_margin_db(&self) -> Option<f64> {
        self.eirp.map(|(eirp_dbw, limit)| limit.dbw - eirp_dbw)
    }

    /// The farther, with the EIRP that is nearer its limit.
    pub fn worse(self, other: Self) -> Self {
        let margin_db = |point: &Self| point.eirp_margin_db().unwrap_or(f64::INFINITY);
        let eirp = if margin_db(&other) < margin_db(&self) {
            other.eirp
        } else {
            self.eirp
        };
        let farther = if other.mode1_km > self.mode1_km {
            other
        } else {
            self
        };
        Self { eirp, ..farther }
    }
}

/// All that is the same on every azimuth.
pub(super) struct Tracer<'a> {
    station: &'a Station,
    role: Role,
    /// Each with Lb less Ge.
    mode1: Vec<(Mode1, f64)>,
    /// Each with its offset, and the azimuth of that.
    mode2: Vec<(Mode2, f64, f64)>,
    /// From the lowest.
    pub beams: Vec<Direction>,
}

impl<'a> Tracer<'a> {
    pub fn new(
        station: &'a Station,
        role: Role,
        parameters: &[Parameters],
        settings: &Settings<'_>,
        remarks: &mut Remarks,
    ) -> Self {
        let (at, beams) = (station.site.position, beams(station, role, settings));
        let rain_zone = settings.rain_zone.unwrap_or(RainZone::WETTEST);
        if settings.rain_zone.is_none() && !beams.is_empty() {
            remarks.add(Weight::Note, "no --rain-zone, so the wettest is taken");
        }
        let (mut mode1, mut mode2) = (Vec::new(), Vec::new());
        for set in parameters {
            let (loss_db, gain_dbi) = (set.power_dbw - set.permitted_dbw, set.terrestrial_gain_dbi);
            // Ducts carry the foot of a band farthest as a rule, and rain scatters its top.
            for freq_ghz in [set.band.low_mhz / 1e3, set.band.high_mhz / 1e3] {
                let mode = Mode1::new(freq_ghz, set.percent, at.lat_deg, role);
                if let Some(caution) = mode.caution(set.percent) {
                    remarks.add(Weight::Warning, caution);
                }
                mode1.push((mode, loss_db + gain_dbi)); // (1)
                let circle = Mode2::new(freq_ghz, set.percent, at, rain_zone, loss_db, gain_dbi); // (3)
                mode2.push((Mode2::least(freq_ghz, at), 0.0, 0.0));
                mode2.extend((beams.iter()).map(|beam| {
                    (
                        circle,
                        circle.offset_km(beam.elevation_deg),
                        beam.azimuth_deg,
                    )
                }));
            }
        }
        Self {
            station,
            role,
            mode1,
            mode2,
            beams,
        }
    }

    pub fn point(&self, view: &View, radial: Radial) -> Point {
        let (station, horizon) = (self.station, view.horizon);
        let greatest_dbi = view.worst.gains.copolar_dbi;
        let gain_dbi = match station.pointing {
            Pointing::Tracking { .. } => {
                let behind_deg = (view.worst.swept_to_deg, view.worst.swept_to_deg);
                let least = station.antenna.pair_gains(self.role, behind_deg, None);
                time_invariant_gain_dbi(greatest_dbi, least.copolar_dbi)
            }
            _ => greatest_dbi,
        };
        let (mode1_km, required_loss_db, mode1) = (self.mode1.iter())
            .map(|&(mode, loss_db)| {
                let required_db = loss_db + gain_dbi;
                (
                    mode.distance_km(required_db, horizon, &radial),
                    required_db,
                    mode,
                )
            })
            .max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .expect("a contour has a set of parameters");
        let to_circle_km = |&(circle, offset_km, beam_deg): &(Mode2, f64, f64)| {
            let cosine = (horizon.direction.azimuth_deg - beam_deg)
                .to_radians()
                .cos();
            circle.distance_km(offset_km, cosine)
        };
        let Band { low_mhz, high_mhz } = station.band;
        let limit = EirpLimit::toward(horizon.direction.elevation_deg, low_mhz, high_mhz);
        let psd_dbw_mhz = station.psd_dbw_mhz.get().filter(|_| self.role == Role::Tx);
        Point {
            horizon,
            horizon_source: view.source,
            offaxis_deg: view.worst.offaxis_deg,
            gain_dbi,
            radial,
            mode1,
            required_loss_db,
            mode1_km,
            mode2_km: self.mode2.iter().map(to_circle_km).fold(0.0, f64::max),
            eirp: psd_dbw_mhz.zip(limit).map(|(psd_dbw_mhz, limit)| {
                let power_dbw = f64::from(psd_dbw_mhz) + spread_db(limit.bandwidth_hz);
                (power_dbw + greatest_dbi, limit)
            }),
        }
    }
}

/// Where the beam may rest, from the lowest: its nearest approach to every 15° of the horizon, which
/// takes in both ends of an arc. One that tracks never dwells on a rain cell, and has none.
fn beams(station: &Station, role: Role, settings: &Settings<'_>) -> Vec<Direction> {
    if let Pointing::Tracking { .. } = station.pointing {
        return Vec::new();
    }
    let mut beams = Vec::from_iter((0..24).map(|step| {
        let toward = Direction::new(15.0 * f64::from(step), 0.0);
        (station.worst_pointing(role, toward, settings.k_factor)).nearest
    }));
    beams.sort_by(|a, b| {
        (a.elevation_deg.total_cmp(&b.elevation_deg)).then(a.azimuth_deg.total_cmp(&b.azimuth_deg))
    });
    beams.dedup();
    beams
}
