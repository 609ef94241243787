//! Pages: their headers and their compression.

use std::io;

use parquet::basic::{CompressionCodec, Encoding, PageType};

use super::hybrid::varint;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Compression {
    /// Dictionaries only
    None,
    /// As fast as none, and smaller
    #[default]
    Snappy,
    /// Smallest, and slower
    Zstd,
}

/// A page's bytes, in two parts so that values need not be copied just to follow their levels.
pub(super) struct Body<'a> {
    pub head: &'a [u8],
    pub tail: &'a [u8],
    /// False for measures that never repeat, in which Snappy would search in vain.
    pub repetitive: bool,
}

impl Compression {
    pub(super) fn codec(self) -> CompressionCodec {
        match self {
            Self::None => CompressionCodec::UNCOMPRESSED,
            Self::Snappy => CompressionCodec::SNAPPY,
            Self::Zstd => CompressionCodec::ZSTD,
        }
    }
}

/// The pages of one column, which go straight into their row group's bytes.
pub(super) struct Pages<'a> {
    out: &'a mut Vec<u8>,
    pub compression: Compression,
    /// Of each page: a dictionary if there is one, then the data.
    pub encodings: Vec<Encoding>,
    /// From the first page to the last.
    pub last_offset: usize,
    pub stored_bytes: usize,
    pub uncompressed_bytes: usize,
}

impl<'a> Pages<'a> {
    pub fn new(out: &'a mut Vec<u8>, compression: Compression) -> Self {
        Self {
            out,
            compression,
            encodings: Vec::new(),
            last_offset: 0,
            stored_bytes: 0,
            uncompressed_bytes: 0,
        }
    }

    pub fn write(
        &mut self,
        (kind, encoding): (PageType, Encoding),
        values: usize,
        Body {
            head,
            tail,
            repetitive,
        }: Body<'_>,
    ) -> io::Result<()> {
        let (length, joined) = (head.len() + tail.len(), || [head, tail].concat());
        let (front, verbatim) = match self.compression {
            Compression::None => (Vec::new(), [head, tail]),
            Compression::Snappy if repetitive || length == 0 => (
                snap::raw::Encoder::new().compress_vec(&joined())?,
                [&[][..]; 2],
            ),
            Compression::Snappy => {
                // One literal is a valid Snappy stream: tag 63 says that four bytes of length follow.
                let mut preamble = Vec::new();
                varint(length, &mut preamble);
                preamble.push(63 << 2);
                preamble.extend_from_slice(&(length as u32 - 1).to_le_bytes());
                (preamble, [head, tail])
            }
            Compression::Zstd => (zstd::bulk::compress(&joined(), 1)?, [&[][..]; 2]),
        };
        let stored = front.len() + verbatim[0].len() + verbatim[1].len();
        let header = header((kind, encoding), values, [length, stored]);
        for part in [&header, &front, verbatim[0], verbatim[1]] {
            self.out.extend_from_slice(part);
        }
        self.encodings.push(encoding);
        self.last_offset = self.stored_bytes;
        self.stored_bytes += header.len() + stored;
        self.uncompressed_bytes += header.len() + length;
        Ok(())
    }
}

/// `PageHeader` of parquet.thrift, in Thrift's compact form. The parquet crate writes one only in
/// front of its own copy of the page.
fn header((kind, encoding): (PageType, Encoding), values: usize, sizes: [usize; 2]) -> Vec<u8> {
    // The high half of a field's first byte is how far its number is past that of the one before.
    const NEXT_INTEGER: u8 = 0x15;
    const STRUCTURE: u8 = 0x0c;
    let integers = |integers: &[usize], out: &mut Vec<u8>| {
        for integer in integers {
            out.push(NEXT_INTEGER);
            varint(integer << 1, out);
        }
    };
    let levels = Encoding::RLE as usize;
    let inner = [values, encoding as usize, levels, levels];
    let (field, inner) = match kind {
        PageType::DICTIONARY_PAGE => (7, &inner[..2]),
        _ => (5, &inner[..]),
    };
    let mut out = Vec::new();
    integers(&[kind as usize, sizes[0], sizes[1]], &mut out);
    out.push((field - 3) << 4 | STRUCTURE);
    integers(inner, &mut out);
    // The ends of both structures.
    out.extend([0, 0]);
    out
}
