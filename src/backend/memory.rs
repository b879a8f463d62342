//! The large, asymmetric memory.

use allocator_api2::alloc::{Allocator, Global};

/// The least small memory that the algorithms assume.
pub(crate) const MIN_SMALL_MEMORY: usize = 4 << 10;

/// The paper's large memory: it places data, observes every access, and states the small memory.
///
/// Accesses are reported from whichever thread makes them, just before or just after. An address
/// may lie in the caller's own slices as well as in blocks from [`allocator`](Self::allocator).
/// Memory that an item owns, such as a `String`'s, is neither placed nor observed.
///
/// The methods should not panic: a sort still reports while it unwinds, so a second panic aborts.
///
/// ```
/// use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
/// use writelight::{Context, Memory, Sequential, allocator_api2::alloc::Global};
///
/// struct BytesWritten(AtomicUsize);
///
/// impl Memory for BytesWritten {
///     type Allocator = Global;
///
///     fn allocator(&self) -> Global {
///         Global
///     }
///
///     fn write(&self, _address: usize, bytes: usize) {
///         self.0.fetch_add(bytes, Relaxed);
///     }
/// }
///
/// let memory = BytesWritten(AtomicUsize::new(0));
/// writelight::sort_in(&mut [3u32, 1, 2], Context::new(&memory, Sequential));
/// assert_eq!(memory.0.into_inner(), 12);
/// ```
pub trait Memory: Send + Sync {
    /// Where everything that grows with the input is placed.
    type Allocator: Allocator + Send + Sync;

    /// A handle to the allocator. When it fails, operations return
    /// [`Error::OutOfMemory`](crate::Error::OutOfMemory).
    fn allocator(&self) -> Self::Allocator;

    /// Observes a read of `bytes` bytes at `address`. The default does nothing.
    #[inline]
    fn read(&self, address: usize, bytes: usize) {
        let _ = (address, bytes);
    }

    /// Observes a write of `bytes` bytes at `address`. The default does nothing.
    #[inline]
    fn write(&self, address: usize, bytes: usize) {
        let _ = (address, bytes);
    }

    /// The bytes of scratch that one task may take from the global allocator and use unobserved.
    ///
    /// The default is 256 KiB. Less costs more writes; under 4 KiB counts as 4 KiB.
    #[inline]
    fn small_memory(&self) -> usize {
        256 << 10
    }

    /// The bytes in which data moves to and from this memory: what a stray access costs.
    ///
    /// The default is a cache line, 64. From 512 on, as for a page of a file or of flash, builds
    /// move whole records where they would otherwise write ids and fetch by them later. That writes
    /// somewhat more and reads far less. No answer depends on it.
    #[inline]
    fn block_size(&self) -> usize {
        64
    }

    /// Whether this is [`Plain`], whose cache is the machine's own.
    #[doc(hidden)]
    #[inline]
    fn is_plain(&self) -> bool {
        false
    }
}

/// Implements the named methods of [`Memory`] by passing them to the memory at `$inner`.
macro_rules! forward_memory {
    ($this:ident => $inner:expr; $($method:ident),*) => {
        $($crate::backend::memory::forward_memory!(@$method $this $inner);)*
    };
    (@allocator $this:ident $inner:expr) => {
        type Allocator = M::Allocator;

        #[inline]
        fn allocator(&$this) -> M::Allocator {
            $inner.allocator()
        }
    };
    (@small_memory $this:ident $inner:expr) => {
        #[inline]
        fn small_memory(&$this) -> usize {
            $inner.small_memory()
        }
    };
    (@block_size $this:ident $inner:expr) => {
        #[inline]
        fn block_size(&$this) -> usize {
            $inner.block_size()
        }
    };
    (@is_plain $this:ident $inner:expr) => {
        #[inline]
        fn is_plain(&$this) -> bool {
            $inner.is_plain()
        }
    };
    (@$access:ident $this:ident $inner:expr) => {
        #[inline]
        fn $access(&$this, address: usize, bytes: usize) {
            $inner.$access(address, bytes);
        }
    };
}
pub(super) use forward_memory;

impl<M: Memory + ?Sized> Memory for &M {
    forward_memory!(self => **self; allocator, read, write, small_memory, block_size, is_plain);
}

/// Ordinary memory: the global allocator, unobserved. It compiles to nothing.
///
/// ```
/// use writelight::{Context, Plain, Sequential};
///
/// let mut keys = [2, 3, 1];
/// writelight::sort_in(&mut keys, Context::new(Plain, Sequential));
/// assert_eq!(keys, [1, 2, 3]);
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Plain;

impl Memory for Plain {
    type Allocator = Global;

    #[inline]
    fn allocator(&self) -> Global {
        Global
    }

    #[inline]
    fn is_plain(&self) -> bool {
        true
    }
}

/// Another memory, with a small memory of the size you choose.
///
/// ```
/// use writelight::{Limited, Memory, Plain};
///
/// assert_eq!(Limited::new(Plain, 4096).small_memory(), 4096);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Limited<M = Plain> {
    inner: M,
    bytes: usize,
}

impl<M: Memory> Limited<M> {
    /// Wraps `inner`, and states `bytes` of small memory in place of its own.
    pub fn new(inner: M, bytes: usize) -> Self {
        Self { inner, bytes }
    }
}

impl<M: Memory> Memory for Limited<M> {
    forward_memory!(self => self.inner; allocator, read, write, block_size);

    #[inline]
    fn small_memory(&self) -> usize {
        self.bytes
    }
}

/// Whether a stray access to `memory` costs so much that a build should carry whole records.
#[inline]
pub(crate) fn is_paged(memory: impl Memory) -> bool {
    memory.block_size() >= 512
}

/// Reports a read of the whole of `value`.
#[inline]
pub(crate) fn reading<'a, T: ?Sized>(memory: &impl Memory, value: &'a T) -> &'a T {
    memory.read(core::ptr::from_ref(value).addr(), size_of_val(value));
    value
}

/// Reports a write of the whole of `value`.
#[inline]
pub(crate) fn writing<'a, T: ?Sized>(memory: &impl Memory, value: &'a mut T) -> &'a mut T {
    memory.write(core::ptr::from_mut(value).addr(), size_of_val(value));
    value
}

/// The 8-byte words that one access of `bytes` bytes takes.
#[inline]
pub(super) fn words(bytes: usize) -> u64 {
    bytes.div_ceil(8) as u64
}
