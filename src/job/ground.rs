//! The terrain's height under each record, while the filings are read.
//!
//! Records come in any order, so if the tiles do not fit in their cache nearly every one would read
//! a tile. Their places are then only noted. They are looked up tile by tile, and the filings are
//! read again.

use std::sync::Mutex;

use foldhash::HashMap;

use crate::geometry::Position;
use crate::screen::Options;
use crate::sync::lock;
use crate::{Error, Result};

pub(super) struct Lookup {
    options: Options,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Present while answers are put off.
    asked: Option<Vec<Position>>,
    found_m: HashMap<[u64; 2], Option<f64>>,
    failure: Option<Error>,
}

fn key(at: Position) -> [u64; 2] {
    [at.lat_deg, at.lon_deg].map(f64::to_bits)
}

impl Lookup {
    pub fn new(options: &Options, may_put_off: bool) -> Self {
        Self {
            options: options.clone(),
            state: Mutex::new(State {
                asked: (may_put_off && options.terrain().is_some_and(|it| !it.fits_in_cache()))
                    .then(Vec::new),
                ..State::default()
            }),
        }
    }

    pub fn height_m(&self, at: Position) -> Option<f64> {
        let (terrain, mut state) = (self.options.terrain()?, lock(&self.state));
        if let Some(&height_m) = state.found_m.get(&key(at)) {
            return height_m;
        }
        if let Some(asked) = &mut state.asked {
            asked.push(at);
            return None;
        }
        drop(state);
        let height_m = terrain.height_m(at.lat_deg, at.lon_deg);
        height_m
            .map_err(|error| lock(&self.state).failure = Some(error))
            .ok()?
    }

    /// Gives what `read` does when every height is answered. It is called once or twice.
    pub fn answering<T>(&self, read: impl Fn() -> Result<T>) -> Result<T> {
        let mut outcome = read()?;
        let first = std::mem::take(&mut *lock(&self.state));
        let mut failure = first.failure;
        if let (Some(asked), Some(terrain)) = (first.asked, self.options.terrain()) {
            drop(outcome);
            let found_m = terrain.heights_m(asked)?;
            lock(&self.state).found_m = found_m
                .into_iter()
                .map(|(at, height_m)| (key(at), height_m))
                .collect();
            outcome = read()?;
            failure = std::mem::take(&mut *lock(&self.state)).failure;
        }
        failure.map_or(Ok(outcome), Err)
    }
}
