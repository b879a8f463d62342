//! The branch-and-bound search for nearest neighbours.

use arrayvec::ArrayVec;

use super::candidates::Candidates;
use super::scan::Scanner;
use super::search::Filter;
use crate::kd::MAX_HEIGHT;
use crate::kd::gauge::{Cell, Fork, Gauge};
use crate::kd::view::{Opened, View};

/// The far side of a split above the current cell.
struct Passed<L, T, K> {
    link: L,
    /// At most the bound of its cell.
    key: K,
    turn: T,
    is_crossed: bool,
}

/// Gives `scanner` every leaf that could hold one of the nearest points. The first three arguments
/// are its own; given apart, they stay in registers.
#[inline(never)]
pub(super) fn descend<'a, T, const D: usize, M, F, B>(
    tree: &'a T,
    metric: &M,
    point: &[T::Scalar],
    scanner: &mut Scanner<'_, 'a, T, D, M, F, B>,
) where
    T: View<D>,
    M: Gauge<T::Scalar, D, T::Width>,
    F: Filter<T::Id>,
    B: Candidates<M::Key>,
{
    assert_eq!(point.len(), tree.width());
    let (mut cell, mut passed) = (M::Cell::new(), ArrayVec::<_, MAX_HEIGHT>::new());
    // A leaf is scanned only once the next has been asked for, so that two are on their way at once.
    let mut waiting: Option<(T::Leaf<'a>, M::Key)> = None;
    for (mut link, bounds) in (0..).map_while(|index| tree.root(index)) {
        let mut key = cell.start(metric, point, bounds);
        'tree: loop {
            if key <= scanner.reach {
                loop {
                    match tree.open(link) {
                        Opened::Inner(plane, _) if plane.pile => {
                            scanner.pile(link);
                            break;
                        }
                        Opened::Inner(plane, child) => {
                            let Fork { right, near, far, turn } =
                                cell.fork(metric, point, plane.axis(), plane.split);
                            passed.push(Passed {
                                link: child(!right),
                                key: far,
                                turn,
                                is_crossed: false,
                            });
                            link = child(right);
                            if near.is_some_and(|key| key > scanner.reach) {
                                break;
                            }
                        }
                        Opened::Leaf(leaf) => {
                            if let Some((leaf, key)) = waiting.replace((leaf, key))
                                && key <= scanner.reach
                            {
                                scanner.scan(&leaf);
                            }
                            break;
                        }
                    }
                }
            }
            // Back to the last split whose far side may be worth a visit.
            for (level, far) in passed.iter_mut().enumerate().rev() {
                if (far.key <= scanner.reach) & !far.is_crossed {
                    far.is_crossed = true;
                    (link, key) = (far.link, cell.cross(metric, point, far.turn, far.key));
                    passed.truncate(level + 1);
                    continue 'tree;
                }
                cell.leave(metric, far.turn);
            }
            break passed.clear();
        }
    }
    if let Some((leaf, _)) = waiting.filter(|(_, key)| *key <= scanner.reach) {
        scanner.scan(&leaf);
    }
}
