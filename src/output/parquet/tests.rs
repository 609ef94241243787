//! What is written comes back the same through the parquet crate's own reader.

use arrow::array::{AsArray, RecordBatch};
use arrow::datatypes::{Float32Type, Float64Type, TimestampMicrosecondType};
use bytes::Bytes;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::basic::ColumnOrder;
use parquet::file::metadata::ParquetMetaDataReader;
use polars::df;
use polars::prelude::{Column, DataFrame};

use super::*;

fn read(bytes: Bytes) -> RecordBatch {
    let builder = ParquetRecordBatchReaderBuilder::try_new(bytes).unwrap();
    let schema = builder.schema().clone();
    let batches: Vec<_> = builder
        .build()
        .unwrap()
        .map(|batch| batch.unwrap())
        .collect();
    arrow::compute::concat_batches(&schema, &batches).unwrap()
}

#[test]
fn every_type_encoding_and_codec_comes_back() {
    let mut random = fastrand::Rng::with_seed(7);
    let names: Vec<String> = (0..70_000).map(|code| format!("né {code}")).collect();
    let codecs = [Compression::None, Compression::Snappy, Compression::Zstd];
    // Rows, distinct values, the length of a run and the percentage of nulls. The last is large
    // enough to outgrow a dictionary and to be written directly.
    let shapes = [
        (1, 1, 1, 0),
        (9, 3, 1, 100),
        (64, 1, 1, 30),
        (999, 5, 40, 0),
        (5000, 300, 3, 10),
        (3001, 70_000, 1, 1),
        (200_000, 70_000, 1, 0),
    ];
    for (rows, distinct, run, null_percent) in shapes {
        let runs = std::iter::repeat_with(|| {
            (random.u32(..100) >= null_percent).then(|| random.u32(..distinct))
        });
        let codes: Vec<Option<u32>> = runs.flat_map(|code| vec![code; run]).take(rows).collect();
        fn map<T>(codes: &[Option<u32>], make: impl Fn(u32) -> T) -> Vec<Option<T>> {
            codes.iter().map(|code| code.map(&make)).collect()
        }
        let singles = map(&codes, |code| code as f32 / 7.0 - 3.0);
        let doubles = map(&codes, |code| -f64::from(code) / 7.0);
        let times = map(&codes, |code| i64::from(code) - 2);
        let truths = map(&codes, |code| code % 2 == 0);
        let strings = map(&codes, |code| names[code as usize].as_str());
        let data = df!("a" => &singles, "b" => &doubles, "c" => &times, "d" => &truths, "e" => &strings, "f" => &codes).unwrap();
        let frame = || {
            Ok(Frame::new(data.clone())
                .with_labels("f", &names)
                .with_timestamp("c"))
        };
        for &compression in if rows > 10_000 {
            &codecs[1..2]
        } else {
            &codecs[..]
        } {
            let file = tempfile::NamedTempFile::new().unwrap();
            let like = frame().unwrap();
            let mut writer =
                ParquetWriter::new(file.as_file(), file.path(), &like, compression).unwrap();
            writer.write(&like).unwrap();
            writer.attach("copy", &like, 0..1, |_| frame()).unwrap();
            let place = writer.metadata[0].value.clone().unwrap();
            assert_eq!(writer.finish([]).unwrap(), rows as u64);

            let whole = Bytes::from(std::fs::read(file.path()).unwrap());
            let [start, length] =
                [0, 1].map(|i| place.split(',').nth(i).unwrap().parse::<usize>().unwrap());
            for batch in [read(whole.slice(start..start + length)), read(whole)] {
                assert!(
                    batch["a"]
                        .as_primitive::<Float32Type>()
                        .iter()
                        .eq(singles.iter().copied())
                );
                assert!(
                    batch["b"]
                        .as_primitive::<Float64Type>()
                        .iter()
                        .eq(doubles.iter().copied())
                );
                assert!(
                    batch["c"]
                        .as_primitive::<TimestampMicrosecondType>()
                        .iter()
                        .eq(times.iter().copied())
                );
                assert!(batch["d"].as_boolean().iter().eq(truths.iter().copied()));
                assert!(
                    batch["e"]
                        .as_string::<i32>()
                        .iter()
                        .eq(strings.iter().copied())
                );
                assert_eq!(&batch["e"], &batch["f"]);
            }
        }
    }
}

/// The footers of a file and of a copy attached to it.
fn footers(data: &DataFrame) -> [ParquetMetaData; 2] {
    let frame = || Ok(Frame::new(data.clone()));
    let (file, like) = (tempfile::NamedTempFile::new().unwrap(), frame().unwrap());
    let mut writer =
        ParquetWriter::new(file.as_file(), file.path(), &like, Compression::None).unwrap();
    writer.write(&like).unwrap();
    writer.attach("copy", &like, 0..1, |_| frame()).unwrap();
    let copy_end = writer.sink.length() as usize;
    writer.finish([]).unwrap();
    let whole = Bytes::from(std::fs::read(file.path()).unwrap());
    [whole.slice(..copy_end), whole].map(|bytes| {
        ParquetMetaDataReader::new()
            .parse_and_finish(&bytes)
            .unwrap()
    })
}

