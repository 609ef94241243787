//! What `sky`, `epfd` and `arc` do before and after their own work: reading, listing and writing.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use foldhash::HashSet;
use indicatif::HumanCount;
use serde_json::{Value, json};

use super::Reading;
use crate::antenna::{Antenna, Note, Service};
use crate::filings::{Filings, refusal};
use crate::output::is_parquet_name;
use crate::output::parquet::ParquetWriter;
use crate::progress::say;
use crate::result::{Provenance, ResultFile, problems_path};
use crate::screen::Options;
use crate::sky::{Catalogue, EarthModel, Listing, SkyStudy, Times, Toward, Walker, format_utc};
use crate::station::{Finding, Problem, Severity, Station};
use crate::words::counted;
use crate::{Error, Result};

/// For a Walker shell, which has no epoch: 2000-01-01T00:00:00Z.
const DEFAULT_START_US: i64 = 946_684_800_000_000;

pub(crate) struct SkyConfig {
    pub reading: Reading,
    /// If not empty, only these earth stations.
    pub stations: Vec<String>,
    pub earth_model: EarthModel,
    pub satellites: Vec<PathBuf>,
    pub walkers: Vec<Walker>,
    pub start_us: Option<i64>,
    pub duration: Duration,
    pub step: Duration,
    pub output: PathBuf,
}

pub(crate) struct SkyJob {
    config: SkyConfig,
    filings: Filings,
    catalogue: Catalogue,
    times: Times,
    began: Instant,
}

impl SkyJob {
    pub fn open(mut config: SkyConfig) -> Result<(Self, ResultFile)> {
        let began = Instant::now();
        if !is_parquet_name(&config.output) {
            let why = format!(
                "-o {}: the name must end in .parquet",
                config.output.display()
            );
            return Err(Error::usage(why));
        }
        let file = ResultFile::create(&config.output, &config.reading.paths)?;

        let listing = Listing::read(&config.satellites)?;
        let start_us = config.start_us.or(listing.newest_epoch_us());
        let start_us = start_us.unwrap_or(DEFAULT_START_US);
        let mut times = Times::new(start_us, config.duration, config.step)?;
        let earth = config.earth_model.ellipsoid();
        let catalogue = Catalogue::new(listing, &config.walkers, &times, earth)?;
        require_usable(&catalogue, config.reading.strict)?;
        if !catalogue.moves() {
            times.count = 1;
        }
        let mut filings = config.reading.load(&Options::default())?;
        narrow(&mut filings, &config.stations)?;
        for hint in catalogue.hints.iter().chain(&filings.hints) {
            say(format_args!("hint: {hint}"));
        }
        if catalogue.stale > 0 {
            say(format_args!(
                "warning: stale element sets, with an epoch far from {}: {}",
                format_utc(start_us),
                HumanCount(catalogue.stale as u64)
            ));
        }
        let job = Self {
            config,
            filings,
            catalogue,
            times,
            began,
        };
        Ok((job, file))
    }

