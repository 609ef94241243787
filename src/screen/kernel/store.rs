//! Appending the lanes that make a row to the columns.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::STEPS_AT_ONCE;
use super::math::{Floats, lanes};
use crate::prefetch::prefetch;
use crate::result::{Column, Real, Rounding, Rows, Scope, Word};
use crate::screen::block::{LANES, Mask};

pub(super) struct Finished<S: Simd> {
    pub kept: Mask,
    pub words: [u32x16<S>; Column::COUNT],
}

impl<S: Simd> Word for u32x16<S> {
    type Measure = Floats<S>;
    #[inline(always)]
    fn of_measure(value: Floats<S>) -> Self {
        value.bitcast()
    }
    #[inline(always)]
    fn of_rounded(value: Floats<S>, rounding: Rounding) -> Self {
        rounding.apply(value).bitcast()
    }
}

impl<S: Simd> Real for Floats<S> {
    #[inline(always)]
    fn nearest_whole(self) -> Self {
        self.round_ties_even()
    }
    #[inline(always)]
    fn keeping_negative(self, sign: Self) -> Self {
        sign.simd_lt(0.0).select(self.min(-1.0), self)
    }
}

/// Column by column. The columns start at like addresses and so compete for the same cache sets,
/// which makes going row by row slower.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn store<S: Simd>(simd: S, steps: &[Finished<S>], rows: &mut Rows) {
    if steps.is_empty() {
        return;
    }
    for column in Column::ALL {
        if column.scope() != Scope::Always {
            continue;
        }
        let cells = rows.words_mut(column);
        cells.reserve(steps.len() * LANES);
        let (room, mut added) = (cells.spare_capacity_mut(), 0);
        for step in steps {
            // The processor does not follow this many streams of stores by itself.
            prefetch(room.as_ptr().wrapping_add(added + STEPS_AT_ONCE * LANES));
            // Storing a whole vector over the surplus of the last is cheaper than storing part of one.
            let kept = step.words[column as usize].compress(lanes(simd, step.kept));
            room[added..added + LANES].write_copy_of_slice(&kept.to_array());
            added += step.kept.count_ones() as usize;
        }
        // SAFETY: each step wrote sixteen cells from `added` on, and moved it on by at most sixteen.
        unsafe { cells.set_len(cells.len() + added) };
    }
}
