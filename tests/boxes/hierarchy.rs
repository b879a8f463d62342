//! What only the hierarchy does: rays in `f32`, scattering, and packing groups.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use writelight::{BoundingBox, BoxTree, Ray};

use crate::common::{Random, Rig, Shape, check, for_each_context, on_small_stack};
use crate::oracle::{Corners, assert_first_hit, between};
use crate::{assert_tree, scene};

/// Each ray is aimed at a corner, so only the margins keep it. Few origins are `f32`s, and the
/// parameters overflow and underflow that type.
#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn rays_that_graze_narrow_boxes_are_not_lost() {
    fn property(seed: u16) {
        let (mut random, rig) = (Random::new(seed.into()), Rig::default());
        let scale = [1.0, 1e-3, 1e-20, 1e-42, 1e12, 3e38][usize::from(seed % 6)];
        let offset = [0.0, 0.9][usize::from(seed / 6 % 2)];
        let mut point =
            || [(); 3].map(|()| (offset + (1.0 - offset) * (2.0 * random.unit() - 1.0)) * scale);
        let corners = |id: usize| {
            let [low, high] = [point(), point()].map(|corner| corner.map(|x| x as f32));
            between(low, [high[0], if id.is_multiple_of(2) { high[1] } else { low[1] }, low[2]])
        };
        let boxes: Vec<Corners<f32, 3>> = (0..40).map(corners).collect();
        let tree = BoxTree::new_in(&boxes, rig.sequential()).unwrap();
        for (id, &(low, high)) in boxes.iter().enumerate() {
            let corner = [low[0], high[1], low[2]].map(f64::from);
            let mut origin = point().map(|x| x * [1.0, 1e-9, 1e6][id % 3]);
            origin[id % 3] = [origin[id % 3], corner[id % 3], corner[id % 3].next_up()][id / 3 % 3];
            for speed in [1.0, 1e-25 / scale, 1e25 / scale, 1e-40] {
                let ray = Ray::new(&origin, &[0, 1, 2].map(|k| (corner[k] - origin[k]) * speed));
                assert_first_hit(&tree, &boxes, ray);
                // Nor is one that ends there.
                let Some(t) = ray.enters(&boxes[id]) else { continue };
                assert!(tree.any_hit(&ray.up_to(t), |other| (other == id).then_some(t)), "{ray:?}");
            }
        }
    }
    check(120, 1 << 16, property as fn(_));
}

