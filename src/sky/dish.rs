//! An earth station as satellites see it.

use smallvec::SmallVec;

use super::catalogue::Satellite;
use crate::antenna::{Antenna, Envelope, Note, Pattern, Role, Spec};
use crate::geometry::{ArcView, Direction, Ellipsoid, LocalFrame, Vector};
use crate::station::{Pointing, Station};

/// Which of a station's two patterns applies to a satellite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Toward {
    Geostationary,
    Other,
}

impl Toward {
    pub fn of(satellite: &Satellite) -> Self {
        match satellite.orbit.shape().is_geostationary() {
            true => Self::Geostationary,
            false => Self::Other,
        }
    }

    /// The antenna that a station has toward such a satellite, and what had to be assumed of it.
    pub fn antenna(self, station: &Station, notes: &mut Vec<Note>) -> Antenna {
        let Some(filed) = &station.rare.filed_antenna else {
            return station.antenna.clone();
        };
        let pattern = match self {
            Self::Geostationary => Pattern::S1855,
            Self::Other => Pattern::S1428,
        };
        let spec = Spec {
            pattern,
            ..Spec::clone(filed)
        };
        Antenna::new(&spec, notes).unwrap_or_else(|mut note| {
            note.message += &format!("; {} is used", station.antenna.pattern());
            notes.push(note);
            station.antenna.clone()
        })
    }
}

/// The angles and gains toward one satellite.
#[derive(Clone, Copy, Debug)]
pub(super) struct Look {
    pub offaxis_deg: f64,
    pub theta_deg: Option<f64>,
    pub gain_dbi: f64,
    pub discrimination_db: f64,
    pub xpol_gain_dbi: Option<f64>,
}

impl Look {
    /// Between equal gains, the smaller angle counts as louder.
    pub fn is_louder(&self, other: &Self) -> bool {
        (self.gain_dbi, other.offaxis_deg) > (other.gain_dbi, self.offaxis_deg)
    }

    /// The smaller angle and the greater gains.
    fn worse(self, other: Self) -> Self {
        let louder = if other.is_louder(&self) { other } else { self };
        Self {
            offaxis_deg: self.offaxis_deg.min(other.offaxis_deg),
            xpol_gain_dbi: (self.xpol_gain_dbi.zip(other.xpol_gain_dbi)).map(|(a, b)| a.max(b)),
            ..louder
        }
    }
}

/// One way in which a dish points: local unit vectors along the boresight and toward θ = 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Aim {
    pub axis: Vector,
    pub theta_origin: Vector,
}

pub(super) struct Dish {
    /// With the antenna for one kind of satellite.
    pub station: Station,
    pub view: ArcView,
    /// Empty for a dish that sweeps an arc or tracks.
    pub aims: SmallVec<[Aim; 2]>,
    /// The co-polar pattern in each role that the station has, where θ does not matter.
    envelopes: SmallVec<[(Role, Envelope); 2]>,
    xpol: Option<Envelope>,
}

pub(super) fn frame_of(station: &Station, earth: Ellipsoid) -> LocalFrame {
    earth.frame_at(station.site.position, station.site.altitude_m())
}

impl Dish {
    pub fn new(filed: &Station, toward: Toward, earth: Ellipsoid) -> Self {
        let view = ArcView::from_site(&filed.site, earth);
        let mut station = Station {
            antenna: toward.antenna(filed, &mut Vec::new()),
            ..filed.clone()
        };
        let boresights = match &mut station.pointing {
            Pointing::Fixed(direction) => [Some(*direction), None],
            Pointing::Satellite(satellite) => [
                Some(view.look(view.offset_rad(satellite.lon_deg))),
                station.rare.alternative.as_deref().copied(),
            ],
            Pointing::Arc(arc) => {
                arc.view = view;
                [None, None]
            }
            _ => [None, None],
        };
        let aim = |boresight: Direction| Aim {
            axis: boresight.unit(),
            theta_origin: (station.theta_origin(boresight)).unwrap_or(boresight.right()),
        };
        let roles = [Role::Tx, Role::Rx].into_iter();
        Self {
            view,
            aims: boresights.into_iter().flatten().map(aim).collect(),
            envelopes: (roles.filter(|&role| station.acts_as(role)))
                .map(|role| (role, station.antenna.envelope(role, 0.0)))
                .collect(),
            xpol: station.antenna.xpol_envelope(),
            station,
        }
    }

    /// Toward a local vector, at its worst over the ways in which the dish may point.
    pub fn look(&self, local: Vector) -> Look {
        let aimed = self.aims.iter().map(|aim| self.look_along(aim, local));
        aimed.reduce(Look::worse).unwrap_or_else(|| {
            // Only a link's boresight depends on refraction.
            let (toward, k_factor) = (Direction::of(local), 1.0);
            self.over_roles(|role, _| {
                let worst = self.station.worst_pointing(role, toward, k_factor);
                let gains = (worst.gains.copolar_dbi, worst.gains.xpol_dbi);
                self.complete(worst.offaxis_deg, worst.theta_deg, gains)
            })
        })
    }

    pub fn look_along(&self, aim: &Aim, local: Vector) -> Look {
        let offaxis_deg = aim.axis.angle_to_deg(local);
        let theta_deg = local.plane_angle_deg(aim.axis, aim.theta_origin);
        self.over_roles(|role, envelope| {
            let gains = if self.theta_matters(offaxis_deg) {
                let gains = self.station.antenna.gains(role, offaxis_deg, theta_deg);
                (gains.copolar_dbi, gains.xpol_dbi)
            } else {
                let xpol_dbi = self.xpol.as_ref().map(|xpol| xpol.gain_dbi(offaxis_deg));
                let defined = |gain_dbi: &f64| !gain_dbi.is_nan();
                (envelope.gain_dbi(offaxis_deg), xpol_dbi.filter(defined))
            };
            self.complete(offaxis_deg, Some(theta_deg), gains)
        })
    }

    pub fn theta_matters(&self, offaxis_deg: f64) -> bool {
        let span_deg = self.station.antenna.theta_matters_deg();
        span_deg.is_some_and(|(from_deg, to_deg)| (from_deg..=to_deg).contains(&offaxis_deg))
    }

    fn over_roles(&self, look: impl Fn(Role, &Envelope) -> Look) -> Look {
        let in_role = |(role, envelope): &(Role, Envelope)| look(*role, envelope);
        let others = self.envelopes[1..].iter().map(in_role);
        others.fold(in_role(&self.envelopes[0]), Look::worse)
    }

    fn complete(
        &self,
        offaxis_deg: f64,
        theta_deg: Option<f64>,
        (gain_dbi, xpol_gain_dbi): (f64, Option<f64>),
    ) -> Look {
        Look {
            offaxis_deg,
            theta_deg,
            gain_dbi,
            discrimination_db: self.station.antenna.max_gain_dbi() - gain_dbi,
            xpol_gain_dbi,
        }
    }
}
