//! Page traffic: a cache of pages in front of a memory, with second-chance eviction.

use std::alloc::Layout;
use std::collections::HashMap;
use std::ptr::NonNull;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use writelight::Memory;
use writelight::allocator_api2::alloc::{AllocError, Allocator, Global};

pub const PAGE: usize = 4096;

/// The bytes paged in and out. A first touch counts as in, and a page still dirty as out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traffic {
    pub paged_in: u64,
    pub paged_out: u64,
}

/// The cache, and the blocks behind it. Its counts hold for one thread at a time.
#[derive(Debug)]
pub struct Pager {
    small_memory: usize,
    /// The address and length of each chunk, and the bytes given out of the last. Chunks start on
    /// pages and nothing is used twice, so that counts do not depend on the state of the heap.
    chunks: Mutex<(Vec<(usize, usize)>, usize)>,
    cache: Mutex<Cache>,
    /// Pages known to be marked as used, each doubled, plus one if it is dirty too. Touching them
    /// again changes nothing, and most touches are of these.
    marked: [AtomicUsize; 1024],
}

#[derive(Debug, Default)]
struct Cache {
    capacity: usize,
    frames: Vec<Frame>,
    by_page: HashMap<usize, usize>,
    hand: usize,
    traffic: Traffic,
}

#[derive(Clone, Copy, Debug)]
struct Frame {
    page: usize,
    used: bool,
    dirty: bool,
}

impl Pager {
    /// A cache of `pages`, a quarter of whose bytes is the small memory.
    pub fn new(pages: usize) -> Self {
        Self {
            small_memory: pages * PAGE / 4,
            chunks: Mutex::default(),
            cache: Mutex::new(Cache { capacity: pages, ..Cache::default() }),
            marked: [const { AtomicUsize::new(0) }; 1024],
        }
    }

    /// The memory behind this cache. It states a block of `block_size` bytes.
    pub fn memory(&self, block_size: usize) -> Paged<'_> {
        Paged { pager: self, block_size }
    }

    fn touch(&self, address: usize, bytes: usize, write: bool) {
        let mut page = address / PAGE;
        while bytes > 0 && page * PAGE < address + bytes {
            let mark = self.mark(page).load(Relaxed);
            if mark != 2 * page + 1 && (write || mark != 2 * page) {
                self.touch_page(page, write);
            }
            page += 1;
        }
    }

    fn mark(&self, page: usize) -> &AtomicUsize {
        &self.marked[page % self.marked.len()]
    }

    fn touch_page(&self, page: usize, write: bool) {
        let cache = &mut *self.cache.lock().unwrap();
        let at = cache.by_page.get(&page).copied().unwrap_or_else(|| self.page_in(cache, page));
        let frame = &mut cache.frames[at];
        (frame.used, frame.dirty) = (true, frame.dirty || write);
        self.mark(page).store(2 * page + usize::from(frame.dirty), Relaxed);
    }

    fn page_in(&self, cache: &mut Cache, page: usize) -> usize {
        let (frame, mut at) = (Frame { page, used: true, dirty: false }, cache.frames.len());
        cache.traffic.paged_in += PAGE as u64;
        if at < cache.capacity {
            cache.frames.push(frame);
        } else {
            while std::mem::take(&mut cache.frames[cache.hand].used) {
                self.mark(cache.frames[cache.hand].page).store(0, Relaxed);
                cache.hand = (cache.hand + 1) % cache.capacity;
            }
            (at, cache.hand) = (cache.hand, (cache.hand + 1) % cache.capacity);
            let evicted = std::mem::replace(&mut cache.frames[at], frame);
            cache.by_page.remove(&evicted.page);
            cache.traffic.paged_out += PAGE as u64 * u64::from(evicted.dirty);
        }
        cache.by_page.insert(page, at);
        at
    }

    /// The traffic so far. It leaves the cache empty, and the counts at zero.
    pub fn take(&self) -> Traffic {
        let cache = &mut *self.cache.lock().unwrap();
        let old = std::mem::replace(cache, Cache { capacity: cache.capacity, ..Cache::default() });
        self.marked.iter().for_each(|mark| mark.store(0, Relaxed));
        let dirty = old.frames.iter().filter(|frame| frame.dirty).count();
        Traffic { paged_out: old.traffic.paged_out + (dirty * PAGE) as u64, ..old.traffic }
    }
}

fn chunk(len: usize) -> Layout {
    Layout::from_size_align(len, PAGE).unwrap()
}

impl Drop for Pager {
    fn drop(&mut self) {
        for &(start, len) in &self.chunks.get_mut().unwrap().0 {
            let start = NonNull::new(std::ptr::with_exposed_provenance_mut(start)).unwrap();
            // SAFETY: `allocate` had the chunk with this layout, and its borrowers are gone.
            unsafe { Global.deallocate(start, chunk(len)) };
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Paged<'a> {
    pager: &'a Pager,
    block_size: usize,
}

impl Memory for Paged<'_> {
    type Allocator = Self;

    fn allocator(&self) -> Self {
        *self
    }

    fn read(&self, address: usize, bytes: usize) {
        self.pager.touch(address, bytes, false);
    }

    fn write(&self, address: usize, bytes: usize) {
        self.pager.touch(address, bytes, true);
    }

    fn small_memory(&self) -> usize {
        self.pager.small_memory
    }

    fn block_size(&self) -> usize {
        self.block_size
    }
}

// SAFETY: blocks are disjoint, aligned parts of chunks that live as long as the pager.
unsafe impl Allocator for Paged<'_> {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        assert!(layout.align() <= PAGE);
        let (chunks, used) = &mut *self.pager.chunks.lock().unwrap();
        *used = used.next_multiple_of(layout.align());
        if chunks.last().is_none_or(|&(_, len)| *used + layout.size() > len) {
            let len = layout.size().max(16 * PAGE);
            chunks.push((Global.allocate(chunk(len))?.as_ptr().expose_provenance(), len));
            *used = 0;
        }
        let start = std::ptr::with_exposed_provenance_mut(chunks[chunks.len() - 1].0 + *used);
        *used += layout.size();
        Ok(NonNull::slice_from_raw_parts(NonNull::new(start).ok_or(AllocError)?, layout.size()))
    }

    unsafe fn deallocate(&self, _: NonNull<u8>, _: Layout) {}
}
