//! Finding the distinct values of a column, where they are few enough to be worth a dictionary.

use fearless_simd::{Level, dispatch};

use crate::sift::places_where;

/// Values, and each row's place among them.
pub(super) struct Dictionary<T> {
    pub values: Vec<T>,
    /// May be empty if there is one value.
    pub indices: Vec<u16>,
}

impl<T> Dictionary<T> {
    pub fn constant(value: T) -> Self {
        Self {
            values: vec![value],
            indices: Vec::new(),
        }
    }
}

const VACANT: u16 = u16::MAX;

/// For codes, which lie close enough together to index a table.
pub(super) fn of_codes(codes: &[u32]) -> Option<Dictionary<u32>> {
    let widen = |(least, most): (u32, u32), &code| (least.min(code), most.max(code));
    let (least, most) = dispatch!(Level::new(), _simd => codes.iter().fold((u32::MAX, 0), widen));
    if least == most {
        return Some(Dictionary::constant(least));
    }
    let (slots, slot) = (most.checked_sub(least)? as usize + 1, move |code| {
        code - least
    });
    by_table(codes, (slots, slot), |slot| least + slot, VACANT.into())
}

/// For numbers that are each a whole number divided by `per_unit`. It gives their bits.
pub(super) fn of_steps(
    values: &[f32],
    (least, most): (f32, f32),
    per_unit: f32,
) -> Option<Dictionary<u32>> {
    // Past this a Float32 is too coarse to tell its step by.
    const MOST_STEPS: f32 = (1 << 19) as f32;
    // Adding this leaves the nearest whole number in the low bits, and unlike a cast it vectorises.
    const SHIFT: f32 = (3 << 22) as f32;
    if least.abs().max(most.abs()) * per_unit > MOST_STEPS {
        return None;
    }
    let step = move |value: f32| (value * per_unit + SHIFT).to_bits();
    let first = step(least);
    let value = move |slot| ((f32::from_bits(first + slot) - SHIFT) / per_unit).to_bits();
    // With more distinct values than this, they and their indices would take about as much room.
    let most_values = (values.len() * 2 / 5).min(VACANT.into());
    let slots = (step(most) - first) as usize + 1;
    let slot = move |value| step(value) - first;
    by_window(values, slot, value, most_values)
        .or_else(|| by_table(values, (slots, slot), value, most_values))
}

/// Takes every slot of the window in which the items crowd, used or not, so that an index needs no
/// look-up. Each item outside it gets an entry of its own.
#[inline(always)]
fn by_window(
    items: &[f32],
    slot_of: impl Fn(f32) -> u32 + Copy,
    value_of: impl Fn(u32) -> u32 + Copy,
    most_values: usize,
) -> Option<Dictionary<u32>> {
    const SAMPLES: usize = 256;
    let stride = Some(items.len() / SAMPLES).filter(|&stride| stride >= 16)?;
    let mut sample = Vec::from_iter(items.iter().step_by(stride).map(|&item| slot_of(item)));
    sample.sort_unstable();
    // A window between two samples saves an entry for each item within, and costs one for each slot.
    let credit = |at: usize| (at * stride) as i64 - i64::from(sample[at]);
    let (mut start, mut best) = (0, (0, 0));
    for end in 0..sample.len() {
        start = std::cmp::min_by_key(start, end, |&at| credit(at));
        best = std::cmp::max_by_key(best, (start, end), |&(from, to)| credit(to) - credit(from));
    }
    let (first, width) = (sample[best.0], sample[best.1] - sample[best.0] + 1);
    if width as usize + items.len().saturating_sub((best.1 - best.0) * stride) > most_values {
        return None;
    }
    let mut indices = each(items, move |item| {
        slot_of(item).wrapping_sub(first).min(width) as u16
    });
    let mut values = each(&Vec::from_iter(first..first + width), value_of);
    let outside = places_where(&indices, move |index| index == width as u16);
    if values.len() + outside.len() > most_values {
        return None;
    }
    for (row, index) in outside.into_iter().zip(width..) {
        indices[row as usize] = index as u16;
        values.push(items[row as usize].to_bits());
    }
    Some(Dictionary { values, indices })
}

/// A `map` on vector instructions. The loop takes a copy of `of`, since what it held by reference
/// would be fetched again after every store.
#[inline(always)]
fn each<T: Copy, U: Copy + Default>(items: &[T], of: impl Fn(T) -> U + Copy) -> Vec<U> {
    dispatch!(Level::new(), _simd => {
        let (of, mut all) = (of, vec![U::default(); items.len()]);
        for (to, &item) in all.iter_mut().zip(items) {
            *to = of(item);
        }
        all
    })
}

