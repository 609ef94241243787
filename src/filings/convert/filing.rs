//! Finding, in one record, what each conversion needs.

use super::Way;
use crate::antenna::Service;
use crate::filings::columns::*;
use crate::filings::emission;
use crate::filings::record::{self, Rules};
use crate::station::{Finding, Severity, Station};
use crate::table::{Giver, Row};

pub(super) type Outcome<T> = Result<Option<T>, Finding>;

/// One record, as a conversion sees it.
#[derive(Clone, Copy)]
pub(super) struct Filing<'a> {
    /// Where the value to be converted is looked for.
    pub lead: Row<'a>,
    pub filed: Row<'a>,
    pub with_defaults: Row<'a>,
    pub service: Service,
    pub rules: &'a Rules,
}

impl Filing<'_> {
    /// A record is rejected where a blank would put a default in the place of what it files.
    /// Without a power or a noise its pairs are only unjudged.
    pub fn weigh(self, ours: usize, mut finding: Finding) -> Option<(Severity, Finding)> {
        let lacks_noise = || self.noise_k().is_none();
        let has_role =
            |has: fn(&Station) -> bool| self.station().is_none_or(|station| has(&station));
        let matters = match ours {
            FREQ_LOW_MHZ | FREQ_HIGH_MHZ => return Some((Severity::Rejected, finding)),
            PSD_DBW_MHZ => has_role(|station| station.transmits),
            _ => has_role(|station| station.receives),
        };
        if matters && !matches!(ours, PSD_DBW_MHZ | NOISE_TEMP_K) && !lacks_noise() {
            return Some((Severity::Rejected, finding));
        }
        let name = self.filed.batch.layout.fields[ours].name;
        finding.message = format!("{}; it gives no {name}", finding.message).into();
        matters.then_some((Severity::Warning, finding))
    }

    /// The record as it would be without what is still to be converted.
    fn station(self) -> Option<Station> {
        record::check(
            self.with_defaults,
            self.service,
            0,
            self.rules,
            &mut Vec::new(),
        )
        .ok()
    }

    fn finding(self, row: Row<'_>, field: usize, why: &'static str) -> Finding {
        let (layout, field) = (row.batch.layout, other(row.batch.layout, field));
        Finding::new(layout.field(field).name, row.cell(field).to_string(), why)
    }

    fn number(self, row: Row<'_>, field: usize) -> Outcome<f64> {
        let number = row.cell(other(row.batch.layout, field)).number();
        number.map_err(|why| self.finding(row, field, why))
    }

    /// The narrowest carrier, which is the densest, and the widest, which spans the band.
    fn widths_mhz(self, lead: usize) -> Result<[f64; 2], Finding> {
        for row in [self.filed, self.with_defaults] {
            match self.number(row, BANDWIDTH_MHZ)? {
                Some(width_mhz) if width_mhz > 0.0 => return Ok([width_mhz; 2]),
                Some(_) => return Err(self.finding(row, BANDWIDTH_MHZ, "not above 0")),
                None => {}
            }
            let fault =
                || self.finding(row, EMISSION, "not an emission designator, such as 30M0D7W");
            if let Some(text) = row
                .cell(other(row.batch.layout, EMISSION))
                .text()
                .map_err(|_| fault())?
            {
                return emission::widths_mhz(&text).ok_or_else(fault);
            }
        }
        let batch = self.filed.batch;
        let is_unitless =
            |giver: &Giver| giver.field == other(batch.layout, BANDWIDTH_MHZ) && giver.needs_unit;
        let why = match batch.matching.givers.iter().any(is_unitless) {
            true => "it needs a bandwidth with a unit, in its heading or its cells",
            false => "it needs bandwidth_mhz or emission",
        };
        Err(self.finding(self.lead, lead, why))
    }

    fn gain_dbi(self, lead: usize) -> Result<f64, Finding> {
        let filed = self.with_defaults.cell(GAIN_DBI).number().ok().flatten();
        let gain_dbi = filed.or_else(|| Some(self.station()?.antenna.max_gain_dbi()));
        gain_dbi.ok_or_else(|| self.finding(self.lead, lead, "it needs the antenna's gain"))
    }

    fn noise_k(self) -> Option<f64> {
        let filed = self
            .with_defaults
            .cell(NOISE_TEMP_K)
            .number()
            .ok()
            .flatten();
        filed.or_else(|| Some(self.station()?.noise_temp_k.get()?.into()))
    }

    pub fn edge(self, side: f64) -> Outcome<Way> {
        let Some(centre_mhz) = self.number(self.lead, FREQ_MHZ)? else {
            return Ok(None);
        };
        let [_, width_mhz] = self.widths_mhz(FREQ_MHZ)?;
        Ok(Some(Way::Edge {
            centre_mhz,
            width_mhz,
            side,
        }))
    }

    pub fn noise(self) -> Outcome<Way> {
        match self.number(self.lead, NOISE_FIGURE_DB)? {
            Some(figure_db) if !(0.0..=60.0).contains(&figure_db) => {
                Err(self.finding(self.lead, NOISE_FIGURE_DB, "outside 0 to 60"))
            }
            figure_db => Ok(figure_db.map(|figure_db| Way::NoiseFigure { figure_db })),
        }
    }

    /// By the first way that works.
    pub fn density(self) -> Outcome<Way> {
        let by = |lead: usize| -> Outcome<Way> {
            let Some(level) = self.number(self.lead, lead)? else {
                return Ok(None);
            };
            Ok(Some(Way::Density {
                level,
                gain_dbi: (lead != POWER_DBW)
                    .then(|| self.gain_dbi(lead))
                    .transpose()?,
                width_mhz: (lead != EIRP_DBW_MHZ)
                    .then(|| self.widths_mhz(lead))
                    .transpose()?
                    .map(|[narrowest, _]| narrowest),
            }))
        };
        let mut first = Ok(None);
        for lead in [EIRP_DBW_MHZ, POWER_DBW, EIRP_DBW] {
            match by(lead) {
                Ok(Some(way)) => return Ok(Some(way)),
                outcome => first = first.and(outcome),
            }
        }
        first
    }

    pub fn limit(self, lead: usize) -> Outcome<Way> {
        let Some(limit_dbw_mhz) = self.number(self.lead, lead)? else {
            return Ok(None);
        };
        let why = "it needs noise_temp_k or noise_figure_db";
        let noise_k = self
            .noise_k()
            .ok_or_else(|| self.finding(self.lead, lead, why))?;
        Ok(Some(Way::Limit {
            limit_dbw_mhz,
            noise_k,
        }))
    }
}
