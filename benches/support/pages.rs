//! Page traffic: a cache of pages in front of a memory, with second-chance eviction.

use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const PAGE: usize = 4096;

/// The bytes paged in and out. A first touch counts as in, and a page still dirty as out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traffic {
    pub paged_in: u64,
    pub paged_out: u64,
}

/// For one thread at a time.
#[derive(Debug)]
pub struct Pager {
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
    pub fn new(pages: usize) -> Self {
        let cache = Mutex::new(Cache { capacity: pages, ..Cache::default() });
        Self { cache, marked: [const { AtomicUsize::new(0) }; 1024] }
    }

    pub fn touch(&self, address: usize, bytes: usize, write: bool) {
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
