//! One column of a row group: the choice of its encoding, and its pages.

use bytemuck::Pod;
use fearless_simd::{Level, dispatch};
use parquet::basic::{Encoding, PageType};
use parquet::data_type::ByteArray;
use parquet::file::statistics::{Statistics, ValueStatistics};
use polars::prelude::{BooleanChunked, Column, DataType, Series};

use super::dictionary::{self, Dictionary};
use super::hybrid::{self, Presence};
use super::page::{Body, Compression, Pages};
use super::{Frame, Labels};
use crate::{Error, Result};

const _: () = assert!(
    cfg!(target_endian = "little"),
    "numbers are copied into pages as they lie in memory"
);

struct Encoder<'a, 'b> {
    rows: usize,
    nulls: usize,
    levels: Vec<u8>,
    pages: &'a mut Pages<'b>,
}

pub(super) fn encode(
    column: &Column,
    frame: &Frame<'_>,
    pages: &mut Pages<'_>,
) -> Result<Statistics> {
    let column = &frame.with_nulls(column)?;
    let series = column.as_materialized_series();
    let (rows, nulls) = (series.len(), series.null_count());
    let mut levels = Vec::new();
    let present: Series = if nulls == rows {
        hybrid::levels(&Presence::None, rows, &mut levels);
        series.clear()
    } else if nulls == 0 {
        hybrid::levels(&Presence::All, rows, &mut levels);
        series.rechunk()
    } else {
        let is_present = series.is_not_null();
        hybrid::levels(&Presence::Some(&bits(&is_present)), rows, &mut levels);
        series.filter(&is_present)?.rechunk()
    };
    let mut encoder = Encoder {
        rows,
        nulls,
        levels,
        pages,
    };
    Ok(match (frame.labels_of(column), present.dtype()) {
        (Some(labels), _) => encoder.labels(present.u32()?.cont_slice()?, labels)?,
        (_, DataType::Float32) => {
            let values = present.f32()?.cont_slice()?;
            let by_steps = |range| dictionary::of_steps(values, range, frame.steps_of(column)?);
            Statistics::Float(encoder.numbers(values, by_steps)?)
        }
        (_, DataType::Float64) => {
            Statistics::Double(encoder.numbers(present.f64()?.cont_slice()?, |_| None)?)
        }
        (_, DataType::Int64) => {
            Statistics::Int64(encoder.numbers(present.i64()?.cont_slice()?, |_| None)?)
        }
        (_, DataType::Boolean) => {
            encoder.data(Encoding::PLAIN, &bits(present.bool()?), true)?;
            Statistics::Boolean(encoder.statistics(None))
        }
        _ => {
            let (mut strings, mut seen) = (Vec::new(), foldhash::HashMap::default());
            let code = |string| {
                *seen.entry(string).or_insert_with(|| {
                    strings.push(string);
                    strings.len() as u32 - 1
                })
            };
            let codes: Vec<u32> = present.str()?.iter().flatten().map(code).collect();
            encoder.labels(&codes, &strings)?
        }
    })
}

/// One bit for each value, lowest first.
fn bits(values: &BooleanChunked) -> Vec<u8> {
    let values = values.rechunk();
    let bitmap = values.downcast_as_array().values();
    let mut chunks = bitmap.chunks::<u64>();
    let mut bytes: Vec<u8> = chunks.by_ref().flat_map(u64::to_le_bytes).collect();
    bytes.extend(chunks.remainder().to_le_bytes());
    bytes.truncate(bitmap.len().div_ceil(8));
    bytes
}

/// A number that Parquet stores as it lies in memory.
trait Number: Pod {
    type Bits: Pod + PartialEq + Into<u64>;
    type Key: Copy + Ord;
    const FLOAT: bool;
    /// An integer with the same order. Integers, unlike floats, let the compiler vectorise a minimum.
    fn key(self) -> Self::Key;
    /// The least and greatest values as statistics give them. `None` if there is a NaN:
    /// readers disagree on where it sorts, so any range would make some of them skip it.
    fn range(least: Self::Key, most: Self::Key) -> Option<(Self, Self)>;
}

macro_rules! float {
    ($float:ty, $bits:ty, $key:ty) => {
        impl Number for $float {
            type Bits = $bits;
            type Key = $key;
            const FLOAT: bool = true;
            #[inline(always)]
            fn key(self) -> $key {
                let bits = self.to_bits() as $key;
                bits ^ (bits >> (<$key>::BITS - 1) & <$key>::MAX)
            }
            fn range(least: $key, most: $key) -> Option<(Self, Self)> {
                let value = |key| Self::from_bits(Self::from_bits(key as $bits).key() as $bits);
                // Under TYPE_ORDER a least zero is written as −0, and a greatest as +0.
                let (least, most) = (-(0.0 - value(least)), value(most) + 0.0);
                (!least.is_nan() && !most.is_nan()).then_some((least, most))
            }
        }
    };
}
float!(f32, u32, i32);
float!(f64, u64, i64);

