//! The evaluator: a pattern in one half-plane, as a table of pieces.

use smallvec::SmallVec;

use super::piece::{End, FINISH, Piece, START};

/// Ends ascend, no piece is empty, and the last ends at 180° inclusive.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Envelope {
    pieces: SmallVec<[Piece; 10]>,
}

impl Envelope {
    /// Reads pieces as a Recommendation does: in order, and the first that holds wins.
    #[inline(always)]
    pub(super) fn new(pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut envelope = Self {
            pieces: SmallVec::new(),
        };
        let mut reached = START;
        for piece in pieces {
            let end = if piece.end_deg > 180.0 {
                FINISH
            } else {
                piece.end()
            };
            if end > reached {
                reached = end;
                match envelope.pieces.last_mut() {
                    Some(last) if last.same_formula(&piece) => *last = piece.until(end),
                    _ => envelope.pieces.push(piece.until(end)),
                }
            }
        }
        debug_assert_eq!(reached, FINISH);
        envelope
    }

    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// NaN where a cross-polar pattern is undefined.
    pub(crate) fn gain_dbi(&self, phi_deg: f64) -> f64 {
        self.pieces[self.index_at(phi_deg)].gain_dbi(phi_deg)
    }

    fn index_at(&self, phi_deg: f64) -> usize {
        let before_last = &self.pieces[..self.pieces.len() - 1];
        before_last.partition_point(|piece| !piece.reaches(phi_deg))
    }

    /// The greatest gain for φ in `min_deg..=max_deg`; NaN if any of it is undefined.
    pub(super) fn peak(&self, (min_deg, max_deg): (f64, f64)) -> Peak {
        let first = self.index_at(min_deg);
        if min_deg == max_deg {
            return Peak::at(self.pieces[first], min_deg);
        }
        let (mut from_deg, mut top) = (min_deg, (f64::NEG_INFINITY, min_deg, &self.pieces[first]));
        for piece in &self.pieces[first..] {
            // A piece is monotonic, so its greatest gain is at one end.
            let to_deg = piece.end_deg.min(max_deg);
            let ends_deg = [from_deg, to_deg];
            for &phi_deg in &ends_deg[..1 + usize::from(piece.may_rise())] {
                let gain_dbi = piece.gain_dbi(phi_deg);
                if is_higher(gain_dbi, top.0) {
                    top = (gain_dbi, phi_deg, piece);
                }
            }
            if piece.reaches(max_deg) {
                break;
            }
            from_deg = to_deg;
        }
        Peak {
            gain_dbi: top.0,
            phi_deg: top.1,
            piece: *top.2,
        }
    }

    /// The least gain from boresight out to an angle.
    pub(super) fn least_dbi(&self, to_deg: f64) -> f64 {
        let within = &self.pieces[..=self.index_at(to_deg)];
        let at_ends = within
            .iter()
            .map(|piece| piece.gain_dbi(piece.end_deg.min(to_deg)));
        at_ends.fold(f64::INFINITY, f64::min)
    }

    /// Where M ends, or 0 for a pattern that has none.
    pub(super) fn main_lobe_deg(&self) -> f64 {
        let lobe = self
            .pieces
            .iter()
            .take_while(|piece| piece.main_lobe_x().is_some());
        lobe.last().map_or(0.0, |piece| piece.end_deg)
    }

    /// The pieces, cut off at `end`.
    pub(super) fn until(&self, end: End) -> impl Iterator<Item = Piece> {
        let cut = move |piece: &Piece| {
            if piece.end() > end {
                piece.until(end)
            } else {
                *piece
            }
        };
        self.pieces.iter().map(cut)
    }

    /// The pieces up to `end`, lent to a pattern that is silent there.
    pub(super) fn extension(&self, end: End) -> impl Iterator<Item = Piece> {
        self.until(end).map(Piece::as_extension)
    }
}

/// A gain, with the angle and the piece that gave it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    pub(super) gain_dbi: f64,
    pub(super) phi_deg: f64,
    pub(super) piece: Piece,
}

impl Peak {
    #[inline]
    pub(super) fn at(piece: Piece, phi_deg: f64) -> Self {
        let gain_dbi = piece.gain_dbi(phi_deg);
        Self {
            gain_dbi,
            phi_deg,
            piece,
        }
    }

    pub(super) fn or_higher(self, other: Self) -> Self {
        if is_higher(other.gain_dbi, self.gain_dbi) {
            other
        } else {
            self
        }
    }
}

/// An undefined gain could be anything, so it counts as the highest.
#[inline(always)]
fn is_higher(gain_dbi: f64, than_dbi: f64) -> bool {
    gain_dbi > than_dbi || gain_dbi.is_nan()
}
