//! The box tree, by either strategy, against brute force. Coordinates are few, so faces coincide.
#![no_main]

#[path = "../../tests/boxes/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use writelight::{BoxStrategy, BoxTree, Context, Limited, Plain, Ray, Sequential};

const SHIFTS: [i64; 4] = [0, (1 << 53) - 100, i64::MIN, i64::MAX - 255];

fuzz_target!(|input: ((Option<u8>, u8), [[u8; 3]; 2], &[u8])| {
    let ((p, seed), points, bytes) = input;
    let options = BoxTree::builder().seed(seed.into());
    let options = match p {
        None => options,
        Some(0) => options.strategy(BoxStrategy::Planes),
        Some(p) => options.p(p.into()),
    };
    let context = Context::new(Limited::new(Plain, 4096), Sequential);

    let rare = [-0.0, 5e-324, 0.1f64.next_up(), 1e150, -1e150];
    let tenths = |byte: u8| 0.1 * f64::from(byte >> (seed % 7));
    let value = |byte: u8| rare.get(usize::from(!byte)).copied().unwrap_or(tenths(byte));
    let far = |&[x, y, z, sides]: &[u8; 4]| {
        [[x, y, z], [x ^ sides & 7, y ^ sides >> 3 & 3, z ^ sides & 0xe0]]
    };
    let corners = bytes.as_chunks::<4>().0.iter().map(far);
    let boxes: Vec<_> =
        corners.clone().map(|[a, b]| oracle::between(a.map(value), b.map(value))).collect();
    let tree = options.build_in(&boxes, context).unwrap();
    assert!(tree.references() <= 16 * boxes.len());

    let [from, to] = points.map(|point| point.map(value));
    oracle::assert_overlaps(&tree, &boxes, oracle::between(from, to));
    let direction = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    let ray = Ray::new(&from, &direction);
    oracle::assert_first_hit(&tree, &boxes, ray);

    // Narrow boxes are tested in `f32`, which the ray's own numbers are not.
    let narrow = |corner: [f64; 3]| corner.map(|x| (x as f32).clamp(f32::MIN, f32::MAX));
    let boxes: Vec<_> = boxes.iter().map(|&(low, high)| (narrow(low), narrow(high))).collect();
    oracle::assert_first_hit(&options.build_in(&boxes, context).unwrap(), &boxes, ray);

    // Integers give the exact hits, however far from 0 the scene is moved.
    let whole = |point: [u8; 3]| point.map(i64::from);
    let shifts = [0, 2, 4].map(|bit| SHIFTS[usize::from(seed >> bit & 3)]);
    let moved = |point: [i64; 3]| [0, 1, 2].map(|axis| point[axis] + shifts[axis]);
    let small: Vec<_> = corners.map(|[a, b]| oracle::between(whole(a), whole(b))).collect();
    let boxes: Vec<_> = small.iter().map(|&(low, high)| (moved(low), moved(high))).collect();
    let [from, to] = points.map(whole);
    let direction = [0, 1, 2].map(|axis| to[axis] - from[axis]);
    let (tree, ray) =
        (options.build_in(&boxes, context).unwrap(), Ray::new(&moved(from), &direction));
    let hit = tree.first_hit(&ray, |id| ray.enters(&boxes[id])).map(|hit| (hit.t, hit.id));
    assert_eq!(hit, oracle::first(small.len(), |id| oracle::entry(small[id], from, direction)));
});
