//! Telling the format of a file by its content.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Mutex;

use bytes::Bytes;

use super::sheet::text::Text;
use super::sheet::workbook::Workbook;
use super::{Format, Region, limits, parquet, sqlite};
use crate::host::Host;
use crate::{Error, Result};

const SQLITE: &[u8] = b"SQLite format 3\0";
const PARQUET: &[u8] = b"PAR1";
const GZIP: &[u8] = b"\x1F\x8B";

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// False for a pipe. Standard input is kept.
pub(crate) fn can_be_read_again(path: &Path) -> bool {
    path.is_file() || is_standard_input(path)
}

pub(super) fn open(path: &Path) -> Result<Format> {
    let failed = |cause| Error::reading(path, cause);
    if let Some(table) = Host::current().and_then(|host| host.table(path)) {
        return Ok(Format::Lent(table));
    }
    if is_standard_input(path) {
        static KEPT: Mutex<Option<Bytes>> = Mutex::new(None);
        let mut kept = crate::sync::lock(&KEPT);
        let bytes = match kept.clone() {
            Some(bytes) => bytes,
            None => read_rest(path, std::io::stdin().lock(), Vec::new())?,
        };
        return of_bytes(path, kept.insert(bytes).clone());
    }
    let mut file = File::open(path).map_err(failed)?;
    let size_bytes = file.metadata().map_err(failed)?.len();
    let mut start = Vec::new();
    let head = (&mut file)
        .take(sqlite::HEADER_BYTES)
        .read_to_end(&mut start);
    head.map_err(failed)?;
    if start.starts_with(SQLITE) && path.is_file() {
        // Closing any descriptor of a file drops the process's locks on it, SQLite's included.
        drop(file);
        return Ok(Format::Sqlite(sqlite::Database::open(path, &start)?));
    }
    if start.starts_with(PARQUET) && path.is_file() {
        let region = Region::whole(file).map_err(failed)?;
        return Ok(Format::Parquet(parquet::Contents::new(path, region)?));
    }
    if size_bytes > limits::TABLE_BYTES {
        return Err(Error::reading(path, limits::too_large(limits::TABLE_BYTES)));
    }
    of_bytes(path, read_rest(path, file, start)?)
}

pub(super) fn of_bytes(path: &Path, mut bytes: Bytes) -> Result<Format> {
    if bytes.starts_with(GZIP) {
        bytes = unpacked(path, &bytes)?;
    }
    Ok(match &bytes[..] {
        start if start.starts_with(SQLITE) => {
            return Err(Error::reading(
                path,
                "a SQLite database must be a plain file, not packed or piped",
            ));
        }
        start if start.starts_with(PARQUET) => {
            Format::Parquet(parquet::Contents::new(path, bytes.into())?)
        }
        start if Workbook::starts(start) => Format::Workbook(Box::new(Workbook::new(path, bytes)?)),
        _ => Format::Text(Text::new(path, &bytes)?),
    })
}

fn unpacked(path: &Path, packed: &[u8]) -> Result<Bytes> {
    let most_bytes = limits::most_unpacked_bytes(packed.len() as u64);
    let mut decoder = flate2::read::MultiGzDecoder::new(packed).take(most_bytes + 1);
    let bytes =
        read_rest(path, &mut decoder, Vec::new()).map_err(
            |error| match std::error::Error::source(&error) {
                Some(cause) if cause.is::<std::io::Error>() => Error::reading(
                    path,
                    format!("its gzip data is damaged or cut short: {cause}"),
                ),
                _ => error,
            },
        )?;
    limits::check_packing(packed.len() as u64, bytes.len() as u64)
        .map_err(|why| Error::reading(path, why))?;
    Ok(bytes)
}

/// In steps, so that a line without end is refused before it fills memory.
fn read_rest(path: &Path, mut reader: impl Read, mut bytes: Vec<u8>) -> Result<Bytes> {
    // UTF-16 doubles the size of a line.
    let step_bytes = 2 * limits::LINE_BYTES + 2;
    loop {
        let step = (&mut reader)
            .take(step_bytes as u64)
            .read_to_end(&mut bytes);
        if step.map_err(|cause| Error::reading(path, cause))? < step_bytes {
            return Ok(bytes.into());
        }
        crate::interrupt::check()?;
        if bytes.len() as u64 > limits::TABLE_BYTES {
            return Err(Error::reading(path, limits::too_large(limits::TABLE_BYTES)));
        }
        let is_text =
            !Workbook::starts(&bytes) && !bytes.starts_with(GZIP) && !bytes.starts_with(PARQUET);
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        if is_text && !bytes[bytes.len() - step_bytes..].iter().any(ends_line) {
            let line = bytes.iter().filter(|&&byte| byte == b'\n').count() + 1;
            return Err(Error::reading(path, limits::long_line(line as u64)));
        }
    }
}
