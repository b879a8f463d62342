//! The header and the table of sections.

use arrayvec::ArrayVec;

use super::ensure;
use crate::{Contents, Error};

/// The high bit and the line ends show a file that has been passed on as text.
const MAGIC: [u8; 8] = *b"\x89WRLT\r\n\x1a";

/// The version of the container. Each structure's layout has a version of its own.
const VERSION: u16 = 1;

pub(super) const MAX_SECTIONS: usize = 32;
pub(super) const PARAMETERS: usize = 4;

/// The bytes before the table, those of each of its entries, and those of the checksum at the end.
pub(super) const FIXED: usize = 64;
pub(super) const ENTRY: usize = 16;
pub(super) const TRAILER: usize = 4;

/// Every section starts on a cache line.
const LINE: u64 = 64;

/// Where a section lies in the file, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Section {
    pub(super) start: u64,
    pub(super) len: u64,
}

pub(super) struct Header {
    pub(super) contents: Contents,
    pub(super) layout: u16,
    pub(super) parameters: [u64; PARAMETERS],
    pub(super) sections: ArrayVec<Section, MAX_SECTIONS>,
}

/// The `N` bytes from `at` on.
fn field<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    core::array::from_fn(|offset| bytes[at + offset])
}

/// That of the header and the table, which leaves out its own four bytes.
fn checksum(fixed: &[u8], table: &[u8]) -> [u8; 4] {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&fixed[..FIXED - 4]);
    crc.update(table);
    crc.finalize().to_le_bytes()
}

impl Header {
    /// The bytes of the table that follows the file's first `bytes`, of which there are [`FIXED`]
    /// unless the file is shorter.
    pub(super) fn table_len(bytes: &[u8]) -> Result<usize, Error> {
        if bytes.is_empty() || !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            return Err(if bytes.is_empty() { Error::CutShort } else { Error::NotOurFile });
        } else if bytes.len() < FIXED {
            return Err(Error::CutShort);
        }
        check_version(u16::from_le_bytes(field(bytes, 8)), VERSION)?;
        let sections = usize::from(u16::from_le_bytes(field(bytes, 14)));
        ensure(sections <= MAX_SECTIONS, "header").map(|()| sections * ENTRY)
    }

    /// Reads a header whose [`table_len`](Self::table_len) is that of `table`.
    pub(super) fn decode(fixed: &[u8], table: &[u8]) -> Result<Self, Error> {
        ensure(checksum(fixed, table) == field(fixed, FIXED - 4), "header")?;
        ensure(field(fixed, 56) == [0; 4], "header")?;
        let word = |bytes: &[u8], at: usize| u64::from_le_bytes(field(bytes, at));
        let mut header = Self {
            contents: Contents {
                kind: u16::from_le_bytes(field(fixed, 10)),
                types: field(fixed, 16),
                dimension: u32::from_le_bytes(field(fixed, 20)),
            },
            layout: u16::from_le_bytes(field(fixed, 12)),
            parameters: core::array::from_fn(|index| word(fixed, 24 + 8 * index)),
            sections: ArrayVec::new(),
        };
        let mut end = (FIXED + table.len()) as u64;
        for entry in table.chunks(ENTRY) {
            let (start, len) = (word(entry, 0), word(entry, 8));
            // The bound keeps sums of them from overflowing.
            ensure(start >= end && start % LINE == 0 && (start | len) < 1 << 62, "table")?;
            header.sections.push(Section { start, len });
            end = start + len;
        }
        Ok(header)
    }

    /// The header of sections that have `lens` bytes.
    #[cfg(feature = "std")]
    pub(super) fn new(
        (contents, layout): (Contents, u16),
        parameters: [u64; PARAMETERS],
        lens: impl ExactSizeIterator<Item = u64>,
    ) -> Self {
        /// A long section starts on a page, so that a layout can keep what is read together on one.
        const PAGE: u64 = 4096;
        let mut end = (FIXED + lens.len() * ENTRY) as u64;
        let sections = lens.map(|len| {
            let start = end.next_multiple_of(if len >= 16 * PAGE { PAGE } else { LINE });
            end = start + len;
            Section { start, len }
        });
        Self { contents, layout, parameters, sections: sections.collect() }
    }

    #[cfg(feature = "std")]
    pub(super) fn encode(&self) -> ArrayVec<u8, { FIXED + MAX_SECTIONS * ENTRY }> {
        let halves = [VERSION, self.contents.kind, self.layout, self.sections.len() as u16];
        let table = self.sections.iter().flat_map(|section| [section.start, section.len]);
        let mut bytes = ArrayVec::from_iter(MAGIC);
        bytes.extend(halves.into_iter().flat_map(u16::to_le_bytes));
        bytes.extend(self.contents.types.into_iter().chain(self.contents.dimension.to_le_bytes()));
        bytes
            .extend(self.parameters.into_iter().chain([0]).chain(table).flat_map(u64::to_le_bytes));
        let (fixed, table) = bytes.split_at_mut(FIXED);
        let checksum = checksum(fixed, table);
        fixed[FIXED - 4..].copy_from_slice(&checksum);
        bytes
    }

    /// The bytes of the whole file.
    pub(super) fn file_len(&self) -> u64 {
        self.sections.last().map_or(FIXED as u64, |last| last.start + last.len) + TRAILER as u64
    }
}

/// Refuses a version of the container or of a layout that is not from 1 to the `newest` known.
pub(super) fn check_version(found: u16, newest: u16) -> Result<(), Error> {
    if found > newest {
        return Err(Error::NewerVersion { found, newest });
    }
    ensure(found > 0, "header")
}

/// Sections are used as they lie, which takes a processor with the files' order of bytes.
pub(super) fn check_host() -> Result<(), Error> {
    match cfg!(target_endian = "little") {
        true => Ok(()),
        false => Err(Error::InvalidParameter { name: "the target", expected: "little-endian" }),
    }
}
