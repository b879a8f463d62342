//! The file format, which `docs/format.md` specifies: one container for every static structure.
//!
//! A structure is a few numbers and some arrays of plain data. Those that it is assembled from may
//! point into a file's bytes, so a mapped structure has the same type and code as an owned one.

mod header;
mod methods;
mod number;
#[cfg(feature = "disk")]
pub(crate) mod paths;
pub(crate) mod read;
#[cfg(feature = "std")]
pub(crate) mod stream;
pub(crate) mod write;

pub(crate) use self::methods::{methods_by_default, methods_in_context};
pub use self::number::Storable;
pub(crate) use self::number::{code, key, plain_data};
#[cfg(feature = "disk")]
pub use self::paths::Mapped;
pub use self::read::Borrowed;
pub(crate) use self::read::Source;
pub(crate) use self::write::Sink;
use crate::backend::fork::{self, GRAIN};
use crate::{Backend, Contents, Error, Slice};

/// The codes of the structures.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    KdTree = 1,
    BoxTree,
    Delaunay,
    IntervalTree,
    PriorityTree,
    RangeTree,
    ConstrainedDelaunay,
}

impl Kind {
    /// This structure, of the `types` with these [codes](code).
    pub(crate) const fn of(self, types: [u8; 3], dimension: usize) -> Contents {
        let types = [types[0], types[1], types[2], 0];
        Contents { kind: self as u16, types, dimension: dimension as u32 }
    }
}

/// In place of a dimension: the structure takes a file of any.
pub(crate) const ANY_DIMENSION: usize = u32::MAX as usize;

/// A structure that has a file.
pub(crate) trait Stored: Sized {
    type Context: Backend;

    const CONTENTS: Contents;

    /// The layout that is written. Once one is released, `assemble` must go on taking it.
    const LAYOUT: u16 = 1;

    /// What its own file holds.
    #[cfg(feature = "std")]
    fn contents(&self) -> Contents {
        Self::CONTENTS
    }

    /// Lists the parameters and the sections.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    fn disassemble<'a>(&'a self, sink: &mut Sink<'a>);

    /// Takes them back in the same order, and checks only that their lengths agree.
    fn assemble(source: &mut Source<'_>, context: Self::Context) -> Result<Self, Error>;

    /// Checks, without allocating, all else that the queries rely on: none of them may panic or
    /// hang on a structure that passes, whatever bytes it came from.
    fn check(&self, check: Check) -> Result<(), Error>;
}

/// Refuses a file unless what is said of `part` holds.
#[inline]
pub(crate) fn ensure(holds: bool, part: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Damaged { part }) }
}

/// Runs the loops of a check.
#[derive(Clone, Copy)]
pub(crate) struct Check {
    /// Starting a thread allocates, which borrowing must not.
    may_fork: bool,
}

impl Check {
    /// [`ensure`]s that `holds(index, item)` for all of `items`.
    pub(crate) fn all<T: Sync, C: Backend>(
        self,
        items: Slice<'_, T, C>,
        part: &'static str,
        holds: impl Fn(usize, &T) -> bool + Sync,
    ) -> Result<(), Error> {
        fork::try_for_blocks(items.memory(), 0..items.len(), self.grain(), &|block| {
            // Without an early exit the loop is vectorised.
            let items = items.read(block.clone()).iter().zip(block);
            ensure(items.fold(true, |all, (item, at)| all & holds(at, item)), part)
        })
    }

    /// [`ensure`]s that `holds` for all of `0..len`, where each takes far longer than a call.
    pub(crate) fn each(
        self,
        len: usize,
        context: impl Backend,
        part: &'static str,
        holds: &(dyn Fn(usize) -> bool + Sync),
    ) -> Result<(), Error> {
        fork::try_for_blocks(context, 0..len, self.grain(), &|mut block| {
            ensure(block.all(holds), part)
        })
    }

    fn grain(self) -> usize {
        if self.may_fork { 16 * GRAIN } else { usize::MAX }
    }

    /// [`ensure`]s that all of `ids` are below `len`.
    pub(crate) fn ids<C: Backend>(self, ids: Slice<'_, u32, C>, len: usize) -> Result<(), Error> {
        let len = u32::try_from(len).map_err(|_| Error::Damaged { part: "length" })?;
        self.all(ids, "ids", |_, &id| id < len)
    }

    /// [`ensure`]s that `keys` ascend, and that none is NaN.
    pub(crate) fn ascending<K: PartialOrd + Sync, C: Backend>(
        self,
        keys: Slice<'_, K, C>,
        part: &'static str,
    ) -> Result<(), Error> {
        self.all(keys, part, |at, key| keys.get(at.saturating_sub(1)) <= key)
    }
}
