//! Page traffic. One distribution serves (cache / page)² items or so, so a sixteenth of the
//! benchmark's items go with a quarter of its cache.

use writelight::*;

use crate::answers::Aligned;
use crate::common::{Schedule, Shape, workloads};
use crate::pages::{PAGE, Pager};
use crate::samples::Built;

const LEN: usize = 250_000;

/// The bytes paged in and out for each item.
fn traffic(build: impl FnOnce(Built<'_>)) -> (f64, f64) {
    let pager = Pager::new(256);
    build(Context::new(pager.memory(PAGE), Schedule::Sequential));
    let traffic = pager.take();
    (traffic.paged_in as f64 / LEN as f64, traffic.paged_out as f64 / LEN as f64)
}

#[track_caller]
fn assert_within(found: (f64, f64), most: (f64, f64)) {
    println!("{found:.1?} of {most:.1?}");
    assert!(found.0 <= most.0 && found.1 <= most.1 && found.1 >= 8.0, "{found:?} of {most:?}");
}

/// Eight times the `kept` bytes of an item in, and three times out.
fn by_size(kept: f64) -> (f64, f64) {
    (8.0 * kept, 3.0 * kept)
}

fn pairs() -> Vec<(f64, f64)> {
    workloads::points::<2>(LEN, Shape::Uniform, 1).into_iter().map(Into::into).collect()
}

#[test]
fn the_pager_gives_a_used_page_a_second_chance() {
    let pager = Pager::new(3);
    let memory = pager.memory(PAGE);
    memory.write(PAGE + 1, PAGE);
    // Page 4 evicts page 1. Page 2 is used again, so page 5 evicts page 3.
    [3, 4, 2, 5, 2].into_iter().for_each(|page| memory.read(page * PAGE, 1));
    let traffic = pager.take();
    assert_eq!([traffic.paged_in, traffic.paged_out], [5, 2].map(|pages| pages * PAGE as u64));
}

#[test]
fn sort() {
    let mut keys = workloads::keys(LEN, Shape::Uniform, 1);
    assert_within(traffic(|context| sort_unstable_in(&mut keys, context)), (65.0, 20.0));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn kd_tree() {
    for shape in [Shape::Uniform, Shape::Clustered] {
        let points = workloads::points::<3>(LEN, shape, 1);
        assert_within(traffic(|c| drop(KdTree::new_in(&points, c).unwrap())), (200.0, 70.0));
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn box_tree() {
    // A box, an id, and a sixth of an inner lane.
    for shape in [Shape::Uniform, Shape::Clustered] {
        let cube = |low: [f64; 3]| (low, low.map(|x| x + 0.001));
        let boxes: Vec<_> = workloads::points(LEN, shape, 1).into_iter().map(cube).collect();
        assert_within(traffic(|c| drop(BoxTree::new_in(&boxes, c).unwrap())), by_size(61.0));
    }
}

/// Even the bytes are the same, also where a bucket is too large and is scattered again.
#[test]
fn a_box_tree_does_not_depend_on_the_block() {
    for pages in [4, 256] {
        let [by_line, by_page] = [64, PAGE].map(|block| {
            let (pager, mut file) = (Pager::new(pages), Vec::new());
            let context = Context::new(pager.memory(block), Schedule::Sequential);
            crate::samples::boxes(9000, context)
                .unwrap()
                .write_to(&mut file)
                .map(|()| file)
                .unwrap()
        });
        assert!(by_line == by_page);
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn delaunay() {
    let points = workloads::points::<2>(LEN, Shape::Uniform, 1);
    assert_within(traffic(|c| drop(Delaunay::new_in(&points, c).unwrap())), (500.0, 200.0));
}

#[test]
fn interval_tree() {
    let intervals = workloads::intervals(LEN, Shape::Uniform, 1);
    assert_within(traffic(|c| drop(IntervalTree::new_in(&intervals, c).unwrap())), (105.0, 40.0));
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn priority_tree() {
    let pairs = pairs();
    assert_within(traffic(|c| drop(PriorityTree::new_in(&pairs, c).unwrap())), by_size(20.5));
}

#[test]
fn range_tree() {
    // Two keys, an id and three levels of ranks.
    let pairs = pairs();
    assert_within(traffic(|c| drop(RangeTree::new_in(&pairs, c).unwrap())), by_size(44.0));
}

#[test]
fn a_k_d_tree_takes_30_bytes_a_point_and_a_cold_search_few_pages() {
    let (points, mut file) = (workloads::points::<3>(LEN, Shape::Uniform, 1), Vec::new());
    crate::samples::with(|c| KdTree::new_in(&points, c).unwrap().write_to(&mut file)).unwrap();
    assert!(file.len() <= 30 * LEN, "{}", file.len());
    let (file, pager) = (Aligned::new(&file), Pager::new(256));
    let context = Context::new(pager.memory(PAGE), Schedule::Sequential);
    let tree = KdTree::<f64, 3, _>::from_bytes_in(&file, context).unwrap();
    let pages = |query| {
        pager.take();
        tree.nearest(query);
        pager.take().paged_in / PAGE as u64
    };
    let total: u64 = workloads::points::<3>(200, Shape::Uniform, 2).iter().map(pages).sum();
    assert!((4 * 200..=8 * 200).contains(&total), "{total}");
}
