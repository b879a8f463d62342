//! Writing a file, in one pass.
#![cfg_attr(not(feature = "std"), allow(dead_code))]

use arrayvec::ArrayVec;
use bytemuck::NoUninit;

use super::header::{MAX_SECTIONS, PARAMETERS};
use crate::{Array, Backend};

/// A structure's parameters and sections, in the order of the file.
#[derive(Default)]
pub(crate) struct Sink<'a> {
    parameters: ArrayVec<u64, PARAMETERS>,
    sections: ArrayVec<Bytes<'a>, MAX_SECTIONS>,
}

/// Sections that lie in memory in many pieces.
pub(crate) trait Pieces {
    /// The piece of a `section` at `index`, or `None` after the last.
    fn piece(&self, section: usize, index: usize) -> Option<&[u8]>;
}

#[derive(Clone, Copy)]
enum Bytes<'a> {
    Whole(&'a [u8]),
    Pieces(&'a dyn Pieces, usize),
}

impl<'a> Bytes<'a> {
    fn pieces(self) -> impl Iterator<Item = &'a [u8]> {
        (0..).map_while(move |index| match self {
            Self::Whole(bytes) => (index == 0).then_some(bytes),
            Self::Pieces(pieces, section) => pieces.piece(section, index),
        })
    }
}

impl<'a> Sink<'a> {
    pub(crate) fn parameter(&mut self, value: u64) {
        self.parameters.push(value);
    }

    pub(crate) fn array<T: NoUninit, C: Backend>(&mut self, array: &'a Array<T, C>) {
        self.sections.push(Bytes::Whole(bytemuck::cast_slice(array.read(0..array.len()))));
    }

    pub(crate) fn pieces(&mut self, pieces: &'a dyn Pieces, section: usize) {
        self.sections.push(Bytes::Pieces(pieces, section));
    }
}

#[cfg(feature = "std")]
pub(crate) use stream::write_to;

#[cfg(feature = "std")]
mod stream {
    use std::io::{self, Write};

    use super::super::header::{Header, check_host};
    use super::super::{Stored, stream::CHUNK};
    use super::Sink;
    use crate::{Contents, FileError};

    pub(crate) fn write_to<T: Stored>(value: &T, writer: &mut dyn Write) -> Result<(), FileError> {
        let mut sink = Sink::default();
        value.disassemble(&mut sink);
        write((value.contents(), T::LAYOUT), &sink, writer)
    }

    #[inline]
    fn write(
        of: (Contents, u16),
        sink: &Sink<'_>,
        writer: &mut dyn Write,
    ) -> Result<(), FileError> {
        check_host()?;
        let parameters = core::array::from_fn(|at| sink.parameters.get(at).copied().unwrap_or(0));
        let lens = sink.sections.iter().map(|s| s.pieces().map(|piece| piece.len() as u64).sum());
        let header = Header::new(of, parameters, lens);
        let mut crc = crc32fast::Hasher::new();
        let mut put = |bytes: &[u8]| -> io::Result<()> {
            // By chunks, so that each is read once, even if the arrays are larger than RAM.
            bytes.chunks(CHUNK).try_for_each(|chunk| {
                crc.update(chunk);
                writer.write_all(chunk)
            })
        };
        let front = header.encode();
        put(&front)?;
        let mut end = front.len() as u64;
        for (place, bytes) in header.sections.iter().zip(&sink.sections) {
            put(&[0; 4096][..(place.start - end) as usize])?;
            bytes.pieces().try_for_each(&mut put)?;
            end = place.start + place.len;
        }
        writer.write_all(&crc.finalize().to_le_bytes())?;
        Ok(writer.flush()?)
    }
}
