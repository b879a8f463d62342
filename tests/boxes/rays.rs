//! Rays and overlaps at the ends of the number types.

use writelight::{BoxTree, BoxTreeBuilder, Ray};

use crate::common::{Random, Rig, check};
use crate::oracle::{self, Corners, assert_overlaps, between};
use crate::planes;

/// Each strategy in turn.
fn either(round: usize) -> BoxTreeBuilder {
    [BoxTree::builder(), planes()][round % 2]
}

const NOW: i64 = 1_700_000_000_000_000_001;

#[test]
fn a_ray_between_two_timestamps_hits_the_one_ahead() {
    let (rig, t) = (Rig::default(), NOW);
    let boxes = [([t + 10, 0], [t + 20, 1]), ([t + 40, 0], [t + 50, 1])];
    let tree = BoxTree::new_in(&boxes, rig.sequential()).unwrap();
    let cast = |ray: Ray<2>| tree.first_hit(&ray, |id| ray.enters(&boxes[id])).map(|h| (h.id, h.t));
    assert_eq!(cast(Ray::new(&[t + 30, 0], &[1, 0])), Some((1, 10.0)));
    assert_eq!(cast(Ray::new(&[t + 30, 0], &[-0.5, 0.0])), Some((0, 20.0)));
    assert_eq!(cast(Ray::new(&[t + 30, 0], &[0, 1])), None);
    assert_eq!(cast(Ray::new(&[t + 51, 0], &[1, 0])), None);
    assert_eq!(cast(Ray::new(&[t + 30, 0], &[1, 0]).up_to(9.0)), None);
    // A float origin is taken at its word, and so is an integer one among floats.
    assert_eq!(cast(Ray::new(&[1.7e18, 0.5], &[1, 0])), Some((0, 11.0)));
    assert_eq!(Ray::new(&[t], &[-1]).enters(&([0.0], [1.7e18])), Some(1.0));
    assert_eq!(Ray::new(&[0.25], &[1]).enters(&([1i64], [2])), Some(0.75));
    assert_eq!(Ray::new(&[2f64.powi(64)], &[-1]).enters(&([0], [u64::MAX])), Some(1.0));
    assert_eq!(Ray::new(&[1e300], &[-1]).enters(&([0], [u64::MAX])), Some(1e300));
    assert_eq!(Ray::new(&[1, 2], &[3, 4]), Ray::new(&[1.0, 2.0], &[3.0, 4.0]));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn a_scene_gives_the_same_hits_wherever_it_is_moved() {
    fn property(input: Vec<(u8, u8, u8, u8)>, seed: u8) {
        let point = |x: u8, y: u8| [x, y].map(|x| i64::from(x % 64));
        let corners = |&(x, y, w, h): &(u8, u8, u8, u8)| {
            between(point(x, y), point(x ^ (w % 4), y ^ (h % 4)))
        };
        let small: Vec<Corners<i64, 2>> = input.iter().map(corners).collect();
        let (rig, mut random) = (Rig::default(), Random::new(seed.into()));
        let places = [NOW, -NOW, i64::MIN, i64::MAX - 63, (1 << 53) - 30, -30];
        let shift = [(); 2].map(|()| places[random.below(6)]);
        let moved = |point: [i64; 2]| [point[0] + shift[0], point[1] + shift[1]];
        let unsigned = |point: [i64; 2]| moved(point).map(|x| x.abs_diff(i64::MIN));
        let boxes: Vec<_> = small.iter().map(|&(low, high)| (moved(low), moved(high))).collect();
        let tree = either(seed.into()).build_in(&boxes, rig.sequential()).unwrap();
        for _ in 0..40 {
            let [origin, far] = [(); 2].map(|()| [(); 2].map(|()| random.below(64) as i64));
            let direction = [(); 2].map(|()| random.below(9) as i64 - 4);
            let exact = |id: usize| oracle::entry(small[id], origin, direction);
            let (ray, other) =
                (Ray::new(&moved(origin), &direction), Ray::new(&unsigned(origin), &direction));
            for (id, &(low, high)) in small.iter().enumerate() {
                assert_eq!(ray.enters(&boxes[id]), exact(id));
                assert_eq!(other.enters(&(unsigned(low), unsigned(high))), exact(id));
            }
            let first = oracle::first(small.len(), exact);
            assert_eq!(tree.first_hit(&ray, exact).map(|hit| (hit.t, hit.id)), first);
            assert_overlaps(&tree, &boxes, between(moved(origin), moved(far)));
        }
    }
    check(100, 200, property as fn(_, _));
}

#[test]
fn a_ray_across_the_whole_range_hits_a_point_and_misses_its_neighbours() {
    let (rig, mut random) = (Rig::default(), Random::new(5));
    for round in 0..400 {
        let steps = [1, 3, 1000, 1 << 40][round % 4];
        let most = (u64::MAX / steps - 4).min(i64::MAX as u64) as usize;
        let signs = [round / 4 % 2 == 0, round / 8 % 2 == 0].map(|up| if up { 1 } else { -1 });
        let direction = signs.map(|sign| sign * (most - random.below(most / 2)) as i64);
        let origin = signs.map(|sign| -sign * (i64::MAX - random.below(2) as i64));
        let [x, y] =
            [0, 1].map(|k| origin[k].wrapping_add(direction[k].wrapping_mul(steps as i64)));
        let points = [[x - 1, y], [x + 1, y], [x, y - 1], [x, y + 1], [x, y]].map(|at| (at, at));
        let ray = Ray::new(&origin, &direction);
        let tree = either(round / 16).build_in(&points, rig.sequential()).unwrap();
        let hit = tree.first_hit(&ray, |id| ray.enters(&points[id])).unwrap();
        assert!(hit.id == 4 && (hit.t / steps as f64 - 1.0).abs() < 1e-15, "{hit:?} {ray:?}");
        assert!(points[..4].iter().all(|point| ray.enters(point).is_none()));
    }
    let across = Ray::new(&[0, u64::MAX], &[1, -1]);
    assert_eq!(across.enters(&([u64::MAX, 0], [u64::MAX, 0])), Some(u64::MAX as f64));
    assert_eq!(across.enters(&([u64::MAX, 1], [u64::MAX, 9])), None);
}

#[test]
fn a_scene_gives_the_same_hits_at_every_scale() {
    let (rig, mut random) = (Rig::default(), Random::new(6));
    let mut point = || [(); 3].map(|()| random.below(32) as i64);
    let small: Vec<_> = (0..200).map(|_| point()).map(|at| (at, at.map(|x| x + x % 3))).collect();
    let huge = 2f64.powi(490);
    for (scale, speed) in [(5e-324, 5e-324), (5e-324, 1.0), (1e-310, 1.0), (huge, 1.0 / huge)] {
        let scaled = |point: [i64; 3]| point.map(|x| x as f64 * scale);
        let boxes: Vec<_> = small.iter().map(|&(low, high)| (scaled(low), scaled(high))).collect();
        let trees = [0, 1].map(|round| either(round).build_in(&boxes, rig.sequential()).unwrap());
        for tree in trees.iter().cycle().take(400) {
            let (origin, direction) = (point(), point().map(|x| x % 3 - 1));
            let ray = Ray::new(&scaled(origin), &direction.map(|x| x as f64 * speed));
            let first =
                oracle::first(small.len(), |id| oracle::entry(small[id], origin, direction));
            let hit = tree.first_hit(&ray, |id| ray.enters(&boxes[id])).map(|hit| (hit.t, hit.id));
            let expected = first.map(|(t, id)| (t * scale / speed, id));
            // At the finest scale, a miss by one step is within the rounding of the parameter.
            if scale / speed > 5e-324 {
                assert_eq!(hit, expected, "{ray:?}");
            } else {
                assert!(expected.is_none_or(|expected| hit.is_some_and(|hit| hit <= expected)));
            }
        }
    }
    // A parameter that underflows to zero does not bring back what lies behind.
    for speed in [1.0, 1e150, f64::MAX] {
        let ray = Ray::new(&[0.0], &[speed]);
        assert_eq!(ray.enters(&([-1.0], [-5e-324])), None);
        assert_eq!(ray.enters(&([5e-324], [5e-324])), Some(5e-324 / speed));
    }
}
