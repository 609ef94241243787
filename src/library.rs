//! The library: stations in, DataFrames out, and a pattern's gain.

use std::ffi::OsStr;
use std::path::Path;
use std::time::Instant;

use polars::prelude::DataFrame;

use crate::antenna::{self, Pattern, Role, Service, Spec};
use crate::cli::flags::RunFlags;
use crate::filings::identify::require_both_tables;
use crate::filings::{Filings, TableSources};
use crate::job::{Job, Reading, Summary, each_frame, whole_frame};
use crate::parallel::on_pool;
use crate::result::{Shard, problems_frame};
use crate::screen::{Engine, Options, Plan};
use crate::{Error, Result, progress};

impl Job {
    /// Reads and checks the filings. A setting is a flag of `offaxis run`, without its dashes, and
    /// its value as it would be typed. The positional path is `database`, a switch takes `true` or
    /// `false`, a repeatable flag may be repeated, and `config` names a TOML file of further settings.
    ///
    /// ```
    /// let job = offaxis::Job::new([
    ///     ("database", "sample-data/filings.db"),
    ///     ("propagation", "p452"),
    ///     ("default", "noise_temp_k=150"),
    ///     ("station", "TELEPORT-UP"),
    /// ])?;
    /// assert!(job.pairs()?.column("path_loss_db").is_ok());
    /// # Ok::<(), offaxis::Error>(())
    /// ```
    pub fn new(
        settings: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<OsStr>)>,
    ) -> Result<Self> {
        let settings = Vec::from_iter(settings);
        let borrowed = settings
            .iter()
            .map(|(name, value)| (name.as_ref(), value.as_ref()));
        let mut config = RunFlags::from_settings(borrowed)?.resolve()?;
        config.progress = progress::Mode::None;
        on_pool(config.threads, || config.load())
    }

    /// The records that were rejected or needed an assumption, in the columns of the problems file.
    pub fn problems(&self) -> Result<DataFrame> {
        self.filings.problems()
    }

    /// The rows that `offaxis run` would write.
    pub fn pairs(&self) -> Result<DataFrame> {
        on_pool(self.config.threads, || {
            whole_frame(&self.plan()?, self.shard())
        })
    }

    /// Like [`Self::pairs`], but hands the rows over in order, up to about 100,000 at a time, so that
    /// memory does not grow with their number.
    pub fn for_each(&self, take: impl FnMut(DataFrame) + Send) -> Result<()> {
        self.try_for_each(infallible(take))
    }

    /// Writes what `offaxis run -o` does: `NAME.parquet` as one file and any other path as a
    /// dataset, with the problems file beside it.
    pub fn write(&self, output: impl AsRef<Path>) -> Result<Summary> {
        let (started, destination) = (Instant::now(), self.config.destination(output.as_ref())?);
        on_pool(self.config.threads, || {
            self.write_plan(&self.plan()?, destination, started)
        })
    }
}

impl Filings {
    /// Reads the tables `earth_stations` and `fixed_stations` of a SQLite database or a workbook.
    ///
    /// A record that cannot be used is left out and listed in [`Self::problems`].
    pub fn open(database: impl AsRef<Path>) -> Result<Self> {
        require_both_tables(database.as_ref())?;
        Self::open_tables(&database, &database)
    }

    /// Reads each table from a file of any supported format, a Parquet directory or a glob.
    ///
    /// ```
    /// let filings = offaxis::Filings::open_tables(
    ///     "sample-data/earth_stations.parquet",
    ///     "sample-data/fixed_stations.csv",
    /// )?;
    /// assert!(filings.problems()?.height() > 0);
    /// # Ok::<(), offaxis::Error>(())
    /// ```
    pub fn open_tables(
        earth_stations: impl AsRef<Path>,
        fixed_stations: impl AsRef<Path>,
    ) -> Result<Self> {
        let table = |path: &Path| TableSources {
            paths: vec![path.to_owned()],
            ..TableSources::default()
        };
        let mut reading = Reading::default();
        reading.sources.earth = table(earth_stations.as_ref());
        reading.sources.fixed = table(fixed_stations.as_ref());
        reading.load(&Options::default())
    }

    /// The records that were rejected or needed an assumption, in the columns of the problems file.
    pub fn problems(&self) -> Result<DataFrame> {
        problems_frame(&self.problems)
    }

