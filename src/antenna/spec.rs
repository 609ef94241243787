//! From what was filed to an [`Antenna`]. Filings are messy, so wherever a safe assumption can keep
//! a station in the study, it is made and noted.

use std::ops::RangeInclusive;

use super::aperture::{Aperture, wavelength_m};
use super::readings::Rare;
use super::s1855::Dish;
use super::{Antenna, Pattern, Service, bo1443, f699, fcc_101_115, s1428};

pub(crate) const POSSIBLE_GAIN_DBI: RangeInclusive<f64> = -30.0..=100.0;
const POSSIBLE_DIAMETER_M: RangeInclusive<f64> = 0.001..=500.0;
const DIRECTIONAL_FROM_DBI: f64 = 10.0;
/// 20 log π: an aperture of efficiency η has the gain η (πx)².
const PERFECT_APERTURE_DB: f64 = 9.942_997_453_882_677;
/// 10 log 0.7
const ASSUMED_EFFICIENCY_DB: f64 = -1.549_019_599_857_432;
/// Gain varies by about this much across a band, so a smaller disagreement is not worth a note.
const GAIN_TOLERANCE_DB: f64 = 1.0;
/// A pattern measured at one frequency serves a band about this wide on either side.
const SPOT_FREQUENCY_TOLERANCE: f64 = 0.1;

/// An antenna as filed.
#[derive(Clone, Debug)]
pub(crate) struct Spec {
    pub(crate) pattern: Pattern,
    pub(crate) service: Service,
    pub(crate) freq_mhz: f64,
    pub(crate) diameter_m: Option<f64>,
    pub(crate) gain_dbi: Option<f64>,
    pub(crate) beamwidth_deg: Option<f64>,
    pub(crate) d_gso_m: Option<f64>,
    pub(crate) xpd_db: Option<f64>,
}

/// An assumption that was made, or the reason why none would do.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Note {
    /// The input column that it concerns.
    pub(crate) column: &'static str,
    pub(crate) message: String,
}

fn note(column: &'static str, message: impl Into<String>) -> Note {
    Note {
        column,
        message: message.into(),
    }
}

impl Antenna {
    /// Adds each assumption to `notes`. An error means that the antenna cannot be used.
    pub(crate) fn new(spec: &Spec, notes: &mut Vec<Note>) -> Result<Self, Note> {
        if spec.pattern == Pattern::S731 {
            return Err(note(
                "pattern",
                "S.731 is a cross-polar pattern; name a co-polar one, such as S.465",
            ));
        }
        if !(spec.freq_mhz > 0.0 && spec.freq_mhz.is_finite()) {
            return Err(note("freq_low_mhz", "the frequency must be above 0"));
        }
        let aperture = spec.aperture(notes)?;
        let dish = Dish {
            aperture,
            x_gso: spec.x_gso(notes)?,
        };
        let xpd_db = spec.usable_xpd_db(notes);
        let pattern = spec
            .stand_in(&dish, notes)
            .unwrap_or_else(|| spec.pattern.clone());
        if let Some(note) = pattern.out_of_band(spec.freq_mhz) {
            notes.push(note);
        }
        let x_gso = dish.x_gso.filter(|_| pattern == Pattern::S1855);
        Ok(Self {
            rare: x_gso.map(Rare::elliptical),
            pattern,
            aperture,
            freq_mhz: spec.freq_mhz,
            xpd_db: xpd_db.map_or(f32::NAN, |xpd_db| xpd_db as f32),
            service: spec.service,
        })
    }
}

