//! The box tree, with any options, against brute force. Coordinates are few, so faces coincide.
#![no_main]

#[expect(dead_code, reason = "exact entries are for integers")]
#[path = "../../tests/boxes/oracle.rs"]
mod oracle;

use libfuzzer_sys::fuzz_target;
use writelight::{BoxTree, Context, Limited, Plain, Ray, Sequential};

fuzz_target!(|input: ((Option<u8>, u8), [[u8; 3]; 2], &[u8])| {
    let ((p, seed), points, bytes) = input;
    let options = BoxTree::builder().seed(seed.into());
    let options = p.map_or(options, |p| options.p(usize::from(p) + 1));
    let context = Context::new(Limited::new(Plain, 4096), Sequential);

    let rare = [-0.0, 5e-324, 0.1f64.next_up(), 1e150, -1e150];
    let tenths = |byte: u8| 0.1 * f64::from(byte >> (seed % 7));
    let value = |byte: u8| rare.get(usize::from(!byte)).copied().unwrap_or(tenths(byte));
    let corners = |&[x, y, z, sides]: &[u8; 4]| {
        let far = [x ^ sides & 7, y ^ sides >> 3 & 3, z ^ sides & 0xe0];
        oracle::between([x, y, z].map(value), far.map(value))
    };
    let boxes: Vec<_> = bytes.as_chunks::<4>().0.iter().map(corners).collect();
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
    oracle::assert_first_hit(&BoxTree::new_in(&boxes, context).unwrap(), &boxes, ray);
});
