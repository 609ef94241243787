//! One bit for each value of a column.

use fearless_simd::{Level, dispatch};
use polars_arrow::bitmap::Bitmap;

/// `None` if all are known.
pub(crate) fn validity<T>(values: &[T], is_known: impl Fn(&T) -> bool) -> Option<Bitmap> {
    let known: u32 = dispatch!(Level::new(), _simd => values.iter().map(|value| u32::from(is_known(value))).sum());
    match known as usize {
        all if all == values.len() => None,
        0 => Some(Bitmap::new_zeroed(values.len())),
        _ => Some(bitmap(values, is_known)),
    }
}

pub(crate) fn bitmap<T>(values: &[T], is_set: impl Fn(&T) -> bool) -> Bitmap {
    let byte = |eight: &[T]| {
        eight.iter().enumerate().fold(0, |byte, (bit, value)| {
            byte | u8::from(is_set(value)) << bit
        })
    };
    let (eights, rest) = values.as_chunks::<8>();
    Bitmap::from_u8_vec(
        eights
            .iter()
            .map(|eight| byte(eight))
            .chain([byte(rest)])
            .collect(),
        values.len(),
    )
}
