//! Checked records: where an antenna is, how it points and what it sends or hears.

mod blanks;
mod open_elevation;
mod pointing;
mod problem;
mod rare;
mod worst_pointing;

use std::num::NonZeroU32;

use compact_str::CompactString;
use rayon::prelude::*;

pub(crate) use blanks::{Blank, Blanks, GROUND_M, Ranges};
pub(crate) use pointing::{Arc, Pointing, Satellite};
pub(crate) use problem::{Finding, Problem, Severity};
pub(crate) use rare::Rarely;
pub(crate) use worst_pointing::{Aim, Stance, WorstPointing};

use crate::antenna::{Antenna, Role, Service};
use crate::geometry::Site;
use crate::prefetch::prefetch;

/// One antenna on one band. Its size is most of a run's memory, and what the passes over every
/// station read comes first.
#[derive(Clone, Debug)]
#[repr(C, align(32))]
pub(crate) struct Station {
    pub site: Site,
    pub band: Band,
    pub blanks: Blanks,
    pub transmits: bool,
    pub receives: bool,
    pub polarization: Option<Polarization>,
    /// The same for the records of one link, and for no others.
    pub link: Option<NonZeroU32>,
    pub rare: Rarely,
    pub id: CompactString,
    pub origin: Origin,
    pub names: Option<Box<Names>>,
    pub antenna: Antenna,
    pub pointing: Pointing,
    pub psd_dbw_mhz: Known,
    pub noise_temp_k: Known,
    pub feeder_loss_db: f32,
    pub i_over_n_limit_db: f32,
}

const _: () = assert!(size_of::<Station>() <= 224);

/// An `Option<f32>` in half the room.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Known(f32);

impl Known {
    #[inline]
    pub fn get(self) -> Option<f32> {
        (!self.0.is_nan()).then_some(self.0)
    }
}

impl From<Option<f32>> for Known {
    #[inline]
    fn from(value: Option<f32>) -> Self {
        Self(value.unwrap_or(f32::NAN))
    }
}

impl Station {
    /// For a pass over stations in the order read, whose stride the processor follows too slowly.
    #[inline(always)]
    pub fn send_for_later(&self) {
        let later = std::ptr::from_ref(self).wrapping_add(32);
        prefetch(later);
        prefetch(later.wrapping_byte_add(32));
    }

    #[inline]
    pub fn service(&self) -> Service {
        self.antenna.service()
    }

    #[inline]
    pub fn acts_as(&self, role: Role) -> bool {
        match role {
            Role::Tx => self.transmits,
            Role::Rx => self.receives,
        }
    }

    pub fn has_one_pointing(&self) -> bool {
        let is_single = matches!(
            self.pointing,
            Pointing::Fixed(_) | Pointing::FarEnd(_) | Pointing::Satellite(_)
        );
        is_single && self.rare.alternative.is_none()
    }

    pub fn has_short_term_criterion(&self) -> bool {
        self.receives
            && !(self.rare.short_term_percent.is_nan() && self.rare.short_term_limit_db.is_nan())
    }

    pub fn name(&self) -> &str {
        self.names.as_ref().map_or("", |names| &names.name)
    }

    pub fn licensee(&self) -> &str {
        self.names.as_ref().map_or("", |names| &names.licensee)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Names {
    pub name: CompactString,
    pub licensee: CompactString,
}

/// Where a record was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin {
    /// A place in the list of inputs.
    pub input: u32,
    pub row: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Band {
    pub low_mhz: f64,
    pub high_mhz: f64,
}

impl Band {
    #[inline(always)]
    pub fn centre_mhz(self) -> f64 {
        (self.low_mhz + self.high_mhz) / 2.0
    }

    #[inline(always)]
    pub fn width_mhz(self) -> f64 {
        self.high_mhz - self.low_mhz
    }

    /// The part that both cover. A gap has a negative width.
    #[inline(always)]
    pub fn overlap(self, other: Self) -> Self {
        // Plain comparisons vectorise; `f64::max` first has to rule out NaN.
        Self {
            low_mhz: if self.low_mhz > other.low_mhz {
                self.low_mhz
            } else {
                other.low_mhz
            },
            high_mhz: if self.high_mhz < other.high_mhz {
                self.high_mhz
            } else {
                other.high_mhz
            },
        }
    }

    /// Whether an overlap makes a pair: wider than nothing, or a gap of less than the guard.
    #[inline(always)]
    pub fn pairs(self, guard_mhz: f64) -> bool {
        // Edges are whole hertz, so a tenth of one settles a gap that equals the guard.
        self.width_mhz() + guard_mhz > 1e-7
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polarization {
    Horizontal,
    Vertical,
    Left,
    Right,
}

impl Polarization {
    pub fn opposite(self) -> Self {
        match self {
            Self::Horizontal => Self::Vertical,
            Self::Vertical => Self::Horizontal,
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }
}

/// What some of a table's stations have. Finding out later would take a pass over them all.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    pub have_blanks: bool,
    pub have_criteria: bool,
}

impl Traits {
    #[inline]
    pub fn of(station: &Station) -> Self {
        Self {
            have_blanks: station.blanks != Blanks::NONE,
            have_criteria: station.has_short_term_criterion(),
        }
    }

    #[inline]
    pub fn add(&mut self, other: Self) {
        self.have_blanks |= other.have_blanks;
        self.have_criteria |= other.have_criteria;
    }
}

/// The stations of one table, in the order read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stations {
    /// As the workers made them: joining them would copy every station.
    pub batches: Vec<Vec<Station>>,
    pub some: Traits,
}

impl Stations {
    pub fn len(&self) -> usize {
        self.batches.iter().map(Vec::len).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Station> {
        self.batches.iter().flatten()
    }

    pub fn par_iter(&self) -> impl ParallelIterator<Item = &Station> {
        (self.batches.par_iter().flatten_iter()).inspect(|station| station.send_for_later())
    }

    pub fn find(&self, id: &str) -> Option<&Station> {
        self.par_iter().find_any(|station| station.id == id)
    }
}

pub(crate) const fn table_name(service: Service) -> &'static str {
    match service {
        Service::Earth => "earth_stations",
        Service::Fixed => "fixed_stations",
    }
}

pub(crate) fn service_of(table: &str) -> Option<Service> {
    Service::BOTH
        .into_iter()
        .find(|&service| table_name(service) == table)
}