    /// Works out every pair, on as many threads as rayon has, and returns the rows that `offaxis run` would write.
    pub fn screen(&self, options: &Options) -> Result<DataFrame> {
        let plan = Plan::new(self, options, Engine::fastest())?;
        on_pool(Some(rayon::current_num_threads() as u16), || {
            whole_frame(&plan, Shard::WHOLE)
        })
    }

    /// Like [`Self::screen`], but hands the rows over in order, up to about 100,000 at a time, so that
    /// memory does not grow with their number.
    ///
    /// ```
    /// let filings = offaxis::Filings::open("sample-data/filings.db")?;
    /// let mut options = offaxis::Options::default();
    /// options.cases = vec![offaxis::Case::FsToFs];
    /// let mut pairs = 0;
    /// filings.screen_each(&options, |rows| pairs += rows.height())?;
    /// assert!(pairs > 0);
    /// # Ok::<(), offaxis::Error>(())
    /// ```
    pub fn screen_each(&self, options: &Options, take: impl FnMut(DataFrame) + Send) -> Result<()> {
        let plan = Plan::new(self, options, Engine::fastest())?;
        on_pool(Some(rayon::current_num_threads() as u16), || {
            each_frame(&plan, Shard::WHOLE, progress::Mode::None, infallible(take))
        })
    }
}

fn infallible(mut take: impl FnMut(DataFrame)) -> impl FnMut(DataFrame) -> Result<()> {
    move |rows| {
        take(rows);
        Ok(())
    }
}

/// What is known of an antenna's size. One of the first three is enough.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AntennaSize {
    /// For an elliptical dish, the diameter of a circle of the same area.
    pub diameter_m: Option<f64>,
    /// On boresight.
    pub gain_dbi: Option<f64>,
    /// Between the half-power points.
    pub beamwidth_deg: Option<f64>,
    /// The dish's width along the geostationary arc, for S.1855.
    pub d_gso_m: Option<f64>,
}

/// A reference pattern at one size and frequency.
///
/// ```
/// let mut size = offaxis::AntennaSize::default();
/// size.diameter_m = Some(1.2);
/// let dish = offaxis::Antenna::new("S.1855", 14_250.0, &size)?;
/// // recommends 2.1: 32 − 25 log φ
/// assert!((dish.gain_dbi(10.0, 0.0) - 7.0).abs() < 1e-9);
/// # Ok::<(), offaxis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Antenna {
    sized: antenna::Antenna,
    role: Role,
    warnings: Vec<String>,
}

impl Antenna {
    /// A transmitting antenna. `pattern` is any name that `offaxis gain --list` shows.
    pub fn new(pattern: &str, freq_mhz: f64, size: &AntennaSize) -> Result<Self> {
        let pattern: Pattern = pattern.parse().map_err(Error::usage)?;
        let &AntennaSize {
            diameter_m,
            gain_dbi,
            beamwidth_deg,
            d_gso_m,
        } = size;
        // The service decides only the cross-polar gain, which is not offered here.
        let spec = Spec {
            pattern,
            service: Service::Earth,
            freq_mhz,
            diameter_m,
            gain_dbi,
            beamwidth_deg,
            d_gso_m,
            xpd_db: None,
        };
        let mut notes = Vec::new();
        let sized =
            antenna::Antenna::new(&spec, &mut notes).map_err(|note| Error::usage(note.message))?;
        Ok(Self {
            sized,
            role: Role::Tx,
            warnings: notes.into_iter().map(|note| note.message).collect(),
        })
    }

    /// The same antenna receiving, for which S.1855 and S.465 start their side lobes by 2.5°.
    pub fn receiving(self) -> Self {
        Self {
            role: Role::Rx,
            ..self
        }
    }

    /// The gain on boresight.
    pub fn max_gain_dbi(&self) -> f64 {
        self.sized.max_gain_dbi()
    }

    /// The gain `phi_deg` off boresight, in the half-plane at `theta_deg` round it. NaN unless
    /// `phi_deg` is in 0 to 180 and `theta_deg` is finite.
    pub fn gain_dbi(&self, phi_deg: f64, theta_deg: f64) -> f64 {
        if !(0.0..=180.0).contains(&phi_deg) || !theta_deg.is_finite() {
            return f64::NAN;
        }
        self.sized.gains(self.role, phi_deg, theta_deg).copolar_dbi
    }

    /// What had to be assumed, such as another pattern for a dish too small for this one.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
