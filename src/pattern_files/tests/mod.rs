mod doubts;
mod formats;
mod library;

use std::sync::Arc;

use super::file::MAX_FILE_BYTES;
use super::sheet::Fault;
use super::*;
use crate::antenna::{Antenna, Measured, Note, Role, Service, Spec};

const NSMA: &str = include_str!("../../../tests/data/patterns/acme/7001a.adf");
const PLANET: &str = include_str!("../../../tests/data/patterns/sector.msi");
const PLAIN: &str = include_str!("../../../tests/data/patterns/dish.csv");

fn parse(name: &str, text: &str) -> Result<Measured, Fault> {
    Ok(file::parse(name, text)?.0)
}

fn spec(measured: Measured) -> Spec {
    crate::fuzzing::files::link_with(Pattern::Measured(Arc::new(measured)))
}

fn built(spec: Spec) -> Result<Antenna, Note> {
    Antenna::new(&spec, &mut Vec::new())
}
