//! A resolved configuration, and what is done with it: load, run, write.
//!
//! The command line and the library both come through here, so they give the same results.

mod decisions;
mod frames;
mod ground;
pub(crate) mod horizon;
mod reading;
mod run;
mod sites;
pub(crate) mod sky;
mod summary;
pub(crate) mod tiles;
mod vicinity;
mod write;

pub(crate) use frames::{each_frame, whole_frame};
pub(crate) use reading::Reading;
pub(crate) use run::Config;
pub use run::Job;
pub use summary::Summary;
