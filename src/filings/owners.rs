//! Whose a horizon is. Its id may be in both tables, and its owner may be rejected or not read.

use std::path::PathBuf;

use compact_str::CompactString;
use foldhash::HashMap;

use super::identify::files;
use super::ids::filed_id;
use super::read::{OpenSources, Sources};
use super::rejections::{REJECTIONS, kept_in};
use super::{Filings, VOCABULARY};
use crate::Result;
use crate::antenna::Service;
use crate::station::{Origin, service_of, table_name};
use crate::table::{Adjustments, Field, Kind, Layout, Notes, Request};

const fn ids_of(service: Service) -> Layout {
    const ID: &[Field] = &[Field::optional("id", Kind::Text)];
    Layout {
        table: table_name(service),
        vocabulary: &VOCABULARY,
        fields: ID,
    }
}

/// In the order of [`Service::BOTH`].
static IDS: [Layout; 2] = [ids_of(Service::Earth), ids_of(Service::Fixed)];

#[derive(Clone, Copy)]
pub(super) enum Owner {
    Usable {
        origin: Origin,
        /// Another usable record was filed under the same id.
        is_contested: bool,
    },
    Rejected,
    Unread,
    Nobody,
}

struct Claim {
    service: Service,
    source: String,
    /// Its input and row. Records that were not read come last.
    order: (usize, u64),
    owner: Owner,
}

/// For each id of a horizon, the records that were filed under it.
pub(super) struct Claims(HashMap<CompactString, Vec<Claim>>);

impl Claims {
    pub fn to(
        ids: impl Iterator<Item = CompactString>,
        filings: &Filings,
        (sources, adjustments): (&Sources, &Adjustments),
        open: &mut OpenSources,
    ) -> Result<Self> {
        let mut claims = Self(ids.map(|id| (id, Vec::new())).collect());
        for station in filings.earth.iter().chain(filings.fixed.iter()) {
            let (origin, filed) = (station.origin, filed_id(&station.id));
            let source = &filings.inputs[origin.input as usize].source;
            let order = (origin.input as usize, origin.row.into());
            let owner = Owner::Usable {
                origin,
                is_contested: false,
            };
            claims.add(&station.id, (station.service(), source), order, owner);
            if filed != station.id {
                claims.add(filed, (station.service(), source), order, owner);
            }
        }
        for problem in filings
            .rejected()
            .filter(|problem| claims.0.contains_key(&problem.id))
            .collect::<Vec<_>>()
        {
            let mut inputs = filings.inputs.iter();
            let input =
                inputs.position(|it| it.table == problem.table && *it.source == *problem.source);
            let order = (
                input.unwrap_or(filings.inputs.len()),
                problem.row.unwrap_or(u64::MAX),
            );
            if let Some(service) = service_of(problem.table) {
                claims.add(
                    &problem.id,
                    (service, &problem.source),
                    order,
                    Owner::Rejected,
                );
            }
        }
        // What `import` rejected is its database's, read or not, and comes after what it stored.
        for path in open.holding(REJECTIONS.table)? {
            let (name, last) = (path.display().to_string(), (usize::MAX, 0));
            for problem in open.with(&path, kept_in)? {
                if let Some(service) = service_of(problem.table) {
                    claims.add(&problem.id, (service, &name), last, Owner::Rejected);
                }
            }
        }
        for service in Service::BOTH {
            claims.add_unread(service, (sources, adjustments), open)?;
        }
        Ok(claims)
    }

    fn add(
        &mut self,
        id: &str,
        (service, source): (Service, &str),
        order: (usize, u64),
        owner: Owner,
    ) {
        if let Some(claims) = self.0.get_mut(id) {
            claims.push(Claim {
                service,
                source: source.into(),
                order,
                owner,
            });
        }
    }

    /// Of the files that the command was given but does not need, and of the tables of its databases
    /// that another file or a query has replaced.
    fn add_unread(
        &mut self,
        service: Service,
        (sources, adjustments): (&Sources, &Adjustments),
        open: &mut OpenSources,
    ) -> Result<()> {
        let (layout, unread) = (&IDS[service as usize], &sources.unread[service as usize]);
        let (own, other) = match service {
            Service::Earth => (&sources.earth, &sources.fixed),
            Service::Fixed => (&sources.fixed, &sources.earth),
        };
        let is_passed_over = |path: &&PathBuf| {
            !unread.paths.contains(path) && (own.sql.is_some() || !own.paths.contains(path))
        };
        let holding = open.holding(layout.table)?;
        let replaced = holding.iter().filter(is_passed_over).cloned();
        let mut tables = Vec::from_iter(replaced.map(|path| (path, None)));
        // A file that stands for both tables, and has no part so named, holds only the one that was read.
        let may_hold = |path: &&PathBuf| {
            !other.paths.contains(path) || holding.contains(path) || unread.sql.is_some()
        };
        let unheeded = Notes::default();
        let whole =
            Request::adjusted(super::columns::layout(service), adjustments).noting(&unheeded);
        for pattern in unread.paths.iter().filter(may_hold) {
            tables.extend(
                files(pattern, whole, false)?
                    .into_iter()
                    .map(|path| (path, unread.sql.as_deref())),
            );
        }
        for (path, sql) in tables {
            let name = path.display().to_string();
            open.with(&path, |source| {
                let sql = sql.filter(|_| source.is_database());
                if source.is_database() && sql.is_none() && !source.has_table(layout.table)? {
                    return Ok(String::new());
                }
                let request = Request {
                    sql,
                    layout,
                    ..whole
                };
                source.for_each_batch(request, |batch| {
                    for id in batch.rows().filter_map(|row| row.cell(0).text().ok()?) {
                        self.add(&id, (service, &name), (usize::MAX, 0), Owner::Unread);
                    }
                    Ok(())
                })
            })?;
        }
        Ok(())
    }

    /// The table is that which has the id in the horizon's own `source`, or else the earth stations'.
    /// Within the table a record that was read comes first, then one of that source, then the earliest.
    pub fn owner(&self, id: &str, source: &str) -> Owner {
        let claims = || self.0.get(id).into_iter().flatten();
        let is_read = |claim: &Claim| !matches!(claim.owner, Owner::Unread);
        let Some(first) = claims().min_by_key(|it| (it.source != source, it.service as usize))
        else {
            return Owner::Nobody;
        };
        let in_table = claims().filter(|claim| claim.service == first.service);
        let best = in_table.min_by_key(|it| (!is_read(it), it.source != source, it.order));
        match best.unwrap_or(first).owner {
            Owner::Usable { origin, .. } => {
                let usable = claims().filter(|it| matches!(it.owner, Owner::Usable { .. }));
                Owner::Usable {
                    origin,
                    is_contested: usable.count() > 1,
                }
            }
            other => other,
        }
    }
}
