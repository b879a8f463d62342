//! The two forms in which an item can travel to its bucket.

use super::parts::Parts;
use crate::{Backend, Slice};

/// What is distributed for an item.
pub(super) trait Cargo<P: Parts<T>, T>: Send + Sync {
    /// The most items that a bucket should have on average.
    const BUCKET: usize;

    fn load(items: Slice<'_, T, impl Backend>, id: usize) -> Self;

    fn id(&self) -> u32;

    /// Hints that the key and the value will be asked for.
    #[inline(always)]
    fn prefetch(&self, _items: Slice<'_, T, impl Backend>) {}

    fn key(&self, items: Slice<'_, T, impl Backend>) -> P::Key;

    fn value(&self, items: Slice<'_, T, impl Backend>) -> P::Value;
}

/// The id alone, which is the least to write. Its bucket fetches the item.
impl<P: Parts<T>, T> Cargo<P, T> for u32 {
    /// The scratch and the lines that are fetched then stay in a 256 KiB cache.
    const BUCKET: usize = 2048;

    #[inline(always)]
    fn load(_: Slice<'_, T, impl Backend>, id: usize) -> Self {
        id as u32
    }

    #[inline(always)]
    fn id(&self) -> u32 {
        *self
    }

    #[inline(always)]
    fn prefetch(&self, items: Slice<'_, T, impl Backend>) {
        items.prefetch(*self as usize);
    }

    #[inline(always)]
    fn key(&self, items: Slice<'_, T, impl Backend>) -> P::Key {
        items.field(*self as usize, P::key).clone()
    }

    #[inline(always)]
    fn value(&self, items: Slice<'_, T, impl Backend>) -> P::Value {
        items.field(*self as usize, P::value).clone()
    }
}

/// The whole of an item that is so small that fetching it would take far longer.
impl<P: Parts<T>, T> Cargo<P, T> for (P::Key, P::Value, u32) {
    const BUCKET: usize = 4096;

    #[inline(always)]
    fn load(items: Slice<'_, T, impl Backend>, id: usize) -> Self {
        let item = items.get(id);
        (P::key(item).clone(), P::value(item).clone(), id as u32)
    }

    #[inline(always)]
    fn id(&self) -> u32 {
        self.2
    }

    #[inline(always)]
    fn key(&self, _: Slice<'_, T, impl Backend>) -> P::Key {
        self.0.clone()
    }

    #[inline(always)]
    fn value(&self, _: Slice<'_, T, impl Backend>) -> P::Value {
        self.1.clone()
    }
}
