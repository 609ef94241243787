//! An antenna whose path, or whose own tilt, may have any elevation between two limits.

use smallvec::{SmallVec, smallvec};

use super::{Blank, Blanks, Pointing, Ranges, Stance, WorstPointing};
use crate::antenna::{Gains, Service};
use crate::geometry::{
    ArcView, Direction, MEAN_RADIUS_KM, Span, Upright, Vector, direct_elevation_deg, geodesic,
};

/// Narrows a half turn of the arc to 10⁻⁹ rad.
const BISECTIONS: u32 = 32;

impl Stance<'_> {
    /// The path leaves at whichever elevation is nearest the beam. The gain is the greatest from
    /// that angle out to 180°, in any plane.
    pub fn at_worst(self, paths: Upright) -> (Direction, WorstPointing) {
        let leaves = self.nearest_path(paths);
        let nearest = self.toward(leaves);
        let gains = self.gains((nearest.offaxis_deg, 180.0), None);
        (
            leaves,
            WorstPointing {
                swept_to_deg: 180.0,
                theta_deg: None,
                gains,
                ..nearest
            },
        )
    }

    /// No gain along these paths is greater, wherever in its `ranges` the station stands and points.
    pub fn greatest_gains(self, paths: Upright, ranges: &Ranges) -> Gains {
        if paths.width_deg() == 0.0 && *ranges == self.station.ranges(Blanks::NONE) {
            return self.toward(paths.ends()[0]).gains;
        }
        let (least_deg, most_deg) = match self.link_beams(ranges)[..] {
            [beam] => {
                let least_deg = beam.gap_deg(paths);
                (least_deg, least_deg + beam.width_deg())
            }
            [one, other] => (one.gap_deg(paths).min(other.gap_deg(paths)), 180.0),
            [] if self.station.has_one_pointing()
                && let Some((_, axis)) = self.boresight() =>
            {
                let least_deg = paths.nearest_to(axis).1;
                (least_deg, least_deg)
            }
            _ => {
                let nearest = self.toward(self.nearest_path(paths));
                // The sweep that is reported is that of the nearest part alone.
                let is_split = self.station.rare.alternative.is_some()
                    || matches!(&self.station.pointing, Pointing::Arc(arc) if arc.spans.len() > 1);
                (
                    nearest.offaxis_deg,
                    if is_split {
                        180.0
                    } else {
                        nearest.swept_to_deg
                    },
                )
            }
        };
        self.gains((least_deg, (most_deg + paths.width_deg()).min(180.0)), None)
    }

    /// The ways in which a link may point. Empty for any other station.
    fn link_beams(self, ranges: &Ranges) -> SmallVec<[Upright; 2]> {
        let station = self.station;
        let filed = |direction: &Direction| Upright {
            elevation_deg: ranges.of(Blank::Elevation),
            ..Upright::of(*direction)
        };
        match &station.pointing {
            Pointing::Fixed(direction) if station.service() == Service::Fixed => {
                smallvec![filed(direction)]
            }
            Pointing::FarEnd(far) => {
                let (length_km, [azimuth_deg, _]) = geodesic(station.site.position, far.position);
                let (own_m, far_m) = (ranges.altitude_m(), ranges.far_altitude_m());
                let tilt_deg = |end: usize| {
                    direct_elevation_deg(
                        [own_m[1 - end], far_m[end]],
                        length_km,
                        self.k_factor * MEAN_RADIUS_KM,
                    )
                };
                let direct = Upright {
                    azimuth_deg,
                    elevation_deg: [0, 1].map(tilt_deg),
                };
                [direct]
                    .into_iter()
                    .chain(station.rare.alternative.as_deref().map(filed))
                    .collect()
            }
            _ => SmallVec::new(),
        }
    }

    fn nearest_path(self, paths: Upright) -> Direction {
        let (station, [lowest, highest]) = (self.station, paths.ends());
        let mut beams: SmallVec<[Vector; 8]> = match &station.pointing {
            &Pointing::Tracking { min_elevation_deg }
                if min_elevation_deg > lowest.elevation_deg =>
            {
                return highest;
            }
            Pointing::Arc(arc) => (arc.spans.iter())
                .flat_map(|&span| offsets_rad(&arc.view, span, lowest.right()))
                .map(|offset_rad| arc.view.toward_km(offset_rad))
                .chain(
                    [lowest, highest]
                        .into_iter()
                        .flat_map(|end| arc.nearest(end.unit())),
                )
                .collect(),
            _ => self.boresight().map(|(_, axis)| axis).into_iter().collect(),
        };
        beams.extend(station.rare.alternative.as_ref().map(|filed| filed.unit()));
        let nearest = beams.into_iter().map(|beam| paths.nearest_to(beam));
        nearest
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(lowest, |(path, _)| path)
    }
}

/// The ends of a span, and where it turns from or crosses the upright plane with this normal.
fn offsets_rad(view: &ArcView, span: Span, normal: Vector) -> SmallVec<[f64; 8]> {
    let mut marks_rad: SmallVec<[f64; 8]> = smallvec![span.west_rad, span.east_rad];
    marks_rad.extend(view.nearest_and_farthest_rad(span, normal));
    marks_rad.sort_by(f64::total_cmp);
    let is_right = |offset_rad| view.toward_km(offset_rad).dot(normal) > 0.0;
    for first in 0..marks_rad.len() - 1 {
        let (mut west_rad, mut east_rad) = (marks_rad[first], marks_rad[first + 1]);
        let starts_right = is_right(west_rad);
        if starts_right == is_right(east_rad) {
            continue;
        }
        for _ in 0..BISECTIONS {
            let middle_rad = f64::midpoint(west_rad, east_rad);
            if is_right(middle_rad) == starts_right {
                west_rad = middle_rad;
            } else {
                east_rad = middle_rad;
            }
        }
        marks_rad.push(west_rad);
    }
    marks_rad
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Filings;
    use crate::antenna::Role;

    #[test]
    fn no_elevation_in_the_range_is_nearer_or_louder() {
        const SAMPLES: u32 = 100;
        let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/sample-data/filings.db");
        let filings = Filings::open(sample).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        for station in filings.earth.iter().chain(filings.fixed.iter().step_by(7)) {
            for _ in 0..40 {
                let lowest = Direction::new(360.0 * random.f64(), 12.0 * random.f64() - 2.0);
                let width_deg = 80.0 * random.f64();
                let highest_deg = lowest.elevation_deg + width_deg;
                let stance = Stance {
                    station,
                    role: Role::Rx,
                    k_factor: 1.5,
                    shared: station.band,
                    aim: None,
                };
                let (_, worst) = stance.at_worst(Upright {
                    azimuth_deg: lowest.azimuth_deg,
                    elevation_deg: [lowest.elevation_deg, highest_deg],
                });
                let mut least_deg = f64::INFINITY;
                for step in 0..=SAMPLES {
                    let raised_deg = width_deg * f64::from(step) / f64::from(SAMPLES);
                    let path =
                        Direction::new(lowest.azimuth_deg, lowest.elevation_deg + raised_deg);
                    let tried = station.worst_pointing(Role::Rx, path, 1.5);
                    least_deg = least_deg.min(tried.offaxis_deg);
                    assert!(
                        tried.gains.copolar_dbi <= worst.gains.copolar_dbi + 1e-6,
                        "{} toward {path:?}",
                        station.id
                    );
                }
                let slack_deg = least_deg - worst.offaxis_deg;
                let most_deg = width_deg / f64::from(SAMPLES);
                assert!((-1e-6..=most_deg).contains(&slack_deg), "{}", station.id);
            }
        }
    }
}
