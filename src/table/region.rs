//! A stretch of a file that many threads can read at once.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::sync::Arc;
use std::time::SystemTime;

use bytes::Bytes;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

/// The parquet crate's own reader for a `File` seeks, and so cannot be shared between threads.
#[derive(Clone)]
pub(crate) struct Region {
    whole: Arc<Whole>,
    start: u64,
    length: u64,
}

enum Whole {
    /// With its stamp when it was opened.
    File(File, Stamp),
    Memory(Bytes),
}

type Stamp = (u64, Option<SystemTime>);

fn stamp(file: &File) -> io::Result<Stamp> {
    file.metadata().map(|it| (it.len(), it.modified().ok()))
}

impl From<Bytes> for Region {
    fn from(bytes: Bytes) -> Self {
        Self {
            start: 0,
            length: bytes.len() as u64,
            whole: Arc::new(Whole::Memory(bytes)),
        }
    }
}

impl Region {
    pub fn whole(file: File) -> io::Result<Self> {
        let stamp = stamp(&file)?;
        Ok(Self {
            start: 0,
            length: stamp.0,
            whole: Arc::new(Whole::File(file, stamp)),
        })
    }

    pub fn within(&self, start: u64, length: u64) -> io::Result<Self> {
        if start > self.length || length > self.length - start {
            return Err(io::Error::other("the file is cut short or corrupt"));
        }
        Ok(Self {
            whole: self.whole.clone(),
            start: self.start + start,
            length,
        })
    }

    /// Whether the file was written to since it was opened. Renaming another over it does no harm.
    pub fn has_changed(&self) -> bool {
        match &*self.whole {
            Whole::File(file, opened) => stamp(file).ok() != Some(*opened),
            Whole::Memory(_) => false,
        }
    }
}

impl Read for Region {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.length.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let (buffer, start) = (&mut buffer[..wanted], self.start);
        let read = match &*self.whole {
            #[cfg(unix)]
            Whole::File(file, _) => std::os::unix::fs::FileExt::read_at(file, buffer, start)?,
            #[cfg(windows)]
            Whole::File(file, _) => std::os::windows::fs::FileExt::seek_read(file, buffer, start)?,
            Whole::Memory(bytes) => (&bytes[start as usize..]).read(buffer)?,
        };
        self.start += read as u64;
        self.length -= read as u64;
        Ok(read)
    }
}

impl Length for Region {
    fn len(&self) -> u64 {
        self.length
    }
}

impl ChunkReader for Region {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let rest = self.within(start, self.length.saturating_sub(start))?;
        // Only page headers are read this way.
        Ok(BufReader::with_capacity(512, rest))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        let mut region = self.within(start, length as u64)?;
        let mut bytes = vec![0; length];
        region.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
