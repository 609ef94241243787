//! Numbers that stand for "unknown", such as −999.

use super::{Slip, number};
use crate::filings::columns::*;
use crate::station::Station;
use crate::table::{Kind, Row};

/// A tenth of a microwatt in a megahertz. No transmitter of a link or a dish is so weak.
const WEAKEST_DBW_MHZ: f64 = -70.0;
/// Short of these no number is taken for a placeholder: in decibels, and in kelvins.
const LEAST_DB: f64 = 99.0;
const LEAST_K: f64 = 9999.0;

pub(super) fn is_suspect(station: &Station) -> bool {
    let is_large = |level_db: f32| f64::from(level_db.abs()) >= LEAST_DB;
    station
        .psd_dbw_mhz
        .get()
        .is_some_and(|psd| f64::from(psd) < WEAKEST_DBW_MHZ || is_large(psd))
        || station
            .noise_temp_k
            .get()
            .is_some_and(|temp_k| f64::from(temp_k) >= LEAST_K)
        || is_large(station.feeder_loss_db)
        || is_large(station.i_over_n_limit_db)
        || station.antenna.max_gain_dbi() >= LEAST_DB
        || station.site.ground_m <= -99.0
}

pub(super) fn slips(row: Row<'_>) -> impl Iterator<Item = Slip> {
    let fields = row.batch.layout.fields.iter().enumerate();
    fields
        .filter(|(_, field)| field.kind != Kind::Text)
        .filter_map(move |(place, field)| {
            let value = number(row, place)?;
            let least = match place {
                FREQ_LOW_MHZ | FREQ_HIGH_MHZ if value > 0.0 => return None,
                GROUND_M | NOISE_TEMP_K if value > 0.0 => LEAST_K,
                GROUND_M | DIAMETER_M => 99.0,
                _ if field.name.contains("_db") => LEAST_DB,
                _ if field.name == "far_ground_m" => LEAST_K,
                _ => 999.0,
            };
            let message = if value.abs() >= least && is_code(value) {
                "looks like a placeholder for an unknown value; leave the cell empty"
            } else if place == PSD_DBW_MHZ && value < WEAKEST_DBW_MHZ {
                "is far below any transmitter's, so it may be a placeholder, or not per MHz"
            } else {
                return None;
            };
            Some((place, message.into()))
        })
}

/// All nines, or the end of a 16-bit integer's range. It may have been through single precision.
fn is_code(value: f64) -> bool {
    let digits = (value.abs() as f32).to_string();
    digits.bytes().all(|digit| matches!(digit, b'9' | b'.'))
        || matches!(&*digits, "32767" | "32768" | "65535")
}
