//! Screens satellite earth stations and microwave links for interference.
//!
//! A [`Job`] does all that `offaxis run` does: it reads and checks the stations, and gives each
//! pair's geometry, gains, margin and verdict as a polars DataFrame or as Parquet. [`Filings`] screens
//! the same stations again and again in free space. [`Antenna`] gives one reference pattern's gain.
//!
//! ```
//! let job = offaxis::Job::new([
//!     ("database", "sample-data/filings.db"),
//!     ("max_distance_km", "100"),
//!     ("verdict", "not_cleared,unjudged"),
//! ])?;
//! let pairs = job.pairs()?;
//! let verdicts = pairs.column("verdict")?.str()?;
//! assert!(verdicts.iter().any(|verdict| verdict == Some("not_cleared")));
//! # Ok::<(), offaxis::Error>(())
//! ```

mod antenna;
mod appendix7;
#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub mod benchmarks;
#[doc(hidden)]
pub mod cli;
mod contour;
mod decide;
mod diff;
mod error;
mod explain;
mod filings;
#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;
mod geometry;
mod host;
mod import;
mod interrupt;
mod job;
mod library;
mod loss;
mod output;
mod parallel;
mod pattern_files;
mod plot;
mod prefetch;
mod progress;
mod propagation;
#[cfg(feature = "python")]
mod python;
mod report;
mod result;
mod screen;
mod series;
mod sift;
mod sky;
mod station;
mod sync;
mod table;
mod words;

pub use error::{Error, ErrorKind, Result};
pub use filings::Filings;
pub use job::{Job, Summary};
pub use library::{Antenna, AntennaSize};
/// The polars whose `DataFrame` this crate returns.
pub use polars;
pub use result::Case;
pub use screen::Options;
