//! How a station looks from one direction: its off-axis angle and gain at their worst over every
//! way in which it may point. Double precision.

use std::cell::{Cell, OnceCell, RefCell};

use super::{Arc, Band, Pointing, Station};
use crate::antenna::{Envelopes, Gains, Role, ThetaOrigin};
use crate::geometry::{ArcView, Direction, Span, Vector, WGS84};

#[derive(Clone, Copy, Debug)]
pub(crate) struct WorstPointing {
    /// The smallest over the pointings.
    pub offaxis_deg: f64,
    /// The pointing that gives it.
    pub nearest: Direction,
    /// The longitude of that pointing, if it is at a place on the geostationary arc.
    pub sat_lon_deg: Option<f64>,
    /// The largest, where the antenna sweeps through every angle between; otherwise the smallest.
    pub swept_to_deg: f64,
    /// The plane angle used. `None` if the pattern has none, or if the worst of all was taken.
    pub theta_deg: Option<f64>,
    /// The greatest over the pointings.
    pub gains: Gains,
}

impl WorstPointing {
    fn worse(self, other: Self) -> Self {
        let nearer = if other.offaxis_deg < self.offaxis_deg {
            other
        } else {
            self
        };
        let louder = if other.gains.copolar_dbi > self.gains.copolar_dbi {
            other
        } else {
            self
        };
        let xpol_dbi = self
            .gains
            .xpol_dbi
            .zip(other.gains.xpol_dbi)
            .map(|(a, b)| a.max(b));
        Self {
            theta_deg: louder.theta_deg,
            gains: Gains {
                xpol_dbi,
                ..louder.gains
            },
            ..nearer
        }
    }
}

impl Station {
    /// How a path of this length leaves, once any surveyed horizon is allowed for.
    pub fn over_horizon(&self, path: Direction, length_km: f64) -> Direction {
        self.rare
            .horizon
            .as_ref()
            .map_or(path, |horizon| horizon.raise(path, length_km))
    }

    /// Over the whole of its band.
    pub fn worst_pointing(&self, role: Role, toward: Direction, k_factor: f64) -> WorstPointing {
        Stance {
            station: self,
            role,
            k_factor,
            shared: self.band,
            aim: None,
        }
        .toward(toward)
    }

    /// The local direction from which the pattern measures θ, if it has one.
    pub fn theta_origin(&self, boresight: Direction) -> Option<Vector> {
        self.antenna.theta_origin().map(|origin| match origin {
            ThetaOrigin::Horizontal => boresight.right(),
            ThetaOrigin::GsoArc => {
                let view = ArcView::from_site(&self.site, WGS84);
                view.tangent(view.nearest_and_farthest_rad(Span::WHOLE, boresight.unit())[0])
            }
        })
    }
}

/// What all the pairs of a station in one role have in common.
pub(crate) struct Aim {
    /// Where there is exactly one, and its unit vector.
    boresight: Option<(Direction, Vector)>,
    /// Of that boresight, once it is wanted.
    theta_origin: OnceCell<Option<Vector>>,
    envelopes: Option<Envelopes>,
    /// The channels at the far end all lie in one direction.
    latest: RefCell<Option<Answer>>,
    /// Whether a gain has depended on the shared band since this was last cleared.
    band_mattered: Cell<bool>,
}

struct Answer {
    toward: Direction,
    /// `None` if it holds for any.
    shared: Option<Band>,
    worst: WorstPointing,
}

impl Aim {
    pub fn new(station: &Station, role: Role, k_factor: f64) -> Self {
        Self {
            boresight: (station.pointing.boresight(&station.site, k_factor)).map(with_unit),
            theta_origin: OnceCell::new(),
            envelopes: station.antenna.envelopes(role),
            latest: RefCell::new(None),
            band_mattered: Cell::new(false),
        }
    }
}

fn with_unit(direction: Direction) -> (Direction, Vector) {
    (direction, direction.unit())
}

/// A station at one end of a pair.
#[derive(Clone, Copy)]
pub(crate) struct Stance<'a> {
    pub station: &'a Station,
    pub role: Role,
    /// Matters only to a link, whose boresight is the ray to its far end.
    pub k_factor: f64,
    /// The overlap of the two bands.
    pub shared: Band,
    /// Only saves time.
    pub aim: Option<&'a Aim>,
}