impl Number for i64 {
    type Bits = u64;
    type Key = i64;
    const FLOAT: bool = false;
    #[inline(always)]
    fn key(self) -> i64 {
        self
    }
    fn range(least: i64, most: i64) -> Option<(Self, Self)> {
        Some((least, most))
    }
}

/// The least and greatest keys, and how many values equal the one before.
#[inline(always)]
fn scan<T: Number>(values: &[T]) -> Option<(T::Key, T::Key, u32)> {
    let first = values.first()?.key();
    let (mut least, mut most, mut repeats) = (first, first, 0);
    for (before, value) in values.iter().zip(&values[1..]) {
        let key = value.key();
        (least, most) = (least.min(key), most.max(key));
        repeats += u32::from(key == before.key());
    }
    Some((least, most, repeats))
}

impl Encoder<'_, '_> {
    /// `by_steps` takes the least and the greatest value.
    fn numbers<T: Number>(
        &mut self,
        values: &[T],
        by_steps: impl FnOnce((T, T)) -> Option<Dictionary<T::Bits>>,
    ) -> Result<ValueStatistics<T>> {
        let Some((least, most, repeats)) = dispatch!(Level::new(), _simd => scan(values)) else {
            self.data(Encoding::PLAIN, &[], false)?;
            return Ok(self.statistics(None));
        };
        let bits: &[T::Bits] = bytemuck::cast_slice(values);
        let bytes: &[u8] = bytemuck::cast_slice(values);
        let repetitive = repeats as usize > values.len() / 8;
        let range = T::range(least, most);
        let dictionary = match least == most {
            true => Some(Dictionary::constant(bits[0])),
            false => range
                .and_then(by_steps)
                .or_else(|| dictionary::of_numbers(bits)),
        };
        if let Some(dictionary) = dictionary {
            self.dictionary(bytemuck::cast_slice(&dictionary.values), &dictionary, false)?;
        } else if T::FLOAT && self.pages.compression == Compression::Zstd && !repetitive {
            // Apart, the sign and exponent bytes compress well.
            let mut planes = vec![0; bytes.len()];
            for (byte, plane) in planes.chunks_exact_mut(values.len()).enumerate() {
                plane
                    .iter_mut()
                    .zip(bits)
                    .for_each(|(to, &value)| *to = (value.into() >> (8 * byte)) as u8);
            }
            self.data(Encoding::BYTE_STREAM_SPLIT, &planes, true)?;
        } else {
            self.data(Encoding::PLAIN, bytes, repetitive)?;
        }
        Ok(self
            .statistics(range)
            .with_nan_count(range.and(T::FLOAT.then_some(0))))
    }

    fn labels(&mut self, codes: &[u32], labels: &dyn Labels) -> Result<Statistics> {
        let dictionary = dictionary::of_codes(codes);
        let spelled = dictionary
            .as_ref()
            .map_or(codes, |dictionary| &dictionary.values);
        // Fetching first and copying afterwards lets the cache misses overlap.
        let strings: Vec<&str> = spelled.iter().map(|&code| labels.label(code)).collect();
        let mut plain = Vec::with_capacity(strings.iter().map(|string| 4 + string.len()).sum());
        for string in &strings {
            plain.extend_from_slice(&(string.len() as u32).to_le_bytes());
            plain.extend_from_slice(string.as_bytes());
        }
        match &dictionary {
            Some(dictionary) => self.dictionary(&plain, dictionary, true)?,
            None => self.data(Encoding::PLAIN, &plain, true)?,
        }
        // The range of many strings rules out no row group, and takes time to find.
        let range = (strings.len() <= 1024)
            .then(|| strings.iter().min().zip(strings.iter().max()))
            .flatten();
        Ok(Statistics::ByteArray(self.statistics(range.map(
            |(&least, &most)| (ByteArray::from(least), ByteArray::from(most)),
        ))))
    }

    fn statistics<T>(&self, range: Option<(T, T)>) -> ValueStatistics<T> {
        let (least, most) = range.unzip();
        ValueStatistics::new(least, most, None, Some(self.nulls as u64), false)
    }

    fn dictionary<T>(
        &mut self,
        plain: &[u8],
        dictionary: &Dictionary<T>,
        repetitive: bool,
    ) -> Result<()> {
        let (page, entries) = (
            (PageType::DICTIONARY_PAGE, Encoding::PLAIN),
            dictionary.values.len(),
        );
        let body = Body {
            head: &[],
            tail: plain,
            repetitive,
        };
        self.pages
            .write(page, entries, body)
            .map_err(Error::internal)?;
        let mut packed = Vec::with_capacity(2 * dictionary.indices.len() + 64);
        match entries {
            1 => hybrid::zeros(self.rows - self.nulls, &mut packed),
            _ => hybrid::indices(&dictionary.indices, entries, &mut packed),
        }
        self.data(Encoding::RLE_DICTIONARY, &packed, false)
    }

    fn data(&mut self, encoding: Encoding, values: &[u8], repetitive: bool) -> Result<()> {
        let body = Body {
            head: &self.levels,
            tail: values,
            repetitive,
        };
        (self
            .pages
            .write((PageType::DATA_PAGE, encoding), self.rows, body))
        .map_err(Error::internal)
    }
}
