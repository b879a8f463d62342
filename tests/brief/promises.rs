//! What every structure promises alike.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use writelight::*;

/// A failure here is one to compile.
const _: () = {
    const fn shareable<T: Debug + Clone + Send + Sync>() {}
    const fn changing<T: Debug + Clone + Send + Sync + Default>() {}
    const fn handle<T: Copy + Ord + Hash + Debug>() {}
    const fn error<T: core::error::Error + Send + Sync + 'static>() {}

    shareable::<KdTree<f32, 3>>();
    shareable::<BoxTree<f64, 3>>();
    shareable::<MatrixKdTree<f32>>();
    shareable::<Delaunay>();
    shareable::<ConstrainedDelaunay>();
    shareable::<IntervalTree<String>>();
    shareable::<PriorityTree<f64, String>>();
    shareable::<RangeTree<i32, String, u64>>();
    changing::<DynamicKdTree<[i32; 2], 2>>();
    changing::<KdForest<(f64, f64), 2>>();
    changing::<DynamicIntervalTree<Range<String>>>();
    changing::<DynamicDelaunay>();
    changing::<DynamicPriorityTree<f64, String>>();
    changing::<DynamicRangeTree<i32, String>>();
    handle::<Handle>();
    error::<Error>();
    assert!(size_of::<Context>() == 0);
};

#[test]
fn errors_name_their_item_or_option() {
    let error = KdTree::new(&[(0.0, 1.0), (f32::INFINITY, 0.0)]).unwrap_err();
    assert_eq!(
        (error.index(), &*error.to_string()),
        (Some(1), "item 1 has an infinite coordinate")
    );
    let error = KdTree::builder().leaf_size(0).build(&[(0.0, 1f32)]).unwrap_err();
    assert_eq!((error.index(), &*error.to_string()), (None, "leaf_size must be 1 to 64"));
}
