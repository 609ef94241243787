//! One Parquet file of a result.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::{ArrayRef, RecordBatch, RecordBatchOptions};
use arrow::compute::cast;
use arrow::datatypes::{DataType, Field, Schema, SchemaRef};
use arrow::error::ArrowError;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};

use crate::result::part::PartLabel;
use crate::result::provenance::SCHEMA_VERSION;
use crate::result::{Advice, Column, Dropped, Provenance, StationList};
use crate::table::{Region, containing_panics};
use crate::{Error, Result};

pub(crate) struct ResultPart {
    pub path: PathBuf,
    /// Held open, the file stays the same even if a run replaces it meanwhile.
    region: Option<Region>,
    metadata: ArrowReaderMetadata,
    pub schema: SchemaRef,
}

impl ResultPart {
    pub fn open(path: &Path) -> Result<Self> {
        let region = open_region(path)?;
        let metadata = containing_panics(path, || {
            let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
            let plain = ArrowReaderMetadata::load(&region, options)?;
            let hint = retyped(plain.schema(), |field| match field.data_type() {
                DataType::Utf8 => dictionary(),
                other => other.clone(),
            });
            let options = ArrowReaderOptions::new().with_schema(hint);
            ArrowReaderMetadata::try_new(plain.metadata().clone(), options)
        })?;
        let part = Self {
            path: path.to_owned(),
            region: Some(region),
            schema: retyped(metadata.schema(), usual_type),
            metadata,
        };
        let version = part.value("offaxis.schema_version");
        if let Some(version) =
            version.filter(|text| text.parse().unwrap_or(u32::MAX) > SCHEMA_VERSION)
        {
            let why = format!(
                "a newer offaxis wrote it (schema version {version}, and this one reads up to {SCHEMA_VERSION})"
            );
            return Err(Error::reading(path, why));
        }
        let groups = part.metadata.metadata().row_groups();
        if groups
            .iter()
            .any(|group| u32::try_from(group.num_rows()).is_err())
        {
            return Err(Error::reading(path, "the file is corrupt"));
        }
        Ok(part)
    }

    /// Gives up the descriptor. Each read then opens the file again.
    pub(super) fn close(&mut self) {
        self.region = None;
    }

    fn region(&self) -> Result<Region> {
        self.region
            .clone()
            .map_or_else(|| open_region(&self.path), Ok)
    }

    fn value(&self, key: &str) -> Option<&str> {
        let pairs = self
            .metadata
            .metadata()
            .file_metadata()
            .key_value_metadata()?;
        pairs.iter().find(|pair| pair.key == key)?.value.as_deref()
    }

    /// A program that rewrites the rows may copy keys that were true only of the file that it read.
    fn layout_value(&self, key: &str) -> Option<&str> {
        let created_by = self.metadata.metadata().file_metadata().created_by()?;
        self.value(key)
            .filter(|_| created_by.starts_with("offaxis"))
    }

    pub fn provenance(&self) -> Option<Provenance> {
        Provenance::from_key_values(|key| self.value(key))
    }

    /// `None` unless this was written as a part of a dataset.
    pub fn label(&self) -> Option<PartLabel> {
        PartLabel::parse(self.layout_value(PartLabel::KEY)?)
    }

    /// `None` if the file does not say, as in schema 1.
    pub(super) fn advice(&self) -> Option<Advice> {
        serde_json::from_str(self.value(Advice::KEY)?).ok()
    }

    pub(super) fn dropped(&self) -> Option<Dropped> {
        let [pairs, not_cleared] = Dropped::KEYS.map(|key| self.value(key)?.parse().ok());
        Some(Dropped {
            pairs: pairs?,
            not_cleared: not_cleared?,
        })
    }

    pub(super) fn has_stations(&self) -> bool {
        self.layout_value(StationList::KEY).is_some()
    }

    pub(super) fn group_rows(&self) -> impl Iterator<Item = u64> {
        let groups = self.metadata.metadata().row_groups();
        groups.iter().map(|group| group.num_rows() as u64)
    }

