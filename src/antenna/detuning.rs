//! A pattern is evaluated at the centre of its band, but a pair may share only a part where it gives more.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use super::envelope::Peak;
use super::piece::clause;
use super::{
    Antenna, Envelope, Envelopes, Gains, Note, Pattern, Piece, Role, Spec, f699, fcc_25_209,
    fcc_101_115,
};

/// How far the gain at the band's centre may be under that at a shared frequency, and still stand.
const DETUNING_DB: f64 = 0.5;
/// Across a band narrower than this share of its centre, no pattern of a link moves by that much.
const NARROW_BAND: f64 = 0.02;
/// Between its steps, no pattern moves by more than this many dB times the logarithm of the frequency.
const STEEPEST_DB: f64 = 40.0;
/// Few paths lie this near a boresight.
const NEAR_AXIS_DEG: f64 = 10.0;
/// Keeps a frequency off the edge between two tables.
const NUDGE_MHZ: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(super) struct Detuning {
    spec: Spec,
    band_mhz: (f64, f64),
    /// The span of φ outside which the band's centre serves for all of it.
    matters_deg: (f64, f64),
    /// Whether that span is wide, and the filing reads the same way all across the band.
    edges_bound_it: bool,
}

/// An antenna's envelopes at the frequencies met so far. Links keep to a few channels.
#[derive(Default)]
pub(super) struct Retuned(RefCell<Vec<(f64, Option<Envelope>)>>);

impl Retuned {
    const MOST: usize = 64;

    fn peak(
        &self,
        freq_mhz: f64,
        make: impl FnOnce() -> Option<Envelope>,
        phi_deg: (f64, f64),
    ) -> Option<Peak> {
        let mut known = self.0.borrow_mut();
        let place = known
            .iter()
            .position(|it| it.0 == freq_mhz)
            .unwrap_or_else(|| {
                known.truncate(Self::MOST - 1);
                known.push((freq_mhz, make()));
                known.len() - 1
            });
        Some(known[place].1.as_ref()?.peak(phi_deg))
    }
}

impl Antenna {
    /// The antenna of a station that uses this band.
    #[inline(always)]
    pub(crate) fn filed(
        spec: &Spec,
        band_mhz: (f64, f64),
        notes: &mut Vec<Note>,
    ) -> Result<Self, Note> {
        let mut made = Self::new(spec, notes);
        if let Ok(antenna) = &mut made {
            antenna.add_readings(spec, notes);
            if let Some(detuning) = antenna.detuning(spec, band_mhz) {
                antenna.rare_mut().detuning = Some(detuning);
            }
        }
        made
    }

    /// The span of φ in which the gain depends on which part of the band a pair shares.
    pub(crate) fn frequency_matters_deg(&self) -> Option<(f64, f64)> {
        Some(self.detuned()?.matters_deg)
    }

    /// Whether that span meets a range of φ.
    pub(crate) fn frequency_matters(&self, phi_deg: (f64, f64)) -> bool {
        (self.frequency_matters_deg())
            .is_some_and(|(from_deg, to_deg)| phi_deg.0 <= to_deg && phi_deg.1 >= from_deg)
    }

    /// Beyond this φ, no shared frequency gives more than the antenna's own envelope or one of
    /// [`Self::across_band`].
    #[inline]
    pub(crate) fn unbounded_to_deg(&self) -> f64 {
        let detuning = self.detuned().filter(|it| !it.edges_bound_it);
        detuning.map_or(0.0, |it| it.matters_deg.1 + 0.01)
    }

    /// The envelopes at the edges of the band and of its tables, and the most by which one between can be higher.
    #[inline]
    pub(crate) fn across_band(&self, role: Role) -> Option<(impl Iterator<Item = Envelope>, f64)> {
        let Detuning { spec, band_mhz, .. } = self.detuned().filter(|it| it.edges_bound_it)?;
        let tuned = tunings_mhz(spec, *band_mhz).filter_map(|freq_mhz| tuned_to(spec, freq_mhz));
        let rise_db = STEEPEST_DB * (band_mhz.1 / band_mhz.0).log10();
        Some((tuned.map(move |it| it.pair_envelope(role, None)), rise_db))
    }

    #[inline]
    fn detuned(&self) -> Option<&Detuning> {
        self.rare.as_ref()?.detuning.as_deref()
    }

    #[inline]
    fn detuning(&self, spec: &Spec, band_mhz: (f64, f64)) -> Option<Box<Detuning>> {
        let is_steady = match spec.pattern {
            Pattern::Measured(_) => return None,
            Pattern::F699 | Pattern::F699Horn | Pattern::F1245 | Pattern::Fcc101115(_) => {
                band_mhz.1 - band_mhz.0 < NARROW_BAND * spec.freq_mhz
            }
            _ => false,
        };
        if is_steady && table_edges_mhz(&spec.pattern, band_mhz).next().is_none() {
            return None;
        }
        self.across(spec, band_mhz)
    }

