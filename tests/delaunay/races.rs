//! Tasks take no locks, so the two branches of a fork must never touch a byte that either writes.
//! This checks every fork of a real build, which covers every schedule at once.

use std::alloc::Layout;
use std::collections::HashMap;
use std::ptr::NonNull;
use std::sync::Mutex;

use writelight::allocator_api2::alloc::{AllocError, Allocator, Global};
use writelight::{Context, Delaunay, Memory, Parallel};

use crate::{inputs, oracle};

/// Runs forks left branch first, and remembers when each four bytes were last read and written.
#[derive(Default)]
struct Detector(Mutex<State>);

#[derive(Default)]
struct State {
    now: u32,
    /// The times of the left branch of each fork whose right branch is running.
    concurrent: Vec<std::ops::Range<u32>>,
    /// By page: a read that is concurrent if any is, and the last write.
    pages: HashMap<usize, Vec<[u32; 2]>>,
    races: usize,
    /// The blocks that have been given back.
    retired: Vec<(usize, Layout)>,
}

impl Detector {
    fn access(&self, address: usize, bytes: usize, writes: bool) {
        let State { now, concurrent, pages, races, .. } = &mut *self.0.lock().unwrap();
        let races_with = |time: u32| concurrent.iter().any(|branch| branch.contains(&time));
        for unit in (address / 4..(address + bytes) / 4).take_while(|_| address.is_multiple_of(4)) {
            let [read, write] =
                &mut pages.entry(unit / 1024).or_insert_with(|| vec![[0; 2]; 1024])[unit % 1024];
            *races += usize::from(races_with(*write) || writes && races_with(*read));
            if writes {
                *write = *now;
            } else if !races_with(*read) {
                *read = *now;
            }
        }
    }

    fn tick(&self) -> u32 {
        let mut state = self.0.lock().unwrap();
        state.now += 1;
        state.now
    }

    fn races(&self) -> usize {
        self.0.lock().unwrap().races
    }
}

impl Parallel for Detector {
    fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let (start, a, end) = (self.tick(), a(), self.tick());
        self.0.lock().unwrap().concurrent.push(start..end);
        let b = b();
        self.0.lock().unwrap().concurrent.pop();
        (a, b)
    }
}

impl Memory for &Detector {
    type Allocator = Self;

    fn allocator(&self) -> Self {
        self
    }

    fn read(&self, address: usize, bytes: usize) {
        self.access(address, bytes, false);
    }

    fn write(&self, address: usize, bytes: usize) {
        self.access(address, bytes, true);
    }
}

// SAFETY: blocks come from the global allocator and stay valid for as long as the detector. Reusing
// an address would look like a race between its two owners.
unsafe impl Allocator for &Detector {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        Global.allocate(layout)
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        self.0.lock().unwrap().retired.push((block.as_ptr().expose_provenance(), layout));
    }
}

impl Drop for State {
    fn drop(&mut self) {
        for &(address, layout) in &self.retired {
            let block = NonNull::new(std::ptr::with_exposed_provenance_mut(address)).unwrap();
            // SAFETY: the block came from `Global` with this layout, and was retired once.
            unsafe { Global.deallocate(block, layout) };
        }
    }
}

#[test]
#[cfg_attr(feature = "brief", ignore = "thorough")]
fn no_fork_of_a_build_races() {
    for name in ["random", "grid", "wheel", "spiral-once", "lines-crossing", "line-and-point"] {
        let (points, detector) = (inputs::make(name, 9000), Detector::default());
        let mesh = Delaunay::new_in(&points, Context::new(&detector, &detector)).unwrap();
        assert_eq!(detector.races(), 0, "{name}");
        assert!(detector.tick() > 50, "{name} hardly forked");
        assert!(
            oracle::canonical(mesh.triangles())
                == oracle::canonical(crate::checked(&points).triangles())
        );
    }
}

#[test]
fn the_detector_sees_a_race() {
    let detector = &Detector::default();
    detector.join(|| detector.read(8, 8), || detector.read(8, 4));
    assert_eq!(detector.races(), 0);
    detector.join(|| detector.read(8, 8), || detector.write(12, 4));
    detector.join(|| detector.write(16, 4), || detector.read(16, 4));
    assert_eq!(detector.races(), 2);
}
