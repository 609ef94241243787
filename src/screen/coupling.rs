//! From the gains at both ends of a path to the pair's budgets.

use std::sync::Arc;

use super::budget::{self, Budget, Terms};
use super::pair::ROLES;
use super::{Options, Studied, StudyWorker};
use crate::antenna::{Gains, Service, polarization_isolation_db};
use crate::propagation::{self, RadioPath, Signal};
use crate::station::{Aim, Band, Pointing, Polarization, Stance, Station};

/// Past this at both ends, more gain can cost troposcatter more than it brings (P.452 (45b)), and the
/// greatest gain would no longer be the worst case.
const SCATTER_PEAK_DBI: f64 = 53.0;

/// A station's polarization toward the horizon, where it can be relied on. An earth station's H
/// and V are the satellite's, and arrive there skewed.
pub(crate) fn trusted_polarization(station: &Station, options: &Options) -> Option<Polarization> {
    let trusted = match station.service() {
        Service::Fixed => !matches!(station.pointing, Pointing::Unknown),
        Service::Earth => options.earth_polarization && station.has_one_pointing(),
    };
    let antenna = &station.antenna;
    station
        .polarization
        .filter(|_| trusted && antenna.earns_polarization() && !antenna.has_two_sizes())
}

/// Arrays hold the transmitter, then the receiver.
#[derive(Clone, Copy)]
pub(super) struct Coupling<'a> {
    pub stations: [&'a Station; 2],
    /// NaN for co-sited antennas.
    pub gains_dbi: [f64; 2],
    pub polarization_db: f64,
}

pub(super) fn overlap([tx, rx]: [&Station; 2]) -> Band {
    tx.band.overlap(rx.band)
}

pub(super) fn stance<'a>(
    stations: [&'a Station; 2],
    aims: [Option<&'a Aim>; 2],
    end: usize,
    options: &Options,
) -> Stance<'a> {
    Stance {
        station: stations[end],
        role: ROLES[end],
        k_factor: options.k_factor,
        shared: overlap(stations),
        aim: aims[end],
    }
}

impl<'a> Coupling<'a> {
    /// The power that gets through rises with each of the four gains, so the greatest gains over
    /// some directions give the most that gets through in any.
    pub fn new(stations: [&'a Station; 2], [sent, heard]: [Gains; 2], options: &Options) -> Self {
        let polarization_db = match stations.map(|station| trusted_polarization(station, options)) {
            [Some(from), Some(to)] if from.opposite() == to => polarization_isolation_db(
                sent.copolar_dbi,
                sent.xpol_dbi,
                heard.copolar_dbi,
                heard.xpol_dbi,
            ),
            _ => 0.0,
        };
        Self {
            stations,
            gains_dbi: [sent.copolar_dbi, heard.copolar_dbi],
            polarization_db,
        }
    }

    pub fn long_term(&self, path_loss_db: f64) -> Budget<f64> {
        self.budget(path_loss_db, self.stations[1].i_over_n_limit_db.into())
    }

    fn budget(&self, path_loss_db: f64, limit_db: f64) -> Budget<f64> {
        let terms = Terms {
            psd_dbw_mhz: budget::psd_dbw_mhz(self.stations[0]),
            gains_dbi: self.gains_dbi,
            polarization_db: self.polarization_db,
            path_loss_db,
            noise_at_antenna_dbw_mhz: budget::noise_at_antenna_dbw_mhz(self.stations[1]),
            limit_db,
        };
        terms.budget()
    }

    /// `is_bound` if the gains are only the greatest that they may be.
    pub fn study(
        &self,
        worker: &mut StudyWorker<'_>,
        path: Arc<RadioPath>,
        is_bound: bool,
        options: &Options,
    ) -> Studied {
        let polarizations = self
            .stations
            .map(|station| trusted_polarization(station, options));
        // What leaks past an opposite polarization travels as either.
        let may_leak = self.polarization_db > 0.0
            || (is_bound && polarizations[0].map(Polarization::opposite) == polarizations[1]);
        let polarization = match polarizations[0].filter(|_| !may_leak) {
            Some(Polarization::Horizontal) => Some(propagation::Polarization::Horizontal),
            Some(Polarization::Vertical) => Some(propagation::Polarization::Vertical),
            _ => None,
        };
        let most_dbi = if is_bound {
            SCATTER_PEAK_DBI
        } else {
            f64::INFINITY
        };
        let criterion = worker.study.short_term(self.stations[1]);
        let signal = Signal {
            freq_mhz: overlap(self.stations).centre_mhz(),
            polarization,
            gains_dbi: self.gains_dbi.map(|gain_dbi| gain_dbi.min(most_dbi)),
            short_term_percent: criterion.map(|criterion| criterion.percent),
        };
        let losses = worker.predictor.losses(&path, &signal);
        let short_term = criterion
            .zip(losses.short_term)
            .map(|(criterion, loss)| (criterion, self.budget(loss.loss_db, criterion.limit_db)));
        Studied {
            path,
            losses,
            short_term,
        }
    }
}
