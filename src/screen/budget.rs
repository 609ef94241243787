//! The link budget, written once for single numbers and for vectors. An unknown term is NaN.

use std::ops::{Add, Sub};

use crate::filings::convert::thermal_noise_dbw_mhz;
pub(super) use crate::propagation::free_space::loss_from_log_db as free_space_loss_db;
use crate::station::Station;

/// 10 log(k T · 1 MHz).
pub(crate) fn noise_dbw_mhz(receiver: &Station) -> f64 {
    receiver
        .noise_temp_k
        .get()
        .map_or(f64::NAN, |temp_k| thermal_noise_dbw_mhz(temp_k.into()))
}

/// The density at the receiving antenna's port that equals the noise, in dBW/MHz.
pub(super) fn noise_at_antenna_dbw_mhz(receiver: &Station) -> f64 {
    noise_dbw_mhz(receiver) + f64::from(receiver.feeder_loss_db)
}

pub(super) fn psd_dbw_mhz(transmitter: &Station) -> f64 {
    transmitter.psd_dbw_mhz.get().map_or(f64::NAN, f64::from)
}

pub(super) struct Terms<T> {
    pub psd_dbw_mhz: T,
    pub gains_dbi: [T; 2],
    pub polarization_db: T,
    pub path_loss_db: T,
    pub noise_at_antenna_dbw_mhz: T,
    pub limit_db: T,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget<T> {
    /// At the receiving antenna's port.
    pub arriving_dbw_mhz: T,
    pub i_over_n_db: T,
    pub required_loss_db: T,
    pub margin_db: T,
}

impl<T: Copy + Add<Output = T> + Sub<Output = T>> Terms<T> {
    #[inline(always)]
    pub fn budget(&self) -> Budget<T> {
        let lossless_dbw_mhz =
            self.psd_dbw_mhz + (self.gains_dbi[0] + self.gains_dbi[1] - self.polarization_db);
        let lossless_i_over_n_db = lossless_dbw_mhz - self.noise_at_antenna_dbw_mhz;
        let required_loss_db = lossless_i_over_n_db - self.limit_db;
        Budget {
            arriving_dbw_mhz: lossless_dbw_mhz - self.path_loss_db,
            i_over_n_db: lossless_i_over_n_db - self.path_loss_db,
            required_loss_db,
            margin_db: self.path_loss_db - required_loss_db,
        }
    }
}
