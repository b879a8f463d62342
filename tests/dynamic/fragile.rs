//! Keys and intervals that panic or lie on request.

use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::Range;
use std::panic::resume_unwind;

use writelight::Interval;

use crate::oracle::{Ends, Key, mix};

thread_local! {
    /// The calls until one panics. So does each after it.
    pub static FUSE: Cell<u64> = const { Cell::new(u64::MAX) };
    pub static LYING: Cell<bool> = const { Cell::new(false) };
}

#[inline(never)]
fn burn() {
    FUSE.set(FUSE.get().checked_sub(1).unwrap_or_else(|| resume_unwind(Box::new("no fuse left"))));
}

/// A key whose comparisons misbehave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fragile<K>(pub K);

impl<K: Key + Ord> Key for Fragile<K> {
    fn of(number: u32) -> Self {
        Self(K::of(number))
    }
}

impl<K: Ord> PartialOrd for Fragile<K> {
    #[inline(never)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        burn();
        let order = self.0.cmp(&other.0);
        Some(if LYING.get() && mix(FUSE.get()).is_multiple_of(5) { order.reverse() } else { order })
    }
}

/// A string whose `clone` and `drop` panic.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Word(String);

impl Key for Word {
    fn of(number: u32) -> Self {
        Self(Key::of(number))
    }
}

impl Clone for Word {
    #[inline(never)]
    fn clone(&self) -> Self {
        burn();
        Self(self.0.clone())
    }
}

impl Drop for Word {
    #[inline(never)]
    fn drop(&mut self) {
        if !std::thread::panicking() {
            burn();
        }
    }
}

/// A half-open interval whose accessors panic.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch<K>(Range<K>);

impl<K: Key> Interval for Stretch<K> {
    type Key = K;
    const INCLUDES_END: bool = <Range<K>>::INCLUDES_END;

    fn start(&self) -> &K {
        burn();
        self.0.start()
    }

    fn end(&self) -> &K {
        burn();
        self.0.end()
    }
}

impl<K: Key> Ends for Stretch<K> {
    fn between(start: K, end: K) -> Self {
        Self(Ends::between(start, end))
    }
}
