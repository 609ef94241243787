//! The sheet that an applicant files: one page, with no script and nothing to fetch.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::parameters::Parameters;
use super::remarks::Weight;
use super::trace::Contour;
use super::{Contours, countries, doing, map, rounded};
use crate::antenna::{Role, Service};
use crate::appendix7::mode2::RainZone;
use crate::geometry::{Direction, wrap_180_deg};
use crate::job::horizon::{View, chart};
use crate::plot::sketch;
use crate::report::{markup, page::STYLES};
use crate::station::{Band, Pointing, Station};
use crate::{Error, Result};

const MAP_PX: (u32, u32) = (580, 440);
const CHART_PX: (u32, u32) = (620, 400);
/// The table is set in this many blocks, side by side.
const BLOCKS: usize = 3;

/// For the contours of one station.
pub(super) fn html(all: &Contours<'_>) -> Result<String> {
    let station = all.contours[0].station;
    let template = include_str!("sheet.html");
    (markup::environment().render_named_str("sheet.html", template, facts(all, station)?))
        .map_err(|cause| Error::failed_to("make the sheet", cause))
}

fn facts(all: &Contours<'_>, station: &Station) -> Result<Value> {
    let (settings, contours) = (all.settings, &all.contours[..]);
    let (azimuths_deg, role) = (&settings.azimuths_deg, contours[0].role);
    let views = Vec::from_iter(contours[0].points.iter().map(|point| View {
        horizon: point.horizon,
        source: point.horizon_source,
        worst: station.worst_pointing(role, point.horizon.direction, settings.k_factor),
    }));
    let mut chart = chart(station, &views);
    chart.title = format!("Horizon and greatest gain, {}", doing(role));
    let rows = Vec::from_iter((0..azimuths_deg.len()).map(|step| row(contours, step)));
    let remarks = |is_grave: bool| {
        let remarks = all.remarks[0].1.0.iter();
        let chosen = remarks.filter(|(weight, _)| (*weight != Weight::Note) == is_grave);
        Vec::from_iter(chosen.map(|(_, text)| text.clone()))
    };
    let problems = all.problems().into_iter().map(|problem| {
        let finding = &problem.finding;
        format!("{}: {}", finding.column, finding.message)
    });
    let assumed = BTreeSet::from_iter(problems.chain(remarks(false)));
    let given = contours.iter().flat_map(|it| settings.given.flags(it.role));
    let given = BTreeSet::from_iter(given.filter(|it| it.1).map(|it| it.0));
    Ok(context! {
        id => station.id.as_str(),
        name => station.name(),
        licensee => station.licensee(),
        date => chrono::Utc::now().format("%-d %B %Y").to_string(),
        version => env!("CARGO_PKG_VERSION"),
        style => [STYLES[0], STYLES[1], include_str!("sheet.css")].concat(),
        particulars => particulars(all, station, &views),
        contours => Vec::from_iter(contours.iter().map(summary)),
        warnings => remarks(true),
        assumed, given,
        tracks => matches!(station.pointing, Pointing::Tracking { .. }),
        map => sketch::svg_sized(&map::draw(all, MAP_PX, false), MAP_PX)?,
        chart => chart.svg_sized(CHART_PX)?,
        blocks => Vec::from_iter(rows.chunks(rows.len().div_ceil(BLOCKS))),
        fixed => fixed(all, station),
    })
}

/// With a true minus sign, and no −0.
fn figure(value: f64, decimals: usize) -> String {
    format!("{:.decimals$}", rounded(value, decimals as i32)).replace('-', "−")
}

fn band(band: Band) -> String {
    match band.width_mhz() > 0.0 {
        true => format!("{}–{}", band.low_mhz, band.high_mhz),
        false => band.low_mhz.to_string(),
    }
}

fn bandwidth(hz: f64) -> String {
    match hz {
        ..1e6 => format!("{} kHz", hz / 1e3),
        _ => format!("{} MHz", hz / 1e6),
    }
}

fn with_side(deg: f64, sides: [char; 2], decimals: usize) -> String {
    format!(
        "{:.decimals$}°\u{a0}{}",
        deg.abs(),
        sides[usize::from(deg < 0.0)]
    )
}

fn pointing(pointing: &Pointing) -> String {
    let lon = |deg: f64| with_side(wrap_180_deg(deg), ['E', 'W'], 1);
    let look = |it: Direction| {
        format!(
            "azimuth {:.1}°, elevation {}°",
            it.azimuth_deg,
            figure(it.elevation_deg, 1)
        )
    };
    match pointing {
        Pointing::Fixed(direction) => look(*direction),
        Pointing::Satellite(it) => format!("satellite at {}: {}", lon(it.lon_deg), look(it.look)),
        Pointing::Arc(arc) => {
            let end = |offset_rad| {
                format!(
                    "{} ({})",
                    lon(arc.view.sat_lon_deg(offset_rad)),
                    look(arc.view.look(offset_rad))
                )
            };
            let spans = arc
                .spans
                .iter()
                .map(|it| format!("{} to {}", end(it.west_rad), end(it.east_rad)));
            format!("the arc from {}", Vec::from_iter(spans).join(", and from "))
        }
        Pointing::Tracking { min_elevation_deg } => {
            format!("tracking, at {min_elevation_deg}° and above")
        }
        _ => "anywhere".into(),
    }
}

