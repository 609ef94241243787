//! Some consecutive rows of a table, held by column.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use arrow::array::{Array, Float64Array, Int64Array, StringViewArray};

use super::{Cell, Doubt, Layout, Matching};
use crate::{Error, Result};

/// Small enough to stay in cache between reading and checking. So many stations just fill 512 KiB,
/// the largest block that mimalloc packs without waste.
pub(crate) const BATCH_ROWS: usize = 2336;

#[derive(Clone, Debug)]
pub(crate) enum Column {
    Absent,
    Numbers(Float64Array),
    Integers(Int64Array),
    Text(StringViewArray),
    Mixed(Arc<Cells>),
}

impl Column {
    #[inline(always)]
    pub fn cell(&self, index: usize) -> Cell<'_> {
        match self {
            Self::Numbers(array) if array.is_valid(index) => Cell::Number(array.value(index)),
            Self::Integers(array) if array.is_valid(index) => Cell::Integer(array.value(index)),
            Self::Text(array) if array.is_valid(index) => Cell::Text(array.value(index)),
            Self::Mixed(cells) => cells.get(index),
            _ => Cell::Null,
        }
    }

    /// The same, if it is a [`Cell::Number`].
    #[inline(always)]
    pub fn plain_number(&self, index: usize) -> Option<f64> {
        match self {
            Self::Numbers(array) => array.is_valid(index).then_some(array.values()[index]),
            Self::Mixed(cells) => match cells.cells[index] {
                Stored::Plain(Cell::Number(number)) => Some(number),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether some text in it is more than a plain number.
    pub(super) fn has_words(&self) -> bool {
        let is_wordy = |text: &str| {
            let digits = text.strip_prefix('-').unwrap_or(text);
            !digits
                .bytes()
                .all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
        };
        match self {
            Self::Text(array) => array.iter().flatten().any(is_wordy),
            Self::Mixed(cells) if !cells.text.is_empty() => (0..cells.cells.len())
                .any(|index| matches!(cells.get(index), Cell::Text(text) | Cell::Doubtful(_, text) if is_wordy(text))),
            _ => false,
        }
    }
}

/// A column whose cells each have a type of their own, as in SQLite and spreadsheets.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    cells: Vec<Stored>,
    text: String,
}

#[derive(Debug)]
enum Stored {
    Plain(Cell<'static>),
    Text(usize, usize),
    Doubtful(Doubt, usize, usize),
}

impl Cells {
    pub fn new() -> Self {
        Self {
            cells: Vec::with_capacity(BATCH_ROWS),
            text: String::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, cell: Cell<'_>) {
        self.cells.push(match cell {
            Cell::Null => Stored::Plain(Cell::Null),
            Cell::Binary => Stored::Plain(Cell::Binary),
            Cell::Number(number) => Stored::Plain(Cell::Number(number)),
            Cell::Integer(integer) => Stored::Plain(Cell::Integer(integer)),
            Cell::Doubtful(doubt, text) => {
                self.text.push_str(text);
                Stored::Doubtful(doubt, self.text.len() - text.len(), self.text.len())
            }
            Cell::Text(text) => {
                self.text.push_str(text);
                Stored::Text(self.text.len() - text.len(), self.text.len())
            }
        });
    }

    #[inline]
    fn get(&self, index: usize) -> Cell<'_> {
        match self.cells[index] {
            Stored::Plain(cell) => cell,
            Stored::Text(start, end) => Cell::Text(&self.text[start..end]),
            Stored::Doubtful(doubt, start, end) => Cell::Doubtful(doubt, &self.text[start..end]),
        }
    }
}

impl From<Cells> for Column {
    fn from(cells: Cells) -> Self {
        Self::Mixed(Arc::new(cells))
    }
}

#[derive(Clone)]
pub(crate) struct Batch {
    pub path: Arc<Path>,
    pub layout: &'static Layout,
    /// What a user would call each row: its line in a text file, otherwise its place from 1.
    pub row_numbers: Vec<u64>,
    /// One for each field of the layout, and from a file also for each of its other fields.
    pub columns: Vec<Column>,
    /// The columns that were read, under the file's own names. A request can ask for them all.
    pub original: Vec<(String, Column)>,
    pub matching: Arc<Matching>,
}

impl Batch {
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        let is_absent = |column: &Column| u64::from(matches!(column, Column::Absent));
        let absent =
            (self.columns.iter().take(64).rev()).fold(0, |all, it| all << 1 | is_absent(it));
        (0..self.row_numbers.len()).map(move |index| Row {
            batch: self,
            index,
            absent,
        })
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        Row {
            batch: self,
            index,
            absent: 0,
        }
    }
}

/// One row. A `field` is a place in the layout.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub batch: &'a Batch,
    pub index: usize,
    /// A bit for each field that is known to have no column.
    absent: u64,
}

impl<'a> Row<'a> {
    pub fn row_number(self) -> u64 {
        self.batch.row_numbers[self.index]
    }

    /// Quick to ask, and true of most fields of most tables.
    #[inline(always)]
    pub fn lacks(self, field: usize) -> bool {
        self.absent.checked_shr(field as u32).unwrap_or(0) & 1 == 1
    }

    #[inline(always)]
    pub fn cell(self, field: usize) -> Cell<'a> {
        match self.lacks(field) {
            true => Cell::Null,
            false => self.batch.columns[field].cell(self.index),
        }
    }

    /// The file's own cells for a field, and the arithmetic, if it took any to read them.
    pub fn working(self, field: usize) -> Option<String> {
        let matching = &self.batch.matching;
        let filed = |place: usize| {
            let slot = place
                - matching
                    .ignored()
                    .take_while(|&other| other < place)
                    .count();
            let (name, column) = self.batch.original.get(slot)?;
            Some((name, column.cell(self.index))).filter(|(_, cell)| !cell.is_empty())
        };
        let mut givers = matching.givers.iter().filter(|giver| giver.field == field);
        let (giver, (_, own)) = givers.find_map(|giver| Some((giver, filed(giver.place)?)))?;
        let cells = giver
            .places()
            .filter_map(filed)
            .map(|(name, cell)| format!("{name:?} {cell}"));
        let arithmetic = giver.working().filter(|_| own.number().is_ok());
        let words = Vec::from_iter(cells.chain(arithmetic));
        let value = self.cell(field).number().ok()??;
        (own.number() != Ok(Some(value))).then(|| format!("{} = {}", words.join(" "), value as f32))
    }

    /// An error that names the file, row, column and value.
    pub fn error(self, field: usize, why: impl std::fmt::Display) -> Error {
        let column = self.batch.layout.fields[field].name;
        let (path, row) = (&self.batch.path, self.row_number());
        Error::bad_cell(path, row, column, self.cell(field), why)
    }

    pub fn number(self, field: usize) -> Result<Option<f64>> {
        self.cell(field)
            .number()
            .map_err(|why| self.error(field, why))
    }

    pub fn required_number(self, field: usize) -> Result<f64> {
        self.number(field)?
            .ok_or_else(|| self.error(field, "a number is required"))
    }

    pub fn text(self, field: usize) -> Result<Option<Cow<'a, str>>> {
        self.cell(field)
            .text()
            .map_err(|why| self.error(field, why))
    }
}
