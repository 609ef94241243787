//! Choosing among the pointing columns that a record fills in.

use super::reader::{Checked, Reader};
use super::{
    AZIMUTH_DEG_RANGE, GROUND_M_RANGE, HEIGHT_M_RANGE, LAT_DEG_RANGE, LON_DEG_RANGE, Rules,
};
use crate::filings::columns::*;
use crate::geometry::{
    ArcView, CO_SITED_KM, Direction, MAX_PATH_KM, Path, Position, Site, Span, WGS84, geodesic,
    wrap_180_deg,
};
use crate::station::{Arc, Blank, Blanks, Pointing, Satellite};

const ELEVATION_DEG_RANGE: (f64, f64) = (-90.0, 90.0);
/// Two filed directions farther apart than this contradict each other.
const AGREEMENT_DEG: f64 = 2.0;

/// A satellite farther than this from a filed arc is not on it.
const ON_ARC_DEG: f64 = 1e-3;

pub(super) struct Aim {
    pub pointing: Pointing,
    pub alternative: Option<Direction>,
    pub blanks: Blanks,
}

impl From<Pointing> for Aim {
    fn from(pointing: Pointing) -> Self {
        Self {
            pointing,
            alternative: None,
            blanks: Blanks::NONE,
        }
    }
}

pub(super) fn of_earth_station(record: &mut Reader<'_>, site: &Site) -> Checked<Aim> {
    let azimuth_deg = record.number(AZIMUTH_DEG, AZIMUTH_DEG_RANGE)?;
    let elevation_deg = record.number(ELEVATION_DEG, ELEVATION_DEG_RANGE)?;
    let filed = azimuth_deg
        .zip(elevation_deg)
        .map(|(azimuth, elevation)| Direction::new(azimuth, elevation));
    let min_elevation_deg = record.number(MIN_ELEVATION_DEG, (-10.0, 90.0))?;
    let sat_lon_deg = record.number(SAT_LON_DEG, LON_DEG_RANGE)?;
    let view = ArcView::from_site(site, WGS84);

    match (
        record.number(ARC_WEST_DEG, LON_DEG_RANGE)?,
        record.number(ARC_EAST_DEG, LON_DEG_RANGE)?,
    ) {
        (Some(west_deg), Some(east_deg)) => {
            let floor_deg = min_elevation_deg.unwrap_or(0.0);
            let spans = view.visible(west_deg, east_deg, floor_deg);
            // A satellite in sight serves where none of the arc is.
            let in_sight = sat_lon_deg
                .map(|lon_deg| view.offset_rad(lon_deg))
                .filter(|&rad| view.look(rad).elevation_deg >= 0.0);
            if spans.is_empty() && in_sight.is_none() {
                let why = format!(
                    "the arc from {west_deg}° to {east_deg}° is all below {floor_deg}° of elevation"
                );
                return instead(record, ARC_WEST_DEG, why, filed);
            }
            let mut arc = Arc { view, spans };
            let is_off = |arc: &Arc, direction: Direction, by_deg: f64| {
                arc.nearest(direction.unit())
                    .all(|point| point.angle_to_deg(direction.unit()) > by_deg)
            };
            let arc_is = || {
                format!(
                    "the usable part of the arc from {west_deg}° to {east_deg}°; the worse of the two is used"
                )
            };
            if let Some(rad) = in_sight.filter(|&rad| is_off(&arc, view.look(rad), ON_ARC_DEG)) {
                record.warn(
                    SAT_LON_DEG,
                    format!("the satellite is outside {}", arc_is()),
                );
                arc.spans.push(Span {
                    west_rad: rad,
                    east_rad: rad,
                });
            }
            let alternative = filed.filter(|&filed| is_off(&arc, filed, AGREEMENT_DEG));
            if alternative.is_some() {
                record.warn(
                    AZIMUTH_DEG,
                    format!("azimuth_deg and elevation_deg point away from {}", arc_is()),
                );
            }
            return Ok(Aim {
                alternative,
                ..Pointing::Arc(Box::new(arc)).into()
            });
        }
        // Half an arc says that the dish moves but not how far, so no other column is safe to use.
        (Some(_), None) => return Err(record.finding(ARC_EAST_DEG, "required with arc_west_deg")),
        (None, Some(_)) => return Err(record.finding(ARC_WEST_DEG, "required with arc_east_deg")),
        (None, None) => {}
    }

    if let Some(lon_deg) = sat_lon_deg {
        let look = view.look(view.offset_rad(lon_deg));
        if look.elevation_deg < 0.0 {
            let why = format!(
                "the satellite is {:.1}° below the horizon",
                -look.elevation_deg
            );
            return instead(record, SAT_LON_DEG, why, filed);
        }
        // Half a direction can disagree too.
        let filed = Direction::new(
            azimuth_deg.unwrap_or(look.azimuth_deg),
            elevation_deg.unwrap_or(look.elevation_deg),
        );
        let alternative =
            Some(filed).filter(|filed| filed.unit().angle_to_deg(look.unit()) > AGREEMENT_DEG);
        if alternative.is_some() {
            let spelled = |deg: Option<f64>| deg.map_or("blank".into(), |deg| deg.to_string());
            let message = format!(
                "sat_lon_deg {lon_deg} is at azimuth {:.1}°, elevation {:.1}°, but azimuth_deg is {} and elevation_deg {}; the worse of the two is used",
                look.azimuth_deg,
                look.elevation_deg,
                spelled(azimuth_deg),
                spelled(elevation_deg)
            );
            record.warn(SAT_LON_DEG, message);
        }
        return Ok(Aim {
            alternative,
            ..Pointing::Satellite(Box::new(Satellite { lon_deg, look })).into()
        });
    }

    match (filed, min_elevation_deg) {
        (Some(direction), _) => Ok(Pointing::Fixed(direction).into()),
        (None, Some(min_elevation_deg)) => Ok(Pointing::Tracking { min_elevation_deg }.into()),
        (None, None) => Err(record.finding(
            if azimuth_deg.is_some() { ELEVATION_DEG } else { AZIMUTH_DEG },
            "no pointing: give an arc, sat_lon_deg, azimuth_deg with elevation_deg, or min_elevation_deg",
        )),
    }
}

