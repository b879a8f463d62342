//! Brute force, which shares nothing with the tree.

use writelight::{Backend, BoxTree, Ray, Scalar};

pub type Corners<S, const D: usize> = ([S; D], [S; D]);

/// The box between two points in any order.
pub fn between<S: Scalar, const D: usize>(mut low: [S; D], mut high: [S; D]) -> Corners<S, D> {
    for (low, high) in low.iter_mut().zip(&mut high).filter(|(low, high)| low > high) {
        std::mem::swap(low, high);
    }
    (low, high)
}

pub fn assert_overlaps<S: Scalar, const D: usize, C: Backend>(
    tree: &BoxTree<S, D, C>,
    boxes: &[Corners<S, D>],
    (low, high): Corners<S, D>,
) {
    let touches = |&id: &usize| {
        (0..D).all(|k| low[k] <= high[k] && boxes[id].0[k] <= high[k] && low[k] <= boxes[id].1[k])
    };
    let search = tree.overlapping(&low, &high);
    let most = search.size_hint().1.unwrap();
    let mut found: Vec<usize> = search.collect();
    found.sort_unstable();
    assert_eq!(found, (0..boxes.len()).filter(touches).collect::<Vec<_>>(), "{low:?} {high:?}");
    assert!(found.len() <= most);
}

/// The least parameter that `test` gives any of `len` objects, and the first object that has it.
pub fn first(len: usize, test: impl Fn(usize) -> Option<f64>) -> Option<(f64, usize)> {
    (0..len).filter_map(|id| Some((test(id)?, id))).min_by(|a, b| a.partial_cmp(b).unwrap())
}

/// Checks the tree's first hit, and any, against a test of every box, with objects that fill their boxes,
/// and again with some that are missing or are hit late. The ray must have no end.
pub fn assert_first_hit<S: Scalar, const D: usize, C: Backend>(
    tree: &BoxTree<S, D, C>,
    boxes: &[Corners<S, D>],
    ray: Ray<D>,
) {
    let solid = |id: usize| ray.enters(&boxes[id]);
    let sparse = |id: usize| solid(id).filter(|_| id % 3 != 1).map(|t| t + (id % 4) as f64 / 8.0);
    for test in [&solid as &dyn Fn(usize) -> Option<f64>, &sparse] {
        let expected = first(boxes.len(), test);
        let found = tree.first_hit(&ray, |id| {
            assert!(solid(id).is_some(), "asked about a box that the ray misses");
            test(id)
        });
        assert_eq!(found.map(|hit| (hit.t, hit.id)), expected, "{ray:?}");
        let mut hits = 0;
        let any = tree.any_hit(&ray, |id| test(id).inspect(|_| hits += 1));
        assert_eq!((any, hits), (expected.is_some(), usize::from(any)), "{ray:?}");
    }
}

/// Where a ray of small integers enters a box of them. It is found as an exact fraction, and such
/// fractions are equal just if their quotients are.
pub fn entry<const D: usize>(
    (low, high): Corners<i64, D>,
    origin: [i64; D],
    direction: [i64; D],
) -> Option<f64> {
    let inside = |&(over, under): &(i64, i64)| {
        let at = |k: usize| origin[k] * under + direction[k] * over;
        over >= 0 && (0..D).all(|k| (low[k] * under..=high[k] * under).contains(&at(k)))
    };
    let crossings = (0..D).filter(|&k| direction[k] != 0).flat_map(|k| {
        [low[k], high[k]].map(|at| ((at - origin[k]) * direction[k].signum(), direction[k].abs()))
    });
    let points = crossings.chain([(0, 1)]).filter(inside);
    let (over, under) = points.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1)))?;
    Some(over as f64 / under as f64)
}
