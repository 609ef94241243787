//! Conflicts and spectrum straight from a job, with no file between.

use polars::prelude::DataFrame;

use super::Job;
use crate::decide::{
    Basis, Conflicts, Extent, Pair, SITE_M, Source, Spectrum, Table, Wanted, check_site_m,
};
use crate::parallel::on_pool;
use crate::result::{Column, PlaceIndex, Shard, Verdict};
use crate::screen::Plan;
use crate::{Error, Result};

impl Job {
    /// The rows of `offaxis conflicts`: one for each two sites that have a pair which is not
    /// cleared, worst first. The pairs are worked out again, and are never all held.
    ///
    /// ```
    /// let job = offaxis::Job::new([("database", "sample-data/filings.db")])?;
    /// let conflicts = job.conflicts()?;
    /// assert_eq!(conflicts.column("tx_id")?.str()?.get(0), Some("GATEWAY-UP"));
    /// # Ok::<(), offaxis::Error>(())
    /// ```
    pub fn conflicts(&self) -> Result<DataFrame> {
        self.conflicts_within(SITE_M)
    }

    /// Like [`Self::conflicts`], where records chained within `site_m` metres are one site.
    pub fn conflicts_within(&self, site_m: f64) -> Result<DataFrame> {
        check_site_m(site_m)
            .map_err(|why| Error::usage(format_args!("site_m is {site_m}: {why}")))?;
        self.decide(|basis| <dyn Table>::to_frame(&Conflicts::of(basis, site_m, &[])?))
    }

    /// The rows of `offaxis spectrum`: what each stretch of each paired station's band allows. It
    /// fails if the job is one shard of several, or if a filter drops any pair.
    pub fn spectrum(&self) -> Result<DataFrame> {
        if self
            .config
            .request
            .shard
            .is_some_and(|it| it != Shard::WHOLE)
        {
            return Err(Error::usage(
                "the spectrum needs every pair, and a shard has only some",
            ));
        }
        self.decide(|basis| <dyn Table>::to_frame(&Spectrum::of(basis, &[], false)?))
    }

    fn decide(
        &self,
        make: impl FnOnce(&Basis<'_>) -> Result<DataFrame> + Send,
    ) -> Result<DataFrame> {
        on_pool(self.config.threads, || {
            let plan = self.plan()?;
            let tasks = plan.tasks(self.config.request.shard.unwrap_or(Shard::WHOLE));
            make(&Basis {
                source: &Running { plan, tasks },
                index: PlaceIndex::of_filings(&self.filings),
                extent: Extent::of(&self.provenance(), true),
                progress: self.config.progress,
            })
        })
    }
}

struct Running<'a> {
    plan: Plan<'a>,
    tasks: Vec<crate::screen::Task>,
}

impl Source for Running<'_> {
    fn sizes(&self) -> Vec<u64> {
        self.tasks.iter().map(|task| task.candidates()).collect()
    }

    fn read(
        &self,
        task: usize,
        index: &PlaceIndex<'_>,
        wanted: Wanted,
        take: &mut dyn FnMut(Pair),
    ) -> Result<()> {
        let task = &self.tasks[task];
        let (rows, stations) = (self.plan.rows(task)?, self.plan.stations(task));
        if wanted == Wanted::Every && rows.dropped.pairs > 0 {
            return Err(Error::usage(
                "the spectrum needs every pair, and a filter drops some: leave out verdict and min_i_over_n_db",
            ));
        }
        let codes = [Column::TxId, Column::RxId].map(|column| rows.words(column));
        let measures = Pair::MEASURES.map(|column| rows.measures(column));
        for (row, &verdict) in rows.words(Column::Verdict).iter().enumerate() {
            let verdict = Verdict::ALL[verdict as usize];
            if !wanted.takes(verdict) {
                continue;
            }
            let number = |end: usize| {
                let station = stations[end][codes[end][row] as usize];
                let number = index.number((station.service(), &station.id));
                number.ok_or_else(|| Error::internal("a row's station is not in the filings"))
            };
            let values = measures.map(|column| column.get(row).copied().unwrap_or(f32::NAN));
            take(Pair::new(
                rows.case,
                [number(0)?, number(1)?],
                verdict,
                values,
            ));
        }
        Ok(())
    }
}