/// Falls back on the filed azimuth and elevation, and without them rejects the record.
fn instead(
    record: &mut Reader<'_>,
    field: usize,
    why: String,
    filed: Option<Direction>,
) -> Checked<Aim> {
    let Some(direction) = filed else {
        return Err(record.finding(field, why));
    };
    record.warn(
        field,
        format!("{why}; azimuth_deg and elevation_deg are used"),
    );
    Ok(Pointing::Fixed(direction).into())
}

/// Never rejects: a link with no usable direction can still be screened at its full gain.
#[inline(always)]
pub(super) fn of_fixed_station(record: &mut Reader<'_>, site: &Site, rules: &Rules) -> Aim {
    let azimuth_deg = record.number(AZIMUTH_DEG, AZIMUTH_DEG_RANGE);
    let elevation_deg = record.number(ELEVATION_DEG, ELEVATION_DEG_RANGE);
    let far_end = far_end(record, site, rules);
    if let Ok(Some((far, blanks))) = far_end {
        let filed =
            [(AZIMUTH_DEG, azimuth_deg), (ELEVATION_DEG, elevation_deg)].map(|(field, filed)| {
                filed.unwrap_or_else(|fault| {
                    record.warn(field, format!("{}; the far end is used", fault.message));
                    None
                })
            });
        let alternative = contrary(record, [site, &far], filed);
        let blanks = blanks.with(
            Blank::Elevation,
            alternative.is_some() && filed[1].is_none(),
        );
        return Aim {
            pointing: Pointing::FarEnd(far),
            alternative,
            blanks,
        };
    }

    let filed = azimuth_deg.and_then(|azimuth_deg| Ok(azimuth_deg.zip(Some(elevation_deg?))));
    let (aim, outcome) = match filed {
        Ok(Some((azimuth_deg, elevation_deg))) => {
            let pointing =
                Pointing::Fixed(Direction::new(azimuth_deg, elevation_deg.unwrap_or(0.0)));
            let blanks = Blanks::NONE.with(Blank::Elevation, elevation_deg.is_none());
            (
                Aim {
                    blanks,
                    ..pointing.into()
                },
                "azimuth_deg is used",
            )
        }
        _ => (
            Pointing::Unknown.into(),
            "taken to point straight at each other station",
        ),
    };
    let mut fault = match (far_end, filed) {
        (Err(fault), _) | (_, Err(fault)) => fault,
        (_, Ok(None)) => record.finding(AZIMUTH_DEG, "no far end and no azimuth"),
        (_, Ok(Some(_))) => return aim,
    };
    fault.message = format!("{}; {outcome}", fault.message).into();
    record.warnings.push(*fault);
    aim
}

