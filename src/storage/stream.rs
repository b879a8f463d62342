//! Reading a file into arrays of its own, in one pass.

use std::io::{self, Read};

use bytemuck::Pod;

use super::header::{ENTRY, FIXED, Header, MAX_SECTIONS, TRAILER};
use super::read::{Input, Source};
use super::{Check, Stored, ensure};
use crate::{Array, Backend, Error, FileError};

/// The bytes that are moved at a time: they are still in cache for the checksum.
pub(super) const CHUNK: usize = 256 << 10;

/// The structure that `reader` gives next, checked whole. `known_len` is the length of the file
/// behind the reader, if there is one.
pub(crate) fn read_from<T: Stored>(
    reader: &mut dyn Read,
    known_len: Option<u64>,
    context: T::Context,
) -> Result<T, FileError> {
    let crc = crc32fast::Hasher::new();
    let mut reader = Reader { reader, position: 0, known_len, crc, failure: None };
    let read = |reader: &mut Reader<'_>| {
        let header = reader.header()?;
        let file_len = header.file_len();
        let mut source = Source::new(Input::Stream(reader), header, (T::CONTENTS, T::LAYOUT))?;
        known_len.map_or(Ok(()), |len| check_len(len, file_len))?;
        let value = T::assemble(&mut source, context)?;
        source.finish()?;
        drop(source);
        reader.trailer(file_len)?;
        value.check(Check { may_fork: true }).map(|()| value)
    };
    read(&mut reader).map_err(|error: Error| reader.failure.map_or(error.into(), FileError::from))
}

/// Refuses a file of `len` bytes unless its header says as much.
pub(super) fn check_len(len: u64, said: u64) -> Result<(), Error> {
    if len < said { Err(Error::CutShort) } else { ensure(len == said, "end") }
}

/// A [`Reader`], without the lifetime of what it reads.
pub(super) trait Stream {
    fn skip_to(&mut self, position: u64) -> Result<(), Error>;

    fn fill(&mut self, buffer: &mut [u8]) -> Result<(), Error>;

    /// The most bytes to make room for: a length in a header is believed only if the file is that
    /// long, so room for a stream grows with what has come.
    fn credit(&self) -> u64;
}

/// The `len` items from `start` on.
pub(super) fn array<T: Pod, C: Backend>(
    stream: &mut dyn Stream,
    start: u64,
    len: usize,
    context: C,
) -> Result<Array<T, C>, Error> {
    stream.skip_to(start)?;
    let mut array = Array::new(context);
    while array.len() < len {
        let (done, rest) = (array.len(), len - array.len());
        if done == array.capacity() {
            let credit = stream.credit().div_ceil(size_of::<T>() as u64);
            array.reserve_exact(credit.min(rest as u64) as usize)?;
        }
        let chunk = (array.capacity() - done).min(CHUNK.div_ceil(size_of::<T>()));
        stream.fill(bytemuck::cast_slice_mut(array.extend_zeroed(chunk)))?;
    }
    Ok(array)
}

struct Reader<'a> {
    reader: &'a mut dyn Read,
    position: u64,
    known_len: Option<u64>,
    crc: crc32fast::Hasher,
    /// The reader's error. It passes through the structure as [`Error::CutShort`].
    failure: Option<io::Error>,
}

impl Reader<'_> {
    /// Fills as much of `buffer` as there is, and says how much.
    fn some(&mut self, buffer: &mut [u8]) -> Result<usize, Error> {
        let mut len = 0;
        while len < buffer.len() {
            match self.reader.read(&mut buffer[len..]) {
                Ok(0) => break,
                Ok(more) => len += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.failure = Some(error);
                    return Err(Error::CutShort);
                }
            }
        }
        self.crc.update(&buffer[..len]);
        self.position += len as u64;
        Ok(len)
    }

    fn header(&mut self) -> Result<Header, Error> {
        let (mut fixed, mut table) = ([0; FIXED], [0; MAX_SECTIONS * ENTRY]);
        let len = self.some(&mut fixed)?;
        let table = &mut table[..Header::table_len(&fixed[..len])?];
        self.fill(table)?;
        Header::decode(&fixed, table)
    }

    fn trailer(&mut self, file_len: u64) -> Result<(), Error> {
        self.skip_to(file_len - TRAILER as u64)?;
        let (expected, mut found) = (self.crc.clone().finalize(), [0; TRAILER]);
        self.fill(&mut found)?;
        ensure(found == expected.to_le_bytes(), "checksum")
    }
}

impl Stream for Reader<'_> {
    fn skip_to(&mut self, position: u64) -> Result<(), Error> {
        while self.position < position {
            self.fill(&mut [0; 512][..(position - self.position).min(512) as usize])?;
        }
        Ok(())
    }

    fn fill(&mut self, buffer: &mut [u8]) -> Result<(), Error> {
        if self.some(buffer)? < buffer.len() { Err(Error::CutShort) } else { Ok(()) }
    }

    fn credit(&self) -> u64 {
        self.known_len.unwrap_or(self.position.max(4096))
    }
}
