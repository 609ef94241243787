//! Gigahertz for megahertz, and feet for metres.

use std::f64::consts::PI;

use super::{Slip, number};
use crate::antenna::{Service, wavelength_m};
use crate::filings::columns::*;
use crate::station::Station;
use crate::table::{FOOT_M, Row};

/// No dish works below this, and nearly every band in gigahertz is a smaller number.
const LOWEST_DISH_MHZ: f64 = 100.0;
/// Allocations end at 275 GHz.
const HIGHEST_MHZ: f64 = 275_000.0;
/// The tallest guyed masts.
const TALLEST_M: f64 = 630.0;
/// Few sites are higher than the observatories of the Andes.
const HIGHEST_GROUND_M: f64 = 5100.0;
/// Dishes for links are made up to 15 ft.
const LARGEST_LINK_DISH_M: f64 = 4.9;

/// A diameter in feet beside a gain earns a warning of its own.
pub(super) fn is_suspect(station: &Station, row: Row<'_>) -> bool {
    station.band.low_mhz < LOWEST_DISH_MHZ
        || station.band.high_mhz > HIGHEST_MHZ
        || station.site.height_m > TALLEST_M
        || station.site.ground_m > HIGHEST_GROUND_M
        || (station.service() == Service::Fixed
            && number(row, DIAMETER_M) > Some(LARGEST_LINK_DISH_M))
}

pub(super) fn frequency_slip(service: Service, row: Row<'_>) -> Option<Slip> {
    let (low_mhz, high_mhz) = (number(row, FREQ_LOW_MHZ)?, number(row, FREQ_HIGH_MHZ)?);
    let is_dish = service == Service::Earth
        || number(row, DIAMETER_M).is_some()
        || number(row, GAIN_DBI).is_none_or(|gain_dbi| gain_dbi > 15.0);
    let slip = |(field, freq_mhz): (usize, f64)| {
        let unit = match freq_mhz {
            _ if is_dish && freq_mhz > 0.0 && freq_mhz < LOWEST_DISH_MHZ => "GHz",
            _ if freq_mhz > HIGHEST_MHZ => "kHz or Hz",
            _ => return None,
        };
        Some((
            field,
            format!("the frequency looks like {unit}; the column is in MHz"),
        ))
    };
    slip((FREQ_LOW_MHZ, low_mhz)).or_else(|| slip((FREQ_HIGH_MHZ, high_mhz)))
}

pub(super) fn length_slips(service: Service, row: Row<'_>) -> impl Iterator<Item = Slip> {
    let exceeds = |field, most_m| number(row, field).is_some_and(|length_m| length_m > most_m);
    let reasons = [
        (
            HEIGHT_M,
            exceeds(HEIGHT_M, TALLEST_M)
                .then_some(", or a height above sea level: no mast is so tall"),
        ),
        (
            GROUND_M,
            exceeds(GROUND_M, HIGHEST_GROUND_M).then_some(": hardly any site is so high"),
        ),
        (
            DIAMETER_M,
            match efficiency(row) {
                Some(efficiency) => (0.3..=1.0)
                    .contains(&(efficiency / FOOT_M.powi(2)))
                    .then_some(": that would fit the gain"),
                None => (service == Service::Fixed && exceeds(DIAMETER_M, LARGEST_LINK_DISH_M))
                    .then_some(": no link has so large a dish"),
            },
        ),
    ];
    reasons
        .into_iter()
        .filter_map(|(field, why)| Some((field, format!("looks like feet for metres{}", why?))))
}

/// G = η (πD/λ)².
fn efficiency(row: Row<'_>) -> Option<f64> {
    let freq_mhz = (number(row, FREQ_LOW_MHZ)? + number(row, FREQ_HIGH_MHZ)?) / 2.0;
    let perfect = (PI * number(row, DIAMETER_M)? / wavelength_m(freq_mhz)).powi(2);
    Some(10_f64.powf(number(row, GAIN_DBI)? / 10.0) / perfect)
}