/// The filed azimuth and elevation, if either disagrees with the ray to the far end.
fn contrary(
    record: &mut Reader<'_>,
    ends: [&Site; 2],
    filed_deg: [Option<f64>; 2],
) -> Option<Direction> {
    if filed_deg == [None; 2] {
        return None;
    }
    // Refraction moves the ray by far less than the agreement asked.
    let ray = Path::between(ends, 4.0 / 3.0).direct[0];
    let angles = [
        (AZIMUTH_DEG, ray.azimuth_deg),
        (ELEVATION_DEG, ray.elevation_deg),
    ];
    let ((field, ray_deg), _) =
        angles
            .into_iter()
            .zip(filed_deg)
            .find(|((_, ray_deg), filed_deg)| {
                filed_deg.is_some_and(|filed_deg| {
                    wrap_180_deg(ray_deg - filed_deg).abs() > AGREEMENT_DEG
                })
            })?;
    record.warn(
        field,
        format!("disagrees with the far end, at {ray_deg:.1}°; the worse of the two is used"),
    );
    Some(Direction::new(
        filed_deg[0].unwrap_or(ray.azimuth_deg),
        filed_deg[1].unwrap_or(0.0),
    ))
}

#[inline(always)]
fn far_end(record: &Reader<'_>, site: &Site, rules: &Rules) -> Checked<Option<(Site, Blanks)>> {
    let position = match (
        record.number(FAR_LAT_DEG, LAT_DEG_RANGE)?,
        record.number(FAR_LON_DEG, LON_DEG_RANGE)?,
    ) {
        (Some(lat_deg), Some(lon_deg)) => Position { lat_deg, lon_deg },
        (None, None) => return Ok(None),
        (Some(_), None) => return Err(record.finding(FAR_LON_DEG, "required with far_lat_deg")),
        (None, Some(_)) => return Err(record.finding(FAR_LAT_DEG, "required with far_lon_deg")),
    };
    // Nearly every link is plainly of a sound length, which spares it the geodesic.
    let across_lat_deg = (position.lat_deg - site.position.lat_deg).abs();
    let across_lon_deg = wrap_180_deg(position.lon_deg - site.position.lon_deg).abs();
    if across_lat_deg < 1e-4 || across_lat_deg + across_lon_deg > 10.0 {
        let (length_km, _) = geodesic(site.position, position);
        if length_km < CO_SITED_KM {
            return Err(record.finding(FAR_LAT_DEG, "the far end is the station's own site"));
        }
        if length_km > MAX_PATH_KM {
            return Err(record.finding(
                FAR_LON_DEG,
                format!("the far end is {length_km:.0} km away, too far for a link"),
            ));
        }
    }
    let ground_m = record
        .number(FAR_GROUND_M, GROUND_M_RANGE)?
        .or_else(|| rules.ground_m(position));
    let height_m = record.number(FAR_HEIGHT_M, HEIGHT_M_RANGE)?;
    let far = Site {
        position,
        ground_m: ground_m.unwrap_or(site.ground_m),
        height_m: height_m.unwrap_or(site.height_m),
    };
    let blanks = Blanks::NONE
        .with(Blank::FarGround, ground_m.is_none())
        .with(Blank::FarHeight, height_m.is_none());
    Ok(Some((far, blanks)))
}
