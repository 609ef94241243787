//! The checks that span records, and the counts that account for every one.

use std::fs::File;
use std::path::Path;

use compact_str::CompactString;

use super::columns::layout;
pub(super) use super::ids::id_hash;
use super::ids::{Repeat, settle_ids};
use super::links::{Imports, LinkIds, settle_links};
use super::read::{OpenSources, TableSources};
use super::record::Rules;
use super::{Filings, Input};
use crate::antenna::Service;
use crate::output::resolved;
use crate::station::{Finding, Origin, Problem, Severity, Station, Stations, Traits, table_name};
use crate::table::{Adjustments, Filled, Layout};
use crate::{Error, Result};

/// The outcome of one batch, or of all the batches of an input.
#[derive(Default)]
pub(super) struct Checked {
    pub stations: Vec<Vec<Station>>,
    /// One for each batch of stations.
    pub link_ids: Vec<LinkIds>,
    /// Taken while each station is still in cache.
    pub id_hashes: Vec<Vec<u64>>,
    /// Likewise.
    pub some: Traits,
    pub problems: Vec<Problem>,
    pub read: u64,
    pub filled: Filled,
}

impl Filings {
    /// Makes one table of the outcomes of the latest inputs, and lists their problems.
    pub(super) fn account_for(
        &mut self,
        service: Service,
        mut outcomes: Vec<Checked>,
        (sources, open): (&TableSources, &mut OpenSources),
        rules: &Rules,
    ) -> Result<Stations> {
        let first_input = self.inputs.len() - outcomes.len();
        let (mut stations, mut link_ids) = (Stations::default(), Vec::new());
        let mut id_hashes = Vec::with_capacity(outcomes.iter().map(|it| it.read as usize).sum());
        for outcome in &mut outcomes {
            stations.batches.append(&mut outcome.stations);
            link_ids.append(&mut outcome.link_ids);
            outcome
                .id_hashes
                .drain(..)
                .for_each(|hashes| id_hashes.extend(hashes));
            stations.some.add(outcome.some);
        }
        let repeats = settle_ids(
            (&mut stations, &link_ids),
            id_hashes,
            &rejected_ids(&outcomes, first_input),
            &self.inputs,
        );
        for (input, outcome) in (first_input as u32..).zip(&mut outcomes) {
            rename(&mut outcome.problems, input, &repeats);
        }
        let mut list = |origin: Origin, id: CompactString, severity, finding| {
            let problem = self.problem_at(service, (origin, &id), severity, finding);
            outcomes[origin.input as usize - first_input]
                .problems
                .push(problem);
        };
        for repeat in repeats {
            list(repeat.origin, repeat.id, repeat.severity, repeat.finding);
        }
        if !link_ids.iter().all(LinkIds::is_empty) {
            let imports = Imports::read(&self.inputs, sources, open)?;
            for (origin, id, finding) in settle_links(&mut stations, &link_ids, &imports) {
                list(origin, id, Severity::Warning, finding);
            }
        }
        for (input, outcome) in self.inputs[first_input..].iter_mut().zip(outcomes) {
            let defaults = defaults_used(
                &rules.adjustments,
                &input.source,
                layout(service),
                &outcome.filled,
            );
            self.problems.extend(defaults);
            self.problems.extend(tidy(outcome.problems, input));
        }
        Ok(stations)
    }

    /// Lists further warnings, and counts the records that had none before.
    pub(super) fn warn_of(&mut self, warnings: Vec<Problem>) {
        let record = |it: &Problem| (it.source.clone(), it.table, it.row);
        let mut fresh = foldhash::HashSet::from_iter(warnings.iter().map(record));
        for problem in &self.problems {
            fresh.remove(&record(problem));
        }
        for (source, table, _) in fresh {
            let is_it = |input: &&mut Input| input.source == *source && input.table == table;
            if let Some(input) = self.inputs.iter_mut().find(is_it) {
                // A warning that every record has is listed with no row.
                input.warned = (input.warned + 1).min(input.read - input.rejected);
            }
        }
        self.problems.extend(warnings);
    }

    /// A line of the problems file for a station that was read.
    pub(crate) fn problem(
        &self,
        station: &Station,
        severity: Severity,
        finding: Finding,
    ) -> Problem {
        self.problem_at(
            station.service(),
            (station.origin, &station.id),
            severity,
            finding,
        )
    }

