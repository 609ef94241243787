//! Seeded stations of every kind.

use std::num::NonZeroU32;
use std::sync::Arc;

use fastrand::Rng;
use geographiclib_rs::{DirectGeodesic, Geodesic};

use crate::antenna::{Antenna, Cut, Measured, Pattern, Plane, Service, Spec};
use crate::filings::Filings;
use crate::geometry::{ArcView, Direction, Horizon, HorizonPoint, Position, Site, WGS84};
use crate::station::{
    self, Band, Blank, Blanks, Origin, Pointing, Polarization, Rarely, Satellite, Station,
    Stations, Traits,
};

/// Both poles, the equator, the date line and an ordinary place.
pub const CENTRES: [(f64, f64); 7] = [
    (90.0, 0.0),
    (-89.99, 50.0),
    (0.0, 0.0),
    (0.2, 180.0),
    (64.0, -179.99),
    (40.0, -100.0),
    (-8.0, 115.0),
];

const EARTH_PATTERNS: [&str; 9] = [
    "S.1855",
    "S.1855",
    "S.465",
    "S.1428",
    "BO.1443",
    "AP7",
    "AP8",
    "S.580",
    "FCC-25.209",
];
const FIXED_PATTERNS: [&str; 6] = [
    "F.699",
    "F.699",
    "F.699-horn",
    "F.1245",
    "FCC-101.115-A",
    "FCC-101.115-B2",
];

fn between(random: &mut Rng, least: f64, most: f64) -> f64 {
    least + (most - least) * random.f64()
}

/// Evenly in the logarithm of distance, so that metres are as common as hundreds of kilometres.
fn site(random: &mut Rng, near: Position, least_m: f64, most_m: f64) -> Site {
    let distance_m = between(random, least_m.ln(), most_m.ln()).exp();
    let (lat_deg, lon_deg) = Geodesic::wgs84().direct(
        near.lat_deg,
        near.lon_deg,
        between(random, 0.0, 360.0),
        distance_m,
    );
    let ground_m = 1500.0 + between(random, -1.0, 1.0) * (distance_m / 10.0).min(1500.0);
    let height_m = if random.u8(..8) == 0 {
        0.0
    } else {
        between(random, 1.0, 90.0)
    };
    Site {
        position: Position { lat_deg, lon_deg },
        ground_m,
        height_m,
    }
}

fn pointing(random: &mut Rng, service: Service, own: &Site) -> Pointing {
    let fixed = Direction::new(
        between(random, 0.0, 360.0),
        random.f64().powi(3) * 92.0 - 2.0,
    );
    let view = ArcView::from_site(own, WGS84);
    let lon_deg = own.position.lon_deg + between(random, -85.0, 85.0);
    match (service, random.u8(..8)) {
        (Service::Fixed, 0) => Pointing::Unknown,
        (Service::Fixed, 1..=4) => Pointing::FarEnd(site(random, own.position, 2.0, 300e3)),
        (Service::Earth, 0) => Pointing::Tracking {
            min_elevation_deg: between(random, 0.0, 30.0),
        },
        (Service::Earth, 1 | 2) => {
            let look = view.look(view.offset_rad(lon_deg));
            Pointing::Satellite(Box::new(Satellite { lon_deg, look }))
        }
        (Service::Earth, 3..=6) => {
            let length_deg = [0.0, 3.0, 70.0, 150.0, 330.0, 360.0][random.usize(..6)];
            let spans = view.visible(lon_deg, lon_deg + length_deg, random.f64().powi(2) * 10.0);
            if spans.is_empty() {
                Pointing::Fixed(fixed)
            } else {
                Pointing::Arc(Box::new(station::Arc { view, spans }))
            }
        }
        _ => Pointing::Fixed(fixed),
    }
}

/// A measured pattern that differs on every side, with or without cross-polar cuts.
fn lopsided(random: &mut Rng) -> Pattern {
    let has_xpol = random.bool();
    let mut cut = |plane, down_db: f64| {
        let angles_deg = [
            -180.0, -70.0, -20.0, -4.0, 0.0, 3.0, 11.0, 11.05, 50.0, 120.0,
        ];
        let level = |angle_deg: f64| {
            (
                angle_deg,
                -down_db - angle_deg.abs().sqrt() * between(random, 3.0, 5.0),
            )
        };
        Cut::new(plane, &angles_deg.map(level)).unwrap()
    };
    let [copolar, xpol] = [0.0, 20.0]
        .map(|down_db| [Plane::Horizontal, Plane::Vertical].map(|plane| cut(plane, down_db)));
    let measured = Measured::new(
        "lopsided".into(),
        None,
        None,
        &copolar,
        if has_xpol { &xpol } else { &[] },
    );
    Pattern::Measured(Arc::new(measured.unwrap()))
}

