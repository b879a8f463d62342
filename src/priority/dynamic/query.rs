//! Three-sided queries, and the highest priority in a range.

use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::DynamicPriorityTree;
use super::heap::{higher, is_below, rank};
use crate::alpha::Entry;
use crate::alpha::walk::{Listing, Scan, Walk};
use crate::backend::memory::reading;
use crate::parts::keys::Window;
use crate::{Backend, Handle};

impl<X, Y, C> DynamicPriorityTree<X, Y, C>
where
    X: PartialOrd + Clone + Send + Sync,
    Y: PartialOrd + Clone + Send + Sync,
    C: Backend,
{
    /// The points with x in `x` and priority in `y`, in no stated order.
    ///
    /// For `y0..` it takes O(α (log<sub>α</sub> n + k)) reads for k results, about 20 words
    /// each at the default α, and writes and allocates nothing. An upper bound on `y` only filters
    /// those results.
    ///
    /// ```
    /// let mut tree = writelight::DynamicPriorityTree::new();
    /// let handles = tree.insert_all(&[(1, 4), (3, 9), (8, 7)])?;
    /// assert!(tree.query(0..=5, 5..).eq([handles[1]]));
    /// assert_eq!(tree.count(.., 5..), 2);
    /// # Ok::<(), writelight::Error>(())
    /// ```
    #[inline]
    pub fn query(
        &self,
        x: impl RangeBounds<X>,
        y: impl RangeBounds<Y>,
    ) -> impl FusedIterator<Item = Handle> {
        let (windows, mut walk) =
            (Window::new(&x).zip(Window::new(&y)), Walk::new(self.tree.root()));
        let mut bucket: Option<(Scan<'_, _, C>, &Entry<_>)> = None;
        let next = move || {
            let (x, y) = windows.as_ref()?;
            let matches =
                |point: &Entry<(X, Y)>| y.contains(point.value()) && x.contains(point.key());
            let is_high = |priority: &Y| !y.starts_after(priority);
            loop {
                if let Some((scan, top)) = &mut bucket
                    && let Some(found) = scan.next_by_value(is_high, |point| {
                        matches(point) && is_below(rank(point), rank(top))
                    })
                {
                    return Some(found);
                }
                let (node, lie) = walk.next(|_| false)?;
                let (Some(top), context) = (&node.unobserved().point, node.context()) else {
                    continue;
                };
                if !is_high(reading(&context, top.value())) {
                    continue;
                }
                if node.augmentation().rest.as_ref().is_some_and(is_high) {
                    walk.open(
                        (node, lie),
                        false,
                        |key| x.starts_after(key),
                        |key| x.ends_before(key),
                    );
                    bucket = Some((Scan::new(node), top));
                }
                if matches(top) {
                    return Some(top.handle());
                }
            }
        };
        Listing { next, at_most: self.len() }
    }

    /// The number of points that [`query`](Self::query) finds, at its cost.
    pub fn count(&self, x: impl RangeBounds<X>, y: impl RangeBounds<Y>) -> usize {
        self.query(x, y).count()
    }

    /// The point of highest priority with x in `x`; of several, the oldest.
    ///
    /// O(α log<sub>α</sub> n) reads and no writes.
    ///
    /// ```
    /// let mut tree = writelight::DynamicPriorityTree::new();
    /// let handles = tree.insert_all(&[(1, 4), (3, 9), (8, 7)])?;
    /// assert_eq!((tree.highest(4..), tree.highest(9..)), (Some(handles[2]), None));
    /// # Ok::<(), writelight::Error>(())
    /// ```
    pub fn highest(&self, x: impl RangeBounds<X>) -> Option<Handle> {
        let (x, mut walk) = (Window::new(&x)?, Walk::new(self.tree.root()));
        let mut best: Option<&Entry<(X, Y)>> = None;
        while let Some((node, lie)) = walk.next(|_| false) {
            let Some(top) = node.field(|own| &own.point) else { continue };
            if best.is_some_and(|best| !is_below(rank(best), rank(top))) {
                continue;
            } else if x.contains(top.key()) {
                best = Some(top);
                continue;
            }
            walk.open((node, lie), false, |key| x.starts_after(key), |key| x.ends_before(key));
            best =
                node.entries().filter(|point| x.contains(point.key())).chain(best).reduce(higher);
        }
        best.map(Entry::handle)
    }
}