    fn problem_at(
        &self,
        service: Service,
        (origin, id): (Origin, &str),
        severity: Severity,
        finding: Finding,
    ) -> Problem {
        let table = (
            &*self.inputs[origin.input as usize].source,
            table_name(service),
        );
        Problem::new(table, (Some(origin.row.into()), id), severity, finding)
    }
}

impl Input {
    /// Refuses an output that would replace this input of an earlier run. The run may have been in
    /// another directory, so the file is known by its contents as well as by its name.
    pub(crate) fn refuse_as(inputs: &[Self], output: &Path) -> Result<()> {
        if !output.is_file() {
            return Ok(());
        }
        let digest = File::open(output)
            .and_then(|file| Ok(blake3::Hasher::new().update_reader(file)?.finalize()));
        let (digest, place) = (
            digest.map(|digest| digest.to_string()).ok(),
            resolved(output),
        );
        let is_it = |input: &&Self| {
            Some(&input.digest) == digest.as_ref() || resolved(Path::new(&input.source)) == place
        };
        inputs.iter().find(is_it).map_or(Ok(()), |input| {
            Err(Error::usage(format_args!(
                "the output {} is also an input: the result's {} were read from it",
                output.display(),
                input.table
            )))
        })
    }
}

fn origin_of(problem: &Problem, input: u32) -> Option<Origin> {
    let row = problem.row?.try_into().ok()?;
    Some(Origin { input, row })
}

fn rejected_ids(outcomes: &[Checked], first_input: usize) -> Vec<(&str, Origin)> {
    let problems = (first_input as u32..).zip(outcomes);
    (problems
        .flat_map(|(input, outcome)| outcome.problems.iter().map(move |problem| (input, problem))))
    .filter(|(_, problem)| problem.severity == Severity::Rejected)
    .filter_map(|(input, problem)| Some((&*problem.id, origin_of(problem, input)?)))
    .collect()
}

/// Lists the warnings of a repeat under the id that it now goes by.
fn rename(problems: &mut [Problem], input: u32, repeats: &[Repeat]) {
    for problem in problems {
        let origin = origin_of(problem, input);
        if let Ok(place) = repeats.binary_search_by_key(&origin, |repeat| Some(repeat.origin)) {
            problem.id = repeats[place].id.clone();
        }
    }
}

/// One line for each default that was used.
pub(crate) fn defaults_used(
    adjustments: &Adjustments,
    source: &str,
    layout: &Layout,
    filled: &Filled,
) -> Vec<Problem> {
    let line = |(column, value, count)| {
        let message = format!("given by --default to the records that leave it empty: {count}");
        let finding = Finding::new(column, value, message);
        Problem::new(
            (source, layout.table),
            (None, ""),
            Severity::Warning,
            finding,
        )
    };
    adjustments
        .used(layout, filled)
        .into_iter()
        .map(line)
        .collect()
}

/// Orders the problems of one input and counts them. A rejected record keeps only its rejection,
/// and a warning that every record has becomes one line.
pub(super) fn tidy(mut problems: Vec<Problem>, input: &mut Input) -> Vec<Problem> {
    problems.sort_by_key(|problem| (problem.row, problem.severity == Severity::Warning));
    problems.dedup_by(|later, earlier| {
        later.row == earlier.row && earlier.severity == Severity::Rejected
    });
    let records = || problems.chunk_by(|a, b| a.row == b.row);
    let warned = || records().filter(|record| record[0].severity == Severity::Warning);
    input.warned = warned().count() as u64;
    input.rejected = records().count() as u64 - input.warned;
    if input.warned < 2 || input.warned < input.read - input.rejected {
        return problems;
    }
    let mut listed: Vec<Problem> = (warned().next().into_iter().flatten())
        .filter(|problem| {
            warned().all(|record| record.iter().any(|other| other.finding == problem.finding))
        })
        .map(|problem| Problem {
            row: None,
            id: Default::default(),
            ..problem.clone()
        })
        .collect();
    problems.retain(|problem| listed.iter().all(|whole| whole.finding != problem.finding));
    for whole in &mut listed {
        whole.finding.message =
            format!("all {} records: {}", input.warned, whole.finding.message).into();
    }
    listed.extend(problems);
    listed
}
