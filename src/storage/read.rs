//! Assembling a structure from bytes that stay where they are, or from a stream.

use core::marker::PhantomData;
use core::{fmt, ops::Deref};

use bytemuck::Pod;

use super::header::{FIXED, Header, Section, TRAILER, check_host, check_version};
#[cfg(feature = "std")]
use super::stream::Stream;
use super::{ANY_DIMENSION, Check, Stored, ensure};
use crate::{Array, Backend, Contents, Error};

/// A structure whose arrays lie in borrowed bytes. It dereferences to the structure, and so has
/// all its queries; `T::clone` makes an owned copy.
///
/// The bytes must start at a multiple of 8, or of 16 if they hold 128-bit numbers:
///
/// ```
/// use writelight::{Borrowed, IntervalTree};
///
/// #[repr(C, align(16))]
/// struct Aligned<T: ?Sized>(T);
///
/// static FILE: &Aligned<[u8]> =
///     &Aligned(*include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/v1/interval.wl")));
///
/// let tree: Borrowed<IntervalTree<i32>> = IntervalTree::from_bytes(&FILE.0)?;
/// assert_eq!(tree.count_overlapping(..), 99);
/// # Ok::<(), writelight::Error>(())
/// ```
pub struct Borrowed<'a, T> {
    /// It is only ever lent shared, so its arrays are never written and do not outlive the bytes.
    value: T,
    bytes: PhantomData<&'a [u8]>,
}

impl<T> Deref for Borrowed<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Borrowed<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

/// The structure at the front of `bytes`, checked whole.
pub(crate) fn from_bytes<T: Stored>(
    bytes: &[u8],
    context: T::Context,
) -> Result<Borrowed<'_, T>, Error> {
    let (borrowed, len) = unverified::<T>(bytes, context)?;
    verify_checksum(&bytes[..len])?;
    borrowed.check(Check { may_fork: false })?;
    Ok(borrowed)
}

/// The structure at the front of `bytes`, and the bytes that it takes. Only the header is read.
pub(super) fn unverified<T: Stored>(
    bytes: &[u8],
    context: T::Context,
) -> Result<(Borrowed<'_, T>, usize), Error> {
    let mut source = Source::of_bytes(bytes, (T::CONTENTS, T::LAYOUT))?;
    let borrowed = Borrowed { value: T::assemble(&mut source, context)?, bytes: PhantomData };
    source.finish()?;
    Ok((borrowed, source.header.file_len() as usize))
}

pub(super) fn verify_checksum(file: &[u8]) -> Result<(), Error> {
    let (body, checksum) = file.split_at(file.len() - TRAILER);
    ensure(crc32fast::hash(body).to_le_bytes() == checksum, "checksum")
}

/// Gives a structure its parameters and its sections, in order.
pub(crate) struct Source<'a> {
    input: Input<'a>,
    header: Header,
    parameters_taken: usize,
    sections_taken: usize,
}

pub(super) enum Input<'a> {
    /// The whole file. What is assembled from it goes straight into a [`Borrowed`].
    Bytes(&'a [u8]),
    #[cfg(feature = "std")]
    Stream(&'a mut dyn Stream),
}

impl<'a> Source<'a> {
    /// The source of a file with `header`, if that has these contents, in no newer a layout.
    pub(super) fn new(
        input: Input<'a>,
        header: Header,
        (mut expected, layout): (Contents, u16),
    ) -> Result<Self, Error> {
        check_host()?;
        if expected.dimension as usize == ANY_DIMENSION {
            expected.dimension = header.contents.dimension;
        }
        if header.contents != expected {
            return Err(Error::OtherContents { found: header.contents, expected });
        }
        check_version(header.layout, layout)?;
        Ok(Self { input, header, parameters_taken: 0, sections_taken: 0 })
    }

    fn of_bytes(bytes: &'a [u8], expected: (Contents, u16)) -> Result<Self, Error> {
        let (fixed, rest) = bytes.split_at(bytes.len().min(FIXED));
        let table = rest.get(..Header::table_len(fixed)?).ok_or(Error::CutShort)?;
        let source = Self::new(Input::Bytes(bytes), Header::decode(fixed, table)?, expected)?;
        // The same on every host, whatever its own alignment of the numbers.
        let alignment = if expected.0.types.iter().any(|code| code & 15 == 4) { 16 } else { 8 };
        if source.header.file_len() > bytes.len() as u64 {
            Err(Error::CutShort)
        } else if !bytes.as_ptr().addr().is_multiple_of(alignment) {
            Err(Error::Misaligned { alignment })
        } else {
            Ok(source)
        }
    }

    pub(crate) fn dimension(&self) -> usize {
        self.header.contents.dimension as usize
    }

    /// The next parameter, which is at most `most`.
    pub(crate) fn parameter(&mut self, most: u64) -> Result<u64, Error> {
        let value = self.header.parameters[self.parameters_taken];
        self.parameters_taken += 1;
        ensure(value <= most, "parameters").map(|()| value)
    }

    /// The next section, and the number of items of `size` bytes in it.
    fn section(&mut self, size: usize) -> Result<(Section, usize), Error> {
        let section = self.header.sections.get(self.sections_taken).copied();
        self.sections_taken += 1;
        let whole = |section: &Section| section.len.is_multiple_of(size as u64);
        let section = section.filter(whole).ok_or(Error::Damaged { part: "table" })?;
        let bytes = usize::try_from(section.len).map_err(|_| Error::OutOfMemory)?;
        Ok((section, bytes / size.max(1)))
    }

    /// The next section.
    pub(crate) fn array<T: Pod, C: Backend>(&mut self, context: C) -> Result<Array<T, C>, Error> {
        let (section, len) = self.section(size_of::<T>())?;
        match &mut self.input {
            _ if len == 0 => Ok(Array::new(context)),
            Input::Bytes(bytes) => {
                let bytes = &bytes[section.start as usize..][..len * size_of::<T>()];
                // SAFETY: the array ends up in a `Borrowed` with the lifetime of the bytes.
                Ok(unsafe { Array::borrowing(bytemuck::cast_slice(bytes), context) })
            }
            #[cfg(feature = "std")]
            Input::Stream(stream) => super::stream::array(*stream, section.start, len, context),
        }
    }

    /// The next section, which has `len` items.
    pub(crate) fn exactly<T: Pod, C: Backend>(
        &mut self,
        len: usize,
        context: C,
    ) -> Result<Array<T, C>, Error> {
        let array = self.array(context)?;
        ensure(array.len() == len, "lengths").map(|()| array)
    }

    /// Checks that the structure has taken all there is.
    pub(super) fn finish(&self) -> Result<(), Error> {
        let unused = &self.header.parameters[self.parameters_taken..];
        ensure(unused.iter().all(|&parameter| parameter == 0), "parameters")?;
        ensure(self.sections_taken == self.header.sections.len(), "table")
    }
}
