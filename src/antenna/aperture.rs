//! The size of an antenna, and the terms that most patterns derive from it.

use std::f64::consts::LN_10;

use super::piece::clause;
use super::{Clause, Envelope, Piece};

/// M falls by this many dB times (xφ)².
const MAIN_LOBE_CURVATURE: f64 = 0.0025;

pub(crate) fn wavelength_m(freq_mhz: f64) -> f64 {
    299.792_458 / freq_mhz
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Aperture {
    /// D/λ
    pub(super) x: f64,
    /// Kept because nearly every formula needs it.
    pub(super) log_x: f64,
    pub(super) max_gain_dbi: f64,
}

impl Aperture {
    pub(super) fn new(x: f64, max_gain_dbi: f64) -> Self {
        Self {
            x,
            log_x: x.log10(),
            max_gain_dbi,
        }
    }

    pub(super) fn from_log(log_x: f64, max_gain_dbi: f64) -> Self {
        // Exact at 2, where several patterns change branch.
        Self {
            x: 100.0 * ((log_x - 2.0) * LN_10).exp(),
            log_x,
            max_gain_dbi,
        }
    }

    /// x to the power `exponent`.
    pub(super) fn x_to(&self, exponent: f64) -> f64 {
        (exponent * LN_10 * self.log_x).exp()
    }

    /// M = Gmax − 0.0025 (xφ)²
    pub(super) fn main_lobe(&self, clause: &'static Clause) -> Piece {
        let d = -MAIN_LOBE_CURVATURE * self.x * self.x;
        Piece {
            d,
            ..Piece::flat(self.max_gain_dbi, clause)
        }
    }

    /// φm = (20/x) √(Gmax − G1), or 0 if G1 is the greater.
    pub(super) fn phi_m_deg(&self, g1_dbi: f64) -> f64 {
        ((self.max_gain_dbi - g1_dbi).max(0.0) / MAIN_LOBE_CURVATURE).sqrt() / self.x
    }

    /// φr = 15.85 x^−0.6, where the first side lobe of a large dish ends.
    pub(super) fn phi_r_deg(&self) -> f64 {
        15.85 * self.x_to(-0.6)
    }

    /// max(1, 100/x), where S.465, S.580 and S.731 begin.
    pub(super) fn side_lobes_from_deg(&self) -> f64 {
        (100.0 / self.x).max(1.0)
    }

    pub(super) fn omnidirectional(&self) -> Envelope {
        let clause = clause!("offaxis", "", "Gmax in every direction");
        Envelope::new([Piece::flat(self.max_gain_dbi, clause)])
    }
}

impl Piece {
    /// The D/λ for which this piece is M, if it is.
    pub(crate) fn main_lobe_x(&self) -> Option<f64> {
        (self.d < 0.0).then(|| (-self.d / MAIN_LOBE_CURVATURE).sqrt())
    }
}

/// The text of [`Aperture::main_lobe`].
pub(super) const MAIN_LOBE: &str = "Gmax − 0.0025 (φ D/λ)²";
