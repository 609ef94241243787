//! Tables in any supported format, recognised by content and read in batches.

mod adjustments;
mod batch;
mod cell;
mod files;
mod header;
mod heading;
mod layout;
mod lent;
pub(crate) mod limits;
mod matching;
mod measure;
mod notes;
mod open;
mod parquet;
mod partition;
mod region;
mod sheet;
mod sqlite;
pub(crate) mod text;
mod units;
mod vocabulary;

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(crate) use adjustments::{Adjustments, Filled, Setting};
pub(crate) use batch::{BATCH_ROWS, Batch, Cells, Column, Row};
pub(crate) use cell::{Cell, Doubt};
pub(crate) use files::{Standing, expand, list};
use header::Header;
pub(crate) use heading::Heading;
pub(crate) use layout::{Field, Kind, Layout, Request};
pub(crate) use matching::{Giver, Matching};
pub(crate) use notes::{Note, Notes, Weight, quoted};
pub(crate) use open::can_be_read_again;
pub(crate) use parquet::{containing_panics, panic_is_contained};
pub(crate) use partition::whole_of;
pub(crate) use region::Region;
pub(crate) use sheet::workbook::file_of;
pub(crate) use sqlite::{literal_name, refuse_newer};
pub(crate) use units::{DIPOLE_DBI, FOOT_M, Unit};
pub(crate) use vocabulary::{Homonym, Usage, Vocabulary};

use crate::{Error, Result};

/// Takes each batch as it is read.
type Sink<'a> = &'a mut dyn FnMut(Batch) -> Result<()>;

/// One open input file. All that is read from it is one snapshot.
pub(crate) struct Source {
    path: PathBuf,
    format: Format,
}

enum Format {
    Sqlite(sqlite::Database),
    Parquet(parquet::Contents),
    Text(sheet::text::Text),
    Workbook(Box<sheet::workbook::Workbook>),
    Lent(Vec<arrow::array::RecordBatch>),
}

/// What [`Source::map_batches`] made of a table.
pub(crate) struct Mapped<T> {
    /// In the order of the rows.
    pub results: Vec<T>,
    /// BLAKE3 of the file or, for a database, of the values read.
    pub digest: String,
}

impl Source {
    /// The path `-` is standard input, and a host may lend a table under any other.
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            format: open::open(path)?,
        })
    }

    /// A file that is in memory already, in any format but SQLite. `path` is what messages call it.
    pub fn of_text(path: &Path, bytes: &[u8]) -> Result<Self> {
        Ok(Self {
            path: path.to_owned(),
            format: open::of_bytes(path, bytes.to_vec().into())?,
        })
    }

    /// Decoded, if this is a text file.
    pub fn text(&self) -> Option<&str> {
        match &self.format {
            Format::Text(text) => Some(&text.text),
            _ => None,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn is_database(&self) -> bool {
        matches!(self.format, Format::Sqlite(_))
    }

    /// Whether it can hold several tables, each under its name.
    pub fn names_its_tables(&self) -> bool {
        matches!(self.format, Format::Sqlite(_) | Format::Workbook(_))
    }

    /// False unless this is a database with such a table or view, or a workbook with such a sheet.
    pub fn has_table(&self, table: &str) -> Result<bool> {
        match &self.format {
            Format::Sqlite(database) => database.has_table(table),
            Format::Workbook(workbook) => Ok(workbook.has_table(table)),
            _ => Ok(false),
        }
    }

    /// Hands over the batches in order, on this thread, and returns the digest. A table without
    /// rows gives one empty batch.
    pub fn for_each_batch(
        &self,
        request: Request<'_>,
        mut take: impl FnMut(Batch) -> Result<()>,
    ) -> Result<String> {
        if request.sql.is_some() && !self.is_database() {
            let why = "a query needs a SQLite database";
            return Err(Error::reading(&self.path, why));
        }
        match &self.format {
            Format::Sqlite(database) => database.read(request, &mut take),
            Format::Parquet(contents) => {
                let reading = contents.reading(request)?;
                let read = (0..contents.parts()).try_for_each(|part| reading.read(part, &mut take));
                contents.if_unchanged(read.and_then(|()| contents.digest()))
            }
            Format::Lent(table) => lent::read(&self.path, table, request, &mut take),
            Format::Text(text) => {
                text.read(&self.path, request, &mut take)?;
                Ok(text.digest.clone())
            }
            Format::Workbook(workbook) => {
                workbook.read(request, &mut take)?;
                Ok(workbook.digest.clone())
            }
        }
    }

    /// Works on the batches in parallel while reading goes on.
    pub fn map_batches<T: Send>(
        &self,
        request: Request<'_>,
        work: impl Fn(&Batch) -> T + Sync,
    ) -> Result<Mapped<T>> {
        use rayon::prelude::*;
        if let (Format::Parquet(contents), None) = (&self.format, request.sql) {
            let reading = contents.reading(request)?;
            let read_part = |part| Ok(overlap(|sink| reading.read(part, sink), &work)?.0);
            let (parts, digest) = rayon::join(
                || {
                    (0..contents.parts())
                        .into_par_iter()
                        .map(read_part)
                        .collect::<Result<Vec<_>>>()
                },
                || contents.digest(),
            );
            return Ok(Mapped {
                results: contents
                    .if_unchanged(parts)?
                    .into_iter()
                    .flatten()
                    .collect(),
                digest: digest?,
            });
        }
        let (results, digest) = overlap(|sink| self.for_each_batch(request, sink), &work)?;
        Ok(Mapped { results, digest })
    }
}

/// Runs `read` here and `work` on any idle thread. When none is idle the reader does the work
/// itself, so that unread batches never pile up.
fn overlap<T: Send, R>(
    read: impl FnOnce(Sink<'_>) -> Result<R>,
    work: &(impl Fn(&Batch) -> T + Sync),
) -> Result<(Vec<T>, R)> {
    let done = Mutex::new(Vec::new());
    let waiting = AtomicUsize::new(0);
    let most_waiting = 2 * (rayon::current_num_threads() - 1);
    let finish = |place: usize, batch: Batch| {
        let result = work(&batch);
        crate::sync::lock(&done).push((place, result));
    };
    let outcome = rayon::in_place_scope(|scope| {
        let mut places = 0..;
        read(&mut |batch| {
            crate::interrupt::check()?;
            let (place, finish, waiting) = (places.next().unwrap_or_default(), &finish, &waiting);
            if waiting.load(Ordering::Relaxed) >= most_waiting {
                finish(place, batch);
            } else {
                waiting.fetch_add(1, Ordering::Relaxed);
                scope.spawn(move |_| {
                    waiting.fetch_sub(1, Ordering::Relaxed);
                    finish(place, batch);
                });
            }
            Ok(())
        })
    })?;
    let mut done = std::mem::take(&mut *crate::sync::lock(&done));
    done.sort_unstable_by_key(|&(place, _)| place);
    let results = done.into_iter().map(|(_, result)| result);
    Ok((results.collect(), outcome))
}

/// Visits each row of one small table. No problems file covers it, so what is not read is said.
pub(crate) fn for_each_row(
    path: &Path,
    request: Request<'_>,
    mut visit: impl FnMut(Row<'_>) -> Result<()>,
) -> Result<()> {
    let notes = Notes::default();
    let visit_all = |batch: Batch| batch.rows().try_for_each(&mut visit);
    let outcome = Source::open(path)?.for_each_batch(request.noting(&notes), visit_all);
    for Note {
        source, message, ..
    } in notes.into_vec()
    {
        crate::progress::say(format_args!("warning: {source}: {message}"));
    }
    outcome.map(drop)
}
