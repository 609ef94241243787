//! Finding the record that an id stands for.

use std::sync::Once;

use super::Filings;
use super::horizons::NO_STATION;
use super::ids::filed_id;
use crate::antenna::Service;
use crate::progress::say;
use crate::station::{Problem, Station, table_name};
use crate::{Error, Result};

/// What became of a record.
#[derive(Clone, Copy)]
pub(crate) enum Filed<'a> {
    Usable(&'a Station),
    Rejected(&'a Problem),
}

impl Filings {
    /// The record of one table that has this id. Reading has given any later one another.
    pub(crate) fn record(&self, service: Service, id: &str) -> Option<Filed<'_>> {
        let is_it = |problem: &&Problem| problem.table == table_name(service) && problem.id == id;
        let usable = self.stations(service).find(id).map(Filed::Usable);
        usable.or_else(|| self.rejected().find(is_it).map(Filed::Rejected))
    }

    /// Warns of what whoever typed these ids may think that they cover, and they do not: other records
    /// that were filed under them, and horizons that went to no station.
    pub(crate) fn warn_of_strays(&self, typed: &[&str]) {
        const MOST_NAMED: usize = 10;
        let listed = |mut ids: Vec<&str>| {
            ids.dedup();
            let first = Vec::from_iter(ids.iter().take(MOST_NAMED).map(|id| format!("{id:?}")));
            let more = ids.len() - first.len();
            let more = if more > 0 {
                format!(" and {more} more")
            } else {
                String::new()
            };
            (!ids.is_empty()).then(|| first.join(", ") + &more)
        };
        for &id in typed {
            let others = self.problems.iter().map(|problem| &*problem.id);
            if let Some(ids) = listed(
                others
                    .filter(|&other| other != id && filed_id(other) == id)
                    .collect(),
            ) {
                say(format_args!(
                    "warning: {id:?} is only the first record of that id; the others are {ids}"
                ));
            }
        }
        let nearest = |stray| {
            typed
                .iter()
                .map(|id| likeness(stray, id))
                .fold(0.0, f64::max)
        };
        let strays = self
            .problems
            .iter()
            .filter(|problem| problem.finding.message == NO_STATION);
        let mut strays = Vec::from_iter(strays.map(|problem| (nearest(&problem.id), &*problem.id)));
        strays.sort_by(|a, b| b.0.total_cmp(&a.0));
        if let Some(ids) = listed(strays.into_iter().map(|(_, id)| id).collect()) {
            // Once is enough, however many ids are looked up.
            static SAID: Once = Once::new();
            let why = "horizons that are not used, since no station has their id";
            SAID.call_once(|| say(format_args!("warning: {why}: {ids}")));
        }
    }

    /// The stations that an id on the command line names: one or more, of these services. It is
    /// refused if it may mean a rejected record, so that no other answers in its place.
    pub(crate) fn named(
        &self,
        flag: &str,
        services: &[Service],
        id: &str,
    ) -> Result<Vec<&Station>> {
        let usable = |filed| match filed {
            Filed::Usable(station) => Ok(station),
            Filed::Rejected(problem) => Err(Error::input(format_args!(
                "{flag}: station {id:?} is rejected: {problem}"
            ))),
        };
        let records = services
            .iter()
            .filter_map(|&service| self.record(service, id));
        let stations = records.map(usable).collect::<Result<Vec<_>>>()?;
        if stations.is_empty() {
            return Err(self.unknown_id(flag, services, id));
        }
        self.warn_of_strays(&[id]);
        Ok(stations)
    }

    /// Names the ids that are most like the one that was asked for.
    pub(crate) fn unknown_id(&self, flag: &str, services: &[Service], id: &str) -> Error {
        let asked = Service::BOTH.map(|service| services.contains(&service));
        let mut alike: Vec<_> = (self.earth.iter().chain(self.fixed.iter()))
            .filter(|station| asked[station.service() as usize])
            .map(|station| (likeness(&station.id, id), &station.id))
            .filter(|(likeness, _)| *likeness > 0.8)
            .collect();
        alike.sort_by(|a, b| b.0.total_cmp(&a.0));
        let nearest = Vec::from_iter(alike.iter().take(3).map(|(_, id)| format!("{id:?}")));
        let kind = match asked {
            [true, false] => "earth station",
            [false, true] => "fixed station",
            _ => "station",
        };
        let mut message = format!("{flag}: no {kind} has the id {id:?}");
        if !nearest.is_empty() {
            message += &format!(" (nearest: {})", nearest.join(", "));
        }
        Error::input(message)
    }
}

/// From 0 to 1.
fn likeness(one: &str, other: &str) -> f64 {
    const LONGEST_COMPARED: usize = 64;
    let folded = |id: &str| String::from_iter(id.chars().take(LONGEST_COMPARED)).to_lowercase();
    strsim::jaro_winkler(&folded(one), &folded(other))
}
