//! Values that are filed in another form: a centre frequency, a total power, a noise figure.
//! Each fills our own column where that is blank, before the record is checked.

mod filing;
mod way;

use std::borrow::Cow;

use self::filing::{Filing, Outcome};
pub(crate) use self::way::{Way, thermal_noise_dbw_mhz};
use super::columns::*;
use super::record::{self, Rules};
use crate::antenna::Service;
use crate::station::{Finding, Severity};
use crate::table::{Batch, Cell, Cells, Filled};

/// A batch in our own columns.
pub(crate) struct Converted<'a> {
    pub batch: Cow<'a, Batch>,
    /// Why a value could not be worked out, by the index of its row.
    remarks: Vec<(usize, Severity, Finding)>,
    /// Each value that was: the index of its row, its field, and how.
    pub ways: Vec<(usize, usize, Way)>,
}

impl<'a> Converted<'a> {
    pub fn new(batch: &'a Batch, service: Service, rules: &Rules) -> Self {
        let mut converted = Self {
            batch: Cow::Borrowed(batch),
            remarks: Vec::new(),
            ways: Vec::new(),
        };
        let mut fill = |ours, leads: &[usize], work: &dyn Fn(Filing<'_>) -> Outcome<Way>| {
            converted.fill(ours, leads, (service, rules), work);
        };
        // The antenna's gain needs the band, and a limit needs the noise.
        fill(FREQ_LOW_MHZ, &[FREQ_MHZ], &|filing| filing.edge(-1.0));
        fill(FREQ_HIGH_MHZ, &[FREQ_MHZ], &|filing| filing.edge(1.0));
        fill(NOISE_TEMP_K, &[NOISE_FIGURE_DB], &|filing| filing.noise());
        fill(
            PSD_DBW_MHZ,
            &[EIRP_DBW_MHZ, POWER_DBW, EIRP_DBW],
            &|filing| filing.density(),
        );
        for (ours, theirs) in [
            (I_OVER_N_LIMIT_DB, LIMIT_DBW_MHZ),
            (SHORT_TERM_LIMIT_DB, SHORT_TERM_LIMIT_DBW_MHZ),
        ] {
            fill(ours, &[theirs], &|filing| filing.limit(theirs));
        }
        converted.remarks.sort_by_key(|&(index, ..)| index);
        converted
    }

    /// Adds a row's warnings, or gives the reason to reject it.
    #[inline]
    pub fn vet(&self, index: usize, warnings: &mut Vec<Finding>) -> record::Checked<()> {
        let first = self.remarks.partition_point(|&(own, ..)| own < index);
        for (_, severity, finding) in self.remarks[first..]
            .iter()
            .take_while(|remark| remark.0 == index)
        {
            match severity {
                Severity::Rejected => return Err(finding.clone().into()),
                Severity::Warning => warnings.push(finding.clone()),
            }
        }
        Ok(())
    }

    /// Each column of a row that is not as the file has it, with its value and the working.
    pub fn workings(&self, index: usize) -> Vec<(&'static str, f64, String)> {
        let row = self.batch.row(index);
        let layout = self.batch.layout;
        let read = (0..self.batch.columns.len()).filter_map(|field| {
            Some((
                layout.field(field).name,
                row.cell(field).number().ok()??,
                row.working(field)?,
            ))
        });
        let ways = self.ways.iter().filter(|way| way.0 == index);
        read.chain(
            ways.map(|&(_, ours, way)| (layout.fields[ours].name, way.value(), way.to_string())),
        )
        .collect()
    }

    /// What is filed wins over `--default`, and a default for our column over one for another.
    fn fill(
        &mut self,
        ours: usize,
        leads: &[usize],
        (service, rules): (Service, &Rules),
        work: &dyn Fn(Filing<'_>) -> Outcome<Way>,
    ) {
        let (batch, layout) = (&*self.batch, self.batch.layout);
        let has_default = |field| {
            rules
                .adjustments
                .default_for(layout.table, layout.field(field).name)
                .is_some()
        };
        let leads = || leads.iter().map(|&lead| other(layout, lead));
        let takes_default = leads().any(has_default) && !has_default(ours);
        if !takes_default && leads().all(|lead| batch.matching.places[lead].is_none()) {
            return;
        }
        let filled = rules.adjustments.fill(batch, &mut Filled::default());
        let mut cells = Cells::new();
        for (filed, with_defaults) in batch.rows().zip(filled.as_ref().unwrap_or(batch).rows()) {
            let filing = Filing {
                lead: filed,
                filed,
                with_defaults,
                service,
                rules,
            };
            let outcome = match filed.cell(ours).is_empty().then(|| work(filing)) {
                Some(Ok(None)) if takes_default => work(Filing {
                    lead: with_defaults,
                    ..filing
                }),
                outcome => outcome.unwrap_or(Ok(None)),
            };
            cells.push(match outcome {
                Ok(Some(way)) => {
                    self.ways.push((filed.index, ours, way));
                    Cell::Number(way.value())
                }
                Ok(None) => filed.cell(ours),
                Err(finding) => {
                    let remark = filing.weigh(ours, finding);
                    self.remarks
                        .extend(remark.map(|(severity, finding)| (filed.index, severity, finding)));
                    Cell::Null
                }
            });
        }
        self.batch.to_mut().columns[ours] = cells.into();
    }
}
