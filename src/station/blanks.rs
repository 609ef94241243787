//! The values that a record left out, and all that they could be.

use super::{Pointing, Station};
use crate::antenna::Service;
use crate::geometry::Site;

/// The Dead Sea to Everest. Beyond that it is a wrong unit or a code for "unknown".
pub(crate) const GROUND_M: [f64; 2] = [-500.0, 9000.0];

/// An optional column that can hold a pair back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blank {
    Ground,
    Height,
    FarGround,
    FarHeight,
    /// Of a link that files an azimuth.
    Elevation,
}

impl Blank {
    pub const ALL: [Self; 5] = [
        Self::Ground,
        Self::Height,
        Self::FarGround,
        Self::FarHeight,
        Self::Elevation,
    ];

    pub fn column(self) -> &'static str {
        [
            "ground_m",
            "height_m",
            "far_ground_m",
            "far_height_m",
            "elevation_deg",
        ][self as usize]
    }

    /// The least and the greatest that it could hold.
    pub const fn range(self, service: Service) -> [f64; 2] {
        match (self, service) {
            (Self::Ground | Self::FarGround, _) => GROUND_M,
            (Self::Height, Service::Earth) => [0.0, 100.0],
            (Self::Height | Self::FarHeight, _) => [0.0, 600.0],
            (Self::Elevation, _) => [-20.0, 20.0],
        }
    }
}

/// A set of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Blanks(u8);

impl Blanks {
    pub const NONE: Self = Self(0);
    /// Those that move the antenna itself.
    pub const ALTITUDE: Self = Self::of(Blank::Ground).with(Blank::Height, true);

    pub const fn of(blank: Blank) -> Self {
        Self(1 << blank as u8)
    }

    pub const fn with(self, blank: Blank, is_blank: bool) -> Self {
        Self(self.0 | (is_blank as u8) << blank as u8)
    }

    pub fn has(self, blank: Blank) -> bool {
        self.any_of(Self::of(blank))
    }

    pub fn any_of(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Blank> {
        Blank::ALL.into_iter().filter(move |&blank| self.has(blank))
    }
}

/// The least and the greatest value of each column, in the order of [`Blank::ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ranges(pub [[f64; 2]; 5]);

impl Ranges {
    pub fn of(&self, blank: Blank) -> [f64; 2] {
        self.0[blank as usize]
    }

    /// The lowest and the highest that the antenna may stand.
    pub fn sites(&self, site: Site) -> [Site; 2] {
        let (ground_m, height_m) = (self.of(Blank::Ground), self.of(Blank::Height));
        [0, 1].map(|end| Site {
            ground_m: ground_m[end],
            height_m: height_m[end],
            ..site
        })
    }

    pub fn altitude_m(&self) -> [f64; 2] {
        [0, 1].map(|end| self.of(Blank::Ground)[end] + self.of(Blank::Height)[end])
    }

    pub fn far_altitude_m(&self) -> [f64; 2] {
        [0, 1].map(|end| self.of(Blank::FarGround)[end] + self.of(Blank::FarHeight)[end])
    }
}

impl Station {
    /// With the `open` columns at any value, and the others at the value in use.
    pub fn ranges(&self, open: Blanks) -> Ranges {
        let (far, filed) = match &self.pointing {
            Pointing::FarEnd(far) => (far, self.rare.alternative.as_deref()),
            Pointing::Fixed(direction) => (&self.site, Some(direction)),
            _ => (&self.site, None),
        };
        let elevation_deg = filed.map_or(0.0, |direction| direction.elevation_deg);
        let values = [
            self.site.ground_m,
            self.site.height_m,
            far.ground_m,
            far.height_m,
            elevation_deg,
        ];
        Ranges(Blank::ALL.map(|blank| {
            let (value, [least, most]) = (values[blank as usize], blank.range(self.service()));
            if open.has(blank) {
                [least.min(value), most.max(value)]
            } else {
                [value; 2]
            }
        }))
    }

    /// The same station, had it filed the least value of each range.
    pub fn filled_in(&self, ranges: &Ranges) -> Self {
        let mut filled = Self {
            site: ranges.sites(self.site)[0],
            blanks: Blanks::NONE,
            ..self.clone()
        };
        let filed = match &mut filled.pointing {
            Pointing::FarEnd(far) => {
                [far.ground_m, far.height_m] =
                    [Blank::FarGround, Blank::FarHeight].map(|blank| ranges.of(blank)[0]);
                filled.rare.alternative.as_deref_mut()
            }
            Pointing::Fixed(direction) => Some(direction),
            _ => None,
        };
        if let Some(direction) = filed {
            direction.elevation_deg = ranges.of(Blank::Elevation)[0];
        }
        filled
    }
}
