//! Sixteen stations side by side, with every term that depends on one station alone worked out.

mod arc;
mod ceiling;
mod curve;
mod put;
mod site;

use std::sync::Arc;

use fearless_simd::{Level, dispatch};

pub(super) use self::arc::Arcs;
pub(super) use self::ceiling::Ceilings;
pub(super) use self::curve::Curve;
pub(super) use self::put::Put;
use self::put::by_lane;
pub(super) use self::site::Sites;
use super::pair::own_flags;
use super::{Options, budget, kernel, trusted_polarization};
use crate::antenna::{Measured, Pattern, Role};
use crate::geometry::{Direction, Site};
use crate::result::Flags;
use crate::station::{Band, Blank, Blanks, Origin, Pointing, Station};

pub(super) const LANES: usize = 16;

/// The flags that a station can give to all its pairs.
pub(super) const OWN_FLAGS: [Flags; 3] = [
    Flags::GROUND_UNKNOWN,
    Flags::POINTING_UNKNOWN,
    Flags::TYPICAL,
];

/// One bit for each lane.
pub(super) type Mask = u16;

pub(super) fn lanes_of(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// One term of each station, in one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f32; LANES]);

by_lane! {
    struct Masks {
        /// Holds a station. What the other lanes hold means nothing.
        filled: Mask,
        /// For each of [`OWN_FLAGS`].
        flagged: [Mask; OWN_FLAGS.len()],
        /// Has some blank.
        blank: Mask,
        /// A link that may be tilted otherwise.
        tilt_open: Mask,
        /// Its greatest gain over a range of angles is not in the curve.
        unbounded: Mask,
        /// By [`crate::station::Polarization`], where it is trusted.
        polarized: [Mask; 4],
        on_arc: Mask,
        tracking: Mask,
        /// Taken to point straight at the other station.
        aimless: Mask,
        /// The gain depends on θ, or on the shared frequency, within [`Rare::uneven_deg`].
        uneven: Mask,
        /// Its gains are looked up in [`Block::measured`].
        measured: Mask,
        /// Has a surveyed horizon.
        surveyed: Mask,
        /// Too irregular for the vector path: its gains come from the double-precision code.
        irregular: Mask,
    }
}

by_lane! {
    struct Terms {
        /// A local unit vector.
        boresight: [Lanes; 3],
        max_gain_dbi: Lanes,
        near_field_km: Lanes,
        /// What a transmitter sends, or a receiver's noise at its antenna. NaN if unknown.
        level_dbw_mhz: Lanes,
        limit_db: Lanes,
    }
}

by_lane! {
    /// Terms that most blocks do without.
    struct Rare {
        min_elevation_deg: Lanes,
        uneven_deg: [Lanes; 2],
        arcs: Arcs,
    }
}

by_lane! {
    /// How far each antenna's altitude may be below and above the one in use.
    struct Open {
        down_km: Lanes,
        up_km: Lanes,
    }
}

by_lane! {
    struct Block {
        sites: Sites,
        terms: Terms,
        /// Made only where a filter has use for them.
        ceilings: Ceilings,
        low_mhz: [f64; LANES],
        high_mhz: [f64; LANES],
        /// Places in the side.
        codes: [u32; LANES],
        /// Equal for stations that may be the same record or the same link.
        kin: [u32; LANES],
        masks: Masks,
        copolar: Curve,
        /// Empty if no station has a cross-polar model.
        xpol: Curve,
        rare: Option<Box<Rare>>,
        /// Present if any station's ground or height is blank.
        open: Option<Box<Open>>,
        measured: Option<Box<[Option<Arc<Measured>>; LANES]>>,
    }
}

impl Block {
    /// `stations` are one to sixteen.
    pub fn new(stations: &[&Station], first_code: u32, role: Role, options: &Options) -> Self {
        let mut block = Self {
            codes: std::array::from_fn(|lane| first_code + lane as u32),
            ..Self::default()
        };
        let (mut sites, mut far_sites) = ([Site::default(); LANES], [Site::default(); LANES]);
        let (mut boresights, mut links) = ([Direction::default(); LANES], 0);
        for (lane, station) in stations.iter().enumerate() {
            block.set(lane, station, role, options);
            sites[lane] = station.site;
            match &station.pointing {
                Pointing::Fixed(direction) => boresights[lane] = *direction,
                Pointing::Satellite(satellite) => boresights[lane] = satellite.look,
                Pointing::FarEnd(far) => (far_sites[lane], links) = (*far, links | 1 << lane),
                _ => {}
            }
        }
        block.sites.set(&sites);
        let units = &mut block.terms.boresight;
        dispatch!(Level::new(), _simd => {
            for (lane, direction) in boresights.iter().enumerate() {
                set_each(units, lane, direction.unit().0);
            }
        });
        if links != 0 {
            let mut far = Sites::default();
            far.set(&far_sites);
            kernel::aim_at_far_ends(&block.sites, &far, links, options.k_factor, units);
        }
        if options.filter().drops_cleared() {
            let masks = &block.masks;
            let plain =
                masks.filled & !(masks.irregular | masks.measured | masks.aimless | masks.surveyed);
            let antennas = lanes_of(plain).map(|lane| (lane, &stations[lane].antenna));
            block.ceilings = Ceilings::new(&block.copolar, antennas, role);
        }
        block
    }

    /// Makes every lane vacant, and keeps the room for curves.
    pub fn clear(&mut self) {
        self.masks = Masks::default();
        self.copolar.clear();
        self.xpol.clear();
        (self.rare, self.open, self.measured) = (None, None, None);
    }

    fn set(&mut self, lane: usize, station: &Station, role: Role, options: &Options) {
        let (bit, antenna) = (1 << lane, &station.antenna);
        let bit_if = |holds: bool| if holds { bit } else { 0 };
        (self.low_mhz[lane], self.high_mhz[lane]) = (station.band.low_mhz, station.band.high_mhz);
        let Origin { input, row } = station.origin;
        self.kin[lane] = station
            .link
            .map_or(!(row ^ input.reverse_bits()), u32::from);
        self.terms.max_gain_dbi.0[lane] = antenna.max_gain_dbi() as f32;
        self.terms.near_field_km.0[lane] = antenna.near_field_km() as f32;
        self.terms.limit_db.0[lane] = station.i_over_n_limit_db;
        self.terms.level_dbw_mhz.0[lane] = match role {
            Role::Tx => budget::psd_dbw_mhz(station),
            Role::Rx => budget::noise_at_antenna_dbw_mhz(station),
        } as f32;
        self.masks.filled |= bit;
        let flags = own_flags(station, role, options);
        for (mask, flag) in self.masks.flagged.iter_mut().zip(OWN_FLAGS) {
            *mask |= bit_if(flags.any_of(flag));
        }
        if station.blanks != Blanks::NONE {
            self.set_blanks(lane, station);
        }
        self.masks.surveyed |= bit_if(station.rare.horizon.is_some());
        if let Some(polarization) = trusted_polarization(station, options) {
            self.masks.polarized[polarization as usize] |= bit;
        }

        let mut regular = self.set_pointing(lane, station) && station.rare.alternative.is_none();
        // A tracking dish takes the worst θ, which is what the curve holds.
        let mut uneven_deg = antenna
            .theta_matters_deg()
            .filter(|_| self.masks.tracking & bit == 0);
        if let Some((measured, from_deg)) = antenna
            .measured_from_deg()
            .filter(|_| station.has_one_pointing())
        {
            self.masks.measured |= bit;
            self.measured.get_or_insert_default()[lane] = Some(measured.clone());
            uneven_deg = (from_deg > 0.0).then_some((0.0, from_deg));
        } else {
            regular = regular
                && !matches!(antenna.pattern(), Pattern::Measured(_))
                && self.set_curves(lane, station, role, options);
        }
        self.masks.irregular |= bit_if(!regular);
        let spans_deg = uneven_deg
            .into_iter()
            .chain(antenna.frequency_matters_deg());
        if let Some((from_deg, to_deg)) = spans_deg.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) {
            self.masks.uneven |= bit;
            set_each(
                &mut self.rare.get_or_insert_default().uneven_deg,
                lane,
                [from_deg, to_deg],
            );
        }
    }

    /// False if the vector path cannot find its gains.
    fn set_curves(
        &mut self,
        lane: usize,
        station: &Station,
        role: Role,
        options: &Options,
    ) -> bool {
        let sweeps = (self.masks.on_arc | self.masks.tracking) >> lane & 1 == 1;
        let (antenna, ranged) = (&station.antenna, sweeps || options.blanks);
        let envelope = antenna.pair_envelope(role, None);
        let is_bounded = self.copolar.set(lane, &envelope, ranged);
        self.masks.unbounded |= Mask::from(!is_bounded) << lane;
        (is_bounded || !sweeps)
            && antenna
                .xpol_envelope()
                .is_none_or(|envelope| self.xpol.set(lane, &envelope, sweeps))
    }

    fn set_blanks(&mut self, lane: usize, station: &Station) {
        let blanks = station.blanks;
        self.masks.blank |= 1 << lane;
        let is_tilted =
            matches!(station.pointing, Pointing::FarEnd(_)) || blanks.has(Blank::Elevation);
        self.masks.tilt_open |= Mask::from(is_tilted) << lane;
        if blanks.any_of(Blanks::ALTITUDE) {
            let ([low_m, high_m], used_m) = (
                station.ranges(blanks).altitude_m(),
                station.site.altitude_m(),
            );
            let open = self.open.get_or_insert_default();
            open.down_km.0[lane] = ((used_m - low_m) / 1000.0) as f32;
            open.up_km.0[lane] = ((high_m - used_m) / 1000.0) as f32;
        }
    }

    /// False if the vector path cannot follow it.
    fn set_pointing(&mut self, lane: usize, station: &Station) -> bool {
        let bit = 1 << lane;
        match &station.pointing {
            // Aimed afterwards, all together.
            Pointing::Fixed(_) | Pointing::Satellite(_) | Pointing::FarEnd(_) => {}
            Pointing::Arc(arc) => {
                self.masks.on_arc |= bit;
                return self.rare.get_or_insert_default().arcs.set(lane, arc);
            }
            &Pointing::Tracking { min_elevation_deg } => {
                self.masks.tracking |= bit;
                self.rare.get_or_insert_default().min_elevation_deg.0[lane] =
                    min_elevation_deg as f32;
            }
            Pointing::Unknown => self.masks.aimless |= bit,
        }
        true
    }

    #[inline(always)]
    pub fn band(&self, lane: usize) -> Band {
        Band {
            low_mhz: self.low_mhz[lane],
            high_mhz: self.high_mhz[lane],
        }
    }
}

#[inline(always)]
fn set_each<const N: usize>(terms: &mut [Lanes; N], lane: usize, values: [f64; N]) {
    for term in 0..N {
        terms[term].0[lane] = values[term] as f32;
    }
}
