//! Parquet, as any writer makes it.

use std::cell::Cell as Flag;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use arrow::array::{ArrayRef, AsArray};
use arrow::compute::{CastOptions, cast_with_options};
use arrow::datatypes::{DataType, Schema};
use arrow::error::ArrowError;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::file::reader::{ChunkReader, Length};

use super::{BATCH_ROWS, Column, Header, Region, Request, Sink, limits};
use crate::error::Cause;
use crate::{Error, Result};

pub(super) struct Contents {
    path: PathBuf,
    bytes: Region,
    metadata: ArrowReaderMetadata,
}

/// About what a run keeps for a record.
const ROW_BYTES: u64 = 300;

impl Contents {
    pub fn new(path: &Path, bytes: Region) -> Result<Self> {
        // The first four bytes are the same mark.
        let end = bytes.get_bytes(bytes.len().saturating_sub(4).max(4), 4);
        if !matches!(end.as_deref(), Ok(b"PAR1" | b"PARE")) {
            return Err(Error::reading(
                path,
                "the Parquet file is cut short or corrupt: it has no footer",
            ));
        }
        // Without the writer's Arrow schema, dictionary, large and view types all arrive plain.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let metadata = containing_panics(path, || {
            let plain = ArrowReaderMetadata::load(&bytes, options.clone())?;
            // Views share a dictionary's text, so its size is known before anything is copied.
            let viewed = plain.schema().fields().iter().map(|field| {
                field
                    .as_ref()
                    .clone()
                    .with_data_type(match field.data_type() {
                        DataType::Utf8 => DataType::Utf8View,
                        DataType::Binary => DataType::BinaryView,
                        other => other.clone(),
                    })
            });
            let options = options.with_schema(Schema::new(Vec::from_iter(viewed)).into());
            ArrowReaderMetadata::try_new(plain.metadata().clone(), options)
        })?;
        Ok(Self {
            path: path.to_owned(),
            bytes,
            metadata,
        })
    }

    /// Row groups, which can be read in parallel. A file with none still has columns to check.
    pub fn parts(&self) -> usize {
        self.metadata.metadata().num_row_groups().max(1)
    }

    pub fn digest(&self) -> Result<String> {
        let mut hasher = blake3::Hasher::new();
        (hasher.update_reader(self.bytes.clone()))
            .map(|hasher| hasher.finalize().to_string())
            .map_err(|cause| Error::reading(&self.path, cause))
    }

    /// The file is read page by page, so what was read of it counts only if it has stood still.
    pub fn if_unchanged<T>(&self, outcome: Result<T>) -> Result<T> {
        let why = "it was written to while it was being read; run again";
        match self.bytes.has_changed() {
            true => Err(Error::reading(&self.path, why)),
            false => outcome,
        }
    }

    pub fn reading<'a>(&'a self, request: Request<'a>) -> Result<Reading<'a>> {
        let fields = self.metadata.schema().fields();
        let names = fields.iter().map(|field| field.name().clone()).collect();
        let groups = self.metadata.metadata().row_groups();
        let rows = groups.iter().fold(0_u64, |sum, group| {
            sum.saturating_add(group.num_rows() as u64)
        });
        let reading = Reading {
            contents: self,
            header: Header::new(&self.path, names, request)?,
            rows,
            kept_bytes: AtomicU64::new(0),
        };
        reading.keep(rows.saturating_mul(ROW_BYTES).min(u64::MAX / 2))?;
        let schema = self.metadata.parquet_schema();
        let is_wanted = |leaf| {
            reading
                .header
                .wanted
                .binary_search(&schema.get_column_root_idx(leaf))
                .is_ok()
        };
        let chunks = groups
            .iter()
            .flat_map(|group| group.columns().iter().enumerate());
        let sizes = chunks
            .filter(|&(leaf, _)| is_wanted(leaf))
            .map(|(_, chunk)| chunk.uncompressed_size() as u64);
        reading.foresee(sizes.fold(0, u64::saturating_add))?;
        Ok(reading)
    }
}

/// One pass over a file.
pub(super) struct Reading<'a> {
    contents: &'a Contents,
    header: Header<'a>,
    rows: u64,
    kept_bytes: AtomicU64,
}

