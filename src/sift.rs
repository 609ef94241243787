//! Finding the few items of a long column that meet a test.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

/// Ascending. It takes no branch on the outcome, which the processor could not predict.
#[inline(always)]
pub(crate) fn places_where<T: Copy>(items: &[T], holds: impl Fn(T) -> bool + Copy) -> Vec<u32> {
    let (sixteens, rest) = items.as_chunks::<16>();
    let mut found = dispatch!(Level::new(), simd => {
        let (holds, mut found) = (holds, Vec::new());
        let mut places = u32x16::from_fn(simd, |lane| lane as u32);
        for sixteen in sixteens {
            let mut outcomes = [0; 16];
            for (outcome, &item) in outcomes.iter_mut().zip(sixteen) {
                *outcome = u32::from(holds(item));
            }
            let wanted = u32x16::load_array(simd, outcomes).simd_gt(0);
            let length = found.len() + wanted.to_bitmask().count_ones() as usize;
            found.extend_from_slice(&places.compress(wanted).to_array());
            found.truncate(length);
            places += 16;
        }
        found
    });
    let last = ((items.len() - rest.len()) as u32..).zip(rest);
    found.extend(last.filter_map(|(place, &item)| holds(item).then_some(place)));
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_them_in_whole_vectors_and_in_the_rest() {
        let items = Vec::from_iter(100..137);
        let found = super::places_where(&items, |item| item % 9 == 0);
        assert_eq!(found, [8, 17, 26, 35]);
    }
}
