//! Tracing by fork-join.

use arrayvec::ArrayVec;

use super::{Dag, enters, trace};
use crate::Backend;

/// The most forks that nest, so that no graph overflows the stack.
const MAX_FORKS: u32 = 48;

/// The successors that are forked together.
const FAN: usize = 8;

/// Finds the same sinks as [`trace`] in parallel, maps each, and combines the results.
///
/// Results are combined in `trace`'s order, so `combine` need only be associative. It returns
/// `None` if no sink is visible.
///
/// It reads as much as `trace` and writes only what `map` and `combine` do. Its depth is that of
/// the graph, except that a branch runs sequentially below 48 nested forks, which keeps the stack
/// small. To trace many elements, it is faster to call `trace` for each in a parallel loop.
///
/// ```
/// use writelight::Context;
/// use writelight::incremental::{Dag, trace_reduce_in};
///
/// /// A complete binary tree, numbered by levels, whose leaves are 1024 to 2047.
/// struct Heap;
///
/// impl Dag for Heap {
///     type Vertex = u32;
///
///     fn successors(&self, node: u32) -> impl Iterator<Item = u32> {
///         (2 * node..2 * node + 2).filter(|&child| child < 2048)
///     }
///
///     fn predecessors(&self, node: u32) -> impl Iterator<Item = u32> {
///         (node > 1).then_some(node / 2).into_iter()
///     }
/// }
///
/// let one_right_turn = |node: u32| node.count_ones() <= 2;
/// let leaves = trace_reduce_in(&Heap, 1, one_right_turn, |_| 1, |a, b| a + b, Context::default());
/// assert_eq!(leaves, Some(11));
/// ```
pub fn trace_reduce_in<G: Dag<Vertex: Send + Sync> + Sync + ?Sized, R: Send>(
    dag: &G,
    root: G::Vertex,
    visible: impl Fn(G::Vertex) -> bool + Sync,
    map: impl Fn(G::Vertex) -> R + Sync,
    combine: impl Fn(R, R) -> R + Sync,
    context: impl Backend,
) -> Option<R> {
    if !visible(root) {
        return None;
    }
    Search { dag, visible, map, combine, context }.below(root, MAX_FORKS)
}

struct Search<'a, G: ?Sized, V, M, F, C> {
    dag: &'a G,
    visible: V,
    map: M,
    combine: F,
    context: C,
}

impl<G, R, V, M, F, C> Search<'_, G, V, M, F, C>
where
    G: Dag<Vertex: Send + Sync> + Sync + ?Sized,
    R: Send,
    V: Fn(G::Vertex) -> bool + Sync,
    M: Fn(G::Vertex) -> R + Sync,
    F: Fn(R, R) -> R + Sync,
    C: Backend,
{
    /// The result for the visible `vertex` and all that is entered through it.
    fn below(&self, mut vertex: G::Vertex, forks: u32) -> Option<R> {
        if forks == 0 {
            return self.sequentially(vertex);
        }
        let mut above = None;
        // A path that does not branch is followed by this loop, and takes no stack.
        loop {
            let parent = vertex;
            above = self.merge(above, self.dag.is_output(parent).then(|| (self.map)(parent)));
            let successors = self.dag.successors(parent);
            let mut entered = successors
                .filter(|&next| enters(self.dag, parent, next, &mut &self.visible))
                .fuse();
            let mut fan: ArrayVec<G::Vertex, FAN> = entered.by_ref().take(FAN).collect();
            if let [only] = fan[..] {
                vertex = only;
                continue;
            }
            let mut below = None;
            while !fan.is_empty() {
                below = self.merge(self.fork(&fan, forks), below);
                fan = entered.by_ref().take(FAN).collect();
            }
            return self.merge(above, below);
        }
    }

    fn fork(&self, fan: &[G::Vertex], forks: u32) -> Option<R> {
        let forks_left = forks.saturating_sub(1);
        if let [only] = *fan {
            return self.below(only, forks_left);
        }
        let (early, late) = fan.split_at(fan.len() / 2);
        let half =
            |fan: &[G::Vertex]| self.fork(fan, if fan.len() == 1 { forks } else { forks_left });
        let (late, early) = self.context.join(|| half(late), || half(early));
        self.merge(late, early)
    }

    /// Kept out of line, so that its stack is no part of every level's frame.
    #[inline(never)]
    fn sequentially(&self, vertex: G::Vertex) -> Option<R> {
        trace(self.dag, vertex, &self.visible).map(&self.map).reduce(&self.combine)
    }

    fn merge(&self, first: Option<R>, second: Option<R>) -> Option<R> {
        first.into_iter().chain(second).reduce(&self.combine)
    }
}
