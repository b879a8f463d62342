//! DAG tracing (section 3.1).

mod fork_join;
mod sequential;

pub use fork_join::trace_reduce_in;
pub use sequential::{Trace, trace};

/// A directed acyclic graph that can be [traced](trace), such as an algorithm's history.
///
/// Tracing finds the sinks that are *visible* by a predicate, and marks nothing: a vertex is
/// entered only from its visible predecessor of highest priority. It finds them all if the
/// predicate is *traceable*: every visible vertex but the root has a visible predecessor.
///
/// The two lists of arcs must mirror each other, name no vertex twice, and be the same at every
/// call. The bounds assume that degrees are bounded by a constant. Keep the graph in an
/// [`Array`](crate::Array) to have its reads counted.
///
/// ```
/// use writelight::incremental::{Dag, trace};
///
/// /// The runs `start..end` of a text. Each leads to the two that are one letter shorter.
/// struct Runs {
///     len: usize,
/// }
///
/// impl Dag for Runs {
///     type Vertex = (usize, usize);
///
///     fn successors(&self, (start, end): Self::Vertex) -> impl Iterator<Item = Self::Vertex> {
///         [(start + 1, end), (start, end - 1)].into_iter().filter(|(start, end)| start < end)
///     }
///
///     fn predecessors(&self, (start, end): Self::Vertex) -> impl Iterator<Item = Self::Vertex> {
///         let left = (start > 0).then(|| (start - 1, end));
///         left.into_iter().chain((end < self.len).then_some((start, end + 1)))
///     }
/// }
///
/// // A run that holds an `s` lies in a longer one that does, so the predicate is traceable.
/// let text = "mississippi";
/// let runs = Runs { len: text.len() };
/// let sinks = trace(&runs, (0, text.len()), |(start, end)| text[start..end].contains('s'));
///
/// // Hundreds of paths lead to these four, and each is found once.
/// let mut places: Vec<usize> = sinks.map(|(start, _)| start).collect();
/// places.sort();
/// assert_eq!(places, [2, 3, 5, 6]);
/// ```
pub trait Dag {
    /// Names a vertex. A search keeps a few dozen on the stack, so it should be small.
    type Vertex: Copy + Eq;

    /// The heads of the arcs that leave `vertex`.
    fn successors(&self, vertex: Self::Vertex) -> impl Iterator<Item = Self::Vertex>;

    /// The tails of the arcs that enter `vertex`, highest priority first. Any fixed order will do.
    fn predecessors(&self, vertex: Self::Vertex) -> impl Iterator<Item = Self::Vertex>;

    /// Whether `vertex` is reported when it is visible. By default, whether it is a sink.
    ///
    /// Override it where a history has dead ends, or current vertices that have successors.
    #[inline]
    fn is_output(&self, vertex: Self::Vertex) -> bool {
        self.successors(vertex).next().is_none()
    }
}

/// Whether the search enters `successor` from `vertex`, which is known to be visible.
#[inline]
fn enters<G: Dag + ?Sized>(
    dag: &G,
    vertex: G::Vertex,
    successor: G::Vertex,
    visible: &mut impl FnMut(G::Vertex) -> bool,
) -> bool {
    visible(successor)
        && !dag.predecessors(successor).take_while(|&rival| rival != vertex).any(visible)
}
