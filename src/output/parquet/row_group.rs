//! A whole row group, encoded before its place in the file is known.

use parquet::basic::Encoding;
use parquet::file::metadata::{ColumnChunkMetaData, RowGroupMetaData};
use parquet::schema::types::SchemaDescPtr;

use super::page::Pages;
use super::sink::Block;
use super::{Compression, Frame, chunk};
use crate::Result;

pub(super) struct RowGroup {
    pub bytes: Block,
    rows: i64,
    /// With offsets from the start of `bytes`.
    columns: Vec<ColumnChunkMetaData>,
}

impl RowGroup {
    /// `None` for a frame without rows.
    pub fn encode(
        frame: &Frame<'_>,
        schema: &SchemaDescPtr,
        compression: Compression,
    ) -> Result<Option<Self>> {
        let rows = frame.data.height() as i64;
        if rows == 0 {
            return Ok(None);
        }
        let mut bytes = Block::with_capacity(frame.data.estimated_size());
        let (mut columns, mut start) = (Vec::new(), 0);
        for (column, descriptor) in frame.data.columns().iter().zip(schema.columns()) {
            let mut pages = Pages::new(&mut bytes.buffer, compression);
            let statistics = chunk::encode(column, frame, &mut pages)?;
            let metadata = ColumnChunkMetaData::builder(descriptor.clone())
                .set_compression_codec(compression.codec())
                .set_encodings([&[Encoding::RLE], &pages.encodings[..]].concat())
                .set_num_values(rows)
                .set_statistics(statistics)
                .set_dictionary_page_offset((pages.encodings.len() > 1).then_some(start))
                .set_data_page_offset(start + pages.last_offset as i64)
                .set_total_compressed_size(pages.stored_bytes as i64)
                .set_total_uncompressed_size(pages.uncompressed_bytes as i64);
            start += pages.stored_bytes as i64;
            columns.push(metadata.build()?);
        }
        Ok(Some(Self {
            bytes,
            rows,
            columns,
        }))
    }

    pub fn placed_at(self, offset: u64, schema: &SchemaDescPtr) -> Result<RowGroupMetaData> {
        let offset = offset as i64;
        let uncompressed = self
            .columns
            .iter()
            .map(ColumnChunkMetaData::uncompressed_size)
            .sum();
        let moved = self.columns.into_iter().map(|column| {
            let (dictionary, data) = (column.dictionary_page_offset(), column.data_page_offset());
            (column.into_builder())
                .set_dictionary_page_offset(dictionary.map(|start| start + offset))
                .set_data_page_offset(data + offset)
                .build()
        });
        Ok(RowGroupMetaData::builder(schema.clone())
            .set_num_rows(self.rows)
            .set_file_offset(offset)
            .set_total_byte_size(uncompressed)
            .set_column_metadata(moved.collect::<Result<_, _>>()?)
            .build()?)
    }
}
