//! A memory and a scheduler, passed together.

use super::alone::Alone;
use super::memory::{Memory, Plain, forward_memory};
use super::parallel::{DefaultParallel, Parallel, join_dyn};

/// The memory and the scheduler that an operation runs on.
///
/// It is `Copy`, so pass a back end that has state by reference. `Context` with no arguments is
/// the default that every `new` uses, and takes no space.
///
/// ```
/// use writelight::{Context, Counting, KdTree, Sequential};
///
/// let memory = Counting::new();
/// let tree = KdTree::new_in(&[[0, 0], [3, 4]], Context::new(&memory, Sequential))?;
/// memory.reset();
/// tree.nearest(&[1, 1]);
/// assert_eq!(memory.cost().writes, 0);
/// # Ok::<(), writelight::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Context<M = Plain, P = DefaultParallel> {
    memory: M,
    parallel: P,
}

impl<M: Memory + Copy, P: Parallel + Copy> Context<M, P> {
    /// Pairs a memory with a scheduler.
    pub const fn new(memory: M, parallel: P) -> Self {
        Self { memory, parallel }
    }
}

// Only for the default back ends, so that `Context::default()` needs no annotation.
impl Default for Context {
    fn default() -> Self {
        Self::new(Plain, DefaultParallel)
    }
}

impl<M: Memory, P: Parallel> Memory for Context<M, P> {
    forward_memory!(self => self.memory; allocator, read, write, small_memory, block_size, is_plain);
}

impl<M: Memory, P: Parallel> Parallel for Context<M, P> {
    #[inline]
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        join_dyn(Alone::scheduler(&self.parallel), a, b)
    }
}

/// Any [`Context`]: the one bound that code generic over the back ends needs.
///
/// ```
/// use writelight::{Backend, Context};
///
/// fn median(keys: &mut [u32], context: impl Backend) -> u32 {
///     writelight::sort_unstable_in(keys, context);
///     keys[keys.len() / 2]
/// }
/// assert_eq!(median(&mut [9, 1, 5], Context::default()), 5);
/// ```
pub trait Backend: Memory + Parallel + Copy + Sealed {}

impl<M: Memory + Copy, P: Parallel + Copy> Backend for Context<M, P> {}

pub trait Sealed {}

impl<M, P> Sealed for Context<M, P> {}