    #[inline(never)]
    fn across(&self, spec: &Spec, band_mhz: (f64, f64)) -> Option<Box<Detuning>> {
        let mut span_deg = (180.0_f64, 0.0_f64);
        let mut is_plain = !self.has_two_sizes();
        let in_each_role = |it: &Self| {
            [
                it.pair_envelope(Role::Tx, None),
                it.pair_envelope(Role::Rx, None),
            ]
        };
        let own = in_each_role(self);
        for freq_mhz in tunings_mhz(spec, band_mhz) {
            let Some(tuned) = tuned_to(spec, freq_mhz) else {
                is_plain = false;
                continue;
            };
            is_plain &= tuned.pattern == self.pattern && !tuned.has_two_sizes();
            let theirs = in_each_role(&tuned);
            let roles = if own[0] == own[1] && theirs[0] == theirs[1] {
                1
            } else {
                2
            };
            for (own, theirs) in own.iter().zip(&theirs).take(roles) {
                let under = own.under(theirs, DETUNING_DB);
                for (from_deg, to_deg) in under.into_iter().chain(tuned.theta_matters_deg()) {
                    span_deg = (span_deg.0.min(from_deg), span_deg.1.max(to_deg));
                }
            }
        }
        let detuning = || Detuning {
            spec: spec.clone(),
            band_mhz,
            matters_deg: span_deg,
            edges_bound_it: is_plain && span_deg.1 >= NEAR_AXIS_DEG,
        };
        (span_deg.0 <= span_deg.1).then(|| Box::new(detuning()))
    }

    /// [`Self::pair_gains`], raised to what the pattern gives at a shared frequency wherever that is
    /// notably more. The main lobe is left alone. `known` only saves time.
    pub(crate) fn shared_gains(
        &self,
        (role, known): (Role, Option<&Envelopes>),
        phi_deg: (f64, f64),
        theta_deg: Option<f64>,
        (low_mhz, high_mhz): (f64, f64),
    ) -> Gains {
        let own = match known {
            Some(envelopes) => self.gains_by(envelopes, phi_deg),
            None => self.pair_gains(role, phi_deg, theta_deg),
        };
        let Some(Detuning { spec, band_mhz, .. }) =
            self.detuned().filter(|_| self.frequency_matters(phi_deg))
        else {
            return own;
        };
        // A range that starts in the main lobe may still reach past it.
        let lobe_deg = match known {
            Some(envelopes) => envelopes.copolar.main_lobe_deg(),
            None => self.pair_envelope(role, theta_deg).main_lobe_deg(),
        };
        if phi_deg.1 < lobe_deg {
            return own;
        }
        let outside_deg = (phi_deg.0.max(lobe_deg), phi_deg.1);
        let peak_at = |freq_mhz| {
            let make = || Some(tuned_to(spec, freq_mhz)?.pair_envelope(role, theta_deg));
            match known {
                Some(envelopes) => envelopes.retuned.peak(freq_mhz, make, outside_deg),
                None => Some(make()?.peak(outside_deg)),
            }
        };
        // Bands that are paired across a gap share only an edge.
        let [low_mhz, high_mhz] = [low_mhz, high_mhz].map(|mhz| mhz.clamp(band_mhz.0, band_mhz.1));
        let peaks = tunings_mhz(spec, (low_mhz, high_mhz)).filter_map(peak_at);
        let loudest = peaks.max_by(|a, b| a.gain_dbi.total_cmp(&b.gain_dbi));
        let Some(loudest) = loudest.filter(|peak| peak.gain_dbi > own.copolar_dbi + DETUNING_DB)
        else {
            return own;
        };
        let clause = clause!(
            "offaxis",
            "",
            "the pattern at a frequency that the pair shares"
        );
        let piece = Piece {
            clause,
            ..loudest.piece
        };
        let raised = own.raised_to(Peak { piece, ..loudest }, self.max_gain_dbi());
        // S.731 is a pattern of its own, and does not follow the co-polar one.
        let Gains {
            xpol_dbi,
            xpol_piece,
            ..
        } = if self.uses_s731() { own } else { raised };
        Gains {
            xpol_dbi,
            xpol_piece,
            ..raised
        }
    }
}

/// Both edges of a band, and both sides of each change of table within it.
fn tunings_mhz(spec: &Spec, band_mhz: (f64, f64)) -> impl Iterator<Item = f64> {
    let changes =
        table_edges_mhz(&spec.pattern, band_mhz).flat_map(|mhz| [mhz - NUDGE_MHZ, mhz + NUDGE_MHZ]);
    [band_mhz.0 + NUDGE_MHZ, band_mhz.1 - NUDGE_MHZ]
        .into_iter()
        .chain(changes)
}

fn tuned_to(spec: &Spec, freq_mhz: f64) -> Option<Antenna> {
    let (spec, notes) = (
        &Spec {
            freq_mhz,
            ..spec.clone()
        },
        &mut Vec::new(),
    );
    let mut antenna = Antenna::new(spec, notes).ok()?;
    antenna.add_readings(spec, notes);
    Some(antenna)
}

#[inline]
fn table_edges_mhz(
    pattern: &Pattern,
    (low_mhz, high_mhz): (f64, f64),
) -> impl Iterator<Item = f64> {
    const EVERYWHERE: [f64; 2] = [f699::UHF_BELOW_MHZ, f699::MILLIMETRE_ABOVE_MHZ];
    fn with(bands: impl Iterator<Item = &'static RangeInclusive<f64>>) -> Vec<f64> {
        (bands.flat_map(|band| [*band.start(), *band.end()]))
            .chain(EVERYWHERE)
            .collect()
    }
    static LINKS: LazyLock<Vec<f64>> = LazyLock::new(|| with(fcc_101_115::bands_mhz()));
    static DISHES: LazyLock<Vec<f64>> = LazyLock::new(|| with(fcc_25_209::bands_mhz()));
    let edges_mhz: &[f64] = match pattern {
        Pattern::Fcc101115(_) => &LINKS,
        Pattern::Fcc25209 | Pattern::Fcc25209OffPlane => &DISHES,
        _ => &EVERYWHERE,
    };
    (edges_mhz.iter().copied()).filter(move |&edge_mhz| low_mhz < edge_mhz && edge_mhz < high_mhz)
}
