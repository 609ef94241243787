//! One pair in plain double precision: the reference for the vector kernel, and what `explain` shows.

use super::coupling::{Coupling, overlap, stance};
use super::doubt::flags_of;
use super::{Budget, Doubt, Options, Studied, StudyWorker};
use crate::Result;
use crate::antenna::Role;
use crate::geometry::{CO_SITED_KM, Direction, Path, Site, Upright};
use crate::propagation::free_space;
use crate::result::{Flags, Verdict};
use crate::station::{Aim, Band, Blank, Blanks, Pointing, Station, WorstPointing};

pub(super) const ROLES: [Role; 2] = [Role::Tx, Role::Rx];

/// Why a transmitter and a receiver make no pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unpaired {
    SameRecord,
    SameLink,
    /// The station given for this role does not have it.
    Direction(Role),
    Band {
        gap_mhz: f64,
    },
    Distance {
        distance_km: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    /// How the path leaves this antenna.
    pub leaves: Direction,
    pub worst: WorstPointing,
}

/// Arrays hold the transmitter, then the receiver.
#[derive(Clone, Debug)]
pub(crate) struct Pair<'a> {
    pub stations: [&'a Station; 2],
    pub overlap: Band,
    pub path: Path,
    /// `None` for co-sited antennas, whose levels are then NaN too.
    pub ends: Option<[End; 2]>,
    /// Where unknown ground leaves an elevation open: the least and the greatest that it may be.
    pub open_elevations_deg: [Option<[f64; 2]>; 2],
    pub polarization_db: f64,
    pub free_space_loss_db: f64,
    /// The loss that the budget uses.
    pub path_loss_db: f64,
    pub budget: Budget<f64>,
    /// Under P.452, unless co-sited.
    pub studied: Option<Studied>,
    pub flags: Flags,
    /// The blanks that hold back a pair that would otherwise be cleared.
    pub culprits: [Blanks; 2],
}

/// Stations that are never paired, wherever they stand.
pub(super) fn related(tx: &Station, rx: &Station) -> Option<Unpaired> {
    if std::ptr::eq(tx, rx) {
        Some(Unpaired::SameRecord)
    } else {
        (tx.link.is_some() && tx.link == rx.link).then_some(Unpaired::SameLink)
    }
}

/// The flags that a station gives to every pair in which it has this role.
pub(super) fn own_flags(station: &Station, role: Role, options: &Options) -> Flags {
    let is_typical =
        station.rare.typical_noise || (station.rare.typical_criterion && options.study.is_some());
    Flags::NONE
        .with(Flags::GROUND_UNKNOWN, station.blanks.has(Blank::Ground))
        .with(
            Flags::POINTING_UNKNOWN,
            matches!(station.pointing, Pointing::Unknown),
        )
        .with(Flags::TYPICAL, role == Role::Rx && is_typical)
}

impl<'a> Pair<'a> {
    /// The path between two stations, if they make a pair.
    pub fn path(stations: [&Station; 2], options: &Options) -> Result<Path, Unpaired> {
        Self::path_by(stations, options, |sites| {
            Path::between(sites, options.k_factor)
        })
    }

    /// The same, for a caller who may already know the path.
    pub(super) fn path_by(
        stations: [&Station; 2],
        options: &Options,
        between: impl FnOnce([&Site; 2]) -> Path,
    ) -> Result<Path, Unpaired> {
        let [tx, rx] = stations;
        if let Some(reason) = related(tx, rx) {
            return Err(reason);
        }
        if let Some(end) = (0..2).find(|&end| !stations[end].acts_as(ROLES[end])) {
            return Err(Unpaired::Direction(ROLES[end]));
        }
        let overlap = tx.band.overlap(rx.band);
        if !overlap.pairs(options.guard_mhz) {
            return Err(Unpaired::Band {
                gap_mhz: overlap.low_mhz - overlap.high_mhz,
            });
        }
        let path = between([&tx.site, &rx.site]);
        if path.distance_km > options.max_distance_km {
            return Err(Unpaired::Distance {
                distance_km: path.distance_km,
            });
        }
        Ok(path)
    }

    /// `worker` is from [`Options::worker`]. Fails only if a terrain tile cannot be read.
    pub fn new(
        stations: [&'a Station; 2],
        path: Path,
        options: &Options,
        mut worker: Option<&mut StudyWorker<'_>>,
    ) -> Result<Self> {
        let mut pair = Self::nominal(stations, [None; 2], path, options, worker.as_deref_mut())?;
        pair.weigh_blanks([None; 2], options, worker)?;
        Ok(pair)
    }

    /// Completes a [`Self::nominal`] pair.
    pub(super) fn weigh_blanks(
        &mut self,
        aims: [Option<&Aim>; 2],
        options: &Options,
        worker: Option<&mut StudyWorker<'_>>,
    ) -> Result<()> {
        if self.verdict() == Verdict::Cleared {
            self.culprits = Doubt {
                aims,
                ..self.doubt(options)
            }
            .culprits(worker)?;
            self.flags = self.flags.with(flags_of(self.culprits), true);
        }
        Ok(())
    }

    pub fn doubt<'b>(&self, options: &'b Options) -> Doubt<'b>
    where
        'a: 'b,
    {
        Doubt {
            aims: [None; 2],
            stations: self.stations,
            distance_km: self.path.distance_km,
            azimuths_deg: self.path.leaves.map(|leaves| leaves.azimuth_deg),
            options,
        }
    }

