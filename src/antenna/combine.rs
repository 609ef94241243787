//! The greater or lesser of two envelopes, resolved into plain pieces by finding where they cross.

use std::f64::consts::LN_10;

use smallvec::SmallVec;

use super::Envelope;
use super::piece::{FINISH, Piece, clause};

/// Gains closer than this are equal. Pieces that meet by construction differ by rounding, and would
/// otherwise leave slivers.
const TIE_DB: f64 = 1e-9;

impl Envelope {
    /// Where they are equal, `self` gives the piece.
    pub(super) fn greater(&self, other: &Self) -> Self {
        self.choose(other, 1.0)
    }

    /// Where they are equal, `self` gives the piece.
    pub(super) fn lesser(&self, other: &Self) -> Self {
        self.choose(other, -1.0)
    }

    /// The span of φ, outside the main lobe, in which this is more than `margin_db` under `other`.
    pub(super) fn under(&self, other: &Self, margin_db: f64) -> Option<(f64, f64)> {
        let ours = clause!("offaxis", "", "the gain with a margin");
        let raise = |piece: &Piece| Piece {
            a: piece.a + margin_db,
            clause: ours,
            ..*piece
        };
        let (mut from_deg, mut span_deg) = (self.main_lobe_deg(), None);
        for piece in Self::new(self.pieces().iter().map(raise))
            .greater(other)
            .pieces()
        {
            if !piece.has_clause(ours) && piece.end_deg >= from_deg {
                span_deg.get_or_insert((from_deg, from_deg)).1 = piece.end_deg;
            }
            from_deg = from_deg.max(piece.end_deg);
        }
        span_deg
    }

    pub(super) fn capped(self, max_gain_dbi: f64) -> Self {
        let mut from_deg = 0.0;
        let passes = self.pieces().iter().any(|piece| {
            let top_deg = if piece.may_rise() {
                piece.end_deg
            } else {
                from_deg
            };
            from_deg = piece.end_deg;
            piece.gain_dbi(top_deg) > max_gain_dbi
        });
        if !passes {
            return self;
        }
        let cap = Piece::flat(
            max_gain_dbi,
            clause!("offaxis", "", "Gmax, which no gain exceeds"),
        );
        let capped = self.lesser(&Self::new([cap]));
        // The cap changes the gain, but not whether the pattern's source covers the angle.
        let extension = self
            .pieces()
            .iter()
            .take_while(|piece| piece.main_lobe_extension);
        match extension.last() {
            Some(last) => Self::new(capped.extension(last.end()).chain(capped.until(FINISH))),
            None => capped,
        }
    }

    /// Takes `other` wherever `sign` × (`other` − `self`) is positive.
    fn choose(&self, other: &Self, sign: f64) -> Self {
        let mut chosen = SmallVec::<[Piece; 16]>::new();
        let (mut ours, mut theirs) = (self.pieces(), other.pieces());
        let mut from_deg = 0.0;
        while let (Some(our), Some(their)) = (ours.first(), theirs.first()) {
            let end = if our.end() < their.end() {
                our.end()
            } else {
                their.end()
            };
            let lead = Piece {
                a: sign * (their.a - our.a),
                b: sign * (their.b - our.b),
                c: sign * (their.c - our.c),
                d: sign * (their.d - our.d),
                ..*our
            };
            let crossings = zeros(&lead, from_deg, end.0).into_iter();
            for end in crossings.map(|phi_deg| (phi_deg, false)).chain([end]) {
                let leads = lead.gain_dbi(f64::midpoint(from_deg, end.0)) > TIE_DB;
                chosen.push(if leads { their } else { our }.until(end));
                from_deg = end.0;
            }
            ours = &ours[usize::from(our.end() == end)..];
            theirs = &theirs[usize::from(their.end() == end)..];
        }
        Self::new(chosen)
    }
}

/// The angles at which `curve` changes sign between `from_deg` and `to_deg`, ascending.
fn zeros(curve: &Piece, from_deg: f64, to_deg: f64) -> SmallVec<[f64; 3]> {
    let mut zeros = SmallVec::new();
    if [curve.b, curve.c, curve.d] == [0.0; 3] {
        return zeros;
    }
    let has_turns = curve.c != 0.0 || curve.d != 0.0;
    let turns = has_turns
        .then(|| turning_points(curve))
        .into_iter()
        .flatten();
    let mut low_deg = from_deg;
    for high_deg in turns
        .filter(|&turn| from_deg < turn && turn < to_deg)
        .chain([to_deg])
    {
        let (low, high) = (curve.gain_dbi(low_deg), curve.gain_dbi(high_deg));
        if low.min(high) < -TIE_DB && low.max(high) > TIE_DB {
            zeros.push(zero_between(curve, low_deg, high_deg, high > 0.0));
        }
        low_deg = high_deg;
    }
    zeros
}

/// The roots of φ · slope = 2d·φ² + c·φ + b / ln 10, ascending. Those that do not exist are not
/// finite.
fn turning_points(curve: &Piece) -> [f64; 2] {
    let (quadratic, linear, constant) = (2.0 * curve.d, curve.c, curve.b / LN_10);
    // This form of the solution also holds when the quadratic term is 0.
    let root = (linear * linear - 4.0 * quadratic * constant).sqrt();
    let q = -0.5 * (linear + root.copysign(linear));
    let (one, other) = (q / quadratic, constant / q);
    if one > other {
        [other, one]
    } else {
        [one, other]
    }
}

/// Newton's method, bisecting whenever a step leaves the bracket.
fn zero_between(curve: &Piece, mut low_deg: f64, mut high_deg: f64, rising: bool) -> f64 {
    let mut phi_deg = f64::midpoint(low_deg, high_deg);
    for _ in 0..100 {
        let value = curve.gain_dbi(phi_deg);
        if value.abs() < TIE_DB / 100.0 {
            break;
        }
        if (value > 0.0) == rising {
            high_deg = phi_deg;
        } else {
            low_deg = phi_deg;
        }
        phi_deg -= value / (curve.b / (LN_10 * phi_deg) + curve.c + 2.0 * curve.d * phi_deg);
        if !(low_deg < phi_deg && phi_deg < high_deg) {
            phi_deg = f64::midpoint(low_deg, high_deg);
        }
    }
    phi_deg
}
