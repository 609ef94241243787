//! The blocks of a swept side. Together they would take as much memory as the stations, so each is
//! made for its first step and dropped after its last.

use std::sync::{Arc, Mutex};

use super::block::Block;
use super::index::Hit;
use crate::sync::lock;

#[derive(Default)]
struct Slot {
    block: Option<Arc<Block>>,
    booked_steps: u32,
    taken_steps: u32,
}

pub(super) struct Shelf(Vec<Mutex<Slot>>);

impl Shelf {
    pub fn new(blocks: usize) -> Self {
        Self((0..blocks).map(|_| Mutex::default()).collect())
    }

    pub fn book(&self, hit: &Hit) {
        lock(&self.0[hit.block as usize]).booked_steps += hit.anchors.count_ones();
    }

    /// Steps that are left out or done twice cost only memory or time.
    pub fn take(&self, hit: &Hit, make: impl FnOnce(usize) -> Block) -> Arc<Block> {
        let slot = &self.0[hit.block as usize];
        let mut held = lock(slot);
        let block = match held.block.clone() {
            Some(block) => block,
            None => {
                // Making a block twice is quicker than waiting for another thread to.
                drop(held);
                let block = Arc::new(make(hit.block as usize));
                held = lock(slot);
                held.block = Some(block.clone());
                block
            }
        };
        held.taken_steps = (held.taken_steps + hit.anchors.count_ones()) % held.booked_steps.max(1);
        if held.taken_steps == 0 {
            held.block = None;
        }
        block
    }
}
