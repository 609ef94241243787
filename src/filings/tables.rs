//! From the files of one station table to checked records.

use std::path::Path;
use std::sync::Arc;

use super::accounting::{Checked, id_hash};
use super::columns::{ID, layout};
use super::convert::Converted;
use super::links::LinkIds;
use super::read::OpenSources;
use super::record::{self, Rules};
use super::remarks::NO_RECORDS;
use super::slips::Watch;
use super::taken::Taken;
use super::{Filings, Input, TableSources, identify};
use crate::antenna::Service;
use crate::station::{Finding, Problem, Severity, Stations, Traits, table_name};
use crate::table::{Batch, Filled, Notes, Request, Row, Weight};
use crate::{Error, Result};

/// What the tables of one run share.
pub(super) struct Reader<'a> {
    pub rules: &'a Rules,
    pub notes: &'a Notes,
    pub open: OpenSources,
    pub watch: Watch,
}

/// What became of one batch.
struct Part {
    /// Its file or, where a table goes on from sheet to sheet, its sheet.
    source: Arc<str>,
    checked: Checked,
    taken: Taken,
    watch: Watch,
}

impl Reader<'_> {
    /// Adds the inputs and their problems to `filings`.
    pub fn read_table(
        &mut self,
        service: Service,
        sources: &TableSources,
        filings: &mut Filings,
    ) -> Result<Stations> {
        let rules = self.rules;
        let request = Request::adjusted(layout(service), &rules.adjustments).noting(self.notes);
        let mut outcomes = Vec::new();
        let mut queried = false;
        for pattern in &sources.paths {
            for path in identify::files(pattern, request, false)? {
                let input = filings.inputs.len() as u32;
                let mapped = self.open.with(&path, |source| {
                    let sql = sources.sql.as_deref().filter(|_| source.is_database());
                    queried |= sql.is_some();
                    source.map_batches(Request { sql, ..request }, |batch| {
                        check_batch(batch, service, input, rules)
                    })
                })?;
                let mut parts = mapped.results.into_iter().peekable();
                while let Some(source) = parts.peek().map(|part| part.source.clone()) {
                    let own = std::iter::from_fn(|| parts.next_if(|part| part.source == source));
                    let (mut whole, taken) = self.joined(own);
                    let place = filings.inputs.len() as u32;
                    if place != input {
                        whole
                            .stations
                            .iter_mut()
                            .flatten()
                            .for_each(|station| station.origin.input = place);
                    }
                    if whole.read == 0 {
                        request.note(Path::new(&*source), Weight::Serious, NO_RECORDS);
                    }
                    filings.inputs.push(Input {
                        source: source.to_string(),
                        table: table_name(service).into(),
                        digest: mapped.digest.clone(),
                        read: whole.read,
                        ..Input::default()
                    });
                    filings.taken.push(taken);
                    outcomes.push(whole);
                }
            }
        }
        if sources.sql.is_some() && !queried {
            return Err(Error::usage(format_args!(
                "there is a query for {}, but no SQLite database to run it on",
                table_name(service)
            )));
        }
        filings.account_for(service, outcomes, (sources, &mut self.open), rules)
    }

    fn joined(&mut self, parts: impl Iterator<Item = Part>) -> (Checked, Taken) {
        let (mut whole, mut taken) = (Checked::default(), Taken::default());
        for part in parts {
            whole.stations.extend(part.checked.stations);
            whole.problems.extend(part.checked.problems);
            whole.id_hashes.extend(part.checked.id_hashes);
            whole.link_ids.extend(part.checked.link_ids);
            whole.some.add(part.checked.some);
            whole.read += part.checked.read;
            whole.filled.merge(&part.checked.filled);
            taken.merge(part.taken);
            self.watch.merge(part.watch);
        }
        (whole, taken)
    }
}

fn check_batch(batch: &Batch, service: Service, input: u32, rules: &Rules) -> Part {
    let source: Arc<str> = batch.path.display().to_string().into();
    let converted = Converted::new(batch, service, rules);
    let mut filled = Filled::default();
    let with_defaults = rules.adjustments.fill(&converted.batch, &mut filled);
    let batch = with_defaults.as_ref().unwrap_or(&converted.batch);
    let mut stations = Vec::with_capacity(batch.rows().len());
    let (mut link_ids, mut some) = (LinkIds::default(), Traits::default());
    let (mut problems, mut warnings, mut watch) = (Vec::new(), Vec::new(), Watch::default());
    for row in batch.rows() {
        let problem = |severity, finding| problem_of(row, &source, severity, finding);
        let checked = match converted.vet(row.index, &mut warnings) {
            Ok(()) => record::check(row, service, input, rules, &mut warnings),
            Err(finding) => Err(finding),
        };
        watch.look(row, service, &source, checked.as_ref().ok(), &warnings);
        match checked {
            Ok(mut station) => {
                some.add(Traits::of(&station));
                if service == Service::Fixed {
                    link_ids.note(&mut station, row);
                }
                stations.push(station);
                let warning = |finding| problem(Severity::Warning, finding);
                if !warnings.is_empty() {
                    problems.extend(warnings.drain(..).map(warning));
                }
            }
            Err(finding) => {
                warnings.clear();
                problems.push(problem(Severity::Rejected, *finding));
            }
        }
    }
    let checked = Checked {
        id_hashes: vec![stations.iter().map(id_hash).collect()],
        some,
        link_ids: vec![link_ids],
        stations: vec![stations],
        problems,
        read: batch.rows().len() as u64,
        filled,
    };
    Part {
        source,
        checked,
        taken: Taken::of(&converted),
        watch,
    }
}

pub(super) fn problem_of(
    row: Row<'_>,
    source: &Arc<str>,
    severity: Severity,
    finding: Finding,
) -> Problem {
    let id = row.cell(ID).text().ok().flatten();
    Problem {
        source: source.clone(),
        table: row.batch.layout.table,
        row: Some(row.row_number()),
        id: id.unwrap_or_default().into(),
        severity,
        finding,
    }
}
