//! Exact tests of a ring of corners, and the removal of corners that bound nothing.

use crate::delaunay::query::voronoi::Walls;
use crate::geometry::predicates::{Xy, turn};
use crate::{Backend, SliceMut};

/// A bit for each of the walls that `point` is on or beyond.
#[inline]
pub(super) fn walls_at([x, y]: Xy, [across, up]: &Walls) -> u32 {
    let reached = [x <= across[0], x >= across[1], y <= up[0], y >= up[1]];
    reached.into_iter().fold(0, |bits, reached| 2 * bits + u32::from(reached))
}

/// The point of the box that is nearest to `point`.
#[inline]
pub(super) fn clamp(point: Xy, walls: &Walls) -> Xy {
    [0, 1].map(|axis| point[axis].clamp(walls[axis][0], walls[axis][1]))
}

/// Whether two corners are a few ulps apart.
#[inline]
pub(super) fn are_close(a: Xy, b: Xy) -> bool {
    let close = |axis: usize| (a[axis] - b[axis]).abs() <= 8.0 * f64::EPSILON * a[axis].abs();
    close(0) & close(1)
}

#[inline]
fn rises(a: Xy, b: Xy) -> bool {
    (a[0] < b[0]) | ((a[0] == b[0]) & (a[1] < b[1]))
}

/// Whether `ring` is empty, or turns strictly left at every corner and goes round once.
#[inline]
pub(super) fn is_convex(ring: impl DoubleEndedIterator<Item = Xy> + Clone) -> bool {
    let mut backwards = ring.clone().rev();
    let Some(mut b) = backwards.next() else { return true };
    let Some(mut a) = backwards.next() else { return false };
    let (mut left, mut rose, mut reversals) = (true, rises(a, b), 0);
    for c in ring {
        left &= turn(a, b, c) > 0.0;
        reversals += usize::from(rose != rises(b, c));
        (a, b, rose) = (b, c, rises(b, c));
    }
    left && reversals == 2
}

/// Whether the ring of `corner(0)` to `corner(len - 1)` is surely simple and counter-clockwise: it
/// is convex but for straight corners, or all of it is seen from `site` or from its mean.
#[inline]
pub(super) fn is_simple(len: usize, corner: &dyn Fn(usize) -> Xy, site: Xy, walls: &Walls) -> bool {
    let bends = || (0..len).map(|at| [0, 1, 2].map(|ahead| corner((at + ahead) % len)));
    let reverses = |&[a, b, c]: &[Xy; 3]| rises(a, b) != rises(b, c);
    let goes_on = |bend @ [a, b, c]: [Xy; 3]| match turn(a, b, c) {
        0.0 => !reverses(&bend) && a != b,
        side => side > 0.0,
    };
    let surrounds = |centre: Xy| {
        bends().all(|[a, b, _]| turn(a, b, centre) > 0.0)
            && bends().filter(|&[a, b, _]| rises(centre, a) != rises(centre, b)).count() == 2
    };
    let mean = |axis: usize| (0..len).map(|at| corner(at)[axis] / len as f64).sum();
    bends().all(goes_on) && bends().filter(reverses).count() == 2
        || surrounds(site)
        || surrounds(clamp([mean(0), mean(1)], walls))
}

/// Drops each corner that `is_idle` between its neighbours, until none is or two are left. Those
/// that remain move to the front, and their number is returned.
pub(super) fn tidy<T: Copy>(
    mut ring: SliceMut<'_, T, impl Backend>,
    is_idle: impl Fn([T; 3]) -> bool,
) -> usize {
    let (mut start, mut end) = (0, 0);
    for at in 0..ring.len() {
        while end >= 2 && is_idle([end - 2, end - 1, at].map(|at| *ring.get(at))) {
            end -= 1;
        }
        if end < at {
            ring.copy(at, end);
        }
        end += 1;
    }
    while end - start >= 3 {
        if is_idle([end - 2, end - 1, start].map(|at| *ring.get(at))) {
            end -= 1;
        } else if is_idle([end - 1, start, start + 1].map(|at| *ring.get(at))) {
            start += 1;
        } else {
            break;
        }
    }
    if start > 0 {
        (start..end).for_each(|at| ring.copy(at, at - start));
    }
    end - start
}