/// The faces are not `f64`s, and round by more or less than the origin does.
#[test]
fn nor_are_those_that_graze_boxes_of_long_integers() {
    fn property(seed: u16) {
        let (mut random, rig) = (Random::new(seed.into()), Rig::default());
        let centre: i64 = [0, 1 << 53, -(1 << 57), 1 << 61][usize::from(seed % 4)];
        let spread = 1i64 << [8, 14, 40, 60][usize::from(seed / 4 % 4)];
        let mut point =
            || [(); 2].map(|()| centre - spread + random.below(2 * spread as usize) as i64);
        let boxes: Vec<_> = (0..40).map(|_| point()).map(|at| (at, [at[0], at[1] + 1])).collect();
        let tree = BoxTree::new_in(&boxes, rig.sequential()).unwrap();
        for (id, &(corner, _)) in boxes.iter().enumerate() {
            for origin in [point(), [corner[0], point()[1]], corner, [0, 1]] {
                let ray = Ray::new(&origin, &[0, 1].map(|k| corner[k] - origin[k])).up_to(1.0);
                assert!(tree.any_hit(&ray, |other| (other == id).then_some(1.0)), "{ray:?}");
            }
        }
    }
    check(120, 1 << 16, property as fn(_));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn every_schedule_builds_the_same_tree_and_little_small_memory_a_good_one() {
    for shape in Shape::ALL {
        let (boxes, mut trees) = (scene(6000, shape, 1.0), Vec::new());
        for_each_context(|context| {
            let tree = assert_tree(&boxes, BoxTree::builder(), context).clone();
            let order: Vec<usize> = tree.overlapping(&[-9.0; 3], &[9.0; 3]).collect();
            trees.push((tree.expected_cost(), order));
        });
        assert!(trees[0] == trees[1], "{shape:?}");
        assert!(trees[2].0 < 2.0 * trees[0].0, "{shape:?}: {} {}", trees[2].0, trees[0].0);
    }
}

#[test]
fn the_expected_cost_is_that_of_the_cheapest_groups() {
    let rig = Rig::default();
    let cost = |boxes: &[Corners<i64, 2>]| {
        BoxTree::new_in(boxes, rig.sequential()).unwrap().expected_cost()
    };
    assert_eq!(cost(&[]), 0.0);
    assert_eq!(cost(&[([0, 0], [1, 1]); 5]), 5.0);
    // Half-perimeters: the root has 10, and each pile's leaf 2.
    let piles = [vec![([0, 0], [1, 1]); 6], vec![([8, 0], [9, 1]); 4]].concat();
    assert!((cost(&piles) - (1.0 + 0.2 * 6.0 + 0.2 * 4.0)).abs() < 1e-12);
}

#[test]
fn a_ray_without_direction_reads_only_the_groups_around_it() {
    let narrow = |corner: [f64; 3]| corner.map(|x| x as f32);
    let (wide, rig) = (scene(4000, Shape::Uniform, 0.5), Rig::default());
    let boxes: Vec<_> = wide.iter().map(|&(low, high)| (narrow(low), narrow(high))).collect();
    let tree = BoxTree::new_in(&boxes, rig.sequential()).unwrap();
    rig.memory.reset();
    for (id, (low, _)) in boxes[..100].iter().enumerate() {
        assert!(tree.any_hit(&Ray::new(low, &[0.0; 3]), |other| (other == id).then_some(0.0)));
    }
    assert!(rig.memory.cost().reads < 100 * 300, "{:?}", rig.memory.cost());
}

#[test]
fn a_box_takes_little_more_than_itself_and_its_id() {
    let (boxes, rig) = (scene(30_000, Shape::Uniform, 0.5), Rig::default());
    let _tree = BoxTree::new_in(&boxes, rig.sequential()).unwrap();
    assert!((56 * boxes.len()..62 * boxes.len()).contains(&rig.live()), "{}", rig.live());
}

#[test]
fn timestamps_divide_and_are_searched_as_well_as_small_numbers() {
    let (rig, mut random) = (Rig::default(), Random::new(1));
    let lows: Vec<_> = (0..3000).map(|_| [(); 2].map(|()| random.below(200) as i64)).collect();
    let [small, large] = [0, 1 << 62].map(|shift: i64| {
        let square = |low: &[i64; 2]| (low.map(|x| x + shift), low.map(|x| x + shift + 1));
        let boxes: Vec<_> = lows.iter().map(square).collect();
        let tree = BoxTree::new_in(&boxes, rig.sequential()).unwrap();
        let reads = [[3, -2], [0, 1], [0, 0]].map(|direction| {
            rig.memory.reset();
            for (low, _) in &boxes[..100] {
                tree.first_hit(&Ray::new(low, &direction), |_| None);
            }
            rig.memory.cost().reads
        });
        (tree.expected_cost(), reads)
    });
    assert_eq!(small.0, large.0);
    // Where the margins blur a leaf, the ids of all its lanes are read.
    assert!((0..3).all(|at| large.1[at] < small.1[at] * 5 / 4), "{small:?} {large:?}");
    assert!(small.1[2] < small.1[1] / 2, "{small:?}");
}

/// It lies beyond all that were asked for before, and so beyond every splitter of every sample.
struct Fleeing<'a>(&'a AtomicU32);

impl BoundingBox<3> for Fleeing<'_> {
    type Scalar = f64;

    fn corners(&self) -> ([f64; 3], [f64; 3]) {
        let corner = [self.0.fetch_add(1, Relaxed).into(); 3];
        (corner, corner)
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn an_input_that_defeats_every_sample_is_still_listed_once_in_a_tree_that_loads() {
    let (rig, calls) = (Rig::with_small_memory(4096), AtomicU32::new(0));
    let objects: Vec<_> = (0..1000).map(|_| Fleeing(&calls)).collect();
    let tree = on_small_stack(|| BoxTree::new_in(&objects, rig.sequential()).unwrap());
    let mut ids: Vec<usize> = tree.overlapping(&[0.0; 3], &[1e9; 3]).collect();
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..1000));
    assert!((10_000..64_000).contains(&calls.load(Relaxed)), "{calls:?}");
    let mut file = Vec::new();
    tree.write_to(&mut file).unwrap();
    assert_eq!(
        BoxTree::<f64, 3, _>::read_from_in(&file[..], rig.sequential()).unwrap().len(),
        1000
    );
}
