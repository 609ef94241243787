//! One station's contour in one direction.

use super::parameters::Parameters;
use super::point::{Point, Tracer};
use super::remarks::{Remarks, Weight};
use super::{Settings, doing};
use crate::Result;
use crate::antenna::Role;
use crate::geometry::{Direction, Position, geodesic};
use crate::job::horizon::{LEVEL, View, views};
use crate::propagation::Terrain;
use crate::station::{Blank, Station};

pub(super) struct Contour<'a> {
    pub station: &'a Station,
    pub role: Role,
    pub parameters: Vec<Parameters>,
    /// At each step, from north.
    pub points: Vec<Point>,
    /// Under the lowest beams, where the gain may peak between two steps.
    peaks: Vec<Point>,
}

/// The station on the tallest mast that it could have, if it files none. Hills shield that less.
fn raised(station: &Station) -> Option<Station> {
    let mut raised = station.blanks.has(Blank::Height).then(|| station.clone())?;
    [_, raised.site.height_m] = Blank::Height.range(station.service());
    Some(raised)
}

impl<'a> Contour<'a> {
    /// `None` if a figure is lacking, and then the remarks say which.
    pub fn trace(
        station: &'a Station,
        role: Role,
        settings: &Settings<'_>,
        remarks: &mut Remarks,
    ) -> Result<Option<Self>> {
        let parameters = settings.given.parameters(station, role, remarks);
        if parameters.is_empty() {
            return Ok(None);
        }
        let tracer = Tracer::new(station, role, &parameters, settings, remarks);
        let (terrain, k_factor) = (settings.terrain, settings.k_factor);
        let raised = raised(station).filter(|_| terrain.is_some());
        if let Some(Station { site, .. }) = &raised {
            let text = format!(
                "no height_m, so each azimuth has the worse horizon of 0 and {} m above the terrain",
                site.height_m
            );
            remarks.add(Weight::Warning, text);
        }
        let points_at = |azimuths_deg: &[f64]| -> Result<_> {
            let views_of = |station| views(station, role, azimuths_deg, terrain, k_factor);
            let ((views, doubt), from_above) = (
                views_of(station)?,
                raised.as_ref().map(views_of).transpose()?,
            );
            let point = |(step, view): (usize, &View)| {
                let radial =
                    (settings.zoning).radial(&station.site, azimuths_deg[step], terrain)?;
                let other = (from_above.as_ref())
                    .map(|(views, _)| tracer.point(&views[step], radial.clone()));
                Ok(other
                    .into_iter()
                    .fold(tracer.point(view, radial), Point::worse))
            };
            let points = views.iter().enumerate().map(point);
            Ok((points.collect::<Result<_>>()?, doubt))
        };
        let (points, doubt) = points_at(&settings.azimuths_deg)?;
        let lowest = tracer.beams.iter().take(2);
        let (peaks, _) = points_at(&Vec::from_iter(lowest.map(|beam| beam.azimuth_deg)))?;
        if let Some(doubt) = doubt {
            remarks.add(Weight::Warning, doubt);
        } else if terrain.is_none() && station.rare.horizon.is_none() {
            remarks.add(Weight::Note, LEVEL);
        }
        if let Some(notice) = terrain.and_then(Terrain::notice) {
            remarks.add(Weight::Note, notice);
        }
        let contour = Self {
            station,
            role,
            parameters,
            points,
            peaks,
        };
        contour.warn(remarks);
        Ok(Some(contour))
    }

    /// The peaks that stand well out from the steps on either side.
    fn overlooked(&self) -> impl Iterator<Item = &Point> {
        const BY_KM: f64 = 5.0;
        (self.peaks.iter())
            .filter(|it| it.distance_km() > self.beside_km(it.azimuth_deg()).0 + BY_KM)
    }

    /// What a map joins, from north.
    pub fn corners(&self) -> Vec<&Point> {
        let mut corners = Vec::from_iter(self.points.iter().chain(self.overlooked()));
        corners.sort_by(|a, b| a.azimuth_deg().total_cmp(&b.azimuth_deg()));
        corners
    }

    fn warn(&self, remarks: &mut Remarks) {
        for peak in self.overlooked() {
            let (azimuth_deg, distance_km) = (peak.azimuth_deg(), peak.distance_km());
            let text = format!(
                "the {} contour reaches {distance_km:.0} km at azimuth {azimuth_deg:.1}°, which the table shows only with a finer --step",
                doing(self.role)
            );
            remarks.add(Weight::Warning, text);
        }
        if let Some((point, margin_db @ ..0.0)) = self.least_eirp_margin() {
            let text = format!(
                "the EIRP toward the horizon is {:.1} dB over its limit at azimuth {:.1}°",
                -margin_db,
                point.azimuth_deg()
            );
            remarks.add(Weight::Warning, text);
        }
    }

    pub fn least_eirp_margin(&self) -> Option<(&Point, f64)> {
        (self.points.iter().chain(&self.peaks))
            .filter_map(|point| Some((point, point.eirp_margin_db()?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The least and the greatest distance.
    pub fn span_km(&self) -> (f64, f64) {
        let distances_km = self.corners().into_iter().map(Point::distance_km);
        distances_km.fold((f64::MAX, 0.0), |span, km| (span.0.min(km), span.1.max(km)))
    }

    /// The greater distance of the steps on either side, and the place of the later one.
    fn beside_km(&self, azimuth_deg: f64) -> (f64, usize) {
        let next = (self.points).partition_point(|point| point.azimuth_deg() <= azimuth_deg);
        let distance_km = |at: usize| self.points[at % self.points.len()].distance_km();
        (distance_km(next - 1).max(distance_km(next)), next)
    }

    /// The distance and azimuth of a place, if it is inside or within a margin. Between two steps
    /// the contour is taken at its greatest.
    pub fn holds(&self, at: Position, margin_km: f64) -> Option<(f64, f64)> {
        let (distance_km, [azimuth_deg, _]) = geodesic(self.station.site.position, at);
        let azimuth_deg = Direction::new(azimuth_deg, 0.0).azimuth_deg;
        let (beside_km, sector) = self.beside_km(azimuth_deg);
        let peaks = (self.peaks.iter()).filter(|it| self.beside_km(it.azimuth_deg()).1 == sector);
        let reach_km = peaks.map(Point::distance_km).fold(beside_km, f64::max);
        (distance_km <= reach_km + margin_km).then_some((distance_km, azimuth_deg))
    }
}
