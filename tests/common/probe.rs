//! A memory that tracks its blocks, fails on request, and can record every write.

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::BTreeMap;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use writelight::Memory;
use writelight::allocator_api2::alloc::{AllocError, Allocator};

/// What fills a recorded block until it is written.
const BLANK: u8 = 0xa5;

#[derive(Clone, Debug)]
pub struct Probe(Arc<State>);

#[derive(Debug)]
pub struct State {
    small_memory: usize,
    pub live: AtomicUsize,
    pub peak: AtomicUsize,
    pub allocations: AtomicUsize,
    /// The numbers of the first allocation that fails and of the first after it that does not.
    pub failing: [AtomicUsize; 2],
    /// The bytes of each live block, by its address.
    written: Option<Mutex<BTreeMap<usize, Vec<Byte>>>>,
}

/// What a byte held at the last audit, and whether a write of it has been reported since.
#[derive(Clone, Copy, Debug)]
struct Byte {
    value: u8,
    reported: bool,
}

impl std::ops::Deref for Probe {
    type Target = State;

    fn deref(&self) -> &State {
        &self.0
    }
}

impl Probe {
    pub fn new(small_memory: usize, record: bool) -> Self {
        Self(Arc::new(State {
            small_memory,
            live: 0.into(),
            peak: 0.into(),
            allocations: 0.into(),
            failing: [0.into(), 0.into()],
            written: record.then(Mutex::default),
        }))
    }

    /// Of the bytes in live blocks, how many have changed since the last audit, and how many of
    /// those went unreported in that time.
    pub fn audit(&self) -> (usize, usize) {
        let (mut changed, mut unreported) = (0, 0);
        for (&start, block) in &mut *self.written.as_ref().unwrap().lock().unwrap() {
            for (offset, byte) in block.iter_mut().enumerate() {
                let place = std::ptr::with_exposed_provenance::<u8>(start + offset);
                // SAFETY: the block is live, and was filled when it was allocated.
                let value = unsafe { place.read_volatile() };
                if value != byte.value {
                    changed += 1;
                    unreported += usize::from(!byte.reported);
                }
                *byte = Byte { value, reported: false };
            }
        }
        (changed, unreported)
    }
}

impl Memory for Probe {
    type Allocator = Self;

    fn allocator(&self) -> Self {
        self.clone()
    }

    fn write(&self, address: usize, bytes: usize) {
        if let Some(written) = &self.written
            && let Some((start, block)) = written.lock().unwrap().range_mut(..=address).next_back()
            && address - start < block.len()
        {
            block[address - start..][..bytes].iter_mut().for_each(|byte| byte.reported = true);
        }
    }

    fn small_memory(&self) -> usize {
        self.0.small_memory
    }
}

// SAFETY: blocks come from the system allocator, and go back to it with the same layout. Going
// past the global allocator keeps them out of the count of small memory.
unsafe impl Allocator for Probe {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        let number = self.allocations.fetch_add(1, Relaxed);
        if (self.failing[0].load(Relaxed)..self.failing[1].load(Relaxed)).contains(&number) {
            return Err(AllocError);
        }
        // SAFETY: the layout is not empty.
        let start = NonNull::new(unsafe { System.alloc(non_empty(layout)) }).ok_or(AllocError)?;
        self.peak.fetch_max(self.live.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        if let Some(written) = &self.written {
            // SAFETY: the block is this long.
            unsafe { start.write_bytes(BLANK, layout.size()) };
            let address = start.as_ptr().expose_provenance();
            written
                .lock()
                .unwrap()
                .insert(address, vec![Byte { value: BLANK, reported: false }; layout.size()]);
        }
        Ok(NonNull::slice_from_raw_parts(start, layout.size()))
    }

    unsafe fn deallocate(&self, start: NonNull<u8>, layout: Layout) {
        self.live.fetch_sub(layout.size(), Relaxed);
        if let Some(written) = &self.written {
            written.lock().unwrap().remove(&start.as_ptr().addr());
        }
        // SAFETY: `allocate` made the block with this layout.
        unsafe { System.dealloc(start.as_ptr(), non_empty(layout)) };
    }
}

fn non_empty(layout: Layout) -> Layout {
    Layout::from_size_align(layout.size().max(1), layout.align()).unwrap()
}
