//! A little work for every structure, on any back ends and without `std`.
//!
//! Each job checks its answers. If memory runs out it returns the error, and a structure that
//! changes first checks that it has lost nothing.

use alloc::vec::Vec;
use core::ops::Range;

use writelight::{
    Alpha, Backend, BoxTree, ConstrainedDelaunay, Delaunay, DynamicDelaunay, DynamicIntervalTree,
    DynamicKdTree, DynamicPriorityTree, DynamicRangeTree, Error, IntervalTree, KdForest, KdTree,
    PriorityTree, RangeTree, Ray,
};

const SIDE: i32 = 16;

/// A job's name, and the job.
pub type Job<C> = (&'static str, fn(C) -> Result<(), Error>);

pub fn jobs<C: Backend>() -> [Job<C>; 15] {
    [
        ("sort", sort),
        ("KdTree", kd_tree),
        ("BoxTree", box_tree),
        ("Delaunay", delaunay),
        ("ConstrainedDelaunay", constrained_delaunay),
        ("convex_hull", convex_hull),
        ("IntervalTree", interval_tree),
        ("PriorityTree", priority_tree),
        ("RangeTree", range_tree),
        ("DynamicKdTree", dynamic_kd_tree),
        ("KdForest", kd_forest),
        ("DynamicDelaunay", dynamic_delaunay),
        ("DynamicIntervalTree", dynamic_interval_tree),
        ("DynamicPriorityTree", dynamic_priority_tree),
        ("DynamicRangeTree", dynamic_range_tree),
    ]
}

/// The points of a square grid, in a scrambled order.
fn grid() -> Vec<(i32, i32)> {
    (0..SIDE * SIDE).map(|i| i * 101 % (SIDE * SIDE)).map(|i| (i % SIDE, i / SIDE)).collect()
}

/// From each x, intervals of each length up to the grid's side.
fn intervals() -> Vec<Range<i32>> {
    grid().iter().map(|&(x, y)| x..x + y + 1).collect()
}

fn sort(context: impl Backend) -> Result<(), Error> {
    let mut keys: Vec<i32> = (0..2000).map(|i| i * 7919 % 2000).collect();
    writelight::sort_in(&mut keys, context);
    assert!(keys.into_iter().eq(0..2000));
    Ok(())
}

fn kd_tree(context: impl Backend) -> Result<(), Error> {
    assert_eq!(KdTree::new_in(&grid(), context)?.within(&(5, 5), 1).count(), 5);
    Ok(())
}

fn box_tree(context: impl Backend) -> Result<(), Error> {
    let boxes: Vec<_> =
        grid().iter().map(|&(x, y)| ([3 * x, 3 * y], [3 * x + 2, 3 * y + 2])).collect();
    let ray = Ray::new(&[-4, 10], &[1, 0]);
    let hit = BoxTree::new_in(&boxes, context)?.first_hit(&ray, |id| ray.enters(&boxes[id]));
    assert_eq!(hit.map(|hit| boxes[hit.id].0), Some([0, 9]));
    Ok(())
}

fn delaunay(context: impl Backend) -> Result<(), Error> {
    assert_eq!(Delaunay::new_in(&grid(), context)?.triangles().len() as i32, 2 * (SIDE - 1).pow(2));
    Ok(())
}

fn constrained_delaunay(context: impl Backend) -> Result<(), Error> {
    let dart = [(0, 0), (4, 2), (0, 4), (1, 2)];
    let mesh = ConstrainedDelaunay::new_in(&dart, &[[0, 1], [1, 2], [2, 3], [3, 0]], context)?;
    assert_eq!((mesh.triangles().len(), mesh.interior().count()), (3, 2));
    Ok(())
}

fn convex_hull(context: impl Backend) -> Result<(), Error> {
    let points = grid();
    let hull = writelight::convex_hull_in(&points, context)?;
    assert!(hull.iter().any(|&id| points[id] == (SIDE - 1, SIDE - 1)));
    Ok(())
}

fn interval_tree(context: impl Backend) -> Result<(), Error> {
    assert_eq!(IntervalTree::new_in(&intervals(), context)?.stab(&0).count(), SIDE as usize);
    Ok(())
}

fn priority_tree(context: impl Backend) -> Result<(), Error> {
    assert_eq!(PriorityTree::new_in(&grid(), context)?.query(1..=3, SIDE - 2..).count(), 6);
    Ok(())
}

fn range_tree(context: impl Backend) -> Result<(), Error> {
    assert_eq!(RangeTree::new_in(&grid(), context)?.count(1..=3, 2..4), 6);
    Ok(())
}

/// Inserts most items singly and the rest at once, then takes them all out again. Before that,
/// `$count` must find as many items as went in.
macro_rules! fill_and_empty {
    ($name:ident, |$context:ident| $new:expr, $items:expr, |$tree:ident| $count:expr) => {
        fn $name($context: impl Backend) -> Result<(), Error> {
            let (mut $tree, items, mut handles) = ($new, $items, Vec::new());
            let (singly, at_once) = items.split_at(items.len() * 2 / 3);
            let outcome = (singly.iter().cloned())
                .try_for_each(|item| $tree.insert(item).map(|handle| handles.push(handle)))
                .and_then(|()| $tree.insert_all(at_once).map(|more| handles.extend(more)));
            assert_eq!(($tree.len(), $count), (handles.len(), handles.len()));
            for (handle, item) in handles.into_iter().zip(items) {
                assert_eq!($tree.remove(handle), Some(item));
            }
            outcome
        }
    };
}

fill_and_empty!(dynamic_kd_tree, |context| DynamicKdTree::new_in(context), grid(), |tree| tree
    .within(&(0, 0), 99)
    .count());
fill_and_empty!(kd_forest, |context| KdForest::new_in(context), grid(), |tree| tree
    .within(&(0, 0), 99)
    .count());
fill_and_empty!(dynamic_delaunay, |context| DynamicDelaunay::new_in(context), grid(), |mesh| mesh
    .iter()
    .filter(|&(handle, point)| mesh.nearest_vertex(point) == Some(handle))
    .count());
fill_and_empty!(
    dynamic_interval_tree,
    |context| DynamicIntervalTree::new_in(Alpha::default(), context),
    intervals(),
    |tree| tree.overlapping(..).count()
);
fill_and_empty!(
    dynamic_priority_tree,
    |context| DynamicPriorityTree::new_in(Alpha::default(), context),
    grid(),
    |tree| tree.query(.., ..).count()
);
fill_and_empty!(
    dynamic_range_tree,
    |context| DynamicRangeTree::new_in(Alpha::default(), context),
    grid(),
    |tree| tree.query(.., ..).count()
);
