//! Antenna patterns: one file for each Recommendation, and one evaluator for them all.
//!
//! | symbol | meaning |
//! |---|---|
//! | φ | off-axis angle from boresight, 0..=180° |
//! | θ | angle round the boresight, from a [`ThetaOrigin`] |
//! | x | D/λ, the diameter in wavelengths |
//! | Gmax | gain at boresight, dBi |
//! | M | the main lobe, Gmax − 0.0025 (xφ)² |
//! | G1, φm | the first side lobe, and the angle at which M falls to it |
//!
//! A [`Spec`] is what was filed. [`Antenna::new`] settles its size, and each Recommendation's file
//! turns that into an [`Envelope`], a short table of formulas in φ.

mod ap7;
mod ap8;
mod aperture;
mod bo1443;
mod catalogue;
mod combine;
mod cut;
mod detuning;
mod envelope;
mod f1245;
mod f699;
mod fcc_101_115;
mod fcc_25_209;
mod gains;
mod measured;
mod pattern;
mod piece;
mod polarization;
mod readings;
mod s1428;
mod s1855;
mod s465;
mod s580;
mod s731;
mod spec;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use self::{
    aperture::wavelength_m,
    catalogue::CATALOGUE,
    cut::{Cut, Plane},
    envelope::Envelope,
    gains::{Envelopes, Gains},
    measured::Measured,
    pattern::{Pattern, UnknownPattern, fold_name},
    piece::{Clause, Piece},
    polarization::polarization_isolation_db,
    spec::{Note, POSSIBLE_GAIN_DBI, Spec},
};
use aperture::Aperture;

/// The kind of station that an antenna belongs to, which decides its cross-polar model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Service {
    Earth,
    Fixed,
}

impl Service {
    pub const BOTH: [Self; 2] = [Self::Earth, Self::Fixed];
}

/// S.1855 and S.465 start their side lobes earlier for an antenna that receives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Tx,
    Rx,
}

/// Where θ is measured from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThetaOrigin {
    /// The plane of the boresight and the tangent to the geostationary arc.
    GsoArc,
    /// To the right as seen from the dish, growing anticlockwise.
    Horizontal,
}

/// A pattern with a size: everything needed to give a gain in any direction.
#[derive(Clone, Debug)]
pub(crate) struct Antenna {
    pattern: Pattern,
    aperture: Aperture,
    freq_mhz: f64,
    rare: Option<Box<readings::Rare>>,
    /// NaN where none applies.
    xpd_db: f32,
    service: Service,
}

const _: () = assert!(size_of::<Antenna>() <= 64);

impl Antenna {
    /// The pattern in use, which is not the one filed if that could not describe the antenna.
    pub(crate) fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    #[inline]
    pub(crate) fn service(&self) -> Service {
        self.service
    }

    pub(crate) fn max_gain_dbi(&self) -> f64 {
        self.aperture.max_gain_dbi
    }

    pub(crate) fn d_over_lambda(&self) -> f64 {
        self.aperture.x
    }

    /// As filed or as derived; for an elliptical dish, that of a circle of the same area.
    pub(crate) fn diameter_m(&self) -> f64 {
        self.aperture.x * aperture::wavelength_m(self.freq_mhz)
    }

    /// 2D²/λ, with D the largest dimension.
    pub(crate) fn near_field_km(&self) -> f64 {
        let (_, x) = self.dish().axes();
        2.0 * x * x * aperture::wavelength_m(self.freq_mhz) / 1000.0
    }

    /// The pattern as its source gives it, in the half-plane at `theta_deg`.
    pub(crate) fn envelope(&self, role: Role, theta_deg: f64) -> Envelope {
        let (aperture, freq_mhz) = (&self.aperture, self.freq_mhz);
        let envelope = match &self.pattern {
            // These cannot pass Gmax at any size that `new` accepts, and most antennas are F.699.
            Pattern::F699 => return f699::envelope(aperture, freq_mhz),
            Pattern::Ap8 => return ap8::envelope(aperture),
            Pattern::Omni => return aperture.omnidirectional(),
            Pattern::Measured(cuts) => return cuts.copolar(self, Some(theta_deg)).envelope(),

            Pattern::F699Horn => f699::horn(aperture, freq_mhz),
            Pattern::F1245 => f1245::envelope(aperture, freq_mhz),
            Pattern::S1855 => self.dish().envelope(role, theta_deg),
            Pattern::S465 => s465::envelope(aperture, role),
            Pattern::S580 => s580::envelope(aperture),
            Pattern::S731 => s731::envelope(aperture),
            Pattern::S1428 => s1428::envelope(aperture),
            Pattern::Bo1443 => bo1443::envelope(aperture, theta_deg),
            Pattern::Ap7 => ap7::envelope(aperture),
            Pattern::Fcc25209 => fcc_25_209::in_plane(aperture, freq_mhz),
            Pattern::Fcc25209OffPlane => fcc_25_209::off_plane(aperture, freq_mhz),
            Pattern::Fcc101115(category) => fcc_101_115::envelope(aperture, freq_mhz, *category),
        };
        envelope.capped(self.max_gain_dbi())
    }