    /// With every blank at its default. `aims` only save time.
    pub(super) fn nominal(
        stations: [&'a Station; 2],
        aims: [Option<&Aim>; 2],
        path: Path,
        options: &Options,
        worker: Option<&mut StudyWorker<'_>>,
    ) -> Result<Self> {
        let overlap = overlap(stations);
        let co_sited = path.distance_km < CO_SITED_KM;
        let radio = match worker.filter(|_| !co_sited) {
            Some(worker) => Some((
                worker.path(stations, stations.map(|station| [station.site; 2]))?,
                worker,
            )),
            None => None,
        };
        let over_terrain = radio
            .as_ref()
            .filter(|_| options.has_terrain())
            .map(|(radio, _)| radio);
        let lowest = [0, 1].map(|end| {
            let mut leaves = path.leaves[end];
            if let Some(radio) = over_terrain {
                leaves.elevation_deg = radio.lowest_elevation_deg(end);
            }
            stations[end].over_horizon(leaves, path.distance_km)
        });
        let open_elevations_deg = [0, 1].map(|end| {
            let range_deg = [
                lowest[end].elevation_deg,
                over_terrain?.highest_elevation_deg[end],
            ];
            (range_deg[0] < range_deg[1]).then_some(range_deg)
        });
        let end = |end: usize| {
            let leaves = lowest[end];
            let stance = stance(stations, aims, end, options);
            let (leaves, worst) = match open_elevations_deg[end] {
                Some(elevation_deg) => stance.at_worst(Upright {
                    elevation_deg,
                    ..Upright::of(leaves)
                }),
                None => (leaves, stance.toward(leaves)),
            };
            End { leaves, worst }
        };
        let ends = (!co_sited).then(|| [0, 1].map(end));
        let gains = ends.map(|ends| ends.map(|end| end.worst.gains));
        let mut coupling = match gains {
            Some(gains) => Coupling::new(stations, gains, options),
            None => Coupling {
                stations,
                gains_dbi: [f64::NAN; 2],
                polarization_db: 0.0,
            },
        };
        // Isolation belongs to one direction at each end.
        let is_open = open_elevations_deg != [None; 2];
        if is_open {
            coupling.polarization_db = 0.0;
        }
        let main_lobe = |end: usize| gains.is_some_and(|gains| gains[end].main_lobe_extension);
        let is_near = |station: &&Station| path.distance_km < station.antenna.near_field_km();
        let flags = own_flags(stations[0], Role::Tx, options)
            .with(own_flags(stations[1], Role::Rx, options), true)
            .with(Flags::CO_SITED, co_sited)
            .with(Flags::NEAR_FIELD, stations.iter().any(is_near))
            .with(Flags::TX_MAIN_LOBE, main_lobe(0))
            .with(Flags::RX_MAIN_LOBE, main_lobe(1))
            .with(
                Flags::TERRAIN_UNKNOWN,
                over_terrain.is_some_and(|radio| !radio.ground_known),
            );

        let free_space_loss_db = match co_sited {
            true => f64::NAN,
            false => free_space::loss_db(overlap.centre_mhz(), path.slant_km),
        };
        let studied = radio.map(|(path, worker)| coupling.study(worker, path, is_open, options));
        let path_loss_db = studied.as_ref().map_or(free_space_loss_db, |studied| {
            studied.losses.long_term.loss_db
        });
        Ok(Self {
            stations,
            overlap,
            path,
            ends,
            open_elevations_deg,
            polarization_db: coupling.polarization_db,
            free_space_loss_db,
            path_loss_db,
            budget: coupling.long_term(path_loss_db),
            studied,
            flags,
            culprits: [Blanks::NONE; 2],
        })
    }

    /// Co-polar, along the path.
    pub fn gains_dbi(&self) -> [f64; 2] {
        (self.ends).map_or([f64::NAN; 2], |ends| {
            ends.map(|end| end.worst.gains.copolar_dbi)
        })
    }

    pub fn discriminations_db(&self) -> [f64; 2] {
        [0, 1].map(|end| self.stations[end].antenna.max_gain_dbi() - self.gains_dbi()[end])
    }

    /// The path loss at the short-term percentage, and the budget on it.
    pub fn short_term(&self) -> Option<(f64, Budget<f64>)> {
        let studied = self.studied.as_ref()?;
        Some((studied.losses.short_term?.loss_db, studied.short_term?.1))
    }
}
