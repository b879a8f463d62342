//! Points that a metric does not admit. A search that skipped them would give plausible answers.

use core::ops::ControlFlow;

use crate::Error;
use crate::kd::gauge::Gauge;
use crate::kd::view::{Leaf, Opened, View};
use crate::parts::keys::is_nan;

/// Whether `metric`, which suits `tree`, can measure from `point`.
#[inline]
pub(in crate::kd) fn admits_point<T: View<D>, const D: usize>(
    tree: &T,
    metric: &impl Gauge<T::Scalar, D, T::Width>,
    point: &[T::Scalar],
) -> bool {
    point.len() == tree.width()
        && point.iter().enumerate().all(|(axis, x)| !is_nan(x) && metric.allows(axis, *x))
}

/// Whether `metric` can measure all the points of `tree`.
#[inline]
pub(super) fn suits<T: View<D>, const D: usize>(
    tree: &T,
    metric: &impl Gauge<T::Scalar, D, T::Width>,
) -> bool {
    metric.can_measure(tree.width())
        && (metric.allows_all()
            || strays(tree, metric, &mut |_| ControlFlow::Break(())).is_continue())
}

/// [`suits`], or why not.
pub(in crate::kd) fn check<T: View<D>, const D: usize>(
    tree: &T,
    metric: &impl Gauge<T::Scalar, D, T::Width>,
) -> Result<(), Error> {
    if !metric.can_measure(tree.width()) {
        return Err(Error::InvalidParameter {
            name: "the metric",
            expected: "of the tree's width",
        });
    }
    let mut first = None;
    if !metric.allows_all() {
        let _ = strays(tree, metric, &mut |slot| {
            first = Some(first.map_or(slot, |first| slot.min(first)));
            ControlFlow::Continue(())
        });
    }
    first.map_or(Ok(()), |slot| Err(Error::OutsideMetric { index: tree.position(slot) }))
}

type Found<'a> = &'a mut dyn FnMut(u32) -> ControlFlow<()>;

/// Gives `found` the slots of the points that are not admitted. The bounds alone cannot tell that
/// there are any, since they do not shrink when a point is removed.
#[inline]
fn strays<T: View<D>, const D: usize>(
    tree: &T,
    metric: &impl Gauge<T::Scalar, D, T::Width>,
    found: Found<'_>,
) -> ControlFlow<()> {
    for (root, bounds) in (0..).map_while(|index| tree.root(index)) {
        for (axis, faces) in bounds.iter().enumerate() {
            for high in [false, true] {
                if !metric.allows(axis, faces[usize::from(high)]) && faces[0] <= faces[1] {
                    beyond(tree, root, (axis, high), &|x| metric.allows(axis, x), found)?;
                }
            }
        }
    }
    ControlFlow::Continue(())
}

/// Those below `link` that lie past the `high` end, or the low, of what is `allowed` along `axis`.
#[cold]
fn beyond<'a, T: View<D>, const D: usize>(
    tree: &'a T,
    link: T::Link<'a>,
    (axis, high): (usize, bool),
    allowed: &dyn Fn(T::Scalar) -> bool,
    found: Found<'_>,
) -> ControlFlow<()> {
    match tree.open(link) {
        Opened::Inner(plane, child) => {
            beyond(tree, child(high), (axis, high), allowed, found)?;
            if plane.axis() == axis && allowed(plane.split) {
                return ControlFlow::Continue(());
            }
            beyond(tree, child(!high), (axis, high), allowed, found)
        }
        Opened::Leaf(leaf) => {
            let strays = leaf.column(axis).enumerate().filter(|&(_, x)| !allowed(x));
            strays.filter_map(|(at, _)| leaf.slot(at)).try_for_each(found)
        }
    }
}
