//! Writing DataFrames to Parquet, one row group each.
//!
//! The parquet crate writes the footer. The pages are laid out here, because with the crate's column
//! writers (parquet 60) the whole national job takes 45 % longer, and 70 % more processor time. Those
//! are medians of three alternating runs on two cores and a tmpfs, with the same row groups,
//! dictionaries, codecs and statistics, encoded on the workers.

mod bitmap;
mod chunk;
mod dictionary;
mod frame;
mod hybrid;
mod page;
mod row_group;
mod sink;

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parquet::file::metadata::{
    FileMetaData, KeyValue, ParquetMetaData, ParquetMetaDataWriter, RowGroupMetaData,
};
use parquet::schema::types::{SchemaDescPtr, SchemaDescriptor};

pub(crate) use self::bitmap::{bitmap, validity};
pub(crate) use self::frame::{Frame, Labels};
pub(crate) use self::page::Compression;
use self::row_group::RowGroup;
use self::sink::Sink;
use crate::{Error, Result};

const MAGIC: &[u8] = b"PAR1";

pub(crate) struct ParquetWriter<'a> {
    /// For messages.
    path: PathBuf,
    sink: Sink<'a>,
    schema: SchemaDescPtr,
    compression: Compression,
    row_groups: Vec<RowGroupMetaData>,
    metadata: Vec<KeyValue>,
}

impl<'a> ParquetWriter<'a> {
    /// `like` gives the columns, and may be empty.
    pub fn new(
        file: &'a File,
        path: &Path,
        like: &Frame<'_>,
        compression: Compression,
    ) -> Result<Self> {
        let schema = Arc::new(SchemaDescriptor::new(like.schema()?));
        let mut sink = Sink::new(file);
        sink.append(MAGIC)
            .map_err(|cause| Error::writing(path, cause))?;
        Ok(Self {
            path: path.to_owned(),
            sink,
            schema,
            compression,
            row_groups: Vec::new(),
            metadata: Vec::new(),
        })
    }

    pub fn write(&mut self, frame: &Frame<'_>) -> Result<()> {
        self.append(RowGroup::encode(frame, &self.schema, self.compression)?)
    }

    /// Makes and encodes each row group on a worker, and appends them in order.
    pub fn write_parallel<'f>(
        &mut self,
        groups: Range<usize>,
        make: impl Fn(usize) -> Result<Frame<'f>> + Sync,
    ) -> Result<()> {
        let (schema, compression) = (self.schema.clone(), self.compression);
        crate::parallel::in_order(
            groups,
            |group| RowGroup::encode(&make(group)?, &schema, compression),
            |group| self.append(group),
        )
    }

    fn append(&mut self, group: Option<RowGroup>) -> Result<()> {
        let Some(mut group) = group else {
            return Ok(());
        };
        let offset = self
            .sink
            .append_block(&mut group.bytes)
            .map_err(|cause| Error::writing(&self.path, cause))?;
        self.row_groups.push(group.placed_at(offset, &self.schema)?);
        Ok(())
    }

    /// Stores a second table as a whole Parquet file inside this one, where other readers never look.
    /// `key` in the metadata gives its place, as `offset,length`. In the footer itself it would slow
    /// down every query.
    pub fn attach<'f>(
        &mut self,
        key: &str,
        like: &Frame<'_>,
        groups: Range<usize>,
        make: impl Fn(usize) -> Result<Frame<'f>> + Sync,
    ) -> Result<()> {
        let failed = |cause| Error::writing(&self.path, cause);
        let start = self.sink.align().map_err(failed)?;
        let mut inner = ParquetWriter::new(self.sink.file(), &self.path, like, self.compression)?;
        inner.write_parallel(groups, make)?;
        let length = inner.write_footer()?;
        self.sink.skip(length);
        self.metadata
            .push(KeyValue::new(key.to_owned(), format!("{start},{length}")));
        Ok(())
    }

    /// Writes the footer, and returns the number of rows.
    pub fn finish(mut self, metadata: impl IntoIterator<Item = (String, String)>) -> Result<u64> {
        self.metadata.extend(
            metadata
                .into_iter()
                .map(|(key, value)| KeyValue::new(key, value)),
        );
        let rows = self.rows();
        self.write_footer()?;
        Ok(rows as u64)
    }

    fn rows(&self) -> i64 {
        self.row_groups.iter().map(RowGroupMetaData::num_rows).sum()
    }

    /// Returns the length of the file.
    fn write_footer(mut self) -> Result<u64> {
        let created_by = concat!("offaxis version ", env!("CARGO_PKG_VERSION")).to_owned();
        let file = FileMetaData::new(
            1,
            self.rows(),
            Some(created_by),
            Some(self.metadata),
            self.schema,
            None,
        );
        let (mut footer, columns) = (Vec::new(), file.schema_descr().num_columns());
        ParquetMetaDataWriter::new(&mut footer, &ParquetMetaData::new(file, self.row_groups))
            .finish()?;
        declare_type_order(&mut footer, columns)?;
        self.sink
            .append(&footer)
            .map_err(|cause| Error::writing(&self.path, cause))?;
        Ok(self.sink.length())
    }
}

/// The parquet crate always declares IEEE 754 total order for floats. Older readers do not know it:
/// polars refuses the file, and pyarrow ignores the statistics. Ours hold in the usual order too.
fn declare_type_order(footer: &mut [u8], columns: usize) -> Result<()> {
    // In Thrift's compact form, a union that holds its empty first or second field.
    const TYPE_ORDER: [u8; 3] = [0x1c, 0, 0];
    const TOTAL_ORDER: [u8; 3] = [0x2c, 0, 0];
    // The orders are the last field. A stop byte, the footer's length and the magic follow.
    let end = footer.len() - (1 + 4 + MAGIC.len());
    for order in footer[end - 3 * columns..end].as_chunks_mut().0 {
        if ![TYPE_ORDER, TOTAL_ORDER].contains(order) {
            return Err(Error::internal("a Parquet footer does not end as expected"));
        }
        *order = TYPE_ORDER;
    }
    Ok(())
}

#[cfg(test)]
mod tests;
