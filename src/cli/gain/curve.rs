//! One pattern at one size: what `gain` prints and draws.

use crate::antenna::{Antenna, Note, Pattern, Role, Service, Spec};

/// Stands in where the frequency has no effect.
const ANY_FREQ_MHZ: f64 = 10_000.0;

#[derive(clap::Args)]
pub(crate) struct Size {
    /// Frequency
    #[arg(long, value_name = "MHZ", allow_negative_numbers = true)]
    pub(crate) freq_mhz: Option<f64>,

    /// Diameter; for an elliptical dish, that of a circle of the same area
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    pub(crate) diameter_m: Option<f64>,

    /// Gain at boresight
    #[arg(long, value_name = "DBI", allow_negative_numbers = true)]
    pub(crate) gain_dbi: Option<f64>,

    /// Beamwidth between the −3 dB points, if neither diameter nor gain is known
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    pub(crate) beamwidth_deg: Option<f64>,

    /// Width of an S.1855 dish along the geostationary arc
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    pub(crate) d_gso_m: Option<f64>,

    /// Cross-polar discrimination in a fixed-service antenna's main lobe, for a plot
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    pub(crate) xpd_db: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Direction {
    Tx,
    Rx,
    /// The greater of the two
    Both,
}

pub(crate) struct Curve {
    pub(super) antenna: Antenna,
    /// Not the antenna's own if that is S.731, or could not describe it.
    named: Pattern,
    roles: &'static [Role],
}

impl Curve {
    pub(super) fn new(
        named: Pattern,
        size: &Size,
        direction: Direction,
        notes: &mut Vec<Note>,
    ) -> Result<Self, Note> {
        let needs_freq = named.varies_with_band() || size.diameter_m.or(size.d_gso_m).is_some();
        let typical_mhz = named
            .band_mhz()
            .map_or(ANY_FREQ_MHZ, |(low, high)| low.midpoint(high));
        let freq_mhz = size.freq_mhz.or((!needs_freq).then_some(typical_mhz));
        let freq_mhz = freq_mhz.ok_or_else(|| Note {
            column: "freq_mhz",
            message: "the frequency is needed: give freq_mhz".into(),
        })?;
        let is_s731 = named == Pattern::S731;
        let spec = Spec {
            // S.731 complements S.465 (Note 5), and is sized as that is.
            pattern: if is_s731 {
                Pattern::S465
            } else {
                named.clone()
            },
            service: named.entry().map_or(Service::Fixed, |entry| entry.service),
            freq_mhz,
            diameter_m: size.diameter_m,
            gain_dbi: size.gain_dbi,
            beamwidth_deg: size.beamwidth_deg,
            d_gso_m: size.d_gso_m,
            xpd_db: size.xpd_db,
        };
        let antenna = Antenna::new(&spec, notes)?;
        if is_s731 {
            let borrowed = Pattern::S465.out_of_band(freq_mhz);
            notes.retain(|note| Some(note) != borrowed.as_ref());
            notes.extend(named.out_of_band(freq_mhz));
            notes.extend(antenna.xpol_caution().map(|caution| Note {
                column: "pattern",
                message: caution.into(),
            }));
        }
        let roles: &[Role] = match direction {
            Direction::Tx => &[Role::Tx],
            Direction::Rx => &[Role::Rx],
            Direction::Both => &[Role::Tx, Role::Rx],
        };
        Ok(Self {
            antenna,
            named,
            roles,
        })
    }

    pub(super) fn is_xpol(&self) -> bool {
        self.named == Pattern::S731
    }

    pub(super) fn name(&self) -> String {
        match self.antenna.pattern() {
            used if self.is_xpol() || *used == self.named => self.named.to_string(),
            used => format!("{used} (for {})", self.named),
        }
    }

    /// `None` where the pattern is undefined.
    pub(super) fn gain_dbi(&self, phi_deg: f64, theta_deg: f64) -> Option<f64> {
        if self.is_xpol() {
            return self.xpol_dbi(phi_deg, theta_deg);
        }
        let gains = self
            .roles
            .iter()
            .map(|&role| self.antenna.gains(role, phi_deg, theta_deg));
        gains.map(|gains| gains.copolar_dbi).reduce(f64::max)
    }

    /// [`Self::gain_dbi`] for many angles at one θ, with NaN for `None`.
    #[cfg(feature = "python")]
    pub(crate) fn cut(&self, theta_deg: f64) -> impl Fn(f64) -> f64 {
        let envelope = |&role: &Role| self.antenna.envelope(role, theta_deg);
        let envelopes = Vec::from_iter(self.roles.iter().map(envelope));
        let (is_xpol, max_gain_dbi) = (self.is_xpol(), self.antenna.max_gain_dbi());
        move |phi_deg| {
            if is_xpol {
                return self.xpol_dbi(phi_deg, theta_deg).unwrap_or(f64::NAN);
            }
            let gains_dbi = envelopes.iter().map(|it| it.gain_dbi(phi_deg));
            gains_dbi.fold(f64::NAN, f64::max).min(max_gain_dbi)
        }
    }

    pub(super) fn xpol_dbi(&self, phi_deg: f64, theta_deg: f64) -> Option<f64> {
        self.antenna.gains(Role::Tx, phi_deg, theta_deg).xpol_dbi
    }

    /// The gain and the discrimination, as they are printed.
    pub(super) fn cells(&self, phi_deg: f64, theta_deg: f64) -> [String; 2] {
        let Some(gain_dbi) = self.gain_dbi(phi_deg, theta_deg) else {
            return Default::default();
        };
        // Adding 0 turns −0 into 0.
        let decibels = |value: f64| format!("{:.4}", (value * 1e4).round() / 1e4 + 0.0);
        [gain_dbi, self.antenna.max_gain_dbi() - gain_dbi].map(decibels)
    }
}
