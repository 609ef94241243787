//! The windows in memory. Past a limit, one that has lain unused goes.
//!
//! A thread asks here only the first time that it needs a window. After that it just marks the
//! window as revisited, so threads do not queue for the lock.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock};

use lru::LruCache;

use super::raster::{Frame, Raster};
use super::window::Window;
use crate::sync::lock;
use crate::table::containing_panics;
use crate::{Error, Result};

/// A raster's index, and a part of it.
pub(super) type Key = (usize, Frame);

/// Filled outside the cache's lock, so that reading a file holds up only those who need it.
type Slot = Arc<OnceLock<Result<Arc<Window>, String>>>;

pub(super) struct Cache {
    limit_bytes: usize,
    held: Mutex<Held>,
}

struct Held {
    slots: LruCache<Key, (Slot, usize)>,
    bytes: usize,
}

impl Cache {
    pub fn new(limit_bytes: usize) -> Self {
        Self {
            limit_bytes,
            held: Mutex::new(Held {
                slots: LruCache::unbounded(),
                bytes: 0,
            }),
        }
    }

    pub fn window(&self, key: Key, raster: &Raster) -> Result<Arc<Window>> {
        let slot = self.slot(key, raster.window_bytes(key.1));
        let read = || containing_panics(&raster.path, || raster.read(key.1));
        let window = slot.get_or_init(|| read().map(Arc::new).map_err(|error| error.to_string()));
        window.clone().map_err(Error::input)
    }

    fn slot(&self, key: Key, bytes: usize) -> Slot {
        let mut held = lock(&self.held);
        if let Some((slot, _)) = held.slots.get(&key) {
            return Arc::clone(slot);
        }
        held.bytes += bytes;
        let mut reprieves = held.slots.len();
        while held.bytes > self.limit_bytes
            && let Some((oldest, (slot, freed_bytes))) = held.slots.pop_lru()
        {
            let is_revisited =
                matches!(slot.get(), Some(Ok(window)) if window.revisited.swap(false, Relaxed));
            if is_revisited && reprieves > 0 {
                reprieves -= 1;
                held.slots.put(oldest, (slot, freed_bytes));
            } else {
                held.bytes -= freed_bytes;
            }
        }
        let slot = Slot::default();
        held.slots.put(key, (Arc::clone(&slot), bytes));
        slot
    }

    #[cfg(test)]
    pub fn held_bytes(&self) -> usize {
        lock(&self.held).bytes
    }
}
