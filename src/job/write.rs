//! Writing a plan's rows to a file or a dataset.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::Job;
use super::sites::FiledSites;
use crate::decide::{Basis, ConflictCount, Conflicts, SITE_M, Sites};
use crate::output::parquet::ParquetWriter;
use crate::progress::Progress;
use crate::result::{
    Dataset, Manifest, Places, Provenance, Request, ResultFile, ResultReader, Shard, StationList,
    Tally, problems_path,
};
use crate::screen::Plan;
use crate::sync::lock;
use crate::{Error, Result};

pub(crate) struct Destination {
    /// As the user wrote it.
    pub path: PathBuf,
    form: Form,
}

enum Form {
    File(ResultFile),
    Dataset(Dataset),
}

impl Destination {
    pub(super) fn new<'a>(
        path: &Path,
        request: Request,
        inputs: impl Iterator<Item = &'a PathBuf>,
    ) -> Result<Self> {
        let at = |form| Self {
            path: path.to_owned(),
            form,
        };
        if Dataset::is_named(path) {
            return Dataset::at(path, request, inputs)
                .map(Form::Dataset)
                .map(at);
        }
        if request.shard.is_some() || request.resume {
            let flag = if request.resume {
                "--resume"
            } else {
                "--shard"
            };
            let why = format!(
                "{flag} needs a dataset directory, and {} names one file",
                path.display()
            );
            return Err(Error::usage(why));
        }
        ResultFile::create(path, inputs).map(Form::File).map(at)
    }

    pub fn problems_path(&self) -> PathBuf {
        match &self.form {
            Form::File(_) => problems_path(&self.path),
            Form::Dataset(dataset) => dataset.problems_path.clone(),
        }
    }
}

pub(super) struct Writing<'a> {
    job: &'a Job,
    plan: &'a Plan<'a>,
    provenance: &'a Provenance,
    sites: FiledSites<'a>,
}

/// Of the job's shard, or else of the whole result, whichever run wrote its parts.
pub(super) struct Written {
    pub tally: Tally,
    pub conflicts: ConflictCount,
    pub manifest: Option<Manifest>,
}

impl<'a> Writing<'a> {
    pub fn new(job: &'a Job, plan: &'a Plan<'a>, provenance: &'a Provenance) -> Self {
        Self {
            job,
            plan,
            provenance,
            sites: FiledSites::of(job),
        }
    }

    pub fn write(&self, destination: Destination) -> Result<Written> {
        let dataset = match destination.form {
            Form::Dataset(dataset) => dataset,
            Form::File(result) => {
                return Ok(Written {
                    tally: self.write_file(result)?,
                    conflicts: self.sites.conflicts(),
                    manifest: None,
                });
            }
        };
        let (manifest, parts_written) = self.write_dataset(&dataset)?;
        let (mut tally, mut parts, shard) = (Tally::default(), 0, self.job.config.request.shard);
        for part in &manifest.parts {
            if shard.is_none_or(|shard| shard.number == part.shard) {
                tally.add(part.tally.clone());
                parts += 1;
            }
        }
        Ok(Written {
            tally,
            conflicts: match parts == parts_written {
                true => self.sites.conflicts(),
                false => self.recount(&destination.path)?,
            },
            manifest: Some(manifest),
        })
    }

    /// A conflict's pairs may lie in several parts, so those of a resumed run are read back.
    fn recount(&self, dataset: &Path) -> Result<ConflictCount> {
        let mut result = ResultReader::open(dataset)?;
        if let Some(shard) = self.job.config.request.shard {
            result = result.into_shard(shard.number)?;
        }
        let places = Places::new(&result, None)?;
        let basis = Basis::of_result(&result, &places, self.job.config.progress)?;
        let sites = Sites::of_places(&basis.index, SITE_M);
        Ok(Conflicts::listing(&basis, &sites, &[], |_| false)?.count)
    }

    fn write_file(&self, result: ResultFile) -> Result<Tally> {
        let progress = self.progress_over(&[Shard::WHOLE]);
        let mut writer = result.writer(&self.plan.empty_frame()?, self.job.config.compression)?;
        let tally = self.write_rows(&mut writer, Shard::WHOLE, &progress)?;
        writer.finish(self.footer(&tally))?;
        result.commit(&self.job.filings.problems)?;
        Ok(tally)
    }

    /// Also returns how many of the parts this run wrote.
    fn write_dataset(&self, dataset: &Dataset) -> Result<(Manifest, usize)> {
        let count = part_count(self.plan.tasks(Shard::WHOLE).len());
        let parts = dataset.begin(self.provenance, &self.job.filings.problems, count)?;
        let wanted = parts.wanted()?;
        let progress = self.progress_over(&wanted);
        for &shard in &wanted {
            let part = parts.part(shard)?;
            let like = self.plan.empty_frame()?;
            let mut writer = ParquetWriter::new(
                part.pending.file(),
                &part.path,
                &like,
                self.job.config.compression,
            )?;
            let tally = self.write_rows(&mut writer, shard, &progress)?;
            writer.finish(self.footer(&tally).chain([part.label(&tally)]))?;
            parts.commit(part)?;
        }
        drop(progress);
        Ok((parts.finish()?, wanted.len()))
    }

    fn footer(&self, tally: &Tally) -> impl Iterator<Item = (String, String)> + use<> {
        self.provenance
            .key_values()
            .into_iter()
            .chain(tally.dropped.key_values())
            .chain([tally.advice.key_value()])
    }

    fn progress_over(&self, shards: &[Shard]) -> Progress {
        let tasks = shards.iter().flat_map(|&shard| self.plan.tasks(shard));
        let total = tasks.map(|task| task.candidates()).sum();
        Progress::new(self.job.config.progress, "screening", total, "candidates")
    }

    /// All of one file but its footer.
    fn write_rows(
        &self,
        writer: &mut ParquetWriter<'_>,
        shard: Shard,
        progress: &Progress,
    ) -> Result<Tally> {
        let tasks = self.plan.tasks(shard);
        let total = Mutex::new(Tally::default());
        writer.write_parallel(0..tasks.len(), |task| {
            let (frame, tally) = self.plan.frame(&tasks[task])?;
            lock(&total).add(tally);
            self.sites
                .note(&frame.data, self.plan.stations(&tasks[task]))?;
            progress.advance(tasks[task].candidates());
            Ok(frame)
        })?;
        self.station_list(shard).attach_to(writer)?;
        Ok(std::mem::take(&mut lock(&total)))
    }

    /// The first part of a full result lists every station, so that it can vouch for one with no
    /// partner. Any other file stays small: it lists the sites of its rows and of `--station`.
    fn station_list(&self, shard: Shard) -> StationList<'a> {
        let (options, filings) = (&self.job.config.options, &self.job.filings);
        let mut stations = self.plan.take_stations();
        if shard.number == 1 && options.stations.is_empty() && options.filter().keeps_all() {
            return StationList::new(self.sites.all());
        }
        for id in &options.stations {
            stations.extend(
                filings
                    .earth
                    .find(id)
                    .into_iter()
                    .chain(filings.fixed.find(id)),
            );
        }
        StationList::new(self.sites.around(&stations))
    }
}

/// A part is the most that an interruption costs, and each ends with every core waiting for the
/// disk. So parts are large, except that a small job still has a few. The number must not depend on
/// the machine, because it decides which rows each file holds.
fn part_count(tasks: usize) -> u32 {
    (tasks / 128).max((tasks / 2).clamp(1, 4)).min(1000) as u32
}
