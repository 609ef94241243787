//! The share of its boresight gain that a station has toward a satellite: G(φ) / Gmax.

use super::angle_table::{AngleTable, angle_deg};
use super::power_ratio;
use super::sky_grid::SkyGrid;
use crate::antenna::{Antenna, Envelope, Pattern, Role};
use crate::geometry::Vector;
use crate::sky::dish::{Aim, Dish};
use crate::sky::nearest_arc::NearestArc;
use crate::station::Pointing;

pub(super) struct Receiver {
    dish: Dish,
    reach: Reach,
    /// Where θ does not matter.
    envelope: Envelope,
    table: AngleTable,
    /// For the spillover of a small BO.1443 dish, which depends on θ and fills most of the sky.
    spillover: Option<SkyGrid>,
}

/// How near the boresight can come to a satellite.
enum Reach {
    Aimed,
    Arc(Box<NearestArc>),
    /// The sine and cosine of its least elevation.
    Above((f64, f64)),
}

impl Receiver {
    pub fn new(dish: Dish) -> Self {
        let reach = match &dish.station.pointing {
            Pointing::Arc(arc) => Reach::Arc(Box::new(NearestArc::new(&arc.view, &arc.spans))),
            Pointing::Tracking { min_elevation_deg } => {
                Reach::Above(min_elevation_deg.to_radians().sin_cos())
            }
            _ => Reach::Aimed,
        };
        let antenna = &dish.station.antenna;
        let spills = *antenna.pattern() == Pattern::Bo1443 && antenna.theta_origin().is_some();
        Self {
            envelope: antenna.envelope(Role::Rx, 0.0),
            spillover: (spills && dish.aims.len() == 1).then(SkyGrid::new),
            dish,
            reach,
            table: AngleTable::new(),
        }
    }

    /// Toward a local unit vector, at its greatest over the ways in which the dish may point.
    #[inline(always)]
    pub fn gain_ratio(&mut self, direction: Vector) -> f64 {
        let up = direction.0[2];
        let nearest_cosine = match self.reach {
            Reach::Aimed => return self.aimed(direction),
            Reach::Arc(ref arc) => arc.cosine(direction),
            Reach::Above((sin, _)) if up >= sin => return 1.0,
            Reach::Above((sin, cos)) => up * sin + (1.0 - up * up).sqrt() * cos,
        };
        let antenna = &self.dish.station.antenna;
        let at_or_beyond = |phi_deg| {
            let gains = antenna.pair_gains(Role::Rx, (phi_deg, 180.0), None);
            ratio(antenna, gains.copolar_dbi)
        };
        (self.table)
            .get(nearest_cosine, |phi_deg| Some(at_or_beyond(phi_deg)))
            .unwrap_or_else(|| at_or_beyond(angle_deg(nearest_cosine)))
    }

    #[inline(always)]
    fn aimed(&mut self, direction: Vector) -> f64 {
        let mut greatest = 0.0;
        for place in 0..self.dish.aims.len() {
            let aim = &self.dish.aims[place];
            let at_any_theta = |phi_deg| {
                let known = !self.dish.theta_matters(phi_deg);
                known.then(|| ratio(&self.dish.station.antenna, self.envelope.gain_dbi(phi_deg)))
            };
            let gain = match self.table.get(aim.axis.dot(direction), at_any_theta) {
                Some(gain) => gain,
                None => self.off_the_table(*aim, direction),
            };
            greatest = gain.max(greatest);
        }
        greatest
    }

    fn off_the_table(&mut self, aim: Aim, direction: Vector) -> f64 {
        let antenna = &self.dish.station.antenna;
        let phi_deg = |direction| angle_deg(aim.axis.dot(direction));
        let by_theta = |direction: Vector| {
            let phi_deg = phi_deg(direction);
            self.dish.theta_matters(phi_deg).then(|| {
                let theta_deg = direction.plane_angle_deg(aim.axis, aim.theta_origin);
                antenna.gains(Role::Rx, phi_deg, theta_deg).copolar_dbi
            })
        };
        let gain_dbi = (self.spillover.as_mut())
            .and_then(|grid| grid.get(direction, by_theta))
            .or_else(|| by_theta(direction))
            .unwrap_or_else(|| self.envelope.gain_dbi(phi_deg(direction)));
        ratio(antenna, gain_dbi)
    }
}

fn ratio(antenna: &Antenna, gain_dbi: f64) -> f64 {
    power_ratio(gain_dbi - antenna.max_gain_dbi())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::antenna::{Service, Spec};
    use crate::geometry::Direction;

    #[test]
    fn the_grid_follows_the_spillover_of_bo_1443_to_five_thousandths_of_a_decibel() {
        let spec = Spec {
            pattern: Pattern::Bo1443,
            service: Service::Earth,
            freq_mhz: 12_000.0,
            diameter_m: Some(0.45),
            gain_dbi: None,
            beamwidth_deg: None,
            d_gso_m: None,
            xpd_db: None,
        };
        let antenna = Antenna::new(&spec, &mut Vec::new()).unwrap();
        let mut random = fastrand::Rng::with_seed(5);
        let mut anywhere =
            || Direction::new(random.f64() * 360.0, random.f64().asin().to_degrees());
        let (mut served, mut worst_db) = (0, 0.0_f64);
        for _ in 0..8 {
            let boresight = anywhere();
            let gain_dbi = |direction: Vector| {
                let phi_deg = direction.angle_to_deg(boresight.unit());
                let theta_deg = direction.plane_angle_deg(boresight.unit(), boresight.right());
                (phi_deg >= 50.0).then(|| antenna.envelope(Role::Rx, theta_deg).gain_dbi(phi_deg))
            };
            let mut grid = SkyGrid::new();
            for _ in 0..4000 {
                let direction = anywhere().unit();
                if let Some((found, exact)) = grid.get(direction, gain_dbi).zip(gain_dbi(direction))
                {
                    served += 1;
                    worst_db = worst_db.max((found - exact).abs());
                }
            }
        }
        assert!(served > 18_000 && worst_db < 0.005, "{served}, {worst_db}");
    }
}
