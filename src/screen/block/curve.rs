//! The gain envelopes of a block, piece by piece.

use super::{Lanes, Mask, Put, by_lane, set_each};
use crate::antenna::Envelope;

by_lane! {
    /// One [`crate::antenna::Piece`] of each station.
    struct Pieces {
        /// The piece holds for φ below this, so never in a lane that is left at 0.
        below_deg: Lanes,
        /// a, b, c and d.
        coefficients: [Lanes; 4],
    }
}

by_lane! {
    /// A breakpoint at which the gain is higher than somewhere before it. The greatest gain over a
    /// range of angles is at its start, or at one of these.
    struct Peaks {
        /// 0 in a lane that has none.
        at_deg: Lanes,
        gain_dbi: Lanes,
    }
}

#[derive(Clone, Default)]
pub(in crate::screen) struct Curve {
    /// From 180° inward, because most paths lie far off axis and then the rest is never read.
    pub pieces: Vec<Pieces>,
    /// For each piece, the lanes in which it is a main-lobe extension.
    pub extension_pieces: smallvec::SmallVec<[Mask; 8]>,
    /// With the same for each peak.
    pub peaks: Vec<(Peaks, Mask)>,
}

impl Curve {
    /// `ranged` is for an antenna that may be seen over a range of angles. False if the kernel could not then find
    /// its greatest gain.
    pub(super) fn set(&mut self, lane: usize, envelope: &Envelope, ranged: bool) -> bool {
        let pieces = envelope.pieces();
        self.make_room(pieces.len());
        for ((lanes, extension), piece) in self
            .pieces
            .iter_mut()
            .zip(&mut self.extension_pieces)
            .zip(pieces.iter().rev())
        {
            let end_deg = piece.end_deg as f32;
            lanes.below_deg.0[lane] = if piece.end_included {
                end_deg.next_up()
            } else {
                end_deg
            };
            set_each(
                &mut lanes.coefficients,
                lane,
                [piece.a, piece.b, piece.c, piece.d],
            );
            *extension |= Mask::from(piece.main_lobe_extension) << lane;
        }
        !ranged || self.set_peaks(lane, envelope)
    }

    #[inline(always)]
    fn make_room(&mut self, pieces: usize) {
        if self.pieces.len() < pieces {
            self.pieces.reserve_exact(pieces - self.pieces.len());
            self.pieces.resize(pieces, Pieces::default());
            self.extension_pieces.resize(pieces, 0);
        }
    }

    pub(super) fn clear(&mut self) {
        (self.pieces.iter_mut()).for_each(|pieces| pieces.below_deg = Lanes::default());
        self.extension_pieces.fill(0);
        self.peaks.clear();
    }

    fn set_peaks(&mut self, lane: usize, envelope: &Envelope) -> bool {
        let (mut from_deg, mut lowest_dbi, mut count) = (0.0, f64::INFINITY, 0);
        for piece in envelope.pieces() {
            let (first_dbi, last_dbi) = (piece.gain_dbi(from_deg), piece.gain_dbi(piece.end_deg));
            if last_dbi > first_dbi {
                return false;
            }
            if first_dbi > lowest_dbi {
                if count == self.peaks.len() {
                    self.peaks.push(Default::default());
                }
                let (peaks, extension) = &mut self.peaks[count];
                (peaks.at_deg.0[lane], peaks.gain_dbi.0[lane]) =
                    (from_deg as f32, first_dbi as f32);
                *extension |= Mask::from(piece.main_lobe_extension) << lane;
                count += 1;
            }
            (from_deg, lowest_dbi) = (piece.end_deg, lowest_dbi.min(last_dbi));
        }
        true
    }
}

impl Put for Curve {
    #[inline(always)]
    fn put<const N: usize>(&mut self, to: usize, from: &Self, lane: usize) {
        self.make_room(from.pieces.len());
        for (pieces, from) in self.pieces.iter_mut().zip(&from.pieces) {
            pieces.put::<N>(to, from, lane);
        }
        for (extension, from) in self.extension_pieces.iter_mut().zip(&from.extension_pieces) {
            extension.put::<N>(to, from, lane);
        }
        if self.peaks.len() < from.peaks.len() {
            self.peaks.resize(from.peaks.len(), Default::default());
        }
        for ((peaks, extension), from) in self.peaks.iter_mut().zip(&from.peaks) {
            peaks.put::<N>(to, &from.0, lane);
            extension.put::<N>(to, &from.1, lane);
        }
    }
}
