//! Values that are probably not what was meant. A slip changes nothing about how a record is used.

mod placeholders;
mod places;
mod units;

use std::sync::Arc;

use foldhash::HashSet;

use self::places::{Neighbourhood, SiteKey};
use super::Filings;
use super::columns::{LAT_DEG, LON_DEG, layout};
use super::tables::problem_of;
use crate::antenna::Service;
use crate::geometry::Position;
use crate::station::{Finding, Problem, Severity, Station};
use crate::table::Row;

/// The field, and what was probably meant.
type Slip = (usize, String);

/// How far a slip is reported. `check` gives them all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Its record is used as if nothing were wrong, so it is a warning and a hint.
    Problems,
    /// The problems have the value already, and a hint says what may lie behind it.
    Summary,
    /// The rejection of its record says enough.
    Check,
}

/// What the rows show one by one, taken while they are checked.
#[derive(Default)]
pub(super) struct Watch {
    sites: Vec<Vec<SiteKey>>,
    slips: Vec<(Problem, Reach)>,
    /// The places of rejected records, since a slip is often why.
    rejected: Vec<(Service, Position, Problem)>,
}

impl Watch {
    /// `station` is `None` for a rejected record.
    #[inline]
    pub fn look(
        &mut self,
        row: Row<'_>,
        service: Service,
        source: &Arc<str>,
        station: Option<&Station>,
        warnings: &[Finding],
    ) {
        let position = station
            .map(|station| station.site.position)
            .or_else(|| places::own_position(row));
        if let Some(key) = position.map(|position| SiteKey::new(service, position)) {
            match self.sites.last_mut() {
                Some(keys) if keys.last() == Some(&key) => {}
                Some(keys) => keys.push(key),
                None => self.sites.push(vec![key]),
            }
        }
        // A sound record costs a few comparisons. Most other slips earn a warning too.
        let is_suspect = |station| {
            places::is_suspect(station)
                || units::is_suspect(station, row)
                || placeholders::is_suspect(station)
        };
        if station.is_none_or(is_suspect)
            || warnings.iter().any(|warning| !warning.value.is_empty())
        {
            self.look_closely(row, service, source, station.is_some(), warnings);
        }
    }

    #[cold]
    fn look_closely(
        &mut self,
        row: Row<'_>,
        service: Service,
        source: &Arc<str>,
        is_used: bool,
        warnings: &[Finding],
    ) {
        let problem = |(field, message): Slip| {
            let finding = Finding::new(
                row.batch.layout.fields[field].name,
                row.cell(field).to_string(),
                message,
            );
            problem_of(row, source, Severity::Warning, finding)
        };
        let placeholders = Vec::from_iter(placeholders::slips(row));
        let others = [
            places::slip(service, row),
            places::satellite_slip(service, row),
            units::frequency_slip(service, row),
        ];
        let others = others
            .into_iter()
            .flatten()
            .chain(units::length_slips(service, row));
        for slip in others.filter(|slip| placeholders.iter().all(|(field, _)| *field != slip.0)) {
            let reach = if is_used {
                Reach::Problems
            } else {
                Reach::Check
            };
            self.slips.push((problem(slip), reach));
        }
        for slip in placeholders.into_iter().map(problem) {
            let is_listed = !is_used
                || warnings
                    .iter()
                    .any(|warning| warning.column == slip.finding.column);
            self.slips.push((
                slip,
                if is_listed {
                    Reach::Summary
                } else {
                    Reach::Problems
                },
            ));
        }
        if let Some(position) = places::own_position(row).filter(|_| !is_used) {
            self.rejected
                .push((service, position, problem((LAT_DEG, String::new()))));
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.sites.extend(other.sites);
        self.slips.extend(other.slips);
        self.rejected.extend(other.rejected);
    }

    /// Adds what only the other stations can show.
    pub fn slips(mut self, filings: &Filings) -> Vec<(Problem, Reach)> {
        let neighbourhood = Neighbourhood::new(self.sites.iter().flatten().copied());
        if !neighbourhood.has_strays() {
            return self.slips;
        }
        let stray = |service, position: Position| {
            let (field, message) = neighbourhood.slip(service, position)?;
            let value = if field == LON_DEG {
                position.lon_deg
            } else {
                position.lat_deg
            };
            Some(Finding::new(
                layout(service).fields[field].name,
                value.to_string(),
                message,
            ))
        };
        let used = filings
            .earth
            .iter()
            .chain(filings.fixed.iter())
            .filter_map(|station| {
                let finding = stray(station.service(), station.site.position)?;
                Some((
                    filings.problem(station, Severity::Warning, finding),
                    Reach::Problems,
                ))
            });
        let rejected = self
            .rejected
            .into_iter()
            .filter_map(|(service, position, problem)| {
                Some((
                    Problem {
                        finding: stray(service, position)?,
                        ..problem
                    },
                    Reach::Summary,
                ))
            });
        let mut slips = Vec::from_iter(used.chain(rejected));
        // Where the site itself is astray, its far end is not to blame.
        let record = |problem: &Problem| (problem.source.clone(), problem.table, problem.row);
        let strays = HashSet::from_iter(slips.iter().map(|(problem, _)| record(problem)));
        self.slips.retain(|(problem, _)| {
            !problem.finding.column.starts_with("far_l") || !strays.contains(&record(problem))
        });
        slips.append(&mut self.slips);
        slips
    }
}

fn number(row: Row<'_>, field: usize) -> Option<f64> {
    row.cell(field).number().ok().flatten()
}
