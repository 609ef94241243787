//! The cells of one record, range-checked.

use std::borrow::Cow;

use compact_str::ToCompactString;

use crate::station::Finding;
use crate::table::Row;

/// The finding is boxed to keep the usual outcome small.
pub(crate) type Checked<T> = Result<T, Box<Finding>>;

pub(crate) struct Reader<'a> {
    pub row: Row<'a>,
    pub warnings: &'a mut Vec<Finding>,
}

impl<'a> Reader<'a> {
    #[cold]
    pub fn finding(&self, field: usize, message: impl Into<Cow<'static, str>>) -> Box<Finding> {
        let column = self.row.batch.layout.fields[field].name;
        let value = self.row.cell(field).to_compact_string();
        Box::new(Finding::new(column, value, message))
    }

    pub fn warn(&mut self, field: usize, message: impl Into<Cow<'static, str>>) {
        self.warnings.push(*self.finding(field, message));
    }

    #[inline(always)]
    pub fn text(&self, field: usize) -> Checked<Option<Cow<'a, str>>> {
        (self.row.cell(field).text()).map_err(|why| self.finding(field, why))
    }

    #[inline(always)]
    pub fn required_text(&self, field: usize) -> Checked<Cow<'a, str>> {
        self.text(field)?
            .ok_or_else(|| self.finding(field, "a value is required"))
    }

    #[inline(always)]
    pub fn number(&self, field: usize, range: (f64, f64)) -> Checked<Option<f64>> {
        // A record has some thirty cells, and nearly all are absent, or plain numbers within range.
        if self.row.lacks(field) {
            return Ok(None);
        }
        match self.row.batch.columns[field].plain_number(self.row.index) {
            Some(number) if (range.0..=range.1).contains(&number) => Ok(Some(number)),
            _ => self.any_number(field, range),
        }
    }

    #[inline(never)]
    fn any_number(&self, field: usize, range: (f64, f64)) -> Checked<Option<f64>> {
        match self.row.cell(field).number() {
            Ok(Some(number)) if number < range.0 || number > range.1 => {
                Err(self.outside(field, range))
            }
            Ok(number) => Ok(number),
            Err(why) => Err(self.finding(field, why)),
        }
    }

    #[cold]
    fn outside(&self, field: usize, (least, most): (f64, f64)) -> Box<Finding> {
        self.finding(field, format!("outside {least} to {most}"))
    }

    #[inline(always)]
    pub fn required(&self, field: usize, range: (f64, f64)) -> Checked<f64> {
        self.number(field, range)?
            .ok_or_else(|| self.finding(field, "a value is required"))
    }
}
