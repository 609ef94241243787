//! Setting aside the pairs that a filter would drop as cleared, which is nearly all of them. The
//! rest are gathered into full blocks, and the kernel gives them the values that it always does.

use fearless_simd::{Level, dispatch};

use super::bound::{Outline, Rules};
use crate::prefetch::prefetch_whole;
use crate::screen::block::{Block, LANES, Mask, Put, lanes_of};

/// With more lanes than this left in the average block, gathering them costs more than it saves.
const MOST_LEFT: usize = 4;

/// What became of one anchor's blocks.
#[derive(Default)]
struct Sifted {
    /// Places among the blocks, and their lanes.
    left: Vec<(usize, Mask)>,
    steps: usize,
    dropped: u32,
}

/// Its room is used again and again.
#[derive(Default)]
pub(in crate::screen) struct Sieve {
    by_anchor: [Sifted; LANES],
    gathered: Vec<Block>,
}

impl Sieve {
    /// Each block comes with the anchors that meet it, and they all do so while it is in the nearest cache.
    pub fn sift(
        &mut self,
        level: Level,
        rules: &Rules,
        anchors: [Option<&Block>; LANES],
        blocks: &[(Mask, &Block)],
    ) {
        for sifted in &mut self.by_anchor {
            sifted.left.resize(blocks.len() + 1, (0, 0));
            (sifted.steps, sifted.dropped) = (0, 0);
        }
        let Some(first) = anchors.into_iter().flatten().next() else {
            return;
        };
        let mut lengths = [0; LANES];
        dispatch!(level, simd => {
            let (mut outlines, mut bounded, mut alike) = ([const { None }; LANES], 0, true);
            for (lane, anchor) in anchors.into_iter().enumerate() {
                if let Some(anchor) = anchor.filter(|anchor| anchor.masks.blank == 0) {
                    (outlines[lane], bounded) = (Some(Outline::new(simd, anchor)), bounded | 1 << lane);
                    alike &= anchor.band(0) == first.band(0);
                }
            }
            for (place, &(met, block)) in blocks.iter().enumerate() {
                if let Some((_, next)) = blocks.get(place + 1) {
                    prefetch_whole(*next);
                }
                let swept = Outline::new(simd, block);
                block.copolar.pieces.iter().for_each(prefetch_whole);
                // Earth stations mostly file the same band.
                let mut shared = rules.shared(simd, [first, block]);
                for lane in lanes_of(met & bounded) {
                    let (Some(anchor), sifted) = (&outlines[lane], &mut self.by_anchor[lane]) else {
                        continue;
                    };
                    if !alike {
                        shared = rules.shared(simd, [anchor.block, block]);
                    }
                    let [dropped, left] = rules.sort(simd, anchor, &swept, &shared);
                    // Whether any is left cannot be predicted, so only the length depends on it.
                    sifted.left[lengths[lane]] = (place, left);
                    lengths[lane] += usize::from(left != 0);
                    sifted.dropped += dropped.count_ones();
                    sifted.steps += 1;
                }
            }
        });
        for (sifted, length) in self.by_anchor.iter_mut().zip(lengths) {
            sifted.left.truncate(length);
        }
    }

    /// How many pairs of an anchor are dropped, and what is left of the same `blocks`, in their
    /// order. `None` if they had better be taken as they are.
    pub fn gather(&mut self, anchor: usize, blocks: &[(Mask, &Block)]) -> Option<(u32, &[Block])> {
        let Sifted {
            left,
            steps,
            dropped,
        } = &self.by_anchor[anchor];
        let count: usize = left.iter().map(|it| it.1.count_ones() as usize).sum();
        if count >= MOST_LEFT * steps {
            return None;
        }
        let needed = count.div_ceil(LANES);
        self.gathered
            .resize_with(needed.max(self.gathered.len()), Block::default);
        self.gathered[..needed].iter_mut().for_each(Block::clear);
        let picks = left
            .iter()
            .flat_map(|&(place, lanes)| lanes_of(lanes).map(move |lane| (place, lane)));
        for (to, (place, lane)) in picks.enumerate() {
            self.gathered[to / LANES].put::<1>(to % LANES, blocks[place].1, lane);
        }
        Some((*dropped, &self.gathered[..needed]))
    }
}