    pub fn study(&self) -> SkyStudy<'_> {
        SkyStudy {
            stations: self.filings.earth.iter().collect(),
            satellites: &self.catalogue.satellites,
            times: self.times,
            earth: self.config.earth_model.ellipsoid(),
        }
    }

    pub fn warning(&self, station: &Station, column: &'static str, why: &str) -> Problem {
        let finding = Finding::new(column, "", why.to_owned());
        self.filings.problem(station, Severity::Warning, finding)
    }

    /// Takes out the stations that a command does not apply to, and lists them. Fails if that is all.
    pub fn leave_out(
        &self,
        study: &mut SkyStudy<'_>,
        column: &'static str,
        why: &str,
        unfit: impl Fn(&Station) -> bool,
    ) -> Result<Vec<Problem>> {
        let left_out = study.stations.extract_if(.., |station| unfit(station));
        let warnings: Vec<_> = left_out
            .map(|station| self.warning(station, column, why))
            .collect();
        if let Some(first) = warnings.first() {
            let (count, id) = (counted(warnings.len() as u64, "station"), &first.id);
            let said = format!("{count} left out, such as {id:?}: {why}");
            if study.stations.is_empty() {
                return Err(Error::input(format_args!("no station is left; {said}")));
            }
            say(format_args!("warning: {said}"));
        }
        Ok(warnings)
    }

    /// What the patterns toward satellites assume, beyond what reading the records has listed.
    pub fn pattern_warnings(&self, study: &SkyStudy<'_>) -> Vec<Problem> {
        let kinds = match study.satellites {
            [] => BTreeSet::from([Toward::Geostationary]),
            satellites => satellites.iter().map(Toward::of).collect(),
        };
        let mut warnings = Vec::new();
        for station in &study.stations {
            let Some(filed) = &station.rare.filed_antenna else {
                continue;
            };
            let mut notes = Vec::new();
            drop(Antenna::new(filed, &mut notes));
            let listed = notes.len();
            for kind in &kinds {
                kind.antenna(station, &mut notes);
            }
            for (place, note @ Note { column, message }) in notes.iter().enumerate().skip(listed) {
                if !notes[..place].contains(note) {
                    warnings.push(self.warning(station, column, message));
                }
            }
        }
        warnings
    }

    /// Writes the footer with the command's own `options`, and returns the number of rows.
    pub fn finish(&self, writer: ParquetWriter<'_>, command: &str, options: Value) -> Result<u64> {
        let walkers = self.config.walkers.iter().map(ToString::to_string);
        let shared = json!({
            "station": self.config.stations,
            "earth_model": self.config.earth_model,
            "walker": walkers.collect::<Vec<_>>(),
            "start": self.catalogue.moves().then(|| format_utc(self.times.start_us)),
            "step_s": self.times.step_s(),
            "steps": self.times.count,
            "patterns": self.filings.patterns_digest,
        });
        let mut all = self.config.reading.recorded.clone();
        for mut more in [shared, options] {
            all.append(more.as_object_mut().unwrap_or(&mut Default::default()));
        }
        let inputs = [&self.filings.inputs[..], &self.catalogue.inputs].concat();
        writer.finish(Provenance::new(command, all, &inputs).key_values())
    }

    /// Puts the result and its problems in place, and sums up.
    pub fn commit(
        &self,
        file: ResultFile,
        study: &SkyStudy<'_>,
        rows: u64,
        mut own: Vec<Problem>,
    ) -> Result<()> {
        own.sort_by(|a, b| (&a.source, a.row).cmp(&(&b.source, b.row)));
        let lapses: Vec<Problem> = self.catalogue.lapses().collect();
        let (filed, flown) = (&self.filings.problems, &self.catalogue.problems);
        let problems = || [filed, &own, flown, &lapses].into_iter().flatten();
        file.commit(problems())?;

        let mut scope = counted(study.stations.len() as u64, "station");
        if !study.satellites.is_empty() {
            scope += &format!(", {}", counted(study.satellites.len() as u64, "satellite"));
        }
        if self.catalogue.moves() {
            let times = counted(self.times.count, "time");
            scope += &format!(", {times} from {}", format_utc(self.times.start_us));
        }
        let output = &self.config.output;
        say(format_args!(
            "{scope}\nWrote {} to {} in {:.1} s",
            counted(rows, "row"),
            output.display(),
            self.began.elapsed().as_secs_f64()
        ));
        let count = |severity| problems().filter(|it| it.severity == severity).count() as u64;
        say(format_args!(
            "{} rejected, {}: {}",
            counted(count(Severity::Rejected), "record"),
            counted(count(Severity::Warning), "warning"),
            problems_path(output).display()
        ));
        Ok(())
    }
}

fn require_usable(catalogue: &Catalogue, strict: bool) -> Result<()> {
    let rejected =
        || (catalogue.problems.iter()).filter(|problem| problem.severity == Severity::Rejected);
    match (catalogue.satellites.is_empty(), strict) {
        _ if rejected().next().is_none() => Ok(()),
        (true, _) => Err(refusal("every satellite is rejected", rejected())),
        (false, true) => Err(refusal("--strict allows no rejected satellite", rejected())),
        (false, false) => Ok(()),
    }
}

/// Keeps the stations that `--station` names, and the problems that concern them.
fn narrow(filings: &mut Filings, ids: &[String]) -> Result<()> {
    for id in ids {
        filings.named("--station", &[Service::Earth], id)?;
    }
    if filings.earth.len() == 0 {
        return Err(Error::input("there are no earth stations"));
    }
    if !ids.is_empty() {
        let ids: HashSet<&str> = ids.iter().map(String::as_str).collect();
        for batch in &mut filings.earth.batches {
            batch.retain(|station| ids.contains(&*station.id));
        }
        (filings.problems).retain(|problem| problem.row.is_none() || ids.contains(&*problem.id));
    }
    Ok(())
}