fn station(
    random: &mut Rng,
    service: Service,
    row: u32,
    centre: Position,
    spread_m: f64,
) -> Station {
    let site = site(random, centre, 0.3, spread_m);
    let low_mhz = 11_000.0 + 20.0 * f64::from(random.u8(..12));
    let band = Band {
        low_mhz,
        high_mhz: low_mhz + [5.0, 20.0, 40.0, 500.0][random.usize(..4)],
    };
    let names = if service == Service::Earth {
        &EARTH_PATTERNS[..]
    } else {
        &FIXED_PATTERNS
    };
    let diameter_m = between(random, 0.4_f64.ln(), 9.0_f64.ln()).exp();
    let spec = Spec {
        pattern: match random.u8(..6) {
            0 => lopsided(random),
            _ => names[random.usize(..names.len())].parse().unwrap(),
        },
        service,
        freq_mhz: band.centre_mhz(),
        diameter_m: Some(diameter_m),
        gain_dbi: (random.u8(..8) == 0).then(|| between(random, 25.0, 50.0)),
        beamwidth_deg: (random.u8(..8) == 0).then(|| 60.0 * random.f64().powi(3)),
        d_gso_m: (service == Service::Earth && random.bool())
            .then(|| diameter_m * between(random, 0.9, 1.4)),
        xpd_db: (service == Service::Fixed && random.bool()).then_some(30.0),
    };
    let point = |azimuth_deg| HorizonPoint {
        direction: Direction::new(azimuth_deg, azimuth_deg / 100.0 - 1.0),
        distance_km: Some(2.0),
    };
    let polarizations = [
        Polarization::Horizontal,
        Polarization::Vertical,
        Polarization::Left,
        Polarization::Right,
    ];
    let direction = random.u8(..4);
    let pointing = pointing(random, service, &site);
    let is_link = service == Service::Fixed;
    let alternative = (matches!(
        pointing,
        Pointing::Satellite(_) | Pointing::FarEnd(_) | Pointing::Arc(_)
    ) && random.u8(..5) == 0)
        .then(|| {
            Box::new(Direction::new(
                between(random, 0.0, 360.0),
                between(random, -2.0, 15.0),
            ))
        });
    let applies = |blank| match blank {
        Blank::Ground | Blank::Height => true,
        Blank::FarGround | Blank::FarHeight => matches!(pointing, Pointing::FarEnd(_)),
        Blank::Elevation => {
            is_link && (matches!(pointing, Pointing::Fixed(_)) || alternative.is_some())
        }
    };
    let blanks = Blank::ALL.into_iter().fold(Blanks::NONE, |blanks, blank| {
        blanks.with(blank, applies(blank) && random.u8(..7) == 0)
    });
    let mut rare = Rarely::default();
    rare.alternative = alternative;
    rare.horizon = (random.u8(..10) == 0)
        .then(|| Arc::new(Horizon::new([0.0, 120.0, 240.0].map(point).into()).unwrap()));
    let mut station = Station {
        id: row.to_string().into(),
        link: (service == Service::Fixed && random.bool())
            .then(|| NonZeroU32::MIN.saturating_add(random.u8(..20).into())),
        names: None,
        origin: Origin {
            input: service as u32,
            row,
        },
        site,
        blanks,
        rare,
        band,
        transmits: direction != 0,
        receives: direction != 1,
        polarization: polarizations.get(random.usize(..5)).copied(),
        antenna: Antenna::filed(&spec, (band.low_mhz, band.high_mhz), &mut Vec::new()).unwrap(),
        pointing,
        psd_dbw_mhz: (random.u8(..10) > 0)
            .then(|| between(random, -30.0, 0.0) as f32)
            .into(),
        noise_temp_k: (random.u8(..10) > 0)
            .then(|| between(random, 50.0, 1000.0) as f32)
            .into(),
        feeder_loss_db: between(random, 0.0, 4.0) as f32,
        i_over_n_limit_db: between(random, -12.0, -6.0) as f32,
    };
    station.rare.typical_noise = random.u8(..10) == 0;
    station
}

/// `count` stations of each service, up to `spread_m` from the centre.
pub fn filings(seed: u64, (lat_deg, lon_deg): (f64, f64), count: u32, spread_m: f64) -> Filings {
    let mut random = Rng::with_seed(seed);
    let mut table = |service| Stations {
        some: Traits {
            have_blanks: true,
            have_criteria: false,
        },
        batches: vec![
            (0..count)
                .map(|row| {
                    station(
                        &mut random,
                        service,
                        row,
                        Position { lat_deg, lon_deg },
                        spread_m,
                    )
                })
                .collect(),
        ],
    };
    Filings {
        earth: table(Service::Earth),
        fixed: table(Service::Fixed),
        ..Filings::default()
    }
}
