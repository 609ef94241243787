//! A whole job, cut into independent tasks.

use std::ops::Range;

use fearless_simd::Level;
use foldhash::HashSet;
use rayon::prelude::*;

use super::Options;
use super::pair::ROLES;
use super::sweep::Sweep;
use crate::Result;
use crate::antenna::Service;
use crate::filings::Filings;
use crate::output::parquet::{Frame, Labels};
use crate::result::{Column, Rows, Shard, Tally};
use crate::station::Station;

/// At most 98,304 rows: a row group that readers like, and about 10 MB on a worker.
const TASK_STEPS: u64 = 6144;
/// P.452 takes up to a hundred times as long over a pair, and a small job should still use every core.
const STUDY_TASK_STEPS: u64 = 1536;
/// A filter usually leaves few rows, and each row group costs time to write and to read.
const FILTERED_TASK_STEPS: u64 = 2 * TASK_STEPS;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Engine {
    /// Single precision, sixteen pairs at a time, on these instructions.
    Vector(Level),
    /// Double precision on GeographicLib, one pair at a time.
    #[cfg(any(test, feature = "benchmarks"))]
    Reference,
}

impl Engine {
    /// The widest vectors that this processor has.
    pub fn fastest() -> Self {
        Self::Vector(Level::new())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Task {
    sweep: usize,
    steps: Range<u64>,
}

impl Task {
    /// The pairs that it will try, as a measure of progress.
    pub fn candidates(&self) -> u64 {
        (self.steps.end - self.steps.start) * super::block::LANES as u64
    }
}

pub(crate) struct Plan<'a> {
    options: Options,
    engine: Engine,
    sweeps: Vec<Sweep<'a>>,
}

impl<'a> Plan<'a> {
    pub fn new(filings: &'a Filings, options: &Options, engine: Engine) -> Result<Self> {
        options.validate()?;
        let options = &options.fitted_to(filings);
        for id in &options.stations {
            filings.named("--station", &Service::BOTH, id)?;
        }
        let chosen: HashSet<&str> = options.stations.iter().map(String::as_str).collect();
        let mut sweeps = Vec::new();
        for case in options.distinct_cases() {
            crate::interrupt::check()?;
            let tables = case.services().map(|service| filings.stations(service));
            // The stations at one end: those that are chosen, those that are not, or all.
            let side = |end: usize, wanted: Option<bool>| {
                let chosen = &chosen;
                tables[end].par_iter().filter(move |station| {
                    station.acts_as(ROLES[end])
                        && wanted
                            .is_none_or(|wanted| chosen.contains(station.id.as_str()) == wanted)
                })
            };
            let mut add = |anchor_end: usize, anchors, others| {
                sweeps.extend(Sweep::new(
                    case,
                    anchor_end,
                    side(anchor_end, anchors),
                    side(1 - anchor_end, others),
                    options,
                ))
            };
            if chosen.is_empty() {
                // The larger table fills the vectors best.
                add(usize::from(tables[1].len() < tables[0].len()), None, None);
            } else {
                add(0, Some(true), None);
                add(1, Some(true), Some(false));
            }
        }
        Ok(Self {
            options: options.clone(),
            engine,
            sweeps,
        })
    }

    /// Shards hold equal numbers of steps, and in order they give the rows of the whole in order.
    pub fn tasks(&self, shard: Shard) -> Vec<Task> {
        let total: u64 = self.sweeps.iter().map(Sweep::steps).sum();
        let cut =
            |shards: u32| (u128::from(total) * u128::from(shards) / u128::from(shard.count)) as u64;
        let (mut start, mut end) = (cut(shard.number - 1), cut(shard.number));
        let task_steps = if self.options.study.is_some() {
            STUDY_TASK_STEPS
        } else if self.options.filter().drops_cleared() {
            FILTERED_TASK_STEPS
        } else {
            TASK_STEPS
        };
        let mut tasks = Vec::new();
        for (sweep, steps) in self.sweeps.iter().map(Sweep::steps).enumerate() {
            let last = end.min(steps);
            let task = |first: u64| Task {
                sweep,
                steps: first..last.min(first + task_steps),
            };
            tasks.extend((start..last).step_by(task_steps as usize).map(task));
            (start, end) = (start.saturating_sub(steps), end.saturating_sub(steps));
        }
        tasks
    }

    pub fn rows(&self, task: &Task) -> Result<Rows> {
        self.sweeps[task.sweep].rows(task.steps.clone(), &self.options, self.engine)
    }

    /// The transmitter and the receiver of each row.
    pub fn pairs(&self, task: &Task) -> Result<Vec<[&'a Station; 2]>> {
        let (rows, [tx, rx]) = (self.rows(task)?, &self.sweeps[task.sweep].sides);
        let codes = rows
            .words(Column::TxId)
            .iter()
            .zip(rows.words(Column::RxId));
        Ok(codes
            .map(|(&from, &to)| [tx.stations[from as usize], rx.stations[to as usize]])
            .collect())
    }

    /// The transmitters and the receivers, by their codes in the task's rows.
    pub fn stations(&self, task: &Task) -> [&[&'a Station]; 2] {
        let sides = self.sweeps[task.sweep].sides.each_ref();
        sides.map(|side| &side.stations[..])
    }

    /// What spells out the codes of `tx_id` and `rx_id` in the task's rows.
    pub fn ids(&self, task: &Task) -> [&dyn Labels; 2] {
        self.sweeps[task.sweep].ids()
    }

    pub fn frame(&self, task: &Task) -> Result<(Frame<'_>, Tally)> {
        let (rows, ids) = (self.rows(task)?, self.ids(task));
        let tally = Tally::of(&rows, ids);
        Ok((rows.into_frame(ids)?, tally))
    }

    /// The columns of every frame, with no rows.
    pub fn empty_frame(&self) -> Result<Frame<'static>> {
        Rows::empty_frame(self.options.scope())
    }

    /// The stations of the rows made since this was last called.
    pub fn take_stations(&self) -> Vec<&'a Station> {
        let written = self
            .sweeps
            .iter()
            .flat_map(|sweep| &sweep.sides)
            .flat_map(|side| side.take_written());
        written.collect()
    }
}
