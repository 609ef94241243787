//! What a receiver leaves blank of its noise and its short-term criterion.

use super::Reader;
use crate::antenna::Service;
use crate::appendix7::typical;
use crate::filings::columns::{SHORT_TERM_LIMIT_DB, SHORT_TERM_PERCENT};
use crate::station::{Band, Rarely};

/// From Appendix 7.
pub(super) fn fill_in(
    service: Service,
    band: Band,
    noise_temp_k: &mut Option<f32>,
    rare: &mut Rarely,
) {
    let usual = typical(service, band.low_mhz, band.high_mhz);
    if let (None, Some(temp_k)) = (*noise_temp_k, usual.noise_temp_k) {
        (*noise_temp_k, rare.typical_noise) = (Some(temp_k as f32), true);
    }
    if let Some(criterion) = usual.short_term {
        let rare = &mut **rare;
        let halves = [
            (&mut rare.short_term_percent, criterion.percent),
            (&mut rare.short_term_limit_db, criterion.limit_db),
        ];
        for (own, value) in halves.into_iter().filter(|(own, _)| own.is_nan()) {
            (*own, rare.typical_criterion) = (value as f32, true);
        }
    }
}

#[inline]
pub(super) fn warn_of_half(rare: &Rarely, record: &mut Reader<'_>) {
    match [rare.short_term_percent, rare.short_term_limit_db].map(f32::is_nan) {
        [true, false] => record.warn(SHORT_TERM_PERCENT, "a short-term limit has no percentage; --short-term-percent is used, or else 0.001"),
        [false, true] => record.warn(SHORT_TERM_LIMIT_DB, "a short-term percentage has no limit; --short-term-limit-db is used, or else the long-term limit"),
        _ => {}
    }
}
