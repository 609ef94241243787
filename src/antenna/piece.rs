//! One formula of a pattern, with the angles that it covers and the clause that it comes from.

use std::f64::consts::LOG10_E;

/// Where a formula is written down.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Clause {
    /// The document and its edition.
    pub(crate) source: &'static str,
    /// The place in it. Empty where the formula is this program's own choice.
    pub(crate) number: &'static str,
    pub(crate) formula: &'static str,
}

/// A `&'static Clause`.
macro_rules! clause {
    ($source:expr, $number:expr, $formula:expr) => {
        &$crate::antenna::Clause {
            source: $source,
            number: $number,
            formula: $formula,
        }
    };
}
pub(super) use clause;

/// gain = a + b·log φ + c·φ + d·φ², monotonic from the end of the piece before to `end_deg`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) end_deg: f64,
    pub(crate) end_included: bool,
    /// NaN where a cross-polar pattern is undefined.
    pub(crate) a: f64,
    pub(crate) b: f64,
    pub(crate) c: f64,
    pub(crate) d: f64,
    /// The pattern's own source is silent here.
    pub(crate) main_lobe_extension: bool,
    pub(crate) clause: &'static Clause,
}

impl Piece {
    pub(crate) fn gain_dbi(&self, phi_deg: f64) -> f64 {
        let polynomial = self.a + phi_deg * (self.c + phi_deg * self.d);
        // Not only for speed: 0 · log 0 is NaN.
        if self.b == 0.0 {
            polynomial
        } else {
            polynomial + self.b * LOG10_E * phi_deg.ln()
        }
    }

    pub(super) fn may_rise(&self) -> bool {
        self.b > 0.0 || self.c > 0.0 || self.d > 0.0
    }

    pub(super) fn flat(gain_dbi: f64, clause: &'static Clause) -> Self {
        Self {
            end_deg: 180.0,
            end_included: true,
            a: gain_dbi,
            b: 0.0,
            c: 0.0,
            d: 0.0,
            main_lobe_extension: false,
            clause,
        }
    }

    pub(super) fn undefined(clause: &'static Clause) -> Self {
        Self::flat(f64::NAN, clause)
    }

    /// a + b·log φ
    pub(super) fn log(a: f64, b: f64, clause: &'static Clause) -> Self {
        Self {
            b,
            ..Self::flat(a, clause)
        }
    }

    /// a + c·φ
    pub(super) fn linear(a: f64, c: f64, clause: &'static Clause) -> Self {
        Self {
            c,
            ..Self::flat(a, clause)
        }
    }

    /// Holds for φ < `end_deg`.
    pub(super) fn below(self, end_deg: f64) -> Self {
        self.until((end_deg, false))
    }

    /// Holds for φ ≤ `end_deg`.
    pub(super) fn through(self, end_deg: f64) -> Self {
        self.until((end_deg, true))
    }

    pub(super) fn until(self, (end_deg, end_included): End) -> Self {
        Self {
            end_deg,
            end_included,
            ..self
        }
    }

    pub(super) fn end(&self) -> End {
        (self.end_deg, self.end_included)
    }

    /// Whether `phi_deg` lies before the end.
    pub(super) fn reaches(&self, phi_deg: f64) -> bool {
        self.end() >= (phi_deg, true)
    }

    pub(super) fn as_extension(self) -> Self {
        Self {
            main_lobe_extension: true,
            ..self
        }
    }

    #[inline(always)]
    pub(super) fn same_formula(&self, other: &Self) -> bool {
        let key = |p: &Self| (p.a, p.b, p.c, p.d, p.main_lobe_extension);
        key(self) == key(other) && self.has_clause(other.clause)
    }

    pub(super) fn has_clause(&self, clause: &Clause) -> bool {
        // The address mostly spares comparing three texts.
        std::ptr::eq(self.clause, clause) || self.clause == clause
    }
}

/// An angle, and whether it is itself covered. Tuples order as ends do: "< 7" is before "≤ 7".
pub(super) type End = (f64, bool);

pub(super) const START: End = (0.0, false);
pub(super) const FINISH: End = (180.0, true);
