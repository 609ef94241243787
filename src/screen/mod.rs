//! Finding the pairs and working each one out.
//!
//! A [`Plan`] sorts the stations of each case into blocks of sixteen and indexes them. It cuts the
//! work into tasks, which are independent and the same at any thread count. The vector `kernel`
//! turns a task into rows; [`Pair`] is the same calculation in plain double precision.

mod block;
mod budget;
mod coupling;
mod doubt;
mod index;
mod kernel;
mod options;
mod pair;
mod plan;
mod row;
mod scalar;
mod shelf;
mod side;
mod study;
mod sweep;

pub(crate) use budget::{Budget, noise_dbw_mhz};
pub(crate) use coupling::trusted_polarization;
pub(crate) use doubt::Doubt;
pub use options::Options;
pub(crate) use pair::{End, Pair, Unpaired};
pub(crate) use plan::{Engine, Plan, Task};
pub(crate) use study::{PathStudy, Studied, StudyWorker};

#[cfg(test)]
pub(crate) mod tests;
