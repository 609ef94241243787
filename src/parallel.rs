//! Parallel work whose results are taken in order, through a bounded window.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::host::Host;
use crate::sync::lock;
use crate::{Error, Result};

struct Window<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
}

struct State<T> {
    next_to_start: usize,
    next_to_take: usize,
    ready: BTreeMap<usize, T>,
    failure: Option<Error>,
}

impl<T> Window<T> {
    fn wait_until(&self, enough: impl Fn(&State<T>) -> bool) -> Option<MutexGuard<'_, State<T>>> {
        let waiting = |state: &mut State<T>| state.failure.is_none() && !enough(state);
        let state = self
            .changed
            .wait_while(lock(&self.state), waiting)
            .unwrap_or_else(PoisonError::into_inner);
        state.failure.is_none().then_some(state)
    }

    /// Records how a step ended. A panic counts as a failure, or the other threads would wait for ever.
    fn step<R>(&self, run: impl FnOnce() -> Result<R>, record: impl FnOnce(&mut State<T>, R)) {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
            .unwrap_or_else(|_| Err(Error::internal("a worker failed; this is a bug in offaxis")));
        let mut state = lock(&self.state);
        match outcome {
            Ok(result) => record(&mut state, result),
            Err(error) => state.failure = state.failure.take().or(Some(error)),
        }
        drop(state);
        self.changed.notify_all();
    }
}

/// Runs `work` on a pool of its own, of `threads` or else as many as the caller's pool has.
pub(crate) fn on_pool<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let inherited = rayon::current_thread_index().map(|_| rayon::current_num_threads());
    let host = Host::current();
    rayon::ThreadPoolBuilder::new()
        .start_handler(move |_| drop(Host::enter(host.clone())))
        .num_threads(threads.map(usize::from).or(inherited).unwrap_or(0))
        .build()
        .map_err(|cause| Error::failed_to("start threads", cause))?
        .install(work)
}

/// Not stable. Each thread sorts its share by the standard library's method, which is much quicker
/// than rayon's.
pub(crate) fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Copy + Send) {
    fn split<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Copy + Send, most: usize) {
        if items.len() <= most {
            return items.sort_unstable_by_key(key);
        }
        let (low, _, high) = items.select_nth_unstable_by_key(items.len() / 2, key);
        rayon::join(
            move || split(low, key, most),
            move || split(high, key, most),
        );
    }
    let share = items.len() / rayon::current_num_threads();
    split(items, key, share.max(4096));
}

/// Runs `make` for each index on the rayon pool, and `take` on each result in index order.
///
/// `take` has a thread of its own, because it mostly waits for a disk. Workers run only a few
/// results ahead of it, which is what keeps memory flat.
pub(crate) fn in_order<T: Send>(
    indices: Range<usize>,
    make: impl Fn(usize) -> Result<T> + Sync,
    mut take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let most_ahead = rayon::current_num_threads() * 3 / 2 + 1;
    let (first, end) = (indices.start, indices.end);
    let state = State {
        next_to_start: first,
        next_to_take: first,
        ready: BTreeMap::new(),
        failure: None,
    };
    let window = Window {
        state: Mutex::new(state),
        changed: Condvar::new(),
    };

    let work = || {
        let room = |state: &State<T>| state.next_to_start < state.next_to_take + most_ahead;
        while let Some(mut state) = window.wait_until(room) {
            let index = state.next_to_start;
            if index >= end {
                break;
            }
            state.next_to_start += 1;
            drop(state);
            let run = || crate::interrupt::check().and_then(|()| make(index));
            window.step(run, |state, result| drop(state.ready.insert(index, result)));
        }
    };
    let host = Host::current();
    std::thread::scope(|threads| {
        threads.spawn(|| {
            Host::enter(host);
            for index in first..end {
                let arrived = window.wait_until(|state| state.ready.contains_key(&index));
                let Some(result) = arrived.and_then(|mut state| state.ready.remove(&index)) else {
                    break;
                };
                window.step(|| take(result), |state, ()| state.next_to_take += 1);
            }
        });
        // A broadcast job cannot be stolen, so no worker starts a second loop in the middle of a result.
        rayon::broadcast(|_| work());
    });
    lock(&window.state).failure.take().map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_arrive_in_order_and_a_failure_stops_the_work() {
        let mut taken = Vec::new();
        let make = |index| {
            if index == 500 {
                Err(Error::usage("stop"))
            } else {
                Ok(index)
            }
        };
        let outcome = in_order(3..1000, make, |index| {
            taken.push(index);
            Ok(())
        });
        assert_eq!(outcome.unwrap_err().to_string(), "stop");
        assert!(taken.len() < 498);
        assert!(taken.iter().copied().eq(3..3 + taken.len()));
    }
}
