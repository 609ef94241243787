//! Parquet's run-length and bit-packing hybrid, for definition levels and dictionary indices.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u64x8};

use crate::sift::places_where;

/// Bit-packed values go in groups of this many.
const GROUP: usize = 8;

pub(super) fn varint(mut value: usize, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

fn run(value: u16, count: usize, width: usize, out: &mut Vec<u8>) {
    varint(count << 1, out);
    out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8)]);
}

fn packed_header(groups: usize, out: &mut Vec<u8>) {
    varint(groups << 1 | 1, out);
}

/// Each group of `width`-bit values, closed up into the first `width` of its 16 bytes.
fn closed_up(groups: &[[u16; GROUP]], width: u32) -> Vec<[u8; 16]> {
    const EVEN: u64 = 0x0000_ffff_0000_ffff;
    let (eights, rest) = groups.as_chunks::<8>();
    let mut last = [[0; GROUP]; 8];
    last[..rest.len()].copy_from_slice(rest);
    let mut closed = dispatch!(Level::new(), simd => {
        let mut closed: Vec<[[u8; 16]; 8]> = Vec::with_capacity(eights.len() + 1);
        for place in 0..=eights.len() {
            let [first, second]: [[u64; 8]; 2] = bytemuck::cast(*eights.get(place).unwrap_or(&last));
            let (low, high) = u64x8::load_array(simd, first).deinterleave(u64x8::load_array(simd, second));
            // The gaps go from within each two values, then each four, then the eight.
            let mut fours = [low, high];
            for four in &mut fours {
                let twos = *four & EVEN | (*four & !EVEN) >> (16 - width);
                *four = twos & u64::from(u32::MAX) | (twos >> 32_u32) << (2 * width);
            }
            let [low, high] = fours;
            let (first, second) = (low | high << (4 * width - 1) << 1_u32).interleave(high >> (64 - 4 * width));
            closed.push(bytemuck::cast([first.to_array(), second.to_array()]));
        }
        closed.into_flattened()
    });
    closed.truncate(groups.len());
    closed
}

fn packed(closed: &[[u8; 16]], width: usize, out: &mut Vec<u8>) {
    if closed.is_empty() {
        return;
    }
    packed_header(closed.len(), out);
    // Storing all 16 bytes over the surplus of the last avoids a copy of variable length.
    let (start, length) = (out.len(), closed.len() * width);
    out.resize(start + length + 16, 0);
    let body = &mut out[start..];
    for (place, group) in closed.iter().enumerate() {
        body[place * width..place * width + 16].copy_from_slice(group);
    }
    out.truncate(start + length);
}

/// The body of a dictionary-encoded page: the width, then the indices.
pub(super) fn indices(values: &[u16], dictionary_len: usize, out: &mut Vec<u8>) {
    let width = (dictionary_len.max(2) - 1).ilog2() as usize + 1;
    out.push(width as u8);
    let (groups, rest) = values.as_chunks::<GROUP>();
    let even = places_where(groups, |group| {
        let [low, high]: [u64; 2] = bytemuck::cast(group);
        (low ^ high) | (low ^ low.rotate_left(16)) == 0
    });
    let value = |place: u32| groups[place as usize][0];
    let (closed, mut written) = (closed_up(groups, width as u32), 0);
    for repeats in even.chunk_by(|&one, &next| next == one + 1 && value(next) == value(one)) {
        // A shorter run would not pay for the two headers that it costs.
        if repeats.len() * width >= 8 {
            packed(&closed[written..repeats[0] as usize], width, out);
            run(value(repeats[0]), repeats.len() * GROUP, width, out);
            written = repeats[0] as usize + repeats.len();
        }
    }
    packed(&closed[written..], width, out);
    rest.iter().for_each(|&value| run(value, 1, width, out));
}

/// The same, for a dictionary of one value.
pub(super) fn zeros(count: usize, out: &mut Vec<u8>) {
    out.push(1);
    run(0, count, 1, out);
}

/// Which rows of a page hold a value.
pub(super) enum Presence<'a> {
    All,
    None,
    /// One bit for each row, lowest first.
    Some(&'a [u8]),
}

/// The definition levels that open a version 1 data page, with their length in front.
pub(super) fn levels(presence: &Presence<'_>, rows: usize, out: &mut Vec<u8>) {
    let mut body = Vec::new();
    match presence {
        Presence::All => run(1, rows, 1, &mut body),
        Presence::None => run(0, rows, 1, &mut body),
        Presence::Some(bits) => {
            packed_header(bits.len(), &mut body);
            body.extend_from_slice(bits);
        }
    }
    out.extend_from_slice(&(body.len() as u32).to_le_bytes());
    out.extend_from_slice(&body);
}

#[cfg(test)]
mod tests {
    /// The example in the Parquet specification: 0 to 7 at three bits each.
    #[test]
    fn packs_as_the_specification_shows() {
        let mut out = Vec::new();
        super::indices(&[0, 1, 2, 3, 4, 5, 6, 7], 8, &mut out);
        assert_eq!(out, [3, 0b11, 0b1000_1000, 0b1100_0110, 0b1111_1010]);
    }

    #[test]
    fn packs_every_width_lowest_bit_first() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in 2..=16 {
            let values = Vec::from_iter((0..88).map(|_| random.u32(..1 << width) as u16));
            let mut out = Vec::new();
            super::indices(&values, 1 << width, &mut out);
            assert_eq!(out[..2], [width as u8, 11 << 1 | 1]);
            for bit in 0..88 * width {
                assert_eq!(
                    u16::from(out[2 + bit / 8] >> (bit % 8) & 1),
                    values[bit / width] >> (bit % width) & 1
                );
            }
        }
    }
}
