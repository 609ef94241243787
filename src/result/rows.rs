//! Some rows of one case, held by column, and the DataFrame that they become.

use polars::prelude::{BooleanChunked, DataFrame, Float32Chunked, IntoColumn, UInt32Chunked};

use super::columns::Kind;
use super::{Advice, Case, Column, Dropped, Row, Scope};
use crate::Result;
use crate::output::parquet::{Frame, Labels, bitmap, validity};

pub(crate) struct Rows {
    pub case: Case,
    scope: Scope,
    /// In the order of [`Column::ALL`]. Every cell is a word, so that the kernel stores them all alike.
    words: [Vec<u32>; Column::COUNT],
    /// The pairs that a filter kept out.
    pub dropped: Dropped,
    pub advice: Advice,
}

impl Rows {
    pub fn with_capacity(case: Case, scope: Scope, rows: usize) -> Self {
        let room = |column: Column| if column.scope() <= scope { rows } else { 0 };
        Self {
            case,
            scope,
            words: Column::ALL.map(|column| Vec::with_capacity(room(column))),
            dropped: Dropped::default(),
            advice: Advice::default(),
        }
    }

    /// The columns of this scope, with no rows.
    pub fn empty_frame(scope: Scope) -> Result<Frame<'static>> {
        const NO_IDS: &[&str; 0] = &[];
        Self::with_capacity(Case::EsToFs, scope, 0).into_frame([NO_IDS, NO_IDS])
    }

    pub fn len(&self) -> usize {
        self.words(Column::Verdict).len()
    }

    /// Empty outside the scope.
    pub fn words(&self, column: Column) -> &[u32] {
        &self.words[column as usize]
    }

    pub fn measures(&self, column: Column) -> &[f32] {
        bytemuck::cast_slice(self.words(column))
    }

    /// For appending many rows at once. The caller keeps the columns of one length.
    #[inline(always)]
    pub fn words_mut(&mut self, column: Column) -> &mut Vec<u32> {
        &mut self.words[column as usize]
    }

    pub fn push(&mut self, row: Row<u32>) {
        for (column, word) in Column::ALL.into_iter().zip(row.into_words()) {
            if column.scope() <= self.scope {
                self.words_mut(column).push(word);
            }
        }
    }

    /// The vectors move into the frame without a copy.
    pub fn into_frame(self, ids: [&dyn Labels; 2]) -> Result<Frame<'_>> {
        let height = self.len();
        let (mut columns, mut labelled, mut measures) = (Vec::new(), Vec::new(), Vec::new());
        let all = Column::ALL.into_iter().zip(self.words);
        for (column, words) in all.filter(|(column, _)| column.scope() <= self.scope) {
            let name = column.name();
            columns.push(match column.kind() {
                kind @ (Kind::Measure | Kind::Rounded(_)) => {
                    measures.push((name, kind.steps_per_unit()));
                    Float32Chunked::from_vec(name.into(), bytemuck::cast_vec(words)).into_column()
                }
                Kind::Truth => {
                    BooleanChunked::from_bitmap(name.into(), bitmap(&words, |&bit| bit != 0))
                        .into_column()
                }
                Kind::Label(labels) => {
                    labelled.push((name, labels));
                    let validity = validity(&words, |&code| code != Row::NO_LABEL);
                    UInt32Chunked::from_vec_validity(name.into(), words, validity).into_column()
                }
                Kind::Id(end) => {
                    labelled.push((name, ids[end]));
                    UInt32Chunked::from_vec(name.into(), words).into_column()
                }
            });
        }
        let frame = Frame::new(DataFrame::new(height, columns)?).with_measures(measures);
        Ok((labelled.into_iter()).fold(frame, |frame, (name, labels)| {
            frame.with_labels(name, labels)
        }))
    }
}
