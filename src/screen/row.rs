//! From a pair in double precision to its row.

use super::{End, Options, Pair};
use crate::result::{Case, Dropped, Evidence, Flags, OUTER_SHARE, Row, Rows, Verdict, Wanting};
use crate::station::Blanks;

impl Pair<'_> {
    /// From the margins as they are written, so that a row never belies its verdict.
    fn evidence(&self) -> Evidence<bool> {
        let short_term_db = self
            .short_term()
            .map_or(f64::NAN, |(_, budget)| budget.margin_db);
        Evidence {
            doubtful: self.culprits != [Blanks::NONE; 2],
            ..Evidence::of_row(
                self.budget.margin_db as f32,
                short_term_db as f32,
                self.flags,
            )
        }
    }

    pub fn verdict(&self) -> Verdict {
        self.evidence().verdict()
    }

    /// Adds the pair, or counts it as dropped. Returns whether it was added.
    pub(super) fn add_to(&self, rows: &mut Rows, codes: [u32; 2], options: &Options) -> bool {
        let (filter, [tx, rx], services) = (options.filter(), self.stations, rows.case.services());
        if !self.flags.any_of(Flags::TOO_NEAR) {
            let lacks = [
                tx.psd_dbw_mhz.get().is_none(),
                rx.noise_temp_k.get().is_none(),
            ];
            rows.advice.count(Wanting::levels(services, lacks), 1);
            rows.advice
                .count(Wanting::blanks(services, self.culprits), 1);
        }
        let is_outer = self.path.distance_km > OUTER_SHARE * options.max_distance_km;
        rows.advice.not_cleared_in_outer_tenth +=
            u64::from(is_outer && self.verdict() == Verdict::NotCleared);
        let quiet = (self.budget.i_over_n_db as f32) < filter.least_i_over_n_db;
        let is_kept = filter.keeps(self.evidence(), quiet);
        match is_kept {
            true => rows.push(self.row(rows.case, codes)),
            false => rows.dropped.add(Dropped {
                pairs: 1,
                not_cleared: (self.verdict() == Verdict::NotCleared).into(),
            }),
        }
        is_kept
    }

    fn row(&self, case: Case, [tx_id, rx_id]: [u32; 2]) -> Row<u32> {
        let each = |of: fn(End) -> f64| self.ends.map_or([f64::NAN; 2], |ends| ends.map(of));
        // An azimuth just short of 360 rounds up to it in single precision.
        let [tx_azimuth_deg, rx_azimuth_deg] =
            each(|end| (end.leaves.azimuth_deg as f32 % 360.0).into());
        let [tx_elevation_deg, rx_elevation_deg] = each(|end| end.leaves.elevation_deg);
        let [tx_offaxis_deg, rx_offaxis_deg] = each(|end| end.worst.offaxis_deg);
        let [tx_xpol_gain_dbi, rx_xpol_gain_dbi] =
            each(|end| end.worst.gains.xpol_dbi.unwrap_or(f64::NAN));
        let [tx_gain_dbi, rx_gain_dbi] = self.gains_dbi();
        let [tx_discrimination_db, rx_discrimination_db] = self.discriminations_db();
        let [
            short_term_loss_db,
            short_term_i_over_n_db,
            short_term_margin_db,
        ] = (self.short_term()).map_or([f64::NAN; 3], |(loss_db, budget)| {
            [loss_db, budget.i_over_n_db, budget.margin_db]
        });
        Row {
            case: case as u32,
            tx_id,
            rx_id,
            freq_mhz: self.overlap.centre_mhz(),
            overlap_mhz: self.overlap.width_mhz(),
            distance_km: self.path.distance_km,
            line_of_sight: self.path.line_of_sight.into(),
            tx_azimuth_deg,
            tx_elevation_deg,
            tx_offaxis_deg,
            tx_gain_dbi,
            tx_discrimination_db,
            tx_xpol_gain_dbi,
            rx_azimuth_deg,
            rx_elevation_deg,
            rx_offaxis_deg,
            rx_gain_dbi,
            rx_discrimination_db,
            rx_xpol_gain_dbi,
            discrimination_db: tx_discrimination_db + rx_discrimination_db,
            polarization_db: self.polarization_db,
            free_space_loss_db: self.free_space_loss_db,
            i_over_n_db: self.budget.i_over_n_db,
            required_loss_db: self.budget.required_loss_db,
            margin_db: self.budget.margin_db,
            flags: self.flags.0,
            path_loss_db: self.path_loss_db,
            propagation: (self.studied.as_ref())
                .map_or(Row::NO_LABEL, |it| it.losses.method as u32),
            short_term_loss_db,
            short_term_i_over_n_db,
            short_term_margin_db,
            verdict: self.verdict() as u32,
        }
    }
}
