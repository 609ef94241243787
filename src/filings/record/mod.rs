//! Checking one row and making a station of it.

mod criteria;
mod pointing;
mod reader;

use compact_str::CompactString;

pub(crate) use self::reader::{Checked, Reader};
use super::columns::*;
use crate::antenna::{Antenna, Note, Pattern, Service, Spec};
use crate::geometry::{Position, Site};
use crate::pattern_files::PatternLibrary;
use crate::propagation::p452::TIME_PERCENT;
use crate::station::{
    self, Band, Blank, Finding, Names, Origin, Pointing, Polarization, Rarely, Station,
};
use crate::table::{Adjustments, Row};

const GROUND_M_RANGE: (f64, f64) = (station::GROUND_M[0], station::GROUND_M[1]);
const HEIGHT_M_RANGE: (f64, f64) = (0.0, 20_000.0);
pub(crate) const LAT_DEG_RANGE: (f64, f64) = (-90.0, 90.0);
pub(crate) const LON_DEG_RANGE: (f64, f64) = (-180.0, 360.0);
/// Radio waves end at 3000 GHz.
const FREQ_MHZ_RANGE: (f64, f64) = (0.001, 3e6);
pub(crate) const AZIMUTH_DEG_RANGE: (f64, f64) = (-180.0, 360.0);
/// A 3″ terrain model misses a sharp summit by some tens of metres; more is a slip in the filing.
const GROUND_AGREEMENT_M: f64 = 100.0;
const LIMIT_DB_RANGE: (f64, f64) = (-200.0, 200.0);
const DEFAULT_LIMIT_DB: f64 = -10.0;

/// The height of the terrain above sea level, where it is known.
pub(crate) type Ground = Box<dyn Fn(Position) -> Option<f64> + Send + Sync>;

/// What applies to every record of a run.
#[derive(Default)]
pub(crate) struct Rules {
    pub patterns: PatternLibrary,
    /// For records that name no pattern.
    pub earth_pattern: Option<Pattern>,
    pub fixed_pattern: Option<Pattern>,
    pub ground: Option<Ground>,
    pub adjustments: Adjustments,
    /// Fill a receiver's blanks from Appendix 7.
    pub typical: bool,
}

impl Rules {
    fn ground_m(&self, position: Position) -> Option<f64> {
        self.ground.as_ref().and_then(|ground| ground(position))
    }
}

