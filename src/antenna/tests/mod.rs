//! Expected values are the sources' formulas, written out again here.

mod breakpoints;
mod filings;
pub(crate) mod properties;

use super::*;

/// λ is 1 cm here, so a diameter in metres is x / 100.
const CENTIMETRE_MHZ: f64 = 29_979.245_8;

fn spec(pattern: &str, freq_mhz: f64) -> Spec {
    let pattern: Pattern = pattern.parse().unwrap();
    Spec {
        service: pattern.entry().unwrap().service,
        pattern,
        freq_mhz,
        diameter_m: None,
        gain_dbi: None,
        beamwidth_deg: None,
        d_gso_m: None,
        xpd_db: None,
    }
}

pub(crate) fn sized(pattern: &str, freq_mhz: f64, x: f64) -> Spec {
    Spec {
        diameter_m: Some(x * 299.792_458 / freq_mhz),
        ..spec(pattern, freq_mhz)
    }
}

fn built(spec: Spec) -> Antenna {
    Antenna::new(&spec, &mut Vec::new()).unwrap()
}

fn log(value: f64) -> f64 {
    value.log10()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-4, "{found}, not {expected}");
}