impl Stance<'_> {
    /// The greatest over a range of φ.
    pub fn gains(self, phi_deg: (f64, f64), theta_deg: Option<f64>) -> Gains {
        let (antenna, shared_mhz) = (
            &self.station.antenna,
            (self.shared.low_mhz, self.shared.high_mhz),
        );
        if let Some(aim) = self.aim.filter(|_| antenna.frequency_matters(phi_deg)) {
            aim.band_mattered.set(true);
        }
        let known = self.aim.and_then(|aim| aim.envelopes.as_ref());
        antenna.shared_gains((self.role, known), phi_deg, theta_deg, shared_mhz)
    }

    /// Whether the angle from a path over the smooth Earth to its boresight settles the gains.
    pub fn depends_on_offaxis_alone(self) -> bool {
        let station = self.station;
        station.has_one_pointing()
            && station.rare.horizon.is_none()
            && station.antenna.theta_matters_deg().is_none()
    }

    pub(super) fn boresight(self) -> Option<(Direction, Vector)> {
        let station = self.station;
        let solve = || (station.pointing.boresight(&station.site, self.k_factor)).map(with_unit);
        self.aim.map_or_else(solve, |aim| aim.boresight)
    }

    #[inline]
    pub fn toward(self, toward: Direction) -> WorstPointing {
        let Some(aim) = self.aim else {
            return self.worst_toward(toward);
        };
        let mut latest = aim.latest.borrow_mut();
        let holds = |answer: &Answer| {
            answer.toward == toward && answer.shared.is_none_or(|band| band == self.shared)
        };
        if let Some(answer) = latest.as_ref().filter(|answer| holds(answer)) {
            return answer.worst;
        }
        aim.band_mattered.set(false);
        let worst = self.worst_toward(toward);
        let shared = aim.band_mattered.get().then_some(self.shared);
        *latest = Some(Answer {
            toward,
            shared,
            worst,
        });
        worst
    }

    fn worst_toward(self, toward: Direction) -> WorstPointing {
        let path = toward.unit();
        let along = |boresight| self.worst_along(with_unit(boresight), path);
        let as_filed = || self.worst_along(self.boresight().unwrap_or((toward, path)), path);
        let worst = match &self.station.pointing {
            Pointing::Satellite(satellite) => WorstPointing {
                sat_lon_deg: Some(satellite.lon_deg),
                ..as_filed()
            },
            Pointing::Arc(arc) => {
                let over = |span| self.worst_over(arc, span, path);
                arc.spans[1..]
                    .iter()
                    .fold(over(arc.spans[0]), |worst, &span| worst.worse(over(span)))
            }
            &Pointing::Tracking { min_elevation_deg } => {
                // Nearest straight above the path, and farthest straight behind it.
                let offaxis_deg = (min_elevation_deg - toward.elevation_deg).max(0.0);
                let swept_to_deg = 180.0 - (min_elevation_deg + toward.elevation_deg).max(0.0);
                WorstPointing {
                    offaxis_deg,
                    nearest: Direction::new(toward.azimuth_deg, toward.elevation_deg + offaxis_deg),
                    sat_lon_deg: None,
                    swept_to_deg,
                    theta_deg: None,
                    gains: self.gains((offaxis_deg, swept_to_deg), None),
                }
            }
            // A measured pattern need not peak on its boresight.
            Pointing::Unknown => {
                let (worst, anywhere) = (along(toward), self.gains((0.0, 180.0), None));
                let gains = Gains {
                    xpol_dbi: worst.gains.xpol_dbi,
                    ..anywhere
                };
                if gains.copolar_dbi > worst.gains.copolar_dbi {
                    WorstPointing {
                        gains,
                        swept_to_deg: 180.0,
                        ..worst
                    }
                } else {
                    worst
                }
            }
            Pointing::Fixed(_) | Pointing::FarEnd(_) => as_filed(),
        };
        (self.station.rare.alternative.as_deref()).map_or(worst, |&filed| worst.worse(along(filed)))
    }

    fn worst_along(self, (boresight, axis): (Direction, Vector), path: Vector) -> WorstPointing {
        let offaxis_deg = axis.angle_to_deg(path);
        let find = || self.station.theta_origin(boresight);
        let origin = match self
            .aim
            .filter(|aim| aim.boresight == Some((boresight, axis)))
        {
            Some(aim) => *aim.theta_origin.get_or_init(find),
            None => find(),
        };
        let theta_deg = origin.map(|origin| path.plane_angle_deg(axis, origin));
        WorstPointing {
            offaxis_deg,
            nearest: boresight,
            sat_lon_deg: None,
            swept_to_deg: offaxis_deg,
            theta_deg,
            gains: self.gains((offaxis_deg, offaxis_deg), theta_deg),
        }
    }

    fn worst_over(self, arc: &Arc, span: Span, path: Vector) -> WorstPointing {
        let extremes_rad = arc.view.nearest_and_farthest_rad(span, path);
        let [nearest, farthest] =
            extremes_rad.map(|offset_rad| arc.view.toward_km(offset_rad).unit());
        let (offaxis_deg, swept_to_deg) = (nearest.angle_to_deg(path), farthest.angle_to_deg(path));
        // Moving along the arc away from the nearest point raises φ and turns θ toward the arc. For
        // a dish that is widest along the arc both lower the gain, so that point's θ is the worst.
        let antenna = &self.station.antenna;
        let follows_arc =
            antenna.theta_origin() == Some(ThetaOrigin::GsoArc) && antenna.widest_across_arc();
        let theta_deg =
            follows_arc.then(|| path.plane_angle_deg(nearest, arc.view.tangent(extremes_rad[0])));
        WorstPointing {
            offaxis_deg,
            nearest: Direction::of(nearest),
            sat_lon_deg: Some(arc.view.sat_lon_deg(extremes_rad[0])),
            swept_to_deg,
            theta_deg,
            gains: self.gains((offaxis_deg, swept_to_deg), theta_deg),
        }
    }
}