impl Spec {
    #[inline(always)]
    fn aperture(&self, notes: &mut Vec<Note>) -> Result<Aperture, Note> {
        if self
            .diameter_m
            .is_some_and(|diameter_m| diameter_m < 0.0 || !diameter_m.is_finite())
        {
            return Err(impossible_diameter("diameter_m"));
        }
        let measured_dbi = match &self.pattern {
            Pattern::Measured(measured) => measured.max_gain_dbi(),
            _ => None,
        };
        let gain_dbi = self.gain_dbi.or(measured_dbi);
        let (column, mut aperture) = match (gain_dbi, self.diameter_m, self.beamwidth_deg) {
            (Some(gain_dbi), ..) => ("gain_dbi", self.sized_by_gain(gain_dbi, notes)),
            (None, Some(diameter_m), _) if POSSIBLE_DIAMETER_M.contains(&diameter_m) => {
                let mut aperture = Aperture::new(diameter_m / wavelength_m(self.freq_mhz), 0.0);
                aperture.max_gain_dbi = self.pattern.gain_for(&aperture);
                ("diameter_m", aperture)
            }
            (None, diameter_m, Some(beamwidth_deg))
                if beamwidth_deg > 0.0 && beamwidth_deg <= 360.0 =>
            {
                if diameter_m.is_some() {
                    notes.push(note(
                        "diameter_m",
                        "no antenna has this diameter; sized by its beamwidth",
                    ));
                }
                ("beamwidth_deg", f699::from_beamwidth(beamwidth_deg))
            }
            (None, Some(_), _) => return Err(impossible_diameter("diameter_m")),
            (None, None, Some(_)) => {
                return Err(note(
                    "beamwidth_deg",
                    "a beamwidth must be above 0 and at most 360°",
                ));
            }
            (None, None, None) => {
                return Err(note(
                    "diameter_m",
                    "the antenna has no size: give diameter_m, gain_dbi or beamwidth_deg",
                ));
            }
        };
        if !POSSIBLE_GAIN_DBI.contains(&aperture.max_gain_dbi) {
            let (low, high) = POSSIBLE_GAIN_DBI.into_inner();
            return Err(note(
                column,
                format!("the antenna's gain must be from {low} to {high} dBi"),
            ));
        }
        if self.pattern.fixes_max_gain() {
            aperture.max_gain_dbi = self.pattern.gain_for(&aperture);
        }
        let own_dbi = measured_dbi.unwrap_or(aperture.max_gain_dbi);
        if self
            .gain_dbi
            .is_some_and(|filed_dbi| (filed_dbi - own_dbi).abs() > GAIN_TOLERANCE_DB)
        {
            let (pattern, used_dbi) = (&self.pattern, aperture.max_gain_dbi);
            notes.push(note("gain_dbi", format!("{pattern} gives this antenna {own_dbi:.1} dBi, which is not the filed gain; used {used_dbi:.1} dBi")));
        }
        Ok(aperture)
    }

    /// Keeps the filed diameter too, if an aperture of that size can have this gain.
    fn sized_by_gain(&self, gain_dbi: f64, notes: &mut Vec<Note>) -> Aperture {
        if let Some(diameter_m) = self.diameter_m {
            let filed = Aperture::new(diameter_m / wavelength_m(self.freq_mhz), gain_dbi);
            if is_plausible(&filed) {
                return filed;
            }
            notes.push(note("diameter_m", "the diameter and gain imply an aperture efficiency outside 10–100 %; sized by the gain alone"));
        }
        Aperture::from_log(self.pattern.log_x_for(gain_dbi), gain_dbi)
    }

    /// Where the filed gain contradicts the diameter or the pattern: the column at odds with the
    /// antenna that was made, and the filing as that column alone would have it.
    pub(super) fn other_size(&self, made: &Antenna) -> Option<(&'static str, Self)> {
        let filed_dbi = self.gain_dbi?;
        let differs = |own_dbi: f64| (own_dbi - filed_dbi).abs() > GAIN_TOLERANCE_DB;
        let without_gain = || Self {
            gain_dbi: None,
            ..self.clone()
        };
        if let Pattern::Measured(measured) = &self.pattern
            && let Some(own_dbi) = measured.max_gain_dbi()
        {
            return differs(own_dbi).then(|| ("gain_dbi", without_gain()));
        }
        // The "diameter" of a rod is its length.
        let diameter_m = self.diameter_m.filter(|_| self.pattern != Pattern::Omni)?;
        if differs(made.max_gain_dbi()) {
            return Some((
                "gain_dbi",
                Self {
                    diameter_m: None,
                    ..self.clone()
                },
            ));
        }
        let is_used = made.aperture.x == diameter_m / wavelength_m(self.freq_mhz);
        (!is_used && POSSIBLE_DIAMETER_M.contains(&diameter_m))
            .then(|| ("diameter_m", without_gain()))
    }

    fn x_gso(&self, notes: &mut Vec<Note>) -> Result<Option<f64>, Note> {
        match self.d_gso_m.filter(|_| self.pattern == Pattern::S1855) {
            Some(0.0) => {
                notes.push(note("d_gso_m", "0 is taken to mean that none is filed"));
                Ok(None)
            }
            Some(d_gso_m) if !POSSIBLE_DIAMETER_M.contains(&d_gso_m) => {
                Err(impossible_diameter("d_gso_m"))
            }
            d_gso_m => Ok(d_gso_m.map(|d_gso_m| d_gso_m / wavelength_m(self.freq_mhz))),
        }
    }

    fn usable_xpd_db(&self, notes: &mut Vec<Note>) -> Option<f64> {
        let xpd_db = self.xpd_db.filter(|_| self.service == Service::Fixed)?;
        if (0.0..=100.0).contains(&xpd_db) {
            return Some(xpd_db);
        }
        notes.push(note(
            "xpd_db",
            "not from 0 to 100 dB; no cross-polar discrimination is credited",
        ));
        None
    }