/// In separate passes, since a loop that both reads and writes the table waits on itself.
#[inline(always)]
fn by_table<T: Copy + PartialEq>(
    items: &[T],
    (slots, slot_of): (usize, impl Fn(T) -> u32 + Copy),
    value_of: impl Fn(u32) -> u32,
    most_values: usize,
) -> Option<Dictionary<u32>> {
    // Most columns of codes repeat one for long stretches.
    const RUN: usize = 32;
    let is_run = |some: &[T]| {
        let is_even = |run: &[T; RUN]| run.iter().fold(true, |all, &it| all & (it == run[0]));
        some.first_chunk().is_some_and(is_even)
    };
    dispatch!(Level::new(), _simd => {
        // A byte for each slot keeps the table in the nearest cache.
        let (mut marks, slot_of) = (vec![0_u8; slots.next_multiple_of(8)], slot_of);
        for some in items.chunks(RUN) {
            for &item in if is_run(some) { &some[..1] } else { some } {
                marks[slot_of(item) as usize] = 1;
            }
        }
        let distinct = marks.iter().map(|&it| u32::from(it)).sum::<u32>() as usize;
        if distinct > most_values {
            return None;
        }
        let (mut values, mut places, mut count) = (vec![0; distinct + 1], vec![0; marks.len()], 0);
        let eights = marks.as_chunks::<8>().0.iter().zip(places.as_chunks_mut::<8>().0);
        for (first, (marks, places)) in (0..).step_by(8).zip(eights) {
            if *marks == [0; 8] {
                continue;
            }
            // Which are taken cannot be predicted, so each is stored and only the count depends on it.
            for at in 0..8 {
                (values[usize::from(count)], places[at]) = (first + at as u32, count);
                count += u16::from(marks[at]);
            }
        }
        values.truncate(distinct);
        values.iter_mut().for_each(|it| *it = value_of(*it));
        let mut indices = vec![0; items.len()];
        for (indices, some) in indices.chunks_mut(RUN).zip(items.chunks(RUN)) {
            if is_run(some) {
                indices.fill(places[slot_of(some[0]) as usize]);
                continue;
            }
            for (index, &item) in indices.iter_mut().zip(some) {
                *index = places[slot_of(item) as usize];
            }
        }
        Some(Dictionary { values, indices })
    })
}

/// For numbers, by their bits. Gives up after a few hundred distinct ones, so that trying costs
/// next to nothing on a column of measures.
pub(super) fn of_numbers<T: Copy + PartialEq + Into<u64>>(bits: &[T]) -> Option<Dictionary<T>> {
    const SLOT_BITS: u32 = 12;
    const SLOTS: usize = 1 << SLOT_BITS;
    let most_values = (bits.len() / 4).clamp(1, SLOTS / 8);
    let mut slots = [VACANT; SLOTS];
    let mut values: Vec<T> = Vec::with_capacity(most_values);
    let mut indices = Vec::with_capacity(bits.len());
    let mut places = [0; 256];
    for chunk in bits.chunks(places.len()) {
        let places = &mut places[..chunk.len()];
        if compare_with_each(chunk, &values, places) {
            indices.extend_from_slice(places);
            continue;
        }
        for (place, &value) in places.iter_mut().zip(chunk) {
            // Fibonacci hashing.
            let mut slot =
                (value.into().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize;
            while values.get(usize::from(slots[slot])) != Some(&value) {
                if slots[slot] != VACANT {
                    slot = (slot + 1) % SLOTS;
                } else if values.len() == most_values {
                    return None;
                } else {
                    slots[slot] = values.len() as u16;
                    values.push(value);
                }
            }
            *place = slots[slot];
        }
        indices.extend_from_slice(places);
    }
    Some(Dictionary { values, indices })
}

/// Quicker than hashing while the values are few. False unless it found the place of every item.
fn compare_with_each<T: Copy + PartialEq>(items: &[T], values: &[T], places: &mut [u16]) -> bool {
    let Some((items, places)) = items
        .first_chunk::<256>()
        .zip(places.first_chunk_mut::<256>())
    else {
        return false;
    };
    values.len() <= 48
        && dispatch!(Level::new(), _simd => {
            let mut found = [VACANT; 256];
            for (place, &value) in (0..).zip(values) {
                for (found, &item) in found.iter_mut().zip(items) {
                    *found = (*found).min(if item == value { place } else { VACANT });
                }
            }
            *places = found;
            found.into_iter().fold(0, u16::max) != VACANT
        })
}
