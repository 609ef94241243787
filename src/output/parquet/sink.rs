//! Appending to a file, with large blocks going straight to the disk.
//!
//! A result is synced before it replaces the old one, so every byte must reach the disk anyway.
//! Bypassing the page cache saves a copy and lets the disk work while the cores do. It needs aligned
//! memory and offsets; Parquet allows the gaps that this leaves between row groups.

use std::fs::File;
use std::io::{self, Write};

const ALIGNMENT: usize = 4096;
/// Below this, waiting for the disk costs more than the copy, and the gaps would add up.
const LEAST_DIRECT_BYTES: usize = 1 << 20;

/// Bytes that start at an aligned address, unless they outgrow their capacity.
pub(super) struct Block {
    /// Only to be added to.
    pub buffer: Vec<u8>,
    start: usize,
}

impl Block {
    pub fn with_capacity(bytes: usize) -> Self {
        let mut buffer: Vec<u8> = Vec::with_capacity(bytes + 4 * ALIGNMENT);
        let start = buffer.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        buffer.resize(start, 0);
        Self { buffer, start }
    }

    fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }
}

pub(super) struct Sink<'a> {
    file: &'a File,
    length: u64,
}

impl<'a> Sink<'a> {
    /// Offsets count from the file's present position, which must be aligned.
    pub fn new(file: &'a File) -> Self {
        Self { file, length: 0 }
    }

    pub fn file(&self) -> &'a File {
        self.file
    }

    pub fn length(&self) -> u64 {
        self.length
    }

    /// Counts bytes that another sink has appended.
    pub fn skip(&mut self, bytes: u64) {
        self.length += bytes;
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)?;
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// Pads to an aligned offset, and returns it.
    pub fn align(&mut self) -> io::Result<u64> {
        self.append(&[0; ALIGNMENT][..self.length.wrapping_neg() as usize % ALIGNMENT])?;
        Ok(self.length)
    }

    /// Returns the offset at which the block starts. The file is the same whether or not the system
    /// allows direct writes.
    pub fn append_block(&mut self, block: &mut Block) -> io::Result<u64> {
        if block.bytes().len() < LEAST_DIRECT_BYTES {
            let offset = self.length;
            return self.append(block.bytes()).map(|()| offset);
        }
        let offset = self.align()?;
        block.buffer.resize(
            block.start + block.bytes().len().next_multiple_of(ALIGNMENT),
            0,
        );
        let mut written = 0;
        if block.bytes().as_ptr().addr().is_multiple_of(ALIGNMENT) && set_direct(self.file, true) {
            // Whatever makes this fail or stop short, the ordinary write below either copes or reports it.
            written = self.file.write(block.bytes()).unwrap_or(0);
            set_direct(self.file, false);
        }
        self.length += written as u64;
        self.append(&block.bytes()[written..])?;
        Ok(offset)
    }
}

/// Whether the file system agreed.
#[cfg(target_os = "linux")]
fn set_direct(file: &File, direct: bool) -> bool {
    use rustix::fs::{OFlags, fcntl_setfl};
    fcntl_setfl(
        file,
        if direct {
            OFlags::DIRECT
        } else {
            OFlags::empty()
        },
    )
    .is_ok()
}

#[cfg(not(target_os = "linux"))]
fn set_direct(_: &File, _: bool) -> bool {
    false
}