impl Reading<'_> {
    /// A small file can hold a vast table.
    fn keep(&self, bytes: u64) -> Result<()> {
        self.foresee(self.kept_bytes.fetch_add(bytes, Ordering::Relaxed) + bytes)
    }

    fn foresee(&self, needed_bytes: u64) -> Result<()> {
        limits::check_memory(needed_bytes).map_err(|why| Error::reading(&self.contents.path, why))
    }

    fn column(&self, array: &ArrayRef, place: usize) -> Result<Column> {
        let name = || format!("column {}", self.header.matching.names[place]);
        let failed = |cause: Cause| Error::reading_part(&self.contents.path, name(), cause);
        let column = convert(array).map_err(|cause| failed(cause.into()))?;
        if let Column::Text(text) = &column {
            let lengths = || text.views().iter().map(|&view| u64::from(view as u32));
            if lengths().max() > Some(limits::LINE_BYTES as u64) {
                let mib = limits::LINE_BYTES >> 20;
                return Err(failed(
                    format!("a cell is longer than the limit of {mib} MiB").into(),
                ));
            }
            // Text that a dictionary repeats shows its size only here, and the rest is likely the same.
            let text_bytes: u64 = lengths().sum();
            self.foresee((text_bytes / BATCH_ROWS as u64).saturating_mul(self.rows))?;
            self.keep(text_bytes)?;
        }
        Ok(column)
    }

    pub fn read(&self, part: usize, sink: Sink<'_>) -> Result<()> {
        let (
            Contents {
                path,
                bytes,
                metadata,
            },
            header,
        ) = (self.contents, &self.header);
        let groups = metadata.metadata().row_groups();
        let Some(group) = groups.get(part) else {
            return sink(header.batch(Vec::new(), vec![Column::Absent; header.wanted.len()]));
        };
        let rows_before = groups[..part].iter().fold(0_u64, |sum, group| {
            sum.wrapping_add(group.num_rows() as u64)
        });
        let mut rows_read = 0;
        let mut reader = containing_panics(path, || {
            let columns = ProjectionMask::roots(metadata.parquet_schema(), header.wanted.clone());
            ParquetRecordBatchReaderBuilder::new_with_metadata(bytes.clone(), metadata.clone())
                .with_row_groups(vec![part])
                .with_projection(columns)
                // A small table of dishes is slow enough to check to be worth sharing out.
                .with_batch_size((group.num_rows() as usize / 16).clamp(256, BATCH_ROWS))
                .build()
        })?;
        while let Some(batch) = containing_panics(path, || reader.next().transpose())? {
            let columns = batch
                .columns()
                .iter()
                .zip(&header.wanted)
                .map(|(array, &place)| self.column(array, place));
            let row_numbers =
                (1..=batch.num_rows() as u64).map(|row| rows_before.wrapping_add(rows_read + row));
            sink(header.batch(row_numbers.collect(), columns.collect::<Result<_>>()?))?;
            rows_read += batch.num_rows() as u64;
        }
        if rows_read != group.num_rows() as u64 {
            let why = format!(
                "row group {part} holds {rows_read} of its {} rows",
                group.num_rows()
            );
            return Err(Error::reading(path, why));
        }
        Ok(())
    }
}

pub(super) fn convert(array: &ArrayRef) -> Result<Column, ArrowError> {
    // An unsafe cast fails where a safe one would quietly give null.
    let options = CastOptions {
        safe: false,
        ..CastOptions::default()
    };
    let cast = |to: DataType| cast_with_options(array, &to, &options);
    Ok(match array.data_type() {
        DataType::Null => Column::Absent,
        DataType::Dictionary(_, values) => convert(&cast(values.as_ref().clone())?)?,
        kind if kind.is_floating() => {
            Column::Numbers(cast(DataType::Float64)?.as_primitive().clone())
        }
        kind if kind.is_integer() && *kind != DataType::UInt64 => {
            Column::Integers(cast(DataType::Int64)?.as_primitive().clone())
        }
        // Decimals go through their digits, which keeps a long id whole and rounds a measure once.
        _ => Column::Text(cast(DataType::Utf8View)?.as_string_view().clone()),
    })
}

thread_local!(static CONTAINED: Flag<bool> = const { Flag::new(false) });

/// Runs a decoder that may panic on a corrupt file, and reports either failure as that file's.
pub(crate) fn containing_panics<T, E: Into<Cause>>(
    path: &Path,
    decode: impl FnOnce() -> Result<T, E>,
) -> Result<T> {
    let outer = CONTAINED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    CONTAINED.set(outer);
    match outcome {
        Ok(decoded) => decoded.map_err(|cause| Error::reading(path, cause)),
        Err(_) => Err(Error::reading(path, "the file is corrupt")),
    }
}

/// Whether a panic on this thread is about to become an error, and so need not be printed.
pub(crate) fn panic_is_contained() -> bool {
    CONTAINED.get()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use crate::antenna::Service;
    use crate::filings::columns::layout;
    use crate::table::{Request, Source};

    #[test]
    fn a_file_may_be_replaced_while_it_is_read_but_not_written_to() {
        let folder = tempfile::tempdir().unwrap();
        let [path, other] = ["a.parquet", "b.parquet"].map(|name| folder.path().join(name));
        let sample = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/sample-data/fixed_stations.parquet"
        );
        let bytes = fs::read(sample).unwrap();
        let digests = |source: &Source| {
            let request = Request::new(layout(Service::Fixed));
            let in_parallel = source
                .map_batches(request, |_| ())
                .map(|mapped| mapped.digest);
            [in_parallel, source.for_each_batch(request, |_| Ok(()))]
        };

        fs::write(&path, &bytes).unwrap();
        let source = Source::open(&path).unwrap();
        fs::write(&other, "something else").unwrap();
        fs::rename(&other, &path).unwrap();
        for digest in digests(&source) {
            assert_eq!(digest.unwrap(), blake3::hash(&bytes).to_string());
        }

        fs::write(&path, &bytes).unwrap();
        let source = Source::open(&path).unwrap();
        fs::write(&path, bytes.repeat(2)).unwrap();
        for digest in digests(&source) {
            assert!(digest.unwrap_err().to_string().contains("written to while"));
        }
    }
}
