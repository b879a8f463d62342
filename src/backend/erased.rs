//! Any context behind one type, for steps that are too short or too rare to be compiled again in
//! each user's crate. It places, reports and forks just as the context that it stands for.

use allocator_api2::alloc::{Allocator, Global};

use super::context::{Backend, Sealed};
use super::memory::Memory;
use super::parallel::{Parallel, Scheduler, Sequential, join_dyn};
use super::slice::{Slice, SliceMut};

/// The context.
pub(crate) type Erased<'a> = &'a Parts<'a>;

pub(crate) struct Parts<'a> {
    allocator: &'a (dyn Allocator + Sync),
    /// None for plain memory, which spares a call for each access.
    observer: Option<&'a dyn Observer>,
    scheduler: &'a dyn Scheduler,
    small_memory: usize,
    block_size: usize,
}

/// Runs `work` in `context`, erased.
#[inline]
pub(crate) fn erased<R>(context: impl Backend, work: impl FnOnce(Erased<'_>) -> R) -> R {
    work(&Parts {
        allocator: &context.allocator(),
        observer: if context.is_plain() { None } else { Some(&context) },
        scheduler: &context,
        small_memory: context.small_memory(),
        block_size: context.block_size(),
    })
}

/// Runs `work` in the context for its scratch: small memory if that `fits`, or else `context`.
pub(crate) fn scratch<R>(context: Erased<'_>, fits: bool, work: impl FnOnce(Erased<'_>) -> R) -> R {
    let small = Parts { allocator: &Global, observer: None, scheduler: &Sequential, ..*context };
    work(if fits { &small } else { context })
}

trait Observer: Sync {
    fn on_read(&self, address: usize, bytes: usize);
    fn on_write(&self, address: usize, bytes: usize);
}

impl<M: Memory> Observer for M {
    fn on_read(&self, address: usize, bytes: usize) {
        self.read(address, bytes);
    }

    fn on_write(&self, address: usize, bytes: usize) {
        self.write(address, bytes);
    }
}

impl<'a> Memory for Parts<'a> {
    type Allocator = &'a (dyn Allocator + Sync);

    fn allocator(&self) -> Self::Allocator {
        self.allocator
    }

    #[inline]
    fn read(&self, address: usize, bytes: usize) {
        self.observer.inspect(|observer| observer.on_read(address, bytes));
    }

    #[inline]
    fn write(&self, address: usize, bytes: usize) {
        self.observer.inspect(|observer| observer.on_write(address, bytes));
    }

    fn small_memory(&self) -> usize {
        self.small_memory
    }

    fn block_size(&self) -> usize {
        self.block_size
    }

    fn is_plain(&self) -> bool {
        self.observer.is_none()
    }
}

impl Parallel for Parts<'_> {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        join_dyn(self.scheduler, a, b)
    }
}

impl Sealed for Erased<'_> {}

#[doc(hidden)]
impl Backend for Erased<'_> {}

impl<'a, T, M> Slice<'a, T, M> {
    /// The same items, reported to `memory`, which stands for the same memory.
    pub(crate) fn via<N>(self, memory: N) -> Slice<'a, T, N> {
        Slice { items: self.items, memory }
    }
}

impl<'a, T, M> SliceMut<'a, T, M> {
    /// The same items, reported to `memory`, which stands for the same memory.
    pub(crate) fn via<N>(self, memory: N) -> SliceMut<'a, T, N> {
        SliceMut { items: self.items, memory }
    }
}
