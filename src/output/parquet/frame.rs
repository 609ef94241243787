//! A DataFrame on its way to a file.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::schema::types::{Type, TypePtr};
use polars::prelude::{Column, DataFrame, DataType, Float32Chunked, IntoColumn, StringChunked};
use polars_arrow::array::{Array, MutableBinaryViewArray};

use super::validity;
use crate::{Error, Result};

/// The strings that a column's codes stand for. Millions of rows share a few thousand ids, so they
/// carry codes and the text is looked up once for each row group.
pub(crate) trait Labels: Sync {
    fn label(&self, code: u32) -> &str;
}

impl<T: AsRef<str> + Sync> Labels for Vec<T> {
    fn label(&self, code: u32) -> &str {
        self[code as usize].as_ref()
    }
}

impl<const N: usize> Labels for [&str; N] {
    fn label(&self, code: u32) -> &str {
        self[code as usize]
    }
}

/// Columns may be Float32, Float64, Int64, Boolean or String, or UInt32 with labels.
pub(crate) struct Frame<'a> {
    pub data: DataFrame,
    labels: Vec<(&'static str, &'a dyn Labels)>,
    timestamps: Vec<&'static str>,
    measures: Vec<(&'static str, Option<f32>)>,
}

impl<'a> Frame<'a> {
    pub fn new(data: DataFrame) -> Self {
        Self {
            data,
            labels: Vec::new(),
            timestamps: Vec::new(),
            measures: Vec::new(),
        }
    }

    /// Writes a UInt32 column, if the frame has it, as the strings that it stands for.
    pub fn with_labels(mut self, column: &'static str, labels: &'a dyn Labels) -> Self {
        self.labels.push((column, labels));
        self
    }

    /// Writes an Int64 column as microseconds since 1970, UTC.
    pub fn with_timestamp(mut self, column: &'static str) -> Self {
        self.timestamps.push(column);
        self
    }

    /// Says of some Float32 columns that NaN is null and, if they hold only whole steps, how many
    /// make a unit.
    pub fn with_measures(self, measures: Vec<(&'static str, Option<f32>)>) -> Self {
        Self { measures, ..self }
    }

    fn measure(&self, column: &Column) -> Option<&(&str, Option<f32>)> {
        (self.measures.iter()).find(|(name, _)| *name == column.name().as_str())
    }

    pub(super) fn steps_of(&self, column: &Column) -> Option<f32> {
        self.measure(column)?.1
    }

    /// A measure's nulls are found only when it is wanted, so that it comes from memory once.
    pub(super) fn with_nulls(&self, column: &Column) -> Result<Column> {
        if self.measure(column).is_none() {
            return Ok(column.clone());
        }
        let values = column.f32()?.downcast_as_array().clone();
        let known = validity(values.values(), |value| !value.is_nan());
        Ok(
            Float32Chunked::with_chunk(column.name().clone(), values.with_validity(known))
                .into_column(),
        )
    }

    pub(super) fn labels_of(&self, column: &Column) -> Option<&'a dyn Labels> {
        self.labels
            .iter()
            .find(|(name, _)| *name == column.name().as_str())
            .map(|&(_, labels)| labels)
    }

    /// The same rows, with their nulls, and with each code replaced by its string.
    pub fn into_spelled_out(mut self) -> Result<DataFrame> {
        for &(name, _) in &self.measures {
            let column = self.with_nulls(self.data.column(name)?)?;
            self.data.with_column(column)?;
        }
        for (name, labels) in self.labels {
            let Ok(codes) = self.data.column(name) else {
                continue;
            };
            let mut strings = MutableBinaryViewArray::<str>::with_capacity(codes.len());
            for codes in codes.u32()?.downcast_iter() {
                if codes.null_count() > 0 {
                    strings.extend(codes.iter().map(|code| code.map(|&it| labels.label(it))));
                    continue;
                }
                // Most columns repeat a label for many rows, which then share its text.
                for run in codes.values().chunk_by(u32::eq) {
                    strings.extend_constant(run.len(), Some(labels.label(run[0])));
                }
            }
            let strings = StringChunked::with_chunk(name.into(), strings.freeze());
            self.data.with_column(strings.into_column())?;
        }
        Ok(self.data)
    }

    pub(super) fn schema(&self) -> Result<TypePtr> {
        let field = |column: &Column| {
            let name = column.name().as_str();
            let (physical, logical) = match column.dtype() {
                DataType::Float32 => (Physical::FLOAT, None),
                DataType::Float64 => (Physical::DOUBLE, None),
                DataType::Boolean => (Physical::BOOLEAN, None),
                DataType::Int64 => (
                    Physical::INT64,
                    self.timestamps
                        .contains(&name)
                        .then(|| LogicalType::timestamp(true, TimeUnit::MICROS)),
                ),
                kind if kind.is_string() || self.labels_of(column).is_some() => {
                    (Physical::BYTE_ARRAY, Some(LogicalType::String))
                }
                other => {
                    return Err(Error::internal(format!(
                        "cannot write {name}, which is {other}"
                    )));
                }
            };
            let field =
                Type::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
            Ok(Arc::new(field.with_logical_type(logical).build()?))
        };
        let fields = self
            .data
            .columns()
            .iter()
            .map(field)
            .collect::<Result<_>>()?;
        Ok(Arc::new(
            Type::group_type_builder("schema")
                .with_fields(fields)
                .build()?,
        ))
    }
}