fn particulars(
    all: &Contours<'_>,
    station: &Station,
    views: &[View],
) -> Vec<(&'static str, String)> {
    let (settings, site, antenna) = (all.settings, &station.site, &station.antenna);
    let lat = with_side(site.position.lat_deg, ['N', 'S'], 5);
    let lon = with_side(wrap_180_deg(site.position.lon_deg), ['E', 'W'], 5);
    let ground = format!("ground at {} m", figure(site.ground_m, 0));
    let power = station.psd_dbw_mhz.get().filter(|_| station.transmits);
    let power = power.map(|psd| format!(", {} dBW/MHz into the antenna", figure(psd.into(), 1)));
    let noise = station.noise_temp_k.get().filter(|_| station.receives);
    let noise = noise.map(|temp_k| format!(", noise {temp_k:.0} K"));
    let sources = BTreeSet::from_iter(views.iter().map(|view| match view.source {
        "terrain_unknown" => "terrain with gaps",
        source => source,
    }));
    let zones = (settings.zoning.everywhere(site)).map_or("from the coastline".into(), |zone| {
        format!("{zone:?} throughout")
    });
    let RainZone(rain_zone) = settings.rain_zone.unwrap_or(RainZone::WETTEST);
    let (diameter_m, gain_dbi) = (antenna.diameter_m(), antenna.max_gain_dbi());
    vec![
        ("Position", format!("{lat}, {lon} (WGS84)")),
        (
            "Height",
            format!("{} m above {ground}", figure(site.height_m, 1)),
        ),
        (
            "Band",
            format!(
                "{} MHz{}",
                band(station.band),
                String::from_iter(power.into_iter().chain(noise))
            ),
        ),
        (
            "Antenna",
            format!(
                "{diameter_m:.2} m, {gain_dbi:.1} dBi, pattern {}",
                antenna.pattern()
            ),
        ),
        ("Pointing", pointing(&station.pointing)),
        ("Horizon", Vec::from_iter(sources).join("; ")),
        ("Zones", format!("{zones}; rain zone {rain_zone}")),
    ]
}

fn summary(contour: &Contour<'_>) -> Value {
    let (least_km, most_km) = contour.span_km();
    let set = |set: &Parameters| {
        context! {
            source => set.row.map_or("given".into(), ToString::to_string),
            figures => [
                band(set.band),
                set.percent.to_string(),
                bandwidth(set.bandwidth_hz),
                figure(set.power_dbw, 1),
                figure(set.terrestrial_gain_dbi, 1),
                figure(set.permitted_dbw, 1),
            ],
        }
    };
    let eirp = contour.least_eirp_margin().and_then(|(point, margin_db)| {
        let (eirp_dbw, limit) = point.eirp?;
        Some(context! {
            dbw => figure(eirp_dbw, 1),
            limit_dbw => figure(limit.dbw, 1),
            bandwidth => bandwidth(limit.bandwidth_hz),
            azimuth => rounded(point.azimuth_deg(), 1).to_string(),
            margin_db => figure(margin_db.abs(), 1),
            passes => margin_db >= 0.0,
        })
    });
    context! {
        doing => doing(contour.role),
        transmits => contour.role == Role::Tx,
        span => [least_km, most_km].map(|km| figure(km, 1)),
        countries => countries::touched(contour),
        sets => Vec::from_iter(contour.parameters.iter().map(set)),
        eirp,
    }
}

/// With two directions there is no room for each mode's distance.
fn row(contours: &[Contour<'_>], step: usize) -> Value {
    let first = &contours[0].points[step];
    let own = contours.iter().map(|contour| {
        let point = &contour.points[step];
        let mut cells = vec![figure(point.gain_dbi, 1), figure(point.required_loss_db, 1)];
        if contours.len() == 1 {
            cells.extend([point.mode1_km, point.mode2_km].map(|km| figure(km, 1)));
        }
        (
            cells,
            figure(point.distance_km(), 1),
            point.mode2_km > point.mode1_km,
        )
    });
    context! {
        azimuth => first.azimuth_deg().to_string(),
        horizon => figure(first.horizon.direction.elevation_deg, 2),
        offaxis => figure(first.offaxis_deg, 1),
        own => Vec::from_iter(own),
    }
}

/// `None` if no fixed stations were given.
fn fixed(all: &Contours<'_>, station: &Station) -> Option<Value> {
    let counts = all
        .filings_of(Service::Fixed)
        .map(|it| (it.read, it.rejected));
    let (read, rejected) = counts.reduce(|a, b| (a.0 + b.0, a.1 + b.1))?;
    let listed = |&(fixed, (distance_km, azimuth_deg)): &(&Station, (f64, f64))| {
        let direction = match (fixed.transmits, fixed.receives) {
            (true, true) => "both",
            (true, false) => "tx",
            (false, _) => "rx",
        };
        context! {
            id => fixed.id.as_str(),
            names => [fixed.name(), fixed.licensee()],
            band => band(fixed.band),
            direction,
            distance => figure(distance_km, 1),
            azimuth => figure(azimuth_deg, 0),
        }
    };
    Some(context! {
        read,
        rejected,
        inside => Vec::from_iter(all.fixed_inside(station).iter().map(listed)),
    })
}