    /// The pattern toward a terrestrial station. With no θ, an upper bound over every θ.
    pub(crate) fn pair_envelope(&self, role: Role, theta_deg: Option<f64>) -> Envelope {
        // An envelope is large, and this way it is not copied.
        if self.rare.is_none() {
            return self.own_pair_envelope(role, theta_deg);
        }
        let own = self.own_pair_envelope(role, theta_deg);
        self.other_envelopes(role)
            .fold(own, |greatest, other| greatest.greater(&other))
    }

    fn own_pair_envelope(&self, role: Role, theta_deg: Option<f64>) -> Envelope {
        let max_gain_dbi = self.max_gain_dbi();
        match (&self.pattern, theta_deg) {
            (Pattern::Measured(cuts), _) => cuts.copolar(self, theta_deg).envelope(),
            (Pattern::S1855, None) if self.x_gso().is_some() => {
                self.dish().bound().capped(max_gain_dbi)
            }
            (Pattern::Bo1443, None) => bo1443::bound(&self.aperture).capped(max_gain_dbi),
            // The 2.5° rule for receivers can cut into the real main lobe of a small dish.
            (Pattern::S1855 | Pattern::S465, _) if role == Role::Rx => {
                let theta_deg = theta_deg.unwrap_or(0.0);
                let receiving = self.envelope(Role::Rx, theta_deg);
                // Where the rule did not bite, no piece ends there and the roles are alike.
                let mut ends_deg = receiving.pieces().iter().map(|piece| piece.end_deg);
                if !ends_deg.any(|end_deg| end_deg == s465::RECEIVING_PHI_MIN_DEG) {
                    return receiving;
                }
                receiving.greater(&self.envelope(Role::Tx, theta_deg))
            }
            // The horizon mostly lies off the plane of the arc.
            (Pattern::Fcc25209, _) => {
                let off_plane = fcc_25_209::off_plane(&self.aperture, self.freq_mhz);
                let in_plane = self.envelope(role, 0.0);
                in_plane.greater(&off_plane.capped(max_gain_dbi))
            }
            _ => self.envelope(role, theta_deg.unwrap_or(0.0)),
        }
    }

    /// `None` if θ never matters.
    pub(crate) fn theta_origin(&self) -> Option<ThetaOrigin> {
        self.theta_matters_deg().map(|_| match self.pattern {
            Pattern::S1855 => ThetaOrigin::GsoArc,
            _ => ThetaOrigin::Horizontal,
        })
    }

    /// The span of φ outside which the envelopes are the same at every θ.
    pub(crate) fn theta_matters_deg(&self) -> Option<(f64, f64)> {
        match self.pattern {
            Pattern::S1855 if self.x_gso().is_some() => Some((0.0, s1855::RELAXED_TO_DEG)),
            Pattern::Bo1443 if bo1443::is_small(&self.aperture) => {
                Some((bo1443::SPILLOVER_FROM_DEG, 180.0))
            }
            Pattern::Measured(_) => Some((0.0, 180.0)),
            _ => None,
        }
    }

    /// Whether the dish's longer axis lies along the arc, so that its beam is widest across it.
    pub(crate) fn widest_across_arc(&self) -> bool {
        self.x_gso().is_some_and(|x_gso| x_gso >= self.aperture.x)
    }

    fn x_gso(&self) -> Option<f64> {
        self.rare.as_ref()?.x_gso
    }

    fn dish(&self) -> s1855::Dish {
        s1855::Dish {
            aperture: self.aperture,
            x_gso: self.x_gso(),
        }
    }
}
