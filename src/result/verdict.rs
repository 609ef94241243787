//! The verdict on a pair, and the filter that acts on it.
//!
//! Each rule is written once, for `T` a `bool` or a mask with a bit for each of many pairs.

use std::ops::{BitAnd, BitOr, Not};

use super::Rounding;

/// Worst first. A verdict's place is its code, in rows and on the report's page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    NotCleared,
    /// Never counts as cleared.
    Unjudged,
    Cleared,
}

impl Verdict {
    pub const ALL: [Self; 3] = [Self::NotCleared, Self::Unjudged, Self::Cleared];
    /// As every file and flag spells them.
    pub const NAMES: [&str; 3] = ["not_cleared", "unjudged", "cleared"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|verdict| verdict.name() == name)
    }

    /// As people read it, at the start of a sentence.
    pub fn words(self) -> &'static str {
        ["Not cleared", "Cannot be judged", "Cleared"][self as usize]
    }
}

pub(crate) trait Truth:
    Copy + Default + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
}
impl Truth for bool {}
impl Truth for u16 {}

/// All that a verdict rests on.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Evidence<T> {
    /// Co-sited, or in the near field.
    pub too_near: T,
    /// Without power or noise there is none.
    pub no_margin: T,
    pub fails_long_term: T,
    pub fails_short_term: T,
    /// Could fail for some value of a blank.
    pub doubtful: T,
}

impl<T: Truth> Evidence<T> {
    /// In the order of [`Verdict::ALL`]. Exactly one holds.
    #[inline(always)]
    pub fn verdicts(self) -> [T; 3] {
        let unsound = self.too_near | self.no_margin;
        let not_cleared = (self.fails_long_term | self.fails_short_term) & !unsound;
        let unjudged = unsound | (self.doubtful & !not_cleared);
        [not_cleared, unjudged, !(not_cleared | unjudged)]
    }
}

impl Evidence<bool> {
    /// From the values of a row. A null margin is NaN.
    #[inline]
    pub fn of_row(margin_db: f32, short_term_margin_db: f32, flags: super::Flags) -> Self {
        Self {
            too_near: flags.any_of(super::Flags::TOO_NEAR),
            no_margin: margin_db.is_nan(),
            fails_long_term: margin_db < 0.0,
            fails_short_term: short_term_margin_db < 0.0,
            doubtful: false,
        }
    }

    #[inline]
    pub fn verdict(self) -> Verdict {
        match self.verdicts() {
            [true, ..] => Verdict::NotCleared,
            [_, true, _] => Verdict::Unjudged,
            _ => Verdict::Cleared,
        }
    }
}

/// The margin to show for a pair: the lesser, where there is a short-term one. Null is NaN.
#[inline(always)]
pub(crate) fn deciding_margin_db(long_term_db: f32, short_term_db: f32) -> f32 {
    if short_term_db < long_term_db {
        short_term_db
    } else {
        long_term_db
    }
}

/// Which pairs become rows: `--min-i-over-n-db` and `--verdict`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Filter {
    /// The least Float32 that passes the threshold once it is rounded, so that a run keeps exactly
    /// the rows that a filter on the full result would.
    pub least_i_over_n_db: f32,
    wanted: [bool; Verdict::ALL.len()],
}

impl Filter {
    pub fn new(min_i_over_n_db: Option<f64>, verdicts: &[Verdict]) -> Self {
        let least_i_over_n_db =
            min_i_over_n_db.map_or(f32::NEG_INFINITY, |db| Rounding::Level.least_reaching(db));
        Self {
            least_i_over_n_db,
            wanted: Verdict::ALL.map(|verdict| verdicts.contains(&verdict)),
        }
    }

    pub fn keeps_all(self) -> bool {
        self.least_i_over_n_db == f32::NEG_INFINITY && self.wanted == [true; _]
    }

    /// Whether a pair that is cleared by enough makes no row.
    pub fn drops_cleared(self) -> bool {
        self.least_i_over_n_db > f32::NEG_INFINITY || !self.wanted[Verdict::Cleared as usize]
    }

    /// `quiet` is for an I/N under the threshold. That never drops a pair that cannot be judged, or
    /// that fails in the short term, of which the long-term I/N says nothing.
    #[inline(always)]
    pub fn keeps<T: Truth>(self, evidence: Evidence<T>, quiet: T) -> T {
        let verdicts = evidence.verdicts();
        let mut wanted = T::default();
        for (holds, is_wanted) in verdicts.into_iter().zip(self.wanted) {
            wanted = if is_wanted { wanted | holds } else { wanted };
        }
        wanted & (!quiet | verdicts[Verdict::Unjudged as usize] | evidence.fails_short_term)
    }
}