/// The station, with its assumptions added to `warnings`, or the one reason to reject the record.
#[inline(always)]
pub(crate) fn check(
    row: Row<'_>,
    service: Service,
    input: u32,
    rules: &Rules,
    warnings: &mut Vec<Finding>,
) -> Checked<Station> {
    let mut record = Reader { row, warnings };
    let id = CompactString::new(record.required_text(ID)?);
    let position = Position {
        lat_deg: record.required(LAT_DEG, LAT_DEG_RANGE)?,
        lon_deg: record.required(LON_DEG, LON_DEG_RANGE)?,
    };
    let ground_m = ground_m(&mut record, rules.ground_m(position))?;
    let height_m = record.number(HEIGHT_M, HEIGHT_M_RANGE)?;
    let site = Site {
        position,
        ground_m: ground_m.unwrap_or(0.0),
        height_m: height_m.unwrap_or(0.0),
    };
    let band = band(&record)?;
    let (transmits, receives) = direction(&record)?;
    let aim = match service {
        Service::Earth => pointing::of_earth_station(&mut record, &site)?,
        Service::Fixed => pointing::of_fixed_station(&mut record, &site, rules),
    };
    if service == Service::Fixed {
        // It is given a number once all the records are read, but must be text.
        record.text(LINK_ID)?;
    }
    let (spec, is_unchosen) = antenna_spec(&mut record, service, band, &aim.pointing, rules)?;
    let mut notes = Vec::new();
    let made = Antenna::filed(&spec, (band.low_mhz, band.high_mhz), &mut notes);
    for note in notes {
        record.warnings.push(*finding_of(&record, note));
    }
    if let Err(note) = made {
        return Err(finding_of(&record, note));
    }
    let polarization = polarization(&mut record)?;
    let single = |number: f64| number as f32;
    let psd_dbw_mhz = record.number(PSD_DBW_MHZ, (-300.0, 150.0))?.map(single);
    let mut noise_temp_k = record.number(NOISE_TEMP_K, (0.1, 1e12))?.map(single);
    let feeder_loss_db = record.number(FEEDER_LOSS_DB, (0.0, 100.0))?;
    let limit_db = record.number(I_OVER_N_LIMIT_DB, LIMIT_DB_RANGE)?;
    let mut rare = Rarely::default();
    if is_unchosen {
        rare.filed_antenna = Some(Box::new(spec));
    }
    if let Some(direction) = aim.alternative {
        rare.alternative = Some(Box::new(direction));
    }
    if let Some(percent) = record.number(SHORT_TERM_PERCENT, TIME_PERCENT.into_inner())? {
        rare.short_term_percent = single(percent);
    }
    if let Some(limit_db) = record.number(SHORT_TERM_LIMIT_DB, LIMIT_DB_RANGE)? {
        rare.short_term_limit_db = single(limit_db);
    }
    if receives {
        if rules.typical {
            criteria::fill_in(service, band, &mut noise_temp_k, &mut rare);
        }
        criteria::warn_of_half(&rare, &mut record);
    }
    // A station is large, so it is made whole where it is returned.
    Ok(Station {
        site,
        band,
        rare,
        blanks: aim
            .blanks
            .with(Blank::Ground, ground_m.is_none())
            .with(Blank::Height, height_m.is_none()),
        transmits,
        receives,
        polarization,
        link: None,
        id,
        names: names(&record),
        origin: Origin {
            input,
            row: u32::try_from(row.row_number()).unwrap_or(u32::MAX),
        },
        antenna: made.map_err(|note| finding_of(&record, note))?,
        pointing: aim.pointing,
        psd_dbw_mhz: psd_dbw_mhz.into(),
        noise_temp_k: noise_temp_k.into(),
        feeder_loss_db: single(feeder_loss_db.unwrap_or(0.0)),
        i_over_n_limit_db: single(limit_db.unwrap_or(DEFAULT_LIMIT_DB)),
    })
}

fn ground_m(record: &mut Reader<'_>, terrain_m: Option<f64>) -> Checked<Option<f64>> {
    let filed_m = record.number(GROUND_M, GROUND_M_RANGE)?;
    match (filed_m, terrain_m) {
        (None, None) => record.warn(GROUND_M, "no ground height; sea level is assumed"),
        (None, Some(_)) => record.warn(GROUND_M, "no ground height; the terrain's is used"),
        (Some(filed_m), Some(terrain_m)) if (filed_m - terrain_m).abs() > GROUND_AGREEMENT_M => {
            record.warn(
                GROUND_M,
                format!(
                    "the terrain here is at {terrain_m:.0} m; check the height and the position"
                ),
            );
        }
        (Some(_), _) => {}
    }
    Ok(filed_m.or(terrain_m))
}

#[inline(always)]
fn names(record: &Reader<'_>) -> Option<Box<Names>> {
    if record.row.lacks(NAME) && record.row.lacks(LICENSEE) {
        return None;
    }
    // A name is only shown, so one that cannot be read is no reason to lose the station.
    let text = |field| record.text(field).ok().flatten().map(CompactString::from);
    let (name, licensee) = (text(NAME), text(LICENSEE));
    (name.is_some() || licensee.is_some()).then(|| {
        Box::new(Names {
            name: name.unwrap_or_default(),
            licensee: licensee.unwrap_or_default(),
        })
    })
}

#[inline(always)]
fn band(record: &Reader<'_>) -> Checked<Band> {
    // Edges worked out as centre ± half the width differ in their last bits, which would make
    // adjacent channels overlap.
    const NO_FRACTIONS: f64 = (1_u64 << 52) as f64;
    let whole_hz = |freq_mhz: f64| (freq_mhz * 1e6 + NO_FRACTIONS - NO_FRACTIONS) / 1e6;
    let band = Band {
        low_mhz: whole_hz(record.required(FREQ_LOW_MHZ, FREQ_MHZ_RANGE)?),
        high_mhz: whole_hz(record.required(FREQ_HIGH_MHZ, FREQ_MHZ_RANGE)?),
    };
    if band.width_mhz() <= 0.0 {
        return Err(record.finding(
            FREQ_HIGH_MHZ,
            format!("not above freq_low_mhz, {}", band.low_mhz),
        ));
    }
    Ok(band)
}