#[test]
fn footers_declare_only_the_order_that_old_readers_know() {
    let narrow = df!("a" => [1.5_f32], "b" => ["x"], "c" => [1_i64], "d" => [true], "e" => [2.5]);
    let narrow = narrow.unwrap();
    // From 15 items on, a Thrift list has a longer header.
    let wide = (0..40).map(|place| Column::new(format!("c{place}").into(), [1.5_f32]));
    let wide = DataFrame::new(1, wide.collect()).unwrap();
    for data in [narrow.clear(), narrow, wide] {
        for footer in footers(&data) {
            let orders = footer.file_metadata().column_orders().unwrap();
            assert_eq!(orders.len(), data.width());
            for order in orders {
                assert!(
                    matches!(order, ColumnOrder::TYPE_DEFINED_ORDER(_)),
                    "{order:?}"
                );
            }
        }
    }
}

#[test]
fn a_footer_with_another_ending_is_refused() {
    let mut footer = *b"some other field\0\x11\0\0\0PAR1";
    assert!(declare_type_order(&mut footer, 2).is_err());
}

/// Readers skip row groups by these, so a wrong one would hide pairs.
#[test]
fn statistics_bound_the_values() {
    const INFINITY: f32 = f32::INFINITY;
    let cases = [
        (vec![-1.5, -7.0, 3.0], Some([-7.0_f32, 3.0])),
        (vec![INFINITY, -INFINITY], Some([-INFINITY, INFINITY])),
        (vec![0.0, 2.0], Some([-0.0, 2.0])),
        (vec![-2.0, -0.0], Some([-2.0, 0.0])),
        (vec![0.0], Some([-0.0, 0.0])),
        (vec![-0.0], Some([-0.0, 0.0])),
        (vec![1.0, f32::NAN, 2.0], None),
        (vec![1.0, -f32::NAN, 2.0], None),
        (vec![], None),
    ];
    for (values, range) in cases {
        let singles: Vec<Option<f32>> = values.iter().copied().map(Some).chain([None]).collect();
        let doubles: Vec<Option<f64>> = singles.iter().map(|cell| cell.map(f64::from)).collect();
        let [_, footer] = footers(&df!("a" => singles, "b" => doubles).unwrap());
        // As bytes, since the two zeros are equal as numbers.
        let expected = [
            range.map(|ends| ends.map(|end| end.to_le_bytes().to_vec())),
            range.map(|ends| ends.map(|end| f64::from(end).to_le_bytes().to_vec())),
        ];
        for (column, expected) in footer.row_group(0).columns().iter().zip(expected) {
            let statistics = column.statistics().unwrap();
            let ends = [statistics.min_bytes_opt(), statistics.max_bytes_opt()];
            assert_eq!(
                ends.map(|end| end.map(<[u8]>::to_vec)),
                expected.map_or([None, None], |ends| ends.map(Some)),
                "{values:?}"
            );
            assert_eq!(statistics.null_count_opt(), Some(1));
        }
    }
}

#[test]
fn rounded_measures_come_back_however_they_are_spread() {
    let mut random = fastrand::Rng::with_seed(3);
    // Rows, the steps that most of them span, and the percentages that lie far off or are null.
    let shapes = [
        (20_000, 900, 3, 0),
        (20_001, 2, 1, 10),
        (9000, 50, 30, 1),
        (90_000, 30_000, 1, 0),
        (70, 9, 0, 0),
    ];
    for (rows, span, far_percent, null_percent) in shapes {
        let value = |_| match random.u8(..100) {
            percent if percent < null_percent => f32::NAN,
            percent if percent < null_percent + far_percent => {
                (random.i32(-9..9) * 5000) as f32 / 200.0
            }
            _ => (random.i32(0..span) - 400) as f32 / 200.0,
        };
        let values = Vec::from_iter((0..rows).map(value));
        let frame =
            Frame::new(df!("a" => &values).unwrap()).with_measures(vec![("a", Some(200.0))]);
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut writer =
            ParquetWriter::new(file.as_file(), file.path(), &frame, Compression::Snappy).unwrap();
        writer.write(&frame).unwrap();
        writer.finish([]).unwrap();
        let bytes = std::fs::read(file.path()).unwrap();
        assert!(rows < 100 || bytes.len() < rows * 7 / 2);
        let expected = values
            .iter()
            .map(|&value| (!value.is_nan()).then_some(value));
        assert!(
            read(bytes.into())["a"]
                .as_primitive::<Float32Type>()
                .iter()
                .eq(expected)
        );
    }
}
