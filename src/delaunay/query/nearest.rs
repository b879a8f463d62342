//! The vertices nearest to a point, from one that is close.

use core::cmp::Ordering;
use core::iter::successors;

use super::View;
use crate::geometry::predicates::{Query, turn};

/// All the vertices nearest to `point`, found by moving from `start` to ever nearer neighbours.
pub(in crate::delaunay) fn nearest(
    view: &impl View,
    start: u32,
    point: &Query,
) -> impl Iterator<Item = u32> {
    let compare = |a: &u32, b: &u32| point.compare_distances(view.point(*a), view.point(*b));
    let (mut nearest, mut is_tied) = (start, false);
    // In a Delaunay triangulation, every vertex but the nearest has a nearer neighbour.
    while let Some(neighbor) = view.adjacent(nearest).min_by(compare) {
        match compare(&neighbor, &nearest) {
            Ordering::Less => nearest = neighbor,
            order => {
                is_tied = order.is_eq();
                break;
            }
        }
    }
    // Those that are as near lie on an empty circle, so each has an edge to the next around it.
    let following = move |vertex: u32| {
        let tied = view.adjacent(vertex).filter(|other| compare(other, &nearest).is_eq());
        let rightmost = tied.reduce(|best, other| {
            let [a, b, c] = [vertex, best, other].map(|end| view.point(end));
            if turn(a, b, c) < 0.0 { other } else { best }
        });
        rightmost.filter(|&next| next != nearest)
    };
    successors(Some(nearest), move |&vertex| if is_tied { following(vertex) } else { None })
}
