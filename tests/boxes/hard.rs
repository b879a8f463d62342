//! Inputs that break trees of this kind.

use std::sync::Mutex;

use writelight::incremental::{PBatched, Side, Split, SplitRule};
use writelight::{Backend, BoxTree, BoxTreeBuilder, Error, Ray, SliceMut};

use crate::common::{Pattern, Random, Rig, Shape, on_small_stack, sizes};
use crate::oracle::{Corners, assert_first_hit, assert_overlaps, between};
use crate::{assert_tree, planes, scene};

type Boxes = Vec<Corners<f64, 3>>;

/// Checks the hierarchy, and the sampled and the exact planes, on a small stack.
fn assert_both(boxes: &[Corners<f64, 3>]) {
    on_small_stack(|| {
        let rig = Rig::default();
        let cramped = Rig::with_small_memory(4096);
        for rig in [&rig, &cramped] {
            let tree = assert_tree(boxes, BoxTree::builder(), rig.sequential());
            assert_eq!(tree.references(), boxes.len());
        }
        assert_tree(boxes, planes(), rig.sequential());
        let exact = assert_tree(boxes, BoxTree::builder().p(usize::MAX), rig.sequential());
        assert!(exact.references() <= 8 * boxes.len());
    });
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_size_and_order() {
    sizes(7).for_each(|n| assert_both(&scene(n, Shape::Uniform, 1.0)));
    for pattern in Pattern::ALL {
        let cube = |x: u32| ([-f64::from(x) - 2.0; 3], [-f64::from(x); 3]);
        assert_both(&pattern.values(500).into_iter().map(cube).collect::<Boxes>());
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn duplication_is_bounded_among_long_nested_and_large_boxes() {
    let mut crossing = scene(3000, Shape::Uniform, 0.01);
    for (id, (low, high)) in crossing.iter_mut().enumerate() {
        (low[id % 3], high[id % 3]) = (0.0, 1.0);
    }
    let nested: Boxes = (0..2000).map(|i| ([-f64::from(i); 3], [f64::from(i); 3])).collect();
    for boxes in [&crossing, &nested, &scene(2000, Shape::Uniform, 6.0)] {
        assert_both(boxes);
    }
    // Only the bound stops the rods from being cut further.
    let rig = Rig::default();
    let rods = BoxTree::builder().p(3000).build_in(&crossing, rig.sequential()).unwrap();
    assert!(rods.references() > 7 * 3000);
}

/// Records the first batch, and so who arrives early.
struct Spy(Mutex<Vec<usize>>);

impl SplitRule for Spy {
    type Object = usize;
    type Region = ();
    type Splitter = ();

    fn object(&self, id: usize) -> usize {
        id
    }

    fn split<C: Backend>(
        &self,
        (): &(),
        batch: SliceMut<'_, usize, C>,
    ) -> Result<Option<Split<(), ()>>, Error> {
        let mut first = self.0.lock().unwrap();
        if first.is_empty() {
            first.extend(batch.as_slice().iter());
        }
        Ok(None)
    }

    fn side(&self, (): &(), _: &usize) -> Side {
        Side::Left
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn an_input_built_against_the_sample_gets_the_exact_tree() {
    let (n, rig, spy) = (4000, Rig::default(), Spy(Mutex::default()));
    PBatched::new(4).seed(5).build_in(&spy, n, (), rig.sequential()).unwrap();
    // Early boxes are tiny, and late ones straddle all their planes, or a good many.
    for late in [vec![([0.0; 3], [1.1; 3]); n], scene(n, Shape::Uniform, 4.0)] {
        let (mut boxes, tiny) = (late, scene(n, Shape::Uniform, 0.01));
        spy.0.lock().unwrap().iter().for_each(|&id| boxes[id] = tiny[id]);
        let rig = Rig::default();
        let tree = assert_tree(&boxes, BoxTree::builder().p(4).seed(5), rig.sequential());
        assert!(rig.peak() < 600 * n, "{} bytes for each box", rig.peak() / n);
        let exact = BoxTree::builder().p(n).build_in(&boxes, rig.sequential()).unwrap();
        assert_eq!(tree.expected_cost(), exact.expected_cost());
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn flat_boxes_and_tiles_that_share_rounded_faces() {
    let tile = |i: u32, sides: [u32; 3]| {
        let corner = [i % 11, i / 11 % 11, i / 121];
        let far = std::array::from_fn(|k| corner[k] + sides[k]);
        (corner.map(|x| f64::from(x) * 0.1), far.map(|x| f64::from(x) * 0.1))
    };
    for sides in [[1, 1, 1], [1, 1, 0], [0, 2, 0], [0, 0, 0]] {
        assert_both(&(0..1331).map(|i| tile(i, sides)).collect::<Boxes>());
    }
    assert_both(&(0..121).map(|i| tile(i, [1, 1, 0])).collect::<Boxes>());
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn extreme_coordinates() {
    let mut random = Random::new(3);
    let close = [1.0, 1f64.next_up(), 1f64.next_down(), 1f64.next_up().next_up()];
    for values in [close, [0.0, -0.0, 5e-324, -1e-323], [1e150, -1e150, 1e-300, 0.0]] {
        let mut point = || [(); 3].map(|()| values[random.below(4)]);
        assert_both(&(0..300).map(|_| between(point(), point())).collect::<Boxes>());
    }
    // Each plane cuts off a few of these, until the tree is as deep as it may be.
    let power = |i| ([0.5f64.powi(i); 3], [0.5f64.powi(i); 3]);
    assert_both(&(0..1000).map(power).collect::<Boxes>());

    let ends = [i64::MIN, i64::MIN + 1, i64::MIN + 2, 0, i64::MAX - 2, i64::MAX - 1, i64::MAX];
    let mut point = || [(); 2].map(|()| ends[random.below(7)]);
    let boxes: Vec<_> = (0..300).map(|_| between(point(), point())).collect();
    for options in [BoxTree::builder(), planes()] {
        assert_tree(&boxes, options, Rig::default().sequential());
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn one_dimension_and_many() {
    let (mut random, rig) = (Random::new(4), Rig::default());
    let spans: Vec<_> = (0..1000).map(|i| ([i as f32], [(i + random.below(4)) as f32])).collect();
    for options in [BoxTree::builder(), planes()] {
        assert!(assert_tree(&spans, options, rig.sequential()).expected_cost() < 20.0);
    }
    let power = |i| ([1e100 * 0.5f64.powi(i); 16], [1e100 * 0.5f64.powi(i); 16]);
    let boxes: Vec<_> = (0..600).map(power).collect();
    // Without small memory the recursion has its largest frames.
    for rig in [rig, Rig::with_small_memory(4096)] {
        for options in [BoxTree::builder(), planes().p(2), planes().p(600)] {
            let tree = on_small_stack(|| assert_tree(&boxes, options, rig.sequential()));
            assert!(tree.expected_cost() < 300.0);
        }
    }
}

#[test]
fn the_widest_boxes_fit_a_default_stack() {
    const D: usize = 4096;
    // Each plane cuts off a few boxes, so the tree is deep.
    let corner = |i: usize, side: f64| {
        let mut corner = [side; D];
        corner[D - 1] = (1.0 + side / 2.0) * 0.25f64.powi(i as i32);
        corner
    };
    let boxes: Vec<_> = (0..70).map(|i| (corner(i, 0.0), corner(i, 1.0))).collect();
    let boxes = boxes.as_slice();
    let check = |(options, small_memory): (BoxTreeBuilder, usize)| {
        let rig = Rig::with_small_memory(small_memory);
        let tree = &options.build_in(boxes, rig.parallel());
        let tree = tree.as_ref().unwrap();
        assert!(tree.expected_cost() < 10.0);
        assert!(tree.overlapping(&boxes[40].0, &boxes[40].1).eq([40]));
        let ray = Ray::new(&[0.0; D], &boxes[9].0);
        assert_eq!(tree.first_hit(&ray, |id| ray.enters(&boxes[id])).unwrap().id, 69);
    };
    std::thread::scope(|scope| {
        let cases =
            [planes().p(4), planes().p(70), BoxTree::builder()].map(|case| (case, 256 << 10));
        for case in cases.into_iter().chain([(BoxTree::builder(), 4096)]) {
            let thread = std::thread::Builder::new().stack_size(2 << 20);
            thread.spawn_scoped(scope, move || check(case)).unwrap();
        }
    });
}

#[test]
fn odd_queries_and_hit_tests() {
    [BoxTree::builder(), planes()].into_iter().for_each(assert_odd_queries);
}

fn assert_odd_queries(options: BoxTreeBuilder) {
    let (boxes, rig) = (scene(500, Shape::Uniform, 2.0), Rig::default());
    let tree = options.build_in(&boxes, rig.sequential()).unwrap();
    assert_overlaps(&tree, &boxes, ([f64::NEG_INFINITY; 3], [f64::INFINITY; 3]));
    assert_overlaps(&tree, &boxes, ([0.0, f64::NAN, 0.0], [1.0; 3]));
    for x in [0.0, 5e-324, -1e-310, f64::MAX] {
        assert_first_hit(&tree, &boxes, Ray::new(&[0.5; 3], &[x, -x, x]));
        assert_first_hit(&tree, &boxes, Ray::new(&[0.5, x, 0.5], &[x, -1.0, 0.0]));
    }
    let ray = Ray::new(&[-1.0; 3], &[1.0; 3]);
    let bad = [f64::NAN, f64::INFINITY].map(|x| [0.5, x, 0.5]);
    let starts = bad.map(|origin| Ray::new(&origin, &[1.0; 3]));
    let aims = bad.map(|direction| Ray::new(&[0.5; 3], &direction));
    for ray in [starts, aims, [ray.up_to(f64::NAN), ray.up_to(-1.0)]].concat() {
        assert_eq!(tree.first_hit(&ray, |_| Some(0.0)), None);
    }
    for t in [f64::NAN, f64::INFINITY, -1.0] {
        assert_eq!(tree.first_hit(&ray.up_to(f64::INFINITY), |_| Some(t)), None);
    }
    let first = tree.first_hit(&ray, |id| ray.enters(&boxes[id]));
    assert!(first.is_some());
    assert_eq!(tree.first_hit(&ray, |_| Some(0.0)), first);
}

#[test]
fn the_first_bad_box_is_named() {
    let (mut boxes, rig) = (scene(9000, Shape::Uniform, 1.0), Rig::default());
    let zero = BoxTree::builder().p(0).build_in(&boxes, rig.parallel());
    assert!(matches!(zero, Err(Error::InvalidParameter { name: "p", .. })));
    let mut spoil = |id: usize, x: f64| {
        boxes[id].1[2] = x;
        let error = BoxTree::new_in(&boxes, rig.parallel()).unwrap_err();
        assert_eq!(planes().build_in(&boxes, rig.parallel()).unwrap_err(), error);
        error
    };
    assert!(matches!(spoil(8999, f64::NAN), Error::NotANumber { index: 8999, .. }));
    assert!(matches!(spoil(4096, f64::INFINITY), Error::Infinite { index: 4096, .. }));
    assert!(matches!(spoil(70, 1e151), Error::OutOfRange { index: 70, .. }));
    assert!(matches!(spoil(0, -1.0), Error::Reversed { index: 0, .. }));
    assert_eq!(rig.live(), 0);
}
