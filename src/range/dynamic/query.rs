//! Reporting, counting and summing a rectangle.

use core::iter::FusedIterator;
use core::ops::RangeBounds;

use super::DynamicRangeTree;
use super::inner::{ByY, Record};
use crate::alpha::walk::{Lie, Listing, Scan, Walk};
use crate::alpha::{Entry, NodeRef};
use crate::parts::keys::Window;
use crate::parts::treap::Cursor;
use crate::{Backend, Handle, Monoid, TreeKey};

type Node<'a, X, Y, W, C> = NodeRef<'a, Record<X, Y, W>, ByY<Y, W, C>, C>;
type Nodes<'a, X, Y, W, C> = Walk<'a, Record<X, Y, W>, ByY<Y, W, C>, C>;

impl<X: TreeKey, Y: TreeKey, W: Monoid + Send + Sync, C: Backend> DynamicRangeTree<X, Y, W, C> {
    /// The points with x in `x` and y in `y`, in no stated order.
    ///
    /// O(α log<sub>α</sub> n log n + k) expected reads for k results. It writes and allocates
    /// nothing.
    ///
    /// ```
    /// let mut tree = writelight::DynamicRangeTree::new();
    /// let handles = tree.insert_all(&[(1, 4), (3, 9), (8, 7)])?;
    /// assert!(tree.query(0..=5, 5..=9).eq([handles[1]]));
    /// assert_eq!(tree.count(.., ..9), 2);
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
        let mut bucket: Option<Scan<'_, _, C>> = None;
        let mut inner: Option<Cursor<'_, Y, W, C>> = None;
        let next = move || {
            let (x, y) = windows.as_ref()?;
            loop {
                let found = match (&mut inner, &mut bucket) {
                    (Some(cursor), _) => {
                        cursor.next().filter(|point| !y.ends_before(point.0)).map(|point| point.1)
                    }
                    (None, Some(scan)) => scan.next(|point| Self::matches(x, y, point)),
                    (None, None) => None,
                };
                if found.is_some() {
                    return found;
                }
                let node = Self::next_piece(&mut walk, x)?;
                inner =
                    node.unobserved().0.as_ref().map(|treap| treap.seek(|key| y.starts_after(key)));
                bucket = Some(Scan::new(node));
            }
        };
        Listing { next, at_most: self.len() }
    }

    /// The number of points that [`query`](Self::query) finds, without listing them:
    /// O(α log<sub>α</sub> n log n) expected reads, and no writes.
    pub fn count(&self, x: impl RangeBounds<X>, y: impl RangeBounds<Y>) -> usize {
        self.total(Window::new(&x).zip(Window::new(&y)), 0, |total, count, _| {
            total + count as usize
        })
    }

    /// The total weight of the points in the rectangle, at the cost of [`count`](Self::count).
    /// See [`weighted`](DynamicRangeTree::weighted).
    pub fn sum(&self, x: impl RangeBounds<X>, y: impl RangeBounds<Y>) -> W {
        let windows = Window::new(&x).zip(Window::new(&y));
        self.total(windows, W::identity(), |total, _, sum| total.combine(sum))
    }

    fn total<R: Clone>(
        &self,
        windows: Option<(Window<X>, Window<Y>)>,
        mut total: R,
        add: impl Fn(R, u32, &W) -> R,
    ) -> R {
        let (Some((x, y)), mut walk) = (windows, Walk::new(self.tree.root())) else { return total };
        while let Some(node) = Self::next_piece(&mut walk, &x) {
            total = match &node.unobserved().0 {
                Some(treap) => {
                    treap.fold(|key| y.starts_after(key), |key| y.ends_before(key), total, &add)
                }
                None => (node.entries())
                    .filter(|point| Self::matches(&x, &y, point))
                    .fold(total, |total, point| add(total, 1, &point.value().1)),
            };
        }
        total
    }

    #[inline]
    fn matches(x: &Window<X>, y: &Window<Y>, point: &Entry<Record<X, Y, W>>) -> bool {
        y.contains(&point.value().0) && x.contains(point.key())
    }

    /// The next leaf that meets `x`, or node that lies inside it and so answers from its inner tree.
    #[inline(always)]
    fn next_piece<'a>(
        walk: &mut Nodes<'a, X, Y, W, C>,
        x: &Window<X>,
    ) -> Option<Node<'a, X, Y, W, C>> {
        loop {
            let (node, lie) = walk.next(|_| false)?;
            if node.is_leaf() || lie == Lie::INSIDE {
                return Some(node);
            }
            walk.open((node, lie), false, |key| x.starts_after(key), |key| x.ends_before(key));
        }
    }
}