    fn project(&self, columns: &[&str]) -> Result<(Vec<usize>, SchemaRef)> {
        let place = |name: &&str| {
            let missing = |_| Error::reading(&self.path, format!("it has no column {name}"));
            self.schema.index_of(name).map_err(missing)
        };
        let places: Vec<usize> = columns.iter().map(place).collect::<Result<_>>()?;
        let schema = self.schema.project(&places).map_err(Error::internal)?;
        Ok((places, Arc::new(schema)))
    }

    pub(super) fn for_each_batch(
        &self,
        group: usize,
        columns: &[&str],
        batch_rows: usize,
        mut take: impl FnMut(RecordBatch) -> Result<()>,
    ) -> Result<()> {
        let path = &self.path;
        let (places, schema) = self.project(columns)?;
        let rows = self.metadata.metadata().row_group(group).num_rows() as usize;
        let region = self.region()?;
        let mut reader = containing_panics(path, || {
            ParquetRecordBatchReaderBuilder::new_with_metadata(region, self.metadata.clone())
                .with_row_groups(vec![group])
                .with_projection(ProjectionMask::roots(
                    self.metadata.parquet_schema(),
                    places,
                ))
                .with_batch_size(batch_rows.min(rows).max(1))
                .build()
        })?;
        let mut rows_read = 0;
        let mut next = || {
            reader
                .next()
                .map(|batch| conform(&batch?, &schema))
                .transpose()
        };
        while let Some(batch) = containing_panics(path, &mut next)? {
            crate::interrupt::check()?;
            rows_read += batch.num_rows();
            take(batch)?;
        }
        if rows_read != rows {
            let why = format!("row group {group} holds {rows_read} of its {rows} rows");
            return Err(Error::reading(path, why));
        }
        Ok(())
    }

    pub(super) fn stations(&self) -> Result<Vec<RecordBatch>> {
        let Some(place) = self.layout_value(StationList::KEY) else {
            return Ok(Vec::new());
        };
        let region = self.region()?;
        containing_panics(&self.path, || -> Result<_, crate::error::Cause> {
            let (start, length) = place.split_once(',').unwrap_or_default();
            let inner = region.within(start.parse()?, length.parse()?)?;
            let reader = ParquetRecordBatchReaderBuilder::try_new(inner)?;
            Ok(reader
                .with_batch_size(1 << 15)
                .build()?
                .collect::<Result<_, _>>()?)
        })
    }
}

fn open_region(path: &Path) -> Result<Region> {
    File::open(path)
        .and_then(Region::whole)
        .map_err(|cause| Error::reading(path, cause))
}

fn dictionary() -> DataType {
    DataType::Dictionary(Box::new(DataType::Int32), Box::new(DataType::Utf8))
}

fn usual_type(field: &Field) -> DataType {
    let (name, kind) = (field.name().as_str(), field.data_type());
    let measure = ["_db", "_dbi", "_deg", "_km", "_mhz"]
        .iter()
        .any(|unit| name.ends_with(unit));
    // Text, even where another program has stored it as numbers or nulls.
    if Column::is_text(name) {
        dictionary()
    } else if kind.is_floating() || (measure && (kind.is_numeric() || kind.is_null())) {
        DataType::Float32
    } else {
        kind.clone()
    }
}

fn retyped(schema: &Schema, kind: impl Fn(&Field) -> DataType) -> SchemaRef {
    let fields = schema.fields().iter();
    let fields = fields.map(|field| field.as_ref().clone().with_data_type(kind(field)));
    Arc::new(Schema::new(fields.collect::<Vec<_>>()))
}

/// Puts the columns in the order, and gives them the types, of `schema`.
fn conform(batch: &RecordBatch, schema: &SchemaRef) -> Result<RecordBatch, ArrowError> {
    let column = |field: &Arc<Field>| -> Result<ArrayRef, ArrowError> {
        let array = batch.column(batch.schema_ref().index_of(field.name())?);
        match (array.data_type(), field.data_type()) {
            (have, want) if have == want => Ok(array.clone()),
            (_, want @ DataType::Dictionary(..)) => cast(&cast(array, &DataType::Utf8)?, want),
            (_, want) => cast(array, want),
        }
    };
    let columns = schema
        .fields()
        .iter()
        .map(column)
        .collect::<Result<_, _>>()?;
    let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
    RecordBatch::try_new_with_options(schema.clone(), columns, &options)
}