    /// The pattern to use where the filed one cannot describe the antenna.
    fn stand_in(&self, dish: &Dish, notes: &mut Vec<Note>) -> Option<Pattern> {
        let pattern = &self.pattern;
        let entry = pattern.entry()?;
        if dish.aperture.max_gain_dbi < DIRECTIONAL_FROM_DBI && *pattern != Pattern::Omni {
            notes.push(note(
                self.size_column(),
                "the gain is under 10 dBi; taken as omnidirectional",
            ));
            return Some(Pattern::Omni);
        }
        // S.1855 Note 3: the limit holds in every plane.
        let (x, _) = dish.axes();
        if let Some(min_x) = entry.min_x.filter(|min_x| x < *min_x) {
            notes.push(note(
                "pattern",
                format!("D/λ is {x:.1}, and {pattern} begins at {min_x}; used AP8"),
            ));
            return Some(Pattern::Ap8);
        }
        if let Pattern::Fcc101115(category) = pattern
            && fcc_101_115::suppression_db(self.freq_mhz, *category).is_none()
        {
            notes.push(note(
                "pattern",
                format!("{pattern} has no table for this band; used F.699"),
            ));
            return Some(Pattern::F699);
        }
        None
    }

    fn size_column(&self) -> &'static str {
        match (self.gain_dbi, self.diameter_m) {
            (Some(_), _) => "gain_dbi",
            (None, Some(_)) => "diameter_m",
            (None, None) => "beamwidth_deg",
        }
    }
}

/// Whether its efficiency is from 10 to 100 %.
fn is_plausible(aperture: &Aperture) -> bool {
    (-10.0..=0.0).contains(&(aperture.max_gain_dbi - PERFECT_APERTURE_DB - 20.0 * aperture.log_x))
}

fn impossible_diameter(column: &'static str) -> Note {
    let (low, high) = POSSIBLE_DIAMETER_M.into_inner();
    note(column, format!("a diameter must be from {low} to {high} m"))
}

impl Pattern {
    /// The frequencies that the pattern was made for, if its source says.
    pub(crate) fn band_mhz(&self) -> Option<(f64, f64)> {
        let band_mhz = match self {
            Self::Measured(measured) => measured.band_mhz(),
            _ => self.entry()?.band_mhz.as_ref(),
        };
        band_mhz.cloned().map(RangeInclusive::into_inner)
    }

    /// A note if the pattern was not made for this frequency.
    pub(crate) fn out_of_band(&self, freq_mhz: f64) -> Option<Note> {
        let (low, high) = self.band_mhz()?;
        let band = if low < high && !(low..=high).contains(&freq_mhz) {
            format!("{low} to {high}")
        } else if low == high && (freq_mhz / low - 1.0).abs() > SPOT_FREQUENCY_TOLERANCE {
            low.to_string()
        } else {
            return None;
        };
        Some(note(
            "freq_low_mhz",
            format!("{self} is for {band} MHz; used all the same"),
        ))
    }

    /// Whether Gmax follows from the size, whatever is filed.
    pub(crate) fn fixes_max_gain(&self) -> bool {
        matches!(self, Self::S1428 | Self::Bo1443)
    }

    /// Gmax − 20 log x, up to x = 100 and above it.
    fn gain_offsets_db(&self) -> (f64, f64) {
        let offset_db = match self {
            Self::S1428 => return s1428::GAIN_OFFSETS_DB,
            Self::Bo1443 => bo1443::GAIN_OFFSET_DB,
            Self::S1855
            | Self::S731
            | Self::S465
            | Self::S580
            | Self::Fcc25209
            | Self::Fcc25209OffPlane => PERFECT_APERTURE_DB + ASSUMED_EFFICIENCY_DB,
            _ => f699::GAIN_OFFSET_DB,
        };
        (offset_db, offset_db)
    }

    fn gain_for(&self, aperture: &Aperture) -> f64 {
        let (small_db, large_db) = self.gain_offsets_db();
        20.0 * aperture.log_x
            + if aperture.x > 100.0 {
                large_db
            } else {
                small_db
            }
    }

    /// The inverse of [`Self::gain_for`]. The gains that it skips have x = 100.
    fn log_x_for(&self, gain_dbi: f64) -> f64 {
        let (small_db, large_db) = self.gain_offsets_db();
        ((gain_dbi - small_db) / 20.0)
            .min(2.0)
            .max((gain_dbi - large_db) / 20.0)
    }
}