fn is_one_of(text: &str, spellings: &[&str]) -> bool {
    spellings
        .iter()
        .any(|spelling| spelling.eq_ignore_ascii_case(text))
}

/// Whether the station transmits, and whether it receives.
fn direction(record: &Reader<'_>) -> Checked<(bool, bool)> {
    match record.text(DIRECTION)?.as_deref().unwrap_or("both") {
        text if is_one_of(
            text,
            &[
                "rx",
                "r",
                "receive",
                "receiver",
                "receiving",
                "receive only",
                "receive-only",
            ],
        ) =>
        {
            Ok((false, true))
        }
        text if is_one_of(
            text,
            &[
                "tx",
                "t",
                "transmit",
                "transmitter",
                "transmitting",
                "transmit only",
                "transmit-only",
            ],
        ) =>
        {
            Ok((true, false))
        }
        text if is_one_of(
            text,
            &[
                "both",
                "tx/rx",
                "rx/tx",
                "txrx",
                "t/r",
                "transmit/receive",
                "receive/transmit",
                "transmit and receive",
                "transceiver",
            ],
        ) =>
        {
            Ok((true, true))
        }
        _ => Err(record.finding(DIRECTION, "not tx, rx or both")),
    }
}

#[inline(always)]
fn polarization(record: &mut Reader<'_>) -> Checked<Option<Polarization>> {
    let Some(text) = record.text(POLARIZATION)? else {
        return Ok(None);
    };
    Ok(match &*text {
        text if is_one_of(text, &["h", "horizontal"]) => Some(Polarization::Horizontal),
        text if is_one_of(text, &["v", "vertical"]) => Some(Polarization::Vertical),
        text if is_one_of(text, &["l", "lhc", "lhcp", "left"]) => Some(Polarization::Left),
        text if is_one_of(text, &["r", "rhc", "rhcp", "right"]) => Some(Polarization::Right),
        text if is_one_of(text, &["dual", "both", "h/v", "v/h", "hv", "unknown"]) => None,
        _ => {
            record.warn(POLARIZATION, "not H, V, L or R; taken as unknown");
            None
        }
    })
}

/// And whether it is an earth station's whose pattern nobody chose.
#[inline(always)]
fn antenna_spec(
    record: &mut Reader<'_>,
    service: Service,
    band: Band,
    pointing: &Pointing,
    rules: &Rules,
) -> Checked<(Spec, bool)> {
    const ANY: (f64, f64) = (f64::MIN, f64::MAX);
    let usual = || match (service, pointing) {
        (Service::Fixed, _) => rules.fixed_pattern.clone().unwrap_or(Pattern::F699),
        (Service::Earth, Pointing::Tracking { .. }) => {
            rules.earth_pattern.clone().unwrap_or(Pattern::S465)
        }
        (Service::Earth, _) => rules.earth_pattern.clone().unwrap_or(Pattern::S1855),
    };
    let named = record
        .text(PATTERN)?
        .map(|name| rules.patterns.resolve(&name));
    let unchosen =
        service == Service::Earth && rules.earth_pattern.is_none() && !matches!(named, Some(Ok(_)));
    let pattern = match named {
        None => usual(),
        Some(Ok(pattern)) => pattern,
        Some(Err(why)) => {
            record.warn(PATTERN, format!("{why}; {} is used", usual()));
            usual()
        }
    };
    let spec = Spec {
        pattern,
        service,
        freq_mhz: band.centre_mhz(),
        diameter_m: record.number(DIAMETER_M, ANY)?,
        gain_dbi: record.number(GAIN_DBI, ANY)?,
        beamwidth_deg: record.number(BEAMWIDTH_DEG, ANY)?,
        d_gso_m: if service == Service::Earth {
            record.number(D_GSO_M, ANY)?
        } else {
            None
        },
        xpd_db: if service == Service::Fixed {
            record.number(XPD_DB, (0.0, 100.0))?
        } else {
            None
        },
    };
    Ok((spec, unchosen))
}

#[cold]
fn finding_of(record: &Reader<'_>, note: Note) -> Box<Finding> {
    let field = record.row.batch.layout.place(note.column);
    record.finding(field.unwrap_or(PATTERN), note.message)
}
