//! A k-d tree's file beside kiddo's, through rkyv, and geo-index's, which is only planar. The files
//! go in `TMPDIR`, which must be on a disk for the cold searches to mean anything.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::Path;

use geo_index::kdtree::{KDTreeBuilder, KDTreeIndex, KDTreeRef};
use kiddo::leaf_strategy::VecOfArenas;
use kiddo::{Eytzinger, ImmutableKdTree, SquaredEuclidean};
use memmap2::{Advice, Mmap};
use peers::workloads::{self, Shape};
use peers::{Suite, entry};
use rkyv::rancor::Error;
use writelight::KdTree;

type Kiddo = ImmutableKdTree<f64, 3>;
type Archived =
    kiddo::kd_tree::ArchivedKdTree<f64, u32, Eytzinger, VecOfArenas<f64, u32, 3, 32>, 3, 32>;

/// Maps the file as `open` does, without reading ahead.
fn map(path: &Path) -> Mmap {
    // SAFETY: nothing writes to the files once they are made.
    let map = unsafe { Mmap::map(&File::open(path).unwrap()) }.unwrap();
    map.advise(Advice::Random).map(|()| map).unwrap()
}

fn open<const D: usize>(path: &Path) -> writelight::Mapped<KdTree<f64, D>> {
    // SAFETY: likewise.
    unsafe { KdTree::open(path) }.unwrap()
}

fn archived(map: &Mmap) -> &Archived {
    // SAFETY: the bytes are the archive that was written.
    unsafe { rkyv::access_unchecked(map) }
}

/// The pages of the file that are in the page cache.
fn resident(path: &Path) -> usize {
    let map = map(path);
    let mut pages = vec![0u8; map.len().div_ceil(4096)];
    // SAFETY: the range is mapped, and there is a byte for each of its pages.
    assert_eq!(
        unsafe {
            libc::mincore(map.as_ptr().cast_mut().cast(), map.len(), pages.as_mut_ptr().cast())
        },
        0
    );
    pages.iter().filter(|&&page| page & 1 == 1).count()
}

/// Prints the file's size, and the pages that opening it cold and one `query` read from the disk.
fn describe(suite: &Suite, name: &str, path: &Path, query: &dyn Fn(usize)) {
    if !suite.wants("size-and-cold-pages") {
        return;
    }
    let file = File::open(path).unwrap();
    file.sync_all().unwrap();
    let cold = |index: usize| {
        rustix::fs::fadvise(&file, 0, None, rustix::fs::Advice::DontNeed).unwrap();
        query(index);
        resident(path)
    };
    let mut pages: Vec<usize> = (0..200).map(cold).collect();
    pages.sort_unstable();
    println!(
        "{name:<24} {:.2} B/item; cold pages: mean {:.1}, 95th percentile {}, most {}",
        file.metadata().unwrap().len() as f64 / suite.n as f64,
        pages.iter().sum::<usize>() as f64 / 200.0,
        pages[189],
        pages[199]
    );
    black_box(fs::read(path).unwrap());
}

