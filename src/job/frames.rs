//! A job's rows and summary in memory, with no file.

use std::time::Instant;

use polars::prelude::DataFrame;

use super::Job;
use super::sites::FiledSites;
use super::summary::{Outcome, Summary};
use crate::Result;
use crate::parallel::{in_order, on_pool};
use crate::progress::{Mode, Progress};
use crate::result::{Column, Shard, Tally};
use crate::screen::{Plan, Task};

/// Hands over in order what `make` makes of each task. The workers wait for `take`, so they must not
/// be those of a pool that `take` may use.
fn each_task<T: Send>(
    tasks: &[Task],
    mode: Mode,
    make: impl Fn(&Task) -> Result<T> + Sync,
    take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let total = tasks.iter().map(Task::candidates).sum();
    let progress = Progress::new(mode, "screening", total, "candidates");
    let make =
        |task: usize| make(&tasks[task]).inspect(|_| progress.advance(tasks[task].candidates()));
    in_order(0..tasks.len(), make, take)
}

/// Hands the rows over in order, with their text spelled out.
pub(crate) fn each_frame(
    plan: &Plan<'_>,
    shard: Shard,
    mode: Mode,
    take: impl FnMut(DataFrame) -> Result<()> + Send,
) -> Result<()> {
    let make = |task: &Task| {
        let mut rows = plan.rows(task)?;
        // The caller may keep every frame, and a filter leaves most of a task's room unused.
        for column in Column::ALL {
            rows.words_mut(column).shrink_to_fit();
        }
        rows.into_frame(plan.ids(task))?.into_spelled_out()
    };
    each_task(&plan.tasks(shard), mode, make, take)
}

/// All the rows, as one frame. It has its columns even if it has no rows.
pub(crate) fn whole_frame(plan: &Plan<'_>, shard: Shard) -> Result<DataFrame> {
    let mut whole = plan.empty_frame()?.into_spelled_out()?;
    each_frame(plan, shard, Mode::None, |part| {
        whole.vstack_mut_owned(part)?;
        Ok(())
    })?;
    Ok(whole)
}

impl Job {
    pub(crate) fn shard(&self) -> Shard {
        self.config.request.shard.unwrap_or(Shard::WHOLE)
    }

    /// Like [`Self::for_each`], and `take` can stop it.
    pub(crate) fn try_for_each(
        &self,
        take: impl FnMut(DataFrame) -> Result<()> + Send,
    ) -> Result<()> {
        on_pool(self.config.threads, || {
            each_frame(&self.plan()?, self.shard(), self.config.progress, take)
        })
    }

    /// What `offaxis run` would say of this job. Every pair is worked out, and none is kept.
    ///
    /// ```
    /// let job = offaxis::Job::new([("database", "sample-data/filings.db")])?;
    /// assert!(job.summary()?.to_string().contains("GATEWAY-UP into"));
    /// # Ok::<(), offaxis::Error>(())
    /// ```
    pub fn summary(&self) -> Result<Summary> {
        on_pool(self.config.threads, || {
            let (started, plan) = (Instant::now(), self.plan()?);
            let (sites, mut tally) = (FiledSites::of(self), Tally::default());
            let count = |task: &Task| {
                let (frame, tally) = plan.frame(task)?;
                sites.note(&frame.data, plan.stations(task)).map(|()| tally)
            };
            let tasks = plan.tasks(self.shard());
            each_task(&tasks, self.config.progress, count, |part| {
                tally.add(part);
                Ok(())
            })?;
            Ok(Summary::of(&Outcome {
                filings: &self.filings,
                options: &self.config.options,
                provenance: &self.provenance(),
                tally: &tally,
                conflicts: sites.conflicts(),
                shard: self.config.request.shard,
                manifest: None,
                output: None,
                problems: None,
                elapsed: started.elapsed(),
            }))
        })
    }
}
