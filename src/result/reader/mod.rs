//! Reading a result back: one file or a dataset, as written or as another program rewrote it.
//!
//! Whatever the file holds, text arrives as `Dictionary(Int32, Utf8)` and measures as `Float32`.

mod batch;
mod file;
mod gaps;
mod places;
mod problems;

use std::path::{Path, PathBuf};

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;

pub(crate) use self::batch::{Judged, PairBatch, Texts};
pub(super) use self::file::ResultPart;
pub(crate) use self::places::{Place, PlaceIndex, Places};
pub(crate) use self::problems::{ProblemLine, ProblemList};
use super::part::{missing_parts, staging_place};
use super::{Column, Provenance, problems_path};
use crate::output::resolved;
use crate::table::expand;
use crate::{Error, Result};

/// Two results must fit in the 256 descriptors that macOS allows by default.
const MOST_OPEN_FILES: usize = 64;

pub(crate) struct ResultReader {
    path: PathBuf,
    /// Never empty.
    parts: Vec<ResultPart>,
    /// The part of each row group, and its place there.
    groups: Vec<(usize, usize)>,
    provenance: Option<Provenance>,
    incomplete: Option<String>,
}

impl ResultReader {
    pub fn open(path: &Path) -> Result<Self> {
        let files = expand(path).and_then(|files| {
            let first = files[0].metadata();
            first
                .map(|_| files)
                .map_err(|cause| Error::reading(path, cause))
        });
        if files.is_err() && staging_place(&resolved(path)).exists() {
            let why =
                "it is incomplete: its run is still going, or was interrupted and needs --resume";
            return Err(Error::reading(path, why));
        }
        let (mut parts, mut groups) = (Vec::new(), Vec::new());
        for (place, file) in files?.iter().enumerate() {
            let mut part = ResultPart::open(file)?;
            if place >= MOST_OPEN_FILES {
                part.close();
            }
            groups.extend((0..part.group_rows().count()).map(|group| (place, group)));
            parts.push(part);
        }
        let incomplete = check_parts(path, &parts)?;
        Ok(Self {
            path: path.to_owned(),
            provenance: parts[0].provenance(),
            parts,
            groups,
            incomplete,
        })
    }

    /// One part of a dataset by itself.
    pub fn into_shard(self, number: u32) -> Result<Self> {
        let is_wanted = |part: &&ResultPart| part.label().is_some_and(|it| it.number == number);
        let lost = || Error::reading(&self.path, format!("shard {number} is missing"));
        Self::open(&self.parts.iter().find(is_wanted).ok_or_else(lost)?.path)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// `None` if another program rewrote the result.
    pub fn provenance(&self) -> Option<&Provenance> {
        self.provenance.as_ref()
    }

    /// Refuses an output that would replace a dataset's manifest, or a table that the run read.
    pub fn refuse_behind(&self, output: &Path) -> Result<()> {
        crate::output::refuse_inputs(&[output], [self.path.join(super::dataset::MANIFEST)])?;
        let made = self.provenance.as_ref();
        made.map_or(Ok(()), |made| {
            crate::filings::Input::refuse_as(&made.inputs, output)
        })
    }

    /// A sentence that names the result and the shards that it lacks.
    pub fn incomplete(&self) -> Option<String> {
        self.incomplete.clone()
    }

    pub fn rows(&self) -> u64 {
        self.group_rows().iter().sum()
    }

    /// With the types that [`Self::for_each_pairs`] gives.
    pub fn schema(&self) -> &SchemaRef {
        &self.parts[0].schema
    }

    pub fn has(&self, column: Column) -> bool {
        self.schema().column_with_name(column.name()).is_some()
    }

    /// Those that other programs or later versions have added too.
    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.schema()
            .fields()
            .iter()
            .map(|field| field.name().as_str())
    }

    pub fn row_groups(&self) -> usize {
        self.groups.len()
    }

    pub fn group_rows(&self) -> Vec<u64> {
        self.parts.iter().flat_map(ResultPart::group_rows).collect()
    }

    /// Hands over a row group in bounded memory, however large another program made it. The columns
    /// come in the order asked for, and one that is absent is an error.
    fn for_each_batch(
        &self,
        row_group: usize,
        columns: &[&str],
        batch_rows: usize,
        take: impl FnMut(RecordBatch) -> Result<()>,
    ) -> Result<()> {
        let (part, group) = self.groups[row_group];
        self.parts[part].for_each_batch(group, columns, batch_rows, take)
    }

    /// The embedded lists of stations, with text as plain `Utf8`. A station appears once for each
    /// part that names it.
    fn stations(&self) -> Result<Vec<RecordBatch>> {
        let mut batches = Vec::new();
        for part in &self.parts {
            batches.extend(part.stations()?);
        }
        Ok(batches)
    }

    /// Where the problems file would be.
    pub fn problems_path(&self) -> PathBuf {
        problems_path(&self.path)
    }
}

/// Fails if the files are not of one run, and says which parts are missing. The parts are the
/// witnesses, and not the manifest, so that this holds for files copied together or deleted too.
fn check_parts(path: &Path, parts: &[ResultPart]) -> Result<Option<String>> {
    let labels: Vec<_> = parts.iter().map(ResultPart::label).collect();
    let run_of = |place: usize| match &labels[place] {
        Some(label) => Some((label.job.clone(), label.count)),
        None => parts[place].provenance().map(|made| (made.job(), 0)),
    };
    let refuse = |places: [usize; 2], why: &str| {
        let [one, other] = places.map(|place| parts[place].path.display());
        Err(Error::reading(path, format!("{one} and {other} {why}")))
    };
    let first_run = run_of(0);
    if let Some(stranger) = (1..parts.len()).find(|&place| run_of(place) != first_run) {
        return refuse([0, stranger], "come from different runs");
    }
    let mut places = std::collections::BTreeMap::new();
    for (place, label) in labels.iter().enumerate() {
        if let Some(earlier) = label
            .as_ref()
            .and_then(|label| places.insert(label.number, place))
        {
            return refuse([earlier, place], "are the same part");
        }
    }
    let missing = labels[0]
        .as_ref()
        .and_then(|label| missing_parts(places.into_keys(), label.count));
    Ok(missing.map(|missing| format!("{} is incomplete: {missing}", path.display())))
}
