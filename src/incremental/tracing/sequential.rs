//! Tracing on one thread, in constant space.

use core::fmt;
use core::iter::FusedIterator;

use arrayvec::ArrayVec;

use super::{Dag, enters};

/// The vertices that a search remembers having passed by. Histories of logarithmic depth seldom
/// need more.
const PENDING: usize = 64;

/// Lazily finds the sinks of `dag` that are `visible`, starting from `root`.
///
/// Each comes once, depth first, a vertex's last successor first. `visible` may be asked about a
/// vertex several times and must give the same answer. The root should have no predecessor; if
/// the graph has several such sources, tracing from each in turn finds every sink once.
///
/// It takes O(1) reads and calls of `visible` for each visible vertex, writes nothing, and needs
/// constant space however deep the graph is. [`Dag`] has a longer example.
///
/// ```
/// # use writelight::incremental::{Dag, trace};
/// struct Path(u32);
///
/// impl Dag for Path {
///     type Vertex = u32;
///
///     fn successors(&self, vertex: u32) -> impl Iterator<Item = u32> {
///         (vertex < self.0).then_some(vertex + 1).into_iter()
///     }
///
///     fn predecessors(&self, vertex: u32) -> impl Iterator<Item = u32> {
///         vertex.checked_sub(1).into_iter()
///     }
/// }
///
/// assert!(trace(&Path(100_000), 0, |_| true).eq([100_000]));
/// ```
#[inline]
pub fn trace<G: Dag + ?Sized, F: FnMut(G::Vertex) -> bool>(
    dag: &G,
    root: G::Vertex,
    mut visible: F,
) -> Trace<'_, G, F> {
    let mut pending = ArrayVec::new();
    if visible(root) {
        pending.push(root);
    }
    Trace { dag, visible, root, last: root, pending, forgot: false }
}

/// The iterator that [`trace`] returns.
#[must_use = "iterators are lazy"]
pub struct Trace<'a, G: Dag + ?Sized, F> {
    dag: &'a G,
    visible: F,
    root: G::Vertex,
    /// Where the search is. All that remains hangs off the path from the root to here.
    last: G::Vertex,
    /// The top of the depth-first stack.
    pending: ArrayVec<G::Vertex, PENDING>,
    /// Whether the bottom of the stack has been dropped.
    forgot: bool,
}

impl<G: Dag + ?Sized, F: FnMut(G::Vertex) -> bool> Trace<'_, G, F> {
    /// Stacks those of `successors` that are entered from `vertex`.
    #[inline]
    fn stack(&mut self, vertex: G::Vertex, successors: impl Iterator<Item = G::Vertex>) {
        for successor in successors {
            if enters(self.dag, vertex, successor, &mut self.visible) {
                if self.pending.is_full() {
                    self.forget();
                }
                self.pending.push(successor);
            }
        }
    }

    #[cold]
    fn forget(&mut self) {
        self.pending.drain(..PENDING / 2);
        self.forgot = true;
    }

    /// Recovers forgotten vertices. The rule that picks the one way into a vertex also gives the
    /// way back, so the search climbs until it meets a successor that it has not yet entered.
    #[cold]
    fn climb(&mut self) {
        let dag = self.dag;
        while self.pending.is_empty() {
            let child = self.last;
            let parent = dag.predecessors(child).find(|&parent| (self.visible)(parent));
            let Some(parent) = parent.filter(|_| child != self.root) else {
                self.forgot = false;
                return;
            };
            self.stack(parent, dag.successors(parent).take_while(|&sibling| sibling != child));
            self.last = parent;
        }
    }
}

impl<G: Dag + ?Sized, F: FnMut(G::Vertex) -> bool> Iterator for Trace<'_, G, F> {
    type Item = G::Vertex;

    #[inline]
    fn next(&mut self) -> Option<G::Vertex> {
        loop {
            if self.pending.is_empty() && self.forgot {
                self.climb();
            }
            let (dag, vertex) = (self.dag, self.pending.pop()?);
            self.last = vertex;
            self.stack(vertex, dag.successors(vertex));
            if dag.is_output(vertex) {
                return Some(vertex);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, (self.pending.is_empty() && !self.forgot).then_some(0))
    }
}

impl<G: Dag + ?Sized, F: FnMut(G::Vertex) -> bool> FusedIterator for Trace<'_, G, F> {}

impl<G: Dag + ?Sized, F: Clone> Clone for Trace<'_, G, F> {
    fn clone(&self) -> Self {
        Self { visible: self.visible.clone(), pending: self.pending.clone(), ..*self }
    }
}

impl<G: Dag + ?Sized, F> fmt::Debug for Trace<'_, G, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").finish_non_exhaustive()
    }
}
