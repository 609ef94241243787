//! An antenna whose filing can be read in more than one way. It takes the greatest gain of them.

use std::sync::Arc;

use super::aperture::Aperture;
use super::detuning::Detuning;
use super::piece::clause;
use super::{Antenna, Envelope, Measured, Note, Pattern, Piece, Role, Spec, f699};

const HALF_POWER_DB: f64 = 3.0;
/// A beam this many times as wide as the gain implies is a sector's, or a slip.
const MUCH_WIDER: f64 = 1.5;

/// What few antennas have.
#[derive(Clone, Debug, Default)]
pub(super) struct Rare {
    /// D_GSO/λ of an S.1855 dish.
    pub x_gso: Option<f64>,
    /// The same filing at its other size.
    other: Option<Box<Antenna>>,
    /// Filed, and wider than the pattern's own.
    beamwidth_deg: Option<f64>,
    pub detuning: Option<Box<Detuning>>,
}

impl Rare {
    pub fn elliptical(x_gso: f64) -> Box<Self> {
        Box::new(Self {
            x_gso: Some(x_gso),
            ..Self::default()
        })
    }
}

impl Antenna {
    /// Where [`Self::new`] settled on one reading of the filing, keeps the others too.
    #[inline(always)]
    pub(super) fn add_readings(&mut self, spec: &Spec, notes: &mut Vec<Note>) {
        if let Some(other) = spec.other_size(self) {
            self.add_size(spec, other, notes);
        }
        if let Some(beamwidth_deg) = spec.beamwidth_deg.filter(|deg| (0.0..=360.0).contains(deg)) {
            self.widen(beamwidth_deg, notes);
        }
    }

    #[cold]
    fn add_size(
        &mut self,
        spec: &Spec,
        (column, other): (&'static str, Spec),
        notes: &mut Vec<Note>,
    ) {
        let Ok(mut other) = Self::new(&other, &mut Vec::new()) else {
            return;
        };
        let [one_dbi, other_dbi] = [&*self, &other].map(Self::max_gain_dbi);
        notes.retain(|note| !["diameter_m", "gain_dbi"].contains(&note.column));
        let (filed_dbi, pattern) = (spec.gain_dbi.unwrap_or(one_dbi), &spec.pattern);
        let own_dbi = if filed_dbi == one_dbi {
            other_dbi
        } else {
            one_dbi
        };
        let size = spec
            .diameter_m
            .map_or(String::new(), |m| format!(" at diameter_m {m}"));
        let message = format!(
            "gain_dbi is {filed_dbi}, but {pattern} gives {own_dbi:.1} dBi{size}; the worse of the two is used in each direction"
        );
        notes.push(Note { column, message });
        // The greater comes first, so that its Gmax is the antenna's.
        if other_dbi > one_dbi {
            std::mem::swap(self, &mut other);
        }
        self.rare_mut().other = Some(Box::new(other));
    }

    fn widen(&mut self, beamwidth_deg: f64, notes: &mut Vec<Note>) {
        let edge_deg = beamwidth_deg / 2.0;
        let least_dbi = match self.pattern {
            Pattern::Measured(_) => f64::NEG_INFINITY,
            _ => self.envelope(Role::Tx, 0.0).least_dbi(edge_deg),
        };
        // A size that comes from the beamwidth meets it, but for the rounding of F.699's 69.3.
        if self.theta_origin().is_none() && least_dbi > self.max_gain_dbi() - HALF_POWER_DB - 0.002
        {
            return;
        }
        self.rare_mut().beamwidth_deg = Some(beamwidth_deg);
        if self.is_sector(beamwidth_deg) {
            let (gain_dbi, own_deg) = (self.max_gain_dbi(), self.aperture.beamwidth_deg());
            let message = format!(
                "a dish of {gain_dbi:.1} dBi has a beam {own_deg:.1}° wide, but beamwidth_deg is {beamwidth_deg}; the wider is used"
            );
            notes.push(Note {
                column: "beamwidth_deg",
                message,
            });
        }
    }

    fn is_sector(&self, beamwidth_deg: f64) -> bool {
        beamwidth_deg > MUCH_WIDER * self.aperture.beamwidth_deg()
    }

    pub(super) fn rare_mut(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    pub(crate) fn has_two_sizes(&self) -> bool {
        self.rare.as_ref().is_some_and(|rare| rare.other.is_some())
    }

    /// A measured pattern, and the φ from which its cuts alone give both gains.
    pub(crate) fn measured_from_deg(&self) -> Option<(&Arc<Measured>, f64)> {
        let Pattern::Measured(measured) = &self.pattern else {
            return None;
        };
        let beamwidth_deg = self
            .rare
            .as_ref()
            .and_then(|rare| rare.beamwidth_deg)
            .unwrap_or(0.0);
        let has_own_xpol = self.measured_xpol(None).is_some();
        let xpd_to_deg = self.xpd_to_deg().filter(|_| !has_own_xpol).unwrap_or(0.0);
        (!self.has_two_sizes() && !self.is_sector(beamwidth_deg) && !self.uses_s731())
            .then(|| (measured, xpd_to_deg.max(beamwidth_deg / 2.0)))
    }

    /// The envelopes that the gain never falls below, besides the pattern's own.
    pub(super) fn other_envelopes(&self, role: Role) -> impl Iterator<Item = Envelope> {
        self.rare.iter().flat_map(move |rare| {
            let other = rare
                .other
                .as_ref()
                .map(|other| other.pair_envelope(role, None));
            other
                .into_iter()
                .chain(rare.beamwidth_deg.map(|deg| self.beam(deg)))
        })
    }

    fn beam(&self, beamwidth_deg: f64) -> Envelope {
        let gain_dbi = self.max_gain_dbi();
        if self.is_sector(beamwidth_deg) {
            let lobe = clause!("the filing", "", "Gmax − 12 (φ / beamwidth_deg)²");
            let d = -4.0 * HALF_POWER_DB / beamwidth_deg.powi(2);
            return Envelope::new([Piece {
                d,
                ..Piece::flat(gain_dbi, lobe)
            }]);
        }
        let within = clause!("the filing", "", "Gmax − 3 within beamwidth_deg");
        let floor = Piece::flat(gain_dbi - HALF_POWER_DB, within).through(beamwidth_deg / 2.0);
        Envelope::new([floor, Piece::flat(gain_dbi - 1000.0, within)])
    }
}

impl Aperture {
    fn beamwidth_deg(&self) -> f64 {
        f699::BEAMWIDTH_DEG_TIMES_X / self.x
    }
}
