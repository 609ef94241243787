//! A bound on an antenna's gain that takes three numbers, and a few instructions to work out.

use std::f64::consts::{LOG10_2, LOG10_E};

use super::{Antenna, Envelope, Piece};

/// Where the side lobes of most patterns meet their floor. Any angle would be safe.
const FLOOR_FROM_DEG: f64 = 48.0;

/// For φ from `from_deg` on, no gain at φ or beyond is above both the floor and the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceiling {
    /// Nearer than this there is no bound but Gmax.
    pub from_deg: f64,
    pub floor_dbi: f64,
    /// The line's gain at 1°.
    pub line_dbi: f64,
}

impl Ceiling {
    /// The line falls by this many dB for each tenfold φ, as most side lobes do.
    pub const SLOPE_DB: f64 = 25.0;
    /// Says nothing at any angle.
    pub const NONE: Self = Self::beyond(f64::INFINITY);

    /// Over no envelope yet.
    pub(super) const fn beyond(from_deg: f64) -> Self {
        Self {
            from_deg,
            floor_dbi: f64::NEG_INFINITY,
            line_dbi: f64::NEG_INFINITY,
        }
    }

    /// Over both this and an envelope that is raised by so much.
    pub(super) fn over(mut self, envelope: &Envelope, rise_db: f64) -> Self {
        let mut from_deg = self.from_deg;
        for piece in envelope.pieces() {
            if piece.end_deg < from_deg {
                continue;
            }
            if from_deg < FLOOR_FROM_DEG {
                let span_deg = (from_deg, piece.end_deg.min(FLOOR_FROM_DEG));
                self.line_dbi =
                    (self.line_dbi).max(top_dbi(piece, Self::SLOPE_DB, span_deg) + rise_db);
            }
            if piece.end_deg >= FLOOR_FROM_DEG {
                let span_deg = (from_deg.max(FLOOR_FROM_DEG), piece.end_deg);
                self.floor_dbi = self.floor_dbi.max(top_dbi(piece, 0.0, span_deg) + rise_db);
            }
            from_deg = piece.end_deg;
        }
        self
    }
}

impl Antenna {
    /// Over `envelope`, which is its [`Self::pair_envelope`], and over what any shared frequency gives.
    pub(crate) fn ceiling(&self, envelope: &Envelope) -> Ceiling {
        self.detuned_ceiling().over(envelope, 0.0)
    }
}

/// No less than the piece's gain plus `slope_db` · log φ, anywhere in the span.
#[inline(always)]
fn top_dbi(piece: &Piece, slope_db: f64, (from_deg, to_deg): (f64, f64)) -> f64 {
    let (b, c, d) = (piece.b + slope_db, piece.c, piece.d);
    let logarithmic = |phi_deg2| b / 2.0 * rough_log10(phi_deg2) + b.abs() / 2.0 * ROUGHNESS;
    if c == 0.0 && d == 0.0 {
        let phi_deg = if b > 0.0 { to_deg } else { from_deg };
        return piece.a
            + if b == 0.0 {
                0.0
            } else {
                logarithmic(phi_deg * phi_deg)
            };
    }
    let rising = piece.a + (c * from_deg).max(c * to_deg) + d.max(0.0) * to_deg * to_deg;
    // Where b log φ + d φ² is greatest.
    let [from_deg2, to_deg2] = [from_deg * from_deg, to_deg * to_deg];
    let phi_deg2 = match (b > 0.0, d < 0.0) {
        (true, true) => (b * LOG10_E / (-2.0 * d)).max(from_deg2).min(to_deg2),
        (true, false) => to_deg2,
        (false, _) => from_deg2,
    };
    rising + logarithmic(phi_deg2) + d.min(0.0) * phi_deg2
}

/// The most by which [`rough_log10`] is out.
const ROUGHNESS: f64 = 0.0025;

/// A float's bits run along the chords of the logarithm, and a parabola takes up most of the bow.
#[inline(always)]
fn rough_log10(x: f64) -> f64 {
    let octaves = (x.to_bits() as i64 - 1_f64.to_bits() as i64) as f64 / (1_u64 << 52) as f64;
    let part = f64::from_bits(x.to_bits() << 12 >> 12 | 1_f64.to_bits()) - 1.0;
    (octaves + 0.346 * part * (1.0 - part)) * LOG10_2
}
