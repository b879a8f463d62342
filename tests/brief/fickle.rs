//! What `unsafe` code relies on must hold whatever a user's `Point` or `Memory` does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::allocator_api2::alloc::Global;
use writelight::{Context, DynamicDelaunay, Error, KdTree, Memory, Point, Sequential};

use crate::common::Rig;

/// A point that is at its first place for so many calls, and then at its second.
struct Jumpy([f64; 2], AtomicUsize);

impl Point<1> for Jumpy {
    type Scalar = f64;

    fn coordinates(&self) -> [f64; 1] {
        let has_jumped = self.1.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err();
        [self.0[usize::from(has_jumped)]]
    }
}

/// The paper's rounds fill each side of a split by a pass of its own. If two points change sides in
/// between, one is listed twice and the other never, so its row of a table would go unwritten.
#[test]
fn whole_sets_over_points_that_changed_sides_are_refused() {
    let (rig, len, mut refused) = (Rig::with_small_memory(4096), 300, 0);
    for calls in 0..8 {
        let place = |id: usize| [id, if id % 200 == 50 { len - id } else { id }].map(|x| x as f64);
        let points: Vec<Jumpy> = (0..len).map(|id| Jumpy(place(id), calls.into())).collect();
        let tree = KdTree::builder().p(len - 1).build_in(&points, rig.sequential()).unwrap();
        let mut ids: Vec<usize> = tree.in_box(&[-1.0], &[1e3]).collect();
        ids.sort_unstable();
        let repeats = !ids.into_iter().eq(0..len);
        for error in [tree.all_nearest_k(1).err(), tree.pairs_within(1.0).err()] {
            assert_eq!(matches!(error, Some(Error::Damaged { part: "ids", .. })), repeats);
        }
        refused += usize::from(repeats);
    }
    assert!(refused > 0, "no id was repeated");
}

/// A memory that panics once, after so many calls.
struct Fuse(AtomicUsize);

impl Fuse {
    fn burn(&self) {
        assert_ne!(self.0.fetch_sub(1, Relaxed), 0);
    }
}

impl Memory for Fuse {
    type Allocator = Global;

    fn allocator(&self) -> Global {
        self.burn();
        Global
    }

    fn write(&self, _: usize, _: usize) {
        self.burn();
    }
}

#[test]
fn after_a_back_end_panics_a_mesh_is_whole_or_only_lists_its_points() {
    for clears in [false, true] {
        for calls in 0.. {
            let fuse = Fuse(usize::MAX.into());
            let mut mesh = DynamicDelaunay::new_in(Context::new(&fuse, Sequential));
            let [first, ..] = [[0, 0], [9, 0], [0, 9]].map(|at| mesh.insert(at).unwrap());
            fuse.0.store(calls, Relaxed);
            let outcome = catch_unwind(AssertUnwindSafe(|| match clears {
                true => mesh.clear(),
                false => _ = mesh.move_to(first, [20, 20]),
            }));
            fuse.0.store(usize::MAX, Relaxed);
            if catch_unwind(AssertUnwindSafe(|| mesh.insert([1, 1]))).is_ok() {
                assert!(mesh.iter().all(|(handle, at)| mesh.nearest_vertex(at) == Some(handle)));
            } else {
                assert!(catch_unwind(AssertUnwindSafe(|| mesh.locate(&[1, 1]))).is_err());
                assert!(catch_unwind(AssertUnwindSafe(|| mesh.original(first))).is_err());
                assert_eq!(mesh.iter().count(), 3);
            }
            if outcome.is_ok() {
                break;
            }
        }
    }
}