fn in_space(suite: &Suite, folder: &Path) {
    let points = workloads::points::<3>(suite.n, Shape::Uniform, 1);
    let queries = workloads::points::<3>(200_000, Shape::Uniform, 2);
    let (ours, theirs) = (&folder.join("writelight"), &folder.join("kiddo"));
    KdTree::new(&points).unwrap().save(ours).unwrap();
    let kiddo = Kiddo::new_from_slice_parallel(&points).unwrap();
    fs::write(theirs, rkyv::to_bytes::<Error>(&kiddo).unwrap()).unwrap();
    drop((points, kiddo));
    let ask = |tree: &Archived, query| {
        tree.query(query).nearest_one::<SquaredEuclidean<f64>>().execute().item as usize
    };
    describe(suite, "writelight", ours, &|at| _ = black_box(open::<3>(ours).nearest(&queries[at])));
    describe(suite, "kiddo", theirs, &|at| {
        _ = black_box(ask(archived(&map(theirs)), &queries[at]))
    });

    let read = || entry("fs::read", || (), |()| fs::read(ours).unwrap());
    let opening = [
        entry("writelight", || (), |()| open::<3>(ours)),
        read(),
        entry("kiddo, unchecked", || (), |()| archived(&map(theirs)).size()),
    ];
    suite.contest("open", suite.n, &opening);
    let loading = [
        entry("writelight", || (), |()| KdTree::<f64, 3>::load(ours).unwrap()),
        read(),
        entry(
            "kiddo, from a map",
            || (),
            |()| rkyv::from_bytes::<Kiddo, Error>(&map(theirs)).unwrap(),
        ),
    ];
    suite.contest("load", suite.n, &loading);

    let (mapped, owned, map) = (open::<3>(ours), KdTree::load(ours).unwrap(), map(theirs));
    let all = |tree: &KdTree<f64, 3>| {
        queries.iter().map(|query| tree.nearest(query).unwrap().id).sum::<usize>()
    };
    let all_theirs = |tree| queries.iter().map(|query| ask(tree, query)).sum::<usize>();
    assert_eq!(all(&mapped), all_theirs(archived(&map)));
    let searches = [
        entry("writelight, mapped", || &*mapped, all),
        entry("writelight, owned", || &owned, all),
        entry("kiddo, mapped", || archived(&map), all_theirs),
    ];
    suite.contest("mapped-1-nn", queries.len(), &searches);
}

fn in_the_plane(suite: &Suite, folder: &Path) {
    let points = workloads::points::<2>(suite.n, Shape::Uniform, 1);
    let queries = workloads::points::<2>(200_000, Shape::Uniform, 2);
    let (ours, theirs) = (&folder.join("plane"), &folder.join("geo-index"));
    KdTree::new(&points).unwrap().save(ours).unwrap();
    let mut builder = KDTreeBuilder::<f64>::new(suite.n as u32);
    points.iter().for_each(|&[x, y]| _ = builder.add(x, y));
    fs::write(theirs, builder.finish().into_inner()).unwrap();

    // Its k-d tree finds no nearest neighbours, so both look within a radius that holds ten points.
    let radius = (10.0 / std::f64::consts::PI / suite.n as f64).sqrt();
    let ask = |tree: &KdTree<f64, 2>, query| {
        tree.within(query, radius).map(|found| found.id).sum::<usize>()
    };
    let ask_theirs = |tree: &KDTreeRef<f64>, &[x, y]: &[f64; 2]| {
        tree.within(x, y, radius).into_iter().map(|id| id as usize).sum::<usize>()
    };
    describe(suite, "writelight, planar", ours, &|at| {
        _ = black_box(ask(&open(ours), &queries[at]))
    });
    describe(suite, "geo-index", theirs, &|at| {
        black_box(ask_theirs(&KDTreeRef::try_new(&map(theirs)).unwrap(), &queries[at]));
    });
    let opening = [
        entry("writelight", || (), |()| open::<2>(ours)),
        entry(
            "geo-index",
            || (),
            |()| KDTreeRef::<f64>::try_new(&map(theirs)).unwrap().num_items(),
        ),
    ];
    suite.contest("open/planar", suite.n, &opening);
    let (mapped, map) = (open(ours), map(theirs));
    let borrowed = KDTreeRef::try_new(&map).unwrap();
    let searches = [
        entry(
            "writelight",
            || (),
            |()| queries.iter().map(|query| ask(&mapped, query)).sum::<usize>(),
        ),
        entry(
            "geo-index",
            || (),
            |()| queries.iter().map(|query| ask_theirs(&borrowed, query)).sum::<usize>(),
        ),
    ];
    suite.contest("mapped-within/planar", queries.len(), &searches);
}

fn main() {
    let (suite, folder) = (Suite::from_args(), tempfile::tempdir().unwrap());
    let wants = |contests: &[&str]| contests.iter().any(|contest| suite.wants(contest));
    if wants(&["size-and-cold-pages", "open", "load", "mapped-1-nn"]) {
        in_space(&suite, folder.path());
    }
    if wants(&["size-and-cold-pages", "open/planar", "mapped-within/planar"]) {
        in_the_plane(&suite, folder.path());
    }
}
